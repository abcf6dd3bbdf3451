//! From a model in which the goal came out false to a counterexample that can be reported.
//!
//! A search cuts corners: it leaves the quantified theorems out of the hypotheses, and does not ask whether a formula is
//! well defined. So what it finds is only a *suspect*. It is checked in full, shrunk, and checked in full again.

use std::cell::OnceCell;

use railcheck_harness::Example;
use railcheck_harness::shrink::{Editor, minimise};
use rossi::formula::tag::{AssocPredOp, BinaryPredOp};
use rossi::formula::{self as source, PredicateKind};

use crate::definitions::{DEFAULT, ENTRIES};
use crate::edits::simpler_models;
use crate::eval::Env;
use crate::layers::Model;
use crate::notation::{Names, text};
use crate::sequent::{Deferred, Sequent};
use crate::setup::Setup;
use crate::solve::{Attempt, Plan};
use crate::syntax::{Pred, Predicate, Reads, Slot, Slots};
use crate::value::{Eval, NoValue, Value};

/// The fuel for all the shrinking, for one full check, and for a look at a theorem that Rodin has proved anyway.
const SHRINKING: u64 = 40_000_000;
const CHECKING: u64 = 100_000_000;
const PROVED_THEOREM: u64 = 300_000;
/// The fuel for one formula, where a model is only looked over.
const GLANCE: u64 = 30_000;
/// How many of the formulas that are assumed are named.
const NAMED: usize = 3;

#[derive(Clone)]
pub struct Confirmed {
    /// Each identifier with its value, in Event-B notation.
    pub example: Example,
    /// The conjunct that fails.
    pub reason: String,
    /// The same values as the evaluator has them, and what the elements of carrier sets are called.
    pub values: Vec<(Slot, Value)>,
    pub element_names: Vec<(Value, String)>,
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
    let names = |is_proved: bool| -> Vec<&str> {
        assumed.iter().filter(|deferred| deferred.is_proved == is_proved).map(|deferred| &*deferred.name).collect()
    };
    if !names(true).is_empty() {
        confirmed.reason += &format!("\ntrue by their proofs in Rodin: {}", names(true).join(", "));
    }
    confirmed.reason.extend(assumed_in_words(&names(false)).map(|words| format!("\n{words}")));
    Ok(confirmed)
}

pub fn assumed_in_words(names: &[impl AsRef<str>]) -> Option<String> {
    let named: Vec<&str> = names.iter().take(NAMED).map(AsRef::as_ref).collect();
    let more = if names.len() > NAMED { format!(" and {} more", names.len() - NAMED) } else { String::new() };
    (!names.is_empty()).then(|| format!("assumed, and not evaluated in full: {}{more}", named.join(", ")))
}

/// What a quick look at the well-definedness of the hypotheses, and at those that are deferred, has shown.
#[derive(Default)]
pub struct Glance {
    /// One that is false.
    pub objection: Option<Pred>,
    /// The names of those that have no proof and could not be evaluated.
    pub assumed: Vec<String>,
}

/// All that a counterexample to one sequent is held against.
pub struct Trial<'a> {
    setup: &'a Setup,
    sequent: &'a Sequent,
    plan: OnceCell<Plan>,
    /// That each formula is well defined, which the sequent takes for granted.
    lemmas: Vec<Pred>,
    goal_lemma: Pred,
}

fn compile(setup: &Setup, predicate: &source::Predicate) -> Eval<Pred> {
    setup.compiler().closed(predicate).map_err(NoValue::unknown)
}

impl<'a> Trial<'a> {
    pub fn new(setup: &'a Setup, sequent: &'a Sequent) -> Eval<Self> {
        let lemma = |formula: &source::Predicate| setup.compiler().lemma(formula).map_err(NoValue::unknown);
        let lemmas = sequent.stated_hypotheses.iter().map(lemma).collect::<Eval<_>>()?;
        Ok(Self { setup, sequent, plan: OnceCell::new(), lemmas, goal_lemma: lemma(&sequent.stated_goal)? })
    }

    fn plan(&self) -> &Plan {
        self.plan.get_or_init(|| self.sequent.last.plan(0))
    }

    /// Whether the formula is true, if a quick look tells that. Only the identifiers in `known` have values.
    fn glance_at(formula: &Predicate, env: &mut Env, known: &Slots) -> Option<bool> {
        let sampled = env.sampled;
        match formula.slots().is_subset(known).then(|| env.within(GLANCE, |env| env.survives(formula)))? {
            Ok(true) => (env.sampled == sampled).then_some(true),
            Ok(false) | Err(NoValue::Undefined(_)) => Some(false),
            Err(_) => None,
        }
    }

    /// That the goal is well defined, if it is not in the model that is bound in `env`.
    pub fn objection_to_goal(&self, env: &mut Env, known: &Slots) -> Option<Pred> {
        (Self::glance_at(&self.goal_lemma, env, known) == Some(false)).then(|| Pred::clone(&self.goal_lemma))
    }

