//! A term that new inputs can make any element of a set. This is the one place where the scope leaves values out, and
//! each time it does so is noted as a *cut*.
//!
//! The term may also have values that are no elements, so whoever chooses also asks for membership.

use super::hull::Hull;
use super::terms::{Entry, Frame, Node, Term};
use super::{Done, Halt, LISTED, Translator};
use crate::bounded::logic::{Bit, FALSE, TRUE};
use crate::bounded::scope::Limited;
use crate::eval::Arrow;
use crate::syntax::Comprehension;

/// A total function has an entry for each key up to this many keys, and beyond that a default.
const KEYS_OF_A_TOTAL_FUNCTION: u64 = 2000;
/// A range that begins outside the scope's integers still gets this many values.
const FEW_VALUES: i128 = 4;

/// What is being chosen, for the statement of the scope.
#[derive(Clone, Copy)]
pub struct Chosen<'a> {
    pub name: &'a str,
    /// Whether it is a part of that identifier's value.
    pub is_inside: bool,
}

impl<'a> Chosen<'a> {
    pub fn named(name: &'a str) -> Self {
        Self { name, is_inside: false }
    }

    /// What it is called if its size is limited.
    fn limited(self) -> Limited {
        let name = self.name.to_owned();
        if self.is_inside { Limited::SetsIn(name) } else { Limited::Set(name) }
    }

    fn inside(self) -> Self {
        Self { is_inside: true, ..self }
    }
}

/// The reach of integers that have one bit more.
pub(super) fn beyond(reach: i128) -> i128 {
    2 * reach + 1
}

impl Translator {
    /// `None` if the set is empty under all inputs.
    pub(super) fn choose(&mut self, set: Term, chosen: Chosen) -> Done<Option<Term>> {
        self.step()?;
        let hull = self.hull(set)?;
        Ok(match self.node(set).clone() {
            _ if hull == Hull::Empty => None,
            Node::List(entries) if entries.len() == 1 => Some(entries[0].term),
            Node::Product(left, right) => {
                let both = self.choose(left, chosen.inside())?.zip(self.choose(right, chosen.inside())?);
                both.map(|(left, right)| self.pair(left, right))
            }
            _ if hull.is_box() => {
                let cut = self.cut_to_the_scope(hull);
                Some(self.choose_within(&cut)?)
            }
            Node::List(entries) => self.choose_one_of(entries.iter().map(|entry| entry.term).collect())?,
            Node::Union(parts) => {
                let each = parts.iter().map(|part| self.choose(part.term, chosen)).collect::<Done<Vec<_>>>()?;
                self.choose_one_of(each.into_iter().flatten().collect())?
            }
            Node::Pow(base) => Some(self.choose_subset(base, chosen)?),
            Node::Arrow(arrow, from, to) if arrow.functional => Some(self.choose_function(arrow, from, to, chosen)?),
            Node::Arrow(_, from, to) => {
                let product = self.term(Node::Product(from, to));
                Some(self.choose_subset(product, chosen)?)
            }
            Node::Inter(a, b) => {
                let prefers_b = self.has_no_form(a) || (!self.has_no_form(b) && self.size(b)? < self.size(a)?);
                self.choose(if prefers_b { b } else { a }, chosen)?
            }
            Node::Minus(kept, _) => self.choose(kept, chosen)?,
            Node::Mapped(mapping, source) => {
                self.choose(source, chosen.inside())?.map(|element| self.map_element(mapping, element)).transpose()?
            }
            Node::Joined(join, first, second) => {
                let both = self.choose(first, chosen.inside())?.zip(self.choose(second, chosen.inside())?);
                both.map(|(first, second)| self.join_maplets(join, first, second)).transpose()?
            }
            Node::Flattened(sets) => match self.choose(sets, chosen.inside())? {
                Some(part) => self.choose(part, chosen)?,
                None => None,
            },
            Node::Described(set, frame) => self.choose_described(&set.0, frame, chosen)?,
            _ => return Err(Halt::Unsupported("no element of a set can be named")),
        })
    }

