//! The operators, most of which are on sets, lists and maps.

use std::cmp::Ordering;

use super::expressions::limited;
use super::numbers::{of_number, of_small};
use super::{Cause, Eval, Interpreter, too_large};
use crate::program::{Condition, Expr, Infix, Prefix};
use crate::source::Span;
use crate::value::number::{integer, large};
use crate::value::{Function, Value, look_up};

pub const MOST_ELEMENTS: usize = 1_000_000;
/// Copying or comparing so many elements counts as a step.
pub const ELEMENTS_A_STEP: usize = 8;

/// `element isin collection`
pub fn has(collection: &Value, element: &Value) -> bool {
    match collection {
        Value::Set(elements) => elements.binary_search(element).is_ok(),
        Value::Map(pairs) => look_up(pairs, element).is_some(),
        _ => collection.parts().contains(element),
    }
}

pub fn too_many_elements(span: Span) -> Box<super::Fault> {
    too_large(&format!("{MOST_ELEMENTS} elements in a set, a list or a map"), span)
}

fn union(a: &[Value], b: &[Value]) -> Vec<Value> {
    let mut all = Vec::with_capacity(a.len() + b.len());
    let mut left = a;
    let mut right = b;
    while let (Some(x), Some(y)) = (left.first(), right.first()) {
        let order = x.cmp(y);
        all.push(if order == Ordering::Greater { y } else { x }.clone());
        left = &left[usize::from(order.is_le())..];
        right = &right[usize::from(order.is_ge())..];
    }
    all.extend(left.iter().chain(right).cloned());
    all
}

/// The elements of a set, or the pairs of a map, that are in the other set or else those that are not.
fn filtered(collection: &Value, other: &Value, is_wanted: bool) -> Value {
    let kept =
        collection.parts().iter().zip(collection.members()).filter(|(_, member)| has(other, member) == is_wanted);
    let kept: Vec<Value> = kept.map(|(item, _)| item.clone()).collect();
    if matches!(collection, Value::Map(_)) { Value::Map(kept.into()) } else { Value::Set(kept.into()) }
}

#[inline]
fn without_one(set: &Value, element: &Value, steps: &mut usize) -> Value {
    match set {
        Value::Set(items) if items.first() == Some(element) => Value::Set(items.rest()),
        _ => {
            *steps += set.parts().len() / ELEMENTS_A_STEP;
            filtered(set, &Value::Set(vec![element.clone()].into()), false)
        }
    }
}

