//! From Event-B predicates to linear inequalities that follow from them.
//!
//! Whatever is not linear arithmetic becomes an integer variable: a term of another type stands for a number that is
//! the same just for equal values, and a predicate for a number that is positive just if it holds. A `∀` is applied to
//! the terms that occur, and an `∃` gets a fresh name. Any model of the predicates thus gives a solution.

use std::collections::{HashMap, HashSet};

use rossi::formula::tag::{AssocPredOp, BinaryPredOp, LiteralPredOp, QuantPredOp};
use rossi::formula::{BoundIdentDecl, Expression, ExpressionKind, FormulaFactory, Predicate, PredicateKind, Type};

use super::cases::Ground;
use super::linear::Sum;
use crate::syntax::{Atom, Binary, Chain, Relation, Unary};

/// How many terms of one type, and how many lists of terms, a `∀` is applied to.
const MAX_TERMS: usize = 12;
const MAX_INSTANCES: usize = 150;
/// After so many parts, the rest is left out.
const MAX_PARTS: usize = 5000;

/// What a variable stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Quantity {
    Value(Expression),
    /// The number of elements of a set, and 1 for an infinite set.
    Size(Expression),
    /// The quotient that goes with a `mod`.
    Quotient(Expression),
    Holds(Predicate),
    IsFinite(Expression),
    Contains {
        set: Expression,
        element: Expression,
    },
}

/// What a fresh name stands for, if there is such a thing.
#[derive(PartialEq, Eq, Hash)]
pub enum Witness {
    /// The bound identifier at this place in an instance that makes the `∃` true, or the `∀` false.
    Instance(Predicate, usize),
    Element(Expression),
    OnlyIn {
        set: Expression,
        not_in: Expression,
    },
    OfType(Type),
}

pub struct Translator {
    factory: FormulaFactory,
    /// Variable `n` stands for quantity `n`.
    pub quantities: Vec<Quantity>,
    variables: HashMap<Quantity, usize>,
    witnesses: HashMap<Witness, Expression>,
    /// The terms met so far, in order, and how many of them were met before this round.
    terms: Vec<Expression>,
    known_terms: HashSet<Expression>,
    usable_terms: usize,
    parts: usize,
}

impl Translator {
    pub fn new(factory: FormulaFactory) -> Self {
        Self {
            factory,
            quantities: Vec::new(),
            variables: HashMap::new(),
            witnesses: HashMap::new(),
            terms: Vec::new(),
            known_terms: HashSet::new(),
            usable_terms: 0,
            parts: 0,
        }
    }

    /// A consequence of all the predicates. Each call can use the terms that the calls before it met.
    pub fn round(&mut self, predicates: &[Predicate]) -> Ground {
        self.usable_terms = self.terms.len();
        self.parts = 0;
        let mut all: Vec<Ground> = predicates.iter().map(|predicate| self.predicate(predicate, true)).collect();
        // A law may bring in further quantities, whose laws are wanted too.
        let mut variable = 0;
        while variable < self.quantities.len() && !self.is_full() {
            all.push(self.laws(variable));
            variable += 1;
        }
        Ground::All(all)
    }

    /// Counts one part of the result.
    pub fn is_full(&mut self) -> bool {
        self.parts += 1;
        self.parts > MAX_PARTS
    }

    pub fn variable(&mut self, quantity: Quantity) -> Sum {
        let variable = self.variables.entry(quantity).or_insert_with_key(|quantity| {
            self.quantities.push(quantity.clone());
            self.quantities.len() - 1
        });
        Sum::variable(*variable)
    }

    /// That a quantity which stands for a predicate has the truth value `wanted`.
    pub fn flag(&mut self, quantity: Quantity, wanted: bool) -> Ground {
        Ground::at_most(&Sum::constant(1), &self.variable(quantity), wanted)
    }

    pub fn witness(&mut self, witness: Witness, of: &Type) -> Expression {
        // No identifier of a project can be spelled so.
        let name = format!("#{}", self.witnesses.len());
        let fresh = || self.factory.free_identifier(name, None, Some(of.clone()));
        self.witnesses.entry(witness).or_insert_with(fresh).clone()
    }

    pub fn note_term(&mut self, term: &Expression) {
        if self.known_terms.insert(term.clone()) {
            self.terms.push(term.clone());
        }
    }

    /// The terms that a `∀` over this type is applied to. No type is empty, so there is always one.
    pub fn terms_of(&mut self, of: &Type) -> Vec<Expression> {
        let usable = self.terms[..self.usable_terms].iter().filter(|term| term.ty() == Some(of));
        let terms: Vec<_> = usable.take(MAX_TERMS).cloned().collect();
        if terms.is_empty() { vec![self.witness(Witness::OfType(of.clone()), of)] } else { terms }
    }

