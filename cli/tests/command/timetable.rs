//! `timetable`, on CSV and case files.

use std::fs;

use serde_json::{Value, json};

use crate::{Run, folder_with, root, run, run_in};

/// Two trains that follow each other and one that comes back, all well apart.
const CLEAN: &str = "train,station,arrival,departure,track,line
one,Aå,7:00,7:05,1,main
one,B,7:25,7:30,1,
two,Aå,7:40,7:45,2,main
two,B,8:05,8:10,2,
back,B,8:40,8:45,1,main
back,Aå,9:05,9:10,1,
";
const RULES: &str = "min_stop = '2m'
separation = { arrivals = '2m', departures = '2m', arrival_and_departure = '2m', same_line = '4m' }
line = [{ between = ['Aå', 'B'], single_track = true, capacity = 2 }]
transfer = [{ station = 'B', from = 'two', to = 'back', time = '5m' }]
";

pub fn check(csv: &str, rules: &str, options: &str) -> Run {
    run_in(
        folder_with(&[("t.csv", csv), ("r.toml", rules)]).path(),
        &format!("timetable t.csv --rules r.toml --format json {options}"),
    )
}

pub fn rules_of(messages: &Value) -> Vec<&str> {
    messages.as_array().unwrap().iter().map(|message| message["rule"].as_str().unwrap()).collect()
}

#[test]
fn a_conflict_of_each_kind_is_reported_exactly_once() {
    let clean = check(CLEAN, RULES, "");
    assert_eq!((clean.status, rules_of(&clean.json()["not_checked"])), (0, vec!["network"]));
    for (rule, rows, more_rules) in [
        ("leaves-before-arriving", "x,C,12:10,12:00,1,", ""),
        ("short-stop", "x,C,12:00,12:01,1,", ""),
        ("arrival-separation", "x,B,7:26,7:50,3,", ""),
        ("departure-separation", "x,B,7:10,7:31,3,", ""),
        ("arrival-departure-separation", "x,B,7:31,7:50,3,", ""),
        ("track-occupied", "x,B,7:28,7:50,1,", ""),
        ("line-separation", "x,Aå,6:50,7:08,3,main\nx,B,7:34,7:37,3,", ""),
        ("overtaking", "x,Aå,6:50,7:10,3,main\nx,B,7:20,7:22,3,", ""),
        ("line-full", "x,Aå,6:50,7:15,3,main\nx,B,7:34,7:37,3,", "capacity = 1"),
        ("head-on", "x,B,7:10,7:15,3,main\nx,Aå,7:30,7:35,3,", ""),
        ("running-time", "x,C,12:00,12:05,1,\nx,D,11:50,11:55,1,", ""),
        ("relation-broken", "", "time = '41m'"),
    ] {
        let replaced = if rule == "line-full" { "capacity = 2" } else { "time = '5m'" };
        let done = check(
            &format!("{CLEAN}{rows}"),
            &RULES.replace(replaced, if more_rules.is_empty() { replaced } else { more_rules }),
            "",
        );
        assert_eq!((done.status, rules_of(&done.json()["messages"])), (1, vec![rule]));
    }
    assert_eq!(check(CLEAN, &RULES.replace("'5m'", "'40m'"), "").status, 0);
}

#[test]
fn without_tracks_and_lines_nothing_conflicts_on_them() {
    let report = check("train,station,arrival,departure\na,A,,7:00\na,B,7:30,\nb,A,,7:00\nb,B,7:10,\n", "", "").json();
    assert_eq!(report["messages"], json!([]));
    assert!(
        ["track-occupied", "overtaking", "head-on", "line-full"]
            .iter()
            .all(|rule| rules_of(&report["not_checked"]).contains(rule))
    );
}

#[test]
fn a_train_does_not_arrive_where_it_begins_or_leave_where_it_ends() {
    let rules = "separation = { arrivals = '2m', departures = '2m', arrival_and_departure = '2m' }";
    let report =
        check("train,station,arrival,departure\na,A,,7:00\na,B,7:30,\nb,B,,7:31\nb,A,8:00,\n", rules, "").json();
    assert_eq!(rules_of(&report["messages"]), ["arrival-departure-separation"]);
}

#[test]
fn conflicts_are_found_however_the_rows_and_rules_put_them() {
    let single = "line = [{ between = ['A', 'B'], single_track = true }, { name = 'up', capacity = 1 }]";
    for (rows, rules, found) in [
        ("u,A,,8:00,1,up\nu,B,8:20,,1,\nd,B,,8:05,2,down\nd,A,8:25,,2,", single, &["head-on"][..]),
        ("u,A,,8:00,1,up\nu,B,8:20,,1,\nv,A,,8:00,2,up\nv,B,8:20,,2,", single, &["line-full", "overtaking"]),
        ("n,A,,23:50,1,\nn,B,0:10,0:20,1,\nm,B,,24:15,1,", "", &["track-occupied"]),
        ("t,B,8:10,,1,\nt,B,,8:20,1,\nu, \"B\",8:13,8:16,1,", "", &["track-occupied"]),
        (
            "r,A,,8:00,1,\nr,B,8:10,8:12,1,\nr,A,8:40,,1,\nx,A,,8:42,2,\nx,C,8:55,,1,",
            "transfer = [{ station = 'A', from = 'r', to = 'x', time = '5m' }]",
            &["relation-broken"],
        ),
    ] {
        let report = check(&format!("train,station,arrival,departure,track,line\n{rows}"), rules, "").json();
        assert_eq!(rules_of(&report["messages"]), found, "{rows}");
    }
}

