use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use railcheck_harness::Search;

use super::contradiction::{Finder, has_absurd_consequence};
use super::{Found, Premises};
use crate::compile::Compiler;
use crate::setup::Setup;
use crate::{Options, Project};

const TYPING: &str = "m ∈ ℤ ∧ n ∈ ℤ ∧ p ∈ BOOL ∧ a ∈ S ∧ b ∈ S ∧ c ∈ S ∧ A ⊆ S ∧ B ⊆ S ∧ N ⊆ ℤ ∧ f ∈ S ↔ ℤ ∧ g ∈ ℤ ↔ ℤ";

/// A context with these axioms, which are separated by `;;` and labelled with their places from 1.
fn project(axioms: &str) -> Project {
    let axioms: String = (1..).zip(axioms.split(";;")).map(|(place, axiom)| format!("@{place} {axiom} ")).collect();
    let text = format!("context k sets S constants m n p a b c A B N f g axioms @0 {TYPING} {axioms} end");
    let project = Project::from_text("k.eventb", &text).unwrap_or_else(|error| panic!("{axioms}: {error}"));
    assert!(project.errors().is_empty(), "{axioms}: {:?}", project.errors());
    project
}

fn premises(axioms: &str) -> Premises {
    project(axioms).premises().remove(0)
}

/// Each line is contradictory, and has a model without any one of its axioms.
const CONTRADICTORY: &str = "
    ⊥
    n > n
    n ∈ 1‥3 ;; n ≥ 4
    n ∈ ℕ ;; n < 0
    m < n ;; n < m + 1
    n = 2 ∗ m ;; n mod 2 = 1
    n ∈ 0‥9 ;; n ∗ n = 50
    n ∗ n < 0
    n ∈ {1, 5, 9} ;; n ∉ {1, 5} ;; n ≠ 9
    p ≠ TRUE ;; p ≠ FALSE
    p = bool(n > 0) ;; p = TRUE ;; n = 0
    a = b ;; b = c ;; a ≠ c
    a ∈ A ;; A ⊆ B ;; a ∉ B
    a ∈ A ;; b ∉ A ;; a = b
    A ∩ B = ∅ ;; a ∈ A ;; a ∈ B
    A = ∅ ;; A ≠ ∅
    A ⊂ B ;; B ⊆ A
    S = ∅
    card(S) = 2 ;; card(S) > 3
    partition(S, {a}, {b}, {c}) ;; card(S) = 2
    partition(S, {a}, {b}) ;; a = b
    partition(S, A, B) ;; a ∉ A ;; a ∉ B
    S = {a, b} ;; c ≠ a ;; c ≠ b
    A ⊆ B ;; card(A) = 5 ;; card(B) = 4
    N ⊆ 1‥3 ;; card(N) = 4
    N ⊆ ℕ ;; −1 ∈ N
    finite(S) ;; ¬finite(S)
    f ∈ S → 0‥5 ;; f(a) = 6
    f ∈ S → ℕ ;; ∀x·x ∈ S ⇒ f(x) < 0
    f ∈ S ↣ 1‥2 ;; card(S) = 3
    g ∈ ℕ → ℕ ;; g(3) < 0
    ∀x·x ∈ ℕ ⇒ x < n
    ∃x·x ∈ A ;; ∀x·x ∉ A