    /// A consequence of the predicate's having the truth value `wanted`.
    pub fn predicate(&mut self, predicate: &Predicate, wanted: bool) -> Ground {
        if self.is_full() {
            return Ground::TRUE;
        }
        match predicate.kind() {
            PredicateKind::Literal(literal) => Ground::literal((*literal == LiteralPredOp::BTrue) == wanted),
            PredicateKind::Not(inner) => self.predicate(inner, !wanted),
            PredicateKind::Associative { op, children } => {
                let parts = children.iter().map(|child| self.predicate(child, wanted));
                if *op == AssocPredOp::LAnd { Ground::and(parts, wanted) } else { Ground::or(parts, wanted) }
            }
            PredicateKind::Binary { op: BinaryPredOp::LImp, left, right } => {
                Ground::or([self.predicate(left, !wanted), self.predicate(right, wanted)], wanted)
            }
            PredicateKind::Binary { op: BinaryPredOp::LEqv, left, right } => {
                let case =
                    |truth| Ground::All(vec![self.predicate(left, truth), self.predicate(right, truth == wanted)]);
                Ground::Any([true, false].map(case).into())
            }
            PredicateKind::Relational { op, left, right } => self.relation(*op, left, right, wanted),
            PredicateKind::Simple(set) => self.flag(Quantity::IsFinite(set.clone()), wanted),
            kind => {
                let meaning = match kind {
                    PredicateKind::Quantified { op, decls, .. } => self.quantified(predicate, *op, decls, wanted),
                    PredicateKind::Multiple(sets) if wanted => self.partition(sets),
                    _ => None,
                };
                let as_a_whole = self.flag(Quantity::Holds(predicate.clone()), wanted);
                Ground::All([as_a_whole].into_iter().chain(meaning).collect())
            }
        }
    }

    fn quantified(
        &mut self,
        predicate: &Predicate,
        op: QuantPredOp,
        declarations: &[BoundIdentDecl],
        wanted: bool,
    ) -> Option<Ground> {
        let is_universal = (op == QuantPredOp::Forall) == wanted;
        let mut instances = vec![Vec::new()];
        for (place, declaration) in declarations.iter().enumerate() {
            let terms = match is_universal {
                true => self.terms_of(declaration.ty()?),
                false => vec![self.witness(Witness::Instance(predicate.clone(), place), declaration.ty()?)],
            };
            let longer = instances.iter().flat_map(|start| {
                terms.iter().map(move |term| start.iter().cloned().chain([Some(term.clone())]).collect::<Vec<_>>())
            });
            instances = longer.take(MAX_INSTANCES).collect();
        }
        let parts = instances.iter().map(|instance| self.predicate(&predicate.instantiate(instance), wanted));
        Some(Ground::All(parts.collect()))
    }

    fn relation(&mut self, op: Relation, left: &Expression, right: &Expression, wanted: bool) -> Ground {
        match op {
            Relation::Equal => self.equal(left, right, wanted),
            Relation::NotEqual => self.equal(left, right, !wanted),
            Relation::Le => self.at_most(left, right, wanted),
            Relation::Gt => self.at_most(left, right, !wanted),
            Relation::Ge => self.at_most(right, left, wanted),
            Relation::Lt => self.at_most(right, left, !wanted),
            Relation::In => self.member(left, right, wanted),
            Relation::NotIn => self.member(left, right, !wanted),
            Relation::SubsetEq => self.subset(left, right, wanted),
            Relation::NotSubsetEq => self.subset(left, right, !wanted),
            Relation::Subset => {
                Ground::and([self.subset(left, right, wanted), self.subset(right, left, !wanted)], wanted)
            }
            Relation::NotSubset => self.relation(Relation::Subset, left, right, !wanted),
        }
    }

    pub fn at_most(&mut self, left: &Expression, right: &Expression, wanted: bool) -> Ground {
        self.note_term(left);
        self.note_term(right);
        Ground::at_most(&self.number(left), &self.number(right), wanted)
    }

    pub fn equal(&mut self, left: &Expression, right: &Expression, wanted: bool) -> Ground {
        self.note_term(left);
        self.note_term(right);
        let mut all = vec![self.same_number(left, right, wanted)];
        if matches!(left.ty(), Some(Type::Pow(_))) {
            all.push(Ground::and([self.subset(left, right, wanted), self.subset(right, left, wanted)], wanted));
        }
        Ground::All(all)
    }

    /// Equality, with no look at the elements of sets.
    pub fn same_number(&mut self, left: &Expression, right: &Expression, wanted: bool) -> Ground {
        Ground::equal(&self.number(left), &self.number(right), wanted)
    }

    /// The number that stands for a term.
    pub fn number(&mut self, term: &Expression) -> Sum {
        if let ExpressionKind::Binary { op: Binary::FunImage, right: argument, .. } = term.kind() {
            self.note_term(argument);
        }
        self.linear(term).unwrap_or_else(|| self.variable(Quantity::Value(term.clone())))
    }

    fn linear(&mut self, term: &Expression) -> Option<Sum> {
        match term.kind() {
            ExpressionKind::IntegerLiteral(digits) => i64::try_from(digits).ok().map(Sum::constant),
            ExpressionKind::Atomic(Atom::True) => Some(Sum::constant(1)),
            ExpressionKind::Atomic(Atom::False) => Some(Sum::constant(0)),
            ExpressionKind::Unary { op: Unary::UnMinus, child } => self.number(child).times(-1),
            ExpressionKind::Unary { op: Unary::KCard, child } => Some(self.size(child)),
            ExpressionKind::Binary { op: Binary::Minus, left, right } => {
                self.number(left).plus(-1, &self.number(right))
            }
            ExpressionKind::Associative { op: Chain::Plus, children } => {
                children.iter().try_fold(Sum::constant(0), |sum, child| sum.plus(1, &self.number(child)))
            }
            ExpressionKind::Associative { op: Chain::Mul, children } => {
                children.iter().try_fold(Sum::constant(1), |product, child| {
                    let factor = self.number(child);
                    match factor.as_constant() {
                        Some(constant) => product.times(constant),
                        None => factor.times(product.as_constant()?),
                    }
                })
            }
            _ => None,
        }
    }

    pub fn size(&mut self, set: &Expression) -> Sum {
        self.variable(Quantity::Size(set.clone()))
    }
}
