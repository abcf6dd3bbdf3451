//! `traces` and `replay` on a user's own machine.

use serde_json::{Value, json};

use crate::machines::machine;
use crate::{Run, folder_with, root, run_in};

fn replayed(states: Value) -> Run {
    let project = std::fs::read_to_string(root().join("examples/platform.eventb")).unwrap();
    let trace = json!({"states": states}).to_string();
    let folder = folder_with(&[("p.eventb", &project), ("t.json", &trace)]);
    run_in(folder.path(), "replay t.json --project p.eventb --machine occupation")
}

fn step(event: &str, train: &str, at: Value) -> Value {
    json!({"mbt::actionTaken": event, "mbt::nondetPicks": {"train": train}, "station::at": {"#map": at}})
}

#[test]
fn traces_cover_what_can_fire_and_are_read_by_another_library() {
    let events =
        "event up where @g n < 40 then @a n ≔ n + 1 end event far where @g n = 40 then @a r ≔ {1 ↦ 2, 1 ↦ 3} end
                  event never where @g n = 41 end";
    let text = machine("n r", "@t n ∈ ℕ ∧ r ∈ ℤ ↔ ℤ", "@a n, r ≔ 0, ∅", events);
    let folder = folder_with(&[("m.eventb", &text)]);
    let written = run_in(folder.path(), "traces m --project m.eventb --count 3");
    assert!(written.out.contains("3 traces, with 2 of its 3 events.\nnever cannot fire"), "{}", written.out);
    let first = std::fs::read_to_string(folder.path().join("traces/m-1.itf.json")).unwrap();
    assert_eq!(itf::trace_from_str::<Value>(&first).unwrap().states.len(), 42);
    assert_eq!(run_in(folder.path(), "replay traces --project m.eventb").status, 0);

    let cut_short = run_in(folder.path(), "traces m --project m.eventb --max-states 5");
    assert!(cut_short.out.contains("never did not fire, though it may be able to"), "{}", cut_short.out);
}

#[test]
fn a_trace_that_breaks_an_invariant_is_not_written_in_silence() {
    let folder = folder_with(&[("m.eventb", &machine("n", "@t n ∈ 0‥0", "@a n ≔ 0", "event up then @a n ≔ 1 end"))]);
    let written = run_in(folder.path(), "traces m --project m.eventb");
    assert!(written.out.contains("m-1.itf.json ends in a state in which m/t is false"), "{}", written.out);
}

#[test]
fn a_trace_from_elsewhere_has_its_own_names_and_may_leave_things_out() {
    let start = json!({"platforms": 2, "at": {"#set": []}});
    let arrival = step("arrive", "ICE 7", json!([["ICE 7", 2]]));
    let without_event = json!({"at": {"#set": [{"#tup": ["ICE 7", 2]}, {"#tup": ["RE", {"#bigint": "1"}]}]}});
    assert_eq!(replayed(json!([start, arrival, without_event])).status, 0);

    for (wrong, reason) in [
        (step("depart", "RE", json!([["ICE 7", 2]])), "step 2, depart: a guard is false, here"),
        (step("depart", "ICE 7", json!([["ICE 7", 1]])), "at becomes ∅, and the trace has {ICE 7 ↦ 1}"),
        (step("arrive", "RE", json!([["ICE 7", 2], ["RE", 2]])), "step 2, arrive"),
        (json!({"at": {"#map": [["RE", 1]]}}), "no event leads to"),
    ] {
        let done = replayed(json!([start, arrival, wrong]));
        assert!(done.status == 1 && done.out.contains(reason), "{}{}", done.out, done.err);
    }
    assert!(replayed(json!([{}, {"mbt::actionTaken": "arrive"}])).out.starts_with("vacuous"));
}

#[test]
fn a_trace_that_cannot_be_understood_is_refused_with_its_place() {
    for (states, parts) in [
        (json!([]), &["from 1 to"][..]),
        (json!([{"att": 1}]), &["states[0]", "did you mean at"]),
        (json!([{"at": 1}]), &["states[0]", "not of its type"]),
        (json!([{"at": 1.5}]), &["states[0].at", "no 64-bit integer"]),
        (json!([{"at": {"#set": []}, "m::at": {"#set": []}}]), &["twice"]),
        (json!([{}, {"mbt::actionTaken": "arive"}]), &["states[1]", "did you mean arrive"]),
        (json!([{"platforms": 1}, {"platforms": 2}]), &["states[1].platforms"]),
        (json!([{"platforms": 0}]), &["station/some"]),
    ] {
        replayed(states).is_refused_with(&[&["t.json"], parts].concat());
    }
}

#[test]
fn the_transliteration_takes_the_names_that_the_rodin_project_has() {
    let trace = |b: i32| {
        let empty = json!({"#set": []});
        let picks = json!({"tr": "TRAIN2", "fr": 1, "re": 0, "integer": false});
        json!({"#meta": {"machine": "M0"}, "states": [
            {"a": 0, "b": b, "WAY": {"#set": [0, 1, 2]}, "TRAIN": {"#set": ["TRAIN1", "TRAIN2"]}, "front": empty},
            {"mbt::actionTaken": "_connectTrain", "mbt::nondetPicks": picks, "front": {"#map": [["TRAIN2", 1]]}},
        ]})
    };
    let folder = folder_with(&[("good.json", &trace(2).to_string()), ("bad.json", &trace(3).to_string())]);
    assert_eq!(run_in(folder.path(), "replay good.json").status, 0);
    run_in(folder.path(), "replay bad.json").is_refused_with(&["states[0].b", "WAY"]);
}
