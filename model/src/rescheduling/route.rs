//! The scheme ROUTE (§5.2).

use super::{Connector, Path, Rescheduling, Unit};
use crate::Erratum;
use crate::notation::{Partial, Undefined, exists, for_all, implies};

/// A list of paths. The source's subtype is the lists for which [`Rescheduling::in_type_route`] holds.
pub type Route = Vec<Path>;

const EMPTY: Undefined = Undefined::ill_typed("a route is not empty");

impl Rescheduling<'_> {
    /// The list is a value of the type `Route` (ROUTE, §5.2).
    pub fn in_type_route(&self, pl: &[Path]) -> bool {
        !pl.is_empty() && self.is_route(pl)
    }

    /// Each path can be opened and leads to the next, and there is no cycle (ROUTE, §5.2).
    pub fn is_route(&self, pl: &[Path]) -> bool {
        for_all(0..pl.len(), |i| {
            let possible =
                exists(&self.constants.u_omega, |(u, states)| exists(states, |ps| ps.has(&pl[i])) && self.is_unit(*u));
            let (has_next, connected) = (i + 1 < pl.len(), || pl[i].1 == pl[i + 1].0);
            if self.fixes(Erratum::RouteBrackets) {
                possible && implies(has_next, connected)
            } else {
                implies(possible && has_next, connected)
            }
        }) && !self.is_cyclic_route(pl)
    }

    /// A later path ends where an earlier one began (ROUTE, §5.2).
    pub fn is_cyclic_route(&self, pl: &[Path]) -> bool {
        exists(0..pl.len(), |j| exists(0..j, |i| pl[i].0 == pl[j].1))
    }

    /// The route has no switch or crossover (ROUTE, §5.2).
    pub fn is_linear_route(&self, route: &[Path]) -> Partial<bool> {
        let (hd, tl) = route.split_first().ok_or(EMPTY)?;
        Ok(self.is_linear_u(self.u_from_p(*hd)?)? && (tl.is_empty() || self.is_linear_route(tl)?))
    }

    /// Each path with its unit (ROUTE, §5.2).
    pub fn unit_paths_from_route(&self, route: &[Path]) -> Partial<Vec<(Unit, Path)>> {
        route.iter().map(|&p| Ok((self.u_from_p(p)?, p))).collect()
    }

    /// The route goes through the unit (ROUTE, §5.2).
    pub fn unit_in_route(&self, u: Unit, route: &[Path]) -> Partial<bool> {
        Ok(exists(self.unit_paths_from_route(route)?, |(unit, _)| unit == u))
    }

    /// No unit is in both routes (ROUTE, §5.2).
    pub fn disjoint_routes(&self, route: &[Path], other: &[Path]) -> Partial<bool> {
        // `unit_in_route(u, route)` holds for just these units.
        Ok(!exists(self.unit_paths_from_route(route)?, |(u, _)| self.unit_in_route(u, other))?)
    }

    /// Where a route begins (ROUTE, §5.2).
    pub fn first(&self, route: &[Path]) -> Partial<Connector> {
        Ok(route.first().ok_or(EMPTY)?.0)
    }

    /// Where it ends (ROUTE, §5.2).
    pub fn last(&self, route: &[Path]) -> Partial<Connector> {
        Ok(route.last().ok_or(EMPTY)?.1)
    }

    /// `r2` joins `r1` to `r3`, either of which may be turned round (ROUTE, §5.2).
    pub fn form_a_route(&self, r1: &[Path], r2: &[Path], r3: &[Path]) -> Partial<bool> {
        let either_way = |r: &[Path]| [r.to_vec(), self.rev(r)];
        Ok((self.last(r1)? == self.first(r2)? || self.first(r1)? == self.first(r2)? && self.is_route(&self.rev(r1)))
            && (self.last(r2)? == self.first(r3)? || self.last(r2)? == self.last(r3)? && self.is_route(&self.rev(r3)))
            && implies(self.fixes(Erratum::JoinedRouteCycle), || {
                exists(either_way(r1), |a| exists(either_way(r3), |c| self.is_route(&[&a, r2, &c].concat())))
            }))
    }

    /// The same paths, travelled the other way (ROUTE, §5.2).
    pub fn rev(&self, pl: &[Path]) -> Vec<Path> {
        pl.iter().rev().map(|&Path(c, c2)| Path(c2, c)).collect()
    }
}
