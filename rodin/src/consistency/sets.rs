//! The translation of what is said about sets and functions. As everywhere, `wanted` is the truth value that is assumed.

use rossi::formula::{Expression, ExpressionKind, Type};

use super::cases::Ground;
use super::linear::Sum;
use super::translate::{Quantity, Translator, Witness};
use crate::eval::Arrow;
use crate::syntax::{Atom, Binary, Chain, Unary};

pub fn element_type(set: &Expression) -> Option<&Type> {
    set.ty()?.base_type()
}

impl Translator {
    pub fn member(&mut self, element: &Expression, set: &Expression, wanted: bool) -> Ground {
        if self.is_full() {
            return Ground::TRUE;
        }
        self.note_term(element);
        let contains = Quantity::Contains { set: set.clone(), element: element.clone() };
        match set.kind() {
            _ if set.is_type_expression() => Ground::literal(wanted),
            ExpressionKind::Atomic(Atom::EmptySet) => Ground::literal(!wanted),
            ExpressionKind::Atomic(naturals @ (Atom::Natural | Atom::Natural1)) => {
                let least = set.factory().integer_literal(i64::from(*naturals == Atom::Natural1), None);
                self.at_most(&least, element, wanted)
            }
            ExpressionKind::SetExtension(listed) => {
                Ground::or(listed.iter().map(|other| self.equal(element, other, wanted)), wanted)
            }
            ExpressionKind::Associative { op: Chain::BUnion, children } => {
                Ground::or(children.iter().map(|part| self.member(element, part, wanted)), wanted)
            }
            ExpressionKind::Associative { op: Chain::BInter, children } => {
                Ground::and(children.iter().map(|part| self.member(element, part, wanted)), wanted)
            }
            ExpressionKind::Unary { op: Unary::Pow, child } => self.subset(element, child, wanted),
            ExpressionKind::Unary { op: Unary::Pow1, child } => {
                let is_inhabited = Ground::at_most(&Sum::constant(1), &self.size(element), wanted);
                Ground::and([self.subset(element, child, wanted), is_inhabited], wanted)
            }
            ExpressionKind::Binary { op: Binary::UpTo, left, right } => {
                Ground::and([self.at_most(left, element, wanted), self.at_most(element, right, wanted)], wanted)
            }
            ExpressionKind::Binary { op: Binary::SetMinus, left, right } => {
                Ground::and([self.member(element, left, wanted), self.member(element, right, !wanted)], wanted)
            }
            ExpressionKind::Binary { op, left, right } if wanted => {
                let meaning = Arrow::of(*op).and_then(|arrow| self.in_arrow(element, arrow, left, right));
                Ground::All([self.flag(contains, true)].into_iter().chain(meaning).collect())
            }
            _ => self.flag(contains, wanted),
        }
    }

    pub fn subset(&mut self, part: &Expression, whole: &Expression, wanted: bool) -> Ground {
        let Some(of) = element_type(part) else { return Ground::TRUE };
        if !wanted {
            let stray = self.witness(Witness::OnlyIn { set: part.clone(), not_in: whole.clone() }, of);
            return Ground::All(vec![self.member(&stray, part, true), self.member(&stray, whole, false)]);
        }
        let mut all = vec![self.is_no_larger(part, whole)];
        if let ExpressionKind::SetExtension(listed) = part.kind() {
            all.extend(listed.iter().map(|element| self.member(element, whole, true)));
        } else {
            for term in self.terms_of(of) {
                all.push(Ground::Any(vec![self.member(&term, part, false), self.member(&term, whole, true)]));
            }
        }
        Ground::All(all)
    }

    pub fn finite(&mut self, set: &Expression, wanted: bool) -> Ground {
        self.flag(Quantity::IsFinite(set.clone()), wanted)
    }

    /// If `large` is finite then so is `small`, and it has no more elements.
    fn is_no_larger(&mut self, small: &Expression, large: &Expression) -> Ground {
        let fits = Ground::at_most(&self.size(small), &self.size(large), true);
        Ground::Any(vec![self.finite(large, false), Ground::All(vec![self.finite(small, true), fits])])
    }

    /// What follows if the first of the sets is partitioned into the others.
    pub fn partition(&mut self, sets: &[Expression]) -> Option<Ground> {
        let (whole, parts) = sets.split_first()?;
        let total = parts.iter().try_fold(Sum::constant(0), |total, part| total.plus(1, &self.size(part)))?;
        let adds_up = vec![self.finite(whole, true), Ground::equal(&self.size(whole), &total, true)];
        let some_infinite = parts.iter().map(|part| self.finite(part, false));
        let mut all = vec![Ground::Any(some_infinite.chain([Ground::All(adds_up)]).collect())];
        all.extend(parts.iter().map(|part| self.subset(part, whole, true)));
        for term in self.terms_of(element_type(whole)?) {
            let mut cases = vec![self.member(&term, whole, false)];
            for home in 0..parts.len() {
                if self.is_full() {
                    return Some(Ground::All(all));
                }
                let only_there = parts.iter().enumerate().map(|(place, part)| self.member(&term, part, place == home));
                cases.push(Ground::All(only_there.collect()));
            }
            all.push(Ground::Any(cases));
        }
        Some(Ground::All(all))
    }

    /// What follows if `relation` is in the space `arrow` between two sets.
    fn in_arrow(&mut self, relation: &Expression, arrow: Arrow, from: &Expression, to: &Expression) -> Option<Ground> {
        let factory = relation.factory();
        let domain = factory.unary_expression(Unary::KDom, relation.clone(), None);
        let range = factory.unary_expression(Unary::KRan, relation.clone(), None);
        let mut all = vec![self.subset(&domain, from, true), self.subset(&range, to, true)];
        if arrow.total {
            all.push(self.subset(from, &domain, true));
        }
        if arrow.surjective {
            all.push(self.subset(to, &range, true));
        }
        if arrow.injective {
            all.push(self.is_no_larger(&domain, &range));
        }
        if arrow.functional {
            all.push(self.is_no_larger(&range, &domain));
            for argument in self.terms_of(element_type(from)?) {
                let image = factory.binary_expression(Binary::FunImage, relation.clone(), argument.clone(), None);
                let lands = vec![self.member(&image, &range, true), self.member(&image, to, true)];
                all.push(Ground::Any(vec![self.member(&argument, &domain, false), Ground::All(lands)]));
            }
        }
        Some(Ground::All(all))
    }
}
