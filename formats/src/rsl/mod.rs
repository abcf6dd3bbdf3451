//! What is read and written about a user's own RSL: its tests, and calls of its functions.

mod calls;
mod tests;

pub use calls::{Evaluator, Vector, line_of, read_vectors};
pub use tests::{Test, listing};
