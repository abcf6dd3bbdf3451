//! What a search of a project is told, beside the seed and the number of cases.

use std::time::Duration;

/// What a search of a project is told, beside the seed and the number of cases.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Carrier sets with the size that each is to have.
    pub sets: Vec<(String, u32)>,
    /// Constants with the Event-B expression that each is to equal.
    pub constants: Vec<(String, String)>,
    /// How long one obligation may take.
    pub time_limit: Duration,
    /// Whether the bounded solver follows the random search.
    pub uses_solver: bool,
    /// The solver's scope. Without one, it is chosen for each obligation.
    pub scope: Option<Limits>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            sets: Vec::new(),
            constants: Vec::new(),
            time_limit: Duration::from_secs(20),
            uses_solver: true,
            scope: None,
        }
    }
}

/// A scope for the solver.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub(crate) elements: u32,
    pub(crate) integers: Option<u32>,
    /// Whether a user has asked for it, so that it is worth more effort.
    pub(crate) is_asked_for: bool,
}

impl Limits {
    /// Carrier sets, and sets that have too many possible elements for a bit each, get up to `elements`, which is at
    /// least 1. Integers without a bound reach to `integers` on either side of 0, or else past the model's own numbers.
    pub fn new(elements: u32, integers: Option<u32>) -> Self {
        Self { elements: elements.max(1), integers, is_asked_for: true }
    }

    pub(crate) fn briefly(elements: u32) -> Self {
        Self { is_asked_for: false, ..Self::new(elements, None) }
    }
}
