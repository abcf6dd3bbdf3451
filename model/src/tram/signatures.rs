//! The functions of NET and TIMETABLE under the names and arrows that the source gives them.

use super::{
    Capacity, Connection, DrivingTime, Headway, Net, Plan, Stop, StopId, Time, TimeTable, TimetableScheme, TramId, Trip,
};
use crate::calls::{Function, signatures};
use crate::notation::Set;

fn owned((plan, trip): (&Plan, Trip)) -> (Plan, Trip) {
    (plan.clone(), trip)
}

#[cold]
pub(crate) fn functions() -> Vec<Function> {
    signatures! { "tram", |reading, _| s = TimetableScheme::new(reading);
        total "NET.emptyConnections" () Set::<Connection>::new();
        total "NET.emptyStops" () Set::<Stop>::new();
        total "NET.empty" () Net::default();
        total "NET.insertStop" (id: StopId, cap: Capacity, net: Net) s.net.insert_stop(*id, *cap, net);
        total "NET.addConnection" (id1: StopId, id2: StopId, hw: Headway, cap: Capacity, dt: DrivingTime, net: Net)
            s.net.add_connection(*id1, *id2, *hw, *cap, *dt, net)?;
        total "NET.isIn" (id: StopId, net: Net) s.net.is_in(*id, net);
        total "NET.areDirectlyConnected" (id1: StopId, id2: StopId, net: Net)
            s.net.are_directly_connected(*id1, *id2, net);
        partial "NET.minHeadway" (id1: StopId, id2: StopId, net: Net) s.net.min_headway(*id1, *id2, net)?;
        partial "NET.minDrivingTime" (id1: StopId, id2: StopId, net: Net) s.net.min_driving_time(*id1, *id2, net)?;
        partial "NET.capacity" (id1: StopId, id2: StopId, net: Net) s.net.capacity_between(*id1, *id2, net)?;
        partial "NET.capacity" (id: StopId, net: Net) s.net.capacity(*id, net)?;
        partial "NET.getConnection" (id1: StopId, id2: StopId, connections: Set<Connection>)
            s.net.get_connection(*id1, *id2, connections)?.clone();
        total "NET.areConnectedBy" (id1: StopId, id2: StopId, connection: Connection)
            s.net.are_connected_by(*id1, *id2, connection);
        partial "NET.getStop" (id: StopId, stops: Set<Stop>) s.net.get_stop(*id, stops)?;
        total "NET.isWellformed" (n: Net) s.net.is_wellformed(n);
        total "NET.unicityNetStops" (net: Net) s.net.unicity_net_stops(net);
        total "NET.validateStops" (net: Net) s.net.validate_stops(net);
        total "NET.unicityNetConnections" (net: Net) s.net.unicity_net_connections(net);
        total "NET.connectionStops" (net: Net) s.net.connection_stops(net);
        total "NET.validateConnections" (net: Net) s.net.validate_connections(net);
        total "NET.usageStops" (net: Net) s.net.usage_stops(net);
        total "NET.stopUsed" (stop: Stop, net: Net) s.net.stop_used(stop, net);
        total "NET.usageConnections" (net: Net) s.net.usage_connections(net);
        total "NET.connectionUsed" (c: Connection, net: Net) s.net.connection_used(c, net);

        total "TIMETABLE.empty" () TimeTable::new();
        total "TIMETABLE.addTram" (tr_id: TramId, tt: TimeTable) s.add_tram(*tr_id, tt);
        total "TIMETABLE.addStop" (tr_id: TramId, s_id: StopId, at: Time, dt: Time, tt: TimeTable)
            s.add_stop(*tr_id, *s_id, *at, *dt, tt)?;
        total "TIMETABLE.isIn" (tr_id: TramId, tt: TimeTable) s.is_in(*tr_id, tt);
        total "TIMETABLE.stopIsIn" (id: StopId, t: TimeTable) s.stop_is_in(*id, t);
        total "TIMETABLE.getPlanByTramId" (tr_id: TramId, t: TimeTable) s.get_plan_by_tram_id(*tr_id, t)?.clone();
        total "TIMETABLE.isWellformed" (t: TimeTable, n: Net) s.is_wellformed(t, n)?;
        total "TIMETABLE.requirementOne" (t: TimeTable) s.requirement_one(t);
        total "TIMETABLE.requirementTwo" (tt: TimeTable) s.requirement_two(tt);
        total "TIMETABLE.requirementThree" (t: TimeTable) s.requirement_three(t);
        total "TIMETABLE.requirementFour" (t: TimeTable) s.requirement_four(t);
        total "TIMETABLE.requirementFive" (t: TimeTable) s.requirement_five(t);
        total "TIMETABLE.requirementSix" (t: TimeTable, n: Net) s.requirement_six(t, n);
        total "TIMETABLE.stopDefinition" (p: Plan, n: Net) s.stop_definition(p, n);
        total "TIMETABLE.requirementSeven" (t: TimeTable, n: Net) s.requirement_seven(t, n);
        total "TIMETABLE.requirementEight" (t: TimeTable, n: Net) s.requirement_eight(t, n)?;
        total "TIMETABLE.requirementNine" (t: TimeTable, n: Net) s.requirement_nine(t, n)?;
        total "TIMETABLE.requirementTen" (t: TimeTable, n: Net) s.requirement_ten(t, n)?;
        total "TIMETABLE.requirementEleven" (t: TimeTable, n: Net) s.requirement_eleven(t, n)?;
        total "TIMETABLE.checkMinDrivingTime" (trip: Trip, p: Plan, n: Net) s.check_min_driving_time(trip, p, n)?;
        total "TIMETABLE.requirementTwelve" (t: TimeTable, n: Net) s.requirement_twelve(t, n)?;
        total "TIMETABLE.checkCapacity" (c: Connection, t: TimeTable, time: Time, n: Net) s.check_capacity(c, t, *time, n)?;
        total "TIMETABLE.requirementThirteen" (t: TimeTable, n: Net) s.requirement_thirteen(t, n)?;
        total "TIMETABLE.checkHeadway" (plan: Plan, trip: Trip, t: TimeTable, n: Net) s.check_headway(plan, trip, t, n)?;
        total "TIMETABLE.getNextTrip" (p: Plan, trip: Trip) s.get_next_trip(p, trip)?;
        total "TIMETABLE.getNextTripArrivalTime" (p: Set<Trip>, t: Trip) s.get_next_trip_arrival_time(p, t);
        total "TIMETABLE.getFirstTripArrivalTime" (p: Set<Trip>, best: Time) s.get_first_trip_arrival_time(p, *best);
        total "TIMETABLE.smallestAT" (head: Trip, best: Time) s.smallest_at(head, *best);
        total "TIMETABLE.getLastTripDepartureTime" (p: Set<Trip>, best: Time)
            s.get_last_trip_departure_time(p, *best);
        total "TIMETABLE.biggestDT" (head: Trip, best: Time) s.biggest_dt(head, *best);
        total "TIMETABLE.getTripByATime" (p: Set<Trip>, a_time: Time) s.get_trip_by_a_time(p, *a_time)?;
        total "TIMETABLE.getNextTripLoop" (p: Set<Trip>, t: Trip, best: Time) s.get_next_trip_loop(p, t, *best);
        total "TIMETABLE.insideFunction" (t: Trip, head: Trip, tail: Set<Trip>, best: Time)
            s.inside_function(t, head, tail, *best);
        total "TIMETABLE.getWaitingTrams" (t: TimeTable, stop_id: StopId, time: Time)
            s.get_waiting_trams(t, *stop_id, *time)?;
        total "TIMETABLE.getAllTrips" (t: TimeTable) s.get_all_trips(t)?.into_owned();
        total "TIMETABLE.getWaitingTramsInit" (tripset: Set<Trip>, stop_id: StopId, result: Set<Trip>, time: Time)
            s.get_waiting_trams_init(tripset, *stop_id, result.clone(), *time);
        total "TIMETABLE.insideGetWaitingTrams" (head: Trip, tail: Set<Trip>, stop_id: StopId, result: Set<Trip>, time: Time)
            s.inside_get_waiting_trams(head, tail, *stop_id, result.clone(), *time);
        total "TIMETABLE.getTramsOn" (t: TimeTable, id1: StopId, id2: StopId, time: Time)
            s.get_trams_on(t, *id1, *id2, *time)?;
        total "TIMETABLE.getTramsInPlan" (p: Plan, trips: Set<Trip>, id1: StopId, id2: StopId, time: Time, result: Set<Trip>)
            s.get_trams_in_plan(p, trips, *id1, *id2, *time, result.clone())?;
        total "TIMETABLE.insideGetTramsInPlan"
            (p: Plan, trips: Set<Trip>, id1: StopId, id2: StopId, time: Time, result: Set<Trip>, head: Trip)
            s.inside_get_trams_in_plan(p, trips, *id1, *id2, *time, result.clone(), head)?;
        total "TIMETABLE.nextDeparture" (id1: StopId, id2: StopId, time: Time, t: TimeTable)
            owned(s.next_departure(*id1, *id2, *time, t)?);
        total "TIMETABLE.nextDepartureLoop"
            (id1: StopId, id2: StopId, time: Time, t: TimeTable, best_plan: Plan, best_trip: Trip)
            owned(s.next_departure_loop(*id1, *id2, *time, t, best_plan, *best_trip)?);
        total "TIMETABLE.updateBestPlan" (plan: Plan, trip: Trip, f_plan: Plan, f_trip: Trip)
            s.update_best_plan(plan, trip, f_plan, f_trip).clone();
        total "TIMETABLE.bestDepartureOfPlan" (plan: Plan, p: Set<Trip>, time: Time, id1: StopId, id2: StopId, best: Trip)
            s.best_departure_of_plan(plan, p, *time, *id1, *id2, *best)?;
        total "TIMETABLE.selectTrip" (best: Trip, challenger: Trip, time: Time, id1: StopId, id2: StopId, plan: Plan)
            s.select_trip(*best, *challenger, *time, *id1, *id2, plan)?;
        total "TIMETABLE.smallestDT" (trip1: Trip, trip2: Trip) s.smallest_dt(*trip1, *trip2);
    }
}
