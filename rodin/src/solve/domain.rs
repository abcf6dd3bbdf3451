//! The values that an identifier can have, given those before it.
//!
//! Each of its sources is evaluated to a space, or to a bound. Every one of them holds all the solutions, so it is enough
//! to take the smallest space and apply the bounds to it. A source that has no value here is passed over.

use std::sync::Arc;

use super::plan::Step;
use super::sources::{Source, Undo};
use crate::eval::{Env, Space};
use crate::syntax::Type;
use crate::value::{Eval, INFINITE, NoValue, OVERFLOW, Value};

/// The least and the greatest integer that the sources allow.
#[derive(Default)]
struct Ends {
    low: Option<i64>,
    high: Option<i64>,
}

impl Ends {
    fn narrow(&mut self, low: Option<i64>, high: Option<i64>) {
        self.low = self.low.max(low);
        self.high = self.high.into_iter().chain(high).min();
    }
}

impl Env {
    /// Adds the values of the identifier under which its pattern has the value `whole`.
    fn undo(&mut self, whole: &Value, undo: &[Undo], found: &mut Vec<Value>) -> Eval<()> {
        let Some((step, rest)) = undo.split_first() else {
            found.push(whole.clone());
            return Ok(());
        };
        let part = match step {
            Undo::Left => whole.parts()?.0.clone(),
            Undo::Right => whole.parts()?.1.clone(),
            Undo::Add(term) => Value::Int(whole.int()?.checked_add(self.int(term)?).ok_or(OVERFLOW)?),
            Undo::Subtract(term) => Value::Int(whole.int()?.checked_sub(self.int(term)?).ok_or(OVERFLOW)?),
            Undo::SubtractFrom(term) => Value::Int(self.int(term)?.checked_sub(whole.int()?).ok_or(OVERFLOW)?),
            Undo::Divide(factor) => match (whole.int()?, self.int(factor)?) {
                (0, 0) => return Err(INFINITE),
                (_, 0) => return Ok(()),
                (product, factor) if product.checked_rem(factor).ok_or(OVERFLOW)? != 0 => return Ok(()),
                (product, factor) => Value::Int(product / factor),
            },
            Undo::Least => whole.elements()?.first().ok_or(INFINITE)?.clone(),
            Undo::Greatest => whole.elements()?.last().ok_or(INFINITE)?.clone(),
            Undo::AnyElement => {
                return whole.elements()?.iter().try_for_each(|element| self.undo(element, rest, found));
            }
        };
        self.undo(&part, rest, found)
    }

    /// The space that a source allows, unless it only narrows `ends` or does not apply.
    fn allowed<'e>(&mut self, source: &'e Source, ends: &mut Ends) -> Eval<Option<Space<'e>>> {
        let mut found = Vec::new();
        match source {
            Source::Equal(value, undo) => self.value(value).and_then(|value| self.undo(&value, undo, &mut found))?,
            Source::Member(set, undo) => match (self.space(set)?, &undo[..]) {
                (space, []) => return Ok(Some(space)),
                (Space::Product(part, _), [Undo::Left]) | (Space::Product(_, part), [Undo::Right]) => {
                    return Ok(Some(*part));
                }
                (space, _) => self.list(&space)?.iter().try_for_each(|element| self.undo(element, undo, &mut found))?,
            },
            Source::Bound { limit, undo, is_upper, margin } => {
                let limit = self.int(limit)?.checked_add(if *is_upper { -margin } else { *margin }).ok_or(OVERFLOW)?;
                self.undo(&Value::Int(limit), undo, &mut found)?;
                let end = Some(found[0].int()?);
                // Each `c − x` on the way turns an upper bound into a lower one, and back.
                let turns = undo.iter().filter(|step| matches!(step, Undo::SubtractFrom(_))).count();
                if *is_upper == turns.is_multiple_of(2) {
                    ends.narrow(None, end);
                } else {
                    ends.narrow(end, None);
                }
                return Ok(None);
            }
            Source::When(condition, source) => {
                return if self.holds(condition)? { self.allowed(source, ends) } else { Ok(None) };
            }
            Source::Either(branches) => {
                // A bound of one branch says nothing of the others, so it is dropped.
                let spaces = branches.iter().map(|branch| self.allowed(branch, &mut Ends::default()));
                return Ok(spaces.collect::<Eval<Option<Vec<_>>>>()?.map(Space::Union));
            }
        }
        Ok(Some(Space::Listed(Value::set(found).elements()?.clone())))
    }

    /// The smallest space that the sources give. It holds every value under which their conjuncts are true.
    pub fn domain<'e>(&mut self, step: &'e Step) -> Eval<Space<'e>> {
        let mut ends = Ends::default();
        let mut smallest: Option<(u64, Space)> = None;
        for source in &step.sources {
            let space = match self.allowed(source, &mut ends) {
                Err(NoValue::Spent) => return Err(NoValue::Spent),
                Ok(Some(Space::All(_)) | None) | Err(_) => continue,
                Ok(Some(Space::Range(low, high))) => {
                    ends.narrow(low, high);
                    continue;
                }
                // Only listing a comprehension tells its size.
                Ok(Some(space @ Space::Described(_))) => self.list(&space).map_or(space, Space::Listed),
                Ok(Some(space)) => space,
            };
            let size = self.size(&space);
            if size <= 1 {
                return Ok(space);
            }
            if smallest.as_ref().is_none_or(|(least, _)| size < *least) {
                smallest = Some((size, space));
            }
        }
        let has_a_bound = ends.low.is_some() || ends.high.is_some();
        let range = Space::Range(ends.low, ends.high);
        Ok(match smallest {
            Some((_, Space::Listed(set))) if has_a_bound => {
                Space::Listed(Arc::new(self.filter(&set, |env, n| env.contains(&range, n))?))
            }
            Some((size, space)) if step.of != Type::Int || size < self.size(&range) => space,
            _ if step.of == Type::Int => range,
            _ => self.whole(&step.of),
        })
    }
}
