//! The second round of a class: the bodies of its values, variables and tests.

use std::sync::Arc;

use super::Checker;
use super::accesses::Licence;
use super::bindings::Bound;
use crate::nodes::{conjuncts, tuple};
use crate::program::{
    Condition, Demand, Domain, Expr, Meaning, Node, Pattern, Site, Subject, Test, ValueId, VariableId,
};
use crate::source::Span;
use crate::syntax::on_one_line;
use crate::syntax::tree::{self, Body, Name, Post};
use crate::types::{Access, Type};

/// The parameters of a function, which are in scope, and what its type says of the rest.
pub struct Heading {
    pub patterns: Vec<Pattern>,
    /// The value of each pattern, and the type that it is to have.
    pub arguments: Vec<(Node, Type)>,
    pub pre: Option<Node>,
    pub inputs: Arc<Domain>,
    pub result: Type,
    pub is_total: bool,
    pub accesses: Vec<Access>,
}

impl<'a> Checker<'a> {
    pub fn phrase(&self, span: Span) -> String {
        on_one_line(self.program.sources.text(span))
    }

    /// Of the definition that is being checked, whose frame must be complete.
    pub fn subject(&self, span: Span, inputs: Arc<Domain>, goal: Node, demand: Demand) -> Subject {
        let mut variables = Vec::new();
        inputs.conjuncts.iter().chain([&goal]).for_each(|node| node.add_variables(&self.program, &mut variables));
        Subject {
            name: self.context.owner.clone(),
            home: self.context.home.clone(),
            span,
            frame: self.frame,
            inputs,
            goal,
            demand,
            variables,
            has_conditions: true,
            phrase: self.context.owner.clone(),
            says: String::new(),
            function: None,
        }
    }

    /// What is defined inside an expression is searched as a part of that.
    pub fn add_subject(&mut self, subject: Subject) {
        if self.context.home.is_asked && !self.context.is_local {
            self.program.subjects.push(subject);
        }
    }

    pub fn heading(&mut self, function: &'a tree::Function, of: &Type) -> Heading {
        let mut bound = Bound::default();
        let mut patterns = Vec::new();
        let mut arguments = Vec::new();
        let mut result = of.clone();
        let mut is_total = true;
        let mut accesses = Vec::new();
        for parameter in &function.parameters {
            let from = match self.program.bare(&result).clone() {
                Type::Function(arrow) => {
                    result = arrow.to.clone();
                    is_total &= arrow.is_total;
                    accesses.extend(&arrow.accesses);
                    arrow.from.clone()
                }
                Type::Any => Type::Any,
                _ => {
                    self.complain(
                        parameter.span,
                        format!("these are parameters, and {} is no function type", self.shown(&result)),
                    );
                    result = Type::Any;
                    Type::Any
                }
            };
            let (pattern, argument) = self.bind(parameter, &from, &mut bound);
            patterns.push(pattern);
            arguments.push((argument, from));
        }
        let pre = function.pre.as_ref().map(|pre| self.predicate(pre));
        let hypotheses = bound.guards.into_iter().chain(pre.iter().flat_map(conjuncts)).collect();
        let inputs = Domain::new(
            function.head,
            bound.binders,
            hypotheses,
            tuple(arguments.iter().map(|(node, _)| Arc::clone(node)).collect()),
        );
        Heading { patterns, arguments, pre, inputs, result, is_total, accesses }
    }

    /// The results that meet a postcondition, and the expression that takes one. A variable that the function may write is
    /// bound like the result, so that its plain name stands for its new value.
    fn results(&mut self, post: &'a Post, of: &Type, accesses: &[Access]) -> (Node, Node) {
        let mut bound = Bound::default();
        let mut assignments = Vec::new();
        let written: Vec<Option<VariableId>> =
            accesses.iter().filter(|access| access.may_write).map(|access| access.variable).collect();
        for &id in written.iter().flatten() {
            let name = self.program.variables[id.0].name.clone();
            let of = self.program.variables[id.0].of.clone();
            assignments.push(Arc::new(Expr::Assign(id, self.bind_one(&name, &name, &of, &mut bound).1)));
        }
        let whole = match &post.result {
            Some(binding) => self.bind(binding, of, &mut bound).1,
            None => self.bind_one("result", "", of, &mut bound).1,
        };
        let condition = self.predicate(&post.condition);
        let span = post.condition.span;
        if written.contains(&None) || self.reads_unbound(&condition, &written) {
            let why = format!(
                "only a postcondition says what {} does to variables, and not by their names",
                self.context.owner
            );
            let unknown = Arc::new(Expr::Unknown(why, span));
            return (Arc::clone(&unknown), unknown);
        }
        let domain =
            Domain::new(span, bound.binders, [bound.guards, conjuncts(&condition)].concat(), Arc::clone(&whole));
        let choice = Arc::new(Expr::Choose { domain: Arc::clone(&domain), is_definition: true });
        let body = std::iter::once(choice)
            .chain(assignments)
            .rfold(whole, |rest, first| Arc::new(Expr::Sequence(first, rest)));
        (Arc::new(Expr::Exists(domain)), body)
    }

