//! A machine as a system for the harness's breadth-first search.
//!
//! A state is the numbers of its variables' values, in 16 bits each while those last, and else in 32. The search begins at
//! a state before the initialisation, which is not counted.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use railcheck_harness::explore::{self, Exploration, Firings, Limits, System};

use super::fault::Fault;
use super::program::{MOST_VARIABLES, Machine};
use super::question::Question;
use super::runner;
use super::tables::{Number, Values};
use super::worker::{Remarks, Worker};

/// A half that no number has, which marks the state before the initialisation.
const UNSET: u16 = u16::MAX;
/// After so many states, a search that tries the dear theorems ends once they have taken this much fuel.
pub const LEAST_STATES_FOR_THEOREMS: usize = 100;
pub const MOST_FUEL_FOR_THEOREMS: u64 = 5_000_000;
/// No machine has more threads than this at work.
const WORKERS: usize = 1024;

pub type State = Vec<Number>;

/// What the threads of one search share.
pub struct Shared<'a> {
    pub machine: &'a Machine,
    pub question: &'a Question,
    limits: Limits<'a>,
    pub values: &'a Values,
    pub remarks: &'a Remarks,
    workers: Vec<Mutex<Option<Worker<'a>>>>,
    /// Whether a number takes two halves, and whether one has been met that needs them.
    is_wide: bool,
    pub is_too_narrow: AtomicBool,
    /// For each event, how many of its guards have been met together. It is `usize::MAX` once it has fired.
    pub guards_met: Vec<AtomicUsize>,
    pub has_changed: Vec<AtomicBool>,
    pub steps: Mutex<Vec<(State, usize, State)>>,
    /// If the dear theorems are checked: in how many states they have been.
    pub examined: Option<AtomicUsize>,
}

/// How one search is made.
#[derive(Clone, Copy)]
pub struct Manner {
    pub is_wide: bool,
    /// One worker then does all, so that its effort does not depend on the threads.
    pub tries_theorems: bool,
}

impl<'a> Shared<'a> {
    pub fn new(
        machine: &'a Machine,
        question: &'a Question,
        limits: Limits<'a>,
        (values, remarks): (&'a Values, &'a Remarks),
        manner: Manner,
    ) -> Self {
        Self {
            machine,
            question,
            limits,
            values,
            remarks,
            workers: (0..WORKERS).map(|_| Mutex::default()).collect(),
            is_wide: manner.is_wide,
            is_too_narrow: AtomicBool::new(false),
            guards_met: machine.events.iter().map(|_| AtomicUsize::new(0)).collect(),
            has_changed: machine.variables.iter().map(|_| AtomicBool::new(false)).collect(),
            steps: Mutex::default(),
            examined: manner.tries_theorems.then(AtomicUsize::default),
        }
    }

    /// The search, with states of the least size that holds the variables.
    pub fn run(&self, progress: &(dyn Fn(usize) + Sync)) -> Searched {
        match self.machine.variables.len() * if self.is_wide { 2 } else { 1 } {
            0..=8 => self.search::<8>(progress),
            9..=16 => self.search::<16>(progress),
            17..=32 => self.search::<32>(progress),
            33..=96 => self.search::<96>(progress),
            _ => self.search::<{ 2 * MOST_VARIABLES }>(progress),
        }
    }

    /// A thread mostly gets the one that it had before.
    fn worker(&self) -> MutexGuard<'_, Option<Worker<'a>>> {
        thread_local!(static LAST: Cell<usize> = const { Cell::new(0) });
        if self.examined.is_some() {
            return self.workers[0].lock().unwrap_or_else(PoisonError::into_inner);
        }
        loop {
            match self.workers[LAST.get()].try_lock() {
                Ok(worker) => return worker,
                Err(_) => LAST.set((LAST.get() + 1) % WORKERS),
            }
        }
    }

