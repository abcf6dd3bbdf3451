//! Which trips are read.

use std::collections::{HashMap, HashSet};

use railcheck_text::files::FileError;
use railcheck_text::layout::counted;
use railcheck_text::suggest::did_you_mean;

use super::calendar::Services;
use super::feed::{Feed, columns};
use super::{METRO, RAIL, Selection, TRAM};
use crate::table::Row;

pub struct Trips {
    /// The id and the name of each selected trip.
    pub selected: Vec<(String, String)>,
    /// Every trip of the feed, with its place among the selected.
    pub places: HashMap<String, Option<usize>>,
}

/// A row of `trips.txt`.
struct Trip {
    id: String,
    route_id: String,
    service_id: String,
    short_name: Option<String>,
}

impl Trip {
    /// The columns were asked for in the order of the fields.
    fn read(row: &Row) -> Self {
        let [id, route_id, service_id, short_name] = std::array::from_fn(|i| i);
        Self {
            id: row.get(id).to_owned(),
            route_id: row.get(route_id).to_owned(),
            service_id: row.get(service_id).to_owned(),
            short_name: row.optional(short_name),
        }
    }
}

/// Every route, and whether it is selected.
fn routes(feed: &mut Feed, selection: &Selection) -> Result<HashMap<String, bool>, FileError> {
    let by_default = selection.route_types.is_empty() && selection.routes.is_empty();
    let types = if by_default { [&RAIL[..], &METRO, &TRAM].concat() } else { selection.route_types.clone() };
    let mut routes = HashMap::new();
    let mut names = HashSet::new();
    let mut present = std::collections::BTreeSet::new();
    feed.rows(
        "routes.txt",
        true,
        &columns(&["route_id", "route_type"], &["route_short_name", "route_long_name"]),
        |row| {
            let kind: u16 = row.required(1, |cell| cell.parse().map_err(|_| format!("{cell:?} is no route type")))?;
            let own = [0, 2, 3].map(|column| row.get(column));
            let is_named =
                selection.routes.iter().any(|wanted| own.iter().any(|name| name.eq_ignore_ascii_case(wanted)));
            let is_of_type = types.iter().any(|&(low, high)| (low..=high).contains(&kind));
            routes.insert(
                row.get(0).to_owned(),
                (is_named || selection.routes.is_empty()) && (is_of_type || types.is_empty()),
            );
            names.extend(own.map(str::to_owned));
            present.insert(kind.to_string());
            Ok(())
        },
    )?;
    let path = feed.path.join("routes.txt");
    if let Some(absent) =
        selection.routes.iter().find(|wanted| !names.iter().any(|name| name.eq_ignore_ascii_case(wanted)))
    {
        return Err(FileError::new(
            &path,
            format!("there is no route {absent:?}{}", did_you_mean(absent, names.iter().map(String::as_str))),
        ));
    }
    if !routes.values().any(|&is_selected| is_selected) {
        let present = present.into_iter().collect::<Vec<_>>().join(", ");
        return Err(FileError::new(
            &path,
            format!("no route is selected; the feed has the route types {present}, which --route-type chooses"),
        ));
    }
    Ok(routes)
}

pub fn select(feed: &mut Feed, selection: &Selection, notes: &mut Vec<String>) -> Result<Trips, FileError> {
    let routes = routes(feed, selection)?;
    let services = Services::read(feed)?;
    let mut places = HashMap::new();
    let mut candidates = Vec::new();
    let mut others = Vec::new();
    feed.rows("trips.txt", true, &columns(&["trip_id", "route_id", "service_id"], &["trip_short_name"]), |row| {
        let trip = Trip::read(row);
        let is_selected = *routes
            .get(&trip.route_id)
            .ok_or_else(|| row.error(format!("routes.txt has no route {:?}", trip.route_id)))?;
        if places.insert(trip.id.clone(), None).is_some() {
            return Err(row.error(format!("the trip {:?} is there twice", trip.id)));
        }
        if is_selected {
            candidates.push(trip)
        } else {
            others.push(trip.service_id)
        }
        Ok(())
    })?;
    let mut loads: HashMap<&str, u64> = HashMap::new();
    candidates.iter().for_each(|trip| *loads.entry(&trip.service_id).or_default() += 1);
    let span = services
        .span(loads.keys().copied())
        .map_or_else(String::new, |(first, last)| format!("; their calendars reach from {first} to {last}"));
    let date = selection
        .date
        .or_else(|| services.busiest(&loads))
        .filter(|&date| loads.keys().any(|service| services.runs(service, date)));
    let day = selection.date.map_or_else(String::new, |date| date.strftime(" on %A %Y-%m-%d").to_string());
    let date = date.ok_or_else(|| FileError::new(&feed.path, format!("no selected trip runs{day}{span}")))?;
    let why = if selection.date.is_some() { "" } else { ", the first with the most trips; --date chooses another" };
    notes.push(format!("The service day is {}{why}.", date.strftime("%A %Y-%m-%d")));
    let unknown = candidates.iter().filter(|trip| !services.is_known(&trip.service_id)).count() as u64;
    notes.extend(
        (unknown > 0).then(|| format!("Left out, as no calendar has their service: {}.", counted(unknown, "trip"))),
    );
    let elsewhere = others.iter().filter(|service| services.runs(service, date)).count() as u64;
    notes.extend(
        (elsewhere > 0)
            .then(|| format!("Left out, as they are of other routes: {} of that day.", counted(elsewhere, "trip"))),
    );

    candidates.retain(|trip| services.runs(&trip.service_id, date));
    let mut uses: HashMap<&str, u32> = HashMap::new();
    candidates.iter().flat_map(|trip| trip.short_name.as_deref()).for_each(|name| *uses.entry(name).or_default() += 1);
    let name =
        |trip: &Trip| trip.short_name.clone().filter(|name| uses[&**name] == 1).unwrap_or_else(|| trip.id.clone());
    places.extend(candidates.iter().enumerate().map(|(place, trip)| (trip.id.clone(), Some(place))));
    Ok(Trips { selected: candidates.iter().map(|trip| (trip.id.clone(), name(trip))).collect(), places })
}
