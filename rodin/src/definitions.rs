//! Identifiers that are defined as a set too large to be a value, such as `0‥2^31` or a function on `ℤ`.
//!
//! The definition is written in their place, where membership and application need no list of the elements.

use std::collections::HashMap;

use rossi::formula::{Expression, ExpressionKind, Predicate, PredicateKind};

use crate::compile::Compiler;
use crate::eval::Env;
use crate::syntax::{Predicate as Compiled, Reads, Relation};
use crate::value::{INFINITE, TOO_LARGE};

const FUEL: u64 = 1_000_000;

/// Each such identifier with its definition, from the hypotheses of the form `name = expression`.
pub fn of_large_sets<'a>(
    hypotheses: impl Iterator<Item = &'a Predicate>,
    compiler: &mut Compiler,
) -> HashMap<String, Expression> {
    let mut closed = HashMap::new();
    let mut large = HashMap::new();
    for hypothesis in hypotheses {
        if let PredicateKind::Relational { op: Relation::Equal, left, right } = hypothesis.kind()
            && let ExpressionKind::FreeIdentifier(name) = left.kind()
            && !closed.contains_key(name)
            && right.free_identifiers().iter().all(|name| closed.contains_key(name))
            && let Ok(Compiled::Relation(_, _, value)) =
                compiler.closed(&hypothesis.substitute_free_idents(&closed)).as_deref()
            && value.slots().is_empty()
        {
            let definition = right.substitute_free_idents(&closed);
            if let Err(INFINITE | TOO_LARGE) = Env::unseeded(compiler.slot_count()).within(FUEL, |env| env.value(value))
            {
                large.insert(name.clone(), definition.clone());
            }
            closed.insert(name.clone(), definition);
        }
    }
    large
}

/// Whether both sides of an equation are the same, as those of a definition are once it is written in.
pub fn is_trivial(predicate: &Predicate) -> bool {
    matches!(predicate.kind(), PredicateKind::Relational { op: Relation::Equal, left, right } if left == right)
}
