//! The trips that run again and again.

use std::collections::HashMap;

use railcheck_text::files::FileError;

use super::feed::{Feed, columns};
use super::trips::Trips;
use crate::clock::time_of_day;
use crate::draft::{Call, MAX_CALLS, Timing};
use crate::table::{Row, whole_number};

const FILE: &str = "frequencies.txt";
const TRIP: usize = 0;
const START_TIME: usize = 1;
const END_TIME: usize = 2;
const HEADWAY: usize = 3;
const EXACT_TIMES: usize = 4;

/// One run of a trip with a frequency.
#[derive(Clone, Copy)]
pub struct Start {
    pub time: u32,
    /// Otherwise the feed promises only the headway, and the time is nominal.
    pub is_exact: bool,
}

impl Start {
    /// The calls of this run, from those of the trip.
    pub fn calls(self, pattern: &[Call]) -> Vec<Call> {
        let moved = |time: u32| (self.time + time).saturating_sub(pattern[0].departure);
        let call = |call: &Call| Call {
            arrival: moved(call.arrival),
            departure: moved(call.departure),
            timing: if self.is_exact || call.timing != Timing::Exact { call.timing } else { Timing::Approximate },
            ..*call
        };
        pattern.iter().map(call).collect()
    }
}

fn starts_in(row: &Row) -> Result<impl ExactSizeIterator<Item = Start> + use<>, FileError> {
    row.check_length()?;
    let headway = row.required(HEADWAY, whole_number)? as usize;
    if headway == 0 {
        return Err(row.error_in(HEADWAY, "is no time between two trains"));
    }
    let start = row.required(START_TIME, time_of_day)?;
    let end = row.required(END_TIME, time_of_day)?;
    if end < start {
        return Err(row.error_in(END_TIME, "is not after start_time; a time past midnight is written as 25:00:00"));
    }
    let is_exact = row.get(EXACT_TIMES) == "1";
    // Feeds write a single run as a period without length.
    Ok((start..end.max(start + 1)).step_by(headway).map(move |time| Start { time, is_exact }))
}

/// The runs of each selected trip that has a frequency, by its place. `patterns` has the calls of each.
pub fn read(feed: &mut Feed, trips: &Trips, patterns: &[Vec<Call>]) -> Result<HashMap<usize, Vec<Start>>, FileError> {
    let mut starts = HashMap::<usize, Vec<Start>>::new();
    let mut calls = patterns.iter().map(Vec::len).sum::<usize>();
    let wanted = columns(&["trip_id", "start_time", "end_time", "headway_secs"], &["exact_times"]);
    feed.rows(FILE, false, &wanted, |row, faults| {
        let Some(place) = trips.places.get(row.get(TRIP)) else {
            faults.add(FILE, row.error_in(TRIP, "is not in trips.txt"));
            return Ok(());
        };
        let Some(place) = place.filter(|&place| !patterns[place].is_empty()) else { return Ok(()) };
        let runs = starts.entry(place).or_default();
        match starts_in(row) {
            Ok(more) => {
                calls += more.len() * patterns[place].len();
                if calls > MAX_CALLS {
                    let cause = format!("written out, the frequencies give more calls than the limit of {MAX_CALLS}");
                    return Err(row.error(cause));
                }
                runs.extend(more);
            }
            Err(fault) if trips.selected[place].runs_on_the_day => return Err(fault),
            Err(fault) => faults.add(FILE, fault),
        }
        Ok(())
    })?;
    Ok(starts)
}
