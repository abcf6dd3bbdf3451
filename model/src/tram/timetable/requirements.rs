//! `isWellformed` and the thirteen requirements.

use super::occupancy::Leg;
use super::{NO_TIME, TimetableScheme};
use crate::Erratum;
use crate::notation::{Int, Partial, Set, exists, implies, minus};
use crate::tram::{Capacity, Connection, Net, Plan, StopId, Time, TimeTable, TramId, Trip};

/// What a connection has to carry during the hour, and how much it can.
struct Load {
    /// One list for each call of `getTramsOn`.
    legs: Vec<Vec<Leg>>,
    capacity: Capacity,
}

impl TimetableScheme {
    /// The timetable meets the thirteen requirements, on a net that meets its own (TIMETABLE, §3.3).
    pub fn is_wellformed(&self, t: &TimeTable, n: &Net) -> Partial<bool> {
        Ok(self.requirement_one(t)
            && self.requirement_two(t)
            && self.requirement_three(t)
            && self.requirement_four(t)
            && self.requirement_five(t)
            && self.requirement_six(t, n)
            && self.requirement_seven(t, n)
            && self.requirement_eight(t, n)?
            && self.requirement_nine(t, n)?
            && self.requirement_ten(t, n)?
            && self.requirement_eleven(t, n)?
            && self.requirement_twelve(t, n)?
            && self.requirement_thirteen(t, n)?
            && self.net.is_wellformed(n))
    }

    /// A tram arrives before it leaves (TIMETABLE, §3.3).
    pub fn requirement_one(&self, t: &TimeTable) -> bool {
        !exists(t, |plan| {
            exists(&plan.trips, |trip| {
                trip.arrival_time > trip.departure_time
                    || self.fixes(Erratum::ZeroDwell) && trip.arrival_time == trip.departure_time
            })
        })
    }

    /// No time lies past the hour (TIMETABLE, §3.3).
    pub fn requirement_two(&self, tt: &TimeTable) -> bool {
        !exists(tt, |plan| exists(&plan.trips, |trip| trip.arrival_time > 60 || trip.departure_time > 60))
    }

    /// No tram has two plans (TIMETABLE, §3.3).
    pub fn requirement_three(&self, t: &TimeTable) -> bool {
        !exists(t, |p1| exists(t, |p2| p1 != p2 && p2.tram_id == p1.tram_id))
    }

    /// A plan has two stays or more (TIMETABLE, §3.3).
    pub fn requirement_four(&self, t: &TimeTable) -> bool {
        !exists(t, |p| p.trips.len() < 2)
    }

    /// No name is empty (TIMETABLE, §3.3).
    pub fn requirement_five(&self, t: &TimeTable) -> bool {
        !exists(t, |p| p.tram_id == TramId::EMPTY || exists(&p.trips, |trip| trip.station_id == StopId::EMPTY))
    }

    /// Trams wait only at stops of the net (TIMETABLE, §3.3).
    pub fn requirement_six(&self, t: &TimeTable, n: &Net) -> bool {
        !exists(t, |p| !self.stop_definition(p, n))
    }

    /// Requirement 6 for one plan (TIMETABLE, §3.3).
    pub fn stop_definition(&self, p: &Plan, n: &Net) -> bool {
        !exists(&p.trips, |t| !self.net.is_in(t.station_id, n))
    }

    /// Every stop is served (TIMETABLE, §3.3).
    pub fn requirement_seven(&self, t: &TimeTable, n: &Net) -> bool {
        !exists(&n.stops, |s| !self.stop_is_in(s.stop_id, t))
    }

