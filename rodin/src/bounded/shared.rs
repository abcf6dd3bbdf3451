//! The work that obligations share: a part of the hypotheses, translated in one scope, with a model if it has one.
//!
//! Each piece has its own effort, and builds only on other such pieces. So it is the same whichever obligation asks
//! first, and may be dropped and made again.

use std::sync::{Arc, Mutex, PoisonError};

use super::conflict::Conflict;
use super::logic::{Assignment, Effort};
use super::problem::Part;
use super::scope::{Cuts, Scope};
use super::translation::Translation;
use crate::clock::{Clock, Shared};
use crate::options::Limits;

/// A scope that the user has asked for gets this multiple of the effort for solving.
const FOR_A_GIVEN_SCOPE: u64 = 30;
/// The translations that were used longest ago are dropped while all together have more gates than this.
const GATES_KEPT: usize = 1_500_000;
/// What a translation counts for beside its gates.
const GATES_OF_OVERHEAD: usize = 10_000;

/// That the hypotheses have a model.
#[derive(Clone)]
pub struct Model {
    /// Why it is not certain to be one, if it is not.
    pub doubt: Option<&'static str>,
    /// The theorems that could not be evaluated in it.
    pub assumed: Vec<String>,
    pub(super) cuts: Cuts,
}

pub(super) struct Ready {
    pub translation: Translation,
    /// Where a search starts from.
    pub values: Assignment,
    /// Present if the values have been checked to be a model.
    pub model: Option<Model>,
}

/// What has come of some hypotheses in one scope.
pub(super) enum Stage {
    Ready(Box<Ready>),
    NoModel(Cuts),
    /// It is not known whether they have a model.
    TooHard,
    TooLarge,
}

#[derive(Clone)]
pub(super) struct Key {
    pub part: Arc<Part>,
    pub scope: Scope,
    pub is_model_checked: bool,
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.part, &other.part)
            && self.is_model_checked == other.is_model_checked
            && self.scope == other.scope
    }
}

/// Shared work of one kind. The piece that was used last is last.
pub(super) struct Shelf<T>(Mutex<Vec<(Key, Arc<Shared<T>>)>>);

impl<T> Shelf<T> {
    /// Where the piece is kept, whether or not it has been worked out. Older ones that have a weight may be dropped.
    fn place_of(&self, key: Key, weight: impl Fn(&T) -> usize) -> Arc<Shared<T>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = kept.iter().rposition(|(old, _)| *old == key);
        let place = found.map(|found| kept.remove(found).1).unwrap_or_default();
        let weigh = |piece: &Shared<T>| piece.peek().map_or(0, &weight);
        let mut total: usize = kept.iter().map(|(_, piece)| weigh(piece)).sum();
        kept.retain(|(_, piece)| {
            let freed = if total > GATES_KEPT { weigh(piece) } else { 0 };
            total = total.saturating_sub(freed);
            freed == 0
        });
        kept.push((key, Arc::clone(&place)));
        place
    }
}

/// The bounded solver of one project.
pub struct Solver {
    /// The scope that the user has asked for.
    pub(super) limits: Option<Limits>,
    stages: Shelf<Stage>,
    conflicts: Shelf<Conflict>,
}

impl Solver {
    pub fn new(limits: Option<Limits>) -> Self {
        Self { limits, stages: Shelf(Mutex::default()), conflicts: Shelf(Mutex::default()) }
    }

    pub(super) fn effort(&self, steps: u64, clock: &Clock) -> Effort {
        Effort::new(
            if self.limits.is_some_and(|limits| limits.is_asked_for) { steps * FOR_A_GIVEN_SCOPE } else { steps },
            clock,
        )
    }

    pub(super) fn stage(&self, key: Key) -> Arc<Shared<Stage>> {
        self.stages.place_of(key, |stage| match stage {
            Stage::Ready(ready) => GATES_OF_OVERHEAD + ready.translation.translator.circuit.size(),
            Stage::NoModel(_) | Stage::TooHard | Stage::TooLarge => 0,
        })
    }

    pub(super) fn conflict(&self, key: Key) -> Arc<Shared<Conflict>> {
        self.conflicts.place_of(key, |_| 0)
    }
}
