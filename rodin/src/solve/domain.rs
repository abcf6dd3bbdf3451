//! The values that an identifier can have, given those before it.

use std::sync::Arc;

use super::Step;
use super::sources::{Source, Undo};
use crate::eval::{Env, Space};
use crate::syntax::Type;
use crate::value::{Eval, Gap, INFINITE, OVERFLOW, Value};

/// The least and the greatest integer that the sources allow.
type Ends = (Option<i64>, Option<i64>);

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
                let (limit, flips) =
                    (found[0].int()?, undo.iter().filter(|step| matches!(step, Undo::SubtractFrom(_))).count());
                narrow(ends, if *is_upper == (flips % 2 == 0) { (None, Some(limit)) } else { (Some(limit), None) });
                return Ok(None);
            }
            Source::When(condition, source) => {
                return if self.holds(condition)? { self.allowed(source, ends) } else { Ok(None) };
            }
            Source::Either(branches) => {
                let spaces = branches.iter().map(|branch| self.allowed(branch, &mut (None, None)));
                return Ok(spaces.collect::<Eval<Option<Vec<_>>>>()?.map(Space::Union));
            }
        }
        Ok(Some(Space::Listed(Value::set(found).elements()?.clone())))
    }

    /// The smallest space that the sources give. It holds every value under which their conjuncts are true.
    pub fn domain<'e>(&mut self, step: &'e Step) -> Eval<Space<'e>> {
        let (mut ends, mut best) = ((None, None), None::<(u64, Space)>);
        for source in &step.sources {
            match self.allowed(source, &mut ends) {
                Ok(Some(Space::Range(low, high))) => narrow(&mut ends, (low, high)),
                Ok(Some(Space::All(_)) | None) | Err(Gap::Undefined(_) | Gap::Unknown(_)) => {}
                Ok(Some(space)) => {
                    let space = if matches!(space, Space::Described(_)) {
                        self.list(&space).map_or(space, Space::Listed)
                    } else {
                        space
                    };
                    let size = self.size(&space);
                    if size <= 1 {
                        return Ok(space);
                    }
                    best = best.filter(|(least, _)| *least <= size).or(Some((size, space)));
                }
                Err(Gap::Spent) => return Err(Gap::Spent),
            }
        }
        let range = Space::Range(ends.0, ends.1);
        Ok(match best {
            Some((_, Space::Listed(set))) if ends != (None, None) => {
                Space::Listed(Arc::new(self.filter(&set, |env, n| env.contains(&range, n))?))
            }
            Some((size, space)) if step.of != Type::Int || size < self.size(&range) => space,
            _ if step.of == Type::Int => range,
            _ => self.whole(&step.of),
        })
    }
}

fn narrow(ends: &mut Ends, (low, high): Ends) {
    *ends = (ends.0.max(low), ends.1.into_iter().chain(high).min());
}
