use std::sync::Arc;

use railcheck_dispatch::simulation::{Plan, simulate};
use railcheck_formats::machines::Report;
use railcheck_generators::ertms::{Bias, Walk, walks};
use railcheck_harness::{Search, Verdict};
use railcheck_model::ertms::Development;
use railcheck_rodin::machine::Walks;
use railcheck_text::FORMAT;
use railcheck_text::layout::{BAD, GOOD, KNOWN, counted, wrapped};
use railcheck_theorems::ertms::simulation;
use serde_json::json;

use super::dispatch::Simulations;
use crate::dispatch_options::{DISPATCH, RunOptions, refuse_others};
use crate::interrupt::{catch_interrupt, is_interrupted, unless_interrupted};
use crate::machine_options::{MachineOptions, PropertyOptions};
use crate::options::{Jobs, ReadingOptions};
use crate::project_options::{CheckOptions, Opened, ProjectOptions};
use crate::terminal::{Failure, Status, json_text, print};
use crate::threads::workers;

const WALKS: u64 = 1000;
/// A project's formulas are interpreted, and so its steps take longer.
const WALKS_OF_A_PROJECT: u64 = 100;
const STEPS: u16 = 500;

const UNITS: [u16; 7] = [2, 5, 10, 20, 50, 100, 200];
const REQUESTS: u32 = 2000;
/// The chance of each kind of fault, in percent.
const FAULTS: u32 = 5;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    /// With --project: a page with the trace as a table. For dispatch: one with a sequence chart
    Html,
}

/// Take long random walks through a machine, and shrink one that goes wrong
#[derive(clap::Args)]
#[command(
    after_help = "Without --trains and --way, each walk of an ERTMS machine has a random instance of full size.\n\n\
                        Example:\n  railcheck simulate M2 --fix assign-ma-kept --property no-passing\n  \
                        railcheck simulate dispatch --units 2,20"
)]
pub struct Arguments {
    #[command(flatten)]
    machine: MachineOptions,

    #[command(flatten)]
    reading: ReadingOptions,

    #[command(flatten)]
    properties: PropertyOptions,

    /// How many walks to take [default: 1000, or 100 with --project]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    walks: Option<u64>,

    /// How many events to try in one walk [default: 500]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    steps: Option<u16>,

    /// The same seed gives the same walks
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    project: ProjectOptions,

    #[command(flatten)]
    checks: CheckOptions,

    #[command(flatten)]
    jobs: Jobs,

    #[command(flatten)]
    dispatch: RunOptions,
}

