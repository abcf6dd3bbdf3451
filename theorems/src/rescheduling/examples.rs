//! What is asked of the examples of the rescheduling findings.
//!
//! Level 0 has no axioms, and its timetables may record anything. So "legal" asks for more than the report does: a
//! timetable that trains could really run, in all but the respect that the finding is about.

use railcheck_generators::rescheduling::{Adjusted, Scenario};
use railcheck_harness::{Choices, Generator};
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Value};
use railcheck_model::notation::{Name, Set};
use railcheck_model::rescheduling::time::{SchedTime, Time};
use railcheck_model::rescheduling::{
    Adjustment, Constants, Network, Path, Relation, Rescheduling, Route, Station, TT, Train, Visit, Visits,
};

use super::words::{lines, network, stations};
use crate::exhibit::call_of;

type Key = (Station, Train);

/// So many minutes make a wait that nobody takes for a rounding matter.
pub const NOTICEABLE: Time = 2;
/// A stop that anybody would call long.
const LONG_STOP: Time = 10;
/// The first so many of `Rescheduling::AXIOMS` are about units alone.
const AXIOMS_OF_UNITS: usize = 6;

// Timetables that trains could run

/// Nothing has occurred after something that is still to come.
fn has_one_present(vs: &Visits) -> bool {
    let events = || vs.values().flat_map(|v| [v.arr, v.dep]);
    let latest_past = events().filter(|at| !at.is_pending()).map(|at| at.time).max();
    events().filter(|at| at.is_pending()).all(|at| Some(at.time) >= latest_past)
}

fn each_train_makes_one_journey(vs: &Visits) -> bool {
    vs.keys().all(|&(_, train)| {
        let own = vs.iter().filter(|((_, other), _)| *other == train);
        network::is_one_journey(&own.map(|&((station, _), v)| (station, v)).collect::<Vec<_>>())
    })
}

/// Each train on its own could do as the visits say.
fn each_train_could_run(vs: &Visits) -> bool {
    vs.values().all(|v| stations::runs_forward(v.stay()))
        && lines::runs(vs).is_some()
        && has_one_present(vs)
        && each_train_makes_one_journey(vs)
}

/// The trains could also keep out of each other's way at the stations.
pub fn could_run(vs: &Visits) -> bool {
    let collide = |v: &Visit, w: &Visit| v.track == w.track && stations::share(&[v.stay(), w.stay()], 0);
    each_train_could_run(vs) && vs.iter().all(|(a, v)| vs.iter().all(|(b, w)| a == b || !collide(v, w)))
}

/// And every relation holds.
pub fn could_be_kept(tt: &TT) -> bool {
    could_run(&tt.visits) && relations(tt).all(|(st, relation)| stations::relation_holds(st, relation, &tt.visits))
}

fn relations(tt: &TT) -> impl Iterator<Item = (Station, &Relation)> {
    tt.relations.iter().flat_map(|(st, at_st)| at_st.iter().map(move |relation| (*st, relation)))
}

fn visits_named_by((st, relation): (Station, &Relation)) -> Vec<Key> {
    network::named_trains(relation).into_iter().map(|train| (st, train)).collect()
}

// At a station

/// A stop on the one track of station A.
fn any_stop(c: &mut Choices, has_arrived: bool) -> Visit {
    let arrives = c.between(0, LONG_STOP);
    let leaves = arrives + c.between(1, 2 * LONG_STOP);
    let arr = if has_arrived { SchedTime::occurred(arrives) } else { SchedTime::pending(arrives) };
    Visit { track: Name::new("A1"), arr, dep: SchedTime::pending(leaves), arr_info: None, dep_info: None }
}

/// Calls of `no_station_conflicts` on two trains that stop on one track, of which the first may have arrived.
pub fn two_stops_on_one_track() -> Generator<Call> {
    Generator::new(|c| {
        let has_arrived = c.chance(50);
        let stops = [any_stop(c, has_arrived), any_stop(c, false)];
        let visits: Visits = (1..).zip(stops).map(|(n, v)| ((Name::new("A"), Name::numbered('T', n)), v)).collect();
        call_of("TIMETABLE0.no_station_conflicts", vec![Value::argument(visits)], Constants::default())
    })
}

