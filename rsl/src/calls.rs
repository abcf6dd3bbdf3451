//! Calling the functions of a specification by name, with arguments and results as JSON.

use std::fmt;

use railcheck_harness::Generator;
use railcheck_text::suggest::did_you_mean;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};

use crate::eval::{Allowance, CHOOSERS, Eval, Interpreter, Marks};
use crate::program::{Meaning, Pattern, Program, ValueId};
use crate::types::Type;
use crate::value::Value;
use crate::{Searcher, Specification};

/// A function or a constant that has a definition.
#[derive(Clone, Debug)]
pub struct Function {
    id: ValueId,
    name: String,
    /// For each pair of brackets: the types of the arguments in it.
    groups: Vec<Vec<Type>>,
    result: Type,
}

/// A function with its arguments, which are under their numbers, so that shrinking cannot drop one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Call {
    #[serde(rename = "fn")]
    name: String,
    args: Map<String, Json>,
}

/// What a call gives.
#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    /// Its result.
    Value(Json),
    /// It has none, for this reason.
    Undefined(String),
    /// It cannot be worked out, for this reason.
    Unknown(String),
}

/// Why a call cannot be made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BadCall {
    /// The place of the argument at fault, from 0. Without one, it is the name.
    pub argument: Option<usize>,
    /// The way to the part of it, such as `.trips[2]`.
    pub path: String,
    /// What is wrong there.
    pub cause: String,
}

/// Makes calls. It remembers the constants that it is given, and what the calls do to variables.
#[derive(Clone)]
pub struct Caller {
    specification: Specification,
    functions: std::sync::Arc<[Function]>,
    given: Vec<(ValueId, Value)>,
    variables: Vec<Option<Value>>,
}

impl Call {
    /// A call of the function with this name.
    pub fn new(name: &str, arguments: impl IntoIterator<Item = Json>) -> Self {
        Self { name: name.to_owned(), args: (1..).map(|number: u32| number.to_string()).zip(arguments).collect() }
    }

    /// The name of its function.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its arguments, in order.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = &Json> {
        self.args.values()
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}({})", self.name, self.arguments().map(Json::to_string).collect::<Vec<_>>().join(", "))
    }
}

impl Function {
    fn of(program: &Program, id: ValueId) -> Option<Self> {
        let definition = &program.values[id.0];
        let patterns = match &definition.meaning {
            _ if definition.is_local => return None,
            Meaning::Function { parameters, .. } => &parameters[..],
            Meaning::Constant(_) => &[],
            _ => return None,
        };
        let mut result = &definition.of;
        let mut groups = Vec::new();
        for pattern in patterns {
            let Type::Function(arrow) = program.bare(result) else { return None };
            let is_spread = matches!(pattern, Pattern::Tuple(_));
            groups.push(if is_spread {
                program.bare(&arrow.from).parts().into_iter().cloned().collect()
            } else {
                vec![arrow.from.clone()]
            });
            result = &arrow.to;
        }
        Some(Self {
            id,
            name: format!("{}.{}", definition.home.module, definition.name),
            groups,
            result: result.clone(),
        })
    }

    /// `MODULE.function`. Overloads with the same number of arguments add `/` and the type in which they differ.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many arguments it takes.
    pub fn arity(&self) -> usize {
        self.types().count()
    }

    fn types(&self) -> impl Iterator<Item = &Type> {
        self.groups.iter().flatten()
    }
}

impl Specification {
    /// It has the functions of the module and of its context.
    pub fn caller(&self) -> Caller {
        let program = &self.program;
        let mut ids: Vec<ValueId> = (0..program.values.len()).map(ValueId).collect();
        // A scheme has an instance for each use. The one that the module itself has is the one that is meant.
        ids.sort_by_key(|id| {
            (
                std::cmp::Reverse(program.values[id.0].span.file),
                program.values[id.0].span.start,
                !program.values[id.0].home.is_asked,
            )
        });
        ids.dedup_by_key(|id| program.values[id.0].span);
        let plain: Vec<Function> = ids.into_iter().filter_map(|id| Function::of(program, id)).collect();
        let told_apart = |function: &Function| {
            let rival = plain.iter().find(|other| {
                other.id != function.id && other.name == function.name && other.arity() == function.arity()
            });
            let differing = rival
                .map(|rival| function.types().zip(rival.types()).find(|(own, other)| !program.are_alike(own, other)));
            let suffix = differing.map(|pair| {
                format!("/{}", program.type_text(pair.map_or(&function.result, |(own, _)| own), "").replace(' ', ""))
            });
            Function { name: function.name.clone() + &suffix.unwrap_or_default(), ..function.clone() }
        };
        let functions = plain.iter().map(told_apart).collect();
        Caller {
            specification: self.clone(),
            functions,
            given: Vec::new(),
            variables: vec![None; program.variables.len()],
        }
    }
}

