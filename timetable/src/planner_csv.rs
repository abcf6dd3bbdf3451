//! A timetable as a planner types it: a row for each train at each station.

use std::collections::HashMap;
use std::path::Path;

use encoding_rs::Encoding;
use railcheck_text::files::FileError;
use railcheck_text::layout::counted;
use unicode_normalization::UnicodeNormalization;

use super::clock::{LAST_TIME, after, time_of_day};
use super::draft::{Call, Draft, MAX_CALLS, Timing, estimate_times};
use super::spreadsheet::without_mark;
use super::table::{Column, Row, Table, decode, whole_number, with_plain_line_ends};

const COLUMNS: [Column; 7] = [
    ("train", true, &["train_no", "train_number", "train_id", "trip_id", "trip", "trip_short_name", "service"]),
    ("station", true, &["station_name", "stop_name", "stop", "location", "station_id", "stop_id"]),
    ("arrival", true, &["arrival_time", "arr", "arrive", "arrives"]),
    ("departure", true, &["departure_time", "dep", "depart", "departs"]),
    ("track", false, &["platform", "platform_code"]),
    ("line", false, &[]),
    ("stop_sequence", false, &[]),
];
const TRAIN: usize = 0;
const STATION: usize = 1;
const ARRIVAL: usize = 2;
const DEPARTURE: usize = 3;
const TRACK: usize = 4;
const LINE: usize = 5;
const SEQUENCE: usize = 6;

/// What planners write for a track, a line or a time that they do not know, besides question marks.
const UNKNOWN: [&str; 10] = ["tbd", "tba", "tbc", "n/a", "n.a.", "na", "#n/a", "unknown", "none", "null"];
/// What they write in place of a time where a train does not stop, besides dashes and bars.
const PASSES: [&str; 5] = ["pass", "passes", "passing", "non-stop", "through"];
/// A wait shorter than this, from or until 00:00, is taken to be a real one.
const BELIEVABLE_WAIT: u32 = 3600;

fn is_dash(cell: &str) -> bool {
    cell.chars().all(|c| "-–—".contains(c))
}

fn is_one_of(words: &[&str], cell: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

fn is_unknown(cell: &str) -> bool {
    cell.contains('?') && cell.chars().all(|c| "?:".contains(c)) || is_one_of(&UNKNOWN, cell)
}

/// The first spelling of each name in each column, with its row.
type Spellings = HashMap<(usize, String), (String, u64)>;

/// The name in a cell. Two that differ only in case, spacing or Unicode form could be one thing or two, so they are refused.
fn name<'a>(row: &'a Row, column: usize, spellings: &mut Spellings) -> Result<Option<&'a str>, FileError> {
    let (noun, is_required, _) = COLUMNS[column];
    let cell = row.get(column);
    if is_required && is_dash(cell) {
        return Err(row.error(format!("the {noun} is missing; every row names it")));
    }
    if !is_required && (is_dash(cell) || is_unknown(cell)) {
        return Ok(None);
    }
    let cell = without_mark(cell);
    let plain = cell.trim_start_matches(|c| column == TRACK && c == '0');
    let key = plain.nfkc().filter(|c| !c.is_whitespace()).collect::<String>().to_lowercase();
    match spellings.entry((column, key)).or_insert_with(|| (cell.to_owned(), row.number)) {
        (first, number) if first != cell => Err(row
            .error(format!("the {noun} {cell:?} is {first:?} in row {number}; spell both alike, or more differently"))),
        _ => Ok(Some(cell)),
    }
}

/// What stands in the place of a time.
#[derive(Clone, Copy, PartialEq)]
enum Typed {
    Nothing,
    Unknown,
    Exact(u32),
    /// With a `~` before it.
    Approximate(u32),
}

impl Typed {
    fn read(cell: &str) -> Result<Self, String> {
        if cell.chars().all(|c| "-–—|¦│↓.…:".contains(c)) || is_one_of(&PASSES, cell) {
            Ok(Self::Nothing)
        } else if is_unknown(cell) {
            Ok(Self::Unknown)
        } else if let Some(time) = cell.strip_prefix('~') {
            time_of_day(time.trim_start()).map(Self::Approximate)
        } else {
            time_of_day(cell).map(Self::Exact)
        }
    }

