//! Arguments for the functions of NET and TIMETABLE, taken mostly from one net and timetable so that they fit.

use railcheck_harness::{Choices, Generator};
use railcheck_model::calls::{Call, Constants, Function, Value};
use railcheck_model::notation::{Name, Pick, Set};
use railcheck_model::tram::{Capacity, DrivingTime, Headway, Net, Plan, StopId, Time, TimeTable, TramId, Trip};

use super::service::{Service, any_plan, any_time, any_trip, unconstrained};
use super::{foreign_stop, near_miss, net, tram_name};
use crate::case;

case! {
    /// A net, and the arguments with which `insertStop` or `addConnection` changes it.
    NetEdit { net: Net, id1: StopId, id2: StopId, capacity: Capacity, driving_time: DrivingTime, headway: Headway }
    from net_edits()
}

case! {
    /// A timetable, and the arguments with which `addTram` or `addStop` changes it.
    TimetableEdit { timetable: TimeTable, tram: TramId, trip: Trip } from timetable_edits()
}

case! {
    /// A timetable and its net, with another way for `hd` to choose.
    Probe { timetable: TimeTable, net: Net, pick: Pick } from probes(super::services())
}

/// One of `known`, or now and then something else.
fn mostly<T>(c: &mut Choices, known: impl IntoIterator<Item = T>, other: impl FnOnce(&mut Choices) -> T) -> T {
    if c.chance(25) { other(c) } else { c.pick_any(known).unwrap_or_else(|| other(c)) }
}

fn stop_id(c: &mut Choices, net: &Net) -> StopId {
    mostly(c, net.stops.iter().map(|stop| stop.stop_id), |c| {
        if c.chance(30) { net::any_stop_name(c) } else { foreign_stop() }
    })
}

fn tram_id(c: &mut Choices, timetable: &TimeTable) -> TramId {
    mostly(c, timetable.iter().map(|plan| plan.tram_id), |c| if c.chance(20) { Name::EMPTY } else { tram_name(19) })
}

/// Nets with stops that they have and stops that they lack.
pub fn net_edits() -> Generator<NetEdit> {
    Generator::new(|c| {
        let net = if c.chance(25) { net::mixed(c, None) } else { super::well_formed_nets().draw(c).net };
        let id1 = stop_id(c, &net);
        let id2 = stop_id(c, &net);
        let mut figure = || if c.chance(4) { 0 } else { c.between(1, 9) };
        NetEdit { net, id1, id2, capacity: figure(), driving_time: figure(), headway: figure() }
    })
}

/// Timetables with trams and stays that they have and ones that they lack.
pub fn timetable_edits() -> Generator<TimetableEdit> {
    super::services().and_then(|c, Service { timetable, .. }| {
        let trip = if c.chance(30) {
            mostly(c, timetable.iter().flat_map(|p| p.trips.iter().copied()), any_trip)
        } else {
            any_trip(c)
        };
        TimetableEdit { tram: tram_id(c, &timetable), trip, timetable }
    })
}

/// Each of `services` with any way for `hd` to choose.
pub fn probes(services: Generator<Service>) -> Generator<Probe> {
    services.and_then(|c, Service { timetable, net }| Probe { timetable, net, pick: Pick(255 - c.below(255) as u8) })
}

struct Scene {
    service: Service,
    /// The plan that trips are taken from.
    plan: Plan,
}

impl Scene {
    fn time(&self, c: &mut Choices) -> Time {
        let times = self.plan.trips.iter().flat_map(|trip| [trip.arrival_time, trip.departure_time]);
        (mostly(c, times, any_time) + c.pick(&[1, 2, 0, 1])).saturating_sub(1)
    }

    fn argument(&self, c: &mut Choices, sort: &str) -> Value {
        let Service { timetable, net } = &self.service;
        match sort {
            "Net" => Value::argument(net.clone()),
            "TimeTable" => Value::argument(timetable.clone()),
            "Set<Stop>" => Value::argument(net.stops.clone()),
            "Set<Connection>" => Value::argument(net.connections.clone()),
            "Stop" => Value::argument(mostly(c, net.stops.iter().copied(), net::any_stop)),
            "Connection" => {
                Value::argument(mostly(c, net.connections.iter().cloned(), |c| net::any_connection(c, &net.stops)))
            }
            "Plan" => Value::argument(mostly(c, [self.plan.clone()], any_plan)),
            "Trip" => Value::argument(mostly(c, self.plan.trips.iter().copied(), any_trip)),
            "Set<Trip>" if c.chance(30) => {
                Value::argument(c.subset(self.plan.trips.iter().copied(), 40).into_iter().collect::<Set<_>>())
            }
            "Set<Trip>" => Value::argument(self.plan.trips.clone()),
            "StopId" => Value::argument(stop_id(c, net)),
            "TramId" => Value::argument(tram_id(c, timetable)),
            "Time" => Value::argument(self.time(c)),
            "Capacity" | "Headway" | "DrivingTime" => Value::argument(c.between(0, 4)),
            _ => panic!("the tram schemes have no type {sort}"),
        }
    }
}

/// Calls of one function of NET or TIMETABLE.
pub fn calls(function: &'static Function) -> Generator<Call> {
    Generator::new(move |c| {
        let service = match c.weighted(&[5, 2, 3, 2]) {
            0 => near_miss::mixed(c, None),
            1 => near_miss::mixed(c, Some(11)),
            2 => unconstrained(c),
            _ => super::overlapping_services().draw(c),
        };
        let plan = c.pick_any(service.timetable.iter().cloned()).unwrap_or_else(|| any_plan(c));
        let scene = Scene { service, plan };
        let arguments = function.parameters.iter().map(|parameter| scene.argument(c, parameter.sort)).collect();
        Call { function, arguments, constants: Constants::default() }
    })
}
