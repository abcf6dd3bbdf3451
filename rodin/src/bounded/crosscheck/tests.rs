use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};
use railcheck_harness::{Random, Verdict};

use super::{Case, Comparison, LARGEST_CARRIER, run};
use crate::Limits;
use crate::corpus::sequents::Claim;
use crate::meter::measured;

const OPERATORS: &str = "∧ ∨ ⇒ ⇔ ¬ ∀ ∃ = ≠ < ≤ > ≥ ∈ ∉ ⊆ ⊂ ⊈ ⊄ finite partition + − ∗ ÷ mod ^ succ pred min max card bool ↦ ∅ ‥ \
    ℕ ℕ1 ℤ BOOL ∪ ∩ ∖ × ℙ1 dom ran [ union inter ⋃ ⋂ λ ∼ ◁ ⩤ ▷ ⩥ ; ∘ <+ ⊗ ∥ prj1 prj2 (id ↔ <<-> <->> <<->> ⇸ → ⤔ ↣ ⤀ ↠ ⤖";

#[test]
fn the_translation_agrees_with_the_evaluator_on_every_operator() {
    // PROPTEST_CASES and PROPTEST_RNG_SEED give a longer run.
    let mut config = ProptestConfig::default();
    config.cases = config.cases.max(3000);
    config.rng_seed = if config.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { config.rng_seed };
    let cases = config.cases as usize;
    let mut runner = TestRunner::new(config);
    let bytes = prop::collection::vec(any::<u8>(), 20..200);
    let mut faults = Vec::new();
    let mut checked: Vec<Comparison> = Vec::new();
    for _ in 0..cases {
        match run(&bytes.new_tree(&mut runner).unwrap().current()) {
            Ok(comparison) => checked.extend((comparison.answers_checked == 2).then_some(comparison)),
            Err(fault) => faults.push(fault),
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} disagreements. The shortest:\n{}",
        faults.len(),
        faults[..faults.len().min(5)].join("\n\n")
    );

    assert!(checked.len() > cases * 3 / 4, "only {} of {cases} cases were checked in full", checked.len());
    assert!(checked.iter().filter(|comparison| comparison.had_open_quantifier).count() > cases / 200);
    for operator in OPERATORS.split_whitespace() {
        let has_it = |comparison: &&Comparison| comparison.formulas.split('⊢').nth(1).unwrap().contains(operator);
        assert!(checked.iter().filter(has_it).count() >= 3, "too few goals with {operator} were checked");
    }
}

#[test]
fn a_lost_model_is_noticed() {
    // Without a bound, the integers of the solver stop short of those of the evaluator.
    let compare = |for_evaluator: &str, for_solver: &str| {
        let mut case = Case::new();
        let range = case.read(for_evaluator).1;
        case.ranges.push((case.compiler.slot("n"), range));
        case.assume(for_solver);
        let goal = case.read_with_lemma("n < 20");
        case.compare(&goal)
    };
    assert_eq!(compare("n ∈ 0‥30", "n ∈ 0‥30").unwrap().answers_checked, 2);
    assert!(compare("n ∈ 0‥30", "n ∈ ℕ").unwrap_err().contains("denies that the goal can be false"));
}

/// Batches of a hundred cases, each with what has come of it and the steps that it took.
fn ledger(batches: u64, mut try_case: impl FnMut(&[u8]) -> bool) -> String {
    let line = |batch: u64| {
        let mut random = Random::new(batch);
        let mut bytes = || (0..random.between(20, 200)).map(|_| random.bits() as u8).collect::<Vec<_>>();
        let (count, steps) = measured(|| (0..100).filter(|_| try_case(&bytes())).count());
        format!("{count} in {steps} steps")
    };
    (0..batches).map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn as_many_cases_as_ever_are_checked_in_full() {
    insta::assert_snapshot!("checked_in_full", ledger(4, |bytes| run(bytes).unwrap().answers_checked == 2));
}

#[test]
fn what_random_search_refutes_the_solver_never_proves() {
    let is_refuted = |bytes: &[u8]| {
        let text = run(bytes).unwrap().formulas.replace('\n', ";;");
        let claim = Claim::new(&text, ["S", "C"], Some(Limits::briefly(LARGEST_CARRIER)));
        let is_refuted = claim.by_random_search().verdict == Verdict::Refuted;
        // The hypotheses keep S within that size, so a scope that names nothing else has every model.
        let is_proved = claim.by_the_solver().exhausted.iter().any(|cuts| cuts.in_words() == "card(S) ≤ 3");
        assert!(!(is_refuted && is_proved), "{text}");
        is_refuted
    };
    insta::assert_snapshot!("refuted_at_random", ledger(1, is_refuted));
}
