//! From a model in which the goal came out false to a counterexample that can be reported.
//!
//! A search cuts corners: it leaves the quantified theorems out of the hypotheses, and does not ask whether a formula is
//! well defined. So what it finds is only a *suspect*. It is checked in full, shrunk, and checked in full again.

use railcheck_harness::Example;
use railcheck_harness::shrink::{Editor, minimise};
use rossi::formula::tag::{AssocPredOp, BinaryPredOp};
use rossi::formula::{self as source, PredicateKind};

use crate::edits::simpler_models;
use crate::eval::Env;
use crate::layers::Model;
use crate::notation::Names;
use crate::proofs::{Closed, Proof};
use crate::sequent::{Label, Sequent, text};
use crate::setup::Setup;
use crate::solve::{Attempt, Plan};
use crate::syntax::{Pred, Predicate, Slot};
use crate::value::{Eval, NoValue, Value};

/// The fuel for all the shrinking, for one full check, and for a look at a theorem that Rodin has proved anyway.
const SHRINKING: u64 = 40_000_000;
const CHECKING: u64 = 100_000_000;
const GLANCE: u64 = 300_000;

pub struct Confirmed {
    /// Each identifier with its value, in Event-B notation.
    pub example: Example,
    /// The conjunct that fails.
    pub reason: String,
}

/// Takes the suspect that is bound in `env`. The error is `Undefined` if it proves to be no counterexample.
pub fn confirm(setup: &Setup, sequent: &Sequent, env: &mut Env) -> Eval<Confirmed> {
    let trial = Trial::new(setup, sequent)?;
    let suspect = trial.bound_values(env);
    let found = env.within(CHECKING, |env| trial.check(env, &suspect))?;
    trial.theorems_assumed(env)?;
    // The theorems are too dear to evaluate on every edit. If the result breaks one, the first model stands.
    let smallest = env.within(SHRINKING, |env| minimise(&mut Shrinking { trial: &trial, env }, found.clone()));
    let assumed = trial.check_in_full(env, &smallest).or_else(|_| trial.check_in_full(env, &found))?;

    let mut confirmed = trial.describe(env);
    if !assumed.is_empty() {
        confirmed.reason += &format!("\ntrue by their proofs in Rodin: {}", assumed.join(", "));
    }
    Ok(confirmed)
}

/// All that a counterexample to one sequent is held against.
struct Trial<'a> {
    setup: &'a Setup,
    sequent: &'a Sequent,
    plan: Plan,
    /// That each formula is well defined, which the sequent takes for granted.
    lemmas: Vec<Pred>,
    theorems: Vec<(Pred, &'a Label)>,
}

fn compile(setup: &Setup, predicate: &source::Predicate) -> Eval<Pred> {
    setup.compiler().closed(predicate).map_err(NoValue::unknown)
}

impl<'a> Trial<'a> {
    fn new(setup: &'a Setup, sequent: &'a Sequent) -> Eval<Self> {
        let formulas = sequent.stated_hypotheses.iter().chain([&sequent.stated_goal]);
        let lemmas = formulas.map(|formula| compile(setup, &formula.wd_lemma())).collect::<Eval<_>>()?;
        let mut theorems = Vec::new();
        for (theorem, label) in &sequent.theorems {
            theorems.push((compile(setup, theorem)?, label));
        }
        Ok(Self { setup, sequent, plan: sequent.last.plan(0), lemmas, theorems })
    }

    /// One for each step of the plan.
    fn bound_values(&self, env: &Env) -> Model {
        self.plan.steps.iter().map(|step| env.get(step.slot).clone()).collect()
    }

    /// Every hypothesis is exactly true, the goal exactly false, and all of them well defined. The identifiers that
    /// others define are worked out afresh, so the model that comes back may differ.
    fn check(&self, env: &mut Env, values: &[Value]) -> Eval<Model> {
        if !env.solve(&self.plan, &mut Attempt::exactly(values)) || env.survives(&self.sequent.goal)? {
            return Err(NoValue::unknown("it did not repeat"));
        }
        for lemma in &self.lemmas {
            if !env.survives(lemma)? {
                return Err(NoValue::Undefined("a formula of the sequent is not well defined"));
            }
        }
        Ok(self.bound_values(env))
    }

