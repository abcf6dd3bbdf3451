//! The one source of variation that generators see.
//!
//! A generator never asks for a random value, only for the number of one option among several. A [`Supply`] answers, and
//! the answers are kept in a [`Record`]. So one generator serves every engine, and a case can be built again, or built
//! simpler, from its record.

use smallvec::SmallVec;

/// So many options are listed without an allocation.
const FEW_OPTIONS: usize = 16;

/// Where choices come from: a random stream, fuzzer bytes or a record.
pub(crate) trait Supply {
    /// A number below `bound`, which is at least 2.
    fn below(&mut self, bound: u32) -> u32;

    /// An index into `weights`. Only supplies that sample care for the weights.
    #[inline]
    fn weighted(&mut self, weights: &[u32]) -> u32 {
        let ticket = self.below(weights.iter().sum());
        // Counting has no branch that depends on the ticket, which the processor could only guess.
        let mut passed = 0;
        let mut index = 0;
        for weight in weights {
            passed += weight;
            index += u32::from(passed <= ticket);
        }
        index
    }

    /// The same for two weights, which most choices have. Each supply gets a copy of this that needs no loop.
    fn either(&mut self, weights: [u32; 2]) -> u32 {
        self.weighted(&weights)
    }
}

/// Maps a uniform word onto `0..bound`, keeping 0 first and the largest word last.
pub(crate) fn scale(word: u32, bound: u32) -> u32 {
    ((u64::from(word) * u64::from(bound)) >> u32::BITS) as u32
}

/// Repeats a record. A choice that is too large is capped, and a missing one is 0, so every record gives a case.
pub(crate) struct Playback<'a>(pub &'a [u32]);

impl Supply for Playback<'_> {
    fn below(&mut self, bound: u32) -> u32 {
        self.0.split_off_first().map_or(0, |&choice| choice.min(bound - 1))
    }

    fn weighted(&mut self, weights: &[u32]) -> u32 {
        self.below(weights.len() as u32)
    }
}

/// The choices that built one case, and how many options each had.
#[derive(Debug, Default)]
pub(crate) struct Record {
    pub values: Vec<u32>,
    pub bounds: Vec<u32>,
}

/// A stream of small decisions.
///
/// Shrinking and enumeration move toward the first option of each decision, so put the simplest one first. A
/// generator must end when every decision takes its first option.
pub struct Choices<'a> {
    supply: &'a mut dyn Supply,
    record: &'a mut Record,
}

impl<'a> Choices<'a> {
    pub(crate) fn new(supply: &'a mut dyn Supply, record: &'a mut Record) -> Self {
        record.values.clear();
        record.bounds.clear();
        Self { supply, record }
    }

    fn decide(&mut self, bound: u32, draw: impl FnOnce(&mut dyn Supply) -> u32) -> u32 {
        assert!(bound > 0, "a generator chose among no options");
        if bound == 1 {
            return 0;
        }
        let value = draw(self.supply);
        self.record.values.push(value);
        self.record.bounds.push(bound);
        value
    }

    /// A number from 0 to `bound - 1`. Panics if `bound` is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        let bound = u32::try_from(bound).expect("a choice has fewer than 2^32 options");
        self.decide(bound, |supply| supply.below(bound)) as usize
    }

    /// A number from `low` to `high`, both included. Panics if there is none.
    pub fn between(&mut self, low: u32, high: u32) -> u32 {
        assert!(low <= high, "a generator chose from the empty range {low}..={high}");
        low + self.below((high - low) as usize + 1) as u32
    }

    /// An index into `weights`, as likely as its weight. Every weight must be positive.
    pub fn weighted(&mut self, weights: &[u32]) -> usize {
        self.decide(weights.len() as u32, |supply| supply.weighted(weights)) as usize
    }

    /// True about `percent` times in 100. False is the simpler answer.
    #[inline]
    pub fn chance(&mut self, percent: u32) -> bool {
        match percent {
            0 => false,
            100.. => true,
            _ => self.takes_the_second([100 - percent, percent]),
        }
    }

    fn takes_the_second(&mut self, weights: [u32; 2]) -> bool {
        self.decide(2, |supply| supply.either(weights)) == 1
    }

    /// One of `options`. Panics if there is none.
    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// One of `options`, unless there is none.
    pub fn pick_any<T>(&mut self, options: impl IntoIterator<Item = T>) -> Option<T> {
        let mut listed = SmallVec::<[T; FEW_OPTIONS]>::new();
        options.into_iter().for_each(|option| listed.push(option));
        (!listed.is_empty()).then(|| listed.swap_remove(self.below(listed.len())))
    }

    /// Between `min` and `max` items, each built from its index.
    ///
    /// Each item past `min` has a choice of its own for "one more", so that cutting a run of choices removes one item
    /// and leaves its neighbours as they were. Every length is equally likely.
    pub fn list<T>(&mut self, min: usize, max: usize, mut item: impl FnMut(&mut Self, usize) -> T) -> Vec<T> {
        let mut items = Vec::new();
        while items.len() < min || self.wants_one_more(max.saturating_sub(items.len())) {
            items.push(item(self, items.len()));
        }
        items
    }

    /// Stopping is one of `room + 1` equally likely lengths that a list can still have.
    fn wants_one_more(&mut self, room: usize) -> bool {
        room > 0 && self.takes_the_second([1, room as u32])
    }

    /// Each of `options` about `percent` times in 100, in their order.
    pub fn subset<T>(&mut self, options: impl IntoIterator<Item = T>, percent: u32) -> Vec<T> {
        options.into_iter().filter(|_| self.chance(percent)).collect()
    }

    /// Puts `items` in any order. The simplest is the order they have.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for i in 0..items.len() {
            items.swap(i, i + self.below(items.len() - i));
        }
    }
}
