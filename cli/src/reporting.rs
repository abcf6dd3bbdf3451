//! Printing a report, alone or against a baseline.

use std::path::{Path, PathBuf};

use railcheck_formats::report::{Judgement, Report, Run};
use railcheck_text::files::FileError;

use crate::terminal::{Failure, Status, json_text, print};

/// So few results fit a screen with their examples.
const FEW: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Junit,
    Markdown,
    Html,
}

#[derive(clap::Args)]
pub struct ReportOptions {
    /// Print only what differs from this earlier JSON report
    #[arg(long, value_name = "REPORT.json")]
    baseline: Option<PathBuf>,

    /// Exit with 1 also if an obligation or a case was not decided
    #[arg(long)]
    pub strict: bool,

    /// List every obligation with its verdict, its example and the sizes of its cases
    #[arg(long, short)]
    verbose: bool,

    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// The options with their baseline read, so that a bad one is refused before any search.
pub struct Reporter<'a> {
    options: &'a ReportOptions,
    baseline: Option<Report>,
}

fn open_baseline(path: &Path) -> Result<Report, FileError> {
    let run = Run::open(path)?;
    if run.notes.interrupted {
        return Err(FileError::new(path, "this report is of an interrupted run; a baseline must be of a finished one"));
    }
    Ok(run.report)
}

impl ReportOptions {
    /// For output that is no report of verdicts, and has only these two formats.
    pub fn is_json(&self) -> Result<bool, Failure> {
        match self.format {
            Format::Text | Format::Json => Ok(self.format == Format::Json),
            _ => Err("this output has the formats text and json only".into()),
        }
    }

    pub fn is_text(&self) -> bool {
        self.format == Format::Text
    }

    pub fn reporter(&self) -> Result<Reporter<'_>, Failure> {
        Ok(Reporter { options: self, baseline: self.baseline.as_deref().map(open_baseline).transpose()? })
    }
}

impl Reporter<'_> {
    /// Whether a report of so many results may show the example of one that is as expected.
    pub fn shows_every_example(&self, results: usize) -> bool {
        !self.options.is_text() || self.options.verbose || self.baseline.is_some() || results <= FEW
    }

    /// `prefixes` selected the obligations. Against a baseline, only what has changed decides the status.
    pub fn print(&self, run: &Run, prefixes: &[String]) -> Result<Status, Failure> {
        let is_selected = |id: &str| prefixes.is_empty() || prefixes.iter().any(|prefix| id.starts_with(prefix));
        let mut judgement = Judgement::new(run, self.options.strict);
        if let Some(baseline) = &self.baseline {
            judgement = judgement.against(baseline, is_selected);
        }
        let verbose = self.options.verbose;
        print(&match self.options.format {
            Format::Text => judgement.text(verbose || run.report.results.len() <= FEW, verbose),
            Format::Markdown => judgement.markdown(),
            Format::Html => judgement.html(),
            Format::Junit => judgement.junit()?,
            Format::Json => json_text(&judgement.json()?, 3)?,
        })?;
        Ok(Status::of(judgement.is_success()))
    }
}
