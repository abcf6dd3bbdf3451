//! The `eval` protocol: one JSON call a line, one JSON answer a line.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use railcheck_harness::Malformed;
use railcheck_model::Reading;
use railcheck_model::calls::{self, Call, Constants};
use railcheck_model::notation::Cause;
use railcheck_text::json::{Fault, MAX_ELEMENTS, parse_object, require_named_fields};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::suggest;

/// The longest line that is read, in bytes.
pub const MAX_LINE: usize = 1 << 20;

/// The answer to one line.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    /// The function's result.
    Value(Value),
    /// The function has no result, for this reason.
    Undefined(String),
    /// The function has a result, but a search for it passed this bound.
    Unknown(String),
    /// The line called nothing.
    Ok(bool),
    /// The line could not be read.
    Error(String),
}

#[derive(Deserialize)]
pub(crate) struct Request<'a> {
    #[serde(rename = "fn", borrow)]
    pub function: Option<&'a RawValue>,
    #[serde(default, borrow)]
    pub args: Vec<&'a RawValue>,
    #[serde(default, borrow)]
    pub fix: Vec<&'a RawValue>,
    #[serde(rename = "let", borrow)]
    pub constants: Option<&'a RawValue>,
}

pub(crate) fn read_part<'a, T: Deserialize<'a>>(whole: &str, part: &'a RawValue, name: &str) -> Result<T, Fault> {
    Malformed::parse(part.get()).map_err(|error| Fault::from(error).within(whole, part.get(), name))
}

pub(crate) fn read_errata(whole: &str, names: &[&RawValue]) -> Result<Reading, Fault> {
    let erratum = |name: &&RawValue| {
        suggest::erratum(&read_part::<String>(whole, name, "fix")?)
            .map_err(|cause| Fault::of_part(whole, name.get(), "fix", cause))
    };
    names.iter().map(erratum).collect()
}

/// Answers calls, and remembers the constants that `let` sets.
#[derive(Debug)]
pub struct Evaluator {
    reading: Reading,
    constants: Constants,
}

impl Evaluator {
    /// An evaluator with the default constants.
    pub fn new(reading: Reading) -> Self {
        Self { reading, constants: Constants::default() }
    }

    /// The answer to the line with this number.
    pub fn answer(&mut self, number: usize, line: Result<String, Fault>) -> Answer {
        match line.and_then(|line| self.read(&line)) {
            Ok(Some((call, reading))) => match call.result(reading) {
                Ok(value) => Answer::Value(value.to_json()),
                Err(undefined) if undefined.cause() == Cause::Bound => Answer::Unknown(undefined.to_string()),
                Err(undefined) => Answer::Undefined(undefined.to_string()),
            },
            Ok(None) => Answer::Ok(true),
            Err(fault) => Answer::Error(format!("line {number}, column {}: {fault}", fault.column)),
        }
    }

    /// The call on a line and the reading to make it under, or nothing for a `let` or a blank line.
    pub fn read(&mut self, line: &str) -> Result<Option<(Call, Reading)>, Fault> {
        if line.trim().is_empty() {
            return Ok(None);
        }
        let request: Request = parse_object(line, MAX_ELEMENTS)?;
        let constants = match request.constants {
            Some(changes) => self.changed_constants(line, changes)?,
            None if request.function.is_none() => return Err(Fault::at(line, 0, "a line needs \"fn\" or \"let\"")),
            None => self.constants.clone(),
        };
        let Some(raw_name) = request.function else {
            self.constants = constants;
            return Ok(None);
        };
        let name: String = read_part(line, raw_name, "fn")?;
        let Some(function) = calls::named(&name).find(|function| function.parameters.len() == request.args.len())
        else {
            return Err(Fault::of_part(line, raw_name.get(), "fn", no_such_function(&name, request.args.len())));
        };
        let argument = |(index, (parameter, json)): (usize, (&calls::Parameter, &&RawValue))| {
            let read = (parameter.read)(json.get()).map_err(|error| Fault::from(Malformed::from(error)));
            read.and_then(|value| require_named_fields(json.get(), &value.to_json()).map(|()| value))
                .map_err(|fault| fault.within(line, json.get(), &format!("args[{index}]")))
        };
        let arguments =
            function.parameters.iter().zip(&request.args).enumerate().map(argument).collect::<Result<_, _>>()?;
        let reading = read_errata(line, &request.fix)?.errata().fold(self.reading, Reading::with);
        Ok(Some((Call { function, arguments, constants }, reading)))
    }

    fn changed_constants(&self, line: &str, changes: &RawValue) -> Result<Constants, Fault> {
        let fault = |cause: String| Fault::of_part(line, changes.get(), "let", cause);
        let given: serde_json::Map<String, Value> = read_part(line, changes, "let")?;
        // Reading them alone first gives a fault its place in the line.
        read_part::<Constants>(line, changes, "let")?;
        let mut all = serde_json::to_value(&self.constants).map_err(|error| fault(error.to_string()))?;
        given.into_iter().for_each(|(name, value)| all[name] = value);
        serde_json::from_value(all).map_err(|error| fault(error.to_string()))
    }
}

fn no_such_function(name: &str, given: usize) -> String {
    let signature = |function: &calls::Function| {
        let parameters: Vec<_> = function.parameters.iter().map(|p| format!("{}: {}", p.name, p.sort)).collect();
        format!("({})", parameters.join(", "))
    };
    let overloads: Vec<String> = calls::named(name).map(signature).collect();
    if overloads.is_empty() {
        format!(
            "no function is named {name:?}{}",
            suggest::did_you_mean(name, calls::functions().iter().map(|f| f.name))
        )
    } else {
        format!("{name} takes {}, and args has {given}", overloads.join(" or "))
    }
}

/// The lines of `input`, each as soon as it is complete. One that is too long or not text is a fault, and is skipped.
pub fn lines(input: impl Read) -> impl Iterator<Item = io::Result<Result<String, Fault>>> {
    let mut input = BufReader::new(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input));
    let mut next = move || -> io::Result<Option<Result<String, Fault>>> {
        let mut bytes = Vec::new();
        if (&mut input).take(MAX_LINE as u64 + 1).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        if bytes.pop_if(|byte| *byte == b'\n').is_none() && bytes.len() > MAX_LINE {
            input.skip_until(b'\n')?;
            return Ok(Some(Err(Fault::at("", 0, format!("the line is longer than the limit of {MAX_LINE} bytes")))));
        }
        let not_text = |error: std::string::FromUtf8Error| Fault {
            column: error.utf8_error().valid_up_to() + 1,
            ..Fault::at("", 0, "this is not UTF-8 text")
        };
        Ok(Some(String::from_utf8(bytes).map_err(not_text)))
    };
    std::iter::from_fn(move || next().transpose())
}
