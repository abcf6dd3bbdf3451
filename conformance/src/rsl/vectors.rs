//! Choosing the calls of an RSL file's functions that test an implementation best.

use std::collections::{BTreeMap, BTreeSet};

use railcheck_harness::Workers;
use railcheck_rsl::{Answer, Call, Caller, Function, Searcher};

/// So many calls of each function are looked at, besides those that a count asks for.
const CANDIDATES: usize = 300;
/// So many are printed without a count, if its outcomes are fewer.
const CHOSEN: usize = 20;

/// True, false, empty, any other value, or one place without a value.
fn outcome(answer: &Answer) -> String {
    match answer {
        Answer::Value(value) if value.is_boolean() || value.as_array().is_some_and(Vec::is_empty) => value.to_string(),
        Answer::Value(_) => "a value".to_owned(),
        Answer::Undefined(why) | Answer::Unknown(why) => why.rsplit(", at ").next().unwrap_or_default().to_owned(),
    }
}

/// Different calls with a known answer, which take turns by their outcomes. The first of each outcome is its smallest.
fn of_function(
    caller: &Caller,
    searcher: &Searcher,
    function: &Function,
    seed: u64,
    wanted: usize,
) -> Vec<(Call, Answer)> {
    let mut seen = BTreeSet::new();
    let mut by_outcome: BTreeMap<String, Vec<(Call, Answer)>> = BTreeMap::new();
    for call in caller.calls(function, searcher).samples(seed, function.name()).take(CANDIDATES + 2 * wanted) {
        if seen.insert(call.to_string())
            && let Ok(answer @ (Answer::Value(_) | Answer::Undefined(_))) = caller.expected(&call)
        {
            by_outcome.entry(outcome(&answer)).or_default().push((call, answer));
        }
    }
    let mut ranked = Vec::new();
    for mut calls in by_outcome.into_values() {
        let smallest = (0..calls.len()).min_by_key(|&place| calls[place].0.to_string().len()).unwrap_or(0);
        calls.swap(0, smallest);
        ranked.extend(calls.into_iter().enumerate());
    }
    ranked.sort_by_key(|(turn, _)| *turn);
    let outcomes = ranked.iter().filter(|(turn, _)| *turn == 0).count();
    ranked.into_iter().take(wanted.max(outcomes)).map(|(_, vector)| vector).collect()
}

/// Calls of the functions with their answers, each once and function by function. With a `count`, there are that many if
/// they can be found. No call's answer depends on an open choice.
pub fn vectors(
    caller: &Caller,
    searcher: &Searcher,
    functions: &[&Function],
    seed: u64,
    count: Option<usize>,
    workers: &dyn Workers,
) -> Vec<(Call, Answer)> {
    // Some functions have few calls, for which the others must make up.
    let wanted = count.map_or(CHOSEN, |count| count.min(4 * count.div_ceil(functions.len().max(1))));
    let lists = workers.map(functions, |function| of_function(caller, searcher, function, seed, wanted));
    let mut all: Vec<(usize, usize, (Call, Answer))> = Vec::new();
    for (function, list) in lists.into_iter().enumerate() {
        all.extend(list.into_iter().enumerate().map(|(turn, vector)| (turn, function, vector)));
    }
    all.sort_by_key(|(turn, ..)| *turn);
    all.truncate(count.unwrap_or(usize::MAX));
    all.sort_by_key(|(_, function, _)| *function);
    all.into_iter().map(|(.., vector)| vector).collect()
}
