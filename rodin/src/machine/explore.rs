//! Searches the reachable states of a machine for the answer to a question.

use std::sync::atomic::Ordering::Relaxed;

use railcheck_harness::explore::Limits;
use railcheck_text::layout::counted;

use super::program::Machine;
use super::question::{Ending, Explored, Question};
use super::system::{LEAST_STATES_FOR_THEOREMS, MOST_FUEL_FOR_THEOREMS, Manner, Shared};
use super::tables::Values;
use super::worker::Remarks;

/// The dear theorems are checked in searches of up to so many states, for as long as each takes less than this fuel.
const STATES_FOR_THEOREMS: [usize; 3] = [LEAST_STATES_FOR_THEOREMS, 1000, 10_000];
const FUEL_FOR_THEOREMS: u64 = MOST_FUEL_FOR_THEOREMS / 10;

/// A search, with what it has spent on the dear theorems.
struct Pass {
    explored: Explored,
    examined: usize,
    effort: u64,
}

impl Machine {
    /// It checks the dear theorems, unless there is something to say `of_theorems`.
    fn pass(
        &self,
        question: &Question,
        limits: Limits,
        of_theorems: Option<String>,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Pass {
        let values = Values::default();
        let tries_theorems = of_theorems.is_none() && self.invariants.iter().any(|invariant| invariant.is_dear);
        let mut manner = Manner { is_wide: false, tries_theorems };
        loop {
            let remarks = Remarks::default();
            let shared = Shared::new(self, question, limits, (&values, &remarks), manner);
            let searched = shared.run(progress);
            if !shared.is_too_narrow.load(Relaxed) {
                let examined = shared.examined.as_ref().map_or(0, |examined| examined.load(Relaxed));
                return Pass {
                    examined,
                    effort: remarks.effort.load(Relaxed),
                    explored: shared.explored(searched, of_theorems),
                };
            }
            manner.is_wide = true;
        }
    }

    /// Searches the reachable states on the current rayon thread pool. The result does not depend on its size. `progress`
    /// is told now and then how many states are known.
    pub fn explore(&self, question: &Question, limits: Limits, progress: &(dyn Fn(usize) + Sync)) -> Explored {
        if self.invariants.iter().all(|invariant| !invariant.is_dear) {
            return self.pass(question, limits, None, progress).explored;
        }
        let mut examined = 0;
        for states in STATES_FOR_THEOREMS.into_iter().filter(|_| matches!(question, Question::Safety | Question::Graph))
        {
            let pass = self.pass(question, Limits { states: states.min(limits.states), ..limits }, None, progress);
            if pass.examined > LEAST_STATES_FOR_THEOREMS && pass.effort > MOST_FUEL_FOR_THEOREMS {
                break;
            }
            if states >= limits.states || !matches!(pass.explored.ending, Ending::Incomplete(_)) {
                return pass.explored;
            }
            examined = pass.examined;
            if pass.effort > FUEL_FOR_THEOREMS {
                break;
            }
        }
        let first = counted(examined as u64, "state");
        let of_theorems = format!("theorems with a quantifier need --theorems after the first {first}");
        self.pass(question, limits, Some(of_theorems), progress).explored
    }
}
