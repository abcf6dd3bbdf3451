//! The obligations, driven by a fuzzer's bytes.
//!
//! The first two bytes choose an obligation and its reading, and the rest are its generator's choices.

use railcheck_harness::{Engine, Obligation, Verdict};
use railcheck_model::{Erratum, Reading};

/// The names of the targets for the four specifications. The last has those obligations of `ertms` that range over
/// sequences of events.
pub const TARGETS: [&str; 5] = ["tram", "rescheduling", "domain", "ertms", "ertms_events"];
/// The target that has the runs of the dispatch units.
const DISPATCH: &str = "dispatch";

/// The names of all targets.
pub fn targets() -> Vec<&'static str> {
    TARGETS.into_iter().chain([DISPATCH]).collect()
}

fn belongs_to(target: &str, claim: &Obligation) -> bool {
    let id = claim.id();
    match target {
        DISPATCH => id.strip_prefix("rescheduling/dispatch/").is_some_and(|name| !name.starts_with("condition/")),
        "ertms_events" => id.starts_with("ertms/") && claim.is_costly(),
        _ => id.split('/').next() == Some(target),
    }
}

/// The claims of one target that should hold, under the published and the corrected reading. So no known finding is
/// ever a counterexample to one of them.
pub struct Campaign {
    claims: Vec<(Obligation, Reading)>,
}

impl Campaign {
    /// The target of this name. `planted` puts one defect back into the corrected reading, to test the fuzzer itself.
    pub fn new(target: &str, planted: Option<Erratum>) -> Option<Self> {
        targets().contains(&target).then_some(())?;
        let corrected = planted.into_iter().fold(Reading::CORRECTED, Reading::without);
        let claims = |(reading, expected_as): (Reading, Reading)| {
            let should_hold = |claim: &Obligation| {
                belongs_to(target, claim)
                    && crate::expected(claim, expected_as, Engine::Proptest) == Verdict::Passed
                    && ![Verdict::Refuted, Verdict::Undefined]
                        .iter()
                        .any(|&v| crate::is_rarely_expected(claim, expected_as, v))
            };
            crate::obligations(reading)
                .into_iter()
                .filter(should_hold)
                .map(|claim| (claim, reading))
                .collect::<Vec<_>>()
        };
        let readings = [(corrected, Reading::CORRECTED), (Reading::PUBLISHED, Reading::PUBLISHED)];
        Some(Self { claims: readings.into_iter().flat_map(claims).collect() })
    }

    /// The obligation that `input` chooses, its reading, and the bytes for its generator.
    pub fn decode<'a>(&self, input: &'a [u8]) -> (&Obligation, Reading, &'a [u8]) {
        let (choice, rest) =
            input.split_first_chunk().map_or((0, &[][..]), |(two, rest)| (u16::from_le_bytes(*two), rest));
        let (obligation, reading) = &self.claims[usize::from(choice) % self.claims.len()];
        (obligation, *reading, rest)
    }

    /// Whether `input` is a counterexample.
    pub fn refutes(&self, input: &[u8]) -> bool {
        let (obligation, _, bytes) = self.decode(input);
        matches!(obligation.judge_bytes(bytes), Verdict::Refuted | Verdict::Undefined)
    }
}
