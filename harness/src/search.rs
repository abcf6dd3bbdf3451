//! Spends a budget of cases on one property.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::case::Case;
use crate::choices::Record;
use crate::engines::{Engine, Enumeration};
use crate::generator::Generator;
use crate::property::{Quantifier, Quest, guarded};
use crate::verdict::{Outcome, Verdict};

/// A pass needs this many hits, or half of a budget too small to give them.
const ENOUGH_HITS: u64 = 1000;
/// A search that is short of hits, or of a witness, goes on to this multiple of its budget.
const PATIENCE: u64 = 20;

/// How to search. Start from the default and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search {
    /// Where the choices come from.
    pub engine: Engine,
    /// With an obligation's id, it fixes the cases tried.
    pub seed: u64,
    /// Searches that differ only in this try independent cases. Shards and the rounds of a campaign use it.
    pub stream: u64,
    /// How many cases to try for each obligation. A search short of hits goes on to twenty times as many.
    pub cases: u64,
    /// Once this is set, searches end with [`Verdict::Unknown`] unless they have found an example.
    pub interrupt: Arc<AtomicBool>,
}

impl Default for Search {
    fn default() -> Self {
        Self { engine: Engine::Proptest, seed: 1, stream: 0, cases: 2000, interrupt: Arc::default() }
    }
}

#[derive(Default)]
struct Tally {
    cases: u64,
    hits: u64,
    sizes: Vec<u64>,
    undecided: u64,
    /// Why the last of them was not decided.
    why_undecided: Option<String>,
    found: Option<(Verdict, Vec<u32>)>,
    found_at: Option<u64>,
}

impl Tally {
    /// Counts one case, and says whether it settles the search. An undefined case does not: a refutation outranks it,
    /// so that the verdict does not depend on which of the two comes first.
    fn count(&mut self, (verdict, reason): (Verdict, Option<String>), record: &Record) -> bool {
        self.cases += 1;
        if !matches!(verdict, Verdict::Vacuous | Verdict::Unknown) {
            let class = (usize::BITS - record.values.len().leading_zeros()) as usize;
            self.sizes.resize(self.sizes.len().max(class + 1), 0);
            (self.hits, self.sizes[class]) = (self.hits + 1, self.sizes[class] + 1);
        }
        let settles = matches!(verdict, Verdict::Refuted | Verdict::Witnessed);
        if settles || (verdict == Verdict::Undefined && self.found.is_none()) {
            (self.found, self.found_at) = (Some((verdict, record.values.clone())), Some(self.cases));
        } else if verdict == Verdict::Unknown {
            self.undecided += 1;
            self.why_undecided = reason;
        }
        settles
    }

    fn outcome(&self, verdict: Verdict, reason: Option<String>) -> Outcome {
        Outcome {
            verdict,
            cases: self.cases,
            hits: self.hits,
            undecided: self.undecided,
            sizes: self.sizes.clone(),
            found_at: None,
            example: None,
            reason,
            scope: None,
        }
    }
}

impl Search {
    fn interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    fn hits_needed(&self) -> u64 {
        if self.engine == Engine::Exhaustive { 1 } else { self.cases.div_ceil(2).clamp(1, ENOUGH_HITS) }
    }

    pub(crate) fn run<T: Case>(&self, id: &str, quest: &Quest<T>) -> Outcome {
        let mut tally = Tally::default();
        guarded(|| self.conclude(id, quest, &mut tally))
            .unwrap_or_else(|panic| tally.outcome(Verdict::Unknown, Some(panic)))
    }

    fn conclude<T: Case>(&self, id: &str, quest: &Quest<T>, tally: &mut Tally) -> Outcome {
        let (cases, scope) = if self.engine == Engine::Exhaustive {
            self.enumerate(quest, tally)
        } else {
            self.sample(id, quest, tally);
            (quest.property.cases.clone(), None)
        };
        if let Some((verdict, choices)) = tally.found.take() {
            let smallest = quest.shrink(&cases, choices, verdict);
            let checked = quest.property.examine(&smallest);
            if checked.verdict != verdict {
                let reason = format!("a case was {verdict} once and {} when checked again", checked.verdict);
                return tally.outcome(Verdict::Unknown, Some(reason));
            }
            return Outcome {
                found_at: tally.found_at,
                example: Some(checked.example),
                scope: scope.filter(|_| verdict == Verdict::Undefined),
                ..tally.outcome(verdict, checked.reason)
            };
        }
        if self.interrupted() {
            return tally.outcome(Verdict::Unknown, Some("interrupted".into()));
        }
        let needed = self.hits_needed();
        let undecided = tally.why_undecided.take();
        // Only a sampled pass can leave undecided cases out: the other verdicts speak of every case tried. Where they
        // outnumber the hits, what was decided is not typical of what the claim is about.
        let has_enough_hits = tally.hits >= needed.max(tally.undecided);
        let sampled_pass = quest.property.quantifier == Quantifier::Always && scope.is_none() && has_enough_hits;
        let outcome = match quest.property.quantifier {
            _ if undecided.is_some() && !sampled_pass => tally.outcome(Verdict::Unknown, undecided),
            Quantifier::Sometimes => tally.outcome(Verdict::Unwitnessed, None),
            Quantifier::Always if tally.hits < needed => {
                let reason = format!("{} cases met the hypotheses, and a pass needs {needed}", tally.hits);
                tally.outcome(Verdict::Vacuous, Some(reason))
            }
            Quantifier::Always if scope.is_some() => tally.outcome(Verdict::Exhausted, None),
            Quantifier::Always => {
                tally.outcome(Verdict::Passed, undecided.map(|why| format!("some cases were not decided: {why}")))
            }
        };
        Outcome { scope, ..outcome }
    }

    fn sample<T: Case>(&self, id: &str, quest: &Quest<T>, tally: &mut Tally) {
        let mut sampler =
            self.engine.sampler(stream_seed(self.seed, id) ^ self.stream.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let mut record = Record::default();
        let wants_more = |tally: &Tally| match quest.property.quantifier {
            _ if quest.is_choosy() => tally.found.is_none(),
            Quantifier::Always => tally.cases < self.cases || tally.hits < self.hits_needed().max(tally.undecided),
            Quantifier::Sometimes => tally.cases < self.cases || !quest.property.is_costly,
        };
        while wants_more(tally) && tally.cases < self.cases.saturating_mul(PATIENCE) && !self.interrupted() {
            let case = quest.property.cases.run(sampler.as_mut(), &mut record);
            if tally.count(quest.judge(&case), &record) {
                return;
            }
        }
    }

    /// Returns the generator that was enumerated, and the scope that was covered whole.
    fn enumerate<T: Case>(&self, quest: &Quest<T>, tally: &mut Tally) -> (Generator<T>, Option<String>) {
        let mut visit = |case: T, record: &Record| !tally.count(quest.judge(&case), record) && !self.interrupted();
        match quest.property.cases.small_scope() {
            Some((description, small)) => {
                Enumeration::whole(&small, &mut visit);
                (small, Some(description.to_owned()))
            }
            None => {
                let scope = Enumeration::simplest(
                    &quest.property.cases,
                    self.cases.saturating_mul(if quest.property.is_costly { 1 } else { PATIENCE }),
                    &mut visit,
                );
                (quest.property.cases.clone(), Some(scope))
            }
        }
    }
}

/// FNV-1a over the seed and the id, so that no obligation's cases depend on which others run.
pub(crate) fn stream_seed(seed: u64, id: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    seed.to_le_bytes().into_iter().chain(id.bytes()).fold(0xcbf2_9ce4_8422_2325, step)
}