    pub fn glance(&self, env: &mut Env, known: &Slots) -> Glance {
        let objection = self.lemmas.iter().find(|lemma| Self::glance_at(lemma, env, known) == Some(false)).cloned();
        let mut glance = Glance { objection, assumed: Vec::new() };
        for deferred in self.sequent.deferred.iter().filter(|deferred| !deferred.is_proved) {
            match (!deferred.is_always_assumed).then(|| Self::glance_at(&deferred.predicate, env, known)).flatten() {
                Some(true) => {}
                Some(false) => _ = glance.objection.get_or_insert_with(|| Pred::clone(&deferred.predicate)),
                None => glance.assumed.push(deferred.name.clone()),
            }
        }
        glance
    }

    /// Whether the other hypotheses are true, as far as a quick look tells.
    pub fn hypotheses_hold(&self, env: &mut Env, known: &Slots) -> Option<bool> {
        let conjuncts = self.sequent.last.conjuncts();
        let values: Vec<_> =
            conjuncts.iter().map(|conjunct| Self::glance_at(&conjunct.predicate, env, known)).collect();
        if values.contains(&Some(false)) { Some(false) } else { values.iter().all(Option::is_some).then_some(true) }
    }

    /// One for each step of the plan.
    fn bound_values(&self, env: &Env) -> Model {
        self.plan().steps.iter().map(|step| env.get(step.slot).clone()).collect()
    }

    /// Every hypothesis is exactly true, the goal exactly false, and all of them well defined. The identifiers that
    /// others define are worked out afresh, so the model that comes back may differ.
    fn check(&self, env: &mut Env, values: &[Value]) -> Eval<Model> {
        let mut attempt = Attempt::exactly(values);
        if !env.solve(self.plan(), &mut attempt) || env.survives(&self.sequent.goal)? {
            return Err(NoValue::unknown(attempt.undecided.unwrap_or("it did not repeat")));
        }
        for lemma in self.lemmas.iter().chain([&self.goal_lemma]) {
            if !env.survives(lemma)? {
                return Err(NoValue::Undefined("a formula of the sequent is not well defined"));
            }
        }
        Ok(self.bound_values(env))
    }

    fn check_in_full(&self, env: &mut Env, values: &[Value]) -> Eval<Vec<&'a Deferred>> {
        env.within(CHECKING, |env| self.check(env, values))?;
        self.theorems_assumed(env)
    }

    /// Checks the deferred hypotheses, and gives those that could not be evaluated.
    fn theorems_assumed(&self, env: &mut Env) -> Eval<Vec<&'a Deferred>> {
        let mut assumed = Vec::new();
        for deferred in &self.sequent.deferred {
            let fuel = if deferred.is_proved || deferred.is_always_assumed { PROVED_THEOREM } else { CHECKING };
            match env.within(fuel, |env| env.holds(&deferred.predicate)) {
                Ok(true) => {}
                Ok(false) | Err(NoValue::Undefined(_)) => {
                    return Err(NoValue::Undefined("a theorem among the hypotheses is false"));
                }
                Err(why) if env.is_late => return Err(why),
                Err(_) => assumed.push(deferred),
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
        let listed = self.plan().steps.iter().filter(|step| step.listed_as.is_some());
        let element_names: Vec<_> =
            listed.map(|step| (env.get(step.slot).clone(), compiler.name(step.slot).to_owned())).collect();
        let names = Names { compiler: &compiler, elements: &element_names };

        let mut values = serde_json::Map::new();
        let mut lines = Vec::new();
        let slots = self.sequent.last.slots();
        let shown = |name: String| {
            slots.iter().find(|&&slot| compiler.name(slot) == name).map(|&slot| names.show(env.get(slot)))
        };
        for &slot in slots.iter().filter(|&&slot| !compiler.name(slot).ends_with(DEFAULT)) {
            let mut name = compiler.name(slot);
            let mut value = names.show(env.get(slot));
            // The two parts of a table are shown as the one function that they are.
            if let Some((function, keys)) =
                self.sequent.tables.iter().find(|(function, _)| name.strip_suffix(ENTRIES) == Some(function))
            {
                let constant = format!("({keys}) × {{{}}}", shown(format!("{function}{DEFAULT}")).unwrap_or_default());
                value = if value == "∅" { constant } else { format!("({constant}) <+ {value}") };
                name = function;
            }
            // `red = red` would say nothing.
            let lends_its_name = value == name && element_names.iter().any(|(_, constant)| constant == name);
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
            values: slots.iter().map(|&slot| (slot, env.get(slot).clone())).collect(),
            element_names: element_names.clone(),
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
        let edits = simpler_models(self.trial.plan(), model);
        // Listing them is work too, and a large model must not shrink for ever.
        _ = self.env.spend(edits.len() * model.len());
        edits
    }

    fn attempt(&mut self, _: &Model, edited: &Model) -> Option<Model> {
        self.trial.check(self.env, edited).ok()
    }
}
