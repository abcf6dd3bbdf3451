//! Nets that change over time.

use railcheck_harness::{Choices, Generator};
use railcheck_model::domain::{ManagedNet, Moment, Net, Path, Sorts, Station, Unit, UnitObservers};
use railcheck_model::notation::{Name, Set};

use super::net::{Site, rails};
use crate::case;
use crate::layout::station_name;

case! {
    /// A managed net, with a time and a station that may be removed then.
    Removal { mr: ManagedNet, t: Moment, s: Station, sorts: Sorts } from removals()
}

case! {
    /// A net before and after some change.
    NetChange { before: Net, after: Net, sorts: Sorts } from state_changes()
}

impl Site {
    /// The net less a station, and mostly less the lines that touch it. What goes has mostly been closed.
    pub fn without_station(&mut self, c: &mut Choices, net: &Net, s: Station, closing: u32) -> Net {
        let own = self.sorts.stations.get(&s).map(|station| station.units.clone()).unwrap_or_default();
        let connectors = |units: &Set<Unit>| -> Set<Name> {
            units.iter().filter_map(|u| self.sorts.units.get(u)).flat_map(|u| u.connectors.iter().copied()).collect()
        };
        let edge = connectors(&own);
        let mut after = net.clone();
        let mut gone = vec![own];
        for (line, units) in self.sorts.lines.iter().filter(|(_, units)| !connectors(units).is_disjoint(&edge)) {
            if net.lines.has(line) && !c.chance(8) {
                after.lines = after.lines.without(line);
                gone.push(units.clone());
            }
        }
        after.stations = after.stations.without(&s);
        for units in gone {
            after.units = after.units.difference(&units);
            if !c.chance(100 - closing) {
                self.close(&units);
            }
        }
        after
    }

    /// The net with one unit in another state.
    pub fn with_other_state(&mut self, c: &mut Choices, net: &Net) -> Net {
        let Some(&old) = c.pick_any(&net.units) else { return net.clone() };
        let mut unit = self.sorts.units.get(&old).cloned().unwrap_or_default();
        unit.state = c.pick_any(unit.states.iter().filter(|state| **state != unit.state)).cloned().unwrap_or_default();
        self.with_other_unit(net, old, unit)
    }

    /// The net with `unit` in place of `old`, and so with another track, and another line or station.
    pub fn with_other_unit(&mut self, net: &Net, old: Unit, unit: UnitObservers) -> Net {
        let primed = |name: Name| Name::new(&format!("{name}_"));
        let sorts = &mut self.sorts;
        sorts.units.insert(primed(old), unit);
        let swap = |names: &Set<Name>, old: Name| names.iter().map(|&n| if n == old { primed(n) } else { n }).collect();
        let mut after = Net { units: swap(&net.units, old), ..net.clone() };
        for &l in &net.lines {
            if let Some(units) = sorts.lines.get(&l).filter(|units| units.has(&old)) {
                sorts.lines.insert(primed(l), swap(units, old));
                after.lines = swap(&after.lines, l);
            }
        }
        for &s in &net.stations {
            let Some(mut station) = sorts.stations.get(&s).filter(|s| s.units.has(&old)).cloned() else { continue };
            for track in station.tracks.clone() {
                if let Some(units) = sorts.tracks.get(&track).filter(|units| units.has(&old)) {
                    sorts.tracks.insert(primed(track), swap(units, old));
                    station.tracks = swap(&station.tracks, track);
                }
            }
            station.units = swap(&station.units, old);
            sorts.stations.insert(primed(s), station);
            after.stations = swap(&after.stations, s);
        }
        after
    }

    /// The net with a line or station replaced by one on the same connectors: one with other rails, another name or
    /// other tracks.
    fn with_replacement(&mut self, c: &mut Choices, net: &Net) -> Net {
        if c.chance(50) {
            let old = c.pick(&net.units);
            let mut paths: Vec<Path> =
                self.sorts.units.get(&old).into_iter().flat_map(|unit| unit.states.iter().flatten()).copied().collect();
            // A two-way unit loses a path, and a one-way unit gains the way back.
            match paths[..] {
                [Path(from, to)] => paths.push(Path(to, from)),
                _ => {
                    let lost = c.pick(&paths);
                    paths.retain(|&path| path != lost);
                }
            }
            return self.with_other_unit(net, old, rails(paths));
        }
        let new = Name::new("new");
        let (old, mut station) = c.pick(self.sorts.stations.pairs());
        if c.chance(50) {
            station.name = new;
        } else {
            let lost = c.pick(&station.tracks);
            station.tracks = station.tracks.without(&lost);
        }
        self.sorts.stations.insert(new, station);
        Net { stations: net.stations.clone().without(&old).with(new), ..net.clone() }
    }

    /// The net after a removal, a change of state, or no change.
    pub fn changed(&mut self, c: &mut Choices, net: &Net) -> Net {
        match (c.weighted(&[6, 2, 1]), c.pick_any(&net.stations)) {
            (0, Some(&s)) => self.without_station(c, net, s, 60),
            (1, _) => self.with_other_state(c, net),
            _ => net.clone(),
        }
    }

    /// One or two changes, each at an instant or just after it, and each perhaps undone later.
    pub fn history(&mut self, c: &mut Choices) -> ManagedNet {
        let mut nets = vec![self.net.clone()];
        c.list(1, 2, |c, index| nets.push(self.changed(c, &nets[index].clone())));
        if c.chance(30) {
            nets.reverse();
        }
        let change = |(t, pair): (u32, &[Net])| (t, pair[usize::from(c.chance(40))].clone(), pair[1].clone());
        ManagedNet::new(nets[0].clone(), (0..).zip(nets.windows(2)).map(change))
    }
}

/// Nets from which a station is removed just after time 0: with its lines or after them, and perhaps for a new one.
pub fn removals() -> Generator<Removal> {
    Generator::new(|c| {
        let mut site = if c.chance(35) { Site::new(c) } else { Site::halts(c) };
        let s = station_name(c.below(site.net.stations.len()));
        let mut before = site.net.clone();
        let mut after = site.without_station(c, &before, s, 95);
        match (c.weighted(&[6, 2, 2]), site.sorts.stations.get(&s).cloned()) {
            (1, _) => before.lines = after.lines.clone(),
            (2, Some(mut successor)) => {
                successor.name = Name::new("new");
                after = Net { stations: after.stations.with(successor.name), ..before.clone() };
                site.sorts.stations.insert(successor.name, successor);
            }
            _ => {}
        }
        Removal { mr: ManagedNet::new(before.clone(), [(0, before, after)]), t: Moment::at(0), s, sorts: site.sorts }
    })
}

/// Nets in which one switch or signal is set.
pub fn state_changes() -> Generator<NetChange> {
    Generator::new(|c| {
        let mut site = Site::new(c);
        let before = site.net.clone();
        NetChange { after: site.with_other_state(c, &before), before, sorts: site.sorts }
    })
}

/// Nets in which a line or station gives way to a different one on the same connectors.
pub fn replacements() -> Generator<NetChange> {
    Generator::new(|c| {
        let mut site = Site::new(c);
        let before = site.net.clone();
        NetChange { after: site.with_replacement(c, &before), before, sorts: site.sorts }
    })
}
