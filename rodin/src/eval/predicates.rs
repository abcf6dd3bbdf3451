//! Predicates: whether they hold, and how far they are from holding.

use super::{Env, Space, decide};
use crate::syntax::{Expr, Predicate, Relation};
use crate::value::{Eval, INFINITE, NoValue, TOO_LARGE, Value, has};

impl Env {
    pub fn holds(&mut self, predicate: &Predicate) -> Eval<bool> {
        self.spend(1)?;
        match predicate {
            Predicate::Literal(value) => Ok(*value),
            Predicate::Relation(op, left, right) => self.relates(*op, left, right),
            Predicate::Not(inner) => Ok(!self.holds(inner)?),
            Predicate::And(parts) => decide(false, parts, |part| self.holds(part)),
            Predicate::Or(parts) => decide(true, parts, |part| self.holds(part)),
            Predicate::Implies(a, b) => {
                decide(true, [(a, false), (b, true)], |(part, wanted)| Ok(self.holds(part)? == wanted))
            }
            Predicate::Equivalent(a, b) => Ok(self.holds(a)? == self.holds(b)?),
            Predicate::ForAll(all) => self.for_all(all, false),
            Predicate::Finite(set) => {
                let space = self.space(set)?;
                Ok(!self.is_infinite(&space)?)
            }
            Predicate::Partition(whole, parts) => {
                let mut elements = Vec::new();
                for part in parts {
                    elements.extend_from_slice(&self.set(part)?);
                }
                elements.sort();
                let whole = self.space(whole)?;
                Ok(self.is_infinite(&whole) != Ok(true) && elements == *self.list(&whole)?)
            }
        }
    }

    /// As [`holds`](Self::holds), for a goal. An outermost `∀` that cannot be enumerated is sampled, just as the free
    /// identifiers of a sequent are. `false` is exact all the same.
    pub fn survives(&mut self, goal: &Predicate) -> Eval<bool> {
        match goal {
            Predicate::And(parts) => decide(false, parts, |part| self.survives(part)),
            Predicate::Implies(a, b) => match self.holds(a) {
                Ok(true) => self.survives(b),
                Ok(false) => Ok(true),
                Err(why) => {
                    if self.holds(b) == Ok(true) {
                        Ok(true)
                    } else {
                        Err(why)
                    }
                }
            },
            Predicate::ForAll(all) => self.for_all(all, true),
            _ => self.holds(goal),
        }
    }

    fn relates(&mut self, op: Relation, left: &Expr, right: &Expr) -> Eval<bool> {
        match op {
            Relation::Lt => Ok(self.int(left)? < self.int(right)?),
            Relation::Le => Ok(self.int(left)? <= self.int(right)?),
            Relation::Equal => match (self.value(left), self.value(right)) {
                (Ok(a), Ok(b)) => Ok(a == b),
                (Err(INFINITE | TOO_LARGE), Ok(_) | Err(INFINITE | TOO_LARGE)) | (Ok(_), Err(INFINITE | TOO_LARGE)) => {
                    let a = self.space(left)?;
                    let b = self.space(right)?;
                    decide(false, [(&a, &b), (&b, &a)], |(part, whole)| self.is_subset(part, whole))
                }
                (Err(why), _) | (_, Err(why)) => Err(why),
            },
            Relation::In => {
                let space = self.space(right)?;
                match (self.value(left), &space) {
                    (Ok(element), _) => self.contains(&space, &element),
                    (Err(INFINITE | TOO_LARGE), Space::All(_)) => Ok(true),
                    (Err(INFINITE | TOO_LARGE), Space::Pow(base, false)) => {
                        let part = self.space(left)?;
                        self.is_subset(&part, base)
                    }
                    (Err(INFINITE | TOO_LARGE), Space::Arrow(arrow, from, to)) => {
                        let rule = self.space(left)?;
                        self.is_rule_in_arrow(&rule, *arrow, from, to)
                    }
                    (Err(why), _) => Err(why),
                }
            }
            _ => {
                let a = self.space(left)?;
                let b = self.space(right)?;
                let halves =
                    [(&a, &b, true), (&b, &a, false)].into_iter().take(1 + usize::from(op == Relation::Subset));
                decide(false, halves, |(part, whole, wanted)| Ok(self.is_subset(part, whole)? == wanted))
            }
        }
    }

    /// 0 if the predicate holds, and otherwise a count of what is wrong, which a local search can bring down.
    pub fn distance(&mut self, predicate: &Predicate) -> Eval<u64> {
        let missing = |a: &[Value], b: &[Value]| a.iter().filter(|element| !has(b, element)).count() as u64;
        let graded = match predicate {
            Predicate::And(parts) => parts.iter().map(|part| self.distance(part)).sum(),
            Predicate::Implies(a, b) if self.holds(a) == Ok(true) => self.distance(b),
            Predicate::ForAll(all) => self.count_counter_instances(all),
            Predicate::Relation(Relation::Equal, left, right) => {
                self.value(left).and_then(|a| match (a, self.value(right)?) {
                    (Value::Set(a), Value::Set(b)) => Ok(missing(&a, &b) + missing(&b, &a)),
                    (Value::Int(a), Value::Int(b)) => Ok(a.abs_diff(b).min(1000)),
                    (a, b) => Ok(u64::from(a != b)),
                })
            }
            Predicate::Relation(op @ (Relation::Lt | Relation::Le), left, right) => self.int(left).and_then(|a| {
                let excess = a.saturating_sub(self.int(right)?).saturating_add(i64::from(*op == Relation::Lt));
                Ok(excess.clamp(0, 1000) as u64)
            }),
            Predicate::Relation(Relation::SubsetEq, left, right) => self.set(left).and_then(|part| {
                let whole = self.space(right)?;
                part.iter().map(|element| Ok(u64::from(!self.contains(&whole, element)?))).sum()
            }),
            _ => Err(INFINITE),
        };
        match graded.or_else(|_| self.holds(predicate).map(|holds| u64::from(!holds))) {
            Err(NoValue::Undefined(_) | NoValue::Unknown(_)) => Ok(1),
            counted => counted,
        }
    }
}
