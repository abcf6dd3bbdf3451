//! Conformance on a file of vectors.

use std::path::Path;

use railcheck_formats::rsl;
use railcheck_formats::vectors::{Vector, read_vectors};
use railcheck_model::Reading;
use railcheck_model::calls::Function;
use railcheck_rsl::Caller;
use railcheck_text::files::FileError;
use serde_json::Value;

use super::examination::Examination;
use super::oracle::{BuiltIn, Oracle};
use super::tally::Tally;

/// The vectors of `functions`. The whole file is read first, so that a bad line starts nothing.
pub fn vectors_for(path: &Path, reading: Reading, functions: &[&'static Function]) -> Result<Vec<Vector>, FileError> {
    let file = std::fs::File::open(path).map_err(|error| FileError::new(path, error))?;
    let mut vectors = read_vectors(path, file, reading)?;
    vectors.retain(|vector| functions.iter().any(|function| std::ptr::eq(*function, vector.call.function)));
    if vectors.is_empty() { Err(FileError::new(path, "the file has no call to make")) } else { Ok(vectors) }
}

/// The same for functions of an RSL file.
pub fn rsl_vectors_for(
    path: &Path,
    caller: &Caller,
    functions: &[&railcheck_rsl::Function],
) -> Result<Vec<rsl::Vector>, FileError> {
    let file = std::fs::File::open(path).map_err(|error| FileError::new(path, error))?;
    let mut vectors = rsl::read_vectors(path, file, caller)?;
    let is_wanted = |own: &railcheck_rsl::Function| functions.iter().any(|function| std::ptr::eq(*function, own));
    vectors.retain(|vector| caller.function_of(&vector.call).is_ok_and(is_wanted));
    if vectors.is_empty() { Err(FileError::new(path, "the file has no call to make")) } else { Ok(vectors) }
}

impl Examination {
    fn on_vector<O: Oracle>(&mut self, oracle: &O, call: &O::Call, line: usize, expected: Option<&Value>) {
        self.expect(oracle.function(call));
        if self.can_ask(oracle.function(call)) {
            let disagreement = self.ask(oracle, call, Some(line), expected);
            self.tally.disagreements.extend(disagreement);
        }
    }

    /// Makes each of the calls, and ends the implementation.
    pub fn on_vectors(mut self, vectors: Vec<Vector>) -> Tally {
        for Vector { line, call, fix, expected } in vectors {
            self.on_vector(&BuiltIn { reading: self.reading, fix }, &call, line, expected.as_ref());
        }
        self.finish()
    }

    /// The same for calls of the functions of an RSL file.
    pub fn on_rsl_vectors(mut self, caller: &Caller, vectors: &[rsl::Vector]) -> Tally {
        vectors.iter().for_each(|vector| self.on_vector(caller, &vector.call, vector.line, vector.expected.as_ref()));
        self.finish()
    }
}
