//! Every interleaving of a small world, by the harness's breadth-first search.
//!
//! It begins when every unit has its part, since the distribution would multiply the states by eight. Letters arrive in
//! any order, and the requests are made at any time. Faults are counted. A process times out at any moment after a letter
//! of its own, or the reply to one, was lost. A timeout without a loss is like a duplicate.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use railcheck_harness::explore::{Ending, Firings, Limits, System, explore};
use railcheck_model::notation::{Partial, require};
use railcheck_model::rescheduling::Step;

use crate::letters::{Input, Letter, Party, Request};
use crate::numbering::{Number, Overflow, Tables};
use crate::promises::{Ledger, Promise, Snapshot};
use crate::setting::Setting;
use crate::world::{Event, World, home, requests};

const MOST_PARTIES: usize = 5;
const MOST_REQUESTS: usize = u8::BITS as usize;
const MOST_UNDER_WAY: usize = 15;

/// The names of the events, in the order of [`Searched::firings`]. At rest, nothing is left to happen.
pub const EVENTS: [&str; 6] = ["ask", "deliver", "lose", "duplicate", "timeout", "rest"];
const REST: usize = 5;

/// How many faults one run may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Faults {
    /// Letters that are lost.
    pub losses: u8,
    /// Letters that are duplicated.
    pub duplicates: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct State {
    processes: [Number; MOST_PARTIES],
    ledger: Number,
    /// In the order of their ranks, and then zeros.
    letters: [Number; MOST_UNDER_WAY],
    letter_count: u8,
    faults_left: Faults,
    /// A bit for each request that was made.
    asked: u8,
    /// A bit for each party that waits in vain.
    overdue: u8,
}

impl State {
    fn under_way(&self) -> &[Number] {
        &self.letters[..usize::from(self.letter_count)]
    }

    fn post(&mut self, tables: &Tables, letter: Number) -> Result<(), Overflow> {
        if self.under_way().len() == MOST_UNDER_WAY {
            return Err(Overflow);
        }
        let place = self.under_way().partition_point(|&other| tables.rank(other) < tables.rank(letter));
        self.letters[place..].rotate_right(1);
        self.letters[place] = letter;
        self.letter_count += 1;
        Ok(())
    }

    fn take(&mut self, place: usize) {
        self.letters[place] = 0;
        self.letters[place..].rotate_left(1);
        self.letter_count -= 1;
    }
}

/// An event, by the place of its request, its letter or its party.
#[derive(Clone, Copy)]
enum Action {
    Ask(usize),
    Deliver(usize),
    Lose(usize),
    Duplicate(usize),
    Timeout(usize),
}

impl Action {
    /// Its place in [`EVENTS`].
    fn event(self) -> usize {
        match self {
            Self::Ask(_) => 0,
            Self::Deliver(_) => 1,
            Self::Lose(_) => 2,
            Self::Duplicate(_) => 3,
            Self::Timeout(_) => 4,
        }
    }
}

struct Interleavings<'a> {
    setting: Setting<'a>,
    parties: Vec<Party>,
    requests: Vec<Request>,
    /// The number of each request as an input.
    request_inputs: Vec<Number>,
    timeout: Number,
    promises: &'a [Promise],
    first: State,
    tables: Mutex<Tables>,
    has_overflowed: AtomicBool,
}

fn letter(tables: &Tables, number: Number) -> &Letter {
    match tables.inputs.value(number) {
        Input::Letter(letter) => letter,
        _ => unreachable!("only letters are posted"),
    }
}

impl<'a> Interleavings<'a> {
    fn new(
        world: &World<'a>,
        requests: Vec<Request>,
        faults: Faults,
        promises: &'a [Promise],
    ) -> Result<Self, Overflow> {
        let mut tables = Tables::default();
        let mut first = State {
            processes: [0; MOST_PARTIES],
            ledger: tables.ledgers.number(Ledger::default())?,
            letters: [0; MOST_UNDER_WAY],
            letter_count: 0,
            faults_left: faults,
            asked: 0,
            overdue: 0,
        };
        for (number, process) in first.processes.iter_mut().zip(world.processes.values()) {
            *number = tables.processes.number(process.clone())?;
        }
        let request_inputs = requests.iter().map(|request| tables.input(Input::Request(request.clone())));
        Ok(Self {
            setting: world.setting,
            parties: world.parties(),
            request_inputs: request_inputs.collect::<Result<_, _>>()?,
            requests,
            timeout: tables.input(Input::Timeout)?,
            promises,
            first,
            tables: Mutex::new(tables),
            has_overflowed: AtomicBool::new(false),
        })
    }

