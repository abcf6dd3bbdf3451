//! What a unit holds: its part, the messages of its analyses, and its side of the exchange with each neighbour.

use std::sync::Arc;

use railcheck_model::notation::{Map, Set};
use railcheck_model::rescheduling::analysis::{Analysis, Message};
use railcheck_model::rescheduling::{DispatchUnit, Station, Step, TT, Train, Visits};

use crate::boundary::{Boundary, Views};
use crate::letters::{Briefing, Content, Party, Reaction, Roster, Rosters, Share, View};
use crate::setting::{Safeguard, Setting};

/// The analyses that read other units' visits. These compare trains with each other.
const ACROSS_TRAINS: [Analysis; 2] = [Analysis::Following, Analysis::Opposing];
/// These take one train at a time.
const ALONG_A_TRAIN: [Analysis; 3] = [Analysis::RunningTimes, Analysis::Journeys, Analysis::NextVisits];

/// How far the exchange with one neighbour has got. Version 0 is what the centre has told both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Versions {
    heard: u32,
    told: u32,
    noted: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Office {
    unit: DispatchUnit,
    pub part: TT,
    /// The messages about its own stations.
    pub messages: Set<Message>,
    rosters: Rosters,
    heard: Views,
    /// What it has to show each neighbour, and what it has last sent them.
    due: Views,
    told: Views,

    versions: Map<DispatchUnit, Versions>,
    /// Whether anything has changed since `due` was worked out.
    has_changed: bool,
}

impl Office {
    pub fn open(setting: &Setting, unit: DispatchUnit, briefing: &Briefing) -> Self {
        let mut office = Self {
            unit,
            part: briefing.part.clone(),
            messages: Set::new(),
            rosters: briefing.rosters.clone(),
            heard: briefing.views.clone(),
            due: Views::new(),
            told: Views::new(),
            versions: Map::new(),
            has_changed: false,
        };
        office.due = office.boundary(setting).views();
        office.told = office.due.clone();
        office.revise(setting, Set::new(), setting.analyser().analyse(&Analysis::ALL, &office.known(setting)));
        office
    }

    fn boundary<'a>(&'a self, setting: &'a Setting) -> Boundary<'a> {
        Boundary { setting, unit: self.unit, visits: &self.part.visits, rosters: &self.rosters, heard: &self.heard }
    }

    /// The timetable as far as it knows it.
    fn known(&self, setting: &Setting) -> TT {
        TT { visits: self.boundary(setting).known_visits(), relations: self.part.relations.clone() }
    }

    fn owns(&self, setting: &Setting, station: Station) -> bool {
        setting.unit_of(station) == Some(self.unit)
    }

    /// Replaces what some analysis said before a change by what it says after it.
    fn revise(&mut self, setting: &Setting, before: Set<Message>, after: Set<Message>) {
        let own = after.into_iter().filter(|message| self.owns(setting, message.station));
        let kept = self.messages.iter().filter(|message| !before.has(message)).cloned();
        self.messages = kept.chain(own).collect();
    }

    pub fn share(&self, train: Train) -> Share {
        let visits = self.part.visits.restricted(|(_, tn)| *tn == train);
        Share { visits, roster: self.rosters.get(&train).cloned().unwrap_or_default() }
    }

    pub fn is_on_roster(&self, train: Train) -> bool {
        self.rosters.has(&train)
    }

    /// Adds to a roster, if the unit is on it.
    pub fn enrol(&mut self, train: Train, roster: &Roster) {
        let known = self.rosters.get(&train).cloned().unwrap_or_default();
        if roster.has(&self.unit) && !roster.is_subset(&known) {
            self.rosters.insert(train, known.union(roster));
            self.has_changed = true;
        }
    }

