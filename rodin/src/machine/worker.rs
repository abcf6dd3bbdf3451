//! What one thread does in a state: it checks the invariants, and lists what each event leads to.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

use hashbrown::HashSet;
use railcheck_harness::Random;

use super::fault::Fault;
use super::program::{Action, Effect, Event, Machine, Property};
use super::query::{Key, Query, Test};
use super::runner::{self, FUEL};
use super::tables::{Number, Rows, Tables, Values};
use super::window::{Window, is_without_effect, may_depend};
use crate::eval::Env;
use crate::syntax::{Expression, Slot};
use crate::value::NoValue;

/// The most ways in which one event may fire in one state.
const MOST_ROWS: usize = 2_000_000;
/// Marks the count of some candidates if the window has left others out.
const IS_CUT: u32 = 1 << 31;

/// What the threads have noticed on the way.
#[derive(Default)]
pub struct Remarks {
    /// The unknowns for which the window may have cost a successor, each after its event.
    pub cut: Mutex<BTreeSet<String>>,
    /// The clauses that could not be evaluated in some state, each with the reason.
    pub undecided: Mutex<BTreeSet<(String, String)>>,
    /// The fuel that theorems have taken.
    pub effort: AtomicU64,
}

/// Why a query is asked.
#[derive(Clone, Copy)]
enum Purpose<'a> {
    /// For the parameters of this event, or for the outcomes of one of its actions if that has no actions to look at.
    Successors(&'a Event, Option<&'a [Action]>),
    /// Only whether it has an answer.
    Existence,
}

pub struct Worker<'a> {
    machine: &'a Machine,
    remarks: &'a Remarks,
    interrupt: &'a AtomicBool,
    env: Env,
    /// The number of each identifier's value, by its slot.
    numbers: Vec<Number>,
    tables: Tables<'a>,
    /// The rows of an event that has no table.
    effects: Vec<Number>,
    successor: Vec<Number>,
}

fn truth(is_true: bool) -> Rows {
    Rows { start: 0, count: u32::from(is_true) }
}

impl<'a> Worker<'a> {
    pub fn new(machine: &'a Machine, values: &'a Values, remarks: &'a Remarks, interrupt: &'a AtomicBool) -> Self {
        Self {
            machine,
            remarks,
            interrupt,
            env: machine.env(Random::new(0)),
            numbers: vec![0; machine.instance.compiler.slot_count()],
            tables: Tables::new(values, machine.tables),
            effects: Vec::new(),
            successor: Vec::new(),
        }
    }

    /// Makes this the state in which all else is asked.
    pub fn enter(&mut self, state: &[Number]) {
        self.tables.forget_if_full();
        for (variable, &number) in self.machine.variables.iter().zip(state) {
            self.numbers[variable.unknown.slot as usize] = number;
        }
    }

    #[inline]
    fn remembered(
        &mut self,
        key: &Key,
        work_out: impl FnOnce(&mut Self) -> Result<Rows, Fault>,
    ) -> Result<Rows, Fault> {
        let place = Tables::place(key, &self.numbers);
        if let Some(known) = place.and_then(|place| self.tables.get(place)) {
            return Ok(known);
        }
        let answer = work_out(self)?;
        place.into_iter().for_each(|place| self.tables.keep(place, answer));
        Ok(answer)
    }

