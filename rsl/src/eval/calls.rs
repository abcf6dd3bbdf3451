//! Functions, constants, and the tests of what is given to them.

use super::expressions::limited;
use super::memory::WORTHWHILE;
use super::{Allowance, Cause, Eval, Fault, Held, Interpreter, Kind, Marks, unknown};
use crate::program::{Condition, Definition, Expr, Meaning, Node, Pattern, ValueId};
use crate::source::Span;
use crate::types::Type;
use crate::value::{Function, Value, look_up};

/// So many different calls of each function are noted.
const NOTED_CALLS: usize = 24;

/// The stack is looked at once in so many calls.
const BETWEEN_LOOKS: usize = 16;

fn count_names(pattern: &Pattern) -> usize {
    if let Pattern::Tuple(parts) = pattern { parts.iter().map(count_names).sum() } else { 1 }
}

impl Interpreter<'_> {
    pub fn is_member(&mut self, value: &Value, of: &Type) -> Eval<bool> {
        let program = self.program;
        let mut all = |parts: &mut dyn Iterator<Item = (&Value, &Type)>| {
            parts
                .map(|(part, of)| self.is_member(part, of))
                .find(|answer| !matches!(answer, Ok(true)))
                .unwrap_or(Ok(true))
        };
        match of {
            Type::Nat => Ok(*value >= Value::Int(0)),
            Type::Named(_) => program.unfolded(of).map_or(Ok(true), |meant| self.is_member(value, meant)),
            Type::Product(factors) => all(&mut value.parts().iter().zip(factors.iter())),
            Type::Set(element) | Type::List(element) if **element != Type::Char => {
                all(&mut value.parts().iter().map(|part| (part, &**element)))
            }
            Type::Map(key, image) => {
                all(&mut value.parts().iter().flat_map(|pair| [(pair.key(), &**key), (pair.image(), &**image)]))
            }
            Type::Subtype(id) => {
                let subtype = &program.subtypes[id.0];
                if !self.is_member(value, &subtype.base)? {
                    return Ok(false);
                }
                self.deeper(subtype.span, |this| {
                    this.in_frame(subtype.frame, &this.captured(subtype.frame), |this| {
                        this.matches(&subtype.pattern, value)?;
                        this.truth(&subtype.restriction)
                    })
                })
            }
            _ => Ok(true),
        }
    }

    /// As [`is_member`](Self::is_member), for a value that no evaluation has built: its records and tables are tested too.
    pub fn is_well_formed(&mut self, value: &Value, of: &Type) -> Eval<bool> {
        let program = self.program;
        // A generator gives this for a type that has no finite value.
        if matches!(value, Value::Unit) {
            return Ok(program.are_alike(of, &Type::Unit));
        }
        let types = program.bare(of).parts();
        let inner: Vec<(&Value, &Type)> = match value {
            Value::Record(record) => record
                .fields
                .iter()
                .zip(program.constructors[record.constructor.0].fields.iter().map(|(_, of)| of))
                .collect(),
            Value::Map(pairs) => pairs.iter().flat_map(|pair| pair.parts().iter().zip(types.iter().copied())).collect(),
            Value::Function(function) => match (&function.0, types.last()) {
                (Function::Table { table, otherwise }, Some(&to)) => {
                    table.iter().map(Value::image).chain([otherwise]).map(|image| (image, to)).collect()
                }
                _ => Vec::new(),
            },
            Value::List(_) if types.first() == Some(&&Type::Char) => Vec::new(),
            _ => value.parts().iter().zip(types.iter().copied().cycle()).collect(),
        };
        for (part, of) in inner {
            if !crate::with_stack(|| self.is_well_formed(part, of))? {
                return Ok(false);
            }
        }
        if program.is_subtype(of) || *program.bare(of) == Type::Nat { self.is_member(value, of) } else { Ok(true) }
    }

    pub(super) fn require(&mut self, value: &Value, of: &Type, span: Span, condition: Condition) -> Eval<()> {
        if !self.is_member(value, of)? {
            return Err(self.broken(span, condition, Cause::NotOfType(value.clone(), of.clone())));
        }
        self.held(span, condition);
        Ok(())
    }

    #[inline]
    pub(super) fn deeper<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        self.spend(1, span)?;
        if self.depth >= self.allowance.depth {
            return Err(Fault::new(Kind::Spent, Cause::Depth(self.allowance.depth), span));
        }
        let is_time_to_look = self.depth.is_multiple_of(BETWEEN_LOOKS);
        self.depth += 1;
        let result = if is_time_to_look { crate::with_stack(|| work(self)) } else { work(self) };
        self.depth -= 1;
        result
    }

    /// The function's own frame is the current one, and has the arguments.
    #[inline]
    fn run(&mut self, id: ValueId, definition: &Definition, span: Span) -> Eval<Value> {
        let Meaning::Function { pre, body, .. } = &definition.meaning else {
            return Err(unknown("it is no function", span));
        };
        let mut result = self.deeper(span, |this| {
            if let Some(pre) = pre {
                if !this.truth(pre)? {
                    return Err(this.refused(id, span));
                }
                this.held(span, Condition::Precondition);
            }
            this.value(body)
        });
        if result.is_err() || self.calls.is_some() {
            self.note_call(id, span, result.as_mut().err().map(|fault| &mut **fault));
        }
        result
    }

    fn arguments(&self, id: ValueId) -> Vec<Value> {
        let Meaning::Function { parameters, .. } = &self.program.values[id.0].meaning else { return Vec::new() };
        let count = self.program.values[id.0].frame.captures + parameters.iter().map(count_names).sum::<usize>();
        self.slots().take(count).cloned().collect()
    }

    #[cold]
    fn refused(&mut self, id: ValueId, span: Span) -> Box<Fault> {
        let cause = Cause::Precondition(id, self.arguments(id));
        self.broken(span, Condition::Precondition, cause)
    }

    #[cold]
    fn note_call(&mut self, id: ValueId, span: Span, fault: Option<&mut Fault>) {
        let mut calls = self.calls.take();
        let arguments = &self.arguments(id)[..];
        if let Some(noted) = calls.as_mut().map(|calls| &mut calls[id.0])
            && noted.len() < NOTED_CALLS
            && !noted.iter().any(|earlier| earlier == arguments)
        {
            noted.push(arguments.to_vec());
        }
        if let Some(fault) =
            fault.filter(|fault| !(matches!(fault.cause, Cause::Precondition(..)) && fault.span == span))
        {
            fault.leaves(id, arguments, span, self.is_pure(&self.program.values[id.0]));
        }
        self.calls = calls;
    }

    #[inline]
    fn lend(&mut self, slot: usize) {
        let place = if let Held::Lent(place) = self.stack[self.base + slot] { place } else { self.base + slot };
        // Unlike `push`, this builds the item in its place, and does not copy it there.
        self.stack.extend(std::iter::once(place).map(Held::Lent));
    }

    #[inline]
    fn push_arguments(&mut self, captures: usize, arguments: &[Node]) -> Eval<()> {
        (0..captures).for_each(|slot| self.lend(slot));
        for argument in arguments {
            if let Expr::Local(slot) = **argument {
                self.lend(slot);
            } else {
                let value = self.value(argument)?;
                self.stack.push(Held::Own(value));
            }
        }
        Ok(())
    }

    /// As [`run`](Self::run), for a function with an arity. What uses no variable is not worked out twice.
    #[inline]
    fn run_or_recall(&mut self, id: ValueId, definition: &Definition, span: Span) -> Eval<Value> {
        let count = definition.frame.captures + definition.arity.unwrap_or(0);
        if self.memory.may_have(id) {
            let arguments = self.stack[self.base..][..count].iter().map(|held| held.value(&self.stack));
            if let Some(result) = self.memory.recall(id, arguments) {
                self.held(span, Condition::Precondition);
                return Ok(result);
            }
        }
        let steps = self.steps;
        let result = self.run(id, definition, span)?;
        if self.memory.wants(id) && !self.is_unwatched {
            if self.steps - steps >= WORTHWHILE && self.is_pure(definition) {
                self.memory.remember(id, self.slots().take(count).cloned().collect(), result.clone());
            } else {
                self.memory.pass_over(id);
            }
        }
        Ok(result)
    }

    fn is_pure(&self, definition: &Definition) -> bool {
        let of = &definition.of;
        let takes_function =
            || self.program.bare(of).parts().first().is_some_and(|from| self.program.may_hold_function(from));
        self.variables.is_empty() || !definition.is_local && self.program.accesses(of).is_empty() && !takes_function()
    }

    #[inline(never)]
    pub(super) fn call(&mut self, id: ValueId, arguments: &[Node], span: Span) -> Eval<Value> {
        let definition = &self.program.values[id.0];
        let base = self.stack.len();
        if let Err(fault) = self.push_arguments(definition.frame.captures, arguments) {
            self.stack.truncate(base);
            return Err(fault);
        }
        for _ in self.stack.len()..base + definition.frame.size {
            self.stack.extend(std::iter::once(Held::Empty));
        }
        let outer = std::mem::replace(&mut self.base, base);
        let result = self.run_or_recall(id, definition, span);
        self.base = outer;
        self.stack.truncate(base);
        result
    }

    /// Applies a function that is a value. Nothing is known of the argument, so it is tested.
    pub fn apply(&mut self, function: &Value, argument: Value, span: Span) -> Eval<Value> {
        let Value::Function(function) = function else { return Err(unknown("it is no function", span)) };
        let result = match &function.0 {
            Function::Named { id, captured, arguments } => {
                self.apply_named(*id, captured, [arguments, &[argument][..]].concat(), span)?
            }
            Function::Lambda { lambda, captured } => self.deeper(span, |this| {
                this.in_frame(lambda.frame, captured, |this| {
                    this.require(&argument, &lambda.of, span, Condition::Argument)?;
                    this.matches(&lambda.parameter, &argument)?;
                    this.value(&lambda.body)
                })
            })?,
            Function::Composed { outer, inner } => self.deeper(span, |this| {
                let middle = this.apply(inner, argument, span)?;
                this.apply(outer, middle, span)
            })?,
            Function::Table { table, otherwise } => look_up(table, &argument).unwrap_or(otherwise).clone(),
        };
        self.held(span, Condition::Precondition);
        Ok(result)
    }

    /// There is one argument for each pair of brackets so far.
    fn apply_named(&mut self, id: ValueId, captured: &[Value], mut arguments: Vec<Value>, span: Span) -> Eval<Value> {
        let program = self.program;
        let definition = &program.values[id.0];
        let arrows = std::iter::successors(Some(&definition.of), |of| program.bare(of).parts().last().copied());
        let wanted = arrows.filter_map(|of| program.bare(of).parts().first().copied()).nth(arguments.len() - 1);
        let last = arguments.pop().unwrap_or(Value::Unit);
        self.in_frame(definition.frame, captured, |this| {
            this.require(&last, wanted.unwrap_or(&Type::Any), span, Condition::Argument)?;
            match &definition.meaning {
                Meaning::Function { parameters, .. } if arguments.len() + 1 < parameters.len() => {
                    arguments.push(last);
                    limited(Value::function(Function::Named { id, captured: captured.to_vec(), arguments }), span)
                }
                Meaning::Function { parameters, .. } => {
                    for (pattern, argument) in parameters.iter().zip(arguments.iter().chain([&last])) {
                        this.matches(pattern, argument)?;
                    }
                    this.run(id, definition, span)
                }
                Meaning::Constructor(own) => {
                    let fields =
                        if program.constructors[own.0].fields.len() == 1 { vec![last] } else { last.parts().to_vec() };
                    limited(Value::record(*own, fields), span)
                }
                Meaning::Destructor(places) => this.field_of(&last, places, span, Condition::Precondition),
                Meaning::Reconstructor(places) => {
                    let [new, old] = [&last.parts()[0], &last.parts()[1]];
                    this.field_of(old, places, span, Condition::Precondition)?;
                    let is_it =
                        |place| matches!(old, Value::Record(record) if places.contains(&(record.constructor, place)));
                    let fields = old
                        .parts()
                        .iter()
                        .enumerate()
                        .map(|(place, field)| if is_it(place) { new } else { field }.clone());
                    limited(old.with_parts(fields.collect()), span)
                }
                Meaning::None | Meaning::Constant(_) => Err(unknown("it is no function", span)),
            }
        })
    }

    pub fn global(&mut self, id: ValueId, span: Span) -> Eval<Value> {
        let definition = &self.program.values[id.0];
        if let Some((_, value)) = self.given.iter().find(|(own, _)| *own == id) {
            return Ok(value.clone());
        }
        match &definition.meaning {
            Meaning::None => Err(unknown(format!("{} has no definition", definition.name), span)),
            Meaning::Constant(body) if definition.is_local => self.deeper(span, |this| {
                this.in_frame(definition.frame, &this.captured(definition.frame), |this| this.value(body))
            }),
            Meaning::Constant(body) => {
                let (value, marks) = self.constant(id, body, span);
                self.marks.add(marks);
                value
            }
            Meaning::Constructor(own) if self.program.constructors[own.0].fields.is_empty() => {
                Ok(Value::record(*own, Vec::new()))
            }
            _ => Ok(Value::function(Function::Named {
                id,
                captured: self.captured(definition.frame),
                arguments: Vec::new(),
            })),
        }
    }

    /// It has an interpreter of its own, so that nothing here depends on whether another thread has been there first.
    fn constant(&mut self, id: ValueId, body: &Node, span: Span) -> (Eval<Value>, Marks) {
        let definition = &self.program.values[id.0];
        let is_kept = self.given.is_empty();
        let without_choice = definition.known[0].get().filter(|(_, marks)| !marks.has_chosen);
        if let Some(known) = without_choice.or(definition.known[self.chooser].get()).filter(|_| is_kept) {
            return known.clone();
        }
        if self.begun.contains(&id) {
            return (Err(unknown(format!("{} is defined by itself", definition.name), span)), Marks::default());
        }
        let mut own = Interpreter::new(self.program, self.chooser, Allowance::AMPLE);
        own.given = self.given;
        own.begun = [&self.begun[..], &[id]].concat();
        own.calls = self.calls.take();
        let known = (own.in_frame(definition.frame, &[], |own| own.value(body)), own.marks);
        self.calls = own.calls;
        if is_kept && (known.0.is_ok() || self.begun.is_empty()) {
            return definition.known[self.chooser].get_or_init(|| known).clone();
        }
        known
    }
}
