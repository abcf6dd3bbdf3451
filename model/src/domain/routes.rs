//! Routes (slides 818 to 824).

use super::route_search::Sought;
use super::{Connector, Domain, Path, Unit};
use crate::Erratum;
use crate::notation::{Partial, Set, Undefined, exists, for_all, require};

/// A path with its unit.
pub type Step = (Unit, Path);
/// The sort `Rt`, as `obs_Rt_UP` sees it. Its elements are the lists for which [`Domain::is_rt`] holds.
pub type Route = Vec<Step>;

const EMPTY: Undefined = Undefined::ill_typed("a route is not empty");

impl Domain<'_> {
    /// The units of a route, in order (slide 818).
    pub fn rt_ul(&self, r: &[Step]) -> Vec<Unit> {
        r.iter().map(|(u, _)| *u).collect()
    }

    /// Its paths, in order (slide 818).
    pub fn rt_pl(&self, r: &[Step]) -> Vec<Path> {
        r.iter().map(|(_, p)| *p).collect()
    }

    /// The list meets all five route axioms (slide 820).
    pub fn is_rt(&self, r: &[Step]) -> Partial<bool> {
        Ok(self.route_not_empty(r)
            && self.route_connected(r)
            && self.route_changes_unit(r)
            && self.route_paths_possible(r)?
            && self.route_in_a_network(r)?)
    }

    /// Axiom: a route has a step (slide 820).
    pub fn route_not_empty(&self, r: &[Step]) -> bool {
        !r.is_empty()
    }

    /// Axiom: some network has all its units (slide 820). If any has, then so has the network of those units alone.
    pub fn route_in_a_network(&self, r: &[Step]) -> Partial<bool> {
        self.connector_joins_two(&self.rt_us(r))
    }

    /// Axiom: each step is a path of its unit (slide 820).
    pub fn route_paths_possible(&self, r: &[Step]) -> Partial<bool> {
        for_all(r, |(u, p)| Ok(exists(&self.unit(*u)?.states, |state| state.has(p))))
    }

    /// Axiom: each path is connected to the next (slide 820).
    pub fn route_connected(&self, r: &[Step]) -> bool {
        for_all(r.windows(2), |pair| {
            let (Path(c, c1), Path(c2, _)) = (pair[0].1, pair[1].1);
            if self.fixes(Erratum::RouteConnectors) { c1 == c2 } else { c == c2 }
        })
    }

    /// Axiom: a route does not turn back into the unit that it has just left (slide 820).
    pub fn route_changes_unit(&self, r: &[Step]) -> bool {
        for_all(r.windows(2), |pair| pair[0].0 != pair[1].0)
    }

    /// Every path of the route is open (slide 821).
    pub fn is_open_rt(&self, r: &[Step]) -> Partial<bool> {
        for_all(r, |(u, p)| Ok(self.unit(*u)?.state.has(p)))
    }

    /// The routes that use each of these units and no other (slide 822).
    pub fn us_rts(&self, us: &Set<Unit>) -> Partial<Set<Route>> {
        if !self.fixes(Erratum::EndlessRoutes) {
            require(
                !self.has_endless_routes(us)?,
                "Us_Rts is declared to give a finite set, and this one is infinite",
            )?;
        }
        // Where the routes are finitely many, none has a lap.
        Ok(self.routes_without_laps(us)?.into_iter().filter(|r| self.rt_us(r) == *us).collect())
    }

    /// There is such a route (slide 822).
    pub fn is_routable_us(&self, us: &Set<Unit>) -> Partial<bool> {
        self.has_route(Sought::through(us))
    }

    /// The units of a route (slide 822).
    pub fn rt_us(&self, r: &[Step]) -> Set<Unit> {
        r.iter().map(|(u, _)| *u).collect()
    }

    /// The route leaves one unit twice by the same connector (slide 823).
    pub fn is_cyclic_rt(&self, r: &[Step]) -> bool {
        exists(0..r.len(), |i| exists(0..r.len(), |j| i != j && (r[i].0, r[i].1.1) == (r[j].0, r[j].1.1)))
    }

    /// Where a route begins (slide 824).
    pub fn rt_first_c(&self, r: &[Step]) -> Partial<Connector> {
        Ok(r.first().ok_or(EMPTY)?.1.0)
    }

    /// Where it ends (slide 824).
    pub fn rt_last_c(&self, r: &[Step]) -> Partial<Connector> {
        Ok(r.last().ok_or(EMPTY)?.1.1)
    }

    /// Its first unit (slide 824).
    pub fn rt_first_u(&self, r: &[Step]) -> Partial<Unit> {
        Ok(r.first().ok_or(EMPTY)?.0)
    }

    /// Its last unit (slide 824).
    pub fn rt_last_u(&self, r: &[Step]) -> Partial<Unit> {
        Ok(r.last().ok_or(EMPTY)?.0)
    }

    /// No unit is in both routes (slide 824).
    pub fn rt_disj(&self, r: &[Step], r2: &[Step]) -> bool {
        self.rt_us(r).is_disjoint(&self.rt_us(r2))
    }
}
