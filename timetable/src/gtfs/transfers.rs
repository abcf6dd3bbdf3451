//! Transfers between trips, and trips that one vehicle works.

use std::collections::HashSet;

use railcheck_text::files::FileError;
use railcheck_text::layout::counted;

use super::feed::{Feed, columns};
use super::stops::Stops;
use super::times::Trains;
use super::trips::Trips;
use crate::days::of_day;
use crate::draft::Transfer;
use crate::table::whole_number;
use crate::{Draft, Unchecked};

const FILE: &str = "transfers.txt";

/// A row of `transfers.txt` that asks something of the timetable.
pub struct Listed {
    /// Type 4 or 5: one vehicle works both trips. Otherwise it is type 1 or 2: the second waits for the first.
    is_link: bool,
    from_stop: String,
    to_stop: String,
    from_trip: String,
    to_trip: String,
    /// The least time between the trips, or why the row cannot be read.
    seconds: Result<u32, FileError>,
}

pub fn read(feed: &mut Feed) -> Result<Vec<Listed>, FileError> {
    // Feeds leave out the column of the type if every transfer has the default, 0.
    let optional = ["transfer_type", "from_stop_id", "to_stop_id", "from_trip_id", "to_trip_id", "min_transfer_time"];
    let [kind, from_stop, to_stop, from_trip, to_trip, time] = std::array::from_fn(|i| i);
    let mut listed = Vec::new();
    feed.rows(FILE, false, &columns(&[], &optional), |row, _| {
        let is_link = ["4", "5"].contains(&row.get(kind));
        if is_link || ["1", "2"].contains(&row.get(kind)) {
            listed.push(Listed {
                is_link,
                from_stop: row.get(from_stop).to_owned(),
                to_stop: row.get(to_stop).to_owned(),
                from_trip: row.get(from_trip).to_owned(),
                to_trip: row.get(to_trip).to_owned(),
                seconds: row.check_length().and_then(|()| row.parsed(time, whole_number)).map(|time| time.unwrap_or(0)),
            });
        }
        Ok(())
    })?;
    Ok(listed)
}

/// The trips that passengers or vehicles go on with, which may be of the next service day.
pub fn onward_trips(listed: &[Listed]) -> HashSet<&str> {
    listed.iter().map(|row| &*row.to_trip).collect()
}

/// The station of a transfer between two trains. A stop that the row leaves out is the one that the other end names.
fn station_of(row: &Listed, stops: &Stops) -> Option<u32> {
    let mut named = [&row.from_stop, &row.to_stop].into_iter().filter(|id| !id.is_empty()).map(|id| stops.get(id));
    let station = named.next()??.station;
    named.all(|other| other.is_some_and(|other| other.station == station)).then_some(station)
}

fn add_links(row: &Listed, trains: &Trains, draft: &mut Draft) {
    let of_both_days = |trip: &str| [trains.get(trip), trains.get(&of_day(trip, -1))].into_iter().flatten().copied();
    for from in of_both_days(&row.from_trip) {
        draft.links.extend(of_both_days(&row.to_trip).map(|to| (from, to)));
    }
}

/// A timed transfer, or one with a least time, is a relation if it names two single trains at one station.
pub fn add(
    listed: Vec<Listed>,
    trips: &Trips,
    trains: &Trains,
    stops: &Stops,
    draft: &mut Draft,
) -> Result<(), FileError> {
    let mut unusable = 0;
    for row in listed {
        if row.is_link {
            add_links(&row, trains, draft);
            continue;
        }
        let selected = |id: &str| trips.places.get(id).map(|place| place.map(|place| &trips.selected[place]));
        let is_of_other_day =
            selected(&row.from_trip).is_some_and(|trip| trip.is_none_or(|trip| !trip.runs_on_the_day));
        let has_no_onward_trip = selected(&row.to_trip)
            .is_some_and(|trip| trip.is_none_or(|trip| !trip.runs_on_the_day && !trip.runs_the_day_after));
        if is_of_other_day || has_no_onward_trip {
            continue;
        }
        let mut find = || {
            let station = station_of(&row, stops)?;
            let from = *trains.get(&row.from_trip)?;
            let to = draft.onward_train(station, from, *trains.get(&row.to_trip)?)?;
            Some(Transfer { station, from, to, seconds: 0 })
        };
        match find() {
            Some(transfer) => draft.transfers.push(Transfer { seconds: row.seconds?, ..transfer }),
            None => unusable += 1,
        }
    }
    draft.unchecked.extend((unusable > 0).then(|| Unchecked {
        rule: "relation-broken",
        reason: format!("left out, for not naming two single trains at one station: {}", counted(unusable, "transfer")),
    }));
    Ok(())
}
