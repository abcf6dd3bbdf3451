//! Nets that break one axiom, mostly by adding something, so that the others go on holding.

use railcheck_harness::{Choices, Generator};
use railcheck_model::domain::{Path, Sorts, StationObservers, UnitObservers};
use railcheck_model::notation::{Map, Name, Set};

use super::net::{NetCase, Site, rails};

/// A unit that breaks the axiom of this name, if that is one on single units.
fn odd_unit(c: &mut Choices, axiom: &str) -> Option<UnitObservers> {
    let [w, x, y, z] = ["w", "x", "y", "z"].map(Name::new);
    let widened = |unit: UnitObservers| UnitObservers { connectors: unit.connectors.with(Name::new("v")), ..unit };
    let repathed = |unit: UnitObservers, paths: &[Path]| UnitObservers {
        kind: unit.kind,
        connectors: unit.connectors,
        ..rails(paths.iter().copied())
    };
    let linear = &[Path(x, y)];
    let junction = &[Path(x, y), Path(z, x)];
    let crossover = &[Path(x, y), Path(z, w)];
    Some(match axiom {
        "linear_connectors" => widened(rails(*linear)),
        "junction_connectors" => widened(rails(*junction)),
        "crossover_connectors" => widened(rails(*crossover)),
        "state_is_possible" => UnitObservers { state: [Path(y, x)].into(), ..rails(*linear) },
        "paths_within_unit" => repathed(rails(*linear), &[c.pick(&[Path(x, z), Path(z, y)])]),
        "linear_paths" => repathed(rails(*linear), &[]),
        "junction_paths" | "crossover_paths" => {
            let unit = if axiom == "junction_paths" { rails(*junction) } else { rails(*crossover) };
            let pairs = unit.connectors.iter().flat_map(|&a| unit.connectors.iter().map(move |&b| Path(a, b)));
            let percent = c.pick(&[10, 70, 25]);
            let paths = c.subset(pairs.filter(|Path(a, b)| a != b), percent);
            repathed(unit, &paths)
        }
        _ => return None,
    })
}

/// Makes each of the units one-way, in either direction.
pub(super) fn misdirect(c: &mut Choices, sorts: &mut Sorts, units: &[Name]) {
    for name in units {
        if let Some(unit) = sorts.units.get_mut(name).filter(|unit| unit.connectors.len() == 2) {
            let a = unit.connectors[0];
            let b = unit.connectors[1];
            *unit = rails([c.pick(&[Path(a, b), Path(b, a)])]);
        }
    }
}

pub(super) fn break_axiom(c: &mut Choices, Site { net, sorts, .. }: &mut Site, axiom: &str) {
    let [spare, new, x, y, z] = ["spare", "new", "x", "y", "z"].map(Name::new);
    if let Some(unit) = odd_unit(c, axiom) {
        return sorts.units.insert(spare, unit);
    }
    let (line, line_units) = c.pick(sorts.lines.pairs());
    let (id, mut station) = c.pick(sorts.stations.pairs());
    let track_units = sorts.tracks.get(&c.pick(&station.tracks)).cloned().unwrap_or_default();
    let connector_of = |c: &mut Choices, units: &Set<Name>| {
        sorts.units.get(&c.pick(units)).map_or(x, |unit: &UnitObservers| c.pick(&unit.connectors))
    };
    let on_line = connector_of(c, &line_units);
    let on_track = connector_of(c, &track_units);
    let longest =
        |sort: &Map<Name, Set<Name>>| sort.values().max_by_key(|units| units.len()).cloned().unwrap_or_default();
    match axiom {
        "lines_routable" if c.chance(50) => return misdirect(c, sorts, &longest(&sorts.lines)),
        "tracks_routable" if c.chance(40) => return misdirect(c, sorts, &longest(&sorts.tracks)),
        _ => {}
    }
    // The units in question may also lie outside the whole that they are parts of.
    let strays = c.chance(30);
    let mut add = |paths: &[Path]| {
        sorts.units.insert(spare, rails(paths.iter().copied()));
        net.units.insert(spare);
        Set::from([spare])
    };
    match axiom {
        "connector_joins_two" => _ = add(&[Path(on_line, y)]),
        "lines_routable" => sorts.lines.insert(c.pick(&[new, line]), line_units.union(&add(&[Path(x, y)]))),
        "lines_linear" => sorts.lines.insert(new, add(&[Path(x, y), Path(x, z)])),
        "tracks_routable" => sorts.tracks.insert(new, track_units.union(&add(&[Path(c.pick(&[x, on_track]), y)]))),
        "tracks_linear" => sorts.tracks.insert(new, add(&[Path(x, y), Path(x, z)])),
        "lines_disjoint" => {
            if c.chance(85) {
                net.lines.insert(new);
                sorts.lines.insert(new, line_units.clone());
            }
            net.units = net.units.such_that(|unit| !strays || !line_units.has(unit));
        }
        "stations_disjoint" => {
            station.units = station.units.union(&add(&[]));
            sorts.stations.insert(new, StationObservers { name: new, units: [spare].into(), tracks: Set::new() });
            net.stations.insert(new);
            net.units = net.units.such_that(|&unit| !strays || unit != spare);
        }
        "lines_and_stations_disjoint" => station.units.insert(c.pick(&line_units)),
        "lines_connect_stations" if c.chance(50) => net.stations = net.stations.clone().without(&id),
        "lines_connect_stations" => {
            sorts.lines.insert(new, add(&[Path(c.pick(&[x, on_track]), y)]));
            net.lines.insert(new);
        }
        "tracks_disjoint" => {
            if c.chance(85) {
                station.tracks.insert(new);
                sorts.tracks.insert(new, track_units.clone());
            }
            station.units = station.units.such_that(|unit| !strays || !track_units.has(unit));
        }
        "stations_share_no_connector" | "station_names_differ" => {
            let (name, touches) = if axiom == "station_names_differ" { (station.name, x) } else { (new, on_track) };
            sorts.stations.insert(new, StationObservers { name, units: add(&[Path(touches, y)]), tracks: Set::new() });
            net.stations.insert(new);
        }
        _ => panic!("the lectures have no axiom {axiom}"),
    }
    sorts.stations.insert(id, station);
}

/// Nets that break, or nearly break, the axiom of this name in `Domain::AXIOMS`.
pub fn near_miss_nets(axiom: &'static str) -> Generator<NetCase> {
    Generator::new(move |c| {
        let mut site = Site::new(c);
        break_axiom(c, &mut site, axiom);
        NetCase { net: site.net, sorts: site.sorts }
    })
}
