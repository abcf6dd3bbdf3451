//! Breadth-first search of every reachable state.
//!
//! The states are kept in the order in which they were found, each with its parent, so that list is both the queue and
//! the way back to the first state. It is worked off in *blocks*. The threads expand the states of one block against the
//! states known before it. They then add their findings to the table, each to its own *shard* of it and in order, and
//! one thread appends the new ones to the list. So no lock is needed, and the result is the same for any number of threads.

use std::hash::Hash;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;

use crate::known::{Known, Sifted};

/// The most states in a block, and in the chunk of it that a thread takes at a time.
const MAX_BLOCK: usize = 1 << 16;
const MAX_CHUNK: usize = 1 << 9;
const CHUNKS_A_BLOCK: usize = 32;
/// If a block leaves more new states than this waiting in memory, the next one is smaller.
const MAX_WAITING: usize = 1 << 19;
/// Looking this many states up in a row lets the processor wait for their memory all at once.
const LOOKUPS_IN_A_ROW: usize = 1 << 10;

/// A transition system. States are kept whole, so a count is exact.
pub trait System: Sync {
    /// A state, as small as it can be made.
    type State: Copy + Eq + Hash + Send + Sync;

    /// The first state.
    fn initial(&self) -> Self::State;

    /// How many events there are.
    fn events(&self) -> usize;

    /// Calls `step` with each event's number and each state that it leads to, or says what is wrong in or after `state`.
    fn expand(&self, state: &Self::State, step: &mut impl FnMut(usize, Self::State)) -> Result<(), String>;
}

/// When to give up.
#[derive(Clone, Copy, Debug)]
pub struct Limits<'a> {
    /// The most states to keep.
    pub states: usize,
    /// The most memory to keep them in.
    pub bytes: usize,
    /// Ends the search once it is set.
    pub interrupt: &'a AtomicBool,
}

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending<S> {
    /// Every reachable state was seen, and none is wrong or stuck.
    Complete,
    /// A state is wrong for this reason. No shorter path leads to a wrong or stuck state.
    Violation(String, Vec<S>),
    /// No event is enabled at the end of this shortest path.
    Deadlock(Vec<S>),
    /// It gave up for this reason, and so says nothing of the states that it did not see.
    Incomplete(&'static str),
}

/// How often an event fired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Firings {
    /// In all.
    pub fired: u64,
    /// Those that changed the state.
    pub changed: u64,
}

/// What a search saw.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exploration<S> {
    /// Distinct states.
    pub states: usize,
    /// The steps to the farthest of them.
    pub depth: usize,
    /// One entry for each event.
    pub firings: Vec<Firings>,
    /// How it ended.
    pub ending: Ending<S>,
}

/// A state, and the place of the one that it was first reached from.
#[derive(Clone, Copy)]
struct Reached<S> {
    state: S,
    parent: u32,
}

enum Fault {
    Violation(String),
    Deadlock,
}

/// What one thread has learnt from one chunk.
struct Expansion<S> {
    /// Successors that were unknown when the block began.
    fresh: Sifted<Reached<S>>,
    firings: Vec<Firings>,
    /// The first wrong state, by its place.
    fault: Option<(u32, Fault)>,
}

/// Expands a chunk of the list, which begins at the place `first`.
fn expand<T: System>(
    system: &T,
    known: &Known<T::State>,
    first: usize,
    chunk: &[Reached<T::State>],
) -> Expansion<T::State> {
    let mut out = Expansion { fresh: Sifted::new(), firings: vec![Firings::default(); system.events()], fault: None };
    let mut successors = Vec::new();

    for (place, Reached { state, .. }) in (first as u32..).zip(chunk) {
        let mut is_enabled = false;
        let expanded = system.expand(state, &mut |event, next| {
            is_enabled = true;
            out.firings[event].fired += 1;
            if next != *state {
                out.firings[event].changed += 1;
                successors.push(Reached { state: next, parent: place });
            }
        });
        if expanded.is_err() || !is_enabled {
            out.fault = Some((place, expanded.err().map_or(Fault::Deadlock, Fault::Violation)));
            break;
        }
        if successors.len() >= LOOKUPS_IN_A_ROW {
            known.sift(&successors, |next| &next.state, &mut out.fresh);
            successors.clear();
        }
    }
    known.sift(&successors, |next| &next.state, &mut out.fresh);
    out
}

/// All that a search has found so far.
struct Store<S> {
    in_order: Vec<Reached<S>>,
    known: Known<S>,
    firings: Vec<Firings>,
}

impl<S: Copy + Eq + Hash + Send + Sync> Store<S> {
    /// An upper bound. The list may be twice as large as it need be, and the table 3.2 times. One shard of the table is
    /// copied as it grows.
    const BYTES_A_STATE: usize = 2 * size_of::<Reached<S>>() + 7 * size_of::<S>() / 2;

    fn path_to(&self, last: u32) -> Vec<S> {
        let parent = |&place: &u32| (place > 0).then(|| self.in_order[place as usize].parent);
        let places = std::iter::successors(Some(last), parent);
        let mut path: Vec<S> = places.map(|place| self.in_order[place as usize].state).collect();
        path.reverse();
        path
    }

    /// Takes in what the threads have learnt from one block. The error ends the search.
    fn add_all(&mut self, expansions: Vec<Expansion<S>>, limits: &Limits) -> Result<(), Ending<S>> {
        // Several states of this block may have led to the same one.
        let fresh: Vec<_> = expansions.iter().map(|expansion| &expansion.fresh).collect();
        let new = self.known.insert_all(&fresh, |reached| &reached.state);
        expansions.into_iter().zip(new).try_for_each(|(expansion, new)| self.add(expansion, &new, limits))
    }

