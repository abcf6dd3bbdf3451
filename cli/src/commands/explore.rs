use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use railcheck_formats::report::{EventCount, ExplorationReport};
use railcheck_harness::explore::Limits;
use railcheck_model::ertms::{Development, Machine};
use railcheck_text::FORMAT;
use railcheck_theorems::ertms::{Conclusion, Explored, Exploring};

use crate::interrupt::{catch_interrupt, unless_interrupted};
use crate::machine_options::{MachineOptions, PropertyOptions};
use crate::options::{Jobs, PlainFormat, ReadingOptions};
use crate::terminal::{Failure, Status, json_text, print};
use crate::threads::thread_pool;

/// Search every reachable state of an ERTMS machine, breadth first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck explore M2 --trains 2 --way 0..3 --ttd 0..1,2..3 --vss 0..1,2..3")]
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
    format: PlainFormat,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let development = Development::new(self.reading.reading(), None);
        let instance = self.machine.instance(&development)?.ok_or("explore needs --trains and --way")?;
        let level = self.machine.level;
        let properties = self.properties.of(level)?;
        let exploring = Exploring { development: &development, level, instance: &instance, properties: &properties };
        let interrupt = Arc::default();
        catch_interrupt(&interrupt)?;
        let limits = Limits {
            states: self.max_states.unwrap_or(usize::MAX),
            bytes: self.max_memory.saturating_mul(1 << 20),
            interrupt: &interrupt,
        };

        let bar = ProgressBar::no_length().with_style(ProgressStyle::with_template("{human_pos} states {elapsed}")?);
        let seen =
            thread_pool(&self.jobs)?.install(|| exploring.run(limits, &|states| bar.set_position(states as u64)));
        bar.finish_and_clear();

        let status = Status::of(matches!(seen.conclusion, Conclusion::Complete));
        let report = report(&development.machines[level], seen)?;
        print(&match self.format {
            PlainFormat::Text => report.text(),
            PlainFormat::Json => json_text(&report, 2)?,
        })?;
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
