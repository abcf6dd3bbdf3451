//! What a conjunct says about the values that one identifier can have.
//!
//! The identifier need not stand alone. From `x + 1 ∈ S` comes the source "a member of `S`, less 1": a set or a value to
//! start from, and the steps that [`Undo`] the expression around the identifier. The set or value must be known by then,
//! and so must the other terms of a sum or a product. The other half of a pair need not be.
//!
//! Each source allows every value that its conjunct does. The conjunct is tested as well, so it may allow more.

use std::sync::Arc;

use crate::syntax::{
    Binary, Chain, Expr, Expression, Pred, Predicate, Reads, Relation, Slot, Slots, Unary, conjuncts, relation,
};
use crate::value::Value;

/// One step from the value of an expression down to the identifier in it.
#[derive(Clone, Debug)]
pub enum Undo {
    /// From `x ↦ y` to `x`.
    Left,
    /// From `x ↦ y` to `y`.
    Right,
    /// From `x − c` to `x`.
    Add(Expr),
    /// From `x + c` to `x`.
    Subtract(Expr),
    /// From `c − x` to `x`.
    SubtractFrom(Expr),
    /// From a product to one factor, which the others do not tell if they are 0.
    Divide(Expr),
    /// From `p‥q` to `p` or `q`, which an empty set does not tell.
    Least,
    Greatest,
    /// From `{…, x, …}` to each of its elements in turn.
    AnyElement,
}

#[derive(Clone, Debug)]
pub enum Source {
    /// An expression with the identifier in it has this value.
    Equal(Expr, Vec<Undo>),
    /// Such an expression is in this set.
    Member(Expr, Vec<Undo>),
    /// An expression with the identifier in it is at most, or else at least, this limit, and by this margin.
    Bound { limit: Expr, undo: Vec<Undo>, is_upper: bool, margin: i64 },
    /// From an implication: the source applies only if the condition is true.
    When(Pred, Box<Source>),
    /// From a disjunction: one source for each branch, whose candidates are put together.
    Either(Vec<Source>),
}

/// The way from `pattern` to `slot`, if the arithmetic on it has no other unknown.
fn path(pattern: &Expr, slot: Slot, known: &Slots) -> Option<Vec<Undo>> {
    let is_known = |expression: &Expr| expression.slots().is_subset(known);
    let via = |undo: Undo, part: &Expr| Some([vec![undo], path(part, slot, known)?].concat());
    match &**pattern {
        Expression::Name(name) => (*name == slot).then(Vec::new),
        Expression::Binary(Binary::Mapsto, a, b) => via(Undo::Left, a).or_else(|| via(Undo::Right, b)),
        Expression::Binary(Binary::UpTo, a, b) => via(Undo::Least, a).or_else(|| via(Undo::Greatest, b)),
        Expression::Binary(Binary::Minus, a, b) if is_known(b) => via(Undo::Add(Arc::clone(b)), a),
        Expression::Binary(Binary::Minus, a, b) if is_known(a) => via(Undo::SubtractFrom(Arc::clone(a)), b),
        Expression::Unary(Unary::UnMinus, a) => via(Undo::SubtractFrom(number(0)), a),
        Expression::Chain(op @ (Chain::Plus | Chain::Mul), terms) => {
            let (others, open): (Vec<_>, Vec<_>) = terms.iter().cloned().partition(is_known);
            let [term] = &open[..] else { return None };
            let others = Arc::new(Expression::Chain(*op, others));
            via(if *op == Chain::Plus { Undo::Subtract(others) } else { Undo::Divide(others) }, term)
        }
        Expression::Listed(elements) => elements.iter().find_map(|element| via(Undo::AnyElement, element)),
        _ => None,
    }
}

fn number(n: i64) -> Expr {
    Arc::new(Expression::Literal(Value::Int(n)))
}

fn is_arithmetic(undo: &[Undo]) -> bool {
    undo.iter().all(|step| matches!(step, Undo::Add(_) | Undo::Subtract(_) | Undo::SubtractFrom(_)))
}

