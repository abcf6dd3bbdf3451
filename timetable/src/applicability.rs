//! To which trains and times a rule applies.
//!
//! The model knows exact times and distinct trains. A real timetable also has estimates, vehicles that change their
//! number, and rules for one direction. Checking and rescheduling both ask here. Of a case file, everything counts.

use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{Station, Train, Visit};

use super::Railway;
use super::directions::Sides;
use super::draft::Timing;
use super::names::number_of;
use super::railway::Key;

/// One of the two ends of a visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Arrival,
    Departure,
}

impl Event {
    pub fn of(self, visit: &Visit) -> SchedTime {
        match self {
            Self::Arrival => visit.arr,
            Self::Departure => visit.dep,
        }
    }
}

impl Railway {
    pub(super) fn timing(&self, key: Key) -> Timing {
        self.source(key).map_or(Timing::Exact, |source| source.call().timing)
    }

    pub(super) fn is_exact(&self, key: Key) -> bool {
        self.timing(key) == Timing::Exact
    }

    /// False of an arrival where a trip begins, and of a departure where it ends, to which the file gives no time of its
    /// own. The model has both for every visit.
    pub(super) fn has_event(&self, key: Key, event: Event) -> bool {
        self.source(key).is_none_or(|source| {
            let end = if event == Event::Arrival { 0 } else { source.calls.len() - 1 };
            source.index != end || source.call().arrival != source.call().departure
        })
    }

    /// The service day of a train, counted from the one that is checked.
    pub(super) fn day(&self, train: Train) -> i8 {
        self.draft.as_ref().zip(self.part(train)).map_or(0, |(draft, part)| draft.workings[part.trip as usize].day)
    }

    /// Whether two trains can get in each other's way at a station.
    pub(super) fn are_two_at(&self, station: Station, [a, b]: [Train; 2]) -> bool {
        let Some((draft, (a, b))) = self.draft.as_ref().zip(self.part(a).zip(self.part(b))) else { return true };
        a.trip != b.trip && !self.vehicles.are_one(draft, [a.trip, b.trip], number_of(station))
    }

    /// Whether they can on the line between two stations.
    pub(super) fn are_two_between(&self, ends: [Station; 2], trains: [Train; 2]) -> bool {
        ends.into_iter().any(|station| self.are_two_at(station, trains))
    }

    /// Whether the rules keep two events at one station apart.
    pub(super) fn separates(&self, a: (Key, Event), b: (Key, Event)) -> bool {
        let Some((first, second)) = self.source(a.0).zip(self.source(b.0)) else { return true };
        let counts = |(key, event): (Key, Event)| self.is_exact(key) && self.has_event(key, event);
        let same_way = |sides: &Sides| sides.go_the_same_way((first.calls, first.index), (second.calls, second.index));
        self.separates_at(a.0.0)
            && !first.is_repeat
            && !second.is_repeat
            && counts(a)
            && counts(b)
            && self.sides.as_ref().is_none_or(same_way)
            && self.are_two_at(a.0.0, [a.0.1, b.0.1])
    }

    pub(super) fn separates_at(&self, station: Station) -> bool {
        self.separating.as_ref().is_none_or(|stations| stations.contains(&number_of(station)))
    }
}
