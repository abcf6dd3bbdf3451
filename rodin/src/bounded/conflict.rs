//! Which hypotheses exclude each other, where all of them together have no model.
//!
//! Hypotheses shape the terms of the identifiers, so one cannot just be switched off in the circuit. Each smaller
//! selection is translated afresh.

use super::logic::{Assignment, Effort};
use super::problem::{Part, Problem};
use super::refine::Search;
use super::scope::{Cuts, Scope};
use super::translation::Translation;
use crate::clock::Clock;
use crate::definitions::{DEFAULT, ENTRIES};
use crate::layers::Conjunct;

/// The effort for all selections, and for one.
const IN_ALL: u64 = 10_000_000;
const ONE_SELECTION: u64 = 1_500_000;

pub struct Conflict {
    /// Each with its label, if it has one.
    clauses: Vec<String>,
    /// Within which they have no model.
    cuts: Cuts,
    /// Whether it is shown that none of them can be left out.
    is_minimal: bool,
}

impl Conflict {
    pub fn in_words(&self) -> String {
        let within = if self.cuts.is_empty() { String::new() } else { format!(" with {}", self.cuts.in_words()) };
        let which = match (self.clauses.len(), self.is_minimal) {
            (1, _) => "This one cannot hold",
            (_, true) => "These exclude each other",
            (_, false) => "These exclude each other, and fewer may",
        };
        format!("the hypotheses have no model{within}. {which}:\n{}", self.clauses.join("\n"))
    }
}

enum Answer {
    NoModel(Cuts),
    Model,
    Open,
}

fn ask(part: &Part, scope: &Scope, effort: &mut Effort) -> Answer {
    let allowed = effort.left.min(ONE_SELECTION);
    let mut translation = Translation::new(scope.clone(), Effort::new(allowed, &effort.clock));
    let is_translated = translation.add(part).is_ok();
    let mut search = Search::new(translation, Assignment::default());
    let found = if is_translated { search.find().ok() } else { None };
    effort.left -= allowed - search.translation.translator.effort.left;
    match found {
        Some(None) => Answer::NoModel(search.translation.translator.cuts),
        Some(Some(candidate)) if candidate.doubt.is_none() => Answer::Model,
        _ => Answer::Open,
    }
}

/// `cuts` are those under which all the hypotheses have no model in the scope.
pub fn narrow_down(problem: &Problem, scope: &Scope, mut cuts: Cuts, clock: &Clock) -> Conflict {
    let parts = problem.parts();
    let clauses = parts.iter().flat_map(|part| part.given.chunk_by(|a, b| a.stated == b.stated));
    let mut kept: Vec<&[Conjunct]> = clauses.collect();
    let mut effort = Effort::new(IN_ALL, clock);
    let mut is_minimal = true;
    // Runs of clauses are left out, ever shorter ones, and the axioms and invariants before the guards.
    let mut run = kept.len().next_power_of_two();
    while run > 1 {
        run /= 2;
        let mut start = 0;
        while start < kept.len() {
            let end = kept.len().min(start + run);
            let fewer = [&kept[..start], &kept[end..]].concat();
            match ask(&Part::selected(&parts, fewer.concat()), scope, &mut effort) {
                Answer::NoModel(within) => {
                    kept = fewer;
                    cuts = within;
                }
                Answer::Model => start = end,
                Answer::Open => {
                    start = end;
                    is_minimal &= run > 1;
                }
            }
        }
    }
    // What makes a function a table is a part of the scope, and no clause of the author's.
    kept.retain(|clause| {
        clause[0].stated.free_identifiers().iter().all(|name| !name.ends_with(ENTRIES) && !name.ends_with(DEFAULT))
    });
    Conflict { clauses: kept.iter().map(|clause| clause[0].in_words()).collect(), cuts, is_minimal }
}
