//! What a reader has to see in an example to recognise the headline of its finding.
//!
//! Without these the shrinker would go on to a station with no rails, or a train that is nowhere. None of them calls
//! the formula that is at fault: that it fails on the example is the obligation's part.

use railcheck_generators::domain::{NetChange, PlanCase, Removal};
use railcheck_model::calls::Call;
use railcheck_model::domain::{
    Kind, Line, ManagedNet, MarshallingState, Moment, Net, Path, RailState, Route, Schedule, Sorts, Station,
    StationVisit, Track, Traffic, TrainBody, Unit, UnitObservers, Waggon,
};
use railcheck_model::notation::{Name, Set};

use crate::domain::drawing::look_alike;
use crate::domain::words::{film, has_two_of_each, is_gapless, is_one_push, joints, leads, reachable, ways};

fn touch(k: &Sorts, units: &[Unit], others: &[Unit]) -> bool {
    let shared = joints(k, units).zip(joints(k, others));
    shared.is_some_and(|(own, theirs)| own.iter().any(|joint| theirs.contains(joint)))
}

/// The lines of the net that touch the station.
fn lines_at(k: &Sorts, net: &Net, station: Station) -> Set<Line> {
    let Some(station) = k.stations.get(&station) else { return Set::new() };
    net.lines.such_that(|line| k.lines.get(line).is_some_and(|units| touch(k, units, &station.units)))
}

fn has_a_track(k: &Sorts, station: Station) -> bool {
    k.stations.get(&station).is_some_and(|station| !station.tracks.is_empty())
}

/// A line of the net touches neither of its stations, in sorts that are large enough for the axiom to apply.
pub fn a_line_touches_no_station(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let net: &Net = call.argument(0);
    let at_a_station: Set<Line> = net.stations.iter().flat_map(|&station| lines_at(k, net, station)).collect();
    let real_stations = net.stations.iter().filter(|&&station| has_a_track(k, station));
    has_two_of_each(k) && real_stations.count() >= 2 && at_a_station != net.lines
}

/// The steps lead through one unit and on through the next.
pub fn a_route_runs_on(call: &Call) -> bool {
    let steps: &Route = call.argument(0);
    steps.len() >= 2 && is_gapless(steps) && steps.iter().all(|&(_, Path(entry, exit))| entry != exit)
}

/// The units are three or more of plain rail, and a train that leaves any of them can come round to it again.
pub fn the_units_are_a_ring(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let units: &Set<Unit> = call.argument(0);
    let comes_round = |start| reachable(k, units, &[start]).is_some_and(|reached| reached.has(&start));
    units.len() >= 3 && ways(k, units).is_some_and(|ways| ways.iter().all(|way| comes_round(way.1.0)))
}

/// The station has two tracks side by side, each with a way on to a line by which a train can leave.
pub fn parallel_tracks_lead_to_a_line(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let net: &Net = call.argument(0);
    let &name: &Station = call.argument(1);
    let Some(station) = k.stations.get(&name) else { return false };
    let leads_to = |track: &Track, line: &Line| {
        let reached = reachable(k, &station.units, &joints(k, k.tracks.get(track)?)?)?;
        Some(joints(k, k.lines.get(line)?)?.iter().any(|joint| reached.has(joint)))
    };
    let is_a_way_out = |line: &Line| {
        leads(k, Some(name), *line, None) == Some(true)
            && station.tracks.iter().all(|track| leads_to(track, line) == Some(true))
    };
    station.tracks.len() == 2 && net.lines.iter().any(is_a_way_out)
}

/// Every path of the station ends at the line, and a train can go on over the line from there.
pub fn trains_only_leave_by_the_line(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let &name: &Station = call.argument(0);
    let &line: &Line = call.argument(1);
    let only_leave = || {
        let ends = joints(k, k.lines.get(&line)?)?;
        let ways = ways(k, &k.stations.get(&name)?.units)?;
        Some(ways.iter().all(|way| ends.contains(&way.1.1)))
    };
    has_a_track(k, name) && only_leave() == Some(true) && leads(k, Some(name), line, None) == Some(true)
}

