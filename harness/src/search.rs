//! Spends a budget of cases on one property.
//!
//! A search has three phases:
//!
//! 1. *Try* cases, sampled or enumerated, and count each in a [`Tally`], until one settles the claim or the budget is spent.
//! 2. If an example turned up, *shrink* it, and judge the result once more. Only that second look gives the verdict.
//! 3. Otherwise *weigh* the counts: too few hits, or too many undecided cases, are no pass.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::case::{AnyCase, BoxedCase, read_back};
use crate::choices::Record;
use crate::engines::{Engine, stream_seed};
use crate::enumeration;
use crate::generator::Generator;
use crate::panics::guarded;
use crate::property::{Judged, Property, Quantifier};
use crate::shrink::shrink_record;
use crate::verdict::{Outcome, Verdict};

/// A pass needs this many hits, or half of a budget too small to give them.
const ENOUGH_HITS: u64 = 1000;
/// A search that is short of hits, or of a witness, goes on to this multiple of its budget.
const PATIENCE: u64 = 20;
/// An odd number with well-mixed bits, so that neighbouring streams get seeds far apart.
const STREAM_STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;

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
    /// Without it, an example is given as it was found. That saves time where only the verdict is wanted.
    pub shrinks: bool,
}

impl Default for Search {
    fn default() -> Self {
        Self { engine: Engine::Proptest, seed: 1, stream: 0, cases: 2000, interrupt: Arc::default(), shrinks: true }
    }
}

/// Says of an example, given as JSON with its verdict, whether a search is after it.
type Wanted<'a> = &'a dyn Fn(&str, Verdict) -> bool;

/// A counterexample, a witness or an undefined case, as the search met it.
struct Found {
    verdict: Verdict,
    choices: Vec<u32>,
    /// Which case it was, from 1.
    number: u64,
}

#[derive(Default)]
struct Tally {
    cases: u64,
    hits: u64,
    sizes: Vec<u64>,
    undecided: u64,
    /// Why the last of them was not decided.
    why_undecided: Option<String>,
    found: Option<Found>,
}

impl Tally {
    /// Counts one case, and says whether it settles the search. An undefined case does not: a refutation outranks it,
    /// so that the verdict does not depend on which of the two comes first.
    fn count(&mut self, Judged { verdict, reason }: Judged, record: &Record) -> bool {
        self.cases += 1;
        match verdict {
            Verdict::Vacuous => {}
            Verdict::Unknown => {
                self.undecided += 1;
                self.why_undecided = reason;
            }
            _ => self.count_hit(record),
        }
        let settles = matches!(verdict, Verdict::Refuted | Verdict::Witnessed);
        if settles || (verdict == Verdict::Undefined && self.found.is_none()) {
            self.found = Some(Found { verdict, choices: record.values.clone(), number: self.cases });
        }
        settles
    }

    fn count_hit(&mut self, record: &Record) {
        self.hits += 1;
        // Sizes are classed by the binary digits in their number of choices.
        let class = (usize::BITS - record.values.len().leading_zeros()) as usize;
        self.sizes.resize(self.sizes.len().max(class + 1), 0);
        self.sizes[class] += 1;
    }

    fn outcome(&self, verdict: Verdict, reason: Option<String>) -> Outcome {
        Outcome {
            cases: self.cases,
            hits: self.hits,
            undecided: self.undecided,
            sizes: self.sizes.clone(),
            reason,
            ..Outcome::new(verdict)
        }
    }
}

impl Search {
    /// Whether [`interrupt`](Self::interrupt) is set.
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    fn hits_needed(&self) -> u64 {
        if self.engine == Engine::Exhaustive { 1 } else { self.cases.div_ceil(2).clamp(1, ENOUGH_HITS) }
    }

    pub(crate) fn run(&self, id: &str, property: &Property, wanted: Option<Wanted>) -> Outcome {
        let mut run = Run { search: self, property, wanted, tally: Tally::default() };
        guarded(|| run.all_phases(id)).unwrap_or_else(|panic| run.tally.outcome(Verdict::Unknown, Some(panic)))
    }
}

/// One search of one property.
struct Run<'a> {
    search: &'a Search,
    property: &'a Property,
    /// If it is given, the search is for such an example, and not for a verdict on the claim.
    wanted: Option<Wanted<'a>>,
    tally: Tally,
}

