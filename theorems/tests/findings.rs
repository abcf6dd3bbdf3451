//! The findings and the obligations fit together, and each finding is shown alone.

use std::collections::BTreeSet;

use railcheck_harness::Search;
use railcheck_model::{Erratum, Reading};
use railcheck_theorems::{Basis, expected, findings, is_rarely_expected, obligations, withdrawn};
use rayon::prelude::*;

#[test]
fn each_erratum_has_one_finding_that_is_described() {
    let mut errata: Vec<Erratum> = findings().iter().map(|finding| finding.erratum).collect();
    errata.extend(withdrawn().iter().map(|finding| finding.erratum));
    errata.sort();
    assert_eq!(errata, Erratum::ALL);
    for finding in findings() {
        let texts = [finding.summary, finding.explanation, finding.repair];
        assert!(texts.iter().all(|text| text.ends_with('.')), "{} is not described in sentences", finding.id);
    }
}

#[test]
fn what_shows_only_after_another_repair_is_ours() {
    for finding in findings().iter().filter(|finding| !finding.effects[0].needs_repaired.is_empty()) {
        assert_eq!(finding.basis, Basis::Ours, "{}", finding.id);
    }
}

#[test]
fn a_withdrawn_finding_names_obligations_that_exist() {
    let all = obligations(Reading::PUBLISHED);
    for id in withdrawn().iter().flat_map(|finding| &finding.obligations) {
        assert!(all.iter().any(|obligation| obligation.id() == id), "{id}");
    }
}

#[test]
fn obligations_are_described_and_have_ids_of_their_own() {
    let all = obligations(Reading::PUBLISHED);
    let mut ids = BTreeSet::new();
    for obligation in &all {
        assert!(ids.insert(obligation.id()), "{} is used twice", obligation.id());
        assert!(obligation.sentence().ends_with('.') && !obligation.source().place.is_empty(), "{}", obligation.id());
    }
    let corrected = obligations(Reading::CORRECTED);
    for finding in findings() {
        assert!(!ids.contains(&*finding.id), "{} is also an obligation", finding.id);
        for effect in &finding.effects {
            assert!(
                corrected.iter().any(|o| o.id() == effect.obligation),
                "{} names {}",
                finding.id,
                effect.obligation
            );
        }
    }
}

#[test]
fn each_finding_shows_with_every_other_erratum_applied() {
    let search = Search::default();
    findings().par_iter().for_each(|finding| {
        let reading = finding.alone();
        assert!(finding.effects[0].applies(reading), "{} has no example of its own", finding.id);
        let shows = |id: &str| finding.effects.iter().any(|effect| effect.obligation == id && effect.applies(reading));
        for obligation in obligations(reading).iter().filter(|obligation| shows(obligation.id())) {
            let verdict = obligation.search(&search).verdict;
            assert!(!verdict.holds(), "{} does not show in {}", finding.id, obligation.id());
            assert!(
                verdict == expected(obligation, reading, search.engine)
                    || is_rarely_expected(obligation, reading, verdict),
                "{} in {}",
                finding.id,
                obligation.id()
            );
        }
    });
}

#[test]
fn the_corrected_reading_is_clean() {
    obligations(Reading::CORRECTED).par_iter().for_each(|obligation| {
        let outcome = obligation.search(&Search::default());
        assert!(outcome.verdict.holds(), "{}: {outcome:?}", obligation.id());
    });
}
