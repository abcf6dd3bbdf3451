//! What `timetable --reschedule` proposes, held against the aim of rescheduling (§3).
//!
//! The search and the measure of disruption are ours and follow the corrected rules, so these obligations do too, under
//! every reading.

use railcheck_generators::rescheduling::{Disturbed, disturbed, disturbed_near_misses, small_disturbed};
use railcheck_harness::{Heading, Obligation};
use railcheck_model::Reading;
use railcheck_model::notation::{Map, Name, Partial, Set, exists, for_all, implies, shown};
use railcheck_model::rescheduling::analysis::{Analyser, Analysis, Breach, Message};
use railcheck_model::rescheduling::disruption::{Scheduled, disruption};
use railcheck_model::rescheduling::time::{self, SchedTime};
use railcheck_model::rescheduling::{Network, Rescheduling, Station, TT, Train, Visit};
use railcheck_timetable::reschedule::{Answer, Task};

use super::exhaustive::{HORIZON, allowed_tracks, has_one_below, is_allowed_stay, keep_their_order_under_way};
use super::stated;
use crate::comparison::judged;

fn scheme(c: &Disturbed) -> Rescheduling<'_> {
    Rescheduling::new(Reading::CORRECTED, &c.constants)
}

fn answer(c: &Disturbed, keeps_old_conflicts: bool) -> Answer {
    let mut task = Task::new(&c.tt, &c.constants, &c.weights);
    task.late_departures = c.not_before.pairs().to_vec();
    task.track_groups = c.offered.iter().map(|(station, tracks)| (*station, tracks.to_vec())).collect();
    task.keeps_old_conflicts = keeps_old_conflicts;
    task.solve()
}

/// What the model's functions make of the timetable, step by step. It has no value if a precondition fails.
fn applied(c: &Disturbed, answer: &Answer) -> Partial<Option<TT>> {
    let Some(steps) = &answer.steps else { return Ok(None) };
    steps.iter().try_fold(c.tt.clone(), |tt, step| scheme(c).adjust(&step.adjustment, step.key(), &tt)).map(Some)
}

fn proposal(c: &Disturbed) -> Partial<Option<TT>> {
    applied(c, &answer(c, true))
}

/// Each journey goes forward in time and joins up, what has occurred is in order, and only pending departures are late.
fn is_sensible(c: &Disturbed) -> bool {
    let vs = &c.tt.visits;
    let goes_on = |train, v: &Visit| {
        let Some((info, next)) = v.dep_info.and_then(|info| Some((info, vs.get(&(info.station, train))?))) else {
            return true;
        };
        let comes_from_here = next.arr_info.and_then(|from| vs.get(&(from.station, train))) == Some(v);
        comes_from_here && info.line_time > 0 && next.arr.time > v.dep.time && time::is_wf_interval((v.dep, next.arr))
    };
    for_all(vs, |((_, train), v)| goes_on(*train, v) && (v.dep.is_pending() || time::is_wf_interval(v.stay())))
        && for_all(c.not_before.keys(), |key| vs.get(key).is_some_and(|v| v.dep.is_pending()))
}

fn is_feasible(c: &Disturbed) -> bool {
    is_sensible(c) && scheme(c).is_dyn_wf_tt(&c.tt) == Ok(true)
}

/// Nothing is pending that was to be before something which has occurred.
fn has_its_past_behind_it(c: &Disturbed) -> bool {
    let events = || c.tt.visits.values().flat_map(|v| [v.arr, v.dep]);
    let last_occurred = events().filter(|at| !at.is_pending()).map(|at| at.time).max();
    for_all(events(), |at| implies(at.is_pending(), || Some(at.time) >= last_occurred))
}

fn keeps_the_past(c: &Disturbed, tt: &TT) -> bool {
    let is_kept = |was: SchedTime, is: SchedTime| is.status == was.status && (was.is_pending() || is.time == was.time);
    tt.visits.dom() == c.tt.visits.dom()
        && for_all(c.tt.visits.values().zip(tt.visits.values()), |(was, is)| {
            is_kept(was.arr, is.arr) && is_kept(was.dep, is.dep) && (was.arr.is_pending() || is.track == was.track)
        })
}

fn does_only_what_it_may(c: &Disturbed, tt: &TT) -> Partial<bool> {
    for_all(&c.tt.visits, |(key, was)| {
        let is = tt.visits.at(key)?;
        let is_not_early =
            is.arr.time >= was.arr.time && is.dep.time >= was.dep.time.max(*c.not_before.get(key).unwrap_or(&0));
        let keeps_its_way = is.arr_info == was.arr_info
            && is.dep_info.map(|info| info.line) == was.dep_info.map(|info| info.line)
            && implies(was.dep.is_pending(), || is.dep_info == was.dep_info);
        Ok(is_not_early
            && keeps_its_way
            && is_allowed_stay(c, was, is)
            && allowed_tracks(c, key.0, was).contains(&is.track))
    })
}

/// The conflicts, without their times: each is a rule, a place, and the trains at fault.
fn conflicts(c: &Disturbed, tt: &TT) -> Set<(&'static str, Name, Set<Name>)> {
    let plain = |message: Message| {
        let place = if let Breach::HeadOn { line } = message.breach { line } else { message.station };
        let at_fault =
            if matches!(message.breach, Breach::LineFull { .. }) { &message.trains[..1] } else { &message.trains };
        // A relation that is broken already may be broken in another way.
        let (rule, at_fault) = match &message.breach {
            Breach::RelationBroken { relation, .. } | Breach::RelationTrainAbsent { relation } => {
                ("relation", relation.trains())
            }
            // So may a visit whose times are wrong.
            Breach::ShortStop { .. } | Breach::LeavesBeforeArriving => ("stay", at_fault.iter().copied().collect()),
            breach => (breach.rule(), at_fault.iter().copied().collect()),
        };
        (rule, place, at_fault)
    };
    let analyser = Analyser { constants: &c.constants, net: &Network::default() };
    analyser.analyse(Analysis::DYNAMIC, tt).into_iter().map(plain).collect()
}

