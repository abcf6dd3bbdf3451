//! The comments on yards, and what the names of the marshalling functions promise.

use railcheck_model::domain::{Connector, MarshallingPlan, Path, Route, Sorts, Step, Yard};
use railcheck_model::notation::Set;

use super::Slides;
use super::Wording::{Comment, Ours};
use crate::domain::words::{
    can_be_laid, can_be_shunted, is_one_push, is_plain_rail, is_travellable, one_unit_on, onward, reachable, ways,
};

/// Where a train is, once for each way that it has of getting there from `start`. There may be endlessly many.
fn arrivals(ways: &[Step], start: Connector) -> Vec<Connector> {
    let mut trains: Vec<Step> = ways.iter().filter(|way| way.1.0 == start).copied().collect();
    let mut moved = 0;
    // With more arrivals than there are ways, two of them are the same, and that is enough to know.
    while let Some(&(unit, Path(_, here))) = trains.get(moved).filter(|_| trains.len() <= ways.len()) {
        trains.extend(ways.iter().filter(|way| way.0 != unit && way.1.0 == here));
        moved += 1;
    }
    trains.iter().map(|train| train.1.1).collect()
}

fn has_no_two_routes(k: &Sorts, yard: &Yard) -> Option<bool> {
    let ways = ways(k, &yard.units).filter(|_| can_be_laid(k, &yard.units) == Some(true))?;
    let starts: Set<Connector> = ways.iter().map(|way| way.1.0).collect();
    Some(!starts.iter().any(|&start| crate::domain::words::has_repeats(arrivals(&ways, start))))
}

/// Each way that some train takes from a way in to a way out, with those that it can take afterwards.
fn ways_through(k: &Sorts, yard: &Yard) -> Option<Vec<(Step, Vec<Step>)>> {
    let ways = ways(k, &yard.units).filter(|_| can_be_laid(k, &yard.units) == Some(true))?;
    let entered = onward(&ways, ways.iter().filter(|way| yard.incoming.has(&way.1.0)).copied().collect());
    let futures = entered.into_iter().map(|way| (way, onward(&ways, vec![way])));
    Some(futures.filter(|(_, later)| later.iter().any(|way| yard.outgoing.has(&way.1.1))).collect())
}

/// Sends a train in by each way in, and gives the routes of those that are at a way out after `length` units.
fn crossings(k: &Sorts, yard: &Yard, length: usize) -> Option<Vec<Route>> {
    let ways = ways(k, &yard.units)?;
    let mut routes: Vec<Route> = ways.iter().filter(|way| yard.incoming.has(&way.1.0)).map(|&way| vec![way]).collect();
    for _ in 1..length {
        routes = one_unit_on(&routes, &ways);
    }
    routes.retain(|route| route.last().is_some_and(|way| yard.outgoing.has(&way.1.1)));
    Some(routes)
}

pub fn compare(s: &mut Slides) {
    s.holds(Ours(852), "is_MY_inout_Rt", "the route is one by which a train can cross the yard", |k, c| {
        let route: &Route = c.argument(0);
        is_travellable(k, route)?.then_some(())?;
        Some(crossings(k, c.argument(1), route.len())?.contains(route))
    });
    s.holds(Comment(853), "hump_linear", "the hump is plain rail", |k, c| is_plain_rail(k, c.argument::<Yard>(0).hump));
    s.holds(Comment(853), "yard_ends_disjoint", "no connector is both a way in and a way out", |_, c| {
        let yard: &Yard = c.argument(0);
        Some(yard.incoming.union(&yard.outgoing).len() == yard.incoming.len() + yard.outgoing.len())
    });
    s.holds(Comment(853), "yard_connects_all", "a train can get from each way in to each way out", |k, c| {
        let yard: &Yard = c.argument(0);
        let served =
            yard.incoming.iter().map(|&start| Some(yard.outgoing.is_subset(&reachable(k, &yard.units, &[start])?)));
        Some(!served.collect::<Option<Vec<_>>>()?.contains(&false))
    });
    s.holds(Comment(853), "yard_routes_unique", "a train never has two ways from one connector to another", |k, c| {
        has_no_two_routes(k, c.argument(0))
    });
    s.holds(
        Ours(854),
        "yard_units_pass_hump",
        "a train that crosses the yard over the hump can use each unit",
        |k, c| {
            let yard: &Yard = c.argument(0);
            let (through, mut used) = (ways_through(k, yard)?, Set::new());
            for (way, later) in &through {
                for next in later.iter().filter(|next| through.iter().any(|other| other.0 == **next)) {
                    if [way.0, next.0].contains(&yard.hump) {
                        used = used.with(way.0).with(next.0);
                    }
                }
            }
            Some(used == yard.units)
        },
    );
    s.holds(
        Ours(854),
        "yard_one_way",
        "no train that crosses the yard can meet a path that is open against it",
        |k, c| {
            let against =
                |&(unit, Path(entry, exit)): &Step| k.units.get(&unit).is_some_and(|u| u.state.has(&Path(exit, entry)));
            Some(!ways_through(k, c.argument(0))?.iter().any(|(way, _)| against(way)))
        },
    );
    s.holds(
        Ours(856),
        "wf_state_shift",
        "one waggon goes from the front of one train to the end of another",
        |_, c| is_one_push(c.argument(0), c.argument(1)),
    );
    s.holds(Ours(857), "feasible_MP", "the outgoing trains can be made from the incoming ones", |_, c| {
        can_be_shunted(c.argument(0))
    });
    s.holds(Ours(857), "feasible_MP_wrt_MY", "they can be made, and the yard has a siding for each train", |_, c| {
        let (plan, yard): (&MarshallingPlan, &Yard) = (c.argument(0), c.argument(1));
        let sidings = [(&plan.incoming, &yard.incoming), (&plan.outgoing, &yard.outgoing)];
        Some(
            can_be_shunted(plan)?
                && sidings.iter().all(|(trains, sidings)| trains.iter().zip(*sidings).count() == trains.len()),
        )
    });
}
