//! Calls with JSON.

use railcheck_harness::Search;
use serde_json::{Value as Json, json};

use super::module;
use crate::{Answer, Call, Caller};

fn caller() -> Caller {
    module("CALLED.rsl").caller()
}

fn call(name: &str, arguments: Json) -> Call {
    Call::new(name, arguments.as_array().unwrap().clone())
}

fn in_words(answer: Result<Answer, crate::BadCall>) -> String {
    match answer {
        Ok(Answer::Value(json)) => json.to_string(),
        Ok(Answer::Undefined(why)) => format!("undefined: {why}"),
        Ok(Answer::Unknown(why)) => format!("unknown: {why}"),
        Err(bad) => format!("{:?}{}: {}", bad.argument, bad.path, bad.cause),
    }
}

#[test]
fn a_value_of_each_type_comes_back_as_it_was_given() {
    let mut caller = caller();
    let stop = json!({"name": "A", "room": 4});
    for (name, arguments) in [
        ("same", json!([[], true, -3, 0, 0.25, "é", "a b"])),
        ("same", json!([[], false, "-18446744073709551616", "18446744073709551616", "1/3", "\"", ""])),
        ("same", json!([[], false, 1, 1, "0.1234567890123456789", "a", "a"])),
        ("built", json!(["k", stop, {"mk_Pair": [1, true]}, {"node": ["leaf", 2]}, "one"])),
        ("gathered", json!([[1, 2], [stop, stop], [["a", 1], ["b", 0]]])),
    ] {
        let call = call(name, arguments.clone());
        assert_eq!(caller.answer(&call).unwrap(), Answer::Value(arguments), "{call}");
    }
}

#[test]
fn each_call_has_its_answer() {
    let mut caller = caller();
    let same = |place: usize, value: Json| {
        let mut arguments = json!([[], true, 1, 1, 1.5, "a", "a"]);
        arguments[place] = value;
        call("same", arguments)
    };
    let built = |place: usize, value: Json| {
        let mut arguments = json!(["k", {"name": "A", "room": 4}, {"mk_Pair": [1, true]}, "leaf", "one"]);
        arguments[place] = value;
        call("built", arguments)
    };
    let table = |otherwise: i32| json!({"table": [[1, 2]], "else": otherwise});
    for (call, expected) in [
        (same(0, json!([1])), "Some(0): [1] is no value of Unit"),
        (same(2, json!(1.5)), "Some(2): 1.5 is no value of Int"),
        (same(2, json!(1e30)), "is no value of Int"),
        (same(2, json!("1/2")), "is no value of Int"),
        (same(2, json!("1".repeat(40_001))), "is no value of Int"),
        (same(3, json!(-1)), "Some(3): -1 is no value of Nat"),
        (same(4, json!(2)), "1,1,2.0,"),
        (same(5, json!("ab")), "is no value of Char"),
        (same(6, json!(["a"])), "is no value of Text"),
        (built(0, json!(1)), "is no value of Key"),
        (built(1, json!({"name": "A"})), "missing field `room`"),
        (built(1, json!({"name": "A", "room": 1, "x": 1})), "unknown field `x`; the fields are name, room"),
        (built(1, json!({"name": 1, "room": 1})), "Some(1).name: 1 is no value of Text"),
        (built(1, json!({"name": "A", "room": 5})), "undefined: an argument is not in its subtype"),
        (built(3, json!("node")), "is no value of Tree"),
        (built(3, json!({"node": ["leaf", 1], "leaf": []})), "is no value of Tree"),
        (built(3, json!({"node": ["leaf", true]})), "Some(3).node[1]: true is no value of Int"),
        (call("gathered", json!([[], [], [["a", 1], ["a", 2]]])), "a key is there twice"),
        (call("gathered", json!([[], [], [["a", 1, 2]]])), "Some(2)[0]:"),
        (call("gathered", json!([[], [], [["a", 7]]])), "not in its subtype"),
        (call("gathered", json!([[], [{"name": "A", "room": 5}], []])), "not in its subtype"),
        (call("applied", json!([table(3), 1])), "2"),
        (call("applied", json!([table(3), 0])), "3"),
        (call("applied", json!([table(7), 1])), "not in its subtype"),
        (call("applied", json!([{"table": [], "else": 1, "x": 1}, 1])), "is no value of Int -> Small"),
        (call("adder", json!([1])), "unknown: the result is a function"),
        (call("share", json!([3, 8, 2])), "12"),
        (call("CALLED.share", json!([3, 8, 0])), "undefined: the precondition is false"),
        (call("share", json!([3])), "None: share takes (Small, Nat, Nat), and args has 1"),
        (call("CALLED.shar", json!([])), "did you mean CALLED.share?"),
        (call("CALLED.twice", json!(["ab"])), "\"abab\""),
        (call("CALLED.twice/Int", json!(["ab"])), "is no value of Int"),
        (call("twice", json!([1, 2])), "6"),
        (call("Clock.hour", json!([])), "60"),
        (call("capped", json!([1])), "unknown: limit has no definition"),
        (call("tick", json!([])), "1"),
        (call("tick", json!([])), "2"),
    ] {
        let answer = in_words(caller.answer(&call));
        assert!(answer == expected || expected.len() > 4 && answer.contains(expected), "{call:.80}: {answer}");
    }
    let mut other = self::caller();
    other.adopt_variables(&caller);
    assert_eq!(in_words(other.answer(&call("tick", json!([])))), "3");
}

