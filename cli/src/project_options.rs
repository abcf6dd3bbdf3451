//! Options that name a user's own Event-B project, and values for its constants.

use std::path::{Path, PathBuf};

use clap::Args;
use railcheck_rodin::Project;
use railcheck_rodin::machine::{Machine, Setting};

use crate::terminal::Failure;

const LARGEST_SET: u32 = 10_000;
const WIDEST_WINDOW: u64 = 65_000;

pub fn size(text: &str) -> Result<(String, u32), String> {
    let parts = text.split_once('=').and_then(|(name, size)| Some((name.trim().to_owned(), size.trim().parse().ok()?)));
    parts
        .filter(|(_, size)| (1..=LARGEST_SET).contains(size))
        .ok_or_else(|| format!("expected NAME=SIZE, with a size from 1 to {LARGEST_SET}"))
}

pub fn definition(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').map(|(name, value)| (name.trim().to_owned(), value.to_owned()));
    parts.ok_or_else(|| "expected NAME=EXPR".to_owned())
}

pub fn window(text: &str) -> Result<(i64, i64), String> {
    let number = |text: &str| text.trim().replace('−', "-").parse::<i64>().ok();
    let ends = text.split_once("..").and_then(|(low, high)| number(low).zip(number(high)));
    ends.filter(|&(low, high)| low <= high && high.abs_diff(low) <= WIDEST_WINDOW).ok_or_else(|| {
        format!("expected LO..HI, as in -5..20, with HI no less than LO and at most {WIDEST_WINDOW} more")
    })
}

/// Refuses a name that has two values.
pub fn refuse_repeats(sets: &[(String, u32)], constants: &[(String, String)]) -> Result<(), Failure> {
    let names: Vec<&String> = sets.iter().map(|(name, _)| name).chain(constants.iter().map(|(name, _)| name)).collect();
    match names.iter().enumerate().find(|(place, name)| names[..*place].contains(name)) {
        Some((_, name)) => Err(format!("{name} is given more than once").into()),
        None => Ok(()),
    }
}

#[derive(Args)]
#[command(next_help_heading = "Your own Event-B")]
pub struct ProjectOptions {
    /// Use this Rodin project, and not the built-in ERTMS machines: a folder, a zip or an .eventb file
    #[arg(long, value_name = "PATH", conflicts_with = "ReadingOptions")]
    project: Option<PathBuf>,

    /// Give a carrier set this many elements; may be repeated
    #[arg(long = "set", value_name = "NAME=SIZE", value_parser = size, requires = "project")]
    sets: Vec<(String, u32)>,

    /// Give a constant this value, in Event-B notation; may be repeated
    #[arg(long = "const", value_name = "NAME=EXPR", value_parser = definition, requires = "project")]
    constants: Vec<(String, String)>,

    /// Leave this axiom out; may be repeated
    #[arg(long = "skip-axiom", value_name = "CONTEXT/LABEL", requires = "project")]
    skipped_axioms: Vec<String>,

    /// The integers to try where a parameter has no bound [default: a little past the model's numbers]
    #[arg(long, value_name = "LO..HI", value_parser = window, requires = "project", allow_hyphen_values = true)]
    ints: Option<(i64, i64)>,
}

/// The projects at a path, and what their machines are to run with.
pub struct Opened<'a> {
    path: &'a Path,
    pub projects: Vec<Project>,
    pub setting: Setting,
}

impl ProjectOptions {
    /// `None` if the built-in machines are meant.
    pub fn open(&self) -> Result<Option<Opened<'_>>, Failure> {
        let Some(path) = &self.project else { return Ok(None) };
        refuse_repeats(&self.sets, &self.constants)?;
        let mut setting = Setting::default();
        setting.sets.clone_from(&self.sets);
        setting.constants.clone_from(&self.constants);
        setting.skipped_axioms.clone_from(&self.skipped_axioms);
        setting.integers = self.ints;
        Ok(Some(Opened { path, projects: Project::open(path)?, setting }))
    }
}

impl Opened<'_> {
    /// The error with the project's path before it.
    pub fn failure(&self, cause: String) -> Failure {
        format!("{}: {cause}", self.path.display()).into()
    }

    pub fn machine(&self, name: &str) -> Result<Machine, Failure> {
        let found = Project::with_machine(&self.projects, name);
        found.and_then(|(project, name)| project.machine(name, &self.setting)).map_err(|cause| self.failure(cause))
    }
}

/// What `explore` and `simulate` check in a project's machine, besides its invariants.
#[derive(Args)]
#[command(next_help_heading = "Your own Event-B")]
pub struct CheckOptions {
    /// Also check this predicate in every state; may be repeated
    #[arg(long = "invariant", value_name = "PRED", requires = "project", allow_hyphen_values = true)]
    invariants: Vec<String>,

    /// Check the theorems that have a quantifier in every state, which can be slow
    #[arg(long, requires = "project")]
    theorems: bool,

    /// Let a state have no enabled event
    #[arg(long, requires = "project")]
    allow_deadlock: bool,
}

impl CheckOptions {
    pub fn add_to(&self, setting: &mut Setting) {
        setting.invariants.clone_from(&self.invariants);
        setting.checks_theorems = self.theorems;
        setting.allows_deadlock = self.allow_deadlock;
    }
}
