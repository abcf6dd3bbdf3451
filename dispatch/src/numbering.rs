//! Numbers for the states of processes, for letters and for ledgers, so that a state of the search is a few bytes.
//!
//! A process is a pure function. So it is called once for each state and input, and the search looks the result up.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use hashbrown::HashMap;

use crate::letters::{Input, Reaction, Request};
use crate::process::Process;
use crate::promises::Ledger;
use crate::setting::Setting;

pub type Number = u16;

/// Something has more different values than the search has room for.
#[derive(Clone, Copy, Debug)]
pub struct Overflow;

pub struct Numbered<T> {
    values: Vec<T>,
    numbers: BTreeMap<T, Number>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: BTreeMap::new() }
    }
}

impl<T: Ord + Clone> Numbered<T> {
    pub fn number(&mut self, value: T) -> Result<Number, Overflow> {
        if let Some(&number) = self.numbers.get(&value) {
            return Ok(number);
        }
        let number = Number::try_from(self.values.len()).map_err(|_| Overflow)?;
        self.values.push(value.clone());
        self.numbers.insert(value, number);
        Ok(number)
    }

    pub fn value(&self, number: Number) -> &T {
        &self.values[usize::from(number)]
    }
}

/// What one input does to one process.
#[derive(Clone, Copy)]
pub struct Effect {
    pub process: Number,
    pub reaction: Number,
}

#[derive(Default)]
pub struct Tables {
    pub processes: Numbered<Process>,
    pub inputs: Numbered<Input>,
    pub ledgers: Numbered<Ledger>,
    reactions: Numbered<Reaction>,
    /// For each input, a hash of it. Its number depends on which thread met it first, and this does not.
    ranks: Vec<u64>,
    /// For each reaction, its letters as inputs.
    sent: Vec<Vec<Number>>,
    effects: HashMap<(Number, Number), Effect>,
    /// The ledger after a reaction.
    records: HashMap<(Number, Number), Number>,
}

impl Tables {
    pub fn input(&mut self, input: Input) -> Result<Number, Overflow> {
        let number = self.inputs.number(input)?;
        if usize::from(number) == self.ranks.len() {
            let mut hasher = DefaultHasher::new();
            format!("{:?}", self.inputs.value(number)).hash(&mut hasher);
            self.ranks.push(hasher.finish());
        }
        Ok(number)
    }

    pub fn rank(&self, input: Number) -> (u64, Number) {
        (self.ranks[usize::from(input)], input)
    }

    pub fn sent(&self, reaction: Number) -> &[Number] {
        &self.sent[usize::from(reaction)]
    }

    pub fn effect(&mut self, setting: &Setting, process: Number, input: Number) -> Result<Effect, Overflow> {
        if let Some(&effect) = self.effects.get(&(process, input)) {
            return Ok(effect);
        }
        let (next, said) = self.processes.value(process).clone().react(setting, self.inputs.value(input).clone());
        let reaction = self.reactions.number(said.clone())?;
        if usize::from(reaction) == self.sent.len() {
            let letters = said.letters.into_iter().map(|letter| self.input(Input::Letter(letter)));
            let letters = letters.collect::<Result<_, _>>()?;
            self.sent.push(letters);
        }
        let effect = Effect { process: self.processes.number(next)?, reaction };
        self.effects.insert((process, input), effect);
        Ok(effect)
    }

    pub fn recording(&mut self, ledger: Number, reaction: Number) -> Result<Number, Overflow> {
        if let Some(&next) = self.records.get(&(ledger, reaction)) {
            return Ok(next);
        }
        let mut next = self.ledgers.value(ledger).clone();
        next.record(self.reactions.value(reaction));
        let next = self.ledgers.number(next)?;
        self.records.insert((ledger, reaction), next);
        Ok(next)
    }

    /// The ledger with these requests as those that were made.
    pub fn ledger<'a>(&self, ledger: Number, made: impl Iterator<Item = &'a Request>) -> Ledger {
        let asked = made.map(|request| (request.number, request.step.clone())).collect();
        Ledger { asked, ..self.ledgers.value(ledger).clone() }
    }
}
