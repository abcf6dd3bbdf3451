//! Bindings, typings and patterns. Their names come into scope.

use std::sync::Arc;

use super::Checker;
use super::scope::Entity;
use crate::nodes::{conjuncts, tuple};
use crate::program::{Binder, Coercion, Domain, Expr, Meaning, Node, Pattern};
use crate::source::Span;
use crate::syntax::tree::{self, Limitation, Name, Path, PatternKind, Typing};
use crate::types::Type;

/// Names that are bound, and what must be true of them besides their own types.
#[derive(Default)]
pub struct Bound {
    pub binders: Vec<Binder>,
    pub guards: Vec<Node>,
    /// So many of the binders belong to quantifiers further out, whose names may be bound again.
    pub outer: usize,
}

impl Pattern {
    /// Whether it matches every value of its type.
    pub fn is_irrefutable(&self, program: &crate::program::Program) -> bool {
        let are_irrefutable = |parts: &[Self]| parts.iter().all(|part| part.is_irrefutable(program));
        match self {
            Self::Wildcard | Self::Binds(_) => true,
            Self::Tuple(parts) => are_irrefutable(parts),
            Self::Record(id, parts) => {
                let of = Type::Named(program.constructors[id.0].of);
                program.is_closed_variant(&of) && program.constructors_of(&of).len() == 1 && are_irrefutable(parts)
            }
            Self::Equals(_) | Self::List(..) => false,
        }
    }
}

impl<'a> Checker<'a> {
    /// The types of the parts of a pattern that has so many.
    fn factors(&mut self, span: Span, count: usize, of: &Type) -> Vec<Type> {
        match self.program.bare(of) {
            Type::Product(parts) if parts.len() == count => return parts.to_vec(),
            Type::Unit if count == 0 => {}
            Type::Any => {}
            _ => self.complain(span, format!("this has {count} parts, which does not fit {}", self.shown(of))),
        }
        vec![Type::Any; count]
    }

