//! Testing a program that answers calls as `railcheck eval` does.
//!
//! An [`Examination`] starts the program and puts calls to it: those of a file (`stored`) or generated ones (`live`). Only
//! calls on which the specification, its `oracle`, has a value are compared. Each layer below it adds one thing: `dialogue` keeps the
//! program's constants up to date, `process` speaks lines to it without ever blocking, and `children` sees that it ends.

mod children;
mod crash;
mod dialogue;
mod examination;
mod live;
mod oracle;
mod process;
mod stored;
mod tally;

pub use children::kill_all_and_exit;
pub use examination::Examination;
pub use process::Launch;
pub use stored::{rsl_vectors_for, vectors_for};
pub use tally::Tally;
