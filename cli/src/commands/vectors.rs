use railcheck_conformance::{rsl, suite};
use railcheck_formats::rsl::line_of;
use railcheck_formats::vectors::CallWriter;
use railcheck_model::calls::Function;
use railcheck_rsl::{Answer, Specification};
use railcheck_text::layout::counted;

use crate::options::{Jobs, ReadingOptions};
use crate::rsl_options::{self, RslOptions};
use crate::selection;
use crate::terminal::{Failure, Status, json_text, note, print};
use crate::threads::workers;

/// Print calls with their results, to test an implementation with
#[derive(clap::Args)]
#[command(after_help = "The output is JSON Lines, which `eval` and `conform` read.\n\n\
                        Example:\n  railcheck vectors NET. --reading corrected > net.jsonl")]
pub struct Arguments {
    /// tram, rescheduling or domain; a function; or the beginning of some functions' names. With --rsl, none stands for all
    #[arg(value_name = "SPEC|FUNCTION", required_unless_present = "rsl")]
    names: Vec<String>,

    #[command(flatten)]
    reading: ReadingOptions,

    #[command(flatten)]
    rsl: RslOptions,

    /// The same seed gives the same vectors
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// Print this many calls: the most telling first, and then random ones [default: all the chosen ones]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    count: Option<u32>,

    #[command(flatten)]
    jobs: Jobs,
}

/// `untested` are the names of those of so many functions that no call with a value is of.
fn note_shortfall(wanted: Option<usize>, found: usize, untested: &[&str], functions: usize) {
    if wanted.is_some_and(|wanted| found < wanted) {
        note(format!("note: only {found} different calls were found"));
    }
    if let Some(first) = untested.first() {
        let all = counted(functions as u64, "function");
        note(format!("note: no call with a value tests {} of the {all}, such as {first}", untested.len()));
    }
}

impl Arguments {
    fn run_on_rsl(&self, specification: &Specification, count: Option<usize>) -> Result<Status, Failure> {
        let caller = specification.caller();
        let selected = rsl_options::functions(&caller, &self.names)?;
        let searcher = specification.searcher(&rsl_options::search(self.seed));
        let vectors = rsl::vectors(&caller, &searcher, &selected, self.seed, count, &*workers(&self.jobs)?);
        let has_value =
            |name: &str| vectors.iter().any(|(call, answer)| call.name() == name && matches!(answer, Answer::Value(_)));
        let untested: Vec<&str> =
            selected.iter().map(|function| function.name()).filter(|name| !has_value(name)).collect();
        note_shortfall(count, vectors.len(), &untested, selected.len());
        for (call, answer) in vectors {
            let mut line = line_of(&call);
            match answer {
                Answer::Value(value) => line["value"] = value,
                Answer::Undefined(reason) | Answer::Unknown(reason) => line["undefined"] = reason.into(),
            }
            if !print(&json_text(&line, 0)?)? {
                break;
            }
        }
        Ok(Status::AsExpected)
    }

    pub fn run(self) -> Result<Status, Failure> {
        let count = self.count.map(|count| count as usize);
        if let Some(specification) = self.rsl.open()? {
            return self.run_on_rsl(&specification, count);
        }
        let selected = selection::of_functions(&self.names)?;
        let vectors = suite::vectors(&selected, self.reading.reading(), self.seed, count, &*workers(&self.jobs)?);
        let has_value = |function: &Function| {
            vectors.iter().any(|(call, result)| std::ptr::eq(call.function, function) && result.is_ok())
        };
        let untested: Vec<&str> = selected.iter().filter(|f| !has_value(f)).map(|f| f.name).collect();
        note_shortfall(count, vectors.len(), &untested, selected.len());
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
