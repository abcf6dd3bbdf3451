//! A machine as a system for the harness's breadth-first search.
//!
//! A state is the numbers of its variables' values, in 16 bits each while those last, and else in 32. The search begins at
//! a state before the initialisation, which is not counted.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use railcheck_harness::Random;
use railcheck_harness::explore::{self, Exploration, Firings, Limits, System};

use super::fault::Fault;
use super::program::{MOST_VARIABLES, Machine};
use super::runner::{self, Move, Runner};
use super::tables::{Number, Values};
use super::trace::Trace;
use super::worker::{Remarks, Worker};
use crate::value::Value;

/// A half that no number has, which marks the state before the initialisation.
const UNSET: u16 = u16::MAX;
/// No machine has more threads than this at work.
const WORKERS: usize = 1024;

/// What a search is for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Question {
    /// Whether an invariant is false, a formula is not well defined, or no event is enabled.
    Safety,
    /// The same, and it keeps the graph of the states.
    Graph,
    /// Whether a state meets [`Setting::target`](super::Setting::target). Invariants and deadlocks do not end it.
    Reach,
    /// Whether the event can break the invariant, which is `MACHINE/LABEL`, from a state that meets all invariants.
    Breaks {
        /// Its label.
        event: String,
        /// Its name.
        invariant: String,
    },
    /// Whether one of the events with these labels can fire, in a state that meets all invariants.
    Fires(Vec<String>),
}

/// How a search has ended. A trace is a shortest one.
#[derive(Clone, Debug)]
pub enum Ending {
    /// Every reachable state was seen, and none is what was looked for.
    Complete,
    /// The last state, or a step from it, is wrong for this reason.
    Violation(String, Trace),
    /// No event is enabled in the last state.
    Deadlock(Trace),
    /// The trace has what the question asks for.
    Found(Trace),
    /// It gave up for this reason, and says nothing of the states that it did not see.
    Incomplete(String),
}

/// How often an event has fired.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EventCount {
    /// Its label.
    pub event: String,
    /// It counts once for each state, outcome, and value of the parameters that its actions read.
    pub firings: Firings,
    /// If it has never fired: the first guard that could never be met together with those before it.
    pub blocked_by: Option<String>,
}

/// The states that were seen, and the steps between them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Graph {
    /// Each as lines of `variable = value`.
    pub states: Vec<Vec<String>>,
    /// From a state, or from before the initialisation, by an event, to a state.
    pub steps: Vec<(Option<usize>, String, usize)>,
}

/// What a search has seen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explored {
    /// The different values of the variables together.
    pub states: u64,
    /// The events to the farthest of them, after the initialisation.
    pub depth: u64,
    /// One for each event but the initialisation.
    pub events: Vec<EventCount>,
    /// How it has ended.
    pub ending: Ending,
    /// The variables that no event has changed.
    pub unchanged: Vec<String>,
    /// The parameters and choices for which [`Machine::integers`] may have cost a successor.
    pub cut: Vec<String>,
    /// The clauses that were not checked, or not in every state, each with the reason.
    pub unchecked: Vec<(String, String)>,
    /// For [`Question::Graph`].
    pub graph: Graph,
}

type State = Vec<Number>;

/// What the threads of one search share.
struct Shared<'a> {
    machine: &'a Machine,
    question: &'a Question,
    limits: Limits<'a>,
    values: &'a Values,
    remarks: &'a Remarks,
    workers: Vec<Mutex<Option<Worker<'a>>>>,
    /// Whether a number takes two halves, and whether one has been met that needs them.
    is_wide: bool,
    is_too_narrow: AtomicBool,
    /// For each event, how many of its guards have been met together. It is `usize::MAX` once it has fired.
    guards_met: Vec<AtomicUsize>,
    has_changed: Vec<AtomicBool>,
    steps: Mutex<Vec<(State, usize, State)>>,
}

impl<'a> Shared<'a> {
    /// A thread mostly gets the one that it had before.
    fn worker(&self) -> MutexGuard<'_, Option<Worker<'a>>> {
        thread_local!(static LAST: Cell<usize> = const { Cell::new(0) });
        loop {
            match self.workers[LAST.get()].try_lock() {
                Ok(worker) => return worker,
                Err(_) => LAST.set((LAST.get() + 1) % WORKERS),
            }
        }
    }

