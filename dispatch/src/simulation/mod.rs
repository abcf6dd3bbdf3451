//! One long random run of many units, and what it costs in letters.
//!
//! Time goes in ticks. A letter is under way for a few of them, and a process that has long sent nothing times out.

mod workload;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use railcheck_harness::Random;
use railcheck_model::notation::{Partial, Set};
use serde::Serialize;

use crate::chart::Chart;
use crate::letters::{Content, Party, Request};
use crate::promises::Promise;
use crate::setting::Safeguard;
use crate::world::{Event, World};

/// The chance, in percent, that a dispatcher makes a request in one tick.
const REQUEST_CHANCE: u32 = 4;
/// That of a letter's journey ending in one tick.
const ARRIVAL_CHANCE: u32 = 30;
/// The ticks after which a process sends again what is unanswered.
const PATIENCE: u64 = 30;
/// A chart of more events than this could not be read.
const MOST_CHARTED: usize = 2000;

/// What to simulate.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// How many requests are made.
    pub requests: usize,
    /// The chance, in percent, that a letter is lost.
    pub loss: u32,
    /// The chance, in percent, that a letter is duplicated.
    pub duplication: u32,
    /// What the design lacks.
    pub without: Option<Safeguard>,
    /// The same seed gives the same run.
    pub seed: u64,
}

/// What came of one run. The letters are those that processes sent, with replies and repeats, and without the
/// distribution at the start.
#[derive(Debug, Serialize)]
pub struct Simulated {
    /// How many units there were.
    pub units: usize,
    /// How many requests were made.
    pub requests: usize,
    /// Those that were accepted.
    pub accepted: usize,
    /// Those that needed no protocol.
    pub alone: usize,
    /// The letters of the protocol.
    pub protocol_letters: usize,
    /// The letters of the exchange at the boundaries.
    pub boundary_letters: usize,
    /// The letters that were lost.
    pub lost: usize,
    /// Why a promise is broken at the end, if one is.
    pub reason: Option<String>,
    /// The run, unless it is too long to be drawn.
    #[serde(skip)]
    pub chart: Option<Chart>,
}

struct Simulation<'a> {
    plan: Plan,
    world: World<'a>,
    random: Random,
    tick: u64,
    /// When each party last sent a letter that needs a reply.
    last_asked: BTreeMap<Party, u64>,
}

impl Simulation<'_> {
    fn apply(&mut self, event: Event) {
        let first = self.world.letters.len();
        self.world.apply(event);
        for letter in self.world.letters[first..].iter().filter(|letter| !letter.content.is_reply()) {
            self.last_asked.insert(letter.from, self.tick);
        }
    }

    fn carry_letters(&mut self) {
        for letter in self.world.under_way.clone() {
            if !self.random.chance(ARRIVAL_CHANCE) {
                continue;
            }
            if self.random.chance(self.plan.duplication) {
                self.world.apply(Event::Duplicate(letter));
            }
            let is_lost = self.random.chance(self.plan.loss);
            self.apply(if is_lost { Event::Lose(letter) } else { Event::Deliver(letter) });
        }
    }

    fn time_out(&mut self, party: Party) {
        let waited = self.tick - self.last_asked.get(&party).unwrap_or(&0);
        if waited >= PATIENCE && !self.world.processes[&party].is_idle() {
            self.last_asked.insert(party, self.tick);
            self.apply(Event::Timeout(party));
        }
    }

    fn count(self, units: usize) -> Simulated {
        let World { ledger, letters, history, .. } = &self.world;
        let sending = history.iter().filter(|happening| !matches!(happening.event, Event::Duplicate(_)));
        let sent = || sending.clone().flat_map(|happening| &letters[happening.letters.clone()]);
        let coordinated: Set<usize> = ledger.involved.iter().map(|(request, _)| *request).collect();
        Simulated {
            units,
            requests: ledger.asked.len(),
            accepted: ledger.answers.iter().filter(|answer| answer.is_accepted).count(),
            alone: ledger.asked.len() - coordinated.len(),
            protocol_letters: sent().filter(|letter| letter.content.round().is_some()).count(),
            boundary_letters: sent().filter(|l| matches!(l.content, Content::News(..) | Content::Noted(_))).count(),
            lost: history.iter().filter(|happening| matches!(happening.event, Event::Lose(_))).count(),
            reason: self.world.first_breach(&Promise::ALL).map(|(_, reason)| reason),
            chart: (history.len() <= MOST_CHARTED).then(|| Chart::of(&self.world)),
        }
    }
}

/// Makes the requests, lets the world settle, and holds it against every promise. There are two units or more.
/// `None` if `interrupt` ends it.
pub fn simulate(plan: Plan, units: usize, interrupt: &AtomicBool) -> Partial<Option<Simulated>> {
    let mut random = Random::named(plan.seed, &format!("dispatch/{units}"));
    let railway = workload::railway(units, &mut random);
    let world = World::new(railway.setting(plan.without))?;
    let parties = world.parties();
    let mut run = Simulation { plan, world, random, tick: 0, last_asked: BTreeMap::new() };

    // Faults go on for a while after the last request, so that a short run has them too.
    let mut ticks_left = 4 * PATIENCE;
    while ticks_left > 0 {
        if interrupt.load(Ordering::Relaxed) {
            return Ok(None);
        }
        run.tick += 1;
        run.carry_letters();
        for &party in &parties {
            run.time_out(party);
            let number = run.world.ledger.asked.len() + 1;
            if let Party::Unit(unit) = party
                && number <= plan.requests
                && run.random.chance(REQUEST_CHANCE)
                && let Some(office) = run.world.processes[&party].office()
            {
                let step = workload::step(&railway, unit, &office.part, &mut run.random);
                run.apply(Event::Ask(Request { number, step }));
            }
        }
        ticks_left -= u64::from(run.world.ledger.asked.len() == plan.requests);
    }
    run.world.settle();
    Ok(Some(run.count(units)))
}
