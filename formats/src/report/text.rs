//! A report for the terminal.

use std::collections::BTreeMap;

use anstyle::Style;
use railcheck_harness::Verdict;
use railcheck_text::layout::{BAD, GOOD, KNOWN, STRONG, counted, grouped, printable, wrapped};

use super::{Entry, FindingEntry, Judgement, OfAFinding, Report, Standing, Tone};

/// Such as `12 passed, 1 refuted`.
pub(crate) fn totals<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> String {
    let mut counts: BTreeMap<Verdict, u64> = BTreeMap::new();
    entries.into_iter().for_each(|entry| *counts.entry(entry.verdict).or_default() += 1);
    counts.iter().map(|(verdict, &count)| format!("{} {verdict}", grouped(count))).collect::<Vec<_>>().join(", ")
}

/// How many of the passes a solver has decided for a whole scope, and the commonest of those scopes.
pub(crate) fn exhausted_scopes(entries: &[Entry]) -> Option<String> {
    const NAMED: usize = 3;
    let mut counts: BTreeMap<&str, u64> = BTreeMap::new();
    entries.iter().filter_map(Entry::exhausted).for_each(|scope| *counts.entry(scope).or_default() += 1);
    let all = grouped(counts.values().sum());
    let mut scopes: Vec<(&str, u64)> = counts.into_iter().collect();
    scopes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    if let ((only, _), []) = scopes.split_first()? {
        return Some(format!("{all} exhausted with {only}"));
    }
    let mut parts: Vec<String> =
        scopes.iter().take(NAMED).map(|(scope, n)| format!("{} with {scope}", grouped(*n))).collect();
    let others: u64 = scopes.iter().skip(NAMED).map(|(_, count)| count).sum();
    parts.extend((others > 0).then(|| format!("{} with other scopes, which may be smaller", grouped(others))));
    Some(format!("{all} exhausted: {}", parts.join("; ")))
}

impl Entry {
    /// The example, the reason and the scope, as far as there are any.
    pub(crate) fn evidence(&self) -> String {
        let heading = if self.exhausted().is_some() { "exhausted" } else { "scope" };
        let scope = self.scope.as_ref().filter(|_| self.notation.is_none()).map(|scope| format!("{heading}: {scope}"));
        [&self.notation, &self.reason, &scope]
            .into_iter()
            .flatten()
            .filter(|part| !part.is_empty())
            .cloned()
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn headline(&self) -> String {
        let (style, expected) = match self.standing() {
            Standing::Unexpected => (BAD, format!(", expected {}", self.expected)),
            Standing::BeyondScope => (KNOWN, format!(", {} beyond this scope", self.expected)),
            Standing::AsExpected | Standing::Undecided => {
                (if self.verdict.holds() { GOOD } else { KNOWN }, String::new())
            }
        };
        // A text that Rodin has never seen has no status anywhere.
        let status = self.rodin.as_ref().filter(|status| *status != "no status");
        let rodin = status.map_or_else(String::new, |status| format!("; {} in Rodin", printable(status)));
        format!("  {style}{:11}{style:#} {} ({}{expected}{rodin})\n", self.verdict, printable(&self.id), self.effort())
    }

    pub(super) fn effort(&self) -> String {
        format!("{} in {}", counted(self.hits, "hit"), counted(self.cases, "case"))
    }

    /// The share of the hits in each class of size.
    fn distribution(&self) -> String {
        let share = |(class, &hits): (usize, &u64)| {
            let low = (1_u64 << class.min(32)) / 2;
            let high = (1_u64 << class.min(32)) - 1;
            let range = if low == high { low.to_string() } else { format!("{low}-{high}") };
            (hits > 0).then(|| format!("{range}: {:.0}%", 100.0 * hits as f64 / self.hits as f64))
        };
        let shares: Vec<_> = self.sizes.iter().enumerate().filter_map(share).collect();
        if self.hits < 10 || shares.is_empty() {
            String::new()
        } else {
            wrapped(&format!("hits by number of choices: {}", shares.join(", ")), 8, 4)
        }
    }

    /// The claim, the evidence and the command, indented to stand under a headline.
    pub(super) fn details(&self) -> String {
        let claim = wrapped(&format!("{}\n{}", self.says, self.source), 6, 0);
        format!("{claim}{}      repeat: {}\n", wrapped(&self.evidence(), 8, 4), printable(&self.repeat))
    }

    /// The same as plain lines.
    pub(super) fn account(&self) -> String {
        let lines = [&self.says, &self.source, &self.evidence(), &format!("repeat: {}", self.repeat)];
        lines.into_iter().filter(|line| !line.is_empty()).cloned().collect::<Vec<_>>().join("\n")
    }
}

impl FindingEntry {
    fn name(&self) -> &str {
        self.id.split_once('/').map_or(&*self.id, |(_, name)| name)
    }

