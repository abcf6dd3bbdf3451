//! The limits within which the solver looks, and the words for them.

use std::collections::{BTreeMap, BTreeSet};

use crate::definitions::{DEFAULT, ENTRIES};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    /// The most elements of a carrier set, and of a set that has too many possible ones for a bit each.
    pub elements: u32,
    /// The same for the sets with these names, whose size the model compares with a number.
    pub counted: BTreeMap<String, u32>,
    /// An integer without a bound is no further from 0 than this.
    pub integers: i128,
}

impl Scope {
    pub fn new(elements: u32, integers: i128) -> Self {
        Self { elements, counted: BTreeMap::new(), integers }
    }

    pub fn elements_of(&self, name: &str) -> u32 {
        self.counted.get(name).map_or(self.elements, |&count| count.max(self.elements))
    }
}

/// A set whose size is limited.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limited {
    Carrier(String),
    /// The value of this identifier.
    Set(String),
    /// The sets inside the value of this one. It has no name if it is no identifier of the text.
    SetsIn(String),
    /// The keys at which this total function differs from one default.
    Table(String),
}

impl Limited {
    pub fn name(&self) -> &str {
        let (Self::Carrier(name) | Self::Set(name) | Self::SetsIn(name) | Self::Table(name)) = self;
        name
    }

    fn in_words(&self, most: u32) -> String {
        match self {
            Self::Table(name) if !name.is_empty() => format!("{name} constant but for {most} arguments"),
            Self::Set(name) if name.ends_with(ENTRIES) => Self::Table(name.replace(ENTRIES, "")).in_words(most),
            Self::Set(name) if name.ends_with(DEFAULT) => Self::SetsIn(name.clone()).in_words(most),
            _ if self.name().is_empty() => format!("card ≤ {most} for large sets that are quantified over"),
            Self::SetsIn(name) => {
                format!("card ≤ {most} for the sets in {}", name.replace(ENTRIES, "").replace(DEFAULT, ""))
            }
            _ => format!("card({}) ≤ {most}", self.name()),
        }
    }
}

/// Where a translation has left values out. This, and not the scope that was asked for, is what a result states.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cuts {
    pub sizes: BTreeMap<Limited, u32>,
    /// The total functions that have one value for all but finitely many arguments.
    pub tables: BTreeSet<String>,
    /// How far the integers reach, if some had no bound.
    pub integers: Option<i128>,
    /// Whether an identifier could have been an infinite set.
    pub has_finite_sets_only: bool,
}

impl Cuts {
    /// Whether the scope leaves out less in some respect.
    pub fn are_eased_by(&self, scope: &Scope) -> bool {
        self.integers.is_some_and(|reach| reach < scope.integers)
            || self.sizes.iter().any(|(set, &most)| most < scope.elements_of(set.name()))
    }

    /// Whether all that `other` lets through is let through by these.
    pub fn cover(&self, other: &Self) -> bool {
        let covers_integers = self.integers.is_none_or(|reach| other.integers.is_some_and(|less| less <= reach));
        covers_integers && self.sizes.iter().all(|(set, most)| other.sizes.get(set).is_some_and(|less| less <= most))
    }

    pub fn is_empty(&self) -> bool {
        self.sizes.is_empty() && self.tables.is_empty() && self.integers.is_none()
    }

    pub fn in_words(&self) -> String {
        if self.is_empty() {
            return "all values".to_owned();
        }
        let mut seen = BTreeSet::new();
        let mut limits: Vec<String> = self.sizes.iter().map(|(set, &most)| set.in_words(most)).collect();
        limits.retain(|limit| seen.insert(limit.clone()));
        let has_no_count = |name: &&String| !self.sizes.contains_key(&Limited::Set(format!("{name}{ENTRIES}")));
        limits.extend(
            self.tables
                .iter()
                .filter(has_no_count)
                .map(|name| format!("{name} constant but for finitely many arguments")),
        );
        limits.extend(self.integers.map(|reach| format!("unbounded integers in −{reach}‥{reach}")));
        limits.extend(self.has_finite_sets_only.then(|| "finite sets only".to_owned()));
        limits.join(", ")
    }
}
