use std::collections::HashSet;

use railcheck_formats::layout::counted;
use railcheck_formats::vectors::CallWriter;
use railcheck_generators::vectors::{boundaries, expected, outcomes, telling};
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Function, functions};
use railcheck_theorems::errata_of;

use crate::options::{Jobs, ReadingOptions};
use crate::searching::in_parallel;
use crate::selection;
use crate::terminal::{Failure, Status, json_text, note, print};

/// Filling up to `--count` ends after so many calls in a row that were there already.
const REPEATS: usize = 2000;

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

/// The first of each list, then the second of each, and so on, so that a small count still covers every function.
fn interleaved(lists: Vec<Vec<Call>>, stride: usize) -> Vec<Call> {
    let mut all: Vec<(usize, Call)> = lists.into_iter().flat_map(|list| list.into_iter().enumerate()).collect();
    all.sort_by_key(|(place, _)| place / stride);
    all.into_iter().map(|(_, call)| call).collect()
}

impl Arguments {
    fn chosen(&self, selected: &[&'static Function], reading: Reading) -> Result<Vec<Call>, Failure> {
        let groups: Vec<_> = selected.chunk_by(|a, b| a.specification == b.specification).collect();
        let errata =
            groups.iter().flat_map(|&group| errata_of(group[0].specification).into_iter().map(move |e| (group, e)));
        let apart =
            in_parallel(&errata.collect::<Vec<_>>(), &self.jobs, |&(group, e)| telling(group, e, reading, self.seed))?;
        let each = |choose: fn(&'static Function, Reading, u64) -> Vec<Call>| {
            in_parallel(selected, &self.jobs, |function| choose(function, reading, self.seed))
        };
        Ok([apart.into_iter().flatten().collect(), interleaved(each(outcomes)?, 1), interleaved(each(boundaries)?, 2)]
            .concat())
    }

    pub fn run(self) -> Result<Status, Failure> {
        let (reading, selected) = (self.reading.reading(), selection::of_functions(&self.names)?);
        let mut streams: Vec<_> =
            selected.iter().map(|f| railcheck_generators::calls(f).samples(!self.seed, f.name)).collect();
        let random =
            (0..streams.len()).cycle().map_while(|index| streams[index].next().filter(|_| self.count.is_some()));
        let (mut seen, mut vectors, mut repeats) = (HashSet::new(), Vec::new(), 0);
        for call in self.chosen(&selected, reading)?.into_iter().chain(random) {
            if self.count.is_some_and(|count| vectors.len() == count as usize) || repeats > REPEATS {
                break;
            }
            repeats += 1;
            if let Some(result) = expected(&call, reading)
                && seen.insert(serde_json::to_string(&call)?)
            {
                repeats = 0;
                vectors.push((call, result));
            }
        }
        if self.count.is_some_and(|count| vectors.len() < count as usize) {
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
        vectors.sort_by_cached_key(|(call, _)| functions().iter().position(|f| std::ptr::eq(f, call.function)));
        let mut writer = CallWriter::default();
        for (call, result) in vectors {
            let (constants, mut line) = writer.lines(&call);
            match result {
                Ok(value) => line["value"] = value,
                Err(reason) => line["undefined"] = reason.into(),
            }
            if !print(&constants.iter().chain([&line]).map(|line| json_text(line, 0)).collect::<Result<String, _>>()?)?
            {
                break;
            }
        }
        Ok(Status::AsExpected)
    }
}
