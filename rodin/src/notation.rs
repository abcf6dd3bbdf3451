//! Formulas and values in Event-B notation.

use std::fmt;

use rossi::formula::Predicate;

use crate::compile::Compiler;
use crate::definitions::TablesByName;
use crate::value::Value;

/// As a specifier writes it: without the types that an obligation spells out for its bound identifiers.
pub fn text(predicate: &Predicate) -> String {
    let written = predicate.strip_ascriptions().rewrite(&mut TablesByName);
    without_types(&rossi::PrettyPrinter::new().print_formula_predicate(&written))
}

pub fn without_types(typed: &str) -> String {
    let mut pieces = typed.split('⦂');
    let first = pieces.next().unwrap_or_default();
    std::iter::once(first).chain(pieces.map(after_type)).collect()
}

/// What follows the type that `piece` begins with. The type ends at a separator that is outside its brackets.
fn after_type(piece: &str) -> &str {
    let mut depth = 0;
    for (offset, c) in piece.char_indices() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth < 0 || (depth == 0 && ",·↦∣".contains(c)) {
            return &piece[piece[..offset].trim_end().len()..];
        }
    }
    ""
}

/// A value as people and other tools see it, with names for the elements of carrier sets.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Datum {
    /// `TRUE` or `FALSE`.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// An element of a carrier set.
    Element(String),
    /// A maplet.
    Pair(Box<(Datum, Datum)>),
    /// A finite set.
    Set(Vec<Datum>),
}

impl Datum {
    /// Its ends, if it is three or more integers in a row.
    pub(crate) fn as_range(&self) -> Option<(&Self, &Self)> {
        let Self::Set(elements) = self else { return None };
        let are_neighbours =
            |pair: &[Self]| matches!(pair, [Self::Int(a), Self::Int(b)] if a.checked_add(1) == Some(*b));
        let [first, _, .., last] = &elements[..] else { return None };
        elements.windows(2).all(are_neighbours).then_some((first, last))
    }
}

impl fmt::Display for Datum {
    /// In Event-B notation.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self, self.as_range()) {
            (_, Some((first, last))) => write!(f, "{first}‥{last}"),
            (Self::Bool(truth), _) => f.write_str(if *truth { "TRUE" } else { "FALSE" }),
            (Self::Int(n), _) => f.write_str(&n.to_string().replace('-', "−")),
            (Self::Element(name), _) => f.write_str(name),
            (Self::Pair(pair), _) if matches!(pair.1, Self::Pair(_)) => write!(f, "{} ↦ ({})", pair.0, pair.1),
            (Self::Pair(pair), _) => write!(f, "{} ↦ {}", pair.0, pair.1),
            (Self::Set(elements), _) if elements.is_empty() => f.write_str("∅"),
            (Self::Set(elements), _) => {
                write!(f, "{{{}}}", elements.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

/// What the elements of carrier sets are called.
pub struct Names<'a> {
    pub compiler: &'a Compiler,
    /// Those that have a name, as from the constants that enumerate their set. The others are numbered.
    pub elements: &'a [(Value, String)],
}

impl Names<'_> {
    pub fn datum(&self, value: &Value) -> Datum {
        match value {
            Value::Bool(truth) => Datum::Bool(*truth),
            Value::Int(n) => Datum::Int(*n),
            Value::Element(set, index) => {
                Datum::Element(match self.elements.iter().find(|(element, _)| element == value) {
                    Some((_, name)) => name.clone(),
                    None => format!("{}{}", self.compiler.name(*set), index + 1),
                })
            }
            Value::Pair(pair) => Datum::Pair(Box::new((self.datum(&pair.0), self.datum(&pair.1)))),
            Value::Set(set) => Datum::Set(set.iter().map(|element| self.datum(element)).collect()),
        }
    }

    pub fn show(&self, value: &Value) -> String {
        self.datum(value).to_string()
    }
}
