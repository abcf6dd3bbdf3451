//! The comments on traffic, timetables and rescheduling.

use railcheck_model::Reading;
use railcheck_model::calls::Call;
use railcheck_model::domain::{
    Domain, Journey, Moment, RailState, Route, Schedule, ScheduleDescription, Sorts, StationVisit, Traffic,
};
use railcheck_model::notation::Set;

use super::Slides;
use super::Wording::{Comment, Ours};
use super::nets::changes_gently;
use crate::domain::words::{film, has_repeats, is_travellable, makes_the_visit, parts, rolls, units_under};

/// No state of the traffic is `bad`.
fn never(call: &Call, bad: impl Fn(&RailState) -> Option<bool>) -> Option<bool> {
    Some(!film(call.argument(0)).into_iter().map(bad).collect::<Option<Vec<_>>>()?.contains(&true))
}

/// At no instant does an end of a train pass a whole unit, or go anywhere but forward.
fn nobody_jumps(k: &Sorts, call: &Call) -> Option<bool> {
    never(call, |state| state.trns.values().all(|at| is_travellable(k, at) == Some(true)).then_some(false))?;
    let mut smooth = true;
    // The film has intervals and instants by turns, and begins with an interval.
    for around_an_instant in film(call.argument(0)).windows(3).step_by(2) {
        let [before, instant, after] = around_an_instant else { continue };
        for (train, now) in &instant.trns {
            let arriving = rolls(k, before.trns.get(train).unwrap_or(now), now)?;
            let leaving = rolls(k, now, after.trns.get(train).unwrap_or(now))?;
            smooth &= arriving.iter().any(|first| {
                leaving.iter().any(|second| (first.entered + second.entered).max(first.left + second.left) < 2)
            });
        }
    }
    Some(smooth)
}

fn stands_at_the_station(k: &Sorts, call: &Call) -> Option<bool> {
    makes_the_visit(k, call.argument(0), *call.argument(1), *call.argument(2), call.argument(3))
}

/// How many of the traffics a listed schedule has, and how many it lacks.
fn kept_and_missed(call: &Call) -> Option<(usize, usize)> {
    let (traffics, Schedule::Listed(listed)) = (call.argument::<Set<Traffic>>(0), call.argument(1)) else {
        return None;
    };
    let missed = traffics.difference(listed).len();
    (!traffics.is_empty()).then_some((traffics.len() - missed, missed))
}

fn quality(s: &mut Slides) {
    s.holds(Ours(842), "TP_onrails", "no train is on a unit that the net lacks", |_, c| {
        let (net, trains): (&railcheck_model::domain::Net, &railcheck_model::domain::Positions) =
            (c.argument(0), c.argument(1));
        Some(!trains.values().flatten().any(|(unit, _)| !net.units.contains(unit)))
    });
    s.holds(Comment(843), "TF_openroutes", "no train is ever on a path that is barred", |k, c| {
        never(c, |state| {
            let open = state.trns.values().flatten().map(|(unit, path)| Some(k.units.get(unit)?.state.contains(path)));
            Some(open.collect::<Option<Vec<_>>>()?.contains(&false))
        })
    });
    s.holds(Comment(843), "TF_on_S_or_L", "no train is ever off the lines and stations", |k, c| {
        never(c, |state| {
            let parts = parts(k, &state.net)?;
            Some(state.trns.values().flatten().any(|(unit, _)| !parts.iter().flatten().any(|part| part.has(unit))))
        })
    });
    s.holds(Comment(844), "TF_disj_TR", "no unit is ever under two trains", |_, c| {
        never(c, |state| Some(has_repeats(state.trns.values().flat_map(|at| units_under(at)))))
    });
    s.holds(Comment(844), "TF_trdisj", "no unit is ever under one train twice", |_, c| {
        never(c, |state| Some(state.trns.values().any(|at| has_repeats(at.iter().map(|step| step.0)))))
    });
    s.holds(Ours(845), "TF_wf_MR", "only closed lines and stations ever come or go", |k, c| {
        changes_gently(k, &film(c.argument(0)).iter().map(|state| &state.net).collect::<Vec<_>>())
    });
}

pub fn compare(s: &mut Slides) {
    s.holds(
        Ours(841),
        "intersecting_move",
        "the train has stood still, or rolled on by less than its length",
        |k, c| Some(!rolls(k, c.argument::<Route>(0), c.argument::<Route>(1))?.is_empty()),
    );
    s.gives(
        Ours(841),
        "TF_Tns",
        "those of the traffic's trains for which TF_TR has a position at that time",
        |k, c| {
            let tf: &Traffic = c.argument(0);
            let ever_there: Set<_> = film(tf).into_iter().flat_map(|state| state.trns.keys().copied()).collect();
            // No erratum touches TF_TR.
            let d = Domain::new(Reading::PUBLISHED, k);
            Some(ever_there.such_that(|&train| d.tf_tr(tf, train, *c.argument(1)).is_ok()))
        },
    );
    s.holds(Ours(840), "wf_TF", "trains only stand or roll on, and pass no unit in an instant", nobody_jumps);
    quality(s);
    s.holds(Ours(846), "TF_sat_SCdesc", "the traffic is in an allowed state at each time that is named", |_, c| {
        let (tf, description): (&Traffic, &ScheduleDescription) = (c.argument(0), c.argument(1));
        Some(!description.iter().any(|(t, allowed)| allowed.iter().all(|state| state != tf.at(Moment::at(*t)))))
    });
    s.holds(Comment(848), "wf_SV", "the arrival comes before the departure", |_, c| {
        let visit: &StationVisit = c.argument(0);
        (visit.arrival != visit.depart).then_some(visit.depart.checked_sub(visit.arrival).is_some())
    });
    s.holds(Comment(848), "wf_J", "no time belongs to two visits", |_, c| {
        let visits = c.argument::<Journey>(0).values();
        let are_proper =
            visits.clone().all(|visit| visit.depart.checked_sub(visit.arrival).is_some_and(|stay| stay < 100));
        are_proper.then(|| !has_repeats(visits.flat_map(|visit| visit.arrival..=visit.depart)))
    });
    let clause = "throughout the visit the station is in the net, and the train on one of its tracks";
    s.holds(Comment(849), "TF_sat_SV", clause, stands_at_the_station);
    s.holds(Comment(850), "TFs_on_SC", "every possible traffic is on schedule", |_, c| {
        Some(kept_and_missed(c)?.1 == 0)
    });
    s.holds(Comment(850), "TFs_not_on_SC", "no possible traffic is on schedule", |_, c| {
        Some(kept_and_missed(c)?.0 == 0)
    });
    s.holds(Ours(851), "new_SC", "whatever traffic may follow keeps the new schedule", |_, c| {
        Some(kept_and_missed(c)?.1 == 0)
    });
    s.holds(Ours(847), "SC_sat_TT", "the timetable allows every traffic of the schedule", |_, c| {
        let (Schedule::Listed(schedule), Schedule::Listed(timetable)) = (c.argument(0), c.argument(1)) else {
            return None;
        };
        Some(schedule.union(timetable) == *timetable)
    });
}
