//! What the search must know of a real timetable, beyond its value in the model.

use railcheck_model::rescheduling::{Station, Train};

use crate::applicability::Event;
use crate::railway::Key;

/// What may become of the time that a train spends at a station.
#[derive(Clone, Copy, PartialEq)]
pub enum Stay {
    /// It is a pass, or a stop that is long enough.
    Ruled,
    /// Its times are not exact, so it need not be long enough.
    Loose,
    /// It stays a single moment: the train is not known to be able to wait there.
    Instant,
}

/// An event of a visit.
pub type Happening = (Key, Event);

/// Each method has the answer of the model as its default.
pub trait Facts {
    /// Times move by whole multiples of this.
    fn step(&self) -> u32 {
        1
    }

    fn stay(&self, _: Key) -> Stay {
        Stay::Ruled
    }

    /// Whether the separations at a station apply to two events.
    fn separates(&self, _: Happening, _: Happening) -> bool {
        true
    }

    /// Whether the separation on a line applies to the departures of two visits.
    fn separates_on_line(&self, _: Key, _: Key) -> bool {
        true
    }

    /// Whether two trains can get in each other's way at a station.
    fn are_two_at(&self, _: Station, _: [Train; 2]) -> bool {
        true
    }

    fn may_change_track(&self, _: Key) -> bool {
        true
    }

    /// Whether a stop may have no length, and a train may enter a single track in the moment in which another leaves it.
    fn has_rounded_times(&self) -> bool {
        false
    }

    /// Pairs of events that keep their distance, being those of one train.
    fn ties(&self) -> Vec<[Happening; 2]> {
        Vec::new()
    }

    /// Pairs of events, the second of which is at least some time after the first.
    fn turns(&self) -> Vec<([Happening; 2], u32)> {
        Vec::new()
    }
}

/// A timetable that is a value of the model, and nothing else.
pub struct AllExact;

impl Facts for AllExact {}
