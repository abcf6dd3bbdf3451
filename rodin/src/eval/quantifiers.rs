//! Quantifiers and comprehensions, over the instances that their guards allow.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Env, Hint, decide};
use crate::solve::{Attempt, Check, Plan};
use crate::syntax::{Comprehension, Universal};
use crate::value::{Eval, NO_INSTANCE, NoValue, SAMPLED, TOO_LARGE, Value};

/// The fuel for enumerating one quantifier: in general, and where sampling is an answer too.
const ENUMERATION: u64 = 2_000_000;
const BRIEF_ENUMERATION: u64 = 20_000;
/// How many instances are sampled, and how many values are tried for one.
const SAMPLES: usize = 6;
const TRIES: u32 = 60;

/// Told of each instance that no guard rules out, and why a guard had no value, if one had none.
type Visit<'a> = &'a mut dyn FnMut(&mut Env, Option<NoValue>) -> Eval<ControlFlow<()>>;

impl Env {
    /// `None` if a check is false. Otherwise why the first check without a value has none, counting those behind `doubt`.
    fn pass(&mut self, checks: &[Check], doubt: Option<NoValue>) -> Eval<Option<Option<NoValue>>> {
        match decide(false, checks, |check| self.holds(&check.predicate)) {
            Ok(passed) => Ok(passed.then_some(doubt)),
            Err(NoValue::Spent) => Err(NoValue::Spent),
            Err(new) => Ok(Some(doubt.or(Some(new)))),
        }
    }

    /// Visits every instance, until `visit` breaks. It is an error if some could not be listed and none broke.
    fn enumerate(&mut self, plan: &Plan, depth: usize, doubt: Option<NoValue>, visit: Visit) -> Eval<ControlFlow<()>> {
        let checks = depth.checked_sub(1).map_or(&plan.before, |last| &plan.steps[last].checks);
        let Some(doubt) = self.pass(checks, doubt)? else { return Ok(Continue(())) };
        let Some(step) = plan.steps.get(depth) else { return visit(self, doubt) };
        let space = self.domain(step)?;
        let candidates =
            self.list(&space).map_err(|why| if why == NoValue::Spent { why } else { doubt.unwrap_or(SAMPLED) })?;
        let found = decide(true, candidates.iter(), |value| {
            self.bind(step.slot, value.clone());
            Ok(self.enumerate(plan, depth + 1, doubt, visit)?.is_break())
        })?;
        Ok(if found { Break(()) } else { Continue(()) })
    }

    /// Whether the body holds of the instance that is bound, or why that is open.
    fn instance_holds(&mut self, all: &Universal, doubt: Option<NoValue>, is_goal: bool) -> Eval<bool> {
        match (if is_goal { self.survives(&all.body) } else { self.holds(&all.body) }, doubt) {
            (Ok(false), Some(doubt)) => Err(doubt),
            (value, _) => value,
        }
    }

    /// If it is false, its identifiers are left bound to a counter-instance.
    pub(super) fn for_all(&mut self, all: &Universal, is_goal: bool) -> Eval<bool> {
        let key = std::ptr::from_ref(all) as usize;
        let mut doubt = SAMPLED;
        if !is_goal || self.experience.get(&key).is_none_or(|known| known.failures < 3) {
            let enumerated = self.within(if is_goal { BRIEF_ENUMERATION } else { ENUMERATION }, |env| {
                env.enumerate(&all.plan, 0, None, &mut |env, doubt| {
                    Ok(if env.instance_holds(all, doubt, is_goal)? { Continue(()) } else { Break(()) })
                })
            });
            match enumerated {
                Ok(Continue(())) => return Ok(true),
                Ok(Break(())) if is_goal => return Ok(self.remember(key, all)),
                Ok(Break(())) => return Ok(false),
                Err(NoValue::Spent) => self.spend(1)?,
                Err(undefined @ NoValue::Undefined(_)) => return Err(undefined),
                Err(unknown) => doubt = unknown,
            }
            self.experience.entry(key).or_default().failures += 1;
        }
        // Trying the last counter-instance first lets a refutation be repeated and shrunk.
        let last = self.experience.get(&key).map(|known| known.instance.clone()).unwrap_or_default();
        let likely = [self.hinted_instances(all), vec![last]].concat();
        let mut survivors = 0;
        for sample in 0..likely.len() + SAMPLES - 1 {
            let kept = likely.get(sample).map_or(&[][..], Vec::as_slice);
            if self.solve(&all.plan, &mut Attempt::new(kept, TRIES)) {
                match self.instance_holds(all, None, is_goal) {
                    Ok(false) => return Ok(self.remember(key, all)),
                    Ok(true) => survivors += 1,
                    Err(why) => doubt = why,
                }
            }
        }
        self.sampled += 1;
        self.spend(1)?;
        match doubt {
            SAMPLED | NO_INSTANCE if is_goal => {
                if survivors > 0 {
                    Ok(true)
                } else {
                    Err(NO_INSTANCE)
                }
            }
            _ => Err(doubt),
        }
    }

    /// The hints that name all the identifiers of the quantifier, each with a value for every step of its plan.
    fn hinted_instances(&self, all: &Universal) -> Vec<Vec<Value>> {
        let value_in = |hint: &Hint, slot| {
            hint.iter().find(|(name, _)| all.name_of(slot) == Some(name)).map(|(_, value)| value.clone())
        };
        self.hints
            .iter()
            .filter_map(|hint| all.plan.steps.iter().map(|step| value_in(hint, step.slot)).collect())
            .collect()
    }

    fn remember(&mut self, key: usize, all: &Universal) -> bool {
        let instance = all.plan.steps.iter().map(|step| self.get(step.slot).clone()).collect();
        self.experience.entry(key).or_default().instance = instance;
        false
    }

    pub(super) fn count_counter_instances(&mut self, all: &Universal) -> Eval<u64> {
        let mut count = 0;
        _ = self.enumerate(&all.plan, 0, None, &mut |env, doubt| {
            count += env.distance(&all.body)?.max(u64::from(doubt.is_some()));
            Ok(Continue(()))
        })?;
        Ok(count)
    }

    /// The element of each instance: of all, or of those with this key.
    pub(super) fn gather(&mut self, set: &Comprehension, key: Option<&Value>) -> Eval<Vec<Value>> {
        let mut elements = Vec::new();
        key.into_iter().for_each(|key| self.bind(set.key, key.clone()));
        let gathered = self.within(ENUMERATION, |env| {
            env.enumerate(if key.is_some() { &set.by_key } else { &set.plan }, 0, None, &mut |env, doubt| {
                elements.push(doubt.map_or_else(|| env.value(&set.element), Err)?);
                Ok(Continue(()))
            })
        });
        match gathered {
            Ok(_) => Ok(elements),
            Err(NoValue::Spent) => self.spend(1).and(Err(TOO_LARGE)),
            Err(SAMPLED) => Err(crate::value::INFINITE),
            Err(doubt) => Err(doubt),
        }
    }
}
