//! Every released path of this crate whose item now lives in another, with its released signature.
//!
//! cargo-semver-checks cannot follow a re-export across crates, and takes these items for missing. `scripts/semver.py`
//! accepts that only for what is named here.

use std::path::Path;

use anstyle::Style;
use railcheck_formats::FORMAT;
use railcheck_formats::files::{FileError, make_folder, read_bytes, read_text, write_atomically};
use railcheck_formats::json::{Fault, MAX_DEPTH, MAX_ELEMENTS, outline, parse_object};
use railcheck_formats::layout::{
    BAD, GOOD, KNOWN, STRONG, counted, fenced, grouped, markdown, printable, shell_word, wrapped,
};
use railcheck_formats::suggest::did_you_mean;
use railcheck_formats::timetable::gtfs::{Date, Feed, Selection, read, read_feed, route_types};
use railcheck_formats::timetable::{
    Assessment, Conflict, Delay, Draft, Railway, Read, Rules, StoredTimetable, Unchecked, assess_trams, clock,
    encoding, read_case, read_csv,
};
use railcheck_model::tram::{example_net, example_timetable};
use serde_json::Value;

#[test]
fn files() -> Result<(), FileError> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("released-paths");
    let path = folder.join("text");
    make_folder(&folder)?;
    write_atomically(&path, "ü")?;
    assert_eq!(read_text(&path, 1_u64)?, "ü");
    assert_eq!(read_bytes(&path, 1_u64)?, "ü".as_bytes());
    assert_eq!(FileError::new(Path::new("f"), "cause").to_string(), "f: cause");
    assert_eq!(FileError::at(Path::new("f"), &Fault::at("a\nb", 2, "cause")).to_string(), "f:2:1: cause");
    Ok(())
}

#[test]
fn json() {
    assert_eq!((FORMAT, MAX_DEPTH, MAX_ELEMENTS), (1_u32, 32_usize, 1000_usize));
    let whole = "[0, 1]";
    let fault = Fault { line: 1, column: 1, field: String::new(), cause: "cause".to_owned() };
    assert_eq!(fault.within(whole, &whole[4..], "second").column, 5);
    let value: Result<Value, Fault> = parse_object(r#"{"a": 1}"#, MAX_ELEMENTS);
    assert_eq!(outline(&value.unwrap(), 0), "{\"a\":1}\n");
}

#[test]
fn layout_and_suggestions() {
    assert!([STRONG, GOOD, KNOWN, BAD].iter().all(|style: &Style| !style.is_plain()));
    let of_text: [fn(&str) -> String; 4] = [printable, shell_word, markdown, fenced];
    assert_eq!(of_text.map(|write| write("a*")), ["a*", "'a*'", "a\\*", "```text\na*\n```\n"]);
    assert_eq!([grouped(1000_u64), counted(2_u64, "train"), wrapped("a", 1, 0)], ["1,000", "2 trains", " a\n"]);
    assert_eq!(did_you_mean("trian", ["train"]), "; did you mean train?");
}

#[test]
fn a_timetable_from_csv() -> Result<(), Box<dyn std::error::Error>> {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let table = examples.join("overtaking.csv");
    let draft: Draft = read_csv(&table, &read_bytes(&table, 1)?, Some(encoding("utf-8")?))?;
    let rules: Rules = Rules::open(&examples.join("overtaking.toml"))?;
    let delay: Delay = "Y1@Nanjing=10m".parse()?;
    let assessment: Assessment = Railway::new(draft, &rules)?.assess(&[delay], true)?;
    assert!(assessment.html("title", "command").contains(&assessment.totals()));
    assert!(assessment.text(true).contains(assessment.messages[0].heading()));

    let Assessment { read: Read { trips, calls }, notes: _, messages, removed, not_checked, map } = assessment;
    assert!(trips < calls && removed.is_some());
    assert!(map.unwrap().svg().into_string().starts_with("<svg"));
    assert!(!messages[0].place_in_file().is_empty());
    let Conflict { rule: _, station, time, trains, rows, text: _ } = &messages[0];
    assert!(station.is_some() && time.is_some() && !trains.is_empty() && !rows.is_empty());
    assert!(
        not_checked.iter().all(|rule @ Unchecked { rule: _, reason }| !rule.heading().is_empty() && !reason.is_empty())
    );
    assert!(Rules::parse(Path::new("rules"), b"min_stop = 2").is_err());
    assert_eq!(clock(3600_u64), "01:00");
    Ok(())
}

#[test]
fn a_timetable_from_a_feed_or_a_case() {
    let date: Option<Date> = "2026-01-05".parse().ok();
    let selection = Selection { date, route_types: route_types("bus").unwrap(), routes: Vec::new(), encoding: None };
    assert!(read(Path::new("no such feed"), &selection).is_err());
    let error: FileError = read_feed(Feed::of_files([("stops.txt", &b""[..])]), &selection).unwrap_err();
    assert!(error.to_string().contains("routes.txt"));

    let case = serde_json::json!({"timetable": example_timetable(), "net": example_net()}).to_string();
    match read_case(Path::new("case"), &case).unwrap() {
        StoredTimetable::Trams(timetable, net) => assert!(assess_trams(&timetable, &net).read.trips > 0),
        StoredTimetable::Trains(_) => panic!("it is a timetable of trams"),
    }
}
