//! From rossi's typed formulas to the form that is evaluated.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use rossi::formula::tag::{AssocPredOp, BinaryPredOp, LiteralPredOp, QuantPredOp};
use rossi::formula::{self as source, BoundIdentDecl, ExpressionKind, PredicateKind};

use crate::solve::{Plan, Unknown};
use crate::syntax::{
    Atom, BOUND_SLOTS, Binary, Comprehension, Expr, Expression, Pred, Predicate, Reads, Relation, Slot, Type, Unary,
    Universal, conjuncts, not, relation,
};
use crate::value::Value;

const THEORY: &str = "it uses an operator or a type of the Theory plug-in, which is unsupported";

type Compiled<T> = Result<T, &'static str>;

/// `S`, if the predicate is the negation of `∃b · ∀x · x ∈ S ⇒ x ≤ b`, or of that with `≥`. Well-definedness asks this of
/// every `max` and `min`.
fn said_to_be_bounded(predicate: &Predicate) -> Option<Expr> {
    let only_conjunct = |all: &Universal| {
        let checks: Vec<_> = all.plan.checks().collect();
        if let ([check], [(slot, _)]) = (&checks[..], &all.names[..]) {
            Some((*slot, Arc::clone(&check.predicate)))
        } else {
            None
        }
    };
    let Predicate::ForAll(outer) = predicate else { return None };
    let (bound, claim) = only_conjunct(outer)?;
    let Predicate::ForAll(inner) = &*claim else { return None };
    let (element, guard) = only_conjunct(inner)?;
    let Predicate::Relation(Relation::In, member, set) = &*guard else { return None };
    let Predicate::Relation(Relation::Le, left, right) = &*inner.body else { return None };
    let [&Expression::Name(member), &Expression::Name(left), &Expression::Name(right)] = [&**member, left, right]
    else {
        return None;
    };
    let compares_the_two = [left, right] == [bound, element] || [left, right] == [element, bound];
    let reads = set.slots();
    (member == element && compares_the_two && !reads.contains(&bound) && !reads.contains(&element))
        .then(|| Arc::clone(set))
}

/// Gives each free identifier of a project its slot.
#[derive(Debug, Default)]
pub struct Compiler {
    slots: HashMap<String, Slot>,
    names: Vec<String>,
    /// The slots of the bound identifiers in scope, innermost last.
    bound: Vec<Slot>,
    depth: Slot,
    /// Every integer literal that has been compiled.
    pub literals: Vec<i64>,
    /// Those of them that a `card` is compared with, as far as a set of that size is worth building.
    pub counts: BTreeSet<u32>,
    known: HashMap<source::Predicate, Pred>,
    lemmas: HashMap<source::Predicate, Pred>,
}

impl Compiler {
    pub fn slot(&mut self, name: &str) -> Slot {
        *self.slots.entry(name.to_owned()).or_insert_with(|| {
            self.names.push(name.to_owned());
            BOUND_SLOTS + self.names.len() as Slot - 1
        })
    }

    pub fn name(&self, slot: Slot) -> &str {
        &self.names[(slot - BOUND_SLOTS) as usize]
    }

    pub fn slot_count(&self) -> usize {
        BOUND_SLOTS as usize + self.names.len()
    }

    pub fn of_type(&mut self, of: &source::Type) -> Compiled<Type> {
        Ok(match of {
            source::Type::Bool => Type::Bool,
            source::Type::Int => Type::Int,
            source::Type::Given(name) => Type::Carrier(self.slot(name)),
            source::Type::Pow(base) => Type::Pow(Box::new(self.of_type(base)?)),
            source::Type::Prod(a, b) => Type::Product(Box::new(self.of_type(a)?), Box::new(self.of_type(b)?)),
            source::Type::Parametric { .. } => return Err(THEORY),
        })
    }

    /// A predicate without dangling identifiers. Equal predicates give the same one.
    pub fn closed(&mut self, predicate: &source::Predicate) -> Compiled<Pred> {
        if let Some(known) = self.known.get(predicate) {
            return Ok(Arc::clone(known));
        }
        self.bound = Vec::new();
        self.depth = 0;
        let compiled = self.predicate(predicate)?;
        self.known.insert(predicate.clone(), Arc::clone(&compiled));
        Ok(compiled)
    }

