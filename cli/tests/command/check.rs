use crate::{command, root, run};

#[test]
fn the_report_does_not_depend_on_the_number_of_threads() {
    let report = |jobs| run(&format!("check tram/net/ tram/timetable/1 --seed 9 --jobs {jobs} --format json")).out;
    assert_eq!(report(1), report(4));
}

#[test]
fn filtering_does_not_change_a_result() {
    let id = "tram/timetable/13-headway/rejects-invalid";
    let among_others = run("check tram/timetable/1 --format json").json();
    let among_others = among_others["results"].as_array().unwrap().iter().find(|result| result["id"] == id).unwrap();
    assert_eq!(*among_others, run(&format!("check {id} --format json")).json()["results"][0]);
    assert!(among_others["counterexample"]["timetable"].is_array());
}

#[test]
fn every_engine_finds_a_defect_and_clears_its_repair() {
    for (engine, clean) in [("proptest", "passed"), ("quickcheck", "passed"), ("exhaustive", "exhausted")] {
        for (fix, verdict) in [("", "refuted"), ("--fix empty-net", clean)] {
            let done = run(&format!("check tram/net/8-not-empty/rejects --engine {engine} {fix} --format json"));
            assert_eq!(
                (done.status, done.json()["results"][0]["verdict"].as_str()),
                (0, Some(verdict)),
                "{engine} {fix}"
            );
        }
    }
}

#[test]
fn an_unexpected_verdict_fails_and_says_how_to_repeat_it() {
    let done = run("check tram/hd/acceptance --cases 1 --seed 3");
    assert_eq!(done.status, 1);
    assert!(done.out.contains("expected refuted"), "{}", done.out);
    let repeat = done.out.lines().find_map(|line| line.trim().strip_prefix("repeat: railcheck ")).unwrap();
    assert_eq!(run(repeat).out, done.out);
}

#[test]
fn a_summary_has_the_verdicts_of_a_full_report() {
    let totals = |options: &str| {
        let done = run(&format!("check tram/net/ tram/hd/ {options}"));
        done.out.lines().filter(|line| line.starts_with("tram: ") || line.contains("unexpected")).collect::<String>()
    };
    assert!(totals("").contains("3 refuted"));
    assert_eq!(totals(""), totals("--verbose"));
}

#[test]
fn mistyped_names_get_a_suggestion() {
    run("check tram/timetabel/").is_refused_with(&["did you mean tram/timetable/?"]);
    run("check tram/net/ nothing").is_refused_with(&["\"nothing\""]);
    run("check --fix empty-nett").is_refused_with(&["did you mean empty-net?"]);
    run("findings zero-dwel").is_refused_with(&["did you mean tram/zero-dwell?"]);
    for mistyped in ["check tram/zero-dwel", "check zero-dwlel", "list tram/zero-dwlel", "findings zreo-dwell"] {
        run(mistyped).is_refused_with(&["did you mean tram/zero-dwell?"]);
    }
    run("list --functions NET.isin").is_refused_with(&["did you mean NET.isIn?"]);
}

#[test]
fn a_finding_selects_the_obligations_that_show_it() {
    let listed = run("list tram/second-plan --format json").json();
    assert_eq!(listed["obligations"][0]["id"], "tram/addTram/keeps-one-plan-a-tram");
    assert_eq!(listed["obligations"][0]["expected"], "refuted");
}

#[test]
fn a_pipe_gets_no_colour_and_no_progress() {
    let done = run("check tram/net/");
    assert!(done.out.contains("empty-net") && !done.out.contains('\x1b'));
    assert_eq!(done.err, "");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = command(&root(), "check tram/net/ --verbose").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