    fn has_no_form(&self, set: Term) -> bool {
        match *self.node(set) {
            Node::Anything => true,
            Node::Product(left, right) => self.has_no_form(left) || self.has_no_form(right),
            _ => false,
        }
    }

    /// Then the set is finite, as the inputs have finitely many values.
    pub(super) fn can_be_chosen_from_without_a_cut(&mut self, set: Term) -> Done<bool> {
        let before = self.times_cut;
        self.choose(set, Chosen::named(""))?;
        Ok(self.times_cut == before)
    }

    pub(super) fn note_cut_of_integers(&mut self) {
        self.times_cut += 1;
        self.cuts.integers = Some(self.scope.integers);
    }

    fn cut_to_the_scope(&mut self, hull: Hull) -> Hull {
        // A lemma may be about a witness beyond the scope. If its own integers went no further, that one would seem to
        // bound all others.
        let reach = if self.is_in_a_lemma { beyond(beyond(self.scope.integers)) } else { self.scope.integers };
        let (low, high) = match hull {
            Hull::Pairs(left, right) => {
                return Hull::Pairs(self.cut_to_the_scope(*left).into(), self.cut_to_the_scope(*right).into());
            }
            Hull::Integers(None, None) => (-reach, reach),
            Hull::Integers(Some(low), None) => (low, reach.max(low + FEW_VALUES - 1)),
            Hull::Integers(None, Some(high)) => ((-reach).min(high - FEW_VALUES + 1), high),
            _ => return hull,
        };
        self.note_cut_of_integers();
        Hull::Integers(Some(low), Some(high))
    }

    fn choose_within(&mut self, hull: &Hull) -> Done<Term> {
        match *hull {
            Hull::Integers(Some(low), Some(high)) => self.free_integer(low, high),
            Hull::Pairs(ref left, ref right) => {
                let [left, right] = [self.choose_within(left)?, self.choose_within(right)?];
                Ok(self.pair(left, right))
            }
            _ => Err(super::terms::ILL_TYPED),
        }
    }

    fn choose_one_of(&mut self, terms: Vec<Term>) -> Done<Option<Term>> {
        let Some((&last, others)) = terms.split_last() else { return Ok(None) };
        let mut cases: Vec<Entry> =
            others.iter().map(|&term| Entry { term, is_present: self.circuit.input() }).collect();
        cases.push(Entry::always(last));
        let cases = self.first_present(&cases);
        self.merge(&cases).map(Some)
    }

    fn choose_described(&mut self, set: &Comprehension, mut frame: Frame, chosen: Chosen) -> Done<Option<Term>> {
        for step in &set.plan.steps {
            let domain = self.domain(step, &frame)?;
            let Some(value) = self.choose(domain, chosen.inside())? else { return Ok(None) };
            frame = frame.with(step.slot, value);
        }
        Ok(self.element(&set.element, &frame)?.map(|entry| entry.term))
    }

    /// The elements of the set that are within the scope, if they are few enough to have a bit each.
    fn members_in_scope(&mut self, set: Term) -> Done<Option<super::Entries>> {
        if let Some(entries) = self.members(set, LISTED)? {
            return Ok(Some(entries));
        }
        let hull = self.hull(set)?;
        if !hull.is_box() {
            return Ok(None);
        }
        let cut = self.cut_to_the_scope(hull);
        if cut.size() > LISTED {
            return Ok(None);
        }
        self.cuts.has_finite_sets_only = true;
        let row = self.row(set, &cut)?;
        Ok(self.as_list(row))
    }

    fn choose_subset(&mut self, base: Term, chosen: Chosen) -> Done<Term> {
        let Some(candidates) = self.members_in_scope(base)? else { return self.choose_few(base, chosen.limited()) };
        let mut entries = Vec::new();
        for candidate in candidates.iter() {
            let is_taken = self.circuit.input();
            entries.push(Entry { term: candidate.term, is_present: self.circuit.and(candidate.is_present, is_taken) });
        }
        self.list(entries)
    }

