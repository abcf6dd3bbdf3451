//! That the search which decides the quantifiers over routes finds those that the axioms allow, and no others.

use railcheck_generators::domain::{RouteParts, calls, crowded_yards, figures_of_eight, route_parts};
use railcheck_harness::{Generator, Obligation, Truth};
use railcheck_model::Reading;
use railcheck_model::calls::Call;
use railcheck_model::domain::{Domain, Path, Route, Sorts, Yard};
use railcheck_model::notation::Cause;

use super::stated;
use super::words::{can_be_laid, is_travellable, units_under};
use crate::comparison::judged;

/// As printed hardly a yard has its routes, so this speaks of the corrected ones.
fn of_yards() -> Obligation {
    let connects = |sorts: &Sorts, yard: &Yard| Domain::new(Reading::CORRECTED, sorts).yard_connects_all(yard);
    stated("yards/a-stray-unit-loses-no-route", 853)
        .sanity()
        .says("A yard keeps its routes when it gains a unit, even one that no network could have beside the others.")
        .given(crowded_yards(), move |c| {
            let mut smaller =
                c.yard.units.iter().map(|u| Yard { units: c.yard.units.clone().without(u), ..c.yard.clone() });
            smaller.any(|yard| connects(&c.sorts, &yard) == Ok(true))
        })
        .then(move |c| judged(connects(&c.sorts, &c.yard)))
}

fn of_routable_units(reading: Reading) -> Obligation {
    let function = super::comments::function("route_in_a_network");
    let units = |c: &Call| units_under(c.argument::<Route>(0));
    stated("routes/stay-in-one-network", 820)
        .sanity()
        .says("No route runs over all of some units of which three meet.")
        .given(calls(function), move |c| {
            std::ptr::eq(c.function, function) && can_be_laid(&c.constants.sorts, &units(c)) == Some(false)
        })
        .then(move |c| judged(Domain::new(reading, &c.constants.sorts).is_routable_us(&units(c)).map(|some| !some)))
}

fn whole(c: &RouteParts) -> Route {
    [&c.first[..], &c.second, &c.third].concat()
}

/// Routes of which some pass a unit twice.
fn routes() -> Generator<RouteParts> {
    let [plain, crossing] = [route_parts(), figures_of_eight()];
    Generator::new(move |c| if c.chance(30) { &crossing } else { &plain }.draw(c))
}

fn of_the_units_of_a_route(reading: Reading) -> Obligation {
    stated("routes/make-their-units-routable", 822)
        .sanity()
        .says("The units of a route are routable, even where it passes one twice.")
        .given(routes(), move |c| judged(Domain::new(reading, &c.sorts).is_rt(&whole(c))))
        .then(move |c| judged(Domain::new(reading, &c.sorts).is_routable_us(&units_under(&whole(c)))))
}

fn of_the_number_of_routes(reading: Reading) -> Obligation {
    let function = super::comments::function("Us_Rts");
    stated("Us_Rts/is-finite", 822)
        .sanity()
        .says("Us_Rts gives a finite set, as its signature says.")
        .given(calls(function), move |c| std::ptr::eq(c.function, function))
        .then(move |c| match c.result(reading) {
            // It has no precondition, so the size of the set is the only thing that the specification can get wrong.
            Err(why) if why.cause() == Cause::Specification => Truth::False,
            answer => judged(answer.map(|_| true)),
        })
}

/// The other formulas ask only where a route of `Us_Rts` begins and ends, so the repair must change none of that.
fn of_routes_without_laps() -> Obligation {
    let ends = |route: &Route| Some(Path(route.first()?.1.0, route.last()?.1.1));
    stated("routes/lose-no-ends-with-their-laps", 822)
        .sanity()
        .says("For every route, the corrected Us_Rts has one with the same units and the same ends.")
        .given(routes(), |c| is_travellable(&c.sorts, &whole(c)) == Some(true))
        .then(move |c| {
            let route = whole(c);
            let kept = Domain::new(Reading::CORRECTED, &c.sorts).us_rts(&units_under(&route));
            judged(kept.map(|kept| kept.iter().any(|other| ends(other) == ends(&route))))
        })
}

fn of_the_paths_of_a_route(reading: Reading) -> Obligation {
    let function = super::comments::function("Rt_Pl");
    stated("comment/Rt_Pl", 818)
        .sanity()
        .says("The paths of Rt_Pl, paired off with the units of Rt_Ul, make the route again.")
        .given(calls(function), move |c| std::ptr::eq(c.function, function))
        .then(move |c| {
            let route: &Route = c.argument(0);
            let d = Domain::new(reading, &c.constants.sorts);
            let paths = d.rt_pl(route);
            paths.len() == route.len() && d.rt_ul(route).into_iter().zip(paths).eq(route.iter().copied())
        })
}

pub fn obligations(reading: Reading) -> [Obligation; 6] {
    [
        of_the_paths_of_a_route(reading),
        of_yards(),
        of_routable_units(reading),
        of_the_units_of_a_route(reading),
        of_the_number_of_routes(reading),
        of_routes_without_laps(),
    ]
}
