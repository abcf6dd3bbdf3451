//! Shrinking a counterexample, checking it again, and saying what fails.

use rossi::formula::tag::{AssocPredOp, BinaryPredOp};
use rossi::formula::{self as source, PredicateKind};

use crate::checker::Checker;
use crate::eval::Env;
use crate::notation::Names;
use crate::proofs::{Closed, Proof};
use crate::sequent::{Label, Sequent, text};
use crate::solve::{Attempt, Plan};
use crate::syntax::{Pred, Predicate, Slot};
use crate::value::{Eval, Gap, Value};

const SHRINKING: u64 = 40_000_000;
const GLANCE: u64 = 300_000;
const CHECKING: u64 = 100_000_000;

/// The values that are one step simpler.
fn simpler(value: &Value) -> Vec<Value> {
    match value {
        Value::Bool(_) => vec![Value::Bool(false)],
        Value::Int(n) => [0, 1, n / 2, n - n / 4, n - n.signum(), n.saturating_abs()].map(Value::Int).to_vec(),
        Value::Element(set, index) => (0..*index).take(4).map(|lower| Value::Element(*set, lower)).collect(),
        Value::Pair(pair) => {
            let lefts = simpler(&pair.0).into_iter().map(|left| Value::pair(left, pair.1.clone()));
            lefts.chain(simpler(&pair.1).into_iter().map(|right| Value::pair(pair.0.clone(), right))).collect()
        }
        Value::Set(set) => {
            let with = |index: usize, new: Option<Value>| {
                Value::set([&set[..index], new.as_slice(), &set[index + 1..]].concat())
            };
            let removals = (0..set.len()).rev().take(100).map(|index| with(index, None));
            let changes = (0..set.len().min(12))
                .flat_map(|index| simpler(&set[index]).into_iter().map(move |new| with(index, Some(new))));
            [Value::sorted(Vec::new())].into_iter().chain(removals).chain(changes).collect()
        }
    }
}

/// The value as it would be if `gone` did not exist. `last` takes its place, so that a carrier set stays without holes.
fn without(value: &Value, gone: &Value, last: &Value) -> Option<Value> {
    Some(match value {
        _ if value == gone => return None,
        _ if value == last => gone.clone(),
        Value::Pair(pair) => Value::pair(without(&pair.0, gone, last)?, without(&pair.1, gone, last)?),
        Value::Set(set) => Value::set(set.iter().filter_map(|element| without(element, gone, last)).collect()),
        _ => value.clone(),
    })
}

/// Whole models that are one step simpler.
fn edits(plan: &Plan, values: &[Value]) -> Vec<Vec<Value>> {
    let mut edits = Vec::new();
    for (index, step) in plan.steps.iter().enumerate() {
        if let (Some(_), Value::Set(elements)) = (step.carrier, &values[index]) {
            let forget = |gone| {
                values
                    .iter()
                    .map(|value| without(value, gone, &elements[elements.len() - 1]))
                    .collect::<Option<Vec<_>>>()
            };
            edits.extend(elements.iter().rev().take(12).filter(|_| elements.len() > 1).filter_map(forget));
        } else {
            let smaller = simpler(&values[index]).into_iter().filter(|new| new.size() < values[index].size());
            edits.extend(smaller.map(|new| [&values[..index], &[new], &values[index + 1..]].concat()));
        }
    }
    edits
}

struct Suspect<'a> {
    sequent: &'a Sequent,
    plan: Plan,
    /// The sequent takes for granted that its formulas are well defined.
    lemmas: Vec<Pred>,
    theorems: Vec<(Pred, &'a Label)>,
}

impl Suspect<'_> {
    /// Every hypothesis is exactly true, the goal exactly false, and all of them well defined.
    fn check(&self, env: &mut Env, values: &[Value]) -> Eval<Vec<Value>> {
        if !env.solve(&self.plan, &mut Attempt::exactly(values)) || env.survives(&self.sequent.goal)? {
            return Err(Gap::Unknown("it did not repeat"));
        }
        for lemma in &self.lemmas {
            if !env.survives(lemma)? {
                return Err(Gap::Undefined("a formula of the sequent is not well defined"));
            }
        }
        Ok(self.plan.steps.iter().map(|step| env.get(step.slot).clone()).collect())
    }

    /// The theorems that are true by their proof in Rodin alone, since they could not be evaluated.
    fn relies_on(&self, env: &mut Env) -> Eval<Vec<&str>> {
        let mut assumed = Vec::new();
        for (theorem, label) in &self.theorems {
            let is_proved = label.proof == Some(Proof::Current(Closed::ByProvers));
            match env.within(if is_proved { GLANCE } else { CHECKING }, |env| env.holds(theorem)) {
                Ok(true) => {}
                Ok(false) | Err(Gap::Undefined(_)) => {
                    return Err(Gap::Undefined("a theorem among the hypotheses is false"));
                }
                Err(_) if is_proved => assumed.push(&*label.name),
                Err(_) => {
                    return Err(Gap::Unknown(
                        "a theorem among its hypotheses has no checked proof and could only be sampled",
                    ));
                }
            }
        }
        Ok(assumed)
    }

    fn shrink(&self, env: &mut Env, mut best: Vec<Value>) -> Vec<Value> {
        let size = |values: &[Value]| values.iter().map(Value::size).sum::<u128>();
        let mut resume = 0;
        while env.fuel > 0 {
            let mut edits: Vec<_> = edits(&self.plan, &best).into_iter().enumerate().collect();
            let start = resume.min(edits.len());
            edits.rotate_left(start);
            _ = env.spend(edits.len() * best.len());
            let kept = edits.iter().find_map(|(index, edit)| {
                Some((*index, self.check(env, edit).ok().filter(|new| size(new) < size(&best))?))
            });
            let Some(kept) = kept else { break };
            (resume, best) = kept;
        }
        best
    }
}

