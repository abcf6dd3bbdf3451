//! An RSL file as a source of vectors, and against the transliteration of the same text.

mod drift;
mod vectors;

pub use drift::Drift;
pub use vectors::vectors;
