//! A user's timetable as a value of the rescheduling model.
//!
//! Where the data does not name a track or a line, the train gets one of its own. So nothing can conflict on it.

use std::collections::HashSet;

use railcheck_model::notation::Name;
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{ArrInfo, Constants, DepInfo, Network, TT, Visit};
use railcheck_text::files::FileError;
use railcheck_text::layout::{counted, grouped};

use super::draft::{Call, Draft, Transfer};
use super::lines::Lines;
use super::rules::{Rules, Seconds};
use super::{Read, Unchecked};

/// A short name that orders as its number does. The model compares such names as fast as numbers.
fn named(kind: char, number: u32) -> Name {
    Name::new(&format!("{kind}{number:06x}"))
}

fn number_of(name: Name) -> usize {
    name.to_string().get(1..).and_then(|digits| usize::from_str_radix(digits, 16).ok()).unwrap_or(usize::MAX)
}

/// A train of the model: a stretch of a trip that visits no station twice.
#[derive(Debug)]
pub(super) struct Part {
    pub trip: u32,
    pub calls: std::ops::Range<usize>,
    /// Its first call repeats the last of the part before, only to carry the run to the next station.
    pub is_continued: bool,
}

/// A timetable with its rules, and the way back from the model's names to the user's.
#[derive(Debug)]
pub struct Railway {
    pub(super) tt: TT,
    pub(super) constants: Constants,
    /// Only a case file has a network, and so can be held against the static rules.
    pub(super) net: Option<Network>,
    /// `None` for a case file, whose names are the model's and whose times are minutes.
    pub(super) draft: Option<Draft>,
    pub(super) parts: Vec<Part>,
    /// What each line is called in the timetable, if anything.
    line_names: Vec<Option<u32>>,
    pub(super) read: Read,
    pub(super) notes: Vec<String>,
    pub(super) unchecked: Vec<Unchecked>,
}

fn split(trip: u32, calls: &[Call], parts: &mut Vec<Part>) {
    let mut start = 0;
    let mut is_continued = false;
    let mut visited = HashSet::new();
    for (index, call) in calls.iter().enumerate() {
        if !visited.insert(call.station) {
            parts.push(Part { trip, calls: start..index, is_continued });
            is_continued = calls[index - 1].station != call.station;
            start = index - usize::from(is_continued);
            visited = HashSet::from([calls[index - 1].station, call.station]);
        }
    }
    parts.push(Part { trip, calls: start..calls.len(), is_continued });
}

fn visits(draft: &Draft, parts: &[Part], lines: &mut Lines) -> Vec<((Name, Name), Visit)> {
    let mut visits = Vec::new();
    for (number, part) in (0..).zip(parts) {
        let calls = &draft.calls[part.trip as usize][part.calls.clone()];
        let own = named('?', number);
        let mut arr_info = None;
        for (index, call) in calls.iter().enumerate() {
            let station = named('S', call.station);
            let is_repeat = index == 0 && part.is_continued;
            let dep_info = calls.get(index + 1).map(|next| DepInfo {
                station: named('S', next.station),
                line: lines.between(call, next).map_or(own, |line| named('L', line)),
                line_time: next.arrival.saturating_sub(call.departure),
            });
            let track = call.track.filter(|_| !is_repeat).map_or(own, |track| named('P', track));
            let arr = SchedTime::pending(call.arrival);
            let dep = SchedTime::pending(call.departure);
            visits.push(((station, named('T', number)), Visit { track, arr, dep, arr_info, dep_info }));
            arr_info = dep_info.map(|info| ArrInfo { station, line: info.line });
        }
    }
    visits
}

fn unchecked(draft: &Draft, rules: &Rules, lines: &Lines) -> Vec<Unchecked> {
    let calls = draft.calls.iter().flatten();
    let separation = &rules.separation;
    let with_track = calls.clone().filter(|call| call.track.is_some()).count() as u64;
    let [runs, on_lines, with_capacity] = lines.runs;
    let lacking = |have: u64, of: u64, noun: &str, what: &str| match have {
        _ if have == of => None,
        0 => Some(format!("no {noun} has {what}")),
        _ => Some(format!("only {} of {} have {what}", grouped(have), counted(of, noun))),
    };
    let not_given = |rule: Option<Seconds>, key: &str| rule.is_none().then(|| format!("the rules give no {key}"));
    let no_line = || lacking(on_lines, runs, "run", "a known line");
    let all = [
        ("short-stop", not_given(rules.min_stop, "min_stop")),
        ("arrival-separation", not_given(separation.arrivals, "separation.arrivals")),
        ("departure-separation", not_given(separation.departures, "separation.departures")),
        (
            "arrival-departure-separation",
            not_given(separation.arrival_and_departure, "separation.arrival_and_departure"),
        ),
        ("line-separation", not_given(separation.same_line, "separation.same_line").or_else(no_line)),
        ("track-occupied", lacking(with_track, calls.count() as u64, "call", "a known track")),
        ("line-full", lacking(with_capacity, runs, "run", "a line with a capacity")),
        ("overtaking", no_line()),
        (
            "head-on",
            (!lines.known.iter().any(|line| line.is_single_track))
                .then(|| "the rules name no single-track line".to_owned()),
        ),
        ("relation-broken", draft.transfers.is_empty().then(|| "no transfer between two trains is given".to_owned())),
        ("network", Some("the file has no network of tracks and lines to hold the trains against".to_owned())),
    ];
    all.into_iter().filter_map(|(rule, reason)| Some(Unchecked { rule, reason: reason? })).collect()
}