    fn check_in_full(&self, env: &mut Env, values: &[Value]) -> Eval<Vec<&str>> {
        env.within(CHECKING, |env| self.check(env, values))?;
        self.theorems_assumed(env)
    }

    /// Checks the theorems, and gives those that are true by their proof in Rodin alone, as they could not be evaluated.
    fn theorems_assumed(&self, env: &mut Env) -> Eval<Vec<&str>> {
        const UNPROVED: &str = "a theorem among its hypotheses has no checked proof and could only be sampled";
        let mut assumed = Vec::new();
        for (theorem, label) in &self.theorems {
            let is_proved = label.proof == Some(Proof::Current(Closed::ByProvers));
            match env.within(if is_proved { GLANCE } else { CHECKING }, |env| env.holds(theorem)) {
                Ok(true) => {}
                Ok(false) | Err(NoValue::Undefined(_)) => {
                    return Err(NoValue::Undefined("a theorem among the hypotheses is false"));
                }
                Err(_) if is_proved => assumed.push(&*label.name),
                Err(_) => return Err(NoValue::unknown(UNPROVED)),
            }
        }
        Ok(assumed)
    }

    fn is_false(&self, part: &source::Predicate, env: &mut Env) -> bool {
        compile(self.setup, part).and_then(|part| env.within(CHECKING, |env| env.survives(&part))) == Ok(false)
    }

    /// The smallest part of a false formula that is false and has no bound identifiers from outside it.
    fn failing_part<'p>(&self, formula: &'p source::Predicate, env: &mut Env) -> &'p source::Predicate {
        let inner = match formula.kind() {
            PredicateKind::Associative { op: AssocPredOp::LAnd, children } => {
                children.iter().find(|child| self.is_false(child, env))
            }
            PredicateKind::Binary { op: BinaryPredOp::LImp, right, .. } => Some(right),
            _ => None,
        };
        inner.map_or(formula, |inner| self.failing_part(inner, env))
    }

    /// Puts the counterexample that is bound in `env` into words.
    fn describe(&self, env: &mut Env) -> Confirmed {
        let part = self.failing_part(&self.sequent.stated_goal, env);
        // A false `∀` leaves its identifiers bound to a counter-instance.
        let bound: Vec<(Slot, String)> = match (self.is_false(part, env), compile(self.setup, part).as_deref()) {
            (true, Ok(Predicate::ForAll(all))) => all.names.clone(),
            _ => Vec::new(),
        };
        let compiler = self.setup.compiler();
        let listed = self.plan.steps.iter().filter(|step| step.listed_as.is_some());
        let constants = listed.map(|step| (env.get(step.slot).clone(), step.slot)).collect();
        let names = Names { compiler: &compiler, constants };

        let mut values = serde_json::Map::new();
        let mut lines = Vec::new();
        for slot in self.sequent.last.slots() {
            let name = compiler.name(slot);
            let value = names.show(env.get(slot));
            // `red = red` would say nothing.
            let lends_its_name = value == name && names.constants.iter().any(|&(_, constant)| constant == slot);
            if !lends_its_name {
                lines.push(format!("{name} = {value}"));
                values.insert(name.to_owned(), value.into());
            }
        }
        let instance: Vec<_> =
            bound.iter().map(|(slot, name)| format!("{name} = {}", names.show(env.get(*slot)))).collect();
        let at = if instance.is_empty() { String::new() } else { format!(", for {}", instance.join(", ")) };
        Confirmed {
            example: Example::new(values.into(), lines.join("\n")),
            reason: format!("false: {}{at}", text(part)),
        }
    }
}

/// Event-B's part in the harness's shrinker. An edit is the whole model to try.
struct Shrinking<'a> {
    trial: &'a Trial<'a>,
    env: &'a mut Env,
}

impl Editor for Shrinking<'_> {
    type Value = Model;
    type Edit = Model;
    type Size = u128;

    fn size(&self, model: &Model) -> u128 {
        model.iter().map(Value::size).sum()
    }

    fn edits(&mut self, model: &Model) -> Vec<Model> {
        if self.env.fuel == 0 {
            return Vec::new();
        }
        let edits = simpler_models(&self.trial.plan, model);
        // Listing them is work too, and a large model must not shrink for ever.
        _ = self.env.spend(edits.len() * model.len());
        edits
    }

    fn attempt(&mut self, _: &Model, edited: &Model) -> Option<Model> {
        self.trial.check(self.env, edited).ok()
    }
}
