//! Joining the results of searches that tried different cases.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use railcheck_harness::Verdict;

use super::{Entry, Report, Shards};
use crate::files::{FileError, read_text};
use crate::json::parse_document;

/// The largest report that is read.
pub(super) const LIMIT_MIB: u64 = 64;
pub(super) const MAX_ELEMENTS: usize = 100_000;

impl Entry {
    /// Whether Ctrl-C, SIGTERM or the end of a time budget cut its search short.
    pub fn was_interrupted(&self) -> bool {
        self.verdict == Verdict::Unknown && self.reason.as_deref() == Some("interrupted")
    }

    /// An example outranks all else, and a search that could not decide outranks a pass.
    fn weight(&self) -> u8 {
        match self.verdict {
            _ if self.was_interrupted() => 0,
            Verdict::Vacuous | Verdict::Unwitnessed => 1,
            Verdict::Passed | Verdict::Exhausted => 2,
            Verdict::Unknown => 3,
            Verdict::Undefined => 4,
            Verdict::Refuted | Verdict::Witnessed => 5,
        }
    }

    /// Takes in another search of the same obligation: the weightier verdict stands, and the counts add up.
    pub fn absorb(&mut self, mut other: Self) {
        if other.weight() > self.weight() {
            std::mem::swap(self, &mut other);
        }
        // If one of two passes has left cases out, so has the whole.
        if self.verdict == Verdict::Passed && other.verdict == Verdict::Passed {
            self.reason = self.reason.take().or(other.reason);
        }
        (self.cases, self.hits) = (self.cases.saturating_add(other.cases), self.hits.saturating_add(other.hits));
        self.sizes.resize(self.sizes.len().max(other.sizes.len()), 0);
        self.sizes.iter_mut().zip(other.sizes).for_each(|(sum, part)| *sum = sum.saturating_add(part));
    }
}

impl Report {
    /// Reads the JSON report at `path`.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::parse(path, &read_text(path, LIMIT_MIB)?)
    }

    /// Reads `text`, naming `path` in errors.
    pub fn parse(path: &Path, text: &str) -> Result<Self, FileError> {
        let report: Self = parse_document(text, MAX_ELEMENTS).map_err(|fault| FileError::at(path, &fault))?;
        let mut ids = BTreeSet::new();
        if let Some((twice, _)) = report.named_entries().find(|(id, _)| !ids.insert(*id)) {
            return Err(FileError::new(path, format!("results: {twice:?} is there twice")));
        }
        Ok(report)
    }

    /// What must be the same in all the shards of one run.
    fn identity(&self) -> [(&'static str, String); 8] {
        let findings = self.findings.iter().map(|finding| &*finding.id);
        let ids: Vec<&str> = self.results.iter().map(|entry| &*entry.id).chain(findings).collect();
        [
            ("version of railcheck", self.version.clone()),
            ("seed", self.seed.to_string()),
            ("engine", self.engine.to_string()),
            ("--cases", self.budget.to_string()),
            ("reading", self.reading.clone()),
            ("--fix", self.fix.iter().cloned().collect::<BTreeSet<_>>().into_iter().collect::<Vec<_>>().join(",")),
            ("number of shards", self.shards.as_ref().map_or(0, |shards| shards.of).to_string()),
            ("selection of obligations", ids.join("\n")),
        ]
    }

    /// Joins all the shards of one run, in whatever order they are given.
    pub fn merged(mut parts: Vec<(PathBuf, Self)>) -> Result<Self, String> {
        parts.sort_by_key(|(_, report)| report.shards.as_ref().map(|shards| shards.numbers.clone()));
        let (first_path, first) = parts.first().ok_or("there is no report to merge")?;
        let (mut owners, of) = (Vec::<(u32, &Path)>::new(), first.shards.as_ref().map_or(0, |shards| shards.of));
        for (path, report) in &parts {
            let (name, first_name) = (path.display(), first_path.display());
            let shards = report.shards.as_ref().ok_or(format!("{name} was not made with --shard"))?;
            if let Some(((what, theirs), (_, ours))) =
                report.identity().into_iter().zip(first.identity()).find(|(a, b)| a != b)
            {
                let values =
                    if theirs.len() + ours.len() < 60 { format!(": {theirs:?} and {ours:?}") } else { String::new() };
                return Err(format!(
                    "{name} and {first_name} do not belong together, as they differ in their {what}{values}"
                ));
            }
            for &number in &shards.numbers {
                if !(1..=of).contains(&number) {
                    return Err(format!("{name}: there is no shard {number}/{of}"));
                }
                if let Some((_, other)) = owners.iter().find(|(known, _)| *known == number) {
                    return Err(format!("shard {number}/{of} is in both {} and {name}", other.display()));
                }
                owners.push((number, path));
            }
        }
        let missing = (1..=of).filter(|number| !owners.iter().any(|(known, _)| known == number));
        let missing: Vec<_> = missing.take(20).map(|number| format!("{number}/{of}")).collect();
        if !missing.is_empty() {
            let (noun, verb) = if missing.len() == 1 { ("shard", "is") } else { ("shards", "are") };
            return Err(format!("{noun} {} {verb} missing", missing.join(", ")));
        }
        let joined = parts.into_iter().map(|(_, report)| report).reduce(|mut whole, part| {
            whole.results.iter_mut().zip(part.results).for_each(|(entry, other)| entry.absorb(other));
            whole.findings.iter_mut().zip(part.findings).for_each(|(entry, other)| entry.alone.absorb(other.alone));
            whole
        });
        let shards = Some(Shards { numbers: (1..=of).collect(), of });
        joined.map(|report| Self { shards, ..report }).ok_or_else(|| "there is no report to merge".to_owned())
    }
}
