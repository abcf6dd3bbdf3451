//! Variables, loops, and the formulas that compare effects.

use super::{Cause, Eval, Fault, Interpreter, Kind, unknown};
use crate::program::{Condition, Expr, Pattern, VariableId};
use crate::source::Span;
use crate::value::Value;

impl Interpreter<'_> {
    fn initial(&mut self, id: VariableId) -> Option<Eval<Value>> {
        let (frame, value) = self.program.variables[id.0].initial.as_ref()?;
        Some(self.in_frame(*frame, &self.captured(*frame), |this| this.value(value)))
    }

    pub(super) fn variable(&mut self, id: VariableId, span: Span) -> Eval<Value> {
        let variable = &self.program.variables[id.0];
        if let Some(value) = &self.variables[id.0] {
            return Ok(value.clone());
        }
        let initial = if variable.is_local { None } else { self.initial(id) };
        initial
            .unwrap_or_else(|| Err(unknown(format!("the variable {} has not been given a value", variable.name), span)))
    }

    pub(super) fn before(&mut self, id: VariableId, span: Span) -> Eval<Value> {
        let earlier = self.before.as_ref().unwrap_or(&self.variables)[id.0].clone();
        let present = std::mem::replace(&mut self.variables[id.0], earlier);
        let value = self.variable(id, span);
        self.variables[id.0] = present;
        value
    }

    /// A recursion may be inside the same block already, so the variables get their values back after it.
    pub(super) fn block(&mut self, variables: &[VariableId], body: &Expr) -> Eval<Value> {
        let outer: Vec<Option<Value>> = variables.iter().map(|id| self.variables[id.0].take()).collect();
        let started =
            variables.iter().try_for_each(|&id| self.initial(id).transpose().map(|value| self.variables[id.0] = value));
        let result = started.and_then(|()| self.value(body));
        variables.iter().zip(outer).for_each(|(id, value)| self.variables[id.0] = value);
        result
    }

    /// The state is compared with that of the last round whose number is a power of two, which finds any cycle.
    pub(super) fn repeat(&mut self, condition: &Expr, body: &Expr, span: Span) -> Eval<Value> {
        let mut earlier = self.variables.clone();
        let mut rounds: u64 = 0;
        while self.truth(condition)? {
            self.spend(1, span)?;
            self.value(body)?;
            rounds += 1;
            if self.variables == earlier {
                let cause = Cause::Said("this loop comes back to the same state, and so never ends".into());
                return Err(Fault::new(Kind::Undefined, cause, span));
            }
            if rounds.is_power_of_two() {
                earlier.clone_from(&self.variables);
            }
        }
        Ok(Value::Unit)
    }

    /// The value and the variables that the expression leads to. The variables are then as they were.
    fn effect(&mut self, expression: &Expr, span: Span) -> Eval<(Value, Vec<Option<Value>>)> {
        let before = self.variables.clone();
        let value = self.value(expression);
        let after = (0..before.len()).map(|id| self.variable(VariableId(id), span).ok()).collect();
        self.variables = before;
        Ok((value?, after))
    }

    pub(super) fn are_equivalent(&mut self, left: &Expr, right: &Expr, span: Span) -> Eval<bool> {
        match (self.effect(left, span), self.effect(right, span)) {
            (Ok((a, _)), Ok((b, _))) if a.has_function() || b.has_function() => {
                Err(unknown("functions cannot be compared", span))
            }
            (Ok(a), Ok(b)) => Ok(a == b),
            (Err(fault), Ok(_)) | (Ok(_), Err(fault)) if fault.kind == Kind::Chaos => Ok(false),
            (Err(a), Err(b)) if a.kind == Kind::Chaos && b.kind == Kind::Chaos => Ok(true),
            (Err(a), Err(b)) if a.is_certain() && b.is_certain() => {
                Err(unknown("neither side of `is` has a value", span))
            }
            (Err(a), Err(b)) => Err(if a.kind > b.kind { a } else { b }),
            (Err(fault), _) | (_, Err(fault)) => Err(fault),
        }
    }

    /// The value of the subject, and what the condition then says.
    fn result_and_truth(&mut self, subject: &Expr, result: &Pattern, condition: &Expr) -> Eval<(Value, Eval<bool>)> {
        let before = self.variables.clone();
        let value = self.value(subject)?;
        self.matches(result, &value)?;
        let outer = self.before.replace(before);
        let truth = self.truth(condition);
        self.before = outer;
        Ok((value, truth))
    }

    pub(super) fn post(&mut self, subject: &Expr, result: &Pattern, condition: &Expr) -> Eval<bool> {
        let before = self.variables.clone();
        let truth = self.result_and_truth(subject, result, condition).and_then(|(_, truth)| truth);
        self.variables = before;
        truth
    }

    /// A postcondition that cannot be decided does not take the value away.
    pub(super) fn promised(&mut self, subject: &Expr, result: &Pattern, condition: &Expr, span: Span) -> Eval<Value> {
        let (value, truth) = self.result_and_truth(subject, result, condition)?;
        match truth {
            Ok(true) => self.held(span, Condition::Postcondition),
            Ok(false) => {
                return Err(self.broken(
                    span,
                    Condition::Postcondition,
                    Cause::About("the postcondition is false for the result", value),
                ));
            }
            Err(fault) if fault.kind != Kind::Unknown => return Err(fault),
            Err(_) => {}
        }
        Ok(value)
    }
}
