//! What the schemes must allow, and oddities that they do allow and that need no repair.

use railcheck_generators::rescheduling::{
    Adjusted, Aim, Detail, Scenario, adjusted, calls, feasible_scenarios, networks, period_cases, scenarios,
};
use railcheck_harness::{Heading, Obligation};
use railcheck_model::Reading;
use railcheck_model::calls::named;
use railcheck_model::notation::plus;
use railcheck_model::rescheduling::{Constants, Relation, Rescheduling, Route, TT, Visit};

use super::stated;
use super::words::{feasible, lines, network, stations};

fn possible(name: &str, place: &str, says: &str) -> Heading {
    stated(&format!("possible/{name}"), place).sanity().says(says)
}

/// One train passes a station while another stands there, having come and going on by the same lines.
fn has_overtaking(tt: &TT) -> bool {
    tt.visits.iter().any(|(slow, v)| {
        tt.visits.iter().any(|(fast, w)| {
            let same_way = v.arr_info.is_some()
                && v.arr_info == w.arr_info
                && v.dep_info.zip(w.dep_info).is_some_and(|(a, b)| a.line == b.line);
            slow.0 == fast.0 && same_way && v.arr.time < w.arr.time && w.dep.time < v.dep.time
        })
    })
}

fn has_dependency_ahead(tt: &TT) -> bool {
    let waits = |st, relation: &Relation| match *relation {
        Relation::Dependency { arriver, departer, interval } => {
            arriver != departer && interval > 0 && tt.visits.get(&(st, arriver)).is_some_and(|v| v.arr.is_pending())
        }
        _ => false,
    };
    tt.relations.iter().any(|(st, at_st)| at_st.iter().any(|relation| waits(*st, relation)))
}

fn of_timetables(reading: Reading) -> Vec<Obligation> {
    let accepted = move |c: &Scenario| Rescheduling::new(reading, &c.constants).is_dyn_wf_tt(&c.tt);
    let is_feasible = |c: &Scenario| feasible(&c.constants, &c.tt) == Some(true);
    vec![
        possible(
            "overtaking",
            "§5.1, is_dyn_wf_TT",
            "Some well-formed timetable plans for one train to overtake another at a station.",
        )
        .given(feasible_scenarios(Detail::Lines), move |c| {
            has_overtaking(&c.tt) && c.tt.visits.values().all(|v| v.arr.is_pending()) && is_feasible(c)
        })
        .sometimes(accepted),
        possible("waiting-for-a-train", "§2.1", "Some well-formed timetable plans for one train to wait for another.")
            .given(feasible_scenarios(Detail::Lines), move |c| has_dependency_ahead(&c.tt) && is_feasible(c))
            .sometimes(accepted),
        possible(
            "arrival-without-departure",
            "§5.1, is_dyn_wf_TT",
            "No rule on line times objects to a train that has arrived without having left the station before.",
        )
        .given(scenarios(Aim::Any, Detail::Lines), |_| true)
        .sometimes(move |c| {
            let (s, vs) = (Rescheduling::new(reading, &c.constants), &c.tt.visits);
            vs.iter().any(|((st, tn), v)| {
                let arrived = v.dep_info.is_some_and(|info| info.station != *st)
                    && s.next_visit(*tn, v, vs).is_ok_and(|next| !next.arr.is_pending());
                v.dep.is_pending() && arrived && s.keeps_line_time(*tn, v, vs) == Ok(true)
            })
        }),
        possible(
            "first-arrival-from-later-station",
            "§5.2, is_stat_wf_station_list",
            "A well-formed journey may begin with an arrival from a station that it visits later.",
        )
        .given(scenarios(Aim::Places, Detail::Places), |c| network::fits(&c.constants, &c.net, &c.tt) == Some(true))
        .sometimes(move |c| {
            let vs = &c.tt.visits;
            let unanswered = vs.iter().any(|((st, tn), v)| {
                v.arr_info
                    .and_then(|info| vs.get(&(info.station, *tn)))
                    .is_some_and(|before| before.dep_info.is_none_or(|info| info.station != *st))
            });
            unanswered && Rescheduling::new(reading, &c.constants).is_stat_wf_visits(&c.net, vs) == Ok(true)
        }),
        possible(
            "period-loses-a-running-train",
            "§5.1, project_by_period",
            "A train that is on a line for a whole period may be missing from its projection.",
        )
        .given(period_cases(), |c| c.period.0 < c.period.1)
        .sometimes(move |c| {
            let running = lines::runs(&c.tt.visits)
                .is_some_and(|runs| runs.iter().any(|run| run.leaves < c.period.0 && c.period.1 < run.arrives));
            running
                && Rescheduling::new(reading, &Constants::default())
                    .project_by_period(c.period, &c.tt)
                    .visits
                    .is_empty()
        }),
    ]
}

fn of_adjustments(reading: Reading) -> Vec<Obligation> {
    let spoils = |name: &str, of: &'static [&'static str], says: &str| {
        let fits = |c: &Adjusted, tt: &TT| network::fits(&c.constants, &c.net, tt);
        possible(name, "§5.1, SCHEDULE0", says)
            .given(adjusted(of, Detail::Places), move |c| fits(c, &c.tt) == Some(true))
            .sometimes(move |c| {
                let after = Rescheduling::new(reading, &c.constants).adjust(&c.step.adjustment, c.step.key(), &c.tt);
                after.map(|tt| {
                    tt.visits.iter().all(|(key, v)| network::visit_fits(&c.constants, &c.net, key.0, v) == Some(true))
                        && fits(c, &tt) == Some(false)
                })
            })
    };
    vec![spoils(
        "add_train-mixes-journeys",
        &["add_train"],
        "add_train for a train that exists can leave visits that form no journey.",
    )]
}