n ∈ ℕ1 ;; n < 1
−n > 3 ;; n − 2 > −6
3 ∗ n + 6 ∗ m = 2
2 ∗ m + 3 ∗ n ≥ 7 ;; m + n ≤ 2 ;; n ≤ m
4 ∗ n ≥ 5 ;; 4 ∗ n ≤ 7
n mod 3 > 2
m = n ;; g(m) ≠ g(n)
n > 0 ⇒ m > 0 ;; n > 5 ;; m < 0
n > 0 ⇔ m > 0 ;; n < 0 ;; m > 5
¬(n > 0 ⇔ m > 0) ;; n = m
n < 0 ∨ n > 9 ;; ¬(n < 0 ∨ n > 5)
a ∈ A ∪ B ;; a ∉ A ;; a ∉ B
a ∈ A ∖ B ;; a ∈ B
A ∈ ℙ(B) ;; A ⊈ B
A ∈ ℙ1(B) ;; B = ∅
A ⊄ B ;; A ⊆ B ;; B ⊈ A
{a, b} ⊆ A ;; b ∉ A
card({a, b, c}) = 2 ;; a ≠ b ;; b ≠ c ;; a ≠ c
card({a, b}) > 2
card(m‥n) = 3 ;; n > m + 2
card(m‥n) = 0 ;; m ≤ n
card(A) = 0 ;; a ∈ A
¬finite(m‥n)
f ∈ S ↠ 1‥3 ;; card(S) = 2
f ∈ A → ℤ ;; a ∈ A ;; a ∉ dom(f)
f ∈ A ↔ ℤ ;; a ∈ dom(f) ;; a ∉ A
partition(S, A, B) ;; card(A) = 2 ;; card(B) = 2 ;; card(S) = 5
partition(S, A, B) ;; a ∈ A ;; a ∈ B
∀x, y·x ∈ N ∧ y ∈ N ⇒ x = y ;; 1 ∈ N ;; 2 ∈ N
¬(∀x·x ∈ N ⇒ x > 0) ;; N ⊆ ℕ1";

#[test]
fn a_contradiction_is_shown_with_just_its_axioms() {
    let mut ledger = Vec::new();
    let mut missed = Vec::new();
    for line in CONTRADICTORY.lines().filter(|line| !line.is_empty()) {
        let wanted: Vec<usize> = (1..=line.split(";;").count()).collect();
        let (found, steps) = crate::meter::measured(|| Finder::default().find(&premises(line).predicates, &|| false));
        missed.extend((found != Some(wanted)).then_some(line));
        ledger.push(format!("{steps:6} {line}"));
    }
    assert_eq!(missed, [""; 0]);
    insta::assert_snapshot!("contradictions", ledger.join("\n"));
}

/// Each line has a model, though only one that is infinite, large or hard to find.
const CONSISTENT: &str = "
    ¬finite(S)
    card(S) = 1000000
    card(S) > 20000 ;; A ⊂ S
    g ∈ ℕ → ℕ ;; ∀x·x ∈ ℕ ⇒ g(x) < g(x + 1)
    g ∈ ℕ ⤖ ℕ1
    f ∈ S ↠ ℕ
    ∀x·x ∈ ℕ ⇒ 1‥x ⊆ N ;; finite(N) ⇒ card(N) + 1 > n
    ∀x·x ∈ N ⇒ (∃y·y ∈ N ∧ y > x) ;; 0 ∈ N
    n > 9223372036854775807 ;; m = n + n
    n ∗ n = 1524157875019052100 ;; n > 1
    n > 1 ;; m > 1 ;; n ∗ m = 1000036000099
    partition(ℕ, N, ℕ ∖ N) ;; ¬finite(N)
    n = 0 ;; n ≠ 0 ⇒ 1 ÷ n = 5";

#[test]
fn what_has_a_model_is_never_called_contradictory() {
    for line in CONSISTENT.lines().filter(|line| !line.is_empty()) {
        assert_eq!(Finder::default().find(&premises(line).predicates, &|| false), None, "{line}");
    }
}

#[test]
fn a_failed_search_is_told_from_a_contradiction() {
    let doubts = |axioms| project(axioms).checker(&Search::default(), &Options::default()).unwrap().doubts(|_| true);
    assert_eq!(doubts("n > 5"), []);
    assert!(matches!(&doubts("card(S) = 0")[..], [doubt] if doubt.is_contradictory));
    assert!(
        matches!(&doubts("¬finite(S)")[..], [doubt] if !doubt.is_contradictory && doubt.premises[0].label == "k/1")
    );
    assert!(matches!(&doubts("n > 5 ;; n < 5")[..], [doubt] if doubt.is_contradictory));
}

