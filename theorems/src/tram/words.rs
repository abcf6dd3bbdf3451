//! The requirements as the report words them (§2.2 and §3.2). Nothing here calls the schemes.
//!
//! A tram makes its stays in the order of their arrival times, and drives from each to the next. It is at a stop from
//! its arrival to its departure, both included, and on a connection at every moment in between.

use std::collections::BTreeSet;

use railcheck_model::notation::order;
use railcheck_model::tram::{Connection, Net, Plan, Stop, StopId, Time, TimeTable, Trip};

fn distinct<T: Ord>(items: impl ExactSizeIterator<Item = T>) -> bool {
    items.len() == items.collect::<BTreeSet<_>>().len()
}

pub fn stop_names_differ(n: &Net) -> bool {
    distinct(n.stops.iter().map(|stop| stop.stop_id))
}

pub fn stops_have_room(n: &Net) -> bool {
    n.stops.iter().all(|stop| stop.stop_capacity > 0)
}

pub fn one_connection_a_pair(n: &Net) -> bool {
    distinct(n.connections.iter().map(|connection| &connection.stops))
}

pub fn connections_have_two_ends(n: &Net) -> bool {
    n.connections.iter().all(|connection| matches!(connection.stops[..], [_, _]))
}

pub fn figures_are_positive(n: &Net) -> bool {
    n.connections.iter().all(|c| c.headway.min(c.driving_time).min(c.capacity) > 0)
}

fn ends(n: &Net) -> BTreeSet<&Stop> {
    n.connections.iter().flat_map(|connection| &connection.stops).collect()
}

pub fn stops_are_connected(n: &Net) -> bool {
    ends(n).is_superset(&n.stops.iter().collect())
}

pub fn ends_are_stops(n: &Net) -> bool {
    ends(n).is_subset(&n.stops.iter().collect())
}

pub fn net_is_not_empty(n: &Net) -> bool {
    n.stops.len() >= 2 && !n.connections.is_empty()
}

pub const NET_REQUIREMENTS: [fn(&Net) -> bool; 8] = [
    stop_names_differ,
    stops_have_room,
    one_connection_a_pair,
    connections_have_two_ends,
    figures_are_positive,
    stops_are_connected,
    ends_are_stops,
    net_is_not_empty,
];

pub fn valid_net(n: &Net) -> bool {
    NET_REQUIREMENTS.iter().all(|holds| holds(n))
}

/// No requirement on nets asks for this, but §3.2.1 takes it for granted.
pub fn stops_are_named(n: &Net) -> bool {
    n.stops.iter().all(|stop| stop.stop_id != StopId::EMPTY)
}

fn stays(t: &TimeTable) -> impl Iterator<Item = &Trip> {
    t.iter().flat_map(|plan| &plan.trips)
}

pub fn in_order(plan: &Plan) -> Vec<Trip> {
    let mut stays = plan.trips.to_vec();
    order::sort_by_key(&mut stays, |stay| (stay.arrival_time, stay.departure_time));
    stays
}

/// One tram's journey from a stop to the next.
pub struct Drive {
    pub from: StopId,
    pub to: StopId,
    pub leaves: Time,
    pub arrives: Time,
}

impl Drive {
    pub fn uses(&self, connection: &Connection) -> bool {
        matches!(connection.stops[..], [a, b] if [(a.stop_id, b.stop_id), (b.stop_id, a.stop_id)].contains(&(self.from, self.to)))
    }
}

pub fn drives(t: &TimeTable) -> Vec<Drive> {
    let mut drives = Vec::new();
    for plan in t {
        for pair in in_order(plan).windows(2) {
            let (from, to) = (pair[0].station_id, pair[1].station_id);
            drives.push(Drive { from, to, leaves: pair[0].departure_time, arrives: pair[1].arrival_time });
        }
    }
    drives
}

/// Every tram leaves a stop before it reaches the next, so that "the next" has one meaning.
pub fn stays_follow_each_other(t: &TimeTable) -> bool {
    drives(t).iter().all(|drive| drive.leaves < drive.arrives)
}

pub fn arrivals_precede_departures(t: &TimeTable, _: &Net) -> bool {
    stays(t).all(|stay| stay.arrival_time < stay.departure_time)
}

pub fn times_are_within_the_hour(t: &TimeTable, _: &Net) -> bool {
    stays(t).flat_map(|stay| [stay.arrival_time, stay.departure_time]).all(|time| (0..=60).contains(&time))
}

pub fn one_plan_a_tram(t: &TimeTable, _: &Net) -> bool {
    distinct(t.iter().map(|plan| plan.tram_id))
}

pub fn plans_have_two_stays(t: &TimeTable, _: &Net) -> bool {
    t.iter().all(|plan| plan.trips.len() >= 2)
}

pub fn names_are_given(t: &TimeTable, _: &Net) -> bool {
    t.iter().map(|plan| plan.tram_id).chain(stays(t).map(|stay| stay.station_id)).all(|name| name != StopId::EMPTY)
}

fn served_and_defined(t: &TimeTable, n: &Net) -> (BTreeSet<StopId>, BTreeSet<StopId>) {
    (stays(t).map(|stay| stay.station_id).collect(), n.stops.iter().map(|stop| stop.stop_id).collect())
}

pub fn stops_are_defined(t: &TimeTable, n: &Net) -> bool {
    let (served, defined) = served_and_defined(t, n);
    served.is_subset(&defined)
}