    fn tables(&self) -> MutexGuard<'_, Tables> {
        self.tables.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn place_of(&self, party: Party) -> usize {
        self.parties.partition_point(|&other| other < party)
    }

    fn actions(&self, state: &State) -> impl Iterator<Item = Action> {
        let letters = state.under_way();
        // Two copies of a letter lead to the same states.
        let distinct = (0..letters.len()).filter(|&place| place == 0 || letters[place - 1] != letters[place]);
        let asks = (0..self.requests.len()).filter(|request| state.asked >> request & 1 == 0).map(Action::Ask);
        let losses = distinct.clone().filter(|_| state.faults_left.losses > 0).map(Action::Lose);
        let duplicates = distinct.clone().filter(|_| state.faults_left.duplicates > 0).map(Action::Duplicate);
        let timeouts = (0..self.parties.len()).filter(|party| state.overdue >> party & 1 == 1).map(Action::Timeout);
        distinct.map(Action::Deliver).chain(asks).chain(losses).chain(duplicates).chain(timeouts)
    }

    fn give(&self, tables: &mut Tables, state: &mut State, party: usize, input: Number) -> Result<(), Overflow> {
        let effect = tables.effect(&self.setting, state.processes[party], input)?;
        state.processes[party] = effect.process;
        state.ledger = tables.recording(state.ledger, effect.reaction)?;
        tables.sent(effect.reaction).iter().try_for_each(|&letter| state.post(tables, letter))
    }

    fn after(&self, tables: &mut Tables, state: &State, action: Action) -> Result<State, Overflow> {
        let mut next = *state;
        match action {
            Action::Ask(request) => {
                next.asked |= 1 << request;
                let party = self.place_of(home(&self.setting, &self.requests[request]));
                self.give(tables, &mut next, party, self.request_inputs[request])?;
            }
            Action::Deliver(place) => {
                next.take(place);
                let party = self.place_of(letter(tables, state.letters[place]).to);
                self.give(tables, &mut next, party, state.letters[place])?;
            }
            Action::Lose(place) => {
                next.take(place);
                next.faults_left.losses -= 1;
                let lost = letter(tables, state.letters[place]);
                next.overdue |= 1 << self.place_of(if lost.content.is_reply() { lost.to } else { lost.from });
            }
            Action::Duplicate(place) => {
                next.faults_left.duplicates -= 1;
                next.post(tables, state.letters[place])?;
            }
            Action::Timeout(party) => {
                next.overdue &= !(1 << party);
                self.give(tables, &mut next, party, self.timeout)?;
            }
        }
        Ok(next)
    }

    /// The first promise that a quiet state breaks, and why.
    fn breach(&self, tables: &Tables, state: &State) -> Option<(Promise, String)> {
        if !state.under_way().is_empty() || state.overdue != 0 {
            return None;
        }
        let made = self.requests.iter().enumerate().filter(|(place, _)| state.asked >> place & 1 == 1);
        let ledger = tables.ledger(state.ledger, made.map(|(_, request)| request));
        let processes = state.processes.iter().map(|&number| tables.processes.value(number));
        let processes = self.parties.iter().copied().zip(processes).collect();
        let snapshot = Snapshot { setting: &self.setting, processes, ledger: &ledger };
        self.promises.iter().find_map(|&promise| Some((promise, snapshot.breach(promise)?)))
    }

