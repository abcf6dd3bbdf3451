//! The theorem of the lectures, and the laws that their functions should obey.

use railcheck_generators::domain::{
    Removal, RouteParts, Timetabled, calls, near_miss_nets, plans, removals, replacements, route_parts, state_changes,
    timetabled,
};
use railcheck_harness::{Heading, Obligation, Truth};
use railcheck_model::domain::{Domain, Net, Schedule, Sorts};
use railcheck_model::notation::{Cause, Name, Partial, Set, for_all};
use railcheck_model::{Erratum, Reading};

use super::drawing::{differ_in_an_open_part, look_alike};
use super::stated;
use super::words::{makes_the_visit, meet_twice};
use crate::comparison::judged;

fn station_removal(reading: Reading) -> Vec<Obligation> {
    let is_removed = move |c: &Removal| {
        let d = Domain::new(reading, &c.sorts);
        let nets = || c.mr.moments().map(|t| c.mr.at(t)).collect::<Set<_>>();
        judged((|| Ok(d.s_removed(&c.mr, c.t, c.s) && d.wf_mr(&c.mr)? && for_all(nets(), |n| d.meets_axioms(n))?))())
    };
    let theorem = |heading: Heading, reading| {
        heading
            .given(removals(), is_removed)
            .then(move |c| judged(Domain::new(reading, &c.sorts).station_removal(&c.mr, c.t, c.s)))
    };
    let says = if reading.fixes(Erratum::RemovalNegation) { "has no line" } else { "has a line" };
    let as_read = stated("station-removal", 838).says(format!("A station that is removed from a managed net {says}."));
    // The source does not state this one: it is our guess at what was meant.
    let negated = stated("station-removal/negated", 838)
        .sanity()
        .says("A station that is removed from a managed net has no line.");
    vec![theorem(as_read, reading), theorem(negated, reading.with(Erratum::RemovalNegation))]
}

fn of_nets(reading: Reading) -> Vec<Obligation> {
    vec![
        stated("N_L_Us/definitions-agree", 829).says("The two definitions of N_L_Us agree.").for_all(
            near_miss_nets("lines_routable"),
            move |c| {
                let d = Domain::new(reading, &c.sorts);
                judged((|| Ok(d.n_l_us(&c.net)? == d.n_l_us_union(&c.net)?))())
            },
        ),
        stated("N_S_Us/definitions-agree", 829).says("The two definitions of N_S_Us agree.").for_all(
            near_miss_nets("lines_connect_stations"),
            move |c| {
                let d = Domain::new(reading, &c.sorts);
                judged((|| Ok(d.n_s_us(&c.net)? == d.n_s_us_union(&c.net)?))())
            },
        ),
        stated("MoN/allows-setting-a-unit", 837)
            .sanity()
            .says("MoN lets a switch or a signal be set.")
            .given(state_changes(), |c| look_alike(&c.sorts, &c.before, &c.after))
            .then(move |c| judged(Domain::new(reading, &c.sorts).mon(&c.before, &c.after))),
        stated("MoN/forbids-replacing-an-open-part", 837)
            .sanity()
            .says("An open line or station may not give way to a different one, even on the same connectors.")
            .given(replacements(), |c| differ_in_an_open_part(&c.sorts, &c.before, &c.after))
            .then(move |c| judged(Domain::new(reading, &c.sorts).mon(&c.before, &c.after).map(|allowed| !allowed))),
        stated("sketch/allows-a-unit-two-states", 810)
            .sanity()
            .says("The top-down axiom lets one net have a unit in one state, and another net have it in another.")
            .given(state_changes(), |c| {
                let has_no_twins = |net: &Net| meet_twice(&c.sorts, &net.units) == Some(false);
                look_alike(&c.sorts, &c.before, &c.after) && has_no_twins(&c.before) && has_no_twins(&c.after)
            })
            .then(move |c| {
                let d = Domain::new(reading, &c.sorts);
                d.net_parts_are_disjoint(&c.before) && d.net_parts_are_disjoint(&c.after)
            }),
    ]
}

