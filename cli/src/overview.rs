//! The help of `railcheck` itself, with the commands grouped as in the README. clap can list them only in one run.

use clap::Command;
use railcheck_text::layout::STRONG;

/// A command that serves two groups stands in both.
const GROUPS: [(&str, &[&str]); 5] = [
    ("Your own Event-B", &["rodin", "explore", "simulate", "mutate"]),
    ("Your own RSL", &["rsl"]),
    (
        "The built-in specifications",
        &["check", "findings", "list", "clauses", "explore", "simulate", "mutate", "timetable"],
    ),
    ("Testing an implementation", &["conform", "vectors", "traces", "eval"]),
    ("Saved results, and the shell", &["replay", "merge", "completions"]),
];

pub fn with_groups(program: Command) -> Command {
    let mut list = String::new();
    for (heading, names) in GROUPS {
        list += &format!("{STRONG}{heading}:{STRONG:#}\n");
        for command in names.iter().filter_map(|name| program.find_subcommand(name)) {
            let about = command.get_about().map(ToString::to_string).unwrap_or_default();
            list += &format!("  {:<13}{about}\n", command.get_name());
        }
        list += "\n";
    }
    let options = format!("{STRONG}Options:{STRONG:#}\n{{options}}");
    program.help_template(format!("{{about}}\n\n{{usage-heading}} {{usage}}\n\n{list}{options}{{after-help}}\n"))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_is_in_a_group() {
        let mut grouped: Vec<&str> = GROUPS.iter().flat_map(|(_, names)| names.iter().copied()).collect();
        grouped.sort_unstable();
        grouped.dedup();
        let program = crate::Cli::command();
        let mut all: Vec<&str> = program.get_subcommands().map(Command::get_name).collect();
        all.sort_unstable();
        assert_eq!(grouped, all);
    }
}
