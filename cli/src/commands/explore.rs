use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indicatif::{ProgressBar, ProgressStyle};
use railcheck_dispatch::Promise;
use railcheck_dispatch::railways::small_railway;
use railcheck_dispatch::search::{self, Faults};
use railcheck_formats::machines::{self, MOST_NODES};
use railcheck_formats::report::{EventCount, ExplorationReport};
use railcheck_harness::explore::Limits;
use railcheck_model::ertms::{Development, Machine};
use railcheck_rodin::machine::Question;
use railcheck_text::FORMAT;
use railcheck_theorems::ertms::{Conclusion, Explored, Exploring};

use super::dispatch::Exploration;
use crate::dispatch_options::{DISPATCH, SearchOptions, refuse_others};
use crate::interrupt::{catch_interrupt, unless_interrupted};
use crate::machine_options::{MachineOptions, PropertyOptions};
use crate::options::{Jobs, ReadingOptions};
use crate::project_options::{CheckOptions, Opened, ProjectOptions};
use crate::terminal::{Failure, Status, json_text, print};
use crate::threads::thread_pool;

/// The steps between the states of a graph are all kept, and compared with each other.
const LARGEST_GRAPH: usize = 2000;
const SVG_NEEDS_DISPATCH: &str = "the format svg is only for dispatch";

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    /// With --project: a page with the trace as a table. For dispatch: one with a sequence chart
    Html,
    /// With --project: the first states as a graph for Graphviz
    Dot,
    /// For dispatch: the sequence chart alone
    Svg,
}

/// Search every reachable state of a machine, breadth first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck explore M2 --trains 2 --way 0..3 --ttd 0..1,2..3 --vss 0..1,2..3\n  \
                        railcheck explore occupation --project examples/platform.eventb --set TRAIN=3\n  \
                        railcheck explore dispatch --without locks")]
pub struct Arguments {
    #[command(flatten)]
    machine: MachineOptions,

    #[command(flatten)]
    reading: ReadingOptions,

    #[command(flatten)]
    properties: PropertyOptions,

    /// End as incomplete after this many states
    #[arg(long, value_name = "N")]
    max_states: Option<usize>,

    /// End as incomplete before the states take this many MiB
    #[arg(long, value_name = "MIB", default_value_t = 4096)]
    max_memory: usize,

    #[command(flatten)]
    jobs: Jobs,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    project: ProjectOptions,

    #[command(flatten)]
    checks: CheckOptions,

    /// Look for a shortest trace to a state that meets this predicate, and check nothing else
    #[arg(
        long,
        value_name = "PRED",
        requires = "project",
        conflicts_with = "CheckOptions",
        allow_hyphen_values = true
    )]
    reach: Option<String>,

    #[command(flatten)]
    dispatch: SearchOptions,
}