fn is_same(a: &Expr, b: &Expr) -> bool {
    matches!((&**a, &**b), (Expression::Name(a), Expression::Name(b)) if a == b)
}

/// The sets that the conjuncts put this identifier in.
fn sets_that_hold<'a>(name: &'a Expr, given: &'a [Pred]) -> impl Iterator<Item = &'a Expr> {
    given.iter().filter_map(move |conjunct| match &**conjunct {
        Predicate::Relation(Relation::In, element, set) if is_same(element, name) => Some(set),
        _ => None,
    })
}

/// Consequences of the conjuncts, in the shapes that [`sources`] reads.
pub fn consequences(given: &[Pred]) -> Vec<Pred> {
    let is_inhabited = |low: &Expr, high: &Expr| {
        given.iter().any(|conjunct| match &**conjunct {
            Predicate::Relation(Relation::Le | Relation::Lt, a, b) => is_same(a, low) && is_same(b, high),
            Predicate::Relation(Relation::In, _, set) => {
                matches!(&**set, Expression::Binary(Binary::UpTo, a, b) if is_same(a, low) && is_same(b, high))
            }
            _ => false,
        })
    };
    let mut facts = Vec::new();
    for conjunct in given {
        match &**conjunct {
            Predicate::Relation(Relation::In, element, set) => match &**set {
                Expression::From(least) => facts.push(relation(Relation::Le, &number(*least), element)),
                Expression::Binary(Binary::UpTo, low, high) => {
                    facts.extend([relation(Relation::Le, low, element), relation(Relation::Le, element, high)]);
                }
                _ => {}
            },
            Predicate::Relation(Relation::SubsetEq | Relation::Subset, part, whole) => match &**part {
                Expression::Listed(elements) => {
                    let members: Vec<_> =
                        elements.iter().map(|element| relation(Relation::In, element, whole)).collect();
                    facts.extend(consequences(&members).into_iter().chain(members));
                }
                Expression::Binary(Binary::UpTo, low, high) if is_inhabited(low, high) => {
                    facts.extend([low, high].map(|end| relation(Relation::In, end, whole)));
                }
                _ => facts.push(relation(
                    Relation::In,
                    part,
                    &Arc::new(Expression::Unary(Unary::Pow, Arc::clone(whole))),
                )),
            },
            Predicate::Relation(Relation::Equal, a, b) => {
                for (pattern, other) in [(a, b), (b, a)] {
                    // In `t = x ↦ y ∧ t ∈ S`, it is `S` that bounds `x` and `y`.
                    if matches!(**pattern, Expression::Binary(Binary::Mapsto, ..)) {
                        facts
                            .extend(sets_that_hold(other, given).map(|holder| relation(Relation::In, pattern, holder)));
                    }
                    if let Expression::Binary(Binary::UpTo, low, high) = &**pattern
                        && is_inhabited(low, high)
                    {
                        let extreme = |which: Unary| Arc::new(Expression::Unary(which, Arc::clone(other)));
                        facts.push(relation(Relation::Equal, low, &extreme(Unary::KMin)));
                        facts.push(relation(Relation::Equal, high, &extreme(Unary::KMax)));
                    }
                }
            }
            _ => {}
        }
    }
    facts
}

/// A part of a partition is among what the known parts leave, and is all of it if it is the last.
fn of_partition(whole: &Expr, parts: &[Expr], slot: Slot, known: &Slots) -> Option<Source> {
    let (others, open): (Vec<_>, Vec<_>) = parts.iter().cloned().partition(|part| part.slots().is_subset(known));
    let union = Arc::new(Expression::Chain(Chain::BUnion, others));
    if open.is_empty() {
        return Some(Source::Equal(union, path(whole, slot, known)?));
    }
    let rest = Arc::new(Expression::Binary(Binary::SetMinus, Arc::clone(whole), union));
    let undo = open.iter().find_map(|part| path(part, slot, known)).filter(|_| whole.slots().is_subset(known))?;
    Some(match undo.first() {
        _ if open.len() == 1 => Source::Equal(rest, undo),
        Some(Undo::AnyElement) => Source::Member(rest, undo[1..].to_vec()),
        _ => Source::Member(Arc::new(Expression::Unary(Unary::Pow, rest)), undo),
    })
}