pub fn stops_are_served(t: &TimeTable, n: &Net) -> bool {
    let (served, defined) = served_and_defined(t, n);
    defined.is_subset(&served)
}

/// The most trams that are ever at the stop together. The number can only rise when one arrives.
pub fn busiest(t: &TimeTable, stop: StopId) -> u32 {
    let is_there =
        |stay: &Trip, time| stay.station_id == stop && (stay.arrival_time..=stay.departure_time).contains(&time);
    let trams_at = |time| t.iter().filter(|plan| plan.trips.iter().any(|stay| is_there(stay, time))).count();
    stays(t).filter(|stay| stay.station_id == stop).map(|stay| trams_at(stay.arrival_time)).max().unwrap_or(0) as u32
}

pub fn stops_are_not_overfull(t: &TimeTable, n: &Net) -> bool {
    n.stops.iter().all(|stop| busiest(t, stop.stop_id) <= stop.stop_capacity)
}

pub fn drives_have_connections(t: &TimeTable, n: &Net) -> bool {
    drives(t).iter().all(|drive| n.connections.iter().any(|connection| drive.uses(connection)))
}

pub fn connections_are_used(t: &TimeTable, n: &Net) -> bool {
    let drives = drives(t);
    n.connections.iter().all(|connection| drives.iter().any(|drive| drive.uses(connection)))
}

/// Holds `rule` against each connection with the drives over it.
pub fn on_each_connection(t: &TimeTable, n: &Net, rule: impl Fn(&Connection, &[&Drive]) -> bool) -> bool {
    let drives = drives(t);
    n.connections.iter().all(|c| rule(c, &drives.iter().filter(|drive| drive.uses(c)).collect::<Vec<_>>()))
}

pub fn driving_times_are_kept(t: &TimeTable, n: &Net) -> bool {
    on_each_connection(t, n, |connection, drives| {
        drives
            .iter()
            .all(|drive| u64::from(drive.arrives) >= u64::from(drive.leaves) + u64::from(connection.driving_time))
    })
}

/// Counts the trams half a minute after each departure, since only a departure adds one.
pub fn connections_are_not_overfull(t: &TimeTable, n: &Net) -> bool {
    on_each_connection(t, n, |connection, drives| {
        drives.iter().map(|drive| f64::from(drive.leaves) + 0.5).all(|moment| {
            let under_way = drives.iter().filter(|d| f64::from(d.leaves) < moment && moment < f64::from(d.arrives));
            under_way.count() <= connection.capacity as usize
        })
    })
}

pub fn headways_are_kept(t: &TimeTable, n: &Net) -> bool {
    on_each_connection(t, n, |connection, drives| {
        let too_close = |a: &Drive, b: &Drive| a.from == b.from && a.leaves.abs_diff(b.leaves) < connection.headway;
        (0..drives.len()).all(|i| (0..i).all(|j| !too_close(drives[i], drives[j])))
    })
}

pub const TIMETABLE_REQUIREMENTS: [fn(&TimeTable, &Net) -> bool; 13] = [
    arrivals_precede_departures,
    times_are_within_the_hour,
    one_plan_a_tram,
    plans_have_two_stays,
    names_are_given,
    stops_are_defined,
    stops_are_served,
    stops_are_not_overfull,
    drives_have_connections,
    connections_are_used,
    driving_times_are_kept,
    connections_are_not_overfull,
    headways_are_kept,
];

pub fn valid_timetable(t: &TimeTable, n: &Net) -> bool {
    valid_net(n) && TIMETABLE_REQUIREMENTS.iter().all(|holds| holds(t, n))
}

#[cfg(test)]
mod tests {
    use railcheck_generators::tram::*;
    use railcheck_harness::{Search, Verdict, obligation};
    use railcheck_model::tram::{example_net, example_timetable};

    use super::*;

    fn holds(claim: railcheck_harness::Obligation) {
        let outcome = claim.search(&Search::default());
        assert!(matches!(outcome.verdict, Verdict::Passed | Verdict::Witnessed), "{}: {outcome:?}", claim.id());
    }

    #[test]
    fn the_reports_example_is_valid() {
        assert!(valid_timetable(&example_timetable(), &example_net()));
    }

    #[test]
    fn well_formed_values_are_valid_by_construction() {
        holds(obligation("nets").for_all(well_formed_nets(), |c| valid_net(&c.net)));
        holds(obligation("services").for_all(well_formed_services(), |c| valid_timetable(&c.timetable, &c.net)));
    }

    #[test]
    fn a_near_miss_of_a_net_breaks_its_requirement_alone() {
        for aim in 1..=8 {
            let alone = move |c: &NetCase| (1..=8).all(|r| NET_REQUIREMENTS[r - 1](&c.net) == (r != aim));
            holds(obligation(format!("net {aim}")).for_all(near_miss_nets(aim), alone));
        }
    }

    #[test]
    fn each_timetable_requirement_has_a_near_miss_that_breaks_it_alone() {
        for aim in 1..=13 {
            // No connection reaches an unknown stop, and none to an unserved stop is used.
            let broken = move |r| r == aim || [(6, 9), (7, 10)].contains(&(aim, r));
            let alone =
                move |c: &Service| (1..=13).all(|r| TIMETABLE_REQUIREMENTS[r - 1](&c.timetable, &c.net) != broken(r));
            holds(
                obligation(format!("timetable {aim}"))
                    .given(near_miss_services(aim), |c| valid_net(&c.net))
                    .sometimes(alone),
            );
        }
    }
}
