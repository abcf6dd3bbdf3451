//! From formulas to a circuit.
//!
//! The translator is an evaluator whose values are symbolic. A predicate gives a [`Bit`], and an expression a [`Term`].
//! Equal terms are one term and each operation remembers its results, so a subformula is translated once.
//!
//! - An integer is a linear sum of binary words, and is as wide as its bounds need. Booleans and the elements of carrier
//!   sets are small integers.
//! - A set is a *list* of terms, each with a bit for its presence. If the terms are constants, that is a row of bits. A set
//!   that is infinite, or just large, stays as the operation that made it, and answers what is asked of it.
//! - A quantifier with few instances is their conjunction. Any other is left `open`.
//! - An atomic predicate is false where one of its expressions is not well defined, and a comprehension leaves out such
//!   elements. A well-defined formula never depends on that.

mod arrows;
mod choosing;
mod decode;
mod domains;
mod formulas;
mod hull;
mod integers;
mod listing;
mod membership;
mod open;
mod products;
mod quantifiers;
mod relations;
mod saturation;
mod sets;
mod terms;

use hashbrown::HashMap;
pub use open::{Claim, Open};
pub use quantifiers::Need;
pub use terms::Term;
use terms::{Entries, Frame, Node, Same};

use super::logic::{Bit, Circuit, Effort, Spent};
use super::scope::{Cuts, Scope};
use crate::syntax::{Slot, Universal};

/// Why a formula has no translation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// An expression has no value under any inputs.
    Undefined,
    /// This is beyond the translator.
    Unsupported(&'static str),
    Spent,
}

impl From<Spent> for Halt {
    fn from(_: Spent) -> Self {
        Self::Spent
    }
}

pub type Done<T> = Result<T, Halt>;

/// A set is listed, and made a row of bits, up to this many elements.
const LISTED: u64 = 300;
/// The same where there is no other way, as for `card`, and the most instances of one quantifier.
const LISTED_IF_NEED_BE: u64 = 5000;
/// The steps of effort that one operation on terms counts for, and one new gate.
const OPERATION: u64 = 1;
const GATE: u64 = 3;

/// What the answers that are bits are remembered under.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Question {
    IsAtMostZero(Term),
    IsZero(Term),
    Contains(Term, Term),
    IsSubset(Term, Term),
    IsEmpty(Term),
    IsFunctional(Term),
    Holds(Same<Universal>, Frame, Need),
}

#[derive(Clone)]
pub struct Translator {
    pub circuit: Circuit,
    pub effort: Effort,
    gates_paid_for: usize,
    pub scope: Scope,
    /// The limits of the scope that have made a difference.
    pub cuts: Cuts,
    /// How often one has, by which a choice is known to have left nothing out.
    times_cut: u64,
    /// The marks of the circuit, by their numbers.
    pub claims: Vec<Claim>,
    /// The instances of quantifiers that were to be false.
    pub refuted_instances: Vec<open::Instance>,
    /// The terms of the free identifiers.
    identifiers: HashMap<Slot, Term>,
    /// Terms that are worth trying as instances of an open quantifier, the oldest first.
    landmarks: Vec<Term>,
    watched: Vec<saturation::Watched>,
    is_in_a_lemma: bool,

    nodes: Vec<terms::Stored>,
    terms: HashMap<Node, Term>,
    words: integers::Words,
    answers: HashMap<Question, Bit>,
    /// The term that an operation has given, under the node that would stand for it.
    results: HashMap<Node, Term>,
    /// The sets that a list is the union of.
    origins: HashMap<Term, Entries>,
    images: HashMap<(Term, Term), Term>,
    lists: HashMap<Term, Option<Entries>>,
    sizes: HashMap<Term, u64>,
    hulls: HashMap<Term, hull::Hull>,
}

impl Translator {
    pub fn new(scope: Scope, effort: Effort) -> Self {
        Self {
            circuit: Circuit::default(),
            effort,
            gates_paid_for: 0,
            scope,
            cuts: Cuts::default(),
            times_cut: 0,
            claims: Vec::new(),
            refuted_instances: Vec::new(),
            identifiers: HashMap::new(),
            landmarks: Vec::new(),
            watched: Vec::new(),
            is_in_a_lemma: false,
            nodes: Vec::new(),
            terms: HashMap::new(),
            words: integers::Words::default(),
            answers: HashMap::new(),
            results: HashMap::new(),
            origins: HashMap::new(),
            images: HashMap::new(),
            lists: HashMap::new(),
            sizes: HashMap::new(),
            hulls: HashMap::new(),
        }
    }

    /// Does `work` with no more than `limit` of the effort.
    pub fn within<T>(&mut self, limit: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let reserve = self.effort.left.saturating_sub(limit);
        self.effort.left -= reserve;
        let result = work(self);
        self.effort.left += reserve;
        result
    }

    fn step(&mut self) -> Done<()> {
        let new_gates = self.circuit.size() - std::mem::replace(&mut self.gates_paid_for, self.circuit.size());
        Ok(self.effort.spend(OPERATION + GATE * new_gates as u64)?)
    }

    fn remembered(&mut self, question: Question, work_out: impl FnOnce(&mut Self) -> Done<Bit>) -> Done<Bit> {
        self.step()?;
        if let Some(&answer) = self.answers.get(&question) {
            return Ok(answer);
        }
        let answer = work_out(self)?;
        self.answers.insert(question, answer);
        Ok(answer)
    }

    /// The conjunction of a test of each item. The items after a false one are not translated.
    fn every<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Done<Bit>,
    ) -> Done<Bit> {
        let mut bits = Vec::new();
        for item in items {
            let bit = test(self, item)?;
            bits.push(bit);
            if bit == super::logic::FALSE {
                break;
            }
        }
        Ok(self.circuit.all(bits))
    }

    /// `condition ⇒ then`, where `then` is translated only if it can matter.
    fn provided(&mut self, condition: Bit, then: impl FnOnce(&mut Self) -> Done<Bit>) -> Done<Bit> {
        if condition == super::logic::FALSE {
            return Ok(super::logic::TRUE);
        }
        let then = then(self)?;
        Ok(self.circuit.implies(condition, then))
    }

    /// `first ∧ second`, in the same way.
    fn and_then(&mut self, first: Bit, second: impl FnOnce(&mut Self) -> Done<Bit>) -> Done<Bit> {
        Ok(!self.provided(first, |this| Ok(!second(this)?))?)
    }
}
