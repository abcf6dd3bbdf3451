//! Formulas in the form that is evaluated: every identifier is a slot, and every quantifier has its plan.

use std::collections::BTreeSet;
use std::sync::Arc;

pub use rossi::formula::tag::{
    AssocExprOp as Chain, AtomicOp as Atom, BinaryExprOp as Binary, QuantExprOp as Gather, RelationalOp as Relation,
    UnaryExprOp as Unary,
};

use crate::solve::Plan;
pub use crate::value::Slot;
use crate::value::Value;

pub const BOUND_SLOTS: Slot = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Bool,
    Int,
    Carrier(Slot),
    Pow(Box<Type>),
    Product(Box<Type>, Box<Type>),
}

pub type Expr = Arc<Expression>;
pub type Pred = Arc<Predicate>;

#[derive(Debug)]
pub enum Expression {
    Literal(Value),
    /// An integer literal beyond 64 bits.
    Huge,
    Name(Slot),
    /// All the values of a type.
    All(Type),
    /// `ℕ` or `ℕ1`, by its least element.
    From(i64),
    /// `id`, `prj1`, `prj2`, `succ` or `pred`, with the type of its arguments.
    Builtin(Atom, Type),
    Listed(Vec<Expr>),
    Bool(Pred),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    Chain(Chain, Vec<Expr>),
    Gather(Gather, Arc<Comprehension>),
}

#[derive(Debug)]
pub enum Predicate {
    Literal(bool),
    /// One of `=`, `<`, `≤`, `∈`, `⊂` and `⊆`. The others are written with these.
    Relation(Relation, Expr, Expr),
    Not(Pred),
    And(Vec<Pred>),
    Or(Vec<Pred>),
    Implies(Pred, Pred),
    Equivalent(Pred, Pred),
    /// `∃ x · P` is `¬ ∀ x · P ⇒ ⊥`.
    ForAll(Arc<Universal>),
    Finite(Expr),
    Partition(Expr, Vec<Expr>),
}

/// `∀ names · guards ⇒ body`, where the guards are those of the plan.
#[derive(Debug)]
pub struct Universal {
    pub names: Vec<(Slot, String)>,
    pub plan: Plan,
    pub body: Pred,
    /// The identifiers that it reads and that are bound further out.
    pub outer: Vec<Slot>,
}

impl Universal {
    pub fn new(names: Vec<(Slot, String)>, plan: Plan, body: Pred) -> Self {
        let outer = bound_further_out(&plan, body.slots());
        Self { names, plan, body, outer }
    }

    pub fn name_of(&self, slot: Slot) -> Option<&str> {
        self.names.iter().find(|(own, _)| *own == slot).map(|(_, name)| &**name)
    }
}

fn bound_further_out(plan: &Plan, of_body: Slots) -> Vec<Slot> {
    let mut free = Slots::new();
    plan.add_outer_slots(of_body, &mut free);
    free.range(..BOUND_SLOTS).copied().collect()
}

/// `{names · guards ∣ element}`, or a union or intersection of that shape.
#[derive(Debug)]
pub struct Comprehension {
    pub plan: Plan,
    pub element: Expr,
    /// The instances whose element, or the left of it if that is a maplet, is the value in the slot `key`.
    pub by_key: Plan,
    pub key: Slot,
    /// The identifiers that it reads and that are bound further out.
    pub outer: Vec<Slot>,
}

impl Comprehension {
    pub fn new(plan: Plan, element: Expr, by_key: Plan, key: Slot) -> Self {
        let outer = bound_further_out(&plan, element.slots());
        Self { plan, element, by_key, key, outer }
    }

    pub fn is_of_maplets(&self) -> bool {
        matches!(*self.element, Expression::Binary(Binary::Mapsto, ..))
    }

    /// Whether its elements are maplets whose left tells all its identifiers. It is then a function.
    pub fn is_lambda(&self) -> bool {
        let Expression::Binary(Binary::Mapsto, pattern, _) = &*self.element else { return false };
        self.plan.steps.iter().all(|step| is_in_pattern(step.slot, pattern))
    }
}

fn is_in_pattern(slot: Slot, pattern: &Expression) -> bool {
    match pattern {
        Expression::Name(name) => *name == slot,
        Expression::Binary(Binary::Mapsto, left, right) => is_in_pattern(slot, left) || is_in_pattern(slot, right),
        _ => false,
    }
}

pub type Slots = BTreeSet<Slot>;

impl Type {
    pub fn add_carriers(&self, found: &mut Slots) {
        match self {
            Self::Bool | Self::Int => {}
            Self::Carrier(slot) => _ = found.insert(*slot),
            Self::Pow(base) => base.add_carriers(found),
            Self::Product(left, right) => [left, right].iter().for_each(|part| part.add_carriers(found)),
        }
    }

    /// Whether a value of it can be an infinite set, or have one inside.
    pub fn has_infinite_sets(&self) -> bool {
        match self {
            Self::Pow(base) => base.is_infinite(),
            Self::Product(left, right) => left.has_infinite_sets() || right.has_infinite_sets(),
            Self::Bool | Self::Int | Self::Carrier(_) => false,
        }
    }

