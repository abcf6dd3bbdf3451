//! Disruption, and the three outcomes of scheduling (§3).
//!
//! The report and the paper (§2) say in words that late arrivals and broken relations disrupt, and give no formula. These
//! formulas are ours. They leave out what the report also names, cancelled and extra stops, since nothing here proposes one.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::time::TimeInterval;
use super::{Rescheduling, Station, TT, Train};
use crate::notation::{Map, Nat, Partial, Set, Show, for_all, shown};

/// What lateness and broken relations count for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Weights {
    /// How many times the lateness of a train counts. For one that is not named, it is once.
    pub trains: Map<Train, Nat>,
    /// The arrivals that matter to nobody, such as where a train only passes.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pub uncounted: Set<(Station, Train)>,
    /// The lateness that is as bad as one broken relation.
    pub broken_relation: TimeInterval,
}

impl Weights {
    /// How many times the lateness of one arrival counts.
    pub fn of_arrival(&self, key: (Station, Train)) -> Nat {
        if self.uncounted.has(&key) { 0 } else { self.trains.get(&key.1).copied().unwrap_or(1) }
    }
}

impl Show for Weights {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let trains = shown(&self.trains);
        write!(f, "(trains {trains}, broken_relation {})", self.broken_relation)
    }
}

/// What comes of scheduling, in the order of the report's three possibilities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scheduled {
    /// A feasible timetable has all the journeys, at the required times and with the required relations.
    AsRequired,
    /// A feasible timetable has all the journeys, but some time differs or some relation is given up.
    Modified,
    /// There is no feasible timetable with all the journeys, or none was found. The report treats both alike.
    NotFound,
}

impl Scheduled {
    /// The outcome, given a timetable that is known to be feasible.
    pub fn with_feasible(required: &TT, tt: &TT) -> Self {
        let keeps_times = for_all(&required.visits, |(key, wanted)| {
            tt.visits.get(key).is_some_and(|v| v.arr.time == wanted.arr.time && v.dep.time == wanted.dep.time)
        });
        if !for_all(required.visits.keys(), |key| tt.visits.has(key)) {
            Self::NotFound
        } else if keeps_times && broken_relations(required, tt) == 0 {
            Self::AsRequired
        } else {
            Self::Modified
        }
    }
}

/// The lateness of every arrival from another station, times its weight.
pub fn late_arrivals(weights: &Weights, required: &TT, tt: &TT) -> u64 {
    let arrivals = required.visits.iter().filter(|(_, wanted)| wanted.arr_info.is_some());
    let weighted = arrivals.filter_map(|(key, wanted)| {
        let lateness = tt.visits.get(key)?.arr.time.saturating_sub(wanted.arr.time);
        Some(u64::from(lateness) * u64::from(weights.of_arrival(*key)))
    });
    weighted.fold(0, u64::saturating_add)
}

/// How many of the required relations the timetable has given up. If it is feasible, it meets the others.
pub fn broken_relations(required: &TT, tt: &TT) -> u64 {
    let given_up = required.relations.iter().map(|(st, wanted)| {
        wanted.iter().filter(|reln| !tt.relations.get(st).is_some_and(|kept| kept.has(reln))).count() as u64
    });
    given_up.sum()
}

/// The disruption of a feasible timetable, compared with the required one, as a length of time.
pub fn disruption(weights: &Weights, required: &TT, tt: &TT) -> u64 {
    let of_relations = broken_relations(required, tt).saturating_mul(weights.broken_relation.into());
    late_arrivals(weights, required, tt).saturating_add(of_relations)
}

impl Rescheduling<'_> {
    /// Which of the three outcomes it is, if scheduling has come up with `found`.
    pub fn outcome(&self, required: &TT, found: Option<&TT>) -> Partial<Scheduled> {
        Ok(match found {
            Some(tt) if self.is_dyn_wf_tt(tt)? => Scheduled::with_feasible(required, tt),
            _ => Scheduled::NotFound,
        })
    }
}
