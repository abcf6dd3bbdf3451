//! Boolean circuits in which equal gates are one gate.
//!
//! A gate is made after its operands, so the list of gates is in an order in which they can be evaluated.

use std::hash::BuildHasher;
use std::ops::Not;

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(u32);

pub const TRUE: Bit = Bit(0);
pub const FALSE: Bit = Bit(1);

impl Bit {
    pub fn constant(value: bool) -> Self {
        if value { TRUE } else { FALSE }
    }

    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    fn of_gate(gate: usize) -> Self {
        Self(2 * gate as u32)
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Input,
    /// Of any number of operands. With none it is `TRUE`.
    And,
    Xor,
    /// Its second operand if the first is true, and else its third.
    Choice,
    /// Its one operand, marked with a number by which it is found again.
    Mark(u32),
}

#[derive(Clone, Copy)]
struct Gate {
    kind: Kind,
    /// Where its operands are in the list of all.
    start: u32,
    end: u32,
    /// Whether it is a mark or depends on one.
    has_mark: bool,
}

#[derive(Clone)]
pub struct Circuit {
    gates: Vec<Gate>,
    operands: Vec<Bit>,
    known: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

/// A value for each gate.
#[derive(Clone, Default)]
pub struct Assignment(pub(super) Vec<bool>);

impl Assignment {
    pub fn of(&self, bit: Bit) -> bool {
        self.0[bit.gate()] != bit.is_negated()
    }
}

impl Default for Circuit {
    fn default() -> Self {
        let truth = Gate { kind: Kind::And, start: 0, end: 0, has_mark: false };
        Self {
            gates: vec![truth],
            operands: Vec::new(),
            known: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        }
    }
}

impl Circuit {
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub(super) fn gate(&self, gate: usize) -> (Kind, &[Bit]) {
        let Gate { kind, start, end, .. } = self.gates[gate];
        (kind, &self.operands[start as usize..end as usize])
    }

    pub fn has_mark(&self, bit: Bit) -> bool {
        self.gates[bit.gate()].has_mark
    }

    fn push(&mut self, kind: Kind, operands: &[Bit]) -> Bit {
        let has_mark = matches!(kind, Kind::Mark(_)) || operands.iter().any(|&operand| self.has_mark(operand));
        let start = self.operands.len() as u32;
        self.operands.extend_from_slice(operands);
        self.gates.push(Gate { kind, start, end: self.operands.len() as u32, has_mark });
        Bit::of_gate(self.gates.len() - 1)
    }

    fn shared(&mut self, kind: Kind, operands: &[Bit]) -> Bit {
        let hash = self.hasher.hash_one((kind, operands));
        if let Some(&gate) = self.known.find(hash, |&gate| self.gate(gate as usize) == (kind, operands)) {
            return Bit::of_gate(gate as usize);
        }
        let bit = self.push(kind, operands);
        let mut known = std::mem::take(&mut self.known);
        known.insert_unique(hash, bit.gate() as u32, |&gate| self.hasher.hash_one(self.gate(gate as usize)));
        self.known = known;
        bit
    }

    pub fn input(&mut self) -> Bit {
        self.push(Kind::Input, &[])
    }

    pub fn mark(&mut self, number: usize, bit: Bit) -> Bit {
        self.push(Kind::Mark(number as u32), &[bit])
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match [a.min(b), a.max(b)] {
            [TRUE, other] => other,
            [FALSE, _] => FALSE,
            [first, second] if first == second => first,
            [first, second] if first == !second => FALSE,
            both => self.shared(Kind::And, &both),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn implies(&mut self, a: Bit, b: Bit) -> Bit {
        self.or(!a, b)
    }

    pub fn all(&mut self, mut bits: Vec<Bit>) -> Bit {
        bits.retain(|&bit| bit != TRUE);
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => TRUE,
            [only] | [only @ FALSE, ..] => only,
            // A bit and its negation are neighbours in the order.
            _ if bits.windows(2).any(|pair| pair[0] == !pair[1]) => FALSE,
            _ => self.shared(Kind::And, &bits),
        }
    }

    pub fn any(&mut self, bits: Vec<Bit>) -> Bit {
        !self.all(bits.into_iter().map(Not::not).collect())
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let plain = match [a.min(b), a.max(b)].map(|bit| Bit::of_gate(bit.gate())) {
            [TRUE, other] => !other,
            [first, second] if first == second => FALSE,
            both => self.shared(Kind::Xor, &both),
        };
        plain.negated_if(a.is_negated() != b.is_negated())
    }

    pub fn choice(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        match [condition, then, otherwise] {
            _ if condition == TRUE || then == otherwise => then,
            _ if condition.is_negated() => self.choice(!condition, otherwise, then),
            [_, TRUE, _] => self.or(condition, otherwise),
            [_, FALSE, _] => self.and(!condition, otherwise),
            [_, _, TRUE] => self.or(!condition, then),
            [_, _, FALSE] => self.and(condition, then),
            all => self.shared(Kind::Choice, &all),
        }
    }

    /// Works out the gates from number `first` on. An input keeps its value, and a new one is false.
    pub fn evaluate_from(&self, first: usize, values: &mut Assignment) {
        let first = first.min(values.0.len());
        values.0.resize(self.size(), false);
        for gate in first..self.size() {
            let (kind, operands) = self.gate(gate);
            values.0[gate] = match kind {
                Kind::Input => continue,
                Kind::And | Kind::Mark(_) => operands.iter().all(|&operand| values.of(operand)),
                Kind::Xor => values.of(operands[0]) != values.of(operands[1]),
                Kind::Choice => values.of(if values.of(operands[0]) { operands[1] } else { operands[2] }),
            };
        }
    }

    /// Works out the gates that were made since the values were.
    pub fn evaluate_new(&self, values: &mut Assignment) {
        self.evaluate_from(self.size(), values);
    }

    /// The numbers of the marks that the roots depend on. Given `values`, only those that are needed to explain the values
    /// of the roots: one false operand explains a false conjunction.
    pub fn marks_under(&self, roots: &[Bit], values: Option<&Assignment>) -> Vec<usize> {
        let mut marks = Vec::new();
        let mut seen = HashSet::new();
        let mut waiting = roots.to_vec();
        while let Some(bit) = waiting.pop() {
            if !self.has_mark(bit) || !seen.insert(bit.gate()) {
                continue;
            }
            match (self.gate(bit.gate()), values) {
                ((Kind::Mark(number), operands), _) => {
                    marks.push(number as usize);
                    waiting.extend(operands);
                }
                ((Kind::And, operands), Some(values)) if !values.0[bit.gate()] => {
                    let causes = operands.iter().filter(|&&operand| !values.of(operand));
                    waiting.extend(causes.min_by_key(|&&cause| self.has_mark(cause)));
                }
                ((_, operands), _) => waiting.extend(operands),
            }
        }
        marks
    }
}