fn of_train_routes(reading: Reading) -> Vec<Obligation> {
    type Law = fn(&Domain, &RouteParts) -> Partial<bool>;
    let law = |name: &str, says: &str, hypothesis: Law, goal: Law| {
        let holds = move |c: &RouteParts| {
            let d = Domain::new(reading, &c.sorts);
            Ok(hypothesis(&d, c)? && for_all([&c.first, &c.second, &c.third], |part| d.is_rt(part))?)
        };
        stated(&format!("train-routes/{name}"), 833)
            .sanity()
            .says(says)
            .given(route_parts(), move |c| judged(holds(c)))
            .then(move |c| judged(goal(&Domain::new(reading, &c.sorts), c)))
    };
    let connectable: Law = |d, c| d.connectable_tr(&c.first, &c.second);
    vec![
        law("remove-undoes-add", "RemTR takes off what AddTR has put first.", connectable, |d, c| {
            Ok(d.rem_tr(&d.add_tr(&c.first, &c.second)?, &c.first)? == c.second)
        }),
        law(
            "parts-are-prefix-and-suffix",
            "The parts of a sum are a prefix and a suffix of it.",
            connectable,
            |d, c| {
                let sum = d.add_tr(&c.first, &c.second)?;
                Ok(d.prefix_tr(&c.first, &sum)? && d.suffix_tr(&c.second, &sum)?)
            },
        ),
        law(
            "add-is-associative",
            "AddTR is associative, where all three routes make one.",
            |d, c| d.is_rt(&[&c.first[..], &c.second, &c.third].concat()),
            |d, c| {
                let left = d.add_tr(&d.add_tr(&c.first, &c.second)?, &c.third)?;
                Ok(left == d.add_tr(&c.first, &d.add_tr(&c.second, &c.third)?)? && d.prefix_tr(&c.first, &left)?)
            },
        ),
        law(
            "prefix-is-proper",
            "No route is a prefix or a suffix of itself.",
            |_, _| Ok(true),
            |d, c| Ok(!d.prefix_tr(&c.first, &c.first)? && !d.suffix_tr(&c.first, &c.first)?),
        ),
        law("add-undoes-remove", "A prefix and what RemTR leaves make the route again.", connectable, |d, c| {
            let whole = d.add_tr(&c.first, &c.second)?;
            for_all(1..whole.len(), |cut| Ok(d.add_tr(&whole[..cut], &d.rem_tr(&whole, &whole[..cut])?)? == whole))
        }),
    ]
}

fn of_schedules(reading: Reading) -> Obligation {
    stated("timetable/fewer-visits-allow-more", 849)
        .sanity()
        .says("A traffic that makes all the visits of a timetable makes those of each train, and so is in no smaller set.")
        .given(timetabled(), move |c| judged(Domain::new(reading, &c.sorts).tf_sat_ttdesc(&c.tf, &c.tt)))
        .then(move |c| {
            let (d, only) = (Domain::new(reading, &c.sorts), Schedule::Listed([c.tf.clone()].into()));
            judged(for_all(c.tt.keys(), |train| {
                let fewer = c.tt.restricted(|other| other == train);
                Ok(d.tf_sat_ttdesc(&c.tf, &fewer)? && d.new_tt(&Schedule::Timetabled(fewer), &only)? == d.in_type_tf(&c.tf)?)
            }))
        })
}

/// By the words of slide 849, the traffic makes every visit of the timetable.
fn keeps_the_timetable(c: &Timetabled) -> bool {
    c.tt.iter().all(|(train, journey)| {
        journey.iter().all(|(name, visit)| makes_the_visit(&c.sorts, &c.tf, *train, *name, visit) == Some(true))
    })
}