/// Unsafe or surprising, but in line with the report's comments.
fn of_blind_spots(reading: Reading) -> Vec<Obligation> {
    let amended = move |c: &Adjusted| {
        let after = Rescheduling::new(reading, &c.constants).adjust(&c.step.adjustment, c.step.key(), &c.tt).ok()?;
        Some((*c.tt.visits.get(&c.step.key())?, *after.visits.get(&c.step.key())?, after))
    };
    let one_track_for_all = networks().and_then(|_, mut c| {
        let track = c.constants.track_route.pairs()[0].0;
        c.constants.tracks = c.net.stations.iter().map(|st| (*st, [track].into())).collect();
        [c.constants.lines_in, c.constants.lines_out] = [(); 2].map(|()| [(track, Default::default())].into());
        c
    });
    vec![
        possible("head-on-unseen-from-one-station", "§5.1, no_opposing_occupancy", "A train may leave onto a dual line on which another is about to arrive, if the timetable lacks the other's departure.")
            .given(scenarios(Aim::Lines, Detail::Lines), |_| true)
            .sometimes(move |c| {
                let (s, vs) = (Rescheduling::new(reading, &c.constants), &c.tt.visits);
                vs.iter().filter_map(|(key, v)| Some((key.0, v, v.dep_info?))).any(|(st, v, info)| {
                    let (here, (start, finish)) = (vs.restricted(|key| key.0 == st), (v.dep.time.into(), plus(v.dep.time, info.line_time)));
                    let inbound = here.values().any(|w| w.arr_info.is_some_and(|from| from.line == info.line) && (start + 1..finish).contains(&w.arr.time.into()));
                    v.dep.is_pending() && inbound && s.is_dual(info.line) == Ok(true) && s.no_opposing_occupancy(info.line, info.station, start, finish, &here) == Ok(true)
                })
            }),
        possible("two-arrived-trains-on-one-track", "§5.1, no_track_conflicts", "Two trains that have both arrived may stand on one track, and be planned to stay.")
            .given(scenarios(Aim::Any, Detail::Lines), |_| true)
            .sometimes(move |c| {
                let standing = || c.tt.visits.iter().filter(|(_, v)| !v.arr.is_pending() && v.dep.is_pending());
                standing().any(|(a, v)| {
                    let shares = |w: &Visit| v.track == w.track && stations::share(&[v.stay(), w.stay()], 0);
                    standing().any(|(b, w)| a.1 != b.1 && shares(w) && Rescheduling::new(reading, &c.constants).no_track_conflicts(v, w))
                })
            }),
        possible("one-track-in-two-stations", "§5.2, disjoint_tracks", "One track may belong to two stations, which then schedule it without regard to each other.")
            .given(one_track_for_all, move |c| Rescheduling::new(reading, &c.constants).is_level_1_model(&c.net))
            .sometimes(|c| matches!(&c.constants.tracks.restricted(|st| c.net.stations.has(st)).pairs(), [(_, a), (_, b), ..] if !a.is_disjoint(b))),
        possible("amend_visit-undoes-the-past", "§5.1, amend_visit", "amend_visit can make an occurred event pending again, though the paper lets only pending events be rescheduled.")
            .given(adjusted(&["amend_visit"], Detail::Lines), |_| true)
            .sometimes(move |c| amended(c).is_some_and(|(old, new, _)| !old.arr.is_pending() && new.arr.is_pending())),
        possible("departure-without-arrival", "§5.1, SCHEDULE0", "report_departure records the departure of a train that has not arrived, which the paper counts on never being reported.")
            .given(adjusted(&["report_departure"], Detail::Lines), |c| feasible(&c.constants, &c.tt) == Some(true))
            .sometimes(move |c| amended(c).is_some_and(|(_, new, _)| new.arr.is_pending() && !new.dep.is_pending())),
        possible("line-time-breaks-static", "§2.3", "Changing only a time can break static well-formedness, if it is a line time.")
            .given(adjusted(&["amend_visit"], Detail::Places), |c| network::fits(&c.constants, &c.net, &c.tt) == Some(true))
            .sometimes(move |c| {
                amended(c).is_some_and(|(old, new, after)| {
                    let place = |v: Visit| (v.track, v.arr_info, v.dep_info.map(|info| (info.station, info.line)));
                    place(old) == place(new) && network::fits(&c.constants, &c.net, &after) == Some(false)
                })
            }),
    ]
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    let is_route = named("ROUTE.is_Route").next().expect("ROUTE has this function");
    let turning = possible(
        "route-turns-back-in-a-switch",
        "§5.2, is_Route",
        "A route may run into a switch by one branch and straight out by the other.",
    )
    .given(calls(is_route), move |c| {
        std::ptr::eq(c.function, is_route) && network::is_travellable(&c.constants, c.argument::<Route>(0))
    })
    .sometimes(move |c| {
        let (s, route) = (Rescheduling::new(reading, &c.constants), c.argument::<Route>(0));
        s.unit_paths_from_route(route)
            .map(|units| s.is_route(route) && units.windows(2).any(|pair| pair[0].0 == pair[1].0))
    });
    [of_timetables(reading), of_adjustments(reading), of_blind_spots(reading), vec![turning]]
        .into_iter()
        .flatten()
        .collect()
}
