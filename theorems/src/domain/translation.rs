//! The networks and timetables of the rescheduling report, as nets and traffics of the lectures.

use std::ops::Range;

use railcheck_model::calls::Constants;
use railcheck_model::domain::{
    Kind, Net, Path, Positions, RailState, Route, Sorts, StationObservers, Traffic, UnitObservers,
};
use railcheck_model::notation::{Name, Set};
use railcheck_model::rescheduling::{self as report, Network, Visit, Visits};

fn route(k: &Constants, paths: &[report::Path]) -> Option<Route> {
    let step = |path: &report::Path| Some((k.ups.iter().find(|(_, own)| own.has(path))?.0, Path(path.0, path.1)));
    paths.iter().map(step).collect()
}

fn units(k: &Constants, paths: &[report::Path]) -> Option<Set<Name>> {
    Some(route(k, paths)?.iter().map(|step| step.0).collect())
}

/// A unit is closed, and of the kind that its ends suggest. A station is its tracks and the ways to and from them.
pub fn net(network: &Network, k: &Constants) -> Option<(Net, Sorts)> {
    let mut sorts = Sorts::default();
    for (name, left) in &k.l_ucs {
        let right = k.r_ucs.get(name)?;
        let kind = match (left.len(), right.len()) {
            (1, 1) => Some(Kind::Linear),
            (1, 2) | (2, 1) => Some(Kind::Junction),
            (2, 2) => Some(Kind::Crossover),
            _ => None,
        };
        let states = k.u_omega.get(name)?.iter().map(|state| state.iter().map(|p| Path(p.0, p.1)).collect());
        let unit = UnitObservers { kind, connectors: left.union(right), state: Set::new(), states: states.collect() };
        sorts.units.insert(*name, unit);
    }
    for line in &network.lines {
        sorts.lines.insert(*line, units(k, k.line_route.get(line)?)?);
    }
    for &name in &network.stations {
        let mut station = StationObservers { name, units: Set::new(), tracks: k.tracks.get(&name)?.clone() };
        for track in &station.tracks {
            sorts.tracks.insert(*track, units(k, k.track_route.get(track)?)?);
            let ways = k.lines_in.get(track)?.iter().chain(k.lines_out.get(track)?).map(|(way, _)| way);
            for paths in ways.chain(k.track_route.get(track)) {
                station.units = station.units.union(&units(k, paths)?);
            }
        }
        sorts.stations.insert(name, station);
    }
    Some((Net { units: sorts.units.dom(), lines: network.lines.clone(), stations: network.stations.clone() }, sorts))
}

/// The route, turned round if need be so that it begins at `start`, or ends at `end`.
fn facing(route: Route, start: Option<Name>, end: Option<Name>) -> Route {
    let is_backward = start.is_some_and(|c| route.first().is_some_and(|step| step.1.0 != c))
        || end.is_some_and(|c| route.last().is_some_and(|step| step.1.1 != c));
    if is_backward { route.iter().rev().map(|&(unit, Path(a, b))| (unit, Path(b, a))).collect() } else { route }
}

/// A visit, with the rails that the train covers for it.
struct Call {
    train: Name,
    visit: Visit,
    /// From the start of the line that the train comes by to the end of the one that it leaves by.
    rails: Route,
    /// Where the parts lie in `rails`. Lines to and from stations that the timetable does not cover are empty.
    line_in: Range<i64>,
    track: Range<i64>,
    line_out: Range<i64>,
    next_arrival: u32,
}

/// Cuts each minute into ticks, so that a train can pass one unit a tick.
#[derive(Clone, Copy)]
struct Clock {
    ticks_in_half_a_minute: i64,
}

impl Clock {
    fn start_of(self, minute: u32) -> i64 {
        2 * i64::from(minute) * self.ticks_in_half_a_minute
    }

    fn middle_of(self, minute: u32) -> i64 {
        self.start_of(minute) + self.ticks_in_half_a_minute
    }
}

/// Appends `part`, and returns where it lies.
fn append(rails: &mut Route, part: Route) -> Range<i64> {
    let start = rails.len() as i64;
    rails.extend(part);
    start..rails.len() as i64
}

