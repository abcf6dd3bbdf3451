//! The messages of the analyses, without those that only the model's form or a guess gives rise to.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::ops::ControlFlow;

use railcheck_model::notation::Name;
use railcheck_model::rescheduling::analysis::{Analyser, Analysis, Breach, Message};
use railcheck_model::rescheduling::{Network, TT, Train};

use super::Railway;
use super::applicability::Event::{Arrival, Departure};
use super::draft::Timing;
use super::passes::Crossings;
use super::wording::heading;

/// The conflicts of one rule are kept until they name this many trains, which for most rules is two each.
const MAX_KEPT: usize = 100_000;
/// An analysis stops when its messages have named this many. That takes some seconds.
const MAX_EXAMINED: usize = 50_000_000;
/// Twin messages come close together, so those seen longer ago than this many are forgotten.
const MAX_TWINS: usize = 200_000;

/// What the analyses have found.
#[derive(Default)]
pub(super) struct Found {
    /// By rule and time.
    pub kept: Vec<Message>,
    /// For each rule that has more conflicts, how many.
    pub omitted: BTreeMap<&'static str, u64>,
    /// The rules whose analysis was stopped, so that they may have more still.
    pub unfinished: Vec<&'static str>,
    pub crossings: Crossings,
}

/// Takes in messages, and keeps the conflicts among them.
struct Sieve<'a> {
    railway: &'a Railway,
    /// If given, only the conflicts of these trains are of interest.
    concerned: Option<&'a HashSet<Train>>,
    found: Found,
    trains_kept: BTreeMap<&'static str, usize>,
    twins: HashSet<(Name, &'static str, i64, Vec<Train>)>,
}