pub fn each_train_of_the_call_could_run(call: &Call) -> bool {
    each_train_could_run(call.argument(0))
}

/// One train has arrived for a long stop, and another is due to stop on its track well within that time.
pub fn one_stands_while_another_is_due(call: &Call) -> bool {
    let vs: &Visits = call.argument(0);
    let stands = |v: &Visit| !v.arr.is_pending() && v.dep.is_pending() && v.arr.time + LONG_STOP <= v.dep.time;
    let is_due_during = |v: &Visit, w: &Visit| {
        let is_within = v.arr.time + NOTICEABLE <= w.arr.time && w.dep.time < v.dep.time;
        w.track == v.track && w.arr.is_pending() && stations::stops(w) && is_within
    };
    vs.values().any(|v| stands(v) && vs.values().any(|w| is_due_during(v, w)))
}

pub fn is_a_planned_stop(call: &Call) -> bool {
    let v: &Visit = call.argument(1);
    v.arr.is_pending() && v.arr.time + NOTICEABLE <= v.dep.time
}

/// In a call of `is_sat_Dependency`, one train is planned to wait for another that has yet to come.
pub fn one_train_waits_for_another(call: &Call) -> bool {
    let arriver: &Train = call.argument(1);
    let departer: &Train = call.argument(2);
    let interval: &Time = call.argument(3);
    let vs: &Visits = call.argument(4);
    arriver != departer && *interval >= NOTICEABLE && vs.values().all(|v| v.arr.is_pending())
}

// On a line

/// For the functions whose only argument is the visits.
pub fn the_visits_could_run(call: &Call) -> bool {
    could_run(call.argument(0))
}

/// As [`the_visits_could_run`], with room for a train on every line.
pub fn the_visits_could_run_on_open_lines(call: &Call) -> bool {
    the_visits_could_run(call) && !call.constants.line_capacity.values().any(|&room| room == 0)
}

/// A call of `pending_arrivals` is one that `no_line_conflicts` would make.
pub fn asks_about_a_pending_departure(call: &Call) -> bool {
    let key: Key = (*call.argument(0), *call.argument(1));
    call.argument::<Visits>(4).get(&key).is_some_and(|v| {
        v.dep == SchedTime::pending(*call.argument(3)) && v.dep_info.is_some_and(|info| info.line == *call.argument(2))
    })
}

/// Two trains that go the same way on one line are `alike`.
pub fn has_two_runs(call: &Call, alike: fn(&lines::Run, &lines::Run) -> bool) -> bool {
    let runs = lines::runs(call.argument(0)).unwrap_or_default();
    let are_alike = |a: &lines::Run, b: &lines::Run| a.line == b.line && a.from == b.from && alike(a, b);
    (0..runs.len()).any(|i| runs[..i].iter().any(|earlier| are_alike(earlier, &runs[i])))
}

pub fn a_train_has_arrived_early(call: &Call) -> bool {
    let vs: &Visits = call.argument(0);
    vs.iter().any(|&((_, train), v)| {
        let Some(info) = v.dep_info else { return false };
        let next = vs.get(&(info.station, train));
        next.is_some_and(|next| !next.arr.is_pending() && next.arr.time < v.dep.time + info.line_time)
    })
}

/// In a call of `no_opposing_occupancy`, a train without a next visit is on the line for some of the time asked about.
pub fn meets_a_train_without_a_next_visit(call: &Call) -> bool {
    let station: Station = *call.argument(1);
    let start: Time = *call.argument(2);
    let finish: Time = *call.argument(3);
    let vs: &Visits = call.argument(4);
    vs.iter().any(|&((from, train), v)| {
        let Some(info) = v.dep_info else { return false };
        let shared_time = finish.min(v.dep.time + info.line_time).saturating_sub(start.max(v.dep.time));
        from == station
            && info.line == *call.argument(0)
            && !vs.has(&(info.station, train))
            && shared_time >= NOTICEABLE
    })
}

