//! Nets that meet the axioms as their comments put them.

use railcheck_harness::{Choices, Generator};
use railcheck_model::domain::{Kind, Net, Path, Route, Sorts, StationObservers, Unit, UnitObservers};
use railcheck_model::notation::Set;

use crate::case;
use crate::layout::{Layout, Pass, Sketch, connector_name, line_name, station_name, track_name, unit_name};

case! {
    /// A net with the sorts that its names belong to.
    NetCase { net: Net, sorts: Sorts } from nets()
}

/// A net with the layout that it was made from.
pub(super) struct Site {
    pub layout: Layout,
    pub net: Net,
    pub sorts: Sorts,
}

pub(super) fn route(passes: &[Pass]) -> Route {
    passes.iter().map(|pass| (unit_name(pass.unit), Path(connector_name(pass.from), connector_name(pass.to)))).collect()
}

/// A unit of the kind that fits its connectors. It can be closed, or open for all its paths, as it is now.
pub(super) fn rails(paths: impl IntoIterator<Item = Path>) -> UnitObservers {
    let state: Set<Path> = paths.into_iter().collect();
    let connectors: Set<_> = state.iter().flat_map(|&Path(c, c2)| [c, c2]).collect();
    let kind = [Kind::Linear, Kind::Junction, Kind::Crossover].get(connectors.len().wrapping_sub(2)).copied();
    UnitObservers { kind, connectors, states: [Set::new(), state.clone()].into(), state }
}

/// The units of a layout. Most are wide open, some closed, and some set for a single path.
pub(super) fn units(c: &mut Choices, layout: &Layout) -> Sorts {
    let unit = |(index, piece): (usize, &crate::layout::Piece)| {
        let mut unit = rails(piece.paths(Path));
        match c.weighted(&[12, 2, 1]) {
            0 => {}
            1 => unit.state = Set::new(),
            _ => {
                unit.state = [c.pick(&unit.state)].into();
                unit.states.insert(unit.state.clone());
            }
        }
        (unit_name(index), unit)
    };
    Sorts { units: layout.pieces.iter().enumerate().map(unit).collect(), ..Sorts::default() }
}

impl Site {
    pub fn new(c: &mut Choices) -> Self {
        let layout = if c.chance(75) {
            let stations = 2 + usize::from(c.chance(35));
            let sketch = Sketch::new(c, stations);
            Layout::new(c, &sketch)
        } else {
            Layout::halts(c)
        };
        Self::of(c, layout)
    }

    /// A row of halts. Each line and station is one unit, so the axioms hold even as printed.
    pub fn halts(c: &mut Choices) -> Self {
        let layout = Layout::halts(c);
        Self::of(c, layout)
    }

    pub fn of(c: &mut Choices, layout: Layout) -> Self {
        let mut sorts = units(c, &layout);
        let used = |passes: &[Pass]| passes.iter().map(|pass| unit_name(pass.unit)).collect::<Set<Unit>>();
        sorts.lines = layout.lines.iter().enumerate().map(|(i, passes)| (line_name(i), used(passes))).collect();
        for (index, tracks) in layout.tracks.iter().enumerate() {
            let own = layout.pieces.iter().enumerate().filter(|(_, piece)| piece.station == Some(index));
            let station = StationObservers {
                name: station_name(index),
                units: own.map(|(unit, _)| unit_name(unit)).collect(),
                tracks: (0..tracks.len()).map(|track| track_name(index, track)).collect(),
            };
            sorts.stations.insert(station_name(index), station);
            tracks.iter().enumerate().for_each(|(i, passes)| sorts.tracks.insert(track_name(index, i), used(passes)));
        }
        let net = Net { units: sorts.units.dom(), lines: sorts.lines.dom(), stations: sorts.stations.dom() };
        Self { layout, net, sorts }
    }

    /// Puts each of the units in its closed state.
    pub fn close(&mut self, units: &[Unit]) {
        for name in units {
            if let Some(unit) = self.sorts.units.get_mut(name) {
                unit.state = Set::new();
            }
        }
    }
}

/// Rows and rings of stations with passing loops, junctions and crossovers, and rows of halts.
pub fn nets() -> Generator<NetCase> {
    Generator::new(|c| {
        let Site { net, sorts, .. } = Site::new(c);
        NetCase { net, sorts }
    })
}
