//! Feasible timetables.
//!
//! Each train is put as early as the trains before it allow. The separations, the line capacities and the relations
//! are then fitted to the times, so many cases sit exactly on a limit.

use std::ops::RangeInclusive;

use railcheck_harness::{Choices, Generator};
use railcheck_model::notation::{Map, Name, Set};
use railcheck_model::rescheduling::time::{SchedTime, Time};
use railcheck_model::rescheduling::{
    ArrInfo, Constants, DepInfo, Journey, Network, Relation, Station, TT, Train, Visit, Visits,
};

use super::network::{Detail, NetworkCase, describe};
use crate::case;
use crate::layout::{Sketch, line_name, station_name, track_name, train_name};

case! {
    /// A timetable with its rules and its network. It need not be feasible.
    Scenario { tt: TT, net: Network, constants: Constants } from super::scenarios(super::Aim::Any, Detail::Places)
}

/// A scenario with the sketch of its network, from which more trains and visits can be made.
pub(super) struct Stage {
    pub sketch: Sketch,
    pub scenario: Scenario,
}

pub(super) fn shifted(v: &Visit, by: i32) -> Visit {
    let shift = |at: SchedTime| SchedTime { time: at.time.saturating_add_signed(by), ..at };
    Visit { arr: shift(v.arr), dep: shift(v.dep), ..*v }
}

/// Two visits of different trains that no choice of figures could allow.
fn clash((st1, v1): (Station, &Visit), (st2, v2): (Station, &Visit)) -> bool {
    let on_one_track = st1 == st2 && v1.track == v2.track && v1.arr.time <= v2.dep.time && v2.arr.time <= v1.dep.time;
    on_one_track
        || v1.dep_info.zip(v2.dep_info).filter(|(a, b)| a.line == b.line).is_some_and(|(a, b)| {
            let start1 = v1.dep.time;
            let end1 = v1.dep.time + a.line_time;
            let start2 = v2.dep.time;
            let end2 = v2.dep.time + b.line_time;
            if st1 == st2 {
                start1 == start2 || start1.cmp(&start2) != end1.cmp(&end2)
            } else {
                start1 <= end2 && start2 <= end1
            }
        })
}

impl Stage {
    pub fn feasible(c: &mut Choices, detail: Detail) -> Self {
        Self::feasible_with(c, detail, 1..=4, usize::MAX)
    }

    /// With so many trains, each of which leaves the timetable after `most_visits` at the latest.
    pub fn feasible_with(c: &mut Choices, detail: Detail, trains: RangeInclusive<usize>, most_visits: usize) -> Self {
        let sketch = Sketch::new(c, if detail == Detail::Units { 3 } else { 4 });
        let NetworkCase { net, constants } = describe(c, &sketch, detail);
        let mut stage = Self { sketch, scenario: Scenario { tt: TT::default(), net, constants } };
        c.list(*trains.start(), *trains.end(), |c, index| {
            let mut journey = stage.journey(c);
            while let Some(&(last, _)) =
                journey.iter().max_by_key(|(_, v)| v.arr.time).filter(|_| journey.len() > most_visits)
            {
                journey = journey.without(&last);
            }
            stage.admit(train_name(index), &journey);
        });
        stage.fit_rules(c);
        if c.chance(50) {
            stage.let_time_pass(c);
        }
        c.list(0, 2, |c, _| {
            if let Some((st, relation)) = stage.relation(c) {
                stage.relate(st, relation);
            }
        });
        stage
    }

    /// A visit that begins at `arrival`, on any track: a pass, a short stop, or one long enough to be overtaken in.
    pub fn visit(&self, c: &mut Choices, station: usize, arrival: Time) -> Visit {
        let track = track_name(station, c.below(self.sketch.tracks[station]));
        let dep = SchedTime::pending(arrival + c.pick(&[0, 1, 2, 2, 3, 7]));
        Visit { track, arr: SchedTime::pending(arrival), dep, arr_info: None, dep_info: None }
    }

