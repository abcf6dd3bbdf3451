//! Goes through the scopes of one sequent.
//!
//! In each, the first question is whether the hypotheses have a model at all, since otherwise any goal would pass. The
//! second is whether they have one in which the goal is false. Every model is shown to the evaluator. The solver is not
//! told of theorems and of well-definedness until the evaluator objects to a model for one of those.

use railcheck_harness::Random;

use super::conflict::{Conflict, narrow_down};
use super::logic::{Assignment, Spent};
use super::problem::Problem;
use super::refine::{Candidate, Search};
use super::scope::{Cuts, Scope};
use super::shared::{Background, Solver};
use super::steps::{Occasion, Step, steps};
use super::translate::Need;
use super::translation::Translation;
use crate::clock::Clock;
use crate::counterexample::{self, Confirmed, Trial};
use crate::eval::Env;
use crate::sequent::Sequent;
use crate::setup::Setup;
use crate::syntax::{Pred, Slots};

/// The effort for one question in one scope, and for that in a scope which is tried only if it is easy.
const ONE_QUESTION: u64 = 8_000_000;
const EASY_QUESTION: u64 = 300_000;
/// Such a scope is tried while the others have taken no more than this.
const EASY_SO_FAR: u64 = 150_000;
/// Copying this many gates of a background is one step.
const GATES_A_STEP: usize = 2;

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
    /// The largest scope in which the hypotheses have no model, if no scope had one.
    without_model: Option<(Scope, Cuts)>,
    /// Whether the goal was not well defined in some model.
    pub has_met_undefined_goal: bool,
}

/// That the hypotheses have a model.
#[derive(Clone)]
pub struct Model {
    /// Why it is not certain to be one, if it is not.
    pub doubt: Option<&'static str>,
    /// The theorems that could not be evaluated in it.
    pub assumed: Vec<String>,
    cuts: Cuts,
}

/// Whether the hypotheses have a model in one scope.
#[derive(Clone)]
pub(super) enum Existence {
    Yes(Model),
    No(Cuts),
    Open,
}

impl Decision {
    pub fn scope_in_words(&self) -> String {
        self.exhausted.iter().map(Cuts::in_words).collect::<Vec<_>>().join("; and ")
    }

    /// Why the hypotheses have no model, if the solver has found that.
    pub fn conflict(&self, problem: &Problem, clock: &Clock) -> Option<String> {
        let (scope, cuts) = self.without_model.as_ref().filter(|_| self.model.is_none())?;
        let shared = problem.event.conflict(scope);
        let Conflict { clauses, cuts, is_minimal } = shared.get(clock, || narrow_down(problem, scope, cuts.clone(), clock))?;
        let within = if cuts.is_empty() { String::new() } else { format!(" with {}", cuts.in_words()) };
        let which = match (clauses.len(), is_minimal) {
            (1, _) => "This one cannot hold",
            (_, true) => "These exclude each other",
            (_, false) => "These exclude each other, and fewer may",
        };
        Some(format!("the hypotheses have no model{within}. {which}:\n{}", clauses.join("\n")))
    }
}

struct Run<'a> {
    setup: &'a Setup,
    solver: &'a Solver,
    sequent: &'a Sequent,
    problem: &'a Problem,
    clock: &'a Clock,
    decision: Decision,
    /// The cuts of the last scope that had an answer.
    last_cuts: Option<Cuts>,
    spent: u64,
    /// Whether a scope was too large or too hard, so that the larger ones will be.
    has_given_up: bool,
}

/// It looks for a counterexample only if it `wants_a_counterexample`, and otherwise just for a model.
pub fn decide(setup: &Setup, sequent: &Sequent, clock: &Clock, wants_a_counterexample: bool) -> Decision {
    let Some((solver, problem)) = setup.solver.as_ref().zip(sequent.problem.as_ref()) else { return Decision::default() };
    let decision = Decision::default();
    let mut run = Run { setup, solver, sequent, problem, clock, decision, last_cuts: None, spent: 0, has_given_up: false };
    for step in steps(problem, solver.limits) {
        let has_what_it_wants = !wants_a_counterexample && run.decision.model.is_some();
        if clock.must_stop() || has_what_it_wants || run.decision.refutation.is_some() {
            break;
        }
        if run.is_worth_trying(&step) {
            let t0 = std::time::Instant::now(); //TRACE
            run.try_scope(&step, wants_a_counterexample);
            if std::env::var_os("TRACE").is_some() { eprintln!("  scope {:?} {:?} spent {} gaveup {} model {:?} nomodel {} exh {} susp {}", step.scope, t0.elapsed(), run.spent, run.has_given_up, run.decision.model.as_ref().map(|m| m.doubt), run.decision.without_model.as_ref().is_some_and(|w| w.0 == step.scope), run.decision.exhausted.len(), run.decision.has_suspect); } //TRACE
        }
    }
    run.decision
}