    /// Makes its side of a step, given the visits of the other units concerned. False if the function has no value.
    pub fn adjust(&mut self, setting: &Setting, step: &Step, gathered: &Visits) -> bool {
        let others = gathered.restricted(|(station, _)| !self.owns(setting, *station));
        let joint = TT { visits: others.overridden(&self.part.visits), relations: self.part.relations.clone() };
        let Ok(adjusted) = setting.scheme().adjust(&step.adjustment, step.key(), &joint) else { return false };
        let visits = adjusted.visits.restricted(|(station, _)| self.owns(setting, *station));

        let before = setting.analyser().analyse_partially(step, &self.known(setting));
        self.part = TT { visits, relations: adjusted.relations };
        let after = setting.analyser().analyse_partially(step, &self.known(setting));
        self.revise(setting, before, after);
        self.has_changed = true;
        true
    }

    fn versions(&self, neighbour: DispatchUnit) -> Versions {
        self.versions.get(&neighbour).copied().unwrap_or_default()
    }

    /// Takes a neighbour's news, unless it has later ones.
    pub fn hear(&mut self, setting: &Setting, neighbour: DispatchUnit, version: u32, view: Arc<View>) {
        let versions = self.versions(neighbour);
        if version <= versions.heard && setting.has(Safeguard::DuplicateDetection) {
            return;
        }
        self.versions.insert(neighbour, Versions { heard: version, ..versions });
        for (train, roster) in &view.rosters {
            self.enrol(*train, roster);
        }
        let before = self.boundary(setting).known_visits();
        self.heard.insert(neighbour, view);
        let after = self.boundary(setting).known_visits();
        self.has_changed = true;

        let changed = changed_trains(&before, &after);
        if !changed.is_empty() {
            self.revise(setting, with_copies(setting, before, &changed), with_copies(setting, after, &changed));
        }
    }

    pub fn noted(&mut self, neighbour: DispatchUnit, version: u32) {
        let versions = self.versions(neighbour);
        self.versions.insert(neighbour, Versions { noted: versions.noted.max(version), ..versions });
    }

    /// Sends news to just those neighbours whose view has changed. It waits until the last news is noted, so that on a
    /// slow channel several changes go in one letter.
    pub fn tell(&mut self, setting: &Setting, out: &mut Reaction) {
        if std::mem::take(&mut self.has_changed) && setting.has(Safeguard::Exchange) {
            self.due = self.boundary(setting).views();
        }
        if self.due == self.told {
            return;
        }
        for neighbour in self.due.dom().union(&self.told.dom()) {
            let versions = self.versions(neighbour);
            let due = self.due.get(&neighbour);
            if versions.noted < versions.told || due == self.told.get(&neighbour) {
                continue;
            }
            let told = std::mem::take(&mut self.told);
            self.told = match due {
                Some(view) => told.with(neighbour, Arc::clone(view)),
                None => told.without(&neighbour),
            };
            let version = versions.told + 1;
            self.versions.insert(neighbour, Versions { told: version, ..versions });
            let news = Content::News(version, due.cloned().unwrap_or_default());
            out.send(Party::Unit(self.unit), Party::Unit(neighbour), news);
        }
    }

    /// Sends the news again that is not yet noted.
    pub fn repeat(&self, out: &mut Reaction) {
        for (neighbour, versions) in self.versions.iter().filter(|(_, versions)| versions.noted < versions.told) {
            let view = self.told.get(neighbour).cloned().unwrap_or_default();
            out.send(Party::Unit(self.unit), Party::Unit(*neighbour), Content::News(versions.told, view));
        }
    }
}

fn changed_trains(before: &Visits, after: &Visits) -> Set<Train> {
    let keys = before.keys().chain(after.keys());
    keys.filter(|key| before.get(key) != after.get(key)).map(|(_, train)| *train).collect()
}

/// The part of the analysis that new copies of these trains' visits call into question.
fn with_copies(setting: &Setting, visits: Visits, trains: &Set<Train>) -> Set<Message> {
    let of_trains = TT { visits: visits.restricted(|(_, train)| trains.has(train)), ..TT::default() };
    let of_all = TT { visits, ..TT::default() };
    setting.analyser().analyse(&ALONG_A_TRAIN, &of_trains).union(&setting.analyser().analyse(&ACROSS_TRAINS, &of_all))
}
