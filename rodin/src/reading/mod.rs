//! From the files of a project to its components, which are parsed but not yet typed.
//!
//! rossi parses today's Rodin files and its own text. What else people have is put into one of those forms first: `older`
//! versions of Rodin's files, `camillex` text, and the `spellings` that rossi lacks. A formula that does not parse is taken
//! out and reported, so that the rest can be searched.

mod camillex;
pub mod depth;
mod older;
mod parsing;
mod rodin_file;
mod source;
mod spellings;
#[cfg(test)]
mod tests;
mod text_file;
mod tree;

pub use parsing::{Parsed, THEORY, parse};
pub use source::{ReadError, SourceFile, read};
