use std::path::PathBuf;
use std::time::Duration;

use railcheck_formats::layout::shell_word;
use railcheck_formats::report::{Clauses, Entry, Notes, Report, Run};
use railcheck_harness::{Search, Verdict};
use railcheck_rodin::{Checker, Obligation, Options, Outcome, Project};

use crate::drift;
use crate::interrupt::{catch_interrupt, is_interrupted, unless_interrupted};
use crate::options::{Jobs, duration};
use crate::reporting::ReportOptions;
use crate::searching::in_parallel;
use crate::selection::select;
use crate::terminal::{Failure, Status, complain};

const CASES: u64 = 300;

fn size(text: &str) -> Result<(String, u32), String> {
    let parts = text.split_once('=').and_then(|(name, size)| Some((name.trim().to_owned(), size.trim().parse().ok()?)));
    parts
        .filter(|(_, size)| (1..=10_000).contains(size))
        .ok_or_else(|| "expected NAME=SIZE, with a size from 1 to 10000".to_owned())
}

fn definition(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned()));
    parts.ok_or_else(|| "expected NAME=EXPR".to_owned())
}

/// Search the proof obligations of a Rodin project for counterexamples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck rodin examples/platform.eventb --set TRAIN=3")]
pub struct Arguments {
    /// A project's folder, a zip, or an .eventb file
    path: PathBuf,

    /// Check only the obligations whose ids start with one of these
    #[arg(value_name = "ID-PREFIX")]
    prefixes: Vec<String>,

    /// Give a carrier set this many elements; may be repeated
    #[arg(long = "set", value_name = "NAME=SIZE", value_parser = size)]
    sets: Vec<(String, u32)>,

    /// Give a constant this value, in Event-B notation; may be repeated
    #[arg(long = "const", value_name = "NAME=EXPR", value_parser = definition)]
    constants: Vec<(String, String)>,

    /// The same seed gives the same report
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Models to look for, for each obligation
    #[arg(long, value_name = "N", default_value_t = CASES, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,

    /// How long one obligation may take
    #[arg(long, value_name = "DURATION", default_value = "20s", value_parser = duration)]
    time_limit: Duration,

    /// Compare the project's clauses with the built-in transliteration, and search no obligation
    #[arg(long, value_parser = ["ertms"], conflicts_with_all = ["prefixes", "sets", "constants", "baseline"])]
    against: Option<String>,

    #[command(flatten)]
    jobs: Jobs,

    #[command(flatten)]
    report: ReportOptions,
}

