//! The harness's outcome, with a counterexample taken apart into its identifiers.

use railcheck_harness::Verdict;

/// A verdict on a proof obligation, and the evidence for it. [`Obligation::check`](crate::Obligation::check) gives the same
/// as the harness's outcome, which is what reports are made from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// `Passed`, `Refuted`, `Vacuous` or `Unknown`.
    pub verdict: Verdict,
    /// How many attempts were made to meet the hypotheses.
    pub cases: u64,
    /// In how many different models of them the goal was decided.
    pub hits: u64,
    /// How many attempts a pass leaves out, because a hypothesis could not be decided or no instance of the goal's `∀`
    /// was met. If the goal itself is not decided in some model, there is no pass.
    pub undecided: u64,
    /// Each identifier of the counterexample with its value, in Event-B notation.
    pub counterexample: Vec<(String, String)>,
    /// The failing conjunct, the hypothesis that blocked most, or why nothing was decided.
    pub reason: Option<String>,
}

impl Outcome {
    pub(crate) fn of(outcome: railcheck_harness::Outcome) -> Self {
        let values = outcome.example.iter().filter_map(|example| example.json.as_object()).flatten();
        let counterexample = values.filter_map(|(name, value)| Some((name.clone(), value.as_str()?.to_owned())));
        Self {
            verdict: outcome.verdict,
            cases: outcome.cases,
            hits: outcome.hits,
            undecided: outcome.undecided,
            counterexample: counterexample.collect(),
            reason: outcome.reason,
        }
    }
}
