//! Calls as lines of the `eval` protocol, and the comparison of answers.

use std::io::Read;
use std::path::Path;

use railcheck_model::Reading;
use railcheck_model::calls::Call;
use railcheck_text::files::FileError;
use railcheck_text::json::{Fault, MAX_ELEMENTS, parse_object};
use serde_json::{Map, Value, json};

use crate::eval::{Evaluator, lines};

pub(crate) const MAX_VECTORS: usize = 1_000_000;

/// Writes calls for a reader that remembers constants.
#[derive(Debug, Default)]
pub struct CallWriter {
    in_force: Map<String, Value>,
}

impl CallWriter {
    /// The `let` that the call needs, if any, and the call. The `let` also resets what earlier ones have set.
    pub fn lines(&mut self, call: &Call) -> (Option<Value>, Value) {
        let wanted = match serde_json::to_value(&call.constants) {
            Ok(Value::Object(constants)) => constants,
            _ => Map::new(),
        };
        let default = |old: &Value| match old {
            Value::Number(_) => json!(0),
            Value::Array(_) => json!([]),
            _ => json!({}),
        };
        let dropped = self.in_force.iter().filter(|(name, _)| !wanted.contains_key(*name));
        let mut changes: Map<_, _> = dropped.map(|(name, old)| (name.clone(), default(old))).collect();
        changes.extend(wanted.clone().into_iter().filter(|(name, new)| self.in_force.get(name) != Some(new)));
        self.in_force = wanted;
        let args: Vec<Value> = call.arguments.iter().map(|argument| argument.to_json()).collect();
        ((!changes.is_empty()).then(|| json!({"let": changes})), json!({"fn": call.function.name, "args": args}))
    }
}

/// Whether two results of `call` are the same value of its result type: sets and maps in any order, lists in theirs.
pub fn are_same(call: &Call, a: &Value, b: &Value) -> bool {
    let typed =
        [Reading::PUBLISHED, Reading::CORRECTED].into_iter().filter(|_| a != b).find_map(|r| call.result(r).ok());
    let normal = |json: &Value| {
        let normal = typed.as_ref()?.normalise(json)?;
        railcheck_text::json::require_named_fields(&json.to_string(), &normal).is_ok().then_some(normal)
    };
    a == b || normal(a).is_some_and(|a| Some(a) == normal(b))
}

/// One call of a file of vectors.
#[derive(Debug)]
pub struct Vector {
    /// Its line, from 1.
    pub line: usize,
    /// The call, with the constants in force.
    pub call: Call,
    /// The errata that the line itself names.
    pub fix: Reading,
    /// Its result, unless any answer will do.
    pub expected: Option<Value>,
}

/// What a line says of its call's result, if it says anything: its value, or that it has none.
pub(crate) fn stated_result(line: &str) -> Result<Option<Option<Value>>, Fault> {
    let mut fields: Map<String, Value> = parse_object(line, MAX_ELEMENTS)?;
    match (fields.remove("value"), fields.contains_key("undefined")) {
        (Some(_), true) => Err(Fault::at("", 0, "a call has a value or is undefined, not both")),
        (None, false) => Ok(None),
        (value, _) => Ok(Some(value)),
    }
}

/// Reads the lines of `input`, naming `path` in errors. A call that comes with no result gets the one of `reading`.
pub fn read_vectors(path: &Path, input: impl Read, reading: Reading) -> Result<Vec<Vector>, FileError> {
    let mut evaluator = Evaluator::new(Reading::PUBLISHED);
    let mut vectors = Vec::new();
    for (line, text) in (1..).zip(lines(input)) {
        let located = |fault| FileError::at(path, &Fault { line, ..fault });
        let text = text.map_err(|error| FileError::new(path, error))?.map_err(located)?;
        let Some((call, fix)) = evaluator.read(&text).map_err(located)? else { continue };
        let own = || call.result(fix.errata().fold(reading, Reading::with)).ok().map(|value| value.to_json());
        let expected = stated_result(&text).map_err(located)?.unwrap_or_else(own);
        if vectors.len() == MAX_VECTORS {
            return Err(located(Fault::at("", 0, format!("more calls than the limit of {MAX_VECTORS}"))));
        }
        vectors.push(Vector { line, call, fix, expected });
    }
    Ok(vectors)
}
