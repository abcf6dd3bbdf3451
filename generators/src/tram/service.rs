//! Timetables with their nets.
//!
//! The trams are scheduled first, close together on a small graph. The net's figures are then fitted to them, so a
//! timetable is well formed by construction and, unless slack is added, sits exactly on every limit.

use railcheck_harness::{Choices, Generator};
use railcheck_model::notation::{Name, Set};
use railcheck_model::tram::{Connection, Net, Plan, Stop, Time, TimeTable, Trip};
use smallvec::SmallVec;

use super::net::{self, Shape, any_stop_name};
use super::{stop_name, tram_name};
use crate::case;

case! {
    /// A timetable and a net. Neither need be well formed.
    Service { timetable: TimeTable, net: Net } from super::services()
}

#[derive(Clone, Copy)]
pub(super) struct Stay {
    pub stop: usize,
    pub from: Time,
    pub to: Time,
}

/// A timetable before its net has figures. A run is one tram's stays, in order.
pub(super) struct Draft {
    pub shape: Shape,
    pub runs: Vec<Vec<Stay>>,
    /// Minutes to spare on every driving time and headway.
    spare_time: Time,
    /// Trams to spare in every capacity.
    spare_room: u32,
}

/// What happens at one stop or on one link, which is seldom more than this holds without an allocation.
type Visits<T> = SmallVec<[T; 12]>;

/// A journey over one link.
struct Leg {
    origin: usize,
    leaves: Time,
    arrives: Time,
}

fn joins(link: (usize, usize), pair: &[Stay]) -> bool {
    link == (pair[0].stop.min(pair[1].stop), pair[0].stop.max(pair[1].stop))
}

/// The most of these half-open spans that overlap.
fn peak(spans: &[(Time, Time)]) -> u32 {
    let during = |at: Time| spans.iter().filter(|span| span.0 <= at && at < span.1).count();
    spans.iter().map(|span| during(span.0)).max().unwrap_or(0) as u32
}

impl Draft {
    pub fn new(c: &mut Choices) -> Self {
        Self::in_style(c, 20)
    }

    /// A draft that is like the report's example about `percent` times in 100.
    pub fn in_style(c: &mut Choices, percent: u32) -> Self {
        // The report's own example has time and room to spare, and its trams go out and back and end on the hour.
        let like_the_example = c.chance(percent);
        let [spare_time, spare_room, round_trips, ends_on_the_hour] =
            [(); 4].map(|()| like_the_example || c.chance(45));
        let spare_time = spare_time.into();
        let spare_room = spare_room.into();
        let mut draft = Self { shape: net::shape(c), runs: Vec::new(), spare_time, spare_room };
        while let Some(link) = draft.unused_link() {
            draft.add_run(c, link, round_trips);
        }
        c.list(0, 3, |c, _| {
            let link = c.pick(&draft.shape.links);
            draft.add_run(c, link, round_trips);
        });
        let end = draft.runs.iter().flatten().map(|stay| stay.to).max().unwrap_or(0);
        let delay = if c.chance(30) { 60 - end } else { 0 };
        for run in &mut draft.runs {
            run.iter_mut().for_each(|stay| (stay.from, stay.to) = (stay.from + delay, stay.to + delay));
            if let (true, Some(last)) = (ends_on_the_hour, run.last_mut()) {
                last.to = 60;
            }
        }
        draft
    }

    fn unused_link(&self) -> Option<(usize, usize)> {
        self.shape.links.iter().copied().find(|&link| self.legs(link).next().is_none())
    }

    fn legs(&self, link: (usize, usize)) -> impl Iterator<Item = Leg> {
        let pairs = self.runs.iter().flat_map(|run| run.windows(2)).filter(move |pair| joins(link, pair));
        pairs.map(|pair| Leg { origin: pair[0].stop, leaves: pair[0].to, arrives: pair[1].from })
    }

