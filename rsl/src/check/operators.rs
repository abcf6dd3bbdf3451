//! The types of the built-in operators.

use std::sync::Arc;

use super::Checker;
use super::readings::{Reading, Readings, best_first, combinations};
use crate::nodes::not;
use crate::program::{Expr, Infix, Node, Prefix, Relation};
use crate::source::Span;
use crate::syntax::tree::{Name, Path};
use crate::types::Type;

impl Checker<'_> {
    /// With the meanings that the specification adds, which win over a built-in one of the same type.
    pub fn operator(&mut self, operator: &Name, operands: &[Readings], span: Span) -> Readings {
        let path = Path { objects: Vec::new(), name: operator.clone() };
        let defined = self.entities(&path, |entity| Some(entity.clone())).unwrap_or_default();
        let mut found = self.applications(&self.visible(defined, span), operands, span);
        let penalty = found.iter().map(|reading| reading.rank + 1).max().unwrap_or(0);
        for combination in combinations(operands) {
            let built_in = match combination[..] {
                // An operand of this type never has a value.
                _ if combination.iter().any(|operand| operand.of == Type::Any) => {
                    let nodes = combination.iter().map(|operand| Arc::clone(&operand.node)).collect();
                    Some((Type::Any, Arc::new(Expr::Tuple(nodes))))
                }
                [operand] => self.prefix(&operator.text, operand, span),
                [left, right] => self
                    .relation_of(&operator.text, left, right, span)
                    .or_else(|| self.infix(&operator.text, left, right, span)),
                _ => None,
            };
            let rank = penalty + combination.iter().map(|operand| operand.rank).sum::<u32>();
            found.extend(built_in.map(|(of, node)| Reading { of, node, rank }));
        }
        if found.is_empty() {
            let types: Vec<String> = operands.iter().map(|operand| self.types_of(operand)).collect();
            return self
                .fail(operator.span, format!("`{}` cannot be applied to {}", operator.text, types.join(" and ")));
        }
        best_first(found)
    }

    /// A specification may give an operator a meaning only for operands that it has none for. `=` has one for all, and
    /// may get another.
    pub fn refuse_built_in(&mut self, operator: &Name, of: &Type) {
        let Type::Function(arrow) = self.program.bare(of) else { return };
        let operand = |of: &Type| Reading { of: of.clone(), ..Reading::faulty() };
        let name = &*operator.text;
        let has_meaning = match self.program.bare(&arrow.from) {
            _ if ["=", "~="].contains(&name) => false,
            Type::Product(parts) if parts.len() == 2 => {
                let [left, right] = [&parts[0], &parts[1]].map(operand);
                self.program.are_alike(&left.of, &right.of)
                    && self
                        .infix(name, &left, &right, operator.span)
                        .is_some_and(|(result, _)| self.program.are_alike(&result, &arrow.to))
            }
            from => self
                .prefix(name, &operand(from), operator.span)
                .is_some_and(|(result, _)| self.program.are_alike(&result, &arrow.to)),
        };
        if has_meaning && self.mistakes.is_empty() {
            self.complain(operator.span, format!("`{name}` has a meaning of its own for the type {}", self.shown(of)));
        }
    }

    fn prefix(&self, operator: &str, operand: &Reading, span: Span) -> Option<(Type, Node)> {
        use Type::{Int, List, Map, Nat, Real, Set};
        let of = self.program.bare(&operand.of);
        let (prefix, result) = match (operator, of) {
            ("+", Int | Nat | Real) => return Some((of.clone(), Arc::clone(&operand.node))),
            ("-", Int | Nat) => (Prefix::Negate, Int),
            ("-", Real) => (Prefix::Negate, Real),
            ("abs", Int | Nat) => (Prefix::Abs, Nat),
            ("abs", Real) => (Prefix::Abs, Real),
            ("int", Real) => (Prefix::Int, Int),
            ("real", Int | Nat) => (Prefix::Real, Real),
            ("card", Set(_)) | ("len", List(_)) => (Prefix::Card, Nat),
            ("inds", List(_)) => (Prefix::Inds, Type::set(Nat)),
            ("elems", List(element)) => (Prefix::Elems, Set(Arc::clone(element))),
            ("hd", List(element) | Set(element) | Map(element, _)) => (Prefix::Head, Type::clone(element)),
            ("tl", List(_)) => (Prefix::Tail, of.clone()),
            ("dom", Map(key, _)) => (Prefix::Dom, Set(Arc::clone(key))),
            ("rng", Map(_, image)) => (Prefix::Rng, Set(Arc::clone(image))),
            _ => return None,
        };
        Some((result, Arc::new(Expr::Prefix(prefix, Arc::clone(&operand.node), span))))
    }

    /// Both operands as values of one type, which has no restriction on its outermost form.
    fn alike(&self, left: &Reading, right: &Reading, span: Span) -> Option<(Type, Node, Node)> {
        let right = self.fit(right, &left.of, span).unwrap_or_else(|| right.clone());
        let left = self.fit(left, &right.of, span)?;
        Some((self.program.join(self.program.bare(&left.of), self.program.bare(&right.of))?, left.node, right.node))
    }

    fn relation_of(&self, operator: &str, left: &Reading, right: &Reading, span: Span) -> Option<(Type, Node)> {
        use Type::{Int, List, Map, Nat, Real, Set};
        let (relation, left, right) = if let "isin" | "~isin" = operator {
            let (Set(element) | List(element) | Map(element, _)) = self.program.bare(&right.of) else { return None };
            (Relation::In, self.fit(left, element, span)?.node, Arc::clone(&right.node))
        } else {
            let (of, left, right) = self.alike(left, right, span)?;
            let relation = match (operator, &of) {
                ("=" | "~=", _) if self.program.may_hold_function(&of) => Relation::EqualFunctions,
                ("=" | "~=", _) => Relation::Equal,
                ("<", Int | Nat | Real) => Relation::Less,
                ("<=", Int | Nat | Real) => Relation::AtMost,
                (">", Int | Nat | Real) => Relation::Greater,
                (">=", Int | Nat | Real) => Relation::AtLeast,
                ("<<", Set(_)) => Relation::ProperSubset,
                ("<<=", Set(_)) => Relation::Subset,
                (">>", Set(_)) => Relation::ProperSuperset,
                (">>=", Set(_)) => Relation::Superset,
                _ => return None,
            };
            (relation, left, right)
        };
        let node = Arc::new(Expr::Relation(relation, left, right, span));
        Some((Type::Bool, if operator.starts_with('~') { not(&node) } else { node }))
    }

    fn infix(&self, operator: &str, left: &Reading, right: &Reading, span: Span) -> Option<(Type, Node)> {
        use Type::{Function, Int, List, Map, Nat, Real, Set};
        let built = |infix, of: Type, right: Node| {
            Some((of, Arc::new(Expr::Infix(infix, Arc::clone(&left.node), right, span))))
        };
        let own = self.program.bare(&left.of);
        match (operator, own, self.program.bare(&right.of)) {
            ("\\", Map(key, _) | Set(key), Set(_)) => {
                return built(Infix::Difference, own.clone(), self.fit(right, &Set(Arc::clone(key)), span)?.node);
            }
            ("/", Map(key, _), Set(_)) => {
                return built(Infix::RestrictTo, own.clone(), self.fit(right, &Set(Arc::clone(key)), span)?.node);
            }
            ("**", Real, Real) => return built(Infix::Power, Real, Arc::clone(&right.node)),
            ("#", Map(key, image), Map(inner_key, middle)) if self.program.are_alike(key, middle) => {
                return built(Infix::Compose, Map(Arc::clone(inner_key), Arc::clone(image)), Arc::clone(&right.node));
            }
            ("#", Function(outer), Function(inner)) if self.program.are_alike(&outer.from, &inner.to) => {
                let is_total = outer.is_total && inner.is_total && self.program.is_within(&inner.to, &outer.from);
                return built(
                    Infix::Compose,
                    Type::function(inner.from.clone(), outer.to.clone(), is_total),
                    Arc::clone(&right.node),
                );
            }
            _ => {}
        }
        let (mut of, left, right) = self.alike(left, right, span)?;
        let infix = match (operator, &of) {
            ("+", Int | Nat | Real) => Infix::Add,
            ("-", Int | Nat | Real) => Infix::Subtract,
            ("*", Int | Nat | Real) => Infix::Multiply,
            ("/", Int | Nat | Real) => Infix::Divide,
            ("\\", Int | Nat) => Infix::Remainder,
            ("**", Int | Nat) => Infix::Power,
            ("union", Set(_)) => Infix::Union,
            ("union", Map(..)) => Infix::MapUnion,
            ("inter", Set(_)) => Infix::Inter,
            ("!!", Map(..)) => Infix::Override,
            ("^", List(_)) => Infix::Concatenate,
            _ => return None,
        };
        if infix == Infix::Subtract && of == Nat {
            of = Int;
        }
        Some((of, Arc::new(Expr::Infix(infix, left, right, span))))
    }
}
