//! A timetable as a file gives it.

use std::collections::HashMap;

use railcheck_text::layout::counted;

use super::Read;

/// The most calls that a timetable may have, with frequencies written out.
pub(super) const MAX_CALLS: usize = 5_000_000;

/// Names, numbered in the order in which they were met.
#[derive(Debug, Default)]
pub(super) struct Register {
    pub names: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Register {
    /// The number of what has this key. `name` is what it is called, if it is new.
    pub fn number_as(&mut self, key: &str, name: &str) -> u32 {
        if let Some(&number) = self.numbers.get(key) {
            return number;
        }
        self.names.push(name.to_owned());
        self.numbers.insert(key.to_owned(), self.names.len() as u32 - 1);
        self.names.len() as u32 - 1
    }

    pub fn number(&mut self, name: &str) -> u32 {
        self.number_as(name, name)
    }

    /// Lets `key` find something that is known under another.
    pub fn alias(&mut self, key: &str, number: u32) {
        self.numbers.entry(key.to_owned()).or_insert(number);
    }

    /// What a user means by `name`: its key, or else its name in any case.
    pub fn find(&self, noun: &str, name: &str) -> Result<u32, String> {
        let lower = name.to_lowercase();
        let alike: Vec<u32> = (0..)
            .zip(&self.names)
            .filter(|(_, known)| known.to_lowercase() == lower)
            .map(|(number, _)| number)
            .collect();
        match (self.numbers.get(name), &alike[..]) {
            (Some(number), _) | (None, [number]) => Ok(*number),
            (None, []) => {
                let hint =
                    railcheck_text::suggest::did_you_mean(name, self.names.iter().map(String::as_str).take(20_000));
                Err(format!("the timetable has no {noun} {name:?}{hint}"))
            }
            _ => Err(format!("more than one {noun} is called {name:?}; give its id")),
        }
    }
}

/// A train at a station. Times are seconds from the beginning of the service day.
#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    pub station: u32,
    pub track: Option<u32>,
    /// The line on which it leaves.
    pub line: Option<u32>,
    pub arrival: u32,
    pub departure: u32,
    pub row: u64,
}

/// One train waits at a station for another's passengers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer {
    pub station: u32,
    pub from: u32,
    pub to: u32,
    pub seconds: u32,
}

/// What has been read, before any rule is known.
#[derive(Debug, Default)]
pub struct Draft {
    pub(super) trains: Register,
    /// The calls of each train, in order.
    pub(super) calls: Vec<Vec<Call>>,
    pub(super) stations: Register,
    pub(super) tracks: Register,
    pub(super) lines: Register,
    pub(super) transfers: Vec<Transfer>,
    pub(super) read: Read,
    /// Whatever the reader has assumed, worked out or left aside.
    pub(super) notes: Vec<String>,
}

impl Draft {
    /// Makes one call of rows that follow each other at one station and on one track, as when an arrival and a
    /// departure have a row each.
    pub(super) fn join_stays(&mut self) {
        let mut joined = 0;
        for calls in &mut self.calls {
            calls.dedup_by(|next, call| {
                let is_one = next.station == call.station
                    && next.track.zip(call.track).is_none_or(|(a, b)| a == b)
                    && [call.arrival, call.departure, next.arrival, next.departure].is_sorted();
                if is_one {
                    *call =
                        Call { departure: next.departure, line: next.line, track: call.track.or(next.track), ..*call };
                    joined += 1;
                }
                is_one
            });
        }
        self.notes.extend(
            (joined > 0).then(|| {
                format!("Joined to the row before, which is at the same station: {}.", counted(joined, "call"))
            }),
        );
    }
}
