//! Conformance on a file of vectors.

use std::path::Path;

use railcheck_formats::vectors::{Vector, read_vectors};
use railcheck_model::Reading;
use railcheck_model::calls::Function;
use railcheck_text::files::FileError;

use super::examination::Examination;
use super::tally::Tally;

/// The vectors of `functions`. The whole file is read first, so that a bad line starts nothing.
pub fn vectors_for(path: &Path, reading: Reading, functions: &[&'static Function]) -> Result<Vec<Vector>, FileError> {
    let file = std::fs::File::open(path).map_err(|error| FileError::new(path, error))?;
    let mut vectors = read_vectors(path, file, reading)?;
    vectors.retain(|vector| functions.iter().any(|function| std::ptr::eq(*function, vector.call.function)));
    if vectors.is_empty() { Err(FileError::new(path, "the file has no call to make")) } else { Ok(vectors) }
}

impl Examination {
    /// Makes each of the calls, and ends the implementation.
    pub fn on_vectors(mut self, vectors: Vec<Vector>) -> Tally {
        for Vector { line, call, fix, expected } in vectors {
            self.expect(call.function.name);
            if self.can_ask(call.function.name) {
                let disagreement = self.ask(&call, fix, Some(line), expected.as_ref());
                self.tally.disagreements.extend(disagreement);
            }
        }
        self.finish()
    }
}