#[test]
fn only_what_no_choice_changes_is_expected() {
    let caller = caller();
    let expected = |name: &str, argument: Json| in_words(caller.expected(&call(name, json!([argument]))));
    assert_eq!(in_words(caller.one_answer(&call("any_of", json!([[2, 1]])))), "1");
    assert_eq!(expected("any_of", json!([2, 1])), "unknown: the result depends on an open choice");
    assert_eq!(expected("is_positive", json!([2, 1])), "true");
    assert!(expected("inverse", json!([2, 1])).starts_with("undefined: division by zero"));
    assert!(expected("above", json!(1)).starts_with("unknown: an implicit definition"));

    let gathered = call("gathered", json!([[], [], []]));
    assert!(caller.are_same(&gathered, &json!([[1, 2], [], []]), &json!([[2, 1], [], []])));
    assert!(!caller.are_same(&gathered, &json!([[1], [], []]), &json!([[2], [], []])));
    assert!(!caller.are_same(&gathered, &json!(1), &json!(2)));
}

#[test]
fn an_open_constant_takes_a_value_of_its_type() {
    let mut caller = caller();
    assert_eq!(caller.set_constant("limit", &json!(5)).unwrap_err(), "limit: the value is not of the type Small");
    assert_eq!(caller.set_constant("limit", &json!("a")).unwrap_err(), "limit: \"a\" is no value of Small");
    assert!(caller.set_constant("Clock.hour", &json!(1)).unwrap_err().contains("is left open"));
    caller.set_constant("Clock.offset", &json!(1)).unwrap();
    for (limit, answer) in [(2, "true"), (1, "false")] {
        caller.set_constant("limit", &json!(limit)).unwrap();
        assert_eq!(in_words(caller.answer(&call("capped", json!([3])))), answer);
    }
}

#[test]
fn generated_calls_fit_their_functions() {
    let specification = module("CALLED.rsl");
    let caller = specification.caller();
    let searcher = specification.searcher(&Search::default());
    let mut ledger = Vec::new();
    for function in caller.functions() {
        let is_comparable = caller.is_comparable(function);
        assert_eq!(is_comparable, !["CALLED.adder", "CALLED.tick"].contains(&function.name()));
        ledger.push(format!("{} takes {}, at {}", function.name(), function.arity(), caller.place(function)));
        for call in caller.calls(function, &searcher).samples(1, "calls").take(3) {
            assert_eq!(caller.function_of(&call).unwrap().name(), call.name());
            ledger.push(format!("  {call}\n  {}", caller.notation(&call)));
        }
    }
    insta::assert_snapshot!("calls", ledger.join("\n"));
}