    pub fn with_worker<T>(&self, work: impl FnOnce(&mut Worker<'a>) -> T) -> T {
        work(
            self.worker()
                .get_or_insert_with(|| Worker::new(self.machine, self.values, self.remarks, self.limits.interrupt)),
        )
    }

    fn stops_at_faults(&self) -> bool {
        matches!(self.question, Question::Safety | Question::Graph)
    }

    /// Whether the search goes on from the state, which has been entered.
    fn examine(&self, worker: &mut Worker) -> Result<bool, Fault> {
        if let (Question::Reach, Some(target)) = (self.question, &self.machine.target) {
            let untold = || Fault::Incomplete(format!("{} cannot be evaluated", target.name));
            // Where it is not well defined, it is not reached.
            return if worker.holds(target).unwrap_or(Some(false)).ok_or_else(untold)? {
                Err(Fault::Found)
            } else {
                Ok(true)
            };
        }
        if let Some(examined) = &self.examined
            && examined.fetch_add(1, Relaxed) > LEAST_STATES_FOR_THEOREMS
            && self.remarks.effort.load(Relaxed) > MOST_FUEL_FOR_THEOREMS
        {
            return Err(Fault::Incomplete("its theorems are too slow".to_owned()));
        }
        for invariant in
            self.machine.invariants.iter().filter(|invariant| !invariant.is_dear || self.examined.is_some())
        {
            match worker.holds(invariant) {
                Ok(Some(true) | None) => {}
                Ok(Some(false)) | Err(Fault::Violation(..)) if !self.stops_at_faults() => return Ok(false),
                Ok(Some(false)) => return Err(runner::broken(invariant)),
                Err(fault) => return Err(fault),
            }
        }
        Ok(true)
    }

    /// The step from the state that the question asks for, as its event and the state after it. The state has been entered.
    pub fn wanted_step(&self, worker: &mut Worker, state: Option<&[Number]>) -> Result<Option<(usize, State)>, Fault> {
        let (labels, invariant) = match self.question {
            Question::Breaks { event, invariant } => {
                (std::slice::from_ref(event), self.machine.invariants.iter().find(|own| own.name == *invariant))
            }
            Question::Fires(labels) => (&labels[..], None),
            _ => return Ok(None),
        };
        let blank = vec![0; self.machine.variables.len()];
        let before = state.unwrap_or(&blank);
        for number in self.events_from(state).filter(|&number| labels.contains(&self.machine.events[number].name)) {
            let mut successors: Vec<State> = Vec::new();
            self.fire(worker, number, before, |after| successors.push(after.to_vec()))?;
            // A step that changes something makes the better test.
            successors.sort_by_key(|after| after == before);
            for after in successors {
                worker.enter(&after);
                if invariant.is_none_or(|invariant| worker.holds(invariant) == Ok(Some(false))) {
                    return Ok(Some((number, after)));
                }
            }
            worker.enter(before);
        }
        Ok(None)
    }

    pub fn events_from(&self, state: Option<&[Number]>) -> std::ops::Range<usize> {
        if state.is_some() { 1..self.machine.events.len() } else { 0..1 }
    }

    /// Where a fault of the machine is not what is asked about, its event just does not fire.
    pub fn fire(
        &self,
        worker: &mut Worker,
        number: usize,
        state: &[Number],
        visit: impl FnMut(&[Number]),
    ) -> Result<usize, Fault> {
        match worker.fire(&self.machine.events[number], state, visit) {
            Err(Fault::Violation(..)) if !self.stops_at_faults() => Ok(0),
            fired => fired,
        }
    }

    fn note_firing(&self, worker: &mut Worker, number: usize, has_fired: bool) {
        let prefixes = &self.machine.events[number].prefixes;
        let before = self.guards_met[number].load(Relaxed);
        let mut met = if has_fired { usize::MAX } else { before };
        while prefixes.get(met).is_some_and(|(_, prefix)| worker.can_be_met(prefix) != Some(false)) {
            met += 1;
        }
        if met > before {
            self.guards_met[number].fetch_max(met, Relaxed);
        }
    }

    /// Says whether the state may be without a successor. `None` is the state before the initialisation.
    pub fn expand(
        &self,
        worker: &mut Worker,
        state: Option<&[Number]>,
        mut step: impl FnMut(usize, &[Number]),
    ) -> Result<bool, Fault> {
        if self.values.bytes() > self.limits.bytes / 2 {
            return Err(Fault::Incomplete("it reached the limit on memory".to_owned()));
        }
        let blank = [0; MOST_VARIABLES];
        let before = state.unwrap_or(&blank[..self.machine.variables.len()]);
        worker.enter(before);
        if state.is_some() && !self.examine(worker)? {
            return Ok(true);
        }
        if self.wanted_step(worker, state)?.is_some() {
            return Err(Fault::Found);
        }
        for number in self.events_from(state) {
            let targets = &self.machine.events[number].targets;
            let is_watched = number > 0 && targets.iter().any(|&target| !self.has_changed[target].load(Relaxed));
            let count = self.fire(worker, number, before, |after| {
                for &target in targets.iter().filter(|&&target| is_watched && after[target] != before[target]) {
                    self.has_changed[target].store(true, Relaxed);
                }
                if matches!(self.question, Question::Graph) {
                    let from = state.unwrap_or_default().to_vec();
                    self.steps.lock().unwrap_or_else(PoisonError::into_inner).push((from, number, after.to_vec()));
                }
                step(number, after);
            })?;
            self.note_firing(worker, number, count > 0);
        }
        Ok(self.machine.allows_deadlock || !self.stops_at_faults())
    }

    #[inline]
    fn pack<const N: usize>(&self, state: &[Number]) -> [u16; N] {
        let mut packed = [0; N];
        if self.is_wide {
            for (halves, &number) in packed.chunks_exact_mut(2).zip(state) {
                halves.copy_from_slice(&[(number >> u16::BITS) as u16, number as u16]);
            }
        } else {
            let mut greatest = 0;
            for (half, &number) in packed.iter_mut().zip(state) {
                *half = number as u16;
                greatest = number.max(greatest);
            }
            if greatest >= UNSET.into() {
                self.is_too_narrow.store(true, Relaxed);
            }
        }
        packed
    }

    fn unpack<'s>(&self, packed: &[u16], state: &'s mut [Number]) -> Option<&'s [Number]> {
        let state = &mut state[..self.machine.variables.len()];
        for (place, number) in state.iter_mut().enumerate() {
            *number = if self.is_wide {
                Number::from(packed[2 * place]) << u16::BITS | Number::from(packed[2 * place + 1])
            } else {
                packed[place].into()
            };
        }
        (packed[0] != UNSET).then_some(state)
    }

    /// The search itself. Its path has the states after the initialisation.
    fn search<const N: usize>(&self, progress: &(dyn Fn(usize) + Sync)) -> Searched {
        let limits = Limits {
            states: self.limits.states.saturating_add(1),
            bytes: self.limits.bytes - self.limits.bytes / 8,
            ..self.limits
        };
        let Exploration { states, depth, firings, ending, .. } = explore::explore(&Packed::<N>(self), limits, progress);
        let unpacked = |path: Vec<[u16; N]>| {
            path.iter().filter_map(|packed| Some(self.unpack(packed, &mut [0; N])?.to_vec())).collect()
        };
        let ending = match ending {
            explore::Ending::Complete => explore::Ending::Complete,
            explore::Ending::Incomplete(why) => explore::Ending::Incomplete(why),
            explore::Ending::Violation(why, path) => explore::Ending::Violation(why, unpacked(path)),
            explore::Ending::Deadlock(path) => explore::Ending::Deadlock(unpacked(path)),
        };
        Searched { states: states - 1, depth: depth.saturating_sub(1), firings, ending }
    }
}

pub struct Searched {
    pub states: usize,
    pub depth: usize,
    pub firings: Vec<Firings>,
    pub ending: explore::Ending<State>,
}

struct Packed<'s, 'a, const N: usize>(&'s Shared<'a>);

impl<const N: usize> System for Packed<'_, '_, N> {
    type State = [u16; N];

    fn initial(&self) -> Self::State {
        [UNSET; N]
    }

    /// One more than the machine has is for a state that is left as it is, so that the harness sees no deadlock.
    fn events(&self) -> usize {
        self.0.machine.events.len() + 1
    }

    fn expand(&self, packed: &Self::State, step: &mut impl FnMut(usize, Self::State)) -> Result<(), String> {
        let shared = self.0;
        let mut numbers = [0; N];
        let state = shared.unpack(packed, &mut numbers);
        // The fault is worked out again for the one state that is reported.
        let may_rest =
            shared.with_worker(|worker| shared.expand(worker, state, |event, after| step(event, shared.pack(after))));
        if may_rest.map_err(|_| String::new())? {
            step(shared.machine.events.len(), *packed);
        }
        if shared.is_too_narrow.load(Relaxed) { Err(String::new()) } else { Ok(()) }
    }
}
