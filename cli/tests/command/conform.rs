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

#[cfg(unix)]
#[test]
fn a_right_answer_does_not_excuse_what_comes_with_it() {
    let call = r#"{"fn": "TIME.min", "args": [[3, 5]], "value": 3}"#;
    let folder = crate::folder_with(&[("v", call), ("let", &format!("{{\"let\": {{\"min_stop_time\": 2}}}}\n{call}"))]);
    for (file, script, status, words) in [
        ("v", r#"echo '{"value": 3}'; exit 4"#, 1, "ended (exit status: 4) after its last answer"),
        ("v", r#"echo '{"value": 3}'; cat; sleep 1; kill -9 $$"#, 1, "after its last answer"),
        ("v", r#"echo '{"unsupported": false}'"#, 1, "it printed no answer"),
        ("v", r#"echo '{"unsupported": "no", "value": 3}'"#, 1, "unsupported is true or false"),
        ("v", r#"echo '{"unsupported": false, "value": 5}'"#, 1, "1 disagreement"),
        ("v", r#"echo '{"unsupported": false, "value": 3}'"#, 0, "1 of 1 function compared"),
        ("let", r#"echo '{"ok": false}'; read call; echo '{"value": 3}'"#, 1, "it answered a let with"),
    ] {
        let done = conform(folder.path(), file, &["sh", "-c", &format!("read line; {script}")]);
        assert!(done.status == status && done.out.contains(words), "{script}: {}{}", done.out, done.err);
    }
}

#[cfg(unix)]
#[test]
fn functions_that_were_not_compared_are_counted_and_fail_if_strict() {
    let calls = ["min", "max"].map(|name| format!(r#"{{"fn": "TIME.{name}", "args": [[3]]}}"#));
    let folder = crate::folder_with(&[("v", &calls.join("\n"))]);
    let script = ["sh", "-c", r#"read a; echo '{"value": 3}'; read b; echo '{"unsupported": true}'"#];
    let done = conform(folder.path(), "v", &script);
    assert!(done.status == 0 && done.out.contains("1 of 2 functions compared"), "{}", done.out);
    assert_eq!(conform(folder.path(), "v --strict", &script).status, 1);
}

#[cfg(unix)]
#[test]
fn a_call_that_crashes_the_child_is_shrunk() {
    let call = r#"{"fn": "TIME.min", "args": [[3, 40, 500, 6000]]}"#;
    let folder = crate::folder_with(&[("v", call), ("twice", &format!("{call}\n{call}"))]);
    // It crashes on a set of two or more, and is right on the others.
    let script = r#"while read -r line; do set=${line#*[[][[]}; case $set in *,*) echo "no $set" >&2; exit 9;; esac
                    echo "{\"value\": ${set%%]*}}"; done"#;
    for source in ["v", "--only TIME.min"] {
        let done = conform(folder.path(), &format!("{source} --format json"), &["sh", "-c", script]);
        let fault = &done.json()["fault"];
        assert_eq!((done.status, &fault["input"][0]["args"]), (1, &serde_json::json!([[0, 1]])), "{}", done.out);
        assert!(fault["repeats"] == true && fault["stderr"] == "no 0,1]]}", "{fault}");
    }
    let done = conform(folder.path(), "twice --format json", &["sh", "-c", r#"read a; echo '{"value": 3}'"#]);
    assert_eq!((&done.json()["fault"]["line"], &done.json()["fault"]["repeats"]), (&2.into(), &false.into()));
}
