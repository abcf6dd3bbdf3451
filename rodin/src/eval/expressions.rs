//! The finite value of an expression.

use std::sync::Arc;

use super::{Env, Space};
use crate::syntax::{Binary, Chain, Expr, Expression, Gather, Unary};
use crate::value::{Eval, NoValue, OVERFLOW, Set, Value, has};

fn arithmetic(op: Binary, a: i64, b: i64) -> Eval<i64> {
    match op {
        Binary::Div if b == 0 => return Err(NoValue::Undefined("a division by zero")),
        Binary::Mod if a < 0 || b <= 0 => return Err(NoValue::Undefined("mod needs a natural and a positive number")),
        Binary::Expn if a < 0 || b < 0 => return Err(NoValue::Undefined("^ needs natural numbers")),
        Binary::Div => a.checked_div(b),
        Binary::Mod => a.checked_rem(b),
        Binary::Expn if a <= 1 => Some(if b == 0 { 1 } else { a }),
        Binary::Expn => u32::try_from(b).ok().and_then(|b| a.checked_pow(b)),
        _ => a.checked_sub(b),
    }
    .ok_or(OVERFLOW)
}

impl Env {
    pub fn int(&mut self, expression: &Expression) -> Eval<i64> {
        self.value(expression)?.int()
    }

    pub fn set(&mut self, expression: &Expression) -> Eval<Set> {
        self.value(expression)?.elements().cloned()
    }

    fn values(&mut self, all: &[Expr]) -> Eval<Vec<Value>> {
        all.iter().map(|expression| self.value(expression)).collect()
    }

    /// A set that has been built, and paid for.
    pub(super) fn built(&mut self, elements: Vec<Value>) -> Eval<Value> {
        self.spend(2 + elements.len()).map(|()| Value::set(elements))
    }

    pub fn value(&mut self, expression: &Expression) -> Eval<Value> {
        self.spend(1)?;
        match expression {
            Expression::Literal(value) => Ok(value.clone()),
            Expression::Huge => Err(OVERFLOW),
            Expression::Name(slot) => Ok(self.get(*slot).clone()),
            Expression::Listed(elements) => self.values(elements).and_then(|elements| self.built(elements)),
            Expression::Bool(predicate) => self.holds(predicate).map(Value::Bool),
            Expression::Binary(Binary::Mapsto, a, b) => Ok(Value::pair(self.value(a)?, self.value(b)?)),
            Expression::Binary(op @ (Binary::Minus | Binary::Div | Binary::Mod | Binary::Expn), a, b) => {
                arithmetic(*op, self.int(a)?, self.int(b)?).map(Value::Int)
            }
            Expression::Chain(op @ (Chain::Plus | Chain::Mul), terms) => {
                let combine = if *op == Chain::Plus { i64::checked_add } else { i64::checked_mul };
                let start = i64::from(*op == Chain::Mul);
                terms
                    .iter()
                    .try_fold(start, |so_far, term| combine(so_far, self.int(term)?).ok_or(OVERFLOW))
                    .map(Value::Int)
            }
            Expression::Gather(Gather::CSet, set) => self.gather(set, None).and_then(|elements| self.built(elements)),
            Expression::Gather(op, set) => {
                self.gather(set, None).and_then(|sets| self.flatten(&sets, *op == Gather::QUnion))
            }
            _ if Space::is_symbolic(expression) => {
                let space = self.space(expression)?;
                self.list(&space).map(Value::Set)
            }
            Expression::Unary(op, operand) => self.unary(*op, operand),
            Expression::Binary(op, left, right) => self.relational(*op, left, right),
            Expression::Chain(op, relations) => self.composed(*op, relations),
            Expression::All(_) | Expression::From(_) | Expression::Builtin(..) => unreachable!("these are symbolic"),
        }
    }

    fn flatten(&mut self, sets: &[Value], is_union: bool) -> Eval<Value> {
        let sets = sets.iter().map(Value::elements).collect::<Eval<Vec<_>>>()?;
        if is_union {
            return self.built(sets.iter().flat_map(|set| set.iter().cloned()).collect());
        }
        let (first, others) = sets.split_first().ok_or(NoValue::Undefined("the intersection of no sets"))?;
        self.built(first.iter().filter(|element| others.iter().all(|set| has(set, element))).cloned().collect())
    }

    fn unary(&mut self, op: Unary, operand: &Expr) -> Eval<Value> {
        match op {
            Unary::UnMinus => self.int(operand)?.checked_neg().map(Value::Int).ok_or(OVERFLOW),
            Unary::KCard => match self.space(operand)? {
                Space::Range(Some(low), Some(high)) => {
                    i64::try_from((i128::from(high) - i128::from(low) + 1).max(0)).map(Value::Int).map_err(|_| OVERFLOW)
                }
                space if self.is_infinite(&space) == Ok(true) => Err(NoValue::Undefined("card of an infinite set")),
                space => Ok(Value::Int(self.list(&space)?.len() as i64)),
            },
            Unary::KMin | Unary::KMax => {
                let extreme = match self.space(operand)? {
                    Space::Range(Some(low), Some(high)) if low > high => None,
                    Space::Range(low, high) => (if op == Unary::KMin { low } else { high }).map(Value::Int),
                    space => self
                        .list(&space)
                        .map(|set| (if op == Unary::KMin { set.first() } else { set.last() }).cloned())?,
                };
                extreme.ok_or(NoValue::Undefined("min or max of a set that has none"))
            }
            Unary::KUnion | Unary::KInter => {
                self.set(operand).and_then(|sets| self.flatten(&sets, op == Unary::KUnion))
            }
            _ => {
                if op == Unary::KRan
                    && matches!(**operand, Expression::Binary(Binary::CProd, ..) | Expression::Chain(Chain::Ovr, _))
                    && let Some(range) = self.space(operand).map(|relation| self.range_of_table(&relation))?
                {
                    return range;
                }
                let part = |pair: &Value| {
                    let (left, right) = pair.parts()?;
                    Ok(match op {
                        Unary::KDom => left.clone(),
                        Unary::KRan => right.clone(),
                        _ => Value::Pair(Arc::new((right.clone(), left.clone()))),
                    })
                };
                self.set(operand)?.iter().map(part).collect::<Eval<_>>().and_then(|parts| self.built(parts))
            }
        }
    }
}
