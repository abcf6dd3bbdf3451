//! The types of the rescheduling report.

use arbitrary::{Arbitrary, Unstructured};
use railcheck_model::rescheduling::analysis::Analysis as ModelAnalysis;
use serde::{Serialize, Serializer};

use super::Draw;
use super::basic::{Map, Name, Nat, Observer, json};

/// Two names that differ, as the subtypes `Path` and `Train_set2` demand.
#[derive(Arbitrary, Serialize)]
struct Two(#[arbitrary(with = two_names)] Vec<Name>);

fn two_names(bytes: &mut Unstructured) -> arbitrary::Result<Vec<Name>> {
    let mut names = vec![Name::A, Name::B, Name::C, Name::Empty];
    let first = names.remove(bytes.choose_index(names.len())?);
    Ok(vec![first, *bytes.choose(&names)?])
}

type Path = Two;
type Route = Vec<Path>;

#[derive(Arbitrary, Serialize)]
#[serde(untagged)]
enum Trains {
    Two(Two),
    Three(#[arbitrary(value = [Name::A, Name::B, Name::C])] [Name; 3]),
}

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "lowercase")]
enum Status {
    Pending,
    Occurred,
}

#[derive(Arbitrary, Serialize)]
struct SchedTime {
    time: Nat,
    status: Status,
}

#[derive(Arbitrary, Serialize)]
struct ArrInfo {
    station: Name,
    line: Name,
}

#[derive(Arbitrary, Serialize)]
struct DepInfo {
    station: Name,
    line: Name,
    line_time: Nat,
}

#[derive(Arbitrary, Serialize)]
struct Visit {
    track: Name,
    arr: SchedTime,
    dep: SchedTime,
    arr_info: Option<ArrInfo>,
    dep_info: Option<DepInfo>,
}

#[derive(Arbitrary, Serialize)]
enum Relation {
    Connection { trains: Trains, overlap: Nat },
    Disconnection { trains: Trains, separation: Nat },
    Dependency { arriver: Name, departer: Name, interval: Nat },
}

type Visits = Map<(Name, Name), Visit>;
type Relations = Map<Name, Vec<Relation>>;

#[derive(Arbitrary, Serialize)]
struct Timetable {
    visits: Visits,
    relations: Relations,
}

#[derive(Arbitrary, Serialize)]
struct Network {
    stations: Vec<Name>,
    lines: Vec<Name>,
}

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "snake_case")]
enum Adjustment {
    DeleteTrain,
    AddTrain(Map<Name, Visit>),
    DeleteFirstVisit,
    DeleteLastVisit,
    PrependVisit(Visit),
    AppendVisit(Visit, Nat),
    AmendVisit(Visit),
    AddRelation(Relation),
    DeleteRelation(Relation),
    ReportArrival(Nat),
    ReportDeparture(Nat),
    ReportPassage(Nat),
}

/// One of the model's analyses, by its number.
#[derive(Arbitrary)]
struct Analysis(u8);

impl Serialize for Analysis {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ModelAnalysis::ALL[usize::from(self.0) % ModelAnalysis::ALL.len()].serialize(serializer)
    }
}

#[derive(Arbitrary, Serialize)]
#[serde(rename_all = "lowercase")]
enum LineType {
    Single,
    Dual,
}

type SmallMap = Map<Name, Name>;

#[derive(Arbitrary, Serialize)]
pub struct Constants {
    #[serde(rename = "UΩ")]
    states: Observer<Vec<Vec<Path>>>,
    #[serde(rename = "UPs")]
    paths: Observer<Vec<Path>>,
    #[serde(rename = "lUCs")]
    left_connectors: Observer<Vec<Name>>,
    #[serde(rename = "rUCs")]
    right_connectors: Observer<Vec<Name>>,
    min_dep_sep: Nat,
    min_arr_sep: Nat,
    min_arr_dep_sep: Nat,
    min_line_sep: Nat,
    min_stop_time: Nat,
    #[serde(rename = "Train")]
    trains: Vec<Name>,
    line_time: Observer<Nat>,
    line_capacity: Observer<Nat>,
    line_type: Observer<LineType>,
    du_of: Observer<Name>,
    tracks: Observer<Vec<Name>>,
    track_route: Observer<Route>,
    line_route: Observer<Route>,
    from_station: Observer<Name>,
    to_station: Observer<Name>,
    lines_in: Observer<Vec<(Route, Name)>>,
    lines_out: Observer<Vec<(Route, Name)>>,
    p_of: SmallMap,
    #[serde(rename = "R")]
    range: Vec<Name>,
    #[serde(rename = "P")]
    parts: Vec<Name>,
}

pub fn draw_of(sort: &str) -> Draw {
    match sort {
        "Name" | "Station" | "Train" | "Line" | "Track" | "Unit" | "DispatchUnit" => json::<Name>,
        "Set<Station>" | "Vec<Station>" => json::<Vec<Name>>,
        "Set<Set<Name>>" => json::<Vec<Vec<Name>>>,
        "Time" | "TimeInterval" => json::<Nat>,
        "Set<Time>" => json::<Vec<Nat>>,
        "Period" => json::<(Nat, Nat)>,
        "SchedTime" => json::<SchedTime>,
        "Interval" => json::<(SchedTime, SchedTime)>,
        "Path" => json::<Path>,
        "Route" | "Vec<Path>" => json::<Route>,
        "Network" => json::<Network>,
        "TrainSet2" => json::<Trains>,
        "Visit" => json::<Visit>,
        "Journey" => json::<Map<Name, Visit>>,
        "Visits" => json::<Visits>,
        "Keys" => json::<Vec<(Name, Name)>>,
        "Relation" => json::<Relation>,
        "Set<Relation>" => json::<Vec<Relation>>,
        "Relations" => json::<Relations>,
        "TT" => json::<Timetable>,
        "Set<TT>" => json::<Vec<Timetable>>,
        "Map<DispatchUnit, Visits>" => json::<Map<Name, Visits>>,
        "Map<DispatchUnit, Relations>" => json::<Map<Name, Relations>>,
        "Adjustment" => json::<Adjustment>,
        "Analysis" => json::<Analysis>,
        "Set<Analysis>" => json::<Vec<Analysis>>,
        "SmallMap" => json::<SmallMap>,
        "DistSmallMap" => json::<Map<Name, SmallMap>>,
        "FunTable" => json::<Map<(Name, SmallMap), SmallMap>>,
        "PreTable" => json::<Vec<(Name, SmallMap)>>,
        "LookupTable" => json::<Map<(Name, SmallMap), Name>>,
        "AnalyseTable" => json::<Map<SmallMap, Vec<Name>>>,
        _ => panic!("the rescheduling report has no type {sort}"),
    }
}
