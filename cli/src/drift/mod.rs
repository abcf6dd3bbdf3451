//! How a Rodin project differs from the transliteration of the ERTMS development.

mod cases;
mod clause;

use std::collections::BTreeMap;
use std::sync::Arc;

use clause::{Agreement, Comparison, Ours};
use railcheck_formats::FORMAT;
use railcheck_formats::layout::{BAD, GOOD, KNOWN, counted, printable, wrapped};
use railcheck_harness::{Search, Verdict};
use railcheck_model::Reading;
use railcheck_model::ertms::{Development, Machine, axioms};
use railcheck_rodin::{Clause, Component, Project};
use serde::Serialize;

use crate::options::Jobs;
use crate::reporting::ReportOptions;
use crate::searching::in_parallel;
use crate::terminal::{self, Failure, Status, json_text};

/// Each context, with the first machine that sees it.
const CONTEXTS: [(&str, usize); 3] = [("C0", 0), ("C2", 2), ("C3", 6)];

#[derive(Serialize)]
struct Difference {
    id: String,
    /// `added`, `removed`, `differs` or `undecided`.
    change: &'static str,
    /// The project's formula.
    formula: Option<String>,
    reason: Option<String>,
    notation: Option<String>,
}

#[derive(Default)]
struct Pairing {
    differences: Vec<Difference>,
    comparisons: Vec<Comparison>,
    /// The theorems that both sides have.
    by_label_only: u64,
}

impl Pairing {
    fn note(&mut self, id: String, change: &'static str, formula: Option<String>) {
        self.differences.push(Difference { id, change, formula, reason: None, notation: None });
    }

    /// The items that both sides have under one name. The others are noted as added or removed.
    fn pair<A, B>(
        &mut self,
        place: &str,
        ours: Vec<(String, A)>,
        mut theirs: Vec<(String, Option<String>, B)>,
    ) -> Vec<(String, A, B)> {
        let mut pairs = Vec::new();
        for (name, own) in ours {
            match theirs.iter().position(|other| other.0 == name) {
                Some(index) => pairs.push((format!("{place}{name}"), own, theirs.remove(index).2)),
                None => self.note(format!("{place}{name}"), "removed", None),
            }
        }
        theirs.into_iter().for_each(|(name, formula, _)| self.note(format!("{place}{name}"), "added", formula));
        pairs
    }

    /// A theorem follows from the rest, so only its presence is compared.
    fn clauses<'a>(
        &mut self,
        place: &str,
        level: usize,
        ours: impl Iterator<Item = (&'a str, Option<Ours>)>,
        theirs: Vec<Clause>,
    ) {
        let theirs =
            theirs.into_iter().map(|clause| (clause.label.clone(), Some(clause.text.clone()), clause)).collect();
        for (id, ours, theirs) in
            self.pair(&format!("{place}/"), ours.map(|(label, own)| (label.to_owned(), own)).collect(), theirs)
        {
            match ours {
                Some(ours) => self.comparisons.push(Comparison { id, level, ours, theirs: Arc::new(theirs) }),
                None if theirs.is_theorem => self.by_label_only += 1,
                None => {
                    let reason = Some("it is a theorem only in the transliteration".to_owned());
                    let formula = Some(theirs.text);
                    self.differences.push(Difference { id, change: "differs", formula, reason, notation: None });
                }
            }
        }
    }

    fn machine(&mut self, development: &Development, machine: &Machine, theirs: Component) {
        let (name, level) = (machine.name(), machine.level);
        let inherited = development.invariants(level).count() - machine.invariants.len();
        let invariants =
            (inherited..).zip(&machine.invariants).map(|(index, own)| (own.clause.label, Some(Ours::Invariant(index))));
        let theorems = machine.theorems.iter().map(|theorem| (theorem.antecedent.name, None));
        self.clauses(&name, level, invariants.chain(theorems), theirs.clauses);
        let ours = machine.events.iter().map(|event| (event.name.to_owned(), event)).collect();
        let events = theirs.events.into_iter().map(|event| (event.name.clone(), None, event)).collect();
        for (id, ours, theirs) in self.pair(&format!("{name}/"), ours, events) {
            let parameters = ours.parameters.iter().map(|param| (param.name(), ())).collect();
            self.pair(
                &format!("{id}/"),
                parameters,
                theirs.parameters.into_iter().map(|name| (name, None, ())).collect(),
            );
            let guards = ours
                .guards
                .iter()
                .enumerate()
                .map(|(index, guard)| (guard.label, Some(Ours::Guard(ours.clone(), index))));
            self.clauses(&id, level, guards, theirs.guards);
            let actions = ours
                .actions
                .iter()
                .enumerate()
                .map(|(index, action)| (action.label, Some(Ours::Action(ours.clone(), index))));
            self.clauses(&id, level, actions, theirs.actions);
        }
    }