    pub fn departure(&self, c: &mut Choices, line: usize, to: usize) -> DepInfo {
        let least = self.scenario.constants.line_time.get(&line_name(line)).copied().unwrap_or(1);
        DepInfo { station: station_name(to), line: line_name(line), line_time: least + c.between(0, 3) }
    }

    /// A journey along the lines. It may come from, or leave for, a station that it does not visit.
    pub fn journey(&self, c: &mut Choices) -> Journey {
        let (_, mut here, _) = c.pick_any(self.sketch.ways()).unwrap_or_default();
        let start = c.between(0, 6);
        let first = here;
        let mut journey = Journey::new();
        let mut visit = self.visit(c, here, start);
        let legs = c.pick(&[1, 2, 3, 0, 1, 2]);
        for leg in 0..=legs {
            let onward = self.sketch.ways().filter(|&(_, from, to)| from == here && !journey.has(&station_name(to)));
            let Some((line, _, to)) = c.pick_any(onward).filter(|_| leg < legs || c.chance(25)) else { break };
            let info = self.departure(c, line, to);
            visit.dep_info = Some(info);
            if leg < legs {
                journey.insert(station_name(here), visit);
                let arr_info = Some(ArrInfo { station: station_name(here), line: info.line });
                visit = Visit { arr_info, ..self.visit(c, to, visit.dep.time + info.line_time) };
                here = to;
            }
        }
        journey.insert(station_name(here), visit);
        if c.chance(20) {
            let inward = self.sketch.ways().filter(|&(_, from, to)| to == first && !journey.has(&station_name(from)));
            if let (Some((line, from, _)), Some(visit)) = (c.pick_any(inward), journey.get_mut(&station_name(first))) {
                visit.arr_info = Some(ArrInfo { station: station_name(from), line: line_name(line) });
            }
        }
        journey
    }

    fn admit(&mut self, train: Train, journey: &Journey) {
        let visits = &mut self.scenario.tt.visits;
        let blocked = |delay| {
            journey
                .iter()
                .any(|(st, v)| visits.iter().any(|((other, _), w)| clash((*st, &shifted(v, delay)), (*other, w))))
        };
        let delay = (0..).find(|&delay| !blocked(delay)).unwrap_or_default();
        journey.iter().for_each(|(st, v)| visits.insert((*st, train), shifted(v, delay)));
    }

    fn fit_rules(&mut self, c: &mut Choices) {
        let Scenario { tt, constants: k, .. } = &mut self.scenario;
        let cap = c.pick(&[9, 2, 0]);
        let mut least = [cap; 5];
        let mut observe =
            |rule: usize, a: SchedTime, b: SchedTime| least[rule] = least[rule].min(a.time.abs_diff(b.time));
        for &((st, train), v) in &tt.visits {
            if v.dep != v.arr {
                observe(4, v.arr, v.dep);
            }
            let mut on_the_line = 1;
            for (_, w) in tt.visits.iter().filter(|((station, other), _)| *station == st && *other != train) {
                observe(0, v.dep, w.dep);
                observe(1, v.arr, w.arr);
                observe(2, v.arr, w.dep);
                if let Some((_, ahead)) = v.dep_info.zip(w.dep_info).filter(|(a, b)| a.line == b.line) {
                    observe(3, v.dep, w.dep);
                    on_the_line += u32::from((w.dep.time..w.dep.time + ahead.line_time).contains(&v.dep.time));
                }
            }
            if let Some(capacity) = v.dep_info.and_then(|info| k.line_capacity.get_mut(&info.line)) {
                *capacity = on_the_line.max(*capacity);
            }
        }
        [k.min_dep_sep, k.min_arr_sep, k.min_arr_dep_sep, k.min_line_sep, k.min_stop_time] = least;
    }

