//! `explore`, `simulate`, `mutate` and `rodin --reachable` on a user's own machine.

use serde_json::{Value, json};

use crate::{Run, folder_with, run, run_in};

/// A machine `m` with these variables, invariants, initial actions and events.
pub fn machine(variables: &str, invariants: &str, start: &str, events: &str) -> String {
    format!(
        "machine m variables {variables} invariants {invariants} events event INITIALISATION then {start} end {events} end"
    )
}

fn on(text: &str, command: &str, options: &str) -> Run {
    run_in(folder_with(&[("m.eventb", text)]).path(), &format!("{command} m --project m.eventb {options}"))
}

fn explored(text: &str, options: &str) -> Value {
    on(text, "explore", &format!("--format json {options}")).json()
}

fn events_of(report: &Value) -> Vec<&str> {
    report["trace"]["steps"].as_array().unwrap().iter().map(|step| step["event"].as_str().unwrap()).collect()
}

/// A counter that goes round from 0 to `top`.
fn ring(top: u32, invariant: &str) -> String {
    let events = format!("event up then @a n ≔ (n + 1) mod {} end", top + 1);
    machine("n", &format!("@t n ∈ ℕ @i {invariant}"), "@a n ≔ 0", &events)
}

#[test]
fn partial_injections_are_counted_as_combinatorics_has_them() {
    // Σ C(4, k) · C(3, k) · k! = 1 + 12 + 36 + 24
    let command =
        "explore occupation --project examples/platform.eventb --set TRAIN=4 --const platforms=3 --format json";
    let report = run(command).json();
    assert_eq!((&report["result"], &report["states"], &report["depth"]), (&json!("complete"), &json!(73), &json!(3)));
    // Each state can be left by as many trains as it has: 12 + 2·36 + 3·24.
    assert_eq!(report["events"][1], json!({"event": "depart", "fired": 156, "changed": 156}));
    assert_eq!(run(&format!("{command} --jobs 1")).json(), report);
}

#[test]
fn every_initial_state_and_every_outcome_counts() {
    let events = "event swap then @a x, y :∣ x' ∈ 0‥2 ∧ y' = x' + 10 end";
    let text = machine("x y open", "@t x ∈ ℕ ∧ y ∈ ℕ ∧ open ∈ BOOL", "@a x :∈ 5‥8 @b y ≔ 0", events);
    // Four initial values and three outcomes, each with either value of the variable that nothing sets.
    let report = explored(&text, "");
    assert_eq!(report["states"], 14);
    assert_eq!(report["warnings"], json!(["open never changes."]));
}

#[test]
fn more_values_than_sixteen_bits_hold_stay_apart() {
    assert_eq!(explored(&ring(70_000, "n ≥ 0"), "")["states"], 70_001);
}

#[test]
fn each_kind_of_fault_has_a_shortest_trace() {
    let up = "event up where @g n < 3 then @a n ≔ n + 1 end";
    for (invariant, more, result, reason, steps) in [
        ("n < 2", "", "violation", "m/i is false", 3),
        ("6 ÷ (2 − n) > 0", "", "violation", "m/i is not well defined", 3),
        ("n ≥ 0", "", "deadlock", "no event is enabled", 4),
        ("n ≥ 0", "event e where @g 1 ÷ (n − 1) = 7 end", "violation", "m/e/g is not well defined", 2),
        ("n ≥ 0", "event e any p where @f p ∈ BOOL @g {TRUE ↦ 1}(p) > 5 end", "violation", "for p = FALSE", 1),
        ("n ≥ 0", "event e then @a n ≔ {0 ↦ 0, 1 ↦ 1}(n) end", "violation", "m/e/a is not well defined", 3),
        ("n ≥ 0", "event e then @a n :∈ n‥1 end", "violation", "m/e/a has no outcome", 3),
        ("n ≥ 0", "event e where theorem @g n ≠ 1 end", "violation", "the theorem m/e/g is false", 2),
        ("n ≥ 0 theorem @all ∀k·k ∈ 0‥n ⇒ k < 2", "", "violation", "m/all is false", 3),
    ] {
        let text = machine("n", &format!("@t n ∈ ℤ @i {invariant}"), "@a n ≔ 0", &format!("{up} {more}"));
        let report = explored(&text, "");
        assert_eq!(report["result"], result, "{report}");
        assert!(report["reason"].as_str().unwrap().contains(reason), "{report}");
        assert_eq!(events_of(&report).len(), steps, "{report}");
        assert_eq!(on(&text, "simulate", "--theorems --format json").json()["verdict"], "refuted", "{text}");
    }
}

