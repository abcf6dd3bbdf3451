//! The two questions about a sequent in one scope: whether its hypotheses have a model, and whether the goal is false in one.
//!
//! Every model is shown to the evaluator. The solver is not told of theorems and of well-definedness until the evaluator
//! objects to a model for one of those.

use railcheck_harness::Random;

use super::logic::{Assignment, Effort, Spent};
use super::problem::Problem;
use super::refine::{Candidate, Search};
use super::scope::{Cuts, Scope};
use super::shared::{Key, Model, Ready, Solver, Stage};
use super::translate::Need;
use super::translation::Translation;
use crate::clock::Clock;
use crate::counterexample::{self, Confirmed, Trial};
use crate::eval::Env;
use crate::sequent::Sequent;
use crate::setup::Setup;
use crate::syntax::{Pred, Slots};

/// The effort for translating one part. More would mostly mean more memory, so a given scope gets no more.
const TRANSLATING: u64 = 8_000_000;
/// The effort for finding a model.
const A_MODEL: u64 = 6_000_000;
/// The effort for the value of one identifier. A mere model is not worth listing a large set for.
const READING_A_MODEL: u64 = 3000;
const READING_A_COUNTEREXAMPLE: u64 = 1_000_000;

pub enum Answer {
    Refuted(Confirmed),
    /// The solver is sure of a counterexample, which the evaluator could not confirm for this reason.
    Unconfirmed(&'static str),
    /// The same where the solver is not sure either.
    Suspect,
    /// The goal holds under these cuts.
    Holds(Cuts),
}

pub struct Asker<'a> {
    pub setup: &'a Setup,
    pub solver: &'a Solver,
    pub sequent: &'a Sequent,
    pub problem: &'a Problem,
    pub clock: &'a Clock,
}

/// Tells the solver of a formula that the evaluator has found false. It is an error if the solver knew it already.
fn heed(search: &mut Search, objection: Pred, heeded: &mut Vec<Pred>) -> Result<(), Spent> {
    if heeded.iter().any(|earlier| Pred::ptr_eq(earlier, &objection)) {
        return Err(Spent);
    }
    let fact = search.translation.fact(&objection, Need::True)?;
    search.require(&fact);
    heeded.push(objection);
    Ok(())
}

impl Asker<'_> {
    fn search_for_a_model(&self, translation: Translation, values: Assignment) -> Search {
        let mut search = Search::for_a_model(translation, values);
        search.translation.translator.effort = self.solver.effort(A_MODEL, self.clock);
        search
    }

    /// The values that it comes with are only a good start, as its open quantifiers are not checked.
    fn background(&self, scope: &Scope) -> Stage {
        let mut translation = Translation::new(scope.clone(), Effort::new(TRANSLATING, self.clock));
        if translation.add(&self.problem.background).is_err() {
            return Stage::TooLarge;
        }
        let mut search = self.search_for_a_model(translation, Assignment::default());
        match search.meet_the_facts() {
            Ok(true) => {
                Stage::Ready(Box::new(Ready { translation: search.translation, values: search.values, model: None }))
            }
            Ok(false) => Stage::NoModel(search.translation.translator.cuts),
            Err(Spent) => Stage::TooHard,
        }
    }

    /// All the hypotheses. A model of them is looked for only if it `is_model_checked`.
    pub fn hypotheses(&self, scope: &Scope, is_model_checked: bool) -> Stage {
        let key = Key { part: self.problem.background.clone(), scope: scope.clone(), is_model_checked: false };
        let place = self.solver.stage(key);
        let background = match place.get(self.clock, || self.background(scope)) {
            Some(Stage::Ready(background)) => background,
            Some(Stage::NoModel(cuts)) => return Stage::NoModel(cuts.clone()),
            Some(Stage::TooHard) | None => return Stage::TooHard,
            Some(Stage::TooLarge) => return Stage::TooLarge,
        };
        let mut translation = background.translation.clone();
        translation.translator.effort = Effort::new(TRANSLATING, self.clock);
        if translation.add(&self.problem.event).is_err() {
            return Stage::TooLarge;
        }
        let values = background.values.clone();
        if !is_model_checked {
            return Stage::Ready(Box::new(Ready { translation, values, model: None }));
        }
        self.find_model(self.search_for_a_model(translation, values)).unwrap_or(Stage::TooHard)
    }

    /// An environment with the values of the model, and the identifiers that have one.
    fn read(&self, search: &mut Search, candidate: &Candidate, effort_for_each: u64) -> (Env, Slots) {
        let mut env = self.setup.env(Random::new(self.setup.search.seed), self.clock.deadline);
        let translator = &mut search.translation.translator;
        let mut known = Slots::new();
        let effort_left = translator.effort.left;
        for unknown in self.sequent.last.unknowns() {
            translator.effort.left = effort_for_each;
            if let Some(value) = translator.value_of(unknown.slot, &unknown.of, &mut search.values) {
                env.bind(unknown.slot, value);
                known.insert(unknown.slot);
            }
        }
        translator.effort.left = effort_for_each;
        env.hints = translator.hints(&candidate.claims, &mut search.values);
        translator.effort.left = effort_left;
        (env, known)
    }

    fn find_model(&self, mut search: Search) -> Result<Stage, Spent> {
        let trial = Trial::new(self.setup, self.sequent).map_err(|_| Spent)?;
        let mut heeded = Vec::new();
        while let Some(candidate) = search.find()? {
            let (mut env, known) = self.read(&mut search, &candidate, READING_A_MODEL);
            let glance = trial.glance(&mut env, &known);
            if let Some(objection) = glance.objection {
                heed(&mut search, objection, &mut heeded)?;
                continue;
            }
            let doubt = match trial.hypotheses_hold(&mut env, &known) {
                Some(true) => None,
                Some(false) => return Ok(Stage::TooHard),
                None => candidate.doubt,
            };
            let model = Model { doubt, assumed: glance.assumed, cuts: search.translation.translator.cuts.clone() };
            return Ok(Stage::Ready(Box::new(Ready {
                translation: search.translation,
                values: search.values,
                model: Some(model),
            })));
        }
        // If it took a theorem to leave no model, the clauses that are looked at for a conflict would not explain it.
        Ok(if heeded.is_empty() { Stage::NoModel(search.translation.translator.cuts) } else { Stage::TooHard })
    }

    /// `is_ever_undefined` is set if the goal is not well defined in some model.
    pub fn refute(&self, search: &mut Search, is_ever_undefined: &mut bool) -> Result<Answer, Spent> {
        search.negate(&self.problem.goal)?;
        let mut heeded = Vec::new();
        while let Some(candidate) = search.find()? {
            let trial = Trial::new(self.setup, self.sequent).map_err(|_| Spent)?;
            let (mut env, known) = self.read(search, &candidate, READING_A_COUNTEREXAMPLE);
            let of_goal = trial.objection_to_goal(&mut env, &known);
            *is_ever_undefined |= of_goal.is_some();
            if let Some(objection) = of_goal.or_else(|| trial.glance(&mut env, &known).objection) {
                heed(search, objection, &mut heeded)?;
                continue;
            }
            return Ok(match counterexample::confirm(self.setup, self.sequent, &mut env) {
                Ok(confirmed) => Answer::Refuted(confirmed),
                Err(why) if candidate.doubt.is_none() => Answer::Unconfirmed(why.reason()),
                Err(_) => Answer::Suspect,
            });
        }
        Ok(Answer::Holds(search.translation.translator.cuts.clone()))
    }
}
