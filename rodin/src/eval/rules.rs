//! Relations that are given by a rule, and may have no end: a `λ`, a product, `id` and its kin, and any of those with a
//! finite table on top. What is asked of them is answered from their form.

use std::sync::Arc;

use super::{Arrow, Env, Space, decide};
use crate::solve::Plan;
use crate::syntax::{BOUND_SLOTS, Binary, Chain, Expr, Expression, Gather, Predicate, Reads, Relation};
use crate::value::{Eval, INFINITE, SAMPLED, Set, Value, related};

/// How many arguments a `λ` is tried on, to see whether its values leave a set.
const SAMPLES: usize = 30;

impl Space<'_> {
    pub(super) fn is_rule(&self) -> bool {
        matches!(self, Self::Builtin(..) | Self::Described(_) | Self::Product(..) | Self::Overridden(..))
    }

    /// Whether the expression's space may be a rule.
    pub(super) fn may_be_rule(relation: &Expression) -> bool {
        matches!(
            relation,
            Expression::Builtin(..)
                | Expression::Gather(Gather::CSet, _)
                | Expression::Binary(Binary::CProd, ..)
                | Expression::Chain(Chain::Ovr, _)
        )
    }
}

impl Env {
    pub(super) fn is_whole_type(&self, space: &Space) -> bool {
        match space {
            Space::All(_) | Space::Range(None, None) => true,
            Space::Listed(set) => match set.first() {
                Some(Value::Bool(_)) => set.len() == 2,
                Some(&Value::Element(carrier, _)) => carrier >= BOUND_SLOTS && self.get(carrier).elements() == Ok(set),
                _ => false,
            },
            Space::Pow(base, false) => self.is_whole_type(base),
            Space::Product(left, right) => self.is_whole_type(left) && self.is_whole_type(right),
            _ => false,
        }
    }

    pub(super) fn overridden(&mut self, older: &[Value], newer: &[Value]) -> Eval<Set> {
        let is_kept = |pair: &&Value| pair.parts().is_ok_and(|pair| related(newer, &pair.0).next().is_none());
        self.built(older.iter().filter(is_kept).chain(newer).cloned().collect())?.elements().cloned()
    }