impl Arguments {
    fn command(&self, id: &str) -> String {
        let mut words =
            vec![self.path.display().to_string(), id.to_owned(), "--seed".to_owned(), self.seed.to_string()];
        words.extend(
            (self.cases != CASES).then(|| ["--cases".to_owned(), self.cases.to_string()]).into_iter().flatten(),
        );
        words.extend(self.sets.iter().flat_map(|(name, size)| ["--set".to_owned(), format!("{name}={size}")]));
        words.extend(self.constants.iter().flat_map(|(name, value)| ["--const".to_owned(), format!("{name}={value}")]));
        format!("railcheck rodin {}", words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" "))
    }

    fn entry(&self, obligation: &Obligation, outcome: Outcome) -> Entry {
        let values = (outcome.verdict == Verdict::Refuted).then_some(&outcome.counterexample);
        Entry {
            id: obligation.id().to_owned(),
            verdict: outcome.verdict,
            expected: Verdict::Passed,
            cases: outcome.cases,
            hits: outcome.hits,
            sizes: Vec::new(),
            found_at: None,
            rodin: Some(obligation.status().to_owned()),
            says: obligation.goal(),
            source: self.path.display().to_string(),
            counterexample: values.map(|values| values.iter().cloned().collect()),
            witness: None,
            notation: values.map(|values| {
                values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join("\n")
            }),
            reason: outcome.reason,
            scope: None,
            repeat: self.command(obligation.id()),
        }
    }

    fn options(&self, projects: &[Project]) -> Result<Options, Failure> {
        let names = self
            .sets
            .iter()
            .map(|set| (&set.0, true))
            .chain(self.constants.iter().map(|constant| (&constant.0, false)));
        for (name, is_set) in names.clone() {
            if names.clone().filter(|other| other.0 == name).count() > 1 {
                return Err(format!("{name} is given more than once").into());
            }
            if !projects.iter().any(|project| project.declares(name, is_set)) {
                return Err(
                    format!("the project has no {} {name}", if is_set { "carrier set" } else { "constant" }).into()
                );
            }
        }
        let mut options = Options::default();
        (options.sets, options.constants, options.time_limit) =
            (self.sets.clone(), self.constants.clone(), self.time_limit);
        Ok(options)
    }

    /// Notes the contexts and machines that are contradictory or have no known model, as far as they are selected.
    fn note_doubts(&self, checker: &Checker, notes: &mut Notes) {
        let is_wanted = |component: &str| {
            let start = format!("{component}/");
            let overlaps = |prefix: &String| prefix.starts_with(&start) || start.starts_with(prefix);
            self.prefixes.is_empty() || self.prefixes.iter().any(overlaps)
        };
        for doubt in checker.doubts(is_wanted) {
            let list = if doubt.is_contradictory { &mut notes.contradictions } else { &mut notes.no_model_found };
            let premises = doubt.premises.into_iter().map(|premise| (premise.label, premise.text));
            list.push(Clauses::new(doubt.component, premises));
        }
    }

    pub fn run(self) -> Result<Status, Failure> {
        let (reporter, projects) = (self.report.reporter()?, Project::open(&self.path)?);
        let errors: Vec<_> = projects
            .iter()
            .flat_map(Project::errors)
            .map(|error| format!("{}: {error}", self.path.display()))
            .collect();
        errors.iter().for_each(|error| complain(error));
        let floor = if errors.is_empty() { Status::AsExpected } else { Status::BadInput };
        if self.against.is_some() {
            let [project] = &projects[..] else {
                return Err("--against takes one project, and there are several".into());
            };
            return Ok(drift::print(project, self.seed, self.cases, &self.jobs, &self.report)?.max(floor));
        }
        let (mut search, options) = (Search::default(), self.options(&projects)?);
        (search.seed, search.cases) = (self.seed, self.cases);
        let checkers =
            projects.iter().map(|project| project.checker(&search, &options)).collect::<Result<Vec<_>, _>>()?;
        let all = checkers.iter().flat_map(|checker| checker.obligations()).collect();
        let selected = select("obligation", all, &self.prefixes, Obligation::id, |_, _| false)?;
        catch_interrupt(&search.interrupt)?;
        let outcomes = in_parallel(&selected, &self.jobs, Obligation::search)?;
        let mut notes = Notes::default();
        let mut results = Vec::new();
        for (obligation, outcome) in selected.iter().zip(outcomes) {
            notes.count_undecided(obligation.id(), outcome.undecided);
            results.push(self.entry(obligation, outcome));
        }
        checkers.iter().for_each(|checker| self.note_doubts(checker, &mut notes));
        notes.interrupted = is_interrupted(&search.interrupt);
        if !(self.sets.is_empty() && self.constants.is_empty())
            && notes.contradictions.is_empty()
            && results.iter().all(|entry| entry.verdict == Verdict::Vacuous)
            && let Some(reason) = results.first().and_then(|entry| entry.reason.as_ref())
        {
            return Err(format!("nothing can be checked with these values of --set and --const: {reason}").into());
        }
        let static_errors = errors.iter().map(|error| format!("static error in {error}"));
        let warnings = static_errors.chain(projects.iter().flat_map(Project::warnings)).collect();
        let report = Report { reading: String::new(), warnings, ..Report::new(&search, results) };
        notes.static_errors = errors;
        let status = reporter.print(&Run::new(report, notes), &self.prefixes)?;
        Ok(unless_interrupted(&search.interrupt, status.max(floor)))
    }
}
