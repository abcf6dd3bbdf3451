//! The scheme PATH (§5.2).

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Connector, Rescheduling, Unit};
use crate::notation::{Partial, Set, Show, Undefined, for_all, implies, shown};

/// The type `P`: a way from one connector to another. `fst` and `snd` are its two fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "(Connector, Connector)")]
pub struct Path(pub Connector, pub Connector);

impl TryFrom<(Connector, Connector)> for Path {
    type Error = &'static str;

    fn try_from((from, to): (Connector, Connector)) -> Result<Self, Self::Error> {
        if from == to { Err("a path has two different connectors") } else { Ok(Self(from, to)) }
    }
}

impl Show for Path {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}→{}", shown(self.0), shown(self.1))
    }
}

impl<'a> Rescheduling<'a> {
    /// The paths through a unit (PATH, §5.2).
    pub fn ups(&self, u: Unit) -> Partial<&'a Set<Path>> {
        self.constants.ups.observe(&u, "UPs is not given for this unit")
    }

    /// Axiom: a path leads from one end of its unit to the other (PATH, §5.2).
    pub fn paths_go_through_units(&self) -> Partial<bool> {
        for_all(self.units(), |u| {
            let (lcs, rcs) = (self.l_ucs(u)?, self.r_ucs(u)?);
            Ok(for_all(self.ups(u)?, |Path(c, c2)| lcs.has(c) && rcs.has(c2) || lcs.has(c2) && rcs.has(c)))
        })
    }

    /// Axiom: no two units share a path (PATH, §5.2).
    pub fn at_most_one_unit_per_path(&self) -> Partial<bool> {
        let ups = &self.constants.ups;
        Ok(for_all(ups, |(u, ps)| for_all(ups, |(u2, ps2)| for_all(ps, |p| implies(ps2.has(p), || u == u2)))))
    }

    /// The unit that a path goes through (PATH, §5.2).
    pub fn u_from_p(&self, p: Path) -> Partial<Unit> {
        let unit = self.constants.ups.iter().find(|(u, ps)| ps.has(&p) && self.is_unit(*u));
        unit.map(|(u, _)| *u).ok_or(Undefined::because("precondition of U_from_P: no unit has this path"))
    }
}
