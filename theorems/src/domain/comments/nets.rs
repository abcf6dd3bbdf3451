//! The comments on lines, stations and managed nets.

use railcheck_model::calls::Call;
use railcheck_model::domain::{ManagedNet, Net, Sorts, Unit};
use railcheck_model::notation::{Map, Name, Set};

use super::Slides;
use super::Wording::{Comment, Ours};
use crate::domain::words::{
    are_apart, has_repeats, has_two_of_each, is_plain_rail, joints, leads, meet_twice, only_closed_ones_differ, parts,
    parts_overlap, reachable, runs,
};

/// Those of `targets` that a train can get to from `start`, inside the station.
fn served(k: &Sorts, station: Name, start: &[Unit], targets: &[Name], of: &Map<Name, Set<Unit>>) -> Option<Set<Name>> {
    let reached = reachable(k, &k.stations.get(&station)?.units, &joints(k, start)?)?;
    let mut served = Set::new();
    for &target in targets {
        if joints(k, of.get(&target)?)?.iter().any(|joint| reached.has(joint)) {
            served.insert(target);
        }
    }
    Some(served)
}

fn can_be_run(k: &Sorts, sort: &Map<Name, Set<Unit>>) -> Option<bool> {
    Some(sort.values().map(|units| Some(runs(k, units)?.len())).collect::<Option<Vec<_>>>()?.iter().all(|&n| n > 0))
}

fn are_plain(k: &Sorts, sort: &Map<Name, Set<Unit>>) -> Option<bool> {
    let plain = sort.values().flatten().map(|&unit| is_plain_rail(k, unit)).collect::<Option<Vec<_>>>()?;
    Some(!plain.contains(&false))
}

/// Each line has two stations with which `joins` holds.
fn join_stations(call: &Call, joins: impl Fn(Name, Name, Name) -> Option<bool>) -> Option<bool> {
    let (net, mut served) = (call.argument::<Net>(0), Set::new());
    for &line in &net.lines {
        for (&from, &to) in net.stations.iter().flat_map(|a| net.stations.iter().map(move |b| (a, b))) {
            if from != to && !served.has(&line) && joins(from, line, to)? {
                served.insert(line);
            }
        }
    }
    Some(served == net.lines)
}

fn connections(s: &mut Slides) {
    s.holds(
        Ours(810),
        "parts_are_disjoint",
        "no two lines or stations overlap, and no two units meet twice",
        |k, _| {
            has_two_of_each(k).then_some(())?;
            Some(!parts_overlap(k) && !meet_twice(k, &k.units.dom())?)
        },
    );
    let clause = "no two lines or stations of the net overlap, and no two of its units meet twice";
    s.holds(Ours(810), "net_parts_are_disjoint", clause, |k, c| {
        has_two_of_each(k).then_some(())?;
        let net: &Net = c.argument(0);
        let overlap = parts(k, net)?.into_iter().any(|of_a_kind| has_repeats(of_a_kind.into_iter().flatten()));
        Some(!overlap && !meet_twice(k, &net.units)?)
    });
    s.holds(Ours(810), "line_ends_meet_stations", "each line touches two stations of the net", |k, c| {
        let touches = |line, station| {
            let [rails, yard] = [k.lines.get(&line)?, &k.stations.get(&station)?.units].map(|units| joints(k, units));
            let shared = rails?.iter().filter(|joint| yard.as_ref().is_some_and(|yard| yard.contains(joint))).count();
            (shared < 2).then_some(shared == 1)
        };
        crate::domain::words::can_be_laid(k, &k.units.dom())?.then_some(())?;
        join_stations(c, |from, line, to| Some(touches(line, from)? && touches(line, to)?))
    });
    s.gives(Comment(827), "TrkLs", "the lines that a train can reach from the track", |k, c| {
        let (net, &station, track): (&Net, &Name, &Name) = (c.argument(0), c.argument(1), c.argument(2));
        (net.stations.has(&station) && k.stations.get(&station)?.tracks.has(track)).then_some(())?;
        served(k, station, k.tracks.get(track)?, &net.lines, &k.lines)
    });
    s.gives(Comment(827), "LTrks", "the tracks that a train can reach from the line", |k, c| {
        let (net, line, &station): (&Net, &Name, &Name) = (c.argument(0), c.argument(1), c.argument(2));
        (net.stations.has(&station) && net.lines.has(line)).then_some(())?;
        served(k, station, k.lines.get(line)?, &k.stations.get(&station)?.tracks, &k.tracks)
    });
    s.holds(Comment(828), "LS_connection", "a train can run the line to the station", |k, c| {
        leads(k, None, *c.argument(0), Some(*c.argument(1)))
    });
    s.holds(Comment(828), "SL_connection", "a train can run the line from the station", |k, c| {
        leads(k, Some(*c.argument(0)), *c.argument(1), None)
    });
    s.holds(Comment(828), "SLSConnection", "a train can run the line from one station to the other", |k, c| {
        let (from, to): (&Name, &Name) = (c.argument(0), c.argument(2));
        leads(k, Some(*from), *c.argument(1), Some(*to)).filter(|_| from != to)
    });
    s.gives(Comment(829), "N_L_Us", "every unit of the net's lines", |k, c| {
        let units = parts(k, c.argument(0))?[0].iter().copied().flatten().copied().collect::<Set<_>>();
        joints(k, &units).map(|_| units)
    });
    s.gives(Comment(829), "N_S_Us", "every unit of the net's stations", |k, c| {
        let units = parts(k, c.argument(0))?[1].iter().copied().flatten().copied().collect::<Set<_>>();
        joints(k, &units).map(|_| units)
    });
}

