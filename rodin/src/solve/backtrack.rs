//! One randomised descent through a plan, which jumps back to the step that is to blame for a dead end.

use super::plan::{Steps, step_bit};
use super::{Check, Plan, Step};
use crate::eval::{Env, Space};
use crate::value::{Eval, Gap, Value};

/// How many values of one identifier are tried against its own checks, and how many against the later steps.
const CANDIDATES: usize = 24;
const DESCENTS: usize = 3;
/// A local search ends after so many changes in a row have brought nothing.
const PATIENCE: u32 = 20;

pub struct Attempt<'a> {
    /// The values to try first, for the first steps.
    pub(super) kept: &'a [Value],
    /// Whether a step keeps to its value from `kept`, unless the earlier ones define another.
    is_strict: bool,
    /// Whether a conjunct that cannot be decided counts as true.
    is_lenient: bool,
    tries: u32,
    /// How many steps a local search has settled.
    pub reached: usize,
    /// The last conjunct that stood in the way at the greatest depth, with its gap if it was not false.
    pub blocked: Option<(usize, usize, Option<Gap>)>,
    /// Why some values were passed over without a conjunct being false, if any were.
    pub undecided: Option<&'static str>,
}

impl<'a> Attempt<'a> {
    pub fn new(kept: &'a [Value], tries: u32) -> Self {
        Self { kept, is_strict: false, is_lenient: false, tries, reached: 0, blocked: None, undecided: None }
    }

    /// Takes any values under which no conjunct is known to be false or undefined.
    pub fn lenient(tries: u32) -> Self {
        Self { is_lenient: true, ..Self::new(&[], tries) }
    }

    /// Tries just these values, and works out afresh those that follow from others.
    pub fn exactly(values: &'a [Value]) -> Self {
        Self {
            kept: values,
            is_strict: true,
            is_lenient: false,
            tries: u32::MAX,
            reached: 0,
            blocked: None,
            undecided: None,
        }
    }

    fn block(&mut self, depth: usize, check: &Check, gap: Option<Gap>) {
        if self.blocked.is_none_or(|(deepest, ..)| deepest <= depth) {
            self.blocked = Some((depth, check.index, gap));
        }
    }
}

impl Env {
    /// Whether it has bound the plan's identifiers so that every conjunct is true.
    pub fn solve(&mut self, plan: &Plan, attempt: &mut Attempt) -> bool {
        self.failing(&plan.before, 0, attempt).is_none() && self.descend(plan, 0, attempt).is_ok()
    }

    /// The steps that the first check which is not true reads.
    fn failing(&mut self, checks: &[Check], depth: usize, attempt: &mut Attempt) -> Option<Steps> {
        checks.iter().find_map(|check| {
            let value = self.holds(&check.predicate);
            if let Err(Gap::Unknown(reason)) = value {
                attempt.undecided = Some(reason);
                if attempt.is_lenient {
                    return None;
                }
            }
            (value != Ok(true)).then(|| {
                attempt.block(depth, check, value.err());
                check.reads
            })
        })
    }

    fn shortfall(&mut self, step: &Step, value: &Value) -> Eval<u64> {
        self.bind(step.slot, value.clone());
        step.checks.iter().map(|check| self.distance(&check.predicate)).sum()
    }

    /// Changes a set a little at a time until its checks hold.
    fn climb(&mut self, step: &Step, space: &Space) -> Eval<Value> {
        let mut best = self.sample(space)?;
        let mut least = self.shortfall(step, &best)?;
        // Repairs mostly take elements away, so a set that needed them gets the chance to grow again.
        let (mut idle, mut growth) = (0, if least > 0 { self.rng.u32(..8) } else { 0 });
        while if least > 0 { idle < PATIENCE } else { growth > 0 } {
            growth -= u32::from(least == 0);
            let other = self.vary(space, &best, least == 0)?;
            let distance = self.shortfall(step, &other)?;
            idle = if distance < least { 0 } else { idle + 1 };
            if distance <= least {
                (best, least) = (other, distance);
            }
        }
        Ok(best)
    }

    /// The error is the earlier steps to blame. With none, the attempt is over.
    fn descend(&mut self, plan: &Plan, depth: usize, attempt: &mut Attempt) -> Result<(), Steps> {
        let Some(step) = plan.steps.get(depth) else { return Ok(()) };
        let space =
            if step.carrier.is_some() { Space::Range(None, None) } else { self.domain(step).map_err(|_| 0_u128)? };
        let is_climbed = matches!(space, Space::Pow(..) | Space::Arrow(..)) && self.size(&space) > 1;
        let mut listed =
            (!is_climbed && self.size(&space) <= 64).then(|| self.list(&space).ok()).flatten().map(|set| set.to_vec());
        let is_forced = listed.as_ref().is_some_and(|values| values.len() == 1);
        let kept = attempt.kept.get(depth).filter(|_| !is_forced).or(step.listed_as.as_ref().filter(|_| !is_forced));
        // What was kept may name an element that its carrier set no longer has.
        let mut first = kept
            .filter(|value| step.carrier.is_some() || self.contains(&self.whole(&step.of), value) == Ok(true))
            .cloned();
        let limit = match step.carrier {
            _ if attempt.is_strict => 1,
            Some((_, true)) => 2,
            _ => {
                if is_climbed {
                    DESCENTS
                } else {
                    CANDIDATES
                }
            }
        };
        let (own, mut blame, mut descents) = (step_bit(depth), step.reads, 0);
        if listed.as_ref().is_some_and(Vec::is_empty) {
            // Some value, to learn which conjunct has left none.
            first = self.sample(&self.whole(&step.of)).ok();
        }
        for _ in 0..limit {
            attempt.tries = attempt.tries.checked_sub(1).filter(|_| self.fuel > 0).ok_or(0_u128)?;
            let value = match (first.take(), step.carrier, &mut listed) {
                (Some(value), ..) => Ok(value),
                (None, Some(sizes), _) => Ok(Value::carrier(step.slot, self.carrier_size(sizes))),
                (None, _, Some(values)) if values.is_empty() => break,
                (None, _, Some(values)) => Ok(values.swap_remove(self.rng.usize(..values.len()))),
                (None, ..) if is_climbed => self.climb(step, &space),
                (None, ..) => self.sample(&space),
            };
            match value {
                Ok(value) => self.bind(step.slot, value),
                Err(gap) => {
                    step.checks.iter().take(1).for_each(|check| {
                        attempt.block(depth + 1, check, Some(gap).filter(|gap| *gap == crate::value::INFINITE))
                    });
                    continue;
                }
            }
            if let Some(reads) = self.failing(&step.checks, depth + 1, attempt) {
                blame |= reads;
                continue;
            }
            match self.descend(plan, depth + 1, attempt) {
                Err(steps) if steps & own != 0 => (blame, descents) = (blame | steps, descents + 1),
                settled => return settled,
            }
            if descents == DESCENTS {
                break;
            }
        }
        Err(if depth > 127 { blame | own } else { blame & !own })
    }
}
