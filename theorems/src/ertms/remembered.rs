//! The steps of one train, worked out once for all the states in which they must be the same.
//!
//! Each event of M0 and M1 is about one train, and changes only that train's values. Of the other trains it reads only
//! which are on the track, and their authorities. From M2 on events read the sections, and with them nearly all of a
//! state, so nothing is remembered there.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;
use railcheck_model::ertms::Variable::{self, ConnectedTrain, Front, Ma, MaTemp, Rear};
use railcheck_model::ertms::{Instance, Packing};

const LAST_LEVEL: usize = 1;
const OWN: [Variable; 5] = [ConnectedTrain, Front, Rear, Ma, MaTemp];
const SEEN_OF_OTHERS: [Variable; 2] = [ConnectedTrain, Ma];
/// A thread forgets all when it has remembered so many steps.
const MOST_STEPS: usize = 1 << 20;

fn combined<const N: usize>(a: [u64; N], b: [u64; N], operator: impl Fn(u64, u64) -> u64) -> [u64; N] {
    std::array::from_fn(|word| operator(a[word], b[word]))
}

/// One event of one train.
#[derive(Clone, Copy)]
pub struct Change<const N: usize> {
    event: usize,
    /// The bits in which the state after it differs from that before.
    flipped: [u64; N],
}

impl<const N: usize> Change<N> {
    pub fn between(event: usize, before: [u64; N], after: [u64; N]) -> Self {
        Self { event, flipped: combined(before, after, |a, b| a ^ b) }
    }
}

/// What one thread remembers. It has a cache line of its own, so that the threads do not slow each other.
#[derive(Default)]
#[repr(align(128))]
pub struct Notebook<const N: usize> {
    /// For each train, and each value of the bits that its events read: where their changes are.
    places: Vec<HashMap<[u64; N], Range<u32>>>,
    changes: Vec<Change<N>>,
}

impl<const N: usize> Notebook<N> {
    /// Makes room for so many trains, and forgets all if it has grown too large.
    #[inline]
    fn prepare(&mut self, trains: usize) {
        if self.places.is_empty() || self.changes.len() > MOST_STEPS {
            *self = Self { places: vec![HashMap::new(); trains], changes: Vec::new() };
        }
    }

    #[inline]
    fn get(&self, train: usize, read: &[u64; N]) -> Option<&[Change<N>]> {
        let place = self.places.get(train)?.get(read)?;
        Some(&self.changes[place.start as usize..place.end as usize])
    }

    fn note(&mut self, train: usize, read: [u64; N], changes: &[Change<N>]) {
        let first = self.changes.len() as u32;
        self.changes.extend_from_slice(changes);
        self.places[train].insert(read, first..self.changes.len() as u32);
    }
}

fn opened<const N: usize>(notebook: &Mutex<Notebook<N>>) -> MutexGuard<'_, Notebook<N>> {
    notebook.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Remembered<const N: usize> {
    /// For each train, the bits that its events read.
    masks: Vec<[u64; N]>,
    notebooks: Vec<Mutex<Notebook<N>>>,
    /// A thread looks here for what its own notebook lacks, so that nothing is worked out once for each thread.
    common: Mutex<Notebook<N>>,
}

impl<const N: usize> Remembered<N> {
    /// `None` unless it can help.
    pub fn new(packing: &Packing, instance: &Instance, level: usize) -> Option<Self> {
        let mask = |train| {
            let of_others = (0..instance.trains()).map(|other| packing.mask(other, &SEEN_OF_OTHERS));
            of_others.fold(packing.mask(train, &OWN), |mask, more| combined(mask, more, |a, b| a | b))
        };
        (level <= LAST_LEVEL && instance.trains() > 1).then(|| Self {
            masks: (0..instance.trains()).map(mask).collect(),
            notebooks: (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect(),
            common: Mutex::default(),
        })
    }

    #[cold]
    fn shared_changes(
        &self,
        train: usize,
        read: [u64; N],
        work_out: &mut impl FnMut(usize, &mut Vec<Change<N>>) -> Result<(), String>,
    ) -> Result<Vec<Change<N>>, String> {
        if let Some(changes) = opened(&self.common).get(train, &read) {
            return Ok(changes.to_vec());
        }
        let mut changes = Vec::new();
        work_out(train, &mut changes)?;
        let mut common = opened(&self.common);
        common.prepare(self.masks.len());
        common.note(train, read, &changes);
        Ok(changes)
    }

    /// Calls `step` for every step from `state`. `work_out` gives the changes of a train that are not remembered, or
    /// says what is wrong with a step.
    #[inline]
    pub fn expand(
        &self,
        state: [u64; N],
        mut work_out: impl FnMut(usize, &mut Vec<Change<N>>) -> Result<(), String>,
        step: &mut impl FnMut(usize, [u64; N]),
    ) -> Result<(), String> {
        let thread = rayon::current_thread_index().unwrap_or(0) % self.notebooks.len();
        let mut notebook = opened(&self.notebooks[thread]);
        notebook.prepare(self.masks.len());
        for (train, mask) in self.masks.iter().enumerate() {
            let read = combined(state, *mask, |a, b| a & b);
            let learnt;
            let changes = match notebook.get(train, &read) {
                Some(changes) => changes,
                None => {
                    learnt = self.shared_changes(train, read, &mut work_out)?;
                    notebook.note(train, read, &learnt);
                    &learnt
                }
            };
            for change in changes {
                step(change.event, combined(state, change.flipped, |a, b| a ^ b));
            }
        }
        Ok(())
    }
}
