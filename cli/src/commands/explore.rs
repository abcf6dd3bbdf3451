use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use indicatif::{ProgressBar, ProgressStyle};
use railcheck_formats::FORMAT;
use railcheck_formats::report::{EventCount, ExplorationReport};
use railcheck_harness::explore::{Ending, Limits, explore};
use railcheck_model::ertms::{Development, Instance, Packing};
use railcheck_theorems::ertms::Reachable;

use crate::interrupt::{catch_interrupt, unless_interrupted};
use crate::machine_options::{MachineOptions, PropertyOptions};
use crate::options::{Jobs, PlainFormat, ReadingOptions};
use crate::searching::thread_pool;
use crate::terminal::{Failure, Status, json_text, print};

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
        let interrupt = Arc::default();
        catch_interrupt(&interrupt)?;
        let report = match Packing::new(&instance, self.machine.level).words() {
            1 => self.explore::<1>(&development, &instance, &interrupt),
            2 => self.explore::<2>(&development, &instance, &interrupt),
            _ => self.explore::<{ Packing::MAX_WORDS }>(&development, &instance, &interrupt),
        }?;
        print(&match self.format {
            PlainFormat::Text => report.text(),
            PlainFormat::Json => json_text(&report, 2)?,
        })?;
        Ok(unless_interrupted(&interrupt, Status::of(report.result == "complete")))
    }

    fn explore<const N: usize>(
        &self,
        development: &Development,
        instance: &Instance,
        interrupt: &AtomicBool,
    ) -> Result<ExplorationReport, Failure> {
        let (level, properties) = (self.machine.level, self.properties.of(self.machine.level)?);
        let system = Reachable::<N>::new(development, level, instance, &properties);
        let limits = Limits {
            states: self.max_states.unwrap_or(usize::MAX),
            bytes: self.max_memory.saturating_mul(1 << 20),
            interrupt,
        };
        let bar = ProgressBar::no_length().with_style(ProgressStyle::with_template("{human_pos} states {elapsed}")?);
        let seen =
            thread_pool(&self.jobs)?.install(|| explore(&system, limits, |states| bar.set_position(states as u64)));
        bar.finish_and_clear();
        let (result, reason, trace) = match seen.ending {
            Ending::Complete => ("complete", None, None),
            Ending::Incomplete(reason) => ("incomplete", Some(reason.to_owned()), None),
            Ending::Violation(reason, path) => ("violation", Some(reason), Some(system.trace(&path))),
            Ending::Deadlock(path) => ("deadlock", Some("no event is enabled".to_owned()), Some(system.trace(&path))),
        };
        let events = development.machines[level].events[1..].iter().zip(seen.firings);
        Ok(ExplorationReport {
            format: FORMAT,
            machine: format!("M{level}"),
            result,
            states: seen.states as u64,
            depth: seen.depth as u64,
            events: events
                .map(|(event, count)| EventCount { event: event.name, fired: count.fired, changed: count.changed })
                .collect(),
            reason,
            notation: trace.as_ref().map(ToString::to_string),
            trace: trace.map(serde_json::to_value).transpose()?,
        })
    }
}
