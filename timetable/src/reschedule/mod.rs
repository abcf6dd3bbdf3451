//! Finds a feasible timetable with the least disruption. The report states this aim (§3) and gives no method, so the
//! method is ours.
//!
//! Every rule of the model says that one event lies some time after another, or offers a few such *gaps* to choose from:
//! one train leaves the track before the other comes, or the other way round. Given some gaps, the earliest times that
//! keep them are the best, since lateness only ever costs. So the search starts from the required times, takes the
//! earliest conflict, and tries each way to end it. A branch is dropped once it costs as much as the best one known.
//!
//! What it may do:
//!
//! - hold a train at a station, and so change the order of trains;
//! - cut a late train's stop down to the shortest stop, if the constants give one;
//! - let a train that is under way wait outside its next station. Any other keeps its line times;
//! - move a train that has not arrived to another track of a group that the task offers;
//! - give up a relation.
//!
//! No event is made earlier, and none that has occurred is changed.

mod conflicts;
mod facts;
mod plan;
mod search;
mod state;

pub(crate) use facts::{Facts, Stay};
use railcheck_model::rescheduling::disruption::Weights;
use railcheck_model::rescheduling::time::Time;
use railcheck_model::rescheduling::{Constants, Station, Step, TT, Track, Train};

use facts::AllExact;
use plan::Plan;
use search::{Order, search};

/// A timetable, and what has gone wrong with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task<'a> {
    /// The timetable that is wanted, with what has occurred.
    pub required: &'a TT,
    /// The rules.
    pub constants: &'a Constants,
    /// What counts as how much disruption.
    pub weights: &'a Weights,
    /// Pending departures that cannot be before some time.
    pub late_departures: Vec<((Station, Train), Time)>,
    /// Pending arrivals that cannot be before some time.
    pub late_arrivals: Vec<((Station, Train), Time)>,
    /// Tracks of a station, any of which can take the trains of the others.
    pub track_groups: Vec<(Station, Vec<Track>)>,
    /// Whether the conflicts that the required timetable has are left alone. Otherwise they are mended too.
    pub keeps_old_conflicts: bool,
}

/// What a search has come to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The adjustments that turn the required timetable into the best one found, if any was found.
    pub steps: Option<Vec<Step>>,
    /// The least disruption found if all trains keep their order and their tracks.
    pub disruption_in_order: Option<u64>,
    /// Whether the search ran to its end. Then no timetable has less disruption, or there is none.
    pub is_complete: bool,
}

impl<'a> Task<'a> {
    /// Nothing is late, no other track is offered, and every conflict is to be mended.
    pub fn new(required: &'a TT, constants: &'a Constants, weights: &'a Weights) -> Self {
        Self {
            required,
            constants,
            weights,
            late_departures: Vec::new(),
            late_arrivals: Vec::new(),
            track_groups: Vec::new(),
            keeps_old_conflicts: false,
        }
    }

    /// Searches. Effort is counted and not timed, so one task has one answer.
    pub fn solve(&self) -> Answer {
        self.solve_with(&AllExact)
    }

    pub(crate) fn solve_with(&self, facts: &dyn Facts) -> Answer {
        let plan = Plan::new(self, facts);
        let in_order = search(&plan, Order::Kept, None).best;
        let disruption_in_order = in_order.as_ref().map(|solution| solution.cost.disruption);
        // It is the one to beat, so trains change their order only where that gains something.
        let free = search(&plan, Order::Free, in_order);
        Answer {
            steps: free.best.map(|solution| solution.steps(&plan)),
            disruption_in_order,
            is_complete: free.is_complete,
        }
    }
}
