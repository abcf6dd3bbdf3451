//! Searches the proof obligations of any Rodin project for counterexamples. This crate knows nothing of railways.
//!
//! `rossi` parses and types the project and generates its obligations. For each of them, a backtracking search builds
//! finite models of the hypotheses and evaluates the goal on them. A SAT solver then goes through all models of a small scope.
//! The modules, in the order of that work:
//!
//! | Stage | Modules |
//! |---|---|
//! | Reading | `reading` finds and parses the files, `project` has rossi check them, and `proofs` reads Rodin's records. |
//! | Preparing | `checker` has `compile` turn each obligation into a `sequent`, whose hypotheses are shared in `layers`. |
//! | Searching | `verdict` runs two engines. `search` gets random models from `solve` and the values of formulas from `eval`. `bounded` has the solver. |
//! | Reporting | `counterexample` confirms and shrinks one. `consistency` asks whether the hypotheses can hold at all. |
//!
//! [`machine`] runs a machine instead, and `mutation` checks the project without one of its clauses.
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

mod bounded;
mod checker;
mod clauses;
mod clock;
mod compile;
mod consistency;
#[cfg(test)]
mod corpus;
mod counterexample;
mod definitions;
mod edits;
mod eval;
mod hypotheses;
mod layers;
pub mod machine;
#[cfg(test)]
mod meter;
mod mutation;
mod notation;
mod options;
mod outcome;
mod project;
mod proofs;
mod reading;
mod search;
mod sequent;
mod setup;
mod solve;
mod syntax;
mod value;
mod verdict;

#[cfg(feature = "crosscheck")]
#[doc(hidden)]
pub use bounded::crosscheck;
pub use checker::{Checker, Obligation};
pub use clauses::{Clause, Component, Event, Term, Valuation};
pub use consistency::{Doubt, Premise};
pub use mutation::{Mutant, Mutator, Omission};
pub use notation::Datum;
pub use options::{Limits, Options};
pub use outcome::Outcome;
pub use project::Project;
pub use reading::ReadError;
