//! What is certain of a train that passes stations at unknown times, and of trains that cross.
//!
//! Such a train is somewhere on its *stretch*, the lines between two calls with exact times, for all the time between
//! them. A conflict is reported only if it arises whenever the train passes.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashSet};

use railcheck_model::rescheduling::analysis::Message;
use railcheck_model::rescheduling::{DepInfo, Line, Station, TT, Train, Visit};

use super::Railway;
use super::draft::Timing;
use super::railway::Key;

/// The places, among the calls of a trip, of two that are not passed and have only passed ones between them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stretch {
    pub trip: u32,
    pub first: usize,
    pub last: usize,
}

impl Stretch {
    pub fn passed(self) -> std::ops::Range<usize> {
        self.first + 1..self.last
    }
}

/// Trains that go opposite ways on a single track, and are not known to meet on it.
#[derive(Default)]
pub struct Crossings {
    /// How often one leaves a station in the second in which the other arrives there.
    pub touching: u64,
    /// How often it depends on when one of them passes a station, and the first such trains.
    pub open: u64,
    pub first_open: Option<[Train; 2]>,
    /// A stretch has a message for each of its lines. These have been judged, each against another trip.
    judged: HashSet<(Stretch, u32)>,
}

impl Railway {
    /// The stations between which a train runs on leaving a visit.
    pub(super) fn ends_of_run(&self, key: Key) -> Option<[Station; 2]> {
        Some([key.0, self.tt.visits.get(&key)?.dep_info?.station])
    }

    /// The stretch that a train is on after a visit.
    pub(super) fn stretch(&self, key: Key) -> Option<Stretch> {
        let source = self.source(key)?;
        let stops = |&index: &usize| source.calls[index].timing != Timing::Passed;
        let first = (0..=source.index).rfind(stops)?;
        let last = (source.index + 1..source.calls.len()).find(stops)?;
        Some(Stretch { trip: source.trip, first, last })
    }

    pub(super) fn is_passing_run(&self, key: Key) -> bool {
        self.stretch(key).is_some_and(|stretch| !stretch.passed().is_empty())
    }

    /// Of the trains that leave the station of a message, the first that passes a station on that stretch.
    pub(super) fn passing_train(&self, message: &Message) -> Option<Train> {
        message.trains.iter().copied().find(|&train| self.is_passing_run((message.station, train)))
    }

    /// When a stretch begins and ends, if both are exact.
    pub(super) fn span(&self, stretch: Stretch) -> Option<[u32; 2]> {
        let visit = |index: usize| {
            let is_exact = self.calls(stretch.trip)[index].timing == Timing::Exact;
            self.tt.visits.get(&self.key(stretch.trip, index)).filter(|_| is_exact)
        };
        Some([visit(stretch.first)?.dep.time, visit(stretch.last)?.arr.time])
    }