/// What `conjunct` says of `slot`, once the slots in `known` have values.
pub fn sources(conjunct: &Pred, slot: Slot, known: &Slots) -> Vec<Source> {
    let toward = |pattern: &Expr, other: &Expr| path(pattern, slot, known).filter(|_| other.slots().is_subset(known));
    let all_of = |predicate: &Pred| {
        let given = conjuncts(predicate);
        given.iter().chain(&consequences(&given)).flat_map(|fact| sources(fact, slot, known)).collect::<Vec<_>>()
    };
    match &**conjunct {
        Predicate::Relation(Relation::Equal, a, b) => [(a, b), (b, a)]
            .into_iter()
            .filter_map(|(x, y)| Some(Source::Equal(Arc::clone(y), toward(x, y)?)))
            .collect(),
        Predicate::Relation(Relation::In, element, set) => {
            toward(element, set).map(|undo| Source::Member(Arc::clone(set), undo)).into_iter().collect()
        }
        // `compile` has turned `≥` and `>` round.
        Predicate::Relation(op @ (Relation::Le | Relation::Lt), a, b) => {
            let bound = |(x, y, is_upper): (&Expr, &Expr, bool)| {
                let undo = toward(x, y).filter(|undo| is_arithmetic(undo))?;
                Some(Source::Bound { limit: Arc::clone(y), undo, is_upper, margin: i64::from(*op == Relation::Lt) })
            };
            [(a, b, true), (b, a, false)].into_iter().filter_map(bound).collect()
        }
        Predicate::Partition(whole, parts) => of_partition(whole, parts, slot, known).into_iter().collect(),
        Predicate::Implies(condition, then) if condition.slots().is_subset(known) => {
            all_of(then).into_iter().map(|source| Source::When(Arc::clone(condition), Box::new(source))).collect()
        }
        Predicate::Or(branches) => {
            let listing = |branch| {
                all_of(branch).into_iter().find(|source| matches!(source, Source::Equal(..) | Source::Member(..)))
            };
            branches.iter().map(listing).collect::<Option<_>>().map(Source::Either).into_iter().collect()
        }
        _ => Vec::new(),
    }
}

impl Source {
    /// Whether it leaves a single value, where it applies.
    pub fn defines(&self) -> bool {
        match self {
            Self::Equal(_, undo) => !undo.iter().any(|step| matches!(step, Undo::AnyElement)),
            Self::When(_, source) => source.defines(),
            _ => false,
        }
    }
}

/// Whether the conjunct could give the identifier a source, once all its others have values.
pub fn has_source(conjunct: &Pred, slot: Slot) -> bool {
    let mut known = conjunct.slots();
    known.remove(&slot);
    let facts = consequences(std::slice::from_ref(conjunct));
    facts.iter().chain([conjunct]).any(|fact| !sources(fact, slot, &known).is_empty())
}

impl Reads for Source {
    fn add_slots(&self, found: &mut Slots) {
        match self {
            Self::Equal(start, undo) | Self::Member(start, undo) | Self::Bound { limit: start, undo, .. } => {
                start.add_slots(found);
                for step in undo {
                    if let Undo::Add(term) | Undo::Subtract(term) | Undo::SubtractFrom(term) | Undo::Divide(term) = step
                    {
                        term.add_slots(found);
                    }
                }
            }
            Self::When(condition, source) => {
                condition.add_slots(found);
                source.add_slots(found);
            }
            Self::Either(branches) => branches.iter().for_each(|branch| branch.add_slots(found)),
        }
    }
}