    fn time(self) -> Option<u32> {
        match self {
            Self::Exact(time) | Self::Approximate(time) => Some(time),
            Self::Nothing | Self::Unknown => None,
        }
    }
}

/// A row. Its call has no times yet.
struct Entry {
    call: Call,
    arrival: Typed,
    departure: Typed,
    sequence: Option<u32>,
}

impl Entry {
    fn read(row: &Row, draft: &mut Draft, spellings: &mut Spellings) -> Result<Self, FileError> {
        let station = draft.stations.number(name(row, STATION, spellings)?.unwrap_or_default());
        let arrival = row.parsed(ARRIVAL, Typed::read)?.unwrap_or(Typed::Nothing);
        let departure = row.parsed(DEPARTURE, Typed::read)?.unwrap_or(Typed::Nothing);
        let track = name(row, TRACK, spellings)?.map(|track| draft.tracks.number(track));
        let line = name(row, LINE, spellings)?.map(|line| draft.lines.number(line));
        let call = Call { station, track, line, arrival: 0, departure: 0, timing: Timing::Exact, row: row.number };
        Ok(Self { call, arrival, departure, sequence: whole_number(row.get(SEQUENCE)).ok() })
    }

    fn timing(&self) -> Timing {
        use Typed::{Exact, Nothing, Unknown};
        match (self.arrival, self.departure) {
            (Nothing, Nothing) => Timing::Passed,
            (Exact(_) | Nothing, Exact(_) | Nothing) => Timing::Exact,
            (Unknown | Nothing, Unknown | Nothing) => Timing::Unknown,
            _ => Timing::Approximate,
        }
    }
}

/// Some exports write 00:00 for the arrival where a train begins, or the departure where it ends. `end` picks that
/// cell of a journey, with how long the train would then stand. Gives how many were cleared.
fn clear_zeros(journeys: &mut [Vec<Entry>], end: fn(&mut [Entry]) -> Option<(&mut Typed, u32)>) -> u64 {
    let mut cells: Vec<_> = journeys.iter_mut().filter_map(|journey| end(journey)).collect();
    cells.retain(|(cell, _)| cell.time().is_some());
    let are_placeholders = cells.iter().all(|(cell, _)| **cell == Typed::Exact(0))
        && cells.iter().any(|(_, wait)| *wait >= BELIEVABLE_WAIT);
    if !are_placeholders {
        return 0;
    }
    cells.iter_mut().for_each(|(cell, _)| **cell = Typed::Nothing);
    cells.len() as u64
}

fn first_arrival(journey: &mut [Entry]) -> Option<(&mut Typed, u32)> {
    let first = journey.first_mut()?;
    let wait = first.departure.time()?;
    Some((&mut first.arrival, wait))
}

fn last_departure(journey: &mut [Entry]) -> Option<(&mut Typed, u32)> {
    let last = journey.last_mut()?;
    let arrival = last.arrival.time()?;
    Some((&mut last.departure, after(0, arrival).abs_diff(arrival)))
}

/// What was worked out for the journeys, in calls.
#[derive(Default)]
struct Tally {
    after_midnight: u64,
    estimated: u64,
    left_out: u64,
}

