//! The types of the lectures on the railway domain.

use arbitrary::Arbitrary;
use serde::Serialize;

use super::Draw;
use super::basic::{Few, Map, Name, Nat, Observer, json};

type Path = (Name, Name);
type Route = Vec<(Name, Path)>;
type Positions = Map<Name, Route>;

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Linear,
    Junction,
    Crossover,
}

#[derive(Arbitrary, Serialize)]
struct Unit {
    kind: Option<Kind>,
    #[serde(rename = "Cs")]
    connectors: Vec<Name>,
    #[serde(rename = "Σ")]
    state: Vec<Path>,
    #[serde(rename = "Ω")]
    states: Vec<Vec<Path>>,
}

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "PascalCase")]
struct Station {
    sn: Name,
    us: Vec<Name>,
    trks: Vec<Name>,
}

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "PascalCase")]
struct Net {
    us: Vec<Name>,
    ls: Vec<Name>,
    ss: Vec<Name>,
}

#[derive(Arbitrary, Serialize)]
struct Change<V> {
    at: V,
    after: V,
}

#[derive(Arbitrary, Serialize)]
struct Timeline<V> {
    initially: V,
    changes: Map<u8, Change<V>>,
}

#[derive(Arbitrary, Serialize)]
struct RailState {
    net: Net,
    trns: Positions,
}

type Traffic = Timeline<RailState>;

#[derive(Arbitrary, Serialize)]
struct StationVisit {
    arrival: Nat,
    depart: Nat,
}

type Journey = Map<Name, StationVisit>;
type ScheduleDescription = Map<u8, Vec<RailState>>;

#[derive(Arbitrary, Serialize)]
enum Schedule {
    #[serde(rename = "TFs")]
    Listed(Vec<Traffic>),
    #[serde(rename = "SCdesc")]
    Described(ScheduleDescription),
    #[serde(rename = "TTdesc")]
    Timetabled(Map<Name, Journey>),
}

#[derive(Arbitrary, Serialize)]
struct Yard {
    #[serde(rename = "Us")]
    units: Vec<Name>,
    incoming: Vec<Name>,
    outgoing: Vec<Name>,
    hump: Name,
}

/// `feasible_MP` searches the orders of a yard's wagons. With dozens, it takes seconds to reach its limit.
#[derive(Arbitrary, Serialize)]
struct MarshallingState {
    incoming: Few<Few<Name>>,
    outgoing: Few<Few<Name>>,
}

#[derive(Arbitrary, Serialize)]
struct Sorts {
    #[serde(rename = "U")]
    units: Observer<Unit>,
    #[serde(rename = "L")]
    lines: Observer<Vec<Name>>,
    #[serde(rename = "S")]
    stations: Observer<Station>,
    #[serde(rename = "Trk")]
    tracks: Observer<Vec<Name>>,
    #[serde(rename = "TF")]
    traffics: Vec<Traffic>,
}

#[derive(Arbitrary, Serialize)]
pub struct Constants {
    sorts: Sorts,
}

pub fn draw_of(sort: &str) -> Draw {
    match sort {
        "Unit" | "Line" | "Station" | "StationName" | "Track" | "Train" => json::<Name>,
        "Set<Unit>" => json::<Vec<Name>>,
        "Moment" => json::<Nat>,
        "Net" => json::<Net>,
        "ManagedNet" => json::<Timeline<Net>>,
        "Route" => json::<Route>,
        "Positions" => json::<Positions>,
        "RailState" => json::<RailState>,
        "Traffic" => json::<Traffic>,
        "Set<Traffic>" => json::<Vec<Traffic>>,
        "StationVisit" => json::<StationVisit>,
        "Journey" => json::<Journey>,
        "TimetableDescription" => json::<Map<Name, Journey>>,
        "ScheduleDescription" => json::<ScheduleDescription>,
        "Schedule" => json::<Schedule>,
        "Yard" => json::<Yard>,
        "MarshallingState" | "MarshallingPlan" => json::<MarshallingState>,
        "Vec<MarshallingState>" => json::<Vec<MarshallingState>>,
        _ => panic!("the lectures have no type {sort}"),
    }
}