    /// A subset of no more elements than the scope allows.
    fn choose_few(&mut self, base: Term, limited: Limited) -> Done<Term> {
        let name = limited.name().to_owned();
        let most = self.scope.elements_of(&name);
        self.times_cut += 1;
        self.cuts.sizes.insert(limited, most);
        self.cuts.has_finite_sets_only |= self.size(base)? == u64::MAX && self.is_finite(base) == Ok(FALSE);
        let mut entries: Vec<Entry> = Vec::new();
        for _ in 0..most {
            let Some(term) = self.choose(base, Chosen::named(&name).inside())? else { break };
            let mut conditions = vec![self.circuit.input(), self.contains(base, term)?];
            // A set is the same in any order. So the entries that are present come first, and ascend.
            if let Some(&previous) = entries.last() {
                conditions.extend([previous.is_present, self.may_precede(previous.term, term)?]);
            }
            entries.push(Entry { term, is_present: self.circuit.all(conditions) });
        }
        self.list(entries)
    }

    /// Whether `a` comes before `b` in some fixed order. Where no order is known it is true.
    fn may_precede(&mut self, a: Term, b: Term) -> Done<Bit> {
        match (self.node(a).clone(), self.node(b).clone()) {
            (Node::Int(_), Node::Int(_)) => Ok(!self.is_at_most(b, a)?),
            (Node::Pair(a_left, a_right), Node::Pair(b_left, b_right)) => {
                let lefts_agree = self.are_equal(a_left, b_left)?;
                let [by_left, by_right] = [self.may_precede(a_left, b_left)?, self.may_precede(a_right, b_right)?];
                Ok(self.circuit.choice(lefts_agree, by_right, by_left))
            }
            (Node::List(of_a), Node::List(of_b))
                if of_a.iter().map(|entry| entry.term).eq(of_b.iter().map(|entry| entry.term))
                    && of_a.iter().all(|entry| self.is_constant(entry.term)) =>
            {
                let as_word = |row: &[Entry]| row.iter().map(|entry| entry.is_present).collect::<Vec<_>>();
                Ok(self.circuit.is_less(&as_word(&of_a), &as_word(&of_b)))
            }
            _ => Ok(TRUE),
        }
    }

    /// A function has one entry for each key, so that it cannot help being a function.
    fn choose_function(&mut self, arrow: Arrow, from: Term, to: Term, chosen: Chosen) -> Done<Term> {
        let keys =
            if arrow.total { self.members(from, KEYS_OF_A_TOTAL_FUNCTION)? } else { self.members_in_scope(from)? };
        let Some(keys) = keys else { return self.choose_table(arrow, from, to, chosen) };
        let mut maplets = Vec::new();
        for key in keys.iter() {
            let Some(image) = self.choose(to, chosen.inside())? else { break };
            let is_taken = if arrow.total { TRUE } else { self.circuit.input() };
            maplets.push(Entry {
                term: self.pair(key.term, image),
                is_present: self.circuit.and(key.is_present, is_taken),
            });
        }
        self.list(maplets)
    }

    /// A few maplets. A total function has one image more, for all the other keys.
    fn choose_table(&mut self, arrow: Arrow, from: Term, to: Term, chosen: Chosen) -> Done<Term> {
        let product = self.term(Node::Product(from, to));
        if !arrow.total {
            return self.choose_few(product, chosen.limited());
        }
        let table = self.choose_few(product, Limited::Table(chosen.name.to_owned()))?;
        let default = self.choose(to, chosen.inside())?;
        let is_present = default.map_or(Ok(FALSE), |default| self.contains(to, default))?;
        let defaults = self.list(default.map(|term| Entry { term, is_present }).into_iter().collect())?;
        let constant = self.term(Node::Product(from, defaults));
        self.overridden(constant, table)
    }
}
