//! Finding the stay that follows another in a plan.
//!
//! Four of the source's functions take `hd` and call themselves on the rest. `Pick::fold` and `Pick::find` are that.

use super::{NO_TIME, NO_TRIP, TimetableScheme};
use crate::Erratum;
use crate::notation::{HEAD_OF_NOTHING, Partial, Set};
use crate::tram::{Plan, Time, Trip};

/// What `insideFunction` goes on with.
#[inline]
fn sooner(t: &Trip, head: &Trip, best: Time) -> Time {
    if t.departure_time < head.arrival_time && head.arrival_time < best { head.arrival_time } else { best }
}

impl TimetableScheme {
    /// The stay after `trip`; after the last comes the first (TIMETABLE, §3.3).
    #[inline(always)]
    pub fn get_next_trip(&self, p: &Plan, trip: &Trip) -> Partial<Trip> {
        self.get_trip_by_a_time(&p.trips, self.get_next_trip_arrival_time(&p.trips, trip))
    }

    /// When the stay after `t` begins, or 61 (TIMETABLE, §3.3).
    #[inline]
    pub fn get_next_trip_arrival_time(&self, p: &Set<Trip>, t: &Trip) -> Time {
        if t.departure_time == self.get_last_trip_departure_time(p, 0) {
            self.get_first_trip_arrival_time(p, NO_TIME)
        } else {
            self.get_next_trip_loop(p, t, NO_TIME)
        }
    }

    /// The earliest of `best` and the arrivals (TIMETABLE, §3.3).
    pub fn get_first_trip_arrival_time(&self, p: &[Trip], best: Time) -> Time {
        self.net.pick.fold(p, best, |best, head| self.smallest_at(head, best))
    }

    /// The earlier of `best` and one arrival (TIMETABLE, §3.3).
    pub fn smallest_at(&self, head: &Trip, best: Time) -> Time {
        if head.arrival_time < best { head.arrival_time } else { best }
    }

    /// The latest of `best` and the departures (TIMETABLE, §3.3).
    pub fn get_last_trip_departure_time(&self, p: &[Trip], best: Time) -> Time {
        self.net.pick.fold(p, best, |best, head| self.biggest_dt(head, best))
    }

    /// The later of `best` and one departure (TIMETABLE, §3.3).
    pub fn biggest_dt(&self, head: &Trip, best: Time) -> Time {
        if head.departure_time > best { head.departure_time } else { best }
    }

    /// A stay that begins at `a_time` (TIMETABLE, §3.3).
    #[inline]
    pub fn get_trip_by_a_time(&self, p: &[Trip], a_time: Time) -> Partial<Trip> {
        match self.net.pick.find(p, |head| head.arrival_time == a_time) {
            Some(head) => Ok(*head),
            None if self.fixes(Erratum::MissingNextTrip) => Ok(NO_TRIP),
            None => Err(HEAD_OF_NOTHING),
        }
    }

    /// The earliest of `best` and the arrivals after `t` ends (TIMETABLE, §3.3).
    pub fn get_next_trip_loop(&self, p: &[Trip], t: &Trip, best: Time) -> Time {
        self.net.pick.fold(p, best, |best, head| sooner(t, head, best))
    }

    /// One step of `getNextTripLoop` (TIMETABLE, §3.3).
    #[inline]
    pub fn inside_function(&self, t: &Trip, head: &Trip, tail: &[Trip], best: Time) -> Time {
        self.get_next_trip_loop(tail, t, sooner(t, head, best))
    }
}
