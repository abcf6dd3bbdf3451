//! What the choice of `hd` can change, and what the schemes must or do allow.

use railcheck_generators::tram::{Probe, Service, overlapping_services, probes, services, well_formed_services};
use railcheck_harness::{Generator, Heading, Obligation, obligation};
use railcheck_model::notation::{Partial, for_all};
use railcheck_model::tram::TimetableScheme;

use super::words;
use crate::source::Source::TramReport;

fn sanity(name: &str, place: &str) -> Heading {
    obligation(format!("tram/{name}")).sanity().source(TramReport, place)
}

pub fn choice_of_hd(s: TimetableScheme) -> Vec<Obligation> {
    let valid = |c: &Probe| words::valid_timetable(&c.timetable, &c.net);
    let any_or_overlapping = Generator::new(|c| if c.chance(70) { overlapping_services() } else { services() }.draw(c));
    vec![
        sanity("hd/net-observers", "§2.3")
            .says("On a valid net, no observer depends on the element that hd picks.")
            .given(probes(services()), |c| words::valid_net(&c.net))
            .then(move |Probe { net: n, pick, .. }| {
                let pairs = n.stops.iter().flat_map(|a| n.stops.iter().map(|b| (a.stop_id, b.stop_id)));
                for_all(pairs, |(a, b)| {
                    let [first, second] = [s.net, s.net.picking(*pick)].map(|s| -> Partial<_> {
                        let figures =
                            (s.capacity_between(a, b, n)?, s.min_driving_time(a, b, n)?, s.min_headway(a, b, n)?);
                        Ok((s.capacity(a, n)?, figures, s.add_connection(a, b, 1, 1, 1, n)?))
                    });
                    Ok(first? == second?)
                })
            }),
        sanity("hd/timetable-searches", "§3.3")
            .says("On a valid timetable, the searches for plans, stays, trams and departure times do not depend on hd.")
            .given(probes(well_formed_services()), valid)
            .then(move |Probe { timetable: t, pick, .. }| {
                for_all(t.iter().flat_map(|p| p.trips.iter().map(move |trip| (p, trip))), |(p, trip)| {
                    let [first, second] = [s, s.picking(*pick)].map(|s| -> Partial<_> {
                        let (next, here, now) = (s.get_next_trip(p, trip)?, trip.station_id, trip.departure_time);
                        let trams =
                            (s.get_waiting_trams(t, here, now)?, s.get_trams_on(t, here, next.station_id, now + 1)?);
                        let (_, follower) = s.next_departure(here, next.station_id, now, t)?;
                        Ok((s.get_plan_by_tram_id(p.tram_id, t)?, next, trams, follower.departure_time))
                    });
                    Ok(first? == second?)
                })
            }),
        sanity("hd/acceptance", "§3.3, isWellformed")
            .says("Whether any timetable at all is accepted does not depend on the element that hd picks.")
            .for_all(probes(any_or_overlapping), move |c| {
                let accepts = |s: TimetableScheme| s.is_wellformed(&c.timetable, &c.net) == Ok(true);
                accepts(s) == accepts(s.picking(c.pick))
            }),
        sanity("hd/matters-for-namesakes", "§2.3, getStop")
            .says("Where two stops share a name, the capacity of that name can depend on hd.")
            .given(probes(services()), |c| !words::stop_names_differ(&c.net))
            .sometimes(move |Probe { net: n, pick, .. }| {
                n.stops
                    .iter()
                    .any(|stop| s.net.capacity(stop.stop_id, n) != s.net.picking(*pick).capacity(stop.stop_id, n))
            }),
    ]
}

/// Each stop is full at some time, and each connection at some whole minute, which any reading can see.
fn fills_every_capacity(Service { timetable: t, net: n }: &Service) -> bool {
    n.stops.iter().all(|stop| words::busiest(t, stop.stop_id) == stop.stop_capacity)
        && words::on_each_connection(t, n, |connection, drives| {
            let under_way = |minute| drives.iter().filter(|d| d.leaves < minute && minute < d.arrives).count();
            (0..=60).any(|minute| under_way(minute) == connection.capacity as usize)
        })
}

pub fn examples(s: TimetableScheme) -> Vec<Obligation> {
    let valid = |c: &Service| words::valid_timetable(&c.timetable, &c.net);
    let accepted = move |c: &Service| s.is_wellformed(&c.timetable, &c.net);
    vec![
        sanity("possible/every-capacity-used", "§3.2.2 (8), §3.2.3 (12)")
            .says("Some well-formed timetable, with two trams on one connection, uses each capacity to the full.")
            .given(well_formed_services(), move |c| {
                c.net.connections.iter().any(|k| k.capacity > 1) && fills_every_capacity(c) && valid(c)
            })
            .sometimes(accepted),
        sanity("possible/plan-ends-elsewhere", "§3.3, requirementNine")
            .says("A plan can end at another stop than it began at, though a comment assumes that it cannot.")
            .given(well_formed_services(), move |c| {
                let ends = |plan| words::in_order(plan).into_iter().map(|stay| stay.station_id);
                valid(c) && c.timetable.iter().any(|plan| ends(plan).next() != ends(plan).next_back())
            })
            .sometimes(accepted),
    ]
}