/// A plan for open one-way lines has a conflict on one of them.
pub fn has_a_crowded_line(c: &Scenario) -> bool {
    let is_open = !c.constants.line_capacity.values().any(|&room| room == 0);
    let is_one_way = !c.constants.is_dual.values().any(|&is_dual| is_dual);
    let is_all_ahead = c.tt.visits.values().all(|v| v.arr.is_pending());
    is_open && is_one_way && is_all_ahead && lines::simulation_is_quiet(&c.constants, &c.tt.visits) == Some(false)
}

// Adjustments

/// The timetable could be kept, and the step meets its precondition.
pub fn is_an_allowed_step(c: &Adjusted) -> bool {
    let s = Rescheduling::new(Reading::PUBLISHED, &c.constants);
    could_be_kept(&c.tt) && s.can_adjust(&c.step.adjustment, c.step.key(), &c.tt.visits)
}

/// The new last visit leads nowhere, and follows on from the one before.
pub fn appends_a_terminus(c: &Adjusted) -> bool {
    let Adjustment::AppendVisit(v, line_time) = c.step.adjustment else { return false };
    let before = v.arr_info.and_then(|info| c.tt.visits.get(&(info.station, c.step.train)));
    v.dep_info.is_none()
        && line_time > 0
        && stations::runs_forward(v.stay())
        && before.is_some_and(|before| before.dep.time + line_time == v.arr.time)
}

/// A train that has visits is deleted.
pub fn deletes_a_train(c: &Adjusted) -> bool {
    c.step.adjustment == Adjustment::DeleteTrain && c.tt.visits.has(&c.step.key())
}

pub fn another_train_has_a_long_stop(c: &Adjusted) -> bool {
    relations(&c.tt).any(|(_, relation)| {
        matches!(*relation, Relation::Dependency { arriver, departer, interval }
            if arriver == departer && arriver != c.step.train && interval >= NOTICEABLE)
    })
}

/// One dispatch unit has every station, so nothing but the form of the test can be in the way.
pub fn deletes_a_related_visit_within_one_unit(c: &Adjusted) -> bool {
    let unit = c.constants.du_of.get(&c.step.station);
    unit.is_some()
        && c.tt.visits.keys().all(|(station, _)| c.constants.du_of.get(station) == unit)
        && relations(&c.tt).any(|relation| visits_named_by(relation).contains(&c.step.key()))
}

// Projections. The arguments of the postcondition are the period, the timetable and the result.

fn is_late(v: &Visit) -> bool {
    !v.arr.is_pending() && v.dep.is_pending() && v.dep.time < v.arr.time
}

/// Apart from trains that have been reported late, and have yet to be rescheduled.
pub fn the_whole_could_be_kept(call: &Call) -> bool {
    let tt: &TT = call.argument(1);
    let punctual = tt.visits.iter().filter(|(_, v)| !is_late(v)).copied().collect();
    could_be_kept(&TT { visits: punctual, relations: tt.relations.clone() })
}

/// The period has both the planned departure and the later arrival.
pub fn drops_a_late_visit(call: &Call) -> bool {
    let (start, finish): (Time, Time) = *call.argument(0);
    let result: &TT = call.argument(2);
    let mut visits = call.argument::<TT>(1).visits.iter();
    visits.any(|(key, v)| is_late(v) && start <= v.dep.time && v.arr.time <= finish && !result.visits.has(key))
}

pub fn keeps_a_relation_without_its_visits(call: &Call) -> bool {
    let result: &TT = call.argument(2);
    relations(result).any(|relation| visits_named_by(relation).iter().all(|key| !result.visits.has(key)))
}

/// The result has a relation, and leaves out a second one that would lead on from it to a further visit.
pub fn stops_short_of_a_chain(call: &Call) -> bool {
    let result: &TT = call.argument(2);
    let reached: Vec<Key> = relations(result).flat_map(visits_named_by).collect();
    relations(call.argument(1))
        .map(visits_named_by)
        .any(|named| named.iter().any(|key| reached.contains(key)) && named.iter().any(|key| !result.visits.has(key)))
}

