//! What can be asked of sets: membership, equality, inclusion, emptiness and finiteness.

use super::hull::Hull;
use super::terms::{Entry, ILL_TYPED, Mapping, Node, Term};
use super::{Done, Halt, LISTED, Question, Translator};
use crate::bounded::logic::{Bit, FALSE, TRUE};

impl Translator {
    pub(super) fn are_equal(&mut self, a: Term, b: Term) -> Done<Bit> {
        if a == b || (self.is_constant(a) && self.is_constant(b)) {
            return Ok(Bit::constant(a == b));
        }
        match (self.node(a), self.node(b)) {
            (Node::Int(_), _) => self.are_equal_integers(a, b),
            (&Node::Pair(a_left, a_right), &Node::Pair(b_left, b_right)) => {
                let lefts_agree = self.are_equal(a_left, b_left)?;
                self.and_then(lefts_agree, |this| this.are_equal(a_right, b_right))
            }
            _ => {
                let is_within = self.is_subset(a, b)?;
                self.and_then(is_within, |this| this.is_subset(b, a))
            }
        }
    }

    /// Whether an entry that is present equals the element.
    pub(super) fn is_among(&mut self, entries: &[Entry], element: Term) -> Done<Bit> {
        self.effort.spend(entries.len() as u64 / 8)?;
        let mut matches = Vec::new();
        for entry in entries {
            let is_equal = self.are_equal(entry.term, element)?;
            if is_equal != FALSE {
                matches.push(self.circuit.and(entry.is_present, is_equal));
            }
        }
        Ok(self.circuit.any(matches))
    }

    pub(super) fn contains(&mut self, set: Term, element: Term) -> Done<Bit> {
        self.remembered(Question::Contains(set, element), |this| match this.node(set).clone() {
            Node::List(entries) => match this.origins.get(&set).filter(|_| !this.is_constant(element)).cloned() {
                // What was asked of `s` then shows in what is asked of `s ∪ {x}`, which spares the solver a proof.
                Some(parts) => Ok(!this.each_entry(&parts, |this, part| Ok(!this.contains(part, element)?))?),
                None => this.is_among(&entries, element),
            },
            Node::Range(low, high) => {
                let is_not_below = low.map_or(Ok(TRUE), |low| this.is_at_most(low, element))?;
                this.and_then(is_not_below, |this| high.map_or(Ok(TRUE), |high| this.is_at_most(element, high)))
            }
            Node::Carrier(last) => {
                let is_not_below = this.is_at_least(element, 0)?;
                this.and_then(is_not_below, |this| this.is_at_most(element, last))
            }
            Node::Anything => Ok(TRUE),
            Node::Pow(base) => this.is_subset(element, base),
            Node::Product(lefts, rights) => {
                let (left, right) = this.parts(element)?;
                this.every([(lefts, left), (rights, right)], |this, (set, part)| this.contains(set, part))
            }
            Node::Arrow(arrow, from, to) => this.is_in_arrow(element, arrow, from, to),
            Node::Union(parts) => Ok(!this.each_entry(&parts, |this, part| Ok(!this.contains(part, element)?))?),
            Node::Inter(a, b) => this.every([a, b], |this, part| this.contains(part, element)),
            Node::Minus(kept, removed) => {
                let is_candidate = this.contains(kept, element)?;
                this.and_then(is_candidate, |this| Ok(!this.contains(removed, element)?))
            }
            Node::Mapped(Mapping::Left, relation) => {
                let images = this.images(relation, element)?;
                Ok(!this.is_empty(images)?)
            }
            Node::Mapped(Mapping::Right, relation) => this.exists(relation, move |this, maplet| {
                let (_, image) = this.parts(maplet)?;
                this.are_equal(image, element)
            }),
            Node::Mapped(Mapping::Swap, relation) => {
                let swapped = this.map_element(Mapping::Swap, element)?;
                this.contains(relation, swapped)
            }
            Node::Mapped(Mapping::Graph(_), _) | Node::Joined(..) => {
                let (key, image) = this.parts(element)?;
                let images = this.images(set, key)?;
                this.contains(images, image)
            }
            Node::Flattened(sets) => this.exists(sets, move |this, part| this.contains(part, element)),
            Node::Described(set, frame) => this.is_described(&set.0, &frame, element),
            Node::Int(_) | Node::Pair(..) => Err(ILL_TYPED),
        })
    }

