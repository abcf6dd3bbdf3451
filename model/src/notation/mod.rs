//! The semantics of RSL and Event-B, as far as the specifications use them.
//!
//! - An expression without a value is [`Undefined`], never a panic.
//! - `∧` and `∨` are Rust's `&&` and `||` with `?`, and `⇒` is [`implies`]. All three evaluate left to right.
//! - [`exists`] and [`for_all`] do not depend on order: a deciding instance wins over an undefined one.
//! - A difference of naturals is an integer: see [`minus`].

mod logic;
mod map;
mod name;
#[doc(hidden)]
pub mod order;
mod set;
mod show;

pub use logic::{Cause, Logic, Partial, Undefined, exists, for_all, implies, require};
pub use map::Map;
pub use name::Name;
pub(crate) use set::HEAD_OF_NOTHING;
pub use set::{Pick, Set};
pub use show::{Show, joined, shown};

/// RSL's `Nat`.
pub type Nat = u32;

/// RSL's `Int`. It holds any sum or difference of a few [`Nat`]s.
pub type Int = i64;

/// `a - b`, which may be negative.
#[inline]
pub fn minus(a: Nat, b: Nat) -> Int {
    Int::from(a) - Int::from(b)
}

/// `a + b`, which may be too large for a [`Nat`].
#[inline]
pub fn plus(a: Nat, b: Nat) -> Int {
    Int::from(a) + Int::from(b)
}
