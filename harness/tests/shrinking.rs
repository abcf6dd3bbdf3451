//! What the two shrinkers try, and where they end.

use std::fmt;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use railcheck_harness::shrink::{Sample, shrink_case};
use railcheck_harness::{Engine, Generator, Search, Verdict, obligation};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Debug, Serialize, Deserialize)]
struct Any(Value);

impl fmt::Display for Any {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

fn shrunk(start: Value, is_interesting: impl Fn(&Value) -> bool) -> Value {
    shrink_case(&Any(start), |case| is_interesting(&case.0)).0
}

fn length(list: &Value) -> usize {
    list.as_array().map_or(0, Vec::len)
}

#[test]
fn a_number_goes_to_the_edge_of_what_is_interesting() {
    let number = |value: &Value| value.as_i64().unwrap();
    assert_eq!(shrunk(json!(9000), |n| number(n) > 776), json!(777));
    assert_eq!(shrunk(json!(-9000), |n| number(n) < -776), json!(-777));
    assert_eq!(shrunk(json!(9001), |n| number(n) % 10 == 1 && number(n) > 1), json!(11));
    assert_eq!(shrunk(json!([true, true]), |flags| flags[1] == true), json!([false, true]));
}

#[test]
fn numbers_that_belong_together_are_lowered_together() {
    let are_apart = |pair: &Value| pair[1].as_u64() == pair[0].as_u64().map(|first| first + 50) && length(pair) == 2;
    assert_eq!(shrunk(json!([700, 750]), are_apart), json!([0, 50]));
    let are_copies =
        |value: &Value| value["a"] == value["b"] && value["a"]["n"].as_i64() < Some(-2) && value["a"].is_object();
    assert_eq!(shrunk(json!({"a": {"n": -9}, "b": {"n": -9}}), are_copies), json!({"a": {"n": -3}, "b": {"n": -3}}));
}

#[test]
fn a_name_goes_with_all_that_mentions_it() {
    let start = json!({"stops": ["A", "B", "C"], "links": [{"ends": ["A", "B"]}, {"ends": ["B", "C"]}]});
    let is_a_line = |net: &Value| {
        let has_two_ends = |link: &Value| length(&link["ends"]) == 2;
        let links = net["links"].as_array().unwrap();
        !links.is_empty() && links.iter().all(has_two_ends) && length(&net["stops"]) == links.len() + 1
    };
    assert_eq!(shrunk(start, is_a_line), json!({"stops": ["A", "B"], "links": [{"ends": ["A", "B"]}]}));
    let is_even = |names: &Value| length(names).is_multiple_of(2) && length(names) > 0;
    assert_eq!(length(&shrunk(json!(["A", "B", "C", "D"]), is_even)), 2);
}

#[test]
fn the_edits_of_a_value_come_in_their_order() {
    let stay = json!({"at": 40, "is_late": true});
    let value = json!({"rooms": [["A", 7], ["B", -14]], "links": [["A", "C"], ["C", "D", "E"]], "stays": [stay, stay]});
    let smaller: Vec<String> = Generator::smaller_values(&value).map(|value| value.to_string()).collect();
    assert!(!smaller.contains(&value.to_string()));
    insta::assert_snapshot!(smaller.join("\n"));
}

fn rows() -> Generator<Any> {
    Generator::new(|c| {
        let counted: Vec<usize> = (0..c.between(2, 5)).map(|_| c.below(50)).collect();
        let mut listed = c.list(1, 5, |c, place| (place, c.weighted(&[1, 2, 3]), c.chance(70)));
        c.shuffle(&mut listed);
        Any(json!([counted, listed, c.subset(0..4, 50), c.pick_any(5..8), c.chance(0), c.chance(100)]))
    })
}

#[test]
fn the_edits_of_a_record_come_in_their_order() {
    let mut tree = rows().new_tree(&mut TestRunner::deterministic()).unwrap();
    let is_interesting = |case: &Any| case.0[0].as_array().unwrap().iter().any(|n| n.as_u64() > Some(12));
    let mut tried = Vec::new();
    loop {
        tried.push(tree.current().to_string());
        if !(if is_interesting(&tree.current()) { tree.simplify() } else { tree.complicate() }) {
            break;
        }
    }
    assert_eq!(tree.current().0, json!([[13, 0], [[0, 0, false]], [], 5, false, true]));
    insta::assert_snapshot!(tried.join("\n"));
}

#[test]
fn a_sample_is_shrunk_by_both_phases() {
    let sample = Sample::stream(rows(), 1, "rows").next().unwrap();
    assert_eq!(sample.shrink(|case| length(&case.0[0]) > 0).0, json!([[0]]));
}

#[test]
fn an_example_that_is_not_shrunk_has_the_same_verdict() {
    let claim = obligation("short").for_all(rows(), |case| length(&case.0[0]) < 4);
    let mut search = Search::default();
    let shrunk = claim.search(&search);
    search.shrinks = false;
    let as_found = claim.search(&search);
    assert_eq!((as_found.verdict, as_found.cases), (Verdict::Refuted, shrunk.cases));
    assert_eq!((length(&shrunk.example.unwrap().json), length(&as_found.example.unwrap().json)), (1, 6));
}

#[test]
fn a_seed_a_stream_and_an_engine_always_give_the_same_cases() {
    let claim = obligation("long").given(rows(), |case| length(&case.0[1]) > 1).then(|case| length(&case.0[0]) < 9);
    let mut lines = Vec::new();
    for &engine in Engine::ALL {
        for (stream, cases) in [(0, 7), (3, 300)] {
            let mut search = Search::default();
            (search.engine, search.stream, search.cases) = (engine, stream, cases);
            let outcome = claim.search(&search);
            lines.push(format!("{engine} {}/{} {:?} {:?}", outcome.hits, outcome.cases, outcome.sizes, outcome.scope));
        }
    }
    lines.extend(rows().samples(5, "rows").take(3).map(|case| case.to_string()));
    insta::assert_snapshot!(lines.join("\n"));
}
