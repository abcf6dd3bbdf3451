//! Which part of a railway its running map shows.

use std::collections::HashSet;

use railcheck_model::rescheduling::analysis::Message;
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{Station, TT, Train, Visit, Visits};

use super::Railway;
use super::railway::Key;
use super::running_map::{Mark, RunningMap};

/// A timetable with no more visits than these is drawn whole, whatever has changed.
const SMALL: usize = 200;
/// Otherwise the map reaches this many seconds beyond the changes.
const MARGIN: u32 = 15 * 60;

/// The stations and the period in which something has changed.
pub struct Focus {
    stations: HashSet<Station>,
    from: u32,
    until: u32,
}

impl Railway {
    /// Where this timetable differs from the required one, unless it is small or the same.
    pub(super) fn focus(&self, required: &TT) -> Option<Focus> {
        let pairs = required.visits.iter().zip(&self.tt.visits).filter(|_| required.visits.len() > SMALL);
        let changed: Vec<_> = pairs.filter(|(was, is)| was != is).collect();
        let margin = MARGIN / self.unit();
        Some(Focus {
            stations: changed.iter().map(|((key, _), _)| key.0).collect(),
            from: changed.iter().map(|((_, was), _)| was.arr.time).min()?.saturating_sub(margin),
            until: changed.iter().map(|(_, (_, is))| is.dep.time).max()?.saturating_add(margin),
        })
    }

    /// The visits to draw, with times from the beginning of the checked day.
    fn drawn(&self, tt: &TT, focus: Option<&Focus>) -> Visits {
        let is_in_focus = |key: &Key, visit: &Visit| {
            focus.is_none_or(|focus| {
                focus.stations.contains(&key.0) && visit.dep.time >= focus.from && visit.arr.time <= focus.until
            })
        };
        let shown =
            tt.visits.iter().filter(|(key, visit)| visit.dep.time >= self.midnight() && is_in_focus(key, visit));
        let of_the_day = |at: SchedTime| SchedTime { time: at.time.saturating_sub(self.midnight()), ..at };
        let visit = |&(key, visit): &(Key, Visit)| {
            // The map would follow a train to a next station that it lacks.
            let dep_info = visit.dep_info.filter(|_| focus.is_none());
            (key, Visit { arr: of_the_day(visit.arr), dep: of_the_day(visit.dep), dep_info, ..visit })
        };
        shown.map(visit).collect()
    }

    /// Each message with its sentence.
    pub(super) fn marks(&self, messages: &[Message]) -> Vec<Mark> {
        let mark = |message: &Message| {
            Some(Mark {
                station: message.station,
                time: message.time?.checked_sub(self.midnight())?,
                text: self.sentence(message),
            })
        };
        messages.iter().filter_map(mark).collect()
    }

    pub(super) fn map(&self, tt: &TT, marks: Vec<Mark>, focus: Option<&Focus>) -> RunningMap {
        RunningMap::of_visits(&self.drawn(tt, focus), self.unit(), marks, &|name| self.label(name))
    }

    /// The required journeys of the `changed` trains, to be drawn behind those of a proposal.
    pub(super) fn former_visits(&self, required: &TT, changed: &HashSet<Train>, focus: Option<&Focus>) -> Visits {
        self.drawn(required, focus).restricted(|(_, train)| changed.contains(train))
    }
}