/// The events that none of the search's walks fires, so that its pass says nothing of them.
fn unfired(development: &Arc<Development>, walk: Walk, id: &str, search: &Search) -> Vec<&'static str> {
    let mut events: Vec<_> = development.machines[walk.level].events[1..].iter().map(|event| event.name).collect();
    // The seed and the id fix the walks, so these are the same ones again.
    for trace in walks(Arc::clone(development), walk).samples(search.seed, id).take(search.cases as usize) {
        events.retain(|&event| trace.steps.iter().all(|step| step.event != event));
        if events.is_empty() || is_interrupted(&search.interrupt) {
            break;
        }
    }
    events
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        match self.project.open()? {
            Some(opened) => self.run_project(opened),
            None if self.machine.name == DISPATCH => self.run_dispatch(),
            None => self.run_built_in(),
        }
    }

    fn steps(&self) -> u16 {
        self.steps.unwrap_or(STEPS)
    }

    fn search(&self, default_walks: u64) -> Result<Search, Failure> {
        let mut search = Search::default();
        search.seed = self.seed;
        search.cases = self.walks.unwrap_or(default_walks);
        catch_interrupt(&search.interrupt)?;
        Ok(search)
    }

    fn run_project(&self, mut opened: Opened) -> Result<Status, Failure> {
        self.checks.add_to(&mut opened.setting);
        let machine = opened.machine(&self.machine.name)?;
        let search = self.search(WALKS_OF_A_PROJECT)?;
        let walks = Walks { search: &search, steps: self.steps().into() };
        let simulated = machine.simulate(walks, &*workers(&self.jobs)?);
        let report = Report::of_simulation(&machine, &opened.setting, &simulated, walks);
        print(&match self.format {
            Format::Text => report.text(),
            Format::Json => json_text(&report.json(), 3)?,
            Format::Html => report.html(),
        })?;
        Ok(unless_interrupted(&search.interrupt, Status::of(report.is_success)))
    }

    fn run_dispatch(&self) -> Result<Status, Failure> {
        refuse_others(&self.machine, &self.reading, &self.properties)?;
        if self.walks.is_some() || self.steps.is_some() {
            return Err("dispatch takes --units and --requests, and not --walks or --steps".into());
        }
        let RunOptions { design, units, requests, loss, duplication } = &self.dispatch;
        let plan = Plan {
            requests: requests.unwrap_or(REQUESTS) as usize,
            loss: loss.unwrap_or(FAULTS),
            duplication: duplication.unwrap_or(FAULTS),
            without: design.without,
            seed: self.seed,
        };
        let interrupt = Arc::default();
        catch_interrupt(&interrupt)?;
        let mut runs = Vec::new();
        for &units in if units.is_empty() { &UNITS[..] } else { units } {
            runs.extend(simulate(plan, units.into(), &interrupt).map_err(|why| why.to_string())?);
        }

        let simulations = Simulations { design, plan, runs, is_interrupted: is_interrupted(&interrupt) };
        print(&match self.format {
            Format::Text => simulations.text(),
            Format::Json => json_text(&simulations.json(), 2)?,
            Format::Html => simulations.chart()?.html(&design.title(), &simulations.paragraphs()),
        })?;
        Ok(unless_interrupted(&interrupt, Status::of(simulations.is_success())))
    }

    fn run_built_in(&self) -> Result<Status, Failure> {
        if self.dispatch != RunOptions::default() {
            return Err("--without, --units, --requests, --loss and --duplication are only for dispatch".into());
        }
        if self.format == Format::Html {
            return Err("the format html needs --project".into());
        }
        let development = Arc::new(Development::new(self.reading.reading(), None));
        let level = self.machine.level()?;
        let walk = Walk {
            level,
            attempts: self.steps().into(),
            bias: Bias::Swarm,
            instance: self.machine.instance(&development)?,
        };
        let search = self.search(WALKS)?;
        let claim = simulation(&development, walk.clone(), self.properties.of(level)?);
        let outcome = claim.search(&search);
        let unfired = outcome.verdict.holds().then(|| unfired(&development, walk, claim.id(), &search));
        let walks = counted(outcome.cases, "walk");
        let reason = outcome.reason.as_deref().unwrap_or_default();
        let (trace, notation) = outcome.example.map(|example| (example.json, example.text)).unzip();
        print(&match (self.format, outcome.verdict) {
            (Format::Json, verdict) => {
                let report = json!({
                    "format": FORMAT, "machine": format!("M{level}"), "seed": self.seed, "verdict": verdict,
                    "walks": outcome.cases, "reason": outcome.reason, "trace": trace, "notation": notation,
                    "unfired": unfired,
                });
                json_text(&report, 3)?
            }
            (_, Verdict::Passed) => {
                let never = |event| format!("{KNOWN}{event} fired in no walk{KNOWN:#}, and so was not checked.\n");
                unfired.iter().flatten().map(never).collect::<String>()
                    + &format!(
                        "M{level}: {GOOD}no violation found{GOOD:#} in {walks} of up to {} steps.\n",
                        self.steps()
                    )
            }
            (_, verdict) => format!(
                "M{level}: {BAD}{verdict}{BAD:#} after {walks}: {reason}.\n{}",
                wrapped(&notation.unwrap_or_default(), 2, 4)
            ),
        })?;
        Ok(unless_interrupted(&search.interrupt, Status::of(outcome.verdict.holds())))
    }
}
