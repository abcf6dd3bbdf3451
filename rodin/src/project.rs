//! A project as rossi checks it: its obligations, its static errors and what Rodin has recorded of its proofs.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use rossi::formula::Predicate;
use rossi_build::sc_model::ScModel;
use rossi_build::{Diagnostic, ProjectComponent, Severity};
use rossi_prove::{PoFile, PoProject, ProverSequent};

use crate::depth;
use crate::proofs::{Proof, Records, trimmed};
use crate::sequent::{Label, Labels};
use crate::source::{self, ReadError, SourceFile};

const THEORY: &str = "the project uses the Theory plug-in, whose operators are unsupported";

pub(crate) struct Generated {
    pub component: String,
    pub name: String,
    pub sequent: Result<ProverSequent, String>,
    pub proof: Option<Proof>,
}

/// A Rodin project that has been parsed and typed.
pub struct Project {
    /// What its ids begin with: nothing, or its folder if it is one of several.
    pub(crate) prefix: String,
    pub(crate) model: ScModel,
    pub(crate) obligations: Vec<Generated>,
    /// The components that have a static error.
    faulty: BTreeSet<String>,
    errors: Vec<String>,
    /// Those that come up while it is read.
    warnings: Vec<String>,
}

/// rossi reads the text of an initialisation that has a witness as an ordinary event, and would omit its obligations.
fn recover_initialisation(component: &mut rossi::Component) {
    let rossi::Component::Machine(machine) = component else { return };
    let is_one =
        |event: &rossi::Event| event.name == "INITIALISATION" && event.parameters.is_empty() && event.guards.is_empty();
    if let Some(place) = machine.events.iter().position(is_one).filter(|_| machine.initialisation.is_none()) {
        let rossi::Event { actions, comment, extended, with, witnesses, span, name_span, .. } =
            machine.events.remove(place);
        machine.initialisation =
            Some(rossi::InitialisationEvent { actions, comment, extended, with, witnesses, span, name_span });
    }
}

/// Rodin's own files are the project where there are any, as text beside them is mostly an export.
fn components(files: &[SourceFile]) -> Result<Vec<ProjectComponent>, ReadError> {
    let is_xml = |file: &SourceFile| ["buc", "bum"].contains(&file.extension());
    let (has_xml, has_theory, mut components) =
        (files.iter().any(is_xml), files.iter().any(SourceFile::is_theory), Vec::new());
    for file in files.iter().filter(|file| if has_xml { is_xml(file) } else { file.extension() == "eventb" }) {
        if has_xml { depth::check_xml(&file.place, &file.text) } else { depth::check_text(&file.place, &file.text) }?;
        let parsed = match has_xml {
            true => ProjectComponent::from_xml(&file.name, &file.text).map(|component| vec![component]),
            false => ProjectComponent::from_eventb(&file.name, &file.text),
        };
        let parsed = parsed.map_err(|error| {
            let position = if let rossi_build::Error::Parse(error) = &error {
                error.position().filter(|_| !has_xml)
            } else {
                None
            };
            let place =
                position.map_or_else(|| file.place.clone(), |(line, column)| format!("{}:{line}:{column}", file.place));
            ReadError::new(
                place,
                if has_theory { format!("{THEORY}: {error}") } else { depth::reworded(&error.to_string()) },
            )
        })?;
        // rossi names a component's obligations after its file, and a text may hold several components.
        components.extend(parsed.into_iter().map(|mut component| {
            if !has_xml {
                component.filename = rossi::component_filename(&component.component);
                recover_initialisation(&mut component.component);
            }
            component
        }));
    }
    Ok(components)
}

impl Project {
    /// The projects in a folder, a zip or an `.eventb` file.
    pub fn open(path: &Path) -> Result<Vec<Self>, ReadError> {
        let found = source::read(path)?;
        let prefix =
            |folder: &str| if found.len() > 1 && !folder.is_empty() { format!("{folder}/") } else { String::new() };
        found.iter().map(|(folder, files)| Self::build(prefix(folder), files)).collect()
    }

    /// The project whose components are all in `text`. `name` is its place in errors.
    pub fn from_text(name: &str, text: &str) -> Result<Self, ReadError> {
        Self::build(
            String::new(),
            &[SourceFile {
                place: name.to_owned(),
                name: "text.eventb".to_owned(),
                text: text.to_owned(),
                unread: None,
            }],
        )
    }

