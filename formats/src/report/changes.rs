//! What differs between a report and an earlier one.

use std::collections::BTreeMap;

use railcheck_harness::Verdict;
use railcheck_text::layout::{BAD, GOOD, KNOWN, counted, fenced, markdown, printable};
use serde::Serialize;

use super::{Entry, Report, Standing};

/// How an obligation differs from the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ChangeKind {
    /// It has a counterexample now, or an undefined case, and had none.
    NewlyRefuted,
    /// It has too few hits now, or has lost its witness.
    NewlyVacuous,
    /// Any other change of verdict.
    Changed,
    /// It holds now, and did not.
    Repaired,
    /// The baseline does not have it.
    Added,
    /// Only the baseline has it.
    Removed,
}

/// One obligation that differs from the baseline.
#[derive(Clone, Debug, Serialize)]
pub struct Change<'a> {
    /// The obligation.
    pub id: &'a str,
    /// How it differs.
    pub change: ChangeKind,
    /// Its verdict in the baseline.
    pub before: Option<Verdict>,
    /// Its verdict now.
    pub after: Option<Verdict>,
    #[serde(skip)]
    pub(crate) entry: Option<&'a Entry>,
}

fn kind(before: Verdict, entry: &Entry) -> Option<ChangeKind> {
    let after = entry.verdict;
    let has_counterexample = |verdict| matches!(verdict, Verdict::Refuted | Verdict::Undefined);
    Some(match after {
        _ if before == after || before.holds() && after.holds() => return None,
        // A scope that is too small for the counterexample has repaired nothing.
        _ if after.holds() && entry.standing() == Standing::BeyondScope => ChangeKind::Changed,
        _ if after.holds() => ChangeKind::Repaired,
        _ if has_counterexample(after) && !has_counterexample(before) => ChangeKind::NewlyRefuted,
        Verdict::Vacuous | Verdict::Unwitnessed => ChangeKind::NewlyVacuous,
        _ => ChangeKind::Changed,
    })
}

impl Change<'_> {
    /// It is a change for the worse, or to a verdict that is not expected.
    pub fn needs_attention(&self) -> bool {
        let is_unexpected = self.entry.is_some_and(|entry| entry.standing() == Standing::Unexpected);
        let has_lost_its_pass = self.before.is_some_and(Verdict::holds) && self.after == Some(Verdict::Unknown);
        is_unexpected || has_lost_its_pass || matches!(self.change, ChangeKind::NewlyRefuted | ChangeKind::NewlyVacuous)
    }

    pub(crate) fn heading(&self) -> &'static str {
        match self.change {
            ChangeKind::NewlyRefuted => "Newly refuted",
            ChangeKind::NewlyVacuous => "Newly vacuous",
            ChangeKind::Changed => "Changed",
            ChangeKind::Repaired => "Repaired",
            ChangeKind::Added => "Added",
            ChangeKind::Removed => "Removed",
        }
    }

    pub(crate) fn verdicts(&self) -> String {
        [self.before, self.after].iter().flatten().map(Verdict::to_string).collect::<Vec<_>>().join(" → ")
    }
}

/// The differences from a baseline, gravest first.
#[derive(Clone, Debug, Serialize)]
pub struct Changes<'a>(pub Vec<Change<'a>>);

impl Report {
    /// An obligation that `is_selected` rejects was not searched this time, and so does not count as removed. A search
    /// that was interrupted, in either report, has no verdict to compare.
    pub fn changes_since<'a>(&'a self, baseline: &'a Self, is_selected: impl Fn(&str) -> bool) -> Changes<'a> {
        let mut old: BTreeMap<&str, &Entry> = baseline.named_entries().collect();
        let mut changes = Vec::new();
        for (place, (id, entry)) in self.named_entries().enumerate() {
            let earlier = old.remove(id);
            // Findings come and go with the reading, so one is news only if its search has gone wrong.
            let is_quiet_finding = place >= self.results.len() && entry.standing() != Standing::Unexpected;
            if is_quiet_finding || entry.was_interrupted() || earlier.is_some_and(Entry::was_interrupted) {
                continue;
            }
            let before = earlier.map(|earlier| earlier.verdict);
            let change = before.map_or(Some(ChangeKind::Added), |before| kind(before, entry));
            let after = Some(entry.verdict);
            changes.extend(change.map(|change| Change { id, change, before, after, entry: Some(entry) }));
        }
        baseline.findings.iter().for_each(|finding| _ = old.remove(&*finding.id));
        let removed = |(id, entry): (&'a str, &Entry)| Change {
            id,
            change: ChangeKind::Removed,
            before: Some(entry.verdict),
            after: None,
            entry: None,
        };
        changes.extend(old.into_iter().filter(|(id, _)| is_selected(id)).map(removed));
        changes.sort_by_key(|change| change.change);
        Changes(changes)
    }
}

impl Changes<'_> {
    pub(super) fn conclusion(&self) -> String {
        match self.0.len() as u64 {
            0 => "Nothing has changed since the baseline.".to_owned(),
            n => format!("{} since the baseline.", counted(n, "change")),
        }
    }

    /// For the terminal. What needs attention is shown with its example.
    pub fn text(&self) -> String {
        self.listing() + &self.conclusion() + "\n"
    }

    pub(super) fn listing(&self) -> String {
        let mut out = String::new();
        for group in self.0.chunk_by(|a, b| a.change == b.change) {
            let style = match group[0].change {
                _ if group.iter().any(Change::needs_attention) => BAD,
                ChangeKind::Repaired => GOOD,
                _ => KNOWN,
            };
            out += &format!("{style}{}{style:#}\n", group[0].heading());
            for change in group {
                out += &format!("  {} ({})\n", printable(change.id), change.verdicts());
                out.extend(change.entry.filter(|_| change.needs_attention()).map(Entry::details));
            }
            out += "\n";
        }
        out
    }

    /// For a job summary.
    pub fn markdown(&self) -> String {
        format!("# railcheck\n\n{}\n{}", self.conclusion(), self.markdown_sections())
    }

    pub(super) fn markdown_sections(&self) -> String {
        let mut out = String::new();
        for group in self.0.chunk_by(|a, b| a.change == b.change) {
            out += &format!("\n## {}\n\n", group[0].heading());
            for change in group {
                out += &format!("- {} ({})\n", markdown(change.id), change.verdicts());
                if let Some(entry) = change.entry.filter(|_| change.needs_attention()) {
                    out += &format!("\n{}\n", fenced(&entry.account()));
                }
            }
        }
        out
    }
}