impl Run<'_> {
    fn is_worth_trying(&self, step: &Step) -> bool {
        let lacks_a_model = self.decision.model.is_none();
        let is_due = match step.occasion {
            Occasion::Always => true,
            Occasion::Usual => !self.has_given_up,
            Occasion::ForAModel => !self.has_given_up && lacks_a_model,
            Occasion::IfEasy => !self.has_given_up && (lacks_a_model || self.spent <= EASY_SO_FAR),
        };
        is_due && self.last_cuts.as_ref().is_none_or(|cuts| cuts.are_eased_by(&step.scope))
    }

    fn try_scope(&mut self, step: &Step, wants_a_counterexample: bool) {
        let scope = &step.scope;
        let place = self.solver.place_of(&self.problem.background, scope);
        let background = place.get(self.clock, || self.solver.prepare(&self.problem.background, scope, self.clock));
        let is_optional = step.occasion == Occasion::IfEasy && self.decision.model.is_some();
        let (translation, values) = match background {
            Some(Background::Ready(translation, values)) => (translation, values),
            Some(Background::NoModel(cuts)) => return self.note_no_model(scope, cuts),
            Some(Background::TooHard) => return,
            Some(Background::TooLarge) | None => return self.has_given_up = true,
        };

        let effort = self.solver.effort(if is_optional { EASY_QUESTION } else { ONE_QUESTION }, self.clock);
        let allowed = effort.left;
        let mut translation = Translation::clone(translation);
        translation.translator.effort = effort;
        let copied = translation.translator.effort.spend((translation.translator.circuit.size() / GATES_A_STEP) as u64);
        if copied.is_err() || translation.add(&self.problem.event.part).is_err() {
            return self.has_given_up |= !is_optional;
        }
        if self.has_model(scope, &translation, values) && wants_a_counterexample {
            let mut search = Search::new(translation, values.clone());
            let is_spent = self.refute(&mut search).is_err();
            self.has_given_up |= is_spent && !is_optional;
            self.spent += allowed - search.translation.translator.effort.left;
        }
    }

    fn note_no_model(&mut self, scope: &Scope, cuts: &Cuts) {
        self.decision.without_model = Some((scope.clone(), cuts.clone()));
        self.last_cuts = Some(cuts.clone());
    }

    fn has_model(&mut self, scope: &Scope, translation: &Translation, values: &Assignment) -> bool {
        let cuts = &translation.translator.cuts;
        if self.decision.model.as_ref().is_some_and(|model| cuts.cover(&model.cuts)) {
            return true;
        }
        let shared = self.problem.event.existence(scope);
        match shared.get(self.clock, || self.find_model(translation, values).unwrap_or(Existence::Open)) {
            Some(Existence::Yes(model)) => {
                // One scope's model that is in doubt puts the whole result in doubt.
                let doubt = model.doubt.or(self.decision.model.as_ref().and_then(|earlier| earlier.doubt));
                self.decision.model = Some(Model { doubt, ..model.clone() });
                return true;
            }
            Some(Existence::No(cuts)) => self.note_no_model(scope, cuts),
            Some(Existence::Open) | None => {}
        }
        false
    }

    /// An environment with the values of the model, and the identifiers that have one.
    fn read(&self, search: &mut Search, candidate: &Candidate) -> (Env, Slots) {
        let mut env = self.setup.env(Random::new(self.setup.search.seed), self.clock.deadline);
        let translator = &mut search.translation.translator;
        let mut known = Slots::new();
        for unknown in self.sequent.last.unknowns() {
            if let Some(value) = translator.value_of(unknown.slot, &unknown.of, &mut search.values) {
                env.bind(unknown.slot, value);
                known.insert(unknown.slot);
            }
        }
        env.hints = translator.hints(&candidate.claims, &mut search.values);
        (env, known)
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

    fn find_model(&self, translation: &Translation, values: &Assignment) -> Result<Existence, Spent> {
        let mut search = Search::new(translation.clone(), values.clone());
        search.translation.translator.effort = self.solver.effort(ONE_QUESTION, self.clock);
        let trial = Trial::new(self.setup, self.sequent).map_err(|_| Spent)?;
        let mut heeded = Vec::new();
        while let Some(candidate) = search.find()? {
            let (mut env, known) = self.read(&mut search, &candidate);
            let glance = trial.glance(&mut env, &known);
            if let Some(objection) = glance.objection {
                Self::heed(&mut search, objection, &mut heeded)?;
                continue;
            }
            let doubt = match trial.hypotheses_hold(&mut env, &known) {
                Some(true) => None,
                Some(false) => return Ok(Existence::Open),
                None => candidate.doubt,
            };
            return Ok(Existence::Yes(Model { doubt, assumed: glance.assumed, cuts: translation.translator.cuts.clone() }));
        }
        // If it took a theorem to leave no model, the clauses that are looked at for a conflict would not explain it.
        Ok(if heeded.is_empty() { Existence::No(search.translation.translator.cuts) } else { Existence::Open })
    }

    fn refute(&mut self, search: &mut Search) -> Result<(), Spent> {
        let negated_goal = search.translation.fact(&self.problem.goal, Need::False)?;
        search.require(&negated_goal);
        let mut heeded = Vec::new();
        while let Some(candidate) = search.find()? {
            let trial = Trial::new(self.setup, self.sequent).map_err(|_| Spent)?;
            let (mut env, known) = self.read(search, &candidate);
            let of_goal = trial.objection_to_goal(&mut env, &known);
            self.decision.has_met_undefined_goal |= of_goal.is_some();
            if let Some(objection) = of_goal.or_else(|| trial.glance(&mut env, &known).objection) {
                Self::heed(search, objection, &mut heeded)?;
                continue;
            }
            match counterexample::confirm(self.setup, self.sequent, &mut env) {
                Ok(confirmed) => self.decision.refutation = Some(confirmed),
                Err(why) if candidate.doubt.is_none() => self.decision.unconfirmed = Some(why.reason()),
                Err(_) => self.decision.has_suspect = true,
            }
            // A larger scope would have the same candidate.
            return Err(Spent);
        }
        let cuts = search.translation.translator.cuts.clone();
        self.decision.exhausted.retain(|smaller| !cuts.cover(smaller));
        self.decision.exhausted.push(cuts.clone());
        self.last_cuts = Some(cuts);
        Ok(())
    }
}
