//! ROUTE and the axioms of NETWORK1.

use railcheck_generators::rescheduling::{NetworkCase, calls, near_miss_networks, networks};
use railcheck_harness::{Choices, Obligation};
use railcheck_model::Reading;
use railcheck_model::calls::Call;
use railcheck_model::rescheduling::{Network, Rescheduling, Route, Unit};

use super::stated;
use super::words::network::{self, Use};
use crate::comparison::Comments;
use crate::source::Source::Report42;

/// The units that tracks and lines run through.
fn plain_units(c: &NetworkCase) -> Vec<Unit> {
    let k = &c.constants;
    let paths = || k.track_route.values().chain(k.line_route.values()).flatten();
    k.ups.iter().filter(|(_, own)| paths().any(|path| own.has(path))).map(|(unit, _)| *unit).collect()
}

fn with_a_branch(choices: &mut Choices, mut c: NetworkCase) -> NetworkCase {
    if let Some(connectors) = choices.pick_any(plain_units(&c)).and_then(|unit| c.constants.r_ucs.get_mut(&unit)) {
        connectors.insert("c0".into());
    }
    c
}

fn has_a_branch(c: &NetworkCase) -> bool {
    let connectors = |unit: &Unit| Some(c.constants.l_ucs.get(unit)?.union(c.constants.r_ucs.get(unit)?).len());
    plain_units(c).iter().any(|unit| connectors(unit) > Some(2))
}

/// No unit has two uses of which `clash` holds.
fn kept_apart(c: &Call, clash: fn(Use, Use) -> bool) -> Option<bool> {
    let uses = network::uses(&c.constants, c.argument(0))?;
    Some(!uses.iter().any(|uses| uses.iter().any(|&a| uses.iter().any(|&b| a != b && clash(a, b)))))
}

fn throats_join_tracks_to_lines(c: &Call) -> Option<bool> {
    let (k, net, mut joined) = (&c.constants, c.argument::<Network>(0), true);
    for st in &net.stations {
        for track in k.tracks.get(st)? {
            let inward = k.lines_in.get(track)?.iter().map(|way| (way, true));
            for ((route, line), inward) in inward.chain(k.lines_out.get(track)?.iter().map(|way| (way, false))) {
                let (on_line, on_track) = (k.line_route.get(line)?, k.track_route.get(track)?);
                let (first, last) = if inward { (on_line, on_track) } else { (on_track, on_line) };
                joined &= net.lines.has(line)
                    && network::serves(k, *line, *st, inward)?
                    && network::join(k, first, route, last);
            }
        }
    }
    Some(joined)
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    let comments = Comments { source: Report42, reading, calls };
    let compared = [
        comments.compare(
            "ROUTE.is_Route",
            "every path can be set and leads to the next, and no connector is passed twice",
            |c| Some(network::is_travellable(&c.constants, c.argument::<Route>(0))),
        ),
        comments.compare("ROUTE.form_a_route", "three routes make one, with the outer two reversed if need be", |c| {
            let [first, middle, last] = [0, 1, 2].map(|index| c.argument::<Route>(index));
            let routes = [first, middle, last]
                .iter()
                .all(|route| !route.is_empty() && network::is_travellable(&c.constants, route));
            routes.then(|| network::join(&c.constants, first, middle, last))
        }),
        comments.compare("NETWORK1.disjoint_tracks", "no unit is in two tracks", |c| {
            kept_apart(c, |a, b| matches!((a, b), (Use::Track(_), Use::Track(_))))
        }),
        comments.compare("NETWORK1.disjoint_lines", "no unit is in two lines", |c| {
            kept_apart(c, |a, b| matches!((a, b), (Use::Line(_), Use::Line(_))))
        }),
        comments.compare("NETWORK1.disjoint_tracks_and_lines", "no unit is in a track and a line", |c| {
            kept_apart(c, |a, b| matches!((a, b), (Use::Track(_), Use::Line(_))))
        }),
        comments.compare(
            "NETWORK1.disjoint_tracks_and_routes",
            "no unit of a track lies between a track and a line",
            |c| kept_apart(c, |a, b| matches!((a, b), (Use::Track(_), Use::Throat))),
        ),
        comments.compare(
            "NETWORK1.disjoint_lines_and_routes",
            "no unit of a line lies between a track and a line",
            |c| kept_apart(c, |a, b| matches!((a, b), (Use::Line(_), Use::Throat))),
        ),
        comments.compare(
            "NETWORK1.tracks_connected_to_lines",
            "a train can travel each way between a track and a line",
            throats_join_tracks_to_lines,
        ),
    ];
    let mut all: Vec<Obligation> = compared.into_iter().flatten().collect();
    all.push(
        stated("axioms/hold-of-real-layouts", "§5.2")
            .sanity()
            .says("Every generated layout of tracks, lines, switches and crossovers meets all 14 axioms.")
            .for_all(networks(), move |c| Rescheduling::new(reading, &c.constants).is_level_1_model(&c.net)),
    );
    all.push(
        stated("axioms/tracks-and-lines-are-linear", "§5.2")
            .sanity()
            .says("A network in which a unit of a track or a line has a third connector is no model of NETWORK1.")
            .given(networks().and_then(with_a_branch), has_a_branch)
            .then(move |c| Rescheduling::new(reading, &c.constants).is_level_1_model(&c.net) != Ok(true)),
    );
    all.extend(Rescheduling::AXIOMS.iter().enumerate().map(|(index, (label, _))| {
        let breaks_alone = move |c: &NetworkCase| {
            let s = Rescheduling::new(reading, &c.constants);
            Rescheduling::AXIOMS.iter().enumerate().all(|(other, (_, axiom))| axiom(&s, &c.net) == Ok(other != index))
        };
        stated(&format!("axioms/{label}/independent"), &format!("§5.2, {label}"))
            .sanity()
            .says(format!("Some network breaks {label} and meets the other 13 axioms."))
            .given(near_miss_networks(index), |_| true)
            .sometimes(breaks_alone)
    }));
    all
}
