use std::path::PathBuf;
use std::sync::Arc;

use railcheck_conformance::suite::{Covering, WALKS, covering_traces};
use railcheck_formats::itf;
use railcheck_model::ertms::Development;
use railcheck_text::FORMAT;
use railcheck_text::files::{make_folder, write_atomically};
use railcheck_text::layout::{counted, printable};
use railcheck_theorems::errata_of;
use serde_json::json;

use crate::machine_options::MachineOptions;
use crate::options::{PlainFormat, ReadingOptions};
use crate::terminal::{Failure, Status, complain, json_text, print};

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
        let reading = self.reading.reading();
        let level = self.machine.level;
        let development = Arc::new(Development::new(reading, None));
        let instance = self.machine.instance(&development)?;
        let events = &development.machines[level].events[1..];
        let count = usize::from(self.count);
        let Covering { traces, unfired, .. } = covering_traces(&development, level, instance, self.seed, count);
        make_folder(&self.out)?;
        let fix: Vec<_> = errata_of("ertms").into_iter().filter(|&e| reading.fixes(e)).map(|e| e.name()).collect();
        let mut files = Vec::new();
        for (number, trace) in (1..).zip(&traces) {
            let path = self.out.join(format!("M{level}-{number}.itf.json"));
            write_atomically(&path, &itf::write(&development, trace, &fix).map_err(|blocked| blocked.cause)?)?;
            files.push(path.display().to_string());
        }
        print(&match self.format {
            PlainFormat::Json => json_text(&json!({"format": FORMAT, "files": files, "unfired": unfired}), 2)?,
            PlainFormat::Text => {
                let mut out: String = files.iter().map(|file| printable(file) + "\n").collect();
                let traces = counted(files.len() as u64, "trace");
                let fired = events.len() - unfired.len();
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
