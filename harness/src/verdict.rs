//! What a search concludes.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::case::Example;

/// The conclusion of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// No counterexample among enough hits. This is evidence, not proof.
    Passed,
    /// No counterexample in the whole of a stated scope.
    Exhausted,
    /// An example of something claimed possible was found.
    Witnessed,
    /// A counterexample was found, shrunk and checked again.
    Refuted,
    /// The goal has no value on a case that meets the hypotheses, and no case refutes it.
    Undefined,
    /// No example of something claimed possible was found.
    Unwitnessed,
    /// Too few cases met the hypotheses.
    Vacuous,
    /// The search could not decide.
    Unknown,
}

impl Verdict {
    /// Whether the claim survived.
    pub fn holds(self) -> bool {
        matches!(self, Self::Passed | Self::Exhausted | Self::Witnessed)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A verdict and the evidence for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The conclusion.
    pub verdict: Verdict,
    /// How many cases were tried, not counting those of shrinking.
    pub cases: u64,
    /// How many of them met the hypotheses and were decided.
    pub hits: u64,
    /// How many of them could not be decided. They are no hits, and a pass says nothing of them.
    pub undecided: u64,
    /// The hits by size: entry `k` counts those built from fewer than `2^k` choices, and no fewer than half that.
    pub sizes: Vec<u64>,
    /// The number of the case that gave the example, from 1.
    pub found_at: Option<u64>,
    /// The counterexample or witness, shrunk.
    pub example: Option<Example>,
    /// Why the goal is undefined or the search undecided, or what the obligation shows of its example.
    pub reason: Option<String>,
    /// What the exhaustive engine enumerated whole, or a solver has decided whole.
    pub scope: Option<String>,
}

impl Outcome {
    /// The reason of a search that was told to stop. It is a code and no message: stored reports have it too.
    pub const INTERRUPTED: &str = "interrupted";

    /// A verdict for which nothing has been counted yet.
    pub fn new(verdict: Verdict) -> Self {
        Self {
            verdict,
            cases: 0,
            hits: 0,
            undecided: 0,
            sizes: Vec::new(),
            found_at: None,
            example: None,
            reason: None,
            scope: None,
        }
    }
}

/// What an obligation says of one stored case.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Replay {
    /// `Vacuous` if the case misses the hypotheses, and otherwise the verdict on this case alone.
    pub verdict: Verdict,
    /// The case as it was read.
    pub example: Example,
    /// As in [`Outcome::reason`].
    pub reason: Option<String>,
}

impl Replay {
    /// For a language that judges its cases itself.
    pub fn new(verdict: Verdict, example: Example, reason: Option<String>) -> Self {
        Self { verdict, example, reason }
    }
}
