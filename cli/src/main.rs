//! The `railcheck` command: arguments, progress and exit status.

mod campaign;
mod commands;
mod dispatch_options;
mod interrupt;
mod machine_options;
mod misdirected;
mod options;
mod overview;
mod project_options;
mod reporting;
mod rsl_options;
mod selection;
mod task;
mod terminal;
mod threads;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use terminal::{Failure, Status};

// The formulas build many small sets, and a quarter of a search went to the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Searches Event-B and RSL specifications for counterexamples.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 120,
    after_help = "Exit status: 0 all as expected, 1 something is not as expected, 2 bad usage or unreadable input.\n\n\
                  `railcheck COMMAND --help` has the options and an example.\n\n\
                  Examples:\n  railcheck rodin model.eventb\n  railcheck rsl SCHEME.rsl\n  railcheck check"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(commands::check::Arguments),
    Findings(commands::findings::Arguments),
    List(commands::list::Arguments),
    Clauses(commands::clauses::Arguments),
    Replay(commands::replay::Arguments),
    Eval(commands::eval::Arguments),
    Vectors(commands::vectors::Arguments),
    Conform(commands::conform::Arguments),
    Traces(commands::traces::Arguments),
    Merge(commands::merge::Arguments),
    Explore(commands::explore::Arguments),
    Simulate(commands::simulate::Arguments),
    Mutate(commands::mutate::Arguments),
    Rodin(commands::rodin::Arguments),
    Rsl(commands::rsl::Arguments),
    Timetable(commands::timetable::Arguments),
    Completions(commands::completions::Arguments),
}

fn run(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Check(arguments) => arguments.run(),
        Command::Findings(arguments) => arguments.run(),
        Command::List(arguments) => arguments.run(),
        Command::Clauses(arguments) => arguments.run(),
        Command::Replay(arguments) => arguments.run(),
        Command::Eval(arguments) => arguments.run(),
        Command::Vectors(arguments) => arguments.run(),
        Command::Conform(arguments) => arguments.run(),
        Command::Traces(arguments) => arguments.run(),
        Command::Merge(arguments) => arguments.run(),
        Command::Explore(arguments) => arguments.run(),
        Command::Simulate(arguments) => arguments.run(),
        Command::Mutate(arguments) => arguments.run(),
        Command::Rodin(arguments) => arguments.run(),
        Command::Rsl(arguments) => arguments.run(),
        Command::Timetable(arguments) => arguments.run(),
        Command::Completions(arguments) => arguments.run(),
    }
}

fn main() -> ExitCode {
    let given = overview::with_groups(Cli::command()).get_matches();
    let command = Cli::from_arg_matches(&given).unwrap_or_else(|error| error.exit()).command;
    let worker = std::thread::Builder::new().stack_size(threads::STACK_BYTES).spawn(|| run(command));
    let result = worker
        .map_err(Failure::from)
        .and_then(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    let status = result.unwrap_or_else(|failure| {
        terminal::complain(&failure);
        Status::BadInput
    });
    ExitCode::from(status as u8)
}
