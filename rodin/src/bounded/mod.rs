//! Decides a sequent within a finite scope, by translating it to SAT.
//!
//! | Stage | Modules |
//! |---|---|
//! | What is asked | `problem` has the hypotheses, in the parts that obligations share. `steps` reads their `numbers`, and gives the scopes to try. |
//! | Translating | `translation` gives each identifier its term and each hypothesis its bit, through `translate`. |
//! | Solving | `refine` asks the solver of `logic`. It adds a hypothesis only once a model breaks it. |
//! | Concluding | `decide` goes through the scopes, and asks its `questions` in each. The evaluator confirms every model. `conflict` says why there is none. |
//!
//! Only "unsatisfiable" is taken on the solver's word, so the translation must never lose a model that is within the
//! scope. `crosscheck` holds it to that.

mod conflict;
#[cfg(any(test, feature = "crosscheck"))]
pub mod crosscheck;
mod decide;
mod logic;
mod numbers;
mod problem;
mod questions;
mod refine;
mod scope;
mod shared;
mod steps;
mod translate;
mod translation;

pub use decide::{Decision, Wanted, decide};
pub use problem::{Part, Problem, Problems};
pub use shared::Solver;
