//! Single steps of a machine, on plain values. It remembers nothing, and gives every parameter a value.

use railcheck_harness::Random;

use super::fault::Fault;
use super::program::{Action, Effect, Event, Machine, Named, Property};
use super::query::Query;
use super::trace::{Step, Trace};
use super::window::Window;
use crate::eval::Env;
use crate::solve::{self, Attempt, Plan};
use crate::syntax::{Expression, Predicate, Slot};
use crate::value::{Eval, NoValue, Value};

/// The fuel for one formula.
pub const FUEL: u64 = 20_000_000;
/// The fuel and the values for one random attempt at some conjuncts.
const ATTEMPT: u64 = 200_000;
const TRIES: u32 = 200;

/// An event, with all that it chose.
#[derive(Clone)]
pub struct Move {
    pub event: usize,
    pub parameters: Vec<Value>,
    pub after: Vec<Value>,
}

/// A lemma that cannot be evaluated is no fault. The formula itself then shows whether it has a value.
fn is_ill_defined(lemma: &Predicate, env: &mut Env) -> bool {
    matches!(env.within(FUEL / 2, |env| env.survives(lemma)), Ok(false) | Err(NoValue::Undefined(_)))
}

/// The inner error says why its truth cannot be told.
pub fn evaluate(property: &Property, env: &mut Env) -> Result<Eval<bool>, Fault> {
    if is_ill_defined(&property.lemma, env) {
        return Err(Fault::violation(format!("{} is not well defined: {}", property.name, property.text)));
    }
    match env.holds(&property.predicate) {
        Err(why @ NoValue::Undefined(_)) => Err(Fault::without_value(&property.name, why)),
        value => Ok(value),
    }
}

pub fn broken(invariant: &Property) -> Fault {
    Fault::violation(format!("{} is false: {}", invariant.name, invariant.text))
}

pub fn check_lemma(action: &Action, env: &mut Env) -> Result<(), Fault> {
    if is_ill_defined(&action.lemma, env) {
        Err(Fault::violation(format!("{} is not well defined", action.name)))
    } else {
        Ok(())
    }
}

pub fn assigned_value(action: &Action, value: &Expression, env: &mut Env) -> Result<Value, Fault> {
    let value = env.value(value).map_err(|why| Fault::without_value(&action.name, why))?;
    check_lemma(action, env).map(|()| value)
}

pub fn infeasible(action: &Action, was_cut: bool) -> Fault {
    if was_cut {
        return Fault::Incomplete(format!("{} has no outcome among the integers that are tried", action.name));
    }
    Fault::violation(format!("{} has no outcome", action.name))
}

pub fn too_many_values(machine: &Machine, query: &Query, step: &solve::Step, why: NoValue) -> Fault {
    let name = machine.instance.compiler.name(step.slot);
    Fault::Incomplete(format!("the values of {name} in {} cannot be listed: {}", query.name, why.reason()))
}

/// Told of each solution. It returns whether that is enough.
type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Runner<'a>) -> Result<bool, Fault>;

pub struct Runner<'a> {
    pub machine: &'a Machine,
    pub env: Env,
    /// The unknowns that may only have one value.
    pub fixed: Vec<(Slot, Value)>,
    /// Whether the window has left values out since this was last cleared.
    pub was_cut: bool,
    /// The invariants that could not be evaluated in some state, each with the reason.
    pub undecided: Vec<(String, String)>,
}

impl<'a> Runner<'a> {
    pub fn new(machine: &'a Machine, random: Random) -> Self {
        let mut env = machine.env(random);
        env.literals = machine.instance.compiler.literals.clone().into();
        env.identifiers = machine
            .instance
            .slots()
            .into_iter()
            .chain(machine.variables.iter().map(|variable| variable.unknown.slot))
            .collect();
        Self { machine, env, fixed: Vec::new(), was_cut: false, undecided: Vec::new() }
    }

    /// An empty state is the one before the initialisation.
    pub fn enter(&mut self, state: &[Value]) {
        self.machine
            .variables
            .iter()
            .zip(state)
            .for_each(|(variable, value)| self.env.bind(variable.unknown.slot, value.clone()));
    }

    fn values_of(&self, named: &[Named]) -> Vec<Value> {
        named.iter().map(|named| self.env.get(named.unknown.slot).clone()).collect()
    }

