//! Choosing calls that test an implementation well.

use std::collections::{BTreeMap, BTreeSet};

use railcheck_model::calls::{Call, Function};
use railcheck_model::notation::Cause;
use railcheck_model::{Erratum, Reading};
use serde::Deserialize;
use serde_json::Value;

/// How many calls of a function are looked at for its outcomes, and how many of them for its boundaries.
const POOL: usize = 200;
const BASES: usize = 24;
/// How many calls of each function are tried for an erratum.
const ROUNDS: usize = 1500;

/// The result of a call as JSON, or the reason why the specification gives none.
pub type Expected = Result<Value, String>;

/// What a call should give. A call that is ill typed or past a bound makes no vector.
pub fn expected(call: &Call, reading: Reading) -> Option<Expected> {
    match call.result(reading) {
        Ok(value) => Some(Ok(value.to_json())),
        Err(undefined) => (undefined.cause() == Cause::Specification).then(|| Err(undefined.to_string())),
    }
}

/// True, false, empty, any other value, or one reason for having none.
fn outcome(call: &Call, reading: Reading) -> Option<String> {
    Some(match expected(call, reading)? {
        Ok(value) if value.is_boolean() || value.as_array().is_some_and(Vec::is_empty) => value.to_string(),
        Ok(_) => "a value".to_owned(),
        Err(reason) => reason,
    })
}

fn stored(call: &Call) -> Value {
    serde_json::to_value(call).expect("a call can be written as JSON")
}

/// The smallest and the largest call that was met with each outcome.
pub fn outcomes(function: &'static Function, reading: Reading, seed: u64) -> Vec<Call> {
    let mut by_outcome: BTreeMap<String, Vec<Call>> = BTreeMap::new();
    for call in crate::calls(function).samples(seed, function.name).take(POOL) {
        if let Some(outcome) = outcome(&call, reading) {
            by_outcome.entry(outcome).or_default().push(call);
        }
    }
    let extremes = |mut calls: Vec<Call>| {
        calls.truncate(BASES);
        calls.sort_by_cached_key(|call| stored(call).to_string().len());
        [calls[0].clone(), calls[calls.len() - 1].clone()]
    };
    by_outcome.into_values().flat_map(extremes).collect()
}

/// Each number in `json`: its field, which leaves out positions in arrays, and its JSON pointer.
fn numbers(json: &Value, field: &str, pointer: &str, found: &mut BTreeMap<String, Vec<String>>) {
    match json {
        Value::Number(_) => found.entry(field.to_owned()).or_default().push(pointer.to_owned()),
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(i, item)| numbers(item, field, &format!("{pointer}/{i}"), found));
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(k, v)| numbers(v, &format!("{field}/{k}"), &format!("{pointer}/{k}"), found));
        }
        _ => {}
    }
}

/// Pairs of calls that differ by one in one number and have different outcomes: a pair for each field and direction.
pub fn boundaries(function: &'static Function, reading: Reading, seed: u64) -> Vec<Call> {
    let mut crossed = BTreeSet::new();
    let mut pairs = Vec::new();
    for (round, call) in crate::calls(function).samples(seed, function.name).take(BASES).enumerate() {
        let (Some(here), json, mut fields) = (outcome(&call, reading), stored(&call), BTreeMap::new()) else {
            continue;
        };
        numbers(&json, "", "", &mut fields);
        for (field, pointers) in &fields {
            let pointer = &pointers[round % pointers.len()];
            let moved = |by: i64| {
                let mut json = json.clone();
                let number = json.pointer_mut(pointer)?;
                *number = (number.as_i64()? + by).into();
                Call::deserialize(json).ok()
            };
            for step in [1, -1] {
                if crossed.contains(&(field.clone(), step)) {
                    continue;
                }
                // Bisection between here and a far value ends at two neighbours that disagree.
                let differs = |by| moved(by).and_then(|call| outcome(&call, reading)).map(|there| there != here);
                let Some(mut far) = [step, 4 * step].into_iter().find(|&by| differs(by) == Some(true)) else {
                    continue;
                };
                let mut near = 0;
                while (far - near).abs() > 1 {
                    let middle = (far + near) / 2;
                    *(if differs(middle) == Some(true) { &mut far } else { &mut near }) = middle;
                }
                crossed.insert((field.clone(), step));
                pairs.extend([near, far].into_iter().filter_map(moved));
            }
        }
    }
    pairs
}

/// A call that has a value under `reading` and another result under `other`, or failing that any on which they differ.
fn telling_apart(functions: &[&'static Function], reading: Reading, other: Reading, seed: u64) -> Option<Call> {
    let mut streams: Vec<_> = functions.iter().map(|f| crate::calls(f).samples(seed, f.name)).collect();
    let mut without_value = None;
    for round in 0..ROUNDS {
        for call in streams.iter_mut().filter_map(Iterator::next) {
            match (expected(&call, reading), expected(&call, other)) {
                (Some(Ok(value)), Some(theirs)) if theirs.as_ref() != Ok(&value) => return Some(call),
                (Some(Err(_)), Some(Ok(_))) => without_value = without_value.or(Some(call)),
                _ => {}
            }
        }
        if round >= POOL && without_value.is_some() {
            break;
        }
    }
    without_value
}

/// A call that tells the two readings of an erratum apart: against `reading`, or with all other errata applied if
/// another defect hides it there.
pub fn telling(functions: &[&'static Function], erratum: Erratum, reading: Reading, seed: u64) -> Option<Call> {
    let other = if reading.fixes(erratum) { reading.without(erratum) } else { reading.with(erratum) };
    telling_apart(functions, reading, other, seed)
        .or_else(|| telling_apart(functions, Reading::CORRECTED, Reading::CORRECTED.without(erratum), seed))
}
