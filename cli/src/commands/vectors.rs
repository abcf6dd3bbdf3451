use railcheck_conformance::suite;
use railcheck_formats::vectors::CallWriter;
use railcheck_model::calls::Function;
use railcheck_text::layout::counted;

use crate::options::{Jobs, ReadingOptions};
use crate::selection;
use crate::terminal::{Failure, Status, json_text, note, print};
use crate::threads::workers;

/// Print calls with their results, to test an implementation with
#[derive(clap::Args)]
#[command(after_help = "The output is JSON Lines, which `eval` and `conform` read.\n\n\
                        Example:\n  railcheck vectors NET. --reading corrected > net.jsonl")]
pub struct Arguments {
    /// tram, rescheduling or domain; a function; or the beginning of some functions' names
    #[arg(value_name = "SPEC|FUNCTION", required = true)]
    names: Vec<String>,

    #[command(flatten)]
    reading: ReadingOptions,

    /// The same seed gives the same vectors
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Print this many calls: the most telling first, and then random ones [default: all the chosen ones]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    count: Option<u32>,

    #[command(flatten)]
    jobs: Jobs,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let selected = selection::of_functions(&self.names)?;
        let count = self.count.map(|count| count as usize);
        let vectors = suite::vectors(&selected, self.reading.reading(), self.seed, count, &*workers(&self.jobs)?);
        if count.is_some_and(|count| vectors.len() < count) {
            note(format!("note: only {} different calls were found", vectors.len()));
        }
        let has_value = |function: &Function| {
            vectors.iter().any(|(call, result)| std::ptr::eq(call.function, function) && result.is_ok())
        };
        let untested: Vec<&str> = selected.iter().filter(|f| !has_value(f)).map(|f| f.name).collect();
        if let Some(first) = untested.first() {
            let all = counted(selected.len() as u64, "function");
            note(format!("note: no call with a value tests {} of the {all}, such as {first}", untested.len()));
        }
        let mut writer = CallWriter::default();
        for (call, result) in vectors {
            let (constants, mut line) = writer.lines(&call);
            match result {
                Ok(value) => line["value"] = value,
                Err(reason) => line["undefined"] = reason.into(),
            }
            let lines: Result<String, _> = constants.iter().chain([&line]).map(|line| json_text(line, 0)).collect();
            let has_a_reader = print(&lines?)?;
            if !has_a_reader {
                break;
            }
        }
        Ok(Status::AsExpected)
    }
}