/// Exhaustive search finds nothing below the proposal, and finds as little if the proposal is within its horizon.
fn is_least(c: &Disturbed) -> Partial<bool> {
    let answer = answer(c, true);
    let Some(tt) = applied(c, &answer)? else { return Ok(answer.is_complete && !has_one_below(c, u64::MAX)?) };
    let least = disruption(&c.weights, &c.tt, &tt);
    let is_within =
        |(was, is): (&Visit, &Visit)| is.arr.time <= was.arr.time + HORIZON && is.dep.time <= was.dep.time + HORIZON;
    let is_in_reach = for_all(c.tt.visits.values().zip(tt.visits.values()), is_within);
    Ok(answer.is_complete && !has_one_below(c, least)? && implies(is_in_reach, || has_one_below(c, least + 1))?)
}

/// A timetable is as required until one time is moved or one relation given up, and is no answer without a visit.
fn tells_the_outcomes_apart(required: &TT) -> bool {
    let outcome_after = |change: &dyn Fn(&mut TT)| {
        let mut tt = required.clone();
        change(&mut tt);
        Scheduled::with_feasible(required, &tt)
    };
    let counts = |&(key, v): &((Station, Train), Visit)| {
        let later = |at: SchedTime| SchedTime { time: at.time.wrapping_add(1), ..at };
        let moved = [Visit { arr: later(v.arr), ..v }, Visit { dep: later(v.dep), ..v }];
        for_all(moved, |moved| outcome_after(&|tt| tt.visits.insert(key, moved)) == Scheduled::Modified)
            && outcome_after(&|tt| tt.visits = tt.visits.clone().without(&key)) == Scheduled::NotFound
    };
    let has_relations = required.relations.values().any(|relations| !relations.is_empty());
    let without_relations = if has_relations { Scheduled::Modified } else { Scheduled::AsRequired };
    outcome_after(&|_| {}) == Scheduled::AsRequired
        && outcome_after(&|tt| tt.relations = Map::new()) == without_relations
        && for_all(&required.visits, counts)
}

fn claim(name: &str, says: &str) -> Heading {
    stated(&format!("proposal/{name}"), "§3")
        .sanity()
        .says(format!("Our rescheduling, under the corrected rules: {says}"))
}

fn showing_the_proposal(c: &Disturbed) -> String {
    format!("proposal = {}", shown(answer(c, true).steps))
}

pub fn obligations() -> Vec<Obligation> {
    let of_feasible = |name, says| claim(name, says).given(disturbed(), is_feasible).showing(showing_the_proposal);
    let of_near_misses = |name, says| claim(name, says).given(disturbed_near_misses(), is_sensible);
    let any_proposal =
        |c: &Disturbed, holds: &dyn Fn(&TT) -> Partial<bool>| judged(proposal(c).and_then(|tt| for_all(&tt, holds)));
    vec![
        claim("feasible", "after a delay to a feasible timetable there is a proposal, and it is feasible.")
            .given(disturbed(), |c| is_feasible(c) && has_its_past_behind_it(c))
            .showing(showing_the_proposal)
            .then(|c| judged(proposal(c).and_then(|tt| exists(&tt, |tt| scheme(c).is_dyn_wf_tt(tt))))),
        of_feasible(
            "keeps-the-past",
            "the proposal changes nothing that has occurred, lets no train leave early, and uses only offered tracks.",
        )
        .then(move |c| {
            any_proposal(c, &|tt| {
                Ok(keeps_the_past(c, tt) && keep_their_order_under_way(c, tt) && does_only_what_it_may(c, tt)?)
            })
        }),
        of_near_misses("adds-no-conflict", "where a timetable has conflicts already, the proposal adds none.")
            .showing(showing_the_proposal)
            .then(move |c| any_proposal(c, &|tt| Ok(conflicts(c, tt).is_subset(&conflicts(c, &c.tt))))),
        of_near_misses(
            "mends-every-conflict",
            "a proposal that is to mend every conflict is feasible, and keeps what has occurred.",
        )
        .then(|c| {
            let mended =
                |tt: &TT| Ok(scheme(c).outcome(&c.tt, Some(tt))? != Scheduled::NotFound && keeps_the_past(c, tt));
            judged(applied(c, &answer(c, false)).and_then(|tt| for_all(&tt, mended)))
        }),
        claim(
            "least-disruption",
            "on up to six visits, the proposal has the least disruption that exhaustive search finds.",
        )
        .given(small_disturbed(), |c| c.tt.visits.len() <= 6 && is_feasible(c))
        .showing(showing_the_proposal)
        .then(|c| judged(is_least(c))),
        of_feasible("order-can-matter", "a proposal can have less disruption than keeping the order of trains.")
            .sometimes(|c| {
                let answer = answer(c, true);
                let found = applied(c, &answer).ok().flatten().map(|tt| disruption(&c.weights, &c.tt, &tt));
                c.offered.is_empty() && found.is_some() && found < answer.disruption_in_order
            }),
        of_near_misses("may-find-none", "there may be no feasible timetable with all the journeys.").sometimes(|c| {
            let answer = answer(c, false);
            answer.steps.is_none() && answer.is_complete
        }),
        claim("outcomes", "every time, relation and visit of the required timetable counts for the outcome.")
            .for_all(small_disturbed(), |c| tells_the_outcomes_apart(&c.tt)),
    ]
}
