//! What should be possible, and oddities that need no repair.

use railcheck_generators::domain::{NetCase, near_miss_nets, plans, route_parts, side_humps, timetabled, traffics};
use railcheck_harness::{Heading, Obligation};
use railcheck_model::Reading;
use railcheck_model::domain::{Domain, Net, Route, Schedule, Sorts};
use railcheck_model::notation::Set;

use super::stated;
use super::words::{film, is_travellable, parts_overlap, reachable, units_under};
use crate::comparison::judged;

fn possible(name: &str, slide: u32, says: &str) -> Heading {
    stated(&format!("possible/{name}"), slide).sanity().costly().says(says)
}

fn of_traffic_and_yards(reading: Reading) -> Vec<Obligation> {
    vec![
        possible("a-train-moves-on", 840, "In some well-formed traffic, a train moves on from one unit to another.")
            .given(traffics(), |c| {
                let film = film(&c.tf);
                let is_real = |state: &&railcheck_model::domain::RailState| {
                    state.trns.len() == 1 && state.trns.values().all(|at| is_travellable(&c.sorts, at) == Some(true))
                };
                let ends =
                    [film[0], film[film.len() - 1]].map(|state| state.trns.values().next().map(|at| units_under(at)));
                film.iter().all(is_real) && matches!(ends, [Some(first), Some(last)] if first.is_disjoint(&last))
            })
            .sometimes(move |c| judged(Domain::new(reading, &c.sorts).in_type_tf(&c.tf))),
        possible("a-timetable-is-kept", 849, "Some traffic keeps a timetable with a stop in it.")
            .given(timetabled(), |c| c.tt.values().flat_map(|journey| journey.values()).any(|v| v.arrival < v.depart))
            .sometimes(move |c| {
                judged(Domain::new(reading, &c.sorts).tf_on_sc(&c.tf, &Schedule::Timetabled(c.tt.clone())))
            }),
        possible("waggons-stay-behind", 857, "Some feasible plan leaves a waggon before the hump.")
            .given(plans(), |c| {
                let [came, left] =
                    [&c.plan.incoming, &c.plan.outgoing].map(|bodies| bodies.iter().flatten().collect::<Set<_>>());
                !left.is_empty() && left.is_subset(&came) && left != came
            })
            .sometimes(move |c| judged(Domain::new(reading, &Default::default()).feasible_mp(&c.plan))),
        possible(
            "a-route-avoids-the-hump",
            854,
            "A yard can meet the corrected axioms and have a way in that leads out past the hump.",
        )
        .given(side_humps(), |c| {
            Domain::YARD_AXIOMS
                .iter()
                .all(|(_, _, axiom)| axiom(&Domain::new(Reading::CORRECTED, &c.sorts), &c.yard) == Ok(true))
        })
        .sometimes(|c| {
            let level = c.yard.units.clone().without(&c.yard.hump);
            reachable(&c.sorts, &level, &c.yard.incoming).is_some_and(|ends| !ends.is_disjoint(&c.yard.outgoing))
        }),
    ]
}

/// A train need not give up a unit at the very moment that it gains one.
fn of_moves(reading: Reading) -> [Obligation; 2] {
    let moves = |name, says, step: fn(Route, Route) -> [Route; 2]| {
        possible(name, 841, says)
            .given(route_parts(), move |c| {
                let joined = Domain::new(reading, &c.sorts).connectable_tr(&c.first, &c.second);
                c.first.len() == 1 && c.second.len() == 1 && joined == Ok(true)
            })
            .sometimes(move |c| {
                let [old, new] = step(c.first.clone(), c.second.clone());
                judged(Domain::new(reading, &c.sorts).intersecting_move(&old, &new))
            })
    };
    [
        moves("front-moves-alone", "A train's front can enter a unit while its rear stays.", |a, b| {
            [a.clone(), [a, b].concat()]
        }),
        moves("rear-moves-alone", "A train's rear can leave a unit while its front stays.", |a, b| {
            [[a, b.clone()].concat(), b]
        }),
    ]
}

/// The top-down axiom speaks of two lines, two stations and two units at once, and takes them from the whole sorts.
fn of_the_sketch(reading: Reading) -> [Obligation; 3] {
    let escapes = |name, says, axiom, cut_down: fn(&mut Sorts), sizes: fn(&Sorts) -> (usize, usize, usize)| {
        let cases = near_miss_nets(axiom).and_then(move |_, mut case| {
            cut_down(&mut case.sorts);
            NetCase { net: Net::default(), ..case }
        });
        possible(name, 810, says)
            .given(cases, move |c| matches!(sizes(&c.sorts), (1, 2.., 2..)) && parts_overlap(&c.sorts))
            .sometimes(move |c| Domain::new(reading, &c.sorts).parts_are_disjoint())
    };
    [
        escapes(
            "overlap-escapes-the-sketch",
            "If the whole sort S has one station, the top-down axiom lets two lines overlap.",
            "lines_disjoint",
            |k| k.stations = k.stations.iter().take(1).cloned().collect(),
            |k| (k.stations.len(), k.lines.len(), k.units.len()),
        ),
        escapes(
            "overlap-escapes-the-sketch/one-line",
            "If the whole sort L has one line, the top-down axiom lets two stations overlap.",
            "stations_disjoint",
            |k| k.lines = k.lines.iter().take(1).cloned().collect(),
            |k| (k.lines.len(), k.stations.len(), k.units.len()),
        ),
        escapes(
            "overlap-escapes-the-sketch/one-unit",
            "If the whole sort U has one unit, the top-down axiom lets every line have it.",
            "lines_disjoint",
            |k| {
                k.units = k.units.iter().take(1).cloned().collect();
                k.lines = k.lines.keys().map(|line| (*line, k.units.dom())).collect();
            },
            |k| (k.units.len(), k.stations.len(), k.lines.len()),
        ),
    ]
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    of_traffic_and_yards(reading).into_iter().chain(of_moves(reading)).chain(of_the_sketch(reading)).collect()
}
