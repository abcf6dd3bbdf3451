use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use railcheck_conformance::implementation::{Examination, Launch, vectors_for};
use railcheck_harness::Search;

use crate::interrupt::{catch_interrupt, unless_interrupted};
use crate::options::{PlainFormat, ReadingOptions, duration};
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
    pub fn run(self) -> Result<Status, Failure> {
        let reading = self.reading.reading();
        let functions = selection::of_functions(&self.only)?;
        let vectors = self.file.as_deref().map(|path| vectors_for(path, reading, &functions)).transpose()?;
        let mut search = Search::default();
        search.seed = self.seed;
        search.cases = self.cases;
        catch_interrupt(&search.interrupt)?;
        let launch = Launch { command: self.command, timeout: self.timeout, interrupt: Arc::clone(&search.interrupt) };
        let examination = Examination::new(launch, reading)?;
        let tally = match vectors {
            Some(vectors) => examination.on_vectors(vectors),
            None => examination.on_generated_calls(&functions, &search),
        };
        print(&match self.format {
            PlainFormat::Text => tally.text(self.strict),
            PlainFormat::Json => json_text(&tally, 3)?,
        })?;
        Ok(unless_interrupted(&search.interrupt, Status::of(tally.conforms(self.strict))))
    }
}
