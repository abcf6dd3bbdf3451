//! Events and machines, as labelled data.

use super::clauses::{Action, Condition, Guard, Invariant};
use super::parameters::Param;
use super::scope::Scope;
use super::state::State;
use crate::notation::Partial;

/// An event, with all that it inherits.
#[derive(Clone, Debug)]
pub struct Event {
    /// Its name in Rodin.
    pub name: &'static str,
    /// The event of the abstract machine that it refines or extends.
    pub refines: Option<&'static str>,
    /// How many guards and actions it inherits, if it extends that event.
    pub inherited: Option<(usize, usize)>,
    /// Its parameters, in the order in which a search binds them: those that the actions read come first.
    pub parameters: Vec<Param>,
    /// Its guards.
    pub guards: Vec<Guard>,
    /// Its actions.
    pub actions: Vec<Action>,
    /// How many parameters the actions read. The others only witness the guards.
    pub(super) effective: usize,
    /// Parameters that nothing reads under some condition, so that one value stands for all.
    pub(super) unread: Vec<(Param, Condition)>,
}

pub(super) fn event(name: &'static str) -> Event {
    Event {
        name,
        refines: None,
        inherited: None,
        parameters: Vec::new(),
        guards: Vec::new(),
        actions: Vec::new(),
        effective: 0,
        unread: Vec::new(),
    }
}

impl Event {
    /// The name of the event that gives the first state.
    pub const INITIALISATION: &str = "INITIALISATION";

    pub(super) fn refining(self, name: &'static str) -> Self {
        Self { refines: Some(name), ..self }
    }

    pub(super) fn any(mut self, parameters: &[Param]) -> Self {
        self.parameters.extend(parameters);
        Self { effective: self.parameters.len(), ..self }
    }

    /// Parameters that no action reads.
    pub(super) fn witnessed_by(mut self, parameters: &[Param]) -> Self {
        self.parameters.extend(parameters);
        self
    }

    pub(super) fn ignoring(mut self, param: Param, when: fn(&Scope) -> bool) -> Self {
        self.unread.push((param, when));
        self
    }

    pub(super) fn when(mut self, guards: impl IntoIterator<Item = Guard>) -> Self {
        self.guards.extend(guards);
        self
    }

    pub(super) fn then(mut self, actions: impl IntoIterator<Item = Action>) -> Self {
        self.actions.extend(actions);
        self
    }

    /// The guards that it does not inherit.
    pub fn own_guards(&self) -> &[Guard] {
        &self.guards[self.inherited.unwrap_or_default().0..]
    }

    /// The actions that it does not inherit.
    pub fn own_actions(&self) -> &[Action] {
        &self.actions[self.inherited.unwrap_or_default().1..]
    }

    /// The state after its actions, which all read the state before.
    #[inline]
    pub fn apply(&self, e: &Scope) -> Partial<State> {
        let mut after = *e.s;
        self.actions.iter().try_for_each(|action| action.apply(e, &mut after))?;
        Ok(after)
    }
}

/// A theorem `∀ parameters · guards ⇒ conclusion`, whose left side is held as an event without actions.
#[derive(Clone, Debug)]
pub struct Theorem {
    /// Its label, as the event's name, with its bound variables and its antecedent.
    pub antecedent: Event,
    /// Its consequent, conjunct by conjunct.
    pub conclusion: Vec<Guard>,
}

impl Event {
    pub(super) fn implies(self, conclusion: impl IntoIterator<Item = Guard>) -> Theorem {
        Theorem { antecedent: self, conclusion: conclusion.into_iter().collect() }
    }
}

/// A machine.
#[derive(Clone, Debug, Default)]
pub struct Machine {
    /// The number in its name. It refines the machine before it.
    pub level: usize,
    /// Its own invariants. Those of the machines before it hold as well.
    pub invariants: Vec<Invariant>,
    /// Its theorems.
    pub theorems: Vec<Theorem>,
    /// Its events, of which the first is the initialisation.
    pub events: Vec<Event>,
}

impl Machine {
    /// Such as `M2`.
    pub fn name(&self) -> String {
        format!("M{}", self.level)
    }

    /// The event of this name.
    pub fn event(&self, name: &str) -> Option<&Event> {
        self.events.iter().find(|event| event.name == name)
    }

    /// The beginning of an event that extends this machine's event `name`.
    pub(super) fn extend(&self, name: &'static str) -> Event {
        let event = self.event(name).unwrap_or_else(|| panic!("{} has no event {name}", self.name())).clone();
        Event { refines: Some(name), inherited: Some((event.guards.len(), event.actions.len())), ..event }
    }

    /// Extends those of `names` that this machine has, unchanged.
    pub(super) fn keep(&self, names: &[&'static str]) -> Vec<Event> {
        names.iter().filter(|name| self.event(name).is_some()).map(|name| self.extend(name)).collect()
    }
}