    fn with_worker<T>(&self, work: impl FnOnce(&mut Worker<'a>) -> T) -> T {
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
        for invariant in &self.machine.invariants {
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
    fn wanted_step(&self, worker: &mut Worker, state: Option<&[Number]>) -> Result<Option<(usize, State)>, Fault> {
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

    fn events_from(&self, state: Option<&[Number]>) -> std::ops::Range<usize> {
        if state.is_some() { 1..self.machine.events.len() } else { 0..1 }
    }

    /// Where a fault of the machine is not what is asked about, its event just does not fire.
    fn fire(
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
    fn expand(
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

struct Searched {
    states: usize,
    depth: usize,
    firings: Vec<Firings>,
    ending: explore::Ending<State>,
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

impl Shared<'_> {
    fn values_of(&self, state: &[Number]) -> Vec<Value> {
        state.iter().map(|&number| self.values.value(number)).collect()
    }

    /// Finds the parameters of a step again. With no `event`, it is the first that leads there.
    fn move_between(&self, before: Option<&State>, event: Option<usize>, after: &State) -> Option<Move> {
        let blank = vec![0; after.len()];
        let leads_there = |&number: &usize| {
            self.with_worker(|worker| {
                let mut is_met = false;
                worker.enter(before.unwrap_or(&blank));
                _ = self.fire(worker, number, before.unwrap_or(&blank), |successor| is_met |= successor == after);
                is_met
            })
        };
        let event = event.or_else(|| self.events_from(before.map(Vec::as_slice)).find(leads_there))?;
        let after = self.values_of(after);
        let mut runner = Runner::new(self.machine, Random::new(0));
        runner.fix_choices(&self.machine.events[event], &|place| Some(after[place].clone()));
        let mut found = None;
        let before = before.map(|state| self.values_of(state)).unwrap_or_default();
        _ = runner.each_move(event, &before, &mut |taken| {
            found = (taken.after == after).then_some(taken);
            found.is_some()
        });
        found
    }

    fn trace(&self, path: &[State], last_step: Option<(usize, State)>) -> Trace {
        let along = (0..path.len())
            .map(|place| self.move_between(place.checked_sub(1).map(|last| &path[last]), None, &path[place]));
        let last = last_step.map(|(event, after)| self.move_between(path.last(), Some(event), &after));
        self.machine.trace(&along.chain(last).map_while(|taken| taken).collect::<Vec<_>>())
    }

    /// The same fault with the values of the parameters, if it is one of an event.
    fn in_detail(&self, fault: Fault, state: Option<&State>) -> Fault {
        let values = state.map(|state| self.values_of(state)).unwrap_or_default();
        let mut runner = Runner::new(self.machine, Random::new(0));
        let is_of_an_invariant = state.is_some() && runner.check(&[], &values).is_err();
        let mut again =
            self.events_from(state.map(Vec::as_slice)).take_while(|_| !is_of_an_invariant).filter_map(|number| {
                let event = &self.machine.events[number];
                let is_named = fault.in_words().contains(&format!("/{}/", event.name));
                is_named.then(|| {
                    runner
                        .check_assertions(event)
                        .and_then(|()| runner.each_move(number, &values, &mut |_| false))
                        .err()
                })?
            });
        again.find(|other| other.is_like(&fault)).unwrap_or(fault.clone())
    }

    fn ending(&self, ending: explore::Ending<State>) -> Ending {
        let path = match ending {
            explore::Ending::Complete => return Ending::Complete,
            explore::Ending::Incomplete(why) => return Ending::Incomplete(why.to_owned()),
            explore::Ending::Deadlock(path) => return Ending::Deadlock(self.trace(&path, None)),
            explore::Ending::Violation(_, path) => path,
        };
        let last = path.last().map(Vec::as_slice);
        match self.with_worker(|worker| self.expand(worker, last, |_, _| {})) {
            Err(Fault::Found) => {
                let last_step = self.with_worker(|worker| {
                    worker.enter(last.unwrap_or_default());
                    self.wanted_step(worker, last)
                });
                Ending::Found(self.trace(&path, last_step.ok().flatten()))
            }
            Err(fault @ Fault::Violation(..)) => {
                Ending::Violation(self.in_detail(fault, path.last()).in_words(), self.trace(&path, None))
            }
            Err(fault) => Ending::Incomplete(fault.in_words()),
            Ok(_) => Ending::Incomplete("a state could not be expanded a second time".to_owned()),
        }
    }

    /// The first `count` states, in the order in which a search meets them, whichever thread came first.
    fn graph(&self, count: usize) -> Graph {
        let steps = std::mem::take(&mut *self.steps.lock().unwrap_or_else(PoisonError::into_inner));
        let mut states: Vec<&State> = Vec::new();
        let mut graph = Graph::default();
        for from in std::iter::once(None).chain((0..count).map(Some)) {
            let Some(source) = from.map_or(Some(None), |place| states.get(place).copied().map(Some)) else { break };
            for (_, event, to) in steps
                .iter()
                .filter(|(before, event, _)| source.map_or(*event == 0, |source| *event > 0 && before == source))
            {
                let place = states.iter().position(|known| *known == to).unwrap_or(states.len());
                let step = (from, self.machine.events[*event].name.clone(), place);
                if place < count && !graph.steps.contains(&step) {
                    states.extend((place == states.len()).then_some(to));
                    graph.steps.push(step);
                }
            }
        }
        let line = |(variable, value): (&super::program::Named, Value)| {
            format!("{} = {}", variable.name, self.machine.datum(&value))
        };
        graph.states = states
            .iter()
            .map(|state| self.machine.variables.iter().zip(self.values_of(state)).map(line).collect())
            .collect();
        graph
    }

    fn explored(&self, searched: Searched) -> Explored {
        let machine = self.machine;
        let count = |number: usize| {
            let event = &machine.events[number];
            let blocked_by = event.prefixes.get(self.guards_met[number].load(Relaxed)).map(|(guard, _)| guard.clone());
            EventCount { event: event.name.clone(), firings: searched.firings[number], blocked_by }
        };
        let events = (1..machine.events.len()).map(count).collect();
        let unchanged =
            machine.variables.iter().zip(&self.has_changed).filter(|(_, has_changed)| !has_changed.load(Relaxed));
        let mut unchecked = machine.unchecked.clone();
        let undecided = self.remarks.undecided.lock().unwrap_or_else(PoisonError::into_inner).clone();
        unchecked.extend(undecided.into_iter().map(|(name, why)| (name, format!("in some states {why}"))));
        let cut = self.remarks.cut.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect();
        Explored {
            states: searched.states as u64,
            depth: searched.depth as u64,
            events,
            unchanged: unchanged.map(|(variable, _)| variable.name.clone()).collect(),
            cut,
            unchecked,
            graph: if matches!(self.question, Question::Graph) {
                self.graph(searched.states)
            } else {
                Graph::default()
            },
            ending: self.ending(searched.ending),
        }
    }
}

impl Machine {
    /// Searches the reachable states on the current rayon thread pool. The result does not depend on its size. `progress`
    /// is told now and then how many states are known.
    pub fn explore(&self, question: &Question, limits: Limits, progress: &(dyn Fn(usize) + Sync)) -> Explored {
        let values = Values::default();
        let mut is_wide = false;
        loop {
            let remarks = Remarks::default();
            let shared = Shared {
                machine: self,
                question,
                limits,
                values: &values,
                remarks: &remarks,
                workers: (0..WORKERS).map(|_| Mutex::default()).collect(),
                is_wide,
                is_too_narrow: AtomicBool::new(false),
                guards_met: self.events.iter().map(|_| AtomicUsize::new(0)).collect(),
                has_changed: self.variables.iter().map(|_| AtomicBool::new(false)).collect(),
                steps: Mutex::default(),
            };
            let searched = match self.variables.len() * if is_wide { 2 } else { 1 } {
                0..=8 => shared.search::<8>(progress),
                9..=16 => shared.search::<16>(progress),
                17..=32 => shared.search::<32>(progress),
                33..=96 => shared.search::<96>(progress),
                _ => shared.search::<{ 2 * MOST_VARIABLES }>(progress),
            };
            if !shared.is_too_narrow.load(Relaxed) {
                return shared.explored(searched);
            }
            is_wide = true;
        }
    }
}
