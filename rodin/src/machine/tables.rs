//! Values as numbers, and what has been worked out from them.
//!
//! Each different value gets a number once. A state is then a few numbers, and a formula is looked up under the numbers of
//! the identifiers that it reads. So it is evaluated once for each combination of those, and not once for each state.

use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;

use super::query::Key;
use crate::value::Value;

pub type Number = u32;

/// A thread forgets all that it has worked out once that takes more words than this.
const MOST_WORDS: usize = 16_000_000;
const WORDS_AN_ENTRY: usize = 12;

/// About what a value takes, with its places in the lists and maps of the threads.
fn bytes_of(value: &Value) -> usize {
    const OWN_PLACES: usize = 200;
    fn inside(value: &Value) -> usize {
        match value {
            Value::Pair(pair) => 3 * size_of::<Value>() + inside(&pair.0) + inside(&pair.1),
            Value::Set(set) => set.iter().map(|element| size_of::<Value>() + inside(element)).sum(),
            _ => 0,
        }
    }
    OWN_PLACES + inside(value)
}

/// The values of all threads. Their numbers depend on which thread was first, so no order may be taken from them.
#[derive(Default)]
pub struct Values {
    known: Mutex<(Vec<Value>, HashMap<Value, Number>)>,
    bytes: AtomicUsize,
}

impl Values {
    pub fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }

    fn number(&self, value: &Value) -> Number {
        let (all, numbers) = &mut *self.known.lock().unwrap_or_else(PoisonError::into_inner);
        *numbers.entry(value.clone()).or_insert_with(|| {
            self.bytes.fetch_add(bytes_of(value), Ordering::Relaxed);
            all.push(value.clone());
            all.len() as Number - 1
        })
    }

    pub fn value(&self, number: Number) -> Value {
        self.known.lock().unwrap_or_else(PoisonError::into_inner).0[number as usize].clone()
    }
}

/// Some rows of numbers, all of one length, which stand in [`Tables::numbers`].
#[derive(Clone, Copy, Default)]
pub struct Rows {
    pub start: u32,
    pub count: u32,
}

/// The numbers of a key's identifiers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Packed(u64, u64);

impl Hash for Packed {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u128(u128::from(self.0) << u64::BITS | u128::from(self.1));
    }
}

const RECENT: usize = 1 << 13;

#[derive(Clone, Copy)]
struct Recent {
    place: (usize, Packed),
    answer: Rows,
}

impl Recent {
    const NONE: Self = Self { place: (usize::MAX, Packed(0, 0)), answer: Rows { start: 0, count: 0 } };

    #[inline]
    fn index((table, packed): (usize, Packed)) -> usize {
        /// 2⁶⁴ divided by the golden ratio, which carries every bit of a factor into the highest of the product.
        const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed = (packed.0 ^ (table as u64) << 40).wrapping_mul(SPREAD).rotate_left(32) ^ packed.1;
        (mixed.wrapping_mul(SPREAD) >> (u64::BITS - RECENT.ilog2())) as usize
    }
}

/// What one thread has worked out. An answer that is a truth or one number has that for its `count`.
pub struct Tables<'a> {
    all_values: &'a Values,
    values: Vec<Option<Value>>,
    own_numbers: HashMap<Value, Number>,
    /// A `u128` for a key would take a third more room, for its alignment.
    tables: Vec<HashMap<Packed, Rows>>,
    /// Some answers of late, each at a place that follows from its key. Neighbours in the search ask much the same, and
    /// this fits the processor's cache, which the tables do not.
    recent: Box<[Recent; RECENT]>,
    pub numbers: Vec<Number>,
    entries: usize,
}

impl<'a> Tables<'a> {
    pub fn new(all_values: &'a Values, count: usize) -> Self {
        Self {
            all_values,
            values: Vec::new(),
            own_numbers: HashMap::new(),
            tables: vec![HashMap::new(); count],
            recent: Box::new([Recent::NONE; RECENT]),
            numbers: Vec::new(),
            entries: 0,
        }
    }

    pub fn number(&mut self, value: Value) -> Number {
        *self.own_numbers.entry(value).or_insert_with_key(|value| self.all_values.number(value))
    }

