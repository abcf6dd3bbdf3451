//! Finding the parameters under which an event's guards hold.

use std::ops::ControlFlow;

use super::clauses::Bounds;
use super::{Event, Guard, Param, Parameters, Scope};

/// One parameter, with the guards that can be evaluated once it is bound.
#[derive(Clone, Debug)]
struct Stage {
    param: Param,
    slot: usize,
    bounds: Vec<Bounds>,
    unread: Option<fn(&Scope) -> bool>,
    guards: Vec<Guard>,
    /// Whether its value makes no difference to the later stages.
    is_settled_here: bool,
}

/// In which order [`Solver::find`] tries one parameter's values.
#[derive(Clone, Copy, Debug, Default)]
pub struct Order {
    /// How far into the range it starts, in 256ths. It wraps round.
    pub start: u8,
    /// Whether it goes down from the top.
    pub downward: bool,
}

/// A backtracking search that tests each guard as soon as its parameters are bound.
///
/// A guard that is then undefined counts as false: if the guards before it held, it would have a value.
#[derive(Clone, Debug)]
pub struct Solver {
    closed: Vec<Guard>,
    stages: Vec<Stage>,
    effective: usize,
}

#[inline]
fn hold(guards: &[Guard], e: &Scope) -> bool {
    guards.iter().all(|guard| matches!(guard.holds(e), Ok(true)))
}

impl Solver {
    /// For the first `guards` guards of an event.
    pub fn new(event: &Event, guards: usize) -> Self {
        let guards = &event.guards[..guards];
        let last_read = |guard: &Guard| event.parameters.iter().rposition(|param| guard.reads.contains(param));
        let at = |index: Option<usize>| guards.iter().filter(|guard| last_read(guard) == index).cloned().collect();
        let is_read_later = |index: usize, param: Param| {
            let by_a_guard = guards.iter().any(|guard| guard.reads.contains(&param) && last_read(guard) > Some(index));
            // The values of `n_rear` are made from other parameters.
            by_a_guard || event.parameters[index + 1..].contains(&Param::NRear)
        };
        let stage = |(index, &param): (usize, &Param)| Stage {
            param,
            slot: param.slot(),
            bounds: guards
                .iter()
                .flat_map(|guard| &guard.bounds)
                .filter(|bound| bound.0 == param)
                .map(|bound| bound.1)
                .collect(),
            unread: event.unread.iter().find(|unread| unread.0 == param).map(|unread| unread.1),
            guards: at(Some(index)),
            is_settled_here: !is_read_later(index, param),
        };
        Self {
            closed: at(None),
            stages: event.parameters.iter().enumerate().map(stage).collect(),
            effective: event.effective,
        }
    }

    /// The same search with no short cuts, against which they can be tested.
    #[must_use]
    pub fn naive(mut self) -> Self {
        for stage in &mut self.stages {
            stage.bounds.clear();
            stage.unread = None;
            stage.is_settled_here = false;
        }
        Self { effective: self.stages.len(), ..self }
    }

    #[inline]
    fn range(stage: &Stage, e: &Scope) -> (i32, i32) {
        let narrow = |(low, high): (i32, i32), bounds: &Bounds| {
            let (least, most) = bounds(e);
            (low.max(least), high.min(most))
        };
        stage.bounds.iter().fold(stage.param.range(e).into_inner(), narrow)
    }

    /// Calls `found` for enough solutions to give every successor, until it breaks.
    #[inline]
    pub fn each(&self, e: &mut Scope, found: &mut impl FnMut(&Scope) -> ControlFlow<()>) -> ControlFlow<()> {
        if hold(&self.closed, e) { self.enumerate(0, e, found) } else { ControlFlow::Continue(()) }
    }