impl Run<'_> {
    fn all_phases(&mut self, id: &str) -> Outcome {
        let mut cases = self.property.cases.clone();
        let mut scope = None;
        if self.search.engine != Engine::Exhaustive {
            self.sample(id);
        } else if let Some((description, small)) = cases.small_scope() {
            enumeration::whole(&small, &mut |case, record| self.try_case(&*case, record));
            cases = small;
            scope = Some(description.to_owned());
        } else {
            let budget = self.search.cases.saturating_mul(if self.property.is_costly { 1 } else { PATIENCE });
            scope = Some(enumeration::simplest(&cases, budget, &mut |case, record| self.try_case(&*case, record)));
        }
        match self.tally.found.take() {
            Some(found) => self.shrink_and_confirm(found, &cases, scope),
            None if self.search.is_interrupted() => {
                self.tally.outcome(Verdict::Unknown, Some(Outcome::INTERRUPTED.to_owned()))
            }
            None => {
                let outcome = self.weigh(scope.is_some());
                Outcome { scope, ..outcome }
            }
        }
    }

    /// As [`Property::judge`], except that an unwanted example counts as no hit.
    fn judge(&self, case: &dyn AnyCase) -> Judged {
        let judged = self.property.judge(case);
        let is_example = matches!(judged.verdict, Verdict::Refuted | Verdict::Undefined | Verdict::Witnessed);
        if is_example && self.wanted.is_some_and(|wanted| !wanted(&case.to_json().to_string(), judged.verdict)) {
            return Judged::plainly(Verdict::Vacuous);
        }
        judged
    }

    /// Judges and counts one case, and says whether to go on.
    fn try_case(&mut self, case: &dyn AnyCase, record: &Record) -> bool {
        let is_settled = self.tally.count(self.judge(case), record);
        !is_settled && !self.search.is_interrupted()
    }

    fn sample(&mut self, id: &str) {
        let seed = stream_seed(self.search.seed, id) ^ self.search.stream.wrapping_mul(STREAM_STRIDE);
        let mut sampler = self.search.engine.sampler(seed);
        let mut record = Record::default();
        let mut goes_on = !self.search.is_interrupted();
        while goes_on && self.wants_more() {
            let case = self.property.cases.run(sampler.as_mut(), &mut record);
            goes_on = self.try_case(&*case, &record);
        }
    }

    fn wants_more(&self) -> bool {
        if self.tally.cases >= self.search.cases.saturating_mul(PATIENCE) {
            return false;
        }
        if self.wanted.is_some() {
            return self.tally.found.is_none();
        }
        let is_within_budget = self.tally.cases < self.search.cases;
        match self.property.quantifier {
            Quantifier::Always => is_within_budget || !self.has_enough_hits(),
            Quantifier::Sometimes => is_within_budget || !self.property.is_costly,
        }
    }

    /// Where undecided cases outnumber the hits, what was decided is not typical of what the claim is about.
    fn has_enough_hits(&self) -> bool {
        self.tally.hits >= self.search.hits_needed().max(self.tally.undecided)
    }

    /// `cases` is the generator that has built the example.
    fn shrink_and_confirm(&self, found: Found, cases: &Generator<BoxedCase>, scope: Option<String>) -> Outcome {
        let Found { verdict, choices, number } = found;
        let mut has_same_verdict = |case: &dyn AnyCase| self.judge(case).verdict == verdict;
        let smallest = if self.search.shrinks {
            shrink_record(cases, self.property.read, choices, &mut has_same_verdict)
        } else {
            read_back(self.property.read, &cases.replay(&choices, &mut Record::default()).to_json())
        };
        let checked = self.property.examine(&*smallest);
        if checked.verdict != verdict {
            let reason = format!("a case was {verdict} once and {} when checked again", checked.verdict);
            return self.tally.outcome(Verdict::Unknown, Some(reason));
        }
        Outcome {
            found_at: Some(number),
            example: Some(checked.example),
            // Any other example has ended the enumeration early.
            scope: scope.filter(|_| verdict == Verdict::Undefined),
            ..self.tally.outcome(verdict, checked.reason)
        }
    }

    /// The verdict of a search that has found no example.
    fn weigh(&self, was_enumerated: bool) -> Outcome {
        let tally = &self.tally;
        let is_universal = self.property.quantifier == Quantifier::Always;
        if let Some(why) = &tally.why_undecided {
            // Only a sampled pass can leave undecided cases out: the other verdicts speak of every case tried.
            return if is_universal && !was_enumerated && self.has_enough_hits() {
                tally.outcome(Verdict::Passed, Some(format!("some cases were not decided: {why}")))
            } else {
                tally.outcome(Verdict::Unknown, Some(why.clone()))
            };
        }
        if !is_universal {
            return tally.outcome(Verdict::Unwitnessed, None);
        }
        if !self.has_enough_hits() {
            let needed = self.search.hits_needed();
            let reason = format!("{} cases met the hypotheses, and a pass needs {needed}", tally.hits);
            return tally.outcome(Verdict::Vacuous, Some(reason));
        }
        tally.outcome(if was_enumerated { Verdict::Exhausted } else { Verdict::Passed }, None)
    }
}
