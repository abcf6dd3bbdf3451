//! Quantifiers that have too many instances to write out.
//!
//! `∀x · x ∈ S ⇒ P(x)` is the conjunction of its instances if `S` has a short list. Otherwise it is left *open*, and
//! becomes `w ∈ S ⇒ P(w)` for one *witness* `w` that the solver chooses. Where that is false, the quantifier is. Where it
//! is true, the quantifier may still be false, as the solver may have chosen badly. But a counter-instance is always a
//! possible choice, so no model is lost, and "unsatisfiable" can be believed. A model is believed only once `refine` has
//! checked the open quantifiers that it rests on.

use std::sync::Arc;

use super::choosing::{Chosen, beyond};
use super::hull::Hull;
use super::terms::{Frame, Node, Term};
use super::{Done, Need, Translator};
use crate::bounded::logic::{Bit, FALSE, TRUE};
use crate::syntax::Universal;

/// How many landmarks are tried for one quantifier, the newest first.
const LANDMARKS: usize = 8;

pub(super) type Body = Arc<dyn Fn(&mut Translator, Term, Need) -> Done<Bit> + Send + Sync>;

/// A quantifier, with terms for its identifiers.
pub type Instance = (Arc<Universal>, Frame);

/// A part of the circuit whose value in a model cannot be taken on trust.
#[derive(Clone)]
pub enum Claim {
    Open(Open),
    /// A predicate without a translation, for this reason. It is an input, so the solver may give it either value.
    Untranslated(&'static str),
}

#[derive(Clone)]
pub struct Open {
    set: Term,
    body: Body,
    pub witness: Term,
    /// That the witness is a counter-instance, with and without the mark.
    pub is_refuted: Bit,
    pub unmarked: Bit,
    /// The gates from this one on were made for it, and no earlier one depends on the witness.
    pub first_gate: usize,
    /// The claims from this one on were made for it.
    pub first_claim: usize,
    /// Whether the witness can be every element of the set, and not only those within the scope.
    pub is_whole: bool,
    /// If it stands for a bound identifier: its quantifier, and the terms of its identifiers so far.
    pub(super) instance: Option<Instance>,
    /// The instances that have been translated.
    lemmas: Vec<(Term, Bit)>,
}

impl Translator {
    pub(super) fn open(&mut self, set: Term, name: &str, need: Need, body: Body) -> Done<Bit> {
        let first_gate = self.circuit.size();
        let first_claim = self.claims.len();
        let times_cut = self.times_cut;
        let Some(witness) = self.choose_witness(set, name, need)? else { return Ok(TRUE) };
        let is_watched = match self.hull(set)? {
            Hull::Integers(low, high) if self.times_cut > times_cut => {
                self.watch(witness, low.is_none(), high.is_none())
            }
            _ => false,
        };
        let holds =
            self.contains(set, witness).and_then(|is_in| self.provided(is_in, |this| body(this, witness, Need::False)));
        self.times_cut -= u64::from(is_watched && self.has_stayed_saturated());
        let unmarked = !holds?;
        let is_whole = self.times_cut == times_cut;
        if unmarked == FALSE && is_whole {
            return Ok(TRUE);
        }
        self.note_landmark(witness);
        let is_refuted = self.circuit.mark(self.claims.len(), unmarked);
        let open = Open {
            set,
            body,
            witness,
            is_refuted,
            unmarked,
            first_gate,
            first_claim,
            is_whole,
            instance: None,
            lemmas: Vec::new(),
        };
        self.claims.push(Claim::Open(open));
        Ok(!is_refuted)
    }

    /// An integer that must show a quantifier to be true reaches further than the identifiers that it is compared with.
    fn choose_witness(&mut self, set: Term, name: &str, need: Need) -> Done<Option<Term>> {
        let (Hull::Integers(low, high), Need::True | Need::Both) = (self.hull(set)?, need) else {
            return self.choose(set, Chosen::named(name));
        };
        if self.as_list(set).is_some() || (low.is_some() && high.is_some()) {
            return self.choose(set, Chosen::named(name));
        }
        let reach = beyond(self.scope.integers);
        self.note_cut_of_integers();
        let least = low.unwrap_or_else(|| high.unwrap_or(0).min(0) - reach);
        self.free_integer(least, high.unwrap_or_else(|| least.max(0) + reach)).map(Some)
    }

    pub fn untranslated(&mut self, reason: &'static str) -> Bit {
        let input = self.circuit.input();
        self.claims.push(Claim::Untranslated(reason));
        self.circuit.mark(self.claims.len() - 1, input)
    }

    /// A fact about the open quantifier with this number: if it is true, then so is its instance at `term`.
    pub fn lemma(&mut self, number: usize, term: Term) -> Done<Bit> {
        let Claim::Open(open) = self.claims[number].clone() else { return Ok(TRUE) };
        if let Some(&(_, known)) = open.lemmas.iter().find(|(at, _)| *at == term) {
            return Ok(known);
        }
        let is_element = self.contains(open.set, term)?;
        self.is_in_a_lemma = true;
        let instance = self.provided(is_element, |this| (open.body)(this, term, Need::True));
        self.is_in_a_lemma = false;
        let lemma = self.circuit.or(open.is_refuted, instance?);
        if let Claim::Open(open) = &mut self.claims[number] {
            open.lemmas.push((term, lemma));
        }
        Ok(lemma)
    }

    pub(super) fn note_landmark(&mut self, term: Term) {
        if !self.is_constant(term) && self.have_one_shape(term, term) && !self.landmarks.ends_with(&[term]) {
            self.landmarks.push(term);
        }
    }

    /// Whether both are made of integers and pairs in the same way.
    fn have_one_shape(&self, a: Term, b: Term) -> bool {
        match (self.node(a), self.node(b)) {
            (Node::Int(_), Node::Int(_)) => true,
            (&Node::Pair(a_left, a_right), &Node::Pair(b_left, b_right)) => {
                self.have_one_shape(a_left, b_left) && self.have_one_shape(a_right, b_right)
            }
            _ => false,
        }
    }

    /// How many landmarks there are so far.
    pub fn landmark_count(&self) -> usize {
        self.landmarks.len()
    }

    /// The instances that a proof is likeliest to need: the ends of a range, and terms of the formulas, such as what a
    /// function is applied to. Only the first `known` landmarks count, or each instance would bring the next.
    pub fn likely_instances(&self, open: &Open, known: usize) -> Vec<Term> {
        let mut terms = Vec::new();
        for &term in self.landmarks[..known].iter().rev() {
            let is_new = term != open.witness && !terms.contains(&term);
            if terms.len() < LANDMARKS && is_new && self.have_one_shape(term, open.witness) {
                terms.push(term);
            }
        }
        if let Node::Range(low, high) = *self.node(open.set) {
            terms.extend(low.into_iter().chain(high));
        }
        terms
    }
}
