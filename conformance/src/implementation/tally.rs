//! The score of an implementation.

use std::collections::BTreeSet;

use railcheck_formats::vectors::CallWriter;
use railcheck_text::layout::{BAD, GOOD, KNOWN, counted, grouped, wrapped};
use serde::Serialize;
use serde_json::Value;

use super::oracle::Oracle;
use super::process::excerpt;

/// How many disagreements the text shows in full.
const SHOWN: usize = 10;

/// A call as a report shows it.
#[derive(Serialize)]
pub struct Shown {
    /// Its line in the file of vectors.
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    /// The lines that repeat it.
    input: Vec<Value>,
    notation: String,
}

#[derive(Serialize)]
pub struct Disagreement {
    #[serde(flatten)]
    pub call: Shown,
    pub expected: Value,
    pub answer: Value,
}

#[derive(Serialize)]
pub struct Fault {
    #[serde(flatten)]
    pub call: Option<Shown>,
    pub cause: String,
    pub stderr: String,
    /// For a crash: whether the call also crashes an implementation that has just been started.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repeats: Option<bool>,
    /// The call that first crashed it, if `call` is a smaller one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shrunk_from: Option<Shown>,
}

/// How an implementation has done. As JSON it is what `conform` prints.
#[derive(Default, Serialize)]
pub struct Tally {
    pub(super) format: u32,
    /// Calls that were answered, whether or not they were compared.
    pub(super) calls: u64,
    /// Those among them on which the specification has a value.
    pub(super) compared: u64,
    pub(super) disagreements: Vec<Disagreement>,
    pub(super) unsupported: BTreeSet<String>,
    /// How many functions were to be called, and those of them on which no call was compared.
    pub(super) functions: u64,
    pub(super) not_compared: BTreeSet<String>,
    pub(super) fault: Option<Fault>,
    /// Whether it had to be ended because closing its input did not end it.
    pub(super) kept_running: bool,
    pub(super) interrupted: bool,
}

impl Shown {
    pub fn new<O: Oracle>(oracle: &O, call: &O::Call, line: Option<usize>) -> Self {
        let (constants, question) = oracle.lines(&mut CallWriter::default(), call);
        Self { line, input: constants.into_iter().chain([question]).collect(), notation: oracle.notation(call) }
    }

    fn text(&self) -> String {
        let place = self.line.map_or_else(String::new, |line| format!("line {line}: "));
        let input: String = self
            .input
            .iter()
            .map(|line| format!("    input: {}\n", railcheck_text::layout::printable(&line.to_string())))
            .collect();
        wrapped(&format!("{place}{}", self.notation), 2, 4) + &input
    }
}

impl Fault {
    fn text(&self) -> String {
        let mut out = format!("{BAD}The implementation was stopped{BAD:#}\n{}", wrapped(&self.cause, 2, 2));
        out.extend(self.call.as_ref().map(Shown::text));
        if self.shrunk_from.is_some() {
            out += "  This call is shrunk from the one that crashed it first.\n";
        }
        if self.repeats == Some(false) {
            out += "  Started afresh, it did not crash on this call, so the calls before may play a part.\n";
        }
        if !self.stderr.is_empty() {
            out += &format!("  Its standard error ends:\n{}", wrapped(&self.stderr, 4, 0));
        }
        out
    }
}

impl Tally {
    /// Whether every function was compared, and none was given up.
    fn covers_all(&self) -> bool {
        self.not_compared.is_empty() && self.unsupported.is_empty()
    }

    /// An implementation that was compared on nothing has not passed, nor one whose examination was cut short.
    pub fn conforms(&self, is_strict: bool) -> bool {
        let is_finished = self.fault.is_none() && !self.interrupted;
        self.compared > 0 && self.disagreements.is_empty() && is_finished && (self.covers_all() || !is_strict)
    }

    /// For the terminal.
    pub fn text(&self, is_strict: bool) -> String {
        let mut out = String::new();
        for Disagreement { call, expected, answer } in self.disagreements.iter().take(SHOWN) {
            let [expected, answer] = [expected, answer].map(|json| excerpt(&json.to_string()));
            let results = wrapped(&format!("specification:  {expected}\nimplementation: {answer}"), 2, 4);
            out += &format!("{BAD}Disagreement{BAD:#}\n{}{results}\n", call.text());
        }
        out.extend(self.fault.as_ref().map(Fault::text));
        if self.kept_running {
            out += "It kept running after its input was closed, so it was ended and has no exit status.\n";
        }
        if !self.unsupported.is_empty() {
            out += &format!("It does not support {}.\n", counted(self.unsupported.len() as u64, "function"));
        }
        let (style, found) = match self.disagreements.len() as u64 {
            0 if self.interrupted => (BAD, "Interrupted, with no disagreement".to_owned()),
            _ if self.conforms(is_strict) => {
                (if self.covers_all() { GOOD } else { KNOWN }, "No disagreement".to_owned())
            }
            0 if self.compared == 0 => (BAD, "Nothing was compared".to_owned()),
            0 => (BAD, "Incomplete, with no disagreement".to_owned()),
            n => (BAD, counted(n, "disagreement")),
        };
        let free = grouped(self.calls - self.compared);
        let calls = counted(self.calls, "call");
        let compared = self.functions - self.not_compared.len() as u64;
        let functions = format!("{compared} of {} compared", counted(self.functions, "function"));
        out + &format!("{style}{found}{style:#} in {calls} ({free} where any answer is allowed), with {functions}.\n")
    }
}
