//! Whether the axioms and invariants of a component can hold together. If they cannot, every obligation that assumes
//! them is true for no good reason, and no obligation says so.
//!
//! A model settles the question. Failing to find one does not, as the search is random and its sets are finite. So a
//! contradiction is reported only with a proof, and a failed search is reported as that.

mod cases;
mod contradiction;
mod laws;
mod linear;
mod sets;
#[cfg(test)]
mod tests;
mod translate;

use std::collections::BTreeSet;

use contradiction::Finder;
use railcheck_harness::Random;
use rossi::formula::tag::LiteralPredOp;
use rossi::formula::{ExpressionKind, FormulaRef, Predicate, SealedTypeEnvironment, TypeEnvironmentBuilder};
use rossi_prove::ProverSequent;

use crate::bounded::{self, Problems, Wanted};
use crate::hypotheses::{Label, Labels, hypotheses};
use crate::layers::{Blank, Sampler};
use crate::notation::text;
use crate::options::Options;
use crate::project::Project;
use crate::sequent::{Sequent, Workshop};
use crate::setup::Setup;

/// The effort for finding one model.
const FUEL: u64 = 30_000_000;
const ATTEMPTS: u64 = 5000;

/// An axiom or an invariant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Premise {
    /// `COMPONENT/LABEL`.
    pub label: String,
    /// Its formula.
    pub text: String,
}

/// A context or machine whose axioms and invariants are not known to have a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Doubt {
    /// The first component that has all of `premises`.
    pub component: String,
    /// Whether it is shown that there is no model. Otherwise the search just found none.
    pub is_contradictory: bool,
    /// Those that exclude each other, or else the one that stood in the search's way most.
    pub premises: Vec<Premise>,
}

/// All that one component takes for granted. Theorems are left out, as each has an obligation of its own.
pub(crate) struct Premises {
    component: String,
    /// The components that it extends, refines or sees, and itself.
    visible: BTreeSet<String>,
    labels: Vec<String>,
    predicates: Vec<Predicate>,
    /// The places of the obligations that assume them all.
    assumed_by: Vec<usize>,
}

impl Project {
    /// Those of each component, after those of the components that it builds on.
    pub(crate) fn premises(&self) -> Vec<Premises> {
        let mut own: Vec<(&str, Vec<(&str, &Predicate)>)> = Vec::new();
        for context in self.model.contexts.values() {
            let axioms = context.record.axioms.iter().filter(|axiom| !axiom.is_theorem);
            own.push((context.name(), axioms.map(|axiom| (&*axiom.label, &axiom.typed)).collect()));
        }
        for machine in self.model.machines.values() {
            let invariants = machine.record.invariants.iter().filter(|invariant| !invariant.is_theorem);
            own.push((machine.name(), invariants.map(|invariant| (&*invariant.label, &invariant.typed)).collect()));
        }
        own.sort_by_cached_key(|&(name, _)| (self.visible_from(name).len(), name));

        let mut all = Vec::new();
        for (component, _) in &own {
            let visible = self.visible_from(component);
            let mut labels = Vec::new();
            let mut predicates = Vec::new();
            for (name, clauses) in own.iter().filter(|(name, _)| visible.contains(name)) {
                labels.extend(clauses.iter().map(|(label, _)| format!("{name}/{}", label.trim())));
                predicates.extend(clauses.iter().map(|(_, typed)| typed.strip_ascriptions()));
            }
            let assumes_all = |sequent: &ProverSequent| predicates.iter().all(|own| sequent.contains_hypothesis(own));
            let places = 0..self.obligations.len();
            all.push(Premises {
                component: format!("{}{component}", self.prefix),
                visible: visible.iter().map(|name| format!("{}{name}", self.prefix)).collect(),
                assumed_by: places.filter(|&i| self.obligations[i].sequent.as_ref().is_ok_and(assumes_all)).collect(),
                labels,
                predicates,
            });
        }
        all
    }
}

/// The type of each identifier and carrier set in the predicates.
fn types_in(predicates: &[Predicate]) -> SealedTypeEnvironment {
    let mut types = TypeEnvironmentBuilder::new();
    let mut carriers = Vec::new();
    let mut open: Vec<FormulaRef> = predicates.iter().map(FormulaRef::Pred).collect();
    while let Some(part) = open.pop() {
        open.extend((0..part.child_count()).filter_map(|place| part.child(place)));
        let of = match part {
            FormulaRef::Expr(expression) => expression.ty(),
            FormulaRef::Decl(declaration) => declaration.ty(),
            FormulaRef::Pred(_) => None,
        };
        let Some(of) = of else { continue };
        of.collect_given_sets(&mut carriers);
        if let FormulaRef::Expr(expression) = part
            && let ExpressionKind::FreeIdentifier(name) = expression.kind()
        {
            types.insert(name, of.clone());
        }
    }
    carriers.iter().for_each(|name| types.add_given_set(name));
    types.into_snapshot()
}

