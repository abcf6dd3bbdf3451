//! Spends a budget on one sequent.
//!
//! Two samplers take turns. The *surveyor* finds models of the hypotheses, in which the goal is then evaluated. The
//! *hunter* takes the negated goal for one more hypothesis, and so heads for a counterexample that is too rare to meet by
//! chance. The hunter gets no more fuel than the surveyor. The search ends at a confirmed counterexample, or when the
//! budget is spent. It is then a pass only if the goal was true in enough models and undecided in none.

use std::collections::{BTreeMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use railcheck_harness::{Outcome, Random, Verdict, guarded};

use crate::clock::Clock;
use crate::counterexample::{self, Confirmed};
use crate::eval::Env;
use crate::layers::{Blank, Model, Sampler};
use crate::notation::text;
use crate::sequent::Sequent;
use crate::setup::Setup;
use crate::solve::Attempt;
use crate::syntax::Slot;
use crate::value::{Eval, NO_INSTANCE, NoValue};

/// A pass needs the goal to be true in this many models, which need not differ: a small state space has few.
const ENOUGH: u64 = 30;
/// The fuel and the attempts for each case asked for.
const FUEL_A_CASE: u64 = 8_000;
const ATTEMPTS_A_CASE: u64 = 8;
/// The fuel for each in a search that the solver will follow.
const BRIEF_FUEL_A_CASE: u64 = 2_000;
/// The fuel for one evaluation of the goal.
const GOAL: u64 = 4_000_000;
/// A search that is short of models goes on to this multiple of its budget.
const PATIENCE: u64 = 12;

const SELDOM_DEFINED: &str = "the goal was well defined in too few models; see its WD obligation";

/// What a search has come to.
pub struct Searched {
    pub outcome: Outcome,
    pub counterexample: Option<Confirmed>,
    /// Whether the hypotheses were ever met, whatever the goal was there.
    pub has_met_a_model: bool,
    /// Whether it has met models enough, but the goal was well defined in too few of them.
    pub is_goal_undefined: bool,
}

#[derive(Default)]
struct Tally {
    cases: u64,
    /// The models of the hypotheses, less the idle ones.
    models: u64,
    /// Those in which the goal had a value, and the hashes of the different ones among them.
    decided: u64,
    distinct: HashSet<u64>,
    /// Those in which it was not decided, and why not in the last of them.
    undecided: u64,
    why_undecided: Option<&'static str>,
    /// The models in which sampling met no instance of the goal's `∀`. They say nothing either way.
    idle: u64,
    /// The least and the greatest size of each carrier set, in the models where the goal was decided.
    sizes: BTreeMap<Slot, (usize, usize)>,
    counterexample: Option<Confirmed>,
}

impl Tally {
    fn outcome(&self, verdict: Verdict, reason: Option<String>) -> Outcome {
        let mut outcome = Outcome::new(verdict);
        outcome.cases = self.cases;
        outcome.hits = self.distinct.len() as u64;
        outcome.reason = reason;
        outcome
    }

    fn unknown(&self, reason: impl Into<String>) -> Outcome {
        self.outcome(Verdict::Unknown, Some(reason.into()))
    }

    fn count_decided(&mut self, model: &Model, carriers: &[(usize, Slot)]) {
        for &(place, slot) in carriers {
            let size = model[place].elements().map_or(0, |elements| elements.len());
            let (least, most) = self.sizes.entry(slot).or_insert((size, size));
            *least = size.min(*least);
            *most = size.max(*most);
        }
        let mut hasher = DefaultHasher::new();
        model.hash(&mut hasher);
        self.distinct.insert(hasher.finish());
        self.decided += 1;
    }
}

/// `id` names the random stream of the search. Unless it `is_patient`, it has less fuel, and gives up where models are rare.
pub fn run(setup: &Setup, id: &str, sequent: &Sequent, clock: &Clock, is_patient: bool) -> Searched {
    let mut run = Run { setup, sequent, clock, is_patient, carriers: sequent.last.carriers(), tally: Tally::default() };
    let outcome = guarded(|| run.search(id)).unwrap_or_else(|panic| run.tally.unknown(panic));
    Searched {
        has_met_a_model: run.tally.models + run.tally.idle > 0,
        is_goal_undefined: outcome.reason.as_deref() == Some(SELDOM_DEFINED),
        outcome,
        counterexample: run.tally.counterexample,
    }
}

pub fn too_late(setup: &Setup) -> String {
    format!("it reached its time limit of {:?}", setup.time_limit)
}

struct Run<'a> {
    setup: &'a Setup,
    sequent: &'a Sequent,
    clock: &'a Clock,
    is_patient: bool,
    /// Each carrier set, with its place in a model.
    carriers: Vec<(usize, Slot)>,
    tally: Tally,
}

