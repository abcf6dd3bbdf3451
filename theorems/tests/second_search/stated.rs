//! Every theorem and proof obligation that a source states, under proptest's runner and shrinker.

use proptest::prelude::*;
use proptest::test_runner::TestError;
use railcheck_harness::{Engine, Kind, Obligation, Verdict};
use railcheck_model::Reading;
use railcheck_theorems::{expected, obligations};
use rayon::prelude::*;
use serde_json::Value;

use crate::runner::hold;
use crate::{ertms_states, maps, nets, timetables};

fn cases_for(id: &str, reading: Reading) -> BoxedStrategy<Value> {
    match id.split('/').collect::<Vec<_>>()[..] {
        ["ertms", ref name @ ..] => ertms_states::situations(reading, name),
        ["domain", "station-removal"] => nets::removals(),
        ["domain", ..] => nets::nets(),
        ["rescheduling", "delegation", "report_arrival", _] => timetables::reported_arrivals(),
        ["rescheduling", "delegation" | "implements", ..] => timetables::adjusted(),
        ["rescheduling", "splitting", _] => maps::pairs_of_tables(),
        ["rescheduling", "commuting-is-correct"] => maps::commuting(),
        ["rescheduling", _] => maps::tables(),
        _ => panic!("{id} is stated, and has no strategy"),
    }
}

fn assert_all_hold(reading: Reading, is_wanted: fn(&Obligation) -> bool) {
    let mut theorems = obligations(reading);
    theorems.retain(|theorem| theorem.kind() == Kind::Stated && is_wanted(theorem));
    theorems.retain(|theorem| expected(theorem, reading, Engine::Proptest) == Verdict::Passed);
    assert!(!theorems.is_empty());
    let fault = |theorem: &Obligation| {
        let error = hold(theorem, &cases_for(theorem.id(), reading)).err()?;
        Some(format!("{}: {error}", theorem.id()))
    };
    let faults: Vec<String> = theorems.par_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_theorems_hold_as_published() {
    assert_all_hold(Reading::PUBLISHED, |_| true);
}

/// The repairs of the ERTMS development add no proof obligation that its authors state.
#[test]
fn the_theorems_in_rsl_hold_as_corrected() {
    assert_all_hold(Reading::CORRECTED, |theorem| !theorem.id().starts_with("ertms/"));
}

#[test]
fn the_one_false_theorem_is_refuted_and_shrunk_to_a_lone_station() {
    let all = obligations(Reading::PUBLISHED);
    let theorem = all.iter().find(|theorem| theorem.id() == "domain/station-removal").unwrap();
    let Err(TestError::Fail(_, case)) = hold(theorem, &nets::removals()) else { panic!("it was not refuted") };
    assert_eq!(case["sorts"]["S"].as_array().unwrap().len(), 1, "{case}");
}

#[test]
fn a_strategy_that_never_meets_the_hypotheses_is_starved() {
    let all = obligations(Reading::PUBLISHED);
    let theorem = all.iter().find(|theorem| theorem.id() == "ertms/M1/inv1_2/WD").unwrap();
    let of_another_machine = ertms_states::situations(Reading::PUBLISHED, &["M0", "inv0_4", "WD"]);
    assert!(matches!(hold(theorem, &of_another_machine), Err(TestError::Abort(_))));
}