    fn let_time_pass(&mut self, c: &mut Choices) {
        let visits = &mut self.scenario.tt.visits;
        let end = visits.values().map(|v| v.dep.time).max().unwrap_or(0);
        let now = if c.chance(15) { end } else { c.between(0, end) };
        *visits = as_of(c, visits, now);
    }

    /// A relation that holds, with nothing to spare.
    pub fn relation(&self, c: &mut Choices) -> Option<(Station, Relation)> {
        let stops = || self.scenario.tt.visits.iter().filter(|(_, v)| v.dep.time > v.arr.time);
        let &((st, a), v) = c.pick_any(stops())?;
        let others = || stops().filter(|((station, train), _)| *station == st && *train != a);
        let Some(&((_, b), w)) = c.pick_any(others()).filter(|_| !c.chance(15)) else {
            return Some((st, Relation::Dependency { arriver: a, departer: a, interval: v.dep.time - v.arr.time }));
        };
        if v.arr.time <= w.dep.time && c.chance(35) {
            return Some((st, Relation::Dependency { arriver: a, departer: b, interval: w.dep.time - v.arr.time }));
        }
        let together =
            |x: &Visit, y: &Visit| i64::from(x.dep.time.min(y.dep.time)) - i64::from(x.arr.time.max(y.arr.time));
        let meets = together(&v, &w) >= 0;
        let mut trains = Set::from([a, b]);
        let mut margin = together(&v, &w).abs();
        let fits = |x: &Visit| [&v, &w].iter().all(|y| (together(x, y) >= 0) == meets);
        if let Some(((_, third), x)) = others().find(|((_, train), x)| *train != b && fits(x)).filter(|_| c.chance(60))
        {
            trains.insert(*third);
            margin = margin.min(together(x, &v).abs()).min(together(x, &w).abs());
        }
        let trains = trains.try_into().ok()?;
        let margin = margin as u32;
        Some((
            st,
            if meets {
                Relation::Connection { trains, overlap: margin }
            } else {
                Relation::Disconnection { trains, separation: margin }
            },
        ))
    }

    pub fn relate(&mut self, st: Station, relation: Relation) {
        let relations = &mut self.scenario.tt.relations;
        relations.insert(st, relations.get(&st).cloned().unwrap_or_default().with(relation));
    }

    /// Gives the stations to up to three dispatch units, and names the sort of trains.
    pub fn dispatch(&mut self, c: &mut Choices) {
        let Scenario { tt, constants, .. } = &mut self.scenario;
        let unit = |station| (station_name(station), Name::numbered('D', 1 + c.weighted(&[3, 2, 1])));
        constants.du_of = (0..self.sketch.tracks.len()).map(unit).collect::<Map<_, _>>();
        constants.trains = constants.trains.union(&tt.visits.keys().map(|(_, train)| *train).collect());
    }
}

/// The visits when everything up to `now` has occurred. Some trains turn out to have been quicker than planned.
pub(super) fn as_of(c: &mut Choices, visits: &Visits, now: Time) -> Visits {
    let passed = |at: SchedTime| if at.time <= now { SchedTime::occurred(at.time) } else { at };
    let update = |&(key, v): &((Station, Train), Visit)| {
        let arrived = |info: &DepInfo| visits.get(&(info.station, key.1)).is_some_and(|next| next.arr.time <= now);
        let early = |info: DepInfo| DepInfo {
            line_time: info.line_time + if arrived(&info) && c.chance(60) { 5 } else { 0 },
            ..info
        };
        (key, Visit { arr: passed(v.arr), dep: passed(v.dep), dep_info: v.dep_info.map(early), ..v })
    };
    visits.iter().map(update).collect()
}

/// Timetables that meet every dynamic and static rule as the report words it: with stops, passes, overtaking, all
/// three relations, and events that have occurred.
pub fn feasible_scenarios(detail: Detail) -> Generator<Scenario> {
    Generator::new(move |c| Stage::feasible(c, detail).scenario)
}
