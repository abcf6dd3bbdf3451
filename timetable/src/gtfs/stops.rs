//! Which stops make a station, and which might be its tracks.

use std::collections::HashMap;
use std::path::PathBuf;

use railcheck_text::files::FileError;
use railcheck_text::layout::counted;

use super::feed::{Feed, columns};
use crate::Draft;
use crate::draft::Platform;
use crate::table::Row;

/// Stops of one name without a parent are one station if they lie within about 500 m, which is this in degrees.
const NEAR: f64 = 0.005;
/// How many stops of one name a stop is compared with.
const MAX_NAMESAKES: usize = 100;

/// Where a train is that calls at a stop.
#[derive(Clone, Copy)]
pub struct Place {
    pub station: u32,
    /// One of the draft's platforms. The rules decide whether it counts as a track.
    pub track: Option<u32>,
    pub is_boarding_area: bool,
}

/// Every stop of a feed.
pub struct Stops {
    places: HashMap<String, Place>,
    /// The stops at which no train can call, each with its row and the reason.
    unusable: HashMap<String, (u64, String)>,
    path: PathBuf,
}

impl Stops {
    pub fn get(&self, id: &str) -> Option<Place> {
        self.places.get(id).copied()
    }

    /// The stop that a cell names.
    pub fn named_in(&self, row: &Row, column: usize) -> Result<Place, FileError> {
        self.get(row.get(column)).ok_or_else(|| match self.unusable.get(row.get(column)) {
            Some((number, cause)) => FileError::in_row(
                &self.path,
                *number,
                format!("{cause}; row {} of stop_times.txt calls there", row.number),
            ),
            None => row.error(format!("stop_id: stops.txt has no stop {:?}", row.get(column))),
        })
    }
}

/// The values of `location_type`.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Platform,
    Station,
    /// An entrance, or a node of the pathways.
    Passage,
    /// A part of a platform.
    BoardingArea,
}

/// A row of `stops.txt`.
#[derive(PartialEq)]
struct Stop {
    id: String,
    name: Option<String>,
    latitude: Option<f64>,
    longitude: Option<f64>,
    kind: Kind,
    parent_station: Option<String>,
    platform_code: Option<String>,
}

impl Stop {
    /// The columns after `stop_id`, in the order of the fields.
    const OPTIONAL: [&str; 6] =
        ["stop_name", "stop_lat", "stop_lon", "location_type", "parent_station", "platform_code"];

    fn read(row: &Row) -> Result<Self, FileError> {
        let [id, name, latitude, longitude, location_type, parent_station, platform_code] = std::array::from_fn(|i| i);
        row.check_length()?;
        let kind = match row.get(location_type) {
            "" | "0" => Kind::Platform,
            "1" => Kind::Station,
            "2" | "3" => Kind::Passage,
            "4" => Kind::BoardingArea,
            _ => return Err(row.error_in(location_type, "is no number from 0 to 4")),
        };
        // A position only tells namesakes apart, so one that cannot be read is as good as none.
        let degrees = |column| row.get(column).replace(',', ".").parse().ok().filter(|n: &f64| n.is_finite());
        Ok(Self {
            id: row.get(id).to_owned(),
            name: row.optional(name),
            latitude: degrees(latitude),
            longitude: degrees(longitude),
            kind,
            parent_station: row.optional(parent_station),
            platform_code: row.optional(platform_code),
        })
    }

    fn name(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.id)
    }

    fn is_near(&self, other: &Self) -> bool {
        let is_close = |x: Option<f64>, y: Option<f64>| x.zip(y).is_some_and(|(x, y)| (x - y).abs() < NEAR);
        is_close(self.latitude, other.latitude) && is_close(self.longitude, other.longitude)
    }
}

fn is_compass_point(code: &str) -> bool {
    ["N", "S", "E", "W"].iter().any(|point| point.eq_ignore_ascii_case(code))
}

/// Whether a platform code names one track, as `3`, `2a`, `G` and `Track 4` do. `NB` and `Inbound` are directions, and
/// `1/2` is an island. `N` is a direction too, unless the station has a letter that is no compass point.
fn names_one_track(code: &str, codes_of_station: &[&str]) -> bool {
    let is_letter = |code: &str| code.chars().count() == 1 && code.chars().all(char::is_alphabetic);
    if is_letter(code) {
        return codes_of_station.iter().any(|other| is_letter(other) && !is_compass_point(other));
    }
    let numbers = code.split(|c: char| !c.is_numeric()).filter(|digits| !digits.is_empty());
    numbers.count() == 1 && !code.contains(['/', '&', '+', ',', ';'])
}

/// The rows that can be read. The others are put among the unusable stops.
fn read_rows(feed: &mut Feed, stops: &mut Stops) -> Result<Vec<(Stop, u64)>, FileError> {
    let mut all = Vec::<(Stop, u64)>::new();
    let mut places = HashMap::<String, usize>::new();
    feed.rows("stops.txt", true, &columns(&["stop_id"], &Stop::OPTIONAL), |row, faults| {
        let id = row.get(0);
        let fault = match (Stop::read(row), places.get(id)) {
            (Ok(stop), None) => {
                places.insert(id.to_owned(), all.len());
                all.push((stop, row.number));
                return Ok(());
            }
            (Ok(stop), Some(&first)) if all[first].0 == stop => return Ok(()),
            (Ok(_), Some(&first)) => row.error_in(0, &format!("is a different stop in row {}", all[first].1)),
            (Err(fault), _) => fault,
        };
        stops.unusable.insert(id.to_owned(), (row.number, fault.cause().to_owned()));
        faults.add("stops.txt", fault);
        Ok(())
    })?;
    all.retain(|(stop, _)| !stops.unusable.contains_key(&stop.id));
    Ok(all)
}

