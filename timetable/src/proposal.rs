//! Rescheduling a user's timetable: the task, and the proposal that comes of it.

use std::collections::HashSet;

use railcheck_model::notation::Partial;
use railcheck_model::rescheduling::disruption::{Scheduled, broken_relations, disruption};
use railcheck_model::rescheduling::{Adjustment, Step, TT, Train};
use serde::Serialize;

use super::adjustments::{Action, Narrator};
use super::applicability::Event;
use super::draft::Timing;
use super::names::{STATION, TRACK, named};
use super::railway::Key;
use super::railway_facts::RailwayFacts;
use super::reschedule::{Answer, Task};
use super::{Conflict, Railway};

/// An event that a delay puts off, and its time then.
pub(super) type Late = (Key, Event, u32);

/// One of the model's functions, applied.
#[derive(Debug, Serialize)]
struct Amendment {
    function: &'static str,
    train: String,
    station: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    arrival: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    departure: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    track: Option<String>,
}

/// What rescheduling has come to.
#[derive(Debug, Serialize)]
pub(super) struct Proposal {
    pub outcome: Scheduled,
    /// Whether no timetable has less disruption. If none was found, whether there is none.
    pub is_proven: bool,
    /// The conflicts that there would be if nothing were done.
    pub mends: Vec<Conflict>,
    pub adjustments: Vec<Action>,
    steps: Vec<Amendment>,
    pub disruption_seconds: Option<u64>,
    pub broken_relations: u64,
    pub disruption_in_order_seconds: Option<u64>,
}

impl Proposal {
    /// No timetable has been found.
    pub fn none(mends: Vec<Conflict>, is_proven: bool) -> Self {
        Self {
            outcome: Scheduled::NotFound,
            is_proven,
            mends,
            adjustments: Vec::new(),
            steps: Vec::new(),
            disruption_seconds: None,
            broken_relations: 0,
            disruption_in_order_seconds: None,
        }
    }
}

impl Railway {
    /// A CSV file or a feed does not say what has occurred. A delay is taken to become known at the planned time of the
    /// first event that is late, and all that was planned before that is reported as having occurred.
    pub(super) fn report_the_past(&mut self, late: &[Late]) -> Partial<()> {
        let planned = |&(key, event, _): &Late| Some(event.of(self.tt.visits.get(&key)?).time);
        let Some(now) = late.iter().filter_map(planned).min().filter(|_| self.draft.is_some()) else { return Ok(()) };
        let mut reports = Vec::new();
        for &(key, visit) in &self.tt.visits {
            let (station, train) = key;
            let is_late = |event: Event| late.iter().any(|late| (late.0, late.1) == (key, event));
            // A train that leaves late has arrived, even if it was to leave at once.
            let is_standing = visit.arr.time == now && is_late(Event::Departure);
            if visit.arr.time < now || is_standing {
                reports.push(Step { adjustment: Adjustment::ReportArrival(visit.arr.time), station, train });
            }
            if visit.dep.time.max(visit.arr.time) < now {
                reports.push(Step { adjustment: Adjustment::ReportDeparture(visit.dep.time), station, train });
            }
        }
        reports.iter().try_for_each(|step| self.adjust(step))
    }

    /// Searches for a timetable to take the place of this one.
    pub(super) fn solve(&self, late: &[Late]) -> Answer {
        let of_kind =
            |wanted: Event| late.iter().filter(|late| late.1 == wanted).map(|&(key, _, time)| (key, time)).collect();
        let mut task = Task::new(&self.tt, &self.constants, &self.weights);
        task.late_arrivals = of_kind(Event::Arrival);
        task.late_departures = of_kind(Event::Departure);
        task.keeps_old_conflicts = !late.is_empty();
        for group in &self.track_groups {
            task.track_groups
                .push((named(STATION, group.station), group.tracks.iter().map(|&track| named(TRACK, track)).collect()));
        }
        if self.draft.is_none() {
            return task.solve();
        }
        let is_stated = |late: &&Late| !self.timing(late.0).is_estimated();
        let times: Vec<u32> = late.iter().filter(is_stated).map(|&(_, _, time)| time).collect();
        task.solve_with(&RailwayFacts::new(self, &times))
    }

    fn amendment(&self, step: &Step) -> Amendment {
        let visit = if let Adjustment::AmendVisit(visit) = &step.adjustment { Some(visit) } else { None };
        Amendment {
            function: step.adjustment.name(),
            train: self.label(step.train),
            station: self.label(step.station),
            arrival: visit.map(|visit| self.clock(visit.arr.time)),
            departure: visit.map(|visit| self.clock(visit.dep.time)),
            track: visit.map(|visit| self.label(visit.track)).filter(|track| !track.is_empty()),
        }
    }

    /// The proposal, once its steps have turned `required` into this timetable.
    pub(super) fn proposal(&self, required: &TT, late: &[Late], answer: &Answer, mends: Vec<Conflict>) -> Proposal {
        let steps = answer.steps.as_deref().unwrap_or_default();
        let seconds = |length: u64| length.saturating_mul(self.unit().into());
        Proposal {
            outcome: Scheduled::with_feasible(required, &self.tt),
            is_proven: answer.is_complete,
            mends,
            adjustments: Narrator { railway: self, required, late }.actions(steps),
            steps: steps.iter().map(|step| self.amendment(step)).collect(),
            disruption_seconds: Some(seconds(disruption(&self.weights, required, &self.tt))),
            broken_relations: broken_relations(required, &self.tt),
            disruption_in_order_seconds: answer.disruption_in_order.map(seconds),
        }
    }

    /// A change of order needs a second track, and only known tracks and lines show that there is one.
    pub(super) fn note_on_passing(&self, proposal: &Proposal) -> Option<String> {
        let changes_order = proposal.adjustments.iter().any(|action| action.kind == "order");
        let is_unknown = self.unchecked.iter().any(|open| ["track-occupied", "overtaking"].contains(&open.rule));
        let note = "Trains change their order, and not all tracks and lines are known. See that they can pass each other there.";
        (changes_order && is_unknown).then(|| note.to_owned())
    }

    /// What a proposal that changes these trains has had to assume.
    pub(super) fn note_on_estimates(&self, changed: &HashSet<Train>) -> Option<String> {
        let trips = changed.iter().filter_map(|&train| self.part(train)).map(|part| part.trip);
        let passes = trips.flat_map(|trip| self.calls(trip)).any(|call| call.timing == Timing::Passed);
        passes.then(|| "The proposal takes a train to pass stations at even intervals between its calls.".to_owned())
    }
}
