//! Predicates that may have no value.

use std::fmt;

/// The result of a failed precondition, of `hd {}`, or of applying a map outside its domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Undefined {
    reason: &'static str,
    cause: Cause,
}

/// Whose doing it is that there is no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The specification's: it applies something outside its precondition or domain.
    Specification,
    /// The caller's: an argument is not of its type, or names something outside the given sorts.
    IllTyped,
    /// Ours: there is a value, but the search for it passed its bound.
    Bound,
}

impl Undefined {
    /// The specification gives no value, for this reason.
    pub const fn because(reason: &'static str) -> Self {
        Self { reason, cause: Cause::Specification }
    }

    /// See [`Cause::IllTyped`].
    pub const fn ill_typed(reason: &'static str) -> Self {
        Self { reason, cause: Cause::IllTyped }
    }

    /// See [`Cause::Bound`].
    pub const fn past_bound(reason: &'static str) -> Self {
        Self { reason, cause: Cause::Bound }
    }

    /// Whose doing it is.
    pub fn cause(&self) -> Cause {
        self.cause
    }
}

impl fmt::Display for Undefined {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.reason)
    }
}

impl std::error::Error for Undefined {}

/// The value of an expression that may have none.
pub type Partial<T> = Result<T, Undefined>;

/// A truth value: `bool`, or `Partial<bool>` where it may be undefined.
pub trait Logic: Copy {
    /// The defined value `holds`.
    fn of(holds: bool) -> Self;
    /// The value, if there is one.
    fn value(self) -> Option<bool>;
}

impl Logic for bool {
    #[inline]
    fn of(holds: bool) -> Self {
        holds
    }

    #[inline]
    fn value(self) -> Option<bool> {
        Some(self)
    }
}

impl Logic for Partial<bool> {
    #[inline]
    fn of(holds: bool) -> Self {
        Ok(holds)
    }

    #[inline]
    fn value(self) -> Option<bool> {
        self.ok()
    }
}

/// `pre condition`: undefined for `reason` unless the condition holds.
#[inline]
pub fn require(condition: bool, reason: &'static str) -> Partial<()> {
    if condition { Ok(()) } else { Err(Undefined::because(reason)) }
}

/// `antecedent ⇒ consequent`, where the consequent is evaluated only if the antecedent holds.
#[inline]
pub fn implies<B: Logic>(antecedent: bool, consequent: impl FnOnce() -> B) -> B {
    if antecedent { consequent() } else { B::of(true) }
}

/// `∃ x ∈ range • body(x)`.
#[inline]
pub fn exists<T, B: Logic>(range: impl IntoIterator<Item = T>, body: impl FnMut(T) -> B) -> B {
    quantify(true, range, body)
}

/// `∀ x ∈ range • body(x)`.
#[inline]
pub fn for_all<T, B: Logic>(range: impl IntoIterator<Item = T>, body: impl FnMut(T) -> B) -> B {
    quantify(false, range, body)
}

#[inline]
fn quantify<T, B: Logic>(deciding: bool, range: impl IntoIterator<Item = T>, mut body: impl FnMut(T) -> B) -> B {
    let mut otherwise = B::of(!deciding);
    for x in range {
        let instance = body(x);
        match instance.value() {
            Some(value) if value == deciding => return instance,
            Some(_) => {}
            None => otherwise = instance,
        }
    }
    otherwise
}

#[cfg(test)]
mod tests {
    use super::*;

    const NONE: Partial<bool> = Err(Undefined::because("none"));

    #[test]
    fn a_deciding_instance_wins_in_any_order() {
        assert_eq!(exists([NONE, Ok(true)], |b| b), Ok(true));
        assert_eq!(exists([Ok(true), NONE], |b| b), Ok(true));
        assert_eq!(for_all([NONE, Ok(false)], |b| b), Ok(false));
    }

    #[test]
    fn otherwise_an_undefined_instance_spreads() {
        assert_eq!(exists([NONE, Ok(false)], |b| b), NONE);
        assert_eq!(for_all([Ok(true), NONE], |b| b), NONE);
    }

    #[test]
    fn a_false_antecedent_guards_its_consequent() {
        assert_eq!(implies(false, || NONE), Ok(true));
        assert_eq!(implies(true, || NONE), NONE);
    }
}
