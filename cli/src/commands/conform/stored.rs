//! Conformance on a file of vectors.

use std::path::Path;

use railcheck_formats::files::FileError;
use railcheck_formats::vectors::{Vector, read_vectors};
use railcheck_model::Reading;
use railcheck_model::calls::Function;

use super::examination::Examination;
use super::tally::Tally;

/// The vectors of `functions`. The whole file is read first, so that a bad line starts nothing.
pub fn read(path: &Path, reading: Reading, functions: &[&'static Function]) -> Result<Vec<Vector>, FileError> {
    let file = std::fs::File::open(path).map_err(|error| FileError::new(path, error))?;
    let mut vectors = read_vectors(path, file, reading)?;
    vectors.retain(|vector| functions.iter().any(|function| std::ptr::eq(*function, vector.call.function)));
    if vectors.is_empty() { Err(FileError::new(path, "the file has no call to make")) } else { Ok(vectors) }
}

pub fn examine(mut examination: Examination, vectors: Vec<Vector>) -> Tally {
    for Vector { line, call, fix, expected } in vectors {
        examination.expect(call.function.name);
        if examination.can_ask(call.function.name) {
            let disagreement = examination.ask(&call, fix, Some(line), expected.as_ref());
            examination.tally.disagreements.extend(disagreement);
        }
    }
    examination.finish()
}
