//! Reading JSON within limits, with the place of every fault.

use std::fmt;

use railcheck_harness::Malformed;
use serde::Deserialize;

/// How deep arrays and objects may nest.
pub const MAX_DEPTH: usize = 32;
/// How many elements an array of a case or a call may have. The formulas take up to cubic time in it.
pub const MAX_ELEMENTS: usize = 1000;

/// What is wrong with a text, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// From 1.
    pub line: usize,
    /// From 1.
    pub column: usize,
    /// The path to the field, or nothing for the whole.
    pub field: String,
    /// What is wrong there.
    pub cause: String,
}

impl Fault {
    /// A fault at the byte `offset` of `text`.
    pub fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        let before = &text.as_bytes()[..offset];
        let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        Self { line, column: offset - line_start + 1, field: String::new(), cause: cause.into() }
    }

    /// A fault of the field `name`, whose text `part` is a slice of `whole`.
    pub fn of_part(whole: &str, part: &str, name: &str, cause: impl Into<String>) -> Self {
        Self { field: name.to_owned(), ..Self::at(whole, part.as_ptr() as usize - whole.as_ptr() as usize, cause) }
    }

    /// A fault found in `part`, placed in `whole`.
    pub fn within(self, whole: &str, part: &str, name: &str) -> Self {
        let start = Self::of_part(whole, part, name, "");
        let column = if self.line == 1 { start.column + self.column - 1 } else { self.column };
        let dot = if self.field.is_empty() || self.field.starts_with('[') { "" } else { "." };
        Self {
            line: start.line + self.line - 1,
            column,
            field: format!("{name}{dot}{}", self.field),
            cause: self.cause,
        }
    }
}

impl From<Malformed> for Fault {
    fn from(Malformed { line, column, field, cause, .. }: Malformed) -> Self {
        let cause = cause
            .replace("expected u32", "expected a whole number from 0 to 4294967295")
            .replace("expected u8", "expected a whole number from 0 to 255")
            .replace("expected i32", "expected a whole number from -2147483648 to 2147483647")
            .replace("expected u64", "expected a whole number, not negative")
            .replace("expected a sequence", "expected an array")
            .replace("EOF while parsing", "the text ends inside");
        Self { line, column, field: field.trim_end_matches(['.', '?']).to_owned(), cause }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.field.is_empty() { f.write_str(&self.cause) } else { write!(f, "{}: {}", self.field, self.cause) }
    }
}

/// Refuses deep nesting and long arrays before anything is built from them.
fn check_limits(text: &str, max_elements: usize) -> Result<(), Fault> {
    let mut commas = Vec::new();
    let mut in_string = false;
    let mut escaped = false;
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' if in_string => escaped = true,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'[' | b'{' if commas.len() == MAX_DEPTH => {
                return Err(Fault::at(text, offset, format!("nested deeper than the limit of {MAX_DEPTH} levels")));
            }
            b'[' | b'{' => commas.push(0),
            b']' | b'}' => _ = commas.pop(),
            b',' => {
                if let Some(count) = commas.last_mut() {
                    *count += 1;
                    if *count >= max_elements {
                        return Err(Fault::at(text, offset, format!("more elements than the limit of {max_elements}")));
                    }
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// Reads `text`, which must be one JSON object with no array longer than `max_elements`.
pub fn parse_object<'a, T: Deserialize<'a>>(text: &'a str, max_elements: usize) -> Result<T, Fault> {
    let start = text.len() - text.trim_start().len();
    if !text[start..].starts_with('{') {
        return Err(Fault::at(text, start, "expected a JSON object"));
    }
    check_limits(text, max_elements)?;
    Ok(Malformed::parse(text)?)
}

/// JSON of any kind, in which no object has a key twice.
struct WithoutRepeats;

impl<'de> Deserialize<'de> for WithoutRepeats {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // A part that is neither an array nor an object is passed over as it stands.
        let text = <&serde_json::value::RawValue>::deserialize(deserializer)?.get();
        let checked = match text.as_bytes().first() {
            Some(b'[') => serde_json::from_str::<Vec<Self>>(text).map(|_| Self),
            Some(b'{') => serde::Deserializer::deserialize_map(&mut serde_json::Deserializer::from_str(text), Self),
            _ => Ok(Self),
        };
        checked
            .map_err(|error| serde::de::Error::custom(error.to_string().split(" at line ").next().unwrap_or_default()))
    }
}

impl<'de> serde::de::Visitor<'de> for WithoutRepeats {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: serde::de::MapAccess<'de>>(self, mut fields: A) -> Result<Self, A::Error> {
        let mut keys = std::collections::BTreeSet::new();
        while let Some((key, Self)) = fields.next_entry::<String, Self>()? {
            if let Some(repeated) = keys.replace(key) {
                return Err(serde::de::Error::custom(format!("duplicate field `{repeated}`")));
            }
        }
        Ok(Self)
    }
}

/// Read as a [`serde_json::Value`], an object would lose the first of two fields with one key.
pub fn refuse_repeated_keys(text: &str) -> Result<(), Fault> {
    Ok(Malformed::parse::<WithoutRepeats>(text).map(|_| ())?)
}

/// As [`parse_object`], for a stored document. Its version is checked first, since another may differ in any field.
pub fn parse_document<'a, T: Deserialize<'a>>(text: &'a str, max_elements: usize) -> Result<T, Fault> {
    #[derive(Deserialize)]
    struct Versioned<'a> {
        #[serde(borrow)]
        format: &'a serde_json::value::RawValue,
    }
    let format = parse_object::<Versioned>(text, max_elements)?.format.get();
    if format != crate::FORMAT.to_string() {
        return Err(Fault::of_part(
            text,
            format,
            "format",
            format!("this railcheck reads format {} only", crate::FORMAT),
        ));
    }
    Ok(Malformed::parse(text)?)
}

/// serde also reads a record from an array of its fields, where two swapped numbers would go unnoticed. That has
/// happened if what was `read` from `text` has more objects than the text.
pub fn require_named_fields(text: &str, read: &serde_json::Value) -> Result<(), Fault> {
    fn objects(value: &serde_json::Value) -> usize {
        match value {
            serde_json::Value::Object(fields) => 1 + fields.values().map(objects).sum::<usize>(),
            serde_json::Value::Array(items) => items.iter().map(objects).sum(),
            _ => 0,
        }
    }
    if objects(read) > objects(&Malformed::parse(text)?) {
        return Err(Fault::at(
            text,
            0,
            "a record in here is written as an array; write an object with its field names",
        ));
    }
    Ok(())
}

/// JSON with the outer `levels` spread over lines and the rest compact, which keeps a stored case short.
pub fn outline(value: &serde_json::Value, levels: usize) -> String {
    fn write(value: &serde_json::Value, levels: usize, indent: &str) -> String {
        let inner = format!("{indent}  ");
        let block = |open: char, items: Vec<String>, close: char| {
            format!("{open}\n{inner}{}\n{indent}{close}", items.join(&format!(",\n{inner}")))
        };
        match value {
            serde_json::Value::Object(fields) if levels > 0 && !fields.is_empty() => {
                let field = |(key, value): (&String, _)| {
                    format!("{}: {}", serde_json::Value::from(&**key), write(value, levels - 1, &inner))
                };
                block('{', fields.iter().map(field).collect(), '}')
            }
            serde_json::Value::Array(items) if levels > 0 && value.to_string().len() > 60 => {
                block('[', items.iter().map(|item| write(item, levels - 1, &inner)).collect(), ']')
            }
            _ => value.to_string(),
        }
    }
    write(value, levels, "") + "\n"
}
