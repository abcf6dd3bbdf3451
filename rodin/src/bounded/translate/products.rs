//! The arithmetic that is not linear: `∗`, `÷`, `mod` and `^`. A partial operator also gives the bit that it is defined.

use super::integers::TOO_WIDE;
use super::terms::{Entry, Term};
use super::{Done, Halt, Translator};
use crate::bounded::logic::{Bit, Circuit};

/// With a base above 1, a greater exponent makes an integer too wide.
const GREATEST_EXPONENT: i128 = 96;

impl Translator {
    pub(super) fn is_at_least(&mut self, integer: Term, least: i128) -> Done<Bit> {
        let least = self.number(least);
        self.is_at_most(least, integer)
    }

    pub(super) fn multiply(&mut self, a: Term, b: Term) -> Done<Term> {
        // One order of the factors, so that `a ∗ b` and `b ∗ a` are the same.
        let [a, b] = [a.min(b), a.max(b)];
        let (a_low, _) = self.bounds(a)?;
        let (b_low, _) = self.bounds(b)?;
        if self.as_number(a).is_some() {
            return self.sum(&[(a_low, b)]);
        }
        if self.as_number(b).is_some() {
            return self.sum(&[(b_low, a)]);
        }
        // Only the parts above the lower bounds are multiplied as words, and the rest is linear.
        let a_above = self.above(a, a_low)?;
        let b_above = self.above(b, b_low)?;
        self.step()?;
        let greatest = a_above.greatest.checked_mul(b_above.greatest).ok_or(TOO_WIDE)?;
        let bits = self.circuit.multiply(&a_above.bits, &b_above.bits, Circuit::width(greatest));
        let of_parts_above = self.of_word(0, bits, greatest)?;
        let b_less_low = self.plus(b, -b_low)?;
        self.sum(&[(1, of_parts_above), (a_low, b_less_low), (b_low, a)])
    }

    /// The integer where it is at least `least`, and else `least`.
    pub(super) fn clamp(&mut self, integer: Term, least: i128) -> Done<Term> {
        let (low, high) = self.bounds(integer)?;
        let is_kept = self.is_at_least(integer, least)?;
        if low >= least {
            return Ok(integer);
        }
        if high < least {
            return Ok(self.number(least));
        }
        let word = self.above(integer, low)?;
        let excess = self.circuit.subtract(&word.bits, &Circuit::word(least - low), Circuit::width(high - least));
        let bits = excess.into_iter().map(|bit| self.circuit.and(is_kept, bit)).collect();
        self.of_word(least, bits, high - least)
    }

    fn negated_where(&mut self, condition: Bit, integer: Term) -> Done<Term> {
        let negated = self.sum(&[(-1, integer)])?;
        self.either(condition, negated, integer)
    }

    /// The quotient and the remainder of a natural number and a positive one.
    fn divide_naturals(&mut self, dividend: Term, divisor: Term) -> Done<(Term, Term)> {
        let dividend = self.clamp(dividend, 0)?;
        let divisor = self.clamp(divisor, 1)?;
        let (least_divisor, _) = self.bounds(divisor)?;
        let dividend = self.above(dividend, 0)?;
        let divisor = self.above(divisor, 0)?;
        self.step()?;
        let (quotient, remainder) = self.circuit.divide(&dividend.bits, &divisor.bits);
        let quotient = self.of_word(0, quotient, dividend.greatest / least_divisor)?;
        Ok((quotient, self.of_word(0, remainder, dividend.greatest.min(divisor.greatest - 1))?))
    }

    /// It rounds toward 0.
    pub(super) fn quotient(&mut self, dividend: Term, divisor: Term) -> Done<(Term, Bit)> {
        let is_dividend_negative = !self.is_at_least(dividend, 0)?;
        let is_divisor_negative = !self.is_at_least(divisor, 0)?;
        let dividend_size = self.negated_where(is_dividend_negative, dividend)?;
        let divisor_size = self.negated_where(is_divisor_negative, divisor)?;
        let (size, _) = self.divide_naturals(dividend_size, divisor_size)?;
        let is_negative = self.circuit.xor(is_dividend_negative, is_divisor_negative);
        Ok((self.negated_where(is_negative, size)?, self.is_at_least(divisor_size, 1)?))
    }

    pub(super) fn modulo(&mut self, dividend: Term, divisor: Term) -> Done<(Term, Bit)> {
        let is_natural = self.is_at_least(dividend, 0)?;
        let is_defined = self.and_then(is_natural, |this| this.is_at_least(divisor, 1))?;
        let (_, remainder) = self.divide_naturals(dividend, divisor)?;
        Ok((remainder, is_defined))
    }

    /// It goes through the values that the exponent can have.
    pub(super) fn power(&mut self, base: Term, exponent: Term) -> Done<(Term, Bit)> {
        let is_natural = self.is_at_least(base, 0)?;
        let is_defined = self.and_then(is_natural, |this| this.is_at_least(exponent, 0))?;
        let base = self.clamp(base, 0)?;
        let (least, greatest) = self.bounds(exponent)?;
        let mut power = self.number(1);
        if greatest < 0 {
            return Err(Halt::Undefined);
        }
        if self.bounds(base)?.1 <= 1 {
            let is_positive = self.is_at_least(exponent, 1)?;
            return Ok((self.either(is_positive, base, power)?, is_defined));
        }
        if greatest > GREATEST_EXPONENT {
            return Err(TOO_WIDE);
        }
        let mut cases = Vec::new();
        for n in 0..=greatest {
            if n > 0 {
                power = self.multiply(power, base)?;
            }
            if n >= least {
                let n = self.number(n);
                cases.push(Entry { term: power, is_present: self.are_equal_integers(exponent, n)? });
            }
        }
        Ok((self.merge(&cases)?, is_defined))
    }
}
