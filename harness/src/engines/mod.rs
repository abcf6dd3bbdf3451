//! The suppliers of choices.

mod bytes;
mod proptest;
mod quickcheck;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::choices::Supply;

/// Where a search takes its choices from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// proptest's seeded runner: uniform choices.
    Proptest,
    /// quickcheck's `Gen`, which favours the first, second and last option of a choice.
    Quickcheck,
    /// Every case of a small scope.
    Exhaustive,
}

impl Engine {
    /// Every engine that a search can use.
    pub const ALL: &[Self] = &[Self::Proptest, Self::Quickcheck, Self::Exhaustive];

    pub(crate) fn sampler(self, seed: u64) -> Box<dyn Supply> {
        match self {
            Self::Quickcheck => Box::new(quickcheck::seeded(seed)),
            Self::Proptest | Self::Exhaustive => Box::new(proptest::seeded(seed)),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// FNV-1a over the seed and a name, so that no obligation's cases depend on which others run.
pub(crate) fn stream_seed(seed: u64, name: &str) -> u64 {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;
    let bytes = seed.to_le_bytes().into_iter().chain(name.bytes());
    bytes.fold(OFFSET_BASIS, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME))
}
