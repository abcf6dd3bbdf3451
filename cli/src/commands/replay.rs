use std::collections::HashMap;
use std::path::{Path, PathBuf};

use railcheck_formats::case_file::{self, CaseFile};
use railcheck_formats::itf::{self, ItfTrace};
use railcheck_formats::machines::ProjectTrace;
use railcheck_harness::{Obligation, Search, Verdict};
use railcheck_model::ertms::Development;
use railcheck_model::{Erratum, Reading};
use railcheck_rodin::Project;
use railcheck_text::FORMAT;
use railcheck_text::files::{FileError, read_bytes, read_text};
use railcheck_text::layout::{BAD, GOOD, KNOWN, counted, printable, wrapped};
use railcheck_theorems::fuzzing::{Campaign, targets};
use railcheck_theorems::obligations;
use serde::Serialize;
use serde_json::json;

use crate::options::{PlainFormat, ReadingOptions};
use crate::project_options::{Opened, ProjectOptions};
use crate::rsl_options;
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

    /// The RSL file that the cases are of [default: the one that each names]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["ReadingOptions", "project", "target"])]
    rsl: Option<PathBuf>,

    /// The fuzz target that the files are raw inputs of [default: the folder's name, for a file not named *.json]
    #[arg(long, value_parser = clap::builder::PossibleValuesParser::new(targets()), conflicts_with = "project")]
    target: Option<String>,

    /// The defect that was planted for that fuzzing run
    #[arg(long, value_name = "ERRATUM", value_parser = railcheck_formats::suggest::erratum, conflicts_with = "project")]
    planted: Option<Erratum>,

    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,

    #[command(flatten)]
    project: ProjectOptions,

    /// The machine that the traces are runs of [default: the one that each names]
    #[arg(long, value_name = "NAME", requires = "project")]
    machine: Option<String>,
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
    /// The axioms of a project that the constants of its trace need not meet.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    skipped_axioms: Vec<String>,
    /// Its invariants that could not be evaluated.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    not_checked: Vec<String>,
}

/// How much of a trace there was to compare with the machine.
#[derive(Serialize)]
struct Comparison {
    /// How many variables some state has.
    compared: usize,
    /// The variables that no state has.
    not_compared: Vec<String>,
    states: usize,
    /// How many values of variables all the states have together.
    values: usize,
}

impl Comparison {
    /// `coverage` has for each variable the number of states with a value for it.
    fn of(coverage: &[(impl ToString, usize)], states: usize) -> Self {
        let absent = coverage.iter().filter(|(_, values)| *values == 0);
        let not_compared: Vec<_> = absent.map(|(name, _)| name.to_string()).collect();
        Self {
            compared: coverage.len() - not_compared.len(),
            not_compared,
            states,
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
    /// Of something that was saved with no verdict, and is expected to pass.
    fn new(path: &Path, id: String, verdict: Verdict, notation: String, reason: Option<String>) -> Self {
        Self {
            file: path.display().to_string(),
            id,
            verdict,
            expected: Verdict::Passed,
            is_saved: false,
            notation,
            reason,
            comparison: None,
            skipped_axioms: Vec::new(),
            not_checked: Vec::new(),
        }
    }

    fn of_trace(path: &Path, id: String, notation: String, fault: Option<String>, comparison: Comparison) -> Self {
        let (verdict, reason) = match fault {
            Some(fault) => (Verdict::Refuted, Some(fault)),
            None if comparison.compared == 0 => {
                (Verdict::Vacuous, Some("every guard holds, but no state has a variable to compare".to_owned()))
            }
            None => (Verdict::Passed, None),
        };
        Self { comparison: Some(comparison), ..Self::new(path, id, verdict, notation, reason) }
    }

    fn text(&self, with_case: bool) -> String {
        let Self { file, id, verdict, expected, is_saved, notation, reason, comparison, skipped_axioms, not_checked } =
            self;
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
        for (heading, names) in [("axioms left out", skipped_axioms), ("not checked", not_checked)] {
            out.extend((!names.is_empty()).then(|| wrapped(&format!("{heading}: {}", names.join(", ")), 4, 4)));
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
    Ok(Replayed { expected, ..Replayed::new(path, obligation.id().to_owned(), verdict, notation, reason) })
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let files = self.paths.iter().map(|path| files_in(path)).collect::<Result<Vec<_>, _>>()?.concat();
        let opened = self.project.open()?;
        let mut built = HashMap::new();
        let mut results = Vec::new();
        let mut status = Status::AsExpected;
        let mut errors = Vec::new();
        for path in &files {
            let replayed = match &opened {
                Some(opened) => self.replay_on_project(path, opened),
                None => self.replay(path, &mut built),
            };
            match replayed {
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
        let comparison = Comparison::of(&stored.coverage(), stored.trace.steps.len() + 1);
        let fault = stored.fault(&Development::new(self.reading.on_top_of(stored.reading), None));
        let id = format!("ertms/M{}", stored.trace.level);
        Ok(Replayed::of_trace(path, id, stored.trace.to_string(), fault, comparison))
    }

    fn replay_on_project(&self, path: &Path, opened: &Opened) -> Result<Replayed, FileError> {
        let stored = ProjectTrace::parse(path, &read_text(path, itf::LIMIT_MIB)?)?;
        let only_machine = match &opened.projects[..] {
            [project] => <[&str; 1]>::try_from(project.machines()).ok().map(|[name]| name),
            _ => None,
        };
        let name = self.machine.as_deref().or(stored.machine.as_deref()).or(only_machine);
        let name = name.ok_or_else(|| FileError::new(path, "its #meta names no machine, so --machine must"))?;
        let mut setting = opened.setting.clone();
        setting.skipped_axioms.extend(stored.skipped_axioms);
        setting.skipped_axioms.sort();
        setting.skipped_axioms.dedup();
        let replayed = Project::with_machine(&opened.projects, name)
            .and_then(|(project, name)| project.replay(name, &setting, &stored.records))
            .map_err(|cause| FileError::new(path, cause))?;

        let comparison = Comparison::of(&replayed.coverage, stored.records.len());
        let notation = replayed.trace.to_string().trim_end().to_owned();
        let result = match replayed.doubt {
            Some(doubt) => Replayed::new(path, name.to_owned(), Verdict::Unknown, notation, Some(doubt)),
            None => Replayed::of_trace(path, name.to_owned(), notation, replayed.fault, comparison),
        };
        Ok(Replayed { skipped_axioms: setting.skipped_axioms, not_checked: replayed.unchecked, ..result })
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
        let replay = match self.rsl.as_ref().or(case.rsl.as_ref()) {
            Some(file) => {
                let unread = |cause| FileError::new(path, format!("{cause}; --rsl names the specification"));
                case.replay_on_rsl(&rsl_options::open(file).map_err(unread)?.searcher(&Search::default()))?
            }
            None => case.replay(built.entry(reading).or_insert_with(|| obligations(reading)))?,
        };
        let result = Replayed::new(path, case.obligation, replay.verdict, replay.example.text, replay.reason);
        Ok(Replayed { expected: case.verdict, is_saved: true, ..result })
    }
}
