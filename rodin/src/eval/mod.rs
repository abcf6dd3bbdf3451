//! The value of a formula.
//!
//! A connective or quantifier has a value whenever its defined operands settle it. That agrees with Event-B on every
//! well-defined formula, and a counterexample is checked for well-definedness before it is reported.

mod expressions;
mod predicates;
mod quantifiers;
mod relations;
mod rules;
mod spaces;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use railcheck_harness::Random;
pub use spaces::{Arrow, Space};

use crate::syntax::Slot;
use crate::value::{Eval, NoValue, Value};

/// What a search has learnt about one quantifier.
#[derive(Default)]
struct Experience {
    /// How often it could not be enumerated.
    failures: u32,
    /// Its last counter-instance.
    instance: Vec<Value>,
}

/// Values for the bound identifiers of some quantifier, by their names, under which it may be false.
pub type Hint = Vec<(String, Value)>;

/// Values for the identifiers, and the effort that is left.
pub struct Env {
    values: Vec<Value>,
    /// Counted in steps of evaluation, so that a search ends at the same point on every machine.
    pub fuel: u64,
    /// Once this has passed, there is no fuel whatever the count.
    pub deadline: Option<Instant>,
    pub is_late: bool,
    pub random: Random,
    /// Where to look for integers worth trying.
    pub literals: Arc<Vec<i64>>,
    /// The numbers that the text compares a set's size with.
    pub counts: Arc<Vec<u32>>,
    pub identifiers: Vec<Slot>,
    /// How many quantifiers have counted as true because no sample of them was false.
    pub sampled: u64,
    /// They are tried on a quantifier that cannot be enumerated.
    pub hints: Vec<Hint>,
    experience: HashMap<usize, Experience>,
}

impl Env {
    pub fn new(slots: usize, random: Random) -> Self {
        Self {
            values: vec![Value::Bool(false); slots],
            fuel: u64::MAX,
            deadline: None,
            is_late: false,
            random,
            literals: Arc::default(),
            counts: Arc::default(),
            identifiers: Vec::new(),
            sampled: 0,
            hints: Vec::new(),
            experience: HashMap::new(),
        }
    }

    /// For evaluating formulas outside a search. Only a quantifier that has to be sampled uses its randomness.
    pub fn unseeded(slots: usize) -> Self {
        Self::new(slots, Random::new(0))
    }

    /// Forgets what earlier evaluations have taught it, so that the next does not depend on them.
    pub fn start_afresh(&mut self, fuel: u64) {
        self.fuel = fuel;
        self.random = Random::new(0);
        self.experience.clear();
    }

    #[inline]
    pub fn get(&self, slot: Slot) -> &Value {
        &self.values[slot as usize]
    }

    #[inline]
    pub fn bind(&mut self, slot: Slot, value: Value) {
        self.values[slot as usize] = value;
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Eval<()> {
        #[cfg(test)]
        crate::meter::count(steps as u64);
        let before = self.fuel;
        self.fuel = before.saturating_sub(steps as u64);
        // The clock is read once in some thousands of steps.
        if (before ^ self.fuel) >> 14 != 0 {
            self.is_late = self.deadline.is_some_and(|deadline| Instant::now() > deadline);
        }
        if self.fuel == 0 || self.is_late { Err(NoValue::Spent) } else { Ok(()) }
    }

    /// Does `work` with no more than `limit` of the fuel.
    pub fn within<T>(&mut self, limit: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let reserve = self.fuel.saturating_sub(limit);
        self.fuel -= reserve;
        let result = work(self);
        self.fuel += reserve;
        result
    }
}

/// `∃` over `items` if `deciding`, and else `∀`. A deciding item wins over one without a value.
fn decide<T>(deciding: bool, items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Eval<bool>) -> Eval<bool> {
    let mut otherwise = Ok(!deciding);
    for item in items {
        match test(item) {
            Ok(value) if value == deciding => return Ok(deciding),
            Ok(_) => {}
            Err(NoValue::Spent) => return Err(NoValue::Spent),
            why => otherwise = otherwise.and(why),
        }
    }
    otherwise
}
