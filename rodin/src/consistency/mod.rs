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
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use contradiction::Finder;
use rossi::formula::tag::LiteralPredOp;
use rossi::formula::{ExpressionKind, FormulaRef, Predicate, SealedTypeEnvironment, TypeEnvironmentBuilder};
use rossi_prove::ProverSequent;

use crate::checker::Checker;
use crate::compile::Compiler;
use crate::eval::Env;
use crate::layers::{Layers, Sampler};
use crate::project::Project;
use crate::sequent::{Label, Labels, Sequent, text};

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

    fn search(&self, seed: u64, fuel: u64, deadline: Option<Instant>) -> Found {
        let Some(first) = self.predicates.first() else { return Found::Model };
        // Hypotheses that belong to no component make a single layer, so no pool of models has to be filled.
        let label = |name: &String| Label { name: name.clone(), component: None, is_theorem: false, proof: None };
        let labels: Labels = self.predicates.iter().cloned().zip(self.labels.iter().map(label)).collect();
        let goal = first.factory().literal_predicate(LiteralPredOp::BFalse, None);
        let stated = ProverSequent::new(types_in(&self.predicates), self.predicates.clone(), [], [], goal);
        let mut compiler = Compiler::default();
        let Ok(sequent) = Sequent::new(&stated, &labels, &[], &mut compiler, &mut Layers::default()) else {
            return Found::Nothing(None);
        };

        let mut env = Env::new(compiler.slot_count(), seed);
        env.literals = Arc::new(BTreeSet::from_iter(compiler.literals.iter().copied()).into_iter().collect());
        env.counts = Arc::new(compiler.counts.iter().copied().collect());
        env.deadline = deadline;
        env.fuel = fuel;
        let mut sampler = Sampler::new(&sequent.last, &|_| Env::new(compiler.slot_count(), seed));
        while sampler.attempts < ATTEMPTS && env.spend(1).is_ok() {
            if sampler.next(&mut env).is_some() {
                return Found::Model;
            }
        }
        let worst = sampler.blocked.iter().max_by_key(|(_, (count, _))| count);
        let label = worst.and_then(|(&place, _)| sequent.last.conjuncts()[place].label.as_ref());
        Found::Nothing(self.labels.iter().position(|own| Some(own) == label))
    }

    /// Where a component that it builds on has no known model, it `is_hopeless`, and only a contradiction is news.
    fn doubt(&self, checker: &Checker, finder: &mut Finder, is_hopeless: bool) -> Option<Doubt> {
        if self.assumed_by.iter().any(|&place| checker.has_met_a_model(place)) {
            return None;
        }
        let search = || self.search(checker.search.seed, FUEL, Some(Instant::now() + checker.time_limit));
        let Found::Nothing(obstacle) = (if is_hopeless { Found::Nothing(None) } else { search() }) else { return None };
        let deadline = Instant::now() + checker.time_limit;
        let must_stop = || Instant::now() > deadline || checker.search.interrupt.load(Ordering::Relaxed);
        let contradiction = finder.find(&self.predicates, &must_stop);
        let is_contradictory = contradiction.is_some();
        let places = contradiction.unwrap_or_else(|| obstacle.into_iter().collect());
        let premises = places.into_iter().map(|place| self.premise(place)).collect();
        (is_contradictory || !is_hopeless).then(|| Doubt {
            component: self.component.clone(),
            is_contradictory,
            premises,
        })
    }
}

impl Checker {
    /// The components without a known model, among those that are wanted and those that they build on. Pinned sets and
    /// constants play no part. It is quickest after the obligations have been searched, as their models count.
    pub fn doubts(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<Doubt> {
        let wanted = self.premises.iter().filter(|premises| is_wanted(&premises.component));
        let needed: BTreeSet<&String> = wanted.flat_map(|premises| &premises.visible).collect();
        let mut finder = Finder::default();
        let mut doubts: Vec<Doubt> = Vec::new();
        for premises in self.premises.iter().filter(|premises| needed.contains(&premises.component)) {
            let inherited: Vec<&Doubt> =
                doubts.iter().filter(|old| premises.visible.contains(&old.component)).collect();
            if inherited.iter().any(|old| old.is_contradictory) || self.search.interrupt.load(Ordering::Relaxed) {
                continue;
            }
            let new = premises.doubt(self, &mut finder, !inherited.is_empty());
            doubts.extend(new);
        }
        doubts
    }
}
