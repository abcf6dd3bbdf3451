//! Goes through the scopes of one sequent. A scope counts only if the hypotheses have a model in it, since otherwise any
//! goal would pass.

use super::conflict::{Conflict, narrow_down};
use super::logic::Spent;
use super::questions::{Answer, Asker};
use super::refine::Search;
use super::scope::{Cuts, Scope};
use super::shared::{Key, Model, Ready, Stage};
use super::steps::{Occasion, Step, steps};
use crate::clock::Clock;
use crate::counterexample::Confirmed;
use crate::sequent::Sequent;
use crate::setup::Setup;

/// The effort for the goal in one scope, and in one that is tried only if it is easy.
const THE_GOAL: u64 = 8_000_000;
const AN_EASY_GOAL: u64 = 300_000;
/// Such a scope is tried while the others have taken no more than this.
const EASY_SO_FAR: u64 = 150_000;
const TRIVIAL_SO_FAR: u64 = 30_000;

/// What the solver has established.
#[derive(Default)]
pub struct Decision {
    pub refutation: Option<Confirmed>,
    /// Why a counterexample of the solver's, which it is sure of, could not be confirmed.
    pub unconfirmed: Option<&'static str>,
    /// Whether it has had one that it is not sure of, and that could not be confirmed either.
    pub has_suspect: bool,
    /// The scopes without a counterexample, in which the hypotheses have a model. None is within another.
    pub exhausted: Vec<Cuts>,
    pub model: Option<Model>,
    /// The largest scope in which the hypotheses have no model, unless a larger one may have.
    without_model: Option<(Scope, Cuts)>,
    /// Whether a scope was too large or too hard, so that the larger ones were not tried.
    pub has_given_up: bool,
    /// Whether the goal was not well defined in some model.
    pub has_met_undefined_goal: bool,
}

impl Decision {
    pub fn scope_in_words(&self) -> String {
        self.exhausted.iter().map(Cuts::in_words).collect::<Vec<_>>().join("; and with ")
    }

    /// Why the hypotheses have no model, if the solver has found none in any scope.
    pub fn conflict(&self, setup: &Setup, sequent: &Sequent, clock: &Clock) -> Option<String> {
        let (solver, problem) = setup.solver.as_ref().zip(sequent.problem.as_ref())?;
        let (scope, cuts) = self.without_model.as_ref().filter(|_| self.model.is_none())?;
        let place = solver.conflict(Key { part: problem.event.clone(), scope: scope.clone(), is_model_checked: true });
        place.get(clock, || narrow_down(problem, scope, cuts.clone(), clock)).map(Conflict::in_words)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Model,
    Counterexample,
}

struct Run<'a> {
    asker: Asker<'a>,
    decision: Decision,
    /// The cuts of the last scope that had an answer.
    last_cuts: Option<Cuts>,
    spent: u64,
    was_model_too_hard: bool,
}

pub fn decide(setup: &Setup, sequent: &Sequent, clock: &Clock, wanted: Wanted) -> Decision {
    let Some((solver, problem)) = setup.solver.as_ref().zip(sequent.problem.as_ref()) else {
        return Decision::default();
    };
    let asker = Asker { setup, solver, sequent, problem, clock };
    let mut run = Run { asker, decision: Decision::default(), last_cuts: None, spent: 0, was_model_too_hard: false };
    for step in steps(problem, solver.limits) {
        let is_found =
            if wanted == Wanted::Model { run.decision.model.is_some() } else { run.decision.refutation.is_some() };
        if is_found || clock.must_stop() {
            break;
        }
        if run.is_worth_trying(&step) {
            run.try_scope(&step, wanted);
        }
    }
    run.decision
}

