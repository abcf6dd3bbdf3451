//! `vectors` and `conform`.

use std::collections::BTreeSet;
use std::fs;

use railcheck_formats::vectors::read_vectors;
use railcheck_model::Reading;
use railcheck_theorems::errata_of;
use serde_json::Value;

use crate::{Run, command, finish, run, run_in};

const RAILCHECK: &str = env!("CARGO_BIN_EXE_railcheck");

fn conform(folder: &std::path::Path, options: &str, implementation: &[&str]) -> Run {
    let mut conform = command(folder, &format!("conform {options} --"));
    conform.args(implementation);
    finish(conform, b"")
}

#[test]
fn vectors_pass_against_their_own_reading_and_no_other() {
    for specification in ["tram", "rescheduling", "domain"] {
        let (folder, vectors) = (tempfile::tempdir().unwrap(), run(&format!("vectors {specification}")).out);
        fs::write(folder.path().join("v"), &vectors).unwrap();
        let own = conform(folder.path(), "v", &[RAILCHECK, "eval"]);
        assert_eq!(own.status, 0, "{}{}", own.out, own.err);
        assert_eq!(conform(folder.path(), "v", &[RAILCHECK, "eval", "--reading", "corrected"]).status, 1);

        let calls = read_vectors("v".as_ref(), vectors.as_bytes(), Reading::PUBLISHED).unwrap();
        let distinct: BTreeSet<_> = calls.iter().map(|v| serde_json::to_string(&v.call).unwrap()).collect();
        assert_eq!(distinct.len(), calls.len());
    }
}

#[test]
fn the_vectors_catch_each_erratum_that_is_switched_off_alone() {
    let mut uncaught = Vec::new();
    for specification in ["tram", "rescheduling", "domain"] {
        let vectors = run(&format!("vectors {specification} --reading corrected")).out;
        let vectors = read_vectors("v".as_ref(), vectors.as_bytes(), Reading::CORRECTED).unwrap();
        let is_caught = |reading| {
            vectors
                .iter()
                .any(|v| v.expected.is_some() && v.expected != v.call.result(reading).ok().map(|v| v.to_json()))
        };
        uncaught.extend(errata_of(specification).into_iter().filter(|&e| !is_caught(Reading::CORRECTED.without(e))));
    }
    // That one amends a remark of the source, and changes no function.
    assert_eq!(uncaught, [railcheck_model::Erratum::DynamicRulesReadLines]);
}

#[test]
fn vectors_stand_on_both_sides_of_a_boundary_and_obey_a_count() {
    let lines =
        |arguments| run(arguments).out.lines().map(|l| serde_json::from_str(l).unwrap()).collect::<Vec<Value>>();
    let visits = lines("vectors DOMAIN.wf_SV");
    let stay = |v: &Value| v["args"][0]["depart"].as_i64().unwrap() - v["args"][0]["arrival"].as_i64().unwrap();
    assert!(visits.iter().any(|v| stay(v) == 0 && v["value"] == true));
    assert!(visits.iter().any(|v| stay(v) == -1 && v["value"] == false));
    assert_eq!((lines("vectors NET. --count 3").len(), lines("vectors NET.isIn --count 300").len()), (3, 300));
    run("vectors ertms").is_refused_with(&["traces"]);
}

#[cfg(unix)]
#[test]
fn sets_may_come_in_any_order_and_lists_may_not() {
    let folder = tempfile::tempdir().unwrap();
    let route = r#"[[["a", ["x", "y"]], ["b", ["y", "z"]]]]"#;
    for (function, status) in [("Rt_Us", 0), ("Rt_Ul", 1)] {
        fs::write(folder.path().join("v"), format!(r#"{{"fn": "DOMAIN.{function}", "args": {route}}}"#)).unwrap();
        let done = conform(folder.path(), "v", &["sh", "-c", r#"read call; echo '{"value": ["b", "a"]}'"#]);
        assert_eq!(done.status, status, "{}", done.out);
    }
}

#[cfg(unix)]
#[test]
fn a_child_that_misbehaves_is_reported_with_the_call_and_ended() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("v"), "\n{\"fn\": \"TIME.min\", \"args\": [[3, 5]], \"value\": 3}\n").unwrap();
    for (script, cause) in [
        ("read call; echo broken >&2; exit 3", "ended (exit status: 3)"),
        ("sleep 600", "no answer within"),
        ("echo hello; sleep 600", "hello"),
        ("read call; exec cat /dev/zero", "a line of over"),
        ("read call; exec yes '{\"value\": 3}'", "answers no call"),
    ] {
        let timeout = if script == "sleep 600" { "200ms" } else { "60s" };
        let done = conform(folder.path(), &format!("v --timeout {timeout}"), &["sh", "-c", script]);
        assert!(done.status == 1 && done.out.contains(cause), "{script}: {}", done.out);
        assert!(script.contains("yes") || done.out.contains("line 2: TIME.min"), "{}", done.out);
    }
    conform(folder.path(), "v", &["no-such-program; echo"]).is_refused_with(&["cannot start"]);
    fs::write(folder.path().join("v"), "{\"fn\": \"TIME.min\", \"args\": [7]}").unwrap();
    run_in(folder.path(), "conform v -- true").is_refused_with(&["v:1:", "args[0]"]);
}

#[test]
fn a_live_disagreement_is_shrunk() {
    let done = conform(
        &crate::root(),
        "--only TIMETABLE.requirementOne --format json",
        &[RAILCHECK, "eval", "--fix", "zero-dwell"],
    );
    let timetable = &done.json()["disagreements"][0]["input"][0]["args"][0];
    let trips = timetable[0]["trips"].as_array().unwrap();
    assert_eq!((done.status, timetable.as_array().unwrap().len(), trips.len()), (1, 1, 1));
    assert_eq!((&trips[0]["arrivalTime"], &trips[0]["departureTime"]), (&0.into(), &0.into()));
}
