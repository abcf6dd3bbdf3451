//! What is true of a variable of the translation because of what it stands for.
//!
//! A term that is not well defined may be given any value without changing the truth of a predicate that is. So a law
//! need only be true where the term is well defined, and possible to meet elsewhere.

use rossi::formula::{Expression, ExpressionKind, Type};

use super::cases::Ground;
use super::linear::{Sum, Variable};
use super::sets::element_type;
use super::translate::{Quantity, Translator, Witness};
use crate::syntax::{Atom, Binary, Chain};

/// The elements of a longer list are not compared with each other.
const MAX_COMPARED: usize = 20;

fn between(least: i64, sum: &Sum, most: i64) -> Ground {
    let ends = [Ground::at_most(&Sum::constant(least), sum, true), Ground::at_most(sum, &Sum::constant(most), true)];
    Ground::All(ends.into())
}

/// A function or a set, applied to one argument.
struct Application<'a> {
    applied: &'a Expression,
    argument: &'a Expression,
    is_membership: bool,
}

impl Quantity {
    fn as_application(&self) -> Option<Application<'_>> {
        match self {
            Self::Contains { set, element } => {
                Some(Application { applied: set, argument: element, is_membership: true })
            }
            Self::Value(term) => match term.kind() {
                ExpressionKind::Binary { op: Binary::FunImage, left, right } => {
                    Some(Application { applied: left, argument: right, is_membership: false })
                }
                _ => None,
            },
            _ => None,
        }
    }
}

impl Translator {
    pub fn laws(&mut self, variable: Variable) -> Ground {
        let own = Sum::variable(variable);
        let particular = match self.quantities[variable].clone() {
            Quantity::Value(term) => self.laws_of_value(&term, &own),
            Quantity::Size(set) => self.laws_of_size(&set, &own),
            Quantity::IsFinite(set) => is_plainly_finite(&set).then(|| self.finite(&set, true)),
            _ => None,
        };
        Ground::All(particular.into_iter().chain(self.congruence(variable)).collect())
    }

    /// Equal arguments give equal results.
    fn congruence(&mut self, variable: Variable) -> Option<Ground> {
        let quantity = self.quantities[variable].clone();
        let own = quantity.as_application()?;
        let earlier = self.quantities[..variable].iter().enumerate().filter_map(|(number, other)| {
            let other = other.as_application()?;
            let is_alike = other.applied == own.applied && other.is_membership == own.is_membership;
            is_alike.then(|| (number, other.argument.clone()))
        });
        let mut all = Vec::new();
        for (other, argument) in earlier.take(MAX_COMPARED).collect::<Vec<_>>() {
            let same_result = Ground::equal(&Sum::variable(variable), &Sum::variable(other), true);
            all.push(Ground::Any(vec![self.same_number(own.argument, &argument, false), same_result]));
        }
        Some(Ground::All(all))
    }

    fn laws_of_value(&mut self, term: &Expression, value: &Sum) -> Option<Ground> {
        match term.kind() {
            ExpressionKind::Bool(predicate) => {
                let case = |truth: bool| {
                    let has_value = Ground::equal(value, &Sum::constant(truth.into()), true);
                    Ground::All(vec![has_value, self.predicate(predicate, truth)])
                };
                Some(Ground::Any([true, false].map(case).into()))
            }
            _ if term.ty() == Some(&Type::Bool) => Some(between(0, value, 1)),
            ExpressionKind::Associative { op: Chain::Mul, children } => {
                let is_square = matches!(&children[..], [a, b] if a == b);
                is_square.then(|| Ground::at_most(&Sum::constant(0), value, true))
            }
            ExpressionKind::Binary { op: Binary::Mod, left, right } => {
                let divisor = self.number(right).as_constant().filter(|&divisor| divisor > 0)?;
                let dividend = value.clone().plus(divisor, &self.variable(Quantity::Quotient(term.clone())))?;
                Some(Ground::All(vec![
                    between(0, value, divisor - 1),
                    Ground::equal(&dividend, &self.number(left), true),
                ]))
            }
            _ => None,
        }
    }

    fn laws_of_size(&mut self, set: &Expression, size: &Sum) -> Option<Ground> {
        let has_size = |number: usize| Ground::equal(size, &Sum::constant(number as i64), true);
        let is_inhabited = Ground::at_most(&Sum::constant(1), size, true);
        match set.kind() {
            _ if set.is_type_expression() => Some(is_inhabited),
            ExpressionKind::SetExtension(listed) if (1..=MAX_COMPARED).contains(&listed.len()) => {
                let mut full_or_repeated = vec![has_size(listed.len())];
                for (place, element) in listed.iter().enumerate() {
                    full_or_repeated.extend(listed[..place].iter().map(|other| self.same_number(element, other, true)));
                }
                Some(Ground::All(vec![between(1, size, listed.len() as i64), Ground::Any(full_or_repeated)]))
            }
            ExpressionKind::Binary { op: Binary::UpTo, left, right } => {
                let length = self.number(right).plus(-1, &self.number(left))?.plus(1, &Sum::constant(1))?;
                let empty = vec![self.at_most(left, right, false), has_size(0)];
                let inhabited = vec![is_inhabited, Ground::equal(size, &length, true)];
                Some(Ground::Any(vec![Ground::All(empty), Ground::All(inhabited)]))
            }
            _ => {
                let of = element_type(set)?;
                let element = self.witness(Witness::Element(set.clone()), of);
                let inhabited = vec![is_inhabited, self.member(&element, set, true)];
                let mut empty = vec![has_size(0)];
                empty.extend(self.terms_of(of).iter().map(|term| self.member(term, set, false)));
                Some(Ground::Any(vec![Ground::All(empty), Ground::All(inhabited)]))
            }
        }
    }
}

fn is_plainly_finite(set: &Expression) -> bool {
    matches!(
        set.kind(),
        ExpressionKind::SetExtension(_)
            | ExpressionKind::Atomic(Atom::EmptySet | Atom::Bool)
            | ExpressionKind::Binary { op: Binary::UpTo, .. }
    )
}
