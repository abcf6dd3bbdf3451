//! The scheme NETWORK1 (§5.2).

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Line, Rescheduling, Route, Station, Track};
use crate::notation::{Partial, Set, Show, exists, for_all, implies, shown};

/// A network, as its two observers see it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Network {
    /// Its stations.
    pub stations: Set<Station>,
    /// Its lines.
    pub lines: Set<Line>,
}

impl Show for Network {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Network({}, {})", shown(&self.stations), shown(&self.lines))
    }
}

/// In how many directions a line is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LineType {
    /// From its `from_station` only.
    Single,
    /// From either end.
    Dual,
}

impl Show for LineType {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Self::Dual { "dual" } else { "single" })
    }
}

/// An axiom, under its label.
pub type Axiom = (&'static str, fn(&Rescheduling, &Network) -> Partial<bool>);

type Accesses = Set<(Route, Line)>;

impl<'a> Rescheduling<'a> {
    /// The axioms of NETWORK1 and of the schemes that it extends.
    pub const AXIOMS: [Axiom; 14] = [
        ("two_ends", |s, _| s.two_ends()),
        ("ends_disjoint", |s, _| s.ends_disjoint()),
        ("two_unit_connectors", |s, _| s.two_unit_connectors()),
        ("paths_go_through_units", |s, _| s.paths_go_through_units()),
        ("at_most_one_unit_per_path", |s, _| s.at_most_one_unit_per_path()),
        ("feasible_states", |s, _| s.feasible_states()),
        ("is_dual_def", |s, _| s.is_dual_def()),
        ("disjoint_tracks", |s, net| s.disjoint_tracks(net)),
        ("disjoint_lines", |s, net| s.disjoint_lines(net)),
        ("disjoint_tracks_and_lines", |s, net| s.disjoint_tracks_and_lines(net)),
        ("disjoint_tracks_and_routes", |s, net| s.disjoint_tracks_and_routes(net)),
        ("disjoint_lines_and_routes", |s, net| s.disjoint_lines_and_routes(net)),
        ("lines_connect_stations", |s, net| s.lines_connect_stations(net)),
        ("tracks_connected_to_lines", |s, net| s.tracks_connected_to_lines(net)),
    ];

    /// The observers give values of their types, and all the axioms hold: this is a model of NETWORK1.
    pub fn is_level_1_model(&self, net: &Network) -> Partial<bool> {
        let c = self.with_units_in_their_sort()?.constants;
        let mut accesses = c.lines_in.values().chain(c.lines_out.values()).flatten();
        let linear = |route: &Route| Ok(self.in_type_route(route) && self.is_linear_route(route)?);
        Ok(accesses.all(|(route, _)| self.in_type_route(route))
            && for_all(c.track_route.values().chain(c.line_route.values()), linear)?
            && for_all(Self::AXIOMS, |(_, axiom)| axiom(self, net))?)
    }

    /// The tracks of a station (NETWORK1, §5.2).
    pub fn tracks(&self, st: Station) -> Partial<&'a Set<Track>> {
        self.constants.tracks.observe(&st, "tracks is not given for this station")
    }

    /// The units of a track (NETWORK1, §5.2).
    pub fn track_route(&self, tr: Track) -> Partial<&'a Route> {
        self.constants.track_route.observe(&tr, "track_route is not given for this track")
    }

    /// The units of a line (NETWORK1, §5.2).
    pub fn line_route(&self, ln: Line) -> Partial<&'a Route> {
        self.constants.line_route.observe(&ln, "line_route is not given for this line")
    }

    /// Single or dual (NETWORK1, §5.2).
    pub fn line_type(&self, ln: Line) -> Partial<LineType> {
        self.constants.line_type.observe(&ln, "line_type is not given for this line").copied()
    }

    /// Where a line begins (NETWORK1, §5.2).
    pub fn from_station(&self, ln: Line) -> Partial<Station> {
        self.constants.from_station.observe(&ln, "from_station is not given for this line").copied()
    }

    /// Where it ends (NETWORK1, §5.2).
    pub fn to_station(&self, ln: Line) -> Partial<Station> {
        self.constants.to_station.observe(&ln, "to_station is not given for this line").copied()
    }

    /// The ways into a track (NETWORK1, §5.2).
    pub fn lines_in(&self, tr: Track) -> Partial<&'a Accesses> {
        self.constants.lines_in.observe(&tr, "lines_in is not given for this track")
    }

    /// The ways out of it (NETWORK1, §5.2).
    pub fn lines_out(&self, tr: Track) -> Partial<&'a Accesses> {
        self.constants.lines_out.observe(&tr, "lines_out is not given for this track")
    }

    /// `∀ st ∈ stations(net), tr ∈ tracks(st) • body(st, tr)`
    fn for_all_tracks(&self, net: &Network, body: impl Fn(Station, Track) -> Partial<bool>) -> Partial<bool> {
        for_all(&net.stations, |&st| for_all(self.tracks(st)?, |&tr| body(st, tr)))
    }

    /// `∀ st ∈ stations(net), tr ∈ tracks(st), (route, ln) ∈ lines_in(tr) ∪ lines_out(tr) • body(route)`
    fn for_all_routes(&self, net: &Network, body: impl Fn(&Route) -> Partial<bool>) -> Partial<bool> {
        self.for_all_tracks(net, |_, tr| {
            for_all(self.lines_in(tr)?.iter().chain(self.lines_out(tr)?), |(route, _)| body(route))
        })
    }

    /// Axiom: `is_dual` follows the type of a line (NETWORK1, §5.2).
    pub fn is_dual_def(&self) -> Partial<bool> {
        let lines = self.constants.is_dual.keys().chain(self.constants.line_type.keys());
        for_all(lines, |&ln| Ok(self.is_dual(ln)? == (self.line_type(ln)? == LineType::Dual)))
    }

    /// Axiom: no unit is in two tracks (NETWORK1, §5.2).
    pub fn disjoint_tracks(&self, net: &Network) -> Partial<bool> {
        self.for_all_tracks(net, |_, tr| {
            self.for_all_tracks(net, |_, tr2| {
                implies(tr != tr2, || self.disjoint_routes(self.track_route(tr)?, self.track_route(tr2)?))
            })
        })
    }

    /// Axiom: no unit is in two lines (NETWORK1, §5.2).
    pub fn disjoint_lines(&self, net: &Network) -> Partial<bool> {
        for_all(&net.lines, |&ln| {
            for_all(&net.lines, |&ln2| {
                implies(ln != ln2, || self.disjoint_routes(self.line_route(ln)?, self.line_route(ln2)?))
            })
        })
    }

    /// Axiom: no unit is in a track and a line (NETWORK1, §5.2).
    pub fn disjoint_tracks_and_lines(&self, net: &Network) -> Partial<bool> {
        self.for_all_tracks(net, |_, tr| {
            for_all(&net.lines, |&ln| self.disjoint_routes(self.track_route(tr)?, self.line_route(ln)?))
        })
    }

    /// Axiom: no way in or out of a track goes over a track (NETWORK1, §5.2).
    pub fn disjoint_tracks_and_routes(&self, net: &Network) -> Partial<bool> {
        self.for_all_routes(net, |route| {
            self.for_all_tracks(net, |_, tr| self.disjoint_routes(self.track_route(tr)?, route))
        })
    }

    /// Axiom: nor over a line (NETWORK1, §5.2).
    pub fn disjoint_lines_and_routes(&self, net: &Network) -> Partial<bool> {
        self.for_all_routes(net, |route| for_all(&net.lines, |&ln| self.disjoint_routes(self.line_route(ln)?, route)))
    }

    /// Axiom: a line runs between two stations of its network (NETWORK1, §5.2).
    pub fn lines_connect_stations(&self, net: &Network) -> Partial<bool> {
        for_all(&net.lines, |&ln| {
            let (from, to) = (self.from_station(ln)?, self.to_station(ln)?);
            Ok(from != to && net.stations.has(&from) && net.stations.has(&to))
        })
    }

    /// Axiom: each way in or out of a track really joins it to its line (NETWORK1, §5.2).
    pub fn tracks_connected_to_lines(&self, net: &Network) -> Partial<bool> {
        self.for_all_tracks(net, |st, tr| {
            Ok(for_all(self.lines_in(tr)?, |(route, ln)| {
                Ok(net.lines.has(ln)
                    && self.form_a_route(self.line_route(*ln)?, route, self.track_route(tr)?)?
                    && self.is_line_to(*ln, st)?)
            })? && for_all(self.lines_out(tr)?, |(route, ln)| {
                Ok(net.lines.has(ln)
                    && self.form_a_route(self.track_route(tr)?, route, self.line_route(*ln)?)?
                    && self.is_line_from(*ln, st)?)
            })?)
        })
    }

    /// Trains on the line can arrive at the station (NETWORK1, §5.2).
    pub fn is_line_to(&self, ln: Line, st: Station) -> Partial<bool> {
        Ok(if self.is_dual(ln)? {
            [self.to_station(ln)?, self.from_station(ln)?].contains(&st)
        } else {
            st == self.to_station(ln)?
        })
    }

    /// Trains can leave the station on the line (NETWORK1, §5.2).
    pub fn is_line_from(&self, ln: Line, st: Station) -> Partial<bool> {
        Ok(if self.is_dual(ln)? {
            [self.to_station(ln)?, self.from_station(ln)?].contains(&st)
        } else {
            st == self.from_station(ln)?
        })
    }

    /// A route leads from the track to the line (NETWORK1, §5.2).
    pub fn is_line_from_track(&self, ln: Line, tr: Track) -> Partial<bool> {
        Ok(exists(self.lines_out(tr)?, |(_, line)| *line == ln))
    }

    /// A route leads from the line to the track (NETWORK1, §5.2).
    pub fn is_line_to_track(&self, ln: Line, tr: Track) -> Partial<bool> {
        Ok(exists(self.lines_in(tr)?, |(_, line)| *line == ln))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_types_are_shown_as_the_source_spells_them() {
        assert_eq!(shown((LineType::Single, LineType::Dual)).to_string(), "(single, dual)");
    }
}
