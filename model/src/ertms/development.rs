//! The seven machines together. Each is built from the one before it.

use super::clauses::Guard;
use super::contexts::{Axiom, Instance, axioms};
use super::machine::{Event, Machine};
use super::scope::Scope;
use super::state::State;
use super::{m0, m1, m2, m3, m4, m5, m6};
use crate::Reading;
use crate::notation::Partial;

/// A guard or an action to leave out, where it is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Omission {
    /// The machine's number.
    pub level: usize,
    /// The event.
    pub event: &'static str,
    /// The label.
    pub label: &'static str,
}

/// The seven machines under one reading.
#[derive(Clone, Debug)]
pub struct Development {
    /// The reading.
    pub reading: Reading,
    /// M0 to M6.
    pub machines: Vec<Machine>,
    /// The axioms that each machine sees.
    axioms: Vec<Vec<Axiom>>,
}

impl Development {
    /// The development, less one clause if `omission` names one. An event that extends that clause's event lacks it too.
    pub fn new(reading: Reading, omission: Option<Omission>) -> Self {
        let builders: [fn(Reading, &Machine) -> Machine; 7] =
            [m0::machine, m1::machine, m2::machine, m3::machine, m4::machine, m5::machine, m6::machine];
        let mut machines: Vec<Machine> = Vec::new();
        for build in builders {
            let mut machine = build(reading, machines.last().unwrap_or(&Machine::default()));
            if let Some(Omission { event, label, .. }) = omission.filter(|omission| omission.level == machine.level) {
                for event in machine.events.iter_mut().filter(|candidate| candidate.name == event) {
                    event.guards.retain(|guard| guard.label != label);
                    event.actions.retain(|action| action.label != label);
                }
            }
            machines.push(machine);
        }
        Self { reading, machines, axioms: (0..=6).map(|level| axioms(reading, level)).collect() }
    }

    /// The context and the label of each axiom that machine number `level` sees and the instance breaks.
    pub fn broken_axioms(&self, level: usize, c: &Instance) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.axioms[level]
            .iter()
            .filter(|(_, axiom)| axiom.holds(c) != Ok(true))
            .map(|(context, axiom)| (*context, axiom.label))
    }

    /// Whether there is none.
    pub fn admits(&self, level: usize, c: &Instance) -> bool {
        self.broken_axioms(level, c).next().is_none()
    }

    /// The invariants that hold in machine number `level`.
    pub fn invariants(&self, level: usize) -> impl Iterator<Item = &Guard> {
        self.machines[..=level].iter().flat_map(|machine| &machine.invariants).map(|invariant| &invariant.clause)
    }

    /// The label of the first of them that is not true.
    #[inline]
    pub fn broken_invariant(&self, level: usize, c: &Instance, s: &State) -> Option<&'static str> {
        let e = Scope::new(c, s);
        self.invariants(level).find(|invariant| invariant.holds(&e) != Ok(true)).map(|invariant| invariant.label)
    }

    /// The event and those that it refines, each with its machine's number, from the concrete to the abstract.
    pub fn lineage<'a>(&'a self, level: usize, event: &'a Event) -> impl Iterator<Item = (usize, &'a Event)> {
        std::iter::successors(Some((level, event)), |&(level, event)| {
            Some((level.checked_sub(1)?, self.machines[level - 1].event(event.refines?)?))
        })
    }

    /// The first state of machine number `level`.
    pub fn initial(&self, level: usize, c: &Instance) -> Partial<State> {
        self.machines[level].events[0].apply(&Scope::new(c, &State::default()))
    }

    /// Every guard and action, where it is declared.
    pub fn omissions(&self) -> Vec<Omission> {
        let events =
            self.machines.iter().flat_map(|machine| machine.events.iter().map(move |event| (machine.level, event)));
        let of_event = |(level, event): (usize, &Event)| {
            let labels = event
                .own_guards()
                .iter()
                .map(|guard| guard.label)
                .chain(event.own_actions().iter().map(|action| action.label));
            labels.map(|label| Omission { level, event: event.name, label }).collect::<Vec<_>>()
        };
        events.flat_map(of_event).collect()
    }
}
