//! A running implementation, and the constants that it has been given.

use railcheck_formats::vectors::CallWriter;
use serde_json::{Map, Value};

use super::oracle::Oracle;
use super::process::{Implementation, Launch, Trouble, excerpt};

pub struct Dialogue {
    pub implementation: Implementation,
    writer: CallWriter,
}

impl Dialogue {
    pub fn start(launch: &Launch) -> Result<Self, String> {
        Ok(Self { implementation: Implementation::start(launch)?, writer: CallWriter::default() })
    }

    /// Sets the constants of the call and makes it.
    pub fn call<O: Oracle>(&mut self, oracle: &O, call: &O::Call) -> Result<Map<String, Value>, Trouble> {
        let (constants, question) = oracle.lines(&mut self.writer, call);
        if let Some(constants) = constants {
            let answer = self.implementation.ask(&constants)?;
            if answer.get("ok") != Some(&Value::Bool(true)) && !answer.contains_key("unsupported") {
                let answer = excerpt(&Value::from(answer).to_string());
                return Err(Trouble::Breach(format!("it answered a let with {answer}")));
            }
        }
        self.implementation.ask(&question)
    }
}