fn add_transfers(draft: &mut Draft, rules: &Rules) -> Result<(), FileError> {
    for spanned in &rules.transfers {
        let rule = spanned.get_ref();
        let located = |cause| rules.error(spanned, cause);
        let station = draft.stations.find("station", &rule.station).map_err(located)?;
        let train = |name: &String| {
            let train = draft.trains.find("train", name)?;
            let calls_there = draft.calls[train as usize].iter().any(|call| call.station == station);
            if calls_there { Ok(train) } else { Err(format!("{name} does not call at {}", rule.station)) }
        };
        let from = train(&rule.from).map_err(located)?;
        let to = train(&rule.to).map_err(located)?;
        draft.transfers.push(Transfer { station, from, to, seconds: rule.time.0 });
    }
    Ok(())
}

impl Railway {
    /// The error is a rule that names something which the timetable lacks.
    pub fn new(mut draft: Draft, rules: &Rules) -> Result<Self, FileError> {
        draft.join_stays();
        add_transfers(&mut draft, rules)?;
        let mut parts = Vec::new();
        let mut lines = Lines::new(&draft, rules)?;
        let mut notes = std::mem::take(&mut draft.notes);
        (0..).zip(&draft.calls).for_each(|(trip, calls)| split(trip, calls, &mut parts));
        let tt = TT { visits: visits(&draft, &parts, &mut lines).into_iter().collect(), ..TT::default() };

        let mut constants = Constants::default();
        let seconds = |rule: Option<Seconds>| rule.map_or(0, |rule| rule.0);
        let separation = &rules.separation;
        [
            constants.min_arr_sep,
            constants.min_dep_sep,
            constants.min_arr_dep_sep,
            constants.min_line_sep,
            constants.min_stop_time,
        ] = [
            separation.arrivals,
            separation.departures,
            separation.arrival_and_departure,
            separation.same_line,
            rules.min_stop,
        ]
        .map(seconds);
        let numbered = || (0..).map(|number| named('L', number)).zip(&lines.known);
        constants.is_dual = numbered().map(|(name, line)| (name, line.is_single_track)).collect();
        constants.line_capacity = numbered().filter_map(|(name, line)| Some((name, line.capacity?))).collect();

        let loops: Vec<_> = parts.chunk_by(|a, b| a.trip == b.trip).filter(|parts| parts.len() > 1).collect();
        notes.extend(loops.first().map(|first| {
            let count = counted(loops.len() as u64, "train");
            let name = &draft.trains.names[first[0].trip as usize];
            format!("Split where a station is visited again, which the model does not allow: {count}, such as {name}.")
        }));
        notes.extend(lines.unused().iter().map(|line| format!("No train runs directly over the rules' line {line}.")));
        let line_names = lines.known.iter().map(|line| line.name).collect();
        let unchecked = unchecked(&draft, rules, &lines);
        let read = draft.read;
        Ok(Self { tt, constants, net: None, draft: Some(draft), parts, line_names, read, notes, unchecked })
    }

    /// A timetable that is a value of the model already.
    pub(super) fn of_model(
        tt: TT,
        net: Option<Network>,
        constants: Constants,
        read: Read,
        unchecked: Vec<Unchecked>,
    ) -> Self {
        Self {
            tt,
            constants,
            net,
            draft: None,
            parts: Vec::new(),
            line_names: Vec::new(),
            read,
            notes: Vec::new(),
            unchecked,
        }
    }

    /// The seconds in one unit of the model's time.
    pub(super) fn unit(&self) -> u32 {
        if self.draft.is_some() { 1 } else { 60 }
    }

    pub(super) fn part(&self, train: Name) -> Option<&Part> {
        self.draft.as_ref().and_then(|_| self.parts.get(number_of(train)))
    }

    /// The model's trains for one trip, in order.
    pub(super) fn trains_of(&self, trip: u32) -> impl Iterator<Item = Name> + use<> {
        let [first, end] = [trip, trip + 1].map(|trip| self.parts.partition_point(|part| part.trip < trip) as u32);
        (first..end).map(|number| named('T', number))
    }

    pub(super) fn station_of(number: u32) -> Name {
        named('S', number)
    }

    /// The call behind a visit, and whether the visit only repeats it.
    pub(super) fn call(&self, station: Name, train: Name) -> Option<(&Call, bool)> {
        let part = self.part(train)?;
        let calls = &self.draft.as_ref()?.calls[part.trip as usize][part.calls.clone()];
        let number = number_of(station);
        let index = calls.iter().position(|call| call.station as usize == number)?;
        Some((&calls[index], index == 0 && part.is_continued))
    }

    /// The user's name for a train, station, track or line. A line may have none.
    pub(super) fn label(&self, name: Name) -> String {
        let (Some(draft), text) = (&self.draft, name.to_string()) else { return name.to_string() };
        let (register, number) = match text.chars().next() {
            Some('T') => (&draft.trains, self.part(name).map(|part| part.trip as usize)),
            Some('S') => (&draft.stations, Some(number_of(name))),
            Some('P') => (&draft.tracks, Some(number_of(name))),
            Some('L') => (&draft.lines, self.line_names[number_of(name)].map(|number| number as usize)),
            _ => return String::new(),
        };
        number.and_then(|number| register.names.get(number)).cloned().unwrap_or_default()
    }
}
