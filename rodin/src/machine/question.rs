//! What a search is asked, and what it answers.

use railcheck_harness::explore::Firings;

use super::trace::Trace;

/// What a search is for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Question {
    /// Whether an invariant is false, a formula is not well defined, or no event is enabled.
    Safety,
    /// The same, and it keeps the graph of the states.
    Graph,
    /// Whether a state meets [`Setting::target`](super::Setting::target). Invariants and deadlocks do not end it.
    Reach,
    /// Whether the event can break the invariant, which is `MACHINE/LABEL`, from a state that meets all invariants.
    Breaks {
        /// Its label.
        event: String,
        /// Its name.
        invariant: String,
    },
    /// Whether one of the events with these labels can fire, in a state that meets all invariants.
    Fires(Vec<String>),
}

/// How a search has ended. A trace is a shortest one.
#[derive(Clone, Debug)]
pub enum Ending {
    /// Every reachable state was seen, and none is what was looked for.
    Complete,
    /// The last state, or a step from it, is wrong for this reason.
    Violation(String, Trace),
    /// No event is enabled in the last state.
    Deadlock(Trace),
    /// The trace has what the question asks for.
    Found(Trace),
    /// It gave up for this reason, and says nothing of the states that it did not see.
    Incomplete(String),
}

/// How often an event has fired.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EventCount {
    /// Its label.
    pub event: String,
    /// It counts once for each state, outcome, and value of the parameters that its actions read.
    pub firings: Firings,
    /// If it has never fired: the first guard that could never be met together with those before it.
    pub blocked_by: Option<String>,
}

/// The states that were seen, and the steps between them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Graph {
    /// Each as lines of `variable = value`.
    pub states: Vec<Vec<String>>,
    /// From a state, or from before the initialisation, by an event, to a state.
    pub steps: Vec<(Option<usize>, String, usize)>,
}

/// What a search has seen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explored {
    /// The different values of the variables together.
    pub states: u64,
    /// The events to the farthest of them, after the initialisation.
    pub depth: u64,
    /// One for each event but the initialisation.
    pub events: Vec<EventCount>,
    /// How it has ended.
    pub ending: Ending,
    /// The variables that no event has changed.
    pub unchanged: Vec<String>,
    /// The parameters and choices for which [`Machine::integers`] may have cost a successor.
    pub cut: Vec<String>,
    /// The clauses that were not checked, or not in every state, each with the reason.
    pub unchecked: Vec<(String, String)>,
    /// For [`Question::Graph`].
    pub graph: Graph,
}
