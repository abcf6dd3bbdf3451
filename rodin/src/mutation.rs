//! Leaves one guard or action out of a project, to see which obligation notices.

use std::collections::HashMap;

use railcheck_harness::{Search, Verdict};
use rossi::formula::Predicate;
use rossi::formula::tag::{AssocPredOp, LiteralPredOp};
use rossi::{Component, LabeledAction, LabeledPredicate};
use rossi_build::ProjectComponent;

use crate::checker::Checker;
use crate::options::Options;
use crate::project::Project;

/// A guard or an action of an event.
#[derive(Clone, Debug)]
pub struct Omission {
    machine: String,
    event: String,
    label: String,
}

impl Omission {
    /// `MACHINE/EVENT/LABEL`.
    pub fn id(&self) -> String {
        format!("{}/{}/{}", self.machine, self.event, self.label)
    }
}

/// What has come of leaving a clause out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mutant {
    /// The obligations that are refuted without it, and are not with it.
    pub noticed_by: Vec<String>,
    /// If none is: whether it is a guard that follows from the others and the invariants.
    pub is_redundant: bool,
    /// If none is: what there is to say of it.
    pub reason: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Drop,
    /// To `⊤ ∨ guard`, which says nothing but still gives a parameter its type.
    Weaken,
    /// To a theorem after the other guards.
    Prove,
}

/// A project, in a form from which any thread can make mutants of it.
pub struct Mutator {
    components: Vec<ProjectComponent>,
    /// The hypotheses and the goal of each obligation.
    sequents: HashMap<String, Vec<Predicate>>,
    original: Checker,
    search: Search,
    options: Options,
}

/// The label, guards and actions of an event. The initialisation has no guards.
type Parts<'a> = (String, Option<&'a mut Vec<LabeledPredicate>>, &'a mut Vec<LabeledAction>);

fn events(component: &mut Component) -> Vec<Parts<'_>> {
    let Component::Machine(machine) = component else { return Vec::new() };
    let first = machine.initialisation.iter_mut().map(|event| ("INITIALISATION".to_owned(), None, &mut event.actions));
    first
        .chain(machine.events.iter_mut().map(|event| (event.name.clone(), Some(&mut event.guards), &mut event.actions)))
        .collect()
}

fn sequents(project: &Project) -> HashMap<String, Vec<Predicate>> {
    let formulas = |sequent: &rossi_prove::ProverSequent| sequent.hyp_iter().chain([sequent.goal()]).cloned().collect();
    let all = project.obligations.iter();
    all.map(|own| (format!("{}/{}", own.component, own.name), own.sequent.as_ref().map(formulas).unwrap_or_default()))
        .collect()
}

impl Project {
    /// `skipped_axioms` are left out of the project first, each as `CONTEXT/LABEL`. The error is for the user.
    pub fn mutator(&self, search: &Search, options: &Options, skipped_axioms: &[String]) -> Result<Mutator, String> {
        let mut components = self.parsed.clone();
        for skipped in skipped_axioms {
            let mut is_found = false;
            for parsed in &mut components {
                let Component::Context(context) = &mut parsed.component else { continue };
                let before = context.axioms.len();
                context.axioms.retain(|axiom| {
                    format!("{}/{}", context.name, axiom.label.as_deref().unwrap_or_default()) != *skipped
                });
                is_found |= context.axioms.len() < before;
            }
            if !is_found {
                return Err(format!("the project has no axiom {skipped}"));
            }
        }
        let project = Self::of_components(components.clone()).map_err(|error| error.to_string())?;
        if let Some(error) = self.errors().iter().chain(project.errors()).next() {
            return Err(format!("a project with a static error cannot be mutated: {error}"));
        }
        let original = project.checker(search, options)?;
        Ok(Mutator {
            components,
            sequents: sequents(&project),
            original,
            search: search.clone(),
            options: options.clone(),
        })
    }
}

impl Mutator {
    /// Each guard that is no theorem, and each action.
    pub fn omissions(&self) -> Vec<Omission> {
        let mut all = Vec::new();
        for mut parsed in self.components.iter().cloned() {
            let machine = parsed.component.name().to_owned();
            for (event, guards, actions) in events(&mut parsed.component) {
                let of_guards = guards
                    .iter()
                    .flat_map(|guards| guards.iter())
                    .filter(|guard| !guard.is_theorem)
                    .map(|guard| &guard.label);
                let labels = of_guards.chain(actions.iter().map(|action| &action.label)).flatten();
                all.extend(labels.map(|label| Omission {
                    machine: machine.clone(),
                    event: event.clone(),
                    label: label.trim().to_owned(),
                }));
            }
        }
        all
    }

