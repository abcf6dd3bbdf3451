//! Shrinking: make a small edit, and keep it if the case is then smaller and still *interesting*.
//!
//! What is interesting is the caller's affair. For a search it is to have the verdict of the case that it found, though
//! perhaps for another reason. `Property::judge` evaluates the hypotheses and the goal anew on each candidate, and
//! `shrink_and_confirm` in `search.rs` does so once more on the result. So a poor edit never gives a false example.
//!
//! A generated case is shrunk in two phases, since each can do what the other cannot:
//!
//! 1. `choices` edits the record of choices, and has the generator build the case again. A timetable that loses a train
//!    in this way also loses all that depended on it, so these edits are bold and mostly keep the hypotheses. But the
//!    result is never simpler than what the generator can build. Smaller means fewer choices, and then lower ones.
//! 2. `json` edits the case itself, as JSON, and reads it back. That gets below the generator, and ends where no element
//!    can be removed and no number lowered. Many of these edits break the hypotheses, and are then not interesting.
//!    Smaller means fewer parts, and then a lower sum of numbers.
//!
//! The second phase runs [`minimise`]. A language whose values are not built from choices, such as Event-B, uses that loop
//! with edits of its own: see [`Editor`].

mod choices;
mod json;
mod minimise;

use std::any::Any;

pub(crate) use choices::ChoiceShrinker;
pub(crate) use json::smaller_json;
pub use minimise::{Editor, minimise};
use serde_json::Value;

use crate::case::{AnyCase, BoxedCase, Case, Reader, read_back, read_boxed, to_json, typed};
use crate::choices::Record;
use crate::generator::Generator;

/// The first phase only finds a good start for the second, so it may stop after this many candidates.
const CHOICE_ATTEMPTS: usize = 5000;

type IsInteresting<'a> = &'a mut dyn FnMut(&dyn AnyCase) -> bool;

/// Both phases, from the case that `generator` builds of `choices`.
pub(crate) fn shrink_record(
    generator: &Generator<BoxedCase>,
    read: Reader,
    choices: Vec<u32>,
    is_interesting: IsInteresting,
) -> BoxedCase {
    let mut shrinker = ChoiceShrinker::new(choices);
    for _ in 0..CHOICE_ATTEMPTS {
        let Some((choices, case)) = shrinker.propose(generator) else { break };
        if is_interesting(&*case) {
            shrinker.accept(choices);
        }
    }
    let simplest_built = generator.replay(shrinker.best(), &mut Record::default());
    shrink_json(simplest_built.to_json(), read, is_interesting)
}

/// The second phase. Its result has been read from JSON, so it is what a case file will give.
fn shrink_json(start: Value, read: Reader, is_interesting: IsInteresting) -> BoxedCase {
    let keep = |edited: &Value| {
        let case = read(&serde_json::to_string(edited).ok()?).ok()?;
        // Reading may reorder a set or merge its elements, so go on from what was read.
        is_interesting(&*case).then(|| case.to_json())
    };
    let smallest = minimise(&mut json::JsonEditor::new(keep), start);
    read_back(read, &smallest)
}

fn unboxed<T: Case>(case: BoxedCase) -> T {
    *(case as Box<dyn Any>).downcast().expect("shrinking keeps the type of a case")
}

/// The smallest interesting case within reach of one that no generator has built.
pub fn shrink_case<T: Case>(case: &T, mut is_interesting: impl FnMut(&T) -> bool) -> T {
    unboxed(shrink_json(to_json(case), read_boxed::<T>, &mut |case| is_interesting(typed(case))))
}

/// A generated case that remembers its choices.
pub struct Sample<T> {
    /// The case.
    pub case: T,
    choices: Vec<u32>,
    generator: Generator<T>,
}

impl<T: Case> Sample<T> {
    /// The cases of [`Generator::samples`].
    pub fn stream(generator: Generator<T>, seed: u64, name: &str) -> impl Iterator<Item = Self> + use<T> {
        let recorded = generator.recorded_samples(seed, name);
        recorded.map(move |(case, record)| Self { case, choices: record.values, generator: generator.clone() })
    }

    /// The smallest interesting case within reach, by both phases.
    pub fn shrink(self, mut is_interesting: impl FnMut(&T) -> bool) -> T {
        let generator = self.generator.boxed();
        unboxed(shrink_record(&generator, read_boxed::<T>, self.choices, &mut |case| is_interesting(typed(case))))
    }
}
