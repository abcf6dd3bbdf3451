//! The scheme UNIT (§5.2).

use super::Rescheduling;
use crate::notation::{Name, Partial, Set, Undefined, for_all};

/// The sort `U`: the smallest piece of rail.
pub type Unit = Name;
/// The sort `C`: a place where units meet.
pub type Connector = Name;

impl<'a> Rescheduling<'a> {
    pub(super) fn units(&self) -> impl Iterator<Item = Unit> + Clone + use<'a> {
        self.constants.l_ucs.keys().copied()
    }

    /// `u : U`
    pub(super) fn is_unit(&self, u: Unit) -> bool {
        self.constants.l_ucs.has(&u)
    }

    /// The schemes, unless an observer is given for something outside the sort `U`, which the axioms would never see.
    pub(super) fn with_units_in_their_sort(self) -> Partial<Self> {
        let k = self.constants;
        let mut observed = k.r_ucs.keys().chain(k.ups.keys()).chain(k.u_omega.keys());
        if observed.all(|u| self.is_unit(*u)) {
            Ok(self)
        } else {
            Err(Undefined::ill_typed("rUCs, UPs or UΩ is given for a unit that is not in U, the keys of lUCs"))
        }
    }

    /// The connectors at a unit's left end (UNIT, §5.2).
    pub fn l_ucs(&self, u: Unit) -> Partial<&'a Set<Connector>> {
        self.constants.l_ucs.observe(&u, "lUCs is not given for this unit")
    }

    /// The connectors at its right end (UNIT, §5.2).
    pub fn r_ucs(&self, u: Unit) -> Partial<&'a Set<Connector>> {
        self.constants.r_ucs.observe(&u, "rUCs is not given for this unit")
    }

    /// All its connectors (UNIT, §5.2).
    pub fn ucs(&self, u: Unit) -> Partial<Set<Connector>> {
        Ok(self.l_ucs(u)?.union(self.r_ucs(u)?))
    }

    /// Axiom: a unit has a connector at each end (UNIT, §5.2).
    pub fn two_ends(&self) -> Partial<bool> {
        for_all(self.units(), |u| Ok(!self.l_ucs(u)?.is_empty() && !self.r_ucs(u)?.is_empty()))
    }

    /// Axiom: no connector is at both ends (UNIT, §5.2).
    pub fn ends_disjoint(&self) -> Partial<bool> {
        for_all(self.units(), |u| Ok(self.l_ucs(u)?.is_disjoint(self.r_ucs(u)?)))
    }

    /// Axiom: at most two units meet at a connector (UNIT, §5.2).
    pub fn two_unit_connectors(&self) -> Partial<bool> {
        let ucs = self.units().map(|u| self.ucs(u)).collect::<Partial<Vec<_>>>()?;
        Ok(for_all(ucs.iter().flatten(), |c| ucs.iter().filter(|cs| cs.has(c)).count() <= 2))
    }

    /// The unit is plain rail (UNIT, §5.2).
    pub fn is_linear_u(&self, u: Unit) -> Partial<bool> {
        Ok(self.ucs(u)?.len() == 2)
    }
}
