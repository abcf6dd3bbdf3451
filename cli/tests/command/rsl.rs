//! `rsl`, and the commands that take `--rsl`.

use std::fs;

use serde_json::{Value, json};

use crate::{folder_with, root, run, run_in, run_with};

fn depot() -> String {
    fs::read_to_string(root().join("examples/DEPOT.rsl")).unwrap()
}

#[test]
fn a_report_has_tests_and_places_and_depends_on_no_thread() {
    let report = run("rsl examples/DEPOT.rsl --format json").json();
    assert_eq!((&report["errors"], &report["tests"][1]["outcomes"]), (&json!([]), &json!(["\"IC\"", "\"RE\""])));
    let failing = report["results"].as_array().unwrap().iter().filter(|result| result["verdict"] != "passed");
    let places: Vec<Value> = failing.map(|result| json!([result["id"], result["file"], result["line"]])).collect();
    assert_eq!(
        places,
        [
            json!(["DEPOT/enter/application", "examples/DEPOT.rsl", 13]),
            json!(["DEPOT/leaving_frees", "examples/DEPOT.rsl", 25])
        ]
    );
    assert_eq!(run("rsl examples/DEPOT.rsl --format json --jobs 1").json(), report);
    for engine in ["quickcheck", "exhaustive"] {
        assert_eq!(run(&format!("rsl examples/DEPOT.rsl DEPOT/enter/app --engine {engine}")).status, 1);
    }
}

#[test]
fn errors_come_with_their_lines_and_a_report() {
    let folder = folder_with(&[
        ("A.rsl", "MISSING\nscheme A = class end"),
        ("B.rsl", "scheme B = class\n  value x : Int = y\nend"),
    ]);
    let done = run_in(folder.path(), "rsl B.rsl --format json");
    done.is_refused_with(&["B.rsl:2:19", "value x : Int = y", "^"]);
    assert_eq!(
        done.json()["errors"],
        json!([{"file": "B.rsl", "line": 2, "column": 19, "message": "there is no value y"}])
    );
    run_in(folder.path(), "rsl A.rsl").is_refused_with(&["A.rsl:1:1", "there is no file MISSING.rsl"]);
    run_in(folder.path(), "rsl C.rsl").is_refused_with(&["C.rsl"]);
    run_in(folder.path(), "eval --rsl B.rsl").is_refused_with(&["1 error"]);
}

#[test]
fn contexts_are_found_however_their_files_were_saved() {
    let folder = folder_with(&[
        ("T.rsl", "\u{feff}lib/Base\r\nscheme T = extend Base with class test_case name end\r\n"),
        ("C.rsl", "C scheme C = class end"),
    ]);
    fs::create_dir(folder.path().join("lib")).unwrap();
    fs::write(folder.path().join("lib/BASE.RSL"), b"scheme Base = class -- \xf8\r value name : Text = \"K\xf8ge\" end")
        .unwrap();
    assert!(run_in(folder.path(), "rsl t --tests-only").out.starts_with("[] \"Køge\""));
    run_in(folder.path(), "rsl C.rsl").is_refused_with(&["circle"]);
}

#[test]
fn tests_decide_the_status_as_documented() {
    for (test, status, strict) in [("false", 0, 0), ("hd {1, 2}", 0, 1), ("hd {}", 1, 1)] {
        let folder = folder_with(&[("S.rsl", &format!("scheme S = class test_case {test} end"))]);
        assert_eq!(
            ["", "--strict"].map(|flag| run_in(folder.path(), &format!("rsl S.rsl --tests-only {flag}")).status),
            [status, strict],
            "{test}"
        );
    }
}

#[test]
fn saved_cases_and_a_baseline_show_a_repair() {
    let repaired = depot().replace("pre t ~isin trains(d)", r"pre t ~isin trains(d) /\ s isin dom d");
    let folder = folder_with(&[("DEPOT.rsl", &depot()), ("NEW.rsl", &repaired)]);
    fs::write(folder.path().join("old.json"), run_in(folder.path(), "rsl DEPOT.rsl --save cases --format json").out)
        .unwrap();
    assert_eq!(run_in(folder.path(), "replay cases").status, 0);
    let again = run_in(folder.path(), "replay cases --rsl NEW.rsl --format json").json();
    assert_eq!([&again["results"][0]["verdict"], &again["results"][1]["verdict"]], ["vacuous", "refuted"]);
    let changes = run_in(folder.path(), "rsl NEW.rsl --baseline old.json --format json").json();
    assert_eq!(
        (&changes["changes"][0]["id"], &changes["changes"][0]["after"]),
        (&json!("DEPOT/enter/application"), &json!("passed"))
    );
}

