//! Type expressions.

use std::sync::Arc;

use super::Checker;
use super::accesses::Licence;
use super::bindings::Bound;
use super::scope::Entity;
use crate::nodes::{conjuncts, literal};
use crate::program::{Demand, Domain, Frame, Pattern, Subject, Subtype, SubtypeId};
use crate::source::Span;
use crate::syntax::tree::{self, Path, TypeKind};
use crate::types::{Access, Arrow, Type};
use crate::value::Value;

/// The most parts of a type that is written out in full.
pub const LARGEST_TYPE: usize = 2000;

impl<'a> Checker<'a> {
    pub fn named_type(&mut self, path: &Path) -> Type {
        self.look_up(path, "type", Entity::as_type).first().map_or(Type::Any, |&(id, _)| Type::Named(id))
    }

    pub fn resolve(&mut self, of: &'a tree::Type) -> Type {
        match &of.kind {
            TypeKind::Literal("Unit") => Type::Unit,
            TypeKind::Literal("Bool") => Type::Bool,
            TypeKind::Literal("Int") => Type::Int,
            TypeKind::Literal("Nat") => Type::Nat,
            TypeKind::Literal("Real") => Type::Real,
            TypeKind::Literal("Char") => Type::Char,
            TypeKind::Literal(_) => Type::list(Type::Char),
            TypeKind::Named(path) => self.named_type(path),
            TypeKind::Product(parts) => Type::product(parts.iter().map(|part| self.resolve(part)).collect()),
            TypeKind::Set(element) => Type::set(self.resolve(element)),
            TypeKind::List(element) => Type::list(self.resolve(element)),
            TypeKind::Map(key, image) => Type::map(self.resolve(key), self.resolve(image)),
            TypeKind::Function { from, to, is_total, accesses } => {
                let mut access = |access: &tree::Access| Access {
                    variable: access.variable.as_ref().and_then(|path| self.variable(path)),
                    may_write: access.may_write,
                };
                let accesses = accesses.iter().map(&mut access).collect();
                Type::Function(Arc::new(Arrow {
                    from: self.resolve(from),
                    to: self.resolve(to),
                    is_total: *is_total,
                    accesses,
                }))
            }
            TypeKind::Subtype(parts) => {
                let (binding, base, restriction) = &**parts;
                let base = self.resolve(base);
                self.subtype(of.span, binding, base, restriction)
            }
        }
    }

    fn subtype(&mut self, span: Span, binding: &'a tree::Pattern, base: Type, restriction: &'a tree::Expr) -> Type {
        let id = SubtypeId(self.program.subtypes.len());
        self.program.subtypes.push(Subtype {
            base: base.clone(),
            span,
            frame: Frame { captures: self.frame.size, size: self.frame.size },
            pattern: Pattern::Wildcard,
            restriction: literal(Value::Bool(true)),
            members: Domain::empty(span),
        });
        self.later(move |this| {
            let mut bound = Bound::default();
            let (pattern, whole) = this.bind(binding, &base, &mut bound);
            let predicate = this.predicate(restriction);
            this.hold_to(Licence::Pure, &predicate, restriction.span);
            if this.frame.captures == 0 {
                let inputs = Domain::new(span, bound.binders.clone(), bound.guards.clone(), whole.clone());
                let subject = this.subject(span, inputs, predicate.clone(), Demand::Nothing);
                this.add_subject(Subject { phrase: this.phrase(restriction.span), ..subject });
            }
            let subtype = &mut this.program.subtypes[id.0];
            subtype.members = Domain::new(span, bound.binders, [bound.guards, conjuncts(&predicate)].concat(), whole);
            subtype.frame = this.frame;
            subtype.pattern = pattern;
            subtype.restriction = predicate;
        });
        Type::Subtype(id)
    }

    /// For a message.
    pub fn shown(&self, of: &Type) -> String {
        let written = self.program.type_text(of, &self.context.home.qualifier);
        let maximal = self.program.type_text(&self.program.maximal(of), &self.context.home.qualifier);
        if written == maximal || written.replace("Nat", "Int") == maximal {
            written
        } else {
            format!("{written} (that is, {maximal})")
        }
    }
}
