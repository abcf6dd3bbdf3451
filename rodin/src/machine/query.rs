//! Some conjuncts, arranged so that the values which meet them can be listed, and the listing be remembered.
//!
//! A plan gives the unknowns their values one by one. What can still follow a step depends only on the identifiers that
//! later steps read, which are *live* there. So it is kept in a table under their values, and is found again in every state
//! that agrees on those. An unknown that no action reads needs only one value that works.

use crate::solve::{Plan, Unknown, has_source};
use crate::syntax::{Pred, Reads, Slot, Slots};

/// A table, and the identifiers under whose values it keeps what has been worked out.
#[derive(Clone)]
pub struct Key {
    /// Absent if it reads every variable, as it would then never be asked the same twice.
    pub table: Option<usize>,
    pub reads: Vec<Slot>,
}

impl Key {
    /// For what is asked only after `outer` was not known. If that reads no more, then it will not be known either.
    pub fn within(self, outer: &Self) -> Self {
        Self { table: self.table.filter(|_| self.reads != outer.reads), ..self }
    }
}

/// Hands out the tables of one machine.
pub struct Keys {
    pub count: usize,
    pub constants: Slots,
    pub variables: Slots,
}

impl Keys {
    pub fn reading(&mut self, slots: &Slots) -> Key {
        let is_worth_keeping = !self.variables.is_subset(slots);
        self.count += usize::from(is_worth_keeping);
        Key {
            table: is_worth_keeping.then(|| self.count - 1),
            reads: slots.difference(&self.constants).copied().collect(),
        }
    }

    fn test(&mut self, predicate: &Pred) -> Test {
        Test { key: self.reading(&predicate.slots()), predicate: Pred::clone(predicate) }
    }
}

pub struct Test {
    pub predicate: Pred,
    pub key: Key,
}

/// What goes with one step of the plan.
pub struct Level {
    pub candidates: Key,
    pub tests: Vec<Test>,
    /// For all the values of this step and the later ones.
    pub rest: Key,
    pub is_output: bool,
    /// How many of the later steps are outputs.
    pub later_outputs: usize,
}

pub struct Query {
    /// What it is called in a message.
    pub name: String,
    /// Of all the conjuncts.
    pub whole: Plan,
    /// Of those that are no filters.
    pub plan: Plan,
    pub before: Vec<Test>,
    pub levels: Vec<Level>,
    /// These are tested last, so that the tables of the plan do not depend on their variables.
    pub filters: Vec<Test>,
    /// The unknowns whose values are wanted, in the order of the plan.
    pub outputs: Vec<Slot>,
    pub key: Key,
}

/// The conjuncts that only sift the outputs, and read a variable that no other does. The others come first.
fn set_filters_apart(
    unknowns: &[Unknown],
    given: &[Pred],
    outputs: &Slots,
    variables: &Slots,
) -> (Vec<Pred>, Vec<Pred>) {
    let only_sifts = |conjunct: &Pred| {
        let slots = conjunct.slots();
        let mut read = unknowns.iter().filter(|unknown| slots.contains(&unknown.slot)).peekable();
        read.peek().is_some()
            && read.all(|unknown| outputs.contains(&unknown.slot) && !has_source(conjunct, unknown.slot))
    };
    let needed: Slots =
        given.iter().filter(|conjunct| !only_sifts(conjunct)).flat_map(|conjunct| conjunct.slots()).collect();
    given
        .iter()
        .cloned()
        .partition(|conjunct| conjunct.slots().intersection(variables).all(|variable| needed.contains(variable)))
}

impl Query {
    pub fn new(name: String, unknowns: &[Unknown], given: &[Pred], outputs: &Slots, keys: &mut Keys) -> Self {
        let (generating, filters) = set_filters_apart(unknowns, given, outputs, &keys.variables);
        let plan = Plan::new(unknowns, &generating);
        let mut levels = Vec::new();
        let mut live = Slots::new();
        let mut later_outputs = 0;
        for step in plan.steps.iter().rev() {
            let mut of_sources = Slots::new();
            step.sources.iter().for_each(|source| source.add_slots(&mut of_sources));
            step.checks.iter().for_each(|check| check.predicate.add_slots(&mut live));
            live.extend(&of_sources);
            live.remove(&step.slot);
            let is_output = outputs.contains(&step.slot);
            let tests = step.checks.iter().map(|check| keys.test(&check.predicate)).collect();
            levels.push(Level {
                candidates: keys.reading(&of_sources),
                tests,
                rest: keys.reading(&live),
                is_output,
                later_outputs,
            });
            later_outputs += usize::from(is_output);
        }
        levels.reverse();

        let mut all: Slots = given.iter().flat_map(|conjunct| conjunct.slots()).collect();
        all.retain(|slot| unknowns.iter().all(|unknown| unknown.slot != *slot));
        let key = keys.reading(&all);
        if let Some(first) = levels.first_mut() {
            first.rest = first.rest.clone().within(&key);
        }
        Self {
            name,
            whole: Plan::new(unknowns, given),
            before: plan.before.iter().map(|check| keys.test(&check.predicate)).collect(),
            levels,
            filters: filters.iter().map(|filter| keys.test(filter)).collect(),
            outputs: plan.steps.iter().map(|step| step.slot).filter(|slot| outputs.contains(slot)).collect(),
            key,
            plan,
        }
    }
}
