//! `timetable`, on a small GTFS feed.

use serde_json::json;

use crate::{Run, folder_with, run_in, write_zip};

const FEED: &str = include_str!("../../../fuzz/seeds/gtfs/small.txt");

fn files(feed: &str) -> Vec<(&str, &str)> {
    feed.split('=').filter_map(|file| file.split_once('\n')).collect()
}

fn check(feed: &str, options: &str) -> Run {
    run_in(folder_with(&files(feed)).path(), &format!("timetable . --format json {options}"))
}

#[test]
fn the_calendar_and_the_routes_select_the_trips() {
    let read = |options| check(FEED, options).json()["read"].clone();
    assert_eq!(
        [read(""), read("--date 2024-01-06")],
        [json!({"trips": 3, "calls": 8}), json!({"trips": 1, "calls": 1})]
    );
    assert_eq!(
        [&read("--route-type bus")["trips"], &read("--route b")["trips"], &read("--route-type all")["trips"]],
        [1, 1, 4]
    );
    assert!(check(FEED, "").json()["notes"][0].as_str().unwrap().contains("Monday 2024-01-01"));
    check(FEED, "--date 2024-01-02").is_refused_with(&["from 2024-01-01 to 2024-01-31"]);
}

#[test]
fn platforms_are_tracks_and_a_timed_transfer_is_a_relation() {
    let report = check(&FEED.replace("in,B,2,,", "in,B,2,24:00:00,24:00:00"), "").json();
    let texts: Vec<_> = report["messages"]
        .as_array()
        .unwrap()
        .iter()
        .map(|m| format!("{} {} {}", m["station"], m["time"], m["text"]).replace('"', ""))
        .collect();

    assert_eq!(
        texts,
        [
            "Aston 24:11 out needs track 1, which in holds from 24:10 to 24:15.",
            "Burton 24:21 out leaves 21 min after in arrives, and should wait for 25 min."
        ]
    );
    assert!(report["notes"].to_string().contains("Frequencies turn 1 trip into 2 trains"));

    // The time of `in` at Burton is only estimated.
    let estimated = check(FEED, "").json();
    assert_eq!(estimated["messages"].as_array().unwrap().len(), 1);
    assert!(estimated["not_checked"].to_string().contains("for want of exact times: 1 transfer"));
}

#[test]
fn a_zip_with_a_folder_in_it_gives_the_same() {
    let (folder, named) = (folder_with(&[]), FEED.replace('=', "=feed/"));
    write_zip(&folder.path().join("f.zip"), &files(&named));
    assert_eq!(run_in(folder.path(), "timetable f.zip --format json").out, check(FEED, "").out);
}

#[test]
fn a_bad_or_huge_feed_is_refused() {
    check(&FEED.replace("in,B,2", "in,Q,2"), "").is_refused_with(&["stop_times.txt, row 3", "no stop \"Q\""]);
    check(&FEED.replace("20240131", "soon"), "").is_refused_with(&["calendar.txt, row 2"]);
    check(&FEED.replace("in,B,2", "in,B,two"), "").is_refused_with(&["stop_times.txt, row 3", "stop_sequence"]);
    check(&FEED.replace("24:21:00", "24:2x:00"), "").is_refused_with(&["stop_times.txt, row 6", "24:2x:00"]);
    check(&FEED.replace("week,20240102,2", "week,20240102,7"), "").is_refused_with(&["calendar_dates.txt, row 2"]);
    check(&FEED.replace("8:00:00,1800", "999:00:00,1"), "").is_refused_with(&["frequencies.txt, row 2", "limit"]);
    let folder = folder_with(&files(FEED));
    std::fs::File::create(folder.path().join("stop_times.txt")).unwrap().set_len(2 << 30).unwrap();
    run_in(folder.path(), "timetable .").is_refused_with(&["limit of 1024 MiB"]);
}