    /// `None` if that has a static error, or is a change that only a guard can undergo.
    fn changed(&self, omission: &Omission, change: Change) -> Option<Project> {
        let mut components = self.components.clone();
        let machine = components.iter_mut().find(|parsed| parsed.component.name() == omission.machine)?;
        let (_, guards, actions) =
            events(&mut machine.component).into_iter().find(|(event, ..)| *event == omission.event)?;
        let is_it = |label: &Option<String>| label.as_deref().map(str::trim) == Some(&omission.label);
        match guards.and_then(|guards| Some((guards.iter().position(|guard| is_it(&guard.label))?, guards))) {
            Some((place, guards)) => {
                let guard = guards.remove(place);
                let make = guard.predicate.factory();
                let either = vec![make.literal_predicate(LiteralPredOp::BTrue, None), guard.predicate.clone()];
                let weakened = LabeledPredicate {
                    predicate: make.associative_predicate(AssocPredOp::LOr, either, None),
                    label: Some("#typing".to_owned()),
                    ..guard.clone()
                };
                if change != Change::Drop {
                    guards.insert(place, weakened);
                }
                guards.extend((change == Change::Prove).then_some(LabeledPredicate { is_theorem: true, ..guard }));
            }
            None if change == Change::Drop => actions.retain(|action| !is_it(&action.label)),
            None => return None,
        }
        Project::of_components(components).ok().filter(|project| project.errors().is_empty())
    }

    /// The scope in which the guard follows from the other guards and the invariants, if the solver finds that it does.
    fn scope_of_redundancy(&self, omission: &Omission) -> Option<String> {
        let id = format!("{}/THM", omission.id());
        let checker =
            self.changed(omission, Change::Prove)?.checker_of(&self.search, &self.options, &|own| own == id).ok()?;
        checker.obligations().next()?.check().scope
    }

    /// Checks the obligations that change with the clause. Unless it `is_thorough`, it stops after a machine has noticed.
    pub fn assess(&self, omission: &Omission, is_thorough: bool) -> Mutant {
        let unnoticed = |reason: String| Mutant { reason, ..Mutant::default() };
        let Some(project) = self.changed(omission, Change::Drop).or_else(|| self.changed(omission, Change::Weaken))
        else {
            return unnoticed("the project has a static error without it, so no obligation was checked".to_owned());
        };
        let changed = sequents(&project);
        let checker =
            match project.checker_of(&self.search, &self.options, &|id| changed.get(id) != self.sequents.get(id)) {
                Ok(checker) => checker,
                Err(cause) => return unnoticed(cause),
            };
        let component = |id: &str| id.split('/').next().map(str::to_owned);
        let was_refuted =
            |id: &str| self.original.obligations().any(|old| old.id() == id && old.check().verdict == Verdict::Refuted);
        let mut noticed_by: Vec<String> = Vec::new();
        let mut undecided = 0;
        for obligation in checker.obligations() {
            if !is_thorough && noticed_by.first().is_some_and(|first| component(first) != component(obligation.id())) {
                break;
            }
            match obligation.check().verdict {
                Verdict::Refuted if !was_refuted(obligation.id()) => noticed_by.push(obligation.id().to_owned()),
                Verdict::Passed => {}
                _ => undecided += 1,
            }
        }
        if !noticed_by.is_empty() {
            return Mutant { noticed_by, ..Mutant::default() };
        }
        match (self.scope_of_redundancy(omission), checker.obligations().count()) {
            (Some(scope), _) => Mutant {
                is_redundant: true,
                ..unnoticed(format!("it follows from the other guards and the invariants, for {scope}"))
            },
            (None, 0) => unnoticed("no obligation changes without it".to_owned()),
            (None, _) if undecided == 0 => {
                unnoticed("every obligation that changes without it still passes".to_owned())
            }
            (None, all) => unnoticed(format!(
                "of the obligations that change without it, {undecided} of {all} are undecided or were refuted before"
            )),
        }
    }
}