/// Told how many states are known.
type Progress<'a> = &'a (dyn Fn(usize) + Sync);

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        match self.project.open()? {
            Some(opened) => self.run_project(opened),
            None if self.machine.name == DISPATCH => self.run_dispatch(),
            None => self.run_built_in(),
        }
    }

    /// Runs the search on the threads that were asked for, and lets a signal end it.
    fn search<T: Send>(
        &self,
        interrupt: &Arc<AtomicBool>,
        search: impl FnOnce(Limits, Progress) -> T + Send,
    ) -> Result<T, Failure> {
        catch_interrupt(interrupt)?;
        let states = self.max_states.unwrap_or(if self.format == Format::Dot { MOST_NODES } else { usize::MAX });
        let limits = Limits { states, bytes: self.max_memory.saturating_mul(1 << 20), interrupt };
        let bar = ProgressBar::no_length().with_style(ProgressStyle::with_template("{human_pos} states {elapsed}")?);
        let seen = thread_pool(&self.jobs)?.install(|| search(limits, &|states| bar.set_position(states as u64)));
        bar.finish_and_clear();
        Ok(seen)
    }

    fn run_project(&self, mut opened: Opened) -> Result<Status, Failure> {
        let question = match (self.format, &self.reach) {
            (Format::Dot, Some(_)) => {
                return Err("--reach gives a trace, which --format html shows, and no graph".into());
            }
            (Format::Dot, None) if self.max_states > Some(LARGEST_GRAPH) => {
                return Err(format!("a graph has at most {LARGEST_GRAPH} states").into());
            }
            (Format::Svg, _) => return Err(SVG_NEEDS_DISPATCH.into()),
            (Format::Dot, None) => Question::Graph,
            (_, Some(_)) => Question::Reach,
            (_, None) => Question::Safety,
        };
        self.checks.add_to(&mut opened.setting);
        opened.setting.target.clone_from(&self.reach);
        let machine = opened.machine(&self.machine.name)?;
        let interrupt = Arc::default();
        let explored = self.search(&interrupt, |limits, progress| machine.explore(&question, limits, progress))?;

        let report = machines::Report::of_exploration(&machine, &opened.setting, &explored);
        print(&match self.format {
            Format::Text => report.text(),
            Format::Json => json_text(&report.json(), 2)?,
            Format::Html => report.html(),
            Format::Dot | Format::Svg => machines::dot(machine.name(), &explored),
        })?;
        Ok(unless_interrupted(&interrupt, Status::of(report.is_success)))
    }

    fn run_dispatch(&self) -> Result<Status, Failure> {
        refuse_others(&self.machine, &self.reading, &self.properties)?;
        if self.format == Format::Dot {
            return Err("the format dot needs --project".into());
        }
        let SearchOptions { design, losses, duplicates } = &self.dispatch;
        let faults = Faults { losses: losses.unwrap_or(1), duplicates: duplicates.unwrap_or(1) };
        let (railway, requests) = small_railway();
        let setting = railway.setting(design.without);
        let interrupt = Arc::default();
        let seen = self.search(&interrupt, |limits, progress| {
            search::search(setting, &requests, faults, &Promise::ALL, limits, progress)
        })?;
        let seen = seen.map_err(|why| why.to_string())?;

        let status = Status::of(matches!(seen.conclusion, search::Conclusion::Complete));
        let exploration = Exploration { design, setting, requests: &requests, faults, seen };
        print(&match self.format {
            Format::Text | Format::Dot => exploration.text()?,
            Format::Json => json_text(&exploration.json()?, 3)?,
            Format::Html => exploration.chart()?.html(&design.title(), &exploration.paragraphs()),
            Format::Svg => exploration.chart()?.svg(&design.title()),
        })?;
        Ok(unless_interrupted(&interrupt, status))
    }

    fn run_built_in(&self) -> Result<Status, Failure> {
        if self.dispatch != SearchOptions::default() {
            return Err("--without, --losses and --duplicates are only for dispatch".into());
        }
        if self.format == Format::Svg {
            return Err(SVG_NEEDS_DISPATCH.into());
        }
        if matches!(self.format, Format::Html | Format::Dot) {
            return Err("the formats html and dot need --project".into());
        }
        let level = self.machine.level()?;
        let development = Development::new(self.reading.reading(), None);
        let instance = self.machine.instance(&development)?.ok_or("explore needs --trains and --way")?;
        let properties = self.properties.of(level)?;
        let exploring = Exploring { development: &development, level, instance: &instance, properties: &properties };
        let interrupt = Arc::default();
        let seen = self.search(&interrupt, |limits, progress| exploring.run(limits, progress))?;

        let status = Status::of(matches!(seen.conclusion, Conclusion::Complete));
        let report = report(&development.machines[level], seen)?;
        print(&if self.format == Format::Json { json_text(&report, 2)? } else { report.text() })?;
        Ok(unless_interrupted(&interrupt, status))
    }
}

fn report(machine: &Machine, seen: Explored) -> Result<ExplorationReport, Failure> {
    let (result, reason, trace) = match seen.conclusion {
        Conclusion::Complete => ("complete", None, None),
        Conclusion::Incomplete(reason) => ("incomplete", Some(reason.to_owned()), None),
        Conclusion::Violation(reason, trace) => ("violation", Some(reason), Some(trace)),
        Conclusion::Deadlock(trace) => ("deadlock", Some("no event is enabled".to_owned()), Some(trace)),
    };
    let events = machine.events[1..].iter().zip(seen.firings);
    let events =
        events.map(|(event, count)| EventCount { event: event.name, fired: count.fired, changed: count.changed });
    Ok(ExplorationReport {
        format: FORMAT,
        machine: machine.name(),
        result,
        states: seen.states as u64,
        depth: seen.depth as u64,
        events: events.collect(),
        reason,
        notation: trace.as_ref().map(ToString::to_string),
        trace: trace.map(serde_json::to_value).transpose()?,
    })
}
