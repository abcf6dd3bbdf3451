//! A proof obligation, ready to be searched.
//!
//! rossi gives a goal and one flat list of hypotheses. Most of those are the axioms and invariants that every obligation
//! of the machine has. So the list is cut up again by the component that each hypothesis comes from, and each run becomes
//! a layer that the obligations share. What remains, such as an event's guards, is a last layer of the sequent's own.

use std::collections::HashMap;
use std::sync::Arc;

use rossi::formula::tag::{BinaryPredOp, QuantPredOp};
use rossi::formula::{self as source, Predicate, PredicateKind, SealedTypeEnvironment};
use rossi_prove::ProverSequent;

use crate::bounded::{Part, Problem, Problems};
use crate::compile::Compiler;
use crate::definitions::{self, Definitions, Finder};
use crate::eval::Env;
use crate::hypotheses::{Hypothesis, Label};
use crate::layers::{Conjunct, Layer, Layers};
use crate::proofs::{Closed, Proof};
use crate::solve::Unknown;
use crate::syntax::{Pred, Reads, Slots, conjuncts, not};
use crate::value::NoValue;

/// The fuel for a hypothesis that has no identifiers.
const CLOSED_FORMULA: u64 = 3_000_000;

pub struct Sequent {
    /// The hypotheses. The last layer has the event's, and the identifiers that only the goal mentions.
    pub last: Arc<Layer>,
    /// The same with the negated goal for one more hypothesis, which steers a search toward a counterexample.
    pub negated: Layer,
    pub goal: Pred,
    pub stated_goal: Predicate,
    /// Those of the layers.
    pub stated_hypotheses: Vec<Predicate>,
    /// The hypotheses that no search builds on. A model is held against them afterwards.
    pub deferred: Vec<Deferred>,
    /// The identifiers that have been replaced by their definitions.
    pub large: Arc<Definitions>,
    /// The functions that have been made a finite table with a default, each with its domain in words.
    pub tables: Vec<(String, String)>,
    /// The same sequent for the bounded solver, if that is used.
    pub problem: Option<Problem>,
}

/// A theorem that is dear to evaluate, and should follow from the other hypotheses. Or else an axiom that cannot be
/// evaluated and has no identifiers, and so is as true in one model as in any other.
pub struct Deferred {
    pub predicate: Pred,
    /// Such as `M1/inv2`.
    pub name: String,
    pub is_theorem: bool,
    pub is_proved: bool,
    /// Whether it is known that no model will let it be evaluated.
    pub is_always_assumed: bool,
}

/// What the sequents of a project are made with, and share.
#[derive(Default)]
pub struct Workshop {
    pub compiler: Compiler,
    pub layers: Layers,
    /// Present if the sequents are for the solver too.
    pub problems: Option<Problems>,
    finder: Finder,
    /// Of each hypothesis without identifiers, whether the evaluator is at a loss with it.
    is_beyond_evaluation: HashMap<Predicate, bool>,
}

/// The identifiers among `slots` that are new, with the carrier sets of their types.
pub fn introduce(
    compiler: &mut Compiler,
    types: &SealedTypeEnvironment,
    slots: Slots,
    seen: &mut Slots,
) -> Result<Vec<Unknown>, String> {
    let mut unknowns = Vec::new();
    for slot in slots {
        if seen.insert(slot) {
            let of: &source::Type = types.get(compiler.name(slot)).ok_or("an identifier has no type")?;
            let of = compiler.of_type(of)?;
            let mut carriers = Slots::new();
            of.add_carriers(&mut carriers);
            unknowns.extend(introduce(compiler, types, carriers, seen)?);
            unknowns.push(Unknown { slot, of });
        }
    }
    Ok(unknowns)
}

/// The conjuncts of the goal's negation. Its outer bound identifiers become free, and are added to `unknowns`.
fn negation(goal: &Predicate, compiler: &mut Compiler, unknowns: &mut Vec<Unknown>) -> Result<Vec<Pred>, String> {
    match goal.kind() {
        PredicateKind::Quantified { op: QuantPredOp::Forall, decls, .. } => {
            let mut names = Vec::new();
            for declaration in decls {
                // No identifier of a project can be spelled so.
                let name = format!("#{}", unknowns.len());
                let of = declaration.ty().ok_or("a bound identifier has no type")?;
                unknowns.push(Unknown { slot: compiler.slot(&name), of: compiler.of_type(of)? });
                names.push(Some(goal.factory().free_identifier(name, None, Some(of.clone()))));
            }
            negation(&goal.instantiate(&names), compiler, unknowns)
        }
        PredicateKind::Binary { op: BinaryPredOp::LImp, left, right } => {
            Ok([conjuncts(&compiler.closed(left)?), negation(right, compiler, unknowns)?].concat())
        }
        _ => Ok(conjuncts(&not(compiler.closed(goal)?))),
    }
}

