//! Seeded randomness for a search that solves for its cases.
//!
//! Such a search backtracks, and throws away nearly all of its millions of decisions. Editing a record of them would not
//! give a simpler case, so unlike [`Choices`](crate::Choices) this keeps none. What it finds is shrunk as a value.

use crate::engines::{Engine, stream_seed};

/// A stream of decisions that are not recorded.
#[derive(Clone, Debug)]
pub struct Random(fastrand::Rng);

impl Random {
    /// The stream of this seed.
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// The stream that the seed and the name fix, as they fix an obligation's cases.
    pub fn named(seed: u64, name: &str) -> Self {
        let mut supply = Engine::Proptest.sampler(stream_seed(seed, name));
        let high = u64::from(supply.below(u32::MAX));
        let low = u64::from(supply.below(u32::MAX));
        Self::new(high << u32::BITS | low)
    }

    /// A number below `bound`. Panics if that is 0.
    #[inline]
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0.u32(..bound)
    }

    /// A place among `len` things. Panics if there is none.
    #[inline]
    pub fn index(&mut self, len: usize) -> usize {
        self.0.usize(..len)
    }

    /// A number from `low` to `high`, both included. Panics if there is none.
    #[inline]
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.i64(low..=high)
    }

    /// Thirty-two independent bits.
    #[inline]
    pub fn bits(&mut self) -> u32 {
        self.0.u32(..)
    }

    /// True half of the time.
    #[inline]
    pub fn coin(&mut self) -> bool {
        self.0.bool()
    }

    /// True about `percent` times in 100.
    #[inline]
    pub fn chance(&mut self, percent: u32) -> bool {
        self.below(100) < percent
    }

    /// One of `options`, unless there is none.
    #[inline]
    pub fn pick<'a, T>(&mut self, options: &'a [T]) -> Option<&'a T> {
        self.0.choice(options)
    }

    /// Puts `items` in any order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        self.0.shuffle(items);
    }
}
