//! The obligations of a specification, and the search for their counterexamples.
//!
//! Each function, value and claim is a *subject* with some inputs. A `trial` evaluates it on one case, and shows what has
//! become of the subject's own claim and of each confidence condition in it. So a condition is tested in its very context.
//!
//! `draw` builds a case from the harness's choices, and meets the hypotheses where their shape shows how. That is seldom
//! enough for a precondition such as `is_well_formed(net)`. So a `rehearsal` first collects cases that get far, beginning
//! with the calls that the tests make, and the search proper also tries what `mutate` makes of those.

mod case;
mod draw;
mod mutate;
mod naming;
mod rehearsal;
mod simplify;
mod trial;

use std::sync::{Arc, OnceLock};

use case::Case;
use railcheck_harness::{Example, Generator, Outcome, Replay, Search, Verdict, obligation};
use rehearsal::{Rehearsal, Seeds};
use trial::{Aim, Target};

use crate::Specification;
use crate::program::{Demand, ValueId};
use crate::source::Place;
use crate::value::Value;

/// A search is cut down if its cases take more steps than this on average, but not below the least number of cases.
const STEPS_A_CASE: u64 = 2000;
const FEWEST_CASES: u64 = 20;

struct Entry {
    id: String,
    says: String,
    target: usize,
    aim: Aim,
}

/// The obligations of a specification, with what their searches share.
pub struct Searcher {
    specification: Specification,
    search: Search,
    targets: Vec<(Arc<Target>, OnceLock<Arc<Rehearsal>>)>,
    entries: Vec<Entry>,
    seeds: OnceLock<Arc<Seeds>>,
}

/// A claim, or a confidence condition.
#[derive(Clone, Copy)]
pub struct Obligation<'s> {
    searcher: &'s Searcher,
    entry: &'s Entry,
}

/// What the search of an obligation has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The text of its example is a `test_case`.
    pub outcome: Outcome,
    /// Of the claim or the condition. For a total function without a value, it is that of the expression that has none.
    pub place: Place,
}

impl Specification {
    /// Nothing is searched until an obligation is checked.
    pub fn searcher(&self, search: &Search) -> Searcher {
        let targets: Vec<Arc<Target>> =
            (0..self.program.subjects.len()).map(|place| Arc::new(Target::new(&self.program, place))).collect();
        Searcher {
            specification: self.clone(),
            search: search.clone(),
            entries: naming::entries(&targets),
            targets: targets.into_iter().map(|target| (target, OnceLock::new())).collect(),
            seeds: OnceLock::new(),
        }
    }
}

impl Searcher {
    /// In the order of the text, module by module.
    pub fn obligations(&self) -> impl Iterator<Item = Obligation<'_>> {
        self.entries.iter().map(|entry| Obligation { searcher: self, entry })
    }

    fn rehearsal(&self, target: usize) -> &Arc<Rehearsal> {
        let seeds = self.seeds.get_or_init(|| Arc::new(Seeds::of(&self.specification.program)));
        let (target, rehearsal) = &self.targets[target];
        rehearsal.get_or_init(|| Arc::new(crate::with_stack(|| Rehearsal::new(target, seeds, &self.search))))
    }

    /// Arguments for a function, one for each pair of its brackets.
    pub(crate) fn arguments(&self, function: ValueId) -> Option<Generator<Value>> {
        let place = self.targets.iter().position(|(target, _)| target.subject().function == Some(function))?;
        let rehearsal = Arc::clone(self.rehearsal(place));
        Some(Generator::new(move |choices| rehearsal.target.whole(&rehearsal.draw(choices, Aim::Whole))))
    }
}

