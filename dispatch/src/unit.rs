//! A dispatch unit. It takes its dispatcher's requests one at a time, in order. It makes one alone if it concerns no
//! other party, and otherwise coordinates it. It also takes part in what others coordinate.

use std::collections::VecDeque;
use std::sync::Arc;

use railcheck_model::rescheduling::{Adjustment, DispatchUnit, Step, Visits};

use crate::coordination::{Coordination, participants};
use crate::letters::{Answer, Commit, Content, Input, Letter, Party, Reaction, Request, Round};
use crate::lock::Lock;
use crate::office::Office;
use crate::setting::{Safeguard, Setting};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unit {
    name: DispatchUnit,
    pub office: Office,
    lock: Lock,
    requests: VecDeque<Request>,
    coordination: Option<Coordination>,
    /// The number of its last round.
    rounds: u32,
}

impl Unit {
    pub fn new(name: DispatchUnit, office: Office) -> Self {
        Self { name, office, lock: Lock::default(), requests: VecDeque::new(), coordination: None, rounds: 0 }
    }

    fn party(&self) -> Party {
        Party::Unit(self.name)
    }

    pub fn take(&mut self, setting: &Setting, input: Input, out: &mut Reaction) {
        match input {
            Input::Request(request) => self.requests.push_back(request),
            Input::Letter(letter) => self.read(setting, letter, out),
            Input::Timeout => self.repeat(out),
        }
        // A coordinator asks for its own lock as for any other, but what it writes to itself takes no channel.
        loop {
            self.begin_requests(setting, out);
            let Some(place) = out.letters.iter().position(|letter| letter.to == self.party()) else { break };
            let letter = out.letters.remove(place);
            self.read(setting, letter, out);
        }
        self.office.tell(setting, out);
    }

    fn repeat(&self, out: &mut Reaction) {
        if let Some(coordination) = &self.coordination {
            coordination.ask(out);
        }
        self.office.repeat(out);
    }

    fn begin_requests(&mut self, setting: &Setting, out: &mut Reaction) {
        while self.coordination.is_none()
            && self.lock.is_free()
            && let Some(request) = self.requests.pop_front()
        {
            let step = &request.step;
            let wanted = participants(setting, self.name, step, &self.office.share(step.train));
            if wanted.len() > 1 && setting.has(Safeguard::Protocol) {
                self.coordination = Some(Coordination::begin(self.name, self.rounds + 1, request, wanted, out));
            } else {
                let is_accepted = self.knows_the_trains(step) && self.office.adjust(setting, step, &Visits::new());
                out.answers.push(Answer { request: request.number, is_accepted });
            }
        }
    }

    /// A relation for a train that has never been here is refused. It would break `is_stat_wf_Relations`, and whoever
    /// deletes the train would not find it.
    fn knows_the_trains(&self, step: &Step) -> bool {
        match &step.adjustment {
            Adjustment::AddRelation(relation) => relation.trains().iter().all(|&train| self.office.is_on_roster(train)),
            _ => true,
        }
    }

    fn read(&mut self, setting: &Setting, Letter { from, content, .. }: Letter, out: &mut Reaction) {
        match (content, from) {
            (Content::Part(_), _) => out.send(self.party(), from, Content::Ready),
            (Content::Lock(round), _) => {
                if self.lock.ask(setting, round) {
                    self.grant(round, out);
                }
            }
            (Content::Grant(round, share), _) => {
                if let Some(coordination) = &mut self.coordination {
                    coordination.granted(setting, from, round, &share, out);
                }
            }
            (Content::Decision(round, commit), _) => {
                if !self.lock.has_ended(round) {
                    self.end(setting, round, commit.as_deref(), out);
                }
                out.send(self.party(), from, Content::Done(round));
            }
            (Content::Done(round), _) => {
                self.rounds = self.rounds.max(round.number);
                self.coordination = self.coordination.take().and_then(|open| open.confirmed(from, round, out));
            }
            (Content::News(version, view), Party::Unit(neighbour)) => {
                self.office.hear(setting, neighbour, version, view);
                out.send(self.party(), from, Content::Noted(version));
            }
            (Content::Noted(version), Party::Unit(neighbour)) => self.office.noted(neighbour, version),
            (Content::Ready | Content::News(..) | Content::Noted(_), _) => {}
        }
    }

    fn grant(&self, round: Round, out: &mut Reaction) {
        let share = Arc::new(self.office.share(round.train));
        out.send(self.party(), Party::Unit(round.coordinator), Content::Grant(round, share));
    }

    fn end(&mut self, setting: &Setting, round: Round, commit: Option<&Commit>, out: &mut Reaction) {
        if let Some(commit) = commit {
            // The lock has kept the visits as the coordinator saw them, so the function has a value here too.
            self.office.adjust(setting, &commit.step, &commit.visits);
            self.office.enrol(round.train, &commit.roster);
        }
        if let Some(next) = self.lock.end(setting, round) {
            self.grant(next, out);
        }
    }

    /// Whether some request waits here for the lock that another holds.
    pub fn is_contended(&self) -> bool {
        let own_request_waits = self.coordination.is_none() && !self.requests.is_empty();
        self.lock.has_waiters() || own_request_waits
    }

    /// Whether it has nothing to do and waits for nothing.
    pub fn is_idle(&self) -> bool {
        let mut unanswered = Reaction::default();
        self.repeat(&mut unanswered);
        self.lock.is_free() && self.requests.is_empty() && unanswered.letters.is_empty()
    }
}
