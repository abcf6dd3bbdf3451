//! Holds something that was written elsewhere against the built-in specifications.
//!
//! - [`suite`] chooses the calls and the traces that test an implementation best.
//! - [`implementation`] puts calls to another program, and compares its answers with the model's.
//! - [`drift`] compares the clauses of a Rodin project with the transliteration of the ERTMS development.
//! - [`rsl`] does the first and the last for an RSL file.
//!
//! This crate serves the `railcheck` command, whose options and formats are the stable interface.

pub mod drift;
pub mod implementation;
pub mod rsl;
pub mod suite;
