//! What is found. A name that begins with `no_` has an obligation that fails, one with `open_` has one that cannot be
//! decided, and all the obligations of any other pass.

use std::collections::BTreeMap;

use railcheck_harness::{Outcome, Search, Verdict};

use super::{file, module, specification};
use crate::Specification;
use crate::meter::measured;

const CASES: u64 = 60;

fn check(name: &str, specification: &Specification) {
    let mut search = Search::default();
    search.cases = CASES;
    let searcher = specification.searcher(&search);
    let mut verdicts: BTreeMap<String, Vec<Verdict>> = BTreeMap::new();
    let mut ledger = Vec::new();
    for obligation in searcher.obligations() {
        let (checked, steps) = measured(|| obligation.check());
        let Outcome { verdict, hits, cases, sizes, example, reason, .. } = checked.outcome;
        let subject = obligation.id().split('/').nth(1).unwrap();
        verdicts.entry(subject.to_owned()).or_default().push(verdict);
        let places = format!("{} and {}", obligation.place(), checked.place);
        ledger.push(format!("{} at {places}: {}", obligation.id(), obligation.says()));
        ledger.push(format!("  {verdict} {hits}/{cases} {sizes:?} in {steps} steps"));
        ledger.extend(reason.map(|reason| format!("  {}", reason.replace('\n', "; "))));
        if let Some(example) = example {
            assert_eq!(obligation.replay(&example.json).unwrap().verdict, verdict, "{}", obligation.id());
            ledger.push(format!("  {}\n  {}", example.text, example.json));
        }
    }
    verdicts.retain(|subject, verdicts| {
        let fails = verdicts.iter().any(|verdict| matches!(verdict, Verdict::Refuted | Verdict::Undefined));
        let passes = verdicts.iter().all(|verdict| verdict.holds());
        fails != subject.starts_with("no_") || !fails && passes == subject.starts_with("open_")
    });
    assert!(verdicts.is_empty(), "{verdicts:?}");
    insta::assert_snapshot!(name, ledger.join("\n"));
}

#[test]
fn the_claims_are_decided_as_marked() {
    check("claims", &module("CLAIMS.rsl"));
}

#[test]
fn the_conditions_are_decided_as_marked() {
    check("conditions", &module("CONDITIONS.rsl"));
}

#[test]
fn the_implementation_is_decided_as_marked() {
    let relation = "devt_relation R(NEW for OLD) : |- NEW {= OLD";
    let texts = [("OLD.rsl", &*file("OLD.rsl")), ("NEW.rsl", &*file("NEW.rsl")), ("R.rsl", relation)];
    check("implementation", &specification(&texts));
}

#[test]
fn a_parameter_and_a_theory_have_their_claims() {
    let boxed = "scheme BOX(X : class value size : Nat axiom [large] size > 2 end) = class end";
    let object = "object no_small : class value size : Nat = 1 end";
    let user = "scheme S = class object B : BOX(no_small) end";
    let found = |last: &str| {
        let searcher = specification(&[("B", boxed), ("O", object), ("S", last)]).searcher(&Search::default());
        let verdicts = searcher.obligations().map(|own| format!("{} {}", own.id(), own.check().outcome.verdict));
        verdicts.collect::<Vec<_>>()
    };
    assert_eq!(found(user), ["S/B.no_small-as-X/large refuted"]);
    let theory = "theory S : axiom no_small.size = 1, [inner] in class value a : Nat = 0 - 1 end |- 1 > 2 end";
    assert_eq!(found(theory), ["S/axiom-1 passed", "S/inner refuted"]);
}
