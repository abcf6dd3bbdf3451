//! M5: one event for the VSS in each state.

use super::Param::{self, *};
use super::clauses::{Guard, exactly, guard, subsets_of};
use super::machine::{Theorem, event};
use super::values::{Marking, Status};
use super::{Event, Machine, Scope, m2, m3};
use crate::{Erratum, Reading};

/// The states in the order of the source's events and goals, which count from 1.
const STATES: [Status; 4] = [Status::Unknow, Status::Occupied, Status::Ambiguous, Status::Free];

/// `vss` and `vss1` to `vss4` if `GROUP` is 0, and otherwise, say, `vss2` and `vss21` to `vss24`.
fn member<const GROUP: u8>(i: u8) -> Param {
    match (GROUP, i) {
        (0, _) => Vss(i),
        (_, 0) => Vss(GROUP),
        _ => Part(GROUP, i),
    }
}

/// What parts 1 to `done` leave of the whole.
fn left<const GROUP: u8>(e: &Scope, done: u8) -> u16 {
    (1..=done).fold(e.set(member::<GROUP>(0)), |left, i| left & !e.set(member::<GROUP>(i)))
}

/// grd1 and grd2: the whole is the sections in state number `STATE`, and the four parts partition it.
fn shared_out<const GROUP: u8, const STATE: usize>() -> [Guard; 2] {
    let all = [0, 1, 2, 3, 4].map(member::<GROUP>);
    let partition = guard("grd2", &all, |e| {
        Marking([1, 2, 3, 4].map(|i| e.set(member::<GROUP>(i)))).is_total_on(e.set(member::<GROUP>(0)))
    });
    [
        guard("grd1", &all[..1], |e| e.set(member::<GROUP>(0)) == e.s.state_vss.those(STATES[STATE - 1]))
            .bounding(all[0], |e| exactly(e.s.state_vss.those(STATES[STATE - 1]))),
        partition
            .bounding(all[1], |e| subsets_of(left::<GROUP>(e, 0)))
            .bounding(all[2], |e| {
                if e.set(member::<GROUP>(1)) & !left::<GROUP>(e, 0) == 0 {
                    subsets_of(left::<GROUP>(e, 1))
                } else {
                    (1, 0)
                }
            })
            .bounding(all[3], |e| {
                if e.set(member::<GROUP>(2)) & !left::<GROUP>(e, 1) == 0 {
                    subsets_of(left::<GROUP>(e, 2))
                } else {
                    (1, 0)
                }
            })
            .bounding(all[4], |e| exactly(left::<GROUP>(e, 3))),
    ]
}

pub fn is_recoloured(label: &'static str) -> Guard {
    guard(label, &[Vss(1), Vss(2), Vss(3), Vss(4), NewstateVssComputed1], |e| {
        e.x.newstate_vss_computed1 == e.recoloured(Vss)
    })
    .bounding(NewstateVssComputed1, |e| exactly(e.recoloured(Vss).number() as i32))
}

/// The parameters, grd1 and grd2 of the event for state number `STATE`.
pub fn for_state<const STATE: usize>(name: &'static str) -> Event {
    event(name).any(&[Vss(0), Vss(1), Vss(2), Vss(3), Vss(4), NewstateVssComputed1]).when(shared_out::<0, STATE>())
}

fn theorems() -> Vec<Theorem> {
    let gives_marking = |antecedent: Event| antecedent.when([is_recoloured("")]).implies([m3::is_marking("")]);
    let all_parts: Vec<Param> = (1..=4)
        .flat_map(|group| [Vss(group), Part(group, 1), Part(group, 2), Part(group, 3), Part(group, 4)])
        .collect();
    let together = event("sysml_kaos_po_G1-G2-G3-G4-G5-Post=>G-Post")
        .any(&all_parts)
        .when(
            [shared_out::<1, 1>(), shared_out::<2, 2>(), shared_out::<3, 3>(), shared_out::<4, 4>()]
                .into_iter()
                .flatten(),
        )
        .implies([guard("", &[], |e| {
            let each = [1, 2, 3, 4].map(|group| e.recoloured(|i| Part(group, i)));
            each[0].overridden(each[1]).overridden(each[2]).overridden(each[3]).is_total_on(e.c.all_vss())
        })]);
    vec![
        gives_marking(for_state::<1>("sysml_kaos_po_G1-Guard=>G-Guard")),
        gives_marking(for_state::<2>("sysml_kaos_po_G2-Guard=>G-Guard")),
        gives_marking(for_state::<3>("sysml_kaos_po_G3-Guard=>G-Guard")),
        gives_marking(for_state::<4>("sysml_kaos_po_G4-Guard=>G-Guard")),
        together,
    ]
}

/// The events that compute VSS states, which the source drops: the first in this machine, the others in the next.
pub fn computing_states(reading: Reading, abstract_machine: &Machine) -> Vec<Event> {
    let names = [
        "ComputeVSSStateswoTTDStates",
        "ComputeStatesOfVSSinUnknowState",
        "ComputeStatesOfVSSinOccupiedState",
        "ComputeStatesOfVSSinAmbiguousState",
    ];
    abstract_machine.keep(if reading.fixes(Erratum::VssEventsKept) { &names } else { &[] })
}

pub fn machine(reading: Reading, m4: &Machine) -> Machine {
    let computing = [
        for_state::<1>("ComputeStatesOfVSSinUnknowState"),
        for_state::<2>("ComputeStatesOfVSSinOccupiedState"),
        for_state::<3>("ComputeStatesOfVSSinAmbiguousState"),
        for_state::<4>("ComputeStatesOfVSSinFreeState"),
    ];
    let own = computing.map(|event| {
        event.refining("ComputeVSSStatesFollowingTTDStates").when([is_recoloured("grd3")]).then([m3::record()])
    });
    let kept =
        [m4.keep(&m2::CARRIED_OVER), m3::computing_authorities(reading, m4), computing_states(reading, m4)].concat();
    Machine {
        level: 5,
        invariants: Vec::new(),
        theorems: theorems(),
        events: [m3::initialisation()].into_iter().chain(own).chain(kept).collect(),
    }
}
