//! Searches for counterexamples to claims. This crate knows nothing of railways.
//!
//! A [`Generator`] builds a case from a stream of small [`Choices`]. An [`Obligation`] states a claim about such
//! cases. An [`Engine`] supplies the choices, and whatever it finds is shrunk and checked again before it becomes a
//! [`Verdict`].
//!
//! ```
//! use railcheck_harness::{Generator, Search, Verdict, obligation};
//!
//! let claim = obligation("example/even-numbers-are-small")
//!     .source("This page", "§1")
//!     .says("An even number is below 41.")
//!     .given(Generator::new(|c| c.between(0, 1000)), |n| n % 2 == 0)
//!     .then(|n| *n < 41);
//!
//! let outcome = claim.search(&Search::default());
//! assert_eq!(outcome.verdict, Verdict::Refuted);
//! assert_eq!(outcome.example.unwrap().text, "42");
//! ```
//!
//! `given` names the hypotheses. The cases that meet them are the *hits*, and a claim with too few hits is
//! [`Verdict::Vacuous`], never passed. State every hypothesis that the goal needs, even one that the generator
//! guarantees: the shrinker and [`Obligation::replay`] both try values that no generator built.

mod adapters;
mod case;
mod choices;
mod engines;
mod enumeration;
pub mod explore;
mod generator;
mod known;
mod obligation;
mod panics;
mod property;
mod random;
mod search;
pub mod shrink;
mod truth;
mod verdict;
mod workers;

pub use adapters::ChoiceTree;
pub use case::{Case, Example, Malformed};
pub use choices::Choices;
pub use engines::Engine;
pub use generator::Generator;
pub use obligation::{Citation, Given, Heading, Kind, Obligation, obligation};
pub use panics::guarded;
pub use random::Random;
pub use search::Search;
pub use truth::Truth;
pub use verdict::{Outcome, Replay, Verdict};
pub use workers::Workers;

/// What [`arbitrary_from!`] expands to needs these crates under a known path.
#[doc(hidden)]
pub mod macro_support {
    pub use {arbitrary, quickcheck};
}