fn axioms(s: &mut Slides) {
    s.holds(Comment(830), "lines_routable", "a train can run over each line", |k, _| can_be_run(k, &k.lines));
    s.holds(Comment(830), "lines_linear", "lines have only plain rail", |k, _| are_plain(k, &k.lines));
    s.holds(Comment(830), "tracks_routable", "a train can run over each track", |k, _| can_be_run(k, &k.tracks));
    s.holds(Comment(830), "tracks_linear", "tracks have only plain rail", |k, _| are_plain(k, &k.tracks));
    s.holds(Comment(830), "lines_disjoint", "no unit is in two lines of the net", |k, c| {
        are_apart(&parts(k, c.argument(0))?[0], &c.argument::<Net>(0).units)
    });
    s.holds(Comment(830), "stations_disjoint", "no unit is in two stations of the net", |k, c| {
        are_apart(&parts(k, c.argument(0))?[1], &c.argument::<Net>(0).units)
    });
    s.holds(Comment(831), "lines_and_stations_disjoint", "no unit is in both a line and a station", |k, c| {
        let in_any = |parts: Vec<&Set<Unit>>| parts.into_iter().flatten().copied().collect::<Set<_>>();
        Some(!has_repeats(parts(k, c.argument(0))?.into_iter().flat_map(in_any)))
    });
    s.holds(Comment(831), "lines_connect_stations", "a train can run each line from one station to another", |k, c| {
        join_stations(c, |from, line, to| leads(k, Some(from), line, Some(to)))
    });
    s.holds(Comment(831), "tracks_disjoint", "no unit is in two tracks of a station", |k, _| {
        let of_station = k.stations.values().map(|station| {
            let tracks = station.tracks.iter().map(|track| k.tracks.get(track)).collect::<Option<Vec<_>>>()?;
            are_apart(&tracks, &station.units)
        });
        Some(!of_station.collect::<Option<Vec<_>>>()?.contains(&false))
    });
    s.holds(Comment(831), "stations_share_no_connector", "no connector is in two stations", |k, c| {
        let edges = parts(k, c.argument(0))?[1].iter().map(|units| joints(k, units)).collect::<Option<Vec<_>>>()?;
        Some(!has_repeats(edges.into_iter().flat_map(Set::from_iter)))
    });
    s.holds(Ours(832), "station_names_differ", "no name is used for two stations", |k, c| {
        let names = c.argument::<Net>(0).stations.iter().map(|s| Some(k.stations.get(s)?.name));
        Some(!has_repeats(names.collect::<Option<Vec<_>>>()?))
    });
}

/// Every change from one of the nets to the next concerns only closed lines and stations.
pub fn changes_gently(k: &Sorts, nets: &[&Net]) -> Option<bool> {
    let changes = nets.windows(2).map(|pair| only_closed_ones_differ(k, pair[0], pair[1], true, true));
    Some(!changes.collect::<Option<Vec<_>>>()?.contains(&false))
}

pub fn compare(s: &mut Slides) {
    connections(s);
    axioms(s);
    s.holds(Comment(837), "rem_ins_S_closed", "the stations that come or go are closed", |k, c| {
        only_closed_ones_differ(k, c.argument(0), c.argument(1), false, true)
    });
    s.holds(Comment(837), "rem_ins_L_closed", "the lines that come or go are closed", |k, c| {
        only_closed_ones_differ(k, c.argument(0), c.argument(1), true, false)
    });
    s.holds(Ours(836), "wf_MR", "only closed lines and stations ever come or go", |k, c| {
        let mr: &ManagedNet = c.argument(0);
        changes_gently(k, &mr.moments().map(|t| mr.at(t)).collect::<Vec<_>>())
    });
}
