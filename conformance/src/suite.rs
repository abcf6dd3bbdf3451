//! Choosing the calls and the traces that test an implementation best.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use railcheck_generators::calls;
use railcheck_generators::ertms::{Bias, Trace, Walk, walks};
use railcheck_generators::vectors::{Expected, boundaries, expected, outcomes, telling};
use railcheck_harness::Workers;
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Function, functions};
use railcheck_model::ertms::{Development, Instance};
use railcheck_theorems::errata_of;

/// Filling up with random calls ends after so many in a row that were there already.
const REPEATS: usize = 2000;
/// How many random walks are taken before an event is given up.
pub const WALKS: usize = 500;
/// How many events are tried in one walk.
const ATTEMPTS_A_WALK: usize = 60;

/// Calls of the selected functions with their results, each once and in the order of the sources. With a `count`, there
/// are that many if they can be found: the most telling first, and then random ones.
pub fn vectors(
    selected: &[&'static Function],
    reading: Reading,
    seed: u64,
    count: Option<usize>,
    workers: &dyn Workers,
) -> Vec<(Call, Expected)> {
    let filling = count.map(|_| random_calls(selected, seed)).into_iter().flatten();
    let mut seen = HashSet::new();
    let mut vectors = Vec::new();
    let mut repeats = 0;
    for call in most_telling(selected, reading, seed, workers).into_iter().chain(filling) {
        if count == Some(vectors.len()) || repeats > REPEATS {
            break;
        }
        repeats += 1;
        if let Some(result) = expected(&call, reading)
            && seen.insert(serde_json::to_string(&call).expect("a call can be written as JSON"))
        {
            repeats = 0;
            vectors.push((call, result));
        }
    }
    vectors.sort_by_cached_key(|(call, _)| functions().iter().position(|known| std::ptr::eq(known, call.function)));
    vectors
}

/// The calls that tell the readings of an erratum apart, then each outcome of each function, then the boundaries.
fn most_telling(selected: &[&'static Function], reading: Reading, seed: u64, workers: &dyn Workers) -> Vec<Call> {
    let mut errata = Vec::new();
    for of_one_specification in selected.chunk_by(|a, b| a.specification == b.specification) {
        let own = errata_of(of_one_specification[0].specification);
        errata.extend(own.into_iter().map(|erratum| (of_one_specification, erratum)));
    }
    let apart = workers.map(&errata, |&(functions, erratum)| telling(functions, erratum, reading, seed));
    let mut chosen: Vec<Call> = apart.into_iter().flatten().collect();
    chosen.extend(interleaved(workers.map(selected, |function| outcomes(function, reading, seed)), 1));
    // A boundary is a pair of calls, one on either side.
    chosen.extend(interleaved(workers.map(selected, |function| boundaries(function, reading, seed)), 2));
    chosen
}

/// The first few of each list, then the next few of each, and so on, so that a small count still covers every function.
fn interleaved(lists: Vec<Vec<Call>>, at_a_time: usize) -> Vec<Call> {
    let mut all: Vec<(usize, Call)> = lists.into_iter().flat_map(|list| list.into_iter().enumerate()).collect();
    all.sort_by_key(|(place, _)| place / at_a_time);
    all.into_iter().map(|(_, call)| call).collect()
}

/// Endlessly many, of each function in turn.
fn random_calls(selected: &[&'static Function], seed: u64) -> impl Iterator<Item = Call> {
    // Under the seed itself these would be the calls that the telling ones were picked from.
    let mut streams: Vec<_> = selected.iter().map(|function| calls(function).samples(!seed, function.name)).collect();
    (0..streams.len()).cycle().map_while(move |place| streams[place].next())
}

/// Runs of one ERTMS machine.
#[non_exhaustive]
pub struct Covering {
    /// The runs.
    pub traces: Vec<Trace>,
    /// The events that none of them fires.
    pub unfired: BTreeSet<&'static str>,
}

/// At least `count` runs if they can be found, and as many more as it takes to fire every event.
pub fn covering_traces(
    development: &Arc<Development>,
    level: usize,
    instance: Option<Instance>,
    seed: u64,
    count: usize,
) -> Covering {
    let walk = Walk { level, attempts: ATTEMPTS_A_WALK, bias: Bias::Cover, instance };
    let mut unfired: BTreeSet<_> = development.machines[level].events[1..].iter().map(|event| event.name).collect();
    let mut traces = Vec::new();
    for trace in walks(Arc::clone(development), walk).samples(seed, "traces").take(WALKS + 2 * count) {
        let unfired_before = unfired.len();
        for step in &trace.steps {
            unfired.remove(&*step.event);
        }
        let fires_a_new_event = unfired.len() < unfired_before;
        if fires_a_new_event || (traces.len() < count && !trace.steps.is_empty()) {
            traces.push(trace);
        }
        if unfired.is_empty() && traces.len() >= count {
            break;
        }
    }
    Covering { traces, unfired }
}
