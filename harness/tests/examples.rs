//! Examples that are sought, shown, or built from a fuzzer's bytes; and the randomness of a search that solves for them.

use railcheck_harness::{Engine, Generator, Random, Search, Truth, Verdict, obligation};

fn numbers() -> Generator<u32> {
    Generator::new(|c| c.between(0, 200))
}

#[test]
fn a_wanted_example_stays_wanted_as_it_shrinks() {
    let claim =
        obligation("small").given(numbers(), |_| true).showing(|n| format!("twice is {}", 2 * n)).then(|n| *n < 9);
    let outcome = claim.search_for(&Search::default(), |json, _| json.len() == 3);
    assert_eq!((outcome.example.unwrap().text, outcome.reason.unwrap()), ("100".into(), "twice is 200".into()));
    let outcome = claim.search_for(&Search::default(), |_, verdict| verdict == Verdict::Witnessed);
    assert_eq!((outcome.example, outcome.cases), (None, 40_000));
}

#[test]
fn a_costly_witness_is_sought_within_the_budget_alone() {
    let mut search = Search::default();
    search.cases = 5;
    for engine in [Engine::Proptest, Engine::Exhaustive] {
        search.engine = engine;
        let cases = [obligation("none"), obligation("none").costly()]
            .map(|heading| heading.given(numbers(), |_| true).sometimes(|n| *n > 200).search(&search).cases);
        assert_eq!(cases, [20 * 5, 5], "{engine}");
    }
}

#[test]
fn a_small_generator_is_enumerated_whole() {
    let mut search = Search::default();
    search.engine = Engine::Exhaustive;
    let outcome = obligation("all").for_all(numbers(), |_| true).search(&search);
    assert_eq!((outcome.cases, outcome.scope.unwrap()), (201, "every case that the generator can build".into()));
}

#[test]
fn bytes_are_judged_and_only_a_counterexample_is_shrunk() {
    let hypothesis = |n: &u32| if *n == 3 { Truth::Unknown("too far".into()) } else { (*n != 4).into() };
    let claim = obligation("small").given(numbers(), hypothesis).then(|n| *n < 9);
    let verdicts = [3, 4, 5, 90].map(|byte| claim.judge_bytes(&[byte]));
    assert_eq!(verdicts, [Verdict::Unknown, Verdict::Vacuous, Verdict::Passed, Verdict::Refuted]);
    assert_eq!([5, 90].map(|byte| claim.replay_bytes(&[byte]).unwrap().example.text), ["5", "9"]);
}

#[test]
fn random_decisions_have_their_odds() {
    let mut random = Random::named(1, "odds");
    let mut count = |decide: fn(&mut Random) -> bool| (0..10_000).filter(|_| decide(&mut random)).count();
    assert_eq!([count(|random| random.chance(0)), count(|random| random.chance(100))], [0, 10_000]);
    assert!((2800..3200).contains(&count(|random| random.chance(30))));
    assert!((4800..5200).contains(&count(Random::coin)));
    assert!((1800..2200).contains(&count(|random| random.between(-2, 2) == 2)));
    assert_ne!(Random::named(1, "a").bits(), Random::named(1, "b").bits());
}
