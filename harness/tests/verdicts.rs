//! Every verdict, under every engine.

use std::fmt;
use std::sync::atomic::{AtomicU32, Ordering};

use proptest::test_runner::{Config, TestCaseError, TestError, TestRng, TestRunner};
use railcheck_harness::{Engine, Generator, Obligation, Outcome, Search, Truth, Verdict, arbitrary_from, obligation};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Numbers(Vec<u32>);

impl fmt::Display for Numbers {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}

fn lists() -> Generator<Numbers> {
    Generator::new(|c| Numbers(c.list(0, 8, |c, _| c.between(0, 30))))
}

arbitrary_from!(Numbers, lists());

fn run(claim: &Obligation, engine: Engine) -> Outcome {
    let mut search = Search::default();
    search.engine = engine;
    claim.search(&search)
}

fn under_every_engine(claim: Obligation, check: impl Fn(Outcome, Engine)) {
    for &engine in Engine::ALL {
        check(run(&claim, engine), engine);
    }
}

#[test]
fn a_false_claim_is_refuted_and_shrunk() {
    under_every_engine(obligation("sorted").for_all(lists(), |l| l.0.is_sorted()), |outcome, _| {
        assert_eq!(outcome.verdict, Verdict::Refuted);
        assert_eq!(outcome.example.unwrap().text, "[1, 0]");
    });
}

#[test]
fn shrinking_keeps_the_hypotheses() {
    let claim = obligation("short").given(lists(), |l| l.0.iter().all(|n| n % 2 == 1)).then(|l| l.0.len() < 3);
    under_every_engine(claim, |outcome, _| assert_eq!(outcome.example.unwrap().text, "[1, 1, 1]"));
}

#[test]
fn shrinking_goes_below_what_the_generator_builds() {
    let long = Generator::new(|c| Numbers(c.list(5, 5, |c, _| c.between(50, 60))));
    under_every_engine(obligation("small").for_all(long, |l| l.0.iter().all(|&n| n < 17)), |outcome, _| {
        assert_eq!(outcome.example.unwrap().text, "[17]");
    });
}

#[test]
fn an_unsatisfiable_hypothesis_is_vacuous() {
    under_every_engine(obligation("never").given(lists(), |l| l.0.len() > 8).then(|_| true), |outcome, _| {
        assert_eq!((outcome.verdict, outcome.hits), (Verdict::Vacuous, 0));
    });
}

#[test]
fn a_rare_hypothesis_is_vacuous_too() {
    let claim = obligation("rare").given(lists(), |l| l.0 == [7]).then(|_| true);
    let outcome = run(&claim, Engine::Proptest);
    assert_eq!(outcome.verdict, Verdict::Vacuous);
    assert!(outcome.hits > 0);
}

#[test]
fn a_true_claim_holds_with_enough_hits() {
    let claim = obligation("bounded").given(lists(), |l| l.0.len() == 2).then(|l| l.0[0] + l.0[1] <= 60);
    for engine in [Engine::Proptest, Engine::Quickcheck] {
        let outcome = run(&claim, engine);
        assert_eq!((outcome.verdict, outcome.hits), (Verdict::Passed, 1000));
    }
    let outcome = run(&claim, Engine::Exhaustive);
    assert_eq!(outcome.verdict, Verdict::Exhausted);
    assert!(outcome.scope.unwrap().contains("add up to at most"));
}

#[test]
fn a_stated_scope_is_enumerated_whole() {
    let cases = lists().within("up to 3 digits below 4", |c| Numbers(c.list(0, 3, |c, _| c.between(0, 3))));
    let outcome = run(&obligation("any").for_all(cases, |l| l.0.len() <= 3), Engine::Exhaustive);
    assert_eq!((outcome.verdict, outcome.cases), (Verdict::Exhausted, 1 + 4 + 16 + 64));
    assert_eq!(outcome.scope.unwrap(), "up to 3 digits below 4");
}

#[test]
fn a_goal_without_a_value_is_undefined_unless_it_is_also_refuted() {
    let first = |l: &Numbers| l.0.first().copied().ok_or("hd of the empty list");
    under_every_engine(obligation("hd").for_all(lists(), move |l| first(l).map(|n| n <= 30)), |outcome, _| {
        assert_eq!((outcome.verdict, outcome.reason.unwrap()), (Verdict::Undefined, "hd of the empty list".into()));
    });
    under_every_engine(obligation("hd").for_all(lists(), move |l| first(l).map(|n| n != 3)), |outcome, _| {
        assert_eq!(outcome.verdict, Verdict::Refuted);
    });
}