impl Sieve<'_> {
    /// Trains with equal times are each at fault with the other, which is one conflict.
    fn is_twin(&mut self, message: &Message) -> bool {
        let when = match message.breach {
            Breach::Overtaking { .. } | Breach::LineFull { .. } => message.time.map_or(0, i64::from),
            Breach::ArrivalDepartureSeparation { gap, .. } => gap,
            _ => return false,
        };
        if self.twins.len() * message.trains.len() > 2 * MAX_TWINS {
            self.twins.clear();
        }
        let mut trains = message.trains.clone();
        trains.sort_unstable();
        !self.twins.insert((message.station, message.breach.rule(), when, trains))
    }

    fn take(&mut self, mut message: Message) {
        let is_of_interest =
            self.concerned.is_none_or(|trains| message.trains.iter().any(|train| trains.contains(train)));
        if !is_of_interest
            || !self.railway.is_conflict(&mut message, &mut self.found.crossings)
            || self.is_twin(&message)
        {
            return;
        }
        let rule = message.breach.rule();
        let kept = self.trains_kept.entry(rule).or_default();
        if *kept < MAX_KEPT {
            *kept += message.trains.len();
            self.found.kept.push(message);
        } else {
            *self.found.omitted.entry(rule).or_default() += 1;
        }
    }

    /// Runs one analysis on each of some views of the timetable, and takes the messages that `is_meant` accepts.
    fn run<'t>(
        &mut self,
        analyser: Analyser,
        analysis: Analysis,
        views: impl IntoIterator<Item = Cow<'t, TT>>,
        is_meant: impl Fn(&TT, &Message) -> bool,
    ) {
        let mut examined = 0;
        for view in views {
            let flow = analyser.for_each_message(&[analysis], &view, &mut |message| {
                examined += message.trains.len();
                if is_meant(&view, &message) {
                    self.take(message);
                }
                if examined < MAX_EXAMINED { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            if flow.is_break() {
                self.found.unfinished.extend(rules_of(analysis));
                return;
            }
        }
    }
}

/// The rules of an analysis that can have a message for every two trains.
fn rules_of(analysis: Analysis) -> &'static [&'static str] {
    match analysis {
        Analysis::Separation => {
            &["arrival-separation", "departure-separation", "arrival-departure-separation", "line-separation"]
        }
        Analysis::Tracks => &["track-occupied"],
        Analysis::Following => &["overtaking", "line-full"],
        Analysis::Opposing => &["head-on"],
        _ => &["relation-broken"],
    }
}

impl Railway {
    /// Leaves among the trains of a message about a full line those that take up room, and says whether they fill it.
    fn is_line_full(&self, message: &mut Message, capacity: u32) -> bool {
        let station = message.station;
        let Some(ends) = self.ends_of_run((station, message.trains[0])) else { return true };
        if self.is_passing_run((station, message.trains[0])) {
            return false;
        }
        let mut counted: Vec<Train> = Vec::new();
        for &train in &message.trains {
            // Only a coupling can make one of two trains that are on a line together.
            let partners = if self.vehicles.couplings.is_empty() { counted.len().min(1) } else { counted.len() };
            let is_another = counted[..partners].iter().all(|&other| self.are_two_between(ends, [train, other]));
            if is_another && !self.is_passing_run((station, train)) {
                counted.push(train);
            }
        }
        message.trains = counted;
        message.trains.len() > capacity as usize
    }

    /// Whether a message tells of a conflict that the file really has.
    fn is_conflict(&self, message: &mut Message, crossings: &mut Crossings) -> bool {
        if self.draft.is_none() {
            return true;
        }
        // What the trains of other days do among themselves belongs to those days.
        if message.trains.iter().all(|&train| self.day(train) != 0) {
            return false;
        }
        let station = message.station;
        let trains = [message.trains[0], message.trains[message.trains.len().min(2) - 1]];
        let [first, second] = trains.map(|train| (station, train));
        let are_two_on_the_line = || self.ends_of_run(first).is_none_or(|ends| self.are_two_between(ends, trains));
        let is_own_visit = || self.source(first).is_some_and(|source| !source.is_repeat);
        match message.breach {
            Breach::LeavesBeforeArriving => is_own_visit(),
            // A delay makes a short stop of a pass.
            Breach::ShortStop { .. } => {
                let is_stop = self.source(first).is_some_and(|source| source.call().arrival != source.call().departure);
                is_stop && is_own_visit() && self.is_exact(first)
            }
            Breach::ArrivalSeparation { .. } => self.separates((first, Arrival), (second, Arrival)),
            Breach::DepartureSeparation { .. } => self.separates((first, Departure), (second, Departure)),
            Breach::ArrivalDepartureSeparation { .. } => self.separates((first, Arrival), (second, Departure)),
            Breach::TrackOccupied { .. } => self.are_two_at(station, trains),
            Breach::LineSeparation { .. } | Breach::Overtaking { .. } => are_two_on_the_line(),
            Breach::LineFull { capacity, .. } => self.is_line_full(message, capacity),
            Breach::HeadOn { .. } => self.do_meet(station, trains, crossings),
            _ => true,
        }
    }

    /// The visits that a separation can apply to. Leaving the others out spares their messages, which may be millions.
    fn separated_visits(&self) -> Option<Cow<'_, TT>> {
        let c = &self.constants;
        if [c.min_arr_sep, c.min_dep_sep, c.min_arr_dep_sep, c.min_line_sep] == [0; 4] {
            return None;
        }
        if self.separating.is_none() && !self.has_call(|call| call.timing != Timing::Exact) {
            return Some(Cow::Borrowed(&self.tt));
        }
        let visits = self.tt.visits.restricted(|&key| self.separates_at(key.0) && self.is_exact(key));
        Some(Cow::Owned(TT { visits, ..TT::default() }))
    }

    /// The conflicts of the timetable, or only those in which one of the `concerned` trains has a part.
    pub(super) fn messages(&self, concerned: Option<&HashSet<Train>>) -> Found {
        let no_network = Network::default();
        let analyser = Analyser { constants: &self.constants, net: self.net.as_ref().unwrap_or(&no_network) };
        let mut sieve = Sieve {
            railway: self,
            concerned,
            found: Found::default(),
            trains_kept: BTreeMap::new(),
            twins: HashSet::new(),
        };
        let is_case = self.draft.is_none();
        let has_lines = is_case || !self.constants.is_dual.is_empty();
        let whole_if = |is_needed: bool| is_needed.then_some(Cow::Borrowed(&self.tt));
        for (analysis, view) in [
            (Analysis::VisitTimes, whole_if(true)),
            (Analysis::RunningTimes, whole_if(true)),
            (Analysis::Separation, self.separated_visits()),
            (Analysis::Tracks, whole_if(is_case || self.has_call(|call| call.track.is_some()))),
            (Analysis::Opposing, has_lines.then(|| self.with_passing_times_open())),
            (Analysis::Relations, whole_if(is_case)),
            (Analysis::Journeys, whole_if(is_case)),
            (Analysis::Places, whole_if(self.net.is_some())),
        ] {
            sieve.run(analyser, analysis, view, |_, _| true);
        }
        // The order of trains that pass a station is known only at the ends of their run.
        sieve.run(analyser, Analysis::Following, whole_if(has_lines), |_, message| {
            !matches!(message.breach, Breach::Overtaking { .. }) || self.passing_train(message).is_none()
        });
        sieve.run(analyser, Analysis::Following, self.stretches().map(Cow::Owned), |view, message| {
            matches!(message.breach, Breach::Overtaking { .. }) && self.is_of_this_stretch(view, message)
        });
        self.waits.iter().flat_map(|wait| self.broken_wait(analyser, wait)).for_each(|message| sieve.take(message));

        let mut found = sieve.found;
        found.kept.sort_unstable();
        // A transfer may be given twice.
        found.kept.dedup();
        found.kept.sort_by_cached_key(|message| (heading(message.breach.rule()), message.time));
        found
    }
}
