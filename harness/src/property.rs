//! The claim of an obligation, and how it judges one case.
//!
//! Nothing here is generic. The builder in `obligation` wraps the typed generator and predicates, so that each takes or
//! gives an [`AnyCase`].

use std::any::TypeId;

use arbitrary::Unstructured;

use crate::case::{AnyCase, BoxedCase, Example, Reader};
use crate::choices::Record;
use crate::generator::Generator;
use crate::panics::guarded;
use crate::shrink::shrink_record;
use crate::truth::Truth;
use crate::verdict::{Replay, Verdict};

pub(crate) type Predicate<R = Truth> = Box<dyn Fn(&dyn AnyCase) -> R + Send + Sync>;

/// Of how many of the cases that meet the hypotheses the goal is claimed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantifier {
    Always,
    Sometimes,
}

pub(crate) struct Property {
    pub quantifier: Quantifier,
    pub is_costly: bool,
    pub cases: Generator<BoxedCase>,
    /// The type that `cases` builds, `read` reads and the predicates take.
    pub case_type: TypeId,
    pub read: Reader,
    pub hypotheses: Predicate,
    pub goal: Predicate,
    pub remark: Option<Predicate<String>>,
}

/// The verdict on one case alone.
pub(crate) struct Judged {
    pub verdict: Verdict,
    /// Why a predicate had no truth value.
    pub reason: Option<String>,
}

impl Judged {
    pub fn plainly(verdict: Verdict) -> Self {
        Self { verdict, reason: None }
    }

    fn because(verdict: Verdict, reason: String) -> Self {
        Self { verdict, reason: Some(reason) }
    }
}

impl Property {
    pub fn judge(&self, case: &dyn AnyCase) -> Judged {
        match (self.hypotheses)(case) {
            Truth::True => {}
            Truth::Unknown(reason) => return Judged::because(Verdict::Unknown, reason),
            Truth::False | Truth::Undefined(_) | Truth::IllTyped => return Judged::plainly(Verdict::Vacuous),
        }
        match ((self.goal)(case), self.quantifier) {
            (Truth::Unknown(reason), _) => Judged::because(Verdict::Unknown, reason),
            (Truth::IllTyped, _) => Judged::plainly(Verdict::Vacuous),
            (Truth::True, Quantifier::Always) => Judged::plainly(Verdict::Passed),
            (Truth::False, Quantifier::Always) => Judged::plainly(Verdict::Refuted),
            (Truth::Undefined(reason), Quantifier::Always) => Judged::because(Verdict::Undefined, reason),
            (Truth::True, Quantifier::Sometimes) => Judged::plainly(Verdict::Witnessed),
            (Truth::False | Truth::Undefined(_), Quantifier::Sometimes) => Judged::plainly(Verdict::Unwitnessed),
        }
    }

    /// Judges a case for a report: with the obligation's remark on an example, and with a panic as `Unknown`.
    pub fn examine(&self, case: &dyn AnyCase) -> Replay {
        let with_remark = guarded(|| {
            let mut judged = self.judge(case);
            if matches!(judged.verdict, Verdict::Refuted | Verdict::Witnessed) {
                judged.reason = self.remark.as_ref().map(|remark| remark(case));
            }
            judged
        });
        let Judged { verdict, reason } = with_remark.unwrap_or_else(|panic| Judged::because(Verdict::Unknown, panic));
        Replay { verdict, reason, example: Example::new(case.to_json(), case.to_string()) }
    }

    /// Examines the case that a fuzzer's bytes build. A counterexample is shrunk first.
    pub fn examine_bytes(&self, bytes: &[u8]) -> Replay {
        let mut record = Record::default();
        let found = self.examine(&*self.cases.run(&mut Unstructured::new(bytes), &mut record));
        if !matches!(found.verdict, Verdict::Refuted | Verdict::Undefined) {
            return found;
        }
        let mut has_same_verdict = |case: &dyn AnyCase| self.judge(case).verdict == found.verdict;
        self.examine(&*shrink_record(&self.cases, self.read, record.values, &mut has_same_verdict))
    }
}
