use std::io::{BufRead, BufReader, Write};

use crate::{command, root, run_with};

const EMPTY_NET: &str = r#"{"fn": "NET.isWellformed", "args": [{"Stops": [], "Connections": []}]"#;

fn answers(options: &str, input: &[u8]) -> (i32, Vec<String>) {
    let done = run_with(&root(), &format!("eval {options}"), input);
    (done.status, done.out.lines().map(str::to_owned).collect())
}

#[track_caller]
fn assert_error(line: &str, part: &str) {
    let (status, lines) = answers("", format!("{line}\n{EMPTY_NET}}}\n").as_bytes());
    assert!(lines[0].starts_with(r#"{"error":"line 1, column "#) && lines[0].contains(part), "{}", lines[0]);
    assert_eq!((status, &*lines[1], lines.len()), (2, r#"{"value":true}"#, 2));
}

#[test]
fn an_erratum_on_a_call_holds_for_that_call_alone() {
    let input = format!("{EMPTY_NET}, \"fix\": [\"empty-net\"]}}\n{EMPTY_NET}, \"note\": 1}}");
    assert_eq!(answers("", input.as_bytes()), (0, vec![r#"{"value":false}"#.into(), r#"{"value":true}"#.into()]));
    assert_eq!(answers("--reading corrected", input.as_bytes()).1[1], r#"{"value":false}"#);
}

#[test]
fn an_undefined_call_is_no_error() {
    let (status, lines) = answers("", br#"{"fn": "NET.getStop", "args": ["A", []]}"#);
    assert_eq!((status, &*lines[0]), (0, r#"{"undefined":"hd of the empty set"}"#));
}

#[test]
fn a_bad_line_is_answered_and_the_next_is_read() {
    assert_error(r#"{"fn": "NET.isInn", "args": []}"#, "did you mean NET.isIn?");
    assert_error(r#"{"fn": "NET.isIn", "args": []}"#, "takes (id: StopId, net: Net)");
    assert_error(
        r#"{"fn": "NET.getStop", "args": ["A", [{"stopId": "A"}]]}"#,
        "args[1][0]: missing field `stopCapacity`",
    );
    assert_error(
        r#"{"fn": "NET.getStop", "args": ["A", [{"stopId": "A", "stopCapacity": 4294967296}]]}"#,
        "from 0 to 4294967295",
    );
    assert_error(r#"{"fn": "NET.getStop", "args": ["A", [{"stopId": "A", "stopId": "B"}]]}"#, "duplicate field");
    assert_error(r#"{"fn": "NET.empty", "fix": ["empty-nets"]}"#, "did you mean empty-net?");
    assert_error(r#"{"let": {"no_such": 1}}"#, "unknown field `no_such`");
    assert_error(r#"{"fn": "#, "the text ends");
    assert_error(r#"{"fn": "NET.getStop", "args": ["A", [["A", 2]]]}"#, "written as an array");
    assert_error("[1]", "expected a JSON object");
}

#[test]
fn input_past_the_limits_is_refused() {
    assert_error(&format!("{{\"args\": {}", "[".repeat(100_000)), "limit of 32 levels");
    assert_error(&format!("{{\"args\": [{}0]}}", "0,".repeat(1000)), "limit of 1000");
    assert_error(&" ".repeat(3 << 20), "limit of 1048576 bytes");
}

#[test]
fn byte_order_marks_and_windows_line_ends_are_read() {
    let line = format!("\u{feff}{EMPTY_NET}}}\r\n");
    let utf16: Vec<u8> = line.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [line.as_bytes(), &utf16] {
        assert_eq!(answers("", input), (0, vec![r#"{"value":true}"#.into()]));
    }
}

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    let mut child = command(&root(), "eval").spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for _ in 0..2 {
        writeln!(input, "{EMPTY_NET}}}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), r#"{"value":true}"#);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn let_sets_constants_for_later_calls_or_for_its_own() {
    let stop =
        r#""fn": "SCHEDULE1.is_dyn_wf_Visit", "args": ["T", {"track": "K", "arr": {"time": 0, "status": "pending"},
        "dep": {"time": 1, "status": "pending"}, "arr_info": null, "dep_info": null}]"#
            .replace('\n', "");
    let (long, short) = (r#""let": {"min_stop_time": 2}"#, r#""let": {"min_stop_time": 0}"#);
    let input = format!("{{{stop}}}\n{{{long}}}\n{{{stop}, {short}}}\n{{\"let\": {{\"min_dep_sep\": 1}}}}\n{{{stop}}}");
    let (yes, ok, no) = (r#"{"value":true}"#, r#"{"ok":true}"#, r#"{"value":false}"#);
    assert_eq!(answers("--reading corrected", input.as_bytes()).1, [yes, ok, yes, ok, no]);
}

#[test]
fn a_unit_outside_its_sort_is_refused() {
    let observers = r#""rUCs": [["u", ["b"]]], "UPs": [["u", [["a", "b"]]]], "UΩ": [["u", [[["a", "b"]]]]]"#;
    for call in [r#""fn": "ROUTE.is_Route", "args": [[["a", "b"]]]"#, r#""fn": "PATH.U_from_P", "args": [["a", "b"]]"#]
    {
        let input = format!(
            "{{{call}, \"let\": {{{observers}}}}}\n{{{call}, \"let\": {{\"lUCs\": [[\"u\", [\"a\"]]], {observers}}}}}"
        );
        let (_, lines) = answers("--reading corrected", input.as_bytes());
        assert!(lines[0].contains("not in U") && !lines[0].contains("value"), "{}", lines[0]);
        assert!([r#"{"value":true}"#, r#"{"value":"u"}"#].contains(&&*lines[1]), "{}", lines[1]);
    }
}

#[test]
fn the_sort_of_trains_is_not_empty_when_a_call_names_none() {
    let call = br#"{"fn": "TIMETABLE1.is_stat_wf_TT", "args": [{"stations": [], "lines": []}, {"visits": [], "relations": []}]}"#;
    assert_eq!(answers("", call).1, [r#"{"value":false}"#]);
    assert_eq!(answers("--fix train-without-visits", call).1, [r#"{"value":true}"#]);
}

#[test]
fn one_function_of_the_relations_must_serve_every_timetable() {
    let visit = |arr_info: &str, dep_info: &str| {
        let at = r#"{"time": 0, "status": "pending"}"#;
        format!(r#"{{"track": "K", "arr": {at}, "dep": {at}, "arr_info": {arr_info}, "dep_info": {dep_info}}}"#)
    };
    let first = visit("null", r#"{"station": "B", "line": "L", "line_time": 0}"#);
    let last = visit(r#"{"station": "A", "line": "L"}"#, "null");
    let timetable = |train: &str| {
        let relations = r#"[["A", [{"Disconnection": {"trains": ["S", "X"], "separation": 1}}]]]"#;
        format!(r#"{{"visits": [[["A", "{train}"], {first}], [["B", "{train}"], {last}]], "relations": {relations}}}"#)
    };
    let is_delegable = |options: &str, timetables: &[String]| {
        let arguments = format!(r#"["delete_first_visit", [["A", "S"], ["A", "T"]], [{}]]"#, timetables.join(", "));
        let constants = r#"{"du_of": [["A", "D"], ["B", "D"]]}"#;
        let call = format!(r#"{{"fn": "DIST_SCHEDULE0.weakly_delegable", "args": {arguments}, "let": {constants}}}"#);
        answers(options, call.as_bytes()).1.remove(0)
    };
    let both = [timetable("S"), timetable("T")];
    assert_eq!(is_delegable("", &both[..1]), r#"{"value":true}"#);
    assert_eq!(is_delegable("", &both[1..]), r#"{"value":true}"#);
    assert_eq!(is_delegable("", &both), r#"{"value":false}"#);
    assert_eq!(is_delegable("--fix relations-lack-train", &both), r#"{"value":true}"#);
}
