//! One randomised descent through a plan.
//!
//! Each step tries a few candidates, and goes on with the first that passes its checks. At a dead end it does not just go
//! back one step, which may have nothing to do with the failure. It *blames* the steps that its failed checks and its
//! sources read, and the search jumps back to the latest of those. The search is not complete: it tries few candidates,
//! since a fresh start is cheaper than a long search from an unlucky one.

use super::carriers::SuggestedSize;
use super::plan::{Check, LAST_BIT, Plan, Step, StepSet, step_bit};
use crate::eval::{Env, Space};
use crate::value::{Eval, INFINITE, NoValue, Value};

/// How many values of one identifier are tried against its own checks, and how many against the later steps.
const CANDIDATES: usize = 24;
const DESCENTS: usize = 3;
/// A carrier set of known size gets its kept value and that size.
const CANDIDATES_OF_EXACT_SIZE: usize = 2;
/// A space of no more values than this is listed, so that none is tried twice.
const FEW: u64 = 64;
/// Climbing ends after so many changes in a row have brought nothing.
const PATIENCE: u32 = 20;
/// A set that has been climbed to may grow fewer times than this.
const GROWTHS: u32 = 8;
/// With no step to blame, no step tries another value, and the attempt is over.
const GIVE_UP: StepSet = 0;

/// A conjunct that has stood in the way.
#[derive(Clone, Copy)]
pub struct Obstacle {
    /// How many steps had values then.
    depth: usize,
    /// Its place among the conjuncts.
    pub conjunct: usize,
    /// Why it had no value, if it was not false.
    pub no_value: Option<NoValue>,
}

/// The settings of one search through a plan, and what it has met.
#[derive(Default)]
pub struct Attempt<'a> {
    /// The values to try first, for the first steps.
    pub(super) kept: &'a [Value],
    /// Whether a step keeps to its value from `kept`, unless the earlier ones define another.
    is_strict: bool,
    /// Whether a conjunct that cannot be decided counts as true.
    is_lenient: bool,
    /// How many more values may be tried, over all steps.
    tries: u32,
    /// How many steps a local search has settled.
    pub reached: usize,
    /// The last of those met at the greatest depth.
    pub obstacle: Option<Obstacle>,
    /// Why some values were passed over without a conjunct being false, if any were.
    pub undecided: Option<&'static str>,
}

impl<'a> Attempt<'a> {
    pub fn new(kept: &'a [Value], tries: u32) -> Self {
        Self { kept, tries, ..Self::default() }
    }

    /// Takes any values under which no conjunct is known to be false or undefined.
    pub fn lenient(tries: u32) -> Self {
        Self { is_lenient: true, ..Self::new(&[], tries) }
    }

    /// Tries just these values, and works out afresh those that follow from others.
    pub fn exactly(values: &'a [Value]) -> Self {
        Self { is_strict: true, ..Self::new(values, u32::MAX) }
    }

    fn note_obstacle(&mut self, depth: usize, check: &Check, no_value: Option<NoValue>) {
        if self.obstacle.is_none_or(|deepest| deepest.depth <= depth) {
            self.obstacle = Some(Obstacle { depth, conjunct: check.index, no_value });
        }
    }
}

/// How one step comes by its candidates.
enum Supply<'a> {
    /// A carrier set is given a size.
    Sizes(SuggestedSize),
    /// Those of a small space that have not been tried yet.
    Listed(Vec<Value>),
    /// A set or a relation is changed until its checks hold, as a random one seldom meets them.
    Climbing(Space<'a>),
    Sampling(Space<'a>),
}

impl Supply<'_> {
    fn candidates_to_try(&self) -> usize {
        match self {
            Self::Sizes(suggested) if suggested.is_exact => CANDIDATES_OF_EXACT_SIZE,
            // Each of these has cost a search of its own.
            Self::Climbing(_) => DESCENTS,
            _ => CANDIDATES,
        }
    }
}

impl Env {
    /// Whether it has bound the plan's identifiers so that every conjunct is true.
    pub fn solve(&mut self, plan: &Plan, attempt: &mut Attempt) -> bool {
        self.first_failing(&plan.before, 0, attempt).is_none() && self.descend(plan, 0, attempt).is_ok()
    }

