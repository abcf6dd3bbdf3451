//! A timetable as a planner types it: a row for each train at each station.

use std::collections::HashMap;
use std::path::Path;

use encoding_rs::Encoding;
use railcheck_text::files::FileError;
use railcheck_text::layout::counted;
use unicode_normalization::UnicodeNormalization;

use super::clock::{DAY, time_of_day};
use super::draft::{Call, Draft, MAX_CALLS};
use super::table::{Column, Row, Table, decode, with_plain_line_ends};

const COLUMNS: [Column; 6] = [
    ("train", true, &["train_id", "train_no", "train_number", "trip", "service"]),
    ("station", true, &["station_name", "stop", "location"]),
    ("arrival", true, &["arr", "arrive", "arrives", "arrival_time"]),
    ("departure", true, &["dep", "depart", "departs", "departure_time"]),
    ("track", false, &["platform"]),
    ("line", false, &[]),
];
const TRAIN: usize = 0;
const STATION: usize = 1;
const ARRIVAL: usize = 2;
const DEPARTURE: usize = 3;
const TRACK: usize = 4;
const LINE: usize = 5;

/// In a file whose clock goes round at midnight, a train that begins before this belongs to that night.
const NIGHT_ENDS: u32 = 3 * 3600;

fn is_dash(cell: &str) -> bool {
    cell.chars().all(|c| "-–—".contains(c))
}

/// The first spelling of each name in each column, with its row.
type Spellings = HashMap<(usize, String), (String, u64)>;

/// The name in a cell. Two that differ only in case, spacing or Unicode form could be one thing or two, so they are refused.
fn name<'a>(row: &'a Row, column: usize, spellings: &mut Spellings) -> Result<Option<&'a str>, FileError> {
    let cell = row.get(column);
    if is_dash(cell) {
        return if COLUMNS[column].1 {
            Err(row.error(format!("the {} is missing; every row names it", COLUMNS[column].0)))
        } else {
            Ok(None)
        };
    }
    let plain = cell.trim_start_matches(|c| column == TRACK && c == '0');
    let key = plain.nfkc().filter(|c| !c.is_whitespace()).collect::<String>().to_lowercase();
    match spellings.entry((column, key)).or_insert_with(|| (cell.to_owned(), row.number)) {
        (first, number) if first != cell => Err(row.error(format!(
            "the {} {cell:?} is {first:?} in row {number}; spell both alike, or more differently",
            COLUMNS[column].0
        ))),
        _ => Ok(Some(cell)),
    }
}

/// A time more than half a day before the one before it lies after midnight.
fn after(time: u32, before: u32) -> u32 {
    time + (before + DAY / 2 - 1).saturating_sub(time) / DAY * DAY
}

/// Reads the bytes of a CSV file, naming `path` in errors.
pub fn read_csv(path: &Path, bytes: &[u8], encoding: Option<&'static Encoding>) -> Result<Draft, FileError> {
    let mut draft = Draft::default();
    let mut spellings = Spellings::new();
    let mut nights = 0;
    let text = with_plain_line_ends(decode(path, bytes, encoding, &mut draft.notes)?);
    let table = Table::new(path, &text, &COLUMNS)?;
    table.for_each_row(&mut |row| {
        let train = draft.trains.number(name(row, TRAIN, &mut spellings)?.unwrap_or_default()) as usize;
        let station = draft.stations.number(name(row, STATION, &mut spellings)?.unwrap_or_default());
        let time = |column| if is_dash(row.get(column)) { Ok(None) } else { row.parsed(column, time_of_day) };
        let arrival = time(ARRIVAL)?;
        let departure = time(DEPARTURE)?;
        let Some((typed_arrival, typed_departure)) = arrival.or(departure).zip(departure.or(arrival)) else {
            return Err(row.error("the row has neither an arrival nor a departure"));
        };
        draft.calls.resize_with(draft.calls.len().max(train + 1), Vec::new);
        let arrival = after(typed_arrival, draft.calls[train].last().map_or(0, |call| call.departure));
        let departure = after(typed_departure, arrival);
        if departure > 1000 * 3600 || draft.read.calls == MAX_CALLS as u64 {
            return Err(row.error(format!("past the limit of 1,000 hours, or of {MAX_CALLS} calls")));
        }
        nights += u64::from(departure != typed_departure);
        let track = name(row, TRACK, &mut spellings)?.map(|track| draft.tracks.number(track));
        let line = name(row, LINE, &mut spellings)?.map(|line| draft.lines.number(line));
        draft.calls[train].push(Call { station, track, line, arrival, departure, row: row.number });
        draft.read.calls += 1;
        Ok(())
    })?;
    if draft.calls.is_empty() {
        return Err(FileError::new(path, "there is no row below the header"));
    }
    if nights > 0 {
        for calls in draft.calls.iter_mut().filter(|calls| calls[0].arrival < NIGHT_ENDS) {
            calls
                .iter_mut()
                .for_each(|call| (call.arrival, call.departure) = (call.arrival + DAY, call.departure + DAY));
            nights += calls.len() as u64;
            draft.notes.push(format!(
                "The train of row {} begins before 03:00, and is taken to run at the end of the day.",
                calls[0].row
            ));
        }
    }
    draft.read.trips = draft.calls.len() as u64;
    let others = table.other_columns();
    let has_title = text
        .lines()
        .take(table.title_lines as usize)
        .any(|line| line.contains(char::is_alphanumeric) && !line.starts_with("sep="));
    draft.notes.extend(
        has_title
            .then(|| format!("The header is in row {}, and what stands above it is not read.", table.title_lines + 1)),
    );
    draft.notes.extend((!others.is_empty()).then(|| format!("These columns are not read: {}.", others.join(", "))));
    draft.notes.extend((nights > 0).then(|| format!("Taken to lie after midnight: {}.", counted(nights, "call"))));
    Ok(draft)
}
