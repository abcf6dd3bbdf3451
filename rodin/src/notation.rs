//! Formulas and values in Event-B notation.

use rossi::formula::Predicate;

use crate::compile::Compiler;
use crate::syntax::Slot;
use crate::value::Value;

/// As a specifier writes it: without the types that an obligation spells out for its bound identifiers.
pub fn text(predicate: &Predicate) -> String {
    let typed = rossi::PrettyPrinter::new().print_formula_predicate(&predicate.strip_ascriptions());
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

/// What the elements of carrier sets are called.
pub struct Names<'a> {
    pub compiler: &'a Compiler,
    /// The constants that enumerate a carrier set lend their names to its elements.
    pub constants: Vec<(Value, Slot)>,
}

impl Names<'_> {
    pub fn show(&self, value: &Value) -> String {
        match value {
            Value::Bool(truth) => if *truth { "TRUE" } else { "FALSE" }.to_owned(),
            Value::Int(n) => n.to_string().replace('-', "−"),
            Value::Element(set, index) => match self.constants.iter().find(|(element, _)| element == value) {
                Some((_, constant)) => self.compiler.name(*constant).to_owned(),
                None => format!("{}{}", self.compiler.name(*set), index + 1),
            },
            Value::Pair(pair) if matches!(pair.1, Value::Pair(_)) => {
                format!("{} ↦ ({})", self.show(&pair.0), self.show(&pair.1))
            }
            Value::Pair(pair) => format!("{} ↦ {}", self.show(&pair.0), self.show(&pair.1)),
            Value::Set(set) => match &set[..] {
                [] => "∅".to_owned(),
                [first @ Value::Int(low), _, .., last @ Value::Int(high)]
                    if high.abs_diff(*low) == set.len() as u64 - 1 =>
                {
                    format!("{}‥{}", self.show(first), self.show(last))
                }
                elements => {
                    format!("{{{}}}", elements.iter().map(|element| self.show(element)).collect::<Vec<_>>().join(", "))
                }
            },
        }
    }
}