#[test]
fn a_guard_is_well_defined_by_those_before_it() {
    let events =
        "event e any p where @f p ∈ BOOL @in p ∈ dom(f) ∩ dom(g) @use f(p) = g(p) then @a f ≔ ∅ end event rest end";
    let text = machine("f g", "@t f ∈ BOOL ⇸ 0‥1 ∧ g ∈ BOOL ⇸ 0‥1", "@a f :∈ BOOL ⇸ 0‥1 @b g :∈ BOOL ⇸ 0‥1", events);
    assert_eq!(explored(&text, "")["states"], 81);
    assert_eq!(explored(&text.replace("∩ dom(g)", ""), "")["result"], "violation");
}

#[test]
fn a_window_is_stated_unless_it_can_cost_nothing() {
    let any = machine("n", "@t n ∈ ℤ", "@a n ≔ 0", "event e any k where @g k ∈ ℕ then @a n ≔ k end");
    let report = explored(&any, "--ints -3..9");
    assert_eq!(
        (&report["states"], &report["window"]),
        (&json!(10), &json!({"from": -3, "to": 9, "parameters": ["k of e"]}))
    );
    assert!(on(&any, "explore", "").out.contains("so states may be missing"));

    let event = "event e any use k where @b use ∈ BOOL @g k ∈ ℤ @h use = TRUE ⇒ k ∈ 1‥3 then @a n ≔ {TRUE ↦ k, FALSE ↦ 0}(use) end";
    let report = explored(&machine("n", "@t n ∈ ℤ", "@a n ≔ 0", event), "");
    assert_eq!((&report["states"], &report["window"]), (&json!(4), &Value::Null));
}

#[test]
fn a_parameter_that_is_defined_by_cases_is_not_guessed() {
    let event = "event e any k next where @k k ∈ 1‥2 @stay n = 500 ⇒ next = 0 @go n ≠ 500 ⇒ next = min({500, n + 100 ∗ k}) then @a n ≔ next end";
    let report = explored(&machine("n", "@t n ∈ ℤ", "@a n ≔ 0", event), "--ints 0..1");
    assert_eq!((&report["states"], &report["window"]), (&json!(6), &Value::Null));
}

#[test]
fn an_event_that_never_fires_is_named_with_its_guard() {
    let events = "event rest end event e any k where @small k ∈ 0‥3 @large k > n + 3 @last n = 0 end";
    let report = explored(&machine("n", "@t n ∈ ℕ", "@a n ≔ 0", events), "");
    assert_eq!(report["warnings"][0], "e never fires. It is blocked by its guard large: k > n + 3");
}

#[test]
fn what_was_not_checked_is_listed() {
    let concrete = "machine m refines old variables b invariants @t b ∈ BOOL @glue b = bool(n = 1)
                    events event INITIALISATION then @a b ≔ FALSE end event rest end end";
    let abstract_machine = ring(1, "n ≤ 1").replace("machine m", "machine old");
    let report = explored(&format!("{abstract_machine}\n{concrete}"), "");
    assert_eq!(report["not_checked"][2], json!({"clause": "m/glue", "reason": "m has no variable n"}));

    let late = ring(30_000, "n ≥ 0 theorem @all ∀k·k ∈ {n} ⇒ k < 25000");
    assert_eq!(explored(&late, "")["not_checked"][0]["clause"], "m/all");
    assert_eq!(explored(&late, "--theorems --max-states 25005")["result"], "violation");
}

#[test]
fn a_limit_is_no_pass() {
    let endless = machine("n", "@t n ∈ ℕ", "@a n ≔ 0", "event up then @a n ≔ n + 1 end");
    for (limit, reason) in [("--max-states 50", "limit on states"), ("--max-memory 1", "limit on memory")] {
        let done = on(&endless, "explore", limit);
        assert_eq!(done.status, 1);
        assert!(done.out.contains("incomplete") && done.out.contains(reason), "{}", done.out);
    }
}

