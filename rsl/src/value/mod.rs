//! The values of RSL. They never change, so they share their parts.

pub mod number;

use std::cmp::Ordering;
use std::ops::Deref;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::program::{ConstructorId, Lambda, TypeId, ValueId};

/// Some values in a row. Leaving out the first, as `tl` and a recursion over a set do, copies nothing.
#[derive(Clone, Debug)]
pub struct Items {
    all: Arc<Vec<Value>>,
    skipped: usize,
}

impl Items {
    /// There must be a first.
    #[inline]
    pub fn rest(&self) -> Self {
        Self { all: Arc::clone(&self.all), skipped: self.skipped + 1 }
    }
}

impl From<Vec<Value>> for Items {
    fn from(all: Vec<Value>) -> Self {
        Self { all: Arc::new(all), skipped: 0 }
    }
}

impl Deref for Items {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.all[self.skipped..]
    }
}

/// A value of a variant type or a record.
#[derive(Debug)]
pub struct Record {
    pub constructor: ConstructorId,
    pub fields: Vec<Value>,
    pub weight: Weight,
}

#[derive(Debug)]
pub enum Function {
    /// A named one, with the values that it has captured and the arguments that it has been given so far.
    Named {
        id: ValueId,
        captured: Vec<Value>,
        arguments: Vec<Value>,
    },
    Lambda {
        lambda: Arc<Lambda>,
        captured: Vec<Value>,
    },
    /// `outer # inner`
    Composed {
        outer: Value,
        inner: Value,
    },
    /// One that a search has made up. It gives `otherwise` outside the table, which is a map.
    Table {
        table: Items,
        otherwise: Value,
    },
}

/// A set is in order, and has no repeats. So is a map, whose items are pairs.
///
/// A tag of a whole word makes a value three words, which are copied faster than a byte and what lies after it.
#[derive(Clone, Debug)]
#[repr(u64)]
pub enum Value {
    Unit,
    Bool(bool),
    Int(i64),
    /// An integer that `Int` cannot hold.
    Large(Arc<BigInt>),
    Real(Arc<BigRational>),
    Char(char),
    /// An element of a sort, with its name.
    Element(TypeId, Arc<String>),
    Tuple(Arc<Vec<Value>>),
    Set(Items),
    List(Items),
    Map(Items),
    Record(Arc<Record>),
    Function(Arc<(Function, Weight)>),
}

/// How large a value is. It is kept where values can nest without end, so that this can be limited.
#[derive(Clone, Copy, Debug, Default)]
pub struct Weight {
    pub depth: u32,
    pub parts: u32,
}

impl Weight {
    pub fn of<'a>(parts: impl IntoIterator<Item = &'a Value>) -> Self {
        parts.into_iter().map(Value::weight).fold(Self { depth: 1, parts: 1 }, |all, one| Self {
            depth: all.depth.max(one.depth + 1),
            parts: all.parts.saturating_add(one.parts),
        })
    }
}

impl Value {
    pub fn set(mut elements: Vec<Self>) -> Self {
        elements.sort();
        elements.dedup();
        Self::Set(elements.into())
    }

    pub fn list(elements: Vec<Self>) -> Self {
        Self::List(elements.into())
    }

    pub fn text(text: &str) -> Self {
        Self::list(text.chars().map(Self::Char).collect())
    }

    pub fn tuple(parts: Vec<Self>) -> Self {
        Self::Tuple(Arc::new(parts))
    }

    pub fn pair(key: Self, value: Self) -> Self {
        Self::tuple(vec![key, value])
    }

    /// Of several pairs with one key, the first stays.
    pub fn map(mut pairs: Vec<Self>) -> Self {
        pairs.sort_by(|a, b| a.key().cmp(b.key()));
        pairs.dedup_by(|a, b| a.key() == b.key());
        Self::Map(pairs.into())
    }

    pub fn record(constructor: ConstructorId, fields: Vec<Self>) -> Self {
        Self::Record(Arc::new(Record { constructor, weight: Weight::of(&fields), fields }))
    }

    pub fn function(function: Function) -> Self {
        let weight = match &function {
            Function::Named { captured, arguments, .. } => Weight::of(captured.iter().chain(arguments)),
            Function::Lambda { captured, .. } => Weight::of(captured),
            Function::Composed { outer, inner } => Weight::of([outer, inner]),
            Function::Table { table, otherwise } => Weight::of(table.iter().chain([otherwise])),
        };
        Self::Function(Arc::new((function, weight)))
    }

