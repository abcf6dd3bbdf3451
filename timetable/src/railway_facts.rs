//! What rescheduling must know of a user's timetable.

use std::collections::HashSet;

use railcheck_model::rescheduling::{Station, Train};

use super::Railway;
use super::applicability::Event::{self, Arrival, Departure};
use super::draft::Timing;
use super::names::{STATION, TRAIN, named};
use super::railway::Key;
use super::reschedule::{Facts, Stay};

/// The lengths, in seconds, in which timetables are commonly written.
const STEPS: [u32; 7] = [60, 30, 15, 10, 6, 5, 1];

pub struct RailwayFacts<'a> {
    railway: &'a Railway,
    step: u32,
    /// The visits that share their track with another train of the same vehicle.
    bound_to_track: HashSet<Key>,
}

impl<'a> RailwayFacts<'a> {
    /// `late` are the times to which delays put events off.
    pub fn new(railway: &'a Railway, late: &[u32]) -> Self {
        // A timetable in whole minutes stays so.
        let fits = |&step: &u32| {
            let is_off = |time: u32| !time.is_multiple_of(step);
            !late.iter().copied().any(is_off)
                && !railway
                    .has_call(|call| !call.timing.is_estimated() && (is_off(call.arrival) || is_off(call.departure)))
        };
        let step = STEPS.into_iter().find(fits).unwrap_or(1);
        let mut facts = Self { railway, step, bound_to_track: HashSet::new() };
        let turning = facts.turns().into_iter().flat_map(|(events, _)| events);
        facts.bound_to_track =
            turning.chain(facts.coupled_events().into_iter().flatten()).map(|(key, _)| key).collect();
        facts
    }

    /// The events that coupled portions have together: all but the arrival where they join and the departure where they
    /// split.
    fn coupled_events(&self) -> Vec<[(Key, Event); 2]> {
        let railway = self.railway;
        let visit = |trip: u32, station: u32| {
            railway.calls(trip).iter().position(|call| call.station == station).map(|index| railway.key(trip, index))
        };
        let mut pairs = Vec::new();
        for coupling in &railway.vehicles.couplings {
            for (place, &station) in coupling.stations.iter().enumerate() {
                let keys: Vec<Key> = coupling.trains.iter().filter_map(|&trip| visit(trip, station)).collect();
                let events =
                    [(place > 0).then_some(Arrival), (place + 1 < coupling.stations.len()).then_some(Departure)];
                for event in events.into_iter().flatten() {
                    pairs.extend(keys.windows(2).map(|two| [(two[0], event), (two[1], event)]));
                }
            }
        }
        pairs
    }
}

impl Facts for RailwayFacts<'_> {
    fn step(&self) -> u32 {
        self.step
    }

    fn stay(&self, key: Key) -> Stay {
        match self.railway.timing(key) {
            Timing::Passed => Stay::Instant,
            _ if !self.railway.has_event(key, Arrival) || !self.railway.has_event(key, Departure) => Stay::Instant,
            Timing::Exact => Stay::Ruled,
            Timing::Approximate | Timing::Unknown => Stay::Loose,
        }
    }

    fn separates(&self, a: (Key, Event), b: (Key, Event)) -> bool {
        self.railway.separates(a, b)
    }

    fn separates_on_line(&self, a: Key, b: Key) -> bool {
        self.railway.separates_at(a.0) && self.railway.is_exact(a) && self.railway.is_exact(b)
    }

    fn are_two_at(&self, station: Station, trains: [Train; 2]) -> bool {
        self.railway.are_two_at(station, trains)
    }

    fn may_change_track(&self, key: Key) -> bool {
        !self.bound_to_track.contains(&key)
    }

    fn has_rounded_times(&self) -> bool {
        true
    }

    fn ties(&self) -> Vec<[(Key, Event); 2]> {
        let railway = self.railway;
        let mut ties = self.coupled_events();
        // The parts of a split trip go on from each other.
        for (number, part) in (0..).zip(&railway.parts).filter(|(_, part)| part.calls.start > 0 || part.is_continued) {
            let first = (named(STATION, railway.calls(part.trip)[part.calls.start].station), named(TRAIN, number));
            if part.is_continued {
                let original = railway.key(part.trip, part.calls.start);
                ties.extend([Arrival, Departure].map(|event| [(original, event), (first, event)]));
            } else {
                ties.push([(railway.key(part.trip, part.calls.start - 1), Departure), (first, Arrival)]);
            }
        }
        ties
    }

    fn turns(&self) -> Vec<([(Key, Event); 2], u32)> {
        let railway = self.railway;
        let turn = |&(from, to): &(u32, u32)| {
            let last = railway.calls(from).len() - 1;
            let end = &railway.calls(from)[last];
            let start = &railway.calls(to)[0];
            let planned = start.departure - end.arrival;
            // Between two stations, the planned time is all that is known of the empty run.
            let least =
                if end.station == start.station { planned.min(railway.constants.min_stop_time) } else { planned };
            ([(railway.key(from, last), Arrival), (railway.key(to, 0), Departure)], least)
        };
        railway.vehicles.turns.iter().map(turn).collect()
    }
}
