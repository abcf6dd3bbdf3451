//! Every obligation and every finding, stated and nothing more.
//!
//! An obligation is a claim that can be searched. A finding is a defect of a specification, and gives the verdicts to
//! *expect*. The search never sees them.
//!
//! ```
//! use railcheck_harness::{Search, Verdict};
//! use railcheck_model::Reading;
//! use railcheck_theorems::obligations;
//!
//! let verdict = |reading| {
//!     let all = obligations(reading);
//!     let not_empty = all.iter().find(|o| o.id() == "tram/net/8-not-empty/rejects-invalid").unwrap();
//!     not_empty.search(&Search::default()).verdict
//! };
//! assert_eq!(verdict(Reading::PUBLISHED), Verdict::Refuted);
//! assert_eq!(verdict(Reading::CORRECTED), Verdict::Passed);
//! ```

mod comparison;
mod domain;
pub mod ertms;
mod exhibit;
mod finding;
pub mod fuzzing;
mod rescheduling;
mod source;
mod tram;

use std::sync::LazyLock;

pub use finding::{Basis, Effect, Finding, Severity, Withdrawn};
use railcheck_harness::{Engine, Obligation, Verdict};
use railcheck_model::notation::order;
use railcheck_model::{Erratum, Reading};

const SPECIFICATIONS: [&str; 4] = ["tram", "rescheduling", "domain", "ertms"];

/// Every obligation of every specification, under `reading`.
pub fn obligations(reading: Reading) -> Vec<Obligation> {
    SPECIFICATIONS.into_iter().flat_map(|specification| obligations_of(specification, reading)).collect()
}

fn obligations_of(specification: &str, reading: Reading) -> Vec<Obligation> {
    match specification {
        "tram" => tram::obligations(reading),
        "rescheduling" => rescheduling::obligations(reading),
        "domain" => domain::obligations(reading),
        "ertms" => ertms::obligations(reading),
        _ => panic!("there is no specification {specification}"),
    }
}

/// Every finding, by specification and then by basis. Each erratum has one, unless that is [withdrawn].
pub fn findings() -> &'static [Finding] {
    static ALL: LazyLock<Vec<Finding>> = LazyLock::new(|| {
        let mut all = [tram::findings(), rescheduling::findings(), domain::findings(), ertms::findings()];
        for of_one_specification in &mut all {
            order::sort_by_key(of_one_specification, |finding| finding.basis);
        }
        all.concat()
    });
    &ALL
}

/// The findings of earlier releases that are not true of their sources.
pub fn withdrawn() -> &'static [Withdrawn] {
    static ALL: LazyLock<Vec<Withdrawn>> = LazyLock::new(rescheduling::withdrawn);
    &ALL
}

/// The errata of one specification, such as `tram`.
pub fn errata_of(specification: &str) -> Vec<Erratum> {
    let standing = findings().iter().map(|finding| (&finding.id, finding.erratum));
    let all = standing.chain(withdrawn().iter().map(|finding| (&finding.id, finding.erratum)));
    let own = all.filter(|(id, _)| id.split('/').next() == Some(specification));
    let mut errata: Vec<Erratum> = own.map(|(_, erratum)| erratum).collect();
    order::sort(&mut errata);
    errata
}

/// The verdict that the findings left open by `reading` predict for `obligation`.
pub fn expected(obligation: &Obligation, reading: Reading, engine: Engine) -> Verdict {
    let open = findings().iter().filter(|finding| !reading.fixes(finding.erratum));
    let effects =
        open.flat_map(|finding| &finding.effects).filter(|e| e.obligation == obligation.id() && e.applies(reading));
    // As in the search itself, a refutation outranks an undefined case.
    let strongest = effects.max_by_key(|effect| effect.verdict == Verdict::Refuted);
    strongest.map_or_else(|| obligation.verdict_if_true(engine), |effect| effect.verdict)
}

/// Whether a finding left open by `reading` can give this verdict in rare cases, though [`expected`] does not count on
/// it. Under the published and the corrected reading, this never makes a difference.
pub fn is_rarely_expected(obligation: &Obligation, reading: Reading, verdict: Verdict) -> bool {
    let mut effects =
        findings().iter().filter(|finding| !reading.fixes(finding.erratum)).flat_map(|finding| &finding.effects);
    effects.any(|effect| effect.is_rare && effect.obligation == obligation.id() && effect.verdict == verdict)
}
