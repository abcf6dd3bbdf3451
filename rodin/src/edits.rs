//! The edits by which the harness shrinks a model.

use crate::layers::Model;
use crate::solve::Plan;
use crate::value::Value;

/// In a large value, only so many removals, changed elements and lower elements are tried in one round.
const REMOVALS: usize = 100;
const ELEMENTS: usize = 12;
const LOWER_ELEMENTS: usize = 4;

/// Whole models that are one step simpler. `values` has one value for each step of the plan.
pub fn simpler_models(plan: &Plan, values: &[Value]) -> Vec<Model> {
    let mut models = Vec::new();
    for (place, (step, value)) in plan.steps.iter().zip(values).enumerate() {
        if let (Some(_), Value::Set(elements)) = (step.carrier, value) {
            models.extend(with_smaller_carrier(elements, values));
            continue;
        }
        for new in simpler(value).into_iter().filter(|new| new.size() < value.size()) {
            let mut model = values.to_vec();
            model[place] = new;
            models.push(model);
        }
    }
    models
}

/// An element of a carrier set can only go from all the values at once. A carrier set is never empty.
fn with_smaller_carrier(carrier: &[Value], values: &[Value]) -> Vec<Model> {
    let [_, .., last] = carrier else { return Vec::new() };
    let forget = |gone: &Value| values.iter().map(|value| without(value, gone, last)).collect();
    carrier.iter().rev().take(ELEMENTS).filter_map(forget).collect()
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

/// The values that are one step simpler, the boldest first.
fn simpler(value: &Value) -> Vec<Value> {
    match value {
        Value::Bool(_) => vec![Value::Bool(false)],
        Value::Int(n) => [0, 1, n / 2, n - n / 4, n - n.signum(), n.saturating_abs()].map(Value::Int).to_vec(),
        Value::Element(set, index) => {
            (0..*index).take(LOWER_ELEMENTS).map(|lower| Value::Element(*set, lower)).collect()
        }
        Value::Pair(pair) => {
            let (left, right) = &**pair;
            let lefts = simpler(left).into_iter().map(|left| Value::pair(left, right.clone()));
            let rights = simpler(right).into_iter().map(|right| Value::pair(left.clone(), right));
            lefts.chain(rights).collect()
        }
        Value::Set(set) => simpler_sets(set),
    }
}

fn simpler_sets(set: &[Value]) -> Vec<Value> {
    let replacing = |place: usize, new: &[Value]| Value::set([&set[..place], new, &set[place + 1..]].concat());
    let mut sets = vec![Value::sorted(Vec::new())];
    sets.extend((0..set.len()).rev().take(REMOVALS).map(|place| replacing(place, &[])));
    for (place, element) in set.iter().enumerate().take(ELEMENTS) {
        sets.extend(simpler(element).into_iter().map(|new| replacing(place, &[new])));
    }
    sets
}
