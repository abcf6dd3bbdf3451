use railcheck_formats::eval::{Answer, Evaluator, lines};
use railcheck_formats::rsl;

use crate::options::{PlainFormat, ReadingOptions};
use crate::rsl_options::RslOptions;
use crate::terminal::{Failure, Status, json_text, print};

/// Call functions of the model: one JSON call a line in, one JSON answer a line out
#[derive(clap::Args)]
#[command(after_help = "`railcheck list --functions` names the functions.\n\nExample:\n  \
                        echo '{\"fn\": \"NET.isWellformed\", \"args\": [{\"Stops\": [], \"Connections\": []}]}' | railcheck eval")]
pub struct Arguments {
    #[command(flatten)]
    reading: ReadingOptions,

    #[command(flatten)]
    rsl: RslOptions,

    /// Accepted as for the other commands; the output is always JSON Lines
    #[arg(long, value_enum, hide = true)]
    format: Option<PlainFormat>,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let mut evaluator = Evaluator::new(self.reading.reading());
        let mut of_file = self.rsl.open()?.map(|specification| rsl::Evaluator(specification.caller()));
        let mut status = Status::AsExpected;
        for (number, line) in (1..).zip(lines(std::io::stdin().lock())) {
            let line = line.map_err(|error| format!("cannot read standard input: {error}"))?;
            let answer = match &mut of_file {
                Some(of_file) => of_file.answer(number, line),
                None => evaluator.answer(number, line),
            };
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