    pub(super) fn override_chain<'e>(&mut self, relations: &'e [Expr]) -> Eval<Space<'e>> {
        let mut space = self.applicable(&relations[0])?;
        for relation in &relations[1..] {
            let newer = self.set(relation)?;
            space = match space {
                Space::Listed(older) => Space::Listed(self.overridden(&older, &newer)?),
                Space::Overridden(rule, older) => Space::Overridden(rule, self.overridden(&older, &newer)?),
                rule => Space::Overridden(Box::new(rule), newer),
            };
        }
        Ok(space)
    }

    /// The arguments of a `λ` whose guards only put each identifier of its pattern in a set.
    fn arguments<'e>(&mut self, pattern: &'e Expression, plan: &'e Plan) -> Option<Space<'e>> {
        if let Expression::Binary(Binary::Mapsto, left, right) = pattern {
            return Some(Space::Product(self.arguments(left, plan)?.into(), self.arguments(right, plan)?.into()));
        }
        let step = plan.steps.iter().find(|step| matches!(pattern, Expression::Name(slot) if *slot == step.slot))?;
        let [check] = &step.checks[..] else { return step.checks.is_empty().then(|| self.whole(&step.of)) };
        let Predicate::Relation(Relation::In, element, set) = &*check.predicate else { return None };
        let reads = set.slots();
        let is_plain = matches!(**element, Expression::Name(slot) if slot == step.slot)
            && plan.steps.iter().all(|other| !reads.contains(&other.slot));
        is_plain.then(|| self.space(set).ok()).flatten()
    }

    /// The domain of a relation.
    pub(super) fn keys<'e>(&mut self, relation: Space<'e>) -> Eval<Space<'e>> {
        let of_pairs = |pairs: &[Value]| pairs.iter().map(|pair| Ok(pair.parts()?.0.clone())).collect::<Eval<Vec<_>>>();
        let by_form = match &relation {
            Space::Listed(pairs) => Some(Space::Listed(self.built(of_pairs(pairs)?)?.elements()?.clone())),
            Space::Builtin(_, of) => Some(self.whole(of)),
            Space::Product(_, images) if self.is_empty(images)? => Some(Space::Listed(Arc::default())),
            Space::Product(keys, _) => Some((**keys).clone()),
            Space::Overridden(rule, entries) => {
                let of_rule = self.keys((**rule).clone())?;
                let further = self.filter(&of_pairs(entries)?, |env, key| Ok(!env.contains(&of_rule, key)?))?;
                let further = self.built(further)?.elements()?.clone();
                Some(if further.is_empty() { of_rule } else { Space::Union(vec![of_rule, Space::Listed(further)]) })
            }
            Space::Described(set) if set.is_lambda() && set.plan.before.is_empty() => match &*set.element {
                Expression::Binary(_, pattern, _) => self.arguments(pattern, &set.plan),
                _ => None,
            },
            _ => None,
        };
        Ok(by_form.unwrap_or_else(|| Space::Keys(Box::new(relation))))
    }

    /// Whether the set has more than so many elements, as far as that is plain.
    fn is_larger_than(&mut self, set: &Space, count: usize) -> bool {
        let has_exact_size = matches!(set, Space::Range(..));
        self.is_infinite(set) == Ok(true) || (has_exact_size && self.size(set) > count as u64)
    }

    /// The range of a product, or of one with a table on top that cannot hide all its keys.
    pub(super) fn range_of_table(&mut self, relation: &Space) -> Option<Eval<Value>> {
        let (rule, entries) = match relation {
            Space::Overridden(rule, entries) => (&**rule, &entries[..]),
            rule => (rule, &[][..]),
        };
        let Space::Product(keys, defaults) = rule else { return None };
        self.is_larger_than(keys, entries.len()).then(|| {
            let mut images = self.list(defaults)?.to_vec();
            images.extend(entries.iter().map(|pair| Ok(pair.parts()?.1.clone())).collect::<Eval<Vec<_>>>()?);
            self.built(images)
        })
    }

    pub(super) fn is_function(&mut self, rule: &Space) -> Eval<bool> {
        match rule {
            Space::Builtin(..) => Ok(true),
            Space::Described(set) if set.is_lambda() => Ok(true),
            Space::Product(_, images) if self.size(images) <= 1 => Ok(true),
            Space::Overridden(rule, entries) if self.is_function(rule) == Ok(true) => {
                Ok(entries.iter().all(|pair| pair.parts().is_ok_and(|(key, _)| related(entries, key).count() == 1)))
            }
            _ => Err(INFINITE),
        }
    }

    fn has_images_in(&mut self, rule: &Space, keys: &Space, to: &Space) -> Eval<bool> {
        if self.is_whole_type(to) {
            return Ok(true);
        }
        if let Some(range) = self.range_of_table(rule) {
            return decide(false, range?.elements()?.iter(), |image| self.contains(to, image));
        }
        for _ in 0..SAMPLES {
            let key = self.sample(keys)?;
            if !decide(false, self.images(rule, &key)?, |image| self.contains(to, &image))? {
                return Ok(false);
            }
        }
        Err(SAMPLED)
    }

    /// Whether a relation that cannot be listed is in `from arrow to`.
    pub(super) fn is_rule_in_arrow(&mut self, rule: &Space, arrow: Arrow, from: &Space, to: &Space) -> Eval<bool> {
        let keys = self.keys(rule.clone())?;
        let demands = [
            self.is_subset(&keys, from),
            self.has_images_in(rule, &keys, to),
            if arrow.functional { self.is_function(rule) } else { Ok(true) },
            if arrow.total { self.is_subset(from, &keys) } else { Ok(true) },
            if arrow.injective || arrow.surjective { Err(INFINITE) } else { Ok(true) },
        ];
        decide(false, demands, |demand| demand)
    }

    /// Inclusion between sets that cannot be listed, where their forms tell.
    pub(super) fn is_subset_by_form(&mut self, part: &Space, whole: &Space) -> Eval<bool> {
        let only_if_true =
            |answer: Eval<bool>| answer.and_then(|is_true| if is_true { Ok(true) } else { Err(INFINITE) });
        match (part, whole) {
            (Space::Union(parts), _) => decide(false, parts, |part| self.is_subset(part, whole)),
            (Space::Product(left, right), Space::Product(lefts, rights)) => {
                let is_empty = self.is_empty(left)? || self.is_empty(right)?;
                Ok(is_empty || decide(false, [(left, lefts), (right, rights)], |(a, b)| self.is_subset(a, b))?)
            }
            (_, Space::Minus(kept, removed)) => {
                let removed = self.list(removed)?;
                let has_none = decide(false, removed.iter(), |element| Ok(!self.contains(part, element)?))?;
                Ok(has_none && self.is_subset(part, kept)?)
            }
            (Space::Overridden(..), _) | (_, Space::Overridden(..)) => self.is_table_within(part, whole),
            (Space::Minus(kept, _), _) => only_if_true(self.is_subset(kept, whole)),
            (_, Space::Union(covers)) => only_if_true(decide(true, covers, |cover| self.is_subset(part, cover))),
            _ => Err(INFINITE),
        }
    }

    /// It is if the rules are, and the keys of both tables bear that out.
    fn is_table_within(&mut self, part: &Space, whole: &Space) -> Eval<bool> {
        let mut entries = Vec::new();
        let [part_rule, whole_rule] = [part, whole].map(|relation| match relation {
            Space::Overridden(rule, table) => {
                entries.extend_from_slice(table);
                &**rule
            }
            rule => rule,
        });
        for entry in &entries {
            let (key, _) = entry.parts()?;
            for image in self.images(part, key)? {
                if !self.contains(whole, &Value::pair(key.clone(), image))? {
                    return Ok(false);
                }
            }
        }
        if self.is_subset(part_rule, whole_rule)? {
            return Ok(true);
        }
        // The rules differ. That is sure to show only if they do on more keys than the tables have.
        let (Space::Product(keys, defaults), Space::Product(_, allowed)) = (part_rule, whole_rule) else {
            return Err(INFINITE);
        };
        if self.is_larger_than(keys, entries.len()) && !self.is_subset(defaults, allowed)? {
            Ok(false)
        } else {
            Err(INFINITE)
        }
    }
}
