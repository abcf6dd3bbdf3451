//! Symbolic values.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::integers::Linear;
use super::{Done, Halt, Translator};
use crate::bounded::logic::{Bit, TRUE};
use crate::eval::Arrow;
use crate::syntax::{Atom, Comprehension, Slot};

/// Typing rules this out.
pub(super) const ILL_TYPED: Halt = Halt::Unsupported("a value is not of its type");

/// A value that depends on the inputs of the circuit. It is the number of its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    /// Whether it was made after there were so many.
    pub(super) fn is_newer_than(self, count: usize) -> bool {
        self.0 as usize >= count
    }
}

/// A term that counts only where a bit is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Entry {
    pub term: Term,
    pub is_present: Bit,
}

impl Entry {
    pub fn always(term: Term) -> Self {
        Self { term, is_present: TRUE }
    }
}

pub type Entries = Arc<[Entry]>;

/// A part of a formula, which equals only itself.
pub struct Same<T>(pub Arc<T>);

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Eq for Same<T> {}

impl<T> Hash for Same<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

/// The terms of the bound identifiers in scope.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Frame(Vec<(Slot, Term)>);

impl Frame {
    pub fn get(&self, slot: Slot) -> Option<Term> {
        self.0.iter().rev().find(|(bound, _)| *bound == slot).map(|&(_, term)| term)
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.0.iter().map(|&(_, term)| term)
    }

    pub fn with(&self, slot: Slot, term: Term) -> Self {
        Self([&self.0[..], &[(slot, term)]].concat())
    }

    /// Without the identifiers that a formula does not read, its translation is found again under other values of those.
    pub fn only(&self, slots: &[Slot]) -> Self {
        Self(self.0.iter().filter(|(slot, _)| slots.contains(slot)).copied().collect())
    }
}

/// What is done to each element of a set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mapping {
    Left,
    Right,
    Swap,
    /// From `x` to `x ↦ f(x)`, for `id`, `prj1`, `prj2`, `succ` or `pred`.
    Graph(Atom),
}

/// An operator that pairs the maplets of two relations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Join {
    Composition,
    Direct,
    Parallel,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Int(Arc<Linear>),
    Pair(Term, Term),
    /// The elements that are present. They are different terms, but may have equal values.
    List(Entries),
    /// An absent end is infinite.
    Range(Option<Term>, Option<Term>),
    /// A carrier set or `BOOL`: the numbers from 0 to this one.
    Carrier(Term),
    /// It contains whatever it is asked about, and stands where a type would, as in `s × T` for `s ◁ r`.
    Anything,
    Pow(Term),
    Product(Term, Term),
    Arrow(Arrow, Term, Term),
    /// Of the sets that are present.
    Union(Entries),
    Inter(Term, Term),
    Minus(Term, Term),
    Mapped(Mapping, Term),
    Joined(Join, Term, Term),
    /// The union of a set of sets.
    Flattened(Term),
    Described(Same<Comprehension>, Frame),
}

#[derive(Clone)]
pub(super) struct Stored {
    node: Node,
    /// Whether it is a constant in its one form, so that it differs from every other such term.
    is_constant: bool,
}

impl Translator {
    pub(super) fn term(&mut self, node: Node) -> Term {
        if let Some(&term) = self.terms.get(&node) {
            return term;
        }
        let is_constant = match &node {
            Node::Int(linear) => linear.as_constant().is_some(),
            Node::Pair(left, right) => self.is_constant(*left) && self.is_constant(*right),
            Node::List(entries) => entries.iter().all(|entry| entry.is_present == TRUE && self.is_constant(entry.term)),
            _ => false,
        };
        let term = Term(self.nodes.len() as u32);
        self.nodes.push(Stored { node: node.clone(), is_constant });
        self.terms.insert(node, term);
        term
    }

    pub(super) fn node(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize].node
    }

    pub(super) fn nodes_from(&self, first: usize) -> impl Iterator<Item = &Node> {
        self.nodes[first..].iter().map(|stored| &stored.node)
    }

    pub(super) fn is_constant(&self, term: Term) -> bool {
        self.nodes[term.0 as usize].is_constant
    }

    pub(super) fn pair(&mut self, left: Term, right: Term) -> Term {
        self.term(Node::Pair(left, right))
    }

    pub(super) fn parts(&self, pair: Term) -> Done<(Term, Term)> {
        if let Node::Pair(left, right) = *self.node(pair) { Ok((left, right)) } else { Err(ILL_TYPED) }
    }

    /// The entries of a set that is a list already.
    pub(super) fn as_list(&self, set: Term) -> Option<Entries> {
        if let Node::List(entries) = self.node(set) { Some(Arc::clone(entries)) } else { None }
    }

    /// The term of the one case that is present. No two may be present together. With none, it is some value of their type.
    pub(super) fn merge(&mut self, cases: &[Entry]) -> Done<Term> {
        let first = cases.first().ok_or(Halt::Undefined)?.term;
        if cases.iter().all(|case| case.term == first) {
            return Ok(first);
        }
        match self.node(first) {
            Node::Int(_) => self.merge_integers(cases),
            Node::Pair(..) => {
                let mut lefts = Vec::new();
                let mut rights = Vec::new();
                for case in cases {
                    let (left, right) = self.parts(case.term)?;
                    lefts.push(Entry { term: left, ..*case });
                    rights.push(Entry { term: right, ..*case });
                }
                let left = self.merge(&lefts)?;
                let right = self.merge(&rights)?;
                Ok(self.pair(left, right))
            }
            _ => self.union(cases),
        }
    }

    pub(super) fn either(&mut self, condition: Bit, then: Term, otherwise: Term) -> Done<Term> {
        if condition == TRUE || condition == !TRUE {
            return Ok(if condition == TRUE { then } else { otherwise });
        }
        self.merge(&[Entry { term: then, is_present: condition }, Entry { term: otherwise, is_present: !condition }])
    }

    /// The same entries, where each is present only if none before it is.
    pub(super) fn first_present(&mut self, entries: &[Entry]) -> Vec<Entry> {
        let mut is_none_yet = TRUE;
        let mut exclusive = Vec::new();
        for entry in entries {
            exclusive.push(Entry { term: entry.term, is_present: self.circuit.and(is_none_yet, entry.is_present) });
            is_none_yet = self.circuit.and(is_none_yet, !entry.is_present);
        }
        exclusive
    }
}
