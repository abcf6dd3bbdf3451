//! A user's timetable as a value of the rescheduling model.
//!
//! Where the data does not name a track or a line, the train gets one of its own. So nothing can conflict on it.

use std::collections::HashSet;

use railcheck_model::notation::{Map, Name};
use railcheck_model::rescheduling::disruption::Weights;
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{ArrInfo, Constants, DepInfo, Network, Station, TT, Train, Visit};
use railcheck_text::files::FileError;
use railcheck_text::layout::counted;

use super::directions::Sides;
use super::draft::{Call, Draft, Timing};
use super::lines::Lines;
use super::names::{LINE, STATION, TRACK, TRAIN, UNKNOWN, kind_of, named, number_of};
use super::rules::{Rules, Seconds};
use super::tracks::TrackGroup;
use super::transfers::{Wait, add_transfers};
use super::unchecked::unchecked;
use super::vehicles::Vehicles;
use super::{Read, Unchecked};

/// The lateness, in minutes, that is as bad as a broken transfer, unless the rules say otherwise.
const BROKEN_TRANSFER: u32 = 30;

/// A visit of the model.
pub(super) type Key = (Station, Train);

/// A train of the model: a stretch of a trip that visits no station twice.
#[derive(Debug)]
pub(super) struct Part {
    pub trip: u32,
    pub calls: std::ops::Range<usize>,
    /// Its first call repeats the last of the part before, only to carry the run to the next station.
    pub is_continued: bool,
}

/// The call behind a visit.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub trip: u32,
    /// All the calls of that trip.
    pub calls: &'a [Call],
    pub index: usize,
    /// Whether the visit only repeats the call. See [`Part::is_continued`].
    pub is_repeat: bool,
}

impl<'a> Source<'a> {
    pub fn call(&self) -> &'a Call {
        &self.calls[self.index]
    }
}

/// A timetable with its rules, and the way back from the model's names to the user's.
#[derive(Debug)]
pub struct Railway {
    pub(super) tt: TT,
    pub(super) constants: Constants,
    /// Only a case file has a network, and so can be held against the static rules.
    pub(super) net: Option<Network>,
    /// `None` for a case file, whose names are the model's and whose times are minutes. It keeps the planned times when
    /// those of `tt` change.
    pub(super) draft: Option<Draft>,
    pub(super) parts: Vec<Part>,
    /// What each line is called in the timetable, if anything.
    line_names: Vec<Option<u32>>,
    pub(super) waits: Vec<Wait>,
    pub(super) vehicles: Vehicles,
    /// If only trains that go the same way are kept apart.
    pub(super) sides: Option<Sides>,
    /// If trains are kept apart at some stations only.
    pub(super) separating: Option<HashSet<u32>>,
    pub(super) track_groups: Vec<TrackGroup>,
    pub(super) weights: Weights,
    pub(super) read: Read,
    pub(super) notes: Vec<String>,
    pub(super) unchecked: Vec<Unchecked>,
}

fn split(draft: &Draft) -> Vec<Part> {
    let mut parts = Vec::new();
    // For each station, the last part that has visited it.
    let mut visitor = vec![usize::MAX; draft.stations.names.len()];
    for (trip, calls) in (0..).zip(&draft.calls) {
        let mut start = 0;
        let mut is_continued = false;
        for (index, call) in calls.iter().enumerate() {
            if visitor[call.station as usize] == parts.len() {
                parts.push(Part { trip, calls: start..index, is_continued });
                is_continued = calls[index - 1].station != call.station;
                start = index - usize::from(is_continued);
                visitor[calls[index - 1].station as usize] = parts.len();
            }
            visitor[call.station as usize] = parts.len();
        }
        parts.push(Part { trip, calls: start..calls.len(), is_continued });
    }
    parts
}

