//! The required timetable as numbered events, with the gaps that always hold between them.

use std::collections::HashMap;

use railcheck_model::rescheduling::{Line, Relation, Station, Track, Train, Visit};

use super::Task;
use super::facts::{Facts, Happening, Stay};
use crate::applicability::Event;
use crate::railway::Key;

/// The place of a visit in the timetable.
pub type VisitId = usize;
/// The number of an arrival or a departure.
pub type EventId = usize;

pub fn arrival(visit: VisitId) -> EventId {
    2 * visit
}

pub fn departure(visit: VisitId) -> EventId {
    2 * visit + 1
}

pub fn visit_of(event: EventId) -> VisitId {
    event / 2
}

/// One event is at least some time after another. That time may be negative.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub earlier: EventId,
    pub later: EventId,
    pub least: i64,
}

pub fn gap(earlier: EventId, later: EventId, least: impl Into<i64>) -> Gap {
    Gap { earlier, later, least: least.into() }
}

/// A relation, which is met if each of its clauses has a gap that holds.
pub struct Demand<'a> {
    pub station: Station,
    pub relation: &'a Relation,
    pub clauses: Vec<Vec<Gap>>,
}

/// The visits at a station, or the runs on a line, by their required times.
#[derive(Default)]
pub struct Timeline {
    starts: Vec<(i64, VisitId)>,
    longest: i64,
}

impl Timeline {
    fn add(&mut self, visit: VisitId, times: &[i64]) {
        let start = times.iter().copied().min().unwrap_or(0);
        let end = times.iter().copied().max().unwrap_or(0);
        self.starts.push((start, visit));
        self.longest = self.longest.max(end - start);
    }

    /// All that are required to be there at some time of a period, and perhaps a few more.
    pub fn during(&self, from: i64, until: i64) -> impl ExactSizeIterator<Item = VisitId> + Clone {
        let first = self.starts.partition_point(|(start, _)| *start < from - self.longest);
        let end = self.starts.partition_point(|(start, _)| *start <= until);
        self.starts[first..end.max(first)].iter().map(|(_, visit)| *visit)
    }
}

pub struct Plan<'a> {
    pub task: &'a Task<'a>,
    pub facts: &'a dyn Facts,
    pub visits: &'a [(Key, Visit)],
    pub step: i64,
    /// The required time of each event.
    pub required: Vec<i64>,
    /// For each visit, the one that it leaves for, and the one that it comes from.
    pub next: Vec<Option<VisitId>>,
    pub previous: Vec<Option<VisitId>>,
    pub stations: HashMap<Station, Timeline>,
    pub lines: HashMap<Line, Timeline>,
    pub demands: Vec<Demand<'a>>,
    /// The demands that each visit has a part in, by their place.
    pub demands_of: HashMap<VisitId, Vec<usize>>,
}

impl<'a> Plan<'a> {
    pub fn new(task: &'a Task<'a>, facts: &'a dyn Facts) -> Self {
        let visits = task.required.visits.pairs();
        let mut plan = Self {
            task,
            facts,
            visits,
            step: facts.step().into(),
            required: visits.iter().flat_map(|(_, visit)| [visit.arr.time, visit.dep.time]).map(i64::from).collect(),
            next: vec![None; visits.len()],
            previous: vec![None; visits.len()],
            stations: HashMap::new(),
            lines: HashMap::new(),
            demands: Vec::new(),
            demands_of: HashMap::new(),
        };
        for (id, &((station, train), visit)) in visits.iter().enumerate() {
            let stay = [arrival(id), departure(id)].map(|event| plan.required[event]);
            plan.stations.entry(station).or_default().add(id, &stay);
            let Some(info) = visit.dep_info else { continue };
            plan.next[id] = plan.find((info.station, train));
            let start = plan.required[departure(id)];
            let mut run = vec![start, start + i64::from(info.line_time)];
            if let Some(next) = plan.next[id] {
                plan.previous[next] = Some(id);
                run.push(plan.required[arrival(next)]);
            }
            plan.lines.entry(info.line).or_default().add(id, &run);
        }
        plan.stations.values_mut().chain(plan.lines.values_mut()).for_each(|timeline| timeline.starts.sort_unstable());
        for (station, relations) in &task.required.relations {
            relations.iter().for_each(|relation| plan.add_demand(*station, relation));
        }
        plan
    }

    pub fn find(&self, key: Key) -> Option<VisitId> {
        self.visits.binary_search_by_key(&key, |(key, _)| *key).ok()
    }

    pub fn key(&self, visit: VisitId) -> Key {
        self.visits[visit].0
    }