impl Obligation<'_> {
    /// Such as `MODULE/function/precondition`, or `MODULE/label` for an axiom.
    pub fn id(&self) -> &str {
        &self.entry.id
    }

    /// What it claims.
    pub fn says(&self) -> &str {
        &self.entry.says
    }

    fn target(&self) -> &Arc<Target> {
        &self.searcher.targets[self.entry.target].0
    }

    /// Where the claim or the expression stands.
    pub fn place(&self) -> Place {
        self.target().program.sources.place(self.target().span(self.entry.aim))
    }

    /// How many cases to ask for, and a sentence if that is fewer because they are slow.
    fn budget(&self, rehearsal: &Rehearsal) -> (u64, Option<String>) {
        let asked = self.searcher.search.cases;
        if self.target().inputs.is_empty() {
            return (1, None);
        }
        let affordable = (asked.saturating_mul(STEPS_A_CASE) / rehearsal.steps_a_case().max(1))
            .clamp(FEWEST_CASES.min(asked), asked);

        (affordable, (affordable < asked).then(|| "fewer cases were tried than usual, as each takes long".to_owned()))
    }

    /// Searches for a counterexample, and shrinks it. The result depends on the seed, and not on what else is checked.
    pub fn check(&self) -> Checked {
        let aim = self.entry.aim;
        let rehearsal = Arc::clone(self.searcher.rehearsal(self.entry.target));
        let (cases, shortfall) = self.budget(&rehearsal);
        let mut search = self.searcher.search.clone();
        // A search without hits goes on to twenty times its budget, so a hopeless one first gets a small budget.
        search.cases = if rehearsal.is_promising(aim) { cases } else { cases.div_ceil(10) };
        let target = Arc::clone(self.target());
        let generator =
            Generator::new(move |choices| Case::Drawn(Arc::clone(&rehearsal.target), rehearsal.draw(choices, aim)));
        let claim = obligation(self.id())
            .for_all(generator, move |case| case.with_values(&target, |values| target.judge(values, aim).truth));
        let mut outcome = crate::with_stack(|| claim.search(&search));
        // That cannot earn a pass.
        if outcome.verdict.holds() && search.cases < cases {
            search.cases = cases;
            outcome = crate::with_stack(|| claim.search(&search));
        }

        let mut place = self.place();
        if let Some(values) = outcome.example.as_ref().and_then(|example| self.target().read(&example.json).ok()) {
            let replay = self.examine(&simplify::simplified(self.target(), values, aim), &mut place);
            outcome.reason = replay.reason;
            outcome.example = Some(replay.example).filter(|example| !example.text.is_empty());
        } else if outcome.verdict.holds() {
            self.qualify(&mut outcome, shortfall);
        }
        Checked { outcome, place }
    }

    /// Says how far a pass reaches, or takes it back.
    fn qualify(&self, outcome: &mut Outcome, shortfall: Option<String>) {
        let rehearsal = self.searcher.rehearsal(self.entry.target);
        if rehearsal.is_starved() {
            outcome.verdict = Verdict::Vacuous;
            outcome.reason = Some(
                "only one case was found that is in the subtypes; a test or a constant can supply more".to_owned(),
            );
            return;
        }
        let open = rehearsal
            .is_open
            .then(|| "where an implicit definition allows several results, only some were tried".to_owned());
        let wildcard =
            self.target().open_type().map(|name| format!("of {name}, only the variants that have a name were tried"));
        outcome.reason = [outcome.reason.take(), shortfall, open, wildcard]
            .into_iter()
            .flatten()
            .reduce(|all, one| all + "; " + &one);
    }

    fn examine(&self, values: &[Value], place: &mut Place) -> Replay {
        let target = self.target();
        let judged = target.judge(values, self.entry.aim);
        let is_about_totality =
            matches!(target.subject().demand, Demand::Total) && matches!(self.entry.aim, Aim::Whole);
        if is_about_totality && let Some(span) = judged.fault_at {
            *place = target.program.sources.place(span);
        }
        let is_static = target.subject().phrase.is_empty();
        let reason = if is_static && judged.verdict() == Verdict::Refuted {
            Some(self.says().to_owned())
        } else {
            judged.reason.clone()
        };
        let text = if is_static { String::new() } else { target.test_case(values, self.id()) };
        Replay::new(judged.verdict(), Example::new(target.json(values), text), reason)
    }

    /// Judges one case, as a counterexample has it. The error says why it is no case of this obligation.
    pub fn replay(&self, case: &serde_json::Value) -> Result<Replay, String> {
        crate::with_stack(|| Ok(self.examine(&self.target().read(case)?, &mut self.place())))
    }
}
