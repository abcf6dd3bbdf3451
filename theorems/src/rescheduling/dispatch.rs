//! The concurrent system of dispatch units (§6.4). The design is ours and follows the corrected reading, so these
//! obligations do too, under every reading.

use std::sync::atomic::AtomicBool;

use railcheck_dispatch::search::{Conclusion, Faults, search};
use railcheck_dispatch::{Chart, Promise, Safeguard, Setting, World};
use railcheck_generators::rescheduling::{Detail, Dispatching, dispatchings};
use railcheck_harness::explore::Limits;
use railcheck_harness::{Heading, Obligation};
use railcheck_model::notation::{Partial, for_all};
use railcheck_model::rescheduling::Adjustment;

use super::stated;
use crate::comparison::judged;

/// The search for a shortest trace of an example gives up after so many states.
const MOST_STATES: usize = 100_000;

fn setting(c: &Dispatching, without: Option<Safeguard>) -> Setting<'_> {
    Setting { tt: &c.tt, net: &c.net, constants: &c.constants, spare_names: &c.spare_names, without }
}

fn run(c: &Dispatching, without: Option<Safeguard>) -> Partial<World<'_>> {
    World::run(setting(c, without), &c.requests, &c.schedule)
}

/// Every station of the timetable and of the requests has a unit, and every spare name is given to one.
fn is_dispatched(c: &Dispatching) -> bool {
    let has_unit = |station| c.constants.du_of.has(station);
    let has_its_journey = |adjustment: &Adjustment| match adjustment {
        Adjustment::AddTrain(journey) => for_all(journey.keys(), |station| c.constants.du_of.has(station)),
        _ => true,
    };
    for_all(c.tt.visits.keys(), |(station, _)| has_unit(station))
        && for_all(c.tt.relations.keys(), has_unit)
        && for_all(&c.requests, |step| has_unit(&step.station) && has_its_journey(&step.adjustment))
        && for_all(c.spare_names.values(), |unit| c.constants.du_of.values().any(|other| other == unit))
}

/// A shortest run of the case's requests that breaks a promise. It has no fault if none is needed, and otherwise few.
fn shortest_trace(c: &Dispatching, without: Option<Safeguard>, promises: &[Promise]) -> Option<String> {
    let limits = Limits { states: MOST_STATES, bytes: usize::MAX, interrupt: &AtomicBool::new(false) };
    [(0, 0), (0, 1), (1, 1)].into_iter().find_map(|(losses, duplicates)| {
        let searched =
            search(setting(c, without), &c.requests, Faults { losses, duplicates }, promises, limits, &|_| {});
        let Conclusion::Broken(_, reason, world) = searched.ok()?.conclusion else { return None };
        Some(format!("{reason}, after this shortest trace:\n{}", Chart::of(&world)))
    })
}

fn trace(c: &Dispatching, without: Option<Safeguard>, promises: &[Promise]) -> String {
    let own = || {
        let world = run(c, without).ok()?;
        let (_, reason) = world.first_breach(promises)?;
        Some(format!("{reason}, after this trace:\n{}", Chart::of(&world)))
    };
    shortest_trace(c, without, promises).or_else(own).unwrap_or_default()
}

fn claim(name: &str, says: &str) -> Heading {
    stated(&format!("dispatch/{name}"), "§6.4")
        .sanity()
        .says(format!("Our design, under the corrected reading: {says}"))
}

fn promised(name: &str, promises: &'static [Promise], detail: Detail, says: &str) -> Obligation {
    claim(name, says)
        .given(dispatchings(detail), is_dispatched)
        .showing(|c| trace(c, None, promises))
        .then(|c| judged(run(c, None).map(|world| world.first_breach(promises).is_none())))
}

fn needed(safeguard: Safeguard, promises: &'static [Promise], says: &str) -> Obligation {
    claim(&format!("without/{}", safeguard.name()), says)
        .given(dispatchings(Detail::Places), is_dispatched)
        .showing(move |c| trace(c, Some(safeguard), promises))
        .sometimes(move |c| run(c, Some(safeguard)).is_ok_and(|world| world.first_breach(promises).is_some()))
}

pub fn obligations() -> Vec<Obligation> {
    use Promise::{Analysed, Answered, Frugal, Justified, Serial};
    vec![
        promised(
            "serial",
            &[Serial, Justified],
            Detail::Lines,
            "when all is quiet, the parts are the distribution of what some serial order of the accepted adjustments \
             gives, and in that order each refusal is right.",
        ),
        promised(
            "analysed",
            &[Analysed],
            Detail::Places,
            "when all is quiet, the units' messages together are the analysis of the whole timetable.",
        ),
        promised(
            "frugal",
            &[Frugal],
            Detail::Lines,
            "a delegable adjustment sends nothing of the protocol, and no other involves a unit that it does not concern.",
        ),
        promised(
            "answered",
            &[Answered],
            Detail::Lines,
            "every request is answered exactly once, and nothing deadlocks if a letter that is sent again arrives.",
        ),
        needed(Safeguard::Protocol, &[Serial], "if each unit makes every adjustment alone, the parts can go wrong."),
        needed(Safeguard::Locks, &[Serial], "without locks, two adjustments can give what no serial order gives."),
        needed(
            Safeguard::DuplicateDetection,
            &[Answered, Serial],
            "without detection of duplicates, a unit can stay locked for ever, or make an adjustment twice.",
        ),
        needed(Safeguard::Exchange, &[Analysed], "without the exchange at the boundary, the analysis can go wrong."),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share_of_cases(holds: impl Fn(&Dispatching, &World) -> bool) -> usize {
        let cases = dispatchings(Detail::Lines).samples(1, "shares").take(2000);
        cases.filter(|c| holds(c, &run(c, None).unwrap())).count() / 20
    }

    #[test]
    fn in_most_cases_one_request_waits_for_another() {
        let percent = share_of_cases(|_, world| world.has_overlap());
        assert!(percent > 60, "{percent}%");
    }

    #[test]
    fn many_cases_have_faults_and_refusals() {
        for (words, least) in [("is lost", 40), ("is duplicated", 50), ("release #", 20), ("is refused", 20)] {
            let percent = share_of_cases(|_, world| Chart::of(world).to_string().contains(words));
            assert!(percent >= least, "{words}: {percent}%");
        }
    }
}
