//! Small changes to a case that has got far.

use super::draw::{Drawer, REMEMBERED};
use super::trial::Target;
use crate::types::Type;
use crate::value::Value;

impl Drawer<'_, '_, '_> {
    pub fn mutated_case(&mut self, target: &Target, old: &[Value]) -> Vec<Value> {
        let mut values = old.to_vec();
        old.iter().for_each(|value| value.gather(&mut self.made, REMEMBERED));
        for _ in 0..if values.is_empty() { 0 } else { self.choices.weighted(&[1, 12, 4, 2]) } {
            let place = self.choices.below(values.len());
            values[place] = self.mutated(&values[place], &target.inputs[place].of);
        }
        values
    }

    /// The type of the part in this place.
    fn type_of_part(&self, value: &Value, of: &Type, place: usize) -> Type {
        match (value, self.program.bare(of)) {
            (Value::Record(record), _) => self.program.constructors[record.constructor.0].fields[place].1.clone(),
            (_, Type::Product(factors)) => factors[place].clone(),
            (_, Type::Map(key, image)) => Type::product(vec![Type::clone(key), Type::clone(image)]),
            (_, other) => other.parts().first().map_or(Type::Any, |&element| element.clone()),
        }
    }

    fn mutated(&mut self, value: &Value, of: &Type) -> Value {
        let is_text = *self.program.bare(of) == Type::list(Type::Char);
        let is_collection = matches!(value, Value::Set(_) | Value::List(_) | Value::Map(_));
        let mut parts = value.parts().to_vec();
        match value {
            Value::Int(n) if self.choices.chance(50) => {
                return Value::Int(n.saturating_add(self.choices.pick(&[1, -1])));
            }
            _ if is_text || parts.is_empty() && !is_collection || self.choices.chance(10) => return self.value(of, 1),
            _ if parts.is_empty() => return value.with_parts(vec![self.value(&self.type_of_part(value, of, 0), 1)]),
            _ => {}
        }
        let place = self.choices.below(parts.len());
        let of_part = self.type_of_part(value, of, place);
        match if is_collection { self.choices.weighted(&[3, 5, 2, 2]) } else { 1 } {
            0 => _ = parts.remove(place),
            1 => parts[place] = self.mutated(&parts[place], &of_part),
            2 => parts.insert(place, self.mutated(&parts[place], &of_part)),
            _ => parts.insert(self.choices.below(parts.len() + 1), self.value(&of_part, 1)),
        }
        value.with_parts(parts)
    }
}