    /// That the predicate is well defined.
    pub fn lemma(&mut self, predicate: &source::Predicate) -> Compiled<Pred> {
        if let Some(known) = self.lemmas.get(predicate) {
            return Ok(Arc::clone(known));
        }
        let lemma = self.closed(&predicate.wd_lemma())?;
        self.lemmas.insert(predicate.clone(), Arc::clone(&lemma));
        Ok(lemma)
    }

    /// Runs `inside` with the declarations in scope. It also gets a spare slot.
    fn binding<T>(
        &mut self,
        declarations: &[BoundIdentDecl],
        inside: impl FnOnce(&mut Self, &[Unknown], Slot) -> Compiled<T>,
    ) -> Compiled<T> {
        let first = self.depth;
        let outer = self.bound.len();
        self.depth += declarations.len() as Slot + 1;
        if self.depth > BOUND_SLOTS {
            return Err("it has more than 255 bound identifiers in scope at once");
        }
        let declare = |(slot, declaration): (Slot, &BoundIdentDecl)| {
            Ok(Unknown { slot, of: self.of_type(declaration.ty().ok_or("a bound identifier has no type")?)? })
        };
        let unknowns = (first..).zip(declarations).map(declare).collect::<Compiled<Vec<_>>>()?;
        self.bound.extend(unknowns.iter().map(|unknown| unknown.slot));
        let result = inside(self, &unknowns, self.depth - 1);
        self.bound.truncate(outer);
        self.depth = first;
        result
    }

    fn universal(
        &mut self,
        declarations: &[BoundIdentDecl],
        body: &source::Predicate,
        negated: bool,
    ) -> Compiled<Pred> {
        self.binding(declarations, |compiler, unknowns, _| {
            let mut guards = Vec::new();
            let mut body = compiler.predicate(body)?;
            if negated {
                guards = conjuncts(&body);
                body = Arc::new(Predicate::Literal(false));
            }
            loop {
                body = match &*body {
                    Predicate::Implies(antecedent, consequent) => {
                        guards.extend(conjuncts(antecedent));
                        Arc::clone(consequent)
                    }
                    Predicate::Not(inner) => {
                        guards.extend(conjuncts(inner));
                        Arc::new(Predicate::Literal(false))
                    }
                    _ => break,
                };
            }
            let names = unknowns.iter().zip(declarations).map(|(u, d)| (u.slot, d.name().to_owned())).collect();
            Ok(Arc::new(Predicate::ForAll(Arc::new(Universal::new(names, Plan::new(unknowns, &guards), body)))))
        })
    }

    fn predicate(&mut self, predicate: &source::Predicate) -> Compiled<Pred> {
        Ok(Arc::new(match predicate.kind() {
            PredicateKind::Literal(literal) => Predicate::Literal(*literal == LiteralPredOp::BTrue),
            PredicateKind::Relational { op, left, right } => {
                let a = self.expression(left)?;
                let b = self.expression(right)?;
                if let (Expression::Unary(Unary::KCard, _), &Expression::Literal(Value::Int(count @ 4..=200)))
                | (&Expression::Literal(Value::Int(count @ 4..=200)), Expression::Unary(Unary::KCard, _)) =
                    (&*a, &*b)
                {
                    self.counts.insert(count as u32);
                }
                return Ok(match op {
                    Relation::Gt => relation(Relation::Lt, &b, &a),
                    Relation::Ge => relation(Relation::Le, &b, &a),
                    Relation::NotEqual => not(relation(Relation::Equal, &a, &b)),
                    Relation::NotIn => not(relation(Relation::In, &a, &b)),
                    Relation::NotSubset => not(relation(Relation::Subset, &a, &b)),
                    Relation::NotSubsetEq => not(relation(Relation::SubsetEq, &a, &b)),
                    _ => relation(*op, &a, &b),
                });
            }
            PredicateKind::Binary { op, left, right } => {
                let make = if *op == BinaryPredOp::LImp { Predicate::Implies } else { Predicate::Equivalent };
                make(self.predicate(left)?, self.predicate(right)?)
            }
            PredicateKind::Associative { op, children } => {
                let make = if *op == AssocPredOp::LAnd { Predicate::And } else { Predicate::Or };
                make(children.iter().map(|child| self.predicate(child)).collect::<Compiled<_>>()?)
            }
            PredicateKind::Not(inner) => return Ok(not(self.predicate(inner)?)),
            PredicateKind::Quantified { op: QuantPredOp::Forall, decls, pred } => {
                return self.universal(decls, pred, false);
            }
            PredicateKind::Quantified { decls, pred, .. } => {
                let for_none = self.universal(decls, pred, true)?;
                match said_to_be_bounded(&for_none) {
                    // No search could name the bound, but a finite set has one.
                    Some(set) => Predicate::Or(vec![Arc::new(Predicate::Finite(set)), not(for_none)]),
                    None => Predicate::Not(for_none),
                }
            }
            PredicateKind::Simple(set) => Predicate::Finite(self.expression(set)?),
            PredicateKind::Multiple(sets) => {
                let (whole, parts) = sets.split_first().ok_or("a partition has no set")?;
                Predicate::Partition(self.expression(whole)?, self.expressions(parts)?)
            }
            _ => return Err(THEORY),
        }))
    }

