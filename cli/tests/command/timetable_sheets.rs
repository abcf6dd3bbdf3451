//! `timetable` on CSV files as planners really write them.

use serde_json::json;

use crate::timetable::{check, rules_of};
use crate::{folder_with, run_in};

const HEADER: &str = "train,station,arrival,departure,track\n";

#[test]
fn a_night_train_moves_no_other_and_meets_the_next_morning_only_if_they_run_daily() {
    let early = format!("{HEADER}n,A,,23:50,2\nn,B,0:10,,2\na,A,,2:55,1\na,B,3:10,3:20,1\nb,C,,3:01,1\nb,B,3:12,,1\n");
    assert_eq!(check(&early, "", "").json()["messages"][0]["time"], "03:12");

    let overnight = format!("{HEADER}n,A,,22:00,1\nn,B,5:00,5:20,1\nm,C,,4:30,1\nm,B,5:05,,1\n");
    let once = check(&overnight, "", "").json();
    assert!(once["messages"] == json!([]) && rules_of(&once["not_checked"]).contains(&"next-day"));
    let daily = check(&overnight, "", "--daily").json();
    assert_eq!(daily["messages"].as_array().unwrap().len(), 1);
    assert_eq!(daily["messages"][0]["trains"], json!(["n", "m of the next day"]));
    assert!(!rules_of(&daily["not_checked"]).contains(&"next-day"));
}

#[test]
fn placeholders_stand_for_what_is_not_known() {
    for rows in [
        "a,A,,8:00,?\na,B,8:10,,TBD\nb,A,,8:00,?\nb,B,8:10,,tbd\n",
        "a,A,0:00,10:00,1\na,B,11:00,0:00,1\nb,A,00:00:00,14:00,1\nb,B,15:00,00:00:00,1\n",
        "a,A,,8:00,1\na,B,?,?,1\na,C,8:20,,1\nb,B,8:05,8:15,1\n",
        "a,A,,8:00,1\na,B,~8:10,~8:10,1\na,C,??:??,,1\nb,B,8:05,8:15,1\n",
        "a,A,TBA,TBA,1\nb,B,8:05,8:15,1\n",
    ] {
        let done = check(&format!("{HEADER}{rows}"), "", "");
        assert_eq!((done.status, &done.json()["messages"]), (0, &json!([])), "{rows}");
    }
    // A train may really come at midnight.
    assert_eq!(check(&format!("{HEADER}a,A,0:00,0:05,1\nb,A,,0:02,1\n"), "", "").status, 1);
}

#[test]
fn a_row_for_a_passed_station_keeps_the_train_on_the_single_track() {
    let rules = "line = [{ between = ['A', 'B'], single_track = true }, { between = ['B', 'C'], single_track = true }]";
    for times in [",", "pass,pass", "|,|", "-,-"] {
        let rows = format!("{HEADER}x,A,,8:00,\nx,B,{times},\nx,C,8:20,,\ny,C,,8:02,\ny,B,8:09,8:09,\ny,A,8:19,,\n");
        let messages = &check(&rows, rules, "").json()["messages"];
        assert_eq!(rules_of(messages), ["head-on"]);
        assert!(messages[0]["text"].as_str().unwrap().contains("x (A 08:00, passing B, C 08:20)"));
    }
}

#[test]
fn of_columns_that_look_alike_the_most_fitting_is_read() {
    for csv in [
        "Service,Train No,Stop,Station,Arrival,Departure\nFast,1,yes,A,,8:00\nFast,1,yes,B,8:20,\nFast,2,yes,A,,7:00\n",
        "trip_id,stop_name,stop_sequence,arrival_time,departure_time\n1,B,2,8:20,\n1,A,1,,8:00\n2,A,1,,7:00\n",
    ] {
        let report = check(csv, "", "").json();
        assert_eq!((&report["read"]["trips"], &report["messages"]), (&json!(2), &json!([])), "{csv}");
    }
    check("train,Train,station,arrival,departure\n", "", "").is_refused_with(&["two columns give the train"]);
}

#[test]
fn the_headline_says_when_little_was_checked() {
    let folder = folder_with(&[("t.csv", "train,station,arrival,departure\na,A,,7:00\na,B,7:30,\n")]);
    let text = run_in(folder.path(), "timetable t.csv").out;
    assert!(text.lines().last().unwrap().starts_with("Little could be checked"), "{text}");
    assert!(!run_in(folder.path(), "timetable t.csv --format html").out.contains("conclusion good"));
}