    pub fn value(&mut self, number: Number) -> Value {
        self.values.resize(self.values.len().max(number as usize + 1), None);
        self.values[number as usize].get_or_insert_with(|| self.all_values.value(number)).clone()
    }

    /// The table and the place in it. There is none if the numbers do not all fit 128 bits.
    #[inline]
    pub fn place(key: &Key, numbers_by_slot: &[Number]) -> Option<(usize, Packed)> {
        let table = key.table?;
        let bits = if key.reads.len() <= 4 { Number::BITS } else { u128::BITS / key.reads.len() as u32 };
        let mut packed: u128 = 0;
        let mut used = 0;
        for &slot in &key.reads {
            let number = numbers_by_slot[slot as usize];
            packed = packed << bits | u128::from(number);
            used |= u64::from(number);
        }
        (used >> bits == 0).then_some((table, Packed((packed >> u64::BITS) as u64, packed as u64)))
    }

    #[inline]
    pub fn get(&mut self, place: (usize, Packed)) -> Option<Rows> {
        let recent = &self.recent[Recent::index(place)];
        if recent.place == place { Some(recent.answer) } else { self.look_up(place) }
    }

    fn look_up(&mut self, place: (usize, Packed)) -> Option<Rows> {
        let (table, packed) = place;
        let answer = *self.tables[table].get(&packed)?;
        self.recent[Recent::index(place)] = Recent { place, answer };
        Some(answer)
    }

    pub fn keep(&mut self, (table, packed): (usize, Packed), answer: Rows) {
        self.entries += 1;
        self.tables[table].insert(packed, answer);
    }

    pub fn store(&mut self, numbers: &[Number], count: usize) -> Rows {
        let start = self.numbers.len() as u32;
        self.numbers.extend_from_slice(numbers);
        Rows { start, count: count as u32 }
    }

    pub fn row(&self, rows: Rows, place: u32, length: usize) -> &[Number] {
        &self.numbers[rows.start as usize + place as usize * length..][..length]
    }

    /// No rows may be held across this.
    pub fn forget_if_full(&mut self) {
        if self.numbers.len() + WORDS_AN_ENTRY * self.entries > MOST_WORDS {
            self.tables.iter_mut().for_each(|table| *table = HashMap::new());
            self.recent.fill(Recent::NONE);
            self.numbers.clear();
            self.entries = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_value_is_numbered_and_weighed_once() {
        let values = Values::default();
        let set = Value::set(vec![Value::Int(1), Value::Int(2)]);
        let pair = Value::pair(set.clone(), set.clone());
        assert_eq!([&set, &pair, &set].map(|value| values.number(value)), [0, 1, 0]);
        assert_eq!(values.bytes(), 2 * 200 + (2 + 3 + 2 + 2) * size_of::<Value>());
    }

    #[test]
    fn no_two_rows_of_numbers_have_one_place() {
        let place = |numbers: &[Number]| {
            let key = Key { table: Some(0), reads: (0..numbers.len() as u32).collect() };
            Tables::place(&key, numbers).map(|(_, Packed(high, low))| (high, low))
        };
        assert_eq!(place(&[1, 2, 3, Number::MAX]), Some((1 << 32 | 2, 3 << 32 | u64::from(Number::MAX))));
        assert_eq!(place(&[0, 0, 0, 1, 0, 0, 0, 0xffff]), Some((1, 0xffff)));
        assert_eq!(place(&[0, 0, 0, 1, 0, 0, 0, 0x1_0000]), None);
    }

    #[test]
    fn a_thread_forgets_only_when_it_is_full() {
        let values = Values::default();
        let mut tables = Tables::new(&values, 1);
        let place = (0, Packed(0, 7));
        tables.keep(place, Rows { start: 0, count: 1 });
        for (more, is_kept) in [(MOST_WORDS - WORDS_AN_ENTRY, true), (1, false)] {
            tables.store(&vec![0; more], 1);
            tables.forget_if_full();
            assert_eq!(tables.get(place).is_some(), is_kept);
        }
    }
}