/// The hypotheses of one sequent, sorted by who is to get them.
#[derive(Default)]
struct Sorted<'a> {
    /// These have the definitions of large identifiers written in.
    for_evaluator: Vec<Hypothesis<'a>>,
    for_solver: Vec<Hypothesis<'a>>,
    deferred: Vec<Deferred>,
    stated_deferred: Vec<Predicate>,
}

/// Splits the hypotheses into those that come from components, and the sequent's own.
fn shared_and_own<'h, 'a>(hypotheses: &'h [Hypothesis<'a>]) -> (&'h [Hypothesis<'a>], &'h [Hypothesis<'a>]) {
    hypotheses.split_at(hypotheses.iter().rposition(|hypothesis| hypothesis.owner.is_some()).map_or(0, |last| last + 1))
}

impl Workshop {
    /// Finds the identifiers that are too large, and adds the hypotheses and types that make a function a table.
    fn define_large(
        &mut self,
        hypotheses: &mut Vec<Hypothesis>,
        types: &mut SealedTypeEnvironment,
        tables: &mut Vec<(String, String)>,
    ) -> Arc<Definitions> {
        // One table may settle other identifiers, so they are made one by one.
        loop {
            let predicates: Vec<&Predicate> = hypotheses.iter().map(|hypothesis| &hypothesis.predicate).collect();
            let large = self.finder.definitions(&predicates, &mut self.compiler);
            let found = predicates.iter().enumerate().find_map(|(place, hypothesis)| {
                let mut new = self.finder.tables(hypothesis, &large, &mut self.compiler).into_iter();
                Some((place, new.find(|table| tables.iter().all(|(name, _)| *name != table.name))?))
            });
            let Some((place, table)) = found else { return large };
            let mut more_types = types.to_builder();
            table.identifiers.into_iter().for_each(|(name, of)| more_types.insert(name, of));
            *types = more_types.into_snapshot();
            let added = table.hypotheses.map(|predicate| Hypothesis { predicate, label: None, ..hypotheses[place] });
            hypotheses.splice(place..place, added);
            tables.push((table.name, table.keys));
        }
    }

    fn is_beyond_evaluation(&mut self, stated: &Predicate, compiled: &Pred) -> bool {
        let slots = self.compiler.slot_count();
        stated.free_identifiers().is_empty()
            && *self.is_beyond_evaluation.entry(stated.clone()).or_insert_with(|| {
                let value = Env::unseeded(slots).within(CLOSED_FORMULA, |env| env.holds(compiled));
                matches!(value, Err(NoValue::Unknown(_) | NoValue::Spent))
            })
    }

    /// `original` is what `stated` was before the definitions were written in.
    fn defer(&mut self, label: &Label, original: &Predicate, stated: &Predicate) -> Result<Option<Deferred>, String> {
        let predicate = self.compiler.closed(stated)?;
        let is_dear = predicate.has_quantifier() || stated != original;
        let is_always_assumed = label.component.is_some() && self.is_beyond_evaluation(stated, &predicate);
        Ok((is_always_assumed || (label.is_theorem && is_dear)).then(|| Deferred {
            predicate,
            name: label.name.clone(),
            is_theorem: label.is_theorem,
            is_proved: label.proof == Some(Proof::Current(Closed::ByProvers)),
            is_always_assumed,
        }))
    }