    /// The evaluator, with values for these identifiers and nothing left of what it did before.
    fn env_for(&mut self, reads: &[Slot]) -> Result<&mut Env, Fault> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Fault::Incomplete("it was interrupted".to_owned()));
        }
        for &slot in reads {
            self.env.bind(slot, self.tables.value(self.numbers[slot as usize]));
        }
        self.env.start_afresh(FUEL);
        Ok(&mut self.env)
    }

    fn note_undecided(&self, name: &str, why: String) {
        self.remarks.undecided.lock().unwrap_or_else(PoisonError::into_inner).insert((name.to_owned(), why));
    }

    /// Whether the property is true, or `None` if that cannot be told. It is a fault if it is not well defined.
    pub fn holds(&mut self, property: &Property) -> Result<Option<bool>, Fault> {
        const UNTOLD: u32 = 2;
        let answer = self.remembered(&property.key, |this| {
            let truth_or_why = runner::evaluate(property, this.env_for(&property.key.reads)?)?;
            if property.is_dear {
                this.remarks.effort.fetch_add(FUEL.saturating_sub(this.env.fuel), Ordering::Relaxed);
            }
            Ok(truth_or_why.map_or_else(
                |why| {
                    this.note_undecided(&property.name, why.reason().to_owned());
                    Rows { start: 0, count: UNTOLD }
                },
                truth,
            ))
        })?;
        Ok((answer.count != UNTOLD).then_some(answer.count == 1))
    }

    /// A test that is false wins over one that cannot be evaluated.
    fn passes(&mut self, tests: &[Test], query: &Query) -> Result<bool, Fault> {
        let mut outcome = Ok(true);
        for test in tests {
            let answer =
                self.remembered(&test.key, |this| match this.env_for(&test.key.reads)?.holds(&test.predicate) {
                    // Whether it had to be well defined here is for the assertions to say.
                    Ok(false) | Err(NoValue::Undefined(_)) => Ok(truth(false)),
                    Ok(true) => Ok(truth(true)),
                    Err(why) => Err(Fault::without_value(&query.name, why)),
                });
            match answer {
                Ok(Rows { count: 0, .. }) => return Ok(false),
                Ok(_) => {}
                Err(fault) => outcome = Err(fault),
            }
        }
        outcome
    }

    fn candidates(&mut self, query: &Query, depth: usize) -> Result<(Rows, bool), Fault> {
        let key = &query.levels[depth].candidates;
        let step = &query.plan.steps[depth];
        let rows = self.remembered(key, |this| {
            let listed = Window::of(this.machine).candidates(step, this.env_for(&key.reads)?);
            let (values, is_cut) = listed.map_err(|why| runner::too_many_values(this.machine, query, step, why))?;
            let numbers: Vec<Number> = values.into_iter().map(|value| this.tables.number(value)).collect();
            let rows = this.tables.store(&numbers, numbers.len());
            Ok(Rows { count: rows.count | if is_cut { IS_CUT } else { 0 }, ..rows })
        })?;
        Ok((Rows { count: rows.count & !IS_CUT, ..rows }, rows.count & IS_CUT != 0))
    }

    /// Whether neither a later guard nor an action depends on the value of this step, in the case at hand.
    fn is_irrelevant(&mut self, query: &Query, depth: usize, purpose: Purpose) -> Result<bool, Fault> {
        let Purpose::Successors(_, Some(actions)) = purpose else { return Ok(false) };
        let slot = query.plan.steps[depth].slot;
        let reads = &query.levels[depth].rest.reads;
        let known = reads.iter().copied().chain(self.machine.instance.slots()).collect();
        let env = self.env_for(reads)?;
        let mut later = query.levels[depth + 1..].iter().flat_map(|level| &level.tests).chain(&query.filters);
        Ok(is_without_effect(slot, actions, &known, env)
            && !later.any(|test| may_depend(&test.predicate, slot, &known, env)))
    }

    /// The values of the outputs from this step on.
    fn rest(&mut self, query: &Query, depth: usize, purpose: Purpose) -> Result<Rows, Fault> {
        let Some(level) = query.levels.get(depth) else { return Ok(truth(true)) };
        self.remembered(&level.rest, |this| {
            let slot = query.plan.steps[depth].slot;
            let (candidates, is_cut) = this.candidates(query, depth)?;
            // Finding that out pays only where it spares the window.
            let is_irrelevant = is_cut && this.is_irrelevant(query, depth, purpose)?;
            let is_one_enough = is_irrelevant || !level.is_output && level.later_outputs == 0;
            let mut found = Vec::new();
            let mut count = 0;
            let mut seen: HashSet<Vec<Number>> = HashSet::new();
            for place in 0..candidates.count {
                let candidate = this.tables.row(candidates, place, 1)[0];
                this.numbers[slot as usize] = candidate;
                if !this.passes(&level.tests, query)? {
                    continue;
                }
                let later = this.rest(query, depth + 1, purpose)?;
                for row in (0..later.count).map(|row| this.tables.row(later, row, level.later_outputs)) {
                    // Different values of a step that is no output may allow the same outputs.
                    if level.is_output || is_one_enough || seen.insert(row.to_vec()) {
                        found.extend(level.is_output.then_some(candidate).iter().chain(row));
                        count += 1;
                    }
                }
                if count > MOST_ROWS {
                    return Err(too_many_rows(&query.name));
                }
                if is_irrelevant || is_one_enough && count > 0 {
                    return Ok(this.tables.store(&found, count));
                }
            }
            if is_cut && let Purpose::Successors(event, _) = purpose {
                let name = format!("{} of {}", this.machine.instance.compiler.name(slot), event.name);
                this.remarks.cut.lock().unwrap_or_else(PoisonError::into_inner).insert(name);
            }
            Ok(this.tables.store(&found, count))
        })
    }

    fn bind_row(&mut self, outputs: &[Slot], rows: Rows, place: u32) {
        for (&slot, &number) in outputs.iter().zip(self.tables.row(rows, place, outputs.len())) {
            self.numbers[slot as usize] = number;
        }
    }

    /// The values of the outputs under which the query's conjuncts can be met, in the order of those values.
    fn answers(&mut self, query: &Query, purpose: Purpose) -> Result<Rows, Fault> {
        self.remembered(&query.key, |this| {
            let rows = if this.passes(&query.before, query)? { this.rest(query, 0, purpose)? } else { truth(false) };
            if query.filters.is_empty() {
                return Ok(rows);
            }
            let mut kept = Vec::with_capacity(rows.count as usize * query.outputs.len());
            let mut count = 0;
            for place in 0..rows.count {
                this.bind_row(&query.outputs, rows, place);
                if this.passes(&query.filters, query)? {
                    kept.extend_from_slice(this.tables.row(rows, place, query.outputs.len()));
                    count += 1;
                }
            }
            Ok(this.tables.store(&kept, count))
        })
    }

    /// Whether the conjuncts can be met, or `None` if that cannot be told.
    pub fn can_be_met(&mut self, query: &Query) -> Option<bool> {
        self.answers(query, Purpose::Existence).ok().map(|rows| rows.count > 0)
    }

    /// The values of the parameters that the actions read.
    fn enabling(&mut self, event: &Event) -> Result<Rows, Fault> {
        self.remembered(&event.enabling, |this| {
            for assertion in &event.assertions {
                let mut has_no_answer = |query: &Query| this.can_be_met(query) == Some(false);
                if assertion.shortcuts.iter().all(|queries| queries.iter().any(&mut has_no_answer)) {
                    continue;
                }
                match this.answers(&assertion.query, Purpose::Existence) {
                    Ok(Rows { count: 0, .. }) => {}
                    Ok(_) => return Err(Fault::violation(assertion.failure.clone())),
                    Err(_) => this.note_undecided(
                        &assertion.query.name,
                        "it cannot be told whether it is well defined".to_owned(),
                    ),
                }
            }
            this.answers(&event.guards, Purpose::Successors(event, Some(&event.actions)))
        })
    }

    /// Adds to `effects` a row with a number for each target, for each outcome of the actions from this one on.
    fn outcomes(
        &mut self,
        event: &Event,
        first: usize,
        row: &mut Vec<Number>,
        effects: &mut Vec<Number>,
    ) -> Result<usize, Fault> {
        let length = row.len();
        for (place, action) in event.actions.iter().enumerate().skip(first) {
            match &action.effect {
                Effect::Becomes(_, value) => row.push(self.value(action, value)?),
                Effect::Chooses(targets, query) => {
                    self.remembered(&action.key, |this| {
                        runner::check_lemma(action, this.env_for(&action.key.reads)?).map(|()| truth(true))
                    })?;
                    let choices = self.answers(query, Purpose::Successors(event, None))?;
                    if choices.count == 0 {
                        return Err(runner::infeasible(action, self.was_cut(event)));
                    }
                    let mut count = 0;
                    for choice in 0..choices.count {
                        row.extend_from_slice(self.tables.row(choices, choice, targets.len()));
                        count += self.outcomes(event, place + 1, row, effects)?;
                        row.truncate(row.len() - targets.len());
                        if count > MOST_ROWS {
                            return Err(too_many_rows(&action.name));
                        }
                    }
                    row.truncate(length);
                    return Ok(count);
                }
            }
        }
        effects.extend_from_slice(row);
        row.truncate(length);
        Ok(1)
    }

    fn was_cut(&self, event: &Event) -> bool {
        let cut = self.remarks.cut.lock().unwrap_or_else(PoisonError::into_inner);
        cut.iter().any(|name| name.ends_with(&format!("' of {}", event.name)))
    }

    #[inline]
    fn value(&mut self, action: &Action, value: &Expression) -> Result<Number, Fault> {
        let answer = self.remembered(&action.key, |this| {
            let value = runner::assigned_value(action, value, this.env_for(&action.key.reads)?)?;
            Ok(Rows { start: 0, count: this.tables.number(value) })
        })?;
        Ok(answer.count)
    }

    fn list_effects(&mut self, event: &Event, effects: &mut Vec<Number>) -> Result<usize, Fault> {
        let parameters = self.enabling(event)?;
        let mut row = std::mem::take(&mut self.successor);
        let mut count = 0;
        for place in 0..parameters.count {
            row.clear();
            self.bind_row(&event.guards.outputs, parameters, place);
            count += self.outcomes(event, 0, &mut row, effects)?;
            if count > MOST_ROWS {
                return Err(too_many_rows(&event.name));
            }
        }
        self.successor = row;
        Ok(count)
    }

    /// Shows `visit` each state that the event leads to from `state`, which must have been entered, and counts them.
    pub fn fire(&mut self, event: &Event, state: &[Number], mut visit: impl FnMut(&[Number])) -> Result<usize, Fault> {
        let place = Tables::place(&event.key, &self.numbers);
        let known = place.and_then(|place| self.tables.get(place));
        let count = match known {
            Some(Rows { count: 0, .. }) => return Ok(0),
            Some(rows) => rows.count as usize,
            None => {
                let mut effects = std::mem::take(&mut self.effects);
                effects.clear();
                let count = self.list_effects(event, &mut effects)?;
                if let Some(place) = place {
                    let rows = self.tables.store(&effects, count);
                    self.tables.keep(place, rows);
                }
                self.effects = effects;
                count
            }
        };
        let effects = known.map_or(&self.effects[..], |rows| &self.tables.numbers[rows.start as usize..]);
        self.successor.clear();
        self.successor.extend_from_slice(state);
        for row in 0..count {
            for (&target, &number) in event.targets.iter().zip(&effects[row * event.targets.len()..]) {
                self.successor[target] = number;
            }
            visit(&self.successor);
        }
        Ok(count)
    }
}

fn too_many_rows(name: &str) -> Fault {
    Fault::Incomplete(format!("{name} has more outcomes in one state than the limit of {MOST_ROWS}"))
}