impl Caller {
    fn program(&self) -> &Program {
        &self.specification.program
    }

    /// In the order of the text, module by module.
    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    /// Whether a call of it can be compared on its own: it is the module's, uses no variable, and has no function for a result.
    pub fn is_comparable(&self, function: &Function) -> bool {
        let definition = &self.program().values[function.id.0];
        definition.home.is_asked
            && self.program().accesses(&definition.of).is_empty()
            && !self.program().may_hold_function(&function.result)
    }

    /// Calls of the function, of which most meet its precondition.
    pub fn calls(&self, function: &Function, searcher: &Searcher) -> Generator<Call> {
        let program = std::sync::Arc::clone(&self.specification.program);
        let function = function.clone();
        let wholes = searcher.arguments(function.id).unwrap_or_else(|| Generator::new(|_| Value::Unit));
        wholes.and_then(move |_, whole| {
            let spread =
                |whole: &Value, count: usize| if count == 1 { vec![whole.clone()] } else { whole.parts().to_vec() };
            let of_groups = spread(&whole, function.groups.len());
            let arguments =
                of_groups.iter().zip(&function.groups).flat_map(|(value, types)| spread(value, types.len()));
            Call::new(&function.name, arguments.zip(function.types()).map(|(value, of)| program.to_json(&value, of)))
        })
    }

    fn read(&self, function: &Function, call: &Call) -> Result<Vec<Value>, BadCall> {
        let read = |(place, (json, of))| {
            self.program().read_json(json, of).map_err(|misfit| BadCall {
                argument: Some(place),
                path: misfit.path,
                cause: misfit.cause,
            })
        };
        call.arguments().zip(function.types()).enumerate().map(read).collect()
    }

    /// A function may go by the name of the module that inherits it, or by its own alone. The arguments choose an overload.
    fn resolve(&self, call: &Call) -> Result<(&Function, Vec<Value>), BadCall> {
        let bad_name = |cause| BadCall { argument: None, path: String::new(), cause };
        let own_name = call.name.strip_prefix(&format!("{}.", self.program().name)).unwrap_or(&call.name);
        let is_exact = |function: &&Function| {
            function.name == call.name
                || function.name.strip_prefix(&call.name).is_some_and(|rest| rest.starts_with('/'))
        };
        let is_inherited = |function: &&Function| {
            let definition = &self.program().values[function.id.0];
            own_name.strip_prefix(&*definition.home.qualifier) == Some(&definition.name)
        };
        let named: Vec<&Function> =
            self.functions.iter().filter(is_exact).chain(self.functions.iter().filter(is_inherited)).collect();
        let Some(first) = named.first() else {
            let hint = did_you_mean(&call.name, self.functions.iter().map(Function::name));
            return Err(bad_name(format!("no function with a definition is named {:?}{hint}", call.name)));
        };
        let mut attempts = named
            .iter()
            .filter(|function| function.arity() == call.args.len())
            .map(|&function| Ok((function, self.read(function, call)?)));
        match attempts.next() {
            Some(Err(bad)) => attempts.find(Result::is_ok).unwrap_or(Err(bad)),
            Some(found) => found,
            None => {
                let types: Vec<String> = first.types().map(|of| self.program().type_text(of, "")).collect();
                Err(bad_name(format!("{} takes ({}), and args has {}", call.name, types.join(", "), call.args.len())))
            }
        }
    }

    /// The function that the call is of.
    pub fn function_of(&self, call: &Call) -> Result<&Function, BadCall> {
        Ok(self.resolve(call)?.0)
    }

    fn evaluate(&self, interpreter: &mut Interpreter, function: &Function, arguments: &[Value]) -> Eval<Option<Value>> {
        let span = self.program().values[function.id.0].span;
        for (argument, of) in arguments.iter().zip(function.types()) {
            if !interpreter.is_well_formed(argument, of)? {
                return Ok(None);
            }
        }
        let mut value = interpreter.global(function.id, span)?;
        let mut arguments = arguments.iter().cloned();
        for types in &function.groups {
            let mut own: Vec<Value> = arguments.by_ref().take(types.len()).collect();
            let argument = if own.len() > 1 { Value::tuple(own) } else { own.pop().unwrap_or(Value::Unit) };
            value = interpreter.apply(&value, argument, span)?;
        }
        Ok(Some(value))
    }

