//! Integers, as far as they are added, scaled and compared.
//!
//! A sum stays a sum until its bits are needed, so `(a + 1) + b ≤ n + 1` and `a + b ≤ n` are the same gate. Every word has
//! a greatest value under all inputs. That gives each integer its bounds, and the width at which it cannot wrap.

use std::sync::Arc;

use hashbrown::HashMap;

use super::terms::{Entry, ILL_TYPED, Node, Term};
use super::{Done, Halt, Question, Translator};
use crate::bounded::logic::{Assignment, Bit, Circuit, FALSE, TRUE};

/// No integer may be able to pass this, so that sums of them fit 128 bits.
const LARGEST: i128 = 1 << 96;
pub(super) const TOO_WIDE: Halt = Halt::Unsupported("an integer could be beyond 96 bits");
/// The most gates for a count in unary.
const UNARY_COUNT: i128 = 8000;

/// A natural number in binary.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Word {
    pub bits: Arc<[Bit]>,
    pub greatest: i128,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Summand {
    word: u32,
    factor: i128,
}

/// A constant plus multiples of words, which are in order and each there once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Linear {
    constant: i128,
    summands: Vec<Summand>,
    low: i128,
    high: i128,
}

impl Linear {
    pub fn as_constant(&self) -> Option<i128> {
        self.summands.is_empty().then_some(self.constant)
    }
}

#[derive(Clone, Default)]
pub(super) struct Words {
    all: Vec<Word>,
    numbers: HashMap<Word, u32>,
    sums: HashMap<Vec<Summand>, Word>,
}

fn common_divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { common_divisor(b, a % b) }
}

impl Translator {
    pub(super) fn number(&mut self, n: i128) -> Term {
        self.term(Node::Int(Arc::new(Linear { constant: n, summands: Vec::new(), low: n, high: n })))
    }

    fn linear(&self, integer: Term) -> Done<Arc<Linear>> {
        if let Node::Int(linear) = self.node(integer) { Ok(Arc::clone(linear)) } else { Err(ILL_TYPED) }
    }

    pub(super) fn as_number(&self, integer: Term) -> Option<i128> {
        if let Node::Int(linear) = self.node(integer) { linear.as_constant() } else { None }
    }

    /// No value of the integer is below the first or above the second.
    pub(super) fn bounds(&self, integer: Term) -> Done<(i128, i128)> {
        if let Node::Int(linear) = self.node(integer) { Ok((linear.low, linear.high)) } else { Err(ILL_TYPED) }
    }

    /// The numbers of the words that an integer is made of. Any other term has none.
    pub(super) fn words_of(&self, term: Term) -> Vec<u32> {
        self.linear(term).map(|linear| linear.summands.iter().map(|summand| summand.word).collect()).unwrap_or_default()
    }

    /// For the least and the greatest value of the word: whether the integer has there the sign that it would keep if
    /// the word went on in that direction.
    pub(super) fn has_final_sign_at_ends(&self, integer: Term, word: u32) -> Done<[bool; 2]> {
        let linear = self.linear(integer)?;
        let Some(summand) = linear.summands.iter().find(|summand| summand.word == word) else { return Ok([true; 2]) };
        let swing = summand.factor.abs() * self.words.all[word as usize].greatest;
        let [is_negative, is_positive] = [linear.high - swing < 0, linear.low + swing > 0];
        Ok(if summand.factor > 0 { [is_negative, is_positive] } else { [is_positive, is_negative] })
    }

    fn integer(&mut self, constant: i128, mut summands: Vec<Summand>) -> Done<Term> {
        summands.sort_unstable();
        summands.dedup_by(|next, kept| {
            let is_same_word = next.word == kept.word;
            kept.factor += if is_same_word { next.factor } else { 0 };
            is_same_word
        });
        summands.retain(|summand| summand.factor != 0);
        let mut low = constant;
        let mut high = constant;
        for summand in &summands {
            let extreme = summand.factor.saturating_mul(self.words.all[summand.word as usize].greatest);
            low = low.saturating_add(extreme.min(0));
            high = high.saturating_add(extreme.max(0));
        }
        if low < -LARGEST || high > LARGEST {
            return Err(TOO_WIDE);
        }
        Ok(self.term(Node::Int(Arc::new(Linear { constant, summands, low, high }))))
    }

