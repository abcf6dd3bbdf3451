//! The conditions that §6.3 asks for: when one unit can make an adjustment alone, or run an analysis on its own part.

use railcheck_model::Reading;
use railcheck_model::notation::{Set, for_all, implies};
use railcheck_model::rescheduling::analysis::Analysis;
use railcheck_model::rescheduling::{
    Adjustment, Constants, DispatchUnit, Rescheduling, Station, Step, TT, Train, Visits,
};

fn units_of(constants: &Constants, stations: impl IntoIterator<Item = Station>) -> Set<DispatchUnit> {
    stations.into_iter().filter_map(|station| constants.du_of.get(&station).copied()).collect()
}

/// The units whose part names the train, in a visit or in a relation.
pub fn holders(constants: &Constants, train: Train, tt: &TT) -> Set<DispatchUnit> {
    let visited = tt.visits.keys().filter(|(_, tn)| *tn == train).map(|(station, _)| *station);
    let related = tt.relations.iter().filter(|(_, relations)| relations.iter().any(|r| r.trains().has(&train)));
    units_of(constants, visited.chain(related.map(|(station, _)| *station)))
}

/// The units whose parts a step reads or changes. A unit can make the step alone if it is the only one.
///
/// Of `visits` it needs only the step's own, so the unit of the step's station can always tell.
pub fn concerned(
    constants: &Constants,
    step: &Step,
    visits: &Visits,
    holders: &Set<DispatchUnit>,
) -> Set<DispatchUnit> {
    let visit = visits.get(&step.key());
    let neighbour = match &step.adjustment {
        Adjustment::DeleteTrain => return holders.clone(),
        Adjustment::AddTrain(journey) => return units_of(constants, journey.keys().copied()),
        Adjustment::DeleteFirstVisit => visit.and_then(|v| v.dep_info).map(|info| info.station),
        Adjustment::DeleteLastVisit => visit.and_then(|v| v.arr_info).map(|info| info.station),
        Adjustment::PrependVisit(new) => new.dep_info.map(|info| info.station),
        Adjustment::AppendVisit(new, _) => new.arr_info.map(|info| info.station),
        Adjustment::AmendVisit(_)
        | Adjustment::AddRelation(_)
        | Adjustment::DeleteRelation(_)
        | Adjustment::ReportArrival(_)
        | Adjustment::ReportDeparture(_)
        | Adjustment::ReportPassage(_) => None,
    };
    units_of(constants, neighbour.into_iter().chain([step.station]))
}

/// [`concerned`] in words, for the function of this name.
pub fn of_adjustment(name: &str) -> &'static str {
    match name {
        "delete_train" => "no other unit's visits or relations name the train",
        "add_train" => "every station of the journey is its own",
        "delete_first_visit" | "prepend_visit" => "both the station and the next one are its own",
        "delete_last_visit" | "append_visit" => "both the station and the one before are its own",
        _ => "the station is its own",
    }
}

/// Whether the timetable meets the condition under which the units' own analyses add up to that of the whole.
pub fn is_distributable(constants: &Constants, analysis: Analysis, tt: &TT) -> bool {
    let scheme = Rescheduling::new(Reading::CORRECTED, constants);
    let are_together = |a: Station, b: Station| constants.du_of.get(&a) == constants.du_of.get(&b);
    let runs = tt.visits.iter().filter_map(|&((from, train), v)| Some((from, train, v.dep_info?)));
    let mut crossings = runs.filter(|(from, _, info)| !are_together(*from, info.station));
    match analysis {
        Analysis::Following | Analysis::NextVisits => {
            crossings.all(|(_, train, info)| !tt.visits.has(&(info.station, train)))
        }
        Analysis::RunningTimes => crossings
            .all(|(_, train, info)| tt.visits.get(&(info.station, train)).is_none_or(|next| !next.arr.is_pending())),
        Analysis::Opposing => crossings.all(|(_, _, info)| scheme.is_dual(info.line) != Ok(true)),
        Analysis::Journeys => for_all(tt.visits.keys(), |(a, first)| {
            for_all(tt.visits.keys(), |(b, second)| implies(first == second, || are_together(*a, *b)))
        }),
        Analysis::VisitTimes
        | Analysis::Separation
        | Analysis::Tracks
        | Analysis::Relations
        | Analysis::Places
        | Analysis::RelationVisits => true,
    }
}

/// [`is_distributable`] in words. `None` if the analysis needs no condition.
pub fn of_analysis(analysis: Analysis) -> Option<&'static str> {
    match analysis {
        Analysis::Following | Analysis::NextVisits => Some("no train's next visit is in another unit"),
        Analysis::RunningTimes => Some("no pending arrival follows a departure in another unit"),
        Analysis::Opposing => Some("no train leaves its unit on a dual line"),
        Analysis::Journeys => Some("each train's visits are all in one unit"),
        _ => None,
    }
}