/// The calls of one train.
fn journey(path: &Path, mut entries: Vec<Entry>, tally: &mut Tally) -> Result<Vec<Call>, FileError> {
    if let Some(end) = entries.first().into_iter().chain(entries.last()).find(|end| end.timing() == Timing::Passed) {
        let cause = "the row has neither an arrival nor a departure, and a train begins and ends with a time";
        return Err(FileError::in_row(path, end.call.row, cause));
    }
    // Nothing can be estimated before the first time or after the last.
    let has_time = |entry: &Entry| !entry.timing().is_estimated();
    let all = entries.len();
    entries.truncate(entries.iter().rposition(has_time).map_or(0, |last| last + 1));
    entries.drain(..entries.iter().position(has_time).unwrap_or(0));
    tally.left_out += (all - entries.len()) as u64;
    // A train neither arrives where it begins nor leaves where it ends, so nothing is unknown there.
    let is_whole = all == entries.len();
    if let Some(first) = entries.first_mut().filter(|first| is_whole && first.arrival == Typed::Unknown) {
        first.arrival = Typed::Nothing;
    }
    if let Some(last) = entries.last_mut().filter(|last| is_whole && last.departure == Typed::Unknown) {
        last.departure = Typed::Nothing;
    }

    let mut calls = Vec::new();
    let mut latest = 0;
    for entry in entries {
        let mut call = Call { timing: entry.timing(), ..entry.call };
        if let Some(typed) = entry.arrival.time().or(entry.departure.time()) {
            let typed_departure = entry.departure.time().unwrap_or(typed);
            call.arrival = after(typed, latest);
            call.departure = after(typed_departure, call.arrival);
            latest = call.departure;
            tally.after_midnight += u64::from(call.departure != typed_departure);
        }
        if latest > LAST_TIME {
            return Err(FileError::in_row(path, call.row, "past the limit of 1,000 hours"));
        }
        tally.estimated += u64::from(call.timing.is_estimated());
        calls.push(call);
    }
    estimate_times(&mut calls, |_| None);
    Ok(calls)
}

fn notes_on_layout(table: &Table, text: &str) -> Vec<String> {
    let mut notes = Vec::new();
    let mut above = text.lines().take(table.title_lines as usize);
    if above.any(|line| line.contains(char::is_alphanumeric) && !line.starts_with("sep=")) {
        notes.push(format!("The header is in row {}, and what stands above it is not read.", table.title_lines + 1));
    }
    let others = table.other_columns();
    if !others.is_empty() {
        notes.push(format!("These columns are not read: {}.", others.join(", ")));
    }
    notes
}

/// Reads the bytes of a CSV file, naming `path` in errors.
pub fn read_csv(path: &Path, bytes: &[u8], encoding: Option<&'static Encoding>) -> Result<Draft, FileError> {
    let mut draft = Draft { is_lone_day: true, ..Draft::default() };
    let mut spellings = Spellings::new();
    let mut journeys: Vec<Vec<Entry>> = Vec::new();
    let text = with_plain_line_ends(decode(path, bytes, encoding, &mut draft.notes)?);
    let table = Table::new(path, &text, &COLUMNS)?;
    table.for_each_row(&mut |row| {
        row.check_length()?;
        if draft.read.calls == MAX_CALLS as u64 {
            return Err(row.error(format!("past the limit of {MAX_CALLS} calls")));
        }
        let train = name(row, TRAIN, &mut spellings)?.unwrap_or_default();
        let train = draft.add_train(train, train, Vec::new()) as usize;
        journeys.resize_with(draft.calls.len(), Vec::new);
        journeys[train].push(Entry::read(row, &mut draft, &mut spellings)?);
        draft.read.calls += 1;
        Ok(())
    })?;
    if journeys.is_empty() {
        return Err(FileError::new(path, "there is no row below the header"));
    }
    for entries in journeys.iter_mut().filter(|entries| entries.iter().all(|entry| entry.sequence.is_some())) {
        entries.sort_by_key(|entry| entry.sequence);
    }
    let zeros = clear_zeros(&mut journeys, first_arrival) + clear_zeros(&mut journeys, last_departure);
    let mut tally = Tally::default();
    draft.calls = journeys.into_iter().map(|entries| journey(path, entries, &mut tally)).collect::<Result<_, _>>()?;
    draft.read.trips = draft.calls.len() as u64;

    draft.notes.extend(notes_on_layout(&table, &text));
    for (count, noun, what) in [
        (zeros, "cell", "Taken to stand for no time, as every train that begins or ends with one has 00:00 there"),
        (tally.after_midnight, "call", "Taken to lie after midnight"),
        (tally.estimated, "call", "Without a time, so estimated from their neighbours"),
        (tally.left_out, "call", "Left out, as they lie before a train's first known time or after its last"),
    ] {
        draft.notes.extend((count > 0).then(|| format!("{what}: {}.", counted(count, noun))));
    }
    Ok(draft)
}