    /// The values straight inside it.
    #[inline]
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Tuple(parts) => parts,
            Self::Set(items) | Self::List(items) | Self::Map(items) => items,
            Self::Record(record) => &record.fields,
            _ => &[],
        }
    }

    /// One of the same kind, with these parts in place of its own.
    pub fn with_parts(&self, parts: Vec<Self>) -> Self {
        match self {
            Self::Tuple(_) => Self::tuple(parts),
            Self::Set(_) => Self::set(parts),
            Self::List(_) => Self::list(parts),
            Self::Map(_) => Self::map(parts),
            Self::Record(record) => Self::record(record.constructor, parts),
            _ => self.clone(),
        }
    }

    /// Of a pair in a map.
    pub fn key(&self) -> &Self {
        &self.parts()[0]
    }

    /// Of a pair in a map.
    pub fn image(&self) -> &Self {
        &self.parts()[1]
    }

    /// The elements of a set or a list, or the keys of a map.
    pub fn members(&self) -> impl DoubleEndedIterator<Item = &Self> + ExactSizeIterator {
        let is_map = matches!(self, Self::Map(_));
        self.parts().iter().map(move |item| if is_map { item.key() } else { item })
    }

    pub fn weight(&self) -> Weight {
        match self {
            Self::Record(record) => record.weight,
            Self::Function(function) => function.1,
            _ => Weight::of(self.parts()),
        }
    }

    pub fn has_function(&self) -> bool {
        matches!(self, Self::Function(_)) || self.parts().iter().any(Self::has_function)
    }

    /// Adds itself and all that is in it, until `found` has so many. The characters of a text are left out.
    pub fn gather(&self, found: &mut Vec<Self>, most: usize) {
        if found.len() < most {
            found.push(self.clone());
            let is_text = matches!(self, Self::List(items) if matches!(items.first(), Some(Self::Char(_))));
            self.parts().iter().take(if is_text { 0 } else { most }).for_each(|part| part.gather(found, most));
        }
    }

    /// Values of different types are compared only in the pools of a search.
    fn rank(&self) -> u8 {
        match self {
            Self::Unit => 0,
            Self::Bool(_) => 1,
            Self::Int(_) | Self::Large(_) => 2,
            Self::Real(_) => 3,
            Self::Char(_) => 4,
            Self::Element(..) => 5,
            Self::Tuple(_) => 6,
            Self::Set(_) => 7,
            Self::List(_) => 8,
            Self::Map(_) => 9,
            Self::Record(_) => 10,
            Self::Function(_) => 11,
        }
    }
}

/// The value that a map has for the key.
pub fn look_up<'a>(map: &'a [Value], key: &Value) -> Option<&'a Value> {
    map.binary_search_by(|pair| pair.key().cmp(key)).ok().map(|place| map[place].image())
}

#[inline]
fn compare(a: &[Value], b: &[Value]) -> Ordering {
    if std::ptr::eq(a, b) {
        return Ordering::Equal;
    }
    for pair in a.iter().zip(b) {
        // Texts are the commonest lists, and this spares a call for each character.
        let order = if let (Value::Char(a), Value::Char(b)) = pair { a.cmp(b) } else { pair.0.cmp(pair.1) };
        if order.is_ne() {
            return order;
        }
    }
    a.len().cmp(&b.len())
}

impl Function {
    /// Functions cannot be compared for what they do. This only keeps those in a set in some fixed order.
    fn likeness(&self) -> ([usize; 2], [&[Value]; 2]) {
        use std::slice::from_ref;
        match self {
            Self::Named { id, captured, arguments } => ([0, id.0], [captured, arguments]),
            Self::Lambda { lambda, captured } => ([1, lambda.span.start as usize], [captured, &[]]),
            Self::Composed { outer, inner } => ([2, 0], [from_ref(outer), from_ref(inner)]),
            Self::Table { table, otherwise } => ([3, 0], [table, from_ref(otherwise)]),
        }
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a.cmp(b),
            (Self::Char(a), Self::Char(b)) => a.cmp(b),
            (Self::Bool(a), Self::Bool(b)) => a.cmp(b),
            (Self::Set(a), Self::Set(b)) | (Self::List(a), Self::List(b)) | (Self::Map(a), Self::Map(b)) => {
                compare(a, b)
            }
            (Self::Tuple(a), Self::Tuple(b)) => compare(a, b),
            (Self::Record(a), Self::Record(b)) => {
                a.constructor.cmp(&b.constructor).then_with(|| compare(&a.fields, &b.fields))
            }
            (Self::Element(sort, name), Self::Element(other_sort, other)) => (sort, name).cmp(&(other_sort, other)),
            (Self::Real(a), Self::Real(b)) => a.cmp(b),
            (Self::Int(_) | Self::Large(_), Self::Int(_) | Self::Large(_)) => {
                number::large(self).cmp(&number::large(other))
            }
            (Self::Function(a), Self::Function(b)) => a.0.likeness().cmp(&b.0.likeness()),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Char(a), Self::Char(b)) => a == b,
            (Self::Set(a), Self::Set(b)) | (Self::List(a), Self::List(b)) if a.len() != b.len() => false,
            (Self::List(a), Self::List(b)) | (Self::Set(a), Self::Set(b)) => a.is_empty() || compare(a, b).is_eq(),
            (Self::Record(a), Self::Record(b)) if Arc::ptr_eq(a, b) => true,
            _ => self.cmp(other).is_eq(),
        }
    }
}

impl Eq for Value {}
