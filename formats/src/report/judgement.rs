//! Whether a run has succeeded, and the sentences that say so.
//!
//! The exit status and every format take their conclusion from here, so that none is green where another fails.

use std::collections::BTreeSet;

use railcheck_harness::Verdict;
use railcheck_text::layout::{counted, grouped};
use serde_json::Value;

use super::run::{Clauses, Notes};
use super::{Changes, Entry, Report, Run, Shards, Standing, totals};

/// How many of the passes that leave cases out are named.
const NAMED: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tone {
    Good,
    Plain,
    /// It is no failure, and no success either.
    Doubtful,
    Bad,
}

/// A sentence of the conclusion, and the lines that belong under it.
pub(crate) struct Remark {
    pub tone: Tone,
    pub sentence: String,
    pub lines: Vec<String>,
}

impl Remark {
    fn new(tone: Tone, sentence: impl Into<String>) -> Self {
        Self { tone, sentence: sentence.into(), lines: Vec::new() }
    }

    fn about(clauses: &Clauses, tone: Tone, sentence: String) -> Self {
        let lines = clauses.clauses.iter().map(|clause| format!("{}: {}", clause.label, clause.formula));
        Self { tone, sentence, lines: lines.collect() }
    }
}

/// A run, held against what is expected of it or against a baseline.
#[derive(Debug)]
pub struct Judgement<'a> {
    pub(crate) report: &'a Report,
    pub(super) notes: Notes,
    pub(crate) changes: Option<Changes<'a>>,
    /// How many of the obligations the baseline has too.
    compared: usize,
    is_strict: bool,
}

impl Entry {
    /// Whether the search has neither confirmed nor contradicted what is expected.
    fn is_undecided(&self) -> bool {
        match self.standing() {
            Standing::AsExpected => false,
            Standing::BeyondScope | Standing::Undecided => true,
            Standing::Unexpected => matches!(self.verdict, Verdict::Unknown | Verdict::Vacuous),
        }
    }
}

impl Report {
    /// Every search, with the id of its finding or else of its obligation.
    pub(super) fn named_entries(&self) -> impl Iterator<Item = (&str, &Entry)> {
        let of_findings = self.findings.iter().map(|finding| (&*finding.id, &finding.alone));
        self.results.iter().map(|entry| (&*entry.id, entry)).chain(of_findings)
    }
}

impl<'a> Judgement<'a> {
    /// Holds the run against the expected verdicts. If it `is_strict`, whatever was not decided is a failure.
    pub fn new(run: &'a Run, is_strict: bool) -> Self {
        Self { notes: run.notes.clone(), is_strict, ..Self::of(&run.report) }
    }

    /// The same for a report that comes without notes.
    pub(crate) fn of(report: &'a Report) -> Self {
        Self { report, notes: Notes::default(), changes: None, compared: 0, is_strict: false }
    }

    /// Lets only the verdicts that differ from the baseline count. `is_selected` is as for [`Report::changes_since`].
    pub fn against(self, baseline: &'a Report, is_selected: impl Fn(&str) -> bool) -> Self {
        let old: BTreeSet<&str> = baseline.results.iter().map(|entry| &*entry.id).collect();
        let finished = self.report.results.iter().filter(|entry| !entry.was_interrupted());
        let compared = finished.filter(|entry| old.contains(&*entry.id)).count();
        Self { changes: Some(self.report.changes_since(baseline, is_selected)), compared, ..self }
    }

    /// Whether nothing fails.
    pub fn is_success(&self) -> bool {
        let entries_succeed = self.report.named_entries().all(|(id, entry)| !self.fails(id, entry));
        entries_succeed && self.reservations().iter().all(|(_, remark)| remark.tone != Tone::Bad)
    }

    /// The report with its notes, its changes, and the number of searches that decided nothing.
    pub fn json(&self) -> serde_json::Result<Value> {
        let mut document = serde_json::to_value(Run::new(self.report.clone(), self.notes.clone()))?;
        document["undecided"] = self.undecided().count().into();
        for (place, entry) in self.report.results.iter().enumerate() {
            if let Some((file, line)) = self.notes.places.get(&entry.id) {
                document["results"][place]["file"] = file.as_str().into();
                document["results"][place]["line"] = (*line).into();
            }
        }
        if let Some(changes) = &self.changes {
            document["compared"] = self.compared.into();
            document["changes"] = serde_json::to_value(changes)?;
        }
        Ok(document)
    }

    fn undecided(&self) -> impl Iterator<Item = &Entry> {
        self.report.entries().filter(|entry| entry.is_undecided())
    }

    /// How many undecided cases the search with this id has left out, if it is a pass.
    pub(super) fn left_out(&self, id: &str, entry: &Entry) -> u64 {
        self.notes.undecided_cases.get(id).copied().filter(|_| entry.verdict == Verdict::Passed).unwrap_or(0)
    }

