//! What is asked of the examples of the ERTMS findings. An example is a run, or one state with an event's parameters.

use std::sync::{Arc, LazyLock};

use railcheck_generators::ertms::{Bias, Situation, Trace, Walk, walks};
use railcheck_harness::Generator;
use railcheck_model::Erratum::{self, AssignMaKept, ComputeMaKept, TtdNeverFreed, VssEventsKept};
use railcheck_model::Reading;
use railcheck_model::ertms::{Cells, Development, Instance, Param, State, Status, Timer};

use super::properties::trains;

/// The repairs that keep or add an event. The others add guards, axioms or actions.
const MORE_EVENTS: [Erratum; 4] = [AssignMaKept, ComputeMaKept, VssEventsKept, TtdNeverFreed];
/// Enough events for two trains to connect, and for one to get an authority and move.
const ATTEMPTS: usize = 10;

/// The printed machines with those events, and with no further guard or action. Every example is a run of these.
static PERMISSIVE: LazyLock<Development> = LazyLock::new(|| Development::new(MORE_EVENTS.into_iter().collect(), None));

/// Short runs of two trains on two sections, in which only the defect `open` is left. An example must also be a run of
/// the printed machine, so these have none of the events that a repair brings, except those of `assumed`.
pub fn short_runs(level: usize, open: Erratum, assumed: &[Erratum]) -> Generator<Trace> {
    let unwanted = MORE_EVENTS.into_iter().filter(|erratum| !assumed.contains(erratum));
    let reading = unwanted.fold(Reading::CORRECTED.without(open), Reading::without);
    let halves = [(0, 9), (10, 20)];
    let instance = Instance::new(2, (0, 20), &halves, &halves).expect("this instance is within the limits");
    let walk = Walk { level, attempts: ATTEMPTS, bias: Bias::Swarm, instance: Some(instance) };
    walks(Arc::new(Development::new(reading, None)), walk)
}

fn overlap(sections: &[Cells]) -> bool {
    (0..sections.len()).any(|i| sections[..i].iter().any(|earlier| earlier.meets(sections[i])))
}

pub fn has_overlapping_sections(instance: &Instance) -> bool {
    overlap(instance.ttd()) || overlap(instance.vss())
}

/// The constants meet the axioms, and the state the invariants.
pub fn is_legal_state(c: &Situation) -> bool {
    PERMISSIVE.admits(c.level, &c.instance) && PERMISSIVE.broken_invariant(c.level, &c.instance, &c.state).is_none()
}

/// The constants meet the axioms, no sections overlap, and every step meets its guards.
pub fn is_legal_run(trace: &Trace) -> bool {
    PERMISSIVE.admits(trace.level, &trace.instance)
        && !has_overlapping_sections(&trace.instance)
        && trace.run(&PERMISSIVE).is_ok()
}

/// Whether `such` holds of the states before and after some step, at which the rear of every train is known. A train
/// of unknown length could be said to be anywhere behind its front, which would blur the example.
pub fn has_step(trace: &Trace, such: fn(&Instance, &State, &State) -> bool) -> bool {
    let states = trace.run(&PERMISSIVE).unwrap_or_default();
    let has_whole_trains = |state: &State| state.front.iter().all(|(train, _)| state.rear.has(train));
    states.windows(2).any(|pair| has_whole_trains(&pair[1]) && such(&trace.instance, &pair[0], &pair[1]))
}

pub fn has_event(trace: &Trace, name: &str) -> bool {
    trace.steps.iter().any(|step| step.event == name)
}

pub fn moves_a_train(_: &Instance, before: &State, after: &State) -> bool {
    before.front.iter().any(|(train, was)| after.front.get(train).is_some_and(|now| now > was))
}

pub fn changes_a_vss(_: &Instance, before: &State, after: &State) -> bool {
    before.state_vss != after.state_vss
}

pub fn frees_a_ttd(_: &Instance, before: &State, after: &State) -> bool {
    after.state_ttd.those(Status::Free).count_ones() > before.state_ttd.those(Status::Free).count_ones()
}

/// A computed authority reaches into an occupied TTD that lies ahead of its train.
pub fn reaches_an_occupied_ttd(instance: &Instance, _: &State, after: &State) -> bool {
    trains(after).any(|(train, body)| {
        let Some(authority) = after.ma_temp.get(train) else { return false };
        instance.ttd().iter().enumerate().any(|(index, &section)| {
            let is_ahead = !section.meets(body) && section.bounds() > body.bounds();
            is_ahead && section.meets(authority) && after.state_ttd.is(index, Status::Occupied) == Ok(true)
        })
    })
}

/// A computed authority covers the whole of a train ahead.
pub fn covers_a_train_ahead(_: &Instance, _: &State, after: &State) -> bool {
    after.ma_temp.iter().any(|(train, authority)| {
        trains(after).any(|(other, body)| after.front.get(other) > after.front.get(train) && body.is_subset(authority))
    })
}

pub fn swaps_two_trains(_: &Instance, before: &State, after: &State) -> bool {
    before.front.iter().any(|(behind, was)| {
        let mut ahead = before.front.iter().filter(|&(_, front)| front > was);
        ahead.any(|(other, _)| after.front.has(other) && after.front.get(behind) > after.front.get(other))
    })
}

/// A new train stands wholly within an authority, ahead of the train that has it.
pub fn puts_a_train_in_the_way(_: &Instance, before: &State, after: &State) -> bool {
    trains(after).filter(|&(train, _)| !before.front.has(train)).any(|(new, body)| {
        before
            .ma
            .iter()
            .any(|(owner, authority)| body.is_subset(authority) && after.front.get(new) > after.front.get(owner))
    })
}

pub fn leaves_an_integrity_timer(_: &Instance, _: &State, after: &State) -> bool {
    after.wait_integrity_timer.iter().any(|(train, timer)| !after.front.has(train) && timer == Timer::Started)
}

/// The authority to be computed ends at the front of a whole train, so that no length of move fits it.
pub fn allows_no_move(c: &Situation) -> bool {
    let scope = c.scope();
    let train = scope.tr();
    c.state.rear.has(train) && c.state.front.get(train) == Some(scope[Param::Q])
}
