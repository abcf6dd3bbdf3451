//! Which trams are at a stop, or on a connection, at one minute.
//!
//! The source collects trips by a function and its `inside` function, which call each other last. Here the first of each
//! pair is a loop over the same choices of `hd`, since handing the set on at each call took a third of `isWellformed`.

use std::borrow::Cow;

use super::TimetableScheme;
use crate::Erratum;
use crate::notation::{Partial, Set};
use crate::tram::{Plan, StopId, Time, Trip};

/// A stay, and the one that `getNextTrip` gives after it.
pub(super) struct Leg {
    head: Trip,
    next: Trip,
}

/// The condition of `insideGetWaitingTrams`.
#[inline]
fn is_waiting(head: &Trip, stop_id: StopId, time: Time) -> bool {
    head.station_id == stop_id && head.arrival_time <= time && time <= head.departure_time
}

impl TimetableScheme {
    /// The stays at a stop that include `time` (TIMETABLE, §3.3).
    pub fn get_waiting_trams(&self, t: &[Plan], stop_id: StopId, time: Time) -> Partial<Set<Trip>> {
        let trips = self.get_all_trips(t)?;
        Ok(self.get_waiting_trams_init(&trips, stop_id, Set::new(), time))
    }

    /// The stays of all plans, as one set (TIMETABLE, §3.3).
    pub fn get_all_trips<'a>(&self, t: &'a [Plan]) -> Partial<Cow<'a, Set<Trip>>> {
        if t.is_empty() && self.fixes(Erratum::HeadOfEmptySet) {
            return Ok(Cow::default());
        }
        let (head, tail) = self.net.pick.head_and_tail(t)?;
        Ok(if !tail.is_empty() {
            Cow::Owned(head.trips.union(&*self.get_all_trips(tail)?))
        } else {
            Cow::Borrowed(&head.trips)
        })
    }

    /// `result` with those of `tripset` that are at the stop at `time` (TIMETABLE, §3.3).
    #[inline(always)]
    pub fn get_waiting_trams_init(
        &self,
        tripset: &[Trip],
        stop_id: StopId,
        mut result: Set<Trip>,
        time: Time,
    ) -> Set<Trip> {
        for head in self.net.pick.heads(tripset) {
            if is_waiting(head, stop_id, time) {
                result.insert(*head);
            }
        }
        result
    }

    /// One step of `getWaitingTramsInit` (TIMETABLE, §3.3).
    #[inline]
    pub fn inside_get_waiting_trams(
        &self,
        head: &Trip,
        tail: &[Trip],
        stop_id: StopId,
        result: Set<Trip>,
        time: Time,
    ) -> Set<Trip> {
        if is_waiting(head, stop_id, time) {
            self.get_waiting_trams_init(tail, stop_id, result.with(*head), time)
        } else {
            self.get_waiting_trams_init(tail, stop_id, result, time)
        }
    }

    /// The stays after which a tram is on its way from `id1` to `id2` at `time` (TIMETABLE, §3.3).
    pub fn get_trams_on(&self, t: &[Plan], id1: StopId, id2: StopId, time: Time) -> Partial<Set<Trip>> {
        Ok(self.driving_at(&self.get_legs(t, id1, id2)?, time))
    }

    /// The part of `getTramsOn` that does not depend on the time: each leg of each plan from `id1` to `id2`.
    pub(super) fn get_legs(&self, t: &[Plan], id1: StopId, id2: StopId) -> Partial<Vec<Leg>> {
        if t.is_empty() && self.fixes(Erratum::HeadOfEmptySet) {
            return Ok(Vec::new());
        }
        let (head, tail) = self.net.pick.head_and_tail(t)?;
        let mut legs = Vec::new();
        for trip in self.net.pick.heads(&head.trips) {
            legs.extend(self.leg_after(head, trip, id1, id2)?);
        }
        if !tail.is_empty() {
            legs.extend(self.get_legs(tail, id1, id2)?);
        }
        Ok(legs)
    }

    /// The rest of `getTramsOn`: the stays before those of the legs that a tram is on at `time`.
    #[inline]
    pub(super) fn driving_at(&self, legs: &[Leg], time: Time) -> Set<Trip> {
        let mut result = Set::new();
        for leg in legs {
            if self.is_under_way(leg, time) {
                result.insert(leg.head);
            }
        }
        result
    }

    /// `result` with those of `trips` after which the tram is on its way from `id1` to `id2` (TIMETABLE, §3.3).
    #[inline(always)]
    pub fn get_trams_in_plan(
        &self,
        p: &Plan,
        trips: &[Trip],
        id1: StopId,
        id2: StopId,
        time: Time,
        mut result: Set<Trip>,
    ) -> Partial<Set<Trip>> {
        for head in self.net.pick.heads(trips) {
            if self.is_driving(p, head, id1, id2, time)? {
                result.insert(*head);
            }
        }
        Ok(result)
    }

    /// One step of `getTramsInPlan` (TIMETABLE, §3.3).
    #[expect(clippy::too_many_arguments, reason = "the source has these seven")]
    #[inline]
    pub fn inside_get_trams_in_plan(
        &self,
        p: &Plan,
        trips: &[Trip],
        id1: StopId,
        id2: StopId,
        time: Time,
        result: Set<Trip>,
        head: &Trip,
    ) -> Partial<Set<Trip>> {
        if self.is_driving(p, head, id1, id2, time)? {
            self.get_trams_in_plan(p, trips, id1, id2, time, result.with(*head))
        } else {
            self.get_trams_in_plan(p, trips, id1, id2, time, result)
        }
    }

    /// The condition of `insideGetTramsInPlan`.
    #[inline(always)]
    fn is_driving(&self, p: &Plan, head: &Trip, id1: StopId, id2: StopId, time: Time) -> Partial<bool> {
        Ok(self.leg_after(p, head, id1, id2)?.is_some_and(|leg| self.is_under_way(&leg, time)))
    }

    /// Its first two conjuncts: the stay is at `id1`, and the next at `id2`.
    #[inline]
    fn leg_after(&self, p: &Plan, head: &Trip, id1: StopId, id2: StopId) -> Partial<Option<Leg>> {
        if head.station_id != id1 {
            return Ok(None);
        }
        let next = self.get_next_trip(p, head)?;
        Ok((next.station_id == id2).then_some(Leg { head: *head, next }))
    }

    /// Its last two: `time` lies between the stays.
    #[inline]
    fn is_under_way(&self, Leg { head, next }: &Leg, time: Time) -> bool {
        (head.departure_time < time || self.fixes(Erratum::DepartureMinute) && head.departure_time == time)
            && time < next.arrival_time
    }
}
