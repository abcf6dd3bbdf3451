//! Networks, as values for the observers of NETWORK0 and NETWORK1.

use railcheck_harness::{Choices, Generator};
use railcheck_model::notation::{Name, Set};
use railcheck_model::rescheduling::{Constants, LineType, Network, Path, Route};

use crate::case;
use crate::layout::{Layout, Pass, Sketch, connector_name, line_name, reversed, station_name, track_name, unit_name};

case! {
    /// A network with its observers, down to the units.
    NetworkCase { net: Network, constants: Constants } from networks()
}

/// Which observers a case gives. Each level has those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Those of NETWORK0.
    Lines,
    /// Also those that the static checks read: tracks, the ends of lines, and the ways between them.
    Places,
    /// All those of NETWORK1.
    Units,
}

pub(super) fn route(passes: &[Pass]) -> Route {
    passes.iter().map(|pass| Path(connector_name(pass.from), connector_name(pass.to))).collect()
}

fn add_unit(k: &mut Constants, unit: Name, left: Set<Name>, right: Set<Name>, paths: Set<Path>) {
    k.l_ucs.insert(unit, left);
    k.r_ucs.insert(unit, right);
    k.u_omega.insert(unit, paths.iter().map(|&path| Set::from([path])).chain([Set::new()]).collect());
    k.ups.insert(unit, paths);
}

/// A unit is closed, or open for one of its paths.
pub(super) fn describe_units(k: &mut Constants, layout: &Layout) {
    for (index, piece) in layout.pieces.iter().enumerate() {
        let names = |connectors: &[usize]| connectors.iter().copied().map(connector_name).collect();

        add_unit(k, unit_name(index), names(&piece.left), names(&piece.right), piece.paths(Path));
    }
}

pub(super) fn describe(c: &mut Choices, sketch: &Sketch, detail: Detail) -> NetworkCase {
    let mut k = Constants::default();
    let lines = || sketch.lines.iter().enumerate().map(|(i, line)| (line_name(i), line));
    k.line_time = lines().map(|(name, _)| (name, c.between(1, 3))).collect();
    k.line_capacity = lines().map(|(name, _)| (name, 1)).collect();
    k.is_dual = lines().map(|(name, line)| (name, line.dual)).collect();
    if detail == Detail::Lines {
        return NetworkCase { net: Network::default(), constants: k };
    }
    let layout = Layout::new(c, sketch);
    k.from_station = lines().map(|(name, line)| (name, station_name(line.from))).collect();
    k.to_station = lines().map(|(name, line)| (name, station_name(line.to))).collect();
    for (station, tracks) in layout.tracks.iter().enumerate() {
        k.tracks.insert(station_name(station), (0..tracks.len()).map(|track| track_name(station, track)).collect());
        for (track, passes) in tracks.iter().enumerate() {
            let accesses = |inward: bool| {
                let here = layout.accesses.iter().filter(|access| (access.station, access.track) == (station, track));
                let usable = here.filter(|access| {
                    let line = sketch.lines[access.line];
                    line.dual || (line.to == station) == inward
                });
                usable
                    .map(|a| (if inward { route(&a.route) } else { route(&reversed(&a.route)) }, line_name(a.line)))
                    .collect()
            };
            k.lines_in.insert(track_name(station, track), accesses(true));
            k.lines_out.insert(track_name(station, track), accesses(false));
            if detail == Detail::Units {
                k.track_route.insert(track_name(station, track), route(passes));
            }
        }
    }
    if detail == Detail::Units {
        describe_units(&mut k, &layout);
        k.line_route = layout.lines.iter().enumerate().map(|(i, passes)| (line_name(i), route(passes))).collect();
        k.line_type =
            lines().map(|(name, line)| (name, if line.dual { LineType::Dual } else { LineType::Single })).collect();
    }
    NetworkCase { net: Network { stations: k.tracks.dom(), lines: k.is_dual.dom() }, constants: k }
}

