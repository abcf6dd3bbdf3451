//! The lock of one party. While a round holds it, nothing else changes that party's part.

use railcheck_model::notation::Map;
use railcheck_model::rescheduling::DispatchUnit;

use crate::letters::Round;
use crate::setting::{Safeguard, Setting};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lock {
    /// The first holds the lock, and the others wait for it.
    queue: Vec<Round>,
    /// The last round of each coordinator that has ended here. Any letter of it, or of an earlier one, is a duplicate.
    ended: Map<DispatchUnit, u32>,
}

impl Lock {
    pub fn is_free(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn has_waiters(&self) -> bool {
        self.queue.len() > 1
    }

    pub fn has_ended(&self, round: Round) -> bool {
        self.ended.get(&round.coordinator).is_some_and(|&last| round.number <= last)
    }

    /// Whether the round is to get its grant now. The holder gets it again, since the first may have been lost.
    pub fn ask(&mut self, setting: &Setting, round: Round) -> bool {
        if self.has_ended(round) {
            return false;
        }
        if !setting.has(Safeguard::Locks) {
            return true;
        }
        if !self.queue.contains(&round) {
            self.queue.push(round);
        }
        self.queue[0] == round
    }

    /// Ends a round, and gives the one that now gets the lock.
    pub fn end(&mut self, setting: &Setting, round: Round) -> Option<Round> {
        if setting.has(Safeguard::DuplicateDetection) {
            self.ended.insert(round.coordinator, round.number);
        }
        if self.queue.first() != Some(&round) {
            return None;
        }
        self.queue.remove(0);
        self.queue.first().copied()
    }
}
