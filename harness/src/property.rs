//! The typed part of an obligation, and how it judges one case.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arbitrary::Unstructured;

use crate::case::{Case, Example, Malformed, to_json};
use crate::choices::Record;
use crate::generator::Generator;
use crate::search::Search;
use crate::shrink::shrink;
use crate::truth::Truth;
use crate::verdict::{Outcome, Replay, Verdict};

pub(crate) type Predicate<T, R = Truth> = Box<dyn Fn(&T) -> R + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantifier {
    Always,
    Sometimes,
}

pub(crate) struct Property<T> {
    pub quantifier: Quantifier,
    pub is_costly: bool,
    pub cases: Generator<T>,
    pub hypotheses: Predicate<T>,
    pub goal: Predicate<T>,
    pub remark: Option<Predicate<T, String>>,
}

pub(crate) type Wanted<'a> = Option<&'a dyn Fn(&str, Verdict) -> bool>;

/// A property, and which of its examples a search is after.
pub(crate) struct Quest<'a, T> {
    pub property: &'a Property<T>,
    wanted: Wanted<'a>,
}

impl<T: Case> Quest<'_, T> {
    /// The smallest case within reach of `choices` that has this verdict.
    pub fn shrink(&self, cases: &Generator<T>, choices: Vec<u32>, verdict: Verdict) -> T {
        shrink(cases, choices, |case| self.judge(case).0 == verdict)
    }

    /// Whether only some examples are wanted. Such a search is for an example, not for a verdict on the claim.
    pub fn is_choosy(&self) -> bool {
        self.wanted.is_some()
    }

    /// As [`Property::judge`], except that an unwanted example counts as no hit.
    pub fn judge(&self, case: &T) -> (Verdict, Option<String>) {
        match (self.property.judge(case), self.wanted) {
            ((verdict @ (Verdict::Refuted | Verdict::Undefined | Verdict::Witnessed), _), Some(wanted))
                if !wanted(&to_json(case).to_string(), verdict) =>
            {
                (Verdict::Vacuous, None)
            }
            (judged, _) => judged,
        }
    }
}

/// A [`Property`] of any case type.
pub(crate) trait Checkable: Any + Send + Sync {
    fn search(&self, id: &str, search: &Search, wanted: Wanted) -> Outcome;
    fn replay(&self, json: &str) -> Result<Replay, Malformed>;
    fn judge_bytes(&self, bytes: &[u8]) -> Verdict;
    fn replay_bytes(&self, bytes: &[u8]) -> Result<Replay, String>;
}

impl<T: Case> Property<T> {
    /// The verdict on this case alone, and the reason if it has no truth value.
    pub fn judge(&self, case: &T) -> (Verdict, Option<String>) {
        match (self.hypotheses)(case) {
            Truth::True => {}
            Truth::Unknown(reason) => return (Verdict::Unknown, Some(reason)),
            Truth::False | Truth::Undefined(_) | Truth::IllTyped => return (Verdict::Vacuous, None),
        }
        match ((self.goal)(case), self.quantifier) {
            (Truth::Unknown(reason), _) => (Verdict::Unknown, Some(reason)),
            (Truth::IllTyped, _) => (Verdict::Vacuous, None),
            (Truth::True, Quantifier::Always) => (Verdict::Passed, None),
            (Truth::False, Quantifier::Always) => (Verdict::Refuted, None),
            (Truth::Undefined(reason), Quantifier::Always) => (Verdict::Undefined, Some(reason)),
            (Truth::True, Quantifier::Sometimes) => (Verdict::Witnessed, None),
            (Truth::False | Truth::Undefined(_), Quantifier::Sometimes) => (Verdict::Unwitnessed, None),
        }
    }

    pub fn examine(&self, case: &T) -> Replay {
        let judged = guarded(|| match self.judge(case) {
            (verdict @ (Verdict::Refuted | Verdict::Witnessed), _) => (verdict, self.remark.as_ref().map(|r| r(case))),
            other => other,
        });
        let (verdict, reason) = judged.unwrap_or_else(|panic| (Verdict::Unknown, Some(panic)));
        Replay { verdict, reason, example: Example { json: to_json(case), text: case.to_string() } }
    }
}

impl<T: Case> Checkable for Property<T> {
    fn search(&self, id: &str, search: &Search, wanted: Wanted) -> Outcome {
        search.run(id, &Quest { property: self, wanted })
    }

    fn replay(&self, json: &str) -> Result<Replay, Malformed> {
        Ok(self.examine(&Malformed::parse(json)?))
    }

    fn judge_bytes(&self, bytes: &[u8]) -> Verdict {
        self.judge(&self.cases.draw_bytes(&mut Unstructured::new(bytes))).0
    }

    fn replay_bytes(&self, bytes: &[u8]) -> Result<Replay, String> {
        guarded(|| {
            let mut record = Record::default();
            let found = self.examine(&self.cases.run(&mut Unstructured::new(bytes), &mut record));
            if !matches!(found.verdict, Verdict::Refuted | Verdict::Undefined) {
                return found;
            }
            let quest = Quest { property: self, wanted: None };
            self.examine(&quest.shrink(&self.cases, record.values, found.verdict))
        })
    }
}

/// Runs `work`, and turns a panic into its message.
pub(crate) fn guarded<R>(work: impl FnOnce() -> R) -> Result<R, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let literal = payload.downcast_ref::<&str>().copied();
        let message = literal.or(payload.downcast_ref::<String>().map(String::as_str));
        format!("panicked: {}", message.unwrap_or("no message"))
    })
}
