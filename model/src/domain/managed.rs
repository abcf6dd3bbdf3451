//! Nets that change over time (slides 836 to 838).

use super::{Domain, Moment, Net, Station, Timeline, Unit};
use crate::Erratum;
use crate::notation::{Name, Partial, Set, exists, for_all, implies};

/// The type `MR'`. Its subtype `MR` is the values for which [`Domain::wf_mr`] holds.
pub type ManagedNet = Timeline<Net>;

/// The sets are equally large, and each element of either has its like in the other.
fn correspond(xs: &Set<Name>, ys: &Set<Name>, are_alike: impl Fn(Name, Name) -> Partial<bool>) -> Partial<bool> {
    Ok(xs.len() == ys.len()
        && for_all(xs, |&x| exists(ys, |&y| are_alike(x, y)))?
        && for_all(ys, |&y| exists(xs, |&x| are_alike(x, y)))?)
}

impl<'a> Domain<'a> {
    /// For a while after each moment, the net differs from the one then only as `MoN` allows (slide 836).
    pub fn wf_mr(&self, mr: &ManagedNet) -> Partial<bool> {
        for_all(mr.moments(), |t| {
            Ok(for_all([t, t.just_after()], |t2| self.mon(mr.at(t), mr.at(t2)))?
                && implies(self.fixes(Erratum::SuddenNetChange), || self.mon(mr.at(t.just_before()), mr.at(t)))?)
        })
    }

    /// One net may turn into the other. The source gives only an axiom, and this allows all that it does (slide 837).
    pub fn mon(&self, n: &Net, n2: &Net) -> Partial<bool> {
        Ok(self.rem_ins_s_closed(n, n2)? && self.rem_ins_l_closed(n, n2)?)
    }

    /// A station that is in just one of the nets is closed (slide 837).
    pub fn rem_ins_s_closed(&self, n: &Net, n2: &Net) -> Partial<bool> {
        self.differ_by_closed_parts(
            &n.stations,
            &n2.stations,
            |s| self.obs_s_us(s),
            |s, s2| self.is_same_station(s, s2),
        )
    }

    /// So is such a line (slide 837).
    pub fn rem_ins_l_closed(&self, n: &Net, n2: &Net) -> Partial<bool> {
        let is_same_line = |l, l2| self.are_same_rails(self.obs_l_us(l)?, self.obs_l_us(l2)?);
        self.differ_by_closed_parts(&n.lines, &n2.lines, |l| self.obs_l_us(l), is_same_line)
    }

    /// `∀ x ∈ (xs \ xs') ∪ (xs' \ xs) • closed_Us(us(x))`
    fn differ_by_closed_parts(
        &self,
        xs: &Set<Name>,
        xs2: &Set<Name>,
        us: impl Fn(Name) -> Partial<&'a Set<Unit>>,
        is_same: impl Fn(Name, Name) -> Partial<bool>,
    ) -> Partial<bool> {
        let removed = xs.difference(xs2);
        let inserted = xs2.difference(xs);
        for_all([(&removed, &inserted), (&inserted, &removed)], |(changed, others)| {
            for_all(changed, |&x| {
                let is_only_reset = || exists(others, |&other| is_same(x, other));
                Ok(self.closed_us(us(x)?)? || self.fixes(Erratum::StateChangeIsRemoval) && is_only_reset()?)
            })
        })
    }

    /// The two stations differ in nothing but the states of their units.
    fn is_same_station(&self, s: Station, s2: Station) -> Partial<bool> {
        let [one, other] = [self.station(s)?, self.station(s2)?];
        let is_same_track = |t, t2| self.are_same_rails(self.obs_trk_us(t)?, self.obs_trk_us(t2)?);
        Ok(one.name == other.name
            && self.are_same_rails(&one.units, &other.units)?
            && correspond(&one.tracks, &other.tracks, is_same_track)?)
    }

    /// The two sets of units differ in nothing but their states.
    fn are_same_rails(&self, us: &Set<Unit>, us2: &Set<Unit>) -> Partial<bool> {
        correspond(us, us2, |u, u2| {
            let [one, other] = [self.unit(u)?, self.unit(u2)?];
            Ok(one.kind == other.kind && one.connectors == other.connectors && one.states == other.states)
        })
    }

    /// No path of any of the units is open (slide 837).
    pub fn closed_us(&self, us: &Set<Unit>) -> Partial<bool> {
        for_all(us, |&u| Ok(self.unit(u)?.state.is_empty()))
    }

    /// The station is there at `t` and gone straight after (slide 838).
    pub fn s_removed(&self, mr: &ManagedNet, t: Moment, s: Station) -> bool {
        mr.at(t).stations.has(&s) && !mr.at(t.just_after()).stations.has(&s)
    }

    /// The theorem on the lines of a station that is removed, for one managed net, time and station (slide 838).
    pub fn station_removal(&self, mr: &ManagedNet, t: Moment, s: Station) -> Partial<bool> {
        let (now, next, narrowed) = (mr.at(t), mr.at(t.just_after()), self.fixes(Erratum::RemovalWithLines));
        implies(self.s_removed(mr, t, s) && implies(narrowed, || next.stations.is_subset(&now.stations)), || {
            let is_connected = exists(&now.lines, |&l| {
                Ok(implies(narrowed, || next.lines.has(&l))
                    && (self.sl_connection(s, l)? || self.ls_connection(l, s)?))
            })?;
            Ok(if self.fixes(Erratum::RemovalNegation) { !is_connected } else { is_connected })
        })
    }
}
