//! A project as rossi checks it: its obligations, its static errors and what Rodin has recorded of its proofs.
//!
//! rossi does what Rodin's builder does, and gives the same files in memory. For each component there is a checked file
//! (`.bcc` or `.bcm`) and a file of proof obligations (`.bpo`). The obligations are read back from the latter. A clause with
//! a static error is dropped and the rest goes on, so the components that have lost something are remembered.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use rossi::formula::Predicate;
use rossi_build::sc_model::ScModel;
use rossi_build::{BuildResult, Diagnostic, ProjectComponent, Severity};
use rossi_prove::{PoFile, PoProject, ProverSequent};

use crate::hypotheses::{Label, Labels};
use crate::proofs::{Proof, Records, trimmed};
use crate::reading::{self, Parsed, ReadError, SourceFile, THEORY};

/// A proof obligation as rossi has generated it.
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
    pub(crate) parsed: Vec<ProjectComponent>,
    pub(crate) model: ScModel,
    pub(crate) obligations: Vec<Generated>,
    /// The components that have a static error.
    faulty: BTreeSet<String>,
    errors: Vec<String>,
    warnings: Vec<String>,
}

impl Project {
    /// The projects in a folder, a zip or an `.eventb` file.
    pub fn open(path: &Path) -> Result<Vec<Self>, ReadError> {
        let found = reading::read(path)?;
        let mut projects = Vec::new();
        for (folder, files) in &found {
            let needs_prefix = found.len() > 1 && !folder.is_empty();
            let prefix = if needs_prefix { format!("{folder}/") } else { String::new() };
            projects.push(Self::build(prefix, files)?);
        }
        Ok(projects)
    }

    /// The project whose components are all in `text`. `name` is its place in errors.
    pub fn from_text(name: &str, text: &str) -> Result<Self, ReadError> {
        let file =
            SourceFile { place: name.to_owned(), name: "text.eventb".to_owned(), text: text.to_owned(), unread: None };
        Self::build(String::new(), &[file])
    }

    /// Without files, it has no proofs.
    pub(crate) fn of_components(components: Vec<ProjectComponent>) -> Result<Self, ReadError> {
        Self::check(String::new(), &[], Parsed { components, ..Parsed::default() })
    }

    fn build(prefix: String, files: &[SourceFile]) -> Result<Self, ReadError> {
        Self::check(prefix, files, reading::parse(files)?)
    }

    #[cold]
    fn check(prefix: String, files: &[SourceFile], parsed: Parsed) -> Result<Self, ReadError> {
        let records = Records::read(files)?;
        let Parsed { components, errors: syntax_errors, mut warnings } = parsed;
        let parsed = rossi_build::Project::new("project", components);
        let (built, model) = rossi_build::build_with_model(&parsed);
        let obligations = read_obligations(&built, &records)?;

        let with_severity = |severity: Severity| built.diagnostics.iter().filter(move |said| said.severity == severity);
        let in_words = |said: &Diagnostic| format!("{prefix}{}: {}", said.origin, said.message);
        let mut faulty: BTreeSet<String> = syntax_errors.iter().map(|error| error.component.clone()).collect();
        faulty.extend(with_severity(Severity::Error).map(|error| error.component().to_owned()));
        let mut errors: Vec<String> = syntax_errors.iter().map(|error| format!("{prefix}{}", error.message)).collect();
        errors.extend(with_severity(Severity::Error).map(|error| in_words(error) + &line_of(error, &parsed)));
        let mut said = BTreeSet::new();
        errors.retain(|error| said.insert(error.clone()));
        if !errors.is_empty() && files.iter().any(SourceFile::is_theory) {
            errors.push(format!("{prefix}{THEORY}"));
        }

        warnings.extend(records.warnings);
        warnings.extend(with_severity(Severity::Warning).map(in_words));
        warnings.extend(rossi_build::lint::run(&parsed).iter().map(in_words));
        warnings.extend(lost_events(&model).into_iter().map(|warning| format!("{prefix}{warning}")));
        warnings.sort();
        warnings.dedup();
        Ok(Self { prefix, parsed: parsed.components, model, obligations, faulty, errors, warnings })
    }

    /// What the static checker has rejected, each with its component and label.
    pub fn errors(&self) -> &[String] {
        &self.errors
    }

    /// What no proof obligation objects to: an abstract event that no concrete event refines, and so is lost; a file of
    /// proofs that cannot be read; and rossi's warnings and lints, such as a variable that is never initialised.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    /// The component, and those that it extends, refines or sees.
    pub(crate) fn visible_from<'a>(&'a self, component: &'a str) -> BTreeSet<&'a str> {
        let mut visible = BTreeSet::from([component]);
        let mut contexts: Vec<_> = self.model.contexts.values().filter(|context| context.name() == component).collect();
        if let Some(machine) = self.model.machines.values().find(|machine| machine.name() == component) {
            visible.extend(machine.ancestors().iter().map(String::as_str));
            contexts.extend(self.model.seen_contexts(machine));
        }
        for context in contexts {
            visible.insert(context.name());
            visible.extend(context.ancestors().iter().map(String::as_str));
        }
        visible
    }

    /// Whether the component has a static error, or builds on one that has.
    pub(crate) fn is_inaccurate(&self, component: &str) -> bool {
        self.visible_from(component).iter().any(|name| self.faulty.contains(*name))
    }