    pub fn visit(&self, visit: VisitId) -> &'a Visit {
        &self.visits[visit].1
    }

    pub fn happening(&self, event: EventId) -> Happening {
        let visit = visit_of(event);
        (self.key(visit), if event == arrival(visit) { Event::Arrival } else { Event::Departure })
    }

    pub fn event(&self, (key, event): Happening) -> Option<EventId> {
        self.find(key).map(if event == Event::Arrival { arrival } else { departure })
    }

    pub fn is_pending(&self, event: EventId) -> bool {
        self.happening(event).1.of(self.visit(visit_of(event))).is_pending()
    }

    /// How far the required times are from keeping a gap. It is not positive if they keep it.
    pub fn shortfall(&self, gap: Gap) -> i64 {
        self.required[gap.earlier] + gap.least - self.required[gap.later]
    }

    /// How many times the lateness of an event counts.
    pub fn weight(&self, event: EventId) -> u64 {
        let visit = visit_of(event);
        let counts = event == arrival(visit) && self.visit(visit).arr_info.is_some();
        if counts { self.task.weights.of_arrival(self.key(visit)).into() } else { 0 }
    }

    /// The tracks that a visit may use, the required one first.
    pub fn tracks(&self, visit: VisitId) -> Vec<Track> {
        let own = self.visit(visit).track;
        let mut tracks = vec![own];
        let groups = self
            .task
            .track_groups
            .iter()
            .filter(|(station, group)| *station == self.key(visit).0 && group.contains(&own));
        for &track in groups.flat_map(|(_, group)| group) {
            if !tracks.contains(&track)
                && self.is_pending(arrival(visit))
                && self.facts.may_change_track(self.key(visit))
            {
                tracks.push(track);
            }
        }
        tracks
    }

    /// The least time from the arrival of a visit to its departure.
    fn least_stay(&self, visit: VisitId, stay: Stay) -> i64 {
        let required = self.required[departure(visit)] - self.required[arrival(visit)];
        let shortest = i64::from(self.task.constants.min_stop_time);
        let is_left_alone = self.task.keeps_old_conflicts;
        if required <= 0 {
            if is_left_alone { required } else { 0 }
        } else if shortest == 0 {
            // Nobody has said that a shorter stop would do.
            required
        } else if is_left_alone || stay != Stay::Ruled {
            required.min(shortest)
        } else {
            shortest
        }
    }

    /// Two events keep their required distance, or as much of it as can be kept once one has occurred.
    fn tie(&self, [a, b]: [EventId; 2]) -> impl Iterator<Item = Gap> {
        let distance = self.required[b] - self.required[a];
        let are_pending = self.is_pending(a) && self.is_pending(b);
        [gap(a, b, distance), gap(b, a, -distance)].into_iter().filter(move |_| are_pending)
    }

    /// The gaps along each journey, and between the journeys of one vehicle.
    pub fn fixed_gaps(&self) -> Vec<Gap> {
        let mut gaps = Vec::new();
        for (id, (key, visit)) in self.visits.iter().enumerate() {
            let stay = self.facts.stay(*key);
            if visit.dep.is_pending() {
                gaps.push(gap(arrival(id), departure(id), self.least_stay(id, stay)));
            }
            if stay == Stay::Instant {
                gaps.extend(self.tie([arrival(id), departure(id)]));
            }
            let Some((info, next)) = visit.dep_info.zip(self.next[id].filter(|&next| self.is_pending(arrival(next))))
            else {
                continue;
            };
            let required = self.required[arrival(next)] - self.required[departure(id)];
            let run = if self.task.keeps_old_conflicts { required } else { info.line_time.into() };
            gaps.push(gap(departure(id), arrival(next), run));
            // Only a train that has left can be made to take longer.
            gaps.extend(visit.dep.is_pending().then(|| gap(arrival(next), departure(id), -run)));
        }
        let events = |[a, b]: [Happening; 2]| Some([self.event(a)?, self.event(b)?]);
        gaps.extend(self.facts.ties().into_iter().filter_map(events).flat_map(|pair| self.tie(pair)));
        let turns =
            self.facts.turns().into_iter().filter_map(|(pair, least)| events(pair).map(|[a, b]| gap(a, b, least)));
        gaps.extend(turns.filter(|turn| self.is_pending(turn.later)));
        gaps
    }

    /// The corrected `is_sat_Connection`, `is_sat_Disconnection` or `is_sat_Dependency`, as clauses.
    fn clauses(&self, station: Station, relation: &Relation) -> Option<Vec<Vec<Gap>>> {
        let visit = |train: &Train| self.find((station, *train));
        let visits: Vec<VisitId> = relation.trains().iter().map(visit).collect::<Option<_>>()?;
        let all_pairs = visits.iter().flat_map(|&a| visits.iter().map(move |&b| [a, b]));
        let open_pairs =
            all_pairs.filter(|&[a, b]| a != b && (self.is_pending(departure(a)) || self.is_pending(departure(b))));
        let stops =
            visits.iter().filter(|_| !self.facts.has_rounded_times()).map(|&v| vec![gap(arrival(v), departure(v), 1)]);
        Some(match relation {
            Relation::Dependency { arriver, departer, interval } => {
                let wait = gap(arrival(visit(arriver)?), departure(visit(departer)?), *interval);
                stops.chain(self.is_pending(wait.later).then(|| vec![wait])).collect()
            }
            Relation::Connection { overlap, .. } => {
                let together =
                    |[a, b]: [VisitId; 2]| [a, b].map(|leaving| vec![gap(arrival(a), departure(leaving), *overlap)]);
                stops.chain(open_pairs.flat_map(together)).collect()
            }
            Relation::Disconnection { separation, .. } => {
                let passes = |v: VisitId| gap(departure(v), arrival(v), 0);
                let is_gone = |a: VisitId, b: VisitId| gap(departure(a), arrival(b), *separation);
                open_pairs.map(|[a, b]| vec![is_gone(a, b), is_gone(b, a), passes(a), passes(b)]).collect()
            }
        })
    }

    fn add_demand(&mut self, station: Station, relation: &'a Relation) {
        // Nothing can meet a relation that names a train which does not come.
        let clauses = self.clauses(station, relation).unwrap_or_else(|| vec![Vec::new()]);
        let is_met = clauses.iter().all(|clause| clause.iter().any(|&gap| self.shortfall(gap) <= 0));
        if !is_met && self.task.keeps_old_conflicts {
            return;
        }
        let mut visits: Vec<VisitId> =
            relation.trains().iter().filter_map(|&train| self.find((station, train))).collect();
        if visits.is_empty() {
            // Any visit will do to bring it up.
            visits.push(0);
        }
        visits.into_iter().for_each(|visit| self.demands_of.entry(visit).or_default().push(self.demands.len()));
        self.demands.push(Demand { station, relation, clauses });
    }
}
