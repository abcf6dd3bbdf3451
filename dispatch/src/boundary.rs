//! What a unit must show of its part, so that its neighbours can run the analyses that are not distributable.

use std::collections::BTreeMap;
use std::sync::Arc;

use railcheck_model::notation::{Map, Name};
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{DepInfo, DispatchUnit, Station, Train, Visit, Visits};

use crate::letters::{Rosters, View};
use crate::setting::Setting;

/// One view for each neighbour.
pub type Views = Map<DispatchUnit, Arc<View>>;

/// Only where the train comes from and goes to, which is all that `journeys` reads. A delay then needs no news.
fn outline(v: Visit) -> Visit {
    let never = SchedTime::pending(0);
    let dep_info = v.dep_info.map(|info| DepInfo { line_time: 0, ..info });
    Visit { track: Name::EMPTY, arr: never, dep: never, arr_info: v.arr_info, dep_info }
}

/// A unit's side of its boundaries.
pub struct Boundary<'a> {
    pub setting: &'a Setting<'a>,
    pub unit: DispatchUnit,
    pub visits: &'a Visits,
    pub rosters: &'a Rosters,
    /// What the neighbours have shown it.
    pub heard: &'a Views,
}

impl Boundary<'_> {
    /// What it has to show each neighbour.
    pub fn views(&self) -> Views {
        let mut views: BTreeMap<DispatchUnit, View> = BTreeMap::new();
        self.show_shared_trains(&mut views);
        for &(key, v) in self.visits {
            if let Some(neighbour) = self.destination(v).filter(|&unit| unit != self.unit) {
                views.entry(neighbour).or_default().visits.insert(key, v);
            }
        }
        for (neighbour, view) in self.heard {
            for &((station, train), v) in &view.visits {
                let is_its_own = self.setting.unit_of(station) == Some(*neighbour);
                if let Some(info) = v.dep_info.filter(|_| is_its_own && self.destination(v) == Some(self.unit)) {
                    self.show_what_awaits(*neighbour, train, info, &mut views.entry(*neighbour).or_default().visits);
                }
            }
        }
        views.into_iter().map(|(neighbour, view)| (neighbour, Arc::new(view))).collect()
    }

    fn destination(&self, v: Visit) -> Option<DispatchUnit> {
        self.setting.unit_of(v.dep_info?.station)
    }

    fn show_shared_trains(&self, views: &mut BTreeMap<DispatchUnit, View>) {
        for (train, roster) in self.rosters {
            for neighbour in roster.iter().filter(|&&unit| unit != self.unit) {
                let view = views.entry(*neighbour).or_default();
                view.rosters.insert(*train, roster.clone());
                for &(key, v) in self.visits.iter().filter(|((_, tn), _)| tn == train) {
                    view.outlines.insert(key, outline(v));
                }
            }
        }
    }

    /// For a train that comes from a neighbour: its visit here, and on a dual line the trains that may meet it.
    fn show_what_awaits(&self, neighbour: DispatchUnit, train: Train, coming: DepInfo, shown: &mut Visits) {
        let mut show = |key: (Station, Train)| {
            if let Some(v) = self.look_up(key).filter(|_| self.setting.unit_of(key.0) != Some(neighbour)) {
                shown.insert(key, v);
            }
        };
        show((coming.station, train));
        if self.setting.scheme().is_dual(coming.line) != Ok(true) {
            return;
        }
        for &((station, other), v) in self.visits.iter().filter(|((station, _), _)| *station == coming.station) {
            if let Some(leaving) = v.dep_info.filter(|info| info.line == coming.line) {
                show((station, other));
                // It is on the line until its next visit, which in a faulty timetable may be anywhere.
                show((leaving.station, other));
            }
        }
    }

    /// A visit as its own unit has it. Passing on a copy of a copy could keep a deleted visit alive.
    fn look_up(&self, key: (Station, Train)) -> Option<Visit> {
        let owner = self.setting.unit_of(key.0)?;
        let visits = if owner == self.unit { self.visits } else { &self.heard.get(&owner)?.visits };
        visits.get(&key).copied()
    }

    /// Its own visits, with all that it has heard of others.
    pub fn known_visits(&self) -> Visits {
        let outlines = self.heard.values().map(|view| &view.outlines);
        let copies = self.heard.values().map(|view| &view.visits);
        // Of two pairs with one key, a map keeps the later.
        outlines.chain(copies).chain([self.visits]).flatten().copied().collect()
    }
}