    /// Whether it has infinitely many values. Carrier sets are finite here.
    pub fn is_infinite(&self) -> bool {
        match self {
            Self::Bool | Self::Carrier(_) => false,
            Self::Int => true,
            Self::Pow(base) => base.is_infinite(),
            Self::Product(left, right) => left.is_infinite() || right.is_infinite(),
        }
    }
}

/// What a formula needs values for.
pub trait Reads {
    fn add_slots(&self, found: &mut Slots);

    fn slots(&self) -> Slots {
        let mut found = Slots::new();
        self.add_slots(&mut found);
        found
    }
}

impl Reads for Expression {
    fn add_slots(&self, found: &mut Slots) {
        match self {
            Self::Literal(_) | Self::Huge | Self::From(_) => {}
            Self::Name(slot) => _ = found.insert(*slot),
            Self::All(of) | Self::Builtin(_, of) => of.add_carriers(found),
            Self::Listed(parts) | Self::Chain(_, parts) => parts.iter().for_each(|part| part.add_slots(found)),
            Self::Bool(predicate) => predicate.add_slots(found),
            Self::Unary(_, operand) => operand.add_slots(found),
            Self::Binary(_, left, right) => [left, right].iter().for_each(|part| part.add_slots(found)),
            Self::Gather(_, set) => set.plan.add_outer_slots(set.element.slots(), found),
        }
    }
}

impl Reads for Predicate {
    fn add_slots(&self, found: &mut Slots) {
        match self {
            Self::Literal(_) => {}
            Self::Relation(_, left, right) => [left, right].iter().for_each(|part| part.add_slots(found)),
            Self::Not(inner) => inner.add_slots(found),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.add_slots(found)),
            Self::Implies(a, b) | Self::Equivalent(a, b) => [a, b].iter().for_each(|part| part.add_slots(found)),
            Self::ForAll(all) => all.plan.add_outer_slots(all.body.slots(), found),
            Self::Finite(set) => set.add_slots(found),
            Self::Partition(whole, parts) => parts.iter().chain([whole]).for_each(|part| part.add_slots(found)),
        }
    }
}

impl Expression {
    /// Shows `look` this expression and each one inside it.
    fn visit(&self, look: &mut dyn FnMut(&Self)) {
        look(self);
        match self {
            Self::Literal(_) | Self::Huge | Self::Name(_) | Self::All(_) | Self::From(_) | Self::Builtin(..) => {}
            Self::Listed(parts) | Self::Chain(_, parts) => parts.iter().for_each(|part| part.visit(look)),
            Self::Bool(predicate) => predicate.visit(look),
            Self::Unary(_, operand) => operand.visit(look),
            Self::Binary(_, left, right) => [left, right].iter().for_each(|part| part.visit(look)),
            Self::Gather(_, set) => {
                set.plan.checks().for_each(|check| check.predicate.visit(look));
                set.element.visit(look);
            }
        }
    }
}

impl Predicate {
    /// Shows `look` each expression inside it.
    pub fn visit(&self, look: &mut dyn FnMut(&Expression)) {
        match self {
            Self::Literal(_) => {}
            Self::Relation(_, left, right) => [left, right].iter().for_each(|part| part.visit(look)),
            Self::Not(inner) => inner.visit(look),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.visit(look)),
            Self::Implies(a, b) | Self::Equivalent(a, b) => [a, b].iter().for_each(|part| part.visit(look)),
            Self::ForAll(all) => {
                all.plan.checks().map(|check| &check.predicate).chain([&all.body]).for_each(|part| part.visit(look))
            }
            Self::Finite(set) => set.visit(look),
            Self::Partition(whole, parts) => parts.iter().chain([whole]).for_each(|part| part.visit(look)),
        }
    }

    /// Whether its connectives join a quantifier.
    pub fn has_quantifier(&self) -> bool {
        match self {
            Self::ForAll(_) => true,
            Self::Not(inner) => inner.has_quantifier(),
            Self::And(parts) | Self::Or(parts) => parts.iter().any(|part| part.has_quantifier()),
            Self::Implies(a, b) | Self::Equivalent(a, b) => a.has_quantifier() || b.has_quantifier(),
            Self::Literal(_) | Self::Relation(..) | Self::Finite(_) | Self::Partition(..) => false,
        }
    }
}

pub fn relation(op: Relation, left: &Expr, right: &Expr) -> Pred {
    Arc::new(Predicate::Relation(op, Arc::clone(left), Arc::clone(right)))
}

pub fn not(predicate: Pred) -> Pred {
    match &*predicate {
        Predicate::Not(inner) => Arc::clone(inner),
        Predicate::Relation(Relation::Lt, a, b) => relation(Relation::Le, b, a),
        Predicate::Relation(Relation::Le, a, b) => relation(Relation::Lt, b, a),
        _ => Arc::new(Predicate::Not(predicate)),
    }
}

/// The conjuncts of a predicate, also where they hide behind a negation.
pub fn conjuncts(predicate: &Pred) -> Vec<Pred> {
    let negated = |inner: &Pred| conjuncts(&not(Arc::clone(inner)));
    match &**predicate {
        Predicate::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        Predicate::Not(inner) => match &**inner {
            Predicate::Or(parts) => parts.iter().flat_map(negated).collect(),
            Predicate::Implies(a, b) => [conjuncts(a), negated(b)].concat(),
            _ => vec![Arc::clone(predicate)],
        },
        _ => vec![Arc::clone(predicate)],
    }
}
