//! Integers that never overflow, and reals as exact fractions.

use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Value;

/// The most bits of a number, or of the two parts of a fraction together.
pub const MOST_BITS: u64 = 100_000;
/// A fraction is shown exactly if it ends within so many decimal places.
const PLACES: usize = 40;

pub fn integer(n: BigInt) -> Value {
    n.to_i64().map_or_else(|| Value::Large(Arc::new(n)), Value::Int)
}

pub fn real(fraction: BigRational) -> Value {
    Value::Real(Arc::new(fraction))
}

pub fn large(value: &Value) -> BigInt {
    match value {
        Value::Int(n) => (*n).into(),
        Value::Large(n) => BigInt::clone(n),
        _ => BigInt::zero(),
    }
}

pub fn is_zero(value: &Value) -> bool {
    match value {
        Value::Real(fraction) => fraction.is_zero(),
        other => *other == Value::Int(0),
    }
}

pub fn bits(value: &Value) -> u64 {
    match value {
        Value::Real(fraction) => fraction.numer().bits() + fraction.denom().bits(),
        other => large(other).bits(),
    }
}

/// An integer such as `-12`, or a real such as `1.5` or `1/3`.
pub fn parse(text: &str) -> Option<Value> {
    if text.contains('/') {
        return text.parse().ok().map(real);
    }
    let Some((whole, fraction)) = text.split_once('.') else { return text.parse().ok().map(integer) };
    let scale = num_traits::pow(BigInt::from(10), fraction.len());
    Some(real(BigRational::new(format!("{whole}{fraction}").parse().ok()?, scale)))
}

/// As a decimal with a point, if that is exact.
pub fn decimal(fraction: &BigRational) -> Option<String> {
    let scaled = fraction.abs() * num_traits::pow(BigInt::from(10), PLACES);
    let digits = format!("{:0>width$}", scaled.is_integer().then(|| scaled.to_integer())?, width = PLACES + 1);
    let (whole, places) = digits.split_at(digits.len() - PLACES);
    let sign = if fraction.is_negative() { "-" } else { "" };
    Some(format!("{sign}{whole}.{:0<1}", places.trim_end_matches('0')))
}

/// With about so many digits after the point, or after the zeros there, unless it is shorter as it is.
pub fn rounded(fraction: &BigRational) -> BigRational {
    const DIGITS: usize = 15;
    let zeros = fraction.denom().to_string().len().saturating_sub(fraction.numer().abs().to_string().len());
    let scale = num_traits::pow(BigInt::from(10), PLACES.min(DIGITS + zeros));
    (fraction * &scale).round() / scale
}

/// What `**` gives.
pub enum Power {
    Exact(BigRational),
    /// It is irrational, and this is near it.
    Near(BigRational),
    Undefined(&'static str),
    TooLarge,
}

fn exact_root(n: &BigInt, degree: u32) -> Option<BigInt> {
    Some(n.nth_root(degree)).filter(|root| root.pow(degree) == *n)
}

pub fn power(base: &BigRational, exponent: &BigRational) -> Power {
    /// No higher root is tried exactly.
    const HIGHEST_DEGREE: u32 = 1000;
    if base.is_zero() {
        return if exponent.is_positive() {
            Power::Exact(base.clone())
        } else {
            Power::Undefined("zero to a power that is not positive")
        };
    }
    if base.is_negative() && !exponent.is_integer() {
        return Power::Undefined("a negative number to a power that is not whole");
    }
    let degree = exponent.denom().to_u32().filter(|&degree| degree <= HIGHEST_DEGREE);
    let root = degree.and_then(|degree| {
        Some(BigRational::new(exact_root(base.numer(), degree)?, exact_root(base.denom(), degree)?))
    });
    let Some(root) = root else {
        let near = base.to_f64().zip(exponent.to_f64()).map(|(base, exponent)| base.powf(exponent));
        return near.and_then(BigRational::from_float).map_or(Power::TooLarge, Power::Near);
    };
    let bits = if root.abs().is_one() { 0 } else { root.numer().bits() + root.denom().bits() - 2 };
    match exponent.numer().to_i32() {
        Some(times) if bits * u64::from(times.unsigned_abs()) <= MOST_BITS => Power::Exact(root.pow(times)),
        _ => Power::TooLarge,
    }
}
