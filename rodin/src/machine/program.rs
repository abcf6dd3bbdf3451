//! A machine, compiled for one instance of its constants.

use std::collections::BTreeSet;

use railcheck_harness::Random;

use super::instance::Instance;
use super::query::{Key, Query};
use crate::eval::Env;
use crate::notation::{Datum, Names};
use crate::solve::Unknown;
use crate::syntax::{Expr, Pred, Slot};
use crate::value::Value;

pub(super) const INITIALISATION: &str = "INITIALISATION";
/// A state has room for this many.
pub(super) const MOST_VARIABLES: usize = 256;

/// A variable or a parameter.
pub(super) struct Named {
    pub name: String,
    pub unknown: Unknown,
}

/// A predicate that is checked in a state.
pub(super) struct Property {
    pub name: String,
    pub text: String,
    pub predicate: Pred,
    /// That it is well defined.
    pub lemma: Pred,
    pub key: Key,
    /// Whether it is a theorem with a quantifier. That should follow from the invariants, and can cost more than all else.
    pub is_dear: bool,
}

/// What an action does to some of the variables, which are given by their places.
pub(super) enum Effect {
    Becomes(usize, Expr),
    /// The outputs of the query are their new values.
    Chooses(Vec<usize>, Box<Query>),
}

pub(super) struct Action {
    pub name: String,
    pub effect: Effect,
    pub lemma: Pred,
    /// For its value, or for its lemma if it chooses.
    pub key: Key,
}

/// A guard's well-definedness, or a theorem among the guards. The query has the values that break it.
pub(super) struct Assertion {
    pub failure: String,
    pub query: Query,
    /// It holds if some query in each of these has no answer.
    pub shortcuts: Vec<Vec<Query>>,
}

pub(super) struct Event {
    pub name: String,
    pub parameters: Vec<Named>,
    /// Its outputs are the parameters that the actions read.
    pub guards: Query,
    /// For each guard: its label and formula, and the query of the guards up to it.
    pub prefixes: Vec<(String, Query)>,
    pub assertions: Vec<Assertion>,
    pub actions: Vec<Action>,
    /// The variables that the actions give a value, in their order.
    pub targets: Vec<usize>,
    /// For the values of the parameters, and for all that the event does.
    pub enabling: Key,
    pub key: Key,
}

/// A machine with values for its constants.
pub struct Machine {
    pub(super) name: String,
    pub(super) instance: Instance,
    pub(super) variables: Vec<Named>,
    pub(super) invariants: Vec<Property>,
    pub(super) target: Option<Property>,
    /// The first is the initialisation.
    pub(super) events: Vec<Event>,
    /// The clauses that are not checked, each with the reason.
    pub(super) unchecked: Vec<(String, String)>,
    /// The ends of the integers that a parameter without a bound is given.
    pub(super) window: (i64, i64),
    pub(super) tables: usize,
    pub(super) allows_deadlock: bool,
}

impl Action {
    pub fn targets(&self) -> &[usize] {
        match &self.effect {
            Effect::Becomes(place, _) => std::slice::from_ref(place),
            Effect::Chooses(places, _) => places,
        }
    }

    pub fn reads(&self) -> Vec<Slot> {
        let of_choice = if let Effect::Chooses(_, query) = &self.effect { &query.key.reads[..] } else { &[] };
        [&self.key.reads[..], of_choice].concat()
    }
}

impl Machine {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its carrier sets and constants with their values, but for those that only name an element, and those that stay symbolic.
    pub fn constants(&self) -> &[(String, Datum)] {
        &self.instance.shown
    }

    /// The constants that are too large to have a value, each with its definition.
    pub fn symbolic_constants(&self) -> &[(String, String)] {
        &self.instance.symbolic
    }

    /// The labels of its events, after the initialisation.
    pub fn events(&self) -> Vec<&str> {
        self.events[1..].iter().map(|event| &*event.name).collect()
    }

    /// The names of the parameters of all its events.
    pub fn parameters(&self) -> BTreeSet<&str> {
        self.events.iter().flat_map(|event| &event.parameters).map(|parameter| &*parameter.name).collect()
    }

    /// The integers that a parameter without a bound is given.
    pub fn integers(&self) -> (i64, i64) {
        self.window
    }

    /// The clauses that were not checked in every state, each with the reason. The dear theorems are among them if there
    /// is something to say `of_theorems`.
    pub(super) fn unchecked(
        &self,
        undecided: impl IntoIterator<Item = (String, String)>,
        of_theorems: Option<String>,
    ) -> Vec<(String, String)> {
        let dear = self.invariants.iter().filter(|invariant| invariant.is_dear);
        let theorems = dear.filter_map(|theorem| Some((theorem.name.clone(), of_theorems.clone()?)));
        let undecided = undecided.into_iter().map(|(name, why)| (name, format!("in some states {why}")));
        self.unchecked.iter().cloned().chain(undecided).chain(theorems).collect()
    }

    /// An environment with the constants.
    pub(super) fn env(&self, random: Random) -> Env {
        let mut env = Env::new(self.instance.compiler.slot_count(), random);
        self.instance.values.iter().for_each(|(slot, value)| env.bind(*slot, value.clone()));
        env
    }

    pub(super) fn datum(&self, value: &Value) -> Datum {
        Names { compiler: &self.instance.compiler, elements: &self.instance.element_names }.datum(value)
    }
}
