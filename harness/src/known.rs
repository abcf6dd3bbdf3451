//! The states that a search has seen, in shards that several threads can fill at once.
//!
//! A large search spends most of its time waiting for this table's memory. In hashbrown's tables a lookup waits twice, and
//! nothing can be fetched ahead. Here a state lies at the place that its hash names, or soon after it. So the places of
//! many states are first only touched, which the processor does all at once, and then searched.

use std::hash::{BuildHasher, Hash};
use std::hint::black_box;

use hashbrown::DefaultHashBuilder;
use rayon::prelude::*;

const SHARDS: usize = 16;
/// The lowest bits of a hash give the place, so the shard takes the highest.
const SHARD_SHIFT: u32 = u64::BITS - SHARDS.ilog2();
const FIRST_PLACES: usize = 16;
/// A shard is doubled when more than this many eighths of it are taken.
const FULLEST: usize = 5;
/// How many places are touched before they are searched.
const AHEAD: usize = 64;

struct Shard<S> {
    /// Their number is a power of two.
    places: Vec<S>,
    taken: usize,
}

/// The first state marks the places that are free, so that a place needs no flag.
struct Rules<S> {
    first: S,
    hasher: DefaultHashBuilder,
}

pub(crate) struct Known<S> {
    shards: [Shard<S>; SHARDS],
    rules: Rules<S>,
}

/// Items whose states were not known. The thread that finds them also sorts them by shard, so that none has to do so alone.
pub(crate) struct Sifted<T> {
    items: Vec<T>,
    /// For each shard, the index and the hash of its items.
    queues: [Vec<(usize, u64)>; SHARDS],
}

impl<T> Sifted<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), queues: Default::default() }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }
}

#[inline]
fn shard_of(hash: u64) -> usize {
    (hash >> SHARD_SHIFT) as usize
}

impl<S: Copy + Eq + Hash> Shard<S> {
    #[inline]
    fn home(&self, hash: u64) -> usize {
        hash as usize & (self.places.len() - 1)
    }

    #[inline]
    fn touch(&self, hash: u64) {
        black_box(self.places[self.home(hash)]);
    }

    /// Where the state would go, unless it is known.
    #[inline]
    fn free_place(&self, rules: &Rules<S>, state: &S, hash: u64) -> Option<usize> {
        let mut place = self.home(hash);
        while self.places[place] != *state {
            if self.places[place] == rules.first {
                return Some(place);
            }
            place = self.home(place as u64 + 1);
        }
        None
    }

    /// Whether the state is new.
    fn insert(&mut self, rules: &Rules<S>, state: S, hash: u64) -> bool {
        let Some(place) = self.free_place(rules, &state, hash) else { return false };
        self.places[place] = state;
        self.taken += 1;
        if 8 * self.taken > FULLEST * self.places.len() {
            let larger = Self { places: vec![rules.first; 2 * self.places.len()], taken: 0 };
            for old in std::mem::replace(self, larger).places.into_iter().filter(|old| *old != rules.first) {
                self.insert(rules, old, rules.hasher.hash_one(old));
            }
        }
        true
    }
}

impl<S: Copy + Eq + Hash + Send + Sync> Known<S> {
    pub fn with(first: S) -> Self {
        let shards = std::array::from_fn(|_| Shard { places: vec![first; FIRST_PLACES], taken: 0 });
        Self { shards, rules: Rules { first, hasher: DefaultHashBuilder::default() } }
    }

    /// Adds to `unknown` each item whose state is not known.
    pub fn sift<T: Copy>(&self, items: &[T], state_of: impl Fn(&T) -> &S, unknown: &mut Sifted<T>) {
        let mut hashes = [0; AHEAD];
        for some in items.chunks(AHEAD) {
            for (hash, item) in hashes.iter_mut().zip(some) {
                *hash = self.rules.hasher.hash_one(state_of(item));
                self.shards[shard_of(*hash)].touch(*hash);
            }
            for (&hash, item) in hashes.iter().zip(some) {
                if self.shards[shard_of(hash)].free_place(&self.rules, state_of(item), hash).is_some() {
                    unknown.queues[shard_of(hash)].push((unknown.items.len(), hash));
                    unknown.items.push(*item);
                }
            }
        }
    }

    /// Adds the states of all the batches, and gives for each batch the items that are new. Of equal ones, only the first is.
    pub fn insert_all<T: Copy + Send + Sync>(
        &mut self,
        batches: &[&Sifted<T>],
        state_of: impl Fn(&T) -> &S + Sync,
    ) -> Vec<Vec<T>> {
        let rules = &self.rules;
        let fill = |(number, shard): (usize, &mut Shard<S>)| -> Vec<Vec<usize>> {
            let of_batch = |batch: &&Sifted<T>| {
                let mut new = Vec::with_capacity(batch.queues[number].len());
                for some in batch.queues[number].chunks(AHEAD) {
                    some.iter().for_each(|&(_, hash)| shard.touch(hash));
                    for &(index, hash) in some {
                        new.extend(shard.insert(rules, *state_of(&batch.items[index]), hash).then_some(index));
                    }
                }
                new
            };
            batches.iter().map(of_batch).collect()
        };
        let new_by_shard: Vec<_> = self.shards.par_iter_mut().enumerate().map(fill).collect();

        let in_order = |(number, batch): (usize, &&Sifted<T>)| {
            let mut are_new = vec![false; batch.items.len()];
            new_by_shard.iter().flat_map(|new| &new[number]).for_each(|&index| are_new[index] = true);
            batch.items.iter().zip(are_new).filter(|(_, is_new)| *is_new).map(|(item, _)| *item).collect()
        };
        batches.par_iter().enumerate().map(in_order).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::Random;

    #[test]
    fn it_agrees_with_a_plain_set() {
        let mut random = Random::new(1);
        let mut known = Known::with(7);
        let mut plain = HashSet::from([7]);
        for _ in 0..20 {
            let states: Vec<u32> = (0..1000).map(|_| random.below(9000)).chain([7]).collect();
            let mut unknown = Sifted::new();
            known.sift(&states, |state| state, &mut unknown);
            let expected: Vec<u32> = states.iter().copied().filter(|state| !plain.contains(state)).collect();
            assert_eq!((unknown.len(), &unknown.items), (expected.len(), &expected));
            let new: Vec<u32> = states.iter().copied().filter(|&state| plain.insert(state)).collect();
            assert_eq!(known.insert_all(&[&unknown, &unknown], |state| state), [new, Vec::new()]);
        }
    }
}