    /// The timetable in which each train is on every line of a stretch from its beginning to its end.
    pub(super) fn with_passing_times_open(&self) -> Cow<'_, TT> {
        if !self.has_call(|call| call.timing == Timing::Passed) {
            return Cow::Borrowed(&self.tt);
        }
        let widened = |&(key, mut visit): &(Key, Visit)| {
            let stretch = self.stretch(key).filter(|stretch| !stretch.passed().is_empty());
            if let Some([start, end]) = stretch.and_then(|stretch| self.span(stretch)) {
                visit.dep.time = start;
                visit.dep_info = visit.dep_info.map(|info| DepInfo { line_time: end.saturating_sub(start), ..info });
                if self.timing(key) == Timing::Passed {
                    visit.arr.time = end;
                }
            }
            (key, visit)
        };
        Cow::Owned(TT { visits: self.tt.visits.iter().map(widened).collect(), ..TT::default() })
    }

    /// Whether `other` is off the single track, at a station that the train of `stretch` passes, for some of `span`.
    fn may_cross(&self, stretch: Stretch, [start, end]: [u32; 2], other: Train) -> bool {
        let is_single = |line: Line| self.constants.is_dual.get(&line) == Some(&true);
        let station = |index: usize| self.key(stretch.trip, index).0;
        stretch.passed().any(|index| {
            let key = (station(index), other);
            let Some(visit) = self.tt.visits.get(&key) else { return false };
            let comes_against =
                visit.arr_info.is_some_and(|from| from.station == station(index + 1) && is_single(from.line));
            let goes_against = visit.dep_info.is_some_and(|to| to.station == station(index - 1) && is_single(to.line));
            let [arrives, leaves] = match self.timing(key) {
                Timing::Passed if comes_against && goes_against => return false,
                Timing::Passed => self.stretch(key).and_then(|own| self.span(own)).unwrap_or([start, end]),
                _ => [visit.arr.time, visit.dep.time],
            };
            let from = if comes_against { arrives.max(start) } else { start };
            let until = if goes_against { leaves.min(end) } else { end };
            from < until
        })
    }

    /// Whether two trains certainly meet on the single track onto which the first leaves `station`.
    pub(super) fn do_meet(&self, station: Station, trains: [Train; 2], crossings: &mut Crossings) -> bool {
        let Some(ends) = self.ends_of_run((station, trains[0])) else { return true };
        let Some((a, b)) = self.stretch((ends[0], trains[0])).zip(self.stretch((ends[1], trains[1]))) else {
            return true;
        };
        if !self.are_two_between(ends, trains) {
            return false;
        }
        let spans = self.span(a).zip(self.span(b));
        let do_touch = spans.is_some_and(|([a_start, a_end], [b_start, b_end])| a_start >= b_end || b_start >= a_end);
        let is_passing = |stretch: Stretch| !stretch.passed().is_empty();
        if !is_passing(a) && !is_passing(b) {
            crossings.touching += u64::from(do_touch);
            return !do_touch;
        }
        // Whichever line the message is about, the same one of the two stands for the pair.
        let pair = if is_passing(a) && (!is_passing(b) || a.trip < b.trip) { (a, b.trip) } else { (b, a.trip) };
        if do_touch || !crossings.judged.insert(pair) {
            return false;
        }
        let is_certain = spans
            .is_some_and(|(of_a, of_b)| !self.may_cross(a, of_a, trains[1]) && !self.may_cross(b, of_b, trains[0]));
        if !is_certain {
            crossings.open += 1;
            crossings.first_open.get_or_insert(trains);
        }
        is_certain
    }

    /// The lines of a stretch, each with the station that it leads to.
    fn way(&self, stretch: Stretch) -> Option<Vec<(Line, Station)>> {
        let leg =
            |index| self.tt.visits.get(&self.key(stretch.trip, index))?.dep_info.map(|info| (info.line, info.station));
        (stretch.first..stretch.last).map(leg).collect()
    }

    /// The two visits of a train that runs a way without waiting anywhere, as if it were one line.
    fn run_through(&self, (start, train): Key, way: &[(Line, Station)]) -> Option<[(Key, Visit); 2]> {
        let first = *self.tt.visits.get(&(start, train))?;
        let mut last = ((start, train), first);
        for (index, &(line, station)) in way.iter().enumerate() {
            let (_, visit) = last;
            let waits = index > 0 && visit.arr.time != visit.dep.time;
            visit.dep_info.filter(|info| !waits && info.line == line && info.station == station)?;
            last = ((station, train), *self.tt.visits.get(&(station, train))?);
        }
        let (end, arriving) = last;
        let line_time = arriving.arr.time.checked_sub(first.dep.time)?;
        let leaving = Visit { dep_info: Some(DepInfo { station: end.0, line: way[0].0, line_time }), ..first };
        let is_exact = self.is_exact((start, train)) && self.is_exact(end);
        is_exact.then_some([((start, train), leaving), (end, Visit { dep_info: None, ..arriving })])
    }

    /// For each way that some train runs as one stretch, a timetable of all that run it without waiting. They cannot
    /// overtake each other there.
    pub(super) fn stretches(&self) -> impl Iterator<Item = TT> {
        let mut ways = BTreeSet::new();
        for (trip, calls) in (0..).zip(self.draft.iter().flat_map(|draft| &draft.calls)) {
            for (index, run) in calls.windows(2).enumerate() {
                if run[0].timing == Timing::Exact && run[1].timing == Timing::Passed {
                    let key = self.key(trip, index);
                    ways.extend(self.stretch(key).and_then(|stretch| self.way(stretch)).map(|way| (key.0, way)));
                }
            }
        }
        // A train's own line, which stands for an unknown one, is no way for another.
        ways.retain(|(_, way)| way.iter().all(|(line, _)| self.constants.is_dual.has(line)));
        ways.into_iter().map(|(start, way)| {
            let runs = self.visits_at(start).iter().filter_map(|(key, _)| self.run_through(*key, &way));
            TT { visits: runs.flatten().collect(), ..TT::default() }
        })
    }

    /// Whether a message on one of [`Self::stretches`] is about the train with the longest stretch from there. So two
    /// trains have one message, however many of those timetables they are in.
    pub(super) fn is_of_this_stretch(&self, view: &TT, message: &Message) -> bool {
        let stretches = message.trains.iter().filter_map(|&train| self.stretch((message.station, train)));
        let longest =
            stretches.max_by_key(|stretch| stretch.passed().len()).filter(|stretch| !stretch.passed().is_empty());
        let end = view.visits.get(&(message.station, message.trains[0])).and_then(|visit| visit.dep_info);
        longest.zip(end).is_some_and(|(stretch, end)| self.key(stretch.trip, stretch.last).0 == end.station)
    }
}