    /// No stop is over its capacity in any minute (TIMETABLE, §3.3).
    pub fn requirement_eight(&self, t: &TimeTable, n: &Net) -> Partial<bool> {
        let overfull = exists(&n.stops, |s| {
            // `getWaitingTrams` is `getWaitingTramsInit` on `getAllTrips`, which is the same in every minute.
            let all_trips = self.counted_apart(Erratum::StopCountsTrips, t).map(|t| self.get_all_trips(t));
            let all_trips = all_trips.collect::<Partial<Vec<_>>>()?;
            let capacity = self.net.capacity(s.stop_id, n)? as usize;
            Ok(exists(0..=60, |time| {
                let waiting =
                    all_trips.iter().map(|trips| self.get_waiting_trams_init(trips, s.stop_id, Set::new(), time));
                waiting.map(|trips| trips.len()).sum::<usize>() > capacity
            }))
        });
        Ok(!overfull?)
    }

    /// The whole timetable. Under `erratum` it is each plan on its own, so that equal trips of two trams count as two.
    #[inline]
    fn counted_apart<'a>(&self, erratum: Erratum, t: &'a [Plan]) -> impl Iterator<Item = &'a [Plan]> {
        let are_apart = self.fixes(erratum);
        let parts = if are_apart { t.len() } else { 1 };
        (0..parts).map(move |place| if are_apart { &t[place..=place] } else { t })
    }

    /// From each stay but the last, a connection leads to the next (TIMETABLE, §3.3).
    pub fn requirement_nine(&self, t: &TimeTable, n: &Net) -> Partial<bool> {
        let unconnected = exists(t, |p| {
            exists(&p.trips, |trip| {
                Ok(!self.net.are_directly_connected(trip.station_id, self.get_next_trip(p, trip)?.station_id, n)
                    && !self.is_last(p, trip))
            })
        });
        Ok(!unconnected?)
    }

    /// Always true: the authors chose not to demand that every connection is used (TIMETABLE, §3.3).
    pub fn requirement_ten(&self, t: &TimeTable, n: &Net) -> Partial<bool> {
        implies(self.fixes(Erratum::UnusedConnection), || {
            let used = |c| {
                exists(t, |p| {
                    exists(&p.trips, |trip| {
                        Ok(!self.is_last(p, trip)
                            && self.net.are_connected_by(trip.station_id, self.get_next_trip(p, trip)?.station_id, c))
                    })
                })
            };
            Ok(!exists(&n.connections, |c| Ok(!used(c)?))?)
        })
    }

    /// No tram drives too fast (TIMETABLE, §3.3).
    pub fn requirement_eleven(&self, t: &TimeTable, n: &Net) -> Partial<bool> {
        let overlaps = |p: &Plan, a: &Trip| {
            exists(&p.trips, |b| a != b && a.arrival_time <= b.departure_time && b.arrival_time <= a.departure_time)
        };
        let too_fast = exists(t, |p| {
            exists(&p.trips, |trip| {
                Ok(self.fixes(Erratum::OverlappingStays) && overlaps(p, trip)
                    || !self.check_min_driving_time(trip, p, n)?)
            })
        });
        Ok(!too_fast?)
    }

    /// The journey after this stay takes long enough, unless the stay ends with the hour (TIMETABLE, §3.3).
    pub fn check_min_driving_time(&self, trip: &Trip, p: &Plan, n: &Net) -> Partial<bool> {
        let drives_on =
            if self.fixes(Erratum::LastDepartureSixty) { !self.is_last(p, trip) } else { trip.departure_time != 60 };
        if drives_on {
            let next = self.get_next_trip(p, trip)?;
            let least = self.net.min_driving_time(trip.station_id, next.station_id, n)?;
            Ok(self.below(Erratum::ExactDrivingTime, least.into(), minus(next.arrival_time, trip.departure_time)))
        } else {
            Ok(true)
        }
    }

    /// `a < b` as printed, and `a ≤ b` under `erratum`.
    #[inline]
    fn below(&self, erratum: Erratum, a: Int, b: Int) -> bool {
        if self.fixes(erratum) { a <= b } else { a < b }
    }

    /// No connection is over its capacity in any minute (TIMETABLE, §3.3).
    pub fn requirement_twelve(&self, t: &TimeTable, n: &Net) -> Partial<bool> {
        // `checkCapacity` is `fits` on `load`, which is the same in every minute.
        let loads: Vec<_> = n.connections.iter().map(|c| self.load(c, t, n)).collect();
        Ok(!exists(0..=60, |time| exists(&loads, |load| Ok(!self.fits(load, time)?)))?)
    }

    /// The trams on a connection, in both directions together, fit it at this minute (TIMETABLE, §3.3).
    pub fn check_capacity(&self, c: &Connection, t: &TimeTable, time: Time, n: &Net) -> Partial<bool> {
        self.fits(&self.load(c, t, n), time)
    }

    /// The part of `checkCapacity` that does not depend on the time. A connection that lacks an end has none.
    fn load(&self, c: &Connection, t: &TimeTable, n: &Net) -> Partial<Option<Load>> {
        if self.fixes(Erratum::ShortConnection) && c.stops.len() < 2 {
            return Ok(None);
        }
        let (head, rest) = self.net.pick.head_and_tail(&c.stops)?;
        let (tail, _) = self.net.pick.head_and_tail(rest)?;
        let id1 = head.stop_id;
        let id2 = tail.stop_id;
        let mut legs = Vec::new();
        for [from, to] in [[id1, id2], [id2, id1]] {
            for plans in self.counted_apart(Erratum::ConnectionCountsTrips, t) {
                legs.push(self.get_legs(plans, from, to)?);
            }
        }
        Ok(Some(Load { legs, capacity: self.net.capacity_between(id1, id2, n)? }))
    }

    /// The rest of `checkCapacity`.
    #[inline]
    fn fits(&self, load: &Partial<Option<Load>>, time: Time) -> Partial<bool> {
        let Some(load) = load.as_ref().map_err(Clone::clone)? else { return Ok(false) };
        let trams: usize = load.legs.iter().map(|legs| self.driving_at(legs, time).len()).sum();
        Ok(self.below(Erratum::FullConnection, trams as Int, load.capacity.into()))
    }

    /// No tram follows another too closely (TIMETABLE, §3.3).
    pub fn requirement_thirteen(&self, t: &TimeTable, n: &Net) -> Partial<bool> {
        Ok(!exists(t, |p| exists(&p.trips, |trip| Ok(!self.check_headway(p, trip, t, n)?)))?)
    }

    /// The next tram to leave this stop the same way waits long enough (TIMETABLE, §3.3).
    pub fn check_headway(&self, plan: &Plan, trip: &Trip, t: &TimeTable, n: &Net) -> Partial<bool> {
        if !self.departs(plan, trip) {
            return Ok(true);
        }
        let station = trip.station_id;
        let next_station = self.get_next_trip(plan, trip)?.station_id;
        let (_, n_trip) = self.next_departure(station, next_station, trip.departure_time, t)?;
        let dtime = n_trip.departure_time;
        let headway = minus(dtime, trip.departure_time);
        let least = self.net.min_headway(station, next_station, n)?;
        let leaves_too = |p: &Plan, other: &Trip| {
            Ok((other.station_id, other.departure_time) == (station, trip.departure_time)
                && !self.is_last(plan, trip)
                && !self.is_last(p, other)
                && self.get_next_trip(p, other)?.station_id == next_station)
        };
        Ok((self.fixes(Erratum::SentinelDeparture) && dtime == NO_TIME
            || self.below(Erratum::ExactHeadway, least.into(), headway))
            && !(self.fixes(Erratum::SimultaneousDepartures)
                && exists(t, |p| Ok(p != plan && exists(&p.trips, |other| leaves_too(p, other))?))?))
    }

    /// As printed, every stay ends in a departure for the headway: the last one toward the plan's first stop.
    pub(super) fn departs(&self, p: &Plan, trip: &Trip) -> bool {
        !(self.fixes(Erratum::PhantomReturn) && self.is_last(p, trip))
    }

    /// `departureTime(trip) = getLastTripDepartureTime(trips(p), 0)`, the source's test for a plan's last stay.
    fn is_last(&self, p: &Plan, trip: &Trip) -> bool {
        trip.departure_time == self.get_last_trip_departure_time(&p.trips, 0)
    }
}
