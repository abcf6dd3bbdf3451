//! A local search over all identifiers at once, for conjuncts that tie several of them together.
//!
//! Backtracking chooses each value before it knows what the later conjuncts need of it. Here a conjunct that fails may
//! have any of its identifiers changed a little, and the change stays if no more is wrong than before.

use super::backtrack::Attempt;
use super::plan::{Check, Plan, Step, StepSet, step_bit};
use crate::eval::Env;
use crate::value::{Eval, Slot, Value};

/// How many changes are tried to meet the conjuncts of one more step: at least, and for each conjunct so far.
const CHANGES: usize = 40;
const CHANGES_A_CONJUNCT: usize = 16;
/// After so many changes in a row have brought nothing, what fails counts for more. That leads out of a local minimum.
const PATIENCE: u32 = 6;

/// A conjunct, how far it is from holding, and how much that counts.
struct Strain<'a> {
    check: &'a Check,
    distance: u64,
    weight: u64,
}

impl Strain<'_> {
    fn cost(&self) -> u64 {
        self.weight * self.distance
    }
}

#[derive(PartialEq)]
enum Effect {
    Better,
    Same,
    Worse,
}

/// The steps through which a conjunct that reads `read` can be mended.
fn levers(steps: &[Step], mut read: StepSet) -> Vec<usize> {
    // What a definition gives can change only through what it is defined from.
    for (depth, step) in steps.iter().enumerate().rev() {
        if read & step_bit(depth) != 0 && step.is_defined() {
            read |= step.reads;
        }
    }
    // A new size for a carrier set would spoil every value that has its elements.
    (0..steps.len()).filter(|&depth| read & step_bit(depth) != 0 && steps[depth].carrier.is_none()).collect()
}

impl Env {
    /// As [`solve`](Self::solve), by local search. The steps are added one by one, and mended after each.
    pub fn solve_by_repair(&mut self, plan: &Plan, attempt: &mut Attempt) -> bool {
        if !plan.before.iter().all(|check| self.is_met(check)) {
            return false;
        }
        let mut strains = Vec::new();
        for depth in 0..plan.steps.len() {
            if self.add_step(&plan.steps[..=depth], &mut strains, attempt) != Ok(true) {
                return false;
            }
        }
        // A distance only steers. What counts is that each conjunct is true.
        plan.steps.iter().flat_map(|step| &step.checks).all(|check| self.is_met(check))
    }

    fn is_met(&mut self, check: &Check) -> bool {
        self.holds(&check.predicate) == Ok(true)
    }

    /// Gives the last of `steps` a value, and says whether all the conjuncts so far could then be met.
    fn add_step<'a>(&mut self, steps: &'a [Step], strains: &mut Vec<Strain<'a>>, attempt: &mut Attempt) -> Eval<bool> {
        let depth = steps.len() - 1;
        let step = &steps[depth];
        let value = match attempt.kept.get(depth) {
            Some(kept) => kept.clone(),
            None => self.fresh_value(step)?,
        };
        self.bind(step.slot, value);
        attempt.reached = depth;
        for check in &step.checks {
            strains.push(Strain { check, distance: self.distance(&check.predicate)?, weight: 1 });
        }
        self.mend(steps, strains)
    }

    fn fresh_value(&mut self, step: &Step) -> Eval<Value> {
        if let Some(suggested) = step.carrier {
            return Ok(Value::carrier(step.slot, self.carrier_size(suggested)));
        }
        if let Some(element) = &step.listed_as
            && self.contains(&self.whole(&step.of), element)?
        {
            return Ok(element.clone());
        }
        // Where the sources leave no candidate, any value will do: the earlier ones may yet change.
        self.domain(step).and_then(|space| self.sample(&space)).or_else(|_| self.sample(&self.whole(&step.of)))
    }

    /// Brings every distance to 0, or gives up.
    fn mend(&mut self, steps: &[Step], strains: &mut [Strain]) -> Eval<bool> {
        let mut changes_in_vain = 0;
        for _ in 0..CHANGES + CHANGES_A_CONJUNCT * strains.len() {
            if changes_in_vain == PATIENCE {
                strains.iter_mut().filter(|strain| strain.distance > 0).for_each(|strain| strain.weight += 1);
                changes_in_vain = 0;
            }
            let failing: Vec<&Check> =
                strains.iter().filter(|strain| strain.distance > 0).map(|strain| strain.check).collect();
            let Some(check) = self.random.pick(&failing) else { return Ok(true) };
            let levers = levers(steps, check.reads);
            // The latest identifier has the fewest others that depend on it.
            let lever = if self.random.coin() { levers.last() } else { self.random.pick(&levers) };
            let Some(&lever) = lever else { return Ok(false) };

            let mut old_values = Vec::new();
            let effect = match self.change(steps, lever, &mut old_values) {
                Ok(changed) => self.measure(strains, changed)?,
                Err(_) => Effect::Worse,
            };
            changes_in_vain = if effect == Effect::Better { 0 } else { changes_in_vain + 1 };
            if effect == Effect::Worse {
                old_values.into_iter().for_each(|(slot, value)| self.bind(slot, value));
            }
        }
        Ok(false)
    }

    /// Changes one step, and the later ones that it defines. Gives which have changed, and notes their old values.
    fn change(&mut self, steps: &[Step], lever: usize, old_values: &mut Vec<(Slot, Value)>) -> Eval<StepSet> {
        let mut changed = 0;
        for (depth, step) in steps.iter().enumerate().skip(lever) {
            let must_follow = step.reads & changed != 0 && step.is_defined();
            if depth == lever || must_follow {
                let space = self.domain(step)?;
                let old = self.get(step.slot).clone();
                let new = self.vary(&space, &old, false)?;
                old_values.push((step.slot, old));
                self.bind(step.slot, new);
                changed |= step_bit(depth);
            }
        }
        Ok(changed)
    }

    /// What the change of these steps has done. Unless it is for the worse, the strains get their new distances.
    fn measure(&mut self, strains: &mut [Strain], changed: StepSet) -> Eval<Effect> {
        let affected: Vec<usize> =
            (0..strains.len()).filter(|&place| strains[place].check.reads & changed != 0).collect();
        let mut gain: u64 = affected.iter().map(|&place| strains[place].cost()).sum();
        let mut distances = Vec::new();
        // The newest checks come first, and the measuring stops once the change is sure to be for the worse.
        for &place in affected.iter().rev() {
            let distance = self.distance(&strains[place].check.predicate)?;
            let Some(left) = gain.checked_sub(strains[place].weight * distance) else { return Ok(Effect::Worse) };
            gain = left;
            distances.push((place, distance));
        }
        for (place, distance) in distances {
            strains[place].distance = distance;
        }
        Ok(if gain > 0 { Effect::Better } else { Effect::Same })
    }
}
