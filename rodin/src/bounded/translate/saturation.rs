//! Notices when a witness within the scope stands for all integers.
//!
//! In `∀i · i ∈ ℕ ⇒ f(i + 1) ≤ f(i)`, where `f` is a table with a default, `i` is only ever compared with the keys. If its
//! greatest value in the scope is already beyond all that it is compared with, no greater one behaves differently.

use super::terms::{Node, Term};
use super::{Done, Translator};

/// The witness of an open quantifier whose body is being translated.
#[derive(Clone)]
pub(super) struct Watched {
    /// The one word that it is made of.
    word: u32,
    is_cut_below: bool,
    is_cut_above: bool,
    /// The terms from this one on were made since.
    first_term: usize,
    is_saturated: bool,
}

impl Translator {
    /// Says whether it can be watched, which it can if it is an integer that the scope has cut short.
    pub(super) fn watch(&mut self, witness: Term, is_cut_below: bool, is_cut_above: bool) -> bool {
        let [word] = self.words_of(witness)[..] else { return false };
        self.watched.push(Watched {
            word,
            is_cut_below,
            is_cut_above,
            first_term: self.nodes.len(),
            is_saturated: true,
        });
        true
    }

    /// Ends the last watch, and says whether the witness has stood for all integers.
    pub(super) fn has_stayed_saturated(&mut self) -> bool {
        let Some(watched) = self.watched.pop() else { return false };
        // The bounds of a set's elements shape the circuit in ways that no comparison shows.
        let is_in_a_set = |node: &Node| match node {
            Node::List(entries) => entries.iter().any(|entry| self.reads(entry.term, watched.word)),
            Node::Range(low, high) => low.iter().chain(high).any(|&end| self.reads(end, watched.word)),
            Node::Described(_, frame) => frame.terms().any(|term| self.reads(term, watched.word)),
            _ => false,
        };
        watched.is_saturated && !self.nodes_from(watched.first_term).any(is_in_a_set)
    }

    fn reads(&self, term: Term, word: u32) -> bool {
        match *self.node(term) {
            Node::Pair(left, right) => self.reads(left, word) || self.reads(right, word),
            _ => self.words_of(term).contains(&word),
        }
    }

    pub(super) fn note_comparison(&mut self, a: Term, b: Term) -> Done<()> {
        if self.watched.is_empty() {
            return Ok(());
        }
        let difference = self.difference(a, b)?;
        for place in 0..self.watched.len() {
            let Watched { word, is_cut_below, is_cut_above, .. } = self.watched[place];
            let [has_settled_below, has_settled_above] = self.has_final_sign_at_ends(difference, word)?;
            self.watched[place].is_saturated &=
                (has_settled_below || !is_cut_below) && (has_settled_above || !is_cut_above);
        }
        Ok(())
    }

    /// The bits of the integer are used, and there are only so many.
    pub(super) fn note_use_of_bits(&mut self, integer: Term) {
        if !self.watched.is_empty() {
            let words = self.words_of(integer);
            self.watched.iter_mut().for_each(|watched| watched.is_saturated &= !words.contains(&watched.word));
        }
    }
}
