//! Timetables that just miss a rule, and unconstrained ones.

use railcheck_harness::{Choices, Generator};
use railcheck_model::notation::{Map, Name, Set};
use railcheck_model::rescheduling::time::{EventStatus, SchedTime};
use railcheck_model::rescheduling::{
    ArrInfo, Constants, DepInfo, Line, Relation, Route, Station, TT, Train, TrainSet2, Visit, Visits,
};

use super::network::Detail;
use super::timetable::{Scenario, Stage, as_of, shifted};
use crate::layout::{line_name, station_name, track_name, train_name};

/// Which rules most near misses are aimed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// Any of those below.
    Any,
    /// The times of one visit, or of one train between two.
    Times,
    /// Separations and tracks.
    Stations,
    /// Capacity, overtaking and opposing trains.
    Lines,
    /// Connections, disconnections and dependencies.
    Relations,
    /// How a visit fits the network.
    Places,
    /// How a train's visits fit each other.
    Journeys,
}

pub(super) fn any_time(c: &mut Choices) -> SchedTime {
    SchedTime { time: c.between(0, 7), status: if c.chance(30) { EventStatus::Occurred } else { EventStatus::Pending } }
}

pub(super) fn any_trains(c: &mut Choices, known: &[Train]) -> TrainSet2 {
    let mut trains: Set<Train> = c.subset(known.iter().copied(), 75).into_iter().collect();
    for spare in known.iter().copied().chain([train_name(0), train_name(1)]) {
        if trains.len() < 2 {
            trains.insert(spare);
        }
    }
    trains.try_into().expect("there are two trains")
}

/// Adds a line that leads wherever `line` does.
fn lay_beside(k: &mut Constants, line: Line) -> Line {
    fn copy<V: Clone>(observer: &mut Map<Line, V>, line: Line, twin: Line) {
        observer.get(&line).cloned().into_iter().for_each(|value| observer.insert(twin, value));
    }
    let twin = Name::new("twin");
    for observer in [&mut k.from_station, &mut k.to_station] {
        copy(observer, line, twin);
    }
    copy(&mut k.is_dual, line, twin);
    let with_twin = |ways: &Set<(Route, Line)>| {
        ways.union(&ways.iter().filter(|way| way.1 == line).map(|way| (way.0.clone(), twin)).collect())
    };
    k.lines_in = k.lines_in.iter().map(|(track, ways)| (*track, with_twin(ways))).collect();
    twin
}

/// Leaves pieces of a train's journey, of which any may be a beginning or an end.
fn shattered(c: &mut Choices, visits: &Visits, train: Train) -> Visits {
    let piece = |&(key, v): &((Station, Train), Visit)| {
        if key.1 != train {
            return Some((key, v));
        }
        let back = v.arr_info.map(|ArrInfo { station, line }| DepInfo { station, line, line_time: 3 });
        let forth = v.dep_info.map(|DepInfo { station, line, .. }| ArrInfo { station, line });
        let arr_info = v.arr_info.or(forth);
        let dep_info = v.dep_info.or(back);
        let arr_info = arr_info.filter(|_| c.chance(50));
        let dep_info = dep_info.filter(|_| c.chance(50));
        (v.arr_info.is_none() || v.dep_info.is_none() || c.chance(30))
            .then_some((key, Visit { arr_info, dep_info, ..v }))
    };
    visits.iter().filter_map(piece).collect()
}

impl Stage {
    pub fn any_station(&self, c: &mut Choices) -> Station {
        station_name(c.below(self.sketch.tracks.len()))
    }

    fn any_line(&self, c: &mut Choices) -> Name {
        line_name(c.below(self.sketch.lines.len()))
    }

    pub fn any_visit(&self, c: &mut Choices) -> Visit {
        let station = c.below(self.sketch.tracks.len());
        let arr = any_time(c);
        let dep =
            if c.chance(70) { SchedTime { time: arr.time + c.between(0, 4), ..any_time(c) } } else { any_time(c) };
        let arr_info = c.chance(50).then(|| ArrInfo { station: self.any_station(c), line: self.any_line(c) });
        let dep_info = c.chance(60).then(|| DepInfo {
            station: self.any_station(c),
            line: self.any_line(c),
            line_time: c.between(0, 4),
        });
        Visit { track: track_name(station, c.below(self.sketch.tracks[station])), arr, dep, arr_info, dep_info }
    }

    pub fn trains_at(&self, st: Station) -> Vec<Train> {
        self.scenario.tt.visits.keys().filter(|key| key.0 == st).map(|key| key.1).collect()
    }

    pub fn any_relation(&self, c: &mut Choices, st: Station) -> Relation {
        let trains = any_trains(c, &self.trains_at(st));
        let figure = c.between(0, 3);
        match c.below(3) {
            0 => Relation::Dependency { arriver: c.pick(&trains), departer: c.pick(&trains), interval: figure },
            1 => Relation::Connection { trains, overlap: figure },
            _ => Relation::Disconnection { trains, separation: figure },
        }
    }

