//! What the numbers in a sequent say about the scope that it needs.

use std::collections::{BTreeMap, HashMap};

use super::problem::Problem;
use crate::eval::Arrow;
use crate::syntax::{Binary, Chain, Expression, Pred, Predicate, Reads, Relation, Slot, Slots, Type, Unary};
use crate::value::Value;

/// A set is not made larger than this just because its size is compared with such a number.
const GREATEST_COUNT: i128 = 128;

#[derive(Default)]
pub struct Numbers {
    /// The furthest from 0 of the literals, and of what is computed from them.
    pub largest: i128,
    /// The sets whose size is compared with numbers, each with one more than the greatest of those.
    pub counted: BTreeMap<String, u32>,
    /// Whether anything is multiplied, divided or raised to a power.
    pub has_products: bool,
}

struct Reader<'a> {
    formulas: Vec<Pred>,
    types: HashMap<Slot, &'a Type>,
    /// The constants that an equation gives a number.
    constants: HashMap<Slot, i128>,
}

impl Reader<'_> {
    /// The value of arithmetic on literals and such constants.
    fn fold(&self, expression: &Expression) -> Option<i128> {
        match expression {
            Expression::Literal(Value::Int(n)) => Some(i128::from(*n)),
            Expression::Name(slot) => self.constants.get(slot).copied(),
            Expression::Unary(Unary::UnMinus, operand) => self.fold(operand)?.checked_neg(),
            Expression::Binary(Binary::Minus, a, b) => self.fold(b).and_then(|b| self.fold(a)?.checked_sub(b)),
            Expression::Binary(Binary::Div, a, b) => self.fold(b).and_then(|b| self.fold(a)?.checked_div(b)),
            Expression::Binary(Binary::Expn, a, b) => self.fold(a)?.checked_pow(self.fold(b)?.try_into().ok()?),
            Expression::Chain(Chain::Plus, terms) => {
                terms.iter().try_fold(0, |sum, term| self.fold(term)?.checked_add(sum))
            }
            Expression::Chain(Chain::Mul, terms) => {
                terms.iter().try_fold(1, |product, term| self.fold(term)?.checked_mul(product))
            }
            _ => None,
        }
    }

    fn numbers_in(&self, formula: &Predicate) -> Vec<i128> {
        let mut numbers = Vec::new();
        formula.visit(&mut |expression| numbers.extend(self.fold(expression).map(i128::saturating_abs)));
        numbers
    }

    fn is_about_integers(&self, slot: &Slot) -> bool {
        self.types.get(slot).is_some_and(|of| **of == Type::Int || **of == Type::Pow(Type::Int.into()))
    }

    /// The identifiers whose size the formula speaks of: by `card`, or by a function that is one to one or onto.
    fn counted_in(formula: &Predicate) -> Slots {
        let mut counted = Slots::new();
        formula.visit(&mut |expression| match expression {
            Expression::Unary(Unary::KCard, set) => set.add_slots(&mut counted),
            Expression::Binary(op, ..) if Arrow::of(*op).is_some_and(|arrow| arrow.injective || arrow.surjective) => {
                counted.extend(formula.slots());
            }
            _ => {}
        });
        counted
    }

    /// The greatest modest number in the formula, or in those that tie down its integers.
    fn count_for(&self, formula: &Predicate) -> Option<u32> {
        let mut under_card = Slots::new();
        formula.visit(&mut |expression| {
            if let Expression::Unary(Unary::KCard, set) = expression {
                set.add_slots(&mut under_card);
            }
        });
        let mut integers: Slots = formula.slots().difference(&under_card).copied().collect();
        integers.retain(|slot| self.is_about_integers(slot));
        let mut numbers = self.numbers_in(formula);
        let mut others: Vec<(&Pred, Slots)> = Vec::new();
        if !integers.is_empty() {
            others.extend(self.formulas.iter().map(|other| (other, other.slots())));
            others.retain(|(_, slots)| slots.iter().all(|slot| self.is_about_integers(slot)));
        }
        while let Some(place) = others.iter().position(|(_, slots)| !slots.is_disjoint(&integers)) {
            let (other, slots) = others.swap_remove(place);
            numbers.extend(self.numbers_in(other));
            integers.extend(slots);
        }
        numbers.into_iter().filter(|&n| n <= GREATEST_COUNT).max().map(|n| n as u32)
    }
}

impl Numbers {
    pub fn of(problem: &Problem) -> Self {
        let parts = problem.parts();
        let mut reader = Reader {
            formulas: parts.iter().flat_map(|part| part.predicates()).chain([problem.goal.clone()]).collect(),
            types: parts.iter().flat_map(|part| &part.unknowns).map(|unknown| (unknown.slot, &unknown.of)).collect(),
            constants: HashMap::new(),
        };
        for conjunct in parts.iter().flat_map(|part| &part.given) {
            if let Predicate::Relation(Relation::Equal, name, value) = &*conjunct.predicate
                && let Expression::Name(slot) = **name
                && let Some(n) = reader.fold(value)
            {
                reader.constants.insert(slot, n);
            }
        }

        let mut numbers = Self::default();
        for formula in &reader.formulas {
            numbers.largest = reader.numbers_in(formula).into_iter().fold(numbers.largest, i128::max);
            formula.visit(&mut |expression| {
                numbers.has_products |= matches!(
                    expression,
                    Expression::Chain(Chain::Mul, _) | Expression::Binary(Binary::Div | Binary::Mod | Binary::Expn, ..)
                );
            });
            let mut counted = Reader::counted_in(formula);
            let Some(count) = (!counted.is_empty()).then(|| reader.count_for(formula)).flatten() else { continue };
            // A set can only grow if the carrier sets of its elements do.
            for of in counted.clone().iter().filter_map(|slot| reader.types.get(slot)) {
                of.add_carriers(&mut counted);
            }
            for name in counted.iter().filter_map(|slot| parts.iter().find_map(|part| part.names.get(slot))) {
                let most = numbers.counted.entry(name.clone()).or_default();
                *most = (count + 1).max(*most);
            }
        }
        numbers
    }
}
