//! A net as a drawing shows it: its rails, tracks and station names, but not how anything is set.
//!
//! A unit in another state is another unit, so two nets can be the same railway though their elements differ.

use railcheck_model::domain::{Connector, Net, Path, Sorts, Unit};
use railcheck_model::notation::{Name, Set, order};

/// A unit without its state.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rail {
    connectors: Set<Connector>,
    states: Set<Set<Path>>,
}

/// A line or a station. A line has no name and no tracks.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    name: Option<Name>,
    rails: Set<Rail>,
    tracks: Set<Set<Rail>>,
}

fn rails(k: &Sorts, units: &[Unit]) -> Option<Set<Rail>> {
    let rail = |name| {
        let unit = k.units.get(name)?;
        Some(Rail { connectors: unit.connectors.clone(), states: unit.states.clone() })
    };
    units.iter().map(rail).collect()
}

/// Each line and station of the net, with its units.
fn drawn<'a>(k: &'a Sorts, net: &Net) -> Option<Vec<(Part, &'a Set<Unit>)>> {
    let mut parts = Vec::new();
    for line in &net.lines {
        let units = k.lines.get(line)?;
        parts.push((Part { name: None, rails: rails(k, units)?, tracks: Set::new() }, units));
    }
    for station in &net.stations {
        let station = k.stations.get(station)?;
        let tracks = station.tracks.iter().map(|track| rails(k, k.tracks.get(track)?)).collect::<Option<_>>()?;
        parts.push((Part { name: Some(station.name), rails: rails(k, &station.units)?, tracks }, &station.units));
    }
    Some(parts)
}

fn drawing(k: &Sorts, net: &Net) -> Option<Vec<Part>> {
    let mut parts: Vec<Part> = drawn(k, net)?.into_iter().map(|(part, _)| part).collect();
    order::sort(&mut parts);
    Some(parts)
}

/// The two nets are the same railway, however its switches and signals are set.
pub fn look_alike(k: &Sorts, one: &Net, other: &Net) -> bool {
    drawing(k, one).is_some_and(|drawn| Some(drawn) == drawing(k, other))
}

/// One of the nets has an open line or station that the drawing of the other lacks.
pub fn differ_in_an_open_part(k: &Sorts, one: &Net, other: &Net) -> bool {
    let is_open = |unit: &Unit| k.units.get(unit).is_some_and(|unit| !unit.state.is_empty());
    let has_one_more = |net, lacking| {
        let others = drawing(k, lacking)?;
        Some(drawn(k, net)?.iter().any(|(part, units)| !others.contains(part) && units.iter().any(is_open)))
    };
    has_one_more(one, other) == Some(true) || has_one_more(other, one) == Some(true)
}