    fn of(development: &Development, project: &Project) -> Self {
        let mut pairing = Self::default();
        let contexts = CONTEXTS.map(|(name, level)| (name.to_owned(), (level, None)));
        let machines = development.machines.iter().map(|machine| (machine.name(), (machine.level, Some(machine))));
        let theirs =
            project.components().into_iter().map(|component| (component.name.clone(), None, component)).collect();
        for (name, (level, machine), theirs) in pairing.pair("", contexts.into_iter().chain(machines).collect(), theirs)
        {
            let own =
                axioms(development.reading, level).into_iter().enumerate().filter(|(_, (context, _))| *context == name);
            match machine {
                Some(machine) => pairing.machine(development, machine, theirs),
                None => pairing.clauses(
                    &name,
                    level,
                    own.map(|(index, (_, axiom))| (axiom.label, Some(Ours::Axiom(index)))),
                    theirs.clauses,
                ),
            }
        }
        pairing
    }
}

#[derive(Serialize)]
struct Drift<'a> {
    format: u32,
    seed: u64,
    compared: u64,
    by_label_only: u64,
    /// For each clause that agrees on the other cases, how many were not decided.
    undecided_cases: BTreeMap<String, u64>,
    static_errors: &'a [String],
    differences: Vec<Difference>,
}

impl Drift<'_> {
    fn text(&self) -> String {
        let mut out = String::new();
        for Difference { id, change, formula, reason, notation } in &self.differences {
            out += &format!("{BAD}{change:9}{BAD:#} {}\n", printable(id));
            out.extend([formula, reason, notation].into_iter().flatten().map(|text| wrapped(text, 10, 4)));
        }
        for (id, &cases) in &self.undecided_cases {
            out += &format!(
                "{KNOWN}{} agrees, but {} could not be decided.{KNOWN:#}\n",
                printable(id),
                counted(cases, "case")
            );
        }
        let theorems = counted(self.by_label_only, "theorem");
        out += &format!("Not compared: witnesses, variants, what refines what, and the formulas of {theorems}.\n");
        let compared = counted(self.compared, "clause");
        let style = if self.undecided_cases.is_empty() { GOOD } else { KNOWN };
        out + &match self.differences.len() as u64 {
            0 if !self.static_errors.is_empty() => {
                format!("No drift in the {compared} that the static errors have left.\n")
            }
            0 => format!("{style}No drift{style:#} in {compared}.\n"),
            n => format!("\n{}, with {compared} compared.\n", counted(n, "difference")),
        }
    }
}

pub fn print(
    project: &Project,
    seed: u64,
    cases: u64,
    jobs: &Jobs,
    options: &ReportOptions,
) -> Result<Status, Failure> {
    let as_json = options.is_json()?;
    let development = Arc::new(Development::new(Reading::PUBLISHED, None));
    let mut search = Search::default();
    (search.seed, search.cases) = (seed, cases);
    let Pairing { mut differences, comparisons, by_label_only } = Pairing::of(&development, project);
    let agreements = in_parallel(&comparisons, jobs, |comparison| comparison.run(&development, &search))?;
    let mut undecided_cases = BTreeMap::new();
    for (comparison, agreement) in comparisons.iter().zip(agreements) {
        let id = comparison.id.clone();
        match agreement {
            Agreement::Found { undecided: 0 } => {}
            Agreement::Found { undecided } => _ = undecided_cases.insert(id, undecided),
            Agreement::Lacking { verdict, reason, notation } => {
                let change = if verdict == Verdict::Refuted { "differs" } else { "undecided" };
                let formula = Some(comparison.theirs.text.clone());
                differences.push(Difference { id, change, formula, reason: Some(reason), notation });
            }
        }
    }
    differences.sort_by(|a, b| a.id.cmp(&b.id));
    let compared = comparisons.len() as u64;
    let static_errors = project.errors();
    let drift = Drift { format: FORMAT, seed, compared, by_label_only, undecided_cases, static_errors, differences };
    terminal::print(&if as_json { json_text(&drift, 3)? } else { drift.text() })?;
    Ok(Status::of(drift.differences.is_empty() && (drift.undecided_cases.is_empty() || !options.strict)))
}
