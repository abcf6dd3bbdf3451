//! Nets of the domain model: a chain of plain units, cut into stations and the lines between them.

use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::Index;
use railcheck_generators::domain::{NetCase, Removal};
use railcheck_model::domain::{Kind, Moment, Net, Path, Sorts, StationObservers, Timeline, UnitObservers};
use railcheck_model::notation::{Name, Set};
use serde_json::Value;

use crate::runner::as_json;

/// A station or a line.
#[derive(Clone, Debug)]
struct Part {
    /// For each of its units, whether a path through it is open.
    units: Vec<bool>,
    is_removed: bool,
}

fn part() -> impl Strategy<Value = Part> {
    (vec(weighted(0.15), 1..3), any::<bool>()).prop_map(|(units, is_removed)| Part { units, is_removed })
}

#[derive(Default)]
struct Chain {
    sorts: Sorts,
    next_connector: usize,
    whole: Net,
    after_removal: Net,
}

impl Chain {
    fn lay(&mut self, part: &Part) -> Set<Name> {
        let mut units = Set::new();
        for &is_open in &part.units {
            let [left, right] = [0, 1].map(|step| Name::numbered('C', self.next_connector + step));
            let unit = Name::numbered('U', self.next_connector);
            let states = [Set::new(), [Path(left, right)].into(), [Path(right, left)].into()];
            let state = states[usize::from(is_open)].clone();
            let connectors = [left, right].into();
            self.sorts
                .units
                .insert(unit, UnitObservers { kind: Some(Kind::Linear), connectors, state, states: states.into() });
            units.insert(unit);
            self.next_connector += 1;
        }
        self.whole.units = self.whole.units.union(&units);
        if !part.is_removed {
            self.after_removal.units = self.after_removal.units.union(&units);
        }
        units
    }

    fn add_station(&mut self, name: Name, part: &Part) {
        let units = self.lay(part);
        self.sorts.stations.insert(name, StationObservers { name, units, tracks: Set::new() });
        self.whole.stations.insert(name);
        if !part.is_removed {
            self.after_removal.stations.insert(name);
        }
    }

    fn add_line(&mut self, name: Name, part: &Part) {
        let units = self.lay(part);
        self.sorts.lines.insert(name, units);
        self.whole.lines.insert(name);
        if !part.is_removed {
            self.after_removal.lines.insert(name);
        }
    }

    /// Each station comes with the line that leads to it from the one before, if there is one.
    fn of(stations: &[(Option<Part>, Part)]) -> Self {
        let mut chain = Self::default();
        for (number, (line, station)) in stations.iter().enumerate() {
            match line {
                Some(line) if number > 0 => chain.add_line(Name::numbered('L', number), line),
                // Two stations must not touch.
                _ => chain.next_connector += 1,
            }
            chain.add_station(Name::numbered('S', number), station);
        }
        chain
    }
}

fn stations() -> impl Strategy<Value = Vec<(Option<Part>, Part)>> {
    vec((option::of(part()), part()), 1..5)
}

/// The sorts have more than the net does, and a line may have lost its stations.
pub fn nets() -> BoxedStrategy<Value> {
    let build = |Chain { sorts, after_removal, .. }| as_json(NetCase { net: after_removal, sorts });
    stations().prop_map(move |stations| build(Chain::of(&stations))).boxed()
}

pub fn removals() -> BoxedStrategy<Value> {
    let cases = (stations(), any::<Index>(), 0..5_u32).prop_map(|(stations, station, time)| {
        let Chain { sorts, whole, after_removal, .. } = Chain::of(&stations);
        let s = *station.get(&whole.stations);
        let mr = Timeline::new(whole.clone(), [(time, whole, after_removal)]);
        as_json(Removal { mr, t: Moment::at(time), s, sorts })
    });
    cases.boxed()
}