    /// The answer, what it rests on, and the variables after it.
    fn make(
        &self,
        call: &Call,
        chooser: usize,
        allowance: Allowance,
    ) -> Result<(Answer, Marks, Vec<Option<Value>>), BadCall> {
        let (function, arguments) = self.resolve(call)?;
        let program = self.program();
        let mut interpreter = Interpreter::new(program, chooser, allowance);
        interpreter.given = &self.given;
        interpreter.variables.clone_from(&self.variables);
        let answer = match crate::with_stack(|| self.evaluate(&mut interpreter, function, &arguments)) {
            Ok(Some(value)) if value.has_function() => {
                Answer::Unknown("the result is a function, which JSON cannot hold".to_owned())
            }
            Ok(Some(value)) => Answer::Value(program.to_json(&value, &function.result)),
            Ok(None) => Answer::Undefined("an argument is not in its subtype".to_owned()),
            Err(fault) if fault.is_certain() => Answer::Undefined(fault.in_brief(program)),
            Err(fault) => Answer::Unknown(fault.in_brief(program)),
        };

        Ok((answer, interpreter.marks, interpreter.variables))
    }

    /// Makes the call. Each open choice takes its least option.
    pub fn answer(&mut self, call: &Call) -> Result<Answer, BadCall> {
        let (answer, _, variables) = self.make(call, 0, Allowance::AMPLE)?;
        if matches!(answer, Answer::Value(_)) {
            self.variables = variables;
        }
        Ok(answer)
    }

    /// One answer that the specification allows. It is unknown if it takes long to work out.
    pub fn one_answer(&self, call: &Call) -> Result<Answer, BadCall> {
        Ok(self.make(call, 0, Allowance::BRIEF)?.0)
    }

    /// What any implementation must answer. That is unknown if it depends on a choice, or takes long to work out.
    pub fn expected(&self, call: &Call) -> Result<Answer, BadCall> {
        let (answer, marks, _) = self.make(call, 0, Allowance::BRIEF)?;
        if let Some(doubt) = marks.doubt() {
            return Ok(Answer::Unknown(doubt.to_owned()));
        }
        for chooser in 1..if marks.has_chosen { CHOOSERS } else { 0 } {
            match (&answer, self.make(call, chooser, Allowance::BRIEF)?.0) {
                (Answer::Undefined(_), Answer::Undefined(_)) => {}
                (first, other) if *first == other => {}
                _ => return Ok(Answer::Unknown("the result depends on an open choice".to_owned())),
            }
        }
        Ok(answer)
    }

    /// Whether two results of the call are one value: sets and maps in any order, and lists in theirs.
    pub fn are_same(&self, call: &Call, a: &Json, b: &Json) -> bool {
        let read = |json| self.program().read_json(json, &self.function_of(call).ok()?.result).ok();
        a == b || read(a).is_some_and(|a| Some(a) == read(b))
    }

    /// The call in RSL's notation.
    pub fn notation(&self, call: &Call) -> String {
        let Ok((function, arguments)) = self.resolve(call) else { return call.to_string() };
        let mut shown =
            arguments.iter().zip(function.types()).map(|(value, of)| self.program().notation(value, of, ""));
        let groups = function
            .groups
            .iter()
            .map(|types| format!("({})", shown.by_ref().take(types.len()).collect::<Vec<_>>().join(", ")));
        function.name.clone() + &groups.collect::<String>()
    }

    /// Where the function is defined.
    pub fn place(&self, function: &Function) -> crate::Place {
        self.program().sources.place(self.program().values[function.id.0].span)
    }

    /// Gives a value to a constant that the text leaves open, for the calls from now on.
    pub fn set_constant(&mut self, name: &str, json: &Json) -> Result<(), String> {
        let program = std::sync::Arc::clone(&self.specification.program);
        let open = program
            .values
            .iter()
            .enumerate()
            .filter(|(_, own)| own.home.is_asked && matches!(own.meaning, Meaning::None));
        let is_it = |(_, own): &(usize, &crate::program::Definition)| {
            name.strip_prefix(&*own.home.qualifier).unwrap_or(name) == own.name
        };
        let Some((id, definition)) = open.clone().find(is_it) else {
            return Err(format!(
                "no constant {name:?} is left open{}",
                did_you_mean(name, open.map(|(_, own)| &*own.name))
            ));
        };
        let value = program
            .read_json(json, &definition.of)
            .map_err(|misfit| format!("{name}{}: {}", misfit.path, misfit.cause))?;
        let mut interpreter = Interpreter::new(&program, 0, Allowance::AMPLE);
        interpreter.given = &self.given;
        if matches!(interpreter.is_well_formed(&value, &definition.of), Ok(false)) {
            return Err(format!("{name}: the value is not of the type {}", program.type_text(&definition.of, "")));
        }
        self.given.retain(|(own, _)| own.0 != id);
        self.given.push((ValueId(id), value));
        Ok(())
    }

    /// Takes over what calls have done to the variables of another.
    pub fn adopt_variables(&mut self, other: &Self) {
        self.variables.clone_from(&other.variables);
    }
}