    /// Adds a tram that starts along `link`. It waits where it would leave too soon after another, and a tram that
    /// would not be done within the hour ends early.
    fn add_run(&mut self, c: &mut Choices, (a, b): (usize, usize), round_trip: bool) {
        let mut path = if c.chance(50) { vec![b, a] } else { vec![a, b] };
        c.list(0, if round_trip { 1 } else { 3 }, |c, _| {
            let here = path[path.len() - 1];
            let onward = self.shape.links.iter().filter(|l| l.0 == here || l.1 == here).map(|l| l.0 + l.1 - here);
            path.extend(c.pick_any(onward));
        });
        if round_trip {
            let back: Vec<usize> = path.iter().rev().skip(1).copied().collect();
            path.extend(back);
        }
        let mut run = Vec::with_capacity(path.len());
        let mut from = c.between(0, 4);
        for (i, &stop) in path.iter().enumerate() {
            let mut to = from + c.between(1, 3);
            if let Some(&next) = path.get(i + 1) {
                let too_close = |leg: Leg, to: Time| leg.origin == stop && leg.leaves.abs_diff(to) <= self.spare_time;
                while self.legs((stop.min(next), stop.max(next))).any(|leg| too_close(leg, to)) {
                    to += 1;
                }
            }
            if to > 60 {
                break;
            }
            run.push(Stay { stop, from, to });
            from = to + self.spare_time + c.between(1, 4);
        }
        self.runs.push(run);
    }

    /// The tightest net that the runs allow, loosened by the slack.
    pub fn net(&self, c: &mut Choices) -> Net {
        let stop = |index: usize| {
            let stays = self.runs.iter().flatten().filter(|stay| stay.stop == index);
            let spans: Visits<_> = stays.map(|stay| (stay.from, stay.to + 1)).collect();
            Stop::new(stop_name(index), peak(&spans).max(1) + self.spare_room)
        };
        let stops: Vec<Stop> = (0..self.shape.stops).map(stop).collect();
        let connection = |&link: &(usize, usize)| {
            let mut legs = Visits::new();
            self.legs(link).for_each(|leg| legs.push(leg));
            let spans: Visits<_> = legs.iter().map(|leg| (leg.leaves, leg.arrives)).collect();
            let quickest = legs.iter().map(|leg| leg.arrives.saturating_sub(leg.leaves)).min().unwrap_or(1);
            let pairs = legs.iter().flat_map(|x| legs.iter().map(move |y| (x, y)));
            let gaps =
                pairs.filter(|(x, y)| x.origin == y.origin && x.leaves < y.leaves).map(|(x, y)| y.leaves - x.leaves);
            let closest = gaps.min().unwrap_or_else(|| c.between(1, 9));
            let loosened = |limit: Time| limit.saturating_sub(self.spare_time).max(1);
            let capacity = peak(&spans).max(1) + self.spare_room;
            Connection::new(capacity, loosened(quickest), loosened(closest), [stops[link.0], stops[link.1]])
        };
        Net { connections: self.shape.links.iter().map(connection).collect(), stops: stops.iter().copied().collect() }
    }

    /// Takes away the slack, so that the net's figures are exactly what the runs need.
    pub fn tighten(&mut self) {
        self.spare_time = 0;
        self.spare_room = 0;
    }

    pub fn timetable(&self) -> TimeTable {
        let trip = |stay: &Stay| Trip::new(stop_name(stay.stop), stay.from, stay.to);
        let plan = |(i, run): (usize, &Vec<Stay>)| Plan::new(tram_name(i), run.iter().map(trip).collect::<Set<_>>());
        self.runs.iter().enumerate().map(plan).collect()
    }

    pub fn finish(&self, c: &mut Choices) -> Service {
        Service { timetable: self.timetable(), net: self.net(c) }
    }
}

/// Mostly the first few minutes, so that times collide, and otherwise around the hour.
pub(super) fn any_time(c: &mut Choices) -> Time {
    if c.chance(20) { c.between(57, 62) } else { c.between(0, 9) }
}

pub(super) fn any_trip(c: &mut Choices) -> Trip {
    Trip::new(any_stop_name(c), any_time(c), any_time(c))
}

pub(super) fn any_plan(c: &mut Choices) -> Plan {
    let tram = if c.chance(6) { Name::EMPTY } else { tram_name(c.below(3)) };
    Plan::new(tram, c.list(0, 4, |c, _| any_trip(c)).into_iter().collect::<Set<_>>())
}

pub(super) fn unconstrained(c: &mut Choices) -> Service {
    let net = if c.chance(50) { net::unconstrained(c) } else { net::mixed(c, None) };
    Service { timetable: c.list(0, 3, |c, _| any_plan(c)).into_iter().collect(), net }
}

/// Timetables that meet all thirteen requirements as the report words them, on nets that meet all eight.
pub fn well_formed_services() -> Generator<Service> {
    Generator::new(|c| Draft::new(c).finish(c))
}

/// Any small values of the types.
pub fn unconstrained_services() -> Generator<Service> {
    Generator::new(unconstrained)
}
