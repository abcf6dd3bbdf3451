//! The last phase of shrinking: edits that need the types, which the harness's edits of JSON do not have.

use railcheck_harness::shrink::{Editor, minimise};

use super::trial::{Aim, Target};
use crate::eval::{UNIVERSE, element};
use crate::value::{Value, number};

/// So many parts of a case are looked at.
const MOST_PARTS: usize = 300;
const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

struct Simplifier<'a> {
    target: &'a Target,
    is_still_failing: &'a dyn Fn(&[Value]) -> bool,
}

fn is_text(value: &Value) -> bool {
    matches!(value, Value::List(items) if matches!(items.first(), Some(Value::Char(_))))
}

fn replaced(value: &Value, old: &Value, new: &Value) -> Value {
    match value {
        _ if value == old => new.clone(),
        _ if value.parts().is_empty() => value.clone(),
        _ => value.with_parts(value.parts().iter().map(|part| replaced(part, old, new)).collect()),
    }
}

fn parts_of(values: &[Value]) -> Vec<Value> {
    let mut parts = Vec::new();
    values.iter().for_each(|value| value.gather(&mut parts, MOST_PARTS));
    parts
}

impl Simplifier<'_> {
    /// Plainer values of the same maximal type.
    fn plainer(&self, value: &Value) -> Vec<Value> {
        let program = &self.target.program;
        match value {
            _ if is_text(value) => NAMES.map(Value::text).to_vec(),
            Value::Element(sort, _) => (0..UNIVERSE).map(|index| element(program, *sort, index)).collect(),
            Value::Int(n) if *n < 0 => [0, 1, -1, n / 2].map(Value::Int).to_vec(),
            Value::Real(_) => ["0.0", "1.0", "-1.0", "2.0", "0.5"].into_iter().filter_map(number::parse).collect(),
            Value::Record(record) => {
                let of = crate::types::Type::Named(program.constructors[record.constructor.0].of);
                let constants =
                    program.constructors_of(&of).iter().filter(|id| program.constructors[id.0].fields.is_empty());
                let inner = parts_of(&record.fields).into_iter().filter(|part| program.has_shape(part, &of));
                let constants: Vec<Value> = constants.map(|&id| Value::record(id, Vec::new())).collect();
                // An edit changes every copy of a part. These change only the one in this field.
                let recursive = (0..record.fields.len()).filter(|&place| program.has_shape(&record.fields[place], &of));
                let pruned = recursive.filter_map(|place| {
                    let mut fields = record.fields.clone();
                    fields[place] = constants.first()?.clone();
                    Some(value.with_parts(fields))
                });
                constants.iter().cloned().chain(inner).chain(pruned).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Editor for Simplifier<'_> {
    type Value = Vec<Value>;
    /// Every copy of the first becomes the second.
    type Edit = (Value, Value);
    /// Its parts, its length as text, and then the order of the alphabet.
    type Size = (u32, usize, String);

    fn size(&self, values: &Vec<Value>) -> Self::Size {
        let text = self.target.json(values).to_string();
        (crate::value::Weight::of(values).parts, text.len(), text)
    }

    fn edits(&mut self, values: &Vec<Value>) -> Vec<Self::Edit> {
        let mut parts = parts_of(values);
        parts.sort();
        parts.dedup();
        parts.iter().flat_map(|old| self.plainer(old).into_iter().map(move |new| (old.clone(), new))).collect()
    }

    fn attempt(&mut self, values: &Vec<Value>, (old, new): &Self::Edit) -> Option<Vec<Value>> {
        let edited: Vec<Value> = values.iter().map(|value| replaced(value, old, new)).collect();
        (self.size(&edited) < self.size(values) && (self.is_still_failing)(&edited)).then_some(edited)
    }
}

/// A case with the same verdict, whose names and variants are as plain as can be.
pub fn simplified(target: &Target, values: Vec<Value>, aim: Aim) -> Vec<Value> {
    let verdict = target.judge(&values, aim).verdict();
    minimise(
        &mut Simplifier { target, is_still_failing: &|edited| target.judge(edited, aim).verdict() == verdict },
        values,
    )
}
