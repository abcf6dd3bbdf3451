//! Values as JSON, by their types. `docs/formats.md` has the table.

use std::sync::Arc;

use serde_json::{Map, Value as Json, json};

use crate::program::{ConstructorId, Program};
use crate::types::Type;
use crate::value::{Function, Value, number};

/// JSON that is no value of its type.
pub struct Misfit {
    /// The way to the part at fault, such as `.trips[2]`.
    pub path: String,
    pub cause: String,
}

type Read<T> = Result<T, Misfit>;

fn misfit<T>(cause: String) -> Read<T> {
    Err(Misfit { path: String::new(), cause })
}

fn inside<T>(step: impl FnOnce() -> String, read: Read<T>) -> Read<T> {
    read.map_err(|misfit| Misfit { path: step() + &misfit.path, ..misfit })
}

/// A number that JSON cannot hold exactly is a string.
fn of_number(text: String) -> Json {
    serde_json::from_str::<Json>(&text)
        .ok()
        .filter(|json| json.as_number().is_some_and(|number| number.to_string() == text))
        .unwrap_or(Json::String(text))
}

fn to_number(json: &Json, is_real: bool) -> Option<Value> {
    const LONGEST: usize = 40_000;
    let text = match json {
        // A large integer has been rounded by now, and an exponent is a sign of that.
        Json::Number(number) if is_real || !number.is_f64() => {
            number.as_f64().filter(|_| number.is_f64()).map_or(number.to_string(), |x| x.to_string())
        }
        Json::String(text) if text.len() <= LONGEST => text.clone(),
        _ => return None,
    };
    match number::parse(&text)? {
        real @ Value::Real(_) => is_real.then_some(real),
        integer if is_real => Some(number::real(number::large(&integer).into())),
        integer => Some(integer),
    }
}

impl Program {
    /// The names of the fields, if the type has only this constructor and each field has a name.
    fn record_keys(&self, id: ConstructorId) -> Option<Vec<&str>> {
        let constructor = &self.constructors[id.0];
        let is_record = self.constructors_of(&Type::Named(constructor.of)).len() == 1 && !constructor.fields.is_empty();
        constructor
            .fields
            .iter()
            .map(|(name, _)| name.as_deref().filter(|_| is_record))
            .collect::<Option<_>>()
            .filter(|_| is_record)
    }

    /// A function that has a definition is `null`.
    pub fn to_json(&self, value: &Value, of: &Type) -> Json {
        let types = self.bare(of).parts();
        let type_of = |place: usize| types.get(place).copied().unwrap_or(&Type::Any);
        let pairs = |pairs: &[Value]| {
            pairs
                .iter()
                .map(|pair| json!([self.to_json(pair.key(), type_of(0)), self.to_json(pair.image(), type_of(1))]))
                .collect()
        };
        match value {
            Value::Unit => json!([]),
            Value::Bool(truth) => json!(truth),
            Value::Int(n) => json!(n),
            Value::Large(n) => json!(n.to_string()),
            Value::Real(fraction) => of_number(number::decimal(fraction).unwrap_or_else(|| fraction.to_string())),
            Value::Char(c) => json!(c),
            Value::Element(_, name) => json!(**name),
            Value::Tuple(parts) => {
                parts.iter().enumerate().map(|(place, part)| self.to_json(part, type_of(place))).collect()
            }
            Value::List(items) if *self.bare(type_of(0)) == Type::Char => {
                json!(
                    items
                        .iter()
                        .filter_map(|item| if let Value::Char(c) = item { Some(c) } else { None })
                        .collect::<String>()
                )
            }
            Value::Set(items) | Value::List(items) => items.iter().map(|item| self.to_json(item, type_of(0))).collect(),
            Value::Map(items) => pairs(items),
            Value::Record(record) => {
                let constructor = &self.constructors[record.constructor.0];
                let fields = record
                    .fields
                    .iter()
                    .zip(&constructor.fields)
                    .map(|(field, (_, of))| crate::with_stack(|| self.to_json(field, of)));
                match self.record_keys(record.constructor) {
                    Some(keys) => keys.into_iter().zip(fields).collect(),
                    None if record.fields.is_empty() => json!(constructor.name),
                    None => json!({&constructor.name: fields.collect::<Json>()}),
                }
            }
            Value::Function(function) => match &function.0 {
                Function::Table { table, otherwise } => {
                    json!({"table": pairs(table), "else": self.to_json(otherwise, type_of(1))})
                }
                _ => Json::Null,
            },
        }
    }