    fn add(&mut self, expansion: Expansion<S>, new: &[Reached<S>], limits: &Limits) -> Result<(), Ending<S>> {
        for (total, part) in self.firings.iter_mut().zip(expansion.firings) {
            total.fired += part.fired;
            total.changed += part.changed;
        }
        match expansion.fault {
            Some((place, Fault::Violation(reason))) => return Err(Ending::Violation(reason, self.path_to(place))),
            Some((place, Fault::Deadlock)) => return Err(Ending::Deadlock(self.path_to(place))),
            None => {}
        }
        let by_count = limits.states.min(u32::MAX as usize);
        let by_memory = limits.bytes / Self::BYTES_A_STATE;
        let room = by_count.min(by_memory).saturating_sub(self.in_order.len());
        self.in_order.extend_from_slice(&new[..room.min(new.len())]);
        if new.len() <= room {
            Ok(())
        } else if self.in_order.len() >= by_count {
            Err(Ending::Incomplete("it reached the limit on states"))
        } else {
            Err(Ending::Incomplete("it reached the limit on memory"))
        }
    }
}

/// Searches on the current rayon thread pool. The result does not depend on its size. `progress` is told now and then
/// how many states are known.
pub fn explore<T: System>(system: &T, limits: Limits, mut progress: impl FnMut(usize)) -> Exploration<T::State> {
    let mut store = Store {
        in_order: vec![Reached { state: system.initial(), parent: 0 }],
        known: Known::with(system.initial()),
        firings: vec![Firings::default(); system.events()],
    };
    let mut done = 0;
    let mut block_size = 1;
    let ending = loop {
        if done == store.in_order.len() {
            break Ending::Complete;
        }
        if limits.interrupt.load(Ordering::Relaxed) {
            break Ending::Incomplete("it was interrupted");
        }
        let end = store.in_order.len().min(done + block_size);
        let chunk_size = (block_size / CHUNKS_A_BLOCK).clamp(1, MAX_CHUNK);
        let chunks = store.in_order[done..end].par_chunks(chunk_size).enumerate();
        let expansions: Vec<_> =
            chunks.map(|(number, chunk)| expand(system, &store.known, done + number * chunk_size, chunk)).collect();

        let waiting: usize = expansions.iter().map(|expansion| expansion.fresh.len()).sum();
        block_size = if waiting > MAX_WAITING {
            (block_size / 2).max(1)
        } else {
            (2 * (end - done)).clamp(block_size, MAX_BLOCK)
        };
        if let Err(ending) = store.add_all(expansions, &limits) {
            break ending;
        }
        done = end;
        progress(store.in_order.len());
    };
    let states = store.in_order.len();
    let depth = store.path_to(states as u32 - 1).len() - 1;
    Exploration { states, depth, firings: store.firings, ending }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From 1, a number may be doubled or raised by one, up to `top`.
    struct Counter {
        top: u32,
        wraps: bool,
        forbidden: u32,
    }

    impl System for Counter {
        type State = u32;

        fn initial(&self) -> u32 {
            1
        }

        fn events(&self) -> usize {
            3
        }

        fn expand(&self, &n: &u32, step: &mut impl FnMut(usize, u32)) -> Result<(), String> {
            [2 * n, n + 1]
                .into_iter()
                .enumerate()
                .filter(|(_, next)| *next <= self.top)
                .for_each(|(event, next)| step(event, next));
            if self.wraps {
                step(2, n);
            }
            if n == self.forbidden { Err("forbidden".into()) } else { Ok(()) }
        }
    }

    fn run(system: Counter, states: usize, bytes: usize) -> Exploration<u32> {
        explore(&system, Limits { states, bytes, interrupt: &AtomicBool::new(false) }, |_| {})
    }

    #[test]
    fn every_state_and_firing_is_counted() {
        let seen = run(Counter { top: 100_000, wraps: true, forbidden: 0 }, 100_000, 1 << 30);
        assert_eq!((seen.states, seen.ending), (100_000, Ending::Complete));
        assert_eq!(
            seen.firings.iter().map(|f| (f.fired, f.changed)).collect::<Vec<_>>(),
            [(50_000, 50_000), (99_999, 99_999), (100_000, 0)]
        );
    }

    #[test]
    fn traces_are_shortest() {
        let wrong = run(Counter { top: 99, wraps: true, forbidden: 13 }, 999, 1 << 30);
        assert_eq!(wrong.ending, Ending::Violation("forbidden".into(), vec![1, 2, 3, 6, 12, 13]));
        assert_eq!(
            run(Counter { top: 9, wraps: false, forbidden: 0 }, 999, 1 << 30).ending,
            Ending::Deadlock(vec![1, 2, 4, 8, 9])
        );
    }

    #[test]
    fn a_limit_is_never_a_pass() {
        // A state of four bytes counts for thirty.
        for (states, bytes, kept, limit) in [(99, 1 << 30, 99, "states"), (999, 600, 20, "memory")] {
            let seen = run(Counter { top: 100, wraps: true, forbidden: 0 }, states, bytes);
            assert!(matches!(seen.ending, Ending::Incomplete(why) if why.ends_with(limit)));
            assert_eq!(seen.states, kept);
        }
    }

    #[test]
    fn progress_is_told_after_blocks_that_double() {
        let limits = Limits { states: 999, bytes: 1 << 30, interrupt: &AtomicBool::new(false) };
        let mut told = Vec::new();
        let seen = explore(&Counter { top: 16, wraps: true, forbidden: 0 }, limits, |states| told.push(states));
        // The numbers by their distance from 1 are 2; 3, 4; 5, 6, 8; 7, 9, 10, 12, 16; 11, 13, 14; and 15.
        assert_eq!((seen.depth, told), (6, vec![2, 4, 7, 12, 15, 16, 16]));
    }
}
