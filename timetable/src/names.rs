//! The model's names for a user's trains, stations, tracks and lines: a letter and a number.

use std::fmt::{self, Write};

use railcheck_model::notation::Name;

pub const TRAIN: u8 = b'T';
pub const STATION: u8 = b'S';
pub const TRACK: u8 = b'P';
pub const LINE: u8 = b'L';
/// A track or a line that is not known. Each train has its own, so nothing conflicts there.
pub const UNKNOWN: u8 = b'?';

/// Enough for the most calls that a timetable may have, and few enough for a name to be held in one word.
const DIGITS: usize = 6;

/// A short name that orders as its number does. The model compares such names as fast as numbers.
pub fn named(kind: u8, number: u32) -> Name {
    let mut text = [kind; 1 + DIGITS];
    for (place, digit) in text[1..].iter_mut().rev().enumerate() {
        *digit = b"0123456789abcdef"[(number >> (4 * place)) as usize % 16];
    }
    Name::new(std::str::from_utf8(&text).unwrap_or_default())
}

/// Takes a name apart as it is written, since millions of messages cannot each afford a string.
#[derive(Default)]
struct Parts {
    kind: u8,
    number: u32,
}

impl Write for Parts {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.kind = text.bytes().next().unwrap_or_default();
        self.number = text.get(1..).and_then(|digits| u32::from_str_radix(digits, 16).ok()).unwrap_or(u32::MAX);
        Ok(())
    }
}

fn parts(name: Name) -> Parts {
    let mut parts = Parts::default();
    _ = write!(parts, "{name}");
    parts
}

pub fn kind_of(name: Name) -> u8 {
    parts(name).kind
}

pub fn number_of(name: Name) -> u32 {
    parts(name).number
}
