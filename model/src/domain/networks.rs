//! Networks (slide 817), and the list of all that is demanded of one.

use super::{Domain, Net, Unit};
use crate::notation::{Partial, Set, for_all};

/// An axiom: our name for it, its slide, and the formula.
pub type Axiom = (&'static str, u32, fn(&Domain, &Net) -> Partial<bool>);

impl Domain<'_> {
    /// The axioms on units, networks, lines and stations.
    pub const AXIOMS: [Axiom; 20] = [
        ("linear_connectors", 813, |d, _| Ok(d.linear_connectors())),
        ("junction_connectors", 813, |d, _| Ok(d.junction_connectors())),
        ("crossover_connectors", 813, |d, _| Ok(d.crossover_connectors())),
        ("state_is_possible", 815, |d, _| Ok(d.state_is_possible())),
        ("paths_within_unit", 815, |d, _| Ok(d.paths_within_unit())),
        ("linear_paths", 816, |d, _| Ok(d.linear_paths())),
        ("junction_paths", 816, |d, _| Ok(d.junction_paths())),
        ("crossover_paths", 816, |d, _| Ok(d.crossover_paths())),
        ("connector_joins_two", 817, |d, n| d.connector_joins_two(&n.units)),
        ("lines_routable", 830, |d, _| d.lines_routable()),
        ("lines_linear", 830, |d, _| d.lines_linear()),
        ("tracks_routable", 830, |d, _| d.tracks_routable()),
        ("tracks_linear", 830, |d, _| d.tracks_linear()),
        ("lines_disjoint", 830, |d, n| d.lines_disjoint(n)),
        ("stations_disjoint", 830, |d, n| d.stations_disjoint(n)),
        ("lines_and_stations_disjoint", 831, |d, n| d.lines_and_stations_disjoint(n)),
        ("lines_connect_stations", 831, |d, n| d.lines_connect_stations(n)),
        ("tracks_disjoint", 831, |d, _| d.tracks_disjoint()),
        ("stations_share_no_connector", 831, |d, n| d.stations_share_no_connector(n)),
        ("station_names_differ", 832, |d, n| d.station_names_differ(n)),
    ];

    /// The net and the sorts meet all of [`Self::AXIOMS`]. It is ill typed if either names what the sorts lack.
    pub fn meets_axioms(&self, n: &Net) -> Partial<bool> {
        self.look_up_every_name(n)?;
        for_all(Self::AXIOMS, |(_, _, axiom)| axiom(self, n))
    }

    /// The axioms on units range over the sort `U`, so a unit outside it would escape them all.
    fn look_up_every_name(&self, n: &Net) -> Partial<()> {
        let of_stations = self.sorts.stations.values().map(|station| &station.units);
        let of_parts = self.sorts.lines.values().chain(self.sorts.tracks.values()).chain(of_stations);
        for &u in of_parts.flatten().chain(&n.units) {
            self.unit(u)?;
        }
        for &t in self.sorts.stations.values().flat_map(|station| &station.tracks) {
            self.obs_trk_us(t)?;
        }
        for &l in &n.lines {
            self.obs_l_us(l)?;
        }
        for &s in &n.stations {
            self.station(s)?;
        }
        Ok(())
    }

    /// Axiom: of a network's units, at most two meet at a connector (slide 817).
    pub fn connector_joins_two(&self, us: &Set<Unit>) -> Partial<bool> {
        let mut cs = Vec::with_capacity(3 * us.len());
        for &u in us {
            cs.extend_from_slice(&self.unit(u)?.connectors);
        }
        Ok(for_all(&cs, |c| cs.iter().filter(|other| *other == c).count() <= 2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Reading;
    use crate::domain::{Sorts, StationObservers};
    use crate::notation::{Cause, Name};

    #[test]
    fn a_station_with_a_unit_outside_the_sort_is_ill_typed() {
        let name = Name::new("A");
        let station = StationObservers { name, units: [Name::new("nowhere")].into(), tracks: Set::new() };
        let sorts = Sorts { stations: [(name, station)].into_iter().collect(), ..Sorts::default() };
        let net = Net { stations: [name].into(), ..Net::default() };
        let answer = Domain::new(Reading::PUBLISHED, &sorts).meets_axioms(&net);
        assert_eq!(answer.map_err(|undefined| undefined.cause()), Err(Cause::IllTyped));
    }
}