/// Two tracks of a station share a unit, and are not merely one track under two names.
pub fn two_tracks_overlap(call: &Call) -> bool {
    let k = &call.constants.sorts;
    k.stations.values().filter(|station| !station.units.is_empty()).any(|station| {
        let tracks: Vec<&Set<Unit>> = station.tracks.iter().filter_map(|track| k.tracks.get(track)).collect();
        tracks.iter().any(|one| tracks.iter().any(|other| one != other && !one.is_disjoint(other)))
    })
}

/// A station with a track and an open unit is there just before some instant, and from then on none has its name.
pub fn an_open_station_vanishes(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let mr: &ManagedNet = call.argument(0);
    let is_open = |unit: &Unit| k.units.get(unit).is_some_and(|unit| !unit.state.is_empty());
    mr.moments().any(|t| {
        let names: Set<Name> = mr.at(t).stations.iter().filter_map(|s| Some(k.stations.get(s)?.name)).collect();
        let mut before = mr.at(t.just_before()).stations.iter().filter_map(|s| k.stations.get(s));
        before
            .any(|station| !names.has(&station.name) && !station.tracks.is_empty() && station.units.iter().any(is_open))
    })
}

/// The one unit that has changed its state, as it was and as it is, if nothing else has changed.
fn reset_unit(c: &NetChange) -> Option<[&UnitObservers; 2]> {
    let [old] = c.before.units.difference(&c.after.units)[..] else { return None };
    let [new] = c.after.units.difference(&c.before.units)[..] else { return None };
    let [old, new] = [c.sorts.units.get(&old)?, c.sorts.units.get(&new)?];
    let is_reset = old.connectors == new.connectors && old.states == new.states && old.state != new.state;
    (is_reset && look_alike(&c.sorts, &c.before, &c.after)).then_some([old, new])
}

/// One unit of a line or station is in one state in the first net, and in another in the second.
pub fn a_unit_has_two_states(c: &NetChange) -> bool {
    reset_unit(c).is_some() && (c.before.lines != c.after.lines || c.before.stations != c.after.stations)
}

/// The switch of a station with two tracks is open for one branch, and then for the other.
pub fn a_switch_is_set(c: &NetChange) -> bool {
    let Some([old, new]) = reset_unit(c) else { return false };
    let joined = |unit: &UnitObservers| unit.state.iter().flat_map(|path| [path.0, path.1]).collect::<Set<_>>();
    let has_two_tracks = |station| c.sorts.stations.get(station).is_some_and(|station| station.tracks.len() == 2);
    old.kind == Some(Kind::Junction)
        && [joined(old).len(), joined(new).len()] == [2, 2]
        && joined(old) != joined(new)
        && c.before.stations.difference(&c.after.stations).iter().any(has_two_tracks)
}

/// The station has a track, and the net was as it is at the time of the removal all along.
fn is_a_plain_removal(c: &Removal) -> bool {
    has_a_track(&c.sorts, c.s) && c.mr.moments().filter(|&t| t < c.t).all(|t| c.mr.at(t) == c.mr.at(c.t))
}

/// No line touches the station that is removed.
pub fn a_station_without_lines_goes(c: &Removal) -> bool {
    is_a_plain_removal(c) && lines_at(&c.sorts, c.mr.at(c.t), c.s).is_empty()
}

/// The station that is removed has a line, and the line goes with it.
pub fn a_station_goes_with_its_line(c: &Removal) -> bool {
    let lines = lines_at(&c.sorts, c.mr.at(c.t), c.s);
    is_a_plain_removal(c) && !lines.is_empty() && lines.is_disjoint(&c.mr.at(c.t.just_after()).lines)
}

