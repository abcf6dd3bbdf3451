//! The operators on relations. An infinite operand will do where it is only applied or tested for membership.

use super::{Arrow, Env, Space, decide};
use crate::syntax::{Atom, Binary, Chain, Expr};
use crate::value::{Eval, INFINITE, NoValue, OVERFLOW, TOO_LARGE, Value, related};

/// `id`, `prj1`, `prj2`, `succ` or `pred` of a value.
pub(super) fn builtin(function: Atom, argument: &Value) -> Eval<Value> {
    match function {
        Atom::KPrj1Gen => Ok(argument.parts()?.0.clone()),
        Atom::KPrj2Gen => Ok(argument.parts()?.1.clone()),
        Atom::KSucc => argument.int()?.checked_add(1).map(Value::Int).ok_or(OVERFLOW),
        Atom::KPred => argument.int()?.checked_sub(1).map(Value::Int).ok_or(OVERFLOW),
        _ => Ok(argument.clone()),
    }
}

impl Env {
    /// What the relation relates `key` to, perhaps with repeats.
    pub(super) fn images(&mut self, relation: &Space, key: &Value) -> Eval<Vec<Value>> {
        self.spend(2)?;
        match relation {
            Space::Builtin(function, _) => Ok(vec![builtin(*function, key)?]),
            Space::Described(set) if set.is_of_maplets() => {
                self.gather(set, Some(key))?.iter().map(|pair| Ok(pair.parts()?.1.clone())).collect()
            }
            Space::Product(from, to) => {
                Ok(if self.contains(from, key)? { self.list(to)?.to_vec() } else { Vec::new() })
            }
            Space::Overridden(rule, entries) => {
                let in_table: Vec<Value> = related(entries, key).cloned().collect();
                if in_table.is_empty() { self.images(rule, key) } else { Ok(in_table) }
            }
            _ => Ok(related(&self.list(relation)?, key).cloned().collect()),
        }
    }

    /// The relation, listed if that can be done, so that it is cheap to apply many times.
    pub(super) fn applicable<'e>(&mut self, relation: &'e Expr) -> Eval<Space<'e>> {
        Ok(match self.space(relation)? {
            rule if rule.is_rule() => rule,
            space => Space::Listed(self.list(&space)?),
        })
    }

    pub(super) fn relational(&mut self, op: Binary, left: &Expr, right: &Expr) -> Eval<Value> {
        let mut result = Vec::new();
        match op {
            Binary::FunImage => {
                let function = self.applicable(left)?;
                let argument = self.value(right)?;
                let images = self.images(&function, &argument)?;
                return match images.split_first() {
                    Some((image, others)) if others.iter().all(|other| other == image) => Ok(image.clone()),
                    Some(_) => Err(NoValue::Undefined("a relation is applied that is no function")),
                    None => Err(NoValue::Undefined("a function is applied outside its domain")),
                };
            }
            Binary::RelImage | Binary::DomRes => {
                let (relation, keys) = if op == Binary::RelImage { (left, right) } else { (right, left) };
                let relation = self.applicable(relation)?;
                let keys = self.space(keys)?;
                let pairs = match &relation {
                    Space::Listed(pairs) => self.filter(pairs, |env, pair| env.contains(&keys, &pair.parts()?.0))?,
                    _ => self.restrict(&relation, &keys)?,
                };
                if op == Binary::DomRes {
                    return self.built(pairs);
                }
                result = pairs.iter().map(|pair| Ok(pair.parts()?.1.clone())).collect::<Eval<_>>()?;
            }
            Binary::DomSub | Binary::RanRes | Binary::RanSub => {
                let (relation, set) = if op == Binary::DomSub { (right, left) } else { (left, right) };
                let pairs = self.set(relation)?;
                let set = self.space(set)?;
                result = self.filter(&pairs, |env, pair| {
                    let (from, to) = pair.parts()?;
                    Ok(env.contains(&set, if op == Binary::DomSub { from } else { to })? == (op == Binary::RanRes))
                })?;
            }
            _ => {
                let lefts = self.set(left)?;
                let rights = self.set(right)?;
                self.spend(lefts.len() * rights.len())?;
                for (a, b) in lefts.iter().flat_map(|a| rights.iter().map(move |b| (a, b))) {
                    let (x, y) = a.parts()?.clone();
                    let (u, v) = b.parts()?.clone();
                    if op == Binary::PProd {
                        result.push(Value::pair(Value::pair(x, u), Value::pair(y, v)));
                    } else if x == u {
                        result.push(Value::pair(x, Value::pair(y, v)));
                    }
                }
            }
        }
        self.built(result)
    }

    /// `keys ◁ relation`, through whichever of the two can be listed.
    fn restrict(&mut self, relation: &Space, keys: &Space) -> Eval<Vec<Value>> {
        match self.list(keys) {
            Err(INFINITE | TOO_LARGE) => {
                let pairs = self.list(relation)?;
                self.filter(&pairs, |env, pair| env.contains(keys, &pair.parts()?.0))
            }
            keys => keys?.iter().try_fold(Vec::new(), |mut pairs, key| {
                pairs.extend(self.images(relation, key)?.into_iter().map(|image| Value::pair(key.clone(), image)));
                Ok(pairs)
            }),
        }
    }

    /// A composition in either direction.
    pub(super) fn composed(&mut self, op: Chain, relations: &[Expr]) -> Eval<Value> {
        let mut order: Vec<&Expr> = relations.iter().collect();
        if op == Chain::BComp {
            order.reverse();
        }
        let mut result = self.set(order[0])?.to_vec();
        for relation in &order[1..] {
            self.spend(result.len())?;
            let next = self.applicable(relation)?;
            for pair in std::mem::take(&mut result) {
                let (from, via) = pair.parts()?;
                result.extend(self.images(&next, via)?.into_iter().map(|to| Value::pair(from.clone(), to)));
            }
        }
        self.built(result)
    }

    /// Whether a finite relation is in `from arrow to`.
    pub(super) fn is_in_arrow(&mut self, relation: &[Value], arrow: Arrow, from: &Space, to: &Space) -> Eval<bool> {
        let pairs = relation.iter().map(Value::parts).collect::<Eval<Vec<_>>>()?;
        let (mut keys, mut images): (Vec<_>, Vec<_>) = pairs.iter().map(|pair| (&pair.0, &pair.1)).unzip();
        keys.dedup();
        if arrow.injective || arrow.surjective {
            images.sort();
            images.dedup();
        }
        if arrow.functional && keys.len() < pairs.len() || arrow.injective && images.len() < pairs.len() {
            return Ok(false);
        }
        decide(false, [(keys, from, arrow.total), (images, to, arrow.surjective)], |(used, space, is_covered)| {
            Ok(decide(false, &used, |element| self.contains(space, element))?
                && (!is_covered || self.is_infinite(space) != Ok(true) && self.list(space)?.len() == used.len()))
        })
    }
}
