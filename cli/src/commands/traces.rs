use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use railcheck_formats::files::{make_folder, write_atomically};
use railcheck_formats::layout::{counted, printable};
use railcheck_formats::{FORMAT, itf};
use railcheck_generators::ertms::{Bias, Trace, Walk, walks};
use railcheck_model::ertms::Development;
use railcheck_theorems::errata_of;
use serde_json::json;

use crate::machine_options::MachineOptions;
use crate::options::{PlainFormat, ReadingOptions};
use crate::terminal::{Failure, Status, complain, json_text, print};

/// How many random walks are taken before an event is given up.
const WALKS: usize = 500;

/// Write runs of an ERTMS machine that cover its events, in the Informal Trace Format
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck traces M2 --reading corrected --out traces\n  railcheck replay traces")]
pub struct Arguments {
    #[command(flatten)]
    machine: MachineOptions,

    #[command(flatten)]
    reading: ReadingOptions,

    /// The folder to write them to
    #[arg(long, value_name = "DIR", default_value = "traces")]
    out: PathBuf,

    /// Write at least this many
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=10_000))]
    count: u16,

    /// The same seed gives the same traces
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// How to print the list of files
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let (reading, level) = (self.reading.reading(), self.machine.level);
        let development = Arc::new(Development::new(reading, None));
        let walk = Walk { level, attempts: 60, bias: Bias::Cover, instance: self.machine.instance(&development)? };
        let events = &development.machines[level].events[1..];
        let (mut unfired, mut chosen) =
            (events.iter().map(|event| event.name).collect::<BTreeSet<_>>(), Vec::<Trace>::new());
        let count = usize::from(self.count);
        for trace in walks(Arc::clone(&development), walk).samples(self.seed, "traces").take(WALKS + 2 * count) {
            let fires_more = trace.steps.iter().filter(|step| unfired.remove(&*step.event)).count() > 0;
            if fires_more || chosen.len() < count && !trace.steps.is_empty() {
                chosen.push(trace);
            }
            if unfired.is_empty() && chosen.len() >= count {
                break;
            }
        }
        make_folder(&self.out)?;
        let fix: Vec<_> = errata_of("ertms").into_iter().filter(|&e| reading.fixes(e)).map(|e| e.name()).collect();
        let mut files = Vec::new();
        for (number, trace) in (1..).zip(&chosen) {
            let path = self.out.join(format!("M{level}-{number}.itf.json"));
            write_atomically(&path, &itf::write(&development, trace, &fix).map_err(|blocked| blocked.cause)?)?;
            files.push(path.display().to_string());
        }
        print(&match self.format {
            PlainFormat::Json => json_text(&json!({"format": FORMAT, "files": files, "unfired": unfired}), 2)?,
            PlainFormat::Text => {
                let mut out: String = files.iter().map(|file| printable(file) + "\n").collect();
                let (traces, fired) = (counted(files.len() as u64, "trace"), events.len() - unfired.len());
                out += &format!("M{level}: {traces}, with {fired} of its {} events.\n", events.len());
                out.extend(unfired.iter().map(|event| format!("{event} did not fire in {WALKS} random walks.\n")));
                out
            }
        })?;
        if files.len() < count {
            complain(&format!("only {} of the {count} traces that were asked for have a step", files.len()));
        }
        Ok(Status::of(files.len() >= count))
    }
}
