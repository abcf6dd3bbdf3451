//! Random walks, for an instance that is too large to explore.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};

use railcheck_harness::shrink::{Editor, minimise};
use railcheck_harness::{Random, Search, Workers};

use super::fault::Fault;
use super::program::Machine;
use super::question::Ending;
use super::runner::{Move, Runner};
use crate::value::Value;

/// Walks are handed to the threads so many at a time.
const BATCH: u64 = 64;
/// Each walk leaves out some events, so that the others get further. This is how likely an event is to be left out.
const LEFT_OUT_PERCENT: u32 = 25;
/// So many steps may be taken in all to shrink a walk.
const SHRINKING: usize = 200_000;

/// How many walks to take, and how.
#[derive(Clone, Copy)]
pub struct Walks<'a> {
    /// It has the seed, the number of walks as its `cases`, and the flag that interrupts them.
    pub search: &'a Search,
    /// The most events in one.
    pub steps: usize,
}

/// What some walks have shown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulated {
    /// How many were taken, up to the first that went wrong.
    pub walks: u64,
    /// `Complete` if none went wrong, which says nothing of other walks. A trace has been shrunk.
    pub ending: Ending,
    /// The events that fired in none.
    pub unfired: Vec<String>,
    /// The clauses that were not checked, or not in every state, each with the reason.
    pub unchecked: Vec<(String, String)>,
}

pub(super) struct Walk {
    pub moves: Vec<Move>,
    pub fault: Option<Fault>,
    undecided: Vec<(String, String)>,
}

fn last_state(moves: &[Move]) -> &[Value] {
    moves.last().map_or(&[], |last| &last.after)
}

impl Runner<'_> {
    /// A move by one of the events, which are tried in this order. Sampling may miss a rare one, so it is a deadlock only
    /// if listing finds none either.
    fn next_move(&mut self, events: &[usize], state: &[Value]) -> Result<Option<Move>, Fault> {
        for &event in events {
            if let Some(found) = self.random_move(event, state, None)? {
                return Ok(Some(found));
            }
        }
        self.was_cut = false;
        let mut found = None;
        let mut is_sure = true;
        for &event in events {
            match self.each_move(event, state, &mut |taken| found.insert(taken).event == event) {
                Ok(true) => return Ok(found),
                Ok(false) => {}
                Err(Fault::Incomplete(_)) => is_sure = false,
                Err(fault) => return Err(fault),
            }
        }
        if is_sure && !self.was_cut && !self.machine.allows_deadlock { Err(Fault::Deadlock) } else { Ok(None) }
    }

    fn take(&mut self, taken: Move, moves: &mut Vec<Move>) -> Result<(), Fault> {
        let checked = self.check(last_state(moves), &taken.after);
        moves.push(taken);
        checked
    }

    fn wander(&mut self, walks: Walks, moves: &mut Vec<Move>) -> Result<(), Fault> {
        let mut events: Vec<usize> = (1..self.machine.events.len()).collect();
        let left_out: Vec<bool> =
            self.machine.events.iter().map(|_| self.env.random.chance(LEFT_OUT_PERCENT)).collect();
        while moves.len() <= walks.steps && !walks.search.is_interrupted() {
            self.env.random.shuffle(&mut events);
            events.sort_by_key(|&event| left_out[event]);
            let Some(next) = self.next_move(if moves.is_empty() { &[0] } else { &events }, last_state(moves))? else {
                break;
            };
            self.take(next, moves)?;
        }
        Ok(())
    }

    /// Takes the same events again with the same choices, as far as they still fit. One that does not fire is left out.
    fn retrace(&mut self, like: &[Move], moves: &mut Vec<Move>) -> Result<(), Fault> {
        for old in like {
            if let Some(next) = self.random_move(old.event, last_state(moves), Some(old))? {
                self.take(next, moves)?;
            }
            if moves.is_empty() {
                return Ok(());
            }
        }
        // The fault may be one of a step from the last state.
        let events: Vec<usize> = (1..self.machine.events.len()).collect();
        for &event in &events {
            self.random_move(event, last_state(moves), None)?;
        }
        self.next_move(&events, last_state(moves)).map(|_| ())
    }
}

