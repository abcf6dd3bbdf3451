//! Expressions that branch, bind names, repeat, or change variables.

use std::sync::Arc;

use super::Checker;
use super::expressions::one;
use super::readings::{Reading, Readings};
use super::scope::Entity;
use crate::nodes::{literal, not};
use crate::program::{Condition, Expr, Node, Pattern, Traversal, ValueId, VariableId};
use crate::source::Span;
use crate::syntax::tree::{self, Declaration, ExprKind, LetDefinition, Name};
use crate::types::Type;
use crate::value::Value;

/// The same readings, each inside what `wrap` builds.
fn around(inner: &[Reading], wrap: impl Fn(Node) -> Expr) -> Readings {
    inner.iter().map(|reading| reading.wrapped(reading.of.clone(), &wrap)).collect()
}

impl<'a> Checker<'a> {
    fn statement(&mut self, expression: &'a tree::Expr) -> Node {
        self.expect(expression, &Type::Unit).node
    }

    /// What it binds stays in scope.
    pub fn structured(&mut self, kind: &'a ExprKind, span: Span) -> Readings {
        match kind {
            ExprKind::Sequence(first, second) => {
                let first = self.statement(first);
                around(&self.readings(second), |second| Expr::Sequence(Arc::clone(&first), second))
            }
            ExprKind::Assign(path, value) => {
                let Some(id) = self.variable(path) else { return vec![Reading::faulty()] };
                let of = self.program.variables[id.0].of.clone();
                one(Type::Unit, Expr::Assign(id, self.checked(value, &of, Condition::Subtype)))
            }
            ExprKind::Initialise(objects) => self.initialise(objects),
            ExprKind::Local(declarations, body) => self.local(declarations, body, span),
            ExprKind::Let(definitions, body) => self.let_expression(definitions, body),
            ExprKind::If(condition, then, otherwise) => {
                let mark = then.span.start;
                let condition = self.predicate(condition);
                let Some(otherwise) = otherwise else {
                    let then = self.only_reading(then);
                    if !self.program.are_alike(&then.of, &Type::Unit) {
                        return self
                            .fail(span, format!("this `if` gives {}, and so needs an `else`", self.shown(&then.of)));
                    }
                    return one(Type::Unit, Expr::If(condition, then.node, literal(Value::Unit), mark));
                };
                let branches = self.placed([then, otherwise]);
                let build = |of, nodes: Vec<Node>| {
                    (of, Expr::If(Arc::clone(&condition), Arc::clone(&nodes[0]), Arc::clone(&nodes[1]), mark))
                };
                self.agreeing("branch", &branches, build)
            }
            ExprKind::Case(subject, branches) => self.case(subject, branches, span),
            ExprKind::While(condition, body) => {
                one(Type::Unit, Expr::While(self.predicate(condition), self.statement(body), span))
            }
            ExprKind::Until(body, condition) => {
                let round = Arc::new(Expr::Sequence(self.statement(body), not(&self.predicate(condition))));
                one(Type::Unit, Expr::While(round, literal(Value::Unit), span))
            }
            ExprKind::For(traversal, body) => {
                one(Type::Unit, Expr::For(self.traversal(traversal), self.statement(body)))
            }
            _ => vec![Reading::faulty()],
        }
    }

    pub fn traversal(&mut self, traversal: &'a tree::Traversal) -> Traversal {
        let list = self.expect(&traversal.list, &Type::list(Type::Any));
        let element = self.program.bare(&list.of).parts().first().map_or(Type::Any, |&element| element.clone());
        let pattern = self.pattern(&traversal.binding, &element);
        Traversal {
            span: traversal.list.span,
            pattern,
            list: list.node,
            restriction: traversal.restriction.as_ref().map(|restriction| self.predicate(restriction)),
        }
    }

