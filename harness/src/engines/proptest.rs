//! Choices from proptest's runner.

use proptest::prelude::Rng;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::choices::{Supply, scale};

pub(super) fn seeded(seed: u64) -> TestRunner {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    TestRunner::new_with_rng(Config::default(), TestRng::from_seed(RngAlgorithm::ChaCha, &key))
}

impl Supply for TestRunner {
    fn below(&mut self, bound: u32) -> u32 {
        scale(self.rng().next_u32(), bound)
    }
}
