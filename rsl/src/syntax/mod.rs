//! RSL's ASCII notation, as in appendices A to C of *The RAISE Specification Language* and §2 and §3 of the *RAISE Tool User
//! Guide*.
//!
//! `tokens` cuts the text up, and a `parser` descends through `modules`, `declarations`, `types`, `expressions` and
//! `patterns` to build the `tree`. It is written out, and not generated, so that each error can say what was expected.

mod declarations;
mod expressions;
mod modules;
mod parser;
mod patterns;
mod structured;
mod tokens;
pub mod tree;
mod types;

pub use modules::parse;
pub use tokens::on_one_line;

pub fn is_operator(name: &str) -> bool {
    parser::INFIX.contains(&name) || parser::PREFIX.contains(&name)
}
