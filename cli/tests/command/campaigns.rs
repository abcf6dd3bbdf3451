//! Baselines, shards, time budgets and the formats for CI.

use std::fs;

use serde_json::{Value, json};

use crate::{run, run_in};

fn results(report: &Value) -> &Vec<Value> {
    report["results"].as_array().unwrap()
}

#[test]
fn four_shards_give_the_verdicts_of_one_run_and_the_sum_of_their_hits() {
    let folder = tempfile::tempdir().unwrap();
    let shards = [1, 2, 3, 4].map(|i| {
        let done = run(&format!("check tram/net/ --shard {i}/4 --format json"));
        fs::write(folder.path().join(i.to_string()), &done.out).unwrap();
        done.json()
    });
    let (merged, whole) =
        (run_in(folder.path(), "merge 3 1 4 2 --format json"), run("check tram/net/ --format json").json());
    assert_eq!(merged.status, 0);
    for (index, entry) in results(&merged.json()).iter().enumerate() {
        let hits: u64 = shards.iter().map(|shard| shard["results"][index]["hits"].as_u64().unwrap()).sum();
        assert_eq!((&entry["verdict"], &entry["hits"]), (&whole["results"][index]["verdict"], &json!(hits)));
    }
    assert_ne!(shards[0]["results"], shards[1]["results"]);

    run_in(folder.path(), "merge 1 2 4").is_refused_with(&["shard 3/4 is missing"]);
    for format in ["text", "markdown", "junit"] {
        let partial = run_in(folder.path(), &format!("merge 1 2 4 --allow-missing --format {format}"));
        assert_eq!(partial.status, 1);
        assert!(partial.out.contains("shard 3/4 is missing"), "{format}: {}", partial.out);
    }
    let partial = run_in(folder.path(), "merge 1 2 4 --allow-missing --format json");
    assert_eq!((partial.status, &partial.json()["shards"]), (1, &json!({"numbers": [1, 2, 4], "of": 4})));
    assert_eq!(run_in(folder.path(), "merge 1 2 3 4 --allow-missing").status, 0);
    run_in(folder.path(), "merge 1 2 3 3 4").is_refused_with(&["shard 3/4 is in both"]);
    fs::write(folder.path().join("4"), run("check tram/net/ --shard 4/4 --seed 2 --format json").out).unwrap();
    run_in(folder.path(), "merge 1 2 3 4").is_refused_with(&["do not belong together", "seed"]);
}

#[test]
fn a_baseline_leaves_only_what_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let store = |report: &Value| fs::write(folder.path().join("old"), report.to_string()).unwrap();
    let changes = |options: &str| {
        let done = run_in(folder.path(), &format!("check tram/net/8 --baseline old --format json {options}"));
        let kinds =
            done.json()["changes"].as_array().unwrap().iter().map(|c| c["change"].to_string()).collect::<Vec<_>>();
        (done.status, kinds.join(" ").replace('"', ""))
    };
    store(&run("check tram/net/ --format json").json());
    assert_eq!((changes(""), changes("--fix empty-net")), ((0, String::new()), (0, "repaired".into())));

    let mut corrected = run("check tram/net/8 --reading corrected --format json").json();
    store(&corrected);
    assert_eq!(changes(""), (1, "newly-refuted".into()));
    assert!(run_in(folder.path(), "check tram/net/8 --baseline old").out.contains("net = Net({}, {})"));
    corrected["results"][0]["id"] = json!("tram/net/8-gone");
    store(&corrected);
    assert_eq!(changes("--fix empty-net"), (0, "added removed".into()));
    run_in(folder.path(), "check --baseline absent").is_refused_with(&["absent"]);
}

#[test]
fn a_time_budget_never_tries_less_than_one_run() {
    let [once, timed] = ["", "--time 1s"].map(|time| run(&format!("check tram/net/8 --format json {time}")).json());
    for (once, timed) in results(&once).iter().zip(results(&timed)) {
        assert!(once["verdict"] == timed["verdict"] && once["hits"].as_u64() <= timed["hits"].as_u64());
    }
    run("check --time soon").is_refused_with(&["10m"]);
    run("check --shard 0/4").is_refused_with(&["I/N"]);
}

#[test]
fn junit_fails_only_what_is_unexpected_and_names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let mut report = run("check tram/net/8 --shard 1/1 --format json").json();
    assert!(!run("check tram/net/8 --format junit").out.contains("<failure"));
    (report["results"][0]["id"], report["results"][0]["verdict"]) = (json!("tram/<b>|\u{1}"), json!("vacuous"));
    fs::write(folder.path().join("r"), report.to_string()).unwrap();
    let [junit, markdown] =
        ["junit", "markdown"].map(|format| run_in(folder.path(), &format!("merge r --format {format}")));
    assert!(junit.status == 1 && junit.out.matches("<failure").count() == 1 && junit.out.contains("&lt;b&gt;"));
    assert!(markdown.out.contains(r"\<b\>\|") && !junit.out.contains('\u{1}'), "{}", markdown.out);
}

#[test]
fn a_raw_fuzzer_input_is_replayed_and_shrunk() {
    let folder = tempfile::tempdir().unwrap();
    let campaign =
        railcheck_theorems::fuzzing::Campaign::new("tram", Some(railcheck_model::Erratum::ZeroDwell)).unwrap();
    let mut inputs =
        railcheck_harness::Generator::new(|c| c.list(200, 200, |c, _| c.below(256) as u8)).samples(1, "inputs");
    fs::create_dir(folder.path().join("tram")).unwrap();
    fs::write(folder.path().join("tram/crash-1"), inputs.find(|input| campaign.refutes(input)).unwrap()).unwrap();
    let done = run_in(folder.path(), "replay tram/crash-1 --planted zero-dwell");
    assert!(done.status == 1 && done.out.starts_with("refuted") && done.out.contains("0..0"), "{}", done.out);
    assert_eq!(run_in(folder.path(), "replay tram/crash-1 --target tram").status, 0);
}
