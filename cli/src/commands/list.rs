use railcheck_harness::Engine;
use railcheck_model::calls::{Function, functions};
use railcheck_text::FORMAT;
use railcheck_text::layout::{STRONG, wrapped};
use railcheck_theorems::{expected, obligations};
use serde_json::{Value, json};

use crate::options::{PlainFormat, ReadingOptions};
use crate::selection;
use crate::terminal::{Failure, Status, json_text, print};

/// List the obligations, or the functions that `eval` can call
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railcheck list tram/net/\n  railcheck list --functions NET.")]
pub struct Arguments {
    /// List only what starts with one of these
    #[arg(value_name = "ID-PREFIX")]
    prefixes: Vec<String>,

    /// List functions instead
    #[arg(long)]
    functions: bool,

    #[command(flatten)]
    reading: ReadingOptions,

    /// How to print the list
    #[arg(long, value_enum, default_value_t)]
    format: PlainFormat,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let (key, items) =
            if self.functions { ("functions", self.functions()?) } else { ("obligations", self.obligations()?) };
        let (lines, objects): (String, Vec<Value>) = items.into_iter().unzip();
        print(&match self.format {
            PlainFormat::Text => lines,
            PlainFormat::Json => json_text(&json!({"format": FORMAT, key: objects}), 2)?,
        })?;
        Ok(Status::AsExpected)
    }

    fn obligations(&self) -> Result<Vec<(String, Value)>, Failure> {
        let reading = self.reading.reading();
        let describe = |obligation: &railcheck_harness::Obligation| {
            let id = obligation.id();
            let kind = obligation.kind();
            let says = obligation.sentence();
            let source = obligation.source();
            let expected = expected(obligation, reading, Engine::Proptest);
            let text = format!(
                "{STRONG}{id}{STRONG:#} ({kind}, {}; expected {expected})\n{}",
                source.place,
                wrapped(says, 4, 0)
            );
            (text, json!({"id": id, "kind": kind, "says": says, "source": source.to_string(), "expected": expected}))
        };
        Ok(selection::obligations(obligations(reading), &self.prefixes)?.iter().map(describe).collect())
    }

    fn functions(&self) -> Result<Vec<(String, Value)>, Failure> {
        let in_specification =
            |prefix: &str, function: &&Function| function.specification == prefix.trim_end_matches('/');
        let selected =
            selection::select("function", functions().iter().collect(), &self.prefixes, |f| f.name, in_specification)?;
        let describe = |function: &Function| {
            let parameters: Vec<_> = function.parameters.iter().map(|p| format!("{}: {}", p.name, p.sort)).collect();
            let text = format!(
                "{}({}){}\n",
                function.name,
                parameters.join(", "),
                if function.total { "" } else { " partial" }
            );
            (text, json!({"fn": function.name, "parameters": parameters, "total": function.total}))
        };
        Ok(selected.into_iter().map(describe).collect())
    }
}
