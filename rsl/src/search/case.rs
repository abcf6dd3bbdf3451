//! A case as the harness stores and shrinks it, and as a test that shows it.

use std::fmt;
use std::sync::Arc;

use railcheck_harness::Truth;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;

use super::trial::{Holder, Input, Target};
use crate::program::{Home, Program};
use crate::types::Type;
use crate::value::Value;

/// JSON cannot be read without the types, which only the obligation has. So a case that was stored stays JSON.
pub enum Case {
    Drawn(Arc<Target>, Vec<Value>),
    Stored(Json),
}

impl Case {
    fn json(&self) -> Json {
        match self {
            Self::Drawn(target, values) => target.json(values),
            Self::Stored(json) => json.clone(),
        }
    }

    pub fn with_values(&self, target: &Target, judge: impl FnOnce(&[Value]) -> Truth) -> Truth {
        match self {
            Self::Drawn(_, values) => judge(values),
            Self::Stored(json) => target.read(json).map_or(Truth::IllTyped, |values| judge(&values)),
        }
    }
}

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.json().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Case {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Json::deserialize(deserializer).map(Self::Stored)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.json().fmt(f)
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self}")
    }
}

fn add_elements(value: &Value, found: &mut Vec<Value>) {
    match value {
        Value::Element(..) => found.push(value.clone()),
        Value::Function(function) => {
            if let crate::value::Function::Table { table, otherwise } = &function.0 {
                table.iter().chain([otherwise]).for_each(|part| add_elements(part, found));
            }
        }
        _ => value.parts().iter().for_each(|part| add_elements(part, found)),
    }
}

/// Whether its notation leaves its type open, as `{}` or the name of two constructors does.
fn needs_type(program: &Program, value: &Value) -> bool {
    match value {
        Value::Record(record) => {
            let own = &program.constructors[record.constructor.0];
            let home = &program.types[own.of.0].home;
            let is_near = |other: &Home| other.is_asked == home.is_asked && other.qualifier == home.qualifier;
            program.values.iter().filter(|other| other.name == own.name && is_near(&other.home)).count() > 1
        }
        Value::Set(items) | Value::List(items) | Value::Map(items) if items.is_empty() => true,
        _ => value.parts().iter().any(|part| needs_type(program, part)),
    }
}

impl Target {
    pub fn json(&self, values: &[Value]) -> Json {
        let fields = self
            .inputs
            .iter()
            .zip(values)
            .map(|(input, value)| (input.key.clone(), self.program.to_json(value, &input.of)));
        Json::Object(fields.collect())
    }

    pub fn read(&self, json: &Json) -> Result<Vec<Value>, String> {
        let fields = json.as_object().ok_or("case: expected an object")?;
        if let Some(unknown) = fields.keys().find(|key| self.inputs.iter().all(|input| input.key != **key)) {
            return Err(format!("case: the obligation has no input {unknown}"));
        }
        let read = |Input { key, of, .. }: &Input| {
            let field = fields.get(key).ok_or_else(|| format!("case: {key} is missing"))?;
            self.program.read_json(field, of).map_err(|misfit| format!("case.{key}{}: {}", misfit.path, misfit.cause))
        };
        self.inputs.iter().map(read).collect()
    }

    /// An element of a sort has no notation, so a `let` chooses each, apart from those before it.
    fn element_definitions(&self, values: &[Value]) -> Vec<String> {
        let mut elements = Vec::new();
        values.iter().for_each(|value| add_elements(value, &mut elements));
        elements.sort();
        elements.dedup();
        let mut definitions = Vec::new();
        for (place, element) in elements.iter().enumerate() {
            let Value::Element(sort, name) = element else { continue };
            let mut definition =
                format!("{name} : {}", self.program.type_text(&Type::Named(*sort), &self.subject().home.qualifier));
            let earlier =
                elements[..place].iter().filter(|other| matches!(other, Value::Element(own, _) if own == sort));
            let earlier = Value::set(earlier.cloned().collect());
            if !earlier.parts().is_empty() {
                definition += &format!(" :- {name} ~isin {}", self.program.notation(&earlier, &Type::Any, ""));
            }
            definitions.push(definition);
        }
        definitions
    }

    /// A declaration that evaluates the subject on these values, in the class that the subject stands in.
    pub fn test_case(&self, values: &[Value], id: &str) -> String {
        let inside = &self.subject().home.qualifier;
        let mut definitions = self.element_definitions(values);
        let mut assignments = String::new();
        let mut inputs: Vec<(&Input, &Value)> = self.inputs.iter().zip(values).collect();
        // One that has the name of a constructor would hide that from the values after it.
        inputs.sort_by_key(|(input, _)| self.program.constructors.iter().any(|own| own.name == input.name));
        for (Input { name, of, holder, .. }, value) in inputs {
            let written = self.program.notation(value, of, inside);
            match holder {
                Holder::Variable(_) => assignments += &format!("{name} := {written} ; "),
                Holder::Slot(_) if needs_type(&self.program, value) && written != "\"\"" => {
                    definitions.push(format!("{name} = ({written} : {})", self.program.type_text(of, inside)));
                }
                Holder::Slot(_) => definitions.push(format!("{name} = {written}")),
            }
        }
        let phrase = &self.subject().phrase;
        let mut body = if assignments.is_empty() { phrase.clone() } else { format!("{assignments}({phrase})") };
        if !definitions.is_empty() {
            body = format!("let {} in {body} end", definitions.join(", "));
        }
        let own = id.split_once('/').map_or(id, |(_, own)| own).replace(|c: char| !c.is_alphanumeric(), "_");
        let start = if own.starts_with(char::is_alphabetic) { "" } else { "operator" };
        format!("test_case [{start}{own}] {body}")
    }
}
