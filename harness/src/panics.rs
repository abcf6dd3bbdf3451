//! Keeping a panic within the search that met it.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and turns a panic into its message. One faulty formula must not cost the verdicts on all the others.
pub fn guarded<R>(work: impl FnOnce() -> R) -> Result<R, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let literal = payload.downcast_ref::<&str>().copied();
        let message = literal.or(payload.downcast_ref::<String>().map(String::as_str));
        format!("panicked: {}", message.unwrap_or("no message"))
    })
}
