//! Every reachable state of one machine on one instance.
//!
//! The search keeps states packed into machine words, and is compiled for three widths so that small instances take little
//! memory. This module picks the width, and gives a result that is the same for all three.

use railcheck_generators::ertms::Trace;
use railcheck_harness::explore::{Ending, Firings, Limits, explore};
use railcheck_model::ertms::{Development, Instance, Packing};

use super::properties::Property;
use super::reachable::Reachable;

/// What is to be explored.
#[derive(Clone, Copy)]
pub struct Exploring<'a> {
    /// The machines.
    pub development: &'a Development,
    /// The number of the one to explore.
    pub level: usize,
    /// Its constants.
    pub instance: &'a Instance,
    /// What every step is held to, beside the invariants.
    pub properties: &'a [&'static Property],
}

/// How an exploration has ended.
#[derive(Clone, Debug)]
pub enum Conclusion {
    /// Every reachable state was seen, and none is wrong or stuck.
    Complete,
    /// It gave up for this reason.
    Incomplete(&'static str),
    /// This shortest trace leads to a state that is wrong for this reason.
    Violation(String, Trace),
    /// No event is enabled at the end of this shortest trace.
    Deadlock(Trace),
}

/// What an exploration has seen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explored {
    /// Distinct states.
    pub states: usize,
    /// The steps to the farthest of them.
    pub depth: usize,
    /// One entry for each event after the initialisation.
    pub firings: Vec<Firings>,
    /// How it ended.
    pub conclusion: Conclusion,
}

impl Exploring<'_> {
    /// Searches on the current rayon thread pool. `progress` is told now and then how many states are known.
    pub fn run(self, limits: Limits, progress: &dyn Fn(usize)) -> Explored {
        match Packing::new(self.instance, self.level).words() {
            1 => self.run_with_width::<1>(limits, progress),
            2 => self.run_with_width::<2>(limits, progress),
            _ => self.run_with_width::<{ Packing::MAX_WORDS }>(limits, progress),
        }
    }

    fn run_with_width<const N: usize>(self, limits: Limits, progress: &dyn Fn(usize)) -> Explored {
        let system = Reachable::<N>::new(self.development, self.level, self.instance, self.properties);
        let seen = explore(&system, limits, progress);
        let conclusion = match seen.ending {
            Ending::Complete => Conclusion::Complete,
            Ending::Incomplete(reason) => Conclusion::Incomplete(reason),
            Ending::Violation(reason, path) => Conclusion::Violation(reason, system.trace(&path)),
            Ending::Deadlock(path) => Conclusion::Deadlock(system.trace(&path)),
        };
        Explored { states: seen.states, depth: seen.depth, firings: seen.firings, conclusion }
    }
}
