//! Whether the functions that the report declares total keep to the preconditions of what they apply.

use railcheck_generators::rescheduling::calls;
use railcheck_harness::Obligation;
use railcheck_model::Reading;
use railcheck_model::calls::{Call, named};
use railcheck_model::notation::Cause;
use railcheck_model::rescheduling::TT;

use super::stated;
use crate::comparison::{judged, totality};
use crate::source::Source::Report42;

/// These apply the functions or distributed maps that they are given, and it is for the caller to give ones that can be
/// applied. A witness shows what happens otherwise.
const APPLYING_THEIR_ARGUMENTS: [&str; 4] = [
    "DIST_MAP.delegate/Pre_Fun",
    "DIST_MAP.weakly_delegable",
    "DIST_MAP.strongly_delegable",
    "DIST_MAP.is_adequate_partial_analysis",
];

/// These have the arrow of a total function and also a precondition, outside which RSL leaves them unspecified.
const WITH_A_PRECONDITION: [&str; 2] = ["SCHEDULE0.report_departure", "SCHEDULE0.report_passage"];

fn calls_of(name: &str) -> railcheck_harness::Generator<Call> {
    calls(named(name).next().unwrap_or_else(|| panic!("the model has no function {name}")))
}

fn can_leave_a_domain(reading: Reading, name: &'static str) -> Obligation {
    stated(&format!("possible/undefined/{name}"), name)
        .sanity()
        .says(format!("{name} can be led to apply one of its arguments outside that argument's domain."))
        .given(calls_of(name), move |call| call.function.name == name)
        .sometimes(move |call| call.result(reading).is_err_and(|undefined| undefined.cause() == Cause::Specification))
}

/// The precondition of a report, whose arguments are the station, the train, the time and the timetable.
fn reports_a_visit(call: &Call) -> bool {
    call.argument::<TT>(3).visits.has(&(*call.argument(0), *call.argument(1)))
}

fn total_within_its_precondition(reading: Reading, name: &'static str) -> Obligation {
    stated(&format!("total/{name}"), name)
        .sanity()
        .says(format!("{name} breaks no precondition where its own holds."))
        .given(calls_of(name), move |call| call.function.name == name && reports_a_visit(call))
        .then(move |call| judged(call.result(reading).map(|_| true)))
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    let is_unconditional = |obligation: &Obligation| {
        let name = obligation.source().place.as_str();
        !APPLYING_THEIR_ARGUMENTS.contains(&name) && !WITH_A_PRECONDITION.contains(&name)
    };
    let mut all: Vec<Obligation> = APPLYING_THEIR_ARGUMENTS.map(|name| can_leave_a_domain(reading, name)).into();
    all.extend(totality(Report42, reading, calls).filter(is_unconditional));
    all.extend(WITH_A_PRECONDITION.map(|name| total_within_its_precondition(reading, name)));
    all
}