/// The visits, in the order of their keys.
fn visits(draft: &Draft, parts: &[Part], lines: &mut Lines) -> Vec<(Key, Visit)> {
    let mut by_station: Vec<Vec<(Key, Visit)>> = vec![Vec::new(); draft.stations.names.len()];
    for (number, part) in (0..).zip(parts) {
        let calls = &draft.calls[part.trip as usize][part.calls.clone()];
        let train = named(TRAIN, number);
        let own = named(UNKNOWN, number);
        let mut arr_info = None;
        for (index, call) in calls.iter().enumerate() {
            let station = named(STATION, call.station);
            let is_repeat = index == 0 && part.is_continued;
            let dep_info = calls.get(index + 1).map(|next| DepInfo {
                station: named(STATION, next.station),
                line: lines.between(call, next).map_or(own, |line| named(LINE, line)),
                line_time: next.arrival.saturating_sub(call.departure),
            });
            let track = call.track.filter(|_| !is_repeat).map_or(own, |track| named(TRACK, track));
            let arr = SchedTime::pending(call.arrival);
            let dep = SchedTime::pending(call.departure);
            by_station[call.station as usize].push(((station, train), Visit { track, arr, dep, arr_info, dep_info }));
            arr_info = dep_info.map(|info| ArrInfo { station, line: info.line });
        }
    }
    let mut visits = Vec::with_capacity(by_station.iter().map(Vec::len).sum());
    by_station.into_iter().for_each(|here| visits.extend(here));
    visits
}

fn constants(rules: &Rules, lines: &Lines) -> Constants {
    let seconds = |rule: Option<Seconds>| rule.map_or(0, |rule| rule.0);
    let numbered = || (0..).map(|number| named(LINE, number)).zip(&lines.known);
    let mut constants = Constants::default();
    constants.min_arr_sep = seconds(rules.separation.arrivals);
    constants.min_dep_sep = seconds(rules.separation.departures);
    constants.min_arr_dep_sep = seconds(rules.separation.arrival_and_departure);
    constants.min_line_sep = seconds(rules.separation.same_line);
    constants.min_stop_time = seconds(rules.min_stop);
    constants.is_dual = numbered().map(|(name, line)| (name, line.is_single_track)).collect();
    constants.line_capacity = numbered().filter_map(|(name, line)| Some((name, line.capacity?))).collect();
    constants
}

fn weights(draft: &Draft, parts: &[Part], rules: &Rules) -> Result<Weights, FileError> {
    let mut of_trips = Map::new();
    for (name, weight) in &rules.disruption.trains {
        let trip = draft.trains.find("train", name).map_err(|cause| rules.error(weight, cause))?;
        of_trips.insert(trip, u32::from(*weight.get_ref()));
    }
    let mut weights = Weights::default();
    weights.broken_relation = rules.disruption.broken_transfer.map_or(60 * BROKEN_TRANSFER, |rule| rule.0);
    let mut weighted = Vec::new();
    let mut passes = Vec::new();
    for (number, part) in (0..).zip(parts) {
        let train = named(TRAIN, number);
        weighted.extend(of_trips.get(&draft.workings[part.trip as usize].original).map(|&weight| (train, weight)));
        let passed =
            draft.calls[part.trip as usize][part.calls.clone()].iter().filter(|call| call.timing == Timing::Passed);
        passes.extend(passed.map(|call| (named(STATION, call.station), train)));
    }
    weights.trains = weighted.into_iter().collect();
    weights.uncounted = passes.into_iter().collect();
    Ok(weights)
}

fn separating_stations(draft: &Draft, rules: &Rules) -> Result<Option<HashSet<u32>>, FileError> {
    let Some(names) = &rules.separation.stations else { return Ok(None) };
    if names.get_ref().is_empty() {
        return Err(rules.error(names, "name a station, or leave `stations` out for all".to_owned()));
    }
    let stations = names.get_ref().iter().map(|name| draft.stations.find("station", name));
    stations.collect::<Result<_, _>>().map(Some).map_err(|cause| rules.error(names, cause))
}

impl Railway {
    /// The error is a rule that names something which the timetable lacks.
    pub fn new(mut draft: Draft, rules: &Rules) -> Result<Self, FileError> {
        let track_groups = draft.settle_tracks(rules)?;
        draft.join_stays();
        add_transfers(&mut draft, rules)?;
        let mut lines = Lines::new(&draft, rules)?;
        draft.add_passed_stations(&lines, rules)?;
        let parts = split(&draft);
        let tt = TT { visits: visits(&draft, &parts, &mut lines).into_iter().collect(), ..TT::default() };

        let mut notes = std::mem::take(&mut draft.notes);
        let loops: Vec<_> = parts.chunk_by(|a, b| a.trip == b.trip).filter(|parts| parts.len() > 1).collect();
        notes.extend(loops.first().map(|first| {
            let count = counted(loops.len() as u64, "train");
            let name = &draft.trains.names[first[0].trip as usize];
            format!("Split where a station is visited again, which the model does not allow: {count}, such as {name}.")
        }));
        notes.extend(lines.unused().iter().map(|line| format!("No train runs over the rules' line {line}.")));
        let mut railway = Self {
            tt,
            constants: constants(rules, &lines),
            net: None,
            line_names: lines.known.iter().map(|line| line.name).collect(),
            waits: Vec::new(),
            vehicles: Vehicles::new(&draft, rules)?,
            sides: rules.separation.same_direction.then(|| Sides::new(&draft)),
            separating: separating_stations(&draft, rules)?,
            track_groups,
            weights: weights(&draft, &parts, rules)?,
            read: draft.read,
            notes,
            unchecked: unchecked(&draft, rules, &lines),
            parts,
            draft: Some(draft),
        };
        railway.add_waits();
        Ok(railway)
    }

