//! The calls of the selected trips, and the transfers between them.

use std::collections::HashMap;

use railcheck_text::files::FileError;
use railcheck_text::layout::counted;

use super::feed::{Feed, columns};
use super::stops::Stops;
use super::trips::Trips;
use crate::Draft;
use crate::clock::{clock, time_of_day};
use crate::draft::{Call, MAX_CALLS, Transfer};
use railcheck_model::notation::order;

/// A row of `stop_times.txt`.
struct Timed {
    sequence: u32,
    has_time: bool,
    distance: Option<f32>,
    call: Call,
}

fn whole_number(cell: &str) -> Result<u32, String> {
    cell.parse().map_err(|_| format!("{cell:?} is no whole number"))
}

fn read_rows(feed: &mut Feed, trips: &Trips, stops: &Stops) -> Result<Vec<Vec<Timed>>, FileError> {
    let mut rows: Vec<Vec<Timed>> = trips.selected.iter().map(|_| Vec::new()).collect();
    let mut count: usize = 0;
    let required = ["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"];
    feed.rows("stop_times.txt", true, &columns(&required, &["shape_dist_traveled"]), |row| {
        let place =
            trips.places.get(row.get(0)).ok_or_else(|| row.error(format!("trips.txt has no trip {:?}", row.get(0))))?;
        let Some(place) = *place else { return Ok(()) };
        let &(station, track) =
            stops.get(row.get(1)).ok_or_else(|| row.error(format!("stops.txt has no stop {:?}", row.get(1))))?;
        let arrival = row.parsed(3, time_of_day)?;
        let departure = row.parsed(4, time_of_day)?;
        let times = arrival.or(departure).zip(departure.or(arrival));
        let (arrival, departure) = times.unwrap_or_default();
        let distance = row.get(5).parse().ok();
        let call = Call { station, track, line: None, arrival, departure, row: row.number };
        rows[place].push(Timed { sequence: row.required(2, whole_number)?, has_time: times.is_some(), distance, call });
        count += 1;
        if count > MAX_CALLS { Err(row.error(format!("more calls than the limit of {MAX_CALLS}"))) } else { Ok(()) }
    })?;
    Ok(rows)
}

/// Puts a trip's rows in order, and spreads those without a time between their neighbours: by distance, or else evenly.
fn complete(rows: &mut [Timed]) -> Result<(), (u64, &'static str)> {
    order::sort_by_key(rows, |row| row.sequence);
    if let Some(pair) = rows.windows(2).find(|pair| pair[0].sequence == pair[1].sequence) {
        return Err((pair[1].call.row, "the trip has this stop_sequence twice"));
    }
    if let Some(end) = rows.first().into_iter().chain(rows.last()).find(|row| !row.has_time) {
        return Err((end.call.row, "the first and the last stop of a trip need a time"));
    }
    let timed: Vec<usize> = (0..rows.len()).filter(|&index| rows[index].has_time).collect();
    for pair in timed.windows(2) {
        let first = pair[0];
        let last = pair[1];
        let start = rows[first].call.departure;
        let span = rows[last].call.arrival.saturating_sub(rows[first].call.departure);
        let distances: Option<Vec<f32>> =
            rows[first..=last].iter().map(|row| row.distance.filter(|d| d.is_finite())).collect();
        let distances = distances.filter(|d| d.is_sorted() && d[0] < d[d.len() - 1]);
        for step in 1..last - first {
            let share = distances
                .as_ref()
                .map_or(step as f32 / (last - first) as f32, |d| (d[step] - d[0]) / (d[d.len() - 1] - d[0]));
            let time = start + ((span as f32 * share).round() as u32).min(span);
            // Nobody has said that the train is on that track at this time.
            rows[first + step].call = Call { arrival: time, departure: time, track: None, ..rows[first + step].call };
        }
    }
    Ok(())
}

/// When each trip with a frequency starts, and whether those times are exact.
fn read_starts(
    feed: &mut Feed,
    trips: &Trips,
    rows: &[Vec<Timed>],
) -> Result<HashMap<usize, Vec<(u32, bool)>>, FileError> {
    let mut starts = HashMap::<usize, Vec<_>>::new();
    let mut calls = rows.iter().map(Vec::len).sum::<usize>();
    feed.rows(
        "frequencies.txt",
        false,
        &columns(&["trip_id", "start_time", "end_time", "headway_secs"], &["exact_times"]),
        |row| {
            let place = trips
                .places
                .get(row.get(0))
                .ok_or_else(|| row.error(format!("trips.txt has no trip {:?}", row.get(0))))?;
            let Some(place) = *place else { return Ok(()) };
            let headway = Some(row.required(3, whole_number)? as usize)
                .filter(|&seconds| seconds > 0)
                .ok_or_else(|| row.error("headway_secs is 0"))?;
            let times = (row.required(1, time_of_day)?..row.required(2, time_of_day)?).step_by(headway);
            if times.len() == 0 {
                return Err(row.error("end_time is not after start_time; a time past midnight is written as 25:00:00"));
            }
            calls += times.len() * rows[place].len().max(1);
            if calls > MAX_CALLS {
                return Err(
                    row.error(format!("written out, the frequencies give more calls than the limit of {MAX_CALLS}"))
                );
            }
            starts.entry(place).or_default().extend(times.map(|time| (time, row.get(4) == "1")));
            Ok(())
        },
    )?;
    Ok(starts)
}