    /// Whether the search with this id is a reason for failure.
    pub(super) fn fails(&self, id: &str, entry: &Entry) -> bool {
        let is_wrong = match &self.changes {
            Some(changes) => changes.0.iter().any(|change| change.id == id && change.needs_attention()),
            None => entry.standing() == Standing::Unexpected,
        };
        is_wrong || self.is_strict && (entry.is_undecided() || self.left_out(id, entry) > 0)
    }

    fn tone_of_doubt(&self) -> Tone {
        if self.is_strict { Tone::Bad } else { Tone::Doubtful }
    }

    /// The errors of an RSL file, and what is wrong with its tests.
    fn of_rsl(&self) -> Vec<(String, Remark)> {
        let text = |json: &Value| json.as_str().map_or_else(|| json.to_string(), str::to_owned);
        let errors =
            self.notes.errors.iter().flatten().map(|error| ["file", "line", "message"].map(|key| text(&error[key])));
        let tests = || self.notes.tests.iter().flatten();
        let undefined =
            tests().filter_map(|test| Some(format!("{}: {}", test.name(), test.undefined.as_ref()?.lines().next()?)));
        let open = tests().filter(|test| !test.outcomes.is_empty()).map(|test| test.name());
        let remarks: [(&str, &str, &str, Tone, Vec<String>); 3] = [
            (
                "errors",
                "error",
                ", so nothing was run",
                Tone::Bad,
                errors.map(|[file, line, message]| format!("{file}:{line}: {message}")).collect(),
            ),
            ("tests/have-a-value", "test", " without a value", Tone::Bad, undefined.collect()),
            ("tests/have-one-value", "test", " with more than one outcome", self.tone_of_doubt(), open.collect()),
        ];
        let remark = |(name, noun, rest, tone, lines): (&str, &str, &str, Tone, Vec<String>)| {
            let sentence = format!("The specification has {}{rest}:", counted(lines.len() as u64, noun));
            (!lines.is_empty()).then(|| (name.to_owned(), Remark { tone, sentence, lines }))
        };
        remarks.into_iter().filter_map(remark).collect()
    }

    /// What limits the worth of the whole run, each under the name that it has as a test.
    pub(super) fn reservations(&self) -> Vec<(String, Remark)> {
        let mut all = self.of_rsl();
        if !self.notes.static_errors.is_empty() {
            let errors = counted(self.notes.static_errors.len() as u64, "static error");
            let sentence = format!("The project has {errors}, so a part of it was not checked.");
            all.push(("static errors".to_owned(), Remark::new(Tone::Bad, sentence)));
        }
        for clauses in &self.notes.contradictions {
            let component = &clauses.component;
            let sentence = format!(
                "{component} is contradictory, so anything can be proved in it. No values meet {}:",
                if clauses.clauses.len() == 1 { "this clause" } else { "these clauses together" }
            );
            all.push((format!("{component}/has-a-model"), Remark::about(clauses, Tone::Bad, sentence)));
        }
        for clauses in &self.notes.no_model_found {
            let component = &clauses.component;
            let sentence = format!(
                "The search found no model of {component}, which does not show that there is none.{}",
                if clauses.clauses.is_empty() { "" } else { " It was most often blocked by:" }
            );
            all.push((format!("{component}/has-a-model"), Remark::about(clauses, self.tone_of_doubt(), sentence)));
        }
        if self.notes.lacks_shards
            && let Some(missing) = self.report.shards.as_ref().and_then(Shards::missing_in_words)
        {
            all.push(("shards".to_owned(), Remark::new(Tone::Bad, format!("The run is incomplete: {missing}."))));
        }
        let unfinished = self.report.entries().filter(|entry| entry.was_interrupted()).count() as u64;
        if unfinished > 0 {
            let sentence = format!("Interrupted, with {} unfinished.", counted(unfinished, "obligation"));
            all.push(("interrupted".to_owned(), Remark::new(Tone::Bad, sentence)));
        } else if self.notes.interrupted {
            let sentence = "Interrupted, so it tried fewer cases than were asked for.";
            all.push(("interrupted".to_owned(), Remark::new(Tone::Bad, sentence)));
        } else if self.notes.has_only_tests {
            // No obligation was asked for.
        } else if self.report.results.is_empty() {
            let sentence = "There is no obligation to check.";
            all.push(("obligations".to_owned(), Remark::new(self.tone_of_doubt(), sentence)));
        } else if self.changes.is_some() && self.compared == 0 {
            let sentence = "Nothing was compared, as the baseline has none of these obligations.";
            all.push(("baseline".to_owned(), Remark::new(Tone::Bad, sentence)));
        }
        all
    }