    fn initialise(&mut self, objects: &[Name]) -> Readings {
        let mut variables = Vec::new();
        let mut waiting = Vec::new();
        if objects.is_empty() {
            let all = self.program.variables.iter().enumerate();
            let around =
                all.filter(|(_, own)| !own.is_local && own.home.qualifier.starts_with(&*self.context.home.qualifier));
            variables.extend(around.map(|(id, _)| VariableId(id)));
        } else {
            waiting.extend(self.object(objects));
        }
        while let Some(object) = waiting.pop() {
            let entities = || self.namespaces[object.0].values().flatten();
            variables.extend(entities().filter_map(Entity::as_variable));
            waiting.extend(entities().filter_map(Entity::as_object));
        }
        one(Type::Unit, Expr::Initialise(variables))
    }

    fn local(&mut self, declarations: &'a [Declaration], body: &'a tree::Expr, span: Span) -> Readings {
        let first_variable = self.program.variables.len();
        let first_value = self.program.values.len();
        let outer_jobs = std::mem::take(&mut self.jobs);
        let owner = self.context.owner.clone();
        self.context.is_local = true;
        self.context.runs_tests = false;
        let names = self.declarations(declarations);
        self.refuse_repeats(names, span);
        let variables: Vec<_> = (first_variable..self.program.variables.len()).map(VariableId).collect();
        let values: Vec<_> = (first_value..self.program.values.len()).map(ValueId).collect();
        self.do_jobs();
        self.jobs = outer_jobs;
        self.context.owner = owner;
        around(&self.readings(body), |body| Expr::Block(variables.clone(), values.clone(), body))
    }

    fn let_expression(&mut self, definitions: &'a [LetDefinition], body: &'a tree::Expr) -> Readings {
        let Some((first, others)) = definitions.split_first() else { return self.readings(body) };
        match first {
            LetDefinition::Explicit(binding, value) => {
                let reading = self.only_reading(value);
                let Reading { of, node, .. } = self.limited(reading, value.span);
                let pattern = self.pattern(binding, &of);
                let may_fail = (!pattern.is_irrefutable(&self.program)).then_some(binding.span);
                around(&self.let_expression(others, body), |rest| {
                    Expr::Let(pattern.clone(), Arc::clone(&node), rest, may_fail)
                })
            }
            LetDefinition::Implicit(limitation) => {
                let typing = &limitation.typings[0];
                let own = typing.bindings[0]
                    .span
                    .to(limitation.restriction.as_ref().map_or(typing.of.span, |restriction| restriction.span));
                let choice = Arc::new(Expr::Choose { domain: self.limitation(own, limitation), is_definition: false });
                around(&self.let_expression(others, body), |rest| Expr::Sequence(Arc::clone(&choice), rest))
            }
        }
    }

    /// Whether one pattern takes every value, or each constructor of the type has one that takes all of its own.
    fn are_complete(&self, patterns: &[Pattern], of: &Type) -> bool {
        let covers = |pattern: &Pattern, wanted| match pattern {
            Pattern::Record(id, parts) => *id == wanted && parts.iter().all(|part| part.is_irrefutable(&self.program)),
            Pattern::Equals(node) => {
                matches!(&**node, Expr::Literal(Value::Record(record)) if record.constructor == wanted)
            }
            _ => false,
        };
        let is_covered = |&id| patterns.iter().any(|pattern| covers(pattern, id));
        patterns.iter().any(|pattern| pattern.is_irrefutable(&self.program))
            || self.program.is_closed_variant(of) && self.program.constructors_of(of).iter().all(is_covered)
    }

    fn case(&mut self, subject: &'a tree::Expr, branches: &'a [(tree::Pattern, tree::Expr)], span: Span) -> Readings {
        let reading = self.only_reading(subject);
        let subject = self.limited(reading, subject.span);
        let mut branch = |(pattern, body): &'a (tree::Pattern, tree::Expr)| {
            self.scoped(|this| (this.pattern(pattern, &subject.of), (this.readings(body), body.span)))
        };
        let (patterns, bodies): (Vec<_>, Vec<_>) = branches.iter().map(&mut branch).unzip();
        let may_fail = (!self.are_complete(&patterns, &subject.of)).then_some(span);
        let build = |of, nodes: Vec<Node>| {
            (of, Expr::Case(Arc::clone(&subject.node), patterns.iter().cloned().zip(nodes).collect(), may_fail))
        };
        self.agreeing("branch", &bodies, build)
    }
}
