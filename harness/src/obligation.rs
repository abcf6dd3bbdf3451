//! Claims, and the words to state them in.

use std::any::TypeId;

use arbitrary::Unstructured;
use serde::Serialize;

use crate::case::{Case, Malformed, read_boxed, typed};
use crate::engines::Engine;
use crate::generator::Generator;
use crate::panics::guarded;
use crate::property::{Predicate, Property, Quantifier};
use crate::search::Search;
use crate::truth::Truth;
use crate::verdict::{Outcome, Replay, Verdict};

/// Who makes a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// The source states it as a theorem, an axiom or a proof obligation.
    Stated,
    /// The source says it in words, which are written out here independently of its formula.
    Prose,
    /// We ask it of the source: totality, preservation, or that something is possible.
    Sanity,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A place in a published work.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Citation {
    /// Author and title.
    pub work: String,
    /// The section, scheme or label.
    pub place: String,
}

impl std::fmt::Display for Citation {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}, {}", self.work, self.place)
    }
}

// The builder is called for hundreds of obligations, once each. Inlined, it would be compiled as often.

/// Begins an obligation of the kind [`Kind::Stated`].
#[inline(never)]
pub fn obligation(id: impl Into<String>) -> Heading {
    Heading {
        id: id.into(),
        kind: Kind::Stated,
        source: Citation::default(),
        sentence: String::new(),
        is_costly: false,
    }
}

/// An obligation that has no claim yet.
#[derive(Clone, Debug)]
#[must_use]
pub struct Heading {
    id: String,
    kind: Kind,
    source: Citation,
    sentence: String,
    is_costly: bool,
}

impl Heading {
    /// Marks it [`Kind::Prose`].
    pub fn prose(self) -> Self {
        Self { kind: Kind::Prose, ..self }
    }

    /// Marks it [`Kind::Sanity`].
    pub fn sanity(self) -> Self {
        Self { kind: Kind::Sanity, ..self }
    }

    /// Where the claim, or what it is about, stands.
    #[inline(never)]
    pub fn source(self, work: impl ToString, place: impl Into<String>) -> Self {
        Self { source: Citation { work: work.to_string(), place: place.into() }, ..self }
    }

    /// The claim in one sentence.
    #[inline(never)]
    pub fn says(self, sentence: impl Into<String>) -> Self {
        Self { sentence: sentence.into(), ..self }
    }

    /// Says that each case is dear, such as a long trace, so that a search for a witness does not go past its budget.
    pub fn costly(self) -> Self {
        Self { is_costly: true, ..self }
    }

    /// Restricts the claim to the cases on which `hypotheses` is true. One on which it has no value is no hit.
    pub fn given<T: Case, R: Into<Truth>>(
        self,
        cases: Generator<T>,
        hypotheses: impl Fn(&T) -> R + Send + Sync + 'static,
    ) -> Given<T> {
        let hypotheses: Predicate = Box::new(move |case| hypotheses(typed(case)).into());
        Given { heading: self, cases, hypotheses, remark: None }
    }

    /// Claims `goal` of every case.
    pub fn for_all<T: Case, R: Into<Truth>>(
        self,
        cases: Generator<T>,
        goal: impl Fn(&T) -> R + Send + Sync + 'static,
    ) -> Obligation {
        self.given(cases, |_| true).then(goal)
    }
}

/// An obligation that has hypotheses and no goal yet.
#[must_use]
pub struct Given<T> {
    heading: Heading,
    cases: Generator<T>,
    hypotheses: Predicate,
    remark: Option<Predicate<String>>,
}

impl<T: Case> Given<T> {
    /// Prints something worked out from an example beside it, such as the result of the operation in question.
    pub fn showing(self, remark: impl Fn(&T) -> String + Send + Sync + 'static) -> Self {
        Self { remark: Some(Box::new(move |case| remark(typed(case)))), ..self }
    }

