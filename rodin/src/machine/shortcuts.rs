//! Cheap ways to see that a guard is well defined.
//!
//! The full question is whether some parameters meet all the earlier guards and break the lemma. That reads nearly every
//! variable, so its answer is seldom in a table. Mostly, though, each part of the lemma follows from one earlier conjunct
//! or from none, and so small a question has few answers to remember.

use super::query::{Keys, Query};
use crate::solve::Unknown;
use crate::syntax::{Chain, Expression, Pred, Predicate, Reads, Relation, Slots, Type, conjuncts, not, relation};

/// `x ∈ A ∩ B` as `x ∈ A` and `x ∈ B`.
fn pieces(conjunct: &Pred) -> Vec<Pred> {
    if let Predicate::Relation(Relation::In, element, set) = &**conjunct
        && let Expression::Chain(Chain::BInter, sets) = &**set
    {
        return sets.iter().map(|set| relation(Relation::In, element, set)).collect();
    }
    vec![Pred::clone(conjunct)]
}

/// For each conjunct of the claim, some queries. If one of them has no answer, that conjunct holds wherever `given` does.
pub fn shortcuts(claim: &Pred, given: &[Pred], parameters: &[Unknown], keys: &mut Keys) -> Vec<Vec<Query>> {
    let given: Vec<Pred> = given.iter().flat_map(pieces).collect();
    let mut query = |conjuncts: &[Pred]| {
        let slots: Slots = conjuncts.iter().flat_map(|conjunct| conjunct.slots()).collect();
        let read: Vec<Unknown> =
            parameters.iter().filter(|parameter| slots.contains(&parameter.slot)).cloned().collect();
        // Without the other guards, a parameter has all the values of its type.
        let are_few = read.iter().all(|parameter| matches!(parameter.of, Type::Bool | Type::Carrier(_)));
        are_few.then(|| Query::new(String::new(), &read, conjuncts, &Slots::new(), keys))
    };
    let mut all = Vec::new();
    for part in conjuncts(claim) {
        let mut queries: Vec<Query> = query(&[not(Pred::clone(&part))]).into_iter().collect();
        let related = given.iter().filter(|premise| !premise.slots().is_disjoint(&part.slots()));
        queries.extend(related.filter_map(|premise| query(&[Pred::clone(premise), not(Pred::clone(&part))])));
        queries.sort_by_key(|query| query.key.reads.len());
        all.push(queries);
    }
    all
}
