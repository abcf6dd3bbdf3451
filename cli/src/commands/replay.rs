use std::collections::HashMap;
use std::path::{Path, PathBuf};

use railcheck_formats::case_file::{self, CaseFile};
use railcheck_formats::itf::{self, ItfTrace};
use railcheck_harness::{Obligation, Verdict};
use railcheck_model::ertms::Development;
use railcheck_model::{Erratum, Reading};
use railcheck_text::FORMAT;
use railcheck_text::files::{FileError, read_bytes, read_text};
use railcheck_text::layout::{BAD, GOOD, KNOWN, counted, printable, wrapped};
use railcheck_theorems::fuzzing::{Campaign, TARGETS};
use railcheck_theorems::obligations;
use serde::Serialize;
use serde_json::json;

use crate::options::{PlainFormat, ReadingOptions};
use crate::terminal::{Failure, Status, complain, json_text, print};

/// Judge saved cases again, and compare with the verdicts they were saved with
#[derive(clap::Args)]
#[command(after_help = "Each case is judged under the errata it was saved with, unless --reading is given.\n\n\
                        Example:\n  railcheck check tram/net/ --save cases\n  railcheck replay cases")]
pub struct Arguments {
    /// Case files, ITF traces, or folders of them; or raw inputs of a fuzz target
    #[arg(value_name = "FILE|DIR", required = true)]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    reading: ReadingOptions,

    /// The fuzz target that the files are raw inputs of [default: the folder's name, for a file not named *.json]
    #[arg(long, value_parser = TARGETS)]
    target: Option<String>,

    /// The defect that was planted for that fuzzing run
    #[arg(long, value_name = "ERRATUM", value_parser = railcheck_formats::suggest::erratum)]
    planted: Option<Erratum>,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,
}

#[derive(Serialize)]
struct Replayed {
    file: String,
    id: String,
    verdict: Verdict,
    expected: Verdict,
    /// Whether the expected verdict comes from the file.
    #[serde(skip)]
    is_saved: bool,
    notation: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    comparison: Option<Comparison>,
}

/// How much of a trace there was to compare with the machine.
#[derive(Serialize)]
struct Comparison {
    /// How many variables some state has.
    compared: usize,
    /// The variables that no state has.
    not_compared: Vec<&'static str>,
    states: usize,
    /// How many values of variables all the states have together.
    values: usize,
}

impl Comparison {
    fn of(stored: &ItfTrace) -> Self {
        let coverage = stored.coverage();
        let absent = coverage.iter().filter(|(_, values)| *values == 0);
        let not_compared: Vec<_> = absent.map(|(name, _)| *name).collect();
        Self {
            compared: coverage.len() - not_compared.len(),
            not_compared,
            states: stored.trace.steps.len() + 1,
            values: coverage.iter().map(|(_, values)| values).sum(),
        }
    }

    fn text(&self) -> String {
        let variables = counted((self.compared + self.not_compared.len()) as u64, "variable");
        let mut out = format!("{} of {variables} compared in {}", self.compared, counted(self.states as u64, "state"));
        if let missing @ 1.. = self.compared * self.states - self.values {
            out += &format!(", with {} missing", counted(missing as u64, "value"));
        }
        if !self.not_compared.is_empty() {
            out += &format!("; not compared: {}", self.not_compared.join(", "));
        }
        out
    }
}

impl Replayed {
    fn text(&self, with_case: bool) -> String {
        let Self { file, id, verdict, expected, is_saved, notation, reason, comparison } = self;
        let is_undecided = matches!(verdict, Verdict::Vacuous | Verdict::Unknown);
        let as_expected = if is_undecided { KNOWN } else { GOOD };
        let (style, remark) = match (verdict == expected, is_saved) {
            (true, true) => (as_expected, "as saved, ".to_owned()),
            (false, true) => (BAD, format!("saved as {expected}, ")),
            (holds, false) => (if holds { as_expected } else { BAD }, String::new()),
        };
        let mut out = format!("{style}{verdict:11}{style:#} {id} ({remark}{})\n", printable(file));
        // A refuted trace was compared only as far as its fault.
        if let Some(comparison) = comparison.as_ref().filter(|_| *verdict != Verdict::Refuted) {
            out += &wrapped(&comparison.text(), 4, 4);
        }
        if with_case || verdict != expected {
            let missed = (*verdict == Verdict::Vacuous).then_some("the case does not meet the hypotheses");
            out += &wrapped(&format!("{notation}\n{}", reason.as_deref().or(missed).unwrap_or_default()), 4, 4);
        }
        out
    }
}

