//! What is asked of the examples of the tram findings.
//!
//! The report has no axioms, so a legal input is one that meets every requirement but the one in question. Where it
//! can, an example also keeps to the habit of the report's own timetable: each plan is a round trip that ends at
//! minute 60. It is then `isWellformed` as a whole that misjudges it, and not only one of its parts.

use std::collections::BTreeSet;

use railcheck_generators::tram::{NetEdit, Service};
use railcheck_harness::{Choices, Generator};
use railcheck_model::calls::{Call, Constants, Value};
use railcheck_model::notation::{Name, Set};
use railcheck_model::tram::{Connection, Net, Plan, Stop, StopId, Time, TimeTable, TimetableScheme, Trip};
use railcheck_model::{Erratum, Reading};

use super::words::{self, Drive, TIMETABLE_REQUIREMENTS};
use crate::exhibit::call_of;

const END_OF_HOUR: Time = 60;

/// The stops that a tram calls at, in order.
type Tour = &'static [&'static str];
pub const OUT_AND_BACK: Tour = &["A", "B", "A"];
pub const THE_OTHER_WAY: Tour = &["B", "A", "B"];
pub const FROM_THE_FAR_END: Tour = &["C", "B", "C"];
pub const ROUND_A_RING: Tour = &["A", "B", "C", "A"];

/// Times are drawn from a few small values, so that two trams often do the same thing at once.
fn round_trip(c: &mut Choices, tour: Tour) -> Set<Trip> {
    let is_in_a_hurry = c.chance(20);
    let mut stays = Vec::new();
    let mut arrival = [0, 1, 2][c.weighted(&[6, 1, 1])];
    for (index, stop) in tour.iter().enumerate() {
        let mut departure = arrival + [1, 2, 0][c.weighted(&[12, 4, 1])];
        let stops_to_come = tour.len() - 1 - index;
        if stops_to_come == 0 && !c.chance(10) {
            departure = END_OF_HOUR;
        } else if stops_to_come == 1 && c.chance(15) {
            // The tram waits until the hour is nearly over.
            departure = END_OF_HOUR - c.between(3, 5);
        }
        stays.push(Trip::new(*stop, arrival, departure));
        let drive = if is_in_a_hurry { 1 } else { [2, 3, 1, 4, -1][c.weighted(&[10, 4, 1, 1, 2])] };
        arrival = departure.saturating_add_signed(drive);
    }
    stays.into_iter().collect()
}

/// A net with just the stops and connections that the timetable uses, and any small figures.
fn net_for(c: &mut Choices, timetable: &TimeTable) -> Net {
    let served: BTreeSet<StopId> = timetable.iter().flat_map(|plan| &plan.trips).map(|stay| stay.station_id).collect();
    let stops: Set<Stop> = served.into_iter().map(|id| Stop::new(id, c.pick(&[3, 2, 1]))).collect();
    let ends = |drive: &Drive| stops.such_that(|stop| [drive.from, drive.to].contains(&stop.stop_id));
    let links: BTreeSet<Set<Stop>> = words::drives(timetable).iter().map(ends).collect();
    let mut connections = Set::new();
    for link in links {
        let capacity = c.pick(&[3, 2, 1]);
        let driving_time = c.pick(&[1, 1, 2]);
        let headway = c.pick(&[1, 1, 2, 7]);
        connections.insert(Connection::new(capacity, driving_time, headway, link));
    }
    Net { stops, connections }
}

/// One tram on each of `tours`, at any times. They may well break a requirement.
pub fn trams_on(tours: &'static [Tour]) -> Generator<Service> {
    Generator::new(move |c| {
        let mut timetable = TimeTable::new();
        let mut stays = Set::new();
        for (index, &tour) in tours.iter().enumerate() {
            let copies_the_last_tram = tours[..index].last() == Some(&tour) && c.chance(50);
            if !copies_the_last_tram {
                stays = round_trip(c, tour);
            }
            timetable.insert(Plan::new(Name::numbered('t', index + 1), stays.clone()));
        }
        let net = net_for(c, &timetable);
        Service { timetable, net }
    })
}

