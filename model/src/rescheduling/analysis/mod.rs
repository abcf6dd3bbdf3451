//! The analysis functions that the report leaves to be written (§6.2). They say *why* a timetable is not well formed.
//!
//! These are ours, and follow the corrected rules. Each takes O(n log n) time for n visits, plus the size of its
//! messages; one relation takes time quadratic in its trains. A rule that needs an observer which the constants lack
//! for some line is not applied to that line.

mod journeys;
mod lines;
mod message;
mod outlet;
mod overlaps;
mod partial;
mod relations;
mod stations;

use std::fmt;
use std::ops::ControlFlow;

pub use message::{Breach, Message};
use outlet::Outlet;
pub use partial::Reach;
use serde::{Deserialize, Serialize};

use super::{Constants, Network, TT};
use crate::notation::{Set, Show};

/// One group of checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Analysis {
    /// `is_dyn_wf_Visit`.
    VisitTimes,
    /// `movements_separated`.
    Separation,
    /// `no_track_conflicts`.
    Tracks,
    /// The part of `no_line_conflicts` on trains that go the same way.
    Following,
    /// The part of `no_line_conflicts` on trains that meet.
    Opposing,
    /// The part of `is_dyn_wf_TT` on line times.
    RunningTimes,
    /// `is_sat_Connection`, `is_sat_Disconnection` and `is_sat_Dependency`.
    Relations,
    /// `is_stat_wf_Visit`.
    Places,
    /// `is_stat_wf_journey`, but for the visits taken singly.
    Journeys,
    /// `is_stat_wf_Relations`.
    RelationVisits,
    /// A visit leaves for one that the timetable lacks. This is the paper's example in §4, and breaks no rule.
    NextVisits,
}

impl Analysis {
    /// Every analysis.
    pub const ALL: [Self; 11] = [
        Self::VisitTimes,
        Self::Separation,
        Self::Tracks,
        Self::Following,
        Self::Opposing,
        Self::RunningTimes,
        Self::Relations,
        Self::Places,
        Self::Journeys,
        Self::RelationVisits,
        Self::NextVisits,
    ];
    /// Together, these are `is_dyn_wf_TT`.
    pub const DYNAMIC: &[Self] = Self::ALL.split_at(7).0;
    /// Together, these are `is_stat_wf_TT`.
    pub const STATIC: &[Self] = &[Self::Places, Self::Journeys, Self::RelationVisits];

    /// Its name in JSON and in ids.
    pub fn name(self) -> &'static str {
        match self {
            Self::VisitTimes => "visit-times",
            Self::Separation => "separation",
            Self::Tracks => "tracks",
            Self::Following => "following",
            Self::Opposing => "opposing",
            Self::RunningTimes => "running-times",
            Self::Relations => "relations",
            Self::Places => "places",
            Self::Journeys => "journeys",
            Self::RelationVisits => "relation-visits",
            Self::NextVisits => "next-visits",
        }
    }
}

impl Show for Analysis {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Runs analyses. Only [`Analysis::Places`] looks at the network.
#[derive(Clone, Copy, Debug)]
pub struct Analyser<'a> {
    /// The rules and the observers.
    pub constants: &'a Constants,
    /// The network.
    pub net: &'a Network,
}

impl Analyser<'_> {
    /// What `analyses` report on a timetable.
    pub fn analyse(&self, analyses: &[Analysis], tt: &TT) -> Set<Message> {
        let mut messages = Vec::new();
        _ = self.for_each_message(analyses, tt, &mut |message| {
            messages.push(message);
            ControlFlow::Continue(())
        });
        messages.into_iter().collect()
    }

    /// Hands those messages to `receiver`, each once, and keeps none. It stops early if `receiver` says so.
    pub fn for_each_message(
        &self,
        analyses: &[Analysis],
        tt: &TT,
        receiver: &mut dyn FnMut(Message) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut out = Outlet::new(receiver);
        for analysis in analyses {
            match analysis {
                Analysis::VisitTimes => self.visit_times(&tt.visits, &mut out),
                Analysis::Separation => self.separation(&tt.visits, &mut out),
                Analysis::Tracks => self.tracks(&tt.visits, &mut out),
                Analysis::Following => self.following(&tt.visits, &mut out),
                Analysis::Opposing => self.opposing(&tt.visits, &mut out),
                Analysis::RunningTimes => self.running_times(&tt.visits, &mut out),
                Analysis::Relations => self.relations(tt, &mut out),
                Analysis::Places => self.places(&tt.visits, &mut out),
                Analysis::Journeys => self.journeys(&tt.visits, &mut out),
                Analysis::RelationVisits => self.relation_visits(tt, &mut out),
                Analysis::NextVisits => self.next_visits(&tt.visits, &mut out),
            }
        }
        out.flow()
    }
}