    fn expressions(&mut self, all: &[source::Expression]) -> Compiled<Vec<Expr>> {
        all.iter().map(|expression| self.expression(expression)).collect()
    }

    /// The type of a set's elements.
    fn element_type(&mut self, set: &source::Expression) -> Compiled<Type> {
        match set.ty() {
            Some(source::Type::Pow(base)) => self.of_type(base),
            _ => Err("a set has no type"),
        }
    }

    fn atom(&mut self, atom: Atom, expression: &source::Expression) -> Compiled<Expression> {
        Ok(match atom {
            Atom::True | Atom::False => Expression::Literal(Value::Bool(atom == Atom::True)),
            Atom::EmptySet => Expression::Literal(Value::sorted(Vec::new())),
            Atom::Natural | Atom::Natural1 => Expression::From(i64::from(atom == Atom::Natural1)),
            Atom::Integer | Atom::Bool => Expression::All(self.element_type(expression)?),
            _ => match self.element_type(expression)? {
                Type::Product(arguments, _) => Expression::Builtin(atom, *arguments),
                _ => return Err("a function has no type"),
            },
        })
    }

    fn expression(&mut self, expression: &source::Expression) -> Compiled<Expr> {
        Ok(Arc::new(match expression.kind() {
            ExpressionKind::FreeIdentifier(name) => Expression::Name(self.slot(name)),
            ExpressionKind::BoundIdentifier(index) => {
                Expression::Name(*self.bound.iter().rev().nth(*index as usize).ok_or("an identifier is not bound")?)
            }
            ExpressionKind::IntegerLiteral(digits) => i64::try_from(digits).map_or(Expression::Huge, |n| {
                self.literals.push(n);
                Expression::Literal(Value::Int(n))
            }),
            ExpressionKind::SetExtension(elements) => Expression::Listed(self.expressions(elements)?),
            ExpressionKind::Atomic(atom) => self.atom(*atom, expression)?,
            ExpressionKind::Bool(predicate) => Expression::Bool(self.predicate(predicate)?),
            ExpressionKind::Unary { op: Unary::Pow, .. } if expression.is_type_expression() => {
                Expression::All(self.element_type(expression)?)
            }
            ExpressionKind::Unary { op, child } => Expression::Unary(*op, self.expression(child)?),
            ExpressionKind::Binary { op, left, right } => {
                Expression::Binary(*op, self.expression(left)?, self.expression(right)?)
            }
            ExpressionKind::Associative { op, children } => Expression::Chain(*op, self.expressions(children)?),
            ExpressionKind::Quantified { op, decls, pred, expr, .. } => {
                let set = self.binding(decls, |compiler, unknowns, key| {
                    let guards = conjuncts(&compiler.predicate(pred)?);
                    let element = compiler.expression(expr)?;
                    let left =
                        if let Expression::Binary(Binary::Mapsto, left, _) = &*element { left } else { &element };
                    let keyed =
                        [vec![relation(Relation::Equal, left, &Arc::new(Expression::Name(key)))], guards.clone()];
                    let plan = Plan::new(unknowns, &guards);
                    let by_key = Plan::new(unknowns, &keyed.concat());
                    Ok(Comprehension::new(plan, element, by_key, key))
                })?;
                Expression::Gather(*op, Arc::new(set))
            }
            ExpressionKind::Ascription { expr, .. } => return self.expression(expr),
            _ => return Err(THEORY),
        }))
    }
}
