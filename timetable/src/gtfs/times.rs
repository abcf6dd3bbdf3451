//! The calls of the selected trips, and the trains that they make.

use std::collections::{HashMap, HashSet};

use railcheck_model::notation::order;
use railcheck_text::files::FileError;
use railcheck_text::layout::counted;

use super::feed::{Feed, columns};
use super::frequencies::{self, Start};
use super::stops::Stops;
use super::trips::{Selected, Trips};
use crate::Draft;
use crate::clock::{DAY, LAST_TIME, after, clock, time_of_day};
use crate::days::of_day;
use crate::draft::{Call, MAX_CALLS, Timing, estimate_times};
use crate::table::{Row, whole_number};

const FILE: &str = "stop_times.txt";
const TRIP: usize = 0;
const STOP: usize = 1;
const SEQUENCE: usize = 2;
const ARRIVAL: usize = 3;
const DEPARTURE: usize = 4;
const DISTANCE: usize = 5;
const TIMEPOINT: usize = 6;

/// A train of the day before counts if it ends no more than this before the first of the checked day begins.
const REACH: u32 = 3600;

/// A row of `stop_times.txt`.
struct StopTime {
    sequence: u32,
    distance: Option<f32>,
    is_at_boarding_area: bool,
    call: Call,
}

impl StopTime {
    fn read(row: &Row, stops: &Stops) -> Result<Self, FileError> {
        row.check_length()?;
        let place = stops.named_in(row, STOP)?;
        let arrival = row.parsed(ARRIVAL, time_of_day)?;
        let departure = row.parsed(DEPARTURE, time_of_day)?;
        let timing = match arrival.or(departure) {
            None => Timing::Unknown,
            Some(_) if row.get(TIMEPOINT) == "0" => Timing::Approximate,
            Some(_) => Timing::Exact,
        };
        let call = Call {
            station: place.station,
            track: place.track,
            line: None,
            arrival: arrival.or(departure).unwrap_or(0),
            departure: departure.or(arrival).unwrap_or(0),
            timing,
            row: row.number,
        };
        let sequence = row.required(SEQUENCE, whole_number)?;
        Ok(Self {
            sequence,
            distance: row.get(DISTANCE).parse().ok(),
            is_at_boarding_area: place.is_boarding_area,
            call,
        })
    }

    fn repeats(&self, other: &Self) -> bool {
        let said = |row: &Self| (row.sequence, row.call.station, row.call.track, row.call.arrival, row.call.departure);
        said(self) == said(other)
    }
}

/// The rows of each selected trip. There are none for a trip that is not needed, or is of another day and has a fault.
fn read_rows(
    feed: &mut Feed,
    trips: &Trips,
    stops: &Stops,
    onward: &HashSet<&str>,
) -> Result<Vec<Vec<StopTime>>, FileError> {
    let is_needed = |trip: &Selected| trip.runs_on_the_day || trip.runs_the_day_before || onward.contains(&*trip.id);
    let mut rows: Vec<Option<Vec<StopTime>>> =
        trips.selected.iter().map(|trip| is_needed(trip).then(Vec::new)).collect();
    let mut calls_of_the_day: usize = 0;
    let required = ["trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"];
    feed.rows(FILE, true, &columns(&required, &["shape_dist_traveled", "timepoint"]), |row, faults| {
        let Some(place) = trips.places.get(row.get(TRIP)) else {
            faults.add(FILE, row.error_in(TRIP, "is not in trips.txt"));
            return Ok(());
        };
        let Some(place) = *place else { return Ok(()) };
        let Some(of_trip) = &mut rows[place] else { return Ok(()) };
        let is_of_the_day = trips.selected[place].runs_on_the_day;
        match StopTime::read(row, stops) {
            Ok(stop_time) => of_trip.push(stop_time),
            Err(fault) if is_of_the_day => return Err(fault),
            Err(fault) => {
                faults.add(FILE, fault);
                rows[place] = None;
            }
        }
        calls_of_the_day += usize::from(is_of_the_day);
        if calls_of_the_day > MAX_CALLS {
            return Err(row.error(format!("more calls than the limit of {MAX_CALLS}")));
        }
        Ok(())
    })?;
    Ok(rows.into_iter().map(Option::unwrap_or_default).collect())
}

