use std::path::PathBuf;
use std::sync::Arc;

use railcheck_conformance::suite::{Covering, WALKS, covering_traces};
use railcheck_formats::itf;
use railcheck_formats::machines::{setup_in_words, write_trace};
use railcheck_harness::Search;
use railcheck_harness::explore::Limits;
use railcheck_model::ertms::Development;
use railcheck_rodin::machine::Walks;
use railcheck_text::FORMAT;
use railcheck_text::files::{make_folder, write_atomically};
use railcheck_text::layout::{counted, printable, wrapped};
use railcheck_theorems::errata_of;
use serde_json::json;

use crate::machine_options::MachineOptions;
use crate::options::{Jobs, PlainFormat, ReadingOptions};
use crate::project_options::{Opened, ProjectOptions};
use crate::terminal::{Failure, Status, complain, json_text, print};
use crate::threads::thread_pool;

/// The most events in a random walk of a project's machine.
const STEPS: usize = 100;
const MOST_BYTES: usize = 2 << 30;

/// Write runs of a machine that cover its events, in the Informal Trace Format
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

    #[command(flatten)]
    project: ProjectOptions,

    /// Search this many states for an event, before random walks look for it
    #[arg(long, value_name = "N", default_value_t = 200_000, requires = "project")]
    max_states: usize,

    #[command(flatten)]
    jobs: Jobs,
}

/// The traces of a machine, and what they lack.
struct Suite {
    machine: String,
    /// What it ran with, in lines.
    setup: Vec<String>,
    texts: Vec<String>,
    /// For each trace, what is wrong with its last state.
    breaches: Vec<Option<String>>,
    events: usize,
    unfired: Vec<String>,
    /// What is known of an event that did not fire.
    lack: String,
}

impl Arguments {
    fn of_built_in(&self) -> Result<Suite, Failure> {
        let reading = self.reading.reading();
        let level = self.machine.level()?;
        let development = Arc::new(Development::new(reading, None));
        let instance = self.machine.instance(&development)?;
        let Covering { traces, unfired, .. } =
            covering_traces(&development, level, instance, self.seed, self.count.into());
        let fix: Vec<_> = errata_of("ertms").into_iter().filter(|&e| reading.fixes(e)).map(|e| e.name()).collect();
        let texts = traces.iter().map(|trace| itf::write(&development, trace, &fix).map_err(|blocked| blocked.cause));
        Ok(Suite {
            machine: format!("M{level}"),
            setup: Vec::new(),
            breaches: Vec::new(),
            texts: texts.collect::<Result<_, _>>()?,
            events: development.machines[level].events.len() - 1,
            unfired: unfired.iter().map(ToString::to_string).collect(),
            lack: format!("did not fire in {WALKS} random walks"),
        })
    }

    fn of_project(&self, opened: &Opened) -> Result<Suite, Failure> {
        let machine = opened.machine(&self.machine.name)?;
        let mut search = Search::default();
        search.seed = self.seed;
        search.cases = self.count.into();
        let limits = Limits { states: self.max_states, bytes: MOST_BYTES, interrupt: &search.interrupt };
        let cover = thread_pool(&self.jobs)?.install(|| machine.cover(limits, Walks { search: &search, steps: STEPS }));
        Ok(Suite {
            machine: machine.name().to_owned(),
            setup: setup_in_words(&machine, &opened.setting),
            texts: cover.traces.iter().map(|trace| write_trace(&machine, &opened.setting, trace)).collect(),
            breaches: cover.traces.iter().map(|trace| machine.breach(trace)).collect(),
            events: machine.events().len(),
            unfired: cover.unfired,
            lack: match cover.doubt {
                Some(doubt) => format!("did not fire, though it may be able to: {doubt}"),
                None => "cannot fire in any run that keeps the invariants, with these constants".to_owned(),
            },
        })
    }

    pub fn run(self) -> Result<Status, Failure> {
        let Suite { machine, setup, texts, breaches, events, unfired, lack } = match self.project.open()? {
            Some(opened) => self.of_project(&opened)?,
            None => self.of_built_in()?,
        };
        make_folder(&self.out)?;
        // The name of a machine is the user's text, and must not lead out of the folder.
        let stem = machine.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
        let mut files = Vec::new();
        for (number, text) in (1..).zip(&texts) {
            let path = self.out.join(format!("{stem}-{number}.itf.json"));
            write_atomically(&path, text)?;
            files.push(path.display().to_string());
        }
        let warning =
            |(file, breach): (&String, Option<String>)| Some(format!("{file} ends in a state in which {}", breach?));
        let warnings: Vec<String> = files.iter().zip(breaches).filter_map(warning).collect();
        print(&match self.format {
            PlainFormat::Json => {
                let mut document = json!({"format": FORMAT, "files": files, "unfired": unfired});
                if !unfired.is_empty() {
                    document["reason"] = json!(format!("each {lack}"));
                }
                if !warnings.is_empty() {
                    document["warnings"] = json!(warnings);
                }
                json_text(&document, 2)?
            }
            PlainFormat::Text => {
                let mut out = wrapped(&setup.join("\n"), 0, 4);
                out.extend(files.iter().map(|file| printable(file) + "\n"));
                let traces = counted(files.len() as u64, "trace");
                let fired = events - unfired.len();
                out += &format!("{}: {traces}, with {fired} of its {events} events.\n", printable(&machine));
                out.extend(unfired.iter().map(|event| printable(&format!("{event} {lack}.")) + "\n"));
                out.extend(warnings.iter().map(|warning| printable(&format!("warning: {warning}\n"))));
                out
            }
        })?;
        let count = usize::from(self.count);
        if files.len() < count {
            complain(&format!("only {} of the {count} traces that were asked for have a step", files.len()));
        }
        Ok(Status::of(files.len() >= count))
    }
}