    fn scramble(&mut self, c: &mut Choices) {
        let visits = c.list(0, 5, |c, _| ((self.any_station(c), train_name(c.below(3))), self.any_visit(c)));
        self.scenario.tt = TT { visits: visits.into_iter().collect(), ..TT::default() };
        c.list(0, 1, |c, _| {
            let st = self.any_station(c);
            self.relate(st, self.any_relation(c, st));
        });
    }

    /// Replaces the trains by a few that use the first line within minutes of each other, with no separations.
    fn crowd(&mut self, c: &mut Choices) {
        let line = self.sketch.lines[0];
        let mut visits = Visits::new();
        let opposed = if line.dual && c.chance(50) { 40 } else { 0 };
        let bunched = c.chance(35);
        // Time for each train to arrive before the next one leaves.
        let spacing = if !bunched && c.chance(40) { 4 } else { 1 };
        let arrivals = c.list(1 + 2 * usize::from(bunched), 4, |c, index| {
            let (from, to) = if c.chance(opposed) { (line.to, line.from) } else { (line.from, line.to) };
            let leaves = if bunched { index as u32 } else { spacing * index as u32 + c.between(0, 3) };
            let line_time = if bunched { c.between(4, 5) - u32::from(index == 1) } else { c.pick(&[1, 2, 1, 3, 4]) };
            let [first, second] = [(from, leaves), (to, leaves + line_time)]
                .map(|(station, time)| Visit { dep: SchedTime::pending(time), ..self.visit(c, station, time) });
            let dep_info = Some(DepInfo { station: station_name(to), line: line_name(0), line_time });
            visits.insert((station_name(from), train_name(index)), Visit { dep_info, ..first });
            if !c.chance(35) {
                let arr_info = Some(ArrInfo { station: station_name(from), line: line_name(0) });
                visits.insert((station_name(to), train_name(index)), Visit { arr_info, ..second });
            }
            leaves + line_time
        });
        let ahead_of_the_last = arrivals.len() as u32 - 1;
        if c.chance(75) {
            let now = match (bunched, spacing) {
                (true, _) => c.pick(&[ahead_of_the_last - 1, ahead_of_the_last - 1, 1, 2]),
                (false, 1) => c.between(0, 4),
                (false, _) => arrivals[0],
            };
            visits = as_of(c, &visits, now);
        }
        if opposed > 0 && c.chance(30) {
            // A train is reported to have left before others that were planned ahead of it.
            let (key, v) = c.pick(visits.pairs());
            visits.insert(key, Visit { dep: SchedTime::occurred(v.dep.time), ..v });
        }
        let Scenario { tt, constants: k, .. } = &mut self.scenario;
        *tt = TT { visits, ..TT::default() };
        let capacity = if bunched && c.chance(50) { ahead_of_the_last } else { c.pick(&[1, 2, 1, 2, 3, 0]) };
        k.line_capacity.insert(line_name(0), capacity);
        [k.min_dep_sep, k.min_arr_sep, k.min_arr_dep_sep, k.min_line_sep] = [0; 4];
    }

