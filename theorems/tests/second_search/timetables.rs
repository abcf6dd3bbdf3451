//! Timetables on a straight railway. Their visits are drawn one by one, so few of them form journeys or are feasible.

use proptest::collection::{btree_map, vec};
use proptest::option;
use proptest::prelude::*;
use proptest::sample::subsequence;
use railcheck_generators::rescheduling::Adjusted;
use railcheck_model::notation::{Name, Set};
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{
    Adjustment, ArrInfo, Constants, DepInfo, LineType, Network, Path, Relation, Step, TT, TrainSet2, Visit,
};
use serde_json::Value;

use crate::runner::as_json;

const STATIONS: usize = 3;
const LINES: usize = STATIONS - 1;
const TRAINS: usize = 3;

fn name(letter: char, count: usize) -> impl Strategy<Value = Name> {
    (0..count).prop_map(move |number| Name::numbered(letter, number))
}

fn event() -> impl Strategy<Value = SchedTime> {
    prop_oneof![3 => (0..40_u32).prop_map(SchedTime::pending), 1 => (0..40_u32).prop_map(SchedTime::occurred)]
}

fn visit() -> impl Strategy<Value = Visit> {
    let from = (name('S', STATIONS), name('L', LINES)).prop_map(|(station, line)| ArrInfo { station, line });
    let to = (name('S', STATIONS), name('L', LINES), 0..9_u32);
    let to = to.prop_map(|(station, line, line_time)| DepInfo { station, line, line_time });
    (name('P', STATIONS), event(), event(), option::of(from), option::of(to))
        .prop_map(|(track, arr, dep, arr_info, dep_info)| Visit { track, arr, dep, arr_info, dep_info })
}

fn relation() -> impl Strategy<Value = Relation> {
    let all: Vec<Name> = (0..TRAINS).map(|number| Name::numbered('T', number)).collect();
    let trains = subsequence(all, 2..=TRAINS).prop_map(|trains| TrainSet2::try_from(Set::from_iter(trains)).unwrap());
    prop_oneof![
        (trains.clone(), 0..4_u32).prop_map(|(trains, overlap)| Relation::Connection { trains, overlap }),
        (trains, 0..4_u32).prop_map(|(trains, separation)| Relation::Disconnection { trains, separation }),
        (name('T', TRAINS), name('T', TRAINS), 0..4_u32)
            .prop_map(|(arriver, departer, interval)| Relation::Dependency { arriver, departer, interval }),
    ]
}

fn timetable() -> impl Strategy<Value = TT> {
    let visits = btree_map((name('S', STATIONS), name('T', TRAINS)), visit(), 0..7);
    let relations = btree_map(name('S', STATIONS), vec(relation(), 0..3).prop_map(Set::from_iter), 0..3);
    (visits, relations).prop_map(|(visits, relations)| TT {
        visits: visits.into_iter().collect(),
        relations: relations.into_iter().collect(),
    })
}

fn adjustment() -> impl Strategy<Value = Adjustment> {
    let journey = btree_map(name('S', STATIONS), visit(), 0..3);
    prop_oneof![
        Just(Adjustment::DeleteTrain),
        journey.prop_map(|journey| Adjustment::AddTrain(journey.into_iter().collect())),
        Just(Adjustment::DeleteFirstVisit),
        Just(Adjustment::DeleteLastVisit),
        visit().prop_map(Adjustment::PrependVisit),
        (visit(), 0..9_u32).prop_map(|(visit, time)| Adjustment::AppendVisit(visit, time)),
        visit().prop_map(Adjustment::AmendVisit),
        relation().prop_map(Adjustment::AddRelation),
        relation().prop_map(Adjustment::DeleteRelation),
        (0..40_u32).prop_map(Adjustment::ReportArrival),
        (0..40_u32).prop_map(Adjustment::ReportDeparture),
        (0..40_u32).prop_map(Adjustment::ReportPassage),
    ]
}

/// Adds the plain unit with this number along the railway, and gives the route over it.
fn lay_unit(constants: &mut Constants, number: usize) -> Vec<Path> {
    let unit = Name::numbered('U', number);
    let [left, right] = [number, number + 1].map(|connector| Name::numbered('C', connector));
    let paths = [Path(left, right), Path(right, left)];
    constants.l_ucs.insert(unit, [left].into());
    constants.r_ucs.insert(unit, [right].into());
    constants.ups.insert(unit, paths.into());
    constants.u_omega.insert(unit, paths.map(|path| Set::from([path])).into());
    vec![paths[0]]
}

/// Each station has an entry, one track and an exit, and a line leads on to the next.
fn lay_stations(constants: &mut Constants) {
    for number in 0..STATIONS {
        let [entry, platform, exit, onward] = [0, 1, 2, 3].map(|place| lay_unit(constants, 4 * number + place));
        let station = Name::numbered('S', number);
        let track = Name::numbered('P', number);
        let line_in = number.checked_sub(1).map(|before| (entry, Name::numbered('L', before)));
        let line_out = (number < LINES).then(|| Name::numbered('L', number));
        constants.tracks.insert(station, [track].into());
        constants.track_route.insert(track, platform);
        constants.lines_in.insert(track, line_in.into_iter().collect());
        constants.lines_out.insert(track, line_out.map(|line| (exit, line)).into_iter().collect());
        if let Some(line) = line_out {
            constants.line_route.insert(line, onward);
            constants.from_station.insert(line, station);
            constants.to_station.insert(line, Name::numbered('S', number + 1));
        }
    }
}

fn constants() -> impl Strategy<Value = Constants> {
    let lines = vec((any::<bool>(), 0..3_u32, 0..6_u32), LINES);
    let separations = proptest::array::uniform5(0..3_u32);
    (lines, vec(name('D', 2), STATIONS), separations).prop_map(|(lines, dispatchers, separations)| {
        let mut k = Constants::default();
        lay_stations(&mut k);
        [k.min_dep_sep, k.min_arr_sep, k.min_arr_dep_sep, k.min_line_sep, k.min_stop_time] = separations;
        k.du_of =
            dispatchers.into_iter().enumerate().map(|(number, unit)| (Name::numbered('S', number), unit)).collect();
        for (number, (is_dual, capacity, time)) in lines.into_iter().enumerate() {
            let line = Name::numbered('L', number);
            k.is_dual.insert(line, is_dual);
            k.line_type.insert(line, if is_dual { LineType::Dual } else { LineType::Single });
            k.line_capacity.insert(line, capacity);
            k.line_time.insert(line, time);
        }
        k
    })
}

fn with(adjustments: BoxedStrategy<Adjustment>) -> BoxedStrategy<Value> {
    let parts = (timetable(), adjustments, name('S', STATIONS), name('T', TRAINS), constants());
    let cases = parts.prop_map(|(tt, adjustment, station, train, constants)| {
        let net = Network { stations: constants.tracks.dom(), lines: constants.line_route.dom() };
        as_json(Adjusted { tt, step: Step { adjustment, station, train }, net, constants })
    });
    cases.boxed()
}

pub fn adjusted() -> BoxedStrategy<Value> {
    with(adjustment().boxed())
}

pub fn reported_arrivals() -> BoxedStrategy<Value> {
    with((0..40_u32).prop_map(Adjustment::ReportArrival).boxed())
}
