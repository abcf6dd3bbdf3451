//! The work that obligations share: the translation of a background, and the answer whether an event has a model.
//!
//! Each piece has its own effort and starts from nothing, so it is the same whichever obligation asks first.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::conflict::Conflict;
use super::decide::Existence;
use super::logic::{Assignment, Effort};
use super::problem::Part;
use super::refine::Search;
use super::scope::{Cuts, Scope};
use super::translation::Translation;
use crate::clock::{Clock, Shared};
use crate::options::Limits;

/// The effort for translating a background, and for finding a model of it.
const TRANSLATING: u64 = 24_000_000;
const FIRST_MODEL: u64 = 6_000_000;
/// A scope that the user has asked for gets this multiple of every effort.
const FOR_A_GIVEN_SCOPE: u64 = 30;
/// The translations that were used longest ago are dropped while all together have more gates than this.
const GATES_KEPT: usize = 3_000_000;

/// What has come of a background in one scope.
pub(super) enum Background {
    /// With a model of its circuit.
    Ready(Box<Translation>, Assignment),
    NoModel(Cuts),
    /// It is not known whether it has a model.
    TooHard,
    TooLarge,
}

/// The hypotheses of an obligation that are not in its background.
pub(super) struct Event {
    pub part: Part,
    existence: Mutex<HashMap<Scope, Arc<Shared<Existence>>>>,
    conflicts: Mutex<HashMap<Scope, Arc<Shared<Conflict>>>>,
}

fn under<T>(answers: &Mutex<HashMap<Scope, Arc<Shared<T>>>>, scope: &Scope) -> Arc<Shared<T>> {
    Arc::clone(answers.lock().unwrap_or_else(PoisonError::into_inner).entry(scope.clone()).or_default())
}

impl Event {
    pub fn new(part: Part) -> Self {
        Self { part, existence: Mutex::default(), conflicts: Mutex::default() }
    }

    pub fn existence(&self, scope: &Scope) -> Arc<Shared<Existence>> {
        under(&self.existence, scope)
    }

    pub fn conflict(&self, scope: &Scope) -> Arc<Shared<Conflict>> {
        under(&self.conflicts, scope)
    }
}

struct Kept {
    part: Arc<Part>,
    scope: Scope,
    background: Arc<Shared<Background>>,
}

impl Kept {
    fn gates(&self) -> usize {
        match self.background.peek() {
            Some(Background::Ready(translation, _)) => translation.translator.circuit.size(),
            _ => 0,
        }
    }
}

/// The bounded solver of one project.
pub struct Solver {
    /// The scope that the user has asked for.
    pub(super) limits: Option<Limits>,
    /// The one that was used last is last.
    kept: Mutex<Vec<Kept>>,
}

impl Solver {
    pub fn new(limits: Option<Limits>) -> Self {
        Self { limits, kept: Mutex::default() }
    }

    pub(super) fn effort(&self, steps: u64, clock: &Clock) -> Effort {
        Effort::new(if self.limits.is_some() { steps * FOR_A_GIVEN_SCOPE } else { steps }, clock)
    }

    /// Where the background is kept, whether or not it has been worked out.
    pub(super) fn place_of(&self, part: &Arc<Part>, scope: &Scope) -> Arc<Shared<Background>> {
        let mut kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let place = kept.iter().rposition(|old| Arc::ptr_eq(&old.part, part) && old.scope == *scope);
        let background = place.map(|place| kept.remove(place).background).unwrap_or_default();
        let mut gates: usize = kept.iter().map(Kept::gates).sum();
        kept.retain(|old| {
            let is_dropped = gates > GATES_KEPT && old.gates() > 0;
            gates = gates.saturating_sub(if is_dropped { old.gates() } else { 0 });
            !is_dropped
        });
        kept.push(Kept { part: Arc::clone(part), scope: scope.clone(), background: Arc::clone(&background) });
        background
    }

    pub(super) fn prepare(&self, part: &Part, scope: &Scope, clock: &Clock) -> Background {
        // More effort here would only mean more memory, so a given scope gets no more.
        let mut translation = Translation::new(scope.clone(), Effort::new(TRANSLATING, clock));
        if translation.add(part).is_err() {
            return Background::TooLarge;
        }
        if std::env::var_os("TRACE").is_some() { eprintln!("  background gates {} effort {} claims {}", translation.translator.circuit.size(), TRANSLATING - translation.translator.effort.left, translation.translator.claims.len()); } //TRACE
        translation.translator.effort = self.effort(FIRST_MODEL, clock);
        let facts = translation.facts.clone();
        let mut search = Search::new(translation, Assignment::default());
        match search.meet_the_facts() {
            Ok(true) => {
                search.translation.facts = facts;
                Background::Ready(Box::new(search.translation), search.values)
            }
            Ok(false) => Background::NoModel(search.translation.translator.cuts),
            Err(_) => Background::TooHard,
        }
    }
}