    /// Changes one thing by a little.
    fn disturb(&mut self, c: &mut Choices, aim: Aim) {
        let ((st, train), mut v) = c.pick(self.scenario.tt.visits.pairs());
        let other_station = self.any_station(c);
        let other_line = self.any_line(c);
        let any_visit = self.any_visit(c);
        let relation = if c.chance(30) { None } else { self.relation(c) };
        let any_relation = self.any_relation(c, st);
        let Scenario { tt, constants: k, net } = &mut self.scenario;
        match (aim, c.below(5)) {
            (Aim::Times, 0) => k.min_stop_time += 1,
            (Aim::Times, 1) => v.dep.status = EventStatus::Occurred,
            (Aim::Times, 2 | 3) => {
                v.arr.time = v.dep.time + 1;
                if c.chance(60) {
                    // On its own, no other rule can object to the visit first.
                    *tt = TT::default();
                    v.dep_info = None;
                }
            }
            (Aim::Times, _) => v.dep_info.iter_mut().for_each(|info| info.line_time += 1),
            (Aim::Stations, 0..3) => {
                *[&mut k.min_dep_sep, &mut k.min_arr_sep, &mut k.min_arr_dep_sep, &mut k.min_line_sep][c.below(4)] += 1
            }
            (Aim::Stations, _) => {
                // Another train that ends on the same track, just as this one leaves or a little sooner.
                let arr = SchedTime::pending(v.dep.time - c.between(0, 1).min(v.dep.time - v.arr.time));
                tt.visits.insert((st, train_name(4)), Visit { arr, dep: arr, arr_info: None, dep_info: None, ..v });
                [k.min_dep_sep, k.min_arr_sep, k.min_arr_dep_sep] = [0; 3];
            }
            (Aim::Lines, 0..2) => k
                .line_capacity
                .get_mut(&v.dep_info.map_or(other_line, |info| info.line))
                .into_iter()
                .for_each(|room| *room -= 1),
            (Aim::Lines | Aim::Any, _) => {
                let by = c.pick(&[-1, 1, -2, -3]);
                tt.visits =
                    tt.visits.iter().map(|&(key, v)| (key, if key.1 == train { shifted(&v, by) } else { v })).collect();
                return;
            }
            (Aim::Relations, _) => {
                let (st, mut relation) = relation.unwrap_or((st, any_relation));
                let (Relation::Connection { overlap: figure, .. }
                | Relation::Disconnection { separation: figure, .. }
                | Relation::Dependency { interval: figure, .. }) = &mut relation;
                *figure += 1;
                return self.relate(st, relation);
            }
            (Aim::Places, 0) if c.chance(30) => net.stations = std::mem::take(&mut net.stations).without(&st),
            (Aim::Places, 0) => v.track = any_visit.track,
            (Aim::Places, 1) => v
                .dep_info
                .iter_mut()
                .for_each(|info| info.line_time = k.line_time.get(&info.line).map_or(0, |least| least - 1)),
            (Aim::Places, 2) => [&mut k.lines_in, &mut k.lines_out][c.below(2)].insert(v.track, Set::new()),
            (Aim::Places, 3) if c.chance(50) => {
                v.arr_info = v.dep_info.map(|info| ArrInfo { station: st, line: info.line })
            }
            (Aim::Places, 3) => {
                v.arr_info =
                    Some(ArrInfo { station: other_station, line: v.arr_info.map_or(other_line, |info| info.line) })
            }
            (Aim::Places, _) => v.dep_info.iter_mut().for_each(|info| info.station = other_station),
            (Aim::Journeys, 0 | 2) if c.chance(40) => {
                v.arr_info.iter_mut().for_each(|info| info.line = lay_beside(k, info.line));
            }
            (Aim::Journeys, 0 | 3) if c.chance(50) => return tt.visits = shattered(c, &tt.visits, train),
            (Aim::Journeys, 0) => return tt.visits = std::mem::take(&mut tt.visits).without(&(st, train)),
            (Aim::Journeys, 1 | 4) if c.chance(60) => {
                v.arr_info = v.dep_info.map(|info| ArrInfo { station: st, line: info.line })
            }
            (Aim::Journeys, 1) => v.arr_info = None,
            (Aim::Journeys, 2) => v.dep_info = None,
            (Aim::Journeys, 3) => {
                // The visits of two trains, given to one.
                let other = c.pick(tt.visits.pairs()).0.1;
                tt.visits =
                    tt.visits.iter().map(|&((st, tn), v)| ((st, if tn == other { train } else { tn }), v)).collect();
                return;
            }
            (Aim::Journeys, _) => {
                v.dep_info = v.arr_info.map(|ArrInfo { station, line }| DepInfo { station, line, line_time: 3 })
            }
        }
        tt.visits.insert((st, train), v);
    }

    pub fn near_miss(c: &mut Choices, aim: Aim, detail: Detail) -> Self {
        let mut stage = Self::feasible(c, detail);
        let aims = [Aim::Times, Aim::Stations, Aim::Lines, Aim::Relations, Aim::Places, Aim::Journeys];
        let aim = if aim == Aim::Any { c.pick(&aims[..if detail == Detail::Lines { 4 } else { 6 }]) } else { aim };
        if aim == Aim::Lines && c.chance(75) {
            stage.crowd(c)
        } else {
            stage.disturb(c, aim)
        }
        stage
    }

    pub fn mixed(c: &mut Choices, aim: Aim, detail: Detail) -> Self {
        let mut stage = match c.weighted(&[if aim == Aim::Lines { 2 } else { 5 }, 12, 2, 1]) {
            0 => Self::feasible(c, detail),
            1 => Self::near_miss(c, aim, detail),
            2 => Self::near_miss(c, Aim::Any, detail),
            _ => {
                let mut stage = Self::feasible(c, detail);
                stage.scramble(c);
                stage
            }
        };
        if detail > Detail::Lines && c.chance(15) {
            stage.scenario.constants.trains.insert(train_name(8));
        }
        stage
    }
}

/// Timetables that miss one of the rules in `aim` by a little, or sit on its limit.
pub fn near_miss_scenarios(aim: Aim, detail: Detail) -> Generator<Scenario> {
    Generator::new(move |c| Stage::near_miss(c, aim, detail).scenario)
}

/// Feasible timetables, near misses, and unconstrained timetables over the same sorts.
pub fn scenarios(aim: Aim, detail: Detail) -> Generator<Scenario> {
    Generator::new(move |c| Stage::mixed(c, aim, detail).scenario)
}

/// As [`scenarios`], with the stations shared out among dispatch units.
pub fn dispatched_scenarios(aim: Aim, detail: Detail) -> Generator<Scenario> {
    Generator::new(move |c| {
        let mut stage = Stage::mixed(c, aim, detail);
        stage.dispatch(c);
        stage.scenario
    })
}
