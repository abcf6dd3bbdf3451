//! Whether one class implements another.
//!
//! The new class must have all the names of the old one, with the same maximal types. The old text is then read again with
//! the new class in scope, so that each of its axioms and definitions becomes a claim about the new one.

use std::sync::Arc;

use super::bindings::Bound;
use super::classes::CLASS_WEIGHT;
use super::readings::Reading;
use super::scope::{Entity, Namespace, NamespaceId};
use super::{Checker, Job};
use crate::nodes::literal;
use crate::program::{Domain, Expr, Meaning, Node, Relation, Subject, ValueId};
use crate::source::Span;
use crate::syntax::tree::{
    Body, Class, ClassKind, Declaration, Definition, Function, Name, Object, PatternKind, Renaming, TypeDefinition,
};
use crate::types::Type;
use crate::value::Value;

/// One comparison of two classes.
struct Comparison {
    /// Where it is claimed.
    span: Span,
    module: Arc<str>,
    /// What the names of its claims begin with.
    prefix: String,
    /// What the new class lacks.
    lacks: Vec<String>,
    /// How many axioms of the old one have been met.
    axioms: usize,
    /// The names that the old one hides here, which the new one need not have.
    hidden: Vec<String>,
}

impl Comparison {
    fn hides(&self, name: &Name) -> bool {
        self.hidden.contains(&name.text)
    }
}

impl<'a> Checker<'a> {
    fn compare(&mut self, old: &'a Class, new: NamespaceId, span: Span, prefix: String) -> Vec<String> {
        let mut comparison = Comparison {
            span,
            module: Arc::clone(&self.context.home.module),
            prefix,
            lacks: Vec::new(),
            axioms: 0,
            hidden: Vec::new(),
        };
        let jobs = std::mem::take(&mut self.jobs);
        // The old class has been checked on its own, so a mistake here comes of a name that it hides.
        let mistakes = self.mistakes.len();
        self.match_class(old, new, &mut comparison);
        self.mistakes.truncate(mistakes);
        // Without the names, the claims cannot even be read.
        let claims = std::mem::replace(&mut self.jobs, jobs);
        for (context, captures, claim) in claims.into_iter().filter(|_| comparison.lacks.is_empty()) {
            self.jobs.push_back((context, captures, Box::new(move |this| this.as_far_as_readable(claim, span))));
        }
        comparison.lacks
    }

    /// A claim may not be readable with the names of the new class, as one about a hidden variable. It is then undecided.
    fn as_far_as_readable(&mut self, claim: Job<'a>, span: Span) {
        let mistakes = self.mistakes.len();
        let subjects = self.program.subjects.len();
        claim(self);
        let Some(mistake) = self.mistakes.drain(mistakes..).next() else { return };
        let goal = Arc::new(Expr::Unknown(
            format!("it cannot be read with the names of the new class, as {}", mistake.message),
            mistake.span,
        ));
        for subject in &mut self.program.subjects[subjects..] {
            subject.inputs = Domain::empty(span);
            subject.variables.clear();
            subject.goal = Arc::clone(&goal);
        }
        // If it was the body of a hidden value, that has no definition here.
        let is_its = |span: Span| span.file == mistake.span.file && span.start < mistake.span.start;
        let definitions =
            self.program.values.iter_mut().rev().filter(|own| own.name == self.context.owner && !own.home.is_asked);
        definitions
            .filter(|own| is_its(own.span) && !self.context.home.is_asked)
            .take(1)
            .for_each(|own| own.meaning = Meaning::None);
    }

    /// Brings the hidden values of the old class into scope, with their own definitions.
    fn hidden_values(&mut self, declarations: &'a [Declaration], comparison: &Comparison) {
        let names = self.add_namespace(Namespace::new());
        self.enter(names);
        self.scoped(|this| {
            this.context.home.is_asked = false;
            for declaration in declarations {
                if let Declaration::Value(typing, definition) = declaration
                    && typing
                        .bindings
                        .iter()
                        .all(|binding| matches!(&binding.kind, PatternKind::Binds(name) if comparison.hides(name)))
                {
                    this.value_definition(names, typing, definition);
                }
            }
        });
    }