/// Makes platforms of the stops of one station that might be tracks.
fn add_platforms(station: u32, members: &[&Stop], stops: &mut Stops, draft: &mut Draft) {
    let codes: Vec<&str> = members.iter().filter_map(|stop| stop.platform_code.as_deref()).collect();
    let mut uses = HashMap::<&str, usize>::new();
    codes.iter().for_each(|code| *uses.entry(code).or_default() += 1);
    for stop in members {
        let code = stop.platform_code.as_deref();
        // A station's only stop stands for all its tracks, unless the feed calls it a platform.
        let might_be_track = code.is_some() || members.len() > 1 && stop.parent_station.is_some();
        // The stop is the track, and not its code: a railway and a metro may each have a platform 1 here.
        let name = match code {
            Some(code) if uses[code] > 1 => format!("{code} (stop {})", stop.id),
            _ => code.unwrap_or(&stop.id).to_owned(),
        };
        let track = might_be_track.then(|| draft.tracks.number_as(&format!("\0{}", stop.id), &name));
        draft.platforms.extend(track.map(|track| Platform {
            station,
            track,
            stop_id: stop.id.clone(),
            code: stop.platform_code.clone(),
            is_track: code.is_some_and(|code| names_one_track(code, &codes)),
        }));
        stops.places.insert(stop.id.clone(), Place { station, track, is_boarding_area: false });
    }
}

pub fn read(feed: &mut Feed, draft: &mut Draft) -> Result<Stops, FileError> {
    let mut stops = Stops { places: HashMap::new(), unusable: HashMap::new(), path: feed.path.join("stops.txt") };
    let all = read_rows(feed, &mut stops)?;
    let by_id: HashMap<&str, &Stop> = all.iter().map(|(stop, _)| (&*stop.id, stop)).collect();

    let mut namesakes = HashMap::<&str, Vec<&Stop>>::new();
    let mut members: Vec<Vec<&Stop>> = Vec::new();
    let mut has_joined = false;
    let mut orphans = Vec::new();
    for (stop, row) in all.iter().filter(|(stop, _)| matches!(stop.kind, Kind::Platform | Kind::Station)) {
        let parent = stop.parent_station.as_deref().map(|parent| by_id.get(parent).ok_or(parent));
        let head = match parent {
            Some(Ok(parent)) => parent,
            _ if stop.kind == Kind::Station => stop,
            _ => {
                orphans.extend(parent.and_then(Result::err).map(|parent| (*row, parent)));
                let known = namesakes.entry(stop.name()).or_default();
                let twin = known.iter().take(MAX_NAMESAKES).copied().find(|other| stop.is_near(other));
                known.extend(twin.is_none().then_some(stop));
                has_joined |= twin.is_some();
                twin.unwrap_or(stop)
            }
        };
        let station = draft.stations.number_as(&head.id, head.name());
        draft.stations.alias(&stop.id, station);
        members.resize_with(draft.stations.names.len(), Vec::new);
        if stop.kind == Kind::Platform {
            members[station as usize].push(stop);
        } else {
            stops.places.insert(stop.id.clone(), Place { station, track: None, is_boarding_area: false });
        }
    }
    (0..).zip(&members).for_each(|(station, members)| add_platforms(station, members, &mut stops, draft));

    for (stop, row) in all.iter().filter(|(stop, _)| matches!(stop.kind, Kind::Passage | Kind::BoardingArea)) {
        let platform = stop.parent_station.as_deref().and_then(|parent| stops.get(parent));
        if let Some(place) = platform.filter(|_| stop.kind == Kind::BoardingArea) {
            stops.places.insert(stop.id.clone(), Place { is_boarding_area: true, ..place });
        } else {
            let cause = format!("location_type: {:?} is an entrance, a node, or a part of no platform", stop.id);
            stops.unusable.insert(stop.id.clone(), (*row, cause));
        }
    }
    if let Some((row, parent)) = orphans.first() {
        draft.notes.push(format!(
            "Read as having no parent station: {}. The first is stops.txt, row {row}: parent_station: there is no stop {parent:?}.",
            counted(orphans.len() as u64, "stop")
        ));
    }
    if has_joined {
        draft.notes.push(
            "Stops of one name that lie close together and have no parent station count as one station.".to_owned(),
        );
    }
    Ok(stops)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_direction_or_an_island_is_no_track() {
        for code in ["3", "2a", "Track 4", "G", "E"] {
            assert!(names_one_track(code, &[code, "A"]), "{code}");
        }
        for code in ["NB", "Inbound", "1/2", "1-2", "1 & 2", "2a/b", "A/B", "N"] {
            assert!(!names_one_track(code, &[code, "S"]), "{code}");
        }
    }
}
