//! Choices from proptest's seeded generator.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};

use crate::choices::{Supply, scale};

/// How many words are drawn at a time. Asking for each one alone took a twentieth of a search.
const BATCH: usize = 128;

pub(super) struct Words {
    rng: TestRng,
    batch: [[u8; 4]; BATCH],
    used: usize,
}

pub(super) fn seeded(seed: u64) -> Words {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    Words { rng: TestRng::from_seed(RngAlgorithm::ChaCha, &key), batch: [[0; 4]; BATCH], used: BATCH }
}

impl Words {
    #[cold]
    fn refill(&mut self) {
        self.rng.fill_bytes(self.batch.as_flattened_mut());
        self.used = 0;
    }
}

impl Supply for Words {
    #[inline]
    fn below(&mut self, bound: u32) -> u32 {
        if self.used >= BATCH {
            self.refill();
        }
        let word = u32::from_le_bytes(self.batch[self.used]);
        self.used += 1;
        scale(word, bound)
    }
}

/// For a generator that is used as a strategy.
impl Supply for TestRunner {
    fn below(&mut self, bound: u32) -> u32 {
        scale(self.rng().next_u32(), bound)
    }
}
