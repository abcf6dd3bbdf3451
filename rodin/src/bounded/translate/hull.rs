//! Bounds on the elements of a set that hold under all inputs.

use super::terms::{Entry, Mapping, Node, Term};
use super::{Done, LISTED_IF_NEED_BE, Translator};

#[derive(Clone, Debug, PartialEq)]
pub enum Hull {
    Empty,
    /// The least and the greatest integer. An absent end is infinite.
    Integers(Option<i128>, Option<i128>),
    Pairs(Box<Hull>, Box<Hull>),
    /// Nothing is known, as of elements that are sets.
    Unknown,
}

impl Hull {
    fn pairs(left: Self, right: Self) -> Self {
        if left == Self::Empty || right == Self::Empty { Self::Empty } else { Self::Pairs(left.into(), right.into()) }
    }

    fn integers(low: Option<i128>, high: Option<i128>) -> Self {
        if low.zip(high).is_some_and(|(low, high)| low > high) { Self::Empty } else { Self::Integers(low, high) }
    }

    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Empty, hull) | (hull, Self::Empty) => hull,
            (Self::Integers(a_low, a_high), Self::Integers(b_low, b_high)) => {
                Self::Integers(a_low.min(b_low), a_high.zip(b_high).map(|(a, b)| a.max(b)))
            }
            (Self::Pairs(a_left, a_right), Self::Pairs(b_left, b_right)) => {
                Self::pairs(a_left.join(*b_left), a_right.join(*b_right))
            }
            _ => Self::Unknown,
        }
    }

    fn meet(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, hull) | (hull, Self::Unknown) => hull,
            (Self::Integers(a_low, a_high), Self::Integers(b_low, b_high)) => {
                Self::integers(a_low.max(b_low), a_high.into_iter().chain(b_high).min())
            }
            (Self::Pairs(a_left, a_right), Self::Pairs(b_left, b_right)) => {
                Self::pairs(a_left.meet(*b_left), a_right.meet(*b_right))
            }
            _ => Self::Empty,
        }
    }

    /// Whether the elements are known to be made of integers and pairs alone.
    pub fn is_box(&self) -> bool {
        match self {
            Self::Integers(..) => true,
            Self::Pairs(left, right) => left.is_box() && right.is_box(),
            Self::Empty | Self::Unknown => false,
        }
    }

    /// How many values lie within it, or `u64::MAX` if there is no telling.
    pub fn size(&self) -> u64 {
        match self {
            Self::Empty => 0,
            Self::Integers(Some(low), Some(high)) => u64::try_from(high - low + 1).unwrap_or(u64::MAX),
            Self::Pairs(left, right) => left.size().saturating_mul(right.size()),
            Self::Integers(..) | Self::Unknown => u64::MAX,
        }
    }
}

impl Translator {
    fn hull_of_element(&self, element: Term) -> Hull {
        match (self.node(element), self.bounds(element)) {
            (_, Ok((low, high))) => Hull::Integers(Some(low), Some(high)),
            (Node::Pair(left, right), _) => Hull::pairs(self.hull_of_element(*left), self.hull_of_element(*right)),
            _ => Hull::Unknown,
        }
    }

    pub(super) fn hull_of_entries(&self, entries: &[Entry]) -> Hull {
        entries.iter().fold(Hull::Empty, |hull, entry| hull.join(self.hull_of_element(entry.term)))
    }

    pub(super) fn hull(&mut self, set: Term) -> Done<Hull> {
        if let Some(known) = self.hulls.get(&set) {
            return Ok(known.clone());
        }
        let hull = match self.node(set).clone() {
            Node::List(entries) => self.hull_of_entries(&entries),
            Node::Range(low, high) => {
                let low = low.map(|low| self.bounds(low)).transpose()?;
                let high = high.map(|high| self.bounds(high)).transpose()?;
                Hull::integers(low.map(|(least, _)| least), high.map(|(_, greatest)| greatest))
            }
            Node::Carrier(last) => Hull::Integers(Some(0), Some(self.bounds(last)?.1)),
            Node::Product(left, right) => Hull::pairs(self.hull(left)?, self.hull(right)?),
            Node::Union(parts) => {
                parts.iter().try_fold(Hull::Empty, |hull, part| Done::Ok(hull.join(self.hull(part.term)?)))?
            }
            Node::Inter(a, b) => self.hull(a)?.meet(self.hull(b)?),
            Node::Minus(kept, _) => self.hull(kept)?,
            Node::Mapped(mapping, source) => match (mapping, self.hull(source)?) {
                (_, Hull::Empty) => Hull::Empty,
                (Mapping::Left, Hull::Pairs(part, _)) | (Mapping::Right, Hull::Pairs(_, part)) => *part,
                (Mapping::Swap, Hull::Pairs(left, right)) => Hull::Pairs(right, left),
                _ => Hull::Unknown,
            },
            Node::Described(..) => match self.members(set, LISTED_IF_NEED_BE)? {
                Some(entries) => self.hull_of_entries(&entries),
                None => Hull::Unknown,
            },
            _ => Hull::Unknown,
        };
        self.hulls.insert(set, hull.clone());
        Ok(hull)
    }

    /// Each constant within a hull of finite size.
    pub(super) fn constants_within(&mut self, hull: &Hull) -> Vec<Term> {
        match hull {
            Hull::Integers(Some(low), Some(high)) => (*low..=*high).map(|n| self.number(n)).collect(),
            Hull::Pairs(left, right) => {
                let lefts = self.constants_within(left);
                let rights = self.constants_within(right);
                let pairs = lefts.iter().flat_map(|&left| rights.iter().map(move |&right| (left, right)));
                pairs.map(|(left, right)| self.pair(left, right)).collect()
            }
            _ => Vec::new(),
        }
    }
}