#[test]
fn files_as_people_save_them_give_the_same_result() {
    let csv = format!("{CLEAN}x,Aå,7:03,7:20,1,\n");
    let messages = |bytes: &[u8]| {
        let folder = folder_with(&[]);
        fs::write(folder.path().join("t.csv"), bytes).unwrap();
        let report = run_in(folder.path(), "timetable t.csv --format json").json();
        report["messages"]
            .as_array()
            .unwrap()
            .iter()
            .map(|m| format!("{} {}", m["station"], m["text"]))
            .collect::<Vec<_>>()
    };
    let untidy = format!(
        "Winter timetable\r\n\r\n{}",
        csv.replace(',', " ; ").replace("train", "Train").replace("7:03", "07:03:00").replace('\n', "\r\n;;\r\n")
    );
    let wide: Vec<u8> = format!("\u{feff}{csv}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy: Vec<u8> = csv.chars().map(|c| c as u8).collect();
    assert_eq!(messages(csv.as_bytes()).len(), 1);
    for variant in [format!("\u{feff}{csv}").as_bytes(), untidy.as_bytes(), &wide, &legacy] {
        assert_eq!(messages(variant), messages(csv.as_bytes()));
    }
}

#[test]
fn a_run_goes_on_past_midnight_and_a_loop_is_split() {
    let report = check(
        "train,station,arrival,departure,track\nn,A,,23:50,1\nn,B,0:10,0:15,1\nn,A,0:30,,1\nm,B,24:12,24:20,1\n",
        "",
        "",
    )
    .json();
    assert_eq!(
        (rules_of(&report["messages"]), &report["messages"][0]["time"]),
        (vec!["track-occupied"], &json!("24:12"))
    );
    assert_eq!(report["messages"][0]["rows"], json!([3, 5]));
    assert!(report["notes"].to_string().contains("Split"));
}

#[test]
fn what_is_ambiguous_is_refused_with_file_row_and_cause() {
    for (row, cause) in [
        ("x,B,7.05,,,", "7.05"),
        (",B,7:05,,,", "train is missing"),
        ("x,b,7:05,,,", "is \"B\" in row 3"),
        ("x,B,,,,", "neither"),
        ("x,B,7:05,,01,", "is \"1\" in row 2"),
        ("x,Aa\u{30a},7:05,,,", "in row 2"),
        ("x,B,7:05,,,\"\ny,B,7:05,,,\"", "not closed"),
        ("x,B,7:05,,,,,more", "8 cells"),
        ("x,\"B,7:05,,,\ny,B,7:05,,,", "not closed"),
    ] {
        check(&format!("{CLEAN}\n{row}"), "", "").is_refused_with(&["t.csv, row 9", cause]);
    }
    let folder = folder_with(&[]);
    fs::write(folder.path().join("t.csv"), [CLEAN.as_bytes(), b"x\xff,B,7:05,,,"].concat()).unwrap();
    run_in(folder.path(), "timetable t.csv").is_refused_with(&["row 8", "not UTF-8"]);
    check("train,station,departure\n", "", "").is_refused_with(&["no column arrival"]);
    check(CLEAN, "\nmin_stop = 2", "").is_refused_with(&["r.toml:2:", "90s"]);
    check(CLEAN, "[[line]]\nbetween = ['B', 'Aå', 'B']", "").is_refused_with(&["r.toml:1:", "two stations"]);
    check(CLEAN, "[[line]]\nbetween = ['B', 'Z']", "").is_refused_with(&["r.toml:1:", "no station \"Z\""]);
}

#[test]
fn a_delay_shows_only_what_it_adds_and_removes() {
    let story = "timetable examples/overtaking.csv --rules examples/overtaking.toml --format json";
    assert_eq!([run(story).status, run(&format!("{story} --delay Y1@Nanjing=1m")).status], [0, 0]);
    let late = run(&format!("{story} --delay Y1@Nanjing=10m")).json();
    assert!(late["messages"].as_array().unwrap().iter().all(|m| m["station"] == "Danyang" && m["time"] == "09:22"));
    assert!(rules_of(&late["messages"]).contains(&"departure-separation"));
    assert_eq!(run(&format!("{story} --delay Y1@Nanjing=10m --delay K542@Danyang=4m")).status, 0);

    let eased = check(CLEAN, &RULES.replace("'5m'", "'41m'"), "--delay back@B=1m").json();
    assert_eq!((rules_of(&eased["messages"]), rules_of(&eased["removed"])), (vec![], vec!["relation-broken"]));
    check(CLEAN, "", "--delay three@B=1m").is_refused_with(&["no train \"three\""]);
}

#[test]
fn the_case_files_of_both_models_are_read() {
    for (name, rule) in [("tram.zero-dwell", "tram-timetable"), ("rescheduling.closed-line", "line-full")] {
        let snapshot = fs::read_to_string(root().join(format!("snapshots/{name}.snap"))).unwrap();
        let done = run_in(
            folder_with(&[("c.json", snapshot.split_once("\n---\n").unwrap().1)]).path(),
            "timetable c.json --format json",
        );
        assert!(done.status == 1 && rules_of(&done.json()["messages"]).contains(&rule), "{}", done.out);
    }
    run_in(folder_with(&[("c.json", "{}")]).path(), "timetable c.json").is_refused_with(&["c.json:1:1", "\"tt\""]);
}
