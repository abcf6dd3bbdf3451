//! A running implementation, and the constants that it has been given.

use railcheck_formats::vectors::CallWriter;
use railcheck_model::Reading;
use railcheck_model::calls::Call;
use serde_json::{Map, Value};

use super::process::{Implementation, Launch, Trouble, excerpt};
use super::tally::lines;

pub struct Dialogue {
    pub implementation: Implementation,
    writer: CallWriter,
}

impl Dialogue {
    pub fn start(launch: &Launch) -> Result<Self, String> {
        Ok(Self { implementation: Implementation::start(launch)?, writer: CallWriter::default() })
    }

    /// Sets the constants of the call and makes it, naming the errata of `fix`.
    pub fn call(&mut self, call: &Call, fix: Reading) -> Result<Map<String, Value>, Trouble> {
        let (constants, question) = lines(&mut self.writer, call, fix);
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
