//! Whole projects, whose obligations share their layers. A claim whose label begins with `no_` is false.

use std::collections::BTreeSet;

use railcheck_harness::Verdict;

use super::machines::{LIMITS, alone, ending_in_words};
use super::sequents::in_words;
use super::{file, search, unhurried};
use crate::machine::{Ending, Setting};
use crate::meter::measured;
use crate::{Limits, Options, Project, Term, Valuation};

/// These are about infinite sets that the evaluator cannot work out.
const BEYOND_THE_SEARCH: [&str; 2] = ["laws/endless/THM", "c11/no_lambda/THM"];

fn source(name: &str) -> String {
    file(&format!("{name}.eventb"))
}

fn project(text: &str) -> Project {
    let project = Project::from_text("corpus.eventb", text).unwrap();
    assert_eq!(project.errors(), [""; 0]);
    project
}

fn false_label(id: &str) -> Option<&str> {
    id.split('/').find(|part| part.starts_with("no_"))
}

/// Nothing true is refuted. It gives the number of false claims that are, and the ledger.
fn searched(text: &str, options: &Options) -> (usize, String) {
    let checker = project(text).checker(&search(40), options).unwrap();
    let mut refuted = BTreeSet::new();
    let mut ledger = Vec::new();
    for obligation in checker.obligations() {
        let id = obligation.id().to_owned();
        let (outcome, steps) = measured(|| obligation.check());
        match outcome.verdict {
            Verdict::Refuted => _ = refuted.insert(false_label(&id).unwrap_or_else(|| panic!("{id}")).to_owned()),
            Verdict::Passed => {}
            _ => assert!(!options.uses_solver || BEYOND_THE_SEARCH.contains(&&*id), "{id}"),
        }
        ledger.push(format!("{id} {steps}: {}", in_words(&outcome)));
    }
    let (doubts, steps) = measured(|| checker.doubts(|_| true));
    ledger.push(format!("doubts {steps}: {doubts:?}"));
    (refuted.len(), ledger.join("\n"))
}

fn check(name: &str, false_claims: usize) {
    let (refuted, ledger) = searched(&source(name), &unhurried());
    assert_eq!(refuted, false_claims, "{ledger}");
    insta::assert_snapshot!(name, ledger);
}

#[test]
fn the_laws_are_decided_as_marked() {
    check("laws", 11);
}

#[test]
fn the_yard_is_decided_as_marked() {
    check("yard", 2);
}

#[test]
fn the_ladder_is_decided_as_marked() {
    check("ladder", 1);
}

#[test]
fn random_search_alone_finds_the_fault_of_the_ladder() {
    let (refuted, ledger) = searched(&source("ladder"), &Options { uses_solver: false, ..unhurried() });
    assert_eq!(refuted, 1, "{ledger}");
    insta::assert_snapshot!("ladder_at_random", ledger);
}

#[test]
fn a_given_scope_and_pinned_values_are_kept_to() {
    let options = Options {
        sets: vec![("WAGON".into(), 1), ("room".into(), 9)],
        constants: vec![("room".into(), "2".into()), ("WAGON".into(), "∅".into())],
        scope: Some(Limits::new(4, Some(60))),
        ..unhurried()
    };
    let (refuted, ledger) = searched(&source("yard"), &options);
    // One wagon leaves no gap.
    assert_eq!(refuted, 1, "{ledger}");
    insta::assert_snapshot!("yard_pinned", ledger);
}

#[test]
fn a_refuted_invariant_is_reached_by_a_run() {
    let project = project(&source("yard"));
    let checker = project.checker(&search(40), &unhurried()).unwrap();
    let mut ledger = Vec::new();
    for obligation in checker.obligations().filter(|obligation| false_label(obligation.id()).is_some()) {
        let is_refuted = obligation.check().verdict == Verdict::Refuted;
        let reachability = project.reachability(&obligation, &Setting::default());
        assert_eq!(reachability.is_some(), is_refuted, "{}", obligation.id());
        let Some(reachability) = reachability.map(Result::unwrap) else { continue };
        let (searches, _) = alone(|| reachability.search(LIMITS));
        assert!(matches!(searches.last().unwrap().1.ending, Ending::Found(_)), "{}", obligation.id());
        ledger.extend(searches.iter().map(|(_, explored)| ending_in_words(&explored.ending)));
    }
    insta::assert_snapshot!("reached", ledger.join("\n"));
}

#[test]
fn each_omission_is_noticed_or_explained() {
    let text = "context k constants top axioms @typed top ∈ ℕ @small top = 3 end
        machine a sees k variables n m invariants @n n ∈ 0‥top @m m ∈ ℕ
        events event INITIALISATION then @n n ≔ 0 @m m ≔ 0 end
        event up any k where @typed k ∈ 0‥1 @room n + k ≤ top @idle n ≥ 0 @taste k ≠ 0 theorem @t k ≥ 0
        then @n n ≔ n + k end
        event rest where @g n = 1 end end
        machine b refines a sees k variables n m invariants @low n < 4
        events event INITIALISATION extends INITIALISATION end event up extends up end event rest extends rest end end";
    let project = project(text);
    assert!(project.mutator(&search(40), &unhurried(), &["k/large".into()]).is_err());
    let mutator = project.mutator(&search(40), &unhurried(), &[]).unwrap();
    let omissions = mutator.omissions();
    let assess =
        |id: &str, is_thorough| mutator.assess(omissions.iter().find(|own| own.id() == id).unwrap(), is_thorough);
    assert_eq!(assess("a/up/room", false).noticed_by, ["a/up/n/INV"]);
    assert!(assess("a/up/idle", false).is_redundant);
    assert!(!assess("a/up/taste", false).is_redundant);
    let ledger = omissions.iter().map(|omission| format!("{}: {:?}", omission.id(), mutator.assess(omission, true)));
    insta::assert_snapshot!("omissions", ledger.collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_clause_is_evaluated_on_values_from_elsewhere() {
    let components = project(&source("yard")).components();
    let names: Vec<&str> = components.iter().map(|component| &*component.name).collect();
    assert_eq!(names, ["timed", "yard", "yard_parts"]);
    let choices = components[0].events.iter().flat_map(|event| &event.actions).filter(|action| action.is_choice);
    assert_eq!(choices.count(), 2);

    let counted = &components[1].clauses[1];
    let place = Term::Set(vec![Term::Pair(Box::new((Term::Element(7), Term::Int(1))))]);
    let valuation = |count| Valuation::from([("place".into(), place.clone()), ("count".into(), Term::Int(count))]);
    assert_eq!(counted.identifiers().collect::<BTreeSet<_>>(), ["count", "place"].into());
    assert_eq!([1, 2].map(|count| counted.evaluate(&valuation(count))), [Ok(Some(true)), Ok(Some(false))]);
    assert!(counted.evaluate(&Valuation::new()).unwrap_err().contains("which has no value"));
}
