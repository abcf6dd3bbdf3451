//! Reads a specification in the RAISE Specification Language, runs its tests, and searches it for counterexamples.
//!
//! | Stage | Modules |
//! |---|---|
//! | Reading | `load` finds the files, `syntax` parses each, and `check` makes one typed `program` of them. |
//! | Running | `eval` gives an expression its `value`. `test_cases` and `calls` stand on it. |
//! | Searching | `search` makes obligations of the claims and the confidence conditions, and cases for the harness. |
//! | Showing | `notation` writes a value as RSL, `json` as JSON, and `source` marks the place of an error. |
//!
//! ```
//! use railcheck_harness::{Search, Verdict};
//! use railcheck_rsl::Specification;
//!
//! let text = "scheme S = class
//!     value half : Nat -> Nat  half(n) is n / 2
//!     axiom [exact] all n : Nat :- 2 * half(n) = n
//!     test_case [seven] half(7)
//! end";
//! let specification = Specification::of_texts(&[("S.rsl", text)]).unwrap();
//! assert_eq!(specification.run_tests()[0].value.as_deref(), Some("3"));
//!
//! let searcher = specification.searcher(&Search::default());
//! let outcome = searcher.obligations().find(|claim| claim.id() == "S/exact").unwrap().check().outcome;
//! assert_eq!(outcome.verdict, Verdict::Refuted);
//! assert_eq!(outcome.example.unwrap().text, "test_case [exact] let n = 1 in 2 * half(n) = n end");
//! ```

mod calls;
mod check;
#[cfg(test)]
mod corpus;
mod eval;
mod json;
mod load;
#[cfg(test)]
mod meter;
mod nodes;
mod notation;
mod program;
mod search;
mod source;
mod syntax;
mod test_cases;
mod types;
mod value;

use std::path::Path;
use std::sync::Arc;

pub use calls::{Answer, BadCall, Call, Caller, Function};
use load::Loaded;
use program::Program;
use railcheck_text::files::FileError;
pub use search::{Checked, Obligation, Searcher};
pub use source::{Error, Place};
pub use test_cases::TestResult;

/// So many errors are reported.
const MOST_ERRORS: usize = 50;

/// Runs `work` with room for a few hundred levels of recursion, on a new stack if need be.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    // Code that is not optimised has far larger frames.
    const ROOM: usize = if cfg!(debug_assertions) { 16 << 20 } else { 4 << 20 };
    const NEW_STACK: usize = 64 << 20;
    stacker::maybe_grow(ROOM, NEW_STACK, work)
}

/// A module that has no error, with those of its context.
#[derive(Clone)]
pub struct Specification {
    program: Arc<Program>,
}

impl Specification {
    /// Reads the file, and those that its context list names. The outer error is a file that cannot be read at all.
    pub fn open(path: &Path) -> Result<Result<Self, Vec<Error>>, FileError> {
        with_stack(|| Ok(Self::of_modules(Loaded::open(path)?)))
    }

    /// The same for texts, each with the name of its file. Each comes after those that it needs, and the last is the one
    /// that is asked about.
    pub fn of_texts(texts: &[(&str, &str)]) -> Result<Self, Vec<Error>> {
        with_stack(|| Self::of_modules(Loaded::of_texts(texts)))
    }

    fn of_modules(loaded: Loaded) -> Result<Self, Vec<Error>> {
        // Without all the modules, most names would be unknown.
        let (program, mut mistakes) = if loaded.mistakes.is_empty() {
            check::check(loaded.sources, &loaded.modules)
        } else {
            (Program { sources: loaded.sources, ..Program::default() }, loaded.mistakes)
        };
        if mistakes.is_empty() {
            return Ok(Self { program: Arc::new(program) });
        }
        // Each instance of a scheme has the same ones.
        mistakes.sort();
        mistakes.dedup_by_key(|mistake| mistake.span);
        Err(mistakes.into_iter().take(MOST_ERRORS).map(|mistake| program.sources.error(mistake)).collect())
    }

    /// The name of the module.
    pub fn name(&self) -> &str {
        &self.program.name
    }

    /// Runs its own tests, and not those of its context.
    pub fn run_tests(&self) -> Vec<TestResult> {
        with_stack(|| test_cases::run(&self.program))
    }
}
