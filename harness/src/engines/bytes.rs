//! Choices from a fuzzer's bytes.

use arbitrary::Unstructured;

use crate::choices::Supply;

impl Supply for Unstructured<'_> {
    fn below(&mut self, bound: u32) -> u32 {
        // Once the bytes run out, `int_in_range` gives the start of the range.
        self.int_in_range(0..=bound - 1).unwrap_or(0)
    }
}