pub fn one_tram() -> Generator<Service> {
    trams_on(&[OUT_AND_BACK])
}

pub fn two_trams() -> Generator<Service> {
    trams_on(&[OUT_AND_BACK; 2])
}

/// Calls of `checkCapacity` on a connection from a stop to itself, such as `addConnection` builds.
pub fn capacity_checks_of_a_loop() -> Generator<Call> {
    one_tram().and_then(|c, Service { timetable, mut net }| {
        let connection = Connection::new(1, 1, 1, [c.pick(&net.stops)]);
        net.connections.insert(connection.clone());
        let time: Time = c.between(0, END_OF_HOUR);
        let arguments =
            vec![Value::argument(connection), Value::argument(timetable), Value::argument(time), Value::argument(net)];
        call_of("TIMETABLE.checkCapacity", arguments, Constants::default())
    })
}

fn meets(timetable: &TimeTable, net: &Net, mut numbers: impl Iterator<Item = usize>) -> bool {
    numbers.all(|number| TIMETABLE_REQUIREMENTS[number - 1](timetable, net))
}

/// The net is valid, and the timetable meets every requirement whose number is not among `excused`.
pub fn meets_all_but(c: &Service, excused: &[usize]) -> bool {
    let others = (1..=TIMETABLE_REQUIREMENTS.len()).filter(|number| !excused.contains(number));
    words::valid_net(&c.net) && meets(&c.timetable, &c.net, others)
}

/// Requirements 1 to 5, which need no net, and no tram is at two stops at once.
pub fn has_sound_plans(timetable: &TimeTable) -> bool {
    meets(timetable, &Net::default(), 1..=5) && words::stays_follow_each_other(timetable)
}

pub fn has_only_round_trips(c: &Service) -> bool {
    c.timetable.iter().all(|plan| {
        let stays = words::in_order(plan);
        stays.first().map(|stay| stay.station_id) == stays.last().map(|stay| stay.station_id)
    })
}

pub fn fills_the_hour(c: &Service) -> bool {
    c.timetable.iter().all(|plan| plan.trips.iter().any(|stay| stay.departure_time == END_OF_HOUR))
}

/// As [`meets_all_but`], with the habits of the report's own timetable.
pub fn is_hourly_and_meets_all_but(c: &Service, excused: &[usize]) -> bool {
    has_only_round_trips(c) && fills_the_hour(c) && meets_all_but(c, excused)
}

pub fn is_hourly_and_valid(c: &Service) -> bool {
    is_hourly_and_meets_all_but(c, &[])
}

fn is_accepted(c: &Service, reading: Reading) -> bool {
    TimetableScheme::new(reading).is_wellformed(&c.timetable, &c.net) == Ok(true)
}

pub fn is_accepted_as_printed(c: &Service) -> bool {
    is_accepted(c, Reading::PUBLISHED)
}

/// `isWellformed` rejects it as printed, and accepts it with this one repair.
pub fn is_rejected_only_for(c: &Service, erratum: Erratum) -> bool {
    !is_accepted_as_printed(c) && is_accepted(c, Reading::PUBLISHED.with(erratum))
}

pub fn has_stay(c: &Service, such: fn(&Trip) -> bool) -> bool {
    c.timetable.iter().flat_map(|plan| &plan.trips).any(such)
}

pub fn two_trams_have_an_equal_stay(c: &Service) -> bool {
    let mut seen = BTreeSet::new();
    c.timetable.iter().flat_map(|plan| &plan.trips).any(|stay| !seen.insert(stay))
}

pub fn two_trams_leave_together(c: &Service) -> bool {
    let mut seen = BTreeSet::new();
    words::drives(&c.timetable).iter().any(|drive| !seen.insert((drive.from, drive.to, drive.leaves)))
}

/// Some connection, with the drives over it, is as `such` says.
pub fn has_connection(c: &Service, such: fn(&Connection, &[&Drive]) -> bool) -> bool {
    !words::on_each_connection(&c.timetable, &c.net, |connection, drives| !such(connection, drives))
}