fn files_in(path: &Path) -> Result<Vec<PathBuf>, FileError> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|error| FileError::new(path, error))?;
    files.retain(|file| file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")));
    files.sort();
    if files.is_empty() { Err(FileError::new(path, "the folder holds no .json case file")) } else { Ok(files) }
}

/// A fuzzer's input is expected to be no counterexample. If it is one, it is shrunk.
fn replay_input(path: &Path, campaign: &Campaign) -> Result<Replayed, FileError> {
    let input = read_bytes(path, case_file::LIMIT_MIB)?;
    let (obligation, _, bytes) = campaign.decode(&input);
    let (verdict, notation, reason) = match obligation.replay_bytes(bytes) {
        Ok(replay) => (replay.verdict, replay.example.text, replay.reason),
        Err(panic) => (Verdict::Unknown, String::new(), Some(panic)),
    };
    let expected = if verdict == Verdict::Vacuous { verdict } else { Verdict::Passed };
    let file = path.display().to_string();
    let id = obligation.id().to_owned();
    Ok(Replayed { file, id, verdict, expected, is_saved: false, notation, reason, comparison: None })
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let files = self.paths.iter().map(|path| files_in(path)).collect::<Result<Vec<_>, _>>()?.concat();
        let mut built = HashMap::new();
        let mut results = Vec::new();
        let mut status = Status::AsExpected;
        let mut errors = Vec::new();
        for path in &files {
            match self.replay(path, &mut built) {
                Ok(replayed) => {
                    status = status.max(Status::of(replayed.verdict == replayed.expected));
                    results.push(replayed);
                }
                Err(error) => {
                    complain(&error);
                    errors.push(error.to_string());
                    status = Status::BadInput;
                }
            }
        }
        print(&match self.format {
            PlainFormat::Text => results.iter().map(|replayed| replayed.text(files.len() == 1)).collect(),
            PlainFormat::Json => json_text(&json!({"format": FORMAT, "results": results, "errors": errors}), 2)?,
        })?;
        Ok(status)
    }

    fn replay_trace(&self, path: &Path, text: &str) -> Result<Replayed, FileError> {
        let stored = ItfTrace::parse(path, text)?;
        let comparison = Comparison::of(&stored);
        let (verdict, reason) = match stored.fault(&Development::new(self.reading.on_top_of(stored.reading), None)) {
            Some(fault) => (Verdict::Refuted, Some(fault)),
            None if comparison.compared == 0 => {
                (Verdict::Vacuous, Some("every guard holds, but no state has a variable to compare".to_owned()))
            }
            None => (Verdict::Passed, None),
        };
        Ok(Replayed {
            file: path.display().to_string(),
            id: format!("ertms/M{}", stored.trace.level),
            verdict,
            expected: Verdict::Passed,
            is_saved: false,
            notation: stored.trace.to_string(),
            reason,
            comparison: Some(comparison),
        })
    }

    fn replay(&self, path: &Path, built: &mut HashMap<Reading, Vec<Obligation>>) -> Result<Replayed, FileError> {
        let folder = path.parent().and_then(Path::file_name).and_then(|name| name.to_str());
        let target = self.target.as_deref().or(folder.filter(|_| path.extension().is_none()));
        if let Some(campaign) = target.and_then(|target| Campaign::new(target, self.planted)) {
            return replay_input(path, &campaign);
        }
        let text = read_text(path, itf::LIMIT_MIB)?;
        if ItfTrace::is_meant(&text) {
            return self.replay_trace(path, &text);
        }
        if text.len() as u64 > case_file::LIMIT_MIB << 20 {
            return Err(FileError::new(
                path,
                format!("the file is larger than the limit of {} MiB", case_file::LIMIT_MIB),
            ));
        }
        let case = CaseFile::parse(path, text)?;
        let reading = self.reading.on_top_of(case.reading);
        let replay = case.replay(built.entry(reading).or_insert_with(|| obligations(reading)))?;
        Ok(Replayed {
            file: path.display().to_string(),
            id: case.obligation,
            verdict: replay.verdict,
            expected: case.verdict,
            is_saved: true,
            notation: replay.example.text,
            reason: replay.reason,
            comparison: None,
        })
    }
}
