//! Conformance on generated calls.
//!
//! Each function is called until its first disagreement. That call is then shrunk, which takes many more questions to the
//! implementation, and the smallest one is reported. So a report has at most one disagreement for each function.

use railcheck_generators::calls;
use railcheck_harness::shrink::Sample;
use railcheck_harness::{Generator, Search};
use railcheck_model::Reading;
use railcheck_model::calls::Function;
use railcheck_rsl::{Caller, Searcher};

use super::examination::Examination;
use super::oracle::{BuiltIn, Oracle};
use super::tally::{Disagreement, Tally};

impl Examination {
    /// Makes `search.cases` calls of each function, and ends the implementation.
    pub fn on_generated_calls(mut self, functions: &[&'static Function], search: &Search) -> Tally {
        // The calls name no erratum: the implementation is to be of the reading by itself.
        let oracle = BuiltIn { reading: self.reading, fix: Reading::PUBLISHED };
        functions.iter().for_each(|function| self.on_function(&oracle, function.name, calls(function), search));
        self.finish()
    }

    /// The same for functions of an RSL file.
    pub fn on_generated_rsl_calls(
        mut self,
        caller: &Caller,
        searcher: &Searcher,
        functions: &[&railcheck_rsl::Function],
        search: &Search,
    ) -> Tally {
        functions
            .iter()
            .for_each(|function| self.on_function(caller, function.name(), caller.calls(function, searcher), search));
        self.finish()
    }

    fn on_function<O: Oracle>(&mut self, oracle: &O, name: &str, calls: Generator<O::Call>, search: &Search) {
        self.expect(name);
        for sample in Sample::stream(calls, search.seed, name).take(search.cases as usize) {
            if !self.can_ask(name) {
                break;
            }
            if let Some(first) = self.disagreement_on(oracle, &sample.case) {
                let smallest = self.shrink(oracle, sample, first);
                return self.tally.disagreements.push(smallest);
            }
        }
    }

    /// A call on which any answer will do is not made.
    fn disagreement_on<O: Oracle>(&mut self, oracle: &O, call: &O::Call) -> Option<Disagreement> {
        let value = oracle.expected(call)??;
        if !self.can_ask(oracle.function(call)) {
            return None;
        }
        self.ask(oracle, call, None, Some(&value))
    }

    fn shrink<O: Oracle>(&mut self, oracle: &O, sample: Sample<O::Call>, first: Disagreement) -> Disagreement {
        // The report counts the calls that were generated, and not those of shrinking.
        let calls_before = self.tally.calls;
        let compared_before = self.tally.compared;
        let mut latest = first;
        let smallest = sample.shrink(|call| self.disagreement_on(oracle, call).map(|found| latest = found).is_some());
        // If the implementation has crashed meanwhile, it cannot be asked again, and its last wrong answer stands.
        let disagreement = self.disagreement_on(oracle, &smallest).unwrap_or(latest);
        self.tally.calls = calls_before;
        self.tally.compared = compared_before;
        disagreement
    }
}
