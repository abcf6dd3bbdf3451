//! The values of a parameter that has infinitely many.

use super::program::{Action, Effect, Machine};
use crate::eval::{Env, Space};
use crate::solve::Step;
use crate::syntax::{Binary, Expression, Pred, Predicate, Reads, Slot, Slots};
use crate::value::{Eval, INFINITE, TOO_LARGE, Value};

/// The default reaches this far past the model's numbers, or at most to `FURTHEST` on either side of 0.
const MARGIN: i64 = 2;
const FURTHEST: i64 = 1000;
/// A range with more integers than this is treated like an infinite one.
const LONGEST_RANGE: u64 = 70_000;

#[derive(Clone, Copy)]
pub struct Window {
    pub low: i64,
    pub high: i64,
}

fn add_integers(value: &Value, found: &mut Vec<i64>) {
    match value {
        Value::Int(n) => found.push(*n),
        Value::Pair(pair) => [&pair.0, &pair.1].into_iter().for_each(|part| add_integers(part, found)),
        Value::Set(set) => set.iter().for_each(|element| add_integers(element, found)),
        Value::Bool(_) | Value::Element(..) => {}
    }
}

impl Window {
    pub fn around(literals: &[i64], constants: &[(Slot, Value)]) -> Self {
        let mut numbers = literals.to_vec();
        constants.iter().for_each(|(_, value)| add_integers(value, &mut numbers));
        let least = numbers.iter().copied().fold(0, i64::min);
        let greatest = numbers.iter().copied().fold(0, i64::max);
        Self { low: least.max(-FURTHEST) - MARGIN, high: greatest.min(FURTHEST) + MARGIN }
    }

    pub fn of(machine: &Machine) -> Self {
        let (low, high) = machine.integers();
        Self { low, high }
    }

    pub fn ends(self) -> (i64, i64) {
        (self.low, self.high)
    }

    /// A range that lies wholly outside keeps the one value that is nearest.
    fn of_range<'e>(self, low: Option<i64>, high: Option<i64>) -> Space<'e> {
        let within = |end: i64| end.max(low.unwrap_or(i64::MIN)).min(high.unwrap_or(i64::MAX));
        Space::Range(Some(within(self.low)), Some(within(self.high)))
    }

    /// `None` if the form of the space does not show where its integers are.
    fn cut<'e>(self, space: &Space<'e>, env: &Env) -> Option<Space<'e>> {
        let part = |part: &Space<'e>| self.cut(part, env).map(Box::new);
        Some(match space {
            _ if env.size(space) <= LONGEST_RANGE => space.clone(),
            Space::Range(low, high) => self.of_range(*low, *high),
            Space::All(of) => self.cut(&env.whole(of), env)?,
            Space::Pow(base, is_not_empty) => Space::Pow(part(base)?, *is_not_empty),
            Space::Product(left, right) => Space::Product(part(left)?, part(right)?),
            Space::Arrow(arrow, from, to) => {
                Space::Arrow(*arrow, if arrow.total { from.clone() } else { part(from)? }, part(to)?)
            }
            Space::Minus(kept, removed) => Space::Minus(part(kept)?, removed.clone()),
            Space::Listed(_) => space.clone(),
            _ => return None,
        })
    }

    /// The candidates of a step, and whether the window has left some out. The smallest come first then.
    pub fn candidates(self, step: &Step, env: &mut Env) -> Eval<(Vec<Value>, bool)> {
        let space = env.domain(step)?;
        match env.list(&space) {
            Err(INFINITE | TOO_LARGE) => {}
            listed => return Ok((listed?.to_vec(), false)),
        }
        let cut = self.cut(&space, env).or_else(|| self.cut(&env.whole(&step.of), env)).ok_or(INFINITE)?;
        let mut values = env.list(&cut).map_err(|why| if why == INFINITE { TOO_LARGE } else { why })?.to_vec();
        values.sort_by_key(Value::size);
        Ok((values, true))
    }
}

/// Whether the value of the expression can depend on the parameter, given the values of the `known` identifiers. Event-B
/// writes "if `c` then `a` else `b`" as `{TRUE ↦ a, FALSE ↦ b}(c)`, and only one of those branches counts.
fn may_read(expression: &Expression, parameter: Slot, known: &Slots, env: &mut Env) -> bool {
    if let Expression::Binary(Binary::FunImage, table, argument) = expression
        && let Expression::Listed(branches) = &**table
        && argument.slots().is_subset(known)
        && let Ok(chosen) = env.value(argument)
    {
        return branches.iter().any(|branch| match &**branch {
            Expression::Binary(Binary::Mapsto, key, value) if matches!(**key, Expression::Literal(_)) => {
                env.value(key).as_ref() == Ok(&chosen) && may_read(value, parameter, known, env)
            }
            other => other.slots().contains(&parameter),
        });
    }
    expression.slots().contains(&parameter)
}

/// Whether the truth of the predicate can depend on the parameter. That of `c ⇒ P` cannot where `c` is known to be false.
pub fn may_depend(predicate: &Pred, parameter: Slot, known: &Slots, env: &mut Env) -> bool {
    if !predicate.slots().contains(&parameter) || settled(predicate, known, env).is_some() {
        return false;
    }
    let mut any = |parts: &[&Pred]| parts.iter().any(|part| may_depend(part, parameter, known, env));
    match &**predicate {
        Predicate::Not(inner) => any(&[inner]),
        Predicate::And(parts) | Predicate::Or(parts) => any(&parts.iter().collect::<Vec<_>>()),
        Predicate::Implies(a, b) | Predicate::Equivalent(a, b) => any(&[a, b]),
        Predicate::ForAll(all) => {
            any(&all.plan.checks().map(|check| &check.predicate).chain([&all.body]).collect::<Vec<_>>())
        }
        _ => true,
    }
}

/// Its truth, if the known identifiers alone decide that.
fn settled(predicate: &Pred, known: &Slots, env: &mut Env) -> Option<bool> {
    if predicate.slots().is_subset(known) {
        return env.holds(predicate).ok();
    }
    let mut is = |part: &Pred, truth: bool| settled(part, known, env) == Some(truth);
    match &**predicate {
        Predicate::Not(inner) => settled(inner, known, env).map(|truth| !truth),
        Predicate::And(parts) => parts.iter().any(|part| is(part, false)).then_some(false),
        Predicate::Or(parts) => parts.iter().any(|part| is(part, true)).then_some(true),
        Predicate::Implies(condition, then) => (is(condition, false) || is(then, true)).then_some(true),
        Predicate::ForAll(all) => all.plan.checks().any(|check| is(&check.predicate, false)).then_some(true),
        _ => None,
    }
}

/// Whether every value of the parameter gives the same successor here.
pub fn is_without_effect(parameter: Slot, actions: &[Action], known: &Slots, env: &mut Env) -> bool {
    actions.iter().all(|action| match &action.effect {
        Effect::Becomes(_, value) => !may_read(value, parameter, known, env),
        Effect::Chooses(_, query) => !query.key.reads.contains(&parameter),
    })
}
