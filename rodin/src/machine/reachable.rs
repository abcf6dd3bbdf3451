//! Whether a refuted obligation shows a real fault, or only an invariant that is too weak to rule its counterexample out.

use railcheck_harness::explore::Limits;

use super::Setting;
use super::program::Machine;
use super::question::{Ending, Explored, Question};
use crate::checker::Obligation;
use crate::project::Project;

/// The searches for a run in which an event breaks an invariant.
pub struct Reachability {
    question: Question,
    /// With the constants of the counterexample, and with those that `explore` would choose if they differ.
    machines: Vec<Machine>,
}

impl Reachability {
    /// Each search that was made. Only the last can have found a run.
    pub fn search(&self, limits: Limits) -> Vec<(&Machine, Explored)> {
        let mut searches: Vec<(&Machine, Explored)> = Vec::new();
        for machine in &self.machines {
            if searches.iter().all(|(_, explored)| !matches!(explored.ending, Ending::Found(_))) {
                searches.push((machine, machine.explore(&self.question, limits, &|_| {})));
            }
        }
        searches
    }
}

impl Project {
    /// `None` unless the obligation is this project's, says that an event keeps an invariant, and has been refuted. The error
    /// says why no run can be looked for.
    pub fn reachability(&self, obligation: &Obligation, setting: &Setting) -> Option<Result<Reachability, String>> {
        let counterexample = obligation.counterexample()?;
        let (name, rest) = obligation.id().strip_prefix(&self.prefix)?.strip_suffix("/INV")?.split_once('/')?;
        let checked = self.model.machines.get(name)?;
        let mut labels = checked.record.events.iter().map(|event| event.label.trim());
        let (event, label) = labels.find_map(|event| Some((event, rest.strip_prefix(event)?.strip_prefix('/')?)))?;
        let invariant = format!("{name}/{label}");

        let is_constant = |name: &str| {
            checked.env().contains(name) && checked.record.variables.iter().all(|variable| variable.name != name)
        };
        // A value may have been given for a name that only other machines see.
        let mut setting = setting.clone();
        setting.sets.retain(|(name, _)| is_constant(name));
        setting.constants.retain(|(name, _)| is_constant(name));
        let mut of_counterexample = setting.clone();
        of_counterexample.values = counterexample.iter().filter(|(name, _)| is_constant(name)).cloned().collect();
        Some(self.machine(name, &of_counterexample).and_then(|first| {
            if let Some((_, why)) = first.unchecked.iter().find(|(name, _)| *name == invariant) {
                return Err(format!("the invariant cannot be evaluated in a state, as {why}"));
            }
            let second = self.machine(name, &setting).ok().filter(|second| second.constants() != first.constants());
            let question = Question::Breaks { event: event.to_owned(), invariant };
            Ok(Reachability { question, machines: std::iter::once(first).chain(second).collect() })
        }))
    }
}
