//! How a Rodin project differs from the transliteration of the ERTMS development.
//!
//! `pairing` matches the two by names and labels, and notes what only one side has. Each pair of clauses then becomes an
//! ordinary obligation (`clause`): that both have the same value, on `cases` which the `bridge` puts into `rodin`'s terms.
//! So a formula may be rewritten at will, and only a change of meaning counts.

mod bridge;
mod cases;
mod clause;
mod pairing;

use std::collections::BTreeMap;
use std::sync::Arc;

use clause::Agreement;
use pairing::{Difference, Pairing};
use railcheck_harness::{Search, Verdict, Workers};
use railcheck_model::Reading;
use railcheck_model::ertms::Development;
use railcheck_rodin::Project;
use railcheck_text::FORMAT;
use railcheck_text::layout::{BAD, GOOD, KNOWN, counted, printable, wrapped};
use serde::Serialize;

/// The result of the comparison. As JSON it is what `rodin --against` prints.
#[derive(Serialize)]
pub struct Drift {
    format: u32,
    seed: u64,
    compared: u64,
    by_label_only: u64,
    /// For each clause that agrees on the other cases, how many were not decided.
    undecided_cases: BTreeMap<String, u64>,
    static_errors: Vec<String>,
    differences: Vec<Difference>,
}

impl Drift {
    /// Compares the project with the development as it was published.
    pub fn of(project: &Project, search: &Search, workers: &dyn Workers) -> Self {
        let development = Arc::new(Development::new(Reading::PUBLISHED, None));
        let Pairing { mut differences, comparisons, by_label_only } = Pairing::of(&development, project);
        let agreements = workers.map(&comparisons, |comparison| comparison.run(&development, search));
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
        Self {
            format: FORMAT,
            seed: search.seed,
            compared: comparisons.len() as u64,
            by_label_only,
            undecided_cases,
            static_errors: project.errors().to_vec(),
            differences,
        }
    }

    /// Whether nothing differs. If it `is_strict`, no case may be undecided either.
    pub fn is_none(&self, is_strict: bool) -> bool {
        self.differences.is_empty() && (self.undecided_cases.is_empty() || !is_strict)
    }

    /// For the terminal.
    pub fn text(&self) -> String {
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
