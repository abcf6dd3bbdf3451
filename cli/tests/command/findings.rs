//! What is said of the findings, in every format.

use railcheck_theorems::withdrawn;

use crate::run;

const MIXED: &str = "tram/unused-connection tram/zero-dwell rescheduling/standing-train";

#[test]
fn contradictions_come_first_and_only_they_are_errors() {
    let explained = run(&format!("findings {MIXED} --format json")).json();
    let findings = explained["findings"].as_array().unwrap().iter();
    let described: Vec<_> = findings.map(|f| ["id", "basis", "severity"].map(|key| f[key].as_str().unwrap())).collect();
    assert_eq!(
        described,
        [
            ["rescheduling/standing-train", "contradiction", "error"],
            ["tram/zero-dwell", "scan", "gap"],
            ["tram/unused-connection", "method", "gap"],
        ]
    );
}

#[test]
fn every_format_gives_the_basis() {
    for command in ["check", "findings"] {
        for format in ["text", "json", "markdown", "html"] {
            let out = run(&format!("{command} tram/second-plan --format {format}")).out;
            let labels = ["gap   omission", "gap: omission", r#""basis": "omission""#];
            assert!(labels.iter().any(|label| out.contains(label)), "{command} {format}: {out}");
        }
    }
}

#[test]
fn a_withdrawn_finding_keeps_its_id_and_its_erratum() {
    assert!(!withdrawn().is_empty());
    for finding in withdrawn() {
        let explained = run(&format!("findings {} --format json", finding.id));
        assert_eq!(explained.status, 0);
        assert_eq!(explained.json()["withdrawn"][0]["id"], finding.id);
        assert_eq!(explained.json()["findings"], serde_json::json!([]));
        let checked = run(&format!("check {} --fix {}", finding.id, finding.erratum));
        assert_eq!(checked.status, 0, "{}{}", checked.out, checked.err);
    }
}

#[test]
fn an_example_that_may_be_unfair_is_marked() {
    let mark = "found no legal example";
    assert!(!run("findings tram/connection-counts-trips").out.contains(mark));
    // A few cases have a counterexample, but not one in which the other requirements hold.
    assert!(run("findings tram/connection-counts-trips --cases 3").out.contains(mark));
}
