use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use railcheck_conformance::implementation::{Examination, Launch, Tally, rsl_vectors_for, vectors_for};
use railcheck_harness::Search;
use railcheck_rsl::Specification;

use crate::interrupt::{catch_interrupt, unless_interrupted};
use crate::options::{PlainFormat, ReadingOptions, duration};
use crate::rsl_options::{self, RslOptions};
use crate::selection;
use crate::terminal::{Failure, Status, json_text, print};

/// Test an implementation in any language against the specification
#[derive(clap::Args)]
#[command(after_help = "The command gets calls on its standard input, and answers them as `railcheck eval` does.\n\n\
                        Example:\n  railcheck conform --only NET. -- railcheck eval")]
pub struct Arguments {
    /// Calls with their results, as `vectors` prints them [default: generate calls, and shrink a disagreement]
    file: Option<PathBuf>,

    /// The implementation and its arguments, after --. No shell reads them
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<OsString>,

    /// Make only the calls of this specification or function, or of the functions that begin so; may be repeated
    #[arg(long, value_name = "SPEC|FUNCTION", value_delimiter = ',')]
    only: Vec<String>,

    #[command(flatten)]
    reading: ReadingOptions,

    #[command(flatten)]
    rsl: RslOptions,

    /// The same seed gives the same calls
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with = "file")]
    seed: u64,

    /// Calls to generate for each function
    #[arg(long, value_name = "N", default_value_t = 200, conflicts_with = "file", value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,

    /// How long to wait for one answer, and for the command to end
    #[arg(long, value_name = "DURATION", default_value = "10s", value_parser = duration)]
    timeout: Duration,

    /// Exit with 1 also if some function was not compared, or not on every call
    #[arg(long)]
    strict: bool,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,
}

impl Arguments {
    fn start(&self, search: &Search) -> Result<Examination, Failure> {
        catch_interrupt(&search.interrupt)?;
        let launch =
            Launch { command: self.command.clone(), timeout: self.timeout, interrupt: Arc::clone(&search.interrupt) };
        Ok(Examination::new(launch, self.reading.reading())?)
    }

    fn against_built_in(&self, search: &Search) -> Result<Tally, Failure> {
        let functions = selection::of_functions(&self.only)?;
        let vectors =
            self.file.as_deref().map(|path| vectors_for(path, self.reading.reading(), &functions)).transpose()?;
        Ok(match vectors {
            Some(vectors) => self.start(search)?.on_vectors(vectors),
            None => self.start(search)?.on_generated_calls(&functions, search),
        })
    }

    fn against_rsl(&self, specification: &Specification, search: &Search) -> Result<Tally, Failure> {
        let caller = specification.caller();
        let functions = rsl_options::functions(&caller, &self.only)?;
        Ok(match self.file.as_deref().map(|path| rsl_vectors_for(path, &caller, &functions)).transpose()? {
            Some(vectors) => self.start(search)?.on_rsl_vectors(&caller, &vectors),
            None => {
                self.start(search)?.on_generated_rsl_calls(&caller, &specification.searcher(search), &functions, search)
            }
        })
    }

    pub fn run(self) -> Result<Status, Failure> {
        let mut search = Search::default();
        search.seed = self.seed;
        search.cases = self.cases;
        let tally = match self.rsl.open()? {
            Some(specification) => self.against_rsl(&specification, &search)?,
            None => self.against_built_in(&search)?,
        };
        print(&match self.format {
            PlainFormat::Text => tally.text(self.strict),
            PlainFormat::Json => json_text(&tally, 3)?,
        })?;
        Ok(unless_interrupted(&search.interrupt, Status::of(tally.conforms(self.strict))))
    }
}
