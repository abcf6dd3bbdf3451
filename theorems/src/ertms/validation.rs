//! What the proofs do not say: that the machines describe a working railway.

use std::sync::Arc;

use railcheck_generators::ertms::{Bias, Situation, Trace, Walk, situations, walks};
use railcheck_harness::{Given, Heading, Obligation, obligation};
use railcheck_model::ertms::{Development, Guard, Order, Scope, Solver, State, Status};
use railcheck_model::notation::Partial;

use super::proof::Derivation;
use super::{PROPERTIES, Property};
use crate::source::Source::Ertms;

fn heading(level: usize, name: &str, says: &str) -> Heading {
    obligation(format!("ertms/M{level}/{name}")).sanity().costly().source(Ertms, format!("M{level}")).says(says)
}

/// The runs of a machine. On a given instance the axioms are the caller's concern.
fn runs(development: &Arc<Development>, heading: Heading, walk: Walk) -> Given<Trace> {
    let (cases, development) = (walks(Arc::clone(development), walk.clone()), Arc::clone(development));
    heading.given(cases, move |trace| {
        let on_instance = || {
            walk.instance
                .as_ref()
                .map_or_else(|| development.admits(walk.level, &trace.instance), |given| *given == trace.instance)
        };
        trace.level == walk.level && on_instance() && trace.run(&development).is_ok()
    })
}

/// The first thing that is wrong with a run: a broken invariant, one of `properties`, or a last state that is stuck.
fn fault(development: &Development, trace: &Trace, properties: &[&Property], solvers: &[Solver]) -> Option<String> {
    let (c, states) = (&trace.instance, trace.run(development).ok()?);
    let invariant = states.iter().find_map(|state| development.broken_invariant(trace.level, c, state));
    let broken = || {
        let mut steps = trace.steps.iter().zip(states.windows(2));
        steps.find_map(|(step, pair)| {
            properties.iter().find(|property| !(property.holds)(c, &step.event, &pair[0], &pair[1]))
        })
    };
    // To rule out one event can take minutes, so each gets a glance before any is searched to the end.
    let can_go_on = |last: &State| {
        let e = Scope::new(c, last);
        solvers.iter().any(|solver| solver.find(e, &[Order::default(); 32], 1000).is_some())
            || solvers.iter().any(|solver| solver.is_solvable(e))
    };
    let stuck = || !solvers.is_empty() && states.last().is_some_and(|last| !can_go_on(last));
    (invariant.map(|label| format!("the invariant {label} is broken")))
        .or_else(|| broken().map(|property| format!("the property {} is broken", property.name)))
        .or_else(|| stuck().then(|| "no event is enabled".to_owned()))
}

/// The claim that random walks keep the invariants and `properties`, and never get stuck.
pub fn simulation(development: &Arc<Development>, walk: Walk, properties: Vec<&'static Property>) -> Obligation {
    let (level, machines) = (walk.level, Arc::clone(development));
    let solvers: Vec<_> =
        development.machines[level].events[1..].iter().map(|event| Solver::new(event, event.guards.len())).collect();
    let fault = Arc::new(move |trace: &Trace| fault(&machines, trace, &properties, &solvers));
    let remark = Arc::clone(&fault);
    runs(development, heading(level, "runs-are-sound", "Every run keeps the invariants and can go on."), walk)
        .showing(move |trace| remark(trace).unwrap_or_default())
        .then(move |trace| fault(trace).is_none())
}

fn safety(development: &Arc<Development>, level: usize, property: &'static Property) -> Obligation {
    let (machines, walk) =
        (Arc::clone(development), Walk { level, attempts: 12 + 6 * level, bias: Bias::Swarm, instance: None });
    runs(development, heading(level, property.name, property.says), walk).then(move |trace| {
        let states = trace.run(&machines).unwrap_or_default();
        trace
            .steps
            .iter()
            .zip(states.windows(2))
            .all(|(step, pair)| (property.holds)(&trace.instance, &step.event, &pair[0], &pair[1]))
    })
}