    pub fn match_parameter(&mut self, parameter: &'a Object, argument: &Name, object: NamespaceId) {
        let prefix = format!("{}-as-{}/", argument.text, parameter.name.text);
        for lack in self.compare(&parameter.class, object, argument.span, prefix) {
            self.complain(
                argument.span,
                format!("{} cannot stand for {}, as it {lack}", argument.text, parameter.name.text),
            );
        }
    }

    pub fn relation(&mut self, new: &'a Class, old: &'a Class, names: NamespaceId, label: Option<&Name>) {
        let span = new.span.to(old.span);
        let prefix = label.map_or_else(String::new, |label| format!("{}/", label.text));
        let lacks = self.compare(old, names, span, prefix.clone());
        let mut says = format!(
            "{:.60} has all the names of {:.60}, with the same maximal types",
            self.phrase(new.span),
            self.phrase(old.span)
        );
        says.extend(lacks.iter().map(|lack| format!("; but it {lack}")));
        let subject = self.claim(span, Domain::empty(span), literal(Value::Bool(lacks.is_empty())), says);
        self.add_subject(Subject { name: prefix + "static", phrase: String::new(), ..subject });
    }

    fn match_class(&mut self, old: &'a Class, new: NamespaceId, comparison: &mut Comparison) {
        if self.is_too_much(old.span, CLASS_WEIGHT) {
            return;
        }
        self.scoped(|this| match &old.kind {
            ClassKind::Basic(declarations) => {
                this.context.home.module = Arc::clone(&comparison.module);
                this.enter(new);
                this.hidden_values(declarations, comparison);
                this.match_declarations(declarations, new, comparison);
            }
            ClassKind::Extend(first, second) => {
                [first, second].into_iter().for_each(|part| this.match_class(part, new, comparison))
            }
            ClassKind::Hide(items, inner) => {
                let outer = comparison.hidden.len();
                comparison.hidden.extend(items.iter().map(|item| item.name.text.clone()));
                // If the new class has such a name, it may mean something else by it.
                let mut names = this.namespaces[new.0].clone();
                names.retain(|name, _| items.iter().all(|item| item.of.is_some() || item.name.text != *name));
                let visible = this.add_namespace(names);
                this.match_class(inner, visible, comparison);
                comparison.hidden.truncate(outer);
            }
            ClassKind::Use(renamings, inner) => {
                let missing =
                    renamings.iter().filter(|renaming| this.defined_in(new, &renaming.new.name.text).is_empty());
                let missing: Vec<String> =
                    missing.map(|renaming| format!("has no {}", renaming.new.name.text)).collect();
                if missing.is_empty() {
                    let as_before = this.renamed(new, renamings.iter().map(|Renaming { new, old }| (new, &old.name)));
                    this.match_class(inner, as_before, comparison);
                }
                comparison.lacks.extend(missing);
            }
            ClassKind::With(objects, inner) => {
                this.enter_with(objects);
                this.match_class(inner, new, comparison);
            }
            ClassKind::Instance(name, arguments) => {
                this.enter_scheme(name, arguments)
                    .into_iter()
                    .for_each(|class| this.match_class(class, new, comparison));
            }
        });
    }

    fn match_declarations(&mut self, declarations: &'a [Declaration], new: NamespaceId, comparison: &mut Comparison) {
        for declaration in declarations {
            let is_there =
                |name: &Name, is_wanted: fn(&Entity) -> bool| self.defined_in(new, &name.text).iter().any(is_wanted);
            let hidden = comparison.hidden.clone();
            let has = |name: &Name, is_wanted| hidden.contains(&name.text) || is_there(name, is_wanted);
            match declaration {
                Declaration::Object(object) if comparison.hides(&object.name) => {}
                Declaration::Type(name, _) if !has(name, |entity| entity.as_type().is_some()) => {
                    comparison.lacks.push(format!("has no type {}", name.text));
                }
                Declaration::Object(Object { name, class }) => match self.object_in(new, &name.text) {
                    Some(object) => self.match_class(class, object, comparison),
                    None => comparison.lacks.push(format!("has no object {}", name.text)),
                },
                Declaration::Variable(names, ..) => {
                    let missing = names.iter().filter(|name| !has(name, |entity| entity.as_variable().is_some()));
                    comparison.lacks.extend(missing.map(|name| format!("has no variable {}", name.text)));
                }
                _ => {}
            }
        }
        // A signature cannot be read without its types.
        if comparison.lacks.is_empty() {
            declarations.iter().for_each(|declaration| self.match_declaration(declaration, new, comparison));
        }
    }