    /// Lets `world` go through the states of a path.
    fn follow(&self, path: &[State], world: &mut World) -> Option<()> {
        let mut tables = self.tables();
        for (state, next) in path.iter().zip(&path[1..]) {
            let leads_on = |&action: &Action| self.after(&mut tables, state, action).is_ok_and(|after| after == *next);
            let action = self.actions(state).find(leads_on)?;
            let in_world = |place: usize| {
                let wanted = letter(&tables, state.letters[place]);
                world.under_way.iter().copied().find(|&sent| world.letters[sent] == *wanted)
            };
            let event = match action {
                Action::Ask(request) => Event::Ask(self.requests[request].clone()),
                Action::Deliver(place) => Event::Deliver(in_world(place)?),
                Action::Lose(place) => Event::Lose(in_world(place)?),
                Action::Duplicate(place) => Event::Duplicate(in_world(place)?),
                Action::Timeout(party) => Event::Timeout(self.parties[party]),
            };
            world.apply(event);
        }
        Some(())
    }
}

impl System for Interleavings<'_> {
    type State = State;

    fn initial(&self) -> State {
        self.first
    }

    fn events(&self) -> usize {
        EVENTS.len()
    }

    fn expand(&self, state: &State, step: &mut impl FnMut(usize, State)) -> Result<(), String> {
        let mut tables = self.tables();
        if let Some((_, reason)) = self.breach(&tables, state) {
            return Err(reason);
        }
        let mut is_at_rest = true;
        for action in self.actions(state) {
            let Ok(next) = self.after(&mut tables, state, action) else {
                self.has_overflowed.store(true, Ordering::Relaxed);
                return Err(String::new());
            };
            is_at_rest = false;
            step(action.event(), next);
        }
        // The promises have shown that nothing is left undone, so this is no deadlock.
        if is_at_rest {
            step(REST, *state);
        }
        Ok(())
    }
}

/// How a search ended.
#[derive(Debug)]
pub enum Conclusion<'a> {
    /// Every quiet state keeps the promises.
    Complete,
    /// It gave up for this reason.
    Incomplete(&'static str),
    /// The promise is broken, for this reason, at the end of this run. No shorter run breaks one.
    Broken(Promise, String, Box<World<'a>>),
}

/// What a search saw.
#[derive(Debug)]
pub struct Searched<'a> {
    /// Distinct states.
    pub states: usize,
    /// The steps to the farthest of them.
    pub depth: usize,
    /// One entry for each of [`EVENTS`].
    pub firings: Vec<Firings>,
    /// How it ended.
    pub conclusion: Conclusion<'a>,
}

const NO_ROOM: &str = "it has more letters under way, or more states of one process, than the search has room for";

/// Holds every quiet state against the promises. It has no value with more than four units or eight requests, or if a
/// station has no unit.
pub fn search<'a>(
    setting: Setting<'a>,
    steps: &[Step],
    faults: Faults,
    promises: &'a [Promise],
    limits: Limits,
    progress: &dyn Fn(usize),
) -> Partial<Searched<'a>> {
    let mut world = World::distributed(setting)?;
    require(world.processes.len() <= MOST_PARTIES && steps.len() <= MOST_REQUESTS, "the world is too large to search")?;
    let Ok(system) = Interleavings::new(&world, requests(&setting, steps)?, faults, promises) else {
        return Ok(Searched { states: 0, depth: 0, firings: Vec::new(), conclusion: Conclusion::Incomplete(NO_ROOM) });
    };
    let seen = explore(&system, limits, progress);
    let conclusion = match seen.ending {
        Ending::Complete => Conclusion::Complete,
        Ending::Incomplete(reason) => Conclusion::Incomplete(reason),
        _ if system.has_overflowed.load(Ordering::Relaxed) => Conclusion::Incomplete(NO_ROOM),
        // The run is made again without the tables, so that a breach is reported only if the processes themselves show it.
        Ending::Violation(_, path) | Ending::Deadlock(path) => {
            let breach = system.follow(&path, &mut world).and_then(|()| world.first_breach(promises));
            match breach {
                Some((promise, reason)) => Conclusion::Broken(promise, reason, Box::new(world)),
                None => Conclusion::Incomplete("a run that it found to be wrong is right when it is made again"),
            }
        }
    };
    Ok(Searched { states: seen.states, depth: seen.depth, firings: seen.firings, conclusion })
}