fn of_described_schedules(reading: Reading) -> Obligation {
    stated("timetable/satisfies-itself", 847)
        .sanity()
        .says("A traffic that makes the visits of a timetable satisfies it, and is in its set, just if it is well formed. The timetable satisfies itself.")
        .given(timetabled(), keeps_the_timetable)
        .then(move |c| {
            let sorts = Sorts { traffics: [c.tf.clone()].into(), ..c.sorts.clone() };
            let d = Domain::new(reading, &sorts);
            let timetable = Schedule::Timetabled(c.tt.clone());
            let satisfies_it = d.sc_sat_tt(&Schedule::Listed(sorts.traffics.clone()), &timetable);
            // The traffic is the whole sort TF here, so only it can show that the timetable's set is not empty.
            let is_in_its_set = d.sc_sat_tt(&timetable, &Schedule::Listed(Set::new())) == Ok(false);
            let is_reflexive = d.sc_sat_tt(&timetable, &timetable) == Ok(true);
            let agrees = |is_wf| satisfies_it == Ok(is_wf) && is_in_its_set == is_wf && is_reflexive;
            judged(d.in_type_tf(&c.tf).map(agrees))
        })
}

/// The pairs of names that `function` does not refuse, out of every first with every second.
fn not_refused(
    firsts: &[Name],
    seconds: &[Name],
    function: impl Fn(Name, Name) -> Partial<Set<Name>>,
) -> Set<[Name; 2]> {
    let pairs = firsts.iter().flat_map(|&first| seconds.iter().map(move |&second| [first, second]));
    let is_refused = |answer: Partial<Set<Name>>| answer.is_err_and(|why| why.cause() == Cause::Specification);
    pairs.filter(|&[first, second]| !is_refused(function(first, second))).collect()
}

fn of_foreign_tracks(reading: Reading) -> Obligation {
    let function = super::comments::function("TrkLs");
    stated("TrkLs/precondition", 827)
        .sanity()
        .says("Of all stations and tracks, TrkLs takes just those that a tour of the net's stations lists.")
        .given(calls(function), move |c| std::ptr::eq(c.function, function))
        .then(move |c| {
            let k = &c.constants.sorts;
            let net: &Net = c.argument(0);
            let mut listed = Set::new();
            for &name in &net.stations {
                let Some(station) = k.stations.get(&name) else { return Truth::IllTyped };
                station.tracks.iter().for_each(|&track| listed.insert([name, track]));
            }
            let d = Domain::new(reading, k);
            (not_refused(&k.stations.dom(), &k.tracks.dom(), |s, t| d.trk_ls(net, s, t)) == listed).into()
        })
}

fn of_foreign_lines(reading: Reading) -> Obligation {
    let function = super::comments::function("LTrks");
    stated("LTrks/precondition", 827)
        .sanity()
        .says("Of all lines and stations, LTrks takes just each line of the net with each of its stations.")
        .given(calls(function), move |c| std::ptr::eq(c.function, function))
        .then(move |c| {
            let k = &c.constants.sorts;
            let net: &Net = c.argument(0);
            let listed = net.lines.iter().flat_map(|&line| net.stations.iter().map(move |&station| [line, station]));
            let d = Domain::new(reading, k);
            not_refused(&k.lines.dom(), &k.stations.dom(), |l, s| d.l_trks(net, l, s)) == listed.collect()
        })
}

fn of_plans(reading: Reading) -> Obligation {
    stated("feasible_MP/needs-shunting", 857)
        .sanity()
        .says("A description of one state, and so with no shift, does not carry out a plan that has an outgoing train.")
        .given(plans(), |c| !c.plan.outgoing.is_empty())
        .then(move |c| {
            let only_state = std::slice::from_ref(&c.plan);
            judged(Domain::new(reading, &Sorts::default()).carries_out(only_state, &c.plan).map(|done| !done))
        })
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    let others = vec![
        of_schedules(reading),
        of_described_schedules(reading),
        of_foreign_tracks(reading),
        of_foreign_lines(reading),
        of_plans(reading),
    ];
    [station_removal(reading), of_nets(reading), of_train_routes(reading), others].into_iter().flatten().collect()
}
