//! The targets for Event-B.
//!
//! `rodin` gives the reader any project at all, and then searches it briefly. Its input is an `.eventb` text. After it may
//! come other files, each after a line with `--- ` and its name. `translation` reads its input as the choices of a formula.

use std::fs;
use std::path::Path;
use std::time::Duration;

use railcheck_harness::Search;
use railcheck_rodin::{Options, Project, crosscheck};

/// Only these names are written, so that no input can reach outside its folder.
const FILES: [&str; 8] = ["c.buc", "m.bum", "r.bum", "x.bucx", "y.bumx", "m.bps", "m.bpr", "t.tuf"];
/// The limits on the depth of a formula count on a stack of the command's size.
const STACK_BYTES: usize = 64 << 20;
const TIME_LIMIT: Duration = Duration::from_millis(20);
const OBLIGATIONS_SEARCHED: usize = 8;

fn write_files(folder: &Path, input: &str) -> std::io::Result<()> {
    let mut parts = input.split("\n--- ");
    fs::write(folder.join("text.eventb"), parts.next().unwrap_or_default())?;
    for (name, content) in parts.filter_map(|part| part.split_once('\n')) {
        if FILES.contains(&name) {
            fs::write(folder.join(name), content)?;
        }
    }
    Ok(())
}

/// Gives how many obligations were searched.
fn read_and_search(input: &str) -> usize {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    write_files(folder.path(), input).expect("its files can be written");
    let mut search = Search::default();
    search.cases = 3;
    let mut options = Options::default();
    options.time_limit = TIME_LIMIT;

    let mut searched = 0;
    for project in Project::open(folder.path()).unwrap_or_default() {
        _ = project.components();
        let checker = project.checker(&search, &options).expect("only a pin can be refused");
        for obligation in checker.obligations().take(OBLIGATIONS_SEARCHED) {
            // The search catches a panic, but libFuzzer's hook has ended the process by then.
            _ = (obligation.goal(), obligation.check());
            searched += 1;
        }
        _ = checker.doubts(|_| true);
    }
    searched
}

pub fn harness(target: &str) -> Option<crate::Harness> {
    let on_a_large_stack = |input: &[u8]| {
        let text = String::from_utf8_lossy(input).into_owned();
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || read_and_search(&text));
        thread.expect("a thread can be started").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    };
    match target {
        "rodin" => Some(Box::new(on_a_large_stack)),
        "translation" => Some(Box::new(|input| _ = crosscheck::run(input).unwrap_or_else(|fault| panic!("{fault}")))),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn both_seeds_get_as_far_as_a_search() {
        for seed in [include_str!("../seeds/rodin/text.txt"), include_str!("../seeds/rodin/xml.txt")] {
            assert!(super::read_and_search(seed) > 0, "{seed}");
        }
    }
}
