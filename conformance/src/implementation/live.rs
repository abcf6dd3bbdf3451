//! Conformance on generated calls.
//!
//! Each function is called until its first disagreement. That call is then shrunk, which takes many more questions to the
//! implementation, and the smallest one is reported. So a report has at most one disagreement for each function.

use railcheck_generators::calls;
use railcheck_generators::vectors::expected;
use railcheck_harness::Search;
use railcheck_harness::shrink::Sample;
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Function};

use super::examination::Examination;
use super::tally::{Disagreement, Tally};

impl Examination {
    /// Makes `search.cases` calls of each function, and ends the implementation.
    pub fn on_generated_calls(mut self, functions: &[&'static Function], search: &Search) -> Tally {
        for function in functions {
            self.expect(function.name);
            let disagreement = self.first_disagreement(function, search);
            self.tally.disagreements.extend(disagreement);
        }
        self.finish()
    }

    fn first_disagreement(&mut self, function: &'static Function, search: &Search) -> Option<Disagreement> {
        for sample in Sample::stream(calls(function), search.seed, function.name).take(search.cases as usize) {
            if !self.can_ask(function.name) {
                break;
            }
            if let Some(first) = self.disagreement_on(&sample.case) {
                return Some(self.shrink(sample, first));
            }
        }
        None
    }

    /// A call on which any answer will do is not made.
    fn disagreement_on(&mut self, call: &Call) -> Option<Disagreement> {
        let value = expected(call, self.reading)?.ok()?;
        if !self.can_ask(call.function.name) {
            return None;
        }
        // The call names no erratum: the implementation is to be of the reading by itself.
        self.ask(call, Reading::PUBLISHED, None, Some(&value))
    }

    fn shrink(&mut self, sample: Sample<Call>, first: Disagreement) -> Disagreement {
        // The report counts the calls that were generated, and not those of shrinking.
        let calls_before = self.tally.calls;
        let compared_before = self.tally.compared;
        let mut latest = first;
        let smallest = sample.shrink(|call| self.disagreement_on(call).map(|found| latest = found).is_some());
        // If the implementation has crashed meanwhile, it cannot be asked again, and its last wrong answer stands.
        let disagreement = self.disagreement_on(&smallest).unwrap_or(latest);
        self.tally.calls = calls_before;
        self.tally.compared = compared_before;
        disagreement
    }
}
