//! Reports that must not look like a success, in any format.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::{folder_with, run, run_in};

/// Asserts the status of the command in every format, that those for readers say `words` and are not green, and that
/// a JUnit test fails just if the command does.
#[track_caller]
pub fn assert_every_format(folder: &Path, arguments: &str, status: i32, words: &str) {
    for format in ["text", "markdown", "html", "junit", "json"] {
        let done = run_in(folder, &format!("{arguments} --format {format}"));
        assert_eq!(done.status, status, "{format}: {}{}", done.out, done.err);
        match format {
            "json" => {}
            "junit" => assert_eq!(done.out.contains("<failure"), status != 0, "{}", done.out),
            _ => {
                let is_unqualified = done.out.contains("No verdict is unexpected") && !done.out.contains("leave out");
                let is_green = is_unqualified || done.out.contains("conclusion good");
                assert!(done.out.contains(words) && !is_green, "{format}: {}", done.out);
            }
        }
    }
}

fn report(arguments: &str) -> Value {
    run(&format!("check {arguments} --format json")).json()
}

#[test]
fn what_is_newly_refuted_fails_in_every_format() {
    let folder = folder_with(&[("old", &report("tram/net/8 --reading corrected").to_string())]);
    assert_every_format(folder.path(), "check tram/net/8 --baseline old", 1, "Newly refuted");
}

#[test]
fn what_the_baseline_had_wrong_already_is_counted_and_does_not_fail() {
    let folder = folder_with(&[("c.eventb", "context c axioms theorem @t 1 = 2 end")]);
    fs::write(folder.path().join("old"), run_in(folder.path(), "rodin c.eventb --format json").out).unwrap();
    assert_every_format(folder.path(), "rodin c.eventb --baseline old", 0, "1 verdict not as expected");
    assert_every_format(folder.path(), "check tram/net/8 --baseline old", 1, "Nothing was compared");
}

#[test]
fn a_pass_that_is_no_longer_decided_is_a_change_for_the_worse() {
    let context = |bound| format!("context c axioms theorem @t 2 ^ {bound} > 0 end");
    let folder = folder_with(&[("a.eventb", &context(8)), ("b.eventb", &context(200))]);
    fs::write(folder.path().join("old"), run_in(folder.path(), "rodin a.eventb --format json").out).unwrap();
    assert_every_format(folder.path(), "rodin b.eventb --baseline old", 1, "passed → unknown");
}

#[test]
fn a_finding_that_is_lost_is_a_change() {
    let old = report("tram/net/8 --shard 1/1");
    let mut new = old.clone();
    new["findings"][0]["alone"]["verdict"] = json!("passed");
    let folder = folder_with(&[("old", &old.to_string()), ("new", &new.to_string())]);
    assert_every_format(folder.path(), "merge new --baseline old", 1, "tram/empty-net (refuted → passed)");
}

#[test]
fn a_scope_that_is_too_small_repairs_nothing() {
    let id = "tram/net/8-not-empty/rejects-invalid";
    let old = report(&format!("{id} --shard 1/1"));
    let mut new = old.clone();
    new["results"][0]["verdict"] = json!("exhausted");
    new["results"][0]["scope"] = json!("one stop");
    let folder = folder_with(&[("old", &old.to_string()), ("new", &new.to_string())]);
    let changes = run_in(folder.path(), "merge new --baseline old --format json").json()["changes"].clone();
    assert_eq!(changes, json!([{"id": id, "change": "changed", "before": "refuted", "after": "exhausted"}]));
    assert_every_format(folder.path(), "merge new", 0, "too small to settle 1 verdict");
    assert_every_format(folder.path(), "merge new --strict", 1, "too small to settle 1 verdict");
}

#[test]
fn an_interrupted_report_is_no_baseline_and_no_whole_shard() {
    let mut marked = report("tram/net/8 --shard 2/2");
    let mut unmarked = marked.clone();
    marked["interrupted"] = json!(true);
    // A report without the mark shows the interruption by its unfinished searches.
    unmarked["results"][0]["verdict"] = json!("unknown");
    unmarked["results"][0]["reason"] = json!("interrupted");
    for cut in [marked, unmarked] {
        let folder = folder_with(&[("1", &report("tram/net/8 --shard 1/2").to_string()), ("2", &cut.to_string())]);
        run_in(folder.path(), "check tram/net/8 --baseline 2").is_refused_with(&["2: ", "interrupted"]);
        assert_every_format(folder.path(), "merge 1 2", 1, "Interrupted");
        assert_eq!(run_in(folder.path(), "merge 1 2 --format json").json()["interrupted"], true);
    }
}

#[test]
fn the_undecided_cases_of_shards_add_up() {
    let id = "tram/net/8-not-empty/accepts-valid";
    let shard = |number: u64| {
        let mut shard = report(&format!("{id} --shard {number}/2"));
        shard["undecided_cases"] = json!({id: 10 * number});
        shard.to_string()
    };
    let folder = folder_with(&[("1", &shard(1)), ("2", &shard(2))]);
    assert_every_format(folder.path(), "merge 1 2", 0, "leave out 30 undecided cases");
    assert_every_format(folder.path(), "merge 1 2 --strict", 1, "leave out 30 undecided cases");
}

#[test]
fn a_time_budget_says_how_long_it_ran_and_how_many_cases_it_tried() {
    let timed = report("tram/net/8-not-empty/accepts-valid --time 200ms");
    assert_eq!(timed["campaign"]["cases"], timed["results"][0]["cases"]);
    assert!(timed["campaign"]["seconds"].as_f64().unwrap() >= 0.2);
    // Once everything is refuted there is nothing left to spend the time on.
    let once = run("check tram/net/8-not-empty/rejects-invalid --time 1h").out;
    assert!(once.contains("Ran for ") && once.contains(" in 1 round."), "{once}");
}

#[test]
fn a_walk_names_the_events_that_it_never_checked() {
    let unfired = |options| {
        run(&format!("simulate M2 --walks 100 --steps 100 {options} --format json")).json()["unfired"].clone()
    };
    assert_eq!(unfired(""), json!(["MoveTrainFollowingItsMA"]));
    assert_eq!(unfired("--reading corrected"), json!([]));
}

#[test]
fn vectors_say_how_many_functions_they_leave_untested() {
    assert!(run("vectors NET. --count 1").err.contains("no call with a value tests"));
    assert_eq!(run("vectors NET.isIn").err, "");
}
