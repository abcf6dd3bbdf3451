//! Runs any machine of a project: every reachable state, random walks, and traces that come from elsewhere.
//!
//! | Stage | Modules |
//! |---|---|
//! | Setting up | `instance` finds values for the constants. `builder` compiles a `program`, in which an event is one `query` after another. |
//! | Every state | `explore` asks a `question`, `system` is the machine's side of the harness's search, and `outcome` tells what that saw. A `worker` expands a state, mostly from its `tables`. |
//! | One run | `runner` takes single steps. On it stand `walks`, `replay`, and the `cover` of all events. |
//! | A failed proof | `reachable` asks whether a run leads to it. |
//!
//! ```
//! use std::sync::atomic::AtomicBool;
//! use railcheck_harness::explore::Limits;
//! use railcheck_rodin::Project;
//! use railcheck_rodin::machine::{Ending, Question, Setting};
//!
//! let text = "machine m variables n invariants @small n ∈ 0‥2
//!             events event INITIALISATION then @start n ≔ 0 end event up then @more n ≔ n + 1 end end";
//! let machine = Project::from_text("m.eventb", text).unwrap().machine("m", &Setting::default()).unwrap();
//! let limits = Limits { states: 100, bytes: 1 << 20, interrupt: &AtomicBool::new(false) };
//! let Ending::Violation(reason, trace) = machine.explore(&Question::Safety, limits, &|_| {}).ending else { panic!() };
//! assert_eq!((&*reason, trace.steps.len()), ("m/small is false: n ∈ 0 ‥ 2", 4));
//! ```

mod builder;
mod cover;
mod explore;
mod fault;
mod instance;
mod outcome;
mod program;
mod query;
mod question;
mod reachable;
mod replay;
mod runner;
mod shortcuts;
mod system;
mod tables;
mod trace;
mod walks;
mod window;
mod worker;

pub use cover::Cover;
pub use program::Machine;
pub use question::{Ending, EventCount, Explored, Graph, Question};
pub use reachable::Reachability;
pub use replay::{Record, Replayed};
pub use trace::{Step, Trace};
pub use walks::{Simulated, Walks};

use crate::notation::Datum;

/// What a machine is run with.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Setting {
    /// Carrier sets with the size that each is to have.
    pub sets: Vec<(String, u32)>,
    /// Constants with the Event-B expression that each is to equal.
    pub constants: Vec<(String, String)>,
    /// Carrier sets and constants with their values, as a trace or a counterexample has them.
    pub values: Vec<(String, Datum)>,
    /// The axioms to leave out, each as `CONTEXT/LABEL`.
    pub skipped_axioms: Vec<String>,
    /// The integers that a parameter without a bound is given. Without them, they go a little past the model's numbers.
    pub integers: Option<(i64, i64)>,
    /// Predicates that are checked like invariants.
    pub invariants: Vec<String>,
    /// The predicate of [`Question::Reach`].
    pub target: Option<String>,
    /// Whether theorems with a quantifier are checked in every state. Else a search checks them in its first states only.
    pub checks_theorems: bool,
    /// Whether a state may have no enabled event.
    pub allows_deadlock: bool,
}
