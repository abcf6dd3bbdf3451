//! Choices from quickcheck's `Gen`.

use quickcheck::{Arbitrary, Gen};

use crate::choices::{Supply, scale};

pub(super) fn seeded(seed: u64) -> Gen {
    // The size is unused: only integers are drawn, and they ignore it.
    Gen::from_size_and_seed(100, seed)
}

impl Supply for Gen {
    fn below(&mut self, bound: u32) -> u32 {
        // One integer in ten is 0, 1 or the largest, which is this engine's taste for boundaries.
        match u32::arbitrary(self) {
            1 => 1,
            word => scale(word, bound),
        }
    }
}
