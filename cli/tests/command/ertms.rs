use std::fs;

use railcheck_model::Reading;
use serde_json::Value;

use crate::{root, run};

const SMALL: &str = "--way 0..3 --ttd 0..1,2..3 --vss 0..1,2..3";

#[test]
fn one_train_in_m0_has_the_states_that_counting_gives() {
    // Off the track, or in or out of contact with a front at f and either no rear or one of the f places behind it.
    let expected = 1 + 2 * (0..=20).map(|f| 1 + f).sum::<u64>();
    let done = run("explore M0 --trains 1 --way 0..20 --format json");
    assert_eq!((done.status, done.json()["states"].as_u64(), &*done.err), (0, Some(expected), ""));
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let [one, many] = [1, 3].map(|jobs| run(&format!("explore M6 --trains 2 {SMALL} --jobs {jobs}")));
    assert!(one.out == many.out && one.out.contains("MoveTrainFollowingItsMA (never enabled)"), "{}", one.out);
    assert!(one.err.contains("shorter than axiom4"));
}

#[test]
fn a_limit_gives_incomplete() {
    for limit in ["--max-states 1000", "--max-memory 1"] {
        let done = run(&format!("explore M1 --trains 2 --way 0..5 {limit}"));
        assert!(done.status == 1 && done.out.contains("incomplete"), "{}", done.out);
    }
}

#[test]
fn a_bad_layout_is_refused_by_its_axiom() {
    run("explore M2 --trains 1 --way 0..5 --ttd 0..1,2..3 --vss 0..1,2..3").is_refused_with(&["axiom2 of C2"]);
    run("explore M2 --trains 1 --way 0..5 --ttd 0..2,3..5 --vss 0..3,4..5").is_refused_with(&["axiom8 of C2"]);
    run("explore M0 --trains 1 --way 5..5").is_refused_with(&["axiom2 of C0"]);
    run("explore M2 --trains 1 --way 0..5").is_refused_with(&["needs --ttd and --vss"]);
    run("explore M0 --trains 9 --way 0..5").is_refused_with(&["from 1 to 4"]);
    run("explore M0 --trains 1 --way 0..999").is_refused_with(&["limit of 0 to 55"]);
}

#[test]
fn no_shorter_trace_shows_a_finding_on_a_small_track() {
    for (name, machine, property) in [
        ("authority-over-occupied", "M2", "authority-over-free-sections"),
        ("authority-over-train", "M2", "authority-clear-of-trains"),
        ("connect-in-authority", "M2", "no-connecting-in-authority"),
        ("jump-over-train", "M2", "no-passing"),
        ("timer-outlives-train", "M6", "timers-stop-with-their-train"),
    ] {
        let snapshot = fs::read_to_string(root().join(format!("snapshots/ertms.{name}.snap"))).unwrap();
        let stored: Value = serde_json::from_str(snapshot.split_once("\n---\n").unwrap().1).unwrap();
        let others: Vec<_> = Reading::CORRECTED.errata().map(|e| e.name()).filter(|other| *other != name).collect();
        let layout = "--trains 2 --way 0..5 --ttd 0..3,4..5 --vss 0..3,4..5";
        let done =
            run(&format!("explore {machine} {layout} --fix {} --property {property} --format json", others.join(",")));
        let length = |trace: &Value| trace["steps"].as_array().unwrap().len();
        assert_eq!((done.status, length(&done.json()["trace"])), (1, length(&stored["case"])), "{name}");
    }
}

#[test]
fn a_long_walk_that_goes_wrong_is_shrunk() {
    let done = run("simulate M2 --fix assign-ma-kept --property no-passing --steps 100 --format json");
    assert!(done.status == 1 && done.json()["trace"]["steps"].as_array().unwrap().len() <= 6, "{}", done.out);
    assert_eq!(run("simulate M6 --reading corrected --property no-passing --walks 50").status, 0);
}

#[test]
fn mutate_names_what_notices_and_why_a_clause_survives() {
    let report = run("mutate ertms/M0/_connectTrain/ --format json").json();
    let mutant = |label: &str| {
        report["mutants"].as_array().unwrap().iter().find(|m| m["id"].as_str().unwrap().ends_with(label)).unwrap()
    };
    assert_eq!(mutant("grd5")["noticed_by"][0]["id"], "ertms/M0/_connectTrain/inv0_4/INV");
    assert_eq!(mutant("grd0")["redundant"], true);
}

#[test]
fn a_witness_that_the_budget_misses_anyway_notices_no_mutant() {
    let id = "ertms/M1/every-event-fires";
    let unmutated = run(&format!("check {id} --cases 1 --seed 2 --format json")).json();
    assert_eq!(unmutated["results"][0]["verdict"], "unwitnessed");
    let mutants = run("mutate ertms/M1/AssignMAtoTrain/grd --cases 1 --seed 2 --thorough --format json").out;
    assert!(mutants.contains("grd5") && !mutants.contains(id), "{mutants}");
}

#[test]
fn every_clause_is_listed_with_a_line_of_code() {
    let listed = run("clauses --format json").json();
    let clauses = listed["clauses"].as_array().unwrap();
    let mut lacking = Vec::new();
    for clause in clauses.iter().filter(|clause| clause["kind"] != "theorem") {
        let source = fs::read_to_string(root().join(clause["file"].as_str().unwrap())).unwrap();
        let line = source.lines().nth(clause["line"].as_u64().unwrap() as usize - 1).unwrap();
        if !line.contains('(') {
            lacking.push(format!("{clause}: {line}"));
        }
    }
    assert!(lacking.is_empty() && clauses.len() > 500, "{lacking:#?}");
}

#[test]
fn a_clause_is_found_by_its_label_and_an_unknown_one_is_refused() {
    let found = run("clauses inv1_5 --format json").json()["clauses"][0].clone();
    let source = fs::read_to_string(root().join(found["file"].as_str().unwrap())).unwrap();
    let line = source.lines().nth(found["line"].as_u64().unwrap() as usize - 1).unwrap();
    assert!(found["kind"] == "invariant" && line.contains("inv1_5"), "{found}: {line}");
    run("clauses inv9_99").is_refused_with(&["inv9_99"]);
}
