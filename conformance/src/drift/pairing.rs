//! Matching the parts of a project with those of the transliteration, by name.

use std::sync::Arc;

use railcheck_model::ertms::{Development, Event, Machine, axioms};
use railcheck_rodin::{Clause, Component, Project};
use serde::Serialize;

use super::clause::{Comparison, Ours};

#[derive(Serialize)]
pub struct Difference {
    pub id: String,
    /// `added`, `removed`, `differs` or `undecided`.
    pub change: &'static str,
    /// The project's formula.
    pub formula: Option<String>,
    pub reason: Option<String>,
    pub notation: Option<String>,
}

impl Difference {
    pub fn new(id: String, change: &'static str, formula: Option<String>) -> Self {
        Self { id, change, formula, reason: None, notation: None }
    }
}

/// One of our clauses under its label. A theorem follows from the rest, so only its presence is compared.
type Labelled = (&'static str, Option<Ours>);

#[derive(Default)]
pub struct Pairing {
    /// What only one side has.
    pub differences: Vec<Difference>,
    /// The clauses that both sides have, still to be compared.
    pub comparisons: Vec<Comparison>,
    /// How many theorems both sides have.
    pub by_label_only: u64,
}

/// Takes the item with this name out of `items`.
fn take<T>(items: &mut Vec<T>, name: &str, name_of: impl Fn(&T) -> &str) -> Option<T> {
    let place = items.iter().position(|item| name_of(item) == name)?;
    Some(items.remove(place))
}

impl Pairing {
    pub fn of(development: &Development, project: &Project) -> Self {
        let mut pairing = Self::default();
        let mut theirs = project.components();
        let mut contexts_so_far = Vec::new();
        for machine in &development.machines {
            // A context is compared on the instances of the first machine that sees it.
            for (context, _) in axioms(development.reading, machine.level) {
                if !contexts_so_far.contains(&context) {
                    contexts_so_far.push(context);
                    let namesake = take(&mut theirs, context, |component| &component.name);
                    pairing.context(development, context, machine.level, namesake);
                }
            }
            let namesake = take(&mut theirs, &machine.name(), |component| &component.name);
            pairing.machine(development, machine, namesake);
        }
        theirs.into_iter().for_each(|component| pairing.added(component.name, None));
        pairing
    }

    fn added(&mut self, id: String, formula: Option<String>) {
        self.differences.push(Difference::new(id, "added", formula));
    }

    fn removed(&mut self, id: String) {
        self.differences.push(Difference::new(id, "removed", None));
    }

    fn context(&mut self, development: &Development, name: &str, level: usize, theirs: Option<Component>) {
        let Some(theirs) = theirs else { return self.removed(name.to_owned()) };
        let mut ours = Vec::new();
        for (index, (context, axiom)) in axioms(development.reading, level).into_iter().enumerate() {
            if context == name {
                ours.push((axiom.label, Some(Ours::Axiom(index))));
            }
        }
        self.clauses(name, level, ours, theirs.clauses);
    }

    fn machine(&mut self, development: &Development, machine: &Machine, theirs: Option<Component>) {
        let name = machine.name();
        let Some(mut theirs) = theirs else { return self.removed(name) };
        let inherited = development.invariants(machine.level).count() - machine.invariants.len();
        let invariants =
            (inherited..).zip(&machine.invariants).map(|(index, own)| (own.clause.label, Some(Ours::Invariant(index))));
        let theorems = machine.theorems.iter().map(|theorem| (theorem.antecedent.name, None));
        self.clauses(&name, machine.level, invariants.chain(theorems).collect(), theirs.clauses);

        for ours in &machine.events {
            let id = format!("{name}/{}", ours.name);
            match take(&mut theirs.events, ours.name, |event| &event.name) {
                Some(namesake) => self.event(&id, machine.level, ours, namesake),
                None => self.removed(id),
            }
        }
        theirs.events.iter().for_each(|event| self.added(format!("{name}/{}", event.name), None));
    }

    fn event(&mut self, id: &str, level: usize, ours: &Event, mut theirs: railcheck_rodin::Event) {
        for name in ours.parameters.iter().map(|parameter| parameter.name()) {
            if take(&mut theirs.parameters, &name, String::as_str).is_none() {
                self.removed(format!("{id}/{name}"));
            }
        }
        theirs.parameters.iter().for_each(|name| self.added(format!("{id}/{name}"), None));

        let guards = ours.guards.iter().enumerate();
        let guards = guards.map(|(index, guard)| (guard.label, Some(Ours::Guard(ours.clone(), index))));
        self.clauses(id, level, guards.collect(), theirs.guards);
        let actions = ours.actions.iter().enumerate();
        let actions = actions.map(|(index, action)| (action.label, Some(Ours::Action(ours.clone(), index))));
        self.clauses(id, level, actions.collect(), theirs.actions);
    }

    fn clauses(&mut self, place: &str, level: usize, ours: Vec<Labelled>, mut theirs: Vec<Clause>) {
        for (label, own) in ours {
            let id = format!("{place}/{label}");
            match (own, take(&mut theirs, label, |clause| &clause.label)) {
                (_, None) => self.removed(id),
                (Some(ours), Some(theirs)) => {
                    self.comparisons.push(Comparison { id, level, ours, theirs: Arc::new(theirs) });
                }
                (None, Some(theirs)) if theirs.is_theorem => self.by_label_only += 1,
                (None, Some(theirs)) => {
                    let reason = Some("it is a theorem only in the transliteration".to_owned());
                    self.differences.push(Difference { reason, ..Difference::new(id, "differs", Some(theirs.text)) });
                }
            }
        }
        theirs.into_iter().for_each(|clause| self.added(format!("{place}/{}", clause.label), Some(clause.text)));
    }
}
