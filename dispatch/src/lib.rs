//! The concurrent system at which the rescheduling report aims (§6.3, §6.4): a centre that distributes a timetable, and
//! dispatch units that adjust their parts at the same time.
//!
//! The report gives no formula for it. The design is ours, on the report's functions under the corrected reading. It is
//! a model: each process is a pure function from its state and an input to its next state and some letters. A *letter*
//! is what travels between processes, since a *message* is what an analysis reports.
//!
//! To read it, begin with [`conditions`], which says whom an adjustment concerns, and go on to `unit.rs`. A [`World`]
//! connects the processes, and each [`Promise`] is something that must hold of it. [`search`] tries every interleaving of
//! a small world, and [`simulation`] takes one long run of a large one.
//!
//! This crate exists only to serve the `railcheck` command, and its items may change.

mod boundary;
mod centre;
mod chart;
pub mod conditions;
mod coordination;
mod letters;
mod lock;
mod numbering;
mod office;
mod process;
mod promises;
pub mod railways;
pub mod search;
mod setting;
pub mod simulation;
mod unit;
mod world;

pub use chart::Chart;
pub use promises::Promise;
pub use setting::{Safeguard, Setting};
pub use world::{Move, World};
