//! Where in this crate each clause of the development is written.

use std::panic::Location;

use super::contexts::axioms;
use super::development::Development;
use super::machine::Machine;

/// One line of the index.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// `COMPONENT/LABEL`, or `MACHINE/EVENT/LABEL` for a guard or an action.
    pub name: String,
    /// `axiom`, `invariant`, `theorem`, `guard` or `action`.
    pub kind: &'static str,
    /// The file with its formula, from the root of the repository.
    pub file: String,
    /// The line on which that begins.
    pub line: u32,
}

impl Written {
    fn new(name: String, kind: &'static str, at: &Location) -> Self {
        // The compiler's path depends on the system, and on where the crate was built.
        let path = at.file().replace('\\', "/");
        let file = path.rsplit_once("src/ertms/").map_or(&*path, |(_, within)| within);
        Self { name, kind, file: format!("model/src/ertms/{file}"), line: at.line() }
    }
}

impl Development {
    /// Every clause, in the order of the source. An event has the guards and actions that it inherits too. A theorem has
    /// a line for each conjunct of its antecedent and of its conclusion.
    pub fn index(&self) -> Vec<Written> {
        let last_level = self.machines.len() - 1;
        let mut index = Vec::new();
        for (context, axiom) in axioms(self.reading, last_level) {
            index.push(Written::new(format!("{context}/{}", axiom.label), "axiom", axiom.written_at));
        }
        index.extend(self.machines.iter().flat_map(index_of_machine));
        index
    }
}

fn index_of_machine(machine: &Machine) -> Vec<Written> {
    let mut index = Vec::new();
    let mut add = |name: &str, kind: &'static str, at: &Location| {
        index.push(Written::new(format!("{}/{name}", machine.name()), kind, at));
    };
    for invariant in &machine.invariants {
        add(invariant.clause.label, "invariant", invariant.clause.written_at);
    }
    for theorem in &machine.theorems {
        for conjunct in theorem.antecedent.guards.iter().chain(&theorem.conclusion) {
            add(theorem.antecedent.name, "theorem", conjunct.written_at);
        }
    }
    for event in &machine.events {
        for guard in &event.guards {
            add(&format!("{}/{}", event.name, guard.label), "guard", guard.written_at);
        }
        for action in &event.actions {
            add(&format!("{}/{}", event.name, action.label), "action", action.written_at);
        }
    }
    index
}