    fn build(prefix: String, files: &[SourceFile]) -> Result<Self, ReadError> {
        let records = Records::read(files)?;
        let project = rossi_build::Project::new("project", components(files)?);
        let (built, model) = rossi_build::build_with_model(&project);
        let faults: Vec<&Diagnostic> =
            built.diagnostics.iter().filter(|fault| fault.severity == Severity::Error).collect();
        let mut errors: Vec<_> =
            faults.iter().map(|fault| format!("{prefix}{}: {}", fault.origin, fault.message)).collect();
        if !errors.is_empty() && files.iter().any(SourceFile::is_theory) {
            errors.push(format!("{prefix}{THEORY}"));
        }
        let mut store = PoProject::default();
        for file in built.files.iter().filter(|file| file.filename.ends_with(".bpo")) {
            store.insert(
                &file.filename,
                PoFile::read(file.contents.as_bytes()).map_err(|error| ReadError::new(&file.filename, error))?,
            );
        }
        // The checked files come in the order of refinement, which suits a report.
        let checked = built
            .files
            .iter()
            .filter_map(|file| file.filename.strip_suffix(".bcc").or(file.filename.strip_suffix(".bcm")));
        let mut obligations = Vec::new();
        for component in checked {
            let path = format!("{component}.bpo");
            for entry in store.file(&path).into_iter().flat_map(PoFile::sequents) {
                let name = trimmed(&entry.name);
                let sequent = store.load(&path, &entry.name);
                let proof = records.proof(&format!("{component}/{name}"), sequent.as_ref().ok());
                obligations.push(Generated { component: component.to_owned(), name, sequent, proof });
            }
        }
        let faulty = faults.iter().map(|fault| fault.component().to_owned()).collect();
        let lost_claims = built.diagnostics.iter().filter(|fault| fault.message.contains("downgraded"));
        let mut warnings = records.warnings;
        warnings.extend(lost_claims.map(|fault| format!("{prefix}{}: {}", fault.origin, fault.message)));
        Ok(Self { prefix, model, obligations, faulty, errors, warnings })
    }

    /// What the static checker has rejected, each with its component and label.
    pub fn errors(&self) -> &[String] {
        &self.errors
    }

    /// What no proof obligation objects to: an abstract event that no concrete event refines, and so is lost, a
    /// convergent event without a variant, and a file of proofs that cannot be read.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        for machine in self.model.machines.values() {
            let Some(parent) = self.model.refined_machine(machine) else { continue };
            let refined = |label: &str| {
                machine.record.events.iter().flat_map(|event| &event.refines).any(|r| r.abstract_label == label)
            };
            let lost =
                parent.record.events.iter().filter(|event| event.label != "INITIALISATION" && !refined(&event.label));
            warnings.extend(lost.map(|event| {
                format!(
                    "{}{} does not refine {} of {}, which can no longer happen",
                    self.prefix,
                    machine.name(),
                    event.label,
                    parent.name()
                )
            }));
        }
        warnings.sort();
        warnings
    }

    /// The component, and those that it extends, refines or sees.
    pub(crate) fn visible_from<'a>(&'a self, component: &'a str) -> BTreeSet<&'a str> {
        let machine = self.model.machines.values().find(|machine| machine.name() == component);
        let seen = machine.into_iter().flat_map(|machine| self.model.seen_contexts(machine));
        let contexts = self.model.contexts.values().filter(|context| context.name() == component).chain(seen);
        let of_contexts = contexts.flat_map(|c| c.ancestors().iter().map(String::as_str).chain([c.name()]));
        let refined = machine.into_iter().flat_map(|machine| machine.ancestors()).map(String::as_str);
        of_contexts.chain(refined).chain([component]).collect()
    }

    /// Whether the component has a static error, or builds on one that has.
    pub(crate) fn is_inaccurate(&self, component: &str) -> bool {
        self.visible_from(component).iter().any(|name| self.faulty.contains(*name))
    }

    /// Each axiom, invariant and guard that the component can rely on, under its formula.
    pub(crate) fn labels(&self, component: &str) -> Labels {
        let (mut clauses, visible) = (Vec::new(), self.visible_from(component));
        for context in self.model.contexts.values() {
            clauses.extend(
                context.record.axioms.iter().map(|a| (false, context.name(), a.label.clone(), a.is_theorem, &a.typed)),
            );
        }
        for machine in self.model.machines.values() {
            let name = machine.name();
            clauses.extend(
                machine.record.invariants.iter().map(|i| (false, name, i.label.clone(), i.is_theorem, &i.typed)),
            );
            for event in &machine.record.events {
                clauses.extend(
                    event
                        .guards
                        .iter()
                        .map(|g| (true, name, format!("{}/{}", event.label, g.label), g.is_theorem, &g.typed)),
                );
            }
        }
        clauses.retain(|clause| visible.contains(clause.1));
        // Of two clauses with one formula the later gives the label, and it is a theorem only if both are.
        clauses.sort_by(|a, b| (b.3, b.0, b.1, &b.2).cmp(&(a.3, a.0, a.1, &a.2)));
        let proofs: HashMap<String, Option<Proof>> =
            self.obligations.iter().map(|o| (format!("{}/{}", o.component, o.name), o.proof)).collect();
        let entry = |(is_guard, component, label, is_theorem, typed): (bool, &str, String, bool, &Predicate)| {
            let name = format!("{component}/{}", trimmed(&label));
            let proof = proofs.get(&format!("{name}/THM")).copied().flatten();
            (
                typed.strip_ascriptions(),
                Label { name, component: (!is_guard).then(|| component.to_owned()), is_theorem, proof },
            )
        };
        clauses.into_iter().map(entry).collect()
    }
}