/// Fills the draft with trains. Gives the train of each trip that is a single one.
pub fn read(
    feed: &mut Feed,
    trips: &Trips,
    stops: &Stops,
    draft: &mut Draft,
) -> Result<HashMap<String, u32>, FileError> {
    let mut rows = read_rows(feed, trips, stops)?;
    let mut trains = HashMap::new();
    rows.iter_mut()
        .try_for_each(|trip| complete(trip))
        .map_err(|(row, cause)| FileError::in_row(&feed.path.join("stop_times.txt"), row, cause))?;
    let starts = read_starts(feed, trips, &rows)?;
    draft.read.trips = rows.len() as u64;
    draft.read.calls = rows.iter().map(|trip| trip.len() as u64).sum();
    let estimated = rows.iter().flatten().filter(|row| !row.has_time).count() as u64;
    let empty = rows.iter().filter(|trip| trip.is_empty()).count() as u64;
    for (place, ((id, name), rows)) in
        trips.selected.iter().zip(rows).enumerate().filter(|(_, (_, rows))| !rows.is_empty())
    {
        let mut add = |key: &str, name: &str, calls: Vec<Call>| {
            let train = draft.trains.number_as(key, name);
            draft.calls.extend((train as usize == draft.calls.len()).then_some(calls));
            train
        };
        let Some(starts) = starts.get(&place) else {
            trains.insert(id.clone(), add(id, name, rows.iter().map(|row| row.call).collect()));
            continue;
        };
        for &(start, is_exact) in starts {
            let moved = |time: u32| (start + time).saturating_sub(rows[0].call.departure);
            let label = format!("{name} of {}", clock(start.into()));
            let call = |row: &Timed| Call {
                arrival: moved(row.call.arrival),
                departure: moved(row.call.departure),
                track: row.call.track.filter(|_| is_exact),
                ..row.call
            };
            add(&format!("{id} of {}", clock(start.into())), &label, rows.iter().map(call).collect());
        }
    }
    let runs = starts.values().flatten().count() as u64;
    let inexact = starts.values().flatten().any(|start| !start.1);
    let caveat =
        if inexact { " Where the feed gives no exact times, these are nominal and have no tracks." } else { "" };
    draft.notes.extend((runs > 0).then(|| {
        format!("Frequencies turn {} into {}.{caveat}", counted(starts.len() as u64, "trip"), counted(runs, "train"))
    }));
    draft.notes.extend((estimated > 0).then(|| {
        format!("Estimated from their neighbours, and given no track: the times of {}.", counted(estimated, "call"))
    }));
    draft.notes.extend((empty > 0).then(|| format!("Without a row in stop_times.txt: {}.", counted(empty, "trip"))));
    Ok(trains)
}

/// A timed transfer, or one with a least time, is a relation if it names two trips of the day at one station.
pub fn read_transfers(
    feed: &mut Feed,
    trips: &Trips,
    trains: &HashMap<String, u32>,
    stops: &Stops,
    draft: &mut Draft,
) -> Result<(), FileError> {
    let optional = ["from_stop_id", "to_stop_id", "from_trip_id", "to_trip_id", "min_transfer_time"];
    let mut unusable = 0;
    feed.rows("transfers.txt", false, &columns(&["transfer_type"], &optional), |row| {
        let pair = trains.get(row.get(3)).zip(trains.get(row.get(4)));
        let is_left_out = |column| trips.places.get(row.get(column)) == Some(&None);
        if !["1", "2"].contains(&row.get(0)) || is_left_out(3) || is_left_out(4) {
            return Ok(());
        }
        let station = stops
            .get(row.get(1))
            .zip(stops.get(row.get(2)))
            .filter(|(from, to)| from.0 == to.0)
            .map(|(from, _)| from.0);
        let calls_at = |train: u32, station| draft.calls[train as usize].iter().any(|call| call.station == station);
        match pair.zip(station).filter(|&((&from, &to), station)| calls_at(from, station) && calls_at(to, station)) {
            Some(((&from, &to), station)) => {
                draft.transfers.push(Transfer { station, from, to, seconds: row.parsed(5, whole_number)?.unwrap_or(0) })
            }
            None => unusable += 1,
        }
        Ok(())
    })?;
    draft.notes.extend((unusable > 0).then(|| {
        format!("Not checked, for not naming two single trains at one station: {}.", counted(unusable, "transfer"))
    }));
    Ok(())
}