/// Calls of the postcondition where three or four trains stop one after another, each waiting for the one before. The
/// result has the first few of them.
pub fn chains_of_dependencies() -> Generator<Call> {
    let station = Name::new("A");
    let train = |index: usize| Name::numbered('T', index + 1);
    Generator::new(move |c| {
        let mut free_from = 0;
        let stops = c.list(3, 4, |c, _| {
            let arr = SchedTime::pending(free_from + c.between(0, LONG_STOP));
            let dep = SchedTime::pending(arr.time + c.between(1, LONG_STOP));
            free_from = dep.time + 1;
            Visit { track: Name::new("A1"), arr, dep, arr_info: None, dep_info: None }
        });
        let first_trains = |count: usize| {
            let waits = |n| Relation::Dependency { arriver: train(n - 1), departer: train(n), interval: NOTICEABLE };
            TT {
                visits: (0..count).map(|n| ((station, train(n)), stops[n])).collect(),
                relations: [(station, (1..count).map(waits).collect())].into(),
            }
        };
        let period: (Time, Time) = (0, c.between(0, free_from));
        let result = first_trains(1 + c.below(stops.len()));
        let arguments =
            vec![Value::argument(period), Value::argument(first_trains(stops.len())), Value::argument(result)];
        call_of("PROJECT0.project_by_period/post", arguments, Constants::default())
    })
}

// Networks and routes

/// In a call of `is_stat_wf_Visit`, each line that the visit uses joins two different stations of the network.
pub fn uses_lines_of_the_network(call: &Call) -> bool {
    let net: &Network = call.argument(0);
    let v: &Visit = call.argument(2);
    let k = &call.constants;
    let joins_two_stations = |line| {
        let ends: Set<_> = k.from_station.get(&line).into_iter().chain(k.to_station.get(&line)).copied().collect();
        net.lines.has(&line) && ends.len() == 2 && ends.is_subset(&net.stations)
    };
    let mut used = v.arr_info.map(|info| info.line).into_iter().chain(v.dep_info.map(|info| info.line));
    stations::runs_forward(v.stay()) && used.all(joins_two_stations)
}

pub fn arrives_from_its_own_station(call: &Call) -> bool {
    call.argument::<Visit>(2).arr_info.is_some_and(|info| info.station == *call.argument(1))
}

/// There are units, and they meet their axioms.
pub fn has_legal_units(call: &Call) -> bool {
    let s = Rescheduling::new(Reading::PUBLISHED, &call.constants);
    let holds = |(_, axiom): &railcheck_model::rescheduling::Axiom| axiom(&s, &Network::default()) == Ok(true);
    !call.constants.l_ucs.is_empty() && Rescheduling::AXIOMS[..AXIOMS_OF_UNITS].iter().all(holds)
}

pub fn has_a_gap(call: &Call) -> bool {
    call.argument::<Route>(0).windows(2).any(|pair| pair[0].1 != pair[1].0)
}

/// Calls of `form_a_route` on three stretches of plain rail, one after another, whose far ends may meet.
pub fn three_stretches_of_rail() -> Generator<Call> {
    Generator::new(|c| {
        let lengths = [(); 3].map(|()| 1 + c.below(2));
        let units: usize = lengths.iter().sum();
        let connectors = if c.chance(50) { units } else { units + 1 };
        let mut constants = Constants::default();
        let mut lay = |index: usize| {
            let unit = Name::numbered('u', index + 1);
            let path = Path(Name::numbered('c', index + 1), Name::numbered('c', (index + 1) % connectors + 1));
            constants.l_ucs.insert(unit, [path.0].into());
            constants.r_ucs.insert(unit, [path.1].into());
            let both_ways = Set::from([path, Path(path.1, path.0)]);
            constants.ups.insert(unit, both_ways.clone());
            constants.u_omega.insert(unit, [both_ways].into());
            path
        };
        let mut rails = (0..units).map(&mut lay);
        let routes = lengths.map(|length| Value::argument(rails.by_ref().take(length).collect::<Route>()));
        call_of("ROUTE.form_a_route", routes.into(), constants)
    })
}

/// The three routes share no path, as the axioms of NETWORK1 have it, and the last ends where the first begins.
pub fn goes_round(call: &Call) -> bool {
    let joined: Route = (0..3).flat_map(|index| call.argument::<Route>(index)).copied().collect();
    let is_each_once = joined.iter().collect::<Set<_>>().len() == joined.len();
    is_each_once && joined.first().map(|path| path.0) == joined.last().map(|path| path.1)
}
