//! Searches the proof obligations of any Rodin project for counterexamples. This crate knows nothing of railways.
//!
//! `rossi` parses and types the project and generates its obligations. For each of them, a backtracking search builds
//! finite models of the hypotheses and evaluates the goal on them.
//!
//! ```
//! use railcheck_harness::{Search, Verdict};
//! use railcheck_rodin::{Options, Project};
//!
//! let text = "machine m variables n invariants @positive n ∈ ℕ
//!             events event INITIALISATION then @start n ≔ 0 end event down then @less n ≔ n − 1 end end";
//! let project = Project::from_text("m.eventb", text).unwrap();
//! let checker = project.checker(&Search::default(), &Options::default()).unwrap();
//! let down = checker.obligations().find(|obligation| obligation.id() == "m/down/positive/INV").unwrap();
//! let outcome = down.search();
//! assert_eq!(outcome.verdict, Verdict::Refuted);
//! assert_eq!(outcome.counterexample, [("n".to_owned(), "0".to_owned())]);
//! ```

mod checker;
mod clauses;
mod compile;
mod consistency;
mod counterexample;
mod definitions;
mod depth;
mod eval;
mod layers;
mod notation;
mod project;
mod proofs;
mod search;
mod sequent;
mod solve;
mod source;
mod syntax;
mod value;

pub use checker::{Checker, Obligation, Options};
pub use clauses::{Clause, Component, Event, Term, Valuation};
pub use consistency::{Doubt, Premise};
pub use project::Project;
pub use search::Outcome;
pub use source::ReadError;
