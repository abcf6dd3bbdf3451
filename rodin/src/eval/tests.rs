use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rossi::formula::TypeEnvironmentBuilder;

use super::Env;
use crate::compile::Compiler;
use crate::value::{Eval, NoValue};

fn evaluate(text: &str) -> Eval<bool> {
    let parsed = rossi::parse_predicate_str(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let typed = parsed.type_check(&TypeEnvironmentBuilder::new().make_snapshot()).typed;
    let mut compiler = Compiler::default();
    let predicate = compiler.closed(&typed.unwrap_or_else(|| panic!("{text} is ill typed"))).unwrap();
    Env::new(compiler.slot_count(), railcheck_harness::Random::new(1)).holds(&predicate)
}

/// Each line is true, and its negation false.
const TRUE: &str = "
    ⊤ ∧ ¬⊥ ∧ (⊥ ∨ ⊤) ∧ (⊥ ⇒ ⊥) ∧ (⊥ ⇔ ⊥) ∧ ¬(⊤ ⇔ ⊥) ∧ ¬(⊤ ⇒ ⊥)
    1 < 2 ∧ 2 ≤ 2 ∧ 3 > 2 ∧ 3 ≥ 3 ∧ 1 ≠ 2 ∧ ¬(2 < 2) ∧ ¬(2 > 2) ∧ bool(1 = 2) = FALSE ∧ BOOL = {TRUE, FALSE}
    1 + 2 + 3 = 6 ∧ 2 ∗ 3 ∗ 4 = 24 ∧ 2 − 5 = −3 ∧ 7 mod 3 = 1 ∧ 2 ^ 10 = 1024 ∧ 0 ^ 0 = 1 ∧ 1 ^ 99999999999 = 1
    7 ÷ 2 = 3 ∧ (−7) ÷ 2 = −3 ∧ succ(1) = 2 ∧ pred(0) = −1 ∧ 3 ↦ 4 ∈ succ
    0 ∈ ℕ ∧ 0 ∉ ℕ1 ∧ −1 ∉ ℕ ∧ −1 ∈ ℤ ∧ 2‥4 = {2, 3, 4} ∧ 3‥2 = ∅ ∧ ℕ1 ⊂ ℕ ∧ ℕ ⊈ ℕ1 ∧ ℕ ⊆ ℤ ∧ ℕ ≠ {1} ∧ ℕ = ℕ
    {1} ⊂ {1, 2} ∧ {1} ⊄ {1} ∧ {1} ⊆ {1} ∧ {3} ⊈ {1} ∧ ℕ ⊈ 1‥5 ∧ 5‥1 ⊆ {9}
    {1} ∪ {2} = {1, 2} ∧ ℕ ∩ {−1, 1} = {1} ∧ {−1, 1} ∖ ℕ = {−1} ∧ 5 ∈ ℕ ∖ {4} ∧ −2 ∈ ℕ ∪ {−2}
    ℙ({1, 2}) = {∅, {1}, {2}, {1, 2}} ∧ ℙ1({1}) = {{1}} ∧ {7} ∈ ℙ1(ℕ) ∧ ∅ ∉ ℙ1(ℕ) ∧ ℕ1 ∈ ℙ(ℕ)
    {1} × {2, 3} = {1 ↦ 2, 1 ↦ 3} ∧ 1 ↦ −1 ∈ ℕ × ℤ ∧ ℕ × (1‥0) = ∅
    card({4, 4, 5}) = 2 ∧ card(1‥1000000000) = 1000000000 ∧ card(2‥1) = 0 ∧ min({3, 1}) = 1 ∧ max(2‥9) = 9 ∧ min(ℕ1) = 1
    finite(1‥9) ∧ ¬finite(ℕ) ∧ ¬finite(ℕ ∖ {1}) ∧ finite(ℕ ∩ {1}) ∧ ¬finite(ℙ(ℕ)) ∧ finite(ℙ(1‥100)) ∧ finite(ℕ × (1‥0))
    union({{1}, {2}}) = {1, 2} ∧ inter({{1, 2}, {2}}) = {2} ∧ (⋃x·x ∈ 1‥2 ∣ {x, 5}) = {1, 2, 5} ∧ (⋂x·x ∈ 1‥2 ∣ {x, 5}) = {5}
    partition(1‥3, {1}, {2, 3}) ∧ ¬partition(1‥3, {1, 2}, {2, 3}) ∧ ¬partition(1‥3, {1}) ∧ ¬partition(ℕ, {1})
    dom({1 ↦ 2}) = {1} ∧ ran({1 ↦ 2}) = {2} ∧ {1 ↦ 2}∼ = {2 ↦ 1} ∧ {1 ↦ 2, 3 ↦ 4}[{1}] = {2} ∧ {1 ↦ 2}[ℕ] = {2} ∧ {1 ↦ 2}(1) = 2
    {1} ◁ {1 ↦ 2, 3 ↦ 4} = {1 ↦ 2} ∧ {1} ⩤ {1 ↦ 2, 3 ↦ 4} = {3 ↦ 4} ∧ {1 ↦ 2, 3 ↦ 4} ▷ {2} = {1 ↦ 2} ∧ {1 ↦ 2, 3 ↦ 4} ⩥ {2} = {3 ↦ 4}
    {1 ↦ 2} ; {2 ↦ 3} = {1 ↦ 3} ∧ {2 ↦ 3} ∘ {1 ↦ 2} = {1 ↦ 3} ∧ {1 ↦ 2} ; succ = {1 ↦ 3} ∧ {1 ↦ 2, 3 ↦ 4} <+ {1 ↦ 5} = {1 ↦ 5, 3 ↦ 4}
    {1 ↦ 2} ⊗ {1 ↦ 3, 4 ↦ 5} = {1 ↦ (2 ↦ 3)} ∧ {1 ↦ 2} ∥ {3 ↦ 4} = {(1 ↦ 3) ↦ (2 ↦ 4)}
    {1} ◁ id = {1 ↦ 1} ∧ {1 ↦ 1, 1 ↦ 2} ∩ id = {1 ↦ 1} ∧ prj1(1 ↦ 2) = 1 ∧ prj2(1 ↦ 2) = 2
    card(1‥2 ↔ 1‥2) = 16 ∧ card(1‥2 <<-> 1‥2) = 9 ∧ card(1‥2 <->> 1‥3) = 27 ∧ card(1‥2 <<->> 1‥2) = 7
    card(1‥2 ⇸ 1‥3) = 16 ∧ card(1‥2 → 1‥3) = 9 ∧ card(1‥2 ⤔ 1‥3) = 13 ∧ card(1‥2 ↣ 1‥3) = 6
    card(1‥3 ⤀ 1‥2) = 12 ∧ card(1‥3 ↠ 1‥2) = 6 ∧ card(1‥3 ⤖ 1‥3) = 6 ∧ card(1‥0 → ℕ) = 1 ∧ card(1‥1 → 1‥0) = 0
    {1 ↦ 2} ∈ ℕ ⇸ ℕ ∧ {1 ↦ 2} ∉ ℕ → ℕ ∧ {1 ↦ 2} ∉ {1} ↠ ℕ ∧ {1 ↦ 2, 1 ↦ 3} ∉ ℕ ⇸ ℕ ∧ {1 ↦ −2} ∉ ℕ ↔ ℕ
    {x·x ∈ 1‥3 ∣ 2 ∗ x} = {2, 4, 6} ∧ {x ∣ x ∈ ℕ ∧ x < 2} = {0, 1} ∧ 9 ∈ {x ∣ x > 2} ∧ (λx·x ∈ ℕ ∣ x + 1)(4) = 5
    (λx ↦ y·x ∈ 1‥2 ∧ y = x ∣ x + y) = {1 ↦ 1 ↦ 2, 2 ↦ 2 ↦ 4} ∧ (λx·x ∈ ℕ ∣ x)[{3}] = {3}
    (∀x·x ∈ 1‥9 ⇒ x > 0) ∧ ¬(∀x·x ∈ 1‥9 ⇒ x < 9) ∧ (∃x·x + 3 = 5) ∧ ¬(∃x·5 − x > 2 ∧ x > 2) ∧ (∃x·x > 1000)
    (∃x·2 ∗ x = −6) ∧ ¬(∃x·2 ∗ x = 7) ∧ ¬(∃x·x ∗ 0 = 1) ∧ (∃x·0 ∗ x = 0 ∧ x > 5) ∧ (∀x·3 ∗ (x + 1) − 1 = 8 ⇒ x = 2)
    (∃p, q·p‥q = {2, 3}) ∧ ¬(∃p, q·p‥q = {2, 4}) ∧ (∀s·s ⊆ 1‥3 ⇒ card(s) ≤ 3) ∧ (∀x, y·x ↦ y ∈ {1 ↦ 2} ⇒ x < y)
    (∀x·x = 1 ∨ x = 2 ⇒ x < 3) ∧ (∀a, b·partition(1‥2, a, b) ⇒ a ∩ b = ∅) ∧ (∀x·x ∈ 0‥2 ∧ x ≠ 0 ⇒ 4 ÷ x > 0)";

#[test]
fn every_operator_has_its_meaning() {
    for line in TRUE.lines().filter(|line| !line.is_empty()) {
        assert_eq!((evaluate(line), evaluate(&format!("¬({line})"))), (Ok(true), Ok(false)), "{line}");
    }
}

#[test]
fn what_is_not_well_defined_has_no_value() {
    let integers =
        ["1 ÷ 0", "(−1) mod 2", "2 ^ (−1)", "card(ℕ)", "min(1‥0)", "max(ℕ)", "{1 ↦ 2}(3)", "{1 ↦ 2, 1 ↦ 3}(1)"];
    for expression in integers.into_iter().chain(["card(inter({{1}} ∖ {{1}}))"]) {
        assert!(matches!(evaluate(&format!("{expression} = 0")), Err(NoValue::Undefined(_))), "{expression}");
    }
}

#[test]
fn overflow_and_sampling_are_never_an_answer() {
    for text in [
        "9223372036854775807 + 1 > 0",
        "2 ^ 64 = 0",
        "99999999999999999999 > 0",
        "∀x·x ∈ ℕ ⇒ x + 1 > x",
        "∃x·x ∈ ℕ ∧ x ∗ x = 2",
        "finite({x ∣ x ∈ ℕ ∧ x ∗ x < 9})",
    ] {
        assert!(matches!(evaluate(text), Err(NoValue::Unknown(_))), "{text}");
    }
}

fn written<T>(set: &BTreeSet<T>, of: &str, element: impl Fn(&T) -> String) -> String {
    if set.is_empty() {
        format!("(∅ ⦂ ℙ({of}))")
    } else {
        format!("{{{}}}", set.iter().map(element).collect::<Vec<_>>().join(", "))
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 100, ..ProptestConfig::default() })]

    #[test]
    fn sets_agree_with_the_standard_library(a in prop::collection::btree_set(0..6, 0..5), b in prop::collection::btree_set(0..6, 0..5)) {
        let [s, t, union, common, rest] = [&a, &b, &(&a | &b), &(&a & &b), &(&a - &b)].map(|set| written(set, "ℤ", i32::to_string));
        prop_assert_eq!(evaluate(&format!("{s} ∪ {t} = {union} ∧ {s} ∩ {t} = {common} ∧ {s} ∖ {t} = {rest}")), Ok(true));
        prop_assert_eq!(evaluate(&format!("{s} ⊆ {t}")), Ok(a.is_subset(&b)));
        prop_assert_eq!(evaluate(&format!("card(ℙ({s})) = {} ∧ card({s} × {t}) = {}", 1 << a.len(), a.len() * b.len())), Ok(true));
    }

    #[test]
    fn relations_obey_their_laws(pairs in prop::array::uniform2(prop::collection::btree_set((0..3, 0..3), 0..5))) {
        let [r, q] = pairs.map(|set| written(&set, "ℤ × ℤ", |(a, b)| format!("{a} ↦ {b}")));
        for law in [
            format!("({r} ; {q})∼ = {q}∼ ; {r}∼"),
            format!("{r} <+ {q} = (dom({q}) ⩤ {r}) ∪ {q}"),
            format!("{r}[dom({q})] = ran(dom({q}) ◁ {r})"),
            format!("partition({r}, {r} ▷ ran({q}), {r} ⩥ ran({q}))"),
            format!("{r} ; {q} = {{x, y, z·x ↦ y ∈ {r} ∧ y ↦ z ∈ {q} ∣ x ↦ z}}"),
            format!("{r} ∈ ℤ ⇸ ℤ ⇔ {r}∼ ; {r} ⊆ id"),
        ] {
            prop_assert_eq!(evaluate(&law), Ok(true), "{}", law);
        }
    }
}
