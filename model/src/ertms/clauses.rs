//! Guards, invariants and actions: Rust functions under their Rodin labels.
//!
//! Each remembers where its formula is written, since many are shared between events. `railcheck clauses` prints that.

use std::panic::Location;

use super::parameters::Param;
use super::scope::Scope;
use super::state::{State, Variable};
use super::values::Sections;
use crate::notation::Partial;

#[derive(Clone, Copy, Debug)]
enum Formula {
    Total(fn(&Scope) -> bool),
    Partial(fn(&Scope) -> Partial<bool>),
}

/// The least and the greatest value that a guard leaves a parameter, given the parameters before it.
pub(super) type Bounds = fn(&Scope) -> (i32, i32);

pub(super) type Condition = fn(&Scope) -> bool;

/// A guard, or a conjunct of a theorem.
#[derive(Clone, Debug)]
pub struct Guard {
    /// Its label in Rodin.
    pub label: &'static str,
    pub(super) reads: Vec<Param>,
    pub(super) bounds: Vec<(Param, Bounds)>,
    formula: Formula,
    pub(super) written_at: &'static Location<'static>,
}

/// A guard that always has a value.
#[track_caller]
pub(super) fn guard(label: &'static str, reads: &[Param], test: fn(&Scope) -> bool) -> Guard {
    Guard {
        label,
        reads: reads.to_vec(),
        bounds: Vec::new(),
        formula: Formula::Total(test),
        written_at: Location::caller(),
    }
}

/// A guard that applies a function.
#[track_caller]
pub(super) fn applying(label: &'static str, reads: &[Param], test: fn(&Scope) -> Partial<bool>) -> Guard {
    Guard {
        label,
        reads: reads.to_vec(),
        bounds: Vec::new(),
        formula: Formula::Partial(test),
        written_at: Location::caller(),
    }
}

impl Guard {
    /// Tells a search where not to look. The guard itself is evaluated all the same.
    pub(super) fn bounding(mut self, param: Param, bounds: Bounds) -> Self {
        self.bounds.push((param, bounds));
        self
    }

    /// Its value.
    #[inline]
    pub fn holds(&self, e: &Scope) -> Partial<bool> {
        match self.formula {
            Formula::Total(test) => Ok(test(e)),
            Formula::Partial(test) => test(e),
        }
    }

    /// Whether it applies a partial operator, and so has a well-definedness obligation.
    pub fn is_partial(&self) -> bool {
        matches!(self.formula, Formula::Partial(_))
    }

    /// The conjunction of `guards`, from left to right.
    pub fn all(guards: &[Self], e: &Scope) -> Partial<bool> {
        guards.iter().try_fold(true, |so_far, guard| Ok(so_far && guard.holds(e)?))
    }
}

pub(super) fn exactly(number: impl Into<i32> + Copy) -> (i32, i32) {
    (number.into(), number.into())
}

/// A subset's number is at most that of the set.
pub(super) fn subsets_of(set: Sections) -> (i32, i32) {
    (0, set.into())
}

/// An invariant.
#[derive(Clone, Debug)]
pub struct Invariant {
    /// Its label and its formula.
    pub clause: Guard,
    /// The variables that it mentions.
    pub reads: Vec<Variable>,
}

impl Guard {
    pub(super) fn on(self, variables: &[Variable]) -> Invariant {
        Invariant { clause: self, reads: variables.to_vec() }
    }
}

/// An assignment to one variable.
#[derive(Clone, Debug)]
pub struct Action {
    /// Its label in Rodin.
    pub label: &'static str,
    /// The variable that it assigns.
    pub variable: Variable,
    /// Whether it applies a function, and so has a well-definedness obligation.
    pub is_partial: bool,
    pub(super) assign: fn(&Scope, &mut State) -> Partial<()>,
    pub(super) written_at: &'static Location<'static>,
}

impl Action {
    /// Writes the variable's new value into `after`.
    #[inline]
    pub fn apply(&self, e: &Scope, after: &mut State) -> Partial<()> {
        (self.assign)(e, after)
    }
}

/// `action!("act1", Front, front := |e| value)`, with `applying` first if the value applies a function.
macro_rules! action {
    (applying $($rest:tt)*) => { $crate::ertms::clauses::Action { is_partial: true, ..action!($($rest)*) } };
    ($label:expr, $variable:ident, $field:ident := |$e:pat_param| $value:expr) => {
        $crate::ertms::clauses::Action {
            label: $label,
            variable: $crate::ertms::state::Variable::$variable,
            is_partial: false,
            written_at: std::panic::Location::caller(),
            assign: |$e, after| {
                after.$field = $value;
                Ok(())
            },
        }
    };
}
pub(super) use action;
