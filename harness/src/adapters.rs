//! A [`Generator`] in the terms of other libraries: as a proptest `Strategy`, and as the two traits named `Arbitrary`.

use std::fmt::Debug;

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::case::to_json;
use crate::choices::Record;
use crate::generator::Generator;
use crate::shrink::{ChoiceShrinker, smaller_json};

impl<T: Debug> Strategy for Generator<T> {
    type Tree = ChoiceTree<T>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut record = Record::default();
        self.run(runner, &mut record);
        Ok(ChoiceTree { generator: self.clone(), shrinker: ChoiceShrinker::new(record.values), trying: None })
    }
}

/// A generated value as proptest shrinks it: through its choices, so that it stays one the generator can build.
pub struct ChoiceTree<T> {
    generator: Generator<T>,
    shrinker: ChoiceShrinker,
    trying: Option<Vec<u32>>,
}

impl<T> ChoiceTree<T> {
    fn advance(&mut self) -> bool {
        self.trying = self.shrinker.propose(&self.generator).map(|(choices, _)| choices);
        self.trying.is_some()
    }
}

impl<T: Debug> ValueTree for ChoiceTree<T> {
    type Value = T;

    fn current(&self) -> T {
        self.generator.replay(self.trying.as_deref().unwrap_or(self.shrinker.best()), &mut Record::default())
    }

    /// proptest calls this when the current value fails its test.
    fn simplify(&mut self) -> bool {
        if let Some(failing) = self.trying.take() {
            self.shrinker.accept(failing);
        }
        self.advance()
    }

    /// proptest calls this when the current value passes. With nothing left to try, the last failure is current again.
    fn complicate(&mut self) -> bool {
        self.trying.is_some() && self.advance()
    }
}

impl<T: Serialize + DeserializeOwned> Generator<T> {
    /// The values one shrinking step from `value`. They have its type, but a generator need not be able to build them.
    pub fn smaller_values(value: &T) -> impl Iterator<Item = T> + use<T> {
        smaller_json(to_json(value)).filter_map(|json| serde_json::from_value(json).ok())
    }
}

/// Makes a case type `quickcheck::Arbitrary` and `arbitrary::Arbitrary` through its [`Generator`].
///
/// ```
/// use railcheck_harness::{Generator, arbitrary_from};
///
/// #[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
/// struct Die(u32);
/// arbitrary_from!(Die, Generator::new(|c| Die(c.between(1, 6))));
///
/// let die: Die = arbitrary::Unstructured::new(&[200]).arbitrary().unwrap();
/// assert!((1..=6).contains(&die.0));
/// ```
#[macro_export]
macro_rules! arbitrary_from {
    ($case:ty, $generator:expr) => {
        // `inline` leaves these functions to be compiled by whoever calls them, so they cost the others nothing.
        impl $crate::macro_support::quickcheck::Arbitrary for $case {
            #[inline]
            fn arbitrary(source: &mut $crate::macro_support::quickcheck::Gen) -> Self {
                $generator.draw_quickcheck(source)
            }

            #[inline]
            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                Box::new($crate::Generator::smaller_values(self))
            }
        }

        impl<'a> $crate::macro_support::arbitrary::Arbitrary<'a> for $case {
            #[inline]
            fn arbitrary(
                bytes: &mut $crate::macro_support::arbitrary::Unstructured<'a>,
            ) -> $crate::macro_support::arbitrary::Result<Self> {
                Ok($generator.draw_bytes(bytes))
            }
        }
    };
}
