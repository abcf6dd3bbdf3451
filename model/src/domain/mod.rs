//! The railway domain, from Dines Bjørner, *Domain Models of Railways*, AMORE workshop lectures 50 to 52, 2001.
//! Places are slide numbers.
//!
//! The lectures have no schemes, so every function is a method of [`Domain`], and `eval` knows it as `DOMAIN.name`.
//! Their axioms have no labels, and the names here are ours.

mod lines;
mod managed;
mod marshalling;
mod networks;
mod route_search;
mod routes;
mod schedules;
mod signatures;
mod sorts;
mod time;
mod top_down;
mod traffic;
mod trains;
mod units;
mod yards;

pub use managed::ManagedNet;
pub use marshalling::{MarshallingPlan, MarshallingState, TrainBody, Waggon};
pub use networks::Axiom;
pub use routes::{Route, Step};
pub use schedules::{Journey, Schedule, ScheduleDescription, StationVisit, TimetableDescription};
pub(crate) use signatures::functions;
pub use sorts::{Connector, Kind, Line, Net, Path, Sorts, Station, StationObservers, Track, Unit, UnitObservers};
pub use time::{Moment, Timeline};
pub use traffic::{Positions, RailState, Traffic, Train};
pub use yards::{Yard, YardAxiom};

use crate::{Erratum, Reading};

/// The lectures' functions under one reading, over given sorts.
#[derive(Clone, Copy, Debug)]
pub struct Domain<'a> {
    reading: Reading,
    sorts: &'a Sorts,
}

impl<'a> Domain<'a> {
    /// The functions over `sorts`. A call that observes a name which the sorts lack is ill typed.
    pub fn new(reading: Reading, sorts: &'a Sorts) -> Self {
        Self { reading, sorts }
    }

    #[inline]
    fn fixes(&self, erratum: Erratum) -> bool {
        self.reading.fixes(erratum)
    }
}
