//! On which days each service runs.

use std::collections::{BTreeMap, HashMap};

use jiff::ToSpan;
use jiff::civil::Date;
use railcheck_text::files::FileError;

use super::feed::{Feed, columns};
use crate::table::Row;

/// How many days from a feed's first are looked at for the busiest.
const HORIZON: usize = 732;

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
// The columns, in the order in which they are asked for. Both files begin with the service.
const SERVICE: usize = 0;
const MONDAY: usize = 1;
const START_DATE: usize = 8;
const END_DATE: usize = 9;
const DATE: usize = 1;
const EXCEPTION_TYPE: usize = 2;

/// A row of `calendar.txt`.
struct Calendar {
    /// From Monday.
    runs_on: [bool; 7],
    start_date: Date,
    end_date: Date,
}

impl Calendar {
    fn read(row: &Row) -> Result<Self, FileError> {
        let mut runs_on = [false; 7];
        for (day, runs) in runs_on.iter_mut().enumerate() {
            *runs = row.required(MONDAY + day, |cell| yes_or_no(cell, "1", "0"))?;
        }
        Ok(Self { runs_on, start_date: row.required(START_DATE, date)?, end_date: row.required(END_DATE, date)? })
    }

    fn includes(&self, date: Date) -> bool {
        (self.start_date..=self.end_date).contains(&date)
            && self.runs_on[date.weekday().to_monday_zero_offset() as usize]
    }
}

fn yes_or_no(cell: &str, yes: &str, no: &str) -> Result<bool, String> {
    if cell == yes || cell == no { Ok(cell == yes) } else { Err(format!("{cell:?} is neither {yes} nor {no}")) }
}

fn date(cell: &str) -> Result<Date, String> {
    let is_digits = cell.len() == 8 && cell.bytes().all(|byte| byte.is_ascii_digit());
    let date = Date::strptime("%Y%m%d", cell).ok().filter(|_| is_digits);
    date.ok_or_else(|| format!("{cell:?} is no date; write it as YYYYMMDD"))
}

#[derive(Default)]
pub struct Services {
    weekly: HashMap<String, Vec<Calendar>>,
    /// Whether a service is added on a date, or else taken off.
    exceptions: HashMap<String, BTreeMap<Date, bool>>,
}

impl Services {
    /// A faulty row is refused only if `is_used` says that a trip of a selected route has its service.
    pub fn read(feed: &mut Feed, is_used: impl Fn(&str) -> bool) -> Result<Self, FileError> {
        if !feed.has("calendar.txt") && !feed.has("calendar_dates.txt") {
            return Err(FileError::new(&feed.path, "the feed has neither calendar.txt nor calendar_dates.txt"));
        }
        let mut services = Self::default();
        let weekly = [&["service_id"][..], &WEEKDAYS, &["start_date", "end_date"]].concat();
        let add_weekly: fn(&mut Self, &Row) -> Result<(), FileError> = Self::add_weekly;
        for (file, required, add) in [
            ("calendar.txt", &weekly[..], add_weekly),
            ("calendar_dates.txt", &["service_id", "date", "exception_type"], Self::add_exception),
        ] {
            feed.rows(file, false, &columns(required, &[]), |row, faults| {
                match row.check_length().and_then(|()| add(&mut services, row)) {
                    Err(fault) if is_used(row.get(SERVICE)) => return Err(fault),
                    Err(fault) => faults.add(file, fault),
                    Ok(()) => {}
                }
                Ok(())
            })?;
        }
        Ok(services)
    }

    fn add_weekly(&mut self, row: &Row) -> Result<(), FileError> {
        let calendar = Calendar::read(row)?;
        self.weekly.entry(row.get(SERVICE).to_owned()).or_default().push(calendar);
        Ok(())
    }

    fn add_exception(&mut self, row: &Row) -> Result<(), FileError> {
        let date = row.required(DATE, date)?;
        let is_added = row.required(EXCEPTION_TYPE, |cell| yes_or_no(cell, "1", "2"))?;
        match self.exceptions.entry(row.get(SERVICE).to_owned()).or_default().insert(date, is_added) {
            Some(other) if other != is_added => {
                Err(row.error_in(SERVICE, &format!("is both added and removed on {date}")))
            }
            _ => Ok(()),
        }
    }

    pub fn is_known(&self, service: &str) -> bool {
        self.weekly.contains_key(service) || self.exceptions.contains_key(service)
    }

    pub fn runs(&self, service: &str, date: Date) -> bool {
        let is_usual = |calendar: &Calendar| calendar.includes(date);
        let exception = self.exceptions.get(service).and_then(|dates| dates.get(&date)).copied();
        exception.unwrap_or_else(|| self.weekly.get(service).is_some_and(|calendars| calendars.iter().any(is_usual)))
    }

    /// The first and the last day that any of these services names.
    pub fn span<'a>(&self, services: impl Iterator<Item = &'a str>) -> Option<(Date, Date)> {
        let dates = services.flat_map(|service| {
            let ends = self
                .weekly
                .get(service)
                .into_iter()
                .flatten()
                .flat_map(|calendar| [calendar.start_date, calendar.end_date]);
            ends.chain(
                self.exceptions
                    .get(service)
                    .into_iter()
                    .flatten()
                    .filter(|(_, is_added)| **is_added)
                    .map(|(date, _)| *date),
            )
        });
        dates.fold(None, |span, date| {
            Some(span.map_or((date, date), |(first, last): (Date, Date)| (first.min(date), last.max(date))))
        })
    }

    /// The first day with the most trips, given how many each service has.
    pub fn busiest(&self, trips: &HashMap<&str, u64>) -> Option<Date> {
        let (first, last) = self.span(trips.keys().copied())?;
        let load = |date: Date| {
            trips.iter().filter(|(service, _)| self.runs(service, date)).map(|(_, count)| count).sum::<u64>()
        };
        first
            .series(1.day())
            .take(HORIZON)
            .take_while(|&date| date <= last)
            .min_by_key(|&date| std::cmp::Reverse(load(date)))
    }
}
