//! The dispatch centre. It distributes the timetable, and then only says where to look for a train.

use std::collections::BTreeMap;
use std::sync::Arc;

use railcheck_model::notation::{Map, Partial};
use railcheck_model::rescheduling::{DispatchUnit, Train};

use crate::boundary::Boundary;
use crate::letters::{Briefing, Content, Input, Letter, Party, Reaction, Roster, Rosters, Round, Share, View};
use crate::lock::Lock;
use crate::setting::Setting;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Centre {
    /// For each name in use, at least one unit of its roster.
    register: Rosters,
    lock: Lock,
    /// The parts whose arrival is not yet confirmed.
    unconfirmed: Map<DispatchUnit, Arc<Briefing>>,
}

fn first_rosters(setting: &Setting) -> Partial<Rosters> {
    let mut rosters: BTreeMap<Train, Roster> = BTreeMap::new();
    let related = setting.tt.relations.iter().flat_map(|(station, relations)| {
        relations.iter().flat_map(|relation| relation.trains()).map(|train| (*station, train))
    });
    for (station, train) in setting.tt.visits.keys().copied().chain(related) {
        rosters.entry(train).or_default().insert(setting.scheme().du_of(station)?);
    }
    for &(train, unit) in setting.spare_names {
        rosters.entry(train).or_default().insert(unit);
    }
    Ok(rosters.into_iter().collect())
}

/// Lets every unit hear what its neighbours would tell it. What it hears can change what it has to show.
fn exchange_views(setting: &Setting, briefings: &mut Map<DispatchUnit, Briefing>) {
    let mut waiting = briefings.dom().to_vec();
    while let Some(unit) = waiting.pop() {
        let Some(Briefing { part, rosters, views }) = briefings.get(&unit) else { continue };
        let shown = Boundary { setting, unit, visits: &part.visits, rosters, heard: views }.views();
        for (neighbour, view) in shown {
            let Some(other) = briefings.get_mut(&neighbour) else { continue };
            let heard = other.views.get(&unit).map(|heard: &Arc<View>| &heard.visits);
            let is_new = heard.map_or(!view.visits.is_empty(), |heard| *heard != view.visits);
            other.views.insert(unit, view);
            if is_new && !waiting.contains(&neighbour) {
                waiting.push(neighbour);
            }
        }
    }
}

impl Centre {
    /// It has no value if the timetable has a station of no unit.
    pub fn new(setting: &Setting) -> Partial<Self> {
        let register = first_rosters(setting)?;
        let briefing = |(unit, part)| {
            let rosters = register.iter().filter(|(_, roster)| roster.has(&unit)).cloned().collect();
            (unit, Briefing { part, rosters, views: Map::new() })
        };
        let mut briefings = setting.scheme().distribute(setting.tt)?.into_iter().map(briefing).collect();
        exchange_views(setting, &mut briefings);
        let unconfirmed = briefings.into_iter().map(|(unit, briefing)| (unit, Arc::new(briefing))).collect();
        Ok(Self { register, lock: Lock::default(), unconfirmed })
    }

    pub fn take(&mut self, setting: &Setting, input: Input, out: &mut Reaction) {
        match input {
            Input::Letter(letter) => self.read(setting, letter, out),
            Input::Timeout => {
                for (unit, briefing) in &self.unconfirmed {
                    out.send(Party::Centre, Party::Unit(*unit), Content::Part(Arc::clone(briefing)));
                }
            }
            Input::Request(_) => {}
        }
    }

    fn read(&mut self, setting: &Setting, Letter { from, content, .. }: Letter, out: &mut Reaction) {
        match content {
            Content::Ready => self.unconfirmed = self.unconfirmed.restricted(|unit| Party::Unit(*unit) != from),
            Content::Lock(round) if self.lock.ask(setting, round) => self.grant(round, out),
            Content::Decision(round, commit) => {
                if !self.lock.has_ended(round) {
                    if let Some(commit) = commit {
                        self.register.insert(round.train, commit.roster.clone());
                    }
                    if let Some(next) = self.lock.end(setting, round) {
                        self.grant(next, out);
                    }
                }
                out.send(Party::Centre, from, Content::Done(round));
            }
            _ => {}
        }
    }

    fn grant(&self, round: Round, out: &mut Reaction) {
        let roster = self.register.get(&round.train).cloned().unwrap_or_default();
        let share = Arc::new(Share { roster, ..Share::default() });
        out.send(Party::Centre, Party::Unit(round.coordinator), Content::Grant(round, share));
    }

    pub fn is_contended(&self) -> bool {
        self.lock.has_waiters()
    }

    pub fn is_idle(&self) -> bool {
        self.lock.is_free() && self.unconfirmed.is_empty()
    }
}