#[test]
fn possibilities_are_witnessed_or_not() {
    let some = |goal: fn(&Numbers) -> bool| obligation("some").given(lists(), |_| true).sometimes(goal);
    under_every_engine(some(|l| l.0.contains(&4)), |outcome, _| {
        assert_eq!((outcome.verdict, outcome.example.unwrap().text), (Verdict::Witnessed, "[4]".into()));
    });
    under_every_engine(some(|l| l.0.contains(&31)), |outcome, _| assert_eq!(outcome.verdict, Verdict::Unwitnessed));
}

#[test]
fn what_cannot_be_decided_is_unknown() {
    under_every_engine(obligation("hard").for_all(lists(), |_| Truth::Unknown("too far".into())), |outcome, _| {
        assert_eq!((outcome.verdict, outcome.reason.unwrap()), (Verdict::Unknown, "too far".into()));
    });
}

#[test]
fn a_pass_counts_the_cases_that_it_leaves_out_and_they_are_never_most() {
    let decided_in_ten = |decided: u32| {
        let calls = AtomicU32::new(0);
        let goal = move |_: &_| match calls.fetch_add(1, Ordering::Relaxed) % 10 < decided {
            true => Truth::True,
            false => Truth::Unknown("too far".into()),
        };
        obligation("partly").for_all(lists(), goal).search(&Search::default())
    };
    let mostly = decided_in_ten(9);
    assert_eq!((mostly.verdict, mostly.hits, mostly.undecided), (Verdict::Passed, 1800, 200));
    assert_eq!(mostly.reason.unwrap(), "some cases were not decided: too far");
    assert_eq!(decided_in_ten(1).verdict, Verdict::Unknown);
}

#[test]
fn a_panic_is_reported_against_its_obligation() {
    under_every_engine(obligation("panics").for_all(lists(), |l| l.0[0] <= 30), |outcome, _| {
        assert_eq!(outcome.verdict, Verdict::Unknown);
        assert!(outcome.reason.unwrap().starts_with("panicked: index out of bounds"));
    });
}

#[test]
fn a_failure_that_does_not_repeat_is_no_refutation() {
    let calls = AtomicU32::new(0);
    let flaky = obligation("flaky").for_all(lists(), move |_| calls.fetch_add(1, Ordering::Relaxed) > 0);
    assert_eq!(run(&flaky, Engine::Proptest).verdict, Verdict::Unknown);
}

#[test]
fn an_interrupted_search_never_passes() {
    let search = Search::default();
    search.interrupt.store(true, Ordering::Relaxed);
    assert_eq!(obligation("any").for_all(lists(), |_| true).search(&search).verdict, Verdict::Unknown);
}

#[test]
fn the_seed_decides_the_cases() {
    let claim = obligation("half").given(lists(), |l| l.0.len() > 2).then(|_| true);
    let hits = |seed| {
        let mut search = Search::default();
        search.seed = seed;
        claim.search(&search).hits
    };
    assert_eq!(hits(5), hits(5));
    assert_ne!(hits(5), hits(6));
}

#[test]
fn replay_judges_one_case_and_places_errors() {
    let claim = obligation("sorted").given(lists(), |l| !l.0.is_empty()).then(|l| l.0.is_sorted());
    let verdicts = ["[2, 1]", "[1, 2]", "[]"].map(|json| claim.replay(json).unwrap().verdict);
    assert_eq!(verdicts, [Verdict::Refuted, Verdict::Passed, Verdict::Vacuous]);
    let error = claim.replay("[1,\n -2]").unwrap_err();
    assert_eq!((error.line, error.field.as_str()), (2, "[1]"));
}

#[test]
fn proptest_shrinks_a_generator_as_a_strategy() {
    let config = Config { failure_persistence: None, ..Config::default() };
    let rng = TestRng::deterministic_rng(config.rng_algorithm);
    let result = TestRunner::new_with_rng(config, rng)
        .run(&lists(), |l| if l.0.is_sorted() { Ok(()) } else { Err(TestCaseError::fail("unsorted")) });
    assert!(matches!(result, Err(TestError::Fail(_, Numbers(l))) if l == [1, 0]));
}

#[test]
fn case_types_are_arbitrary() {
    let from_nothing: Numbers = arbitrary::Unstructured::new(&[]).arbitrary().unwrap();
    assert_eq!(from_nothing, Numbers(vec![]));
    let from_bytes: Numbers = arbitrary::Unstructured::new(&[1, 9]).arbitrary().unwrap();
    assert_eq!(from_bytes, Numbers(vec![9]));
    assert!(quickcheck::Arbitrary::shrink(&Numbers(vec![3, 4])).any(|smaller| smaller.0 == [4]));
}
