//! Conjunctions and disjunctions of linear inequalities, and a split into cases to show that one has no solution.

use super::linear::{Assumptions, Inequality, Sum, conflict};

/// The search recurses once for each disjunction, and gives up beyond so many.
const MAX_SPLITS: usize = 2000;

/// A formula without quantifiers and without negation. So putting `TRUE` for a part of it only weakens it.
#[derive(Clone, Debug)]
pub enum Ground {
    All(Vec<Ground>),
    Any(Vec<Ground>),
    AtMostZero(Sum),
}

impl Ground {
    pub const TRUE: Self = Self::All(Vec::new());

    pub fn literal(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::Any(Vec::new()) }
    }

    /// That all the parts hold. If `wanted` is false: that not all hold, given the negation of each.
    pub fn and(parts: impl IntoIterator<Item = Self>, wanted: bool) -> Self {
        let parts = parts.into_iter().collect();
        if wanted { Self::All(parts) } else { Self::Any(parts) }
    }

    /// That some part holds. If `wanted` is false: that none holds, given the negation of each.
    pub fn or(parts: impl IntoIterator<Item = Self>, wanted: bool) -> Self {
        Self::and(parts, !wanted)
    }

    /// That `a ≤ b` has the truth value `wanted`.
    pub fn at_most(a: &Sum, b: &Sum, wanted: bool) -> Self {
        let excess = match wanted {
            true => a.clone().plus(-1, b),
            false => b.clone().plus(-1, a).and_then(|sum| sum.plus(1, &Sum::constant(1))),
        };
        excess.map_or(Self::TRUE, Self::AtMostZero)
    }

    /// That `a = b` has the truth value `wanted`.
    pub fn equal(a: &Sum, b: &Sum, wanted: bool) -> Self {
        Self::and([Self::at_most(a, b, wanted), Self::at_most(b, a, wanted)], wanted)
    }

    /// Whether it is shown to have no solution within `fuel` steps.
    pub fn is_refuted(&self, fuel: u64) -> bool {
        let mut branch = Branch { inequalities: Vec::new(), splits: Vec::new(), fuel };
        let conflict = branch.refute(self, &Assumptions::new(), 0);
        #[cfg(test)]
        crate::meter::count(fuel - branch.fuel);
        conflict.is_some()
    }
}

#[derive(Clone)]
struct Split<'a> {
    cases: &'a [Ground],
    assumptions: Assumptions,
}

/// What holds in one case. An assumption is the place in `splits` of a disjunction of which one case was taken.
struct Branch<'a> {
    inequalities: Vec<Inequality>,
    splits: Vec<Split<'a>>,
    fuel: u64,
}

impl<'a> Branch<'a> {
    fn assume(&mut self, formula: &'a Ground, assumptions: &Assumptions) {
        self.fuel = self.fuel.saturating_sub(1);
        match formula {
            Ground::All(parts) => parts.iter().for_each(|part| self.assume(part, assumptions)),
            Ground::Any(cases) => self.splits.push(Split { cases, assumptions: assumptions.clone() }),
            Ground::AtMostZero(sum) => {
                self.inequalities.push(Inequality { sum: sum.clone(), assumptions: assumptions.clone() });
            }
        }
    }

    /// The assumptions under which `formula` cannot hold here. The splits before `next` have been taken.
    fn refute(&mut self, formula: &'a Ground, assumptions: &Assumptions, next: usize) -> Option<Assumptions> {
        let old_inequalities = self.inequalities.len();
        let old_splits = self.splits.len();
        self.assume(formula, assumptions);
        let absurd = self.splits[old_splits..].iter().find(|split| split.cases.is_empty());
        let found = (absurd.map(|split| split.assumptions.clone()))
            .or_else(|| conflict(&self.inequalities, old_inequalities, &mut self.fuel))
            .or_else(|| self.refute_each_case(next));
        self.inequalities.truncate(old_inequalities);
        self.splits.truncate(old_splits);
        found
    }

    fn refute_each_case(&mut self, place: usize) -> Option<Assumptions> {
        if self.fuel == 0 || place > MAX_SPLITS {
            return None;
        }
        let split = self.splits.get(place)?.clone();
        let in_case = &split.assumptions | &Assumptions::from([place]);
        let mut needed = split.assumptions;
        for case in split.cases {
            let mut found = self.refute(case, &in_case, place + 1)?;
            // A conflict that does not depend on this case is one in the other cases too.
            if !found.remove(&place) {
                return Some(found);
            }
            needed.extend(found);
        }
        Some(needed)
    }
}
