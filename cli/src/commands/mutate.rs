use railcheck_model::ertms::{Development, Omission};
use railcheck_text::FORMAT;
use railcheck_text::layout::{KNOWN, STRONG, counted};
use railcheck_theorems::ertms::{Mutant, assess};
use serde_json::{Value, json};

use crate::options::{PlainFormat, ReadingOptions, SearchOptions};
use crate::selection::select;
use crate::terminal::{Failure, Status, json_text, print};
use crate::threads::workers;

/// Leave out each guard and each action in turn, and see which obligation notices
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck mutate ertms/M0/")]
pub struct Arguments {
    /// `ertms`, or the beginning of some clauses' names, such as ertms/M2/_connectTrain/
    #[arg(value_name = "PREFIX", required = true)]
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
}

fn name(Omission { level, event, label }: Omission) -> String {
    format!("ertms/M{level}/{event}/{label}")
}

fn text(mutants: &[Mutant], cases: u64) -> String {
    let mut out = String::new();
    for mutant in mutants {
        if let Some(((first, verdict), others)) = mutant.noticed_by.split_first() {
            let more = if others.is_empty() { String::new() } else { format!(", and {} more", others.len()) };
            out += &format!("{}: {} is {verdict}{more}\n", name(mutant.omission), first.trim_start_matches("ertms/"));
        }
    }
    let survivors = |redundant| {
        mutants.iter().filter_map(move |mutant| Some((mutant, mutant.survival.as_ref().filter(|s| s.0 == redundant)?)))
    };
    for (redundant, heading) in [(true, "Redundant"), (false, "Not redundant, and yet unnoticed")] {
        if survivors(redundant).next().is_some() {
            out += &format!("\n{STRONG}{heading}{STRONG:#}\n");
            out.extend(
                survivors(redundant)
                    .map(|(mutant, (_, why))| format!("{KNOWN}{}{KNOWN:#}: {why}\n", name(mutant.omission))),
            );
        }
    }
    let [redundant, unnoticed] = [true, false].map(|redundant| survivors(redundant).count());
    let noticed = mutants.len() - redundant - unnoticed;
    if redundant + unnoticed > 0 {
        let budget = counted(cases, "case");
        out += &format!(
            "\nThese reasons are not proved: searches with a budget of {budget} found nothing against them.\n"
        );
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
    json!({"id": name(mutant.omission), "noticed_by": noticed_by, "redundant": redundant, "reason": reason})
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let reading = self.reading.reading();
        let search = self.search.search();
        let all = Development::new(reading, None)
            .omissions()
            .into_iter()
            .map(|omission| (name(omission), omission))
            .collect();
        let selected = select("guard or action", all, &self.prefixes, |(name, _)| name, |_, _| false)?;
        let mutate = |(_, omission): &(String, Omission)| assess(reading, *omission, &search, self.thorough);
        let mutants = workers(&self.search.jobs)?.map(&selected, mutate);
        print(&match self.format {
            PlainFormat::Text => text(&mutants, search.cases),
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
