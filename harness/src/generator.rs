//! Functions from choices to cases.

use std::fmt;
use std::sync::Arc;

use arbitrary::Unstructured;

use crate::case::{BoxedCase, Case};
use crate::choices::{Choices, Playback, Record, Supply};
use crate::engines::{Engine, stream_seed};

type Build<T> = Arc<dyn Fn(&mut Choices) -> T + Send + Sync>;

/// Builds values from [`Choices`], under any engine. It is also a proptest `Strategy`.
pub struct Generator<T> {
    build: Build<T>,
    scope: Option<(&'static str, Build<T>)>,
}

impl<T: 'static> Generator<T> {
    /// A generator from a function, which must depend on nothing but its choices.
    pub fn new(build: impl Fn(&mut Choices) -> T + Send + Sync + 'static) -> Self {
        Self { build: Arc::new(build), scope: None }
    }

    /// Gives the exhaustive engine a small scope to enumerate whole: all that `build` can return, which `description`
    /// puts in words. Without one, that engine enumerates this generator's simplest cases.
    pub fn within(self, description: &'static str, build: impl Fn(&mut Choices) -> T + Send + Sync + 'static) -> Self {
        Self { scope: Some((description, Arc::new(build))), ..self }
    }

    /// Builds further on each value, and on each value of the small scope.
    pub fn and_then<U>(self, extend: impl Fn(&mut Choices, T) -> U + Send + Sync + 'static) -> Generator<U> {
        let extend = Arc::new(extend);
        let wrap = |build: Build<T>| -> Build<U> {
            let extend = Arc::clone(&extend);
            Arc::new(move |choices| {
                let value = build(choices);
                extend(choices, value)
            })
        };
        Generator { build: wrap(self.build), scope: self.scope.map(|(description, build)| (description, wrap(build))) }
    }
}

impl<T: Case> Generator<T> {
    /// The same cases, as the search and the shrinker take them.
    pub(crate) fn boxed(self) -> Generator<BoxedCase> {
        self.and_then(|_, case| -> BoxedCase { Box::new(case) })
    }
}

impl<T> Generator<T> {
    /// Builds one value as part of a larger one.
    pub fn draw(&self, choices: &mut Choices) -> T {
        (self.build)(choices)
    }

    /// Builds a value from a fuzzer's bytes. Any bytes will do, and none give the simplest value.
    pub fn draw_bytes(&self, bytes: &mut Unstructured) -> T {
        self.run(bytes, &mut Record::default())
    }

    /// Builds a value from quickcheck's source of randomness.
    pub fn draw_quickcheck(&self, source: &mut quickcheck::Gen) -> T {
        self.run(source, &mut Record::default())
    }

    /// Endlessly many values. The seed and the name fix them, as they fix an obligation's cases.
    pub fn samples(&self, seed: u64, name: &str) -> impl Iterator<Item = T> + use<T> {
        self.recorded_samples(seed, name).map(|(value, _)| value)
    }

    pub(crate) fn recorded_samples(&self, seed: u64, name: &str) -> impl Iterator<Item = (T, Record)> + use<T> {
        let generator = self.clone();
        let mut sampler = Engine::Proptest.sampler(stream_seed(seed, name));
        std::iter::repeat_with(move || {
            let mut record = Record::default();
            let value = generator.run(sampler.as_mut(), &mut record);
            (value, record)
        })
    }

    pub(crate) fn run(&self, supply: &mut dyn Supply, record: &mut Record) -> T {
        self.draw(&mut Choices::new(supply, record))
    }

    pub(crate) fn replay(&self, choices: &[u32], record: &mut Record) -> T {
        self.run(&mut Playback(choices), record)
    }

    pub(crate) fn small_scope(&self) -> Option<(&'static str, Self)> {
        self.scope.clone().map(|(description, build)| (description, Self { build, scope: None }))
    }
}

impl<T> Clone for Generator<T> {
    fn clone(&self) -> Self {
        Self { build: Arc::clone(&self.build), scope: self.scope.clone() }
    }
}

impl<T> fmt::Debug for Generator<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Generator<{}>", std::any::type_name::<T>())
    }
}
