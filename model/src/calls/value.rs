//! Values of any type of the model.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::ReadError;
use crate::notation::{Show, shown};

/// A type that arguments and results can have.
pub trait Sort: Any + Show + Send + Sync {
    /// The value as JSON.
    fn to_json(&self) -> serde_json::Value;

    /// `json` read as a value of this type and written again, which puts sets and maps in order.
    fn normalise(&self, json: &serde_json::Value) -> Option<serde_json::Value>;
}

impl<T: Any + Show + Serialize + DeserializeOwned + Send + Sync> Sort for T {
    fn normalise(&self, json: &serde_json::Value) -> Option<serde_json::Value> {
        // The arguments are read from text too, so this needs no second reader for each type.
        Value::read::<T>(&json.to_string()).ok().map(|value| value.to_json())
    }

    fn to_json(&self) -> serde_json::Value {
        serde_json::to_value(self).expect("every value of the model can be written as JSON")
    }
}

/// What a [`Value`] asks of every type. A `dyn Sort` would have a JSON reader compiled in each crate that makes one.
trait Held: Any + Show + Send + Sync {
    fn json(&self) -> serde_json::Value;
}

impl<T: Sort> Held for T {
    fn json(&self) -> serde_json::Value {
        self.to_json()
    }
}

/// An argument or a result.
#[derive(Clone)]
pub struct Value {
    held: Arc<dyn Held>,
    normalise: fn(&Value, &serde_json::Value) -> Option<serde_json::Value>,
}

impl Value {
    /// Wraps a value.
    pub fn new(value: impl Sort) -> Self {
        Self { normalise: normaliser_of(&value), held: Arc::new(value) }
    }

    /// Wraps a value of the type of some function's parameter. It compiles sooner than [`Value::new`], because it
    /// borrows that parameter's reader.
    #[doc(hidden)]
    pub fn argument(value: impl Sort) -> Self {
        Self { normalise: normalise_as_parameter, held: Arc::new(value) }
    }

    /// The value, if it is a `T`.
    pub fn get<T: Sort>(&self) -> Option<&T> {
        self.as_any().downcast_ref()
    }

    /// The value as JSON.
    pub fn to_json(&self) -> serde_json::Value {
        (*self.held).json()
    }

    /// See [`Sort::normalise`].
    pub fn normalise(&self, json: &serde_json::Value) -> Option<serde_json::Value> {
        (self.normalise)(self, json)
    }

    fn as_any(&self) -> &dyn Any {
        &*self.held
    }

    #[cold]
    pub(crate) fn read<T: Sort + DeserializeOwned>(json: &str) -> Result<Self, ReadError> {
        serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(json)).map(Self::new)
    }
}

fn normaliser_of<T: Sort>(_: &T) -> fn(&Value, &serde_json::Value) -> Option<serde_json::Value> {
    |value, json| value.get::<T>()?.normalise(json)
}

fn normalise_as_parameter(value: &Value, json: &serde_json::Value) -> Option<serde_json::Value> {
    let wanted = value.as_any().type_id();
    let mut parameters = super::functions().iter().flat_map(|function| &function.parameters);
    let parameter = parameters.find(|parameter| parameter.type_id == wanted)?;
    let read = (parameter.read)(&json.to_string()).ok()?;
    Some(read.to_json())
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", shown(&*self.held))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self}")
    }
}
