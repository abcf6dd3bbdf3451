//! The coordinator's side of the protocol: lock the parties concerned one by one, decide, and tell them all.

use std::sync::Arc;

use railcheck_model::notation::Set;
use railcheck_model::rescheduling::{Adjustment, DispatchUnit, Step, TT};

use crate::conditions::{concerned, holders};
use crate::letters::{Answer, Commit, Content, Party, Reaction, Request, Round, Share};
use crate::setting::Setting;

/// The parties that must take part in a step, as far as `known` shows.
pub fn participants(setting: &Setting, home: DispatchUnit, step: &Step, known: &Share) -> Set<Party> {
    let mut units = concerned(setting.constants, step, &known.visits, &known.roster).with(home);
    let is_whole_train = matches!(step.adjustment, Adjustment::DeleteTrain | Adjustment::AddTrain(_));
    if is_whole_train {
        // Those who have the name must learn of a train that is added under it, or they would delete only their part.
        units = units.union(&known.roster);
    }
    let parties: Set<Party> = units.into_iter().map(Party::Unit).collect();
    // Only the centre knows where to look for a train that the unit has never had.
    if is_whole_train && !known.roster.has(&home) { parties.with(Party::Centre) } else { parties }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// Waiting for this party's grant.
    Locking(Party),
    /// Waiting for all that are still locked to confirm the decision.
    Ending(Option<Arc<Commit>>),
    /// Waiting for them to confirm their release, so that a new round can lock more parties in the right order.
    Yielding,
}

/// A request that needs the protocol.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Coordination {
    step: Step,
    pub round: Round,
    /// It only grows, so there are no more rounds than parties.
    wanted: Set<Party>,
    locked: Set<Party>,
    /// What the locked parties know of the train.
    known: Share,
    phase: Phase,
}

impl Coordination {
    /// Begins with the round of this number. `wanted` has the coordinator itself.
    pub fn begin(home: DispatchUnit, number: u32, request: Request, wanted: Set<Party>, out: &mut Reaction) -> Self {
        let round = Round { coordinator: home, number, request: request.number, train: request.step.train };
        let phase = Phase::Locking(wanted[0]);
        let coordination =
            Self { step: request.step, round, wanted, locked: Set::new(), known: Share::default(), phase };
        coordination.ask(out);
        coordination
    }

    /// Sends the letters to which it has no reply yet.
    pub fn ask(&self, out: &mut Reaction) {
        let home = Party::Unit(self.round.coordinator);
        let commit = match &self.phase {
            Phase::Locking(party) => return out.send(home, *party, Content::Lock(self.round)),
            Phase::Ending(commit) => commit.clone(),
            Phase::Yielding => None,
        };
        for &party in &self.locked {
            out.send(home, party, Content::Decision(self.round, commit.clone()));
        }
    }

    pub fn granted(&mut self, setting: &Setting, from: Party, round: Round, share: &Share, out: &mut Reaction) {
        if round != self.round || self.phase != Phase::Locking(from) {
            return;
        }
        self.locked.insert(from);
        self.known.visits = self.known.visits.overridden(&share.visits);
        self.known.roster = self.known.roster.union(&share.roster);

        // A grant can show that further units are concerned. Whether the centre is, was settled at the start.
        let further = participants(setting, round.coordinator, &self.step, &self.known).without(&Party::Centre);
        self.wanted = self.wanted.union(&further);
        self.phase = match self.wanted.iter().find(|party| !self.locked.has(party)) {
            Some(&next) if next > from => Phase::Locking(next),
            Some(_) => Phase::Yielding,
            None => {
                let commit = self.decide(setting);
                // Nobody can see the state before the step any more, so the answer need not wait for the confirmations.
                out.answers.push(Answer { request: round.request, is_accepted: commit.is_some() });
                Phase::Ending(commit.map(Arc::new))
            }
        };
        self.ask(out);
    }

    /// The step is accepted if its function has a value on the visits that were gathered.
    fn decide(&self, setting: &Setting) -> Option<Commit> {
        let before = TT { visits: self.known.visits.clone(), ..TT::default() };
        let after = setting.scheme().adjust(&self.step.adjustment, self.step.key(), &before).ok()?;
        let roster = self.known.roster.union(&holders(setting.constants, self.step.train, &after));
        Some(Commit { step: self.step.clone(), visits: before.visits, roster })
    }

    /// Takes a confirmation. Gives `None` once the request is over.
    pub fn confirmed(mut self, from: Party, round: Round, out: &mut Reaction) -> Option<Self> {
        if round != self.round {
            return Some(self);
        }
        self.locked = self.locked.without(&from);
        if !self.locked.is_empty() {
            return Some(self);
        }
        let request = Request { number: round.request, step: self.step };
        let must_start_again = self.phase == Phase::Yielding;
        must_start_again.then(|| Self::begin(round.coordinator, round.number + 1, request, self.wanted, out))
    }
}