impl Run<'_> {
    fn is_worth_trying(&self, step: &Step) -> bool {
        let lacks_a_model = self.decision.model.is_none();
        let is_due = match step.occasion {
            Occasion::Always => true,
            _ if self.decision.has_given_up => false,
            Occasion::Usual => true,
            Occasion::ForAModel => lacks_a_model,
            Occasion::IfEasy => lacks_a_model || self.spent <= EASY_SO_FAR,
            Occasion::IfTrivial => !lacks_a_model && self.spent <= TRIVIAL_SO_FAR,
        };
        is_due && self.last_cuts.as_ref().is_none_or(|cuts| cuts.are_eased_by(&step.scope))
    }

    fn try_scope(&mut self, step: &Step, wanted: Wanted) {
        let is_optional =
            matches!(step.occasion, Occasion::IfEasy | Occasion::IfTrivial) && self.decision.model.is_some();
        // A model of a smaller scope mostly is one of this. It may not be if a row of bits has become a short list.
        for is_model_checked in [false, true].into_iter().skip(usize::from(self.decision.model.is_none())) {
            let key = Key { part: self.asker.problem.event.clone(), scope: step.scope.clone(), is_model_checked };
            let place = self.asker.solver.stage(key);
            match place.get(self.asker.clock, || self.asker.hypotheses(&step.scope, is_model_checked)) {
                Some(Stage::Ready(ready)) if !self.knows_a_model_of(ready) => continue,
                Some(Stage::Ready(ready)) if wanted == Wanted::Counterexample => self.try_goal(ready, is_optional),
                Some(Stage::NoModel(cuts)) => {
                    self.decision.without_model = Some((step.scope.clone(), cuts.clone()));
                    self.last_cuts = Some(cuts.clone());
                }
                Some(Stage::TooLarge) => self.decision.has_given_up |= !is_optional,
                Some(Stage::TooHard) if !is_optional => {
                    // The hardest scope is the one that is just too small, so the next is still tried.
                    self.decision.has_given_up |= std::mem::replace(&mut self.was_model_too_hard, true);
                    self.decision.without_model = None;
                }
                Some(Stage::Ready(_) | Stage::TooHard) | None => {}
            }
            return;
        }
    }

    fn knows_a_model_of(&mut self, ready: &Ready) -> bool {
        let Some(model) = &ready.model else {
            return self
                .decision
                .model
                .as_ref()
                .is_some_and(|model| ready.translation.translator.cuts.cover(&model.cuts));
        };
        // One scope's model that is in doubt puts the whole result in doubt.
        let doubt = model.doubt.or(self.decision.model.as_ref().and_then(|earlier| earlier.doubt));
        self.decision.model = Some(Model { doubt, ..model.clone() });
        true
    }

    fn try_goal(&mut self, ready: &Ready, is_optional: bool) {
        let effort = self.asker.solver.effort(if is_optional { AN_EASY_GOAL } else { THE_GOAL }, self.asker.clock);
        let allowed = effort.left;
        let mut search = Search::new(ready.translation.clone(), ready.values.clone());
        search.translation.translator.effort = effort;
        let answer = self.asker.refute(&mut search, &mut self.decision.has_met_undefined_goal);
        // A large circuit is dear to copy, however easy the goal.
        self.spent +=
            allowed - search.translation.translator.effort.left + ready.translation.translator.circuit.size() as u64;

        // A larger scope would have the same candidate as this one.
        self.decision.has_given_up |= matches!(answer, Ok(Answer::Unconfirmed(_) | Answer::Suspect));
        match answer {
            Ok(Answer::Refuted(confirmed)) => self.decision.refutation = Some(confirmed),
            Ok(Answer::Unconfirmed(why)) => self.decision.unconfirmed = Some(why),
            Ok(Answer::Suspect) => self.decision.has_suspect = true,
            Ok(Answer::Holds(cuts)) => {
                self.decision.exhausted.retain(|smaller| !cuts.cover(smaller));
                self.decision.exhausted.push(cuts.clone());
                self.last_cuts = Some(cuts);
            }
            Err(Spent) => self.decision.has_given_up |= !is_optional,
        }
    }
}
