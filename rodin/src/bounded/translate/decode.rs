//! The values that terms have in a model of the circuit.

use super::terms::{Entry, Node, Term};
use super::{Claim, LISTED_IF_NEED_BE, Translator};
use crate::bounded::logic::Assignment;
use crate::eval::Hint;
use crate::syntax::{Slot, Type};
use crate::value::Value;

impl Translator {
    /// The terms of the elements, unless the set is too large or its elements depend on an open quantifier.
    fn elements(&mut self, set: Term, values: &mut Assignment) -> Option<Vec<Term>> {
        let entries = self.members(set, LISTED_IF_NEED_BE).ok()??;
        self.circuit.evaluate_new(values);
        let is_certain =
            self.as_list(set).is_some() || entries.iter().all(|entry| !self.circuit.has_mark(entry.is_present));
        is_certain.then(|| entries.iter().filter(|entry| values.of(entry.is_present)).map(|entry| entry.term).collect())
    }

    /// The constant that the term equals.
    pub fn constant(&mut self, term: Term, values: &mut Assignment) -> Option<Term> {
        self.circuit.evaluate_new(values);
        match self.node(term).clone() {
            Node::Int(linear) => Some(self.number(self.value_of_integer(&linear, values))),
            Node::Pair(left, right) => {
                let [left, right] = [self.constant(left, values)?, self.constant(right, values)?];
                Some(self.pair(left, right))
            }
            _ => {
                let elements = self.elements(term, values)?;
                let constants = elements.into_iter().map(|element| self.constant(element, values).map(Entry::always));
                let constants = constants.collect::<Option<_>>()?;
                self.list(constants).ok()
            }
        }
    }

    fn typed(&self, constant: Term, of: &Type) -> Option<Value> {
        Some(match of {
            Type::Bool => Value::Bool(self.as_number(constant)? == 1),
            Type::Int => Value::Int(self.as_number(constant)?.try_into().ok()?),
            Type::Carrier(slot) => Value::Element(*slot, self.as_number(constant)?.try_into().ok()?),
            Type::Product(of_left, of_right) => {
                let (left, right) = self.parts(constant).ok()?;
                Value::pair(self.typed(left, of_left)?, self.typed(right, of_right)?)
            }
            Type::Pow(base) => Value::set(
                self.as_list(constant)?.iter().map(|entry| self.typed(entry.term, base)).collect::<Option<_>>()?,
            ),
        })
    }

    fn value(&mut self, term: Term, of: &Type, values: &mut Assignment) -> Option<Value> {
        let constant = self.constant(term, values)?;
        self.typed(constant, of)
    }

    /// `None` if it is too large to be a value.
    pub fn value_of(&mut self, slot: Slot, of: &Type, values: &mut Assignment) -> Option<Value> {
        self.value(self.identifier(slot).ok()?, of, values)
    }

    /// The counter-instances that the solver has found to these claims, which the evaluator might not find by itself.
    pub fn hints(&mut self, claims: &[usize], values: &mut Assignment) -> Vec<Hint> {
        let mut hints = Vec::new();
        for &number in claims {
            let Claim::Open(open) = &self.claims[number] else { continue };
            let Some((all, frame)) = open.instance.clone().filter(|_| values.of(open.is_refuted)) else { continue };
            let named = all.plan.steps.iter().filter_map(|step| {
                Some((all.name_of(step.slot)?.to_owned(), self.value(frame.get(step.slot)?, &step.of, values)?))
            });
            hints.push(named.collect());
        }
        hints
    }
}
