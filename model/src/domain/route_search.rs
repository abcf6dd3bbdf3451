//! Deciding the quantifiers over routes. The route axioms alone say which step may follow which.
//!
//! A cycle gives infinitely many routes. But how a route can go on depends only on its last step and on the units that
//! it has used, and those pairs are finite, so each answer is exact or past a bound.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::{Connector, Domain, Route, Step, Unit};
use crate::notation::{Partial, Set, Undefined, exists};

const MAX_UNITS: usize = 127;
const MAX_VISITS: usize = 100_000;
const TOO_MANY_UNITS: Undefined = Undefined::past_bound("a search for a route among more than 127 units");
const TOO_LONG: Undefined = Undefined::past_bound("a search for a route of more than 100,000 steps");
/// The bit after those of the units.
const TOOK_THE_STEP: u128 = 1 << MAX_UNITS;

/// What `∃ rt:Rt` asks of its route.
#[derive(Clone, Copy)]
pub(super) struct Sought<'a> {
    /// It uses only these units,
    pub within: &'a Set<Unit>,
    /// and each of these,
    pub via: &'a [Unit],
    /// and this step.
    pub taking: Option<Step>,
    pub from: Option<&'a [Connector]>,
    pub to: Option<&'a [Connector]>,
}

impl<'a> Sought<'a> {
    /// `Rt_Us(rt) ⊆ us`
    pub fn within(us: &'a Set<Unit>) -> Self {
        Self { within: us, via: &[], taking: None, from: None, to: None }
    }

    /// `Rt_Us(rt) = us`
    pub fn through(us: &'a Set<Unit>) -> Self {
        Self { via: us, ..Self::within(us) }
    }

    /// `Rt_firstC(rt) ∈ cs`
    pub fn from(self, cs: &'a [Connector]) -> Self {
        Self { from: Some(cs), ..self }
    }

    /// `Rt_lastC(rt) ∈ cs`
    pub fn to(self, cs: &'a [Connector]) -> Self {
        Self { to: Some(cs), ..self }
    }
}

