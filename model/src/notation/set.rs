//! Finite sets.

use std::cmp::Ordering;
use std::ops::Deref;

use serde::{Deserialize, Deserializer, Serialize};

use super::{Partial, Undefined};

pub(crate) const HEAD_OF_NOTHING: Undefined = Undefined::because("hd of the empty set");

/// A finite set, held as a sorted vector. It dereferences to the slice of its elements.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(transparent)]
pub struct Set<T>(Vec<T>);

impl<T> Set<T> {
    /// `{}`
    pub const fn new() -> Self {
        Self(Vec::new())
    }
}

impl<T: Ord> Set<T> {
    /// `x ∈ self`
    #[inline]
    pub fn has(&self, x: &T) -> bool {
        if self.0.len() <= 8 { self.0.contains(x) } else { self.0.binary_search(x).is_ok() }
    }

    /// `self ∪ {x}`
    #[must_use]
    pub fn with(mut self, x: T) -> Self {
        self.insert(x);
        self
    }

    /// `self \ {x}`
    #[must_use]
    pub fn without(mut self, x: &T) -> Self {
        self.0.retain(|y| y != x);
        self
    }

    /// Adds `x`.
    pub fn insert(&mut self, x: T) {
        if let Err(place) = self.0.binary_search(&x) {
            self.0.insert(place, x);
        }
    }

    /// `self ⊆ other`
    pub fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|x| other.has(x))
    }

    /// `self ∩ other = {}`
    pub fn is_disjoint(&self, other: &Self) -> bool {
        !self.iter().any(|x| other.has(x))
    }
}

impl<T: Ord + Clone> Set<T> {
    /// `self ∪ other`
    #[must_use]
    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        if self.is_empty() && other.is_empty() {
            return Self::new();
        }
        let mut merged = Vec::with_capacity(self.len() + other.len());
        let mut left = &self[..];
        let mut right = &other[..];
        while let Some(a) = left.first()
            && let Some(b) = right.first()
        {
            let order = a.cmp(b);
            let least = if order == Ordering::Greater { b } else { a };
            merged.push(least.clone());
            if order != Ordering::Greater {
                left = &left[1..];
            }
            if order != Ordering::Less {
                right = &right[1..];
            }
        }
        merged.extend(left.iter().chain(right).cloned());
        Self(merged)
    }

    /// `self ∩ other`
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        self.such_that(|x| other.has(x))
    }

    /// `self \ other`
    #[must_use]
    pub fn difference(&self, other: &Self) -> Self {
        self.such_that(|x| !other.has(x))
    }

    /// `{x | x ∈ self ∧ keep(x)}`
    #[must_use]
    pub fn such_that(&self, mut keep: impl FnMut(&T) -> bool) -> Self {
        Self(self.iter().filter(|x| keep(x)).cloned().collect())
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Set<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Ord> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        let mut elements: Vec<T> = elements.into_iter().collect();
        super::order::sort(&mut elements);
        elements.dedup();
        Self(elements)
    }
}

impl<T: Ord, const N: usize> From<[T; N]> for Set<T> {
    fn from(elements: [T; N]) -> Self {
        elements.into_iter().collect()
    }
}

impl<T> IntoIterator for Set<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Set<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

/// As in a set display, order and repetition mean nothing.
impl<'de, T: Ord + Deserialize<'de>> Deserialize<'de> for Set<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::deserialize(deserializer)?.into_iter().collect())
    }
}

/// Which element `hd` takes from a set, a matter that RSL leaves open.
///
/// From a set of `n` elements it takes the greatest if bit `n % 8` is set, and otherwise the least. So of any two
/// elements, either can come first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pick(pub u8);

impl Pick {
    /// `(hd set, set \ {hd set})`, where `set` is the elements of a [`Set`] or what is left of them.
    #[inline]
    pub fn head_and_tail<T>(self, set: &[T]) -> Partial<(&T, &[T])> {
        let greatest = self.0 != 0 && self.0 >> (set.len() % 8) & 1 == 1;
        if greatest { set.split_last() } else { set.split_first() }.ok_or(HEAD_OF_NOTHING)
    }

    /// `hd` of the set, then `hd` of the rest, and so on.
    #[inline]
    pub(crate) fn heads<T>(self, mut set: &[T]) -> impl Iterator<Item = &T> {
        std::iter::from_fn(move || {
            let (head, tail) = self.head_and_tail(set).ok()?;
            set = tail;
            Some(head)
        })
    }

    /// The first of the [`heads`](Self::heads) that is wanted.
    #[inline]
    pub(crate) fn find<T>(self, set: &[T], is_wanted: impl FnMut(&&T) -> bool) -> Option<&T> {
        if self.0 == 0 { set.iter().find(is_wanted) } else { self.heads(set).find(is_wanted) }
    }

    /// `f(set, best) ≡ if set = {} then best else f(set \ {hd set}, step(best, hd set))`
    #[inline]
    pub(crate) fn fold<T, B>(self, set: &[T], best: B, step: impl FnMut(B, &T) -> B) -> B {
        // Nearly always `hd` takes the least, and then it need not be asked each time.
        if self.0 == 0 { set.iter().fold(best, step) } else { self.heads(set).fold(best, step) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_operators_agree_with_bit_masks() {
        let set = |mask: u32| (0..10).filter(|bit| mask >> bit & 1 == 1).collect::<Set<u32>>();
        for (a, b) in (0..1024).step_by(31).flat_map(|a| (0..1024).step_by(11).map(move |b| (a, b))) {
            assert_eq!(set(a).union(&set(b)), set(a | b));
            assert_eq!(set(a).intersection(&set(b)), set(a & b));
            assert_eq!(set(a).difference(&set(b)), set(a & !b));
            assert_eq!((set(a).is_subset(&set(b)), set(a).is_disjoint(&set(b))), (a & !b == 0, a & b == 0));
        }
    }

    #[test]
    fn hd_can_take_either_end() {
        assert_eq!(Pick(0).head_and_tail(&[1, 2, 3]), Ok((&1, &[2, 3][..])));
        assert_eq!(Pick(1 << 3).head_and_tail(&[1, 2, 3]), Ok((&3, &[1, 2][..])));
        assert!(Pick(0).head_and_tail::<u32>(&[]).is_err());
    }
}
