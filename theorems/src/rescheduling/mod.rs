//! George's report and paper on distributed rescheduling.

mod adjustments;
mod analyses;
mod comments;
mod delegation;
mod dispatch;
mod dispatch_conditions;
mod dist_map;
mod examples;
mod exhaustive;
mod findings;
mod level1;
mod narrative;
mod networks;
mod possibilities;
mod projections;
mod proposals;
mod totality;
mod words;

pub(crate) use findings::{findings, withdrawn};
use railcheck_harness::{Heading, Obligation, obligation};
use railcheck_model::Reading;

use crate::comparison::calls_are_stored_whole;
use crate::source::Source::Report42;

fn stated(name: &str, place: &str) -> Heading {
    obligation(format!("rescheduling/{name}")).source(Report42, place)
}

pub(crate) fn obligations(reading: Reading) -> Vec<Obligation> {
    let mut all = dist_map::obligations();
    all.extend(comments::obligations(reading));
    all.extend(networks::obligations(reading));
    all.extend(adjustments::obligations(reading));
    all.extend(delegation::obligations(reading));
    all.extend(analyses::obligations());
    all.extend(projections::obligations(reading));
    all.extend(level1::obligations(reading));
    all.extend(possibilities::obligations(reading));
    all.extend(narrative::obligations(reading));
    all.extend(proposals::obligations());
    all.extend(dispatch_conditions::obligations());
    all.extend(dispatch::obligations());
    all.extend(totality::obligations(reading));
    all.push(calls_are_stored_whole(Report42, "§5.1"));
    all
}