    /// The names of a binding with their types. They do not come into scope.
    pub fn leaves(&mut self, binding: &'a tree::Pattern, of: &Type) -> Vec<(&'a Name, Type)> {
        match &binding.kind {
            PatternKind::Binds(name) => vec![(name, of.clone())],
            PatternKind::Product(parts) => {
                let factors = self.factors(binding.span, parts.len(), of);
                parts.iter().zip(factors).flat_map(|(part, of)| self.leaves(part, &of)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// It is `shown` under one name, and is in scope under another, which may be one that no text has.
    pub fn bind_one(&mut self, shown: &str, name: &str, of: &Type, bound: &mut Bound) -> (Pattern, Node) {
        let slot = self.bind_name(name, of.clone());
        bound.binders.push(Binder { name: shown.to_owned(), slot, of: of.clone() });
        (Pattern::Binds(slot), Arc::new(Expr::Local(slot)))
    }

    /// The binding as a pattern, and as the value that it then has.
    pub fn bind(&mut self, binding: &tree::Pattern, of: &Type, bound: &mut Bound) -> (Pattern, Node) {
        let parts = match &binding.kind {
            PatternKind::Binds(name) => {
                let is_same = |earlier: &Binder| earlier.name == name.text && self.program.are_alike(&earlier.of, of);
                if bound.binders[bound.outer..].iter().any(is_same) {
                    self.complain(name.span, format!("{} is bound twice here", name.text));
                }
                return self.bind_one(&name.text, &name.text, of, bound);
            }
            PatternKind::Product(parts) => &parts[..],
            _ => &[],
        };
        let factors = self.factors(binding.span, parts.len(), of);
        let (patterns, values): (Vec<_>, Vec<_>) =
            parts.iter().zip(&factors).map(|(part, of)| self.bind(part, of, bound)).unzip();
        let whole = tuple(values);
        if self.program.is_subtype(of) {
            bound.guards.push(Arc::new(Expr::IsOfType(Arc::clone(&whole), of.clone())));
        }
        (Pattern::Tuple(patterns), whole)
    }

    /// Gives each binding as a pattern and as a value, with its type.
    pub fn bind_typings(&mut self, typings: &'a [Typing], bound: &mut Bound) -> Vec<(Pattern, Node, Type)> {
        let types: Vec<Type> = typings.iter().map(|typing| self.resolve(&typing.of)).collect();
        bound.outer = bound.binders.len();
        let mut all = Vec::new();
        for (typing, of) in typings.iter().zip(types) {
            for binding in &typing.bindings {
                let (pattern, value) = self.bind(binding, &of, bound);
                all.push((pattern, value, of.clone()));
            }
        }
        all
    }

    /// The values of the typings for which the predicate that `restriction` gives is true.
    pub fn domain(
        &mut self,
        span: Span,
        typings: &'a [Typing],
        restriction: impl FnOnce(&mut Self) -> Option<Node>,
    ) -> Arc<Domain> {
        let mut bound = Bound::default();
        let whole = tuple(self.bind_typings(typings, &mut bound).into_iter().map(|(_, value, _)| value).collect());
        bound.guards.extend(restriction(self).iter().flat_map(conjuncts));
        Domain::new(span, bound.binders, bound.guards, whole)
    }

    pub fn limitation(&mut self, span: Span, limitation: &'a Limitation) -> Arc<Domain> {
        self.domain(span, &limitation.typings, |this| {
            limitation.restriction.as_ref().map(|restriction| this.predicate(restriction))
        })
    }

    fn patterns(&mut self, parts: &'a [tree::Pattern], types: impl IntoIterator<Item = Type>) -> Vec<Pattern> {
        parts.iter().zip(types).map(|(part, of)| self.pattern(part, &of)).collect()
    }

    pub fn pattern(&mut self, pattern: &'a tree::Pattern, of: &Type) -> Pattern {
        let mut names = Vec::new();
        add_names(pattern, &mut names);
        if let Some((_, name)) = names
            .iter()
            .enumerate()
            .find(|(place, name)| names[..*place].iter().any(|earlier| earlier.text == name.text))
        {
            self.complain(name.span, format!("{} is bound twice here", name.text));
        }
        match &pattern.kind {
            PatternKind::Wildcard => Pattern::Wildcard,
            PatternKind::Binds(name) => Pattern::Binds(self.bind_name(&name.text, of.clone())),
            PatternKind::Equals(value) => Pattern::Equals(self.expect(value, of).node),
            PatternKind::Product(parts) => {
                let factors = self.factors(pattern.span, parts.len(), of);
                Pattern::Tuple(self.patterns(parts, factors))
            }
            PatternKind::Record(path, parts) => self.record_pattern(pattern.span, path, parts, of),
            PatternKind::List(first, rest) => {
                let element = match self.program.bare(of) {
                    Type::List(element) => Type::clone(element),
                    Type::Any => Type::Any,
                    _ => {
                        self.complain(
                            pattern.span,
                            format!("this pattern is a list, and the value has the type {}", self.shown(of)),
                        );
                        Type::Any
                    }
                };
                let first = self.patterns(first, std::iter::repeat(element.clone()));
                Pattern::List(first, rest.as_ref().map(|rest| Box::new(self.pattern(rest, &Type::list(element)))))
            }
        }
    }

    fn record_pattern(&mut self, span: Span, path: &Path, parts: &'a [tree::Pattern], of: &Type) -> Pattern {
        let named = self.look_up(path, "constructor", Entity::as_value);
        let fitting = named.iter().find_map(|(id, _)| {
            let Meaning::Constructor(id) = self.program.values[id.0].meaning else { return None };
            Some((id, self.coercion(&Type::Named(self.program.constructors[id.0].of), of)?))
        });
        let Some((id, coercion)) = fitting else {
            if !named.is_empty() {
                self.complain(path.name.span, format!("{} is no constructor of {}", path.name.text, self.shown(of)));
            }
            return Pattern::Tuple(self.patterns(parts, std::iter::repeat(Type::Any)));
        };
        let mut fields: Vec<Type> = self.program.constructors[id.0].fields.iter().map(|(_, of)| of.clone()).collect();
        let has_one_field = fields.len() == 1;
        if fields.len() != parts.len() {
            fields = self.factors(span, parts.len(), &Type::product(fields));
        }
        let inner = self.patterns(parts, fields);
        let inner = if has_one_field && inner.len() > 1 { vec![Pattern::Tuple(inner)] } else { inner };
        injected(Pattern::Record(id, inner), &coercion)
    }
}

fn add_names<'p>(pattern: &'p tree::Pattern, found: &mut Vec<&'p Name>) {
    match &pattern.kind {
        PatternKind::Binds(name) => found.push(name),
        PatternKind::Product(parts) | PatternKind::Record(_, parts) => {
            parts.iter().for_each(|part| add_names(part, found))
        }
        PatternKind::List(first, rest) => first.iter().chain(rest.as_deref()).for_each(|part| add_names(part, found)),
        PatternKind::Wildcard | PatternKind::Equals(_) => {}
    }
}

/// The pattern of a member of a union, as one of the union.
fn injected(pattern: Pattern, coercion: &Coercion) -> Pattern {
    match coercion {
        Coercion::Into(id, first) => Pattern::Record(*id, vec![injected(pattern, first)]),
        _ => pattern,
    }
}
