//! The `eval` protocol, and files of vectors, for the functions of an RSL file.

use std::io::Read;
use std::path::Path;

use railcheck_rsl::{self as rsl, Call, Caller};
use railcheck_text::files::FileError;
use railcheck_text::json::{Fault, MAX_ELEMENTS, parse_object, refuse_repeated_keys};
use serde_json::{Map, Value, json};

use crate::eval::{Answer, Request, lines, read_part};
use crate::vectors::{MAX_VECTORS, stated_result};

/// Answers calls. It remembers the constants that `let` sets, and the variables.
pub struct Evaluator(pub Caller);

/// The line that makes the call.
pub fn line_of(call: &Call) -> Value {
    json!({"fn": call.name(), "args": call.arguments().collect::<Vec<_>>()})
}

impl Evaluator {
    /// The call on a line, and the caller with the constants that it is made under. There is none for a `let` or a blank line.
    fn read(&mut self, line: &str) -> Result<Option<(Call, Caller)>, Fault> {
        if line.trim().is_empty() {
            return Ok(None);
        }
        let request: Request = parse_object(line, MAX_ELEMENTS)?;
        refuse_repeated_keys(line)?;
        if let Some(erratum) = request.fix.first() {
            return Err(Fault::of_part(line, erratum.get(), "fix", "only the built-in specifications have errata"));
        }
        let mut caller = self.0.clone();
        if let Some(changes) = request.constants {
            for (name, value) in &read_part::<Map<String, Value>>(line, changes, "let")? {
                caller.set_constant(name, value).map_err(|cause| Fault::of_part(line, changes.get(), "let", cause))?;
            }
        }
        let Some(name) = request.function else {
            self.0 = caller;
            return if request.constants.is_some() {
                Ok(None)
            } else {
                Err(Fault::at(line, 0, "a line needs \"fn\" or \"let\""))
            };
        };
        let arguments =
            request.args.iter().map(|json| read_part(line, json, "args")).collect::<Result<Vec<Value>, _>>()?;
        let call = Call::new(&read_part::<String>(line, name, "fn")?, arguments);
        if let Err(bad) = caller.function_of(&call) {
            return Err(match bad.argument {
                Some(place) => {
                    Fault::of_part(line, request.args[place].get(), &format!("args[{place}]{}", bad.path), bad.cause)
                }
                None => Fault::of_part(line, name.get(), "fn", bad.cause),
            });
        }
        Ok(Some((call, caller)))
    }

    /// The answer to the line with this number.
    pub fn answer(&mut self, number: usize, line: Result<String, Fault>) -> Answer {
        let (call, mut caller) = match line.and_then(|line| self.read(&line)) {
            Ok(Some(read)) => read,
            Ok(None) => return Answer::Ok(true),
            Err(fault) => return Answer::Error(format!("line {number}, column {}: {fault}", fault.column)),
        };
        let answer = caller.answer(&call);
        self.0.adopt_variables(&caller);
        match answer {
            Ok(rsl::Answer::Value(value)) => Answer::Value(value),
            Ok(rsl::Answer::Undefined(why)) => Answer::Undefined(why),
            Ok(rsl::Answer::Unknown(why)) => Answer::Unknown(why),
            Err(bad) => Answer::Error(format!("line {number}: {}", bad.cause)),
        }
    }
}

/// One call of a file of vectors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Vector {
    /// Its line, from 1.
    pub line: usize,
    /// The call.
    pub call: Call,
    /// Its result, unless any answer will do.
    pub expected: Option<Value>,
}

/// Reads the lines of `input`, naming `path` in errors. A call that comes with no result gets the specification's.
pub fn read_vectors(path: &Path, input: impl Read, caller: &Caller) -> Result<Vec<Vector>, FileError> {
    let mut evaluator = Evaluator(caller.clone());
    let mut vectors = Vec::new();
    for (line, text) in (1..).zip(lines(input)) {
        let located = |fault| FileError::at(path, &Fault { line, ..fault });
        let text = text.map_err(|error| FileError::new(path, error))?.map_err(located)?;
        if !text.trim().is_empty() && parse_object::<Request>(&text, MAX_ELEMENTS).map_err(located)?.constants.is_some()
        {
            return Err(located(Fault::at(
                "",
                0,
                "vectors of an RSL file cannot set constants; define them in the file",
            )));
        }
        let Some((call, _)) = evaluator.read(&text).map_err(located)? else { continue };
        let own = || if let Ok(rsl::Answer::Value(value)) = caller.expected(&call) { Some(value) } else { None };
        let expected = stated_result(&text).map_err(located)?.unwrap_or_else(own);
        if vectors.len() == MAX_VECTORS {
            return Err(located(Fault::at("", 0, format!("more calls than the limit of {MAX_VECTORS}"))));
        }
        vectors.push(Vector { line, call, expected });
    }
    Ok(vectors)
}
