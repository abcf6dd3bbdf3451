//! Finite maps.

use serde::{Deserialize, Deserializer, Serialize, de};

use super::{Partial, Set, Undefined};

/// A finite map, held as a vector sorted by key. In JSON it is an array of pairs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(transparent)]
pub struct Map<K, V>(Vec<(K, V)>);

impl<K, V> Map<K, V> {
    /// `[]`
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// The pairs, in the order of their keys.
    pub fn pairs(&self) -> &[(K, V)] {
        &self.0
    }

    /// The pairs, in the order of their keys.
    pub fn iter(&self) -> std::slice::Iter<'_, (K, V)> {
        self.0.iter()
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl Iterator<Item = &K> + Clone {
        self.0.iter().map(|(key, _)| key)
    }

    /// The values, in the order of their keys.
    pub fn values(&self) -> impl Iterator<Item = &V> + Clone {
        self.0.iter().map(|(_, value)| value)
    }

    /// `card dom self`
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// `self = []`
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<K: Ord, V> Map<K, V> {
    #[inline]
    fn place(&self, key: &K) -> Option<usize> {
        if self.0.len() <= 16 {
            self.0.iter().position(|(k, _)| k == key)
        } else {
            self.0.binary_search_by(|(k, _)| k.cmp(key)).ok()
        }
    }

    /// The value at `key`, if there is one.
    #[inline]
    pub fn get(&self, key: &K) -> Option<&V> {
        self.place(key).map(|place| &self.0[place].1)
    }

    /// The value at `key`, to be changed.
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        self.place(key).map(|place| &mut self.0[place].1)
    }

    /// `key ∈ dom self`
    #[inline]
    pub fn has(&self, key: &K) -> bool {
        self.place(key).is_some()
    }

    /// `self(key)`
    #[inline]
    pub fn at(&self, key: &K) -> Partial<&V> {
        self.get(key).ok_or(Undefined::because("a map is applied outside its domain"))
    }

    /// An observer of a sort, applied to one of its elements. `missing` says which observer lacks it.
    #[inline]
    pub fn observe(&self, key: &K, missing: &'static str) -> Partial<&V> {
        self.get(key).ok_or(Undefined::ill_typed(missing))
    }

    /// Sets the value at `key`.
    pub fn insert(&mut self, key: K, value: V) {
        // Most maps are filled in the order of their keys.
        if self.0.last().is_none_or(|(last, _)| *last < key) {
            return self.0.push((key, value));
        }
        match self.0.binary_search_by(|(k, _)| k.cmp(&key)) {
            Ok(place) => self.0[place].1 = value,
            Err(place) => self.0.insert(place, (key, value)),
        }
    }

    /// `self † [key ↦ value]`
    #[must_use]
    pub fn with(mut self, key: K, value: V) -> Self {
        self.insert(key, value);
        self
    }

    /// `self \ {key}`
    #[must_use]
    pub fn without(mut self, key: &K) -> Self {
        self.0.retain(|(k, _)| k != key);
        self
    }
}

impl<K: Ord + Clone, V: Clone> Map<K, V> {
    /// `dom self`
    pub fn dom(&self) -> Set<K> {
        self.keys().cloned().collect()
    }

    /// `self / {k | keep(k)}`
    #[must_use]
    pub fn restricted(&self, mut keep: impl FnMut(&K) -> bool) -> Self {
        Self(self.iter().filter(|(key, _)| keep(key)).cloned().collect())
    }

    /// `self † other`
    #[must_use]
    pub fn overridden(&self, other: &Self) -> Self {
        self.iter().chain(other).cloned().collect()
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Ord, V> Map<K, V> {
    /// It stands apart from `from_iter`, so that the sort is compiled once for each type of map and not for each iterator.
    fn from_vec(mut pairs: Vec<(K, V)>) -> Self {
        Self::sort(&mut pairs);
        pairs.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                std::mem::swap(later, earlier);
            }
            same
        });
        Self(pairs)
    }

    fn sort(pairs: &mut [(K, V)]) {
        super::order::sort_by(pairs, |a, b| a.0.cmp(&b.0));
    }
}

/// Of two pairs with one key, the later overrides the earlier.
impl<K: Ord, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        Self::from_vec(pairs.into_iter().collect())
    }
}

impl<K: Ord, V, const N: usize> From<[(K, V); N]> for Map<K, V> {
    fn from(pairs: [(K, V); N]) -> Self {
        pairs.into_iter().collect()
    }
}

impl<'a, K, V> IntoIterator for &'a Map<K, V> {
    type Item = &'a (K, V);
    type IntoIter = std::slice::Iter<'a, (K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'de, K: Ord + Deserialize<'de> + super::Show, V: Deserialize<'de>> Deserialize<'de> for Map<K, V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut pairs = Vec::<(K, V)>::deserialize(deserializer)?;
        Self::sort(&mut pairs);
        match pairs.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(de::Error::custom(format!("the key {} is given twice", super::shown(&pair[0].0)))),
            None => Ok(Self(pairs)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_later_pair_overrides() {
        let overridden = Map::from([(1, 'a'), (2, 'b')]).overridden(&Map::from([(3, 'c'), (1, 'd')]));
        assert_eq!(overridden.pairs(), [(1, 'd'), (2, 'b'), (3, 'c')]);
    }

    #[test]
    fn a_repeated_key_is_refused() {
        let error = serde_json::from_str::<Map<u32, u32>>("[[1, 2], [1, 3]]").unwrap_err();
        assert!(error.to_string().contains("the key 1 is given twice"));
    }
}
