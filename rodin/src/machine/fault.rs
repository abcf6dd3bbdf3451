//! What ends a run.

use crate::value::NoValue;

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    /// The machine is wrong. The first names the clause and what is wrong with it, and the second may give values.
    Violation(String, String),
    Deadlock,
    /// What was looked for has been found.
    Found,
    /// It is not known how the run goes on, for this reason.
    Incomplete(String),
}

impl Fault {
    pub fn violation(what: String) -> Self {
        Self::Violation(what, String::new())
    }

    /// A formula of the clause has given no value.
    pub fn without_value(clause: &str, why: NoValue) -> Self {
        match why {
            NoValue::Undefined(why) => Self::Violation(format!("{clause} is not well defined"), format!(": {why}")),
            other => Self::Incomplete(format!("{clause} cannot be evaluated, as {}", other.reason())),
        }
    }

    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Violation(what, _), Self::Violation(other, _)) => what == other,
            _ => self == other,
        }
    }

    pub fn in_words(&self) -> String {
        match self {
            Self::Violation(what, values) => format!("{what}{values}"),
            Self::Deadlock => "no event is enabled".to_owned(),
            Self::Found => "it has been reached".to_owned(),
            Self::Incomplete(why) => why.clone(),
        }
    }
}