    /// Each axiom, invariant and guard that the component can rely on, under its formula. The hypotheses of an obligation
    /// come without their labels, and this is the way back to them.
    pub(crate) fn labels(&self, component: &str) -> Labels {
        let visible = self.visible_from(component);
        let mut clauses = declared_clauses(&self.model);
        clauses.retain(|clause| visible.contains(clause.component));
        // Several clauses may have one formula, and the first in this order gives the label. So a formula counts as a
        // theorem, or as a guard, only if no clause states it otherwise.
        clauses
            .sort_by_cached_key(|clause| (clause.is_theorem, clause.is_guard, clause.component, clause.label.clone()));

        let proofs: HashMap<String, Option<Proof>> =
            self.obligations.iter().map(|own| (format!("{}/{}", own.component, own.name), own.proof)).collect();
        let mut labels = Labels::new();
        for clause in &clauses {
            let name = format!("{}/{}", clause.component, trimmed(&clause.label));
            labels.entry(clause.formula.strip_ascriptions()).or_insert(Label {
                proof: proofs.get(&format!("{name}/THM")).copied().flatten(),
                name,
                component: (!clause.is_guard).then(|| clause.component.to_owned()),
                is_theorem: clause.is_theorem,
            });
        }
        // That a clause is well defined is a hypothesis too. Like a theorem, it has an obligation of its own.
        for clause in clauses.iter().filter(|clause| !clause.is_guard) {
            let name = format!("{}/{}/WD", clause.component, trimmed(&clause.label));
            let proof = proofs.get(&name).copied().flatten();
            let label = Label { proof, name, component: Some(clause.component.to_owned()), is_theorem: true };
            labels.entry(clause.formula.wd_lemma().strip_ascriptions()).or_insert(label);
        }
        labels
    }
}

fn read_obligations(built: &BuildResult, records: &Records) -> Result<Vec<Generated>, ReadError> {
    // An obligation refers to hypotheses in other files, so all of them are read before any sequent is loaded.
    let mut store = PoProject::default();
    for file in built.files.iter().filter(|file| file.filename.ends_with(".bpo")) {
        let read = PoFile::read(file.contents.as_bytes()).map_err(|error| ReadError::new(&file.filename, error))?;
        store.insert(&file.filename, read);
    }
    let mut obligations = Vec::new();
    // The checked files come in the order of refinement, which suits a report.
    for file in &built.files {
        let Some(component) = file.filename.strip_suffix(".bcc").or(file.filename.strip_suffix(".bcm")) else {
            continue;
        };
        let path = format!("{component}.bpo");
        for entry in store.file(&path).into_iter().flat_map(PoFile::sequents) {
            let name = trimmed(&entry.name);
            let sequent = store.load(&path, &entry.name);
            let proof = records.proof(&format!("{component}/{name}"), sequent.as_ref().ok());
            obligations.push(Generated { component: component.to_owned(), name, sequent, proof });
        }
    }
    Ok(obligations)
}

/// A warning for each abstract event that no event of the next machine refines.
fn lost_events(model: &ScModel) -> Vec<String> {
    let mut warnings = Vec::new();
    for machine in model.machines.values() {
        let Some(parent) = model.refined_machine(machine) else { continue };
        let refinements = machine.record.events.iter().flat_map(|event| &event.refines);
        let refined: BTreeSet<&str> = refinements.map(|refinement| &*refinement.abstract_label).collect();
        for label in parent.record.events.iter().map(|event| &*event.label) {
            if label != "INITIALISATION" && !refined.contains(label) {
                let lost = format!("{label} of {}", parent.name());
                warnings.push(format!("{} does not refine {lost}, which can no longer happen", machine.name()));
            }
        }
    }
    warnings
}

/// An axiom, an invariant or a guard.
struct Declared<'a> {
    component: &'a str,
    /// A guard's begins with its event.
    label: String,
    formula: &'a Predicate,
    is_guard: bool,
    is_theorem: bool,
}

impl<'a> Declared<'a> {
    fn new(component: &'a str, label: &str, formula: &'a Predicate, is_theorem: bool) -> Self {
        Self { component, label: label.to_owned(), formula, is_guard: false, is_theorem }
    }
}

fn declared_clauses(model: &ScModel) -> Vec<Declared<'_>> {
    let mut clauses = Vec::new();
    for context in model.contexts.values() {
        for axiom in &context.record.axioms {
            clauses.push(Declared::new(context.name(), &axiom.label, &axiom.typed, axiom.is_theorem));
        }
    }
    for machine in model.machines.values() {
        for invariant in &machine.record.invariants {
            clauses.push(Declared::new(machine.name(), &invariant.label, &invariant.typed, invariant.is_theorem));
        }
        for event in &machine.record.events {
            for guard in &event.guards {
                let label = format!("{}/{}", event.label, guard.label);
                let declared = Declared::new(machine.name(), &label, &guard.typed, guard.is_theorem);
                clauses.push(Declared { is_guard: true, ..declared });
            }
        }
    }
    clauses
}

/// Such as ` (line 7)`, for an error in a text. Rodin's own files have no lines that a user sees.
fn line_of(error: &Diagnostic, project: &rossi_build::Project) -> String {
    let line = || {
        let component = project.components.iter().find(|it| it.component.name() == error.component())?;
        Some(component.source.as_ref()?.get(..error.span.as_ref()?.start)?.split('\n').count())
    };
    line().map_or_else(String::new, |line| format!(" (line {line})"))
}
