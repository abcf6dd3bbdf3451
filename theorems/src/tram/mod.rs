//! The tram report.

mod examples;
mod findings;
mod notation;
mod operations;
mod possibilities;
mod requirements;
mod words;

pub(crate) use findings::findings;
use railcheck_harness::Obligation;
use railcheck_model::Reading;
use railcheck_model::tram::TimetableScheme;

use crate::comparison::{calls_are_stored_whole, totality};
use crate::source::Source::TramReport;

pub(crate) fn obligations(reading: Reading) -> Vec<Obligation> {
    let scheme = TimetableScheme::new(reading);
    let mut all = requirements::of_nets(scheme.net);
    all.extend(requirements::of_timetables(scheme));
    all.push(requirements::next_departure(scheme));
    all.extend(operations::on_nets(scheme.net));
    all.extend(operations::on_timetables(scheme));
    all.extend(possibilities::choice_of_hd(scheme));
    all.extend(possibilities::examples(scheme));
    all.extend(totality(TramReport, reading, railcheck_generators::tram::calls));
    all.push(calls_are_stored_whole(TramReport, "§3.3"));
    all.push(notation::tells_ends_apart());
    all
}