#[test]
fn eval_reads_values_by_their_types() {
    let text = "scheme S = class type P :: x : Nat  y : Real, T == none | some(P) variable calls : Nat := 0
        value scale : Nat, f : T >< Text -> write calls T >< Nat
              f(t, s) is calls := calls + len s ; (case t of some(p) -> some(mk_P(x(p) * scale, y(p) / 3.0)), _ -> t end, calls) end";
    let call = r#"{"fn": "S.f", "args": [{"some": [{"x": 2, "y": 0.5}]}, "ab"]}"#;
    let lines = [
        call,
        r#"{"let": {"scale": 10}}"#,
        call,
        r#"{"fn": "f", "args": ["none", "c"]}"#,
        &call.replace("2,", "-2,"),
        &call.replace("\"y\"", "\"x\""),
    ];
    let done = run_with(folder_with(&[("S.rsl", text)]).path(), "eval --rsl S.rsl", lines.join("\n").as_bytes());
    let answers: Vec<Value> = done.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(answers[0]["unknown"].as_str().unwrap().starts_with("scale has no definition"));
    assert_eq!(
        answers[2..4],
        [json!({"value": [{"some": [{"x": 20, "y": "1/6"}]}, 2]}), json!({"value": ["none", 3]})]
    );
    assert!(answers[4]["error"].as_str().unwrap().contains("args[0].some[0].x"), "{}", done.out);
    assert!(answers[5]["error"].as_str().unwrap().contains("duplicate field `x`"), "{}", done.out);
}

#[test]
fn a_file_tests_an_implementation() {
    let folder =
        folder_with(&[("DEPOT.rsl", &depot()), ("WRONG.rsl", &depot().replace("<.t.> ^ d(s)", "d(s) ^ <.t.>"))]);
    let conform = |file: &str, to: &str| {
        run_in(
            folder.path(),
            &format!(
                "conform --rsl DEPOT.rsl {file} --format json -- {} eval --rsl {to}",
                env!("CARGO_BIN_EXE_railcheck")
            ),
        )
    };
    let vectors = run_in(folder.path(), "vectors --rsl DEPOT.rsl --count 60").out;
    assert_eq!(vectors.lines().count(), 60);
    fs::write(folder.path().join("v.jsonl"), vectors).unwrap();
    assert_eq!(
        [
            conform("", "DEPOT.rsl").status,
            conform("v.jsonl", "DEPOT.rsl").status,
            conform("v.jsonl", "WRONG.rsl").status
        ],
        [0, 0, 1]
    );
    let disagreements = &conform("", "WRONG.rsl").json()["disagreements"];
    assert!(
        disagreements[0]["notation"].as_str().unwrap().starts_with("DEPOT.enter(") && disagreements[1].is_null(),
        "{disagreements}"
    );
}

#[test]
fn drift_names_what_differs_is_added_or_is_removed() {
    let net = |least: u32| {
        format!("scheme NET = class
            type Stop :: stopId : Text  stopCapacity : Nat, Connection :: capacity : Nat  drivingTime : Nat  headway : Nat  Stops : Stop-set,
                 Net :: Stops : Stop-set  Connections : Connection-set
            value validateStops : Net -> Bool  validateStops(n) is all s : Stop :- s isin Stops(n) => stopCapacity(s) >= {least},
                  size : Net -> Nat  size(n) is card Stops(n) end")
    };
    for (least, expected) in [(1, None), (2, Some("differs"))] {
        let report =
            run_in(folder_with(&[("NET.rsl", &net(least))]).path(), "rsl NET.rsl --against tram --format json").json();
        let change = |id: &str| {
            report["differences"]
                .as_array()
                .unwrap()
                .iter()
                .find(|own| own["id"] == id)
                .and_then(|own| own["change"].as_str())
        };
        assert_eq!(
            [change("NET.validateStops"), change("NET.size"), change("NET.isIn")],
            [expected, Some("added"), Some("removed")]
        );
    }
}
