use std::path::PathBuf;
use std::time::Duration;

use railcheck_conformance::drift::Drift;
use railcheck_formats::machines::reachability;
use railcheck_formats::report::{Clauses, Entry, Notes, Report, Run};
use railcheck_harness::{Outcome, Search, Verdict, explore};
use railcheck_rodin::machine::Setting;
use railcheck_rodin::{Checker, Limits, Obligation, Options, Project};
use railcheck_text::layout::shell_word;
use serde_json::Value;

use crate::interrupt::{catch_interrupt, is_interrupted, unless_interrupted};
use crate::misdirected::refuse_unless_for;
use crate::options::{Jobs, duration};
use crate::project_options::{definition, refuse_repeats, size, window};
use crate::reporting::ReportOptions;
use crate::selection::select;
use crate::terminal::{Failure, Status, complain, json_text, print};
use crate::threads::{thread_pool, workers, workers_with_news};

pub const CASES: u64 = 300;
const LARGEST_SCOPE: u32 = 200;
/// The memory for the states of one search for a run.
const MOST_BYTES: usize = 2 << 30;

/// The solver's limits on sizes and on integers.
#[derive(Clone, Copy)]
struct Scope {
    elements: u32,
    integers: Option<u32>,
}

fn scope(text: &str) -> Result<Scope, String> {
    let expected =
        || format!("expected SIZE or SIZE,INTEGERS, as in 5 or 5,100, with a size from 1 to {LARGEST_SCOPE}");
    let numbers = text.split(',').map(|number| number.trim().parse()).collect::<Result<Vec<u32>, _>>();
    match numbers.as_deref() {
        Ok(&[elements @ 1..=LARGEST_SCOPE]) => Ok(Scope { elements, integers: None }),
        Ok(&[elements @ 1..=LARGEST_SCOPE, integers]) => Ok(Scope { elements, integers: Some(integers) }),
        _ => Err(expected()),
    }
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Engine {
    /// Random search, and then the bounded solver
    #[default]
    Both,
    /// Random search alone, which exhausts no scope
    Random,
}

/// Search the proof obligations of a Rodin project or an .eventb file for counterexamples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck rodin examples/platform.eventb --set TRAIN=3")]
pub struct Arguments {
    /// A project's folder, a zip, an .eventb file, or a file of Rodin or CamilleX in a project's folder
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

    /// Have the solver go up to sets of this size, and after a comma to integers this far from 0
    #[arg(long, value_name = "SIZE[,INTEGERS]", value_parser = scope)]
    scope: Option<Scope>,

    /// How to look for counterexamples
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,

    /// The same seed gives the same report
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Models to look for, for each obligation
    #[arg(long, value_name = "N", default_value_t = CASES, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,

    /// How long one obligation may take
    #[arg(long, value_name = "DURATION", default_value = "20s", value_parser = duration)]
    time_limit: Duration,

    /// Where an event is refuted to keep an invariant, look for a run from the initial state that breaks it
    #[arg(long)]
    reachable: bool,

    /// How many states to search for such a run
    #[arg(long, value_name = "N", default_value_t = 500_000, requires = "reachable")]
    max_states: usize,

    /// The integers to try in such a run where a parameter has no bound
    #[arg(long, value_name = "LO..HI", value_parser = window, requires = "reachable", allow_hyphen_values = true)]
    ints: Option<(i64, i64)>,

    /// Compare the project's clauses with the built-in transliteration, and search no obligation
    #[arg(long, value_parser = ["ertms"], conflicts_with_all = ["prefixes", "sets", "constants", "scope", "baseline", "reachable"])]
    against: Option<String>,

    #[command(flatten)]
    jobs: Jobs,

    #[command(flatten)]
    report: ReportOptions,
}

impl Arguments {
    /// The command that repeats the search of one obligation.
    fn command(&self, id: &str) -> String {
        let path = self.path.display().to_string();
        let mut command = format!("railcheck rodin {} {} --seed {}", shell_word(&path), shell_word(id), self.seed);
        if self.cases != CASES {
            command += &format!(" --cases {}", self.cases);
        }
        if self.reachable {
            command += " --reachable";
        }
        if self.engine == Engine::Random {
            command += " --engine random";
        }
        if let Some(Scope { elements, integers }) = self.scope {
            command += &format!(" --scope {elements}");
            command.extend(integers.map(|integers| format!(",{integers}")));
        }
        for (name, size) in &self.sets {
            command += &format!(" --set {}", shell_word(&format!("{name}={size}")));
        }
        for (name, value) in &self.constants {
            command += &format!(" --const {}", shell_word(&format!("{name}={value}")));
        }
        command
    }

    fn entry(&self, obligation: &Obligation, outcome: Outcome) -> Entry {
        Entry {
            id: obligation.id().to_owned(),
            rodin: Some(obligation.status().to_owned()),
            says: obligation.goal(),
            source: self.path.display().to_string(),
            ..Entry::unnamed(outcome, Verdict::Passed, self.command(obligation.id()))
        }
    }

    fn options(&self, projects: &[Project]) -> Result<Options, Failure> {
        let sets = self.sets.iter().map(|(name, _)| (name, true));
        let constants = self.constants.iter().map(|(name, _)| (name, false));
        refuse_repeats(&self.sets, &self.constants)?;
        for (name, is_set) in sets.chain(constants) {
            if !projects.iter().any(|project| project.declares(name, is_set)) {
                let kind = if is_set { "carrier set" } else { "constant" };
                return Err(format!("the project has no {kind} {name}").into());
            }
        }
        if self.engine == Engine::Random && self.scope.is_some() {
            return Err("--scope is the solver's, which --engine random leaves out".into());
        }
        let mut options = Options::default();
        options.uses_solver = self.engine == Engine::Both;
        options.scope = self.scope.map(|scope| Limits::new(scope.elements, scope.integers));
        options.sets.clone_from(&self.sets);
        options.constants.clone_from(&self.constants);
        options.time_limit = self.time_limit;
        Ok(options)
    }

    fn print_drift(&self, projects: &[Project], search: &Search) -> Result<Status, Failure> {
        let [project] = projects else { return Err("--against takes one project, and there are several".into()) };
        let is_json = self.report.is_json()?;
        let drift = Drift::of(project, search, &*workers(&self.jobs)?);
        print(&if is_json { json_text(&drift, 3)? } else { drift.text() })?;
        Ok(Status::of(drift.is_none(self.report.strict)))
    }

    /// Values that no model has are a mistake of usage, unless the project has no model anyway.
    fn refuse_impossible_pins(&self, results: &[Entry], notes: &Notes) -> Result<(), Failure> {
        let has_pins = !(self.sets.is_empty() && self.constants.is_empty());
        if has_pins
            && notes.contradictions.is_empty()
            && results.iter().all(|entry| entry.verdict == Verdict::Vacuous)
            && let Some(reason) = results.first().and_then(|entry| entry.reason.as_ref())
        {
            return Err(format!("nothing can be checked with these values of --set and --const: {reason}").into());
        }
        Ok(())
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

    /// Whether a run leads to a step like the obligation's counterexample, in words and as JSON. `None` if it has no such.
    fn look_for_run(
        &self,
        project: &Project,
        obligation: &Obligation,
        limits: explore::Limits,
    ) -> Result<Option<(String, Value)>, Failure> {
        let mut setting = Setting::default();
        setting.sets.clone_from(&self.sets);
        setting.constants.clone_from(&self.constants);
        setting.integers = self.ints;
        let Some(prepared) = project.reachability(obligation, &setting) else { return Ok(None) };
        let searches = thread_pool(&self.jobs)?.install(|| prepared.as_ref().map(|prepared| prepared.search(limits)));
        Ok(Some(reachability(&searches.map_err(String::clone))))
    }

    pub fn run(self) -> Result<Status, Failure> {
        refuse_unless_for("rodin", &self.path)?;
        let reporter = self.report.reporter()?;
        let projects = Project::open(&self.path)?;
        let errors: Vec<_> = projects
            .iter()
            .flat_map(Project::errors)
            .map(|error| format!("{}: {error}", self.path.display()))
            .collect();
        errors.iter().for_each(|error| complain(error));
        // The rest of a project with static errors is still searched, but the run cannot end well.
        let floor = if errors.is_empty() { Status::AsExpected } else { Status::BadInput };
        let mut search = Search::default();
        search.seed = self.seed;
        search.cases = self.cases;
        if self.against.is_some() {
            return Ok(self.print_drift(&projects, &search)?.max(floor));
        }
        let options = self.options(&projects)?;
        let checkers =
            projects.iter().map(|project| project.checker(&search, &options)).collect::<Result<Vec<_>, _>>()?;
        let all = checkers.iter().flat_map(|checker| checker.obligations()).collect();
        let selected = select("obligation", all, &self.prefixes, Obligation::id, |_, _| false)?;
        catch_interrupt(&search.interrupt)?;
        let (workers, news) = workers_with_news(&self.jobs)?;
        let outcomes = workers.map(&selected, |obligation| {
            let outcome = obligation.check();
            news.tell((outcome.verdict == Verdict::Refuted).then(|| format!("refuted: {}", obligation.id())));
            outcome
        });
        let mut notes = Notes::default();
        let mut results = Vec::new();
        for (obligation, outcome) in selected.iter().zip(outcomes) {
            notes.count_undecided(obligation.id(), outcome.undecided);
            let mut entry = self.entry(obligation, outcome);
            let limits = explore::Limits { states: self.max_states, bytes: MOST_BYTES, interrupt: &search.interrupt };
            for project in projects.iter().filter(|_| self.reachable && entry.verdict == Verdict::Refuted) {
                if let Some((words, document)) = self.look_for_run(project, obligation, limits)? {
                    entry.reason = Some(entry.reason.take().map_or_else(String::new, |reason| reason + "\n") + &words);
                    notes.reachable.insert(entry.id.clone(), document);
                }
            }
            results.push(entry);
        }
        checkers.iter().for_each(|checker| self.note_doubts(checker, &mut notes));
        notes.interrupted = is_interrupted(&search.interrupt);
        self.refuse_impossible_pins(&results, &notes)?;
        // A report for the terminal would show them a second time.
        let static_errors =
            errors.iter().filter(|_| !self.report.is_text()).map(|error| format!("static error in {error}"));
        let warnings = static_errors.chain(projects.iter().flat_map(Project::warnings)).collect();
        let report = Report { reading: String::new(), warnings, ..Report::new(&search, results) };
        notes.static_errors = errors;
        let status = reporter.print(&Run::new(report, notes), &self.prefixes)?;
        Ok(unless_interrupted(&search.interrupt, status.max(floor)))
    }
}