impl Domain<'_> {
    /// Every path of each of the units.
    pub(super) fn steps(&self, us: &Set<Unit>) -> Partial<Set<Step>> {
        let mut steps = Vec::with_capacity(4 * us.len());
        for &u in us {
            steps.extend(self.unit(u)?.states.iter().flatten().map(|&p| (u, p)));
        }
        Ok(steps.into_iter().collect())
    }

    fn follows(&self, step: Step, next: Step) -> bool {
        self.route_connected(&[step, next]) && self.route_changes_unit(&[step, next])
    }

    pub(super) fn has_route(&self, sought: Sought) -> Partial<bool> {
        let (us, steps) = (sought.within, self.steps(sought.within)?);
        if us.len() > MAX_UNITS {
            return Err(TOO_MANY_UNITS);
        }
        let bit = |u: &Unit| us.binary_search(u).ok().map(|index| 1u128 << index);
        let Some(via) = sought.via.iter().try_fold(0, |mask, u| Some(mask | bit(u)?)) else { return Ok(false) };
        let wanted = via | sought.taking.map_or(0, |_| TOOK_THE_STEP);
        // Every part of a network is one. Only among other units does it matter which ones a route has used.
        let is_network = self.connector_joins_two(us)?;
        let marks = |step: &Step| {
            let all = bit(&step.0).unwrap_or(0) | if sought.taking == Some(*step) { TOOK_THE_STEP } else { 0 };
            if is_network { all & wanted } else { all }
        };
        let allows = |cs: Option<&[Connector]>, c| cs.is_none_or(|cs| cs.contains(&c));
        let mut open: Vec<_> = steps.iter().filter(|s| allows(sought.from, s.1.0)).map(|s| (*s, marks(s))).collect();
        let mut seen = BTreeSet::new();
        while let Some((step, used)) = open.pop() {
            if !is_network && !self.connector_joins_two(&us.such_that(|u| bit(u).is_some_and(|b| used & b != 0)))? {
                continue;
            }
            if used & wanted == wanted && allows(sought.to, step.1.1) {
                return Ok(true);
            }
            if seen.len() > MAX_VISITS {
                return Err(TOO_LONG);
            }
            let onward = steps.iter().filter(|&&next| self.follows(step, next)).map(|next| (*next, used | marks(next)));
            open.extend(onward.filter(|visit| seen.insert(*visit)));
        }
        Ok(false)
    }

    /// Shows `visit` the routes that use only these units, shortest first, and returns whether it broke off. A route
    /// that `is_skipped` is left out, with all that begin with it.
    pub(super) fn visit_routes(
        &self,
        us: &Set<Unit>,
        is_skipped: impl Fn(&Route) -> bool,
        mut visit: impl FnMut(&Route) -> ControlFlow<()>,
    ) -> Partial<bool> {
        let (steps, is_network, mut visited) = (self.steps(us)?, self.connector_joins_two(us)?, 0);
        let mut open: std::collections::VecDeque<Route> = steps.iter().map(|&step| vec![step]).collect();
        while let Some(route) = open.pop_front() {
            visited += route.len();
            if visited > MAX_VISITS {
                return Err(TOO_LONG);
            }
            if is_skipped(&route) || !is_network && !self.route_in_a_network(&route)? {
                continue;
            }
            if visit(&route).is_break() {
                return Ok(true);
            }
            let onward = steps.iter().filter(|&&next| self.follows(route[route.len() - 1], next));
            open.extend(onward.map(|next| [&route[..], &[*next]].concat()));
        }
        Ok(false)
    }

    /// Every route that uses only these units and has no lap. There are finitely many.
    pub(super) fn routes_without_laps(&self, us: &Set<Unit>) -> Partial<Vec<Route>> {
        let mut routes = Vec::new();
        let keep = |route: &Route| {
            routes.push(route.clone());
            ControlFlow::Continue(())
        };
        self.visit_routes(us, |route| self.ends_a_lap(route), keep)?;
        Ok(routes)
    }

    /// The last step has been made before, and no new unit has been reached since. Cutting out such a lap changes
    /// neither the units of a route nor its ends.
    fn ends_a_lap(&self, route: &[Step]) -> bool {
        let Some((last, before)) = route.split_last() else { return false };
        let previous = before.iter().rposition(|step| step == last);
        previous.is_some_and(|index| self.rt_us(&route[..=index]) == self.rt_us(route))
    }

    /// Infinitely many routes use all these units: one of them takes a step that it could come round to again.
    pub(super) fn has_endless_routes(&self, us: &Set<Unit>) -> Partial<bool> {
        let steps = self.steps(us)?;
        exists(&steps, |&step| {
            Ok(self.leads_back_to_itself(step, &steps)
                && self.has_route(Sought { taking: Some(step), ..Sought::through(us) })?)
        })
    }

    fn leads_back_to_itself(&self, start: Step, steps: &[Step]) -> bool {
        let mut open = vec![start];
        let mut reached = BTreeSet::new();
        while let Some(step) = open.pop() {
            open.extend(steps.iter().filter(|&&next| self.follows(step, next) && reached.insert(next)));
        }
        reached.contains(&start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::{Path, Sorts, UnitObservers};
    use crate::notation::{Cause, Name};
    use crate::{Erratum, Reading};

    fn plain_line(units: usize) -> Sorts {
        let unit = |n| {
            let path = Path(Name::numbered('c', n), Name::numbered('c', n + 1));
            let (connectors, states) = ([path.0, path.1].into(), [[path].into()].into());
            (Name::numbered('u', n), UnitObservers { connectors, states, ..UnitObservers::default() })
        };
        Sorts { units: (0..units).map(unit).collect(), ..Sorts::default() }
    }

    /// A one-way ring of three units, and a unit `apart` that touches none of them.
    fn ring() -> Sorts {
        let unit = |from, to| {
            let path = Path(Name::numbered('c', from), Name::numbered('c', to));
            UnitObservers { connectors: [path.0, path.1].into(), states: [[path].into()].into(), ..Default::default() }
        };
        let round = (0..3).map(|n| (Name::numbered('u', n), unit(n, (n + 1) % 3)));
        Sorts { units: round.chain([(Name::new("apart"), unit(8, 9))]).collect(), ..Sorts::default() }
    }

    #[test]
    fn a_ring_has_no_finite_set_of_routes_until_laps_are_left_out() {
        let sorts = ring();
        let round = sorts.units.dom().without(&Name::new("apart"));
        let with_laps = Domain::new(Reading::CORRECTED.without(Erratum::EndlessRoutes), &sorts);
        assert_eq!(with_laps.us_rts(&round).map_err(|undefined| undefined.cause()), Err(Cause::Specification));
        // No route uses all four units, so the ring among them does no harm.
        assert_eq!(with_laps.us_rts(&sorts.units.dom()), Ok(Set::new()));

        // A route can begin at any of the three connectors, and end at any.
        let routes = Domain::new(Reading::CORRECTED, &sorts).us_rts(&round).unwrap();
        assert_eq!(routes.len(), 3 * 3);
    }

    #[test]
    fn a_search_among_too_many_units_is_refused() {
        let routable = |sorts: Sorts| Domain::new(Reading::CORRECTED, &sorts).is_routable_us(&sorts.units.dom());
        assert_eq!([127, 128].map(plain_line).map(routable), [Ok(true), Err(TOO_MANY_UNITS)]);
    }
}
