//! Single sequents under each engine alone, and under both.
//!
//! A line of the corpus is `VERDICT HYPOTHESIS ;; HYPOTHESIS ⊢ GOAL`. `S` and `T` are carrier sets.

use railcheck_harness::{Outcome, Verdict};
use rossi::formula::{Predicate, SealedTypeEnvironment, TypeEnvironmentBuilder};
use rossi_prove::ProverSequent;

use super::{file, on_one_line, search, unhurried};
use crate::bounded::{self, Decision, Problems, Wanted};
use crate::hypotheses::{Hypothesis, Label};
use crate::meter::measured;
use crate::sequent::{Sequent, Workshop};
use crate::setup::Setup;
use crate::{Limits, Options};

const CASES: u64 = 6;

/// New identifiers get the types that the formula gives them.
fn typed(text: &str, types: &mut SealedTypeEnvironment) -> Predicate {
    let parsed = rossi::parse_predicate_str(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let checked = parsed.type_check(types);
    let mut more = types.to_builder();
    checked.inferred.iter().for_each(|(name, of)| more.insert(name, of.clone()));
    *types = more.into_snapshot();
    checked.typed.unwrap_or_else(|| panic!("{text} is ill typed")).strip_ascriptions()
}

pub struct Claim {
    setup: Setup,
    sequent: Sequent,
}

impl Claim {
    pub fn new(text: &str, carriers: [&str; 2], scope: Option<Limits>) -> Self {
        let mut types = TypeEnvironmentBuilder::new();
        carriers.into_iter().for_each(|name| types.add_given_set(name));
        let mut types = types.into_snapshot();
        let (given, goal) = text.split_once('⊢').unwrap();
        let mut clauses = Vec::new();
        for (number, clause) in (1..).zip(given.split(";;").map(str::trim).filter(|clause| !clause.is_empty())) {
            let is_theorem = clause.starts_with("theorem ");
            let label = Label { name: format!("h{number}"), component: Some("c".into()), is_theorem, proof: None };
            clauses.push((label, typed(clause.trim_start_matches("theorem "), &mut types)));
        }
        let goal = typed(goal.trim(), &mut types);

        let hypotheses = clauses.iter().map(|(label, predicate)| Hypothesis {
            predicate: predicate.clone(),
            label: Some(label),
            owner: None,
        });
        let mut workshop = Workshop::default();
        workshop.problems = Some(Problems::default());
        let sequent = workshop.sequent(&ProverSequent::new(types, [], [], [], goal), hypotheses.collect()).unwrap();
        Self { setup: Setup::new(workshop.compiler, search(CASES), &Options { scope, ..unhurried() }), sequent }
    }

    pub fn by_random_search(&self) -> Outcome {
        crate::search::run(&self.setup, "claim", &self.sequent, &self.setup.clock(), true).outcome
    }

    pub fn by_the_solver(&self) -> Decision {
        bounded::decide(&self.setup, &self.sequent, &self.setup.clock(), Wanted::Counterexample)
    }

    fn by_both(&self) -> Outcome {
        crate::verdict::reach(&self.setup, "claim", &self.sequent).outcome
    }
}

pub fn in_words(outcome: &Outcome) -> String {
    let example = outcome.example.as_ref().map(|example| example.text.clone());
    let evidence: Vec<String> =
        [example, outcome.scope.clone(), outcome.reason.clone()].into_iter().flatten().collect();
    let Outcome { verdict, hits, cases, undecided, .. } = outcome;
    on_one_line(&format!("{verdict} {hits}+{undecided}/{cases} {}", evidence.join("\n")))
}

fn decision_in_words(decision: &Decision) -> String {
    match &decision.refutation {
        Some(confirmed) => on_one_line(&confirmed.example.text),
        None if decision.has_given_up => format!("gave up [{}]", decision.scope_in_words()),
        None => format!("[{}]", decision.scope_in_words()),
    }
}

fn check(name: &str) {
    let corpus = file(&format!("{name}.txt"));
    let mut wrong = Vec::new();
    let mut ledger = Vec::new();
    for line in corpus.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (mark, text) = line.split_once(' ').unwrap();
        let claim = Claim::new(text, ["S", "T"], None);
        let (random, random_steps) = measured(|| claim.by_random_search());
        let (solved, solver_steps) = measured(|| claim.by_the_solver());
        let (both, steps) = measured(|| claim.by_both());

        let is_refuted_by_one = random.verdict == Verdict::Refuted || solved.refutation.is_some();
        let is_proved = solved.scope_in_words() == "all values";
        let does_one_err = if mark == "refuted" { is_proved } else { is_refuted_by_one };
        if both.verdict.to_string() != mark || does_one_err {
            wrong.push(format!("{line}\n    {}", in_words(&both)));
        }
        ledger.push(text.trim().to_owned());
        ledger.push(format!("  random {random_steps}: {}", in_words(&random)));
        ledger.push(format!("  solver {solver_steps}: {}", decision_in_words(&solved)));
        ledger.push(format!("  both {steps}: {}", in_words(&both)));
    }
    wrong.extend(ledger.iter().filter(|line| line.contains(crate::definitions::ENTRIES)).cloned());
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    insta::assert_snapshot!(name, ledger.join("\n"));
}

#[test]
fn a_model_counts_only_if_no_axiom_was_assumed() {
    let has_a_model = |text: &str| {
        let claim = Claim::new(text, ["S", "T"], None);
        crate::verdict::reach(&claim.setup, "claim", &claim.sequent).has_met_a_model
    };
    assert!(has_a_model("n ∈ 0‥3 ;; theorem ∀x·x ∗ x ≥ 0 ⊢ n < 4"));
    assert!(!has_a_model("n ∈ 0‥3 ;; ∀x·x ∗ x ≥ 0 ⊢ n < 4"));
    assert!(!has_a_model("n ∈ 0‥3 ∧ n > 3 ⊢ n < 4"));
}

#[test]
fn claims_about_arithmetic_are_decided_as_marked() {
    check("arithmetic");
}

#[test]
fn claims_about_sets_are_decided_as_marked() {
    check("sets");
}

#[test]
fn claims_about_relations_are_decided_as_marked() {
    check("relations");
}

#[test]
fn claims_with_quantifiers_are_decided_as_marked() {
    check("quantifiers");
}

#[test]
fn claims_whose_models_must_be_sought_are_decided_as_marked() {
    check("search");
}
