//! One module a command.

pub mod check;
pub mod clauses;
pub mod completions;
pub mod conform;
mod dispatch;
pub mod eval;
pub mod explore;
pub mod findings;
pub mod list;
pub mod merge;
pub mod mutate;
pub mod replay;
pub mod rodin;
pub mod rsl;
pub mod simulate;
pub mod timetable;
pub mod traces;
pub mod vectors;
