//! Finding the example of a finding.
//!
//! The smallest counterexample is often one that the authors could dismiss: it breaks their axioms, or has shrunk to
//! something other than what the headline says. So an example is *fair* only if
//!
//! 1. it is a legal input and shows the headline, which the finding states as two predicates;
//! 2. it fails on the text as printed, with no repair applied but those that the finding names; and
//! 3. the finding's own repair mends it there.
//!
//! The search passes over every other counterexample, and the shrinker takes only steps that keep the example fair.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use railcheck_harness::{Case, Generator, Malformed, Obligation, Outcome, Search, Verdict};
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Constants, Value, named};

use crate::finding::Finding;

/// A shrunk trace is only a local minimum, so the shortest of this many is shown.
const TRACES: u64 = 6;
/// The searches for those traces differ in the bits of the seed from this one up, which users' seeds leave alone.
const ATTEMPT_BIT: u32 = 56;

/// What a finding asks of its example, for any type of case.
#[derive(Clone)]
pub(crate) struct Exhibit(Arc<dyn Demands>);

trait Demands: Send + Sync + RefUnwindSafe {
    /// Whether a case, given as JSON, is legal and shows the headline.
    fn are_met_by(&self, case: &str) -> bool;

    /// The obligation with the cases among which the example is sought.
    fn aim(&self, obligation: Obligation) -> Obligation;
}

struct Predicates<T> {
    cases: Option<fn() -> Generator<T>>,
    legal: fn(&T) -> bool,
    headline: fn(&T) -> bool,
}

impl<T: Case> Demands for Predicates<T> {
    fn are_met_by(&self, case: &str) -> bool {
        Malformed::parse(case).is_ok_and(|case| (self.headline)(&case) && (self.legal)(&case))
    }

    fn aim(&self, obligation: Obligation) -> Obligation {
        match self.cases {
            Some(cases) => obligation.among(cases()),
            None => obligation,
        }
    }
}

impl Exhibit {
    pub fn new<T: Case>(cases: Option<fn() -> Generator<T>>, legal: fn(&T) -> bool, headline: fn(&T) -> bool) -> Self {
        Self(Arc::new(Predicates { cases, legal, headline }))
    }
}

impl fmt::Debug for Exhibit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Exhibit")
    }
}

/// A call of the function `name`, for a generator of examples.
pub(crate) fn call_of(name: &str, arguments: Vec<Value>, constants: Constants) -> Call {
    let function = named(name).next().unwrap_or_else(|| panic!("the model has no function {name}"));
    Call { function, arguments, constants }
}

/// Tells the fair examples of one finding from the others.
struct Referee<'a> {
    exhibit: Option<&'a Exhibit>,
    /// The finding's obligation on the text as printed, with only the repairs that the finding names.
    printed: Obligation,
    /// The same with the finding's own repair too.
    mended: Obligation,
}

impl<'a> Referee<'a> {
    fn new(finding: &'a Finding) -> Self {
        let printed: Reading = finding.effects[0].needs_repaired.iter().copied().collect();
        Self {
            exhibit: finding.exhibit.as_ref(),
            printed: finding.obligation_under(printed),
            mended: finding.obligation_under(printed.with(finding.erratum)),
        }
    }

    fn accepts(&self, case: &str, verdict: Verdict) -> bool {
        if !self.exhibit.is_some_and(|exhibit| exhibit.0.are_met_by(case)) {
            return false;
        }
        let gives_it = |obligation: &Obligation| obligation.replay(case).is_ok_and(|judged| judged.verdict == verdict);
        if verdict == Verdict::Witnessed {
            // A witness shows what the repairs make possible, and may need several of them.
            return !gives_it(&self.printed);
        }
        gives_it(&self.printed) && !gives_it(&self.mended)
    }
}

fn add_remark(outcome: &mut Outcome, remark: &str) {
    outcome.reason = Some(match outcome.reason.take() {
        Some(reason) => format!("{reason}\n{remark}"),
        None => remark.to_owned(),
    });
}

fn lines_of_example(outcome: &Outcome) -> usize {
    outcome.example.as_ref().map_or(usize::MAX, |example| example.text.lines().count())
}

impl Finding {
    /// Whether the defect makes something impossible. Its example is then a witness of what the repairs allow.
    pub fn rules_something_out(&self) -> bool {
        self.effects[0].verdict == Verdict::Unwitnessed
    }

    /// What a defect rules out has no example until it is repaired.
    pub fn has_an_example_under(&self, reading: Reading) -> bool {
        !self.rules_something_out() || reading.fixes(self.erratum)
    }

    /// Whether a case that gave `verdict` is fair: legal, true to the headline, and failing on the text as printed.
    pub fn is_fair_example(&self, case: &str, verdict: Verdict) -> bool {
        Referee::new(self).accepts(case, verdict)
    }

    /// Searches its first obligation for a fair example: with every other defect repaired or, if it
    /// [rules something out](Self::rules_something_out), with all of them. If there is none within the budget, the
    /// outcome is that of an ordinary search, and its reason says so.
    pub fn search_for_example(&self, search: &Search) -> Outcome {
        let reading = if self.rules_something_out() { Reading::CORRECTED } else { self.alone() };
        let mut outcome = self.search_for_fair_example(reading, search);
        if outcome.example.is_none() {
            outcome = self.obligation_under(reading).search(search);
            if outcome.example.is_some() {
                add_remark(
                    &mut outcome,
                    "The search found no legal example of the headline, so this case is an ordinary one.",
                );
            }
            return outcome;
        }
        let assumed: Vec<&str> = self.effects[0].needs_repaired.iter().map(|erratum| erratum.name()).collect();
        if !assumed.is_empty() {
            add_remark(&mut outcome, &format!("This case assumes {} applied.", assumed.join(" and ")));
        }
        outcome
    }

    fn search_for_fair_example(&self, reading: Reading, search: &Search) -> Outcome {
        let referee = Referee::new(self);
        let mut obligation = self.obligation_under(reading);
        if let Some(exhibit) = &self.exhibit {
            obligation = exhibit.0.aim(obligation);
        }
        let attempt = |number: u64| {
            let mut search = search.clone();
            search.seed ^= number << ATTEMPT_BIT;
            obligation.search_for(&search, |case, verdict| referee.accepts(case, verdict))
        };
        let attempts = if obligation.is_costly() { TRACES } else { 1 };
        if !search.shrinks
            && let Some(first) = (0..attempts).map(attempt).find(|outcome| outcome.example.is_some())
        {
            return first;
        }
        (0..attempts).map(attempt).min_by_key(lines_of_example).expect("there is at least one attempt")
    }
}