/// Where the trips of the day depart from the reference, or lack a time, in calls.
#[derive(Default)]
struct Tally {
    repeated: u64,
    at_boarding_areas: u64,
    after_midnight: u64,
    estimated: u64,
}

/// The calls of a trip, in order and each with a time. The error has a row and a cause.
fn complete(mut rows: Vec<StopTime>, tally: &mut Tally) -> Result<Vec<Call>, (u64, String)> {
    if !rows.is_sorted_by_key(|row| row.sequence) {
        order::sort_by_key(&mut rows, |row| row.sequence);
    }
    let all = rows.len();
    rows.dedup_by(|next, row| next.repeats(row));
    tally.repeated += (all - rows.len()) as u64;
    if let Some([first, second]) = rows.windows(2).find(|pair| pair[0].sequence == pair[1].sequence) {
        let cause = format!("stop_sequence: the trip has {} in row {} too", first.sequence, first.call.row);
        return Err((second.call.row, cause));
    }
    if let Some(end) = rows.first().into_iter().chain(rows.last()).find(|row| row.call.timing.is_estimated()) {
        let cause = "arrival_time and departure_time are empty, and the first and the last stop of a trip need a time";
        return Err((end.call.row, cause.to_owned()));
    }
    let mut calls: Vec<Call> = rows.iter().map(|row| row.call).collect();
    let mut latest = 0;
    for call in calls.iter_mut().filter(|call| !call.timing.is_estimated()) {
        let typed = call.departure;
        call.arrival = after(call.arrival, latest);
        call.departure = after(typed, call.arrival);
        latest = call.departure;
        tally.after_midnight += u64::from(latest != typed);
        if latest > LAST_TIME {
            return Err((call.row, "past the limit of 1,000 hours".to_owned()));
        }
    }
    tally.at_boarding_areas += rows.iter().filter(|row| row.is_at_boarding_area).count() as u64;
    tally.estimated += calls.iter().filter(|call| call.timing.is_estimated()).count() as u64;
    estimate_times(&mut calls, |index| rows[index].distance);
    Ok(calls)
}

/// The calls of each selected trip.
fn patterns(
    feed: &mut Feed,
    trips: &Trips,
    rows: Vec<Vec<StopTime>>,
    draft: &mut Draft,
) -> Result<Vec<Vec<Call>>, FileError> {
    let mut tally = Tally::default();
    let mut empty = 0;
    let mut patterns = Vec::new();
    for (trip, rows) in trips.selected.iter().zip(rows) {
        let located = |(row, cause)| FileError::in_row(&feed.path.join(FILE), row, cause);
        if trip.runs_on_the_day {
            draft.read.trips += 1;
            draft.read.calls += rows.len() as u64;
            empty += u64::from(rows.is_empty());
            patterns.push(complete(rows, &mut tally).map_err(located)?);
        } else {
            let calls = complete(rows, &mut Tally::default()).map_err(located);
            patterns.push(calls.map_err(|fault| feed.faults.add(FILE, fault)).unwrap_or_default());
        }
    }
    for (count, noun, what) in [
        (tally.estimated, "call", "Without a time, so estimated from their neighbours"),
        (tally.after_midnight, "call", "Taken to lie after midnight, though written as early on the service day"),
        (tally.at_boarding_areas, "call", "At a boarding area, and taken to be at its platform"),
        (tally.repeated, "row", "Passed over in stop_times.txt, as they repeat another"),
        (empty, "trip", "Without a row in stop_times.txt"),
    ] {
        draft.notes.extend((count > 0).then(|| format!("{what}: {}.", counted(count, noun))));
    }
    Ok(patterns)
}

/// One run of a trip, on whichever day.
struct Run<'a> {
    trip: &'a Selected,
    /// When it starts, if the trip has a frequency.
    start: Option<Start>,
    calls: Vec<Call>,
}

