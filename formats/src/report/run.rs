//! A report together with what is known of its run beyond the verdicts. In JSON the two are one object.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use railcheck_text::files::{FileError, read_text};
use railcheck_text::json::parse_object;
use serde::{Deserialize, Serialize};

use super::merge::{LIMIT_MIB, MAX_ELEMENTS};
use super::{Entry, Report, Shards};

/// What a run with a time budget has done, or several such runs together.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Campaign {
    /// How long it ran.
    pub seconds: f64,
    /// How often the searches were started.
    pub rounds: u64,
    /// How many cases they tried in all.
    pub cases: u64,
}

/// An axiom or an invariant.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Clause {
    pub label: String,
    pub formula: String,
}

/// Some of the axioms and invariants that a component has.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Clauses {
    pub(super) component: String,
    pub(super) clauses: Vec<Clause>,
}

impl Clauses {
    /// Each clause is given as its label and its formula.
    pub fn new(component: String, clauses: impl IntoIterator<Item = (String, String)>) -> Self {
        Self { component, clauses: clauses.into_iter().map(|(label, formula)| Clause { label, formula }).collect() }
    }
}

/// What is known of a run beyond its verdicts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Notes {
    /// Whether Ctrl-C or SIGTERM ended it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub interrupted: bool,
    /// Whether it is a merge that lacks some of its shards.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lacks_shards: bool,
    /// What it did with its time budget, if it had one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub campaign: Option<Campaign>,
    /// How many cases were not decided, under the id of each obligation or finding that has any.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub undecided_cases: BTreeMap<String, u64>,
    /// Clauses that are shown to exclude each other.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub contradictions: Vec<Clauses>,
    /// Components of which the search found no model, each with the clause that stood in its way most.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub no_model_found: Vec<Clauses>,
    /// What the static checker has rejected, and is therefore missing from the obligations.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub static_errors: Vec<String>,
    /// What the search for a run has shown, under the id of each refuted obligation that one was looked for.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub reachable: BTreeMap<String, serde_json::Value>,
    /// For an RSL file: its syntax and type errors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub errors: Option<Vec<serde_json::Value>>,
    /// For an RSL file: the tests that were run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tests: Option<Vec<crate::rsl::Test>>,
    /// Whether no obligation was to be searched.
    #[serde(skip)]
    pub has_only_tests: bool,
    /// The file and the line of each obligation that has one. JSON has them in its entry.
    #[serde(skip)]
    pub places: BTreeMap<String, (String, usize)>,
}

impl Notes {
    /// Adds to the undecided cases of the obligation or finding with this id.
    pub fn count_undecided(&mut self, id: &str, cases: u64) {
        if cases > 0 {
            let count = self.undecided_cases.entry(id.to_owned()).or_default();
            *count = count.saturating_add(cases);
        }
    }

    /// Takes in the notes of another shard. Only `check` has shards, so there is nothing about clauses in them.
    fn absorb(&mut self, other: &Self) {
        self.interrupted |= other.interrupted;
        if let Some(part) = other.campaign {
            let whole = self.campaign.get_or_insert_default();
            whole.seconds += part.seconds;
            whole.rounds = whole.rounds.saturating_add(part.rounds);
            whole.cases = whole.cases.saturating_add(part.cases);
        }
        other.undecided_cases.iter().for_each(|(id, &cases)| self.count_undecided(id, cases));
    }
}

/// A report with its notes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The verdicts.
    #[serde(flatten)]
    pub report: Report,
    /// All else.
    #[serde(flatten)]
    pub notes: Notes,
}

impl Run {
    /// Puts the two together.
    pub fn new(report: Report, mut notes: Notes) -> Self {
        // A report without notes shows an interruption only by its unfinished searches.
        notes.interrupted |= report.entries().any(Entry::was_interrupted);
        Self { report, notes }
    }

    /// Reads the JSON report at `path`.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let text = read_text(path, LIMIT_MIB)?;
        let report = Report::parse(path, &text)?;
        let notes = parse_object(&text, MAX_ELEMENTS).map_err(|fault| FileError::at(path, &fault))?;
        Ok(Self::new(report, notes))
    }

    /// Joins the shards of one run. If one of them was interrupted, so was the whole. A missing one is an error, or with
    /// `allows_missing` a note that makes the run a failure.
    pub fn merged(parts: Vec<(PathBuf, Self)>, allows_missing: bool) -> Result<Self, String> {
        let mut notes = Notes::default();
        parts.iter().for_each(|(_, run)| notes.absorb(&run.notes));
        let reports = parts.into_iter().map(|(path, run)| (path, run.report)).collect();
        let report = if allows_missing { Report::joined(reports) } else { Report::merged(reports) }?;
        notes.lacks_shards = report.shards.as_ref().and_then(Shards::missing_in_words).is_some();
        Ok(Self::new(report, notes))
    }
}