    /// Enters `after`, and checks the invariants that read a variable which differs from `before`.
    pub fn check(&mut self, before: &[Value], after: &[Value]) -> Result<(), Fault> {
        self.enter(after);
        let machine = self.machine;
        let changed: Vec<Slot> = (0..after.len())
            .filter(|&place| before.get(place) != Some(&after[place]))
            .map(|place| machine.variables[place].unknown.slot)
            .collect();
        for invariant in machine.invariants.iter().filter(|invariant| !invariant.is_dear) {
            if before.is_empty() || changed.iter().any(|slot| invariant.key.reads.contains(slot)) {
                self.env.fuel = FUEL;
                match evaluate(invariant, &mut self.env)? {
                    Ok(true) => {}
                    Ok(false) => return Err(broken(invariant)),
                    Err(_) if self.undecided.iter().any(|(name, _)| *name == invariant.name) => {}
                    Err(why) => self.undecided.push((invariant.name.clone(), why.reason().to_owned())),
                }
            }
        }
        Ok(())
    }

    /// Binds each solution of the query from this step on. Says whether `visit` has had enough.
    fn each(&mut self, query: &Query, depth: usize, visit: Visit<'_, 'a>) -> Result<bool, Fault> {
        let plan = &query.whole;
        let mut doubt = None;
        for check in depth.checked_sub(1).map_or(&plan.before, |last| &plan.steps[last].checks) {
            self.env.fuel = FUEL;
            match self.env.holds(&check.predicate) {
                Ok(true) => {}
                Ok(false) | Err(NoValue::Undefined(_)) => return Ok(false),
                Err(why) => doubt = Some(Fault::without_value(&query.name, why)),
            }
        }
        doubt.map_or(Ok(()), Err)?;
        let Some(step) = plan.steps.get(depth) else { return visit(self) };
        self.env.fuel = FUEL;
        let (candidates, is_cut) = match self.fixed.iter().find(|(slot, _)| *slot == step.slot) {
            Some((_, value)) => (vec![value.clone()], false),
            None => Window::of(self.machine)
                .candidates(step, &mut self.env)
                .map_err(|why| too_many_values(self.machine, query, step, why))?,
        };
        self.was_cut |= is_cut;
        for candidate in candidates {
            self.env.bind(step.slot, candidate);
            if self.each(query, depth + 1, visit)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the query has a solution, which is then bound.
    pub fn can_be_met(&mut self, query: &Query) -> Result<bool, Fault> {
        self.each(query, 0, &mut |_| Ok(true))
    }

    /// The values of the query's unknowns that are bound, as the end of a message.
    pub fn values_in_words(&self, query: &Query) -> String {
        let name = |slot| self.machine.instance.compiler.name(slot);
        let values = query
            .whole
            .steps
            .iter()
            .map(|step| format!("{} = {}", name(step.slot), self.machine.datum(self.env.get(step.slot))));
        let values: Vec<String> = values.collect();
        if values.is_empty() { String::new() } else { format!(", for {}", values.join(", ")) }
    }

    /// Fails if a guard is not well defined, or a theorem among them is false.
    pub fn check_assertions(&mut self, event: &Event) -> Result<(), Fault> {
        match event.assertions.iter().find(|assertion| self.can_be_met(&assertion.query) == Ok(true)) {
            Some(assertion) => Err(Fault::Violation(assertion.failure.clone(), self.values_in_words(&assertion.query))),
            None => Ok(()),
        }
    }

    fn with_parameters(&self, fault: Fault, event: &Event) -> Fault {
        match fault {
            Fault::Violation(what, cause) => Fault::Violation(what, cause + &self.values_in_words(&event.guards)),
            other => other,
        }
    }

    /// Gives `after` each outcome of the actions. The parameters are bound.
    fn each_outcome(
        &mut self,
        actions: &[Action],
        after: &mut [Value],
        visit: &mut dyn FnMut(&Self, &[Value]) -> bool,
    ) -> Result<bool, Fault> {
        let Some((action, later)) = actions.split_first() else { return Ok(visit(self, after)) };
        self.env.fuel = FUEL;
        match &action.effect {
            Effect::Becomes(place, value) => {
                after[*place] = assigned_value(action, value, &mut self.env)?;
                self.each_outcome(later, after, visit)
            }
            Effect::Chooses(places, query) => {
                check_lemma(action, &mut self.env)?;
                let was_cut = std::mem::take(&mut self.was_cut);
                let mut has_outcome =
                    query.outputs.iter().any(|slot| self.fixed.iter().any(|(fixed, _)| fixed == slot));
                let is_enough = self.each(query, 0, &mut |this| {
                    has_outcome = true;
                    places
                        .iter()
                        .zip(&query.outputs)
                        .for_each(|(&place, &slot)| after[place] = this.env.get(slot).clone());
                    this.each_outcome(later, after, visit)
                })?;
                if !has_outcome {
                    return Err(infeasible(action, self.was_cut));
                }
                self.was_cut |= was_cut;
                Ok(is_enough)
            }
        }
    }

    fn blank_or(&self, state: &[Value]) -> Vec<Value> {
        if state.is_empty() { vec![Value::Bool(false); self.machine.variables.len()] } else { state.to_vec() }
    }

    /// Shows `visit` each way in which the event can fire in the state, until it returns that this is enough.
    pub fn each_move(
        &mut self,
        number: usize,
        state: &[Value],
        visit: &mut dyn FnMut(Move) -> bool,
    ) -> Result<bool, Fault> {
        let event = &self.machine.events[number];
        self.enter(state);
        let mut after = self.blank_or(state);
        self.each(&event.guards, 0, &mut |this| {
            let mut show = |this: &Self, after: &[Value]| {
                visit(Move { event: number, parameters: this.values_of(&event.parameters), after: after.to_vec() })
            };
            this.each_outcome(&event.actions, &mut after, &mut show).map_err(|fault| this.with_parameters(fault, event))
        })
    }

    /// Makes the variables that the event's actions choose have these values, as far as there are any.
    pub fn fix_choices(&mut self, event: &Event, wanted: &dyn Fn(usize) -> Option<Value>) {
        for action in &event.actions {
            if let Effect::Chooses(places, query) = &action.effect {
                self.fixed.extend(
                    places.iter().zip(&query.outputs).filter_map(|(&place, &slot)| Some((slot, wanted(place)?))),
                );
            }
        }
    }

    /// One random solution. The values that `like` has are tried first.
    fn sample(&mut self, plan: &Plan, like: &dyn Fn(Slot) -> Option<Value>) -> bool {
        let kept: Vec<Value> = plan.steps.iter().map_while(|step| like(step.slot)).collect();
        self.env.fuel = ATTEMPT;
        self.env.solve(plan, &mut Attempt::new(&kept, TRIES))
    }

    /// A random way for the event to fire in the state that has been entered, as near as can be to `like`. No window limits it.
    pub fn random_move(&mut self, number: usize, state: &[Value], like: Option<&Move>) -> Result<Option<Move>, Fault> {
        let event = &self.machine.events[number];
        if let Some(assertion) =
            event.assertions.iter().find(|assertion| self.sample(&assertion.query.whole, &|_| None))
        {
            return Err(Fault::Violation(assertion.failure.clone(), self.values_in_words(&assertion.query)));
        }
        let parameter = |slot| {
            Some(like?.parameters[event.parameters.iter().position(|named| named.unknown.slot == slot)?].clone())
        };
        if !self.sample(&event.guards.whole, &parameter) {
            return Ok(None);
        }
        let mut after = self.blank_or(state);
        for action in &event.actions {
            if let Effect::Chooses(places, query) = &action.effect {
                let chosen =
                    |slot| Some(like?.after[places[query.outputs.iter().position(|&own| own == slot)?]].clone());
                if self.sample(&query.whole, &chosen) {
                    self.fixed.extend(query.outputs.iter().map(|&slot| (slot, self.env.get(slot).clone())));
                }
            }
        }
        // A choice that sampling has not met is looked for in full, which tells whether there is none.
        let mut found = None;
        let outcome = self.each_outcome(&event.actions, &mut after, &mut |this, after| {
            found = Some(Move { event: number, parameters: this.values_of(&event.parameters), after: after.to_vec() });
            true
        });
        self.fixed.clear();
        outcome.map(|_| found).map_err(|fault| self.with_parameters(fault, event))
    }
}

impl Machine {
    pub(super) fn trace(&self, moves: &[Move]) -> Trace {
        let step = |taken: &Move| {
            let event = &self.events[taken.event];
            let parameters = event
                .parameters
                .iter()
                .zip(&taken.parameters)
                .map(|(named, value)| (named.name.clone(), self.datum(value)));
            Step {
                event: event.name.clone(),
                parameters: parameters.collect(),
                state: taken.after.iter().map(|value| self.datum(value)).collect(),
            }
        };
        Trace {
            variables: self.variables.iter().map(|variable| variable.name.clone()).collect(),
            steps: moves.iter().map(step).collect(),
        }
    }
}
