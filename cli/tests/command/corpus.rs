//! Specifications of our own, whose claims are marked as true or false.
//!
//! A search that has become weaker mostly still gives the right verdicts on so small a corpus. So its effort, its scopes
//! and its examples are kept as snapshots, and a change to any of them has to be looked at.

use serde_json::Value;

use crate::snapshots::assert_snapshot;
use crate::{root, run_in};

/// These are about infinite sets that the evaluator cannot work out.
const BEYOND_THE_SEARCH: [&str; 2] = ["laws/endless/THM", "c11/no_lambda/THM"];

fn searched(command: &str, file: &str, options: &str) -> Value {
    run_in(&root().join("cli/tests/corpus"), &format!("{command} {file} --format json {options}")).json()
}

fn results(report: &Value) -> impl Iterator<Item = (&str, &Value)> {
    report["results"].as_array().unwrap().iter().map(|result| (result["id"].as_str().unwrap(), result))
}

/// The label in an id, if it marks a false claim.
fn false_label(id: &str) -> Option<&str> {
    id.split('/').find(|part| part.starts_with("no_"))
}

fn assert_as_marked(report: &Value, false_claims: usize) {
    let mut refuted = Vec::new();
    for (id, result) in results(report) {
        match result["verdict"].as_str().unwrap() {
            "refuted" => refuted.push(false_label(id).unwrap_or_else(|| panic!("{id} is true"))),
            "unknown" => assert!(BEYOND_THE_SEARCH.contains(&id), "{id}"),
            "passed" if BEYOND_THE_SEARCH.contains(&id) => assert!(false_label(id).is_none(), "{id} is false"),
            verdict => assert_eq!(verdict, "passed", "{id}"),
        }
    }
    refuted.sort_unstable();
    refuted.dedup();
    assert_eq!(refuted.len(), false_claims, "{refuted:?}");
}

fn table(report: &Value) -> String {
    let line = |(id, result): (&str, &Value)| {
        let verdict = result["verdict"].as_str().unwrap();
        let evidence = result["notation"].as_str().or(result["exhausted"].as_str()).unwrap_or_default();
        format!("{verdict} {id} {}/{} {}", result["hits"], result["cases"], evidence.replace('\n', "; "))
            .trim_end()
            .to_owned()
    };
    results(report).map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn the_event_b_claims_are_decided_as_marked() {
    for (name, false_claims) in [("sets", 11), ("yard", 2)] {
        let file = format!("{name}.eventb");
        let both = searched("rodin", &file, "--cases 100 --time-limit 300s");
        assert_as_marked(&both, false_claims);
        let random = searched("rodin", &file, "--cases 100 --time-limit 300s --engine random");
        assert_snapshot(
            &format!("corpus.{name}"),
            &format!("{}\n\nrandom search alone\n{}", table(&both), table(&random)),
        );
    }
}

#[test]
fn the_rsl_claims_are_decided_as_marked() {
    let report = searched("rsl", "VALUES.rsl", "");
    assert_as_marked(&report, 11);
    let tests = report["tests"].as_array().unwrap();
    assert!(tests.len() == 9 && tests.iter().all(|test| test["value"] == "true"), "{tests:?}");
    assert_snapshot("corpus.values", &table(&report));
}