struct Shrinking<'a> {
    machine: &'a Machine,
    fault: &'a Fault,
    steps_left: usize,
}

impl Editor for Shrinking<'_> {
    type Value = (Vec<Move>, Fault);
    type Edit = std::ops::Range<usize>;
    type Size = usize;

    fn size(&self, (moves, _): &Self::Value) -> usize {
        moves.len()
    }

    /// Runs of steps to leave out, the longest first.
    fn edits(&mut self, (moves, _): &Self::Value) -> Vec<Self::Edit> {
        let lengths = std::iter::successors(Some(moves.len() / 2), |&length| {
            (length > 1).then(|| if length > 8 { length / 2 } else { length - 1 })
        });
        let runs = |length: usize| {
            (1..moves.len()).step_by(length.div_ceil(8).max(1)).map(move |start| start..moves.len().min(start + length))
        };
        lengths.flat_map(runs).collect()
    }

    fn attempt(&mut self, (moves, _): &Self::Value, left_out: &Self::Edit) -> Option<Self::Value> {
        self.steps_left = self.steps_left.checked_sub(moves.len())?;
        let mut shorter = Vec::new();
        let like = [&moves[..left_out.start], &moves[left_out.end..]].concat();
        let fault = Runner::new(self.machine, Random::new(0)).retrace(&like, &mut shorter).err()?;
        fault.is_like(self.fault).then_some((shorter, fault))
    }
}

impl Machine {
    pub(super) fn walk(&self, walks: Walks, number: u64) -> Walk {
        let mut runner = Runner::new(self, Random::named(walks.search.seed, &format!("walk {number}")));
        let mut moves = Vec::new();
        let fault = runner.wander(walks, &mut moves).err();
        Walk { moves, fault, undecided: runner.undecided }
    }

    fn ending_of(&self, moves: Vec<Move>, fault: &Fault) -> Ending {
        if let Fault::Incomplete(why) = fault {
            return Ending::Incomplete(why.clone());
        }
        let (moves, fault) =
            minimise(&mut Shrinking { machine: self, fault, steps_left: SHRINKING }, (moves, fault.clone()));
        match fault {
            Fault::Deadlock => Ending::Deadlock(self.trace(&moves)),
            other => Ending::Violation(other.in_words(), self.trace(&moves)),
        }
    }

    /// Takes walks until one goes wrong. The result depends on the seed, and not on the threads.
    pub fn simulate(&self, walks: Walks, workers: &dyn Workers) -> Simulated {
        let mut simulated =
            Simulated { walks: 0, ending: Ending::Complete, unfired: Vec::new(), unchecked: Vec::new() };
        let mut unfired: BTreeSet<usize> = (1..self.events.len()).collect();
        let mut undecided = BTreeSet::new();
        while simulated.walks < walks.search.cases && matches!(simulated.ending, Ending::Complete) {
            let numbers: Vec<u64> = (simulated.walks..walks.search.cases).take(BATCH as usize).collect();
            let first_wrong = AtomicU64::new(u64::MAX);
            let taken = workers.map(&numbers, |&number| {
                let walk = (number < first_wrong.load(Ordering::Relaxed)).then(|| self.walk(walks, number))?;
                first_wrong.fetch_min(if walk.fault.is_some() { number } else { u64::MAX }, Ordering::Relaxed);
                Some(walk)
            });
            for walk in taken.into_iter().flatten() {
                simulated.walks += 1;
                walk.moves.iter().for_each(|taken| _ = unfired.remove(&taken.event));
                undecided.extend(walk.undecided);
                if let Some(fault) = &walk.fault {
                    simulated.ending = self.ending_of(walk.moves, fault);
                    break;
                }
            }
            if walks.search.is_interrupted() && matches!(simulated.ending, Ending::Complete) {
                simulated.ending = Ending::Incomplete("it was interrupted".to_owned());
            }
        }
        simulated.unfired = unfired.into_iter().map(|event| self.events[event].name.clone()).collect();
        simulated.unchecked = self.unchecked(undecided, Some("theorems with a quantifier need --theorems".to_owned()));
        simulated
    }
}