fn network(c: &mut Choices) -> NetworkCase {
    let sketch = Sketch::new(c, 3);
    describe(c, &sketch, Detail::Units)
}

/// Breaks the axiom with this index, mostly by adding something, so that the others go on holding.
fn break_axiom(c: &mut Choices, NetworkCase { mut net, constants: mut k }: NetworkCase, axiom: usize) -> NetworkCase {
    let [spare, twin, x, y, new] = ["spare", "twin", "x", "y", "new"].map(Name::new);
    let (track, track_route) = c.pick(k.track_route.pairs());
    let (line, line_route) = c.pick(k.line_route.pairs());
    let access = c.pick_any(k.lines_in.values().flatten()).map(|(route, _)| route.clone()).unwrap_or_default();
    let stations = (net.stations[0], net.stations[1]);
    let add_track = |k: &mut Constants, route| {
        k.tracks.insert(stations.0, k.tracks.get(&stations.0).cloned().unwrap_or_default().with(new));
        k.track_route.insert(new, route);
        k.lines_in.insert(new, Set::new());
        k.lines_out.insert(new, Set::new());
    };
    let mut add_line = |k: &mut Constants, route, to| {
        net.lines.insert(new);
        k.line_route.insert(new, route);
        k.from_station.insert(new, stations.0);
        k.to_station.insert(new, to);
    };
    match axiom {
        0 => add_unit(&mut k, spare, [x].into(), Set::new(), Set::new()),
        1 => add_unit(&mut k, spare, [x].into(), [x, y].into(), Set::new()),
        2 => add_unit(&mut k, spare, [line_route[0].0].into(), [y].into(), Set::new()),
        3 => add_unit(&mut k, spare, [x, y].into(), [new].into(), [Path(x, y)].into()),
        4 => [spare, twin]
            .into_iter()
            .for_each(|unit| add_unit(&mut k, unit, [x].into(), [y].into(), [Path(x, y)].into())),
        5 => {
            add_unit(&mut k, spare, [x].into(), [y].into(), [Path(x, y)].into());
            k.ups.insert(spare, Set::new());
        }
        6 => k.is_dual.insert(line, k.is_dual.get(&line) == Some(&false)),
        7 => add_track(&mut k, track_route),
        8 => add_line(&mut k, line_route, stations.1),
        9 => add_line(&mut k, track_route, stations.1),
        10 => add_track(&mut k, access),
        11 => add_line(&mut k, access, stations.1),
        12 => {
            add_unit(&mut k, spare, [x].into(), [y].into(), [Path(x, y)].into());
            add_line(&mut k, vec![Path(x, y)], if c.chance(50) { new } else { stations.0 });
        }
        13 => {
            let accesses = if c.chance(50) { &mut k.lines_out } else { &mut k.lines_in };
            accesses.insert(track, accesses.get(&track).cloned().unwrap_or_default().with((access, line)));
        }
        _ => panic!("NETWORK1 has no axiom {axiom}"),
    }
    NetworkCase { net, constants: k }
}

/// Rows and rings of stations with up to three tracks, joined by single and dual lines through switches and
/// crossovers. They meet all 14 axioms.
pub fn networks() -> Generator<NetworkCase> {
    Generator::new(network)
}

/// Networks that break the axiom with this index in `Rescheduling::AXIOMS`.
pub fn near_miss_networks(axiom: usize) -> Generator<NetworkCase> {
    networks().and_then(move |c, case| break_axiom(c, case, axiom))
}

/// Networks that meet all axioms, and near misses, most of them of `axiom`.
pub fn networks_around(axiom: usize) -> Generator<NetworkCase> {
    networks().and_then(move |c, case| match c.weighted(&[3, 5, 2]) {
        0 => case,
        1 => break_axiom(c, case, axiom),
        _ => {
            let other = 6 + c.below(8);
            break_axiom(c, case, other)
        }
    })
}
