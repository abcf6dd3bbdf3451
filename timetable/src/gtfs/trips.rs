//! Which trips are read.

use std::collections::{HashMap, HashSet};

use railcheck_text::files::FileError;
use railcheck_text::layout::counted;
use railcheck_text::suggest::did_you_mean;

use super::calendar::Services;
use super::feed::{Feed, columns};
use super::{Date, METRO, RAIL, Selection, TRAM};
use crate::draft::Register;
use crate::table::Row;

pub struct Trips {
    /// The trips of the selected routes that run on the service day, the day before or the day after.
    pub selected: Vec<Selected>,
    /// Every trip of the feed, with its place among the selected.
    pub places: HashMap<String, Option<usize>>,
}

pub struct Selected {
    pub id: String,
    pub name: String,
    pub block: Option<u32>,
    pub runs_the_day_before: bool,
    pub runs_on_the_day: bool,
    pub runs_the_day_after: bool,
}

/// A row of `trips.txt`.
#[derive(PartialEq)]
struct Trip {
    id: String,
    route_id: String,
    service_id: String,
    short_name: Option<String>,
    block_id: Option<String>,
}

impl Trip {
    /// The columns were asked for in the order of the fields.
    fn read(row: &Row) -> Self {
        let [id, route_id, service_id, short_name, block_id] = std::array::from_fn(|i| i);
        Self {
            id: row.get(id).to_owned(),
            route_id: row.get(route_id).to_owned(),
            service_id: row.get(service_id).to_owned(),
            short_name: row.optional(short_name),
            block_id: row.optional(block_id),
        }
    }
}

/// Every route, and whether it is selected.
fn routes(feed: &mut Feed, selection: &Selection) -> Result<HashMap<String, bool>, FileError> {
    let by_default = selection.route_types.is_empty() && selection.routes.is_empty();
    let types = if by_default { [&RAIL[..], &METRO, &TRAM].concat() } else { selection.route_types.clone() };
    let mut routes = HashMap::new();
    let mut names = HashSet::new();
    let mut first_fault = None;
    let mut present = std::collections::BTreeSet::new();
    feed.rows(
        "routes.txt",
        true,
        &columns(&["route_id", "route_type"], &["route_short_name", "route_long_name"]),
        |row, faults| {
            let read_kind = |cell: &str| cell.parse::<u16>().map_err(|_| format!("{cell:?} is no route type"));
            let kind = match row.check_length().and_then(|()| row.required(1, read_kind)) {
                Ok(kind) => Some(kind),
                Err(fault) => {
                    first_fault.get_or_insert_with(|| row.error(fault.cause()));
                    faults.add("routes.txt", fault);
                    None
                }
            };
            let own = [0, 2, 3].map(|column| row.get(column));
            let is_named =
                selection.routes.iter().any(|wanted| own.iter().any(|name| name.eq_ignore_ascii_case(wanted)));
            let is_of_type = kind.is_some_and(|kind| types.iter().any(|&(low, high)| (low..=high).contains(&kind)));
            routes.insert(
                row.get(0).to_owned(),
                (is_named || selection.routes.is_empty()) && (is_of_type || types.is_empty()),
            );
            names.extend(own.map(str::to_owned));
            present.extend(kind.map(|kind| kind.to_string()));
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
        if let Some(fault) = first_fault {
            return Err(fault);
        }
        let present = present.into_iter().collect::<Vec<_>>().join(", ");
        return Err(FileError::new(
            &path,
            format!("no route is selected; the feed has the route types {present}, which --route-type chooses"),
        ));
    }
    Ok(routes)
}

/// The rows of `trips.txt`.
#[derive(Default)]
struct Listed {
    /// Those of the selected routes.
    candidates: Vec<Trip>,
    /// The services of the others.
    others: Vec<String>,
    /// Every trip, with its place among the candidates.
    places: HashMap<String, Option<usize>>,
    /// Faults of candidates, each with the service on whose days it matters.
    doubts: Vec<(String, FileError)>,
}

fn list(feed: &mut Feed, routes: &HashMap<String, bool>) -> Result<Listed, FileError> {
    let mut listed = Listed::default();
    let wanted = columns(&["trip_id", "route_id", "service_id"], &["trip_short_name", "block_id"]);
    feed.rows("trips.txt", true, &wanted, |row, faults| {
        let trip = Trip::read(row);
        let route = routes.get(&trip.route_id).copied();
        if route.is_none() {
            faults.add("trips.txt", row.error_in(1, "is not in routes.txt"));
        }
        let is_candidate = route == Some(true);
        if let Some(first) = listed.places.get(&trip.id) {
            let first = first.map(|place| &listed.candidates[place]);
            let twice = || row.error_in(0, "is there twice");
            let services = first.into_iter().chain(is_candidate.then_some(&trip)).map(|trip| trip.service_id.clone());
            match first {
                Some(first) if *first == trip => {}
                None if !is_candidate => faults.add("trips.txt", twice()),
                _ => listed.doubts.extend(services.map(|service| (service, twice()))),
            }
        } else if is_candidate {
            listed.doubts.extend(row.check_length().err().map(|fault| (trip.service_id.clone(), fault)));
            listed.places.insert(trip.id.clone(), Some(listed.candidates.len()));
            listed.candidates.push(trip);
        } else {
            listed.places.insert(trip.id, None);
            listed.others.push(trip.service_id);
        }
        Ok(())
    })?;
    Ok(listed)
}

pub fn select(feed: &mut Feed, selection: &Selection, notes: &mut Vec<String>) -> Result<Trips, FileError> {
    let routes = routes(feed, selection)?;
    let Listed { candidates, others, mut places, doubts } = list(feed, &routes)?;
    let mut loads: HashMap<&str, u64> = HashMap::new();
    candidates.iter().for_each(|trip| *loads.entry(&trip.service_id).or_default() += 1);
    let services = Services::read(feed, |service| loads.contains_key(service))?;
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

    for (service, fault) in doubts {
        if services.runs(&service, date) {
            return Err(fault);
        }
        feed.faults.add("trips.txt", fault);
    }

    let selected = around(date, candidates, &services);
    places.values_mut().for_each(|place| *place = None);
    places.extend(selected.iter().enumerate().map(|(place, trip)| (trip.id.clone(), Some(place))));
    Ok(Trips { selected, places })
}

/// The trips that run on a day or next to it.
fn around(date: Date, candidates: Vec<Trip>, services: &Services) -> Vec<Selected> {
    let runs = |trip: &Trip, day: Option<Date>| day.is_some_and(|day| services.runs(&trip.service_id, day));
    let day_before = date.yesterday().ok();
    let day_after = date.tomorrow().ok();
    // A short name serves as the name if no other trip of the day has it.
    let mut uses: HashMap<&str, u32> = HashMap::new();
    for name in candidates.iter().filter(|trip| runs(trip, Some(date))).filter_map(|trip| trip.short_name.as_deref()) {
        *uses.entry(name).or_default() += 1;
    }
    let mut blocks = Register::default();
    let select = |trip: &Trip| Selected {
        id: trip.id.clone(),
        name: trip.short_name.as_ref().filter(|name| uses.get(name.as_str()) <= Some(&1)).unwrap_or(&trip.id).clone(),
        block: trip.block_id.as_deref().map(|block| blocks.number(block)),
        runs_the_day_before: runs(trip, day_before),
        runs_on_the_day: runs(trip, Some(date)),
        runs_the_day_after: runs(trip, day_after),
    };
    let selected = candidates.iter().map(select);
    selected.filter(|trip| trip.runs_the_day_before || trip.runs_on_the_day || trip.runs_the_day_after).collect()
}
