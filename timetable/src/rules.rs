//! What a planner knows and the timetable does not say: separations, stop times, tracks, lines, transfers and weights.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use railcheck_text::files::{FileError, read_bytes};
use railcheck_text::json::Fault;
use serde::{Deserialize, Deserializer, de};
use toml::Spanned;

use super::clock::length;
use super::table::{decode, with_plain_line_ends};

const LIMIT_MIB: u64 = 4;

/// A length of time, in seconds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seconds(pub u32);

impl<'de> Deserialize<'de> for Seconds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text,
            toml::Value::Integer(number) => number.to_string(),
            other => {
                return Err(de::Error::custom(format!(
                    "expected a length of time such as \"2m\", and not a {}",
                    other.type_str()
                )));
            }
        };
        length(&text).map(Self).map_err(de::Error::custom)
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Separation {
    pub arrivals: Option<Seconds>,
    pub departures: Option<Seconds>,
    pub arrival_and_departure: Option<Seconds>,
    pub same_line: Option<Seconds>,
    /// Whether only trains that go the same way are kept apart.
    #[serde(default)]
    pub same_direction: bool,
    /// The only stations at which trains are kept apart.
    pub stations: Option<Spanned<Vec<String>>>,
}

/// Which stops of a feed are tracks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum TrackSource {
    /// Those whose platform code names one track.
    #[default]
    Platforms,
    /// Every stop with a platform code, and every one of several in a station.
    Stops,
    /// Only those that the rules name.
    None,
}

/// Tracks of one station, any of which can take the trains of the others.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StationRule {
    pub name: String,
    pub tracks: Vec<String>,
}

/// Portions that run as one train.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CoupledRule {
    pub trains: Vec<String>,
    pub between: Option<Vec<String>>,
}

/// What rescheduling weighs.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct DisruptionRule {
    pub broken_transfer: Option<Seconds>,
    pub trains: BTreeMap<String, Spanned<u16>>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LineRule {
    pub between: Option<Vec<String>>,
    pub name: Option<String>,
    pub single_track: Option<bool>,
    pub capacity: Option<u32>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TransferRule {
    pub station: String,
    pub from: String,
    pub to: String,
    pub time: Seconds,
}

/// The contents of a rules file. By default there are none.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    pub(super) min_stop: Option<Seconds>,
    pub(super) separation: Separation,
    #[serde(rename = "line")]
    pub(super) lines: Vec<Spanned<LineRule>>,
    #[serde(rename = "transfer")]
    pub(super) transfers: Vec<Spanned<TransferRule>>,
    pub(super) tracks: TrackSource,
    #[serde(rename = "station")]
    pub(super) stations: Vec<Spanned<StationRule>>,
    pub(super) coupled: Vec<Spanned<CoupledRule>>,
    pub(super) disruption: DisruptionRule,
    #[serde(skip)]
    source: (PathBuf, String),
}

impl Rules {
    /// Reads the TOML file at `path`.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::parse(path, &read_bytes(path, LIMIT_MIB)?)
    }

    /// Reads `bytes`, naming `path` in errors.
    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        // A name that is decoded wrongly is in no timetable, and is refused there.
        let text = with_plain_line_ends(decode(path, bytes, None, &mut Vec::new())?).into_owned();
        let at = |offset: usize, cause: &str| FileError::at(path, &Fault::at(&text, offset.min(text.len()), cause));
        let rules: Self = toml::from_str(&text).map_err(|error| {
            let is_table = error.message() == "invalid type: map, expected a sequence";
            let cause = if is_table {
                "write [[line]], [[transfer]], [[station]] or [[coupled]], with two brackets"
            } else {
                error.message()
            };
            at(error.span().map_or(0, |span| span.start), cause)
        })?;
        Ok(Self { source: (path.to_owned(), text), ..rules })
    }

    pub(super) fn error<T>(&self, rule: &Spanned<T>, cause: String) -> FileError {
        FileError::at(&self.source.0, &Fault::at(&self.source.1, rule.span().start, cause))
    }
}