    fn line(&self, width: usize) -> String {
        let [name, severity, summary] = [self.name(), &self.severity, &self.summary].map(printable);
        let (style, note) = match self.alone.standing() {
            Standing::AsExpected | Standing::Undecided => (KNOWN, ""),
            Standing::BeyondScope => (KNOWN, " (not within this scope)"),
            Standing::Unexpected if self.alone.verdict == Verdict::Unknown => (BAD, " (undecided)"),
            Standing::Unexpected => (BAD, " (NOT FOUND)"),
        };
        let basis = self.basis_word();
        format!("  {style}{severity:5} {basis:13}{style:#} {name:width$}  {summary}{note}\n")
    }
}

impl Report {
    /// The options that it was made with.
    pub(crate) fn heading(&self) -> String {
        let fixes = if self.fix.is_empty() { String::new() } else { format!(" with {}", self.fix.join(", ")) };
        let reading = if self.reading.is_empty() {
            String::new()
        } else {
            format!("{} reading{fixes}, {} engine, ", self.reading, self.engine)
        };
        let shards = self.shards.as_ref().map_or_else(String::new, |shards| match shards.numbers[..] {
            [number] => format!(", shard {number}/{}", shards.of),
            _ => format!(", {} shards", shards.numbers.len()),
        });
        format!("{reading}seed {}{shards}", self.seed)
    }

    /// A line of totals for each specification, a line for each finding, and whatever is unexpected in full. With
    /// `every_result`, each obligation is listed too, and with `sizes` the distribution of its hits.
    pub fn text(&self, every_result: bool, sizes: bool) -> String {
        Judgement::of(self).text(every_result, sizes)
    }

    fn listing(&self, every_result: bool, sizes: bool) -> String {
        let mut out = printable(&self.heading()) + "\n";
        for (name, group) in self.groups() {
            let count = counted(group.len() as u64, "obligation");
            out += &format!("\n{STRONG}{}{STRONG:#}: {count}: {}\n", printable(name), totals(group));
            if !every_result {
                out.extend(exhausted_scopes(group).map(|scopes| wrapped(&scopes, 2, 4)));
            }
            let is_listed = |entry: &&Entry| every_result || entry.standing() == Standing::Undecided;
            for entry in group.iter().filter(is_listed).filter(|entry| entry.standing() != Standing::Unexpected) {
                out += &(entry.headline() + &wrapped(&entry.evidence(), 8, 4));
                out.extend(sizes.then(|| entry.distribution()));
            }
            let width = self.findings_of(name).map(|finding| finding.name().len().min(60)).max().unwrap_or(0);
            out.extend(self.findings_of(name).map(|finding| finding.line(width)));
        }
        out.extend(self.warnings.iter().map(|warning| format!("\n{KNOWN}warning:{KNOWN:#} {}", printable(warning))));
        out + if self.warnings.is_empty() { "\n" } else { "\n\n" }
    }
}

impl Judgement<'_> {
    /// As [`Report::text`]. Against a baseline, only the changes are listed.
    pub fn text(&self, every_result: bool, sizes: bool) -> String {
        let mut out = match &self.changes {
            _ if self.notes.has_only_tests => String::new(),
            Some(changes) => changes.listing(),
            None => self.report.listing(every_result, sizes),
        };
        let unexpected = self.unexpected();
        if self.changes.is_none() && !unexpected.is_empty() {
            out += &format!("{BAD}{} not as expected:{BAD:#}\n", counted(unexpected.len() as u64, "verdict"));
            out.extend(unexpected.iter().map(|entry| entry.headline() + &entry.details()));
        }
        if self.changes.is_none() && !self.report.findings.is_empty() {
            out += "`railcheck findings NAME` explains a finding.\n";
        }
        for remark in self.remarks() {
            let style = match remark.tone {
                Tone::Good => GOOD,
                Tone::Plain => Style::new(),
                Tone::Doubtful => KNOWN,
                Tone::Bad => BAD,
            };
            out += &format!("{style}{}{style:#}\n", printable(&remark.sentence));
            out += &wrapped(&remark.lines.join("\n"), 2, 4);
        }
        out
    }
}
