//! Types, and how they relate.
//!
//! RSL checks only *maximal* types, in which `Nat` is `Int` and a subtype is its base. Types here keep what more is plain
//! from the text, so that a value is tested for a subtype only where it could be outside it.

use std::sync::Arc;

use crate::program::{ConstructorId, Program, SubtypeId, TypeId, TypeKind, VariableId};
use crate::syntax::on_one_line;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// Of `chaos`, of the elements of `{}`, and of whatever has an error. It fits everywhere.
    Any,
    Unit,
    Bool,
    Int,
    Nat,
    Real,
    Char,
    Named(TypeId),
    Subtype(SubtypeId),
    Product(Arc<[Type]>),
    Set(Arc<Type>),
    List(Arc<Type>),
    Map(Arc<Type>, Arc<Type>),
    Function(Arc<Arrow>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arrow {
    pub from: Type,
    pub to: Type,
    pub is_total: bool,
    pub accesses: Vec<Access>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Access {
    /// `None` is any variable.
    pub variable: Option<VariableId>,
    pub may_write: bool,
}

impl Type {
    pub fn set(element: Self) -> Self {
        Self::Set(Arc::new(element))
    }

    pub fn list(element: Self) -> Self {
        Self::List(Arc::new(element))
    }

    pub fn map(key: Self, image: Self) -> Self {
        Self::Map(Arc::new(key), Arc::new(image))
    }

    /// A single part is no product, and none at all is `Unit`.
    pub fn product(mut parts: Vec<Self>) -> Self {
        match parts.len() {
            0 => Self::Unit,
            1 => parts.remove(0),
            _ => Self::Product(parts.into()),
        }
    }

    pub fn function(from: Self, to: Self, is_total: bool) -> Self {
        Self::Function(Arc::new(Arrow { from, to, is_total, accesses: Vec::new() }))
    }

    /// The types that it is built from.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Product(parts) => parts.iter().collect(),
            Self::Set(element) | Self::List(element) => vec![element],
            Self::Map(key, image) => vec![key, image],
            Self::Function(arrow) => vec![&arrow.from, &arrow.to],
            _ => Vec::new(),
        }
    }

    fn is_built_like(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
            && !self.parts().is_empty()
            && self.parts().len() == other.parts().len()
    }
}

impl Program {
    /// What an abbreviation stands for, or what a subtype is a part of.
    pub fn unfolded(&self, of: &Type) -> Option<&Type> {
        match of {
            Type::Named(id) => match &self.types[id.0].kind {
                TypeKind::Abbreviation(meant) => Some(meant),
                _ => None,
            },
            Type::Subtype(id) => Some(&self.subtypes[id.0].base),
            _ => None,
        }
    }

    /// The type, and all that it unfolds to.
    pub fn layers<'a>(&'a self, of: &'a Type) -> impl Iterator<Item = &'a Type> {
        std::iter::successors(Some(of), |of| self.unfolded(of))
    }

    /// The type with its outermost form showing.
    pub fn bare<'a>(&'a self, of: &'a Type) -> &'a Type {
        self.layers(of).last().unwrap_or(of)
    }

    /// Whether a restriction lies over its outermost form.
    pub fn is_subtype(&self, of: &Type) -> bool {
        self.layers(of).any(|layer| matches!(layer, Type::Subtype(_)))
    }

    /// The constructors of a variant type, or none.
    pub fn constructors_of(&self, of: &Type) -> &[ConstructorId] {
        match self.bare(of) {
            Type::Named(id) => match &self.types[id.0].kind {
                TypeKind::Variants { constructors, .. } => constructors,
                _ => &[],
            },
            _ => &[],
        }
    }

    /// Whether its constructors build all its values.
    pub fn is_closed_variant(&self, of: &Type) -> bool {
        matches!(self.bare(of), Type::Named(id) if matches!(self.types[id.0].kind, TypeKind::Variants { has_wildcard: false, .. }))
    }

    /// The constructors that make a union of its members, or none.
    pub fn injections_into(&self, of: &Type) -> &[ConstructorId] {
        let is_union = matches!(self.bare(of), Type::Named(id) if matches!(self.types[id.0].kind, TypeKind::Variants { is_union: true, .. }));
        if is_union { self.constructors_of(of) } else { &[] }
    }

    /// A type that holds the values of both, if they have the same maximal type.
    pub fn join(&self, a: &Type, b: &Type) -> Option<Type> {
        if a == b {
            return Some(a.clone());
        }
        match (self.bare(a), self.bare(b)) {
            (Type::Any, _) => Some(b.clone()),
            (_, Type::Any) => Some(a.clone()),
            (a, b) if a == b => Some(a.clone()),
            (Type::Int | Type::Nat, Type::Int | Type::Nat) => Some(Type::Int),
            (a, b) if a.is_built_like(b) => {
                let parts = a.parts().into_iter().zip(b.parts()).map(|(a, b)| self.join(a, b));
                let parts = parts.collect::<Option<Vec<_>>>()?;
                let part = |place: usize| parts[place].clone();
                Some(match (a, b) {
                    (Type::Set(_), _) => Type::set(part(0)),
                    (Type::List(_), _) => Type::list(part(0)),
                    (Type::Map(..), _) => Type::map(part(0), part(1)),
                    (Type::Function(a), Type::Function(b)) => {
                        Type::function(part(0), part(1), a.is_total && b.is_total)
                    }
                    _ => Type::product(parts),
                })
            }
            _ => None,
        }
    }

