//! The option that puts a user's own RSL in place of the built-in specifications.

use std::path::{Path, PathBuf};

use railcheck_harness::Search;
use railcheck_rsl::{Caller, Function, Specification};
use railcheck_text::layout::counted;

use crate::selection::select;
use crate::terminal::{Failure, note};

/// The cases for each obligation. A case takes longer than one of a built-in specification, as it is interpreted.
pub const CASES: u64 = 300;

#[derive(clap::Args)]
pub struct RslOptions {
    /// Use this RSL file with its context, and not the built-in specifications
    #[arg(long, value_name = "FILE", conflicts_with = "ReadingOptions")]
    rsl: Option<PathBuf>,
}

/// A file with errors is refused, after they have been shown.
pub fn open(path: &Path) -> Result<Specification, Failure> {
    Specification::open(path)?.map_err(|errors| {
        errors.iter().for_each(|error| note(format!("{error}\n")));
        format!("{}: {}", path.display(), counted(errors.len() as u64, "error")).into()
    })
}

impl RslOptions {
    /// `None` if the built-in specifications are meant.
    pub fn open(&self) -> Result<Option<Specification>, Failure> {
        self.rsl.as_deref().map(open).transpose()
    }
}

/// The functions whose names begin with one of these, and which can be compared call by call.
pub fn functions<'c>(caller: &'c Caller, names: &[String]) -> Result<Vec<&'c Function>, Failure> {
    let (comparable, others): (Vec<&Function>, Vec<&Function>) =
        caller.functions().iter().partition(|function| caller.is_comparable(function));
    let is_named =
        |name: &str, function: &&Function| function.name().split_once('.').is_some_and(|(_, own)| own == name);
    if let Some(first) = others.first().filter(|_| names.is_empty()) {
        let count = counted(others.len() as u64, "function");
        note(format!(
            "note: {count} left out, such as {}: each uses a variable, gives a function, or is only in the context",
            first.name()
        ));
    }
    let selected = select("function that can be compared", comparable, names, |function| function.name(), is_named)?;
    if selected.is_empty() { Err("the file has no function that can be compared".into()) } else { Ok(selected) }
}

/// The search that finds arguments for functions.
pub fn search(seed: u64) -> Search {
    let mut search = Search::default();
    search.seed = seed;
    search
}
