//! Arithmetic.

use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::{Cause, Eval, Interpreter, too_large};
use crate::program::{Condition, Infix, Node, Prefix, Slot};
use crate::source::Span;
use crate::types::Type;
use crate::value::Value;
use crate::value::number::{self, MOST_BITS, Power, integer, large, real};

/// Work on so many bits counts as a step.
const BITS_A_STEP: u64 = 8;

fn as_fraction(value: &Value) -> BigRational {
    if let Value::Real(fraction) = value { BigRational::clone(fraction) } else { large(value).into() }
}

pub fn of_number(prefix: Prefix, value: &Value) -> Value {
    match (prefix, value) {
        (Prefix::Negate, Value::Real(x)) => real(-&**x),
        (Prefix::Abs, Value::Real(x)) => real(x.abs()),
        (Prefix::Int, Value::Real(x)) => integer(x.to_integer()),
        (Prefix::Negate, Value::Int(n)) if *n > i64::MIN => Value::Int(-n),
        (Prefix::Negate, _) => integer(-large(value)),
        (Prefix::Abs, _) => integer(large(value).abs()),
        _ => real(as_fraction(value)),
    }
}

/// `None` if that needs more care. Division rounds toward zero, in RSL as in Rust.
#[inline]
pub fn of_small(infix: Infix, a: i64, b: i64) -> Option<i64> {
    match infix {
        Infix::Add => a.checked_add(b),
        Infix::Subtract => a.checked_sub(b),
        Infix::Multiply => a.checked_mul(b),
        Infix::Divide => a.checked_div(b),
        Infix::Remainder => a.checked_rem(b),
        _ => None,
    }
}

impl Interpreter<'_> {
    /// The values of the slot at which two sides that are linear in it are equal. `None` if that is all of them.
    pub(super) fn roots(&mut self, slot: Slot, of: &Type, [left, right]: [&Node; 2]) -> Eval<Option<Vec<Value>>> {
        let is_real = *self.program.bare(of) == Type::Real;
        let mut difference_at = |x: i64| {
            self.set_slot(slot, if is_real { real(BigRational::from_integer(x.into())) } else { Value::Int(x) });
            Eval::Ok(as_fraction(&self.value(left)?) - as_fraction(&self.value(right)?))
        };
        let at_zero = difference_at(0)?;
        let slope = difference_at(1)? - &at_zero;
        if slope.is_zero() {
            return Ok((!at_zero.is_zero()).then(Vec::new));
        }
        let root = -at_zero / slope;
        Ok(Some(if is_real {
            vec![real(root)]
        } else {
            root.is_integer().then(|| integer(root.to_integer())).into_iter().collect()
        }))
    }

    fn power(&mut self, base: &Value, exponent: &Value, span: Span) -> Eval<Value> {
        let is_real = matches!(base, Value::Real(_));
        let power = match as_fraction(exponent) {
            exponent if exponent.is_negative() && !is_real => Power::Undefined("an integer to a negative power"),
            exponent => number::power(&as_fraction(base), &exponent),
        };
        let fraction = match power {
            Power::Undefined(what) => return Err(self.broken(span, Condition::Power, Cause::Said(what.into()))),
            Power::TooLarge => return Err(too_large(&format!("{MOST_BITS} bits in a number"), span)),
            Power::Exact(fraction) => fraction,
            Power::Near(fraction) => {
                self.marks.is_rounded = true;
                fraction
            }
        };
        self.held(span, Condition::Power);
        Ok(if is_real { real(fraction) } else { integer(fraction.to_integer()) })
    }

    pub(super) fn arithmetic(&mut self, infix: Infix, a: &Value, b: &Value, span: Span) -> Eval<Value> {
        if let Infix::Divide | Infix::Remainder = infix {
            if number::is_zero(b) {
                return Err(self.broken(span, Condition::Division, Cause::Said("division by zero".into())));
            }
            self.held(span, Condition::Division);
        }
        if let (Value::Int(a), Value::Int(b)) = (a, b)
            && let Some(small) = of_small(infix, *a, *b)
        {
            return Ok(Value::Int(small));
        }
        let result = match (infix, a, b) {
            (Infix::Power, ..) => self.power(a, b, span)?,
            (Infix::Add, Value::Real(a), Value::Real(b)) => real(&**a + &**b),
            (Infix::Subtract, Value::Real(a), Value::Real(b)) => real(&**a - &**b),
            (Infix::Multiply, Value::Real(a), Value::Real(b)) => real(&**a * &**b),
            (_, Value::Real(a), Value::Real(b)) => real(&**a / &**b),
            (Infix::Add, ..) => integer(large(a) + large(b)),
            (Infix::Subtract, ..) => integer(large(a) - large(b)),
            (Infix::Multiply, ..) => integer(large(a) * large(b)),
            (Infix::Divide, ..) => integer(large(a) / large(b)),
            _ => integer(large(a) % large(b)),
        };
        let bits = number::bits(&result);
        if bits > MOST_BITS {
            return Err(too_large(&format!("{MOST_BITS} bits in a number"), span));
        }
        // Cancelling a fraction takes time as the square of its length.
        let work = if matches!(result, Value::Real(_)) { bits + bits * bits / u64::from(u64::BITS) } else { bits };
        self.spend((work / BITS_A_STEP) as usize, span)?;
        Ok(result)
    }
}
