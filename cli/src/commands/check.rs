use std::path::{Path, PathBuf};

use railcheck_formats::case_file;
use railcheck_formats::report::{Entry, FindingEntry, Report, Run};
use railcheck_harness::Search;
use railcheck_text::files::{FileError, make_folder, write_atomically};
use railcheck_text::layout::counted;
use railcheck_theorems::{findings, obligations};

use crate::campaign::CampaignOptions;
use crate::interrupt::{catch_interrupt, is_interrupted, unless_interrupted};
use crate::misdirected::refuse_unless_for;
use crate::options::{ReadingOptions, SearchOptions};
use crate::reporting::ReportOptions;
use crate::selection;
use crate::task::Task;
use crate::terminal::{Failure, Status, note};

/// Search the obligations for counterexamples
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck check tram/timetable/ --fix full-connection --seed 7")]
pub struct Arguments {
    /// Check only the obligations whose ids start with one of these, or that show the finding with this id
    #[arg(value_name = "ID-PREFIX")]
    prefixes: Vec<String>,

    #[command(flatten)]
    reading: ReadingOptions,

    #[command(flatten)]
    search: SearchOptions,

    #[command(flatten)]
    campaign: CampaignOptions,

    /// Write each counterexample and witness to a case file in this folder
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,

    #[command(flatten)]
    report: ReportOptions,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        self.prefixes.iter().try_for_each(|prefix| refuse_unless_for("check", prefix.as_ref()))?;
        let reading = self.reading.reading();
        let mut search = self.search.search();
        let reporter = self.report.reporter()?;
        let selected = selection::obligations(obligations(reading), &self.prefixes)?;
        let is_selected = |id: &str| selected.iter().any(|obligation| obligation.id() == id);
        let open: Vec<_> =
            findings().iter().filter(|f| !reading.fixes(f.erratum) && is_selected(&f.effects[0].obligation)).collect();
        let mut tasks: Vec<Task> = selected.into_iter().map(|obligation| Task::new(obligation, reading)).collect();
        let obligation_count = tasks.len();
        tasks.extend(open.iter().map(|finding| Task::alone(finding)));
        self.save.as_deref().map(make_folder).transpose()?;
        // Shrinking every example takes a fifth of a run.
        search.shrinks = self.save.is_some() || reporter.shows_every_example(obligation_count);

        catch_interrupt(&search.interrupt)?;
        let (mut results, mut notes) = self.campaign.run(&tasks, &search, &self.search.jobs)?;
        notes.interrupted = is_interrupted(&search.interrupt);

        // A folder that cannot be written must not cost the report.
        let saved = self.save.as_deref().map_or(Ok(()), |folder| save(folder, &tasks, &results, &search));
        let findings = open.iter().zip(results.split_off(obligation_count)).map(|(finding, alone)| FindingEntry {
            id: finding.id.clone(),
            severity: finding.severity.to_string(),
            summary: finding.summary.to_owned(),
            repair: finding.repair.to_owned(),
            alone,
        });
        let report = Report {
            reading: self.reading.name().to_owned(),
            fix: self.reading.fix.iter().map(ToString::to_string).collect(),
            shards: self.campaign.shards(),
            findings: findings.collect(),
            ..Report::new(&search, results)
        };
        let status = reporter.print(&Run::new(report, notes), &self.prefixes)?;
        saved?;
        Ok(unless_interrupted(&search.interrupt, status))
    }
}

fn save(folder: &Path, tasks: &[Task], entries: &[Entry], search: &Search) -> Result<(), FileError> {
    let mut count = 0;
    for (task, entry) in tasks.iter().zip(entries) {
        let witness = task.repaired().map(|repaired| (repaired.entry(repaired.run(search), search), repaired));
        let (entry, errata) = witness.as_ref().map_or((entry, task.errata()), |(entry, task)| (entry, task.errata()));
        if let Some((case, notation)) = entry.example().zip(entry.notation.as_ref()) {
            let text = case_file::write(&entry.id, &errata, entry.verdict, case, notation);
            write_atomically(&folder.join(case_file::file_stem(task.name()) + ".json"), &text)?;
            count += 1;
        }
    }
    note(format!("saved {} in {}", counted(count, "case file"), folder.display()));
    Ok(())
}
