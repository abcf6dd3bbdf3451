//! Finding values under which some conjuncts hold.
//!
//! Random values almost never meet a model's invariants, so the values are built from the conjuncts and not just filtered
//! by them. That takes three stages:
//!
//! 1. `sources` reads what one conjunct says about one identifier: `x ∈ S` gives the source "a member of `S`".
//! 2. `plan` puts the identifiers in an order in which each has good sources. This is done once, without any values.
//! 3. A search follows the plan. At each step `domain` evaluates the sources to a space of candidates, and `sample` draws
//!    from it. `backtrack` is the ordinary search, and `repair` the one for conjuncts that are seldom met by chance.

mod backtrack;
mod carriers;
mod domain;
mod plan;
mod repair;
mod sample;
mod sources;

pub use backtrack::{Attempt, Obstacle};
pub use carriers::{SuggestedSize, enumeration, room_needed};
pub use plan::{Check, Plan, Step, Unknown};
pub use sources::{Source, Undo, has_source};