    /// Whether the condition gets at the new value of a written variable in another way than by its plain name.
    fn reads_unbound(&self, condition: &Node, written: &[Option<VariableId>]) -> bool {
        let is_own = match &**condition {
            Expr::Variable(id, _) => written.contains(&Some(*id)),
            Expr::Global(id, _) | Expr::Call(id, ..) => {
                !written.is_empty() && !self.program.accesses(&self.program.values[id.0].of).is_empty()
            }
            _ => false,
        };
        is_own || condition.children().into_iter().any(|child| self.reads_unbound(child, written))
    }

    pub fn function(&mut self, id: ValueId, function: &'a tree::Function) {
        let Heading { patterns, pre, inputs, result, is_total, accesses, .. } =
            self.heading(function, &self.program.values[id.0].of.clone());
        let (body, subject) = match &function.body {
            Body::Is(body, post) => {
                let mut body = self.checked(body, &result, Condition::Result);
                if let Some(Post { result: binding, condition }) = post {
                    let result = binding.as_ref().map_or(Pattern::Wildcard, |binding| self.pattern(binding, &result));
                    body = Arc::new(Expr::Post {
                        subject: body,
                        result,
                        condition: self.predicate(condition),
                        promise: Some(condition.span),
                    });
                }
                let demand = if is_total { Demand::Total } else { Demand::Nothing };
                (Arc::clone(&body), self.subject(function.head, inputs, body, demand))
            }
            Body::Post(post) => {
                let (goal, body) = self.results(post, &result, &accesses);
                (body, self.subject(post.condition.span, inputs, goal, Demand::Satisfiable))
            }
        };
        let accesses = self.program.accesses(&self.program.values[id.0].of);
        pre.iter().for_each(|pre| self.hold_to(Licence::Precondition(&accesses), pre, function.head));
        self.hold_to(Licence::Body(&accesses), &body, function.head);
        self.add_subject(Subject { phrase: self.phrase(function.head), function: Some(id), ..subject });
        let definition = &mut self.program.values[id.0];
        definition.frame = self.frame;
        definition.meaning = Meaning::Function { parameters: patterns, pre, body };
    }

    /// `first` gives each of the binders its value.
    fn define_constants(&mut self, ids: &[ValueId], bound: &Bound, first: impl Fn(Node) -> Node) {
        for (id, binder) in ids.iter().zip(&bound.binders) {
            self.program.values[id.0].frame = self.frame;
            self.program.values[id.0].meaning = Meaning::Constant(first(Arc::new(Expr::Local(binder.slot))));
        }
    }

    pub fn explicit_value(&mut self, ids: &[ValueId], binding: &tree::Pattern, of: &Type, value: &'a tree::Expr) {
        let body = self.checked(value, of, Condition::Subtype);
        // A constant may be a function that uses variables once it is called.
        let accesses = self.program.accesses(of);
        self.hold_to(if accesses.is_empty() { Licence::Pure } else { Licence::Body(&accesses) }, &body, value.span);
        let mut bound = Bound::default();
        let (pattern, _) = self.bind(binding, of, &mut bound);
        self.define_constants(ids, &bound, |name| Arc::new(Expr::Let(pattern.clone(), Arc::clone(&body), name, None)));
        self.add_subject(self.subject(binding.span, Domain::empty(binding.span), body, Demand::Nothing));
    }

    pub fn implicit_value(&mut self, ids: &[ValueId], binding: &tree::Pattern, of: &Type, restriction: &'a tree::Expr) {
        let mut bound = Bound::default();
        let (_, whole) = self.bind(binding, of, &mut bound);
        let conjuncts = [bound.guards.clone(), conjuncts(&self.predicate(restriction))].concat();
        let domain = Domain::new(restriction.span, bound.binders.clone(), conjuncts, whole);
        let choice = Arc::new(Expr::Choose { domain: Arc::clone(&domain), is_definition: true });
        self.define_constants(ids, &bound, |name| Arc::new(Expr::Sequence(Arc::clone(&choice), name)));
        let span = restriction.span;
        self.add_subject(self.subject(span, Domain::empty(span), Arc::new(Expr::Exists(domain)), Demand::Satisfiable));
    }

    pub fn initial_value(&mut self, id: VariableId, value: &'a tree::Expr) {
        let body = self.checked(value, &self.program.variables[id.0].of.clone(), Condition::Subtype);
        self.hold_to(Licence::Pure, &body, value.span);
        self.program.variables[id.0].initial = Some((self.frame, Arc::clone(&body)));
        self.add_subject(self.subject(value.span, Domain::empty(value.span), body, Demand::Nothing));
    }

    pub fn test(&mut self, label: Option<&Name>, body: &'a tree::Expr) {
        self.context.is_in_test = true;
        self.context.is_local = true;
        let reading = self.only_reading(body);
        if self.context.runs_tests {
            let label = label.map(|label| label.text.clone()).unwrap_or_default();
            self.program.tests.push(Test {
                label,
                span: body.span,
                frame: self.frame,
                body: reading.node,
                of: reading.of,
            });
        }
    }

    /// The expression as one of the type, with a test where it could be outside that.
    pub fn checked(&mut self, expression: &'a tree::Expr, of: &Type, condition: Condition) -> Node {
        let reading = self.expect(expression, of);
        self.within(reading.node, &reading.of, of, Site { span: expression.span, condition })
    }
}
