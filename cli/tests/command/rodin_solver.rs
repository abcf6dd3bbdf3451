//! What the bounded solver of `rodin` finds, and how far it says that a pass reaches.

use serde_json::{Value, json};

use crate::rodin::result;
use crate::{folder_with, run, run_in};

fn report(text: &str, options: &str) -> Value {
    run_in(folder_with(&[("m.eventb", text)]).path(), &format!("rodin m.eventb --format json {options}")).json()
}

/// The result of a context's theorem `t`.
fn theorem(context: &str, options: &str) -> Value {
    result(&report(&format!("context c {context} end"), options), "c/t/THM").clone()
}

/// A counter that leaves its range at 2, beside a context that has nothing to do with it.
fn beside(context: &str) -> Value {
    let machine = "machine m sees c variables n invariants @range n ∈ 0‥2
        events event INITIALISATION then @zero n ≔ 0 end event up then @more n ≔ n + 1 end end";
    report(&format!("context c {context} end {machine}"), "")
}

#[test]
fn a_needle_that_random_search_misses_is_found() {
    let needle = "constants a b axioms @a a ∈ 0‥5000 @b b ∈ 0‥5000 @sum a + b = 3000 theorem @t a − b ≠ 1234";
    assert_eq!(theorem(needle, "")["counterexample"], json!({"a": "2117", "b": "883"}));
    let quick = theorem(needle, "--engine random");
    assert!(quick["verdict"] == "passed" && quick.get("exhausted").is_none(), "{quick}");
    assert!(quick["repeat"].as_str().unwrap().contains("--engine random"));
}

#[test]
fn integers_reach_past_what_is_computed_from_the_literals() {
    assert_eq!(
        theorem("constants x axioms @x x ∈ ℕ theorem @t x ÷ 300 ≠ 700 ∨ x mod 300 ≠ 17", "")["counterexample"]["x"],
        "210017"
    );
    let day = "constants day x axioms @d day = 24 ∗ 60 ∗ 60 @x x ∈ ℤ theorem @t 7 ∗ x ≠ 5 − day − 4 + 12";
    assert_eq!(theorem(day, "")["counterexample"]["x"], "−12341");
}

#[test]
fn integers_never_wrap() {
    let square = theorem("constants x axioms @x x ∈ 0‥3000000000 theorem @t x ∗ x ≥ 0 ∧ x + x ≥ x", "");
    assert_eq!([&square["verdict"], &square["exhausted"]], ["passed", "all values"]);
}

#[test]
fn sets_grow_past_the_numbers_that_their_size_is_compared_with() {
    let sidings = "sets WAGON constants room parked w axioms @f finite(WAGON) @r room = 3 ∗ 3 @p parked ⊆ WAGON
        @w w ∈ WAGON @fits card(parked) ≤ room theorem @t card(parked ∪ {w}) ≤ room";
    assert_eq!(theorem(sidings, "")["counterexample"]["WAGON"].as_str().unwrap().split(',').count(), 10);
    let right = theorem(&sidings.replace("card(parked) ≤", "card(parked) <"), "");
    assert_eq!(right["exhausted"], "card(WAGON) ≤ 30");
    let apart = "sets S constants A B axioms @f finite(S) @a A ⊆ S @b B ⊆ S ∖ A theorem @t card(A) ≤ 6 ∨ card(B) ≤ 6";
    assert_eq!(theorem(apart, "")["verdict"], "refuted");
    let numbered = "sets S constants f axioms @f f ∈ S ⤖ 1‥11 theorem @t ∀x·f(x) ≠ 11";
    assert_eq!(theorem(numbered, "")["verdict"], "refuted");
}

#[test]
fn the_scope_is_stated_and_can_be_given() {
    let claim = "sets S constants s n axioms @s s ⊆ S @n n ∈ ℕ theorem @t s ∩ s = s ∧ n + 1 > n";
    assert_eq!(theorem(claim, "--scope 9,40")["exhausted"], "card(S) ≤ 9, unbounded integers in −40‥40");
    assert_eq!(theorem(claim, "--set S=5 --const n=3")["exhausted"], "all values");
    assert!(theorem(claim, "--scope 9,40")["repeat"].as_str().unwrap().ends_with("--scope 9,40"));
    assert!(run("rodin examples/platform.eventb").out.contains(" exhausted"));
    run("rodin examples/platform.eventb --scope 0").is_refused_with(&["SIZE,INTEGERS"]);
    run("rodin examples/platform.eventb --scope 3 --engine random").is_refused_with(&["--scope"]);
}

#[test]
fn an_exhausted_scope_survives_as_a_baseline() {
    let before = run("rodin examples/platform.eventb --format json").out;
    let folder = folder_with(&[("before.json", &before)]);
    let again =
        run(&format!("rodin examples/platform.eventb --baseline {}", folder.path().join("before.json").display()));
    assert_eq!(again.status, 0, "{}{}", again.out, again.err);
}

#[test]
fn an_event_that_can_never_fire_is_no_pass_and_has_its_clauses_named() {
    let text =
        "machine m variables speed door invariants @speed speed ∈ 0‥80 @door door ∈ BOOL @safe door = TRUE ⇒ speed = 0
        events event INITIALISATION then @a speed, door ≔ 0, FALSE end
        event brake where @slow speed < 70 @moving speed > 0 @open door = TRUE then @a speed ≔ speed − 1 end end";
    let report = report(text, "");
    let brake = result(&report, "m/brake/speed/INV");
    assert!(brake["verdict"] == "vacuous" && brake.get("exhausted").is_none(), "{brake}");
    let reason = brake["reason"].as_str().unwrap();
    let named: Vec<&str> = reason.lines().skip(1).map(|line| line.split(':').next().unwrap()).collect();
    assert_eq!(named, ["m/safe", "m/brake/moving", "m/brake/open"], "{reason}");
}