impl Run<'_> {
    fn models_needed(&self) -> u64 {
        self.setup.search.cases.div_ceil(2).min(ENOUGH)
    }

    fn search(&mut self, id: &str) -> Outcome {
        let setup = self.setup;
        let named = |name: &str| setup.env(Random::named(setup.search.seed, name), self.clock.deadline);
        let blank = Blank { env: &named, clock: self.clock, is_patient: self.is_patient };
        let mut env = named(id);
        let mut surveyor = Sampler::new(&self.sequent.last, blank);
        let mut hunter = Sampler::new(&self.sequent.negated, blank);
        let mut spent_surveying = 0;
        let mut spent_hunting = 0;
        loop {
            if self.clock.is_late() {
                return self.tally.unknown(too_late(setup));
            }
            if self.is_budget_spent(&surveyor, spent_surveying) {
                return self.conclude(&surveyor, &mut env);
            }
            if setup.search.is_interrupted() {
                return self.tally.unknown(Outcome::INTERRUPTED);
            }
            let hunts = spent_hunting < spent_surveying && hunter.attempts < 2 * surveyor.attempts;
            let sampler = if hunts { &mut hunter } else { &mut surveyor };
            // An attempt has its own limit, so the fuel here only measures what it takes.
            env.fuel = u64::MAX;
            self.tally.cases += 1;
            if let Some(model) = sampler.next(&mut env)
                && let Some(outcome) = self.judge(&model, &mut env)
            {
                return outcome;
            }
            let spent = if hunts { &mut spent_hunting } else { &mut spent_surveying };
            *spent += u64::MAX - env.fuel;
        }
    }

    fn is_budget_spent(&self, surveyor: &Sampler, fuel_spent: u64) -> bool {
        if surveyor.is_hopeless() && !self.is_patient {
            return true;
        }
        let is_short_of_models =
            self.is_patient && self.tally.decided < self.models_needed() && !surveyor.is_hopeless();
        let cases = self.setup.search.cases;
        let budget = cases.saturating_mul(if is_short_of_models { PATIENCE } else { 1 });
        self.tally.decided >= cases
            || fuel_spent >= budget.saturating_mul(if self.is_patient { FUEL_A_CASE } else { BRIEF_FUEL_A_CASE })
            || surveyor.attempts >= budget.saturating_mul(ATTEMPTS_A_CASE)
    }

    fn goal(&self, env: &mut Env) -> Eval<bool> {
        env.within(GOAL, |env| env.survives(&self.sequent.goal))
    }

    /// Evaluates the goal in the model, which is bound in `env`. Gives an outcome if that ends the search.
    fn judge(&mut self, model: &Model, env: &mut Env) -> Option<Outcome> {
        self.tally.models += 1;
        match self.goal(env) {
            Ok(true) => self.tally.count_decided(model, &self.carriers),
            Ok(false) => return self.refute(model, env),
            // That is for the WD obligation to report.
            Err(NoValue::Undefined(_)) => {}
            Err(NO_INSTANCE) => {
                self.tally.models -= 1;
                self.tally.idle += 1;
            }
            Err(why) => {
                self.tally.undecided += 1;
                self.tally.why_undecided = Some(why.reason());
            }
        }
        None
    }

    fn refute(&mut self, model: &Model, env: &mut Env) -> Option<Outcome> {
        match counterexample::confirm(self.setup, self.sequent, env) {
            Ok(confirmed) => {
                self.tally.count_decided(model, &self.carriers);
                self.tally.counterexample = Some(confirmed.clone());
                let mut outcome = self.tally.outcome(Verdict::Refuted, Some(confirmed.reason));
                outcome.example = Some(confirmed.example);
                Some(outcome)
            }
            // It is no counterexample after all.
            Err(NoValue::Undefined(_)) => None,
            // The next round reports the time limit.
            Err(_) if env.is_late => None,
            Err(why) => Some(self.tally.unknown(format!("a counterexample could not be confirmed: {}", why.reason()))),
        }
    }

    /// The verdict of a search that has found no counterexample.
    fn conclude(&self, surveyor: &Sampler, env: &mut Env) -> Outcome {
        let tally = &self.tally;
        // The models in which the goal was not decided may be just those in which it is false.
        if let Some(why) = tally.why_undecided {
            return tally
                .unknown(format!("the goal was not decided in {} of {} models: {why}", tally.undecided, tally.models));
        }
        if tally.decided < self.models_needed() {
            return self.too_few_models(surveyor);
        }
        let has_sampled = env.sampled > 0;
        if self.is_patient && surveyor.undecided.count > 0 && self.may_be_false(env) {
            let why = surveyor.undecided.reason;
            return tally.unknown(format!("the goal is false in a case on which a hypothesis was not decided: {why}"));
        }
        self.pass(surveyor, has_sampled)
    }

    /// Whether the goal is false in some case that only undecided hypotheses keep from being a counterexample.
    fn may_be_false(&self, env: &mut Env) -> bool {
        const FUEL: u64 = 5 * FUEL_A_CASE;
        const TRIES: u32 = 400;
        let plan = self.sequent.negated.plan(0);
        env.identifiers = self.sequent.negated.slots();
        env.fuel = u64::MAX;
        (0..self.setup.search.cases).any(|_| {
            env.within(FUEL, |env| env.solve(&plan, &mut Attempt::lenient(TRIES))) && self.goal(env) == Ok(false)
        })
    }

    /// A pass says how far it reaches.
    fn pass(&self, surveyor: &Sampler, has_sampled: bool) -> Outcome {
        let mut left_out = surveyor.undecided;
        left_out.add(self.tally.idle, NO_INSTANCE.reason());
        let mut caveats = Vec::new();
        if left_out.count > 0 {
            caveats.push(format!("some cases were not decided: {}", left_out.reason));
        }
        if has_sampled {
            caveats.push("some bound identifiers were sampled too".to_owned());
        }
        let bounds = self.bounds_tried();
        if !bounds.is_empty() {
            caveats.push(format!("tried with {}", bounds.join(", ")));
        }
        let assumed = self.sequent.deferred.iter().filter(|deferred| deferred.is_always_assumed && !deferred.is_proved);
        caveats.extend(counterexample::assumed_in_words(&assumed.map(|deferred| &deferred.name).collect::<Vec<_>>()));
        let mut outcome = self.tally.outcome(Verdict::Passed, (!caveats.is_empty()).then(|| caveats.join("; ")));
        outcome.undecided = left_out.count;
        outcome
    }

    fn bounds_tried(&self) -> Vec<String> {
        let compiler = self.setup.compiler();
        let mut bounds = Vec::new();
        for (&slot, (least, most)) in &self.tally.sizes {
            let sizes = if least == most { format!("= {most}") } else { format!("∈ {least}‥{most}") };
            bounds.push(format!("card({}) {sizes}", compiler.name(slot)));
        }
        bounds.extend(self.sequent.tables.iter().map(|(name, _)| format!("{name} constant but for a few arguments")));
        if self.sequent.last.may_have_infinite_value() || text(&self.sequent.stated_goal).contains("finite(") {
            bounds.push("finite sets as values".to_owned());
        }
        bounds
    }

    fn too_few_models(&self, surveyor: &Sampler) -> Outcome {
        let tally = &self.tally;
        if tally.idle > 0 {
            return tally.unknown(format!("the goal was not decided: {}", NO_INSTANCE.reason()));
        }
        let obstacle = surveyor.worst_obstacle().filter(|_| tally.models < self.models_needed());
        let Some((conjunct, undecided)) = obstacle else {
            let reason = if tally.models == 0 { "no model of the hypotheses was found" } else { SELDOM_DEFINED };
            return tally.outcome(Verdict::Vacuous, Some(reason.to_owned()));
        };
        let hypothesis = conjunct.in_words();
        if let Some(why) = undecided {
            return tally.unknown(format!("{}, in {hypothesis}", why.reason()));
        }
        let reason = format!("too few models of the hypotheses ({}); most often blocked by {hypothesis}", tally.models);
        tally.outcome(Verdict::Vacuous, Some(reason))
    }
}
