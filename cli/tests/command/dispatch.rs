//! `explore dispatch` and `simulate dispatch`.

use serde_json::Value;

use crate::{assert_page_is_current, run};

fn explored(options: &str) -> (i32, Value) {
    let done = run(&format!("explore dispatch --format json {options}"));
    (done.status, done.json())
}

fn fired(report: &Value, event: &str) -> u64 {
    report["events"].as_array().unwrap().iter().find(|count| count["event"] == event).unwrap()["fired"]
        .as_u64()
        .unwrap()
}

#[test]
fn every_interleaving_with_a_loss_and_a_duplicate_keeps_the_promises() {
    let (status, report) = explored("");
    assert_eq!((status, &report["result"]), (0, &"complete".into()));
    for event in ["ask", "deliver", "lose", "duplicate", "timeout", "rest"] {
        assert!(fired(&report, event) > 0, "{event}");
    }
    assert!(report["design"].as_str().unwrap().contains("ours"));
}

#[test]
fn each_simpler_design_fails_with_a_shortest_trace() {
    let designs = [
        ("protocol", "violation", "no serial order", 2),
        ("locks", "violation", "no serial order of the accepted", 20),
        ("duplicate-detection", "deadlock", "D2 stays locked", 13),
        ("exchange", "violation", "lack the messages {head-on(", 6),
    ];
    for (without, result, reason, rows) in designs {
        let (status, report) = explored(&format!("--without {without} --jobs 2"));
        assert_eq!((status, &report["result"]), (1, &result.into()), "{without}");
        assert!(report["reason"].as_str().unwrap().contains(reason), "{report}");
        assert_eq!(report["trace"]["steps"].as_array().unwrap().len(), rows, "{without}");
        assert_eq!(explored(&format!("--without {without} --jobs 1")).1, report);
    }
}

#[test]
fn duplicates_need_no_detection_on_channels_without_faults() {
    let (status, report) = explored("--without duplicate-detection --losses 0 --duplicates 0");
    assert_eq!((status, fired(&report, "lose"), fired(&report, "duplicate")), (0, 0, 0));
}

#[test]
fn a_search_that_is_cut_short_is_no_pass() {
    let (status, report) = explored("--max-states 100");
    assert_eq!((status, &report["result"]), (1, &"incomplete".into()));
    assert!(run("explore dispatch --max-states 100 --format html").out.contains("not a pass"));
}

#[test]
fn the_chart_of_the_protocol_is_current() {
    let done = run("explore dispatch --losses 0 --duplicates 0 --format svg");
    assert!(done.out.contains("commit #1 is lost") && done.out.contains("release #2"));
    assert_page_is_current("dispatch.svg", &done.out);
}

#[test]
fn the_letters_for_a_request_do_not_grow_with_the_units() {
    let done = run("simulate dispatch --units 10,100 --requests 1000 --format json");
    let report = done.json();
    assert_eq!((done.status, &report["verdict"]), (0, &"passed".into()));
    let count = |run: usize, key: &str| report["runs"][run][key].as_u64().unwrap();
    let letters = |run| count(run, "protocol_letters") + count(run, "boundary_letters");
    assert!(letters(1) < letters(0) * 5 / 4, "{report}");
    assert!(count(1, "accepted") > 900 && count(1, "lost") > 20 && (800..980).contains(&count(1, "alone")), "{report}");
}

#[test]
fn a_simulation_notices_a_simpler_design() {
    for without in ["protocol", "locks", "duplicate-detection", "exchange"] {
        let done = run(&format!("simulate dispatch --units 3,4 --loss 20 --duplication 20 --without {without}"));
        assert!(done.status == 1 && done.out.contains("violation with"), "{without}: {}", done.out);
    }
}

#[test]
fn only_a_short_run_is_drawn() {
    assert!(run("simulate dispatch --units 3 --requests 10 --format html").out.contains("request #10: "));
    assert!(run("simulate dispatch --units 3 --format html").err.contains("only a short run"));
}

#[test]
fn options_of_the_one_are_refused_for_the_other() {
    for (line, cause) in [
        ("explore dispatch --trains 2 --way 0..3", "for the ERTMS machines"),
        ("explore dispatch --reading published", "only the corrected reading"),
        ("explore dispatch --format dot", "needs --project"),
        ("explore dispatch --without brakes", "expected one of protocol"),
        ("explore M0 --trains 1 --way 0..3 --losses 2", "only for dispatch"),
        ("explore M0 --trains 1 --way 0..3 --format svg", "only for dispatch"),
        ("simulate dispatch --walks 5", "--units and --requests"),
        ("simulate dispatch --units 1", "2..=500"),
        ("simulate M0 --units 3", "only for dispatch"),
    ] {
        let done = run(line);
        assert!(done.status == 2 && done.err.contains(cause), "{line}: {}", done.err);
    }
}
