//! Spends a budget on one sequent.

use std::collections::{BTreeMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::time::Instant;

use railcheck_harness::Verdict;

use crate::checker::{Checker, Stated};
use crate::counterexample;
use crate::eval::Env;
use crate::layers::{Model, Sampler, Undecided};
use crate::sequent::{Sequent, text};
use crate::solve::Attempt;
use crate::syntax::Slot;
use crate::value::{Gap, NO_INSTANCE};

/// A pass needs the goal to be true in this many models, which need not differ: a small state space has few.
const ENOUGH: u64 = 30;
/// The fuel for each case asked for, and for one evaluation of the goal.
const FUEL_A_CASE: u64 = 8_000;
const GOAL: u64 = 4_000_000;
/// A search that is short of models goes on to this multiple of its budget.
const PATIENCE: u64 = 12;

/// A verdict on a proof obligation, and the evidence for it.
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

#[derive(Default)]
struct Tally {
    cases: u64,
    models: u64,
    decided: u64,
    distinct: HashSet<u64>,
    /// In how many models the goal was not decided, and why not in the last of them.
    gaps: u64,
    gap: Option<String>,
    /// The models in which sampling met no instance of the goal's `∀`.
    idle: u64,
    /// The least and the greatest size of each carrier set, in the models where the goal was decided.
    sizes: BTreeMap<Slot, (usize, usize)>,
}

impl Tally {
    fn outcome(&self, verdict: Verdict, reason: Option<String>) -> Outcome {
        Outcome {
            verdict,
            cases: self.cases,
            hits: self.distinct.len() as u64,
            undecided: 0,
            counterexample: Vec::new(),
            reason,
        }
    }

    fn count(&mut self, model: &Model, carriers: &[(usize, Slot)]) {
        for &(place, slot) in carriers {
            let size = model[place].elements().map_or(0, |elements| elements.len());
            let (least, most) = self.sizes.entry(slot).or_insert((size, size));
            (*least, *most) = (size.min(*least), size.max(*most));
        }
        let mut hasher = DefaultHasher::new();
        model.hash(&mut hasher);
        self.distinct.insert(hasher.finish());
        self.decided += 1;
    }
}

pub fn run(checker: &Checker, id: &str, stated: &Stated) -> Outcome {
    let mut tally = Tally::default();
    let outcome = match &stated.sequent {
        Ok(sequent) => catch_unwind(AssertUnwindSafe(|| search(checker, id, sequent, &mut tally)))
            .map_err(|_| "the search panicked"),
        Err(cause) => Err(&**cause),
    };
    stated.has_model.fetch_or(tally.models + tally.idle > 0, Ordering::Relaxed);
    match outcome {
        Ok(found) if found.verdict == Verdict::Refuted && stated.is_inaccurate => tally.outcome(
            Verdict::Unknown,
            Some("it is false as it stands, but a static error may have cost it a hypothesis".into()),
        ),
        Ok(outcome) => outcome,
        Err(cause) => tally.outcome(Verdict::Unknown, Some(cause.to_owned())),
    }
}

fn search(checker: &Checker, id: &str, sequent: &Sequent, tally: &mut Tally) -> Outcome {
    let (deadline, budget) = (Instant::now() + checker.time_limit, checker.search.cases);
    let blank = |name: &str| checker.blank(name, deadline);
    let (mut env, mut sampler) = (blank(id), Sampler::new(&sequent.last, &blank));
    let mut hunter = Sampler::new(&sequent.negated, &blank);
    let (fuel, needed) = (budget.saturating_mul(FUEL_A_CASE), budget.div_ceil(2).min(ENOUGH));
    let (mut spent, mut hunted, carriers) = (0, 0, sequent.last.carriers());
    loop {
        let patience = if tally.decided < needed && !sampler.is_hopeless() { PATIENCE } else { 1 };
        if Instant::now() > deadline {
            let reason = format!("it reached its time limit of {:?}", checker.time_limit);
            return tally.outcome(Verdict::Unknown, Some(reason));
        }
        if tally.decided >= budget
            || spent >= fuel.saturating_mul(patience)
            || sampler.attempts >= budget.saturating_mul(8 * patience)
        {
            break;
        }
        if checker.search.interrupt.load(Ordering::Relaxed) {
            return tally.outcome(Verdict::Unknown, Some("interrupted".into()));
        }
        let hunts = hunted < spent && hunter.attempts < 2 * sampler.attempts;
        (env.fuel, tally.cases) = (u64::MAX, tally.cases + 1);
        if let Some(model) = if hunts { hunter.next(&mut env) } else { sampler.next(&mut env) } {
            tally.models += 1;
            match env.within(GOAL, |env| env.survives(&sequent.goal)) {
                Ok(true) => tally.count(&model, &carriers),
                Ok(false) => match counterexample::confirm(checker, sequent, &mut env) {
                    Ok((values, reason)) => {
                        tally.count(&model, &carriers);
                        return Outcome { counterexample: values, ..tally.outcome(Verdict::Refuted, Some(reason)) };
                    }
                    Err(Gap::Undefined(_)) => {}
                    Err(_) if env.is_late => {}
                    Err(gap) => {
                        return tally.outcome(
                            Verdict::Unknown,
                            Some(format!("a counterexample could not be confirmed: {}", gap.reason())),
                        );
                    }
                },
                Err(Gap::Undefined(_)) => {}
                // As far as can be told the quantifier is empty here, so this model says nothing either way.
                Err(NO_INSTANCE) => {
                    tally.models -= 1;
                    tally.idle += 1;
                }
                Err(gap) => {
                    tally.gaps += 1;
                    tally.gap = Some(gap.reason().to_owned());
                }
            }
        }
        let used = u64::MAX - env.fuel;
        (spent, hunted) = if hunts { (spent, hunted + used) } else { (spent + used, hunted) };
    }
    let mut outcome = conclude(sequent, tally, &sampler, needed, env.sampled > 0);
    if outcome.verdict == Verdict::Passed && sampler.undecided.count > 0 && may_be_false(sequent, &mut env, budget) {
        let why = sampler.undecided.reason;
        let reason = format!("the goal is false in a case on which a hypothesis was not decided: {why}");
        return tally.outcome(Verdict::Unknown, Some(reason));
    }
    if outcome.verdict == Verdict::Passed {
        let size = |(&slot, (least, most)): (&Slot, &(usize, usize))| {
            let name = checker.compiler().name(slot).to_owned();
            if least == most { format!("card({name}) = {most}") } else { format!("card({name}) ∈ {least}‥{most}") }
        };
        let mut bounds: Vec<_> = tally.sizes.iter().map(size).collect();
        bounds.extend(text(&sequent.stated_goal).contains("finite(").then(|| "finite sets as values".to_owned()));
        let tried = (!bounds.is_empty()).then(|| format!("tried with {}", bounds.join(", ")));
        outcome.reason = outcome.reason.into_iter().chain(tried).reduce(|a, b| format!("{a}; {b}"));
    }
    outcome
}

/// Whether the goal is false in some case that only undecided hypotheses keep from being a counterexample.
fn may_be_false(sequent: &Sequent, env: &mut Env, attempts: u64) -> bool {
    const TRIES: u32 = 400;
    let plan = sequent.negated.plan(0);
    env.identifiers = sequent.negated.slots();
    env.fuel = u64::MAX;
    (0..attempts).any(|_| {
        env.within(5 * FUEL_A_CASE, |env| env.solve(&plan, &mut Attempt::lenient(TRIES)))
            && env.within(GOAL, |env| env.survives(&sequent.goal)) == Ok(false)
    })
}

fn conclude(sequent: &Sequent, tally: &Tally, sampler: &Sampler, needed: u64, was_sampled: bool) -> Outcome {
    // The models in which the goal was not decided may be just those in which it is false.
    if let Some(gap) = &tally.gap {
        let reason = format!("the goal was not decided in {} of {} models: {gap}", tally.gaps, tally.models);
        return tally.outcome(Verdict::Unknown, Some(reason));
    }
    if tally.decided >= needed {
        let mut left_out: Undecided = sampler.undecided;
        left_out.add(tally.idle, NO_INSTANCE.reason());
        let caveats = [
            (left_out.count > 0).then(|| format!("some cases were not decided: {}", left_out.reason)),
            was_sampled.then(|| "some bound identifiers were sampled too".to_owned()),
        ];
        let reason = caveats.into_iter().flatten().reduce(|a, b| format!("{a}; {b}"));
        return Outcome { undecided: left_out.count, ..tally.outcome(Verdict::Passed, reason) };
    }
    if tally.idle > 0 {
        return tally.outcome(Verdict::Unknown, Some(format!("the goal was not decided: {}", NO_INSTANCE.reason())));
    }
    let worst = sampler.blocked.iter().max_by_key(|(_, (count, _))| count).filter(|_| tally.models < needed);
    let Some((&index, (_, gap))) = worst else {
        return tally.outcome(
            Verdict::Vacuous,
            Some("the goal was well defined in too few models; see its WD obligation".into()),
        );
    };
    let conjunct = sequent.last.conjuncts()[index];
    let hypothesis = format!(
        "{}{}",
        conjunct.label.as_ref().map_or_else(String::new, |label| format!("{label}: ")),
        text(&conjunct.stated)
    );
    match gap {
        Some(gap) => tally.outcome(Verdict::Unknown, Some(format!("{}, in {hypothesis}", gap.reason()))),
        None => tally.outcome(
            Verdict::Vacuous,
            Some(format!("too few models of the hypotheses ({}); most often blocked by {hypothesis}", tally.models)),
        ),
    }
}
