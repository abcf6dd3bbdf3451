//! A large railway, and what its dispatchers ask for. The figures are our guess at a working day, and no measurement.

use railcheck_harness::Random;
use railcheck_model::notation::Name;
use railcheck_model::rescheduling::time::{SchedTime, Time};
use railcheck_model::rescheduling::{
    Adjustment, ArrInfo, DepInfo, DispatchUnit, Relation, Station, Step, TT, Train, Visit,
};

use crate::railways::{Direction, LINE_TIME, Railway, STOP_TIME};

const STATIONS_A_UNIT: usize = 4;
const TRAINS_A_UNIT: usize = 4;
const MOST_STOPS: i64 = 8;
/// Trains begin within so many minutes.
const PERIOD: u32 = 240;

fn unit_name(index: usize) -> DispatchUnit {
    Name::numbered('D', index + 1)
}

/// The one name under which a unit adds trains.
fn spare_name(unit: DispatchUnit) -> Train {
    Name::new(&format!("X{unit}"))
}

fn direction(random: &mut Random) -> Direction {
    if random.coin() { Direction::Up } else { Direction::Down }
}

fn any_journey(railway: &Railway, first: usize, random: &mut Random) -> Adjustment {
    let stops = random.between(2, MOST_STOPS) as usize;
    Adjustment::AddTrain(railway.journey(first, direction(random), stops, random.below(PERIOD)))
}

/// A ring in which each unit has some stations in a row.
pub fn railway(units: usize, random: &mut Random) -> Railway {
    let station = |place| (Name::numbered('S', place + 1), unit_name(place / STATIONS_A_UNIT));
    let mut railway = Railway::ring(&(0..units * STATIONS_A_UNIT).map(station).collect::<Vec<_>>());
    for train in 0..units * TRAINS_A_UNIT {
        let first = train / TRAINS_A_UNIT * STATIONS_A_UNIT + random.index(STATIONS_A_UNIT);
        if let Adjustment::AddTrain(journey) = any_journey(&railway, first, random) {
            railway.add(Name::numbered('T', train + 1), &journey);
        }
    }
    railway.spare_names = (0..units).map(unit_name).map(|unit| (spare_name(unit), unit)).collect();
    railway
}

/// Lets the train begin or end one station farther out, if `visit` is its first or its last. The step is for the unit of
/// that station.
fn extension(railway: &Railway, (station, train): (Station, Train), visit: Visit) -> Option<Step> {
    let place = railway.stations.iter().position(|&other| other == station)?;
    let inward = visit.dep_info.map(|info| info.station).or(visit.arr_info.map(|info| info.station))?;
    let goes_up = railway.stations[railway.way(place, Direction::Down).0] == inward;
    let outward = if goes_up { Direction::Up } else { Direction::Down };
    let (beyond, line) = railway.way(place, outward);
    let adjustment = if visit.dep_info.is_none() {
        let stop = railway.stop(beyond, outward, visit.dep.time + LINE_TIME);
        Adjustment::AppendVisit(Visit { arr_info: Some(ArrInfo { station, line }), ..stop }, LINE_TIME)
    } else {
        let stop = railway.stop(beyond, outward, visit.arr.time.saturating_sub(LINE_TIME + STOP_TIME));
        Adjustment::PrependVisit(Visit { dep_info: Some(DepInfo { station, line, line_time: LINE_TIME }), ..stop })
    };
    Some(Step { adjustment, station: railway.stations[beyond], train })
}

/// Makes some train that begins or ends in the part one station longer or shorter.
fn change_of_an_end(railway: &Railway, part: &TT, random: &mut Random) -> Option<Step> {
    let ends: Vec<_> = part.visits.iter().filter(|(_, v)| v.arr_info.is_some() != v.dep_info.is_some()).collect();
    let &&((station, train), visit) = random.pick(&ends)?;
    if random.coin() {
        return extension(railway, (station, train), visit);
    }
    let adjustment = if visit.arr_info.is_none() { Adjustment::DeleteFirstVisit } else { Adjustment::DeleteLastVisit };
    Some(Step { adjustment, station, train })
}

fn change_of_a_relation(part: &TT, (station, train): (Station, Train), random: &mut Random) -> Adjustment {
    if let Some(relation) = part.relations.get(&station).and_then(|relations| relations.first()) {
        return Adjustment::DeleteRelation(relation.clone());
    }
    let here: Vec<Train> = part.visits.keys().filter(|(st, _)| *st == station).map(|(_, tn)| *tn).collect();
    let departer = random.pick(&here).copied().unwrap_or(train);
    Adjustment::AddRelation(Relation::Dependency { arriver: train, departer, interval: 1 })
}

fn later(at: SchedTime, by: Time) -> SchedTime {
    SchedTime { time: at.time + by, ..at }
}

/// A request that makes sense for the part as it is now. Of a hundred, 60 are reports, 20 are amendments, 6 change a
/// relation, 10 change where a train begins or ends, and 4 add or delete a train.
pub fn step(railway: &Railway, unit: DispatchUnit, part: &TT, random: &mut Random) -> Step {
    let new_train = |random: &mut Random| {
        let setting = railway.setting(None);
        let first = railway.stations.iter().position(|&station| setting.unit_of(station) == Some(unit)).unwrap_or(0);
        let first = first + random.index(STATIONS_A_UNIT);
        Step {
            adjustment: any_journey(railway, first, random),
            station: railway.stations[first],
            train: spare_name(unit),
        }
    };
    let Some(&((station, train), visit)) = random.pick(part.visits.pairs()) else { return new_train(random) };
    let delay = random.below(4);
    let adjustment = match random.below(100) {
        0..25 => Adjustment::ReportArrival(visit.arr.time + delay),
        25..50 => Adjustment::ReportDeparture(visit.dep.time + delay),
        50..60 => Adjustment::ReportPassage(visit.dep.time + delay),
        60..80 => Adjustment::AmendVisit(Visit { dep: later(visit.dep, delay + 1), ..visit }),
        80..86 => change_of_a_relation(part, (station, train), random),
        86..96 => return change_of_an_end(railway, part, random).unwrap_or_else(|| new_train(random)),
        96..98 => return new_train(random),
        _ => Adjustment::DeleteTrain,
    };
    Step { adjustment, station, train }
}