    /// `offset` plus a word that is never above `greatest`.
    pub(super) fn of_word(&mut self, offset: i128, mut bits: Vec<Bit>, greatest: i128) -> Done<Term> {
        bits.truncate(Circuit::width(greatest));
        if bits.iter().all(|&bit| bit == TRUE || bit == FALSE) {
            let value = bits.iter().rev().fold(0, |value, &bit| 2 * value + i128::from(bit == TRUE));
            return self.integer(offset + value, Vec::new());
        }
        let Words { all, numbers, .. } = &mut self.words;
        let word = *numbers.entry(Word { bits: bits.into(), greatest }).or_insert_with_key(|word| {
            all.push(word.clone());
            all.len() as u32 - 1
        });
        self.integer(offset, vec![Summand { word, factor: 1 }])
    }

    /// 1 where the bit is true, and else 0.
    pub(super) fn of_bit(&mut self, bit: Bit) -> Done<Term> {
        self.of_word(0, vec![bit], 1)
    }

    /// An integer that new inputs can make any from `low` to `high`.
    pub(super) fn free_integer(&mut self, low: i128, high: i128) -> Done<Term> {
        let bits = self.circuit.free_word(high - low);
        self.of_word(low, bits, high - low)
    }

    /// The sum of each integer times its factor.
    pub(super) fn sum(&mut self, scaled: &[(i128, Term)]) -> Done<Term> {
        let mut constant = 0;
        let mut summands = Vec::new();
        for &(factor, integer) in scaled {
            let linear = self.linear(integer)?;
            let scale = |n: i128| n.checked_mul(factor).filter(|n| n.abs() <= 2 * LARGEST).ok_or(TOO_WIDE);
            constant += scale(linear.constant)?;
            for summand in &linear.summands {
                summands.push(Summand { word: summand.word, factor: scale(summand.factor)? });
            }
        }
        self.integer(constant, summands)
    }

    pub(super) fn plus(&mut self, integer: Term, n: i128) -> Done<Term> {
        let n = self.number(n);
        self.sum(&[(1, integer), (1, n)])
    }

    pub(super) fn difference(&mut self, a: Term, b: Term) -> Done<Term> {
        self.sum(&[(1, a), (-1, b)])
    }

    /// The sum of summands whose factors are positive.
    fn add_up(&mut self, summands: &[Summand]) -> Word {
        if let Some(known) = self.words.sums.get(summands) {
            return known.clone();
        }
        let (bits, greatest) = match summands {
            [] => (Vec::new(), 0),
            [only] => {
                let word = self.words.all[only.word as usize].clone();
                let greatest = only.factor * word.greatest;
                (self.circuit.multiply(&word.bits, &Circuit::word(only.factor), Circuit::width(greatest)), greatest)
            }
            _ => {
                let (first_half, second_half) = summands.split_at(summands.len() / 2);
                let first = self.add_up(first_half);
                let second = self.add_up(second_half);
                let greatest = first.greatest + second.greatest;
                (self.circuit.add(&first.bits, &second.bits, Circuit::width(greatest)), greatest)
            }
        };
        let sum = Word { bits: bits.into(), greatest };
        self.words.sums.insert(summands.to_vec(), sum.clone());
        sum
    }

    /// Two words whose difference is `constant` plus the summands.
    fn sides(&mut self, constant: i128, summands: &[Summand]) -> [Vec<Bit>; 2] {
        [1, -1].map(|sign| {
            let signed = summands.iter().map(|summand| Summand { factor: sign * summand.factor, ..*summand });
            let side = self.add_up(&signed.filter(|summand| summand.factor > 0).collect::<Vec<_>>());
            let extra = (sign * constant).max(0);
            self.circuit.add(&side.bits, &Circuit::word(extra), Circuit::width(side.greatest + extra))
        })
    }

    /// The bits of `integer − base`, which must not be able to be negative.
    pub(super) fn above(&mut self, integer: Term, base: i128) -> Done<Word> {
        let linear = self.linear(integer)?;
        self.note_use_of_bits(integer);
        let greatest = linear.high - base;
        let [added, subtracted] = self.sides(linear.constant - base, &linear.summands);
        Ok(Word { bits: self.circuit.subtract(&added, &subtracted, Circuit::width(greatest)).into(), greatest })
    }

