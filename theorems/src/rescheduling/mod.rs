//! George's report and paper on distributed rescheduling.

mod adjustments;
mod analyses;
mod comments;
mod delegation;
mod dist_map;
mod findings;
mod level1;
mod networks;
mod possibilities;
mod projections;
mod words;

pub(crate) use findings::{findings, withdrawn};
use railcheck_generators::rescheduling::calls;
use railcheck_harness::{Heading, Obligation, obligation};
use railcheck_model::Reading;

use crate::comparison::{calls_are_stored_whole, totality};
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
    // The tests of DIST_MAP take partial functions as arguments, and `possibilities` shows what follows from that.
    all.extend(
        totality(Report42, reading, calls).filter(|o| !possibilities::PARTIAL_TESTS.contains(&&*o.source().place)),
    );
    all.push(calls_are_stored_whole(Report42, "§5.1"));
    all
}
