//! The obligations that every specification has: its formulas against its words, and that its functions can be called.

use railcheck_harness::{Case, Generator, Heading, Malformed, Obligation, Truth, obligation};
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Function, functions, named};
use railcheck_model::notation::{Cause, Partial};

use crate::source::Source;

/// The model's answer as the harness takes it. Only a precondition that the specification breaks is `Undefined`.
pub(crate) fn judged(value: Partial<bool>) -> Truth {
    match value {
        Err(undefined) if undefined.cause() == Cause::IllTyped => Truth::IllTyped,
        Err(undefined) if undefined.cause() == Cause::Bound => Truth::Unknown(undefined.to_string()),
        _ => value.into(),
    }
}

/// A rule that the source gives both in words and as a formula.
pub(crate) struct Rule<'a, T> {
    pub id: String,
    pub source: (Source, &'a str),
    /// The formula's name in the source.
    pub formula: &'a str,
    /// The words, as a clause that can follow "when".
    pub words: &'a str,
    pub cases: Generator<T>,
}

impl<T: Case> Rule<'_, T> {
    /// Both directions. The words decide what is a hit, so no defect of the formula can starve either of them. They
    /// give `None` for a case of which they do not speak.
    pub fn compare<R: Into<Truth>>(
        self,
        words: impl Fn(&T) -> Option<bool> + Clone + Send + Sync + 'static,
        formula: impl Fn(&T) -> R + Clone + Send + Sync + 'static,
    ) -> [Obligation; 2] {
        self.both_directions(Heading::prose, words, formula)
    }

    /// The same where the source has no words.
    pub fn compare_with_our_words<R: Into<Truth>>(
        self,
        words: impl Fn(&T) -> Option<bool> + Clone + Send + Sync + 'static,
        formula: impl Fn(&T) -> R + Clone + Send + Sync + 'static,
    ) -> [Obligation; 2] {
        self.both_directions(Heading::sanity, words, formula)
    }

    fn both_directions<R: Into<Truth>>(
        self,
        kind: fn(Heading) -> Heading,
        words: impl Fn(&T) -> Option<bool> + Clone + Send + Sync + 'static,
        formula: impl Fn(&T) -> R + Clone + Send + Sync + 'static,
    ) -> [Obligation; 2] {
        let Self { id, source: (work, place), formula: name, words: clause, cases } = self;
        let direction = |suffix: &str, sentence: String, valid: bool| {
            let (words, formula) = (words.clone(), formula.clone());
            kind(obligation(format!("{id}/{suffix}")))
                .source(work, place)
                .says(sentence)
                .given(cases.clone(), move |case| words(case) == Some(valid))
                .then(move |case| match formula(case).into() {
                    Truth::True => valid.into(),
                    Truth::False => (!valid).into(),
                    no_value => no_value,
                })
        };
        [
            direction("accepts-valid", format!("{name} holds when {clause}."), true),
            direction("rejects-invalid", format!("{name} holds only when {clause}."), false),
        ]
    }
}

/// The functions of one source, to hold against the comments that stand above them.
#[derive(Clone, Copy)]
pub(crate) struct Comments {
    pub source: Source,
    pub reading: Reading,
    pub calls: fn(&'static Function) -> Generator<Call>,
}

impl Comments {
    /// Compares the predicate `name` with its comment, which `clause` puts in our words and `words` decides.
    pub fn compare(self, name: &'static str, clause: &str, words: fn(&Call) -> Option<bool>) -> [Obligation; 2] {
        let function = named(name).next().unwrap_or_else(|| panic!("the model has no function {name}"));
        let (id, formula) =
            (format!("{}/comment/{name}", self.source.specification()), name.split_once('.').map_or(name, |n| n.1));
        Rule { id, source: (self.source, name), formula, words: clause, cases: (self.calls)(function) }.compare(
            move |call| std::ptr::eq(call.function, function).then(|| words(call))?,
            move |call| judged(call.result(self.reading).map(|value| value.get() == Some(&true))),
        )
    }
}

/// One obligation for each function that `source` declares total.
pub(crate) fn totality(
    source: Source,
    reading: Reading,
    calls: fn(&'static Function) -> Generator<Call>,
) -> impl Iterator<Item = Obligation> {
    let specification = source.specification();
    let declared =
        move |f: &&Function| f.specification == specification && f.totality_in_doubt && !f.parameters.is_empty();
    functions().iter().filter(declared).map(move |function| {
        obligation(format!("{specification}/total/{}", function.name))
            .sanity()
            .source(source, function.name)
            .says(format!(
                "{} is declared total, and can be evaluated on any arguments without breaking a precondition.",
                function.name
            ))
            .given(calls(function), move |call| std::ptr::eq(call.function, function))
            .then(move |call| judged(call.result(reading).map(|_| true)))
    })
}

/// Every replayed example and every answer of `eval` rests on this.
pub(crate) fn calls_are_stored_whole(source: Source, place: &str) -> Obligation {
    let specification = source.specification();
    let own = functions().iter().filter(|function| function.specification == specification);
    let each: Vec<_> = own.map(railcheck_generators::calls).collect();
    obligation(format!("{specification}/calls-are-stored-whole"))
        .sanity()
        .source(source, place)
        .says("A call of any function reads back from JSON the same.")
        .for_all(Generator::new(move |c| each[c.below(each.len())].draw(c)), |call| {
            let read =
                serde_json::to_value(call).ok().and_then(|json| Malformed::parse::<Call>(&json.to_string()).ok());
            read.is_some_and(|read| read.constants == call.constants && read.to_string() == call.to_string())
        })
}