pub fn has_a_drive_of_the_least_time(connection: &Connection, drives: &[&Drive]) -> bool {
    drives.iter().any(|drive| drive.leaves + connection.driving_time == drive.arrives)
}

pub fn has_departures_a_headway_apart(connection: &Connection, drives: &[&Drive]) -> bool {
    let follows = |a: &Drive, b: &Drive| a.from == b.from && a.leaves + connection.headway == b.leaves;
    drives.iter().any(|a| drives.iter().any(|b| follows(a, b)))
}

pub fn has_a_departure_late_in_the_hour(connection: &Connection, drives: &[&Drive]) -> bool {
    drives.iter().any(|drive| drive.leaves + connection.headway > END_OF_HOUR)
}

pub fn is_overfull_at_a_whole_minute(connection: &Connection, drives: &[&Drive]) -> bool {
    let under_way = |minute| drives.iter().filter(|drive| drive.leaves < minute && minute < drive.arrives).count();
    (0..=END_OF_HOUR).any(|minute| under_way(minute) > connection.capacity as usize)
}

/// A tram reaches its next stop before it has left the last. No two of its stays begin together, so that there is no
/// doubt which is the next.
pub fn a_tram_is_at_two_stops(c: &Service) -> bool {
    let is_in_order = |plan| words::in_order(plan).is_sorted_by(|a, b| a.arrival_time < b.arrival_time);
    let drives = words::drives(&c.timetable);
    c.timetable.iter().all(is_in_order)
        && drives.iter().all(|drive| drive.arrives != drive.leaves)
        && drives.iter().any(|drive| drive.arrives < drive.leaves)
}

pub fn is_sensible_edit(c: &NetEdit) -> bool {
    words::valid_net(&c.net) && c.capacity.min(c.driving_time).min(c.headway) > 0
}

/// The arguments of a call of `addConnection`.
pub fn edit_of(call: &Call) -> NetEdit {
    NetEdit {
        id1: *call.argument(0),
        id2: *call.argument(1),
        headway: *call.argument(2),
        capacity: *call.argument(3),
        driving_time: *call.argument(4),
        net: call.argument::<Net>(5).clone(),
    }
}

pub fn connects_one_unknown_stop(call: &Call) -> bool {
    let edit = edit_of(call);
    let is_known = |id| edit.net.stops.iter().any(|stop| stop.stop_id == id);
    is_known(edit.id1) != is_known(edit.id2)
}

/// In a call of `getNextTrip`, the stay is one of the plan's, and the plan meets requirements 1 to 5.
pub fn is_a_stay_of_its_plan(call: &Call) -> bool {
    let plan: &Plan = call.argument(0);
    plan.trips.has(call.argument(1)) && meets(&TimeTable::from([plan.clone()]), &Net::default(), 1..=5)
}

/// That stay is not the last to end, and none begins after it.
pub fn has_no_next_stay(call: &Call) -> bool {
    let plan: &Plan = call.argument(0);
    let stay: &Trip = call.argument(1);
    plan.trips.iter().any(|other| other.departure_time > stay.departure_time)
        && plan.trips.iter().all(|other| other.arrival_time <= stay.departure_time)
}

/// In a call of `checkCapacity`, all is valid but the connection that is checked, which is one of the net's. Without it
/// the printed `isWellformed` accepts the timetable, so with it that gets as far as this call.
pub fn is_valid_but_for_the_connection(call: &Call) -> bool {
    let connection: &Connection = call.argument(0);
    let net: &Net = call.argument(3);
    let others = Net { stops: net.stops.clone(), connections: net.connections.clone().without(connection) };
    let rest = Service { timetable: call.argument::<TimeTable>(1).clone(), net: others };
    net.connections.has(connection)
        && words::figures_are_positive(net)
        && words::ends_are_stops(net)
        && is_hourly_and_valid(&rest)
        && is_accepted_as_printed(&rest)
}
