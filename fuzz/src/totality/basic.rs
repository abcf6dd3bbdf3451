//! The raw values that all three specifications are built from. A set or a list is a `Vec`.

use std::collections::BTreeMap;

use arbitrary::{Arbitrary, Unstructured};
use serde::{Serialize, Serializer};

/// Any element of any sort. With so few, the parts of a value often refer to each other.
#[derive(Arbitrary, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub enum Name {
    A,
    B,
    C,
    /// The tram report uses the empty text for "none".
    #[serde(rename = "")]
    Empty,
}

/// A natural number.
#[derive(Arbitrary, Clone, Copy)]
pub enum Nat {
    Tiny(u8),
    /// Within an hour, or just past it.
    Minute(u8),
    Any(u32),
}

impl Serialize for Nat {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(match *self {
            Self::Tiny(n) => u32::from(n % 4),
            Self::Minute(n) => u32::from(n % 64),
            Self::Any(n) => n,
        })
    }
}

/// A set or a list of at most three.
#[derive(Arbitrary)]
pub struct Few<T>([Option<T>; 3]);

impl<T: Serialize> Serialize for Few<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().flatten())
    }
}

/// A finite map, which the model reads as an array of pairs.
#[derive(Arbitrary, PartialEq, Eq, PartialOrd, Ord)]
pub struct Map<K: Ord, V>(BTreeMap<K, V>);

impl<K: Ord + Serialize, V: Serialize> Serialize for Map<K, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.0)
    }
}

/// An observer of a sort, with a value for every name, so that no call is ill typed for the lack of one.
#[derive(Arbitrary)]
pub struct Observer<V>([V; 4]);

impl<V: Serialize> Serialize for Observer<V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq([Name::A, Name::B, Name::C, Name::Empty].iter().zip(&self.0))
    }
}

pub fn json<T: for<'a> Arbitrary<'a> + Serialize>(bytes: &mut Unstructured) -> Option<String> {
    serde_json::to_string(&T::arbitrary(bytes).ok()?).ok()
}
