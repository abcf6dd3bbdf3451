//! `timetable --reschedule`.

use std::fs;

use serde_json::{Value, json};

use crate::timetable::{check, rules_of};
use crate::{folder_with, root, run, run_in};

const STORY: &str = "timetable examples/overtaking.csv --rules examples/overtaking.toml --reschedule";
const HEADER: &str = "train,station,arrival,departure,track\n";

/// Each adjustment but the given delays, as its time and its words.
fn adjustments(report: &Value) -> Vec<String> {
    let all = report["proposal"]["adjustments"].as_array().unwrap().iter().filter(|action| action["kind"] != "delay");
    all.map(|action| format!("{} {}", action["time"].as_str().unwrap(), action["text"].as_str().unwrap())).collect()
}

fn minutes(report: &Value) -> [Option<u64>; 2] {
    ["disruption_seconds", "disruption_in_order_seconds"]
        .map(|key| report["proposal"][key].as_u64().map(|seconds| seconds / 60))
}

#[test]
fn the_slow_train_waits_for_an_express_that_is_a_little_late_and_goes_first_if_it_is_very_late() {
    let late = run(&format!("{STORY} --delay Y1@Nanjing=10m --format json"));
    assert_eq!((late.status, minutes(&late.json())), (0, [Some(4 * 10 + 4); 2]));
    assert_eq!(adjustments(&late.json())[0], "09:26 Hold K542 at Danyang: it leaves 4 min late.");
    assert_eq!(late.json()["proposal"]["is_proven"], true);

    let very_late = run(&format!("{STORY} --delay Y1@Nanjing=40m --format json")).json();
    assert!(adjustments(&very_late).iter().any(|text| text.contains("Let K542 leave Danyang before Y1")));
    assert!(minutes(&very_late)[0] < minutes(&very_late)[1]);
    assert_eq!(run(&format!("{STORY} --format json")).json()["proposal"]["outcome"], "as-required");
}

#[test]
fn another_track_is_used_only_where_the_rules_offer_one() {
    let rows = format!("{HEADER}a,B,8:00,8:05,1\na,C,8:15,,1\nb,A,,8:06,1\nb,B,8:10,,1\n");
    let with = |rules| adjustments(&check(&rows, rules, "--delay a@B=6m --reschedule").json());
    assert_eq!(with(""), ["08:08 Hold b at A: it leaves 2 min late."]);
    assert_eq!(
        with("station = [{ name = 'B', tracks = ['1', '2'] }]"),
        ["08:10 Put b on track 2 at B, in place of 1."]
    );
}

#[test]
fn a_train_that_has_left_is_not_held_where_it_was() {
    let rows = format!("{HEADER}a,B,8:00,8:05,1\na,C,8:15,,1\nb,A,,7:50,1\nb,B,8:10,,1\n");
    let report = check(&rows, "", "--delay a@B=6m --reschedule").json();
    assert_eq!(adjustments(&report), ["08:12 Let b wait outside B: it arrives 2 min late."]);
}

#[test]
fn the_weights_decide_whether_a_transfer_is_kept() {
    let rows = format!("{HEADER}a,A,,8:00,1\na,B,8:10,,1\nb,B,,8:15,2\nb,C,8:30,,1\n");
    let transfer = "transfer = [{ station = 'B', from = 'a', to = 'b', time = '5m' }]\n[disruption]\n";
    let with = |weights: &str| check(&rows, &format!("{transfer}{weights}"), "--delay a@A=10m --reschedule").json();
    assert_eq!(adjustments(&with("")), ["08:25 Hold b at B: it leaves 10 min late."]);
    for (weights, disruption) in [("broken_transfer = '9m'", 10 + 9), ("trains = { b = 4 }", 10 + 30)] {
        assert_eq!(adjustments(&with(weights)), ["08:15 Give up the transfer from a to b at B."]);
        assert_eq!(minutes(&with(weights))[0], Some(disruption));
    }
}

#[test]
fn old_conflicts_stay_after_a_delay_and_are_mended_without_one() {
    let rows = format!("{HEADER}a,A,9:00,9:05,1\nb,A,9:02,9:06,1\nc,B,,8:00,1\nc,C,8:10,,1\n");
    assert!(adjustments(&check(&rows, "", "--delay c@B=1m --reschedule").json()).is_empty());
    let mended = check(&rows, "", "--reschedule").json();
    assert_eq!((rules_of(&mended["proposal"]["mends"]), &mended["messages"]), (vec!["track-occupied"], &json!([])));
}

#[test]
fn where_nothing_helps_there_is_no_proposal_and_no_file() {
    let folder = folder_with(&[
        ("t.csv", &format!("{HEADER}a,A,,8:00,1\na,B,8:10,,1\n")),
        ("r.toml", "line = [{ between = ['A', 'B'], capacity = 0 }]"),
    ]);
    let done = run_in(folder.path(), "timetable t.csv --rules r.toml --reschedule --out new.csv --format json");
    assert_eq!((done.status, done.json()["proposal"]["outcome"].as_str()), (1, Some("not-found")));
    assert!(!folder.path().join("new.csv").exists());
    run_in(folder.path(), "timetable t.csv --reschedule --out ./t.csv").is_refused_with(&["overwrite"]);
}

#[test]
fn the_written_proposal_keeps_names_as_text_and_checks_clean() {
    let read = |name: &str| fs::read_to_string(root().join("examples").join(name)).unwrap();
    let csv =
        read("overtaking.csv").replace("K542", "=K+542").replace("Wuxi", "\"Wúxī, east\"").replace("Zhenjiang", "007");
    let folder = folder_with(&[("t.csv", &csv), ("r.toml", &read("overtaking.toml"))]);
    let done =
        run_in(folder.path(), "timetable t.csv --rules r.toml --delay Y1@Nanjing=10m --reschedule --out new.csv");
    let written = fs::read_to_string(folder.path().join("new.csv")).unwrap();
    assert!(done.status == 0 && written.contains("\n'=K+542,'007,08:42,08:45,2,main\n"), "{written}");

    let again = run_in(folder.path(), "timetable new.csv --rules r.toml --reschedule --out again.csv");
    assert_eq!((again.status, fs::read_to_string(folder.path().join("again.csv")).unwrap()), (0, written));
}

#[test]
fn the_page_shows_before_and_after() {
    let page = run(&format!("{STORY} --delay Y1@Nanjing=10m --format html")).out;
    assert_eq!(page.matches("<svg").count(), 2);
    assert!(
        ["Running map before", "A red ring is a conflict", "Grey: as planned", "Hold K542"]
            .iter()
            .all(|words| page.contains(words))
    );
}
