//! The searches that `check` and `findings` run, and the commands that repeat them.

use std::sync::Arc;

use railcheck_formats::report::Entry;
use railcheck_harness::{Obligation, Outcome, Search, Verdict};
use railcheck_model::{Erratum, Reading};
use railcheck_text::layout::shell_word;
use railcheck_theorems::{Finding, errata_of, expected, is_rarely_expected};

/// An obligation with the reading that it was built under.
pub struct Task {
    pub obligation: Obligation,
    pub reading: Reading,
    /// The finding that it is to show, if it is run for that.
    finding: Option<&'static Finding>,
}

impl Task {
    pub fn new(obligation: Obligation, reading: Reading) -> Self {
        Self { obligation, reading, finding: None }
    }

    /// The search that shows `finding` with every other defect repaired.
    pub fn alone(finding: &'static Finding) -> Self {
        Self { obligation: finding.obligation_under(finding.alone()), reading: finding.alone(), finding: Some(finding) }
    }

    /// Where its finding makes something impossible: the search for the witness that the repairs allow.
    pub fn repaired(&self) -> Option<Self> {
        let finding = self.finding.filter(|finding| finding.rules_something_out())?;
        let reading = Reading::CORRECTED;
        Some(Self { obligation: finding.obligation_under(reading), reading, finding: Some(finding) })
    }

    /// An example that is a surprise will be shown, and so is shrunk whatever `search` says.
    pub fn run(&self, search: &Search) -> Outcome {
        let outcome = self.search(search);
        if search.shrinks || outcome.example.is_none() || outcome.verdict == self.expected(outcome.verdict, search) {
            return outcome;
        }
        let mut again = search.clone();
        again.shrinks = true;
        // An interruption must not cost what has been found already.
        again.interrupt = Arc::default();
        self.search(&again)
    }

    fn search(&self, search: &Search) -> Outcome {
        match self.finding {
            Some(finding) if finding.has_an_example_under(self.reading) => finding.search_for_example(search),
            _ => self.obligation.search(search),
        }
    }

    /// The applied errata that belong to the obligation's specification.
    pub fn errata(&self) -> Vec<Erratum> {
        let specification = self.obligation.id().split('/').next().unwrap_or_default();
        errata_of(specification).into_iter().filter(|&erratum| self.reading.fixes(erratum)).collect()
    }

    /// The id of its finding, or else of its obligation.
    pub fn name(&self) -> &str {
        self.finding.map_or(self.obligation.id(), |finding| &finding.id)
    }

    fn expected(&self, verdict: Verdict, search: &Search) -> Verdict {
        let is_rare = is_rarely_expected(&self.obligation, self.reading, verdict);
        if is_rare { verdict } else { expected(&self.obligation, self.reading, search.engine) }
    }

    pub fn entry(&self, outcome: Outcome, search: &Search) -> Entry {
        let expected = self.expected(outcome.verdict, search);
        Entry::new(&self.obligation, outcome, expected, self.command(search))
    }

    fn command(&self, search: &Search) -> String {
        let id = shell_word(self.obligation.id());
        let errata = self.errata();
        let mut command = match self.finding {
            Some(finding) if search.stream == 0 => format!("railcheck findings {}", finding.id),
            Some(finding) => format!("railcheck check {}", finding.id),
            None if self.reading == Reading::CORRECTED => format!("railcheck check {id} --reading corrected"),
            None if errata.is_empty() => format!("railcheck check {id}"),
            None => {
                format!("railcheck check {id} --fix {}", errata.iter().map(|e| e.name()).collect::<Vec<_>>().join(","))
            }
        };
        command += &format!(" --seed {}", search.seed);
        if search.stream > 0 {
            command += &format!(" --shard {0}/{0}", search.stream + 1);
        }
        if search.cases != Search::default().cases {
            command += &format!(" --cases {}", search.cases);
        }
        if search.engine != Search::default().engine {
            command += &format!(" --engine {}", search.engine);
        }
        command
    }
}

#[cfg(test)]
mod tests {
    use railcheck_harness::{Generator, obligation};

    use super::*;

    #[test]
    fn a_surprise_is_shrunk_even_if_nothing_else_is() {
        let claim = obligation("tram/new").for_all(Generator::new(|c| c.between(500, 900)), |n| *n < 7);
        let mut search = Search::default();
        search.shrinks = false;
        assert_eq!(Task::new(claim, Reading::PUBLISHED).run(&search).example.unwrap().text, "7");
    }
}