    pub(super) fn merge_integers(&mut self, cases: &[Entry]) -> Done<Term> {
        let mut low = i128::MAX;
        let mut high = i128::MIN;
        for case in cases {
            let (least, greatest) = self.bounds(case.term)?;
            low = low.min(least);
            high = high.max(greatest);
        }
        let mut columns = vec![Vec::new(); Circuit::width(high - low)];
        for case in cases {
            self.step()?;
            let word = self.above(case.term, low)?;
            for (column, &bit) in columns.iter_mut().zip(word.bits.iter()) {
                column.push(self.circuit.and(case.is_present, bit));
            }
        }
        let bits = columns.into_iter().map(|column| self.circuit.any(column)).collect();
        self.of_word(low, bits, high - low)
    }

    pub(super) fn is_at_most(&mut self, a: Term, b: Term) -> Done<Bit> {
        self.note_comparison(a, b)?;
        let (a_low, a_high) = self.bounds(a)?;
        let (b_low, b_high) = self.bounds(b)?;
        if a_high <= b_low || a_low > b_high {
            return Ok(Bit::constant(a_high <= b_low));
        }
        let difference = self.difference(a, b)?;
        self.remembered(Question::IsAtMostZero(difference), |this| this.is_at_most_zero(difference))
    }

    fn is_at_most_zero(&mut self, integer: Term) -> Done<Bit> {
        let linear = self.linear(integer)?;
        if linear.high <= 0 || linear.low > 0 {
            return Ok(Bit::constant(linear.high <= 0));
        }
        // `x ≤ 0` is `¬ 1 − x ≤ 0`. Keeping to one of the two forms gives both the same gate.
        let is_turned = linear.summands[0].factor < 0;
        let constant = if is_turned { 1 - linear.constant } else { linear.constant };
        let divisor = linear.summands.iter().fold(0, |divisor, summand| common_divisor(divisor, summand.factor));
        let signed_divisor = if is_turned { -divisor } else { divisor };
        let reduce = |summand: &Summand| Summand { factor: summand.factor / signed_divisor, ..*summand };
        let summands: Vec<Summand> = linear.summands.iter().map(reduce).collect();
        let limit = (-constant).div_euclid(divisor);
        Ok(self.sum_is_at_most(&summands, limit).negated_if(is_turned))
    }

    fn sum_is_at_most(&mut self, summands: &[Summand], limit: i128) -> Bit {
        let as_bit = |summand: &Summand| match self.words.all[summand.word as usize].bits[..] {
            [bit] if summand.factor == 1 => Some(bit),
            _ => None,
        };
        if let Some(bits) = summands.iter().map(as_bit).collect::<Option<Vec<Bit>>>()
            && (limit + 1) * (bits.len() as i128) < UNARY_COUNT
        {
            return !self.circuit.more_than(limit as usize, &bits);
        }
        // `a − b ≤ −1` is `a < b`, which needs no adder.
        if limit < 0 {
            let [left, right] = self.sides(-limit - 1, summands);
            return self.circuit.is_less(&left, &right);
        }
        let [left, right] = self.sides(-limit, summands);
        !self.circuit.is_less(&right, &left)
    }

    pub(super) fn are_equal_integers(&mut self, a: Term, b: Term) -> Done<Bit> {
        self.note_comparison(a, b)?;
        let (a_low, a_high) = self.bounds(a)?;
        let (b_low, b_high) = self.bounds(b)?;
        if a_high < b_low || b_high < a_low {
            return Ok(FALSE);
        }
        let difference = self.difference(a.min(b), a.max(b))?;
        self.remembered(Question::IsZero(difference), |this| {
            let linear = this.linear(difference)?;
            if linear.summands.is_empty() || linear.low > 0 || linear.high < 0 {
                return Ok(Bit::constant(linear.as_constant() == Some(0)));
            }
            let is_count = linear.summands.iter().all(|summand| this.words.all[summand.word as usize].greatest == 1);
            if is_count {
                let is_not_above = this.is_at_most(a, b)?;
                return this.and_then(is_not_above, |this| this.is_at_most(b, a));
            }
            let [left, right] = this.sides(linear.constant, &linear.summands);
            Ok(this.circuit.is_equal(&left, &right))
        })
    }

    pub(super) fn value_of_integer(&self, linear: &Linear, values: &Assignment) -> i128 {
        let value_of = |word: &Word| word.bits.iter().rev().fold(0, |sum, &bit| 2 * sum + i128::from(values.of(bit)));
        let scaled = |summand: &Summand| summand.factor * value_of(&self.words.all[summand.word as usize]);
        linear.constant + linear.summands.iter().map(scaled).sum::<i128>()
    }
}
