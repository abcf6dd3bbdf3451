//! One day of a GTFS feed.
//!
//! The feed goes through the same table reader as a planner's CSV. The published crates for GTFS give no row numbers, read
//! no other encoding than UTF-8, and drop transfers between trips.

mod calendar;
mod feed;
mod frequencies;
mod stops;
mod times;
mod transfers;
mod trips;

use std::path::Path;

use encoding_rs::Encoding;
pub use feed::Feed;
pub use jiff::civil::Date;

use super::Draft;
use railcheck_text::files::FileError;

/// Which part of a feed to read.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// The service day. By default it is the first of those with the most trips.
    pub date: Option<Date>,
    /// Ranges of `route_type`. With neither these nor `routes`, they are rail, metro and tram.
    pub route_types: Vec<(u16, u16)>,
    /// Routes by their id, short name or long name.
    pub routes: Vec<String>,
    /// The encoding of files that are not UTF-8 and have no mark.
    pub encoding: Option<&'static Encoding>,
}

const RAIL: [(u16, u16); 3] = [(2, 2), (100, 199), (300, 399)];
const METRO: [(u16, u16); 3] = [(1, 1), (12, 12), (400, 699)];
const TRAM: [(u16, u16); 2] = [(0, 0), (900, 999)];

/// The values of `route_type` for a number, or for a word such as `bus`.
pub fn route_types(name: &str) -> Result<Vec<(u16, u16)>, String> {
    Ok(match &*name.to_lowercase() {
        "rail" => RAIL.to_vec(),
        "metro" | "subway" => METRO.to_vec(),
        "tram" => TRAM.to_vec(),
        "bus" => vec![(3, 3), (11, 11), (200, 299), (700, 899)],
        "ferry" => vec![(4, 4), (1000, 1099), (1200, 1299)],
        "all" => vec![(0, u16::MAX)],
        number => number
            .parse()
            .map(|n| vec![(n, n)])
            .map_err(|_| "expected a number, rail, metro, tram, bus, ferry or all")?,
    })
}

/// Reads the feed in a folder or a zip.
pub fn read(path: &Path, selection: &Selection) -> Result<Draft, FileError> {
    read_feed(Feed::open(path, selection.encoding)?, selection)
}

/// Reads a feed that is open.
pub fn read_feed(mut feed: Feed, selection: &Selection) -> Result<Draft, FileError> {
    let mut draft = Draft::default();
    let trips = trips::select(&mut feed, selection, &mut draft.notes)?;
    let stops = stops::read(&mut feed, &mut draft)?;
    let transfers = transfers::read(&mut feed)?;
    let trains = times::read(&mut feed, &trips, &stops, &transfers::onward_trips(&transfers), &mut draft)?;
    transfers::add(transfers, &trips, &trains, &stops, &mut draft)?;
    draft.notes.extend(feed.into_notes());
    Ok(draft)
}