    fn match_declaration(&mut self, declaration: &'a Declaration, new: NamespaceId, comparison: &mut Comparison) {
        let span = comparison.span;
        match declaration {
            Declaration::Type(name, definition) => self.match_type(name, definition, new, comparison),
            Declaration::Value(typing, definition) => {
                let whole = self.resolve(&typing.of);
                for binding in &typing.bindings {
                    let leaves = self.leaves(binding, &whole);
                    let is_one = leaves.len() == 1;
                    for (name, of) in leaves {
                        let Some(id) = self.match_value(name, &of, new, comparison) else { continue };
                        // An object that is made from the very scheme that is asked for has its very definitions.
                        if self.program.values[id.0].span == name.span {
                            continue;
                        }
                        self.context.owner = format!("{}{}", comparison.prefix, name.text);
                        self.later(move |this| this.definition_claim(id, &of, is_one.then_some(definition), span));
                    }
                }
            }
            Declaration::Variable(names, of, _) => {
                let of = self.resolve(of);
                for name in names {
                    let mut variables = self.defined_in(new, &name.text).iter().filter_map(Entity::as_variable);
                    if !comparison.hides(name)
                        && !variables.any(|id| self.program.are_alike(&self.program.variables[id.0].of, &of))
                    {
                        comparison.lacks.push(format!("has no variable {} : {}", name.text, self.shown(&of)));
                    }
                }
            }
            Declaration::Axiom(label, claim) => {
                comparison.axioms += 1;
                self.set_owner(label.as_ref(), comparison.axioms);
                self.context.owner.insert_str(0, &comparison.prefix);
                self.later(move |this| this.axiom(claim, Some(span)));
            }
            Declaration::Object(_) | Declaration::Test(..) => {}
        }
    }

    fn match_value(&self, name: &Name, of: &Type, new: NamespaceId, comparison: &mut Comparison) -> Option<ValueId> {
        if comparison.hides(name) {
            return None;
        }
        let mut values = self.defined_in(new, &name.text).iter().filter_map(Entity::as_value);
        let found = values.find(|id| self.program.are_alike(&self.program.values[id.0].of, of));
        comparison.lacks.extend(found.is_none().then(|| format!("has no value {} : {}", name.text, self.shown(of))));
        found
    }

    fn match_type(
        &mut self,
        name: &'a Name,
        definition: &'a TypeDefinition,
        new: NamespaceId,
        comparison: &mut Comparison,
    ) {
        let Some(own) = self.defined_in(new, &name.text).iter().find_map(Entity::as_type).map(Type::Named) else {
            return;
        };
        let span = comparison.span;
        self.context.owner = format!("{}{}", comparison.prefix, name.text);
        if let TypeDefinition::Abbreviation(meant) = definition {
            let meant = self.resolve(meant);
            if !self.program.are_alike(&own, &meant) {
                comparison.lacks.push(format!("has the type {} in place of {}", self.shown(&own), self.shown(&meant)));
            } else if !(self.program.is_within(&own, &meant) && self.program.is_within(&meant, &own)) {
                self.later(move |this| this.same_values_claim(&own, &meant, span));
            }
            return;
        }
        let shapes = self.shapes(name, definition);
        for (name, of, _) in shapes.iter().flat_map(|shape| shape.signatures(&own)) {
            self.match_value(name, &of, new, comparison);
        }
        let is_closed = !shapes.is_empty() && shapes.iter().all(|shape| shape.constructor.is_some());
        if is_closed && self.program.constructors_of(&own).len() > shapes.len() {
            comparison.lacks.push(format!("has more variants of {}", name.text));
        } else if !shapes.is_empty() && self.program.constructors_of(&own).is_empty() {
            let goal = Arc::new(Expr::Unknown(format!("{} is no variant type there", name.text), span));
            self.add_subject(self.claim(
                span,
                Domain::empty(span),
                goal,
                format!("{} keeps the laws of a variant type", name.text),
            ));
        }
    }

