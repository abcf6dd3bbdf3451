//! Each form of predicate and expression, in terms of the operations on terms.

use std::sync::Arc;

use super::integers::TOO_WIDE;
use super::terms::{Entry, Frame, ILL_TYPED, Join, Mapping, Node, Same, Term};
use super::{Done, Halt, Need, Translator};
use crate::bounded::logic::{Bit, FALSE};
use crate::eval::Arrow;
use crate::syntax::{Binary, Chain, Expr, Expression, Gather, Predicate, Relation, Unary};
use crate::value::Value;

/// The bits that must all be true for an expression to be well defined.
type Conditions = Vec<Bit>;

impl Translator {
    /// A predicate without dangling identifiers.
    pub fn closed(&mut self, predicate: &Predicate, need: Need) -> Done<Bit> {
        self.predicate(predicate, &Frame::default(), need)
    }

    pub(super) fn predicate(&mut self, predicate: &Predicate, frame: &Frame, need: Need) -> Done<Bit> {
        self.step()?;
        let translated = match predicate {
            Predicate::Literal(value) => Ok(Bit::constant(*value)),
            Predicate::Not(inner) => Ok(!self.predicate(inner, frame, need.opposite())?),
            Predicate::And(parts) => self.every(parts, |this, part| this.predicate(part, frame, need)),
            Predicate::Or(parts) => Ok(!self.every(parts, |this, part| Ok(!this.predicate(part, frame, need)?))?),
            Predicate::Implies(a, b) => {
                let condition = self.predicate(a, frame, need.opposite())?;
                self.provided(condition, |this| this.predicate(b, frame, need))
            }
            Predicate::Equivalent(a, b) => {
                let [a, b] = [self.predicate(a, frame, Need::Both)?, self.predicate(b, frame, Need::Both)?];
                Ok(!self.circuit.xor(a, b))
            }
            Predicate::ForAll(all) => self.universal(all, frame, need),
            Predicate::Relation(op, left, right) => {
                self.atomic(&[left, right], frame, |this, sides| this.relates(*op, sides[0], sides[1]))
            }
            Predicate::Finite(set) => self.atomic(&[set], frame, |this, sets| this.is_finite(sets[0])),
            Predicate::Partition(whole, parts) => {
                let sets: Vec<&Expr> = std::iter::once(whole).chain(parts).collect();
                self.atomic(&sets, frame, |this, sets| this.is_partition(sets[0], &sets[1..]))
            }
        };
        match translated {
            Err(Halt::Undefined) => Ok(FALSE),
            Err(Halt::Unsupported(reason)) => Ok(self.untranslated(reason)),
            other => other,
        }
    }

    fn atomic(
        &mut self,
        operands: &[&Expr],
        frame: &Frame,
        test: impl FnOnce(&mut Self, &[Term]) -> Done<Bit>,
    ) -> Done<Bit> {
        let mut conditions = Conditions::new();
        let terms = operands.iter().map(|operand| self.expression(operand, frame, &mut conditions));
        let terms = terms.collect::<Done<Vec<_>>>()?;
        let is_defined = self.circuit.all(conditions);
        self.and_then(is_defined, |this| test(this, &terms))
    }

    fn relates(&mut self, op: Relation, left: Term, right: Term) -> Done<Bit> {
        match op {
            Relation::Equal => self.are_equal(left, right),
            Relation::Le => self.is_at_most(left, right),
            Relation::Lt => Ok(!self.is_at_most(right, left)?),
            Relation::In => self.contains(right, left),
            Relation::SubsetEq => self.is_subset(left, right),
            Relation::Subset => {
                let is_within = self.is_subset(left, right)?;
                self.and_then(is_within, |this| Ok(!this.is_subset(right, left)?))
            }
            _ => Err(Halt::Unsupported("the compiler has left a relation as it was written")),
        }
    }

    fn is_partition(&mut self, whole: Term, parts: &[Term]) -> Done<Bit> {
        let union = self.union_of(parts)?;
        let is_cover = self.are_equal(whole, union)?;
        self.and_then(is_cover, |this| {
            this.every(1..parts.len(), |this, place| {
                let earlier = this.union_of(&parts[..place])?;
                let overlap = this.inter(parts[place], earlier)?;
                this.is_empty(overlap)
            })
        })
    }

    fn union_of(&mut self, sets: &[Term]) -> Done<Term> {
        self.union(&sets.iter().copied().map(Entry::always).collect::<Vec<_>>())
    }

    /// The element of one instance of a comprehension. It is present where it is well defined.
    pub(super) fn element(&mut self, element: &Expression, frame: &Frame) -> Done<Option<Entry>> {
        let mut conditions = Conditions::new();
        match self.expression(element, frame, &mut conditions) {
            Ok(term) => Ok(Some(Entry { term, is_present: self.circuit.all(conditions) })),
            Err(Halt::Undefined) => Ok(None),
            Err(halt) => Err(halt),
        }
    }