#[test]
fn the_scope_grows_until_the_hypotheses_have_a_model() {
    let seven = "sets S constants a b c d e f g p axioms @p p ⊆ S @all partition(p, {a}, {b}, {c}, {d}, {e}, {f}, {g}) theorem @t a ≠ g";
    assert_eq!(theorem(seven, "")["exhausted"], "card(S) ≤ 8");
}

#[test]
fn an_infinite_thing_does_not_block_the_rest() {
    for context in [
        "constants twice axioms @t twice = (λx ↦ y·x ∈ ℤ ∧ y ∈ ℕ ∣ min({2 ∗ x, y}))",
        "constants square axioms @type square ∈ ℤ → ℕ @def square = (λx·x ∈ ℤ ∣ x ∗ x)",
        "sets LINE constants TIME RUN axioms @time TIME = ℕ1 @run RUN = LINE × TIME × BOOL",
        "constants delay axioms @d delay ∈ ℤ × BOOL → 1‥9",
        "constants EVEN axioms @e EVEN = {x ∣ x ∈ ℕ ∧ x mod 2 = 0}",
        "axioms theorem @cubes ∀k·k ∈ ℕ ⇒ k ∗ k ∗ k ≥ k",
    ] {
        let report = beside(context);
        assert_eq!(result(&report, "m/up/range/INV")["counterexample"]["n"], "2", "{context}");
        assert_eq!(result(&report, "m/INITIALISATION/range/INV")["verdict"], "passed", "{context}");
    }
}

#[test]
fn what_could_not_be_evaluated_is_said_to_be_assumed() {
    let report = beside("axioms theorem @cubes ∀k·k ∈ ℕ ⇒ k ∗ k ∗ k ≥ k");
    for id in ["m/up/range/INV", "m/INITIALISATION/range/INV"] {
        assert!(
            result(&report, id)["reason"].as_str().unwrap().contains("assumed, and not evaluated in full: c/cubes")
        );
    }
    // One that is seen to be false is not assumed, and leaves nothing to refute.
    let report = beside("constants less axioms @type less ∈ ℕ → ℕ @def less = (λx·x ∈ ℕ ∣ x − 1)");
    assert_eq!(result(&report, "m/up/range/INV")["verdict"], "vacuous");
}

#[test]
fn a_function_on_all_numbers_is_a_table_with_a_default() {
    let uneven = theorem("constants f axioms @f f ∈ ℕ → 0‥1 theorem @t f(0) = f(1)", "");
    assert!(uneven["counterexample"]["f"].as_str().unwrap().starts_with("((ℕ) × {0}) <+ {"), "{uneven}");
    let positive = theorem("constants f axioms @f f ∈ ℕ → ℕ @p ∀i·i ∈ ℕ ⇒ f(i) > 0 theorem @t f(3) + f(4) > 1", "");
    assert!(positive["exhausted"].as_str().unwrap().contains("f constant but for"), "{positive}");
}

#[test]
fn hypotheses_that_hold_only_within_the_scope_are_no_model() {
    // Only an infinite set meets the second axiom, and the theorem is false of it.
    let all = theorem("constants s axioms @s s ⊆ ℕ @all ∀n·n ∈ ℕ ⇒ n ∈ s theorem @t finite(s)", "");
    assert!(all["verdict"] != "passed" && all.get("exhausted").is_none(), "{all}");
    let growing = theorem("constants f axioms @f f ∈ ℕ → ℕ @up ∀n·n ∈ ℕ ⇒ f(n ∗ n) ≥ n ÷ 99 theorem @t f(0) ≥ 0", "");
    assert!(growing.get("exhausted").is_none(), "{growing}");
}

#[test]
fn a_pass_on_finite_sets_alone_says_so() {
    let text = "context c constants s axioms @s s ⊆ ℤ @some s ≠ ∅ theorem @t min(s) ∈ s end";
    assert!(result(&report(text, ""), "c/t/WD")["exhausted"].as_str().unwrap().contains("finite sets only"));
    assert!(result(&report(text, "--engine random"), "c/t/WD")["reason"].as_str().unwrap().contains("finite sets"));
}

#[test]
fn sets_too_large_to_list_are_decided_by_their_form() {
    let screen = "constants SCREEN left right axioms @s SCREEN = (0‥1919) × (0‥1079) @l left = (0‥959) × (0‥1079)
        @r right = (960‥1919) × (0‥1079) theorem @t partition(SCREEN, left, right)";
    assert_eq!(theorem(screen, "")["exhausted"], "all values");
    assert_ne!(theorem(&screen.replace("960", "961"), "")["verdict"], "passed");
}

#[test]
fn no_obligation_outruns_its_time_limit() {
    let primes = "constants p q axioms @p p ∈ 2‥4000000000 @q q ∈ 2‥4000000000 theorem @t p ∗ q ≠ 4611686018427387847";
    let late = theorem(primes, "--scope 2 --time-limit 200ms");
    assert!(late["verdict"] == "unknown" && late["reason"].as_str().unwrap().contains("time limit"), "{late}");
}
