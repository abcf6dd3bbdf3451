//! A sequent as the solver takes it.
//!
//! Its hypotheses are in two parts. The *background* has the axioms and invariants, and is translated once for all the
//! obligations of a machine. The *event* has the rest, and whether it has a model is asked once for all its obligations.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use rossi::formula::Predicate;

use crate::compile::Compiler;
use crate::layers::Conjunct;
use crate::solve::{Plan, Unknown};
use crate::syntax::{Pred, Slot};

/// Some hypotheses, and the identifiers that are first met in them.
pub struct Part {
    pub unknowns: Vec<Unknown>,
    pub names: HashMap<Slot, String>,
    pub given: Vec<Conjunct>,
    plan: OnceLock<Plan>,
}

impl Part {
    pub fn new(unknowns: Vec<Unknown>, given: Vec<Conjunct>, compiler: &Compiler) -> Self {
        let names = unknowns.iter().map(|unknown| (unknown.slot, compiler.name(unknown.slot).to_owned())).collect();
        Self { unknowns, names, given, plan: OnceLock::new() }
    }

    /// These hypotheses alone, with those of the identifiers that they read.
    pub(super) fn selected(parts: &[&Self], given: Vec<Conjunct>) -> Self {
        let mut slots: crate::syntax::Slots = given.iter().flat_map(|conjunct| conjunct.slots()).collect();
        let all = || parts.iter().flat_map(|part| &part.unknowns);
        let read: Vec<&Unknown> = all().filter(|unknown| slots.contains(&unknown.slot)).collect();
        read.iter().for_each(|unknown| unknown.of.add_carriers(&mut slots));
        let unknowns = all().filter(|unknown| slots.contains(&unknown.slot)).cloned().collect();
        let names = parts.iter().flat_map(|part| part.names.clone()).collect();
        Self { unknowns, names, given, plan: OnceLock::new() }
    }

    pub(super) fn predicates(&self) -> Vec<Pred> {
        self.given.iter().map(|conjunct| Arc::clone(&conjunct.predicate)).collect()
    }

    pub(super) fn plan(&self) -> &Plan {
        self.plan.get_or_init(|| Plan::new(&self.unknowns, &self.predicates()))
    }

    fn key(&self) -> Key {
        let slots = self.unknowns.iter().map(|unknown| unknown.slot).collect();
        Key { formulas: self.given.iter().map(|conjunct| conjunct.stated.clone()).collect(), slots }
    }
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    formulas: Vec<Predicate>,
    slots: Vec<Slot>,
}

pub struct Problem {
    pub(super) background: Arc<Part>,
    pub(super) event: Arc<Part>,
    pub(super) goal: Pred,
}

impl Problem {
    pub(super) fn parts(&self) -> [&Part; 2] {
        [&self.background, &self.event]
    }
}

/// Makes the problems of a project, so that equal parts are one.
#[derive(Default)]
pub struct Problems {
    backgrounds: HashMap<Key, Arc<Part>>,
    events: HashMap<(usize, Key), Arc<Part>>,
}

impl Problems {
    /// `theorems` are the hypotheses that are in neither part. A model of an event is held against them.
    pub fn share(&mut self, background: Part, event: Part, theorems: &[Predicate], goal: Pred) -> Problem {
        let background = Arc::clone(self.backgrounds.entry(background.key()).or_insert_with(|| Arc::new(background)));
        let mut key = event.key();
        key.formulas.extend_from_slice(theorems);
        let address = Arc::as_ptr(&background) as usize;
        let event = Arc::clone(self.events.entry((address, key)).or_insert_with(|| Arc::new(event)));
        Problem { background, event, goal }
    }
}
