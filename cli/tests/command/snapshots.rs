//! The verdict table and each finding's example, against `snapshots/`.

use std::collections::BTreeSet;
use std::fs;

use railcheck_formats::case_file::{CaseFile, file_stem};
use railcheck_theorems::{findings, obligations};

use crate::{assert_page_is_current, root, run, run_in};

fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(root().join("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

#[test]
fn the_verdicts_and_the_examples_are_as_reviewed() {
    let folder = tempfile::tempdir().unwrap();
    let done = run_in(folder.path(), "check --save . --format json");
    let (report, mut table) = (done.json(), String::new());
    for result in report["results"].as_array().unwrap() {
        let (id, verdict) = (result["id"].as_str().unwrap(), result["verdict"].as_str().unwrap());
        assert_eq!(result["verdict"], result["expected"], "{id}");
        assert!(verdict != "passed" || result["hits"].as_u64().unwrap() >= 1000, "{id}");
        table += &format!("{verdict:11} {id}\n");
    }
    assert_eq!(done.status, 0);
    assert_snapshot("verdicts", &table);
    for finding in findings() {
        let name = file_stem(&finding.id);
        assert_snapshot(&name, &fs::read_to_string(folder.path().join(format!("{name}.json"))).unwrap());
    }
}

#[test]
fn every_stored_example_is_fair_and_is_gone_with_its_repair() {
    for finding in findings() {
        let path = root().join(format!("snapshots/{}.snap", file_stem(&finding.id)));
        let text = fs::read_to_string(&path).unwrap();
        let case = CaseFile::parse(&path, text.split_once("\n---\n").unwrap().1.to_owned()).unwrap();
        let verdict = |reading| case.replay(&obligations(reading)).unwrap().verdict;
        assert_eq!(verdict(case.reading), case.verdict, "{}", finding.id);
        let example = case.replay(&obligations(case.reading)).unwrap().example;
        assert!(finding.is_fair_example(&example.json.to_string(), case.verdict), "{}", finding.id);
        // The example of something impossible is the witness that the repair allows.
        let repaired = case.reading.fixes(finding.erratum);
        let other = if repaired { case.reading.without(finding.erratum) } else { case.reading.with(finding.erratum) };
        assert_ne!(verdict(other), case.verdict, "{}", finding.id);
    }
}

#[test]
fn no_snapshot_is_stale() {
    let names =
        fs::read_dir(root().join("snapshots")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());

    let stored: BTreeSet<String> = names.filter_map(|name| name.strip_suffix(".snap").map(str::to_owned)).collect();
    let wanted = findings().iter().map(|finding| file_stem(&finding.id)).chain(["verdicts".to_owned()]).collect();
    assert_eq!(stored, wanted);
}

#[test]
fn the_page_of_findings_is_current() {
    let done = run("findings --format markdown");
    assert_eq!(done.status, 0);
    assert_page_is_current("findings.md", &done.out);
}
