//! proptest's runner, seeded, for theorems and for state machines.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::{Config, TestError, TestRng, TestRunner};
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use railcheck_harness::{Obligation, Verdict};
use serde_json::Value;

/// How many cases must meet the hypotheses of a theorem, and how often each event of a state machine must be taken.
const HITS: u32 = 100;
/// A strategy that needs more tries than this for one hit is starved.
const TRIES_A_HIT: u32 = 300;
const SEQUENCES: u32 = 2000;
const LONGEST_SEQUENCE: usize = 40;

fn seeded(cases: u32) -> TestRunner {
    let config = Config {
        cases,
        max_global_rejects: cases * TRIES_A_HIT,
        max_local_rejects: cases * TRIES_A_HIT,
        max_shrink_iters: 20_000,
        failure_persistence: None,
        ..Config::default()
    };
    let rng = TestRng::deterministic_rng(config.rng_algorithm);
    TestRunner::new_with_rng(config, rng)
}

pub fn as_json(case: impl serde::Serialize) -> Value {
    serde_json::to_value(case).unwrap()
}

/// Runs until enough cases have met the hypotheses. It is `Abort` if too few do, and `Fail` with a shrunk counterexample.
pub fn hold(theorem: &Obligation, cases: &BoxedStrategy<Value>) -> Result<(), TestError<Value>> {
    seeded(HITS).run(cases, |case| {
        let judged = theorem.replay(&case.to_string()).unwrap();
        match judged.verdict {
            Verdict::Passed => Ok(()),
            Verdict::Vacuous => Err(TestCaseError::reject("it misses the hypotheses")),
            verdict => Err(TestCaseError::fail(format!("{verdict}: {}", judged.example.text))),
        }
    })
}

thread_local! {
    static TAKEN: RefCell<BTreeMap<&'static str, u32>> = RefCell::default();
}

/// A state machine calls this for each step that it really takes.
pub fn count_step(event: &'static str) {
    TAKEN.with_borrow_mut(|taken| *taken.entry(event).or_default() += 1);
}

type Transitions<T> = Vec<<<T as StateMachineTest>::Reference as ReferenceStateMachine>::Transition>;

/// The shrunk sequence on which the machine and its reference differ, if there is one. If there is none, each of the
/// events must have been taken often enough.
pub fn first_difference<T: StateMachineTest>(events: &[&str]) -> Option<Transitions<T>> {
    let sequences = T::Reference::sequential_strategy(1..=LONGEST_SEQUENCE);
    let result = seeded(SEQUENCES).run(&sequences, |(start, transitions, seen)| {
        T::test_sequential(Config::default(), start, transitions, seen);
        Ok(())
    });
    let taken = TAKEN.take();
    match result {
        Err(TestError::Fail(_, (_, transitions, _))) => return Some(transitions),
        Err(TestError::Abort(why)) => panic!("{why}"),
        Ok(()) => {}
    }
    assert!(events.iter().all(|event| taken.get(event) >= Some(&HITS)), "starved: {taken:?}");
    None
}
