//! Linear inequalities over the integers, and Fourier–Motzkin elimination to show that some have no solution.
//!
//! Every inequality that is derived follows from those given, so a conflict is certain. Finding none proves nothing.

use std::collections::{BTreeMap, BTreeSet};

/// The number of an integer unknown.
pub type Variable = usize;

/// A constant plus multiples of variables. Arithmetic on it gives `None` if it overflows.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    /// No factor is 0.
    factors: BTreeMap<Variable, i64>,
    constant: i64,
}

impl Sum {
    pub fn constant(constant: i64) -> Self {
        Self { factors: BTreeMap::new(), constant }
    }

    pub fn variable(variable: Variable) -> Self {
        Self { factors: BTreeMap::from([(variable, 1)]), constant: 0 }
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.factors.is_empty().then_some(self.constant)
    }

    /// `self + times ∗ other`.
    pub fn plus(mut self, times: i64, other: &Self) -> Option<Self> {
        self.constant = self.constant.checked_add(other.constant.checked_mul(times)?)?;
        for (&variable, factor) in &other.factors {
            let own = self.factors.entry(variable).or_default();
            *own = own.checked_add(factor.checked_mul(times)?)?;
        }
        self.factors.retain(|_, factor| *factor != 0);
        Some(self)
    }

    pub fn times(&self, factor: i64) -> Option<Self> {
        Self::default().plus(factor, self)
    }

    fn factor(&self, variable: Variable) -> i64 {
        self.factors.get(&variable).copied().unwrap_or(0)
    }

    /// The strongest form of `self ≤ 0` over the integers: `2x + 1 ≤ 0` becomes `x + 1 ≤ 0`.
    fn tightened(mut self) -> Self {
        let divisor = self.factors.values().fold(0, |divisor, factor| gcd(divisor, factor.unsigned_abs()));
        if let Ok(divisor @ 2..) = i64::try_from(divisor) {
            self.factors.values_mut().for_each(|factor| *factor /= divisor);
            let rounds_up = self.constant.rem_euclid(divisor) > 0;
            self.constant = self.constant.div_euclid(divisor) + i64::from(rounds_up);
        }
        self
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The numbers of the assumptions that something follows from.
pub type Assumptions = BTreeSet<usize>;

/// The claim that `sum ≤ 0`.
#[derive(Clone)]
pub struct Inequality {
    pub sum: Sum,
    pub assumptions: Assumptions,
}

/// What follows from an upper and a lower bound on `variable`, without it.
fn combined(upper: &Inequality, lower: &Inequality, variable: Variable) -> Option<Inequality> {
    let scaled = upper.sum.times(lower.sum.factor(variable).checked_neg()?)?;
    let sum = scaled.plus(upper.sum.factor(variable), &lower.sum)?;
    Some(Inequality { sum, assumptions: &upper.assumptions | &lower.assumptions })
}

/// Those from the place `first_new` on, and the older ones that are linked to them by shared variables.
fn linked(all: &[Inequality], first_new: usize, fuel: &mut u64) -> Vec<Inequality> {
    let mut chosen: Vec<&Inequality> = all[first_new..].iter().collect();
    let mut others: Vec<&Inequality> = all[..first_new].iter().collect();
    loop {
        *fuel = fuel.saturating_sub(all.len() as u64);
        let variables: BTreeSet<&Variable> = chosen.iter().flat_map(|one| one.sum.factors.keys()).collect();
        let count = chosen.len();
        chosen.extend(others.extract_if(.., |other| other.sum.factors.keys().any(|own| variables.contains(own))));
        if chosen.len() == count || *fuel == 0 {
            return chosen.into_iter().cloned().collect();
        }
    }
}

/// The variable to eliminate next. One whose factors are all 1 or −1 loses nothing that is true of integers only.
fn cheapest(inequalities: &[Inequality]) -> Option<Variable> {
    #[derive(Default)]
    struct Uses {
        is_scaled: bool,
        upper: usize,
        lower: usize,
    }
    let mut uses: BTreeMap<Variable, Uses> = BTreeMap::new();
    for (&variable, &factor) in inequalities.iter().flat_map(|inequality| &inequality.sum.factors) {
        let own = uses.entry(variable).or_default();
        own.is_scaled |= factor.unsigned_abs() > 1;
        own.upper += usize::from(factor > 0);
        own.lower += usize::from(factor < 0);
    }
    uses.into_iter().min_by_key(|(_, own)| (own.is_scaled, own.upper * own.lower)).map(|(variable, _)| variable)
}

/// The assumptions of some inequalities that have no common solution. Those before `first_new` have shown no conflict.
pub fn conflict(all: &[Inequality], first_new: usize, fuel: &mut u64) -> Option<Assumptions> {
    /// Copying an inequality takes about as long as this many steps of evaluation.
    const STEPS: u64 = 10;
    let mut open = linked(all, first_new, fuel);
    loop {
        *fuel = fuel.saturating_sub(STEPS * open.len() as u64);
        open.iter_mut().for_each(|one| one.sum = std::mem::take(&mut one.sum).tightened());
        // Of those that differ only in the constant, the strongest is enough.
        open.sort_by(|a, b| a.sum.factors.cmp(&b.sum.factors).then(b.sum.constant.cmp(&a.sum.constant)));
        open.dedup_by(|a, b| a.sum.factors == b.sum.factors);
        if let Some(absurd) = open.iter().find(|one| one.sum.as_constant().is_some_and(|constant| constant > 0)) {
            return Some(absurd.assumptions.clone());
        }
        let variable = cheapest(&open)?;
        let uppers: Vec<_> = open.extract_if(.., |one| one.sum.factor(variable) > 0).collect();
        let lowers: Vec<_> = open.extract_if(.., |one| one.sum.factor(variable) < 0).collect();
        *fuel = fuel.saturating_sub(STEPS * (uppers.len() * lowers.len()) as u64);
        if *fuel == 0 {
            return None;
        }
        for upper in &uppers {
            open.extend(lowers.iter().filter_map(|lower| combined(upper, lower, variable)));
        }
    }
}
