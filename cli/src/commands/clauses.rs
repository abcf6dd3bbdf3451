use railcheck_model::ertms::{Development, Written};
use railcheck_text::FORMAT;
use serde_json::{Value, json};

use crate::options::{PlainFormat, ReadingOptions};
use crate::selection::select;
use crate::terminal::{Failure, Status, json_text, print};

/// List the clauses of the ERTMS development, each with the file and line of its formula
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck clauses M2/_connectTrain/\n  railcheck clauses inv1_5")]
pub struct Arguments {
    /// A context or machine, the beginning of some clauses' names, or an event or label in any machine [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,

    #[command(flatten)]
    reading: ReadingOptions,

    /// How to print the list
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,
}

fn is_named_in(wanted: &str, clause: &Written) -> bool {
    // The ids of `check` and `mutate` have the specification in front.
    let wanted = wanted.strip_prefix("ertms/").unwrap_or(wanted);
    clause.name.starts_with(wanted) || clause.name.split('/').any(|part| part == wanted)
}

fn text(clauses: &[Written]) -> String {
    let width = clauses.iter().map(|clause| clause.name.len()).max().unwrap_or(0);
    let line = |Written { name, kind, file, line, .. }: &Written| format!("{name:width$}  {kind:9}  {file}:{line}\n");
    clauses.iter().map(line).collect()
}

fn entry(Written { name, kind, file, line, .. }: &Written) -> Value {
    json!({"id": format!("ertms/{name}"), "kind": kind, "file": file, "line": line})
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let all = Development::new(self.reading.reading(), None).index();
        let clauses = select("clause", all, &self.names, |clause| &clause.name, is_named_in)?;
        print(&match self.format {
            PlainFormat::Text => text(&clauses),
            PlainFormat::Json => {
                let entries: Vec<Value> = clauses.iter().map(entry).collect();
                json_text(&json!({"format": FORMAT, "clauses": entries}), 2)?
            }
        })?;
        Ok(Status::AsExpected)
    }
}
