//! The obligations of a project, compiled so that any thread can search them.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use railcheck_harness::{Outcome, Search, Verdict};
use rossi::formula::{Predicate, Type};

use crate::bounded::Problems;
use crate::consistency::{self, Doubt, Premises};
use crate::hypotheses::{Pin, hypotheses};
use crate::notation::{Datum, Names, text};
use crate::options::Options;
use crate::project::Project;
use crate::proofs::{self, Proof};
use crate::sequent::{Sequent, Workshop};
use crate::setup::Setup;
use crate::{outcome, verdict};

struct Stated {
    id: String,
    /// As it is written, without the definitions of large identifiers.
    goal: Option<Predicate>,
    proof: Option<Proof>,
    /// Whether a search of it has met a model of its hypotheses.
    has_model: AtomicBool,
    /// The identifiers of the counterexample that a search of it has found.
    counterexample: OnceLock<Vec<(String, Datum)>>,
    /// Whether a static error may have cost it a hypothesis.
    is_inaccurate: bool,
    /// The error says why it cannot be searched.
    sequent: Result<Sequent, String>,
}

/// The obligations of one project, with the models that they share.
pub struct Checker {
    obligations: Vec<Stated>,
    premises: Vec<Premises>,
    setup: Setup,
}

/// One proof obligation.
#[derive(Clone, Copy)]
pub struct Obligation<'a> {
    checker: &'a Checker,
    stated: &'a Stated,
}

impl Project {
    /// Whether a context declares this carrier set, or else this constant.
    pub fn declares(&self, name: &str, as_set: bool) -> bool {
        let is_set = |of: &Type| *of == Type::pow(Type::given(name));
        self.model.contexts.values().any(|context| context.env().get(name).is_some_and(|of| is_set(of) == as_set))
    }

    /// The hypotheses that the options add, as far as they are about this project.
    fn pins(&self, options: &Options) -> Result<Vec<Pin>, String> {
        let mut pins = Vec::new();
        for (name, size) in options.sets.iter().filter(|(name, _)| self.declares(name, true)) {
            pins.push(Pin::parse(name, &format!("card({name}) = {size}"))?);
        }
        for (name, value) in options.constants.iter().filter(|(name, _)| self.declares(name, false)) {
            pins.push(Pin::parse(name, &format!("{name} = ({value})"))?);
        }
        Ok(pins)
    }

    /// Compiles the obligations. The error is a pinned constant whose expression does not parse or has the wrong type.
    pub fn checker(&self, search: &Search, options: &Options) -> Result<Checker, String> {
        self.checker_of(search, options, &|_| true)
    }

    /// The same for the obligations whose `COMPONENT/NAME` is wanted. Its doubts are not to be asked for unless all are.
    pub(crate) fn checker_of(
        &self,
        search: &Search,
        options: &Options,
        is_wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Checker, String> {
        let pins = self.pins(options)?;
        let mut labels_by_component = HashMap::new();
        let mut workshop = Workshop::default();
        workshop.problems = options.uses_solver.then(Problems::default);
        let mut obligations = Vec::new();
        for generated in self.obligations.iter().filter(|own| is_wanted(&format!("{}/{}", own.component, own.name))) {
            let component = &generated.component;
            let labels = labels_by_component.entry(component).or_insert_with(|| self.labels(component));
            let sequent = match &generated.sequent {
                Ok(stated) => {
                    // A bad pin is the user's mistake and ends the run. Any other fault costs only this obligation.
                    workshop.sequent(stated, hypotheses(stated, labels, &pins)?)
                }
                Err(cause) => Err(cause.clone()),
            };
            obligations.push(Stated {
                id: format!("{}{component}/{}", self.prefix, generated.name),
                goal: generated.sequent.as_ref().ok().map(|stated| stated.goal().clone()),
                proof: generated.proof,
                has_model: AtomicBool::new(false),
                counterexample: OnceLock::new(),
                is_inaccurate: self.is_inaccurate(component),
                sequent,
            });
        }
        workshop.layers.find_donors();
        let setup = Setup::new(workshop.compiler, search.clone(), options);
        Ok(Checker { obligations, premises: self.premises(), setup })
    }
}

impl Checker {
    /// The obligations, component by component.
    pub fn obligations(&self) -> impl Iterator<Item = Obligation<'_>> {
        self.obligations.iter().map(|stated| Obligation { checker: self, stated })
    }

    /// The components without a known model, among those that are wanted and those that they build on. Pinned sets and
    /// constants play no part. It is quickest after the obligations have been searched, as their models count.
    pub fn doubts(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<Doubt> {
        let has_model = |obligation: usize| self.obligations[obligation].has_model.load(Ordering::Relaxed);
        consistency::doubts(&self.premises, &self.setup, &is_wanted, &has_model)
    }
}

impl Obligation<'_> {
    /// `COMPONENT/NAME` in Rodin's spelling, after the project's folder if there are several.
    pub fn id(&self) -> &str {
        &self.stated.id
    }

    /// Its goal in Event-B notation.
    pub fn goal(&self) -> String {
        self.stated.goal.as_ref().map(text).unwrap_or_default()
    }

    /// What Rodin has recorded: `proved` or `reviewed` if the stored proof applies to the obligation as it is now, and
    /// `stale proof` if it does not; `recorded as proved` or `recorded as reviewed` if there is no proof to check;
    /// `not proved`; or `no status`.
    pub fn status(&self) -> &'static str {
        proofs::in_words(self.stated.proof)
    }

    /// Looks for a counterexample. Unless the time limit ends it, the outcome depends only on the project and the seed.
    pub fn check(&self) -> Outcome {
        let sequent = match &self.stated.sequent {
            Ok(sequent) => sequent,
            Err(cause) => return as_unknown(Outcome::new(Verdict::Unknown), cause),
        };
        let searched = verdict::reach(&self.checker.setup, self.id(), sequent);
        self.stated.has_model.fetch_or(searched.has_met_a_model, Ordering::Relaxed);
        if searched.outcome.verdict == Verdict::Refuted && self.stated.is_inaccurate {
            let reason = "it is false as it stands, but a static error may have cost it a hypothesis";
            return as_unknown(searched.outcome, reason);
        }
        if let Some(found) = &searched.counterexample {
            let compiler = self.checker.setup.compiler();
            let names = Names { compiler: &compiler, elements: &found.element_names };
            let values = found.values.iter().map(|(slot, value)| (compiler.name(*slot).to_owned(), names.datum(value)));
            _ = self.stated.counterexample.set(values.collect());
        }
        searched.outcome
    }

    /// The identifiers of its counterexample, once [`check`](Self::check) has found one.
    pub fn counterexample(&self) -> Option<&[(String, Datum)]> {
        self.stated.counterexample.get().map(Vec::as_slice)
    }

    /// As [`check`](Self::check), with the counterexample as a list of identifiers and values.
    pub fn search(&self) -> outcome::Outcome {
        outcome::Outcome::of(self.check())
    }
}

fn as_unknown(mut outcome: Outcome, reason: &str) -> Outcome {
    outcome.verdict = Verdict::Unknown;
    outcome.example = None;
    outcome.reason = Some(reason.to_owned());
    outcome
}
