//! Finite Event-B values.

use std::sync::Arc;

/// Where an identifier's value is kept. Bound identifiers have the first slots, by their depth.
pub type Slot = u32;

/// The elements of a finite set, in order and each once.
pub type Set = Arc<Vec<Value>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bool(bool),
    Int(i64),
    /// The carrier set, and a number from 0.
    Element(Slot, u32),
    Pair(Arc<(Value, Value)>),
    Set(Set),
}

/// Why a formula has given no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoValue {
    /// It is not well defined.
    Undefined(&'static str),
    /// It has a value that was not worked out.
    Unknown(Limit),
    /// The effort that was allowed is spent.
    Spent,
}

/// What has kept a value from being worked out. The evaluator has a second way round each of those with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Infinite,
    TooLarge,
    Sampled,
    NoInstance,
    Other(&'static str),
}

pub type Eval<T> = Result<T, NoValue>;

pub const INFINITE: NoValue = NoValue::Unknown(Limit::Infinite);
pub const TOO_LARGE: NoValue = NoValue::Unknown(Limit::TooLarge);
pub const SAMPLED: NoValue = NoValue::Unknown(Limit::Sampled);
pub const NO_INSTANCE: NoValue = NoValue::Unknown(Limit::NoInstance);
pub const OVERFLOW: NoValue = NoValue::unknown("an integer is beyond 64 bits");
/// Typing rules this out, except in values that a caller has given.
const ILL_TYPED: NoValue = NoValue::unknown("a value is not of its type");

impl NoValue {
    pub const fn unknown(reason: &'static str) -> Self {
        Self::Unknown(Limit::Other(reason))
    }

    pub fn reason(self) -> &'static str {
        match self {
            Self::Undefined(reason) | Self::Unknown(Limit::Other(reason)) => reason,
            Self::Unknown(Limit::Infinite) => "an infinite set would have to be listed",
            Self::Unknown(Limit::TooLarge) => "a set is too large to list",
            Self::Unknown(Limit::Sampled) => "a quantifier could only be sampled",
            Self::Unknown(Limit::NoInstance) => "sampling met no instance of a quantifier",
            Self::Spent => "a formula takes too long to evaluate",
        }
    }
}

impl Value {
    pub fn pair(left: Self, right: Self) -> Self {
        Self::Pair(Arc::new((left, right)))
    }

    pub fn set(mut elements: Vec<Self>) -> Self {
        elements.sort();
        elements.dedup();
        Self::sorted(elements)
    }

    /// A set from elements that are in order already, and distinct.
    pub fn sorted(elements: Vec<Self>) -> Self {
        Self::Set(Arc::new(elements))
    }

    pub fn carrier(slot: Slot, size: u32) -> Self {
        Self::sorted((0..size).map(|index| Self::Element(slot, index)).collect())
    }

    pub fn int(&self) -> Eval<i64> {
        if let Self::Int(n) = self { Ok(*n) } else { Err(ILL_TYPED) }
    }

    pub fn parts(&self) -> Eval<&(Self, Self)> {
        if let Self::Pair(pair) = self { Ok(pair) } else { Err(ILL_TYPED) }
    }

    pub fn elements(&self) -> Eval<&Set> {
        if let Self::Set(set) = self { Ok(set) } else { Err(ILL_TYPED) }
    }

    /// Falls as a value gets simpler.
    pub fn size(&self) -> u128 {
        /// One element more outweighs any small number in it.
        const ELEMENT: u128 = 1000;
        match self {
            Self::Bool(value) => u128::from(*value),
            Self::Int(n) => 2 * u128::from(n.unsigned_abs()) + u128::from(*n < 0),
            Self::Element(_, index) => u128::from(*index),
            Self::Pair(pair) => pair.0.size() + pair.1.size(),
            Self::Set(set) => set.iter().map(|element| ELEMENT + element.size()).sum(),
        }
    }
}

pub fn has(set: &[Value], element: &Value) -> bool {
    set.binary_search(element).is_ok()
}

/// What a relation relates `key` to.
pub fn related<'a>(relation: &'a [Value], key: &'a Value) -> impl Iterator<Item = &'a Value> {
    let from = relation.partition_point(|pair| pair.parts().is_ok_and(|pair| pair.0 < *key));
    relation[from..].iter().map_while(move |pair| pair.parts().ok().filter(|pair| pair.0 == *key).map(|pair| &pair.1))
}
