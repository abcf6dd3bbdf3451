//! The types of the tram report.

use arbitrary::Arbitrary;
use serde::Serialize;

use super::Draw;
use super::basic::{Name, Nat, json};

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "camelCase")]
struct Stop {
    stop_id: Name,
    stop_capacity: Nat,
}

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "camelCase")]
struct Connection {
    capacity: Nat,
    driving_time: Nat,
    headway: Nat,
    #[serde(rename = "Stops")]
    stops: Vec<Stop>,
}

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "PascalCase")]
struct Net {
    stops: Vec<Stop>,
    connections: Vec<Connection>,
}

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "camelCase")]
struct Trip {
    station_id: Name,
    arrival_time: Nat,
    departure_time: Nat,
}

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "camelCase")]
struct Plan {
    tram_id: Name,
    trips: Vec<Trip>,
}

pub fn draw_of(sort: &str) -> Draw {
    match sort {
        "StopId" | "TramId" => json::<Name>,
        "Time" | "Capacity" | "Headway" | "DrivingTime" => json::<Nat>,
        "Stop" => json::<Stop>,
        "Set<Stop>" => json::<Vec<Stop>>,
        "Connection" => json::<Connection>,
        "Set<Connection>" => json::<Vec<Connection>>,
        "Net" => json::<Net>,
        "Trip" => json::<Trip>,
        "Set<Trip>" => json::<Vec<Trip>>,
        "Plan" => json::<Plan>,
        "TimeTable" => json::<Vec<Plan>>,
        _ => panic!("the tram report has no type {sort}"),
    }
}