    pub fn are_alike(&self, a: &Type, b: &Type) -> bool {
        self.join(a, b).is_some()
    }

    /// The type with no restriction on it or on its parts.
    pub fn maximal(&self, of: &Type) -> Type {
        match self.bare(of) {
            Type::Nat => Type::Int,
            Type::Product(parts) => Type::Product(parts.iter().map(|part| self.maximal(part)).collect()),
            Type::Set(element) => Type::set(self.maximal(element)),
            Type::List(element) => Type::list(self.maximal(element)),
            Type::Map(key, image) => Type::map(self.maximal(key), self.maximal(image)),
            other => other.clone(),
        }
    }

    /// Whether it is plain that each value of `part` is one of `whole`, which is alike. A record's fields are checked
    /// when it is built, and a function's argument and result when it is applied.
    pub fn is_within(&self, part: &Type, whole: &Type) -> bool {
        if self.layers(part).any(|layer| layer == whole || *layer == Type::Any) {
            return true;
        }
        match whole {
            Type::Nat | Type::Subtype(_) => false,
            Type::Named(_) => self.unfolded(whole).is_none_or(|meant| self.is_within(part, meant)),
            Type::Function(_) => true,
            _ => {
                self.bare(part).parts().into_iter().zip(whole.parts()).all(|(part, whole)| self.is_within(part, whole))
            }
        }
    }

    /// How many slots of the frame that it was written in its restrictions may read.
    pub fn captures_of(&self, of: &Type) -> usize {
        let own = if let Type::Subtype(id) = of { self.subtypes[id.0].frame.captures } else { 0 };
        let inner = of.parts().into_iter().chain(self.unfolded(of));
        inner.map(|part| self.captures_of(part)).fold(own, usize::max)
    }

    /// Whether it has at most so many parts when it is written out. One that is defined by itself has not.
    pub fn is_small(&self, of: &Type, most: usize) -> bool {
        let mut waiting = vec![of];
        for _ in 0..most {
            let Some(next) = waiting.pop() else { return true };
            waiting.extend(next.parts().into_iter().chain(self.unfolded(next)));
        }
        false
    }

    /// What a function of the type may do to variables, once it has all its arguments.
    pub fn accesses(&self, of: &Type) -> Vec<Access> {
        match self.bare(of) {
            Type::Function(arrow) => [arrow.accesses.clone(), self.accesses(&arrow.to)].concat(),
            _ => Vec::new(),
        }
    }

    /// The bare types of its values and of all their parts, but for those inside a function.
    pub fn types_within<'a>(&'a self, of: &'a Type) -> Vec<&'a Type> {
        let mut found = Vec::new();
        let mut waiting = vec![of];
        while let Some(next) = waiting.pop().map(|of| self.bare(of)) {
            match next {
                Type::Named(_) if found.contains(&next) => continue,
                Type::Named(_) => waiting.extend(
                    self.constructors_of(next).iter().flat_map(|id| &self.constructors[id.0].fields).map(|(_, of)| of),
                ),
                Type::Function(_) => {}
                other => waiting.extend(other.parts()),
            }
            found.push(next);
        }
        found
    }

    pub fn may_hold_function(&self, of: &Type) -> bool {
        self.types_within(of).iter().any(|part| matches!(part, Type::Function(_)))
    }

    /// In RSL's notation, as it is written inside the object with this qualifier.
    pub fn type_text(&self, of: &Type, inside: &str) -> String {
        let text = |of| self.type_text(of, inside);
        let operand = |of: &Type| match of {
            Type::Product(_) | Type::Map(..) | Type::Function(_) => format!("({})", self.type_text(of, inside)),
            _ => self.type_text(of, inside),
        };
        match of {
            Type::Any => "_".to_owned(),
            Type::Named(id) => {
                let definition = &self.types[id.0];
                format!(
                    "{}{}",
                    definition.home.qualifier.strip_prefix(inside).unwrap_or(&definition.home.qualifier),
                    definition.name
                )
            }
            Type::Subtype(id) => on_one_line(self.sources.text(self.subtypes[id.0].span)),
            Type::Product(parts) => parts.iter().map(operand).collect::<Vec<_>>().join(" >< "),
            Type::Set(element) => operand(element) + "-set",
            Type::List(element) if **element == Type::Char => "Text".to_owned(),
            Type::List(element) => operand(element) + "-list",
            Type::Map(key, image) => format!("{} -m-> {}", operand(key), text(image)),
            Type::Function(arrow) => {
                let from =
                    if matches!(arrow.from, Type::Product(_)) { text(&arrow.from) } else { operand(&arrow.from) };
                format!("{from} {} {}", if arrow.is_total { "->" } else { "-~->" }, text(&arrow.to))
            }
            literal => format!("{literal:?}"),
        }
    }
}