    fn enumerate(
        &self,
        depth: usize,
        e: &mut Scope,
        found: &mut impl FnMut(&Scope) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if depth >= self.effective {
            return if self.witness(depth, e) { found(e) } else { ControlFlow::Continue(()) };
        }
        let stage = &self.stages[depth];
        let (low, high) = Self::range(stage, e);
        let one_is_enough = stage.unread.is_some_and(|unread| unread(e));
        for number in low..high + 1 {
            stage.param.assign(stage.slot, number, e);
            if hold(&stage.guards, e) {
                self.enumerate(depth + 1, e, found)?;
                if one_is_enough {
                    break;
                }
            }
        }
        ControlFlow::Continue(())
    }

    fn witness(&self, depth: usize, e: &mut Scope) -> bool {
        let Some(stage) = self.stages.get(depth) else { return true };
        let (low, high) = Self::range(stage, e);
        (low..high + 1).any(|number| {
            stage.param.assign(stage.slot, number, e);
            hold(&stage.guards, e) && self.witness(depth + 1, e)
        })
    }

    /// Whether there is a solution that keeps the parameters which the actions read.
    pub fn has_witnesses(&self, mut e: Scope) -> bool {
        hold(&self.closed, &e)
            && self.stages[..self.effective].iter().all(|stage| hold(&stage.guards, &e))
            && self.witness(self.effective, &mut e)
    }

    /// Whether there is a solution.
    pub fn is_solvable(&self, mut e: Scope) -> bool {
        hold(&self.closed, &e) && self.witness(0, &mut e)
    }

    /// The first solution in the given orders, one for each parameter, unless `effort` values were tried in vain.
    pub fn find(&self, mut e: Scope, orders: &[Order], mut effort: u32) -> Option<Parameters> {
        (hold(&self.closed, &e) && self.descend(0, &mut e, orders, &mut effort)).then_some(e.x)
    }

    fn descend(&self, depth: usize, e: &mut Scope, orders: &[Order], effort: &mut u32) -> bool {
        let Some(stage) = self.stages.get(depth) else { return true };
        let ((low, high), order) = (Self::range(stage, e), orders[depth]);
        let count = high - low + 1;
        let start = ((i64::from(count) * i64::from(order.start)) >> 8) as i32;
        // What the later stages spent in vain, if they would do just the same for every value of this one.
        let mut wasted = None;
        for step in (start..count).chain(0..start) {
            if *effort == 0 {
                return false;
            }
            *effort -= 1;
            stage.param.assign(stage.slot, if order.downward { high - step } else { low + step }, e);
            if !hold(&stage.guards, e) {
                continue;
            }
            if let Some(wasted) = wasted {
                *effort = effort.saturating_sub(wasted);
                continue;
            }
            let before = *effort;
            if self.descend(depth + 1, e, orders, effort) {
                return true;
            }
            wasted = stage.is_settled_here.then_some(before - *effort);
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Reading;
    use crate::ertms::{Development, Instance};

    #[test]
    fn not_repeating_a_failed_search_changes_no_answer() {
        let development = Development::new(Reading::PUBLISHED, None);
        let instance = Instance::new(2, (0, 20), &[(0, 9), (10, 20)], &[(0, 4), (5, 9), (10, 20)]).unwrap();
        let mut answers = [0, 0];
        for machine in &development.machines {
            let mut state = development.initial(machine.level, &instance).unwrap();
            for (step, event) in machine.events[1..].iter().cycle().take(1500).enumerate() {
                let quick = Solver::new(event, event.guards.len());
                let mut plain = quick.clone();
                plain.stages.iter_mut().for_each(|stage| stage.is_settled_here = false);
                let order =
                    |place: usize| Order { start: (step * 37 + place * step / 7) as u8, downward: step % 3 == 0 };
                let orders: Vec<Order> = (0..event.parameters.len()).map(order).collect();

                let mut e = Scope::new(&instance, &state);
                let found = quick.find(e, &orders, 600);
                assert_eq!(found, plain.find(e, &orders, 600), "{} at step {step}", event.name);
                answers[usize::from(found.is_some())] += 1;
                if let Some(parameters) = found {
                    e.x = parameters;
                    state = event.apply(&e).unwrap_or(state);
                }
            }
        }
        assert!(answers.iter().all(|&count| count > 1000), "{answers:?}");
    }
}
