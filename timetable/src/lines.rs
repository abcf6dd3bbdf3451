//! Which line a run is on, from the timetable and the rules together.

use std::collections::{HashMap, HashSet};

use railcheck_text::files::FileError;

use super::draft::{Call, Draft};
use super::rules::{LineRule, Rules};
use railcheck_model::notation::order;

/// A line's name and its stations, as far as a rule gives them.
type RuleKey = (Option<u32>, Option<(u32, u32)>);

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
    numbers: HashMap<(Option<u32>, (u32, u32)), u32>,
    pub known: Vec<Line>,
    /// How many runs between stations there are, how many on a known line, and how many on one with a capacity.
    pub runs: [u64; 3],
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
                Some([a, b]) => Some((station(a)?, station(b)?)).map(|(a, b)| (a.min(b), a.max(b))),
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

    /// The number of the line from one call to the next, if it is known. Of several rules the narrowest comes first.
    pub fn between(&mut self, from: &Call, to: &Call) -> Option<u32> {
        let ends = (from.station.min(to.station), from.station.max(to.station));
        let keys = [(from.line, Some(ends)), (None, Some(ends)), (from.line, None)];
        let rules = || keys.iter().filter_map(|key| self.rules.get(key));
        let is_known = from.line.is_some() || rules().next().is_some();
        let capacity = rules().find_map(|rule| rule.capacity);
        let is_single_track = rules().find_map(|rule| rule.single_track) == Some(true);
        for (count, counts) in self.runs.iter_mut().zip([true, is_known, capacity.is_some()]) {
            *count += u64::from(counts);
        }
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