enum Found {
    Model,
    /// With the place of the premise that stood in the way most, if one did.
    Nothing(Option<usize>),
}

impl Premises {
    fn premise(&self, place: usize) -> Premise {
        Premise { label: self.labels[place].clone(), text: text(&self.predicates[place]) }
    }

    /// The sequent `premises ⊢ ⊥`. Its hypotheses belong to no component, so they make a single layer, and no pool of
    /// models has to be filled.
    fn sequent(&self, workshop: &mut Workshop) -> Option<Sequent> {
        let label = |name: &String| Label { name: name.clone(), component: None, is_theorem: false, proof: None };
        let labels: Labels = self.predicates.iter().cloned().zip(self.labels.iter().map(label)).collect();
        let goal = self.predicates.first()?.factory().literal_predicate(LiteralPredOp::BFalse, None);
        let stated = ProverSequent::new(types_in(&self.predicates), self.predicates.clone(), [], [], goal);
        let hypotheses = hypotheses(&stated, &labels, &[]).ok()?;
        workshop.sequent(&stated, hypotheses).ok()
    }

    fn search(&self, of_project: &Setup, fuel: u64) -> Found {
        if self.predicates.is_empty() {
            return Found::Model;
        }
        let options = Options {
            time_limit: of_project.time_limit,
            uses_solver: of_project.solver.is_some(),
            ..Options::default()
        };
        let mut workshop = Workshop::default();
        workshop.problems = options.uses_solver.then(Problems::default);
        let Some(sequent) = self.sequent(&mut workshop) else { return Found::Nothing(None) };
        let setup = Setup::new(workshop.compiler, of_project.search.clone(), &options);
        let clock = setup.clock();
        if bounded::decide(&setup, &sequent, &clock, Wanted::Model).model.is_some_and(|model| model.doubt.is_none()) {
            return Found::Model;
        }
        let blank = |_: &str| setup.env(Random::new(setup.search.seed), clock.deadline);
        let mut env = blank("");
        env.fuel = fuel;
        let mut sampler = Sampler::new(&sequent.last, Blank { env: &blank, clock: &clock, is_patient: true });
        while sampler.attempts < ATTEMPTS && env.spend(1).is_ok() {
            if sampler.next(&mut env).is_some() {
                return Found::Model;
            }
        }
        let label = sampler.worst_obstacle().and_then(|(conjunct, _)| conjunct.label.as_ref());
        Found::Nothing(self.labels.iter().position(|own| Some(own) == label))
    }

    /// Where a component that it builds on has no known model, it `is_hopeless`, and only a contradiction is news.
    fn doubt(&self, setup: &Setup, finder: &mut Finder, is_hopeless: bool) -> Option<Doubt> {
        let found = if is_hopeless { Found::Nothing(None) } else { self.search(setup, FUEL) };
        let Found::Nothing(obstacle) = found else { return None };
        let clock = setup.clock();
        let contradiction = finder.find(&self.predicates, &|| clock.must_stop());
        let is_contradictory = contradiction.is_some();
        if is_hopeless && !is_contradictory {
            return None;
        }
        let places = contradiction.unwrap_or_else(|| obstacle.into_iter().collect());
        let premises = places.into_iter().map(|place| self.premise(place)).collect();
        Some(Doubt { component: self.component.clone(), is_contradictory, premises })
    }
}

/// The doubts about the wanted components, and about those that they build on. `has_model` says of an obligation, by its
/// place, whether a search has met a model of its hypotheses.
pub(crate) fn doubts(
    all: &[Premises],
    setup: &Setup,
    is_wanted: &dyn Fn(&str) -> bool,
    has_model: &dyn Fn(usize) -> bool,
) -> Vec<Doubt> {
    let wanted = all.iter().filter(|premises| is_wanted(&premises.component));
    let needed: BTreeSet<&String> = wanted.flat_map(|premises| &premises.visible).collect();
    let mut finder = Finder::default();
    let mut doubts: Vec<Doubt> = Vec::new();
    for premises in all.iter().filter(|premises| needed.contains(&premises.component)) {
        let inherited: Vec<&Doubt> = doubts.iter().filter(|old| premises.visible.contains(&old.component)).collect();
        let is_settled =
            inherited.iter().any(|old| old.is_contradictory) || premises.assumed_by.iter().copied().any(has_model);
        if !is_settled && !setup.search.is_interrupted() {
            let new = premises.doubt(setup, &mut finder, !inherited.is_empty());
            doubts.extend(new);
        }
    }
    doubts
}
