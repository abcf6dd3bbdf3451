//! A timetable as a file gives it.

use std::collections::HashMap;

use railcheck_text::layout::counted;

use super::{Read, Unchecked};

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

/// How far the times of a call can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Timing {
    /// The file gives them as they are.
    Exact,
    /// The file gives them, and says that they are approximate or nominal.
    Approximate,
    /// The train stops, and the file does not say when. The times are estimated.
    Unknown,
    /// The train does not stop, and the file does not say when it passes. The times are estimated.
    Passed,
}

impl Timing {
    pub fn is_estimated(self) -> bool {
        matches!(self, Self::Unknown | Self::Passed)
    }
}

/// A train at a station. Times are seconds from the beginning of the service day, plus [`Draft::midnight`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    pub station: u32,
    pub track: Option<u32>,
    /// The line on which it leaves.
    pub line: Option<u32>,
    pub arrival: u32,
    pub departure: u32,
    pub timing: Timing,
    /// A station that the rules put on the train's way has the row of the call before it.
    pub row: u64,
}

impl Call {
    pub fn later_by(self, seconds: u32) -> Self {
        Self { arrival: self.arrival + seconds, departure: self.departure + seconds, ..self }
    }
}

/// Gives times to the calls that have none, between those of their neighbours: in proportion to `distance`, which gives
/// that of each call from the start if it is known, or else evenly. The first and the last call have times.
pub(super) fn estimate_times(calls: &mut [Call], distance: impl Fn(usize) -> Option<f32>) {
    if calls.iter().all(|call| !call.timing.is_estimated()) {
        return;
    }
    let timed: Vec<usize> = (0..calls.len()).filter(|&index| !calls[index].timing.is_estimated()).collect();
    for pair in timed.windows(2) {
        let first = pair[0];
        let last = pair[1];
        let start = calls[first].departure;
        let span = calls[last].arrival.saturating_sub(start);
        let distances: Option<Vec<f32>> =
            (first..=last).map(|index| distance(index).filter(|d| d.is_finite())).collect();
        let distances = distances.filter(|d| d.is_sorted() && d[0] < d[d.len() - 1]);
        for step in 1..last - first {
            let share = match &distances {
                Some(d) => (d[step] - d[0]) / (d[d.len() - 1] - d[0]),
                None => step as f32 / (last - first) as f32,
            };
            let time = start + ((span as f32 * share).round() as u32).min(span);
            calls[first + step].arrival = time;
            calls[first + step].departure = time;
        }
    }
}

/// What is known of a train besides its calls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Working {
    /// Its service day, counted from the one that is checked.
    pub day: i8,
    /// The train of the checked day that it repeats, or else itself.
    pub original: u32,
    /// The trains of one block are worked by one vehicle.
    pub block: Option<u32>,
    pub runs_next_day: bool,
}

/// A stop of a feed that might be a track.
#[derive(Debug)]
pub(super) struct Platform {
    pub station: u32,
    pub track: u32,
    pub stop_id: String,
    pub code: Option<String>,
    /// Whether the feed says that it is one track. Otherwise that is a guess.
    pub is_track: bool,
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
    pub(super) workings: Vec<Working>,
    /// Each pair is a train and one that its vehicle goes on as.
    pub(super) links: Vec<(u32, u32)>,
    /// The time at which the checked day begins. It is a day, and not 0, if there are trains of the day before.
    pub(super) midnight: u32,
    /// Whether nothing is known of the trains of other days.
    pub(super) is_lone_day: bool,
    pub(super) platforms: Vec<Platform>,
    pub(super) stations: Register,
    pub(super) tracks: Register,
    pub(super) lines: Register,
    pub(super) transfers: Vec<Transfer>,
    pub(super) read: Read,
    /// Whatever the reader has assumed, worked out or left aside.
    pub(super) notes: Vec<String>,
    /// What the reader has met and nothing will check.
    pub(super) unchecked: Vec<Unchecked>,
}

impl Draft {
    /// Adds a train of the checked day, unless there is one with this key.
    pub(super) fn add_train(&mut self, key: &str, name: &str, calls: Vec<Call>) -> u32 {
        let train = self.trains.number_as(key, name);
        if train as usize == self.calls.len() {
            self.calls.push(calls);
            self.workings.push(Working { day: 0, original: train, block: None, runs_next_day: true });
        }
        train
    }

    pub(super) fn calls_at(&self, train: u32, station: u32) -> impl DoubleEndedIterator<Item = &Call> {
        self.calls[train as usize].iter().filter(move |call| call.station == station && call.timing != Timing::Passed)
    }

    /// Makes one call of rows that follow each other at one station and on one track, as when an arrival and a
    /// departure have a row each.
    pub(super) fn join_stays(&mut self) {
        let mut joined = 0;
        for calls in &mut self.calls {
            calls.dedup_by(|next, call| {
                let is_one = next.station == call.station
                    && next.timing == call.timing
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