impl Interpreter<'_> {
    #[inline(never)]
    pub(super) fn prefix(&mut self, prefix: Prefix, operand: &Expr, span: Span) -> Eval<Value> {
        let value = self.value(operand)?;
        let items = value.parts();
        if let Prefix::Head | Prefix::Tail = prefix {
            if items.is_empty() {
                let what = if prefix == Prefix::Head { "hd of" } else { "tl of" };
                return Err(self.broken(span, Condition::NotEmpty, Cause::About(what, value)));
            }
            self.held(span, Condition::NotEmpty);
        }
        let result = match (prefix, &value) {
            (Prefix::Head, Value::List(_)) => return Ok(items[0].clone()),
            (Prefix::Head, Value::Map(_)) => return Ok(items[self.choose(items.len())].key().clone()),
            (Prefix::Head, _) => return Ok(items[self.choose(items.len())].clone()),
            (Prefix::Tail, Value::List(items)) => return Ok(Value::List(items.rest())),
            (Prefix::Card, _) => return Ok(Value::Int(items.len() as i64)),
            (Prefix::Inds, _) => Value::Set((1..=items.len() as i64).map(Value::Int).collect::<Vec<_>>().into()),
            (Prefix::Elems, _) => Value::set(items.to_vec()),
            (Prefix::Dom, _) => Value::Set(value.members().cloned().collect::<Vec<_>>().into()),
            (Prefix::Rng, _) => Value::set(items.iter().map(|pair| pair.image().clone()).collect()),
            _ => of_number(prefix, &value),
        };
        self.spend(items.len() / ELEMENTS_A_STEP, span)?;
        Ok(result)
    }

    #[inline(never)]
    pub(super) fn infix(&mut self, infix: Infix, left: &Expr, right: &Expr, span: Span) -> Eval<Value> {
        // A recursion over a set takes one element out at each step.
        if let (Infix::Difference, Expr::Set(elements)) = (infix, right)
            && let [element] = &elements[..]
        {
            let mut steps = 0;
            let rest = self.with_operands(left, element, |set, element| without_one(set, element, &mut steps));
            self.steps += steps as u64;
            return rest;
        }
        let a = self.value(left)?;
        let b = self.value(right)?;
        if let (Infix::Add | Infix::Subtract | Infix::Multiply, Value::Int(a), Value::Int(b)) = (infix, &a, &b)
            && let Some(small) = of_small(infix, *a, *b)
        {
            return Ok(Value::Int(small));
        }
        self.of_values(infix, a, b, span)
    }

    #[inline(never)]
    fn of_values(&mut self, infix: Infix, a: Value, b: Value, span: Span) -> Eval<Value> {
        self.spend((a.parts().len() + b.parts().len()) / ELEMENTS_A_STEP, span)?;
        let result = match infix {
            Infix::Union | Infix::Concatenate if b.parts().is_empty() => a,
            Infix::Union | Infix::Concatenate if a.parts().is_empty() => b,
            Infix::Union => Value::Set(union(a.parts(), b.parts()).into()),
            Infix::Concatenate => Value::list([a.parts(), b.parts()].concat()),
            Infix::Inter | Infix::RestrictTo => filtered(&a, &b, true),
            Infix::Difference => filtered(&a, &b, false),
            Infix::Override => Value::map([b.parts(), a.parts()].concat()),
            Infix::MapUnion => self.map_of([a.parts(), b.parts()].concat(), span)?,
            Infix::Compose if matches!(a, Value::Map(_)) => {
                let through =
                    |pair: &Value| Some(Value::pair(pair.key().clone(), look_up(a.parts(), pair.image())?.clone()));
                Value::map(b.parts().iter().filter_map(through).collect())
            }
            Infix::Compose => limited(Value::function(Function::Composed { outer: a, inner: b }), span)?,
            _ => self.arithmetic(infix, &a, &b, span)?,
        };
        if result.parts().len() > MOST_ELEMENTS { Err(too_many_elements(span)) } else { Ok(result) }
    }

    /// In RSL a key with two values makes a map that is no function, and so is of no type `A -m-> B`.
    pub(super) fn map_of(&mut self, mut pairs: Vec<Value>, span: Span) -> Eval<Value> {
        pairs.sort();
        pairs.dedup();
        if let Some(both) = pairs.windows(2).find(|both| both[0].key() == both[1].key()) {
            return Err(self.broken(
                span,
                Condition::Disjoint,
                Cause::About("the map has two values for", both[0].key().clone()),
            ));
        }
        self.held(span, Condition::Disjoint);
        Ok(Value::Map(pairs.into()))
    }

    pub(super) fn index(&mut self, collection: &Expr, key: &Expr, span: Span) -> Eval<Value> {
        let found = self.with_operands(collection, key, |collection, key| match (collection, key) {
            (Value::Map(pairs), _) => {
                look_up(pairs, key).cloned().ok_or_else(|| Cause::About("the map has no value for", key.clone()))
            }
            _ => {
                let place = if let Value::Int(index @ 1..) = key { usize::try_from(index - 1).ok() } else { None };
                let element = place.and_then(|place| collection.parts().get(place));
                element.cloned().ok_or_else(|| Cause::About("the list has no index", key.clone()))
            }
        })?;
        let value = found.map_err(|cause| self.broken(span, Condition::Application, cause))?;
        self.held(span, Condition::Application);
        Ok(value)
    }

    pub(super) fn range(&mut self, low: &Expr, high: &Expr, is_set: bool, span: Span) -> Eval<Value> {
        let low = self.value(low)?;
        let high = self.value(high)?;
        let count = match integer(large(&high) - large(&low)) {
            _ if high < low => 0,
            Value::Int(distance) if distance < MOST_ELEMENTS as i64 => distance + 1,
            _ => return Err(too_many_elements(span)),
        };
        self.spend(count as usize / ELEMENTS_A_STEP, span)?;
        let after = |distance: i64| match low {
            Value::Int(low) if low.checked_add(distance).is_some() => Value::Int(low + distance),
            _ => integer(large(&low) + distance),
        };
        let elements: Vec<Value> = (0..count).map(after).collect();
        Ok(if is_set { Value::Set(elements.into()) } else { Value::list(elements) })
    }
}