#[test]
fn questions_are_answered() {
    let text = ring(5, "n ≥ 0");
    assert_eq!(events_of(&explored(&text, "--reach n=4")).len(), 5);
    assert_eq!([on(&text, "explore", "--reach n=4").status, on(&text, "explore", "--reach n=6").status], [0, 1]);
    assert_eq!(explored(&text, "--invariant n≠2")["reason"], "the given invariant is false: n ≠ 2");
    on(&text, "explore", "--invariant nn>0").is_refused_with(&["nn"]);
    on(&text, "explore", "--reach n=TRUE").is_refused_with(&["not well typed"]);
    on(&text, "explore", "--ints 3..1").is_refused_with(&["LO..HI"]);
}

#[test]
fn constants_are_solved_for_and_held_to_the_axioms() {
    let context = "context c constants low high twice axioms @order low ∈ ℕ ∧ low < high @gap high = low + 7
                   @def twice = (λx·x ∈ ℤ ∣ 2 ∗ x) end";
    let sees = machine("n", "@t n ∈ ℤ", "@a n :∈ low‥twice(high)", "event rest end")
        .replace(" variables", " sees c variables");
    let text = format!("{context}\n{sees}");
    let report = explored(&text, "--const low=3");
    assert_eq!((&report["constants"]["high"], &report["states"]), (&json!("10"), &json!(18)));
    on(&text, "explore", "--const low=3 --const high=4").is_refused_with(&["c/gap"]);
    assert_eq!(explored(&text, "--const low=3 --const high=4 --skip-axiom c/gap")["states"], 6);
    on(&text, "explore", "--skip-axiom c/gip").is_refused_with(&["c/gap"]);
    on(&text, "explore", "--set low=2").is_refused_with(&["no carrier set low"]);
}

#[test]
fn a_walk_that_goes_wrong_is_shrunk() {
    let command = "simulate line --project examples/single_line.eventb --const room=100000 --format json";
    let report = run(command).json();
    assert_eq!(events_of(&report).len(), 5, "{report}");
    assert_eq!(run(&format!("{command} --jobs 1")).json(), report);
}

#[test]
fn a_page_and_a_graph_keep_text_as_text() {
    let text = ring(3, "n < 2").replace("@i ", "@<b>\"x\\ ");
    let page = on(&text, "explore", "--format html").out;
    assert!(page.contains("m/&lt;b&gt;") && !page.contains("<b>"), "{page}");
    assert_eq!(page.matches("<mark>").count(), 3);
    let graph = on(&text, "explore", "--format dot").out;
    assert!(graph.contains(r#"m/<b>\"x\\ is false"#) && graph.contains("s1 -> s2 [label=\"up\\l\"]"), "{graph}");
    assert!(on(&ring(500, "n ≥ 0"), "explore", "--format dot").out.contains("only the first 200 states"));
}

#[test]
fn a_wrong_machine_is_told_from_a_weak_invariant() {
    let even = machine("n", "@t n ∈ 0‥9 @i n ≠ 5", "@a n ≔ 0", "event up where @g n < 8 then @a n ≔ n + 2 end");
    for (text, result) in [(even.clone(), "complete"), (even.replace("n ≔ 0", "n ≔ 1"), "reached")] {
        let folder = folder_with(&[("m.eventb", &text)]);
        let report = run_in(folder.path(), "rodin m.eventb --reachable --format json").json();
        assert_eq!(report["reachable"]["m/up/i/INV"]["result"], result, "{report}");
        let report = run_in(folder.path(), "rodin m.eventb --reachable --max-states 1 --format json").json();
        assert_eq!(report["reachable"]["m/up/i/INV"]["result"], "incomplete", "{report}");
    }
}

#[test]
fn a_mutant_is_noticed_redundant_or_unnoticed() {
    let event = "event up any k where @type k ∈ 1‥2 @room n + k ≤ 9 @spare n < 9 then @a n ≔ n + k end";
    let folder = folder_with(&[("m.eventb", &machine("n", "@t n ∈ 0‥9", "@a n ≔ 0", event))]);
    let report = run_in(folder.path(), "mutate --project m.eventb m/up/ --format json").json();
    let summary = |mutant: &Value| json!([mutant["id"], mutant["noticed_by"][0]["id"], mutant["redundant"]]);
    assert_eq!(
        report["mutants"].as_array().unwrap().iter().map(summary).collect::<Value>(),
        json!([
            ["m/up/type", "m/up/t/INV", null],
            ["m/up/room", "m/up/t/INV", null],
            ["m/up/spare", null, true],
            ["m/up/a", null, false]
        ])
    );
}