    pub(super) fn is_subset(&mut self, part: Term, whole: Term) -> Done<Bit> {
        // A list may be a choice among more elements than its carrier set turns out to have, so it is looked at.
        if part == whole || (self.is_whole(whole) && self.as_list(part).is_none()) {
            return Ok(TRUE);
        }
        self.remembered(Question::IsSubset(part, whole), |this| {
            let by_form = match (this.node(part).clone(), this.node(whole).clone()) {
                (_, Node::List(entries)) if entries.is_empty() => return this.is_empty(part),
                (Node::Union(parts), _) => return this.each_entry(&parts, |this, part| this.is_subset(part, whole)),
                (Node::Pow(a), Node::Pow(b)) => return this.is_subset(a, b),
                (Node::Range(low, high), Node::Range(least, most)) => {
                    let is_not_below =
                        this.is_within_end(low, least, |this, low, least| this.is_at_most(least, low))?;
                    this.and_then(is_not_below, |this| this.is_within_end(high, most, Self::is_at_most))?
                }
                (Node::Product(a_left, a_right), Node::Product(b_left, b_right)) => {
                    this.every([(a_left, b_left), (a_right, b_right)], |this, (a, b)| this.is_subset(a, b))?
                }
                (Node::Minus(larger, _) | Node::Inter(larger, _), _) if this.size(part)? > LISTED => {
                    // This is what an override leaves of a function, and mostly needs no look at its elements.
                    let is_larger_within = this.is_subset(larger, whole)?;
                    return this.provided(!is_larger_within, |this| this.are_all_in(part, whole));
                }
                _ if this.is_surely_infinite(part) && this.size(whole)? < u64::MAX => return Ok(FALSE),
                _ => return this.are_all_in(part, whole),
            };
            // Ends and factors say nothing about an empty set.
            this.provided(!by_form, |this| this.is_empty(part))
        })
    }

    fn is_within_end(
        &mut self,
        end: Option<Term>,
        limit: Option<Term>,
        is_within: impl FnOnce(&mut Self, Term, Term) -> Done<Bit>,
    ) -> Done<Bit> {
        match (end, limit) {
            (_, None) => Ok(TRUE),
            (None, Some(_)) => Ok(FALSE),
            (Some(end), Some(limit)) => is_within(self, end, limit),
        }
    }

    fn are_all_in(&mut self, part: Term, whole: Term) -> Done<Bit> {
        self.for_all(part, move |this, element| this.contains(whole, element))
    }

    fn is_surely_infinite(&self, set: Term) -> bool {
        matches!(self.node(set), Node::Range(None, _) | Node::Range(_, None))
    }

    pub(super) fn is_empty(&mut self, set: Term) -> Done<Bit> {
        self.remembered(Question::IsEmpty(set), |this| {
            if let Some(ranges) = this.as_ranges(set) {
                return this.have_nothing_in_common(&ranges);
            }
            match this.node(set).clone() {
                Node::Carrier(_) | Node::Anything | Node::Pow(_) => Ok(FALSE),
                Node::Product(left, right) => Ok(!this.every([left, right], |this, side| Ok(!this.is_empty(side)?))?),
                Node::Union(parts) => this.each_entry(&parts, Self::is_empty),
                Node::Mapped(_, source) => this.is_empty(source),
                _ if this.hull(set)? == Hull::Empty => Ok(TRUE),
                _ => this.for_all(set, |_, _| Ok(FALSE)),
            }
        })
    }

    /// The ends of the ranges that the set is the intersection of.
    fn as_ranges(&self, set: Term) -> Option<Vec<(Option<Term>, Option<Term>)>> {
        match *self.node(set) {
            Node::Range(low, high) => Some(vec![(low, high)]),
            Node::Inter(a, b) => Some([self.as_ranges(a)?, self.as_ranges(b)?].concat()),
            _ => None,
        }
    }

    fn have_nothing_in_common(&mut self, ranges: &[(Option<Term>, Option<Term>)]) -> Done<Bit> {
        let lows = ranges.iter().filter_map(|&(low, _)| low);
        let ends = lows.flat_map(|low| ranges.iter().filter_map(move |&(_, high)| Some((low, high?))));
        Ok(!self.every(ends, |this, (low, high)| this.is_at_most(low, high))?)
    }

    /// Every value of an identifier is finite here, so it is the operators that decide.
    pub(super) fn is_finite(&mut self, set: Term) -> Done<Bit> {
        const UNTOLD: Halt = Halt::Unsupported("it cannot be told whether a set is finite");
        if self.size(set)? < u64::MAX {
            return Ok(TRUE);
        }
        match self.node(set).clone() {
            Node::Range(low, high) => Ok(Bit::constant(low.is_some() && high.is_some())),
            Node::Pow(source) | Node::Mapped(Mapping::Swap | Mapping::Graph(_), source) => self.is_finite(source),
            Node::Union(parts) => self.each_entry(&parts, Self::is_finite),
            Node::Product(left, right) => {
                let are_both_finite = self.every([left, right], Self::is_finite)?;
                self.provided(!are_both_finite, |this| this.is_empty(set))
            }
            Node::Minus(kept, removed) if self.is_finite(removed) == Ok(TRUE) => self.is_finite(kept),
            _ if self.can_be_chosen_from_without_a_cut(set)? => Ok(TRUE),
            _ => Err(UNTOLD),
        }
    }
}
