//! What railcheck reads and writes about specifications: case files, reports, traces, pictures and the `eval` protocol.
//!
//! The formats are described in `docs/formats.md`. They are the stable interface; this crate serves the `railcheck`
//! command.

pub mod case_file;
pub mod eval;
mod html;
pub mod itf;
pub mod machines;
mod pictures;
pub mod report;
pub mod rsl;
pub mod suggest;
pub mod vectors;

// Programs rely on these paths. `tests/released_paths.rs` holds them.
pub use railcheck_text::{FORMAT, files, json, layout};
pub use railcheck_timetable as timetable;