    /// Claims `goal` of every case that meets the hypotheses.
    pub fn then<R: Into<Truth>>(self, goal: impl Fn(&T) -> R + Send + Sync + 'static) -> Obligation {
        self.finish(Quantifier::Always, Box::new(move |case| goal(typed(case)).into()))
    }

    /// Claims `goal` of some case that meets the hypotheses.
    pub fn sometimes<R: Into<Truth>>(self, goal: impl Fn(&T) -> R + Send + Sync + 'static) -> Obligation {
        self.finish(Quantifier::Sometimes, Box::new(move |case| goal(typed(case)).into()))
    }

    #[inline(never)]
    fn finish(self, quantifier: Quantifier, goal: Predicate) -> Obligation {
        let property = Property {
            quantifier,
            is_costly: self.heading.is_costly,
            cases: self.cases.boxed(),
            case_type: TypeId::of::<T>(),
            read: read_boxed::<T>,
            hypotheses: self.hypotheses,
            goal,
            remark: self.remark,
        };
        Obligation { heading: self.heading, property }
    }
}

/// A claim that can be searched. See the [crate] documentation for how to state one.
pub struct Obligation {
    heading: Heading,
    property: Property,
}

impl Obligation {
    /// Its name, which also selects its random stream.
    pub fn id(&self) -> &str {
        &self.heading.id
    }

    /// Who claims it.
    pub fn kind(&self) -> Kind {
        self.heading.kind
    }

    /// Where it stands.
    pub fn source(&self) -> &Citation {
        &self.heading.source
    }

    /// The claim in one sentence.
    pub fn sentence(&self) -> &str {
        &self.heading.sentence
    }

    /// See [`Heading::costly`].
    pub fn is_costly(&self) -> bool {
        self.heading.is_costly
    }

    /// The verdict that `engine` gives if the claim is true.
    pub fn verdict_if_true(&self, engine: Engine) -> Verdict {
        match (self.property.quantifier, engine) {
            (Quantifier::Sometimes, _) => Verdict::Witnessed,
            (Quantifier::Always, Engine::Exhaustive) => Verdict::Exhausted,
            (Quantifier::Always, _) => Verdict::Passed,
        }
    }

    /// Looks for a counterexample, or for a witness. The outcome depends only on the obligation and on `search`. A
    /// panic in the generator or the claim gives [`Verdict::Unknown`].
    pub fn search(&self, search: &Search) -> Outcome {
        search.run(self.id(), &self.property, None)
    }

    /// As [`search`](Self::search), but for an example that `wanted` also accepts, given as JSON with its verdict. Other
    /// examples are passed over, and the shrinker keeps the example a wanted one. It ends at the first such example, or
    /// at twenty times the budget, so use the outcome only if it has an example.
    pub fn search_for(&self, search: &Search, wanted: impl Fn(&str, Verdict) -> bool) -> Outcome {
        search.run(self.id(), &self.property, Some(&wanted))
    }

    /// The same claim, to be searched among the cases of another generator. Panics unless its cases have the type `T`.
    #[must_use]
    pub fn among<T: Case>(mut self, cases: Generator<T>) -> Self {
        let has_that_type = self.property.case_type == TypeId::of::<T>();
        assert!(has_that_type, "the cases of {} are not of the type {}", self.id(), std::any::type_name::<T>());
        self.property.cases = cases.boxed();
        self
    }

    /// Judges the case that a fuzzer's bytes build, and does nothing more. A panic is left for the fuzzer to see.
    pub fn judge_bytes(&self, bytes: &[u8]) -> Verdict {
        let case = self.property.cases.draw_bytes(&mut Unstructured::new(bytes));
        self.property.judge(&*case).verdict
    }

    /// Judges that case, and shrinks it if it is a counterexample. The error is the message of a panic.
    pub fn replay_bytes(&self, bytes: &[u8]) -> Result<Replay, String> {
        guarded(|| self.property.examine_bytes(bytes))
    }

    /// Judges one case, given as JSON.
    pub fn replay(&self, json: &str) -> Result<Replay, Malformed> {
        let case = (self.property.read)(json)?;
        Ok(self.property.examine(&*case))
    }
}
