//! Trains of the days after the one that is checked.

use super::Unchecked;
use super::clock::{DAY, clock};
use super::draft::{Draft, MAX_CALLS, Working};

/// A later day's train is compared if it begins no more than this after the last of the checked day has ended.
const REACH: u32 = 3600;

/// Such as `Y1 of the next day`.
pub(super) fn of_day(train: &str, day: i8) -> String {
    match day {
        0 => train.to_owned(),
        ..0 => format!("{train} of the day before"),
        1 => format!("{train} of the next day"),
        _ => format!("{train} of {day} days later"),
    }
}

impl Draft {
    fn last_time(&self) -> u32 {
        self.calls.iter().flatten().map(|call| call.departure).max().unwrap_or(0)
    }

    /// The same train, some days later.
    fn repeat(&mut self, train: u32, day: u8) -> u32 {
        let name = of_day(&self.trains.names[train as usize], day as i8);
        let calls = self.calls[train as usize].iter().map(|call| call.later_by(u32::from(day) * DAY)).collect();
        // No name in a file has a NUL, so this key is no other train's.
        let repeated = self.add_train(&format!("{train}\0{day}"), &name, calls);
        self.workings[repeated as usize] = Working { day: day as i8, ..self.workings[train as usize] };
        repeated
    }

    /// Takes the trains of a CSV file to run every day, so that those of the night meet those of the next morning. The
    /// error is that this gives too many calls. A feed has its calendar, and stays as it is.
    pub fn repeat_daily(&mut self) -> Result<(), String> {
        if !std::mem::take(&mut self.is_lone_day) {
            return Ok(());
        }
        let end = self.last_time() + REACH;
        let mut calls = self.read.calls as usize;
        for train in 0..self.calls.len() {
            let Some(start) = self.calls[train].first().map(|call| call.arrival) else { continue };
            for day in 1..=end.saturating_sub(start) / DAY {
                calls += self.calls[train].len();
                if calls > MAX_CALLS {
                    return Err(format!("--daily gives more calls than the limit of {MAX_CALLS}"));
                }
                self.repeat(train as u32, day as u8);
            }
        }
        Ok(())
    }

    /// The train that passengers of `from` mean to catch at a station: `to`, or its run of the next day if it has left
    /// more than half a day before they come. `None` if it does not run then.
    pub(super) fn onward_train(&mut self, station: u32, from: u32, to: u32) -> Option<u32> {
        let arrival = self.calls_at(from, station).next()?.arrival;
        let departure = self.calls_at(to, station).next_back()?.departure;
        if departure + DAY / 2 >= arrival {
            return Some(to);
        }
        let working = self.workings[to as usize];
        (working.day == 0 && working.runs_next_day).then(|| self.repeat(to, 1))
    }

    /// Says so if a train is still under way when the first of the next day would begin, or `margin` before.
    pub(super) fn unchecked_night(&self, margin: u32) -> Option<Unchecked> {
        let start = self.calls.iter().flatten().map(|call| call.arrival).min()?;
        let end = self.last_time();
        (self.is_lone_day && start + DAY <= end + margin).then(|| Unchecked {
            rule: "next-day",
            reason: format!(
                "trains run from {} to {}, so a night train may meet the next morning's; --daily compares them",
                clock(start.into()),
                clock(end.into())
            ),
        })
    }
}
