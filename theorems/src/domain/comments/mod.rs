//! Each formula against its comment. Where it has none, the words are ours, taken from its name and heading, and the
//! obligation is of the kind `sanity`.

mod marshalling;
mod nets;
mod routes;
mod traffic;

use railcheck_generators::domain::calls;
use railcheck_harness::{Obligation, Truth};
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Function, Sort, named};
use railcheck_model::domain::Sorts;

use self::Wording::{Comment, Ours};
use super::stated;
use crate::comparison::{Rule, judged};
use crate::source::Source::Lectures;

/// The words about one call, or `None` if they do not speak of it.
type Words<T> = fn(&Sorts, &Call) -> Option<T>;

struct Slides {
    reading: Reading,
    obligations: Vec<Obligation>,
}

pub(super) fn function(name: &str) -> &'static Function {
    named(&format!("DOMAIN.{name}")).next().unwrap_or_else(|| panic!("the lectures have no function {name}"))
}

/// Whose words a formula is held against, and the slide that it is on.
#[derive(Clone, Copy)]
enum Wording {
    /// A comment says so.
    Comment(u32),
    /// We do.
    Ours(u32),
}

impl Slides {
    /// The predicate `name` holds just when `clause` does.
    fn holds(&mut self, wording: Wording, name: &str, clause: &str, words: Words<bool>) {
        let function = function(name);
        let reading = self.reading;
        let (Comment(slide) | Ours(slide)) = wording;
        let place = format!("slide {slide}");
        let id = format!("domain/comment/{name}");
        let rule = Rule { id, source: (Lectures, &place), formula: name, words: clause, cases: calls(function) };
        let words =
            move |call: &Call| std::ptr::eq(call.function, function).then(|| words(&call.constants.sorts, call))?;
        let formula = move |call: &Call| judged(call.result(reading).map(|value| value.get() == Some(&true)));
        self.obligations.extend(match wording {
            Comment(_) => rule.compare(words, formula),
            Ours(_) => rule.compare_with_our_words(words, formula),
        });
    }

    /// The function `name` gives what `phrase` says.
    fn gives<T: Sort + PartialEq>(&mut self, wording: Wording, name: &str, phrase: &str, words: Words<T>) {
        let function = function(name);
        let reading = self.reading;
        let wanted =
            move |call: &Call| std::ptr::eq(call.function, function).then(|| words(&call.constants.sorts, call))?;
        let id = format!("comment/{name}");
        let heading = match wording {
            Comment(slide) => stated(&id, slide).prose(),
            Ours(slide) => stated(&id, slide).sanity(),
        };
        self.obligations.push(
            heading
                .says(format!("{name} gives {phrase}."))
                .given(calls(function), |_| true)
                .showing(move |call| {
                    call.result(reading).map_or_else(|_| String::new(), |value| format!("It gives {value}."))
                })
                .then(move |call| match wanted(call) {
                    Some(wanted) => judged(call.result(reading).map(|value| value.get() == Some(&wanted))),
                    None => Truth::IllTyped,
                }),
        );
    }
}

pub fn obligations(reading: Reading) -> Vec<Obligation> {
    let mut slides = Slides { reading, obligations: Vec::new() };
    routes::compare(&mut slides);
    nets::compare(&mut slides);
    traffic::compare(&mut slides);
    marshalling::compare(&mut slides);
    slides.obligations
}
