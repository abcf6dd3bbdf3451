//! The comments on units and routes.

use railcheck_model::calls::Call;
use railcheck_model::domain::{Kind, Net, Path, Route, Sorts, Unit};
use railcheck_model::notation::{Name, Set, order};

use super::Slides;
use super::Wording::{Comment, Ours};
use crate::domain::words::{can_be_laid, has_repeats, is_gapless, is_travellable, joints, runs, units_under, ways};

fn route(call: &Call) -> Option<&Route> {
    Some(call.argument::<Route>(0)).filter(|steps| !steps.is_empty())
}

/// Whether a train is wholly on these units.
fn is_on(call: &Call, units: &Set<Unit>) -> Option<bool> {
    Some(route(call)?.iter().all(|(unit, _)| units.contains(unit)))
}

/// Each unit of the kind has one of the shapes, given as how many others each of its connectors is joined to.
fn have_shape(k: &Sorts, kind: Kind, shapes: &[&[usize]]) -> Option<bool> {
    let mut all_fit = true;
    for (name, unit) in k.units.iter().filter(|(_, unit)| unit.kind == Some(kind)) {
        let links: Set<Set<Name>> = ways(k, &[*name])?.iter().map(|&(_, Path(a, b))| [a, b].into()).collect();
        let is_proper = links.iter().all(|link| link.len() == 2 && link.is_subset(&unit.connectors));
        (is_proper && unit.connectors.len() == shapes[0].len()).then_some(())?;
        let mut shape: Vec<_> = unit.connectors.iter().map(|c| links.iter().filter(|l| l.has(c)).count()).collect();
        order::sort(&mut shape);
        all_fit &= shapes.contains(&&shape[..]);
    }
    Some(all_fit)
}

fn units(s: &mut Slides) {
    s.gives(Comment(814), "U_Ps", "every path that can be set through the unit", |k, c| {
        Some(ways(k, &[*c.argument(0)])?.iter().map(|way| way.1).collect::<Set<_>>())
    });
    s.gives(Comment(814), "Us_Cs", "every connector of the units", |k, c| {
        Some(joints(k, c.argument::<Set<Unit>>(0))?.into_iter().collect::<Set<_>>())
    });
    s.holds(Comment(815), "state_is_possible", "each unit's state is among its states", |k, _| {
        Some(!k.units.values().any(|unit| unit.states.iter().all(|state| *state != unit.state)))
    });
    s.holds(Comment(815), "paths_within_unit", "no path leaves the connectors of its unit", |k, _| {
        let is_foreign = |unit, end| joints(k, &[unit]).is_some_and(|own| !own.contains(&end));
        Some(!ways(k, &k.units.dom())?.iter().any(|&(unit, Path(a, b))| is_foreign(unit, a) || is_foreign(unit, b)))
    });
    s.holds(Ours(816), "junction_paths", "each junction is one trunk with two branches", |k, _| {
        have_shape(k, Kind::Junction, &[&[1, 1, 2]])
    });
    s.holds(
        Ours(816),
        "crossover_paths",
        "each crossover is two rails, with no, one or two slips between them",
        |k, _| have_shape(k, Kind::Crossover, &[&[1, 1, 1, 1], &[1, 1, 2, 2], &[2, 2, 2, 2]]),
    );
    s.holds(Comment(817), "connector_joins_two", "no three units of the net meet at one connector", |k, c| {
        can_be_laid(k, &c.argument::<Net>(0).units)
    });
}

pub fn compare(s: &mut Slides) {
    units(s);
    s.holds(Comment(820), "route_connected", "each path begins where the one before has ended", |_, c| {
        Some(is_gapless(c.argument::<Route>(0)))
    });
    s.holds(Comment(820), "is_Rt", "a train can make the steps, on rails that can be laid", |k, c| {
        is_travellable(k, c.argument::<Route>(0))
    });
    s.holds(Comment(821), "is_OpenRt", "no step of the route is barred", |k, c| {
        let barred = route(c)?.iter().map(|(unit, path)| Some(usize::from(!k.units.get(unit)?.state.contains(path))));
        Some(barred.sum::<Option<usize>>()? == 0)
    });
    s.holds(Comment(822), "is_RoutableUs", "a train can run over all of the plain rail", |k, c| {
        Some(!runs(k, c.argument::<Set<Unit>>(0))?.is_empty())
    });
    s.gives(
        Comment(822),
        "Us_Rts",
        "one route for each direction in which a train can run over all of the plain rail",
        |k, c| {
            let units: &Set<Unit> = c.argument(0);
            let ways = ways(k, units)?;
            let spelled_out = |Path(start, _): Path| {
                let first = ways.iter().find(|way| way.1.0 == start).copied();
                let next = |&(unit, path): &(Unit, Path)| ways.iter().find(|w| w.0 != unit && w.1.0 == path.1).copied();
                std::iter::successors(first, next).collect::<Route>()
            };
            Some(runs(k, units)?.into_iter().map(spelled_out).collect::<Set<_>>())
        },
    );
    s.holds(
        Ours(823),
        "is_Cyclic_Rt",
        "a train on the route comes out of a unit where it has come out before",
        |_, c| Some(has_repeats(route(c)?.iter().map(|(unit, Path(_, exit))| (unit, exit)))),
    );
    s.gives(Comment(824), "Rt_firstC", "the first connector", |_, c| {
        route(c)?.iter().flat_map(|s| [s.1.0, s.1.1]).next()
    });
    s.gives(Comment(824), "Rt_lastC", "the last connector", |_, c| {
        route(c)?.iter().flat_map(|s| [s.1.0, s.1.1]).next_back()
    });
    s.gives(Comment(824), "Rt_firstU", "the first unit", |_, c| route(c)?.iter().map(|step| step.0).next());
    s.gives(Comment(824), "Rt_lastU", "the last unit", |_, c| route(c)?.iter().map(|step| step.0).next_back());
    s.holds(Comment(824), "Rt_Disj", "no unit is under both routes", |_, c| {
        Some(!has_repeats([0, 1].into_iter().flat_map(|index| units_under(c.argument::<Route>(index)))))
    });
    s.holds(Ours(834), "TR_at_S", "the train is wholly in the station", |k, c| {
        is_on(c, &k.stations.get(c.argument(1))?.units)
    });
    s.holds(Ours(834), "TR_at_StaTrk", "the train is wholly on one of the station's tracks", |k, c| {
        let tracks = k.stations.get(c.argument(1))?.tracks.iter().map(|track| is_on(c, k.tracks.get(track)?));
        Some(tracks.collect::<Option<Vec<_>>>()?.contains(&true))
    });
}
