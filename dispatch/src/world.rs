//! The processes, and the channels between them, which delay, lose, duplicate and reorder.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use railcheck_model::notation::{Partial, Show};
use railcheck_model::rescheduling::{Adjustment, Step};
use serde::{Deserialize, Serialize};

use crate::centre::Centre;
use crate::letters::{Input, Letter, Party, Request};
use crate::process::Process;
use crate::promises::{Ledger, Promise, Snapshot};
use crate::setting::Setting;

/// If each letter under way leads to more than this many others, the processes are taken to talk for ever.
const MOST_CONSEQUENCES: usize = 1000;

/// One entry of a schedule. A number picks among the letters under way, newest first, or among the processes. It wraps
/// around, so that every schedule can be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Move {
    /// The next request is made.
    Ask,
    /// A letter arrives.
    Deliver(u8),
    /// A letter is lost.
    Lose(u8),
    /// A letter is now under way twice.
    Duplicate(u8),
    /// A process sends again all to which it has no reply.
    Timeout(u8),
}

impl Show for Move {
    fn show(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// Something that happens. A letter goes by its place among all that were ever sent.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    Ask(Request),
    Deliver(usize),
    Lose(usize),
    Duplicate(usize),
    Timeout(Party),
}

/// An event, with the places of the letters and the answers that it gave rise to.
#[derive(Clone, Debug)]
pub(crate) struct Happening {
    pub event: Event,
    pub letters: Range<usize>,
    pub answers: Range<usize>,
}

/// One run of the system.
#[derive(Clone, Debug)]
pub struct World<'a> {
    pub(crate) setting: Setting<'a>,
    pub(crate) processes: BTreeMap<Party, Process>,
    /// Every letter that was ever sent.
    pub(crate) letters: Vec<Letter>,
    /// The places of those that are under way, oldest first.
    pub(crate) under_way: Vec<usize>,
    pub(crate) ledger: Ledger,
    pub(crate) history: Vec<Happening>,
    has_overlap: bool,
}

impl<'a> World<'a> {
    /// The centre has just sent the parts. It has no value if the timetable has a station of no unit.
    pub(crate) fn new(setting: Setting<'a>) -> Partial<Self> {
        let units = setting.units().into_iter().map(|unit| (Party::Unit(unit), Process::Unbriefed(unit, Vec::new())));
        let centre = (Party::Centre, Process::Centre(Centre::new(&setting)?));
        let mut world = Self {
            setting,
            processes: units.chain([centre]).collect(),
            letters: Vec::new(),
            under_way: Vec::new(),
            ledger: Ledger::default(),
            history: Vec::new(),
            has_overlap: false,
        };
        world.give(Party::Centre, Input::Timeout);
        Ok(world)
    }

    /// Every unit has its part, and the history begins here.
    pub(crate) fn distributed(setting: Setting<'a>) -> Partial<Self> {
        let mut world = Self::new(setting)?;
        world.deliver_all();
        world.history.clear();
        Ok(world)
    }

    /// Follows the schedule, then makes the remaining requests, and lets the world [settle](Self::settle). It has no
    /// value if the timetable or a request has a station of no unit.
    pub fn run(setting: Setting<'a>, steps: &[Step], schedule: &[Move]) -> Partial<Self> {
        let mut world = Self::new(setting)?;
        let mut requests = requests(&setting, steps)?.into_iter();
        for &next in schedule {
            let event = match next {
                Move::Ask => requests.next().map(Event::Ask),
                Move::Deliver(pick) => picked(&world.under_way, pick).map(Event::Deliver),
                Move::Lose(pick) => picked(&world.under_way, pick).map(Event::Lose),
                Move::Duplicate(pick) => picked(&world.under_way, pick).map(Event::Duplicate),
                Move::Timeout(pick) => picked(&world.parties(), pick).map(Event::Timeout),
            };
            event.into_iter().for_each(|event| world.apply(event));
        }
        requests.for_each(|request| world.apply(Event::Ask(request)));
        world.settle();
        Ok(world)
    }

