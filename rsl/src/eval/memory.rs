//! Results of calls that one evaluation has made already.
//!
//! Specifications are written for clarity, and work the same thing out again and again: a precondition at each step of a
//! recursion, or the next stop of a tram for each minute of the hour. Values share their parts, so the same argument is
//! mostly the very same allocation. Comparing addresses therefore finds most repeats, at almost no cost.

use std::sync::Arc;

use crate::program::ValueId;
use crate::value::Value;

/// A call is remembered if it has taken so many steps.
pub const WORTHWHILE: u64 = 6;
const PLACES: usize = 512;
/// A function is no longer looked up once its misses lead its hits by this much. A hit makes up for several misses.
const PATIENCE: i32 = 48;
const WORTH_OF_A_HIT: i32 = 8;

#[derive(Clone)]
struct Entry {
    function: ValueId,
    /// They are kept so that their addresses stay theirs.
    arguments: Vec<Value>,
    result: Value,
}

#[derive(Clone, Copy)]
struct Account {
    has_entries: bool,
    /// How many more calls may be in vain.
    credit: i32,
}

#[derive(Default)]
pub struct Memory {
    /// It is empty until something is remembered. A later call takes the place of an earlier one.
    entries: Vec<Option<Entry>>,
    /// One for each function that has been called.
    accounts: Vec<Account>,
}

/// Two values of one type with the same identity are equal. The converse need not hold.
#[inline]
fn identity(value: &Value) -> (usize, usize) {
    match value {
        Value::Unit => (0, 0),
        Value::Bool(truth) => (usize::from(*truth), 0),
        Value::Int(n) => (*n as usize, (*n >> u32::BITS) as usize),
        Value::Char(c) => (*c as usize, 0),
        Value::Large(n) => (Arc::as_ptr(n).addr(), usize::MAX / 2),
        Value::Real(fraction) => (Arc::as_ptr(fraction).addr(), 0),
        Value::Element(_, name) => (Arc::as_ptr(name).addr(), 0),
        Value::Record(record) => (Arc::as_ptr(record).addr(), 0),
        Value::Function(function) => (Arc::as_ptr(function).addr(), 0),
        _ if value.parts().is_empty() => (0, 0),
        Value::Tuple(_) | Value::Set(_) | Value::List(_) | Value::Map(_) => {
            (value.parts().as_ptr().addr(), value.parts().len())
        }
    }
}

/// The addresses decide only whether a result is worked out again. But that shows in the count of steps, on which a verdict
/// may depend, and so the place comes from what is the same in every run.
fn place<'v>(function: ValueId, arguments: impl Iterator<Item = &'v Value>) -> usize {
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    let of_part = |value: &Value| match value {
        Value::Int(n) => *n as u64,
        Value::Char(c) => u64::from(*c),
        other => {
            other.parts().len() as u64
                + other.parts().last().map_or(0, |last| if let Value::Char(c) = last { u64::from(*c) << 8 } else { 0 })
        }
    };
    let mix = |hash: u64, word: u64| (hash ^ word).wrapping_mul(SPREAD).rotate_left(29);
    let hash = arguments.fold(function.0 as u64, |hash, value| {
        value.parts().iter().take(4).map(of_part).fold(mix(hash, of_part(value)), mix)
    });
    (hash.wrapping_mul(SPREAD) >> u32::BITS) as usize % PLACES
}

impl Memory {
    #[inline]
    pub fn may_have(&self, function: ValueId) -> bool {
        matches!(self.accounts.get(function.0), Some(Account { has_entries: true, credit: 1.. }))
    }

    #[inline]
    pub fn wants(&self, function: ValueId) -> bool {
        self.accounts.get(function.0).is_none_or(|account| account.credit > 0)
    }

    fn account(&mut self, function: ValueId) -> &mut Account {
        self.accounts.resize(self.accounts.len().max(function.0 + 1), Account { has_entries: false, credit: PATIENCE });
        &mut self.accounts[function.0]
    }

    /// Notes a call that was not worth remembering.
    pub fn pass_over(&mut self, function: ValueId) {
        let account = self.account(function);
        account.credit -= i32::from(!account.has_entries);
    }

    pub fn recall<'v>(
        &mut self,
        function: ValueId,
        arguments: impl Iterator<Item = &'v Value> + Clone,
    ) -> Option<Value> {
        let is_same = |entry: &&Entry| {
            entry.function == function && entry.arguments.iter().map(identity).eq(arguments.clone().map(identity))
        };
        let result =
            self.entries[place(function, arguments.clone())].as_ref().filter(is_same).map(|entry| entry.result.clone());
        let credit = &mut self.account(function).credit;
        *credit = credit.saturating_add(if result.is_some() { WORTH_OF_A_HIT } else { -1 });
        result
    }

    pub fn remember(&mut self, function: ValueId, arguments: Vec<Value>, result: Value) {
        self.entries.resize(PLACES, None);
        self.account(function).has_entries = true;
        let place = place(function, arguments.iter());
        self.entries[place] = Some(Entry { function, arguments, result });
    }
}
