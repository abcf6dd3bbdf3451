//! Tests on the specifications in `corpus/`, whose right verdicts are written beside them.
//!
//! A search that has become weaker mostly still gets so small a specification right. So each test also keeps a snapshot of
//! the scopes, the examples and the steps taken, which are the same in every run. A change to those has to be looked at.

mod machines;
mod projects;
pub mod sequents;

use std::path::Path;
use std::time::Duration;

use railcheck_harness::Search;

use crate::Options;

fn file(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(name)).unwrap()
}

fn search(cases: u64) -> Search {
    let mut search = Search::default();
    search.cases = cases;
    search
}

/// No result may depend on how fast the machine is.
fn unhurried() -> Options {
    Options { time_limit: Duration::from_secs(3600), ..Options::default() }
}

fn on_one_line(text: &str) -> String {
    text.trim().replace('\n', "; ")
}