    fn same_values_claim(&mut self, own: &Type, meant: &Type, span: Span) {
        let mut bound = Bound::default();
        let (_, value) = self.bind_one("x", "", &self.program.maximal(own), &mut bound);
        let is_of = |of: &Type| Arc::new(Expr::IsOfType(Arc::clone(&value), of.clone()));
        let goal = Arc::new(Expr::Relation(Relation::Equal, is_of(own), is_of(meant), span));
        let [own, meant] = [own, meant].map(|of| self.program.type_text(of, &self.context.home.qualifier));
        let subject = self.claim(
            span,
            Domain::new(span, bound.binders, Vec::new(), value),
            goal,
            format!("{own} has the same values as {meant}"),
        );
        self.add_subject(Subject {
            phrase: format!("(exists y : {own} :- y = x) = (exists y : {meant} :- y = x)"),
            ..subject
        });
    }

    /// That the new value does what the old class says of it.
    fn definition_claim(&mut self, id: ValueId, of: &Type, definition: Option<&'a Definition>, span: Span) {
        let name = self.program.values[id.0].name.clone();
        let value = Reading::new(self.program.values[id.0].of.clone(), Arc::new(Expr::Global(id, span)));
        let mut inputs = Domain::empty(span);
        let (goal, phrase) = match definition {
            None => (Arc::new(Expr::Unknown("it is defined together with other values".to_owned(), span)), name),
            Some(Definition::Equal(old)) => (
                Arc::new(Expr::Is(value.node, self.expect(old, of).node, span)),
                format!("{name} is ({})", self.phrase(old.span)),
            ),
            Some(Definition::Such(restriction)) => (self.predicate(restriction), self.phrase(restriction.span)),
            Some(Definition::Function(function)) => self.function_claim(value, of, function, &mut inputs),
            Some(Definition::None) => match self.program.bare(of).clone() {
                Type::Function(arrow) if arrow.is_total => {
                    let mut bound = Bound::default();
                    let (_, argument) = self.bind_one("x", "", &arrow.from, &mut bound);
                    inputs = Domain::new(span, bound.binders, Vec::new(), Arc::clone(&argument));
                    let applied = Arc::new(Expr::Apply { function: value.node, argument, span, is_partial: false });
                    let result = self.program.type_text(&arrow.to, &self.context.home.qualifier);
                    (
                        Arc::new(Expr::IsOfType(applied, arrow.to.clone())),
                        format!("exists y : {result} :- y = {name}(x)"),
                    )
                }
                _ if self.program.is_within(&value.of, of) => return,
                _ => {
                    let written = self.program.type_text(of, &self.context.home.qualifier);
                    (Arc::new(Expr::IsOfType(value.node, of.clone())), format!("exists y : {written} :- y = {name}"))
                }
            },
        };
        let subject = self.claim(span, inputs, goal, phrase.clone());
        self.add_subject(Subject { phrase, ..subject });
    }

    fn function_claim(
        &mut self,
        value: Reading,
        of: &Type,
        function: &'a Function,
        inputs: &mut Arc<Domain>,
    ) -> (Node, String) {
        let heading = self.heading(function, of);
        *inputs = heading.inputs;
        let span = function.head;
        let apply = |function, (argument, _)| Arc::new(Expr::Apply { function, argument, span, is_partial: false });
        let applied = heading.arguments.into_iter().fold(value.node, apply);
        match &function.body {
            Body::Is(body, _) => (
                Arc::new(Expr::Is(applied, self.expect(body, &heading.result).node, span)),
                self.phrase(span.to(body.span)),
            ),
            Body::Post(post) => {
                (self.post(Reading::new(heading.result, applied), post), self.phrase(span.to(post.condition.span)))
            }
        }
    }
}
