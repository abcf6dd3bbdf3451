//! Counts the steps that the evaluator and the solvers take on this thread, for the tests of the corpus.

use std::cell::Cell;

thread_local!(static STEPS: Cell<u64> = const { Cell::new(0) });

pub fn count(steps: u64) {
    STEPS.set(STEPS.get().wrapping_add(steps));
}

/// The result of `work`, and the steps that it took.
pub fn measured<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = STEPS.get();
    let result = work();
    (result, STEPS.get().wrapping_sub(before))
}