    /// A timetable that is a value of the model already.
    pub(super) fn of_model(
        tt: TT,
        net: Option<Network>,
        constants: Constants,
        read: Read,
        unchecked: Vec<Unchecked>,
    ) -> Self {
        let mut weights = Weights::default();
        weights.broken_relation = BROKEN_TRANSFER;
        Self {
            tt,
            constants,
            net,
            draft: None,
            parts: Vec::new(),
            line_names: Vec::new(),
            waits: Vec::new(),
            vehicles: Vehicles::default(),
            sides: None,
            separating: None,
            track_groups: Vec::new(),
            weights,
            read,
            notes: Vec::new(),
            unchecked,
        }
    }

    /// The seconds in one unit of the model's time.
    pub(super) fn unit(&self) -> u32 {
        if self.draft.is_some() { 1 } else { 60 }
    }

    /// The model's time at which the checked day begins.
    pub(super) fn midnight(&self) -> u32 {
        self.draft.as_ref().map_or(0, |draft| draft.midnight)
    }

    pub(super) fn part(&self, train: Name) -> Option<&Part> {
        self.draft.as_ref().and_then(|_| self.parts.get(number_of(train) as usize))
    }

    fn parts_of(&self, trip: u32) -> std::ops::Range<u32> {
        let [first, end] = [trip, trip + 1].map(|trip| self.parts.partition_point(|part| part.trip < trip) as u32);
        first..end
    }

    /// The model's trains for one trip, in order.
    pub(super) fn trains_of(&self, trip: u32) -> impl Iterator<Item = Name> + use<> {
        self.parts_of(trip).map(|number| named(TRAIN, number))
    }

    /// The calls of a trip, as planned.
    pub(super) fn calls(&self, trip: u32) -> &[Call] {
        self.draft.as_ref().map_or(&[], |draft| &draft.calls[trip as usize])
    }

    pub(super) fn has_call(&self, is_such: impl Fn(&Call) -> bool) -> bool {
        self.draft.iter().flat_map(|draft| &draft.calls).flatten().any(is_such)
    }

    pub(super) fn visits_at(&self, station: Station) -> &[(Key, Visit)] {
        let all = self.tt.visits.pairs();
        let first = all.partition_point(|((at, _), _)| *at < station);
        let end = all.partition_point(|((at, _), _)| *at <= station);
        &all[first..end]
    }

    /// The visit that stands for a call.
    pub(super) fn key(&self, trip: u32, index: usize) -> Key {
        let parts = self.parts_of(trip);
        let own = &self.parts[parts.start as usize..parts.end as usize];
        let earlier = own.partition_point(|part| part.calls.end <= index) as u32;
        (named(STATION, self.calls(trip)[index].station), named(TRAIN, parts.start + earlier))
    }

    /// The call behind a visit, unless this is a case file.
    pub(super) fn source(&self, (station, train): Key) -> Option<Source<'_>> {
        let part = self.part(train)?;
        let calls = self.calls(part.trip);
        let station = number_of(station);
        let index = part.calls.clone().find(|&index| calls[index].station == station)?;
        Some(Source { trip: part.trip, calls, index, is_repeat: index == part.calls.start && part.is_continued })
    }

    /// The user's name for a train, station, track or line. A line may have none.
    pub(super) fn label(&self, name: Name) -> String {
        let Some(draft) = &self.draft else { return name.to_string() };
        let (register, number) = match kind_of(name) {
            TRAIN => (&draft.trains, self.part(name).map(|part| part.trip)),
            STATION => (&draft.stations, Some(number_of(name))),
            TRACK => (&draft.tracks, Some(number_of(name))),
            LINE => (&draft.lines, self.line_names[number_of(name) as usize]),
            _ => return String::new(),
        };
        number.and_then(|number| register.names.get(number as usize)).cloned().unwrap_or_default()
    }
}
