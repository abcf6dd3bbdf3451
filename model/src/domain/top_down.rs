//! The top-down sketch of nets (slide 810). The later slides start again from units and do not build on it.

use super::{Domain, Net, Unit};
use crate::Erratum;
use crate::notation::{Map, Name, Partial, Set, exists, for_all, implies};

/// `∀ x, x' • x ≠ x' ⇒ body(x, x')`, over the elements of a sort that are `among` those meant.
fn for_all_pairs<V>(sort: &Map<Name, V>, among: &Set<Name>, body: impl Fn(&V, &V) -> bool) -> bool {
    let elements: Vec<&(Name, V)> = sort.iter().filter(|(x, _)| among.has(x)).collect();
    for_all(&elements, |(x, v)| for_all(&elements, |(x2, v2)| implies(x != x2, || body(v, v2))))
}

impl Domain<'_> {
    /// The units with a connector that no other of them has. The slide leaves this observer open.
    pub fn obs_end_us(&self, us: &Set<Unit>) -> Partial<Set<Unit>> {
        let mut ends = Set::new();
        for &u in us {
            if !self.unit(u)?.connectors.is_subset(&self.us_cs(&us.clone().without(&u))?) {
                ends.insert(u);
            }
        }
        Ok(ends)
    }

    /// The antecedent of the whole axiom can be met. Each conjunct then reads one of its three pairs.
    fn has_two_of_each(&self) -> bool {
        self.sorts.lines.len() > 1 && self.sorts.stations.len() > 1 && self.sorts.units.len() > 1
    }

    /// Lines are disjoint, so are stations, and two units meet at one connector at most (slide 810). This is said of
    /// the whole sorts.
    pub fn parts_are_disjoint(&self) -> bool {
        let everything =
            Net { units: self.sorts.units.dom(), lines: self.sorts.lines.dom(), stations: self.sorts.stations.dom() };
        self.are_disjoint_among(&everything)
    }

    /// The same axiom for one net. As printed it binds the net and then does not mention it (slide 810).
    pub fn net_parts_are_disjoint(&self, n: &Net) -> bool {
        if self.fixes(Erratum::OneStateAUnit) { self.are_disjoint_among(n) } else { self.parts_are_disjoint() }
    }

    fn are_disjoint_among(&self, parts: &Net) -> bool {
        implies(self.has_two_of_each(), || {
            for_all_pairs(&self.sorts.lines, &parts.lines, Set::is_disjoint)
                && for_all_pairs(&self.sorts.stations, &parts.stations, |s, s2| s.units.is_disjoint(&s2.units))
                && for_all_pairs(&self.sorts.units, &parts.units, |u, u2| {
                    u.connectors.iter().filter(|c| u2.connectors.has(c)).count() <= 1
                })
        })
    }

    /// The ends of each line meet the ends of two stations, each at one connector (slide 810).
    pub fn line_ends_meet_stations(&self, n: &Net) -> Partial<bool> {
        let ends = |us| self.us_cs(&self.obs_end_us(us)?);
        for_all(n.lines.iter().filter(|_| self.fixes(Erratum::VacuousLineEnds) || self.has_two_of_each()), |&l| {
            let meets = |s| Ok(ends(self.obs_l_us(l)?)?.intersection(&ends(self.obs_s_us(s)?)?).len() == 1);
            exists(self.sorts.stations.keys(), |&s| {
                exists(self.sorts.stations.keys(), |&s2| {
                    let two_stations = n.stations.has(&s) && n.stations.has(&s2) && s != s2;
                    if self.fixes(Erratum::VacuousLineEnds) {
                        Ok(two_stations && meets(s)? && meets(s2)?)
                    } else {
                        implies(two_stations, || Ok(meets(s)? && meets(s2)?))
                    }
                })
            })
        })
    }
}
