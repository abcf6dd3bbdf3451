use std::path::PathBuf;

use railcheck_formats::report::Run;

use crate::reporting::ReportOptions;
use crate::terminal::{Failure, Status};

/// Join the JSON reports of all the shards of one run
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck check tram/net/ --shard 1/2 --format json > 1.json\n  \
                        railcheck check tram/net/ --shard 2/2 --format json > 2.json\n  railcheck merge 1.json 2.json")]
pub struct Arguments {
    /// The reports, in any order
    #[arg(value_name = "REPORT.json", required = true)]
    paths: Vec<PathBuf>,

    /// Report on the shards that are there, name the missing ones, and exit with 1 if there are any
    #[arg(long)]
    allow_missing: bool,

    #[command(flatten)]
    report: ReportOptions,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let parts = self.paths.iter().map(|path| Run::open(path).map(|run| (path.clone(), run)));
        let reporter = self.report.reporter()?;
        let run = Run::merged(parts.collect::<Result<_, _>>()?, self.allow_missing)?;
        reporter.print(&run, &[])
    }
}