    fn sort<'a>(&mut self, hypotheses: Vec<Hypothesis<'a>>, large: &Definitions) -> Result<Sorted<'a>, String> {
        let mut sorted = Sorted::default();
        for hypothesis in hypotheses {
            let original = &hypothesis.predicate;
            let Some(stated) = large.written_in(original) else {
                sorted.for_solver.push(hypothesis);
                continue;
            };
            match hypothesis.label.map(|label| self.defer(label, original, &stated)).transpose()?.flatten() {
                Some(deferred) => {
                    let definitions = definitions::among(original, large);
                    sorted.for_solver.extend(definitions.map(|predicate| Hypothesis { predicate, ..hypothesis }));
                    sorted.deferred.push(deferred);
                    sorted.stated_deferred.push(stated);
                }
                None => {
                    sorted.for_evaluator.push(Hypothesis { predicate: stated, ..hypothesis });
                    sorted.for_solver.push(hypothesis);
                }
            }
        }
        Ok(sorted)
    }

    /// The conjuncts of the hypotheses, and the identifiers in them or in `more` that have not been `seen`.
    fn compile(
        &mut self,
        hypotheses: &[Hypothesis],
        more: Slots,
        types: &SealedTypeEnvironment,
        seen: &mut Slots,
    ) -> Result<(Vec<Unknown>, Vec<Conjunct>), String> {
        let mut given = Vec::new();
        let mut unknowns = Vec::new();
        for Hypothesis { predicate: stated, label, .. } in hypotheses {
            for predicate in conjuncts(&self.compiler.closed(stated)?) {
                let conjunct = Conjunct::new(predicate, stated.clone(), label.map(|label| label.name.clone()));
                unknowns.extend(introduce(&mut self.compiler, types, conjunct.slots(), seen)?);
                given.push(conjunct);
            }
        }
        unknowns.extend(introduce(&mut self.compiler, types, more, seen)?);
        Ok((unknowns, given))
    }

    fn last_layer(
        &mut self,
        hypotheses: &[Hypothesis],
        more: Slots,
        types: &SealedTypeEnvironment,
    ) -> Result<Layer, String> {
        let (shared, own) = shared_and_own(hypotheses);
        let mut seen = Slots::new();
        let mut parent = None;
        for of_one_component in shared.chunk_by(|a, b| a.owner == b.owner) {
            let (unknowns, given) = self.compile(of_one_component, Slots::new(), types, &mut seen)?;
            parent = Some(self.layers.share(Layer::new(parent, unknowns, given)));
        }
        let (unknowns, given) = self.compile(own, more, types, &mut seen)?;
        Ok(Layer::new(parent, unknowns, given))
    }

    fn problem(
        &mut self,
        sorted: &Sorted,
        goal: &Predicate,
        mut more: Slots,
        types: &SealedTypeEnvironment,
    ) -> Result<Option<Problem>, String> {
        if self.problems.is_none() {
            return Ok(None);
        }
        let goal = self.compiler.closed(goal)?;
        goal.add_slots(&mut more);
        let (shared, own) = shared_and_own(&sorted.for_solver);
        let mut seen = Slots::new();
        let (unknowns, given) = self.compile(shared, Slots::new(), types, &mut seen)?;
        let background = Part::new(unknowns, given, &self.compiler);
        let (unknowns, given) = self.compile(own, more, types, &mut seen)?;
        let event = Part::new(unknowns, given, &self.compiler);
        Ok(self.problems.as_mut().map(|problems| problems.share(background, event, &sorted.stated_deferred, goal)))
    }

    /// The error is a formula that cannot be compiled.
    pub fn sequent(&mut self, sequent: &ProverSequent, mut hypotheses: Vec<Hypothesis>) -> Result<Sequent, String> {
        let mut types = sequent.type_env().clone();
        let mut tables = Vec::new();
        let large = self.define_large(&mut hypotheses, &mut types, &mut tables);
        let sorted = self.sort(hypotheses, &large)?;
        let stated_goal = large.written_in_goal(sequent.goal());
        let goal = self.compiler.closed(&stated_goal)?;

        let mut more = goal.slots();
        sorted.deferred.iter().for_each(|deferred| deferred.predicate.add_slots(&mut more));
        let last = Arc::new(self.last_layer(&sorted.for_evaluator, more.clone(), &types)?);
        let problem = self.problem(&sorted, sequent.goal(), more, &types)?;

        let mut witnesses = Vec::new();
        let opposite = negation(&stated_goal, &mut self.compiler, &mut witnesses)?;
        let of_goal = |predicate| Conjunct::new(predicate, stated_goal.clone(), None);
        let negated = last.extended(witnesses, opposite.into_iter().map(of_goal).collect());
        let stated_hypotheses = sorted.for_evaluator.into_iter().map(|hypothesis| hypothesis.predicate).collect();
        Ok(Sequent {
            last,
            negated,
            goal,
            stated_goal,
            stated_hypotheses,
            deferred: sorted.deferred,
            large,
            tables,
            problem,
        })
    }
}