/// The smallest part of the goal that is false and has no bound identifiers from outside it.
fn failing_part<'a>(
    goal: &'a source::Predicate,
    is_false: &mut impl FnMut(&source::Predicate) -> bool,
) -> &'a source::Predicate {
    let inner = match goal.kind() {
        PredicateKind::Associative { op: AssocPredOp::LAnd, children } => children.iter().find(|child| is_false(child)),
        PredicateKind::Binary { op: BinaryPredOp::LImp, right, .. } => Some(right),
        _ => None,
    };
    inner.map_or(goal, |inner| failing_part(inner, is_false))
}

/// Takes the counterexample that is bound in `env`. Gives its shrunk values, and the conjunct that fails.
pub fn confirm(checker: &Checker, sequent: &Sequent, env: &mut Env) -> Eval<(Vec<(String, String)>, String)> {
    let compiled = |predicate: &source::Predicate| checker.compiler().closed(predicate).map_err(Gap::Unknown);
    let stated = sequent.stated_hypotheses.iter().chain([&sequent.stated_goal]);
    let lemmas = stated.map(|predicate| compiled(&predicate.wd_lemma())).collect::<Eval<_>>()?;
    let theorems =
        sequent.theorems.iter().map(|(theorem, label)| Ok((compiled(theorem)?, label))).collect::<Eval<_>>()?;
    let suspect = Suspect { sequent, plan: sequent.last.plan(0), lemmas, theorems };
    let found: Vec<Value> = suspect.plan.steps.iter().map(|step| env.get(step.slot).clone()).collect();
    let found = env.within(CHECKING, |env| suspect.check(env, &found))?;
    suspect.relies_on(env)?;
    let smallest = env.within(SHRINKING, |env| suspect.shrink(env, found.clone()));
    let mut check_again =
        |values: &[Value]| env.within(CHECKING, |env| suspect.check(env, values)).and_then(|_| suspect.relies_on(env));
    let assumed = check_again(&smallest).or_else(|_| check_again(&found))?;
    let proofs = if assumed.is_empty() {
        String::new()
    } else {
        format!("\ntrue by their proofs in Rodin: {}", assumed.join(", "))
    };

    let mut is_false = |part: &source::Predicate| {
        compiled(part).and_then(|part| env.within(CHECKING, |env| env.survives(&part))) == Ok(false)
    };
    let part = failing_part(&sequent.stated_goal, &mut is_false);
    let instance: Vec<(Slot, String)> = match (is_false(part), compiled(part).as_deref()) {
        (true, Ok(Predicate::ForAll(all))) => all.names.clone(),
        _ => Vec::new(),
    };
    let compiler = checker.compiler();
    let constants = suspect
        .plan
        .steps
        .iter()
        .filter_map(|step| step.listed_as.as_ref().map(|_| (env.get(step.slot).clone(), step.slot)));
    let names = Names { compiler: &compiler, constants: constants.collect() };
    let slots = sequent.last.slots();
    let is_idle = |slot: &Slot| {
        names.constants.iter().any(|(value, own)| own == slot && names.show(value) == compiler.name(*slot))
    };
    let values = slots
        .iter()
        .filter(|slot| !is_idle(slot))
        .map(|&slot| (compiler.name(slot).to_owned(), names.show(env.get(slot))));
    let instance: Vec<_> =
        instance.iter().map(|(slot, name)| format!("{name} = {}", names.show(env.get(*slot)))).collect();
    let at = if instance.is_empty() { String::new() } else { format!(", for {}", instance.join(", ")) };
    Ok((values.collect(), format!("false: {}{at}{proofs}", text(part))))
}
