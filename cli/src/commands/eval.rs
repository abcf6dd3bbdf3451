use railcheck_formats::eval::{Answer, Evaluator, lines};

use crate::options::{PlainFormat, ReadingOptions};
use crate::terminal::{Failure, Status, json_text, print};

/// Call functions of the model: one JSON call a line in, one JSON answer a line out
#[derive(clap::Args)]
#[command(after_help = "`railcheck list --functions` names the functions.\n\nExample:\n  \
                        echo '{\"fn\": \"NET.isWellformed\", \"args\": [{\"Stops\": [], \"Connections\": []}]}' | railcheck eval")]
pub struct Arguments {
    #[command(flatten)]
    reading: ReadingOptions,

    /// Accepted as for the other commands; the output is always JSON Lines
    #[arg(long, value_enum, hide = true)]
    format: Option<PlainFormat>,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let mut evaluator = Evaluator::new(self.reading.reading());
        let mut status = Status::AsExpected;
        for (number, line) in (1..).zip(lines(std::io::stdin().lock())) {
            let answer =
                evaluator.answer(number, line.map_err(|error| format!("cannot read standard input: {error}"))?);
            if matches!(answer, Answer::Error(_)) {
                status = Status::BadInput;
            }
            if !print(&json_text(&answer, 0)?)? {
                break;
            }
        }
        Ok(status)
    }
}
