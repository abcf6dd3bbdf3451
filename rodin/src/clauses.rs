//! The clauses of a project one by one, to be evaluated on values that come from elsewhere.

use std::collections::BTreeMap;

use rossi::formula::{AssignmentKind, Predicate};
use rossi_build::sc_model::{ActionDecl, EventDecl};

use crate::compile::Compiler;
use crate::eval::Env;
use crate::notation::text;
use crate::project::Project;
use crate::syntax::{Pred, Reads, Slot};
use crate::value::{NoValue, Value};

const FUEL: u64 = 20_000_000;

/// A value.
#[derive(Clone, Debug)]
pub enum Term {
    /// `TRUE` or `FALSE`.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// An element of a carrier set. Different numbers are different elements.
    Element(u32),
    /// A maplet.
    Pair(Box<(Term, Term)>),
    /// A finite set.
    Set(Vec<Term>),
}

/// Values for identifiers, by name. The name of a variable after an action ends with `'`.
pub type Valuation = BTreeMap<String, Term>;

/// An axiom, an invariant, a guard, or an action as its before-after predicate.
pub struct Clause {
    /// Its label, trimmed.
    pub label: String,
    /// Its formula.
    pub text: String,
    /// Whether it is marked as a theorem.
    pub is_theorem: bool,
    /// Whether it is an action that leaves a choice.
    pub is_choice: bool,
    compiled: Result<Compiled, &'static str>,
}

struct Compiled {
    predicate: Pred,
    /// Its free identifiers.
    names: Vec<(Slot, String)>,
    /// How many slots it needs.
    slots: usize,
}

/// An event, with all that it inherits.
pub struct Event {
    /// Its label.
    pub name: String,
    /// The names of its parameters.
    pub parameters: Vec<String>,
    /// Its guards.
    pub guards: Vec<Clause>,
    /// Its actions.
    pub actions: Vec<Clause>,
}

/// A context or a machine.
pub struct Component {
    /// Its name.
    pub name: String,
    /// Its own axioms or invariants.
    pub clauses: Vec<Clause>,
    /// Its events, if it is a machine.
    pub events: Vec<Event>,
}

impl Term {
    fn value(&self) -> Value {
        match self {
            Self::Bool(truth) => Value::Bool(*truth),
            Self::Int(n) => Value::Int(*n),
            Self::Element(number) => Value::Element(0, *number),
            Self::Pair(pair) => Value::pair(pair.0.value(), pair.1.value()),
            Self::Set(elements) => Value::set(elements.iter().map(Self::value).collect()),
        }
    }
}

impl Clause {
    fn new(label: &str, predicate: &Predicate, is_theorem: bool) -> Self {
        let mut compiler = Compiler::default();
        let compiled = compiler.closed(predicate).map(|compiled| {
            let names = compiled.slots().into_iter().map(|slot| (slot, compiler.name(slot).to_owned())).collect();
            Compiled { predicate: compiled, names, slots: compiler.slot_count() }
        });
        Self {
            label: label.trim().to_owned(),
            text: text(&predicate.strip_ascriptions()),
            is_theorem,
            is_choice: false,
            compiled,
        }
    }

    fn of_action(action: &ActionDecl) -> Option<Self> {
        let assignment = action.typed.as_ref()?;
        let is_choice = !matches!(assignment.kind(), AssignmentKind::BecomesEqualTo { .. });
        Some(Self { is_choice, ..Self::new(&action.label, &assignment.ba_predicate(), false) })
    }

    /// The identifiers that it mentions.
    pub fn identifiers(&self) -> impl Iterator<Item = &str> {
        self.compiled.iter().flat_map(|compiled| &compiled.names).map(|(_, name)| &**name)
    }

    /// Its truth, or `None` where it is not well defined. The error says why it could not be evaluated.
    pub fn evaluate(&self, valuation: &Valuation) -> Result<Option<bool>, String> {
        let Compiled { predicate, names, slots } = self.compiled.as_ref().map_err(|cause| *cause)?;
        let mut env = Env::unseeded(*slots);
        for (slot, name) in names {
            env.bind(
                *slot,
                valuation.get(name).ok_or_else(|| format!("it mentions {name}, which has no value"))?.value(),
            );
        }
        match env.within(FUEL, |env| env.holds(predicate)) {
            Ok(truth) => Ok(Some(truth)),
            Err(NoValue::Undefined(_)) => Ok(None),
            Err(why) => Err(why.reason().to_owned()),
        }
    }
}

fn event(event: &EventDecl) -> Event {
    Event {
        name: event.label.trim().to_owned(),
        parameters: event.chain_parameters().iter().map(|parameter| parameter.name.clone()).collect(),
        guards: event
            .chain_guards()
            .iter()
            .map(|guard| Clause::new(&guard.label, &guard.typed, guard.is_theorem))
            .collect(),
        actions: event.actions.iter().filter_map(Clause::of_action).collect(),
    }
}

impl Project {
    /// Its contexts and machines, in the order of their names.
    pub fn components(&self) -> Vec<Component> {
        let contexts = self.model.contexts.values().map(|context| Component {
            name: context.name().to_owned(),
            clauses: context
                .record
                .axioms
                .iter()
                .map(|axiom| Clause::new(&axiom.label, &axiom.typed, axiom.is_theorem))
                .collect(),
            events: Vec::new(),
        });
        let machines = self.model.machines.values().map(|machine| Component {
            name: machine.name().to_owned(),
            clauses: machine
                .record
                .invariants
                .iter()
                .map(|inv| Clause::new(&inv.label, &inv.typed, inv.is_theorem))
                .collect(),
            events: machine.record.events.iter().map(|declared| event(declared)).collect(),
        });
        let mut components: Vec<_> = contexts.chain(machines).collect();
        components.sort_by(|a, b| a.name.cmp(&b.name));
        components
    }
}