    /// The verdicts that are not as expected, less those of unfinished searches.
    pub(crate) fn unexpected(&self) -> Vec<&'a Entry> {
        let is_unexpected = |entry: &&Entry| entry.standing() == Standing::Unexpected && !entry.was_interrupted();
        self.report.entries().filter(is_unexpected).collect()
    }

    /// The passes that leave undecided cases out, each with their number.
    fn partial_passes(&self) -> Vec<(&str, u64)> {
        let all = self.report.named_entries().map(|(id, entry)| (id, self.left_out(id, entry)));
        all.filter(|&(_, cases)| cases > 0).collect()
    }

    /// The sentences that count what was not decided. There are none if everything was.
    fn shortfall(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        let (beyond_scope, others): (Vec<&Entry>, Vec<&Entry>) =
            self.undecided().partition(|entry| entry.standing() == Standing::BeyondScope);
        if !beyond_scope.is_empty() {
            let verdicts = counted(beyond_scope.len() as u64, "verdict");
            sentences.push(format!("The scope was too small to settle {verdicts}; --verbose marks them."));
        }
        if !others.is_empty() || self.is_a_users() && !self.partial_passes().is_empty() {
            sentences.push(self.count_of_undecided(&others));
        }
        let cases = self.partial_passes().iter().fold(0, |sum, (_, cases)| cases.saturating_add(sum));
        if cases > 0 {
            sentences.push(format!("The passes leave out {}.", counted(cases, "undecided case")));
        }
        sentences
    }

    fn count_of_undecided(&self, undecided: &[&Entry]) -> String {
        let all = counted(self.report.entries().count() as u64, "obligation");
        let kinds = if undecided.is_empty() { String::new() } else { format!(" ({})", totals(undecided.to_vec())) };
        format!("The search left {} of {all} undecided{kinds}.", grouped(undecided.len() as u64))
    }

    /// Only the built-in specifications have readings.
    fn is_a_users(&self) -> bool {
        self.report.reading.is_empty()
    }

    /// How the verdicts stand to those expected, or to the baseline. It is green only if it `is_whole`.
    fn outcome(&self, is_whole: bool) -> Remark {
        let unexpected = self.unexpected().len() as u64;
        let not_as_expected = format!("{} not as expected.", counted(unexpected, "verdict"));
        let Some(changes) = &self.changes else {
            let decided = (self.report.entries().count() - self.undecided().count()) as u64;
            return match unexpected {
                0 if is_whole => Remark::new(Tone::Good, "No verdict is unexpected."),
                0 if self.undecided().next().is_none() && self.reservations().is_empty() => {
                    Remark::new(Tone::Doubtful, "No verdict is unexpected.")
                }
                0 if decided == 0 => Remark::new(Tone::Doubtful, "No obligation was decided."),
                0 => Remark::new(Tone::Doubtful, format!("{} as expected.", counted(decided, "verdict"))),
                _ => Remark::new(Tone::Bad, not_as_expected),
            };
        };
        let mut sentence =
            format!("{} compared. {}", counted(self.compared as u64, "obligation"), changes.conclusion());
        if unexpected > 0 {
            sentence += &format!(" In all, {not_as_expected}");
        }
        let needs_attention = changes.0.iter().any(|change| change.needs_attention());
        Remark::new(if needs_attention { Tone::Bad } else { Tone::Plain }, sentence)
    }

    /// The conclusion. Its last sentence counts what was not decided.
    pub(crate) fn remarks(&self) -> Vec<Remark> {
        let mut remarks: Vec<Remark> = self.reservations().into_iter().map(|(_, remark)| remark).collect();
        let has_reservations = !remarks.is_empty();
        let false_tests = self.notes.tests.iter().flatten().filter(|test| test.is_false()).count() as u64;
        if false_tests > 0 {
            let tests = counted(false_tests, "test");
            remarks.push(Remark::new(Tone::Plain, format!("{tests} gave false. That is a value, and no failure.")));
        }
        if self.notes.has_only_tests {
            let tests = counted(self.notes.tests.as_ref().map_or(0, Vec::len) as u64, "test");
            let has_run = self.notes.errors.as_ref().is_none_or(Vec::is_empty);
            remarks.extend(has_run.then(|| {
                Remark::new(Tone::Plain, format!("The types are right. With {tests} run, nothing was searched."))
            }));
            return remarks;
        }
        let shortfall = self.shortfall();
        let mut last = self.outcome(!has_reservations && shortfall.is_empty());

        let partial = self.partial_passes();
        if !partial.is_empty() {
            let named = partial.iter().take(NAMED).map(|(id, cases)| format!("{id}: {}", counted(*cases, "case")));
            let more = (partial.len() > NAMED).then(|| format!("and {} more", partial.len() - NAMED));
            let heading = Remark::new(self.tone_of_doubt(), "Passed, but with cases that were not decided:");
            remarks.push(Remark { lines: named.chain(more).collect(), ..heading });
        }
        if let Some(campaign) = self.notes.campaign {
            let cases = counted(campaign.cases, "case");
            let rounds = counted(campaign.rounds, "round");
            remarks.push(Remark::new(
                Tone::Plain,
                format!("Ran for {:.1}s and tried {cases} in {rounds}.", campaign.seconds),
            ));
        }

        if !shortfall.is_empty() {
            last.sentence += &format!(" {}", shortfall.join(" "));
            if self.is_strict {
                last.sentence += " With --strict, that is a failure.";
            }
            if last.tone != Tone::Bad {
                last.tone = self.tone_of_doubt();
            }
        } else if self.is_a_users() {
            last.sentence += &format!(" {}", self.count_of_undecided(&[]));
        }
        remarks.push(last);
        remarks
    }
}
