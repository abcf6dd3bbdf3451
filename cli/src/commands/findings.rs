use railcheck_formats::report::{Catalogue, Explanation, Explanations};
use railcheck_harness::Search;
use railcheck_text::FORMAT;
use railcheck_theorems::Finding;

use crate::options::SearchOptions;
use crate::selection;
use crate::task::Task;
use crate::terminal::{Failure, Status, json_text, print};
use crate::threads::workers;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Markdown,
    Html,
}

/// Explain the defects: what is wrong, where, the smallest example and the repair
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck findings tram/simultaneous-departures")]
pub struct Arguments {
    /// A finding's id, the beginning of some, or an erratum's name [default: all]
    #[arg(value_name = "ID")]
    ids: Vec<String>,

    #[command(flatten)]
    search: SearchOptions,

    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

fn explain(finding: &'static Finding, search: &Search) -> Explanation {
    let run = |task: &Task| task.entry(task.run(search), search);
    let alone = Task::alone(finding);
    Explanation {
        id: finding.id.clone(),
        erratum: finding.erratum.to_string(),
        severity: finding.severity.to_string(),
        source: finding.source.to_string(),
        summary: finding.summary.to_owned(),
        explanation: finding.explanation.to_owned(),
        rests_on_one_symbol: finding.rests_on_one_symbol,
        repair: finding.repair.to_owned(),
        obligations: finding
            .effects
            .iter()
            .filter(|e| e.applies(finding.alone()))
            .map(|e| e.obligation.clone())
            .collect(),
        alone: run(&alone),
        repaired: alone.repaired().as_ref().map(run),
    }
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let search = self.search.search();
        let (standing, withdrawn) = selection::of_findings(&self.ids)?;
        let findings = workers(&self.search.jobs)?.map(&standing, |finding| explain(finding, &search));
        let catalogue = Catalogue::new(Explanations { format: FORMAT, seed: search.seed, findings }, withdrawn);
        print(&match self.format {
            Format::Text => catalogue.text(),
            Format::Json => json_text(&catalogue, 4)?,
            Format::Html => catalogue.html(),
            Format::Markdown => catalogue.markdown(),
        })?;
        Ok(Status::of(catalogue.standing.findings.iter().all(Explanation::is_shown)))
    }
}
