//! What every reader and writer of railcheck needs. This crate knows no railway and no specification language.
//!
//! Two rules hold throughout. A fault in a user's file is reported with the file, the place and the cause. And a user's
//! text stays text, whether it goes to a terminal, a shell command, Markdown, a page or a picture.

pub mod files;
pub mod json;
pub mod layout;
pub mod page;
pub mod suggest;
pub mod svg;

/// The version that every JSON document carries as `"format"`.
pub const FORMAT: u32 = 1;
