//! Sets that are kept symbolic, so that membership needs no list of them.

use std::sync::Arc;

use super::relations::builtin;
use super::{Env, decide};
use crate::syntax::{Atom, Binary, Chain, Comprehension, Expression, Gather, Type, Unary};
use crate::value::{Eval, INFINITE, NoValue, Set, TOO_LARGE, Value, has, related};

/// The most elements that a symbolic set is listed with.
const LIST_LIMIT: u64 = 70_000;

/// What a space of relations demands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arrow {
    pub functional: bool,
    pub total: bool,
    pub injective: bool,
    pub surjective: bool,
}

impl Arrow {
    pub fn of(op: Binary) -> Option<Self> {
        use Binary::{PFun, PInj, PSur, Rel, SRel, STRel, TBij, TFun, TInj, TRel, TSur};
        let functional = matches!(op, PFun | TFun | PInj | TInj | PSur | TSur | TBij);
        (functional || matches!(op, Rel | TRel | SRel | STRel)).then_some(Self {
            functional,
            total: matches!(op, TRel | STRel | TFun | TInj | TSur | TBij),
            injective: matches!(op, PInj | TInj | TBij),
            surjective: matches!(op, SRel | STRel | PSur | TSur | TBij),
        })
    }
}

#[derive(Clone, Debug)]
pub enum Space<'e> {
    Listed(Set),
    /// Integers. An absent end is infinite.
    Range(Option<i64>, Option<i64>),
    /// A whole type of sets or pairs.
    All(&'e Type),
    /// The subsets, and whether the empty one is left out.
    Pow(Box<Self>, bool),
    Product(Box<Self>, Box<Self>),
    Arrow(Arrow, Box<Self>, Box<Self>),
    Union(Vec<Self>),
    Inter(Vec<Self>),
    Minus(Box<Self>, Box<Self>),
    Builtin(Atom, &'e Type),
    Described(&'e Comprehension),
    /// A relation that is given by a rule, with a finite table on top.
    Overridden(Box<Self>, Set),
    /// The domain of such a relation, where its form does not show it.
    Keys(Box<Self>),
}

impl Space<'_> {
    pub(super) fn is_symbolic(expression: &Expression) -> bool {
        match expression {
            Expression::All(_) | Expression::From(_) | Expression::Builtin(..) => true,
            Expression::Unary(Unary::KDom, relation) => Self::may_be_rule(relation),
            Expression::Unary(op, _) => matches!(op, Unary::Pow | Unary::Pow1),
            Expression::Binary(op, ..) => {
                matches!(op, Binary::UpTo | Binary::CProd | Binary::SetMinus) || Arrow::of(*op).is_some()
            }
            Expression::Chain(op, _) => matches!(op, Chain::BUnion | Chain::BInter | Chain::Ovr),
            _ => false,
        }
    }
}

fn power(base: u64, exponent: u64) -> u64 {
    base.saturating_pow(exponent.min(64) as u32)
}

impl Env {
    /// The values of a type, with its outermost constructor unfolded.
    pub fn whole<'e>(&self, of: &'e Type) -> Space<'e> {
        match of {
            Type::Bool => Space::Listed(Arc::new(vec![Value::Bool(false), Value::Bool(true)])),
            Type::Int => Space::Range(None, None),
            Type::Carrier(slot) => Space::Listed(self.get(*slot).elements().cloned().unwrap_or_default()),
            Type::Pow(base) => Space::Pow(Box::new(self.whole(base)), false),
            Type::Product(left, right) => Space::Product(Box::new(self.whole(left)), Box::new(self.whole(right))),
        }
    }

    pub fn space<'e>(&mut self, set: &'e Expression) -> Eval<Space<'e>> {
        let mut part = |part: &'e Expression| self.space(part).map(Box::new);
        Ok(match set {
            Expression::All(of @ (Type::Pow(_) | Type::Product(..))) => Space::All(of),
            Expression::All(of) => self.whole(of),
            Expression::From(least) => Space::Range(Some(*least), None),
            Expression::Builtin(function, of) => Space::Builtin(*function, of),
            Expression::Gather(Gather::CSet, set) => Space::Described(set),
            _ if !Space::is_symbolic(set) => Space::Listed(self.set(set)?),
            Expression::Unary(Unary::KDom, relation) => part(relation).and_then(|relation| self.keys(*relation))?,
            Expression::Chain(Chain::Ovr, relations) => self.override_chain(relations)?,
            Expression::Unary(op, base) => Space::Pow(part(base)?, *op == Unary::Pow1),
            Expression::Binary(Binary::UpTo, low, high) => Space::Range(Some(self.int(low)?), Some(self.int(high)?)),
            Expression::Binary(op, left, right) => match Arrow::of(*op) {
                Some(arrow) => Space::Arrow(arrow, part(left)?, part(right)?),
                None if *op == Binary::CProd => Space::Product(part(left)?, part(right)?),
                None => Space::Minus(part(left)?, part(right)?),
            },
            Expression::Chain(op, parts) => {
                let parts = parts.iter().map(|part| self.space(part)).collect::<Eval<_>>()?;
                if *op == Chain::BUnion { Space::Union(parts) } else { Space::Inter(parts) }
            }
            _ => unreachable!("the others are not symbolic"),
        })
    }

    pub fn contains(&mut self, space: &Space, element: &Value) -> Eval<bool> {
        self.spend(1)?;
        match space {
            Space::Listed(set) => Ok(has(set, element)),
            Space::Range(low, high) => {
                element.int().map(|n| low.is_none_or(|low| low <= n) && high.is_none_or(|high| n <= high))
            }
            Space::All(_) => Ok(true),
            Space::Pow(base, not_empty) => {
                let set = element.elements()?;
                Ok(!(*not_empty && set.is_empty()) && decide(false, set.iter(), |member| self.contains(base, member))?)
            }
            Space::Product(left, right) => {
                let (a, b) = element.parts()?;
                decide(false, [(left, a), (right, b)], |(space, part)| self.contains(space, part))
            }
            Space::Arrow(arrow, from, to) => self.is_in_arrow(element.elements()?, *arrow, from, to),
            Space::Union(parts) => decide(true, parts, |part| self.contains(part, element)),
            Space::Inter(parts) => decide(false, parts, |part| self.contains(part, element)),
            Space::Minus(a, b) => {
                decide(false, [(a, true), (b, false)], |(part, is_in)| Ok(self.contains(part, element)? == is_in))
            }
            Space::Builtin(function, _) => element.parts().and_then(|(x, y)| Ok(builtin(*function, x)? == *y)),
            Space::Described(set) => {
                let key = if set.is_of_maplets() { &element.parts()?.0 } else { element };
                Ok(self.gather(set, Some(key))?.contains(element))
            }
            Space::Overridden(rule, entries) => {
                let is_in_table = related(entries, &element.parts()?.0).next().is_some();
                if is_in_table { Ok(has(entries, element)) } else { self.contains(rule, element) }
            }
            Space::Keys(relation) => Ok(!self.images(relation, element)?.is_empty()),
        }
    }

    pub fn filter(&mut self, set: &[Value], mut keep: impl FnMut(&mut Self, &Value) -> Eval<bool>) -> Eval<Vec<Value>> {
        set.iter()
            .filter_map(|element| keep(self, element).map(|kept| kept.then(|| element.clone())).transpose())
            .collect()
    }

    /// No fewer than its elements, and `u64::MAX` if there is no telling.
    pub fn size(&self, space: &Space) -> u64 {
        match space {
            Space::Listed(set) => set.len() as u64,
            Space::Range(Some(low), Some(high)) => {
                if low > high {
                    0
                } else {
                    high.abs_diff(*low).saturating_add(1)
                }
            }
            Space::Range(..) | Space::Described(_) => u64::MAX,
            Space::All(of) | Space::Builtin(_, of) => self.size(&self.whole(of)),
            Space::Pow(base, _) => power(2, self.size(base)),
            Space::Product(left, right) => self.size(left).saturating_mul(self.size(right)),
            Space::Arrow(arrow, from, to) if arrow.functional => {
                power(self.size(to).saturating_add(u64::from(!arrow.total)), self.size(from))
            }
            Space::Arrow(_, from, to) => power(2, self.size(from).saturating_mul(self.size(to))),
            Space::Union(parts) => parts.iter().fold(0, |sum, part| sum.saturating_add(self.size(part))),
            Space::Inter(parts) => parts.iter().map(|part| self.size(part)).min().unwrap_or(0),
            Space::Minus(source, _) | Space::Keys(source) => self.size(source),
            Space::Overridden(rule, entries) => self.size(rule).saturating_add(entries.len() as u64),
        }
    }

    /// Its elements, in order.
    pub fn list(&mut self, space: &Space) -> Eval<Set> {
        let is_structured = matches!(
            space,
            Space::Range(..)
                | Space::All(_)
                | Space::Builtin(..)
                | Space::Pow(..)
                | Space::Product(..)
                | Space::Arrow(..)
        );
        let size = if is_structured { self.size(space) } else { 0 };
        if size > LIST_LIMIT && !matches!(space, Space::Product(..) if size == u64::MAX) {
            return Err(if size == u64::MAX { INFINITE } else { TOO_LARGE });
        }
        let elements = match space {
            Space::Listed(set) => return Ok(Arc::clone(set)),
            Space::All(of) => return self.list(&self.whole(of)),
            Space::Range(low, high) => (low.unwrap_or(1)..=high.unwrap_or(0)).map(Value::Int).collect(),
            Space::Described(set) => self.gather(set, None)?,
            Space::Overridden(rule, entries) => {
                return self.list(rule).and_then(|older| self.overridden(&older, entries));
            }
            Space::Keys(relation) => {
                self.list(relation)?.iter().map(|pair| Ok(pair.parts()?.0.clone())).collect::<Eval<_>>()?
            }
            Space::Builtin(function, of) => self
                .list(&self.whole(of))?
                .iter()
                .map(|x| Ok(Value::pair(x.clone(), builtin(*function, x)?)))
                .collect::<Eval<_>>()?,
            Space::Union(parts) => {
                parts.iter().map(|part| Ok(self.list(part)?.to_vec())).collect::<Eval<Vec<_>>>()?.concat()
            }
            Space::Inter(parts) => {
                let smallest = parts
                    .iter()
                    .min_by_key(|part| (self.size(part), !matches!(part, Space::Described(_))))
                    .ok_or(INFINITE)?;
                let candidates = self.list(smallest)?;
                let others = || parts.iter().filter(|part| !std::ptr::eq(*part, smallest));
                self.filter(&candidates, |env, element| decide(false, others(), |part| env.contains(part, element)))?
            }
            Space::Minus(left, right) => {
                let candidates = self.list(left)?;
                self.filter(&candidates, |env, element| Ok(!env.contains(right, element)?))?
            }
            Space::Product(..) if size == 0 => Vec::new(),
            Space::Product(left, right) => {
                let lefts = self.list(left)?;
                let rights = self.list(right)?;
                if (lefts.len() * rights.len()) as u64 > LIST_LIMIT {
                    return Err(TOO_LARGE);
                }
                lefts.iter().flat_map(|a| rights.iter().map(|b| Value::pair(a.clone(), b.clone()))).collect()
            }
            Space::Pow(base, not_empty) => {
                let choices = self.list(base)?.iter().map(|element| vec![element.clone()]).collect();
                self.selections(choices, true)?.into_iter().skip(usize::from(*not_empty)).collect()
            }
            Space::Arrow(arrow, from, to) => {
                let candidates = if arrow.functional && self.size(from) > 0 && self.size(to) > 0 {
                    let keys = self.list(from)?;
                    let images = self.list(to)?;
                    let pairs =
                        |key: &Value| images.iter().map(|image| Value::pair(key.clone(), image.clone())).collect();
                    self.selections(keys.iter().map(pairs).collect(), !arrow.total)?
                } else {
                    self.list(&Space::Pow(Box::new(Space::Product(from.clone(), to.clone())), false))?.to_vec()
                };
                self.filter(&candidates, |env, relation| env.contains(space, relation))?
            }
        };
        self.built(elements)?.elements().cloned()
    }

    /// Every set with one element of each choice, or with none of it if that is `optional`. The empty set is first.
    fn selections(&mut self, choices: Vec<Vec<Value>>, optional: bool) -> Eval<Vec<Value>> {
        let mut sets: Vec<Vec<Value>> = vec![Vec::new()];
        for choice in choices {
            self.spend(4 * sets.len() * choice.len())?;
            let grown = sets
                .iter()
                .flat_map(|set| choice.iter().map(move |element| [&set[..], std::slice::from_ref(element)].concat()));
            sets = sets.iter().filter(|_| optional).cloned().chain(grown).collect();
        }
        Ok(sets.into_iter().map(Value::sorted).collect())
    }

    pub(super) fn is_empty(&mut self, space: &Space) -> Eval<bool> {
        Ok(self.is_infinite(space) != Ok(true) && self.list(space)?.is_empty())
    }

    pub fn is_infinite(&mut self, space: &Space) -> Eval<bool> {
        match space {
            _ if self.size(space) < u64::MAX => Ok(false),
            Space::Range(low, high) => Ok(low.is_none() || high.is_none()),
            Space::All(of) | Space::Builtin(_, of) => Ok(of.is_infinite()),
            Space::Pow(base, _) => self.is_infinite(base),
            Space::Union(parts) => decide(true, parts, |part| self.is_infinite(part)),
            Space::Product(a, b) => {
                decide(true, [(a, b), (b, a)], |(x, y)| Ok(self.is_infinite(x)? && !self.is_empty(y)?))
            }
            Space::Overridden(rule, _) if self.is_function(rule) == Ok(true) => self.is_infinite(rule),
            Space::Minus(left, right) if self.is_infinite(right) == Ok(false) => self.is_infinite(left),
            Space::Arrow(_, from, to) if self.is_infinite(from) == Ok(false) && self.is_infinite(to) == Ok(false) => {
                Ok(false)
            }
            _ => self.list(space).map(|_| false).map_err(|why| match why {
                INFINITE => NoValue::unknown("it cannot be told whether a set is finite"),
                other => other,
            }),
        }
    }

    pub(super) fn is_subset(&mut self, part: &Space, whole: &Space) -> Eval<bool> {
        match (part, whole) {
            _ if self.is_whole_type(whole) => Ok(true),
            (Space::Range(Some(low), Some(high)), _) if low > high => Ok(true),
            (Space::Range(low, high), Space::Range(least, most)) => {
                Ok(low >= least && most.is_none_or(|most| high.is_some_and(|high| high <= most)))
            }
            (Space::Pow(part, false), Space::Pow(whole, false)) => self.is_subset(part, whole),
            _ => match self.list(part) {
                Ok(elements) => decide(false, elements.iter(), |element| self.contains(whole, element)),
                Err(INFINITE) if self.is_infinite(part) == Ok(true) && self.is_infinite(whole) == Ok(false) => {
                    Ok(false)
                }
                Err(INFINITE | TOO_LARGE) => self.is_subset_by_form(part, whole),
                Err(why) => Err(why),
            },
        }
    }
}
