//! M3: the states of the VSS are computed apart from the authorities that use them.

use super::Param::*;
use super::Variable::NewstateVssComputed;
use super::clauses::{Action, Guard, action, exactly, guard};
use super::machine::event;
use super::values::{Marking, Status};
use super::{Event, Machine, m2};
use crate::{Erratum, Reading};

pub fn initialisation() -> Event {
    m2::initialisation().then([
        action!("act8", NewstateVssComputed, newstate_vss_computed := |e| Marking::all(e.c.all_vss(), Status::Unknow)),
    ])
}

pub fn is_marking(label: &'static str) -> Guard {
    guard(label, &[NewstateVssComputed1], |e| e.x.newstate_vss_computed1.is_total_on(e.c.all_vss()))
}

pub fn record() -> Action {
    action!("act1", NewstateVssComputed, newstate_vss_computed := |e| e.x.newstate_vss_computed1)
}

/// An event that computes any states at all.
pub fn compute_any(name: &'static str) -> Event {
    event(name).any(&[NewstateVssComputed1]).when([is_marking("grd0")]).then([record()])
}

/// The events that compute an authority, which the source drops: the first in this machine, the second in the next.
pub fn computing_authorities(reading: Reading, abstract_machine: &Machine) -> Vec<Event> {
    let names = ["ComputeTrainMAFollowingTTDStates", "ComputeTrainMAUsingVSSStates"];
    abstract_machine.keep(if reading.fixes(Erratum::ComputeMaKept) { &names } else { &[] })
}

pub fn machine(reading: Reading, m2: &Machine) -> Machine {
    let as_computed = guard("grd0", &[NewstateVss], |e| e.x.newstate_vss == e.s.newstate_vss_computed)
        .bounding(NewstateVss, |e| exactly(e.s.newstate_vss_computed.number() as i32));
    let using_vss =
        event("ComputeTrainMAUsingVSSStates").refining("ComputeTrainMAFollowingVSSStates").when([as_computed]);
    let own = [initialisation(), compute_any("ComputeVSSStates"), m2::authority::compute::<true>(using_vss, reading)];
    Machine {
        level: 3,
        invariants: vec![
            guard("inv3_1", &[], |e| e.s.newstate_vss_computed.is_total_on(e.c.all_vss())).on(&[NewstateVssComputed]),
        ],
        theorems: Vec::new(),
        events: own.into_iter().chain(m2.keep(&m2::CARRIED_OVER)).chain(computing_authorities(reading, m2)).collect(),
    }
}
