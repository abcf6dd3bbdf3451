//! Why an expression has no value.

use std::borrow::Cow;

use railcheck_text::layout::{counted, grouped};

use crate::program::{Program, ValueId};
use crate::source::Span;
use crate::types::Type;
use crate::value::Value;

pub type Eval<T> = Result<T, Box<Fault>>;

/// So many of the innermost calls are kept, and so many of those are shown.
const KEPT_CALLS: usize = 40;
const SHOWN_CALLS: usize = 5;
/// A value in a message is cut off after so many characters.
const SHOWN_CHARACTERS: usize = 120;

/// Of two faults of one quantifier, the later kind wins.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Kind {
    /// A condition is broken, or a recursion is sure not to end.
    Undefined,
    /// The text says `chaos`.
    Chaos,
    /// It may well have a value, which cannot be worked out.
    Unknown,
    /// The same, and a limit has been passed, so that the whole evaluation ends.
    Spent,
}

/// Most faults of a search are never shown, so they are put in words late.
#[derive(Clone, Debug)]
pub enum Cause {
    Said(Cow<'static, str>),
    /// These words, and then the value.
    About(&'static str, Value),
    NotOfType(Value, Type),
    /// Of this function, on these arguments.
    Precondition(ValueId, Vec<Value>),
    Steps(u64),
    Depth(usize),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub function: ValueId,
    pub arguments: Vec<Value>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub kind: Kind,
    pub cause: Cause,
    pub span: Span,
    /// From the innermost on.
    calls: Vec<Call>,
    further_calls: usize,
}

impl Fault {
    #[cold]
    pub fn new(kind: Kind, cause: Cause, span: Span) -> Box<Self> {
        Box::new(Self { kind, cause, span, calls: Vec::new(), further_calls: 0 })
    }

    /// Whether it shows that there is no value.
    pub fn is_certain(&self) -> bool {
        self.kind <= Kind::Chaos
    }

    /// Notes a call that it has ended. If that `is_pure` and is inside itself, it was never going to end.
    #[cold]
    pub fn leaves(&mut self, function: ValueId, arguments: &[Value], span: Span, is_pure: bool) {
        let is_too_deep = matches!(self.cause, Cause::Depth(_));
        if self.calls.len() >= if is_too_deep { KEPT_CALLS } else { SHOWN_CALLS } {
            self.further_calls += 1;
            return;
        }
        let same = self.calls.iter().position(|call| call.function == function && call.arguments == arguments);
        if let Some(place) = same.filter(|_| is_too_deep && is_pure) {
            *self = *Self::new(
                Kind::Undefined,
                Cause::Said("this recursion comes back to the same arguments, and so never ends".into()),
                self.calls[place].span,
            );
        }
        self.calls.push(Call { function, arguments: arguments.to_vec(), span });
    }

    pub fn cause_in_words(&self, program: &Program) -> String {
        let shown = |value: &Value| abridged(program.notation(value, &Type::Any, ""));
        match &self.cause {
            Cause::Said(words) => words.to_string(),
            Cause::About(words, value) => format!("{words} {}", shown(value)),
            Cause::NotOfType(value, of) => format!("{} is not of the type {}", shown(value), program.type_text(of, "")),
            Cause::Precondition(id, arguments) => {
                format!("the precondition is false for {}", call_in_words(program, *id, arguments))
            }
            Cause::Steps(steps) => format!("it has not ended within the limit of {} steps", grouped(*steps)),
            Cause::Depth(depth) => {
                format!("it has not ended within the limit of {} calls inside each other", grouped(*depth as u64))
            }
        }
    }

    /// The cause with its place.
    pub fn in_brief(&self, program: &Program) -> String {
        format!("{}, at {}", self.cause_in_words(program), program.sources.place(self.span))
    }

    /// The same, and a line for each call that led there.
    pub fn in_words(&self, program: &Program) -> String {
        let mut lines = vec![self.in_brief(program)];
        for call in self.calls.iter().take(SHOWN_CALLS) {
            let applied = call_in_words(program, call.function, &call.arguments);
            lines.push(format!("in {applied}, called at {}", program.sources.place(call.span)));
        }
        let further = self.further_calls + self.calls.len().saturating_sub(SHOWN_CALLS);
        lines.extend((further > 0).then(|| format!("and in {}", counted(further as u64, "further call"))));
        lines.join("\n")
    }
}

fn call_in_words(program: &Program, function: ValueId, arguments: &[Value]) -> String {
    let definition = &program.values[function.0];
    let own = arguments.iter().skip(definition.frame.captures);
    let shown: Vec<String> = own.map(|value| program.notation(value, &Type::Any, "")).collect();
    format!("{}({})", definition.name, abridged(shown.join(", ")))
}

fn abridged(text: String) -> String {
    if text.chars().count() <= SHOWN_CHARACTERS { text } else { format!("{text:.SHOWN_CHARACTERS$}…") }
}