/// The station on one of whose tracks the state's only train is.
fn station_of_the_train(k: &Sorts, state: &RailState) -> Option<Station> {
    let [(_, route)] = state.trns.pairs() else { return None };
    let is_under_it = |track| k.tracks.get(track).is_some_and(|units| route.iter().all(|step| units.has(&step.0)));
    let has_it = |station: &&Station| k.stations.get(station).is_some_and(|s| s.tracks.iter().any(is_under_it));
    state.net.stations.iter().find(has_it).copied()
}

/// One train is on a track of a station all the time, and nothing else happens.
pub fn a_train_stands_at_a_station(call: &Call) -> bool {
    let [state] = film(call.argument(0))[..] else { return false };
    station_of_the_train(&call.constants.sorts, state).is_some()
}

/// One train is at a station until some instant, and from then on at another. A line lies between the two.
pub fn a_train_jumps_between_stations(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let [before, instant, after] = film(call.argument(0))[..] else { return false };
    let Some((from, to)) = station_of_the_train(k, before).zip(station_of_the_train(k, instant)) else { return false };
    let is_joined = before.net.lines.iter().any(|&line| leads(k, Some(from), line, Some(to)) == Some(true));
    from != to && is_joined && instant == after && before.net == after.net && before.trns.dom() == after.trns.dom()
}

/// The station is there, with a track, for a stop of some length. Only the train is missing.
pub fn the_train_does_not_run(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let tf: &Traffic = call.argument(0);
    let &name: &Name = call.argument(2);
    let visit: &StationVisit = call.argument(3);
    let is_the_station = |s: &Station| has_a_track(k, *s) && k.stations.get(s).is_some_and(|s| s.name == name);
    visit.arrival < visit.depart
        && tf.at(Moment::at(visit.arrival)).net.stations.iter().any(is_the_station)
        && film(tf).iter().all(|state| !state.trns.has(call.argument(1)))
}

/// In each possible traffic a train calls at a station. The schedule has some of them, and lacks others.
pub fn only_some_traffics_are_on_schedule(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let possible: &Set<Traffic> = call.argument(0);
    let Schedule::Listed(scheduled) = call.argument(1) else { return false };
    let has_a_call = |tf| film(tf).into_iter().any(|state| station_of_the_train(k, state).is_some());
    let keeps_its_net = |tf: &Traffic| film(tf).windows(2).all(|pair| pair[0].net == pair[1].net);
    possible.iter().all(|tf| has_a_call(tf) && keeps_its_net(tf))
        && !possible.is_disjoint(scheduled)
        && !possible.is_subset(scheduled)
}

fn waggons(trains: &Set<TrainBody>) -> Set<Waggon> {
    trains.iter().flatten().copied().collect()
}

/// An incoming train has been emptied, and the next state is not one push on, though it has the same waggons.
pub fn a_wrong_shift_follows_an_emptied_train(call: &Call) -> bool {
    let [before, after]: [&MarshallingState; 2] = [call.argument(0), call.argument(1)];
    let all_of = |state: &MarshallingState| waggons(&state.incoming).union(&waggons(&state.outgoing));
    before.incoming.has(&Vec::new())
        && !before.outgoing.is_empty()
        && all_of(before) == all_of(after)
        && is_one_push(before, after) == Some(false)
}

/// After the shift an outgoing train has a waggon that was in no train before, though there was one to push.
pub fn a_waggon_appears(call: &Call) -> bool {
    let [before, after]: [&MarshallingState; 2] = [call.argument(0), call.argument(1)];
    let known = waggons(&before.incoming).union(&waggons(&before.outgoing));
    !waggons(&before.incoming).is_empty() && !waggons(&after.outgoing).is_subset(&known)
}

/// Waggons come in, and the plan sends out one that is not among them.
pub fn the_plan_needs_a_waggon_that_never_comes(PlanCase { plan }: &PlanCase) -> bool {
    let come_in = waggons(&plan.incoming);
    !come_in.is_empty() && !waggons(&plan.outgoing).is_subset(&come_in)
}
