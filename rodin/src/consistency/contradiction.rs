//! Showing that predicates exclude each other, for carrier sets of every size and for all integers.
//!
//! There are two ways, and each answers only when it is certain. Where the predicates leave every identifier few
//! values, all are tried. Otherwise the predicates are weakened to linear inequalities, and those are refuted.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use rossi::formula::tag::AssocPredOp;
use rossi::formula::{Predicate, PredicateKind};

use super::translate::Translator;
use super::types_in;
use crate::compile::Compiler;
use crate::eval::Env;
use crate::sequent::introduce;
use crate::solve::{Plan, SuggestedSize};
use crate::syntax::{Predicate as Compiled, Reads, Slots, Universal, conjuncts};
use crate::value::Value;

/// The fuel for one way on one group of predicates.
const FUEL: u64 = 500_000;
/// How often the terms that one translation meets are put into the quantifiers of the next.
const ROUNDS: usize = 3;
/// How many small groups are tried before all the predicates together.
const MAX_GROUPS: usize = 200;

/// Whether every possible value was tried, and none will do. `None` if they cannot be listed.
fn no_value_will_do(predicates: &[Predicate]) -> Option<bool> {
    let mut compiler = Compiler::default();
    let mut given = Vec::new();
    for predicate in predicates {
        given.extend(conjuncts(&compiler.closed(predicate).ok()?));
    }
    let slots = given.iter().flat_map(|conjunct| conjunct.slots()).collect();
    let mut unknowns = introduce(&mut compiler, &types_in(predicates), slots, &mut Slots::new()).ok()?;
    let mut env = Env::unseeded(compiler.slot_count());

    // Carrier sets of one size are all alike, so one will do, but only if the predicates fix the size.
    for step in Plan::new(&unknowns, &given).steps {
        if let Some(SuggestedSize { size, is_exact: is_fixed }) = step.carrier {
            env.bind(step.slot, (is_fixed && size > 0).then(|| Value::carrier(step.slot, size))?);
        }
    }
    unknowns.retain(|unknown| !unknown.is_carrier());
    let body = Arc::new(Compiled::Literal(false));
    let none = Compiled::ForAll(Arc::new(Universal::new(Vec::new(), Plan::new(&unknowns, &given), body)));
    env.within(FUEL, |env| env.holds(&none)).ok()
}

/// The sets that must be finite for the predicate to mean anything, such as `S` in `card(S) = 3`.
fn implied_finite(lemma: &Predicate) -> Vec<Predicate> {
    match lemma.kind() {
        PredicateKind::Simple(_) => vec![lemma.clone()],
        PredicateKind::Associative { op: AssocPredOp::LAnd, children } => {
            children.iter().flat_map(implied_finite).collect()
        }
        _ => Vec::new(),
    }
}

pub fn has_absurd_consequence(predicates: &[Predicate]) -> bool {
    let Some(first) = predicates.first() else { return false };
    let mut all = predicates.to_vec();
    all.extend(predicates.iter().flat_map(|predicate| implied_finite(&predicate.wd_lemma())));
    let mut translator = Translator::new(first.factory().clone());
    (0..ROUNDS).any(|_| translator.round(&all).is_refuted(FUEL))
}

/// The places of some predicates.
type Group = Vec<usize>;

/// Groups that speak of the same identifiers, smallest first. Predicates that play no part make both ways slow.
fn groups(predicates: &[Predicate]) -> Vec<Group> {
    let names_in = |predicate: &Predicate| predicate.free_identifiers().iter().cloned().collect::<BTreeSet<String>>();
    let of_each: Vec<BTreeSet<String>> = predicates.iter().map(names_in).collect();
    let mut topics: BTreeSet<BTreeSet<String>> = of_each.iter().cloned().collect();
    for name in of_each.iter().flatten().collect::<BTreeSet<_>>() {
        topics.insert(of_each.iter().filter(|names| names.contains(name)).flatten().cloned().collect());
    }
    let about = |topic: &BTreeSet<String>| (0..predicates.len()).filter(|&i| of_each[i].is_subset(topic)).collect();
    let mut groups: Vec<Group> = topics.iter().map(about).collect::<BTreeSet<Group>>().into_iter().collect();
    groups.retain(|group| group.len() < predicates.len());
    groups.sort_by_key(Vec::len);
    groups.truncate(MAX_GROUPS);
    groups.push((0..predicates.len()).collect());
    groups
}

/// Looks for contradictions. It remembers its answers, as components inherit most of their predicates.
#[derive(Default)]
pub struct Finder {
    answers: HashMap<Vec<Predicate>, bool>,
}

impl Finder {
    fn is_contradictory(&mut self, predicates: &[Predicate], group: &[usize]) -> bool {
        let chosen: Vec<Predicate> = group.iter().map(|&place| predicates[place].clone()).collect();
        let decide =
            |chosen: &Vec<Predicate>| no_value_will_do(chosen).unwrap_or_else(|| has_absurd_consequence(chosen));
        *self.answers.entry(chosen).or_insert_with_key(decide)
    }

    /// Some of the predicates that certainly exclude each other, less those that the proof can do without. It gives up
    /// once it `must_stop`.
    pub fn find(&mut self, predicates: &[Predicate], must_stop: &dyn Fn() -> bool) -> Option<Group> {
        let mut candidates = groups(predicates).into_iter().take_while(|_| !must_stop());
        let mut needed = candidates.find(|group| self.is_contradictory(predicates, group))?;
        for place in needed.clone().into_iter().rev().take_while(|_| !must_stop()) {
            let fewer: Group = needed.iter().copied().filter(|&other| other != place).collect();
            if self.is_contradictory(predicates, &fewer) {
                needed = fewer;
            }
        }
        Some(needed)
    }
}
