//! A function, a list or a map, applied to arguments.

use std::sync::Arc;

use super::Checker;
use super::expressions::product;
use super::readings::{Reading, Readings, best_first};
use crate::program::{Condition, Expr, Meaning, Node, Site, ValueId};
use crate::source::Span;
use crate::syntax::tree::{self, ExprKind};
use crate::types::{Arrow, Type};

/// The argument as so many expressions, if it is written so.
fn spread(argument: &Node, count: usize) -> Option<Vec<Node>> {
    match &**argument {
        _ if count == 1 => Some(vec![Arc::clone(argument)]),
        Expr::Literal(_) if count == 0 => Some(Vec::new()),
        Expr::Tuple(parts) if parts.len() == count => Some(parts.clone()),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// All the arguments as one value of the type. Each is fitted on its own, so that their overloads do not multiply.
    fn argument(&self, arguments: &[Readings], wanted: &Type, span: Span) -> Option<Reading> {
        match self.program.bare(wanted) {
            Type::Product(factors) if factors.len() == arguments.len() => {
                let fitted = arguments
                    .iter()
                    .zip(factors.iter())
                    .map(|(argument, of)| Some(vec![self.fitting(argument, of, span)?]));
                product(&fitted.collect::<Option<Vec<_>>>()?).pop()
            }
            _ => self.fitting(&product(arguments), wanted, span),
        }
    }

    /// The application of a named function, where that needs no value for the function itself.
    fn direct(&self, id: ValueId, argument: &Node, span: Span) -> Option<Expr> {
        let definition = &self.program.values[id.0];
        match &definition.meaning {
            Meaning::Constructor(id) => {
                Some(Expr::Construct(*id, spread(argument, self.program.constructors[id.0].fields.len())?, span))
            }
            Meaning::Destructor(places) => {
                let of = Type::Named(self.program.constructors[places[0].0.0].of);
                let is_total =
                    self.program.is_closed_variant(&of) && places.len() == self.program.constructors_of(&of).len();
                Some(Expr::Field(Arc::clone(argument), Arc::clone(places), (!is_total).then_some(span)))
            }
            _ => Some(Expr::Call(id, spread(argument, definition.arity?)?, span)),
        }
    }

    fn function_applied(&self, function: &Reading, arrow: &Arrow, argument: Reading, span: Span) -> Expr {
        let named = if let Expr::Global(id, _) = *function.node { Some(id) } else { None };
        // The restrictions of any other may read a frame that is not this one. It then tests its argument itself.
        let can_be_tested = named.is_some() || self.program.captures_of(&arrow.from) == 0;
        let site = Site { span, condition: Condition::Argument };
        let argument =
            if can_be_tested { self.within(argument.node, &argument.of, &arrow.from, site) } else { argument.node };
        if let Some(direct) = named.and_then(|id| self.direct(id, &argument, span)) {
            return direct;
        }
        let is_partial = match named.map(|id| &self.program.values[id.0]) {
            Some(definition) if matches!(definition.meaning, Meaning::Reconstructor(_)) => {
                self.program.constructors_of(&arrow.to).len() > 1
            }
            Some(definition) if definition.arity.is_some() => definition.has_pre,
            definition => !arrow.is_total || definition.is_some_and(|definition| definition.has_pre),
        };
        Expr::Apply { function: Arc::clone(&function.node), argument, span, is_partial }
    }

    /// The readings in which the arguments fit what they are given to. There may be none.
    pub fn applications(&self, functions: &[Reading], arguments: &[Readings], span: Span) -> Vec<Reading> {
        let applied = |function: &Reading| {
            let (wanted, result) = match self.program.bare(&function.of) {
                Type::Function(arrow) => (&arrow.from, &arrow.to),
                Type::List(element) => (&Type::Int, &**element),
                Type::Map(key, image) => (&**key, &**image),
                Type::Any => return Some(function.clone()),
                _ => return None,
            };
            let argument = self.argument(arguments, wanted, span)?;
            let rank = function.rank + argument.rank;
            let expression = match self.program.bare(&function.of) {
                Type::Function(arrow) => self.function_applied(function, arrow, argument, span),
                _ => Expr::Index(Arc::clone(&function.node), argument.node, span),
            };
            Some(Reading { of: result.clone(), node: Arc::new(expression), rank })
        };
        functions.iter().filter_map(applied).collect()
    }

    pub fn application(&mut self, function: &'a tree::Expr, arguments: &'a [tree::Expr], span: Span) -> Readings {
        if let ExprKind::Name(path) = &*function.kind
            && path.objects.is_empty()
            && crate::syntax::is_operator(&path.name.text)
        {
            let operands = self.each(arguments);
            return self.operator(&path.name, &operands, span);
        }
        let functions = self.readings(function);
        let given = self.each(arguments);
        let found = self.applications(&functions, &given, span);
        if !found.is_empty() {
            return best_first(found);
        }
        let name = format!("{:.40}", self.phrase(function.span));
        // With one candidate, the argument that is wrong can be pointed at.
        if let [only] = &functions[..]
            && let Type::Function(arrow) = self.program.bare(&only.of)
            && let Type::Product(factors) = self.program.bare(&arrow.from)
            && factors.len() == given.len()
            && let Some(place) =
                (0..given.len()).find(|&place| self.fitting(&given[place], &factors[place], span).is_none())
        {
            let message = format!(
                "argument {} of {name} must be {}, and this is {}",
                place + 1,
                self.shown(&factors[place]),
                self.types_of(&given[place])
            );
            return self.fail(arguments[place].span, message);
        }
        let message = format!(
            "{name} has the type {}, and cannot be applied to {}",
            self.types_of(&functions),
            self.types_of(&product(&given))
        );
        self.fail(span, message)
    }
}
