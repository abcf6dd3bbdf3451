//! Arithmetic on natural numbers in binary. A word is its bits, the lowest first, and is false beyond its end.

use super::circuit::{Bit, Circuit, FALSE, TRUE};

fn bit_at(word: &[Bit], place: usize) -> Bit {
    word.get(place).copied().unwrap_or(FALSE)
}

impl Circuit {
    /// How many bits the numbers up to this one need.
    pub fn width(greatest: i128) -> usize {
        (i128::BITS - greatest.leading_zeros()) as usize
    }

    pub fn word(number: i128) -> Vec<Bit> {
        (0..Self::width(number)).map(|place| Bit::constant(number >> place & 1 == 1)).collect()
    }

    /// A word of new inputs that can be each number up to `greatest`, and no other.
    pub fn free_word(&mut self, greatest: i128) -> Vec<Bit> {
        let mut word = Vec::new();
        // Whether the higher bits are those of `greatest`. Then this one must not exceed its counterpart.
        let mut is_tight = TRUE;
        for limit in Self::word(greatest).into_iter().rev() {
            let input = self.input();
            if limit == TRUE {
                word.push(input);
                is_tight = self.and(is_tight, input);
            } else {
                word.push(self.and(input, !is_tight));
            }
        }
        word.reverse();
        word
    }

    fn add_with_carry(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit, width: usize) -> Vec<Bit> {
        let mut sum = Vec::new();
        for place in 0..width {
            let differ = self.xor(bit_at(a, place), bit_at(b, place));
            sum.push(self.xor(differ, carry));
            carry = self.choice(differ, carry, bit_at(a, place));
        }
        sum
    }

    /// The caller knows that the result fits the width, here and in the next two.
    pub fn add(&mut self, a: &[Bit], b: &[Bit], width: usize) -> Vec<Bit> {
        self.add_with_carry(a, b, FALSE, width)
    }

    pub fn subtract(&mut self, a: &[Bit], b: &[Bit], width: usize) -> Vec<Bit> {
        let complement: Vec<Bit> = (0..width).map(|place| !bit_at(b, place)).collect();
        self.add_with_carry(a, &complement, TRUE, width)
    }

    pub fn multiply(&mut self, a: &[Bit], b: &[Bit], width: usize) -> Vec<Bit> {
        let mut product = Vec::new();
        for (shift, &factor) in b.iter().enumerate().filter(|(_, factor)| **factor != FALSE) {
            let mut row = vec![FALSE; shift];
            row.extend(a.iter().map(|&bit| self.and(bit, factor)));
            product = self.add(&product, &row, width);
        }
        product
    }

    /// The quotient and the remainder, by long division. The divisor must not be 0.
    pub fn divide(&mut self, dividend: &[Bit], divisor: &[Bit]) -> (Vec<Bit>, Vec<Bit>) {
        let mut quotient = Vec::new();
        let mut remainder = Vec::new();
        for &next in dividend.iter().rev() {
            remainder.insert(0, next);
            let fits = !self.is_less(&remainder, divisor);
            let reduced = self.subtract(&remainder, divisor, divisor.len());
            remainder = (0..divisor.len()).map(|at| self.choice(fits, reduced[at], bit_at(&remainder, at))).collect();
            quotient.push(fits);
        }
        quotient.reverse();
        (quotient, remainder)
    }

    pub fn is_less(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let mut is_less = FALSE;
        // The highest place at which they differ decides.
        for place in 0..a.len().max(b.len()) {
            let [left, right] = [bit_at(a, place), bit_at(b, place)];
            is_less = match [left, right] {
                [_, TRUE] => self.or(!left, is_less),
                [_, FALSE] => self.and(!left, is_less),
                [TRUE, _] => self.and(right, is_less),
                [FALSE, _] => self.or(right, is_less),
                _ => {
                    let differ = self.xor(left, right);
                    self.choice(differ, right, is_less)
                }
            };
        }
        is_less
    }

    pub fn is_equal(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let agree = (0..a.len().max(b.len())).map(|place| !self.xor(bit_at(a, place), bit_at(b, place))).collect();
        self.all(agree)
    }

    /// Whether more than `limit` of the bits are true. A solver reasons better about this count in unary than about a sum.
    pub fn more_than(&mut self, limit: usize, bits: &[Bit]) -> Bit {
        // Entry `k` is whether more than `k` of the bits so far are true.
        let mut exceeds = vec![FALSE; limit + 1];
        for &bit in bits {
            for count in (0..=limit).rev() {
                let was_reached = if count == 0 { TRUE } else { exceeds[count - 1] };
                let is_passed_now = self.and(was_reached, bit);
                exceeds[count] = self.or(exceeds[count], is_passed_now);
            }
        }
        exceeds[limit]
    }
}
