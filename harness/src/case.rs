//! Cases as they are shown and stored.
//!
//! The search and the shrinker see a case only as an [`AnyCase`]. They are therefore compiled once, and not once for
//! each type of case. For the same reason every case is read by one deserializer, that of [`Malformed::parse`].

use std::any::Any;
use std::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// What an obligation ranges over. `Display` is its notation for readers, and JSON is how it is stored and shrunk.
pub trait Case: Display + Serialize + DeserializeOwned + std::fmt::Debug + 'static {}

impl<T: Display + Serialize + DeserializeOwned + std::fmt::Debug + 'static> Case for T {}

/// A [`Case`] whose type is known only to the claim that it belongs to.
pub(crate) trait AnyCase: Any + Display {
    fn to_json(&self) -> Value;
}

impl<T: Case> AnyCase for T {
    fn to_json(&self) -> Value {
        to_json(self)
    }
}

pub(crate) type BoxedCase = Box<dyn AnyCase>;

/// Reads a case of one type from JSON text.
pub(crate) type Reader = fn(&str) -> Result<BoxedCase, Malformed>;

/// The [`Reader`] for cases of the type `T`.
pub(crate) fn read_boxed<T: Case>(json: &str) -> Result<BoxedCase, Malformed> {
    Ok(Box::new(Malformed::parse::<T>(json)?))
}

/// The case as a case file would give it.
pub(crate) fn read_back(read: Reader, json: &Value) -> BoxedCase {
    read(&json.to_string()).expect("a case can be read back from its own JSON")
}

/// The case under its own type again.
pub(crate) fn typed<T: Case>(case: &dyn AnyCase) -> &T {
    (case as &dyn Any).downcast_ref().expect("a claim is given only cases of its own type")
}

/// A counterexample or a witness. It is the value itself, so it outlives any change to a generator.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Example {
    /// The case, for [`Obligation::replay`](crate::Obligation::replay).
    pub json: Value,
    /// The case in its own notation.
    pub text: String,
}

impl Example {
    /// A case in both of its forms.
    pub fn new(json: Value, text: String) -> Self {
        Self { json, text }
    }
}

/// JSON that is not a value of the wanted type.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{field}: {cause}")]
#[non_exhaustive]
pub struct Malformed {
    /// The line in the text given, from 1.
    pub line: usize,
    /// The column in that line, from 1.
    pub column: usize,
    /// The path to the field, such as `trips[2].arrivalTime`, or `.` for the whole.
    pub field: String,
    /// What is wrong there.
    pub cause: String,
}

impl Malformed {
    /// Reads `text` as one value, keeping the place of any error.
    pub fn parse<'a, T: serde::Deserialize<'a>>(text: &'a str) -> Result<T, Self> {
        let mut reader = serde_json::Deserializer::from_str(text);
        let value = serde_path_to_error::deserialize(&mut reader)?;
        reader.end().map_err(|error| Self::new(".".into(), &error))?;
        Ok(value)
    }

    fn new(field: String, error: &serde_json::Error) -> Self {
        let line = error.line();
        let column = error.column();
        let message = error.to_string();
        let cause = message.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&message);
        Self { line: line.max(1), column: column.max(1), field, cause: cause.to_owned() }
    }
}

impl From<serde_path_to_error::Error<serde_json::Error>> for Malformed {
    fn from(error: serde_path_to_error::Error<serde_json::Error>) -> Self {
        Self::new(error.path().to_string(), error.inner())
    }
}

pub(crate) fn to_json(case: &impl Serialize) -> Value {
    serde_json::to_value(case).expect("a case can be written as JSON")
}