    fn read_each<'t>(&self, items: &[Json], types: impl Iterator<Item = &'t Type>) -> Read<Vec<Value>> {
        items
            .iter()
            .zip(types)
            .enumerate()
            .map(|(place, (item, of))| inside(|| format!("[{place}]"), self.read_json(item, of)))
            .collect()
    }

    fn read_pairs(&self, items: &[Json], key: &Type, image: &Type) -> Read<Value> {
        let pair = Type::product(vec![key.clone(), image.clone()]);
        let map = Value::map(self.read_each(items, std::iter::repeat(&pair))?);
        if map.parts().len() < items.len() { misfit("a key is there twice".to_owned()) } else { Ok(map) }
    }

    fn read_record(&self, fields: &Map<String, Json>, id: ConstructorId, keys: &[&str]) -> Read<Value> {
        if let Some(unknown) = fields.keys().find(|key| !keys.contains(&key.as_str())) {
            return misfit(format!("unknown field `{unknown}`; the fields are {}", keys.join(", ")));
        }
        let field = |(key, (_, of)): (&&str, &(_, Type))| match fields.get(*key) {
            Some(json) => inside(|| format!(".{key}"), self.read_json(json, of)),
            None => misfit(format!("missing field `{key}`")),
        };
        Ok(Value::record(id, keys.iter().zip(&self.constructors[id.0].fields).map(field).collect::<Read<_>>()?))
    }

    /// `None` if the JSON is not even of the right kind.
    fn read_variant(&self, json: &Json, constructors: &[ConstructorId]) -> Option<Read<Value>> {
        if let Some(keys) = self.record_keys(constructors[0]) {
            return Some(self.read_record(json.as_object()?, constructors[0], &keys));
        }
        let (name, fields) = match json {
            Json::String(name) => (name, &[][..]),
            Json::Object(object) if object.len() == 1 => {
                object.iter().find_map(|(name, fields)| Some((name, &fields.as_array()?[..])))?
            }
            _ => return None,
        };
        let is_it = |id: &&ConstructorId| {
            self.constructors[id.0].name == *name && self.constructors[id.0].fields.len() == fields.len()
        };
        let id = *constructors.iter().find(is_it)?;
        let values = self.read_each(fields, self.constructors[id.0].fields.iter().map(|(_, of)| of));
        Some(inside(|| format!(".{name}"), values).map(|values| Value::record(id, values)))
    }

    /// A value of the maximal type. Whether it and its fields are in their subtypes is another question.
    pub fn read_json(&self, json: &Json, of: &Type) -> Read<Value> {
        let read = match (self.bare(of), json) {
            (Type::Unit, Json::Array(items)) if items.is_empty() => Some(Ok(Value::Unit)),
            (Type::Bool, Json::Bool(truth)) => Some(Ok(Value::Bool(*truth))),
            (Type::Int, _) => to_number(json, false).map(Ok),
            (Type::Nat, _) => to_number(json, false).filter(|n| *n >= Value::Int(0)).map(Ok),
            (Type::Real, _) => to_number(json, true).map(Ok),
            (Type::Char, Json::String(text)) => text.parse().ok().map(|c| Ok(Value::Char(c))),
            (Type::List(element), _) if *self.bare(element) == Type::Char => {
                json.as_str().map(|text| Ok(Value::text(text)))
            }
            (Type::Product(factors), Json::Array(items)) if items.len() == factors.len() => {
                Some(self.read_each(items, factors.iter()).map(Value::tuple))
            }
            (Type::Set(element), Json::Array(items)) => {
                Some(self.read_each(items, std::iter::repeat(&**element)).map(Value::set))
            }
            (Type::List(element), Json::Array(items)) => {
                Some(self.read_each(items, std::iter::repeat(&**element)).map(Value::list))
            }
            (Type::Map(key, image), Json::Array(items)) => Some(self.read_pairs(items, key, image)),
            (Type::Named(id), Json::String(name)) if self.constructors_of(of).is_empty() => {
                Some(Ok(Value::Element(*id, Arc::new(name.clone()))))
            }
            (Type::Named(_), _) if !self.constructors_of(of).is_empty() => {
                self.read_variant(json, self.constructors_of(of))
            }
            (Type::Function(arrow), Json::Object(fields)) if fields.len() == 2 => {
                json["table"].as_array().zip(fields.get("else")).map(|(table, otherwise)| {
                    let table = inside(|| ".table".to_owned(), self.read_pairs(table, &arrow.from, &arrow.to))?
                        .parts()
                        .to_vec()
                        .into();
                    Ok(Value::function(Function::Table {
                        table,
                        otherwise: inside(|| ".else".to_owned(), self.read_json(otherwise, &arrow.to))?,
                    }))
                })
            }
            _ => None,
        };
        read.unwrap_or_else(|| misfit(format!("{:.40} is no value of {}", json.to_string(), self.type_text(of, ""))))
    }
}
