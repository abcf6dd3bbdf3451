//! Marshalling yards (slides 852 to 854).

use std::collections::BTreeSet;
use std::fmt::{self, Formatter};
use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use super::route_search::Sought;
use super::{Connector, Domain, Kind, Path, Route, Step, Unit};
use crate::notation::{Partial, Set, Show, for_all, implies, shown};

/// The sort `MY`, as its observers see it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Yard {
    /// `obs_MY_Us`
    #[serde(rename = "Us")]
    pub units: Set<Unit>,
    /// Where trains come in.
    pub incoming: Set<Connector>,
    /// Where they leave.
    pub outgoing: Set<Connector>,
    /// The unit that waggons are pushed over.
    pub hump: Unit,
}

/// An axiom on yards: our name for it, its slide, and the formula.
pub type YardAxiom = (&'static str, u32, fn(&Domain, &Yard) -> Partial<bool>);

impl Show for Yard {
    fn show(&self, f: &mut Formatter) -> fmt::Result {
        let Self { units, incoming, outgoing, hump } = self;
        write!(f, "MY(units {}, in {}, out {}, hump {})", shown(units), shown(incoming), shown(outgoing), shown(hump))
    }
}

/// `is_MY_inout_Rt(rt, my)`
fn inout(my: &Yard) -> Sought<'_> {
    Sought::within(&my.units).from(&my.incoming).to(&my.outgoing)
}

impl Domain<'_> {
    /// The axioms on yards.
    pub const YARD_AXIOMS: [YardAxiom; 6] = [
        ("hump_linear", 853, |d, my| d.hump_linear(my)),
        ("yard_ends_disjoint", 853, |d, my| Ok(d.yard_ends_disjoint(my))),
        ("yard_connects_all", 853, |d, my| d.yard_connects_all(my)),
        ("yard_routes_unique", 853, |d, my| d.yard_routes_unique(my)),
        ("yard_units_pass_hump", 854, |d, my| d.yard_units_pass_hump(my)),
        ("yard_one_way", 854, |d, my| d.yard_one_way(my)),
    ];

    /// The route stays in the yard, and leads from an incoming connector to an outgoing one (slide 852).
    pub fn is_my_inout_rt(&self, rt: &[Step], my: &Yard) -> Partial<bool> {
        Ok(self.rt_us(rt).is_subset(&my.units)
            && my.incoming.has(&self.rt_first_c(rt)?)
            && my.outgoing.has(&self.rt_last_c(rt)?))
    }

    /// Axiom: the hump is plain rail (slide 853).
    pub fn hump_linear(&self, my: &Yard) -> Partial<bool> {
        self.is(Kind::Linear, my.hump)
    }

    /// Axiom: no connector is both a way in and a way out (slide 853).
    pub fn yard_ends_disjoint(&self, my: &Yard) -> bool {
        my.incoming.is_disjoint(&my.outgoing)
    }

    /// Axiom: each way in leads to each way out (slide 853).
    pub fn yard_connects_all(&self, my: &Yard) -> Partial<bool> {
        for_all(&my.incoming, |&c| for_all(&my.outgoing, |&c2| self.has_route(inout(my).from(&[c]).to(&[c2]))))
    }

    /// Axiom: no two routes of the yard have the same ends (slide 853).
    pub fn yard_routes_unique(&self, my: &Yard) -> Partial<bool> {
        let mut ends = BTreeSet::new();
        let stop_at_a_twin = |rt: &Route| {
            if ends.insert((rt[0].1.0, rt[rt.len() - 1].1.1)) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let has_twins = self.visit_routes(&my.units, |_| false, stop_at_a_twin)?;
        Ok(!has_twins)
    }

    /// Axiom: each unit lies on a route from in to out over the hump (slide 854).
    pub fn yard_units_pass_hump(&self, my: &Yard) -> Partial<bool> {
        for_all(&my.units, |&u| self.has_route(Sought { via: &[u, my.hump], ..inout(my) }))
    }

    /// Axiom: no unit is open against a route from in to out (slide 854).
    pub fn yard_one_way(&self, my: &Yard) -> Partial<bool> {
        for_all(self.steps(&my.units)?, |(u, Path(c, c2))| {
            implies(self.unit(u)?.state.has(&Path(c2, c)), || {
                Ok(!self.has_route(Sought { taking: Some((u, Path(c, c2))), ..inout(my) })?)
            })
        })
    }
}
