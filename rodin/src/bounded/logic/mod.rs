//! Propositional logic: circuits, the arithmetic that is built from them, and the SAT solver. It knows no Event-B.

mod circuit;
mod effort;
mod sat;
mod words;

pub use circuit::{Assignment, Bit, Circuit, FALSE, TRUE};
pub use effort::{Effort, Spent};
pub use sat::Sat;
