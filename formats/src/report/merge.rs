//! Joining the results of searches that tried different cases.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use railcheck_harness::{Outcome, Verdict};
use railcheck_text::files::{FileError, read_text};
use railcheck_text::json::parse_document;

use super::{Entry, Report, Shards};

/// The largest report that is read.
pub(super) const LIMIT_MIB: u64 = 64;
pub(super) const MAX_ELEMENTS: usize = 100_000;

/// No more missing shards than this are named.
const MISSING_NAMED: usize = 20;

/// Of two searches of one obligation, the verdict of the weightier stands. The lightest comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    Interrupted,
    TooFewHits,
    Pass,
    Undecided,
    Undefined,
    Example,
}

impl Shards {
    /// A clause that names the shards which it lacks, if there are any.
    pub(super) fn missing_in_words(&self) -> Option<String> {
        let mut missing = (1..=self.of).filter(|number| !self.numbers.contains(number));
        let named: Vec<_> =
            missing.by_ref().take(MISSING_NAMED).map(|number| format!("{number}/{}", self.of)).collect();
        let more = if missing.next().is_some() { " and more" } else { "" };
        match &named[..] {
            [] => None,
            [one] => Some(format!("shard {one} is missing")),
            several => Some(format!("shards {}{more} are missing", several.join(", "))),
        }
    }
}

impl Entry {
    /// Whether Ctrl-C, SIGTERM or the end of a time budget cut its search short.
    pub fn was_interrupted(&self) -> bool {
        self.verdict == Verdict::Unknown && self.reason.as_deref() == Some(Outcome::INTERRUPTED)
    }

    fn weight(&self) -> Weight {
        match self.verdict {
            _ if self.was_interrupted() => Weight::Interrupted,
            Verdict::Vacuous | Verdict::Unwitnessed => Weight::TooFewHits,
            Verdict::Passed | Verdict::Exhausted => Weight::Pass,
            Verdict::Unknown => Weight::Undecided,
            Verdict::Undefined => Weight::Undefined,
            Verdict::Refuted | Verdict::Witnessed => Weight::Example,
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
        self.cases = self.cases.saturating_add(other.cases);
        self.hits = self.hits.saturating_add(other.hits);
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
    pub fn merged(parts: Vec<(PathBuf, Self)>) -> Result<Self, String> {
        let joined = Self::joined(parts)?;
        joined.shards.as_ref().and_then(Shards::missing_in_words).map_or(Ok(joined), Err)
    }

    /// Joins some shards of one run.
    pub(super) fn joined(mut parts: Vec<(PathBuf, Self)>) -> Result<Self, String> {
        parts.sort_by_key(|(_, report)| report.shards.as_ref().map(|shards| shards.numbers.clone()));
        let (first_path, first) = parts.first().ok_or("there is no report to merge")?;
        let mut owners = Vec::<(u32, &Path)>::new();
        let of = first.shards.as_ref().map_or(0, |shards| shards.of);
        for (path, report) in &parts {
            let name = path.display();
            let first_name = first_path.display();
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
        let mut numbers: Vec<u32> = owners.iter().map(|&(number, _)| number).collect();
        numbers.sort_unstable();
        let joined = parts.into_iter().map(|(_, report)| report).reduce(|mut whole, part| {
            whole.results.iter_mut().zip(part.results).for_each(|(entry, other)| entry.absorb(other));
            whole.findings.iter_mut().zip(part.findings).for_each(|(entry, other)| entry.alone.absorb(other.alone));
            whole
        });
        let shards = Some(Shards { numbers, of });
        joined.map(|report| Self { shards, ..report }).ok_or_else(|| "there is no report to merge".to_owned())
    }
}
