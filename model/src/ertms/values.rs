//! Event-B's sets, functions and relations, at the types that the development uses, as bit sets.

use std::ops::{BitAnd, BitOr};

use crate::notation::{Partial, Undefined};

/// The most trains that an instance can have.
pub const MAX_TRAINS: usize = 4;

/// An element of `TRAIN`, from 0.
pub type Train = usize;

/// A set of positions. Positions below -3 count as one, and so do those above 58: they are off every track anyway.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cells(u64);

const ORIGIN: i32 = 4;

impl Cells {
    /// `∅`
    pub const EMPTY: Self = Self(0);

    #[inline]
    fn bit(x: i32) -> u32 {
        (x + ORIGIN).clamp(0, 63) as u32
    }

    /// `p ‥ q`
    #[inline]
    pub fn interval(p: i32, q: i32) -> Self {
        if p > q { Self::EMPTY } else { Self(u64::MAX << Self::bit(p) & u64::MAX >> (63 - Self::bit(q))) }
    }

    /// `x ∈ self`
    #[inline]
    pub fn has(self, x: i32) -> bool {
        self.0 >> Self::bit(x) & 1 == 1
    }

    /// `self ⊆ other`
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    /// `self ∩ other ≠ ∅`
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The least and the greatest element, if there are any.
    #[inline]
    pub fn bounds(self) -> Option<(i32, i32)> {
        (self.0 != 0).then(|| (self.0.trailing_zeros() as i32 - ORIGIN, 63 - self.0.leading_zeros() as i32 - ORIGIN))
    }

    /// The `p ≤ q` with `self = p ‥ q`, if there are any. Only its bounds can serve.
    #[inline]
    pub fn as_interval(self) -> Option<(i32, i32)> {
        self.bounds().filter(|&(p, q)| self == Self::interval(p, q))
    }

    /// The elements, in order.
    pub fn iter(self) -> impl Iterator<Item = i32> {
        (-ORIGIN..64 - ORIGIN).filter(move |&x| self.has(x))
    }

    /// `union(sets)`
    #[inline]
    pub fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        sets.into_iter().fold(Self::EMPTY, BitOr::bitor)
    }
}

impl BitOr for Cells {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Cells {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// The indices of the bits that are set.
#[inline]
pub(super) fn members(mut mask: u16) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let index = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(index)
    })
}

/// A partial function on `TRAIN`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PerTrain<T> {
    dom: u16,
    values: [T; MAX_TRAINS],
}

impl<T: Copy + Default> PerTrain<T> {
    /// `dom(self)`, with bit `tr` for each train.
    #[inline]
    pub fn dom(&self) -> u16 {
        self.dom
    }

    /// `tr ∈ dom(self)`
    #[inline]
    pub fn has(&self, tr: Train) -> bool {
        self.dom >> tr & 1 == 1
    }

    /// The value at `tr`, if there is one.
    #[inline]
    pub fn get(&self, tr: Train) -> Option<T> {
        self.has(tr).then(|| self.values[tr % MAX_TRAINS])
    }

    /// `self(tr)`
    #[inline]
    pub fn at(&self, tr: Train) -> Partial<T> {
        self.get(tr).ok_or(Undefined::because("a function is applied outside its domain"))
    }

    /// `self <+ {tr ↦ value}`
    #[inline]
    #[must_use]
    pub fn with(mut self, tr: Train, value: T) -> Self {
        self.insert(tr, value);
        self
    }

    #[inline]
    pub(super) fn insert(&mut self, tr: Train, value: T) {
        self.dom |= 1 << tr;
        self.values[tr] = value;
    }

    /// `{tr} ⩤ self`
    #[inline]
    #[must_use]
    pub fn without(mut self, tr: Train) -> Self {
        (self.dom, self.values[tr]) = (self.dom & !(1 << tr), T::default());
        self
    }

    /// The pairs.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Train, T)> + Clone {
        members(self.dom).map(|tr| (tr, self.values[tr % MAX_TRAINS]))
    }
}

/// A set of TTD or of VSS, with one bit for each, in the instance's order. The bit after the last stands for some set
/// of positions that is no section, so that a guard such as `vsss1 ⊆ VSS` can be false.
pub type Sections = u16;

/// The set `STATES`. `UNKNOW` is the source's spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "these are the source's constants")]
pub enum Status {
    Occupied,
    Free,
    Unknow,
    Ambiguous,
}

/// The set `TIMER_STATUS`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "these are the source's constants")]
pub enum Timer {
    #[default]
    Inactive,
    Started,
    Expired,
}

/// A relation from sections to `STATES`, as the sections that have each state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marking(pub [Sections; 4]);

impl Marking {
    /// The names of the states, in the order of the sets.
    pub const NAMES: [&str; 4] = ["OCCUPIED", "FREE", "UNKNOW", "AMBIGUOUS"];

    /// `sections × {status}`
    #[inline]
    pub fn all(sections: Sections, status: Status) -> Self {
        let mut marking = Self::default();
        marking.0[status as usize] = sections;
        marking
    }

    /// `self∼[{status}]`
    #[inline]
    pub fn those(self, status: Status) -> Sections {
        self.0[status as usize]
    }

    /// `dom(self)`
    #[inline]
    pub fn dom(self) -> Sections {
        self.0.iter().fold(0, BitOr::bitor)
    }

    /// `self ∈ sections → STATES`, which is to say that the four sets partition `sections`.
    #[inline]
    pub fn is_total_on(self, sections: Sections) -> bool {
        self.dom() == sections && self.0.iter().map(|set| set.count_ones()).sum::<u32>() == sections.count_ones()
    }

    /// `self(section) = status`
    pub fn is(self, section: usize, status: Status) -> Partial<bool> {
        let defined = self.is_total_on(self.dom()) && self.dom() >> section & 1 == 1;
        defined.then(|| self.those(status) >> section & 1 == 1).ok_or(Undefined::because("a section has no one state"))
    }

    /// `self <+ other`
    #[inline]
    #[must_use]
    pub fn overridden(self, other: Self) -> Self {
        let kept = !other.dom();
        Self(std::array::from_fn(|status| self.0[status] & kept | other.0[status]))
    }

    /// The total function on `count` sections with this number, whose digits in base 4 are the states.
    #[inline]
    pub fn numbered(number: u32, count: usize) -> Self {
        let mut marking = Self::default();
        (0..count).for_each(|section| marking.0[(number >> (2 * section) & 3) as usize] |= 1 << section);
        marking
    }

    /// The inverse of [`numbered`](Self::numbered).
    #[inline]
    pub fn number(self) -> u32 {
        let digits = |status: usize| {
            members(self.0[status]).map(|section| (status as u32) << (2 * section)).fold(0, BitOr::bitor)
        };
        digits(1) | digits(2) | digits(3)
    }
}

/// A function from `TRAIN` to `TIMER_STATUS`.
pub type Timers = PerTrain<Timer>;

impl Timer {
    /// The timers' states, with their names.
    pub const NAMED: [(Self, &str); 3] =
        [(Self::Inactive, "INACTIVE"), (Self::Started, "STARTED"), (Self::Expired, "EXPIRED")];
}