    pub(crate) fn parties(&self) -> Vec<Party> {
        self.processes.keys().copied().collect()
    }

    fn give(&mut self, party: Party, input: Input) {
        let Some(process) = self.processes.remove(&party) else { return };
        let (process, reaction) = process.react(&self.setting, input);
        self.has_overlap |= process.is_contended();
        self.processes.insert(party, process);
        self.ledger.record(&reaction);
        reaction.letters.into_iter().for_each(|letter| self.post(letter));
    }

    fn post(&mut self, letter: Letter) {
        self.under_way.push(self.letters.len());
        self.letters.push(letter);
    }

    pub(crate) fn apply(&mut self, event: Event) {
        let first_letter = self.letters.len();
        let first_answer = self.ledger.answers.len();
        if let Event::Deliver(letter) | Event::Lose(letter) = event {
            self.under_way.retain(|&other| other != letter);
        }
        match &event {
            Event::Ask(request) => {
                self.ledger.asked.insert(request.number, request.step.clone());
                self.give(home(&self.setting, request), Input::Request(request.clone()));
            }
            &Event::Deliver(letter) => self.give(self.letters[letter].to, Input::Letter(self.letters[letter].clone())),
            Event::Lose(_) => {}
            &Event::Duplicate(letter) => self.post(self.letters[letter].clone()),
            &Event::Timeout(party) => self.give(party, Input::Timeout),
        }
        let letters = first_letter..self.letters.len();
        self.history.push(Happening { event, letters, answers: first_answer..self.ledger.answers.len() });
    }

    /// Delivers all letters in order, and those that they lead to.
    pub(crate) fn deliver_all(&mut self) {
        for _ in 0..MOST_CONSEQUENCES * self.under_way.len() {
            let Some(&oldest) = self.under_way.first() else { return };
            self.apply(Event::Deliver(oldest));
        }
    }

    /// From here on there are no faults: what is still unanswered is sent once more, and everything arrives. A process
    /// that is not idle after that never will be.
    pub(crate) fn settle(&mut self) {
        self.deliver_all();
        for party in self.parties() {
            if !self.processes[&party].is_idle() {
                self.apply(Event::Timeout(party));
            }
        }
        self.deliver_all();
    }

    /// Why the promise is broken, if it is.
    pub fn breach(&self, promise: Promise) -> Option<String> {
        if promise == Promise::Answered && !self.under_way.is_empty() {
            return Some("the processes never stop sending letters".to_owned());
        }
        let processes = self.processes.iter().map(|(party, process)| (*party, process)).collect();
        Snapshot { setting: &self.setting, processes, ledger: &self.ledger }.breach(promise)
    }

    /// The first of these promises that is broken, and why.
    pub fn first_breach(&self, promises: &[Promise]) -> Option<(Promise, String)> {
        promises.iter().find_map(|&promise| Some((promise, self.breach(promise)?)))
    }

    /// Whether one request has had to wait for a lock that another held.
    pub fn has_overlap(&self) -> bool {
        self.has_overlap
    }
}

fn picked<T: Copy>(options: &[T], pick: u8) -> Option<T> {
    options.iter().rev().nth(usize::from(pick).checked_rem(options.len())?).copied()
}

/// The steps as requests, numbered from 1. They have no value if one names a station of no unit.
pub(crate) fn requests(setting: &Setting, steps: &[Step]) -> Partial<Vec<Request>> {
    for step in steps {
        setting.scheme().du_of(step.station)?;
        if let Adjustment::AddTrain(journey) = &step.adjustment {
            journey.keys().try_for_each(|station| setting.scheme().du_of(*station).map(drop))?;
        }
    }
    Ok((1..).zip(steps).map(|(number, step)| Request { number, step: step.clone() }).collect())
}

/// The unit that a request is made to.
pub(crate) fn home(setting: &Setting, request: &Request) -> Party {
    setting.unit_of(request.step.station).map_or(Party::Centre, Party::Unit)
}