#[test]
fn a_doubt_is_told_once_unless_it_turns_into_a_contradiction() {
    let text = "context empty end context a sets S constants n axioms @endless ¬finite(S) @n n ∈ 0‥3 end
        context b extends a axioms @more n > 1 end context c extends b axioms @less n < 1 end
        context d extends c axioms @same n = n end context other constants k axioms @k k ∈ 0‥3 @prime k ∗ k = 4 end";
    let project = Project::from_text("k.eventb", text).unwrap();
    let checker = project.checker(&Search::default(), &Options { uses_solver: false, ..Options::default() }).unwrap();
    let doubts = |wanted: &str| {
        let found = checker.doubts(|name| name == wanted);
        found.iter().map(|doubt| format!("{} {}", doubt.component, doubt.is_contradictory)).collect::<Vec<_>>()
    };
    assert_eq!(doubts("d"), ["a false", "c true"]);
    assert!(doubts("other").is_empty() && doubts("empty").is_empty());
}

fn one_of(options: &'static str) -> impl Strategy<Value = &'static str> {
    proptest::sample::select(options.split(" | ").collect::<Vec<_>>())
}

fn predicates() -> impl Strategy<Value = String> {
    let numbers = || {
        one_of(
            "m | n | 0 | 1 | 2 | −1 | m + n | 2 ∗ n | n − m | n ∗ n | (n ∗ n) mod 2 | card(A) | card({a, b}) | card(m‥n) | f(a) | f(b)",
        )
    };
    let elements = || one_of("a | b | c");
    let sets = || one_of("A | B | S | A ∖ A | {a} | {a, b} | A ∪ B | A ∩ B | S ∖ A | dom(f)");
    let ranges = || one_of("ℕ | ℕ1 | 0‥1 | m‥n | {m, 2} | N | ran(f)");
    let relate = |(left, op, right): (&str, &str, &str)| format!("({left}) {op} ({right})");
    let atoms = prop_oneof![
        (numbers(), one_of("= | ≠ | < | ≤ | > | ≥"), numbers()).prop_map(relate),
        (numbers(), one_of("∈ | ∉"), ranges()).prop_map(relate),
        (elements(), one_of("= | ≠"), elements()).prop_map(relate),
        (elements(), one_of("∈ | ∉"), sets()).prop_map(relate),
        (sets(), one_of("= | ≠ | ⊆ | ⊈ | ⊂ | ⊄"), sets()).prop_map(relate),
        (sets(), sets()).prop_map(|(part, whole)| format!("{part} ∈ ℙ1({whole})")),
        (sets(), sets(), sets()).prop_map(|(whole, a, b)| format!("partition({whole}, {a}, {b})")),
        (sets(), one_of("↔ | ⇸ | → | ⤔ | ↣ | ⤀ | ↠ | ⤖"), ranges())
            .prop_map(|(a, op, b)| format!("f ∈ ({a}) {op} ({b})")),
    ];
    atoms.prop_recursive(2, 6, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|p| format!("¬({p})")),
            inner.clone().prop_map(|p| format!("p = bool({p})")),
            (one_of("∀ | ∃"), inner.clone()).prop_map(|(binder, p)| format!("{binder}a⦂S·{p}")),
            (inner.clone(), one_of("∧ | ∨ | ⇒ | ⇔"), inner).prop_map(|(p, op, q)| format!("({p}) {op} ({q})")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn what_the_search_finds_a_model_of_is_never_refuted(axioms in proptest::collection::vec(predicates(), 2..5)) {
        let premises = premises(&axioms.join(";;"));
        let setup = Setup::new(Compiler::default(), Search::default(), &Options::default());
        if matches!(premises.search(&setup, 200_000), Found::Model) {
            prop_assert!(!has_absurd_consequence(&premises.predicates));
        }
    }
}