impl Run<'_> {
    /// Adds it as a train of the day before (−1), the checked day (0) or the day after (1).
    fn add(&self, day: i8, draft: &mut Draft) -> u32 {
        let suffix = self.start.map_or_else(String::new, |start| format!(" of {}", clock(start.time.into())));
        let key = of_day(&format!("{}{suffix}", self.trip.id), day);
        let name = of_day(&format!("{}{suffix}", self.trip.name), day);
        let shift = draft.midnight.saturating_add_signed(i32::from(day) * DAY as i32);
        let train = draft.add_train(&key, &name, self.calls.iter().map(|call| call.later_by(shift)).collect());
        let working = &mut draft.workings[train as usize];
        working.day = day;
        // The runs of one trip overlap in time, so they are not all worked by the vehicle of its block.
        working.block = self.trip.block.filter(|_| self.start.is_none());
        working.runs_next_day = self.trip.runs_the_day_after;
        train
    }
}

/// The train of each trip that is a single one: that of the checked day, or else that of the day after. One of the day
/// before goes by the name that [`of_day`] gives its trip.
pub type Trains = HashMap<String, u32>;

/// Fills the draft with trains: those of the day, those of the day before that are still under way, and those of the day
/// after that are among the `onward` trips of a transfer.
pub fn read(
    feed: &mut Feed,
    trips: &Trips,
    stops: &Stops,
    onward: &HashSet<&str>,
    draft: &mut Draft,
) -> Result<Trains, FileError> {
    let rows = read_rows(feed, trips, stops, onward)?;
    let patterns = patterns(feed, trips, rows, draft)?;
    let starts = frequencies::read(feed, trips, &patterns)?;
    let mut runs = Vec::new();
    for (place, (trip, calls)) in trips.selected.iter().zip(patterns).enumerate() {
        match starts.get(&place) {
            Some(starts) => {
                runs.extend(starts.iter().map(|&start| Run { trip, start: Some(start), calls: start.calls(&calls) }))
            }
            None if calls.is_empty() => {}
            None => runs.push(Run { trip, start: None, calls }),
        }
    }
    note_frequencies(&runs, draft);

    let of_the_day = runs.iter().filter(|run| run.trip.runs_on_the_day);
    let first_time = of_the_day.map(|run| run.calls[0].arrival).min().unwrap_or(0);
    let is_late = |run: &Run| {
        run.trip.runs_the_day_before && run.calls[run.calls.len() - 1].departure + REACH >= DAY + first_time
    };
    let late = runs.iter().filter(|run| is_late(run)).count() as u64;
    if late > 0 {
        draft.midnight = DAY;
        draft
            .notes
            .push(format!("Also compared, as they run into this day: {} of the day before.", counted(late, "train")));
    }
    let mut trains = Trains::new();
    for run in runs {
        let is_onward = run.start.is_none() && run.trip.runs_the_day_after && onward.contains(&*run.trip.id);
        if run.trip.runs_on_the_day || is_onward {
            let train = run.add(i8::from(!run.trip.runs_on_the_day), draft);
            trains.extend(run.start.is_none().then(|| (run.trip.id.clone(), train)));
        }
        if is_late(&run) {
            let train = run.add(-1, draft);
            trains.extend(run.start.is_none().then(|| (of_day(&run.trip.id, -1), train)));
        }
    }
    Ok(trains)
}

fn note_frequencies(runs: &[Run], draft: &mut Draft) {
    let repeated: Vec<&Run> = runs.iter().filter(|run| run.start.is_some() && run.trip.runs_on_the_day).collect();
    if repeated.is_empty() {
        return;
    }
    let trips = counted(repeated.chunk_by(|a, b| a.trip.id == b.trip.id).count() as u64, "trip");
    let trains = counted(repeated.len() as u64, "train");
    let is_nominal = repeated.iter().filter_map(|run| run.start).any(|start| !start.is_exact);
    let caveat = if is_nominal { " Where the feed gives no exact times, theirs are nominal." } else { "" };
    draft.notes.push(format!("Frequencies turn {trips} into {trains}.{caveat}"));
}
