//! That the search for parameters looks where it should. Exact counts, and the verdicts of `mutate`, rest on this.

use std::sync::Arc;

use railcheck_generators::ertms::Situation;
use railcheck_harness::Obligation;
use railcheck_model::ertms::{Datum, Development, Order, Param, Scope, Solver, Status};

use super::meaning::{event, on_event};

/// The starts of an `Order` that are a quarter of a range apart.
const QUARTERS: [u8; 4] = [0, 64, 128, 192];

fn misses_no_witness(development: &Arc<Development>, (level, name): (usize, &str)) -> Obligation {
    let event = event(development, level, name);
    let solver = Solver::new(event, event.guards.len());
    let says = "Where the event can fire, the search finds values for the parameters that no action reads.";
    on_event((development, level, event), ("search-misses-no-witness", says), event.guards.len(), |_| true)
        .then(move |c| solver.has_witnesses(c.scope()))
}

fn overshoots(development: &Arc<Development>, (level, name): (usize, &str)) -> Obligation {
    let event = event(development, level, name);
    let (solver, parameters) = (Solver::new(event, 0), event.parameters.clone());
    let says = "Without guards, the search tries numbers past both ends of the track, and sets with a stray section.";
    on_event((development, level, event), ("search-overshoots", says), 0, |_| true).then(move |c| {
        let ((a, b), e) = (c.instance.ends(), Scope::new(&c.instance, &c.state));
        let [Some(least), Some(most)] =
            [false, true].map(|downward| solver.find(e, &[Order { start: 0, downward }; 16], 16))
        else {
            return false;
        };
        parameters.iter().all(|&param| match [least, most].map(|x| param.get(&c.instance, &x)) {
            [Datum::Int(least), Datum::Int(most)] if param == Param::Len => least < 0 && most > b - a,
            [Datum::Int(least), Datum::Int(most)] => least < a && most > b,
            [_, Datum::Set(most)] => most.iter().any(|section| section.as_interval().is_some_and(|(p, _)| p > b)),
            [least, most] => least != most || c.instance.trains() == 1,
        })
    })
}

fn tries_wrong_rears(development: &Arc<Development>) -> Obligation {
    let event = event(development, 0, "MoveTrainOnTrack");
    let solver = Solver::new(event, 0);
    let taken = event.clone();
    let says =
        "Without guards, the search tries a rear that stays, one that is lost, and one past the end of the track.";
    let has_a_train = |c: &Situation| c.state.front.has(0);
    on_event((development, 0, event), ("search-tries-wrong-rears", says), 0, has_a_train).then(move |c| {
        // The first train moves back a step, so no rear gets past the end by following it.
        let rear_at = |start: u8| {
            let orders = [Order::default(), Order::default(), Order { start, downward: false }];
            let x = solver.find(c.scope(), &orders, 16)?;
            let after = taken.apply(&Scope { x, ..c.scope() }).ok()?;
            Some(after.rear.get(0))
        };
        let rears: Vec<Option<i32>> = QUARTERS.into_iter().filter_map(rear_at).collect();
        let (_, end) = c.instance.ends();
        rears.contains(&c.state.rear.get(0)) && rears.contains(&None) && rears.iter().any(|&rear| rear > Some(end))
    })
}

fn spans_the_markings(development: &Arc<Development>) -> Obligation {
    let event = event(development, 3, "ComputeVSSStates");
    let (solver, taken) = (Solver::new(event, event.guards.len()), event.clone());
    let says = "The search tries the states of the VSS from all OCCUPIED to all AMBIGUOUS.";
    on_event((development, 3, event), ("search-spans-the-states", says), 0, |_| true).then(move |c| {
        solver.is_solvable(c.scope())
            && [(false, Status::Occupied), (true, Status::Ambiguous)].into_iter().all(|(downward, status)| {
                let found = solver.find(c.scope(), &[Order { start: 0, downward }], 16);
                let after = found.and_then(|x| taken.apply(&Scope { x, ..c.scope() }).ok());
                after.is_some_and(|s| {
                    s.newstate_vss_computed.those(status).count_ones() as usize == c.instance.vss().len()
                })
            })
    })
}

pub fn obligations(development: &Arc<Development>) -> impl Iterator<Item = Obligation> {
    let computing = [(2, "ComputeTrainMAFollowingTTDStates"), (2, "ComputeTrainMAFollowingVSSStates")];
    let witnessed = [(1, "ComputeTrainMA")].into_iter().chain(computing);
    (witnessed.map(|event| misses_no_witness(development, event)))
        .chain(computing.map(|event| overshoots(development, event)))
        .chain([spans_the_markings(development), tries_wrong_rears(development)])
}
