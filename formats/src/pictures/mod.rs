//! Timetables, nets and traces as SVG. Every name is written as text, whatever it holds.

mod graph;
mod strips;

use maud::Markup;
use railcheck_model::Reading;
use railcheck_model::rescheduling::Visits;
use railcheck_model::tram::{Net, TimeTable};
use railcheck_timetable::RunningMap;
use serde::Deserialize;
use serde_json::Value;

/// The pictures of whatever timetables, nets and traces a stored case has in it. A trace is run under `reading`.
pub fn of_case(case: &Value, reading: Reading) -> Vec<Markup> {
    let is_array = case.as_array().is_some_and(|items| !items.is_empty());
    let picture = if is_array {
        let trains = |visits: Visits| RunningMap::of_visits(&visits, 60, Vec::new(), &|name| name.to_string());
        let map = TimeTable::deserialize(case)
            .map(|plans| RunningMap::of_plans(&plans))
            .or_else(|_| Visits::deserialize(case).map(trains));
        map.ok().filter(RunningMap::has_trains).map(|map| map.svg())
    } else {
        let stops = Net::deserialize(case).ok().filter(|net| !net.stops.is_empty() || !net.connections.is_empty());
        stops
            .map(|net| graph::of_stops(&net))
            .or_else(|| graph::of_units(case))
            .or_else(|| strips::of_case(case, reading))
    };
    let inside = || {
        case.as_object()
            .into_iter()
            .flat_map(|fields| fields.values())
            .flat_map(|field| of_case(field, reading))
            .collect()
    };
    picture.map_or_else(inside, |picture| vec![picture])
}
