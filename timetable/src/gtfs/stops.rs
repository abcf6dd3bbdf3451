//! Which stops make a station, and which are its tracks.

use std::collections::HashMap;

use railcheck_text::files::FileError;

use super::feed::{Feed, columns};
use crate::Draft;
use crate::table::Row;

/// Stops of one name without a parent are one station if they lie within about 500 m, which is this in degrees.
const NEAR: f64 = 0.005;

/// The station of each stop, and its track if it is one.
pub type Stops = HashMap<String, (u32, Option<u32>)>;

/// The values of `location_type` that matter here. The others are entrances and the like.
const PLATFORM: i32 = 0;
const STATION: i32 = 1;

/// A row of `stops.txt`.
struct Stop {
    id: String,
    name: Option<String>,
    latitude: Option<f64>,
    longitude: Option<f64>,
    location_type: i32,
    parent_station: Option<String>,
    platform_code: Option<String>,
}

impl Stop {
    /// The columns after `stop_id`, in the order of the fields.
    const OPTIONAL: [&str; 6] =
        ["stop_name", "stop_lat", "stop_lon", "location_type", "parent_station", "platform_code"];

    fn read(row: &Row) -> Result<Self, FileError> {
        let [id, name, latitude, longitude, location_type, parent_station, platform_code] = std::array::from_fn(|i| i);
        Ok(Self {
            id: row.get(id).to_owned(),
            name: row.optional(name),
            latitude: row.parsed(latitude, number)?,
            longitude: row.parsed(longitude, number)?,
            location_type: row.parsed(location_type, number)?.unwrap_or(PLATFORM),
            parent_station: row.optional(parent_station),
            platform_code: row.optional(platform_code),
        })
    }
}

fn number<T: std::str::FromStr>(cell: &str) -> Result<T, String> {
    cell.parse().map_err(|_| format!("{cell:?} is no number that this column can have"))
}

fn are_near(a: &Stop, b: &Stop) -> bool {
    let is_close = |x: Option<f64>, y: Option<f64>| x.zip(y).is_some_and(|(x, y)| (x - y).abs() < NEAR);
    is_close(a.latitude, b.latitude) && is_close(a.longitude, b.longitude)
}

pub fn read(feed: &mut Feed, draft: &mut Draft) -> Result<Stops, FileError> {
    let mut all = Vec::<(Stop, u64)>::new();
    let mut places = HashMap::new();
    feed.rows("stops.txt", true, &columns(&["stop_id"], &Stop::OPTIONAL), |row| {
        all.push((Stop::read(row)?, row.number));
        places
            .insert(row.get(0).to_owned(), all.len() - 1)
            .map_or(Ok(()), |_| Err(row.error(format!("the stop {:?} is there twice", row.get(0)))))
    })?;
    let is_platform = |stop: &Stop| stop.location_type == PLATFORM;
    let mut platforms: HashMap<&str, u32> = HashMap::new();
    all.iter()
        .filter(|(stop, _)| is_platform(stop))
        .flat_map(|(stop, _)| stop.parent_station.as_deref())
        .for_each(|parent| *platforms.entry(parent).or_default() += 1);

    let mut stops = Stops::new();
    let mut namesakes = HashMap::<&str, Vec<&Stop>>::new();
    let mut joined = false;
    for (stop, row) in all.iter().filter(|(stop, _)| is_platform(stop) || stop.location_type == STATION) {
        let (head, track) = match stop.parent_station.as_deref() {
            Some(parent) => {
                let missing = || {
                    FileError::in_row(
                        &feed.path.join("stops.txt"),
                        *row,
                        format!("there is no parent station {parent:?}"),
                    )
                };
                // A station's only stop stands for all its tracks, unless the feed calls it a platform.
                let is_track = stop.platform_code.is_some() || platforms.get(parent).is_some_and(|&count| count > 1);
                let name = stop.platform_code.as_deref().unwrap_or(&stop.id);
                let track = is_track.then(|| draft.tracks.number(name));
                (&all[*places.get(parent).ok_or_else(missing)?].0, track)
            }
            None if is_platform(stop) => {
                let known = namesakes.entry(stop.name.as_deref().unwrap_or(&stop.id)).or_default();
                let twin = known.iter().take(100).copied().find(|other| are_near(stop, other));
                known.extend(twin.is_none().then_some(stop));
                joined |= twin.is_some();
                (twin.unwrap_or(stop), None)
            }
            None => (stop, None),
        };
        let station = draft.stations.number_as(&head.id, head.name.as_deref().unwrap_or(&head.id));
        draft.stations.alias(&stop.id, station);
        stops.insert(stop.id.clone(), (station, track));
    }
    draft.notes.extend(joined.then(|| "Stops of one name that lie close together and have no parent station count as one station, with unknown tracks.".to_owned()));
    Ok(stops)
}
