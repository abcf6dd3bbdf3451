//! One stored counterexample or witness.

use std::path::{Path, PathBuf};

use railcheck_harness::{Obligation, Replay, Verdict};
use railcheck_model::{Erratum, Reading};
use railcheck_text::files::{FileError, read_text};
use railcheck_text::json::{
    Fault, MAX_ELEMENTS, outline, parse_document, parse_object, refuse_repeated_keys, require_named_fields,
};
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::suggest;

/// The largest case file that is read.
pub const LIMIT_MIB: u64 = 1;

fn document(obligation: &str, verdict: Verdict, case: &Value, notation: &str) -> Value {
    let notation: Vec<&str> = notation.lines().collect();
    json!({"format": railcheck_text::FORMAT, "obligation": obligation, "verdict": verdict, "notation": notation, "case": case})
}

/// The text of a case file. `fix` lists the errata under which `obligation` gave `verdict`.
pub fn write(obligation: &str, fix: &[Erratum], verdict: Verdict, case: &Value, notation: &str) -> String {
    let mut document = document(obligation, verdict, case, notation);
    document["fix"] = json!(fix);
    outline(&document, 2)
}

/// The same for an obligation of this RSL file.
pub fn write_of_rsl(obligation: &str, file: &Path, verdict: Verdict, case: &Value, notation: &str) -> String {
    let mut document = document(obligation, verdict, case, notation);
    document["rsl"] = json!(file.display().to_string());
    outline(&document, 2)
}

/// A file name for an id, safe on every common system.
pub fn file_stem(id: &str) -> String {
    let safe = |c: char| match c {
        '/' => ".".to_owned(),
        _ if c.is_ascii_alphanumeric() || "-_.".contains(c) => c.to_string(),
        _ => format!("%{:02X}", u32::from(c)),
    };
    id.chars().map(safe).collect()
}

#[derive(Deserialize)]
struct Stored<'a> {
    obligation: String,
    verdict: Verdict,

    #[serde(borrow)]
    case: &'a RawValue,
    #[serde(default, borrow)]
    fix: Vec<&'a RawValue>,
    rsl: Option<PathBuf>,
}

/// A case file whose envelope has been read. The case itself is read by its obligation.
#[derive(Debug)]
pub struct CaseFile {
    path: PathBuf,
    text: String,
    case: std::ops::Range<usize>,
    /// The id of the obligation.
    pub obligation: String,
    /// The reading that the case was found under.
    pub reading: Reading,
    /// The verdict that it gave.
    pub verdict: Verdict,
    /// The RSL file that has the obligation, unless it is a built-in one.
    pub rsl: Option<PathBuf>,
}

impl CaseFile {
    /// Reads the file at `path`.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::parse(path, read_text(path, LIMIT_MIB)?)
    }

    /// Reads `text`, naming `path` in errors.
    pub fn parse(path: &Path, text: String) -> Result<Self, FileError> {
        let located = |fault| FileError::at(path, &fault);
        let Stored { obligation, verdict, case, fix, rsl } = parse_document(&text, MAX_ELEMENTS).map_err(located)?;
        let reading = crate::eval::read_errata(&text, &fix).map_err(located)?;
        let start = case.get().as_ptr() as usize - text.as_ptr() as usize;
        let case = start..start + case.get().len();
        Ok(Self { path: path.to_owned(), text, case, obligation, reading, verdict, rsl })
    }

    fn no_such_obligation<'a>(&self, ids: impl Iterator<Item = &'a str>) -> FileError {
        let cause =
            format!("no obligation has the id {:?}{}", self.obligation, suggest::did_you_mean(&self.obligation, ids));
        FileError::at(&self.path, &Fault::at(&self.text, self.text.find("\"obligation\"").unwrap_or(0), cause))
    }

    /// Judges the case by its obligation, which is one of the searcher's.
    pub fn replay_on_rsl(&self, searcher: &railcheck_rsl::Searcher) -> Result<Replay, FileError> {
        let all: Vec<_> = searcher.obligations().collect();
        let obligation = all.iter().find(|obligation| obligation.id() == self.obligation);
        let obligation =
            obligation.ok_or_else(|| self.no_such_obligation(all.iter().map(|obligation| obligation.id())))?;
        let case = &self.text[self.case.clone()];
        let located = |fault: Fault| FileError::at(&self.path, &fault.within(&self.text, case, "case"));
        let json = refuse_repeated_keys(case).and_then(|()| parse_object(case, MAX_ELEMENTS)).map_err(located)?;
        obligation
            .replay(&json)
            .map_err(|cause| FileError::at(&self.path, &Fault::at(&self.text, self.case.start, cause)))
    }

    /// Judges the case by its obligation, which is one of `obligations`.
    pub fn replay(&self, obligations: &[Obligation]) -> Result<Replay, FileError> {
        let obligation = obligations.iter().find(|obligation| obligation.id() == self.obligation);
        let obligation = obligation.ok_or_else(|| self.no_such_obligation(obligations.iter().map(Obligation::id)))?;
        let case = &self.text[self.case.clone()];
        let replay = obligation.replay(case).map_err(Fault::from);
        replay
            .and_then(|replay| require_named_fields(case, &replay.example.json).map(|()| replay))
            .map_err(|fault| FileError::at(&self.path, &fault.within(&self.text, case, "case")))
    }
}
