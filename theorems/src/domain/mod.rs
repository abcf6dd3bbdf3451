//! Bjørner's lectures on the railway domain.

mod across;
mod axioms;
mod comments;
mod drawing;
mod examples;
mod findings;
mod laws;
mod possibilities;
mod routing;
mod traffics;
mod translation;
mod words;

pub(crate) use findings::findings;
use railcheck_generators::domain::calls;
use railcheck_harness::{Heading, Obligation, obligation};
use railcheck_model::Reading;

use crate::comparison::{calls_are_stored_whole, totality};
use crate::source::Source::Lectures;

fn stated(name: &str, slide: u32) -> Heading {
    obligation(format!("domain/{name}")).source(Lectures, format!("slide {slide}"))
}

pub(crate) fn obligations(reading: Reading) -> Vec<Obligation> {
    let mut all = axioms::obligations(reading);
    all.extend(comments::obligations(reading));
    all.extend(laws::obligations(reading));
    all.extend(traffics::obligations(reading));
    all.extend(routing::obligations(reading));
    all.extend(possibilities::obligations(reading));
    all.extend(across::obligations());
    all.extend(totality(Lectures, reading, calls));
    all.push(calls_are_stored_whole(Lectures, "slide 812"));
    all
}