    pub(super) fn expression(
        &mut self,
        expression: &Expression,
        frame: &Frame,
        conditions: &mut Conditions,
    ) -> Done<Term> {
        self.step()?;
        let mut operand = |operand: &Expr| self.expression(operand, frame, conditions);
        match expression {
            Expression::Literal(Value::Bool(truth)) => Ok(self.number(i128::from(*truth))),
            Expression::Literal(Value::Int(n)) => Ok(self.number(i128::from(*n))),
            Expression::Literal(Value::Set(set)) if set.is_empty() => Ok(self.empty()),
            Expression::Literal(_) => Err(ILL_TYPED),
            Expression::Huge => Err(TOO_WIDE),
            Expression::Name(slot) => frame.get(*slot).map_or_else(|| self.identifier(*slot), Ok),
            Expression::All(of) => self.whole(of),
            Expression::From(least) => {
                let least = self.number(i128::from(*least));
                Ok(self.term(Node::Range(Some(least), None)))
            }
            Expression::Builtin(function, of) => {
                let arguments = self.whole(of)?;
                self.mapped(Mapping::Graph(*function), arguments)
            }
            Expression::Listed(elements) => {
                let entries =
                    elements.iter().map(|element| operand(element).map(Entry::always)).collect::<Done<_>>()?;
                self.list(entries)
            }
            Expression::Bool(predicate) => {
                let truth = self.predicate(predicate, frame, Need::Both)?;
                self.of_bit(truth)
            }
            Expression::Unary(op, inner) => {
                let inner = operand(inner)?;
                self.unary(*op, inner, conditions)
            }
            Expression::Binary(op, left, right) => {
                let [left, right] = [operand(left)?, operand(right)?];
                self.binary(*op, left, right, conditions)
            }
            Expression::Chain(op, parts) => {
                let parts = parts.iter().map(operand).collect::<Done<Vec<_>>>()?;
                self.chain(*op, parts)
            }
            Expression::Gather(op, set) => {
                let described = self.term(Node::Described(Same(Arc::clone(set)), frame.only(&set.outer)));
                match op {
                    Gather::CSet => Ok(described),
                    Gather::QUnion => self.unary(Unary::KUnion, described, conditions),
                    Gather::QInter => self.unary(Unary::KInter, described, conditions),
                }
            }
        }
    }

    fn unary(&mut self, op: Unary, operand: Term, conditions: &mut Conditions) -> Done<Term> {
        if matches!(op, Unary::KInter | Unary::KMin | Unary::KMax) {
            conditions.push(!self.is_empty(operand)?);
        }
        match op {
            Unary::UnMinus => self.sum(&[(-1, operand)]),
            Unary::KCard => self.card(operand),
            Unary::KMin | Unary::KMax => self.extreme(operand, op == Unary::KMin),
            Unary::KUnion => self.flattened(operand),
            Unary::KInter => self.common_part(operand),
            Unary::KDom => self.mapped(Mapping::Left, operand),
            Unary::KRan => self.mapped(Mapping::Right, operand),
            Unary::Converse => self.mapped(Mapping::Swap, operand),
            Unary::Pow => Ok(self.term(Node::Pow(operand))),
            Unary::Pow1 => {
                let subsets = self.term(Node::Pow(operand));
                let empty = self.empty();
                let only_empty = self.singleton(empty);
                self.minus(subsets, only_empty)
            }
        }
    }

    fn binary(&mut self, op: Binary, left: Term, right: Term, conditions: &mut Conditions) -> Done<Term> {
        let (value, is_defined) = match op {
            Binary::Div => self.quotient(left, right)?,
            Binary::Mod => self.modulo(left, right)?,
            Binary::Expn => self.power(left, right)?,
            Binary::FunImage => self.apply(left, right)?,
            _ => return self.total_binary(op, left, right),
        };
        conditions.push(is_defined);
        Ok(value)
    }

    fn total_binary(&mut self, op: Binary, left: Term, right: Term) -> Done<Term> {
        match op {
            Binary::Mapsto => Ok(self.pair(left, right)),
            Binary::Minus => self.difference(left, right),
            Binary::UpTo => Ok(self.term(Node::Range(Some(left), Some(right)))),
            Binary::SetMinus => self.minus(left, right),
            Binary::CProd => Ok(self.term(Node::Product(left, right))),
            Binary::DProd => self.joined(Join::Direct, left, right),
            Binary::PProd => self.joined(Join::Parallel, left, right),
            Binary::RelImage => self.image(left, right),
            Binary::DomRes | Binary::DomSub => {
                let by_key = self.cylinder(left);
                if op == Binary::DomRes { self.inter(right, by_key) } else { self.minus(right, by_key) }
            }
            Binary::RanRes | Binary::RanSub => {
                let anything = self.term(Node::Anything);
                let by_image = self.term(Node::Product(anything, right));
                if op == Binary::RanRes { self.inter(left, by_image) } else { self.minus(left, by_image) }
            }
            _ => Ok(self.term(Node::Arrow(Arrow::of(op).ok_or(ILL_TYPED)?, left, right))),
        }
    }

    fn chain(&mut self, op: Chain, mut parts: Vec<Term>) -> Done<Term> {
        match op {
            Chain::Plus => return self.sum(&parts.into_iter().map(|part| (1, part)).collect::<Vec<_>>()),
            Chain::BUnion => return self.union_of(&parts),
            Chain::BComp => parts.reverse(),
            _ => {}
        }
        let (&first, others) = parts.split_first().ok_or(ILL_TYPED)?;
        others.iter().try_fold(first, |so_far, &next| match op {
            Chain::Mul => self.multiply(so_far, next),
            Chain::BInter => self.inter(so_far, next),
            Chain::Ovr => self.overridden(so_far, next),
            _ => self.joined(Join::Composition, so_far, next),
        })
    }
}
