//! Runs the `test_case`s of a module, in order.

use serde::Serialize;

use crate::eval::{Allowance, CHOOSERS, Eval, Interpreter};
use crate::program::{Program, Test};
use crate::source::Place;
use crate::value::{Value, number};

/// Other choices are tried for a test until they have taken so many steps, though the opposite one always is.
const STEPS_FOR_CHOICES: u64 = 10_000;

/// What a test has given.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TestResult {
    /// It is empty if the test has none.
    pub label: String,
    /// Where it stands.
    #[serde(flatten)]
    pub place: Place,
    /// In RSL's ASCII notation, if it has one. Each open choice takes its least option.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// Otherwise the reason, with its place and the calls that led there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undefined: Option<String>,
    /// If other choices give other results: the different ones that were seen.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub outcomes: Vec<String>,
    /// Why the value may not be the one that the specification has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub doubt: Option<&'static str>,
}

/// The value as it is shown. A real that is no short decimal is rounded.
fn with_decimals(value: &Value) -> Value {
    match value {
        Value::Real(fraction) if number::decimal(fraction).is_none() => number::real(number::rounded(fraction)),
        _ if value.parts().is_empty() => value.clone(),
        _ => value.with_parts(value.parts().iter().map(|part| crate::with_stack(|| with_decimals(part))).collect()),
    }
}

pub fn evaluate(interpreter: &mut Interpreter, test: &Test) -> Eval<Value> {
    interpreter.start_afresh();
    interpreter.in_frame(test.frame, &[], |this| this.value(&test.body))
}

pub fn run(program: &Program) -> Vec<TestResult> {
    // Each has variables of its own, which one test leaves to the next.
    let mut interpreters: Vec<Interpreter> =
        (0..CHOOSERS).map(|chooser| Interpreter::new(program, chooser, Allowance::AMPLE)).collect();
    let mut results = Vec::new();
    for test in &program.tests {
        let outcome = |result: &Eval<Value>| match result {
            Ok(value) => program.notation(&with_decimals(value), &test.of, ""),
            Err(fault) => format!("undefined: {}", fault.in_brief(program)),
        };
        let [first, others @ ..] = &mut interpreters[..] else { break };
        let before = first.variables.clone();
        let result = evaluate(first, test);
        let mut outcomes = vec![outcome(&result)];
        let mut steps = 0;
        for other in others {
            let is_worth_trying = first.marks.has_chosen && outcomes.len() == 1 && steps < STEPS_FOR_CHOICES;
            if !is_worth_trying && other.variables == before {
                other.variables.clone_from(&first.variables);
                continue;
            }
            let own = evaluate(other, test);
            steps += other.steps;
            // Two ways to have no value are one outcome.
            let is_new = (own.is_ok() || result.is_ok()) && !outcomes.contains(&outcome(&own));
            outcomes.extend(is_new.then(|| outcome(&own)));
        }
        let is_shown_rounded = result.as_ref().is_ok_and(|value| with_decimals(value) != *value);
        results.push(TestResult {
            label: test.label.clone(),
            place: program.sources.place(test.span),
            value: result.is_ok().then(|| outcomes[0].clone()),
            undefined: result.err().map(|fault| fault.in_words(program)),
            outcomes: if outcomes.len() > 1 { outcomes } else { Vec::new() },
            doubt: first.marks.doubt().or(is_shown_rounded.then_some("the value is exact, and is shown rounded")),
        });
    }
    results
}