impl Call {
    fn new(k: &Constants, visits: &Visits, train: Name, visit: Visit) -> Option<Self> {
        let way = |ways: &Set<(report::Route, Name)>, line| route(k, &ways.iter().find(|way| way.1 == line)?.0);
        let whole = |line| route(k, k.line_route.get(&line)?);
        let [mut line_in, mut entry, mut exit, mut line_out] = [const { Route::new() }; 4];
        let mut next_arrival = 0;
        if let Some(info) = visit.arr_info.filter(|info| visits.has(&(info.station, train))) {
            entry = way(k.lines_in.get(&visit.track)?, info.line)?;
            line_in = facing(whole(info.line)?, None, Some(entry.first()?.1.0));
        }
        if let Some((info, next)) = visit.dep_info.and_then(|info| Some((info, visits.get(&(info.station, train))?))) {
            exit = way(k.lines_out.get(&visit.track)?, info.line)?;
            line_out = facing(whole(info.line)?, Some(exit.last()?.1.1), None);
            next_arrival = next.arr.time;
        }
        let track_start = entry.last().map(|step| step.1.1);
        let track_end = exit.first().map(|step| step.1.0);
        let track = facing(route(k, k.track_route.get(&visit.track)?)?, track_start, track_end);

        let mut rails = Route::new();
        let line_in = append(&mut rails, line_in);
        append(&mut rails, entry);
        let track = append(&mut rails, track);
        append(&mut rails, exit);
        let line_out = append(&mut rails, line_out);
        Some(Self { train, visit, rails, line_in, track, line_out, next_arrival })
    }

    /// The ticks for which this call gives the position. On a line, one call takes over from the one before.
    fn period(&self, clock: Clock) -> Range<i64> {
        let arrival = self.visit.arr.time;
        let start = if self.line_in.is_empty() { clock.middle_of(arrival) } else { clock.start_of(arrival) };
        if self.line_out.is_empty() {
            start..clock.middle_of(self.visit.dep.time) + 1
        } else {
            start..clock.start_of(self.next_arrival)
        }
    }

    /// The part of `rails` that is under the train. Each end moves on by one unit a tick, or waits.
    fn covered(&self, clock: Clock, tick: i64) -> Option<Range<usize>> {
        self.period(clock).contains(&tick).then_some(())?;
        let since_arrival = tick - clock.middle_of(self.visit.arr.time);
        let since_departure = tick - clock.middle_of(self.visit.dep.time);

        // The front reaches the end of the track as the train arrives, and enters the next line as it departs.
        let front_arriving = self.track.end + since_arrival.min(0);
        let front_departing = (self.line_out.start + 1 + since_departure).min(self.line_out.end);
        let front = self.line_in.end.max(front_arriving).max(front_departing);

        // The rear is still on the last line as the train arrives, and at the start of the track as it departs.
        let rear_arriving = (self.line_in.end - 1 + since_arrival).max(0);
        let rear_departing = self.track.start + since_departure.max(0);
        let rear = self.line_out.start.min(rear_arriving).min(rear_departing);
        Some(usize::try_from(rear).ok()?..usize::try_from(front).ok()?)
    }

    /// The ticks at which the train moves, comes or goes.
    fn changes(&self, clock: Clock) -> impl Iterator<Item = i64> {
        let minutes = [self.visit.arr.time, self.visit.dep.time];
        let ticks = minutes.into_iter().flat_map(move |minute| clock.start_of(minute)..clock.start_of(minute + 1));
        let ticks = ticks.chain([self.period(clock).end]);
        ticks.filter(move |&tick| self.covered(clock, tick) != self.covered(clock, tick - 1))
    }
}

/// A train stands on its track during a visit, and covers its whole line between visits. It passes the switches unit
/// by unit within the minute of an arrival or departure, and in the middle of that minute reaches from track to line.
pub fn traffic(net: &Net, k: &Constants, visits: &Visits) -> Option<Traffic> {
    let calls = visits.iter().map(|&((_, train), visit)| Call::new(k, visits, train, visit));
    let calls = calls.collect::<Option<Vec<_>>>()?;
    let longest = calls.iter().map(|call| call.line_out.end).max().unwrap_or(0);
    let clock = Clock { ticks_in_half_a_minute: longest + 1 };

    let state = |tick: i64| {
        let position = |call: &Call| Some((call.train, call.rails.get(call.covered(clock, tick)?)?.to_vec()));
        let trns: Positions = calls.iter().filter_map(position).collect();
        RailState { net: net.clone(), trns }
    };
    let ticks: Set<i64> = calls.iter().flat_map(|call| call.changes(clock)).collect();
    let mut changes = Vec::new();
    for tick in ticks {
        let from_then_on = state(tick);
        changes.push((u32::try_from(tick).ok()?, from_then_on.clone(), from_then_on));
    }
    Some(Traffic::new(RailState { net: net.clone(), trns: Positions::new() }, changes))
}
