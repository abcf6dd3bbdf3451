//! The types of NET (§2.3) and TIMETABLE (§3.3). JSON keys are the source's destructors.

use std::fmt::{self, Formatter};

use serde::{Deserialize, Serialize};

use crate::notation::{Name, Nat, Set, Show, joined, order, shown};

/// Minutes.
pub type Time = Nat;
/// The least time between two departures onto a connection.
pub type Headway = Time;
/// The least time that a connection takes.
pub type DrivingTime = Time;
/// A number of trams.
pub type Capacity = Nat;
/// The name of a stop.
pub type StopId = Name;
/// The name of a tram.
pub type TramId = Name;
/// The plans of all trams.
pub type TimeTable = Set<Plan>;

/// Stops and the connections between them. The default is the source's `empty`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase", deny_unknown_fields)]
pub struct Net {
    /// Its stops.
    pub stops: Set<Stop>,
    /// Its connections.
    pub connections: Set<Connection>,
}

/// A place where trams wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Stop {
    /// Its name.
    pub stop_id: StopId,
    /// How many trams can wait there at once.
    pub stop_capacity: Capacity,
}

/// A link between stops, usable in both directions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Connection {
    /// How many trams can be on it at once, both directions together.
    pub capacity: Capacity,
    /// The least time from end to end.
    pub driving_time: DrivingTime,
    /// The least time between departures from one end.
    pub headway: Headway,
    /// Its ends.
    #[serde(rename = "Stops")]
    pub stops: Set<Stop>,
}

/// Where one tram waits, and when.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Plan {
    /// The tram.
    pub tram_id: TramId,
    /// Its stays.
    pub trips: Set<Trip>,
}

/// One stay at a stop, in spite of its name. The journeys lie between the trips.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Trip {
    /// The stop.
    pub station_id: StopId,
    /// When the stay begins.
    pub arrival_time: Time,
    /// When it ends.
    pub departure_time: Time,
}

impl Stop {
    /// `mk_Stop`
    pub fn new(id: impl Into<StopId>, stop_capacity: Capacity) -> Self {
        Self { stop_id: id.into(), stop_capacity }
    }
}

impl Connection {
    /// `mk_Connection`
    pub fn new(capacity: Capacity, driving_time: DrivingTime, headway: Headway, stops: impl Into<Set<Stop>>) -> Self {
        Self { capacity, driving_time, headway, stops: stops.into() }
    }
}

impl Net {
    /// `mk_Net`
    pub fn new(stops: impl Into<Set<Stop>>, connections: impl Into<Set<Connection>>) -> Self {
        Self { stops: stops.into(), connections: connections.into() }
    }
}

impl Plan {
    /// `mk_Plan`
    pub fn new(id: impl Into<TramId>, trips: impl Into<Set<Trip>>) -> Self {
        Self { tram_id: id.into(), trips: trips.into() }
    }
}

impl Trip {
    /// `mk_Trip`
    pub fn new(id: impl Into<StopId>, arrival_time: Time, departure_time: Time) -> Self {
        Self { station_id: id.into(), arrival_time, departure_time }
    }
}

impl Show for Stop {
    fn show(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}(cap {})", shown(self.stop_id), self.stop_capacity)
    }
}

impl Show for Connection {
    fn show(&self, f: &mut Formatter) -> fmt::Result {
        let Self { capacity, driving_time, headway, stops } = self;
        write!(f, "{}(cap {capacity}, drive {driving_time}, headway {headway})", shown(stops))
    }
}

/// A connection's end is written by name alone where that can mean only one of the net's stops.
impl Show for Net {
    fn show(&self, f: &mut Formatter) -> fmt::Result {
        let end = |stop: &Stop| match &self.stops.such_that(|s| s.stop_id == stop.stop_id)[..] {
            [only] if only == stop => shown(stop.stop_id).to_string(),
            _ => shown(stop).to_string(),
        };
        let connections = self.connections.iter().map(|c| {
            let ends = joined(c.stops.iter().map(end), ", ");
            format!("{{{ends}}}(cap {}, drive {}, headway {})", c.capacity, c.driving_time, c.headway)
        });
        write!(f, "Net({}, {{{}}})", shown(&self.stops), joined(connections, ", "))
    }
}

impl Show for Trip {
    fn show(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{} {}..{}", shown(self.station_id), self.arrival_time, self.departure_time)
    }
}

impl Show for Plan {
    fn show(&self, f: &mut Formatter) -> fmt::Result {
        let mut trips = self.trips.to_vec();
        order::sort_by_key(&mut trips, |trip| (trip.arrival_time, trip.departure_time));
        write!(f, "{}: {{{}}}", shown(self.tram_id), joined(trips, ", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_end_that_is_not_the_stop_of_its_name_is_shown_whole() {
        let stop = |name: &str, stop_capacity| Stop { stop_id: name.into(), stop_capacity };
        let stops = [stop("A", 1), stop("B", 2)].into();
        let connections = [Connection { capacity: 1, driving_time: 1, headway: 1, stops }].into();
        let net = Net { stops: [stop("A", 1), stop("B", 1)].into(), connections };
        assert!(shown(&net).to_string().contains("{{A, B(cap 2)}(cap 1"), "{}", shown(&net));
    }
}
