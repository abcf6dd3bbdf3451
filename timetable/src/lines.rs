//! Which line a run is on, from the timetable and the rules together.

use std::collections::{BTreeSet, HashMap, HashSet};

use railcheck_text::files::FileError;

use super::draft::{Call, Draft, Timing};
use super::rules::{LineRule, Rules};
use railcheck_model::notation::order;

/// The two stations of a line, the lower number first.
pub type Ends = (u32, u32);
/// A line's name and its stations, as far as a rule gives them.
type RuleKey = (Option<u32>, Option<Ends>);

pub fn ends_of(a: u32, b: u32) -> Ends {
    (a.min(b), a.max(b))
}

/// How many runs from one station to the next there are, of each kind.
#[derive(Default)]
pub struct Runs {
    pub all: u64,
    /// On a known line, at known times.
    pub on_known_lines: u64,
    /// Those of them between two exact times, on a line with a capacity.
    pub with_capacity: u64,
    /// Those of them from or to a station that is passed.
    pub passing: u64,
    /// On a single track, and without known times.
    pub untimed_on_single_tracks: u64,
}

/// One name between one pair of stations: the model knows no line that passes a station.
pub struct Line {
    pub name: Option<u32>,
    pub is_single_track: bool,
    pub capacity: Option<u32>,
}

#[derive(Default)]
pub struct Lines<'a> {
    rules: HashMap<RuleKey, &'a LineRule>,
    used: HashSet<RuleKey>,
    numbers: HashMap<(Option<u32>, Ends), u32>,
    pub known: Vec<Line>,
    pub runs: Runs,
}

impl<'a> Lines<'a> {
    pub fn new(draft: &Draft, rules: &'a Rules) -> Result<Self, FileError> {
        let mut lines = Self::default();
        for spanned in &rules.lines {
            let rule = spanned.get_ref();
            let located = |cause| rules.error(spanned, cause);
            let name = rule.name.as_ref().map(|name| draft.lines.find("line", name)).transpose().map_err(located)?;
            let station = |name| draft.stations.find("station", name).map_err(located);
            let ends = match rule.between.as_deref() {
                Some([a, b]) => Some(ends_of(station(a)?, station(b)?)),
                None if name.is_some() => None,
                _ => {
                    return Err(located(
                        "a line needs `between`, with two stations, or its `name` in the timetable".into(),
                    ));
                }
            };
            if lines.rules.insert((name, ends), rule).is_some() {
                return Err(located("this line has a rule already".to_owned()));
            }
        }
        Ok(lines)
    }

    /// The pairs of stations that a rule joins.
    pub fn joined_stations(&self) -> BTreeSet<Ends> {
        self.rules.keys().filter_map(|(_, ends)| *ends).filter(|(a, b)| a != b).collect()
    }

    /// The number of the line from one call to the next, if it is known, and also when the train is on it. Of several
    /// rules the narrowest comes first.
    pub fn between(&mut self, from: &Call, to: &Call) -> Option<u32> {
        self.runs.all += 1;
        if self.rules.is_empty() && from.line.is_none() {
            return None;
        }
        let ends = ends_of(from.station, to.station);
        let keys = [(from.line, Some(ends)), (None, Some(ends)), (from.line, None)];
        let rules = || keys.iter().filter_map(|key| self.rules.get(key));
        let timings = [from.timing, to.timing];
        let is_timed = timings.iter().all(|timing| matches!(timing, Timing::Exact | Timing::Passed));
        let is_known = is_timed && (from.line.is_some() || rules().next().is_some());
        let capacity = rules().find_map(|rule| rule.capacity);
        let is_single_track = rules().find_map(|rule| rule.single_track) == Some(true);
        let is_passing = timings.contains(&Timing::Passed);
        self.runs.on_known_lines += u64::from(is_known);
        self.runs.with_capacity += u64::from(is_known && !is_passing && capacity.is_some());
        self.runs.passing += u64::from(is_known && is_passing);
        self.runs.untimed_on_single_tracks += u64::from(is_single_track && !is_timed);
        self.used.extend(keys.iter().filter(|key| self.rules.contains_key(key)));
        // Where one track joins two stations, it is the same whatever the trains call it.
        let is_only_track =
            is_single_track && self.rules.get(&keys[1]).is_some_and(|rule| rule.single_track == Some(true));
        is_known.then(|| {
            *self.numbers.entry((from.line.filter(|_| !is_only_track), ends)).or_insert_with(|| {
                self.known.push(Line { name: from.line, is_single_track, capacity });
                self.known.len() as u32 - 1
            })
        })
    }

    /// The lines of the rules that no run is on, in words.
    pub fn unused(&self) -> Vec<String> {
        let described = |rule: &LineRule| rule.between.as_ref().map(|ends| ends.join(" to ")).or(rule.name.clone());
        let unused = self.rules.iter().filter(|(key, _)| !self.used.contains(key));
        let mut names: Vec<_> = unused.filter_map(|(_, rule)| described(rule)).collect();
        order::sort(&mut names);
        names
    }
}