    /// Binds the identifiers from `depth` on. The error is the earlier steps to blame.
    fn descend(&mut self, plan: &Plan, depth: usize, attempt: &mut Attempt) -> Result<(), StepSet> {
        let Some(step) = plan.steps.get(depth) else { return Ok(()) };
        let mut supply = self.supply(step).map_err(|_| GIVE_UP)?;
        let mut first = self.first_candidate(step, &supply, attempt.kept.get(depth));
        let this_step = step_bit(depth);
        let mut blame = step.reads;
        let mut descents = 0;

        for _ in 0..if attempt.is_strict { 1 } else { supply.candidates_to_try() } {
            if attempt.tries == 0 || self.fuel == 0 {
                return Err(GIVE_UP);
            }
            attempt.tries -= 1;
            match first.take().map(Ok).or_else(|| self.next_candidate(step, &mut supply)) {
                None => break,
                Some(Ok(value)) => self.bind(step.slot, value),
                Some(Err(why)) => {
                    if let Some(check) = step.checks.first() {
                        attempt.note_obstacle(depth + 1, check, (why == INFINITE).then_some(why));
                    }
                    continue;
                }
            }
            if let Some(failed) = self.first_failing(&step.checks, depth + 1, attempt) {
                blame |= failed.reads;
                continue;
            }
            match self.descend(plan, depth + 1, attempt) {
                Err(blamed) if blamed & this_step != 0 => blame |= blamed,
                // A success, or a failure that another value here would not mend.
                settled => return settled,
            }
            descents += 1;
            if descents == DESCENTS {
                break;
            }
        }
        let shares_its_bit_with_an_earlier_step = depth > LAST_BIT;
        Err(if shares_its_bit_with_an_earlier_step { blame | this_step } else { blame & !this_step })
    }

    fn supply<'a>(&mut self, step: &'a Step) -> Eval<Supply<'a>> {
        if let Some(suggested) = step.carrier {
            return Ok(Supply::Sizes(suggested));
        }
        let space = self.domain(step)?;
        let size = self.size(&space);
        if matches!(space, Space::Pow(..) | Space::Arrow(..)) && size > 1 {
            return Ok(Supply::Climbing(space));
        }
        if size <= FEW
            && let Ok(values) = self.list(&space)
        {
            return Ok(Supply::Listed(values.to_vec()));
        }
        Ok(Supply::Sampling(space))
    }

    /// The value to try before those of the supply, if there is one.
    fn first_candidate(&mut self, step: &Step, supply: &Supply, kept: Option<&Value>) -> Option<Value> {
        let listed = if let Supply::Listed(values) = supply { Some(values.len()) } else { None };
        if listed == Some(1) {
            return None;
        }
        // What was kept may name an element that its carrier set no longer has.
        let preferred = kept.or(step.listed_as.as_ref());
        let preferred =
            preferred.filter(|value| step.carrier.is_some() || self.contains(&self.whole(&step.of), value) == Ok(true));
        if listed == Some(0) {
            // Any value will do, to learn from its checks which conjunct has left no candidate.
            return self.sample(&self.whole(&step.of)).ok();
        }
        preferred.cloned()
    }

    /// `None` once a list is used up.
    fn next_candidate(&mut self, step: &Step, supply: &mut Supply) -> Option<Eval<Value>> {
        Some(match supply {
            Supply::Sizes(suggested) => Ok(Value::carrier(step.slot, self.carrier_size(*suggested))),
            Supply::Listed(values) if values.is_empty() => return None,
            Supply::Listed(values) => Ok(values.swap_remove(self.random.index(values.len()))),
            Supply::Climbing(space) => self.climb(step, space),
            Supply::Sampling(space) => self.sample(space),
        })
    }

    /// The first of the checks that is not true.
    fn first_failing<'c>(&mut self, checks: &'c [Check], depth: usize, attempt: &mut Attempt) -> Option<&'c Check> {
        for check in checks {
            let value = self.holds(&check.predicate);
            if let Err(why @ NoValue::Unknown(_)) = value {
                attempt.undecided = Some(why.reason());
                if attempt.is_lenient {
                    continue;
                }
            }
            if value != Ok(true) {
                attempt.note_obstacle(depth, check, value.err());
                return Some(check);
            }
        }
        None
    }

    /// How far the step's checks are from holding of this value.
    fn shortfall(&mut self, step: &Step, value: &Value) -> Eval<u64> {
        self.bind(step.slot, value.clone());
        step.checks.iter().map(|check| self.distance(&check.predicate)).sum()
    }

    /// Changes a set a little at a time until its checks hold, or until that brings nothing more.
    fn climb(&mut self, step: &Step, space: &Space) -> Eval<Value> {
        let mut best = self.sample(space)?;
        let mut least = self.shortfall(step, &best)?;
        if least == 0 {
            return Ok(best);
        }
        let growths = self.random.below(GROWTHS);
        let mut changes_in_vain = 0;
        while least > 0 {
            if changes_in_vain == PATIENCE {
                return Ok(best);
            }
            let other = self.vary(space, &best, false)?;
            let distance = self.shortfall(step, &other)?;
            changes_in_vain = if distance < least { 0 } else { changes_in_vain + 1 };
            // An equally good value is taken too, so as to get across a plateau.
            if distance <= least {
                best = other;
                least = distance;
            }
        }
        // Repairs mostly take elements away, so a set that needed them gets the chance to grow again.
        for _ in 0..growths {
            let larger = self.vary(space, &best, true)?;
            if self.shortfall(step, &larger)? == 0 {
                best = larger;
            }
        }
        Ok(best)
    }
}
