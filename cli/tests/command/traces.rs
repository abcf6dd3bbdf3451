//! `traces`, and `replay` of what it writes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use railcheck_model::Reading;
use railcheck_model::ertms::Development;
use serde_json::{Value, json};

use crate::{Run, run_in};

#[derive(serde::Deserialize)]
struct State {
    #[serde(with = "itf::de::As::<BTreeMap<itf::de::Same, itf::de::Integer>>")]
    front: BTreeMap<String, i64>,
    #[serde(rename = "mbt::actionTaken")]
    action: String,
}

#[test]
fn the_itf_crate_reads_traces_that_cover_every_event() {
    for machine in &Development::new(Reading::CORRECTED, None).machines {
        let folder = tempfile::tempdir().unwrap();
        let written =
            run_in(folder.path(), &format!("traces {} --reading corrected --format json", machine.name())).json();
        let read = |file: &Value| fs::read_to_string(folder.path().join(file.as_str().unwrap())).unwrap();
        let traces =
            written["files"].as_array().unwrap().iter().map(|file| itf::trace_from_str::<State>(&read(file)).unwrap());
        let states: Vec<State> = traces.flat_map(|trace| trace.states).map(|state| state.value).collect();
        let events: BTreeSet<_> = machine.events[1..].iter().map(|event| event.name).chain(["init"]).collect();
        assert_eq!(states.iter().map(|state| &*state.action).collect::<BTreeSet<_>>(), events);
        assert!(states.iter().any(|state| !state.front.is_empty()));
        assert_eq!(run_in(folder.path(), "replay traces").status, 0);
    }
}

#[test]
fn replay_names_the_first_guard_that_fails_or_state_that_differs() {
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), "traces M0 --out .");
    let trace: Value = serde_json::from_str(&fs::read_to_string(folder.path().join("M0-1.itf.json")).unwrap()).unwrap();
    let replay = |pointer: &str, value: Value| {
        let mut trace = trace.clone();
        *trace.pointer_mut(pointer).unwrap() = value;
        fs::write(folder.path().join("t.json"), trace.to_string()).unwrap();
        run_in(folder.path(), "replay t.json")
    };
    let done = replay("/states/1/mbt::nondetPicks/fr/value", json!({"#bigint": "100"}));
    assert!(done.status == 1 && done.out.contains("step 1, _connectTrain: the guard grd"), "{}", done.out);
    assert!(replay("/states/1/front", json!({"#map": []})).out.contains("front becomes"));
    replay("/states/1/front", json!({"#bigint": "x"})).is_refused_with(&["t.json", "states[1].front"]);
}

#[test]
fn an_event_that_cannot_fire_is_named() {
    let done = run_in(tempfile::tempdir().unwrap().path(), "traces M2 --format json");
    assert_eq!(done.json()["unfired"], json!(["MoveTrainFollowingItsMA"]));
}

/// Replays a trace of M0 after `edit` has changed its text.
fn replay_edited(options: &str, edit: impl Fn(String) -> String) -> Run {
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), "traces M0 --out .");
    let text = fs::read_to_string(folder.path().join("M0-1.itf.json")).unwrap();
    fs::write(folder.path().join("t.json"), edit(text)).unwrap();
    run_in(folder.path(), &format!("replay t.json {options}"))
}

fn edit_states(text: String, edit: impl Fn(&mut serde_json::Map<String, Value>)) -> String {
    let mut trace: Value = serde_json::from_str(&text).unwrap();
    trace["states"].as_array_mut().unwrap().iter_mut().for_each(|state| edit(state.as_object_mut().unwrap()));
    trace.to_string()
}

#[test]
fn a_qualified_name_is_read_and_compared() {
    let qualify = |text: String| {
        let names = ["front", "rear", "WAY", "tr"];
        names.iter().fold(text, |text, name| text.replace(&format!("\"{name}\""), &format!("\"main::m0::{name}\"")))
    };
    let done = replay_edited("", qualify);
    assert!(done.status == 0 && done.out.contains("3 of 3 variables compared"), "{}{}", done.out, done.err);
    let wrong = replay_edited("", |text| qualify(edit_states(text, |state| state["front"] = json!({"#map": []}))));
    assert!(wrong.status == 1 && wrong.out.contains("front becomes"), "{}", wrong.out);
}

#[test]
fn a_name_that_is_unknown_or_there_twice_is_refused() {
    let with = |name: &str, value: Value| {
        replay_edited("", |text| edit_states(text, |state| _ = state.entry(name).or_insert(value.clone())))
    };
    replay_edited("", |text| text.replace("\"rear\"", "\"m::raer\"")).is_refused_with(&[
        "t.json",
        "states[0]",
        "mean rear?",
    ]);
    replay_edited("", |text| text.replacen("\"rear\"", "\"back\"", 1)).is_refused_with(&["vars[", "\"back\""]);
    with("MA", json!({"#map": []})).is_refused_with(&["M0 has no variable or constant named \"MA\""]);
    with("m::front", json!({"#map": []})).is_refused_with(&["front twice"]);
    with("WAY", json!({"#set": [0, 1]})).is_refused_with(&["states[1].WAY"]);
}

#[test]
fn a_trace_with_no_variable_is_no_pass() {
    let without = |names: &[&str]| {
        let done = replay_edited("--format json", |text| {
            edit_states(text, |state| state.retain(|key, _| !names.contains(&&**key)))
        });
        let result = &done.json()["results"][0];
        json!([done.status, result["verdict"], result["compared"], result["not_compared"].as_array().unwrap().len()])
    };
    assert_eq!(without(&["rear"]), json!([0, "passed", 2, 1]));
    assert_eq!(without(&["front", "rear", "connectedTrain"]), json!([1, "vacuous", 0, 3]));
}
