//! Putting calls to an implementation.

use std::collections::BTreeSet;

use railcheck_model::Reading;
use railcheck_text::FORMAT;
use serde_json::Value;

use super::crash;
use super::dialogue::Dialogue;
use super::oracle::Oracle;
use super::process::{Farewell, Launch, Trouble};
use super::tally::{Disagreement, Fault, Shown, Tally};

/// A running implementation, and its score so far.
pub struct Examination {
    launch: Launch,
    pub(super) reading: Reading,
    dialogue: Dialogue,
    functions: BTreeSet<String>,
    pub(super) tally: Tally,
}

impl Examination {
    /// Starts the implementation, which is to be held against this reading.
    pub fn new(launch: Launch, reading: Reading) -> Result<Self, String> {
        let dialogue = Dialogue::start(&launch)?;
        let tally = Tally { format: FORMAT, ..Tally::default() };
        Ok(Self { launch, reading, dialogue, functions: BTreeSet::new(), tally })
    }

    /// Notes that the function is one of those to compare.
    pub(super) fn expect(&mut self, function: &str) {
        if self.functions.insert(function.to_owned()) {
            self.tally.functions += 1;
            self.tally.not_compared.insert(function.to_owned());
        }
    }

    /// Whether there is any point in calling the function.
    pub(super) fn can_ask(&self, function: &str) -> bool {
        let goes_on = self.tally.fault.is_none() && !self.launch.is_interrupted();
        goes_on && !self.tally.unsupported.contains(function)
    }

    /// Makes the call. Where nothing is `expected`, any answer will do.
    pub(super) fn ask<O: Oracle>(
        &mut self,
        oracle: &O,
        call: &O::Call,
        line: Option<usize>,
        expected: Option<&Value>,
    ) -> Option<Disagreement> {
        let answer = match self.dialogue.call(oracle, call) {
            Ok(answer) if answer.contains_key("unsupported") => {
                self.tally.unsupported.insert(oracle.function(call).to_owned());
                return None;
            }
            Ok(answer) => answer,
            Err(trouble) => {
                self.tally.fault = self.fault_on(oracle, call, line, trouble);
                return None;
            }
        };
        self.tally.calls += 1;
        let expected = expected?;
        self.tally.compared += 1;
        self.tally.not_compared.remove(oracle.function(call));
        let agrees = answer.get("value").is_some_and(|value| oracle.are_same(call, expected, value));
        (!agrees).then(|| Disagreement {
            call: Shown::new(oracle, call, line),
            expected: expected.clone(),
            answer: answer.into(),
        })
    }

    fn fault(&self, trouble: Trouble) -> Option<Fault> {
        let (Trouble::Crash(cause) | Trouble::Breach(cause)) = trouble else { return None };
        let stderr = self.dialogue.implementation.last_words();
        Some(Fault { call: None, cause, stderr, repeats: None, shrunk_from: None })
    }

    /// The fault with its call, which is shrunk if it is a crash.
    fn fault_on<O: Oracle>(&self, oracle: &O, call: &O::Call, line: Option<usize>, trouble: Trouble) -> Option<Fault> {
        let is_crash = matches!(trouble, Trouble::Crash(_));
        let first = Fault { call: Some(Shown::new(oracle, call, line)), ..self.fault(trouble)? };
        if !is_crash {
            return Some(first);
        }
        let Some(smallest) = crash::shrink(&self.launch, oracle, call) else {
            let was_tried = !self.launch.is_interrupted();
            return Some(Fault { repeats: was_tried.then_some(false), ..first });
        };
        let is_smaller = serde_json::to_value(&smallest.call).ok() != serde_json::to_value(call).ok();
        Some(Fault {
            call: Some(Shown::new(oracle, &smallest.call, line)),
            cause: smallest.cause,
            stderr: smallest.implementation.last_words(),
            repeats: Some(true),
            shrunk_from: first.call.filter(|_| is_smaller),
        })
    }

    pub(super) fn finish(mut self) -> Tally {
        if self.tally.fault.is_none() && !self.launch.is_interrupted() {
            match self.dialogue.implementation.finish() {
                Ok(farewell) => self.tally.kept_running = farewell == Farewell::KeptRunning,
                Err(trouble) => self.tally.fault = self.fault(trouble),
            }
        }
        self.tally.interrupted = self.launch.is_interrupted();
        self.tally
    }
}
