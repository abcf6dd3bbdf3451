use railcheck_harness::{Search, Verdict};
use railcheck_model::ertms::{Development, Omission};
use railcheck_rodin::Options;
use railcheck_text::FORMAT;
use railcheck_text::layout::{KNOWN, STRONG, counted, printable};
use railcheck_theorems::ertms::assess;
use serde_json::{Value, json};

use crate::options::{PlainFormat, ReadingOptions, SearchOptions};
use crate::project_options::{Opened, ProjectOptions};
use crate::selection::select;
use crate::terminal::{Failure, Status, json_text, print};
use crate::threads::{workers, workers_with_news};

/// Leave out each guard and each action in turn, and see which obligation notices
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck mutate ertms/M0/\n  railcheck mutate --project examples/platform.eventb")]
pub struct Arguments {
    /// `ertms`, or the beginning of some clauses' names, such as ertms/M2/_connectTrain/. In a project a name is
    /// MACHINE/EVENT/LABEL, and none stands for all
    #[arg(value_name = "PREFIX", required_unless_present = "project")]
    prefixes: Vec<String>,

    #[command(flatten)]
    reading: ReadingOptions,

    #[command(flatten)]
    search: SearchOptions,

    /// Go on to the later machines after something has noticed
    #[arg(long)]
    thorough: bool,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,

    #[command(flatten)]
    project: ProjectOptions,
}

/// What has come of leaving one clause out.
struct Mutant {
    id: String,
    noticed_by: Vec<(String, Verdict)>,
    /// If nothing has noticed: whether the clause is redundant, and the reason.
    survival: Option<(bool, String)>,
}

fn name(Omission { level, event, label }: Omission) -> String {
    format!("ertms/M{level}/{event}/{label}")
}

/// `basis` says what the reasons of the survivors rest on.
fn text(mutants: &[Mutant], unnoticed_heading: &str, basis: &str) -> String {
    let mut out = String::new();
    for mutant in mutants {
        if let Some(((first, verdict), others)) = mutant.noticed_by.split_first() {
            let more = if others.is_empty() { String::new() } else { format!(", and {} more", others.len()) };
            out += &printable(&format!(
                "{}: without it, {} is {verdict}{more}\n",
                mutant.id,
                first.trim_start_matches("ertms/")
            ));
        }
    }
    let survivors = |redundant| {
        mutants.iter().filter_map(move |mutant| Some((mutant, mutant.survival.as_ref().filter(|s| s.0 == redundant)?)))
    };
    for (redundant, heading) in [(true, "Redundant"), (false, unnoticed_heading)] {
        if survivors(redundant).next().is_some() {
            out += &format!("\n{STRONG}{heading}{STRONG:#}\n");
        }
        for (mutant, (_, why)) in survivors(redundant) {
            out += &format!("{KNOWN}{}{KNOWN:#}: {}\n", printable(&mutant.id), printable(why));
        }
    }
    let [redundant, unnoticed] = [true, false].map(|redundant| survivors(redundant).count());
    let noticed = mutants.len() - redundant - unnoticed;
    if redundant + unnoticed > 0 {
        out += &format!("\nThese reasons are not proved: {basis} found nothing against them.\n");
    }
    out + &format!(
        "\n{}: {noticed} noticed, {redundant} redundant, {unnoticed} unnoticed.\n",
        counted(mutants.len() as u64, "clause")
    )
}

fn entry(mutant: &Mutant) -> Value {
    let noticed_by: Vec<Value> =
        mutant.noticed_by.iter().map(|(id, verdict)| json!({"id": id, "verdict": verdict})).collect();
    let (redundant, reason) = mutant.survival.clone().unzip();
    json!({"id": mutant.id, "noticed_by": noticed_by, "redundant": redundant, "reason": reason})
}

impl Arguments {
    fn of_built_in(&self, search: &Search) -> Result<Vec<Mutant>, Failure> {
        let reading = self.reading.reading();
        let omissions = Development::new(reading, None).omissions();
        let all = omissions.into_iter().map(|omission| (name(omission), omission)).collect();
        let selected = select("guard or action", all, &self.prefixes, |(name, _)| name, |_, _| false)?;
        Ok(workers(&self.search.jobs)?.map(&selected, |(id, omission)| {
            let mutant = assess(reading, *omission, search, self.thorough);
            Mutant { id: id.clone(), noticed_by: mutant.noticed_by, survival: mutant.survival }
        }))
    }

    fn of_project(&self, opened: &Opened, search: &Search) -> Result<Vec<Mutant>, Failure> {
        let [project] = &opened.projects[..] else {
            return Err(opened.failure("mutate takes one project, and there are several".to_owned()));
        };
        if search.engine != Search::default().engine || opened.setting.integers.is_some() {
            return Err("a project's mutants are checked as by `rodin`, so --engine and --ints play no part".into());
        }
        let mut options = Options::default();
        options.uses_solver = true;
        options.sets.clone_from(&opened.setting.sets);
        options.constants.clone_from(&opened.setting.constants);
        let mutator = project.mutator(search, &options, &opened.setting.skipped_axioms);
        let mutator = mutator.map_err(|cause| opened.failure(cause))?;
        let all = mutator.omissions().into_iter().map(|omission| (omission.id(), omission)).collect();
        let selected = select("guard or action", all, &self.prefixes, |(id, _)| id, |_, _| false)?;
        let (workers, news) = workers_with_news(&self.search.jobs)?;
        Ok(workers.map(&selected, |(id, omission)| {
            let mutant = mutator.assess(omission, self.thorough);
            news.tell(None);
            Mutant {
                id: id.clone(),
                survival: mutant.noticed_by.is_empty().then_some((mutant.is_redundant, mutant.reason)),
                noticed_by: mutant.noticed_by.into_iter().map(|id| (id, Verdict::Refuted)).collect(),
            }
        }))
    }

    pub fn run(self) -> Result<Status, Failure> {
        let mut search = self.search.search();
        let opened = self.project.open()?;
        if opened.is_some() {
            search.cases = self.search.cases.unwrap_or(super::rodin::CASES);
        }
        let budget = format!("searches with a budget of {}", counted(search.cases, "case"));
        let (mutants, basis) = match &opened {
            Some(opened) => (self.of_project(opened, &search)?, format!("the bounded solver and {budget}")),
            None => (self.of_built_in(&search)?, budget),
        };
        // Only for the built-in machines is there a search that shows a clause not to be redundant.
        let heading = if opened.is_some() { "Unnoticed" } else { "Not redundant, and yet unnoticed" };
        print(&match self.format {
            PlainFormat::Text => text(&mutants, heading, &basis),
            PlainFormat::Json => json_text(
                &json!({
                    "format": FORMAT, "seed": search.seed, "engine": search.engine, "budget": search.cases,
                    "mutants": mutants.iter().map(entry).collect::<Vec<_>>(),
                }),
                2,
            )?,
        })?;
        Ok(Status::AsExpected)
    }
}