fn every_event_fires(development: &Arc<Development>, level: usize) -> Obligation {
    let says = "In some run every event fires, and so does a refinement of every event of the machines before.";
    let (machines, walk) =
        (Arc::clone(development), Walk { level, attempts: 20 + 10 * level, bias: Bias::Cover, instance: None });
    runs(development, heading(level, "every-event-fires", says), walk).sometimes(move |trace| {
        let events = trace.steps.iter().filter_map(|step| machines.machines[level].event(&step.event));
        let fired: Vec<(usize, &str)> =
            events.flat_map(|event| machines.lineage(level, event)).map(|(level, event)| (level, event.name)).collect();
        machines.machines[..=level]
            .iter()
            .rev()
            .all(|machine| machine.events[1..].iter().all(|event| fired.contains(&(machine.level, event.name))))
    })
}

fn progress(development: &Arc<Development>) -> Vec<Obligation> {
    let possible = |level, name: &str, says: &str, attempts, goal: fn(&Trace, &[State]) -> bool| {
        let (machines, walk) = (Arc::clone(development), Walk { level, attempts, bias: Bias::Journey, instance: None });
        runs(development, heading(level, name, says), walk)
            .sometimes(move |trace| trace.run(&machines).is_ok_and(|states| goal(trace, &states)))
    };
    let vss_change: fn(&Trace, &[State]) -> bool =
        |_, states| states.iter().any(|s| s.state_vss != states[0].state_vss);
    vec![
        possible(2, "a-train-moves", "In some run a train moves.", 20, |_, states| {
            states
                .windows(2)
                .any(|pair| pair[0].front.iter().any(|(tr, was)| pair[1].front.get(tr).is_some_and(|now| now != was)))
        }),
        possible(2, "a-ttd-is-freed", "In some run a TTD becomes free.", 20, |_, states| {
            states.iter().any(|s| s.state_ttd.those(Status::Free) != 0)
        }),
        possible(4, "a-vss-changes", "In some run the state of a VSS changes.", 25, vss_change),
        possible(6, "a-vss-changes", "In some run the state of a VSS changes.", 40, vss_change),
        possible(
            6,
            "a-train-crosses",
            "In some run a train goes from one end of the track to the other.",
            110,
            |trace, states| {
                let ((a, b), fronts) = (trace.instance.ends(), states.iter().map(|s| s.front.get(0)));
                fronts.skip_while(|&front| front != Some(a)).take_while(Option::is_some).any(|front| front == Some(b))
            },
        ),
    ]
}

fn of_the_text(development: &Arc<Development>) -> Vec<Obligation> {
    let (machines, m1) = (Arc::clone(development), Derivation { development, machine: &development.machines[1] });
    let event = |name| m1.machine.event(name).expect("M1 has this event").clone();
    let (compute, assign) = (event("ComputeTrainMA"), event("AssignMAtoTrain"));
    let says = "With the real guards of ComputeTrainMA, its result meets the guards of AssignMAtoTrain, which is what G1-Post=>G2-Guard stands for.";
    vec![
        m1.on_step(&compute.clone(), "G1-Post=>G2-Guard", says.into()).then(move |c| -> Partial<bool> {
            Guard::all(&assign.guards, &Scope { s: &compute.apply(&c.scope())?, ..c.scope() })
        }),
        obligation("ertms/C2/sections-are-disjoint")
            .sanity()
            .source(Ertms, "C2, axiom3 and axiom7")
            .says("Each position is in one TTD and in one VSS.")
            .given(
                situations(Arc::clone(development), 2, development.machines[2].events[0].clone(), Some(0)),
                move |c: &Situation| machines.admits(2, &c.instance),
            )
            .then(|c| {
                let (a, b) = c.instance.ends();
                [c.instance.ttd(), c.instance.vss()]
                    .iter()
                    .all(|sections| (a..=b).all(|at| sections.iter().filter(|section| section.has(at)).count() == 1))
            }),
    ]
}

pub fn obligations(development: &Arc<Development>) -> Vec<Obligation> {
    let mut all = of_the_text(development);
    all.extend((0..=6).map(|level| every_event_fires(development, level)));
    all.extend(progress(development));
    all.extend([1, 2, 6].map(|level| {
        simulation(development, Walk { level, attempts: 30, bias: Bias::Swarm, instance: None }, Vec::new())
    }));
    for property in PROPERTIES {
        // Later machines only extend the events that the other properties speak of, so the last stands for them.
        let checked = |&level: &usize| property.name == "no-passing" || level == property.from_level || level == 6;
        all.extend((property.from_level..=6).filter(checked).map(|level| safety(development, level, property)));
    }
    all
}
