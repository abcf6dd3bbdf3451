//! The obligations of a project, compiled so that any thread can search them.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use railcheck_harness::{Generator, Search};
use rossi::formula::Type;

use crate::compile::Compiler;
use crate::consistency::Premises;
use crate::depth;
use crate::eval::Env;
use crate::layers::Layers;
use crate::project::Project;
use crate::proofs::{self, Proof};
use crate::search::{self, Outcome};
use crate::sequent::{Pin, Sequent, text};

/// What a search of a project is told, beside the seed and the number of cases.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Carrier sets with the size that each is to have.
    pub sets: Vec<(String, u32)>,
    /// Constants with the Event-B expression that each is to equal.
    pub constants: Vec<(String, String)>,
    /// How long one obligation may take.
    pub time_limit: Duration,
}

impl Default for Options {
    fn default() -> Self {
        Self { sets: Vec::new(), constants: Vec::new(), time_limit: Duration::from_secs(20) }
    }
}

pub(crate) struct Stated {
    id: String,
    proof: Option<Proof>,
    /// Whether a search of it has met a model of its hypotheses.
    pub has_model: AtomicBool,
    pub is_inaccurate: bool,
    pub sequent: Result<Sequent, String>,
}

/// The obligations of one project, with the models that they share.
pub struct Checker {
    obligations: Vec<Stated>,
    pub(crate) premises: Vec<Premises>,
    /// More is compiled only when a counterexample is checked for well-definedness.
    compiler: Mutex<Compiler>,
    slots: usize,
    literals: Arc<Vec<i64>>,
    counts: Arc<Vec<u32>>,
    pub(crate) search: Search,
    pub(crate) time_limit: Duration,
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

    /// Compiles the obligations. The error is a pinned constant whose expression does not parse or has the wrong type.
    pub fn checker(&self, search: &Search, options: &Options) -> Result<Checker, String> {
        let sizes = options.sets.iter().map(|(name, size)| (name, true, format!("card({name}) = {size}")));
        let values = options.constants.iter().map(|(name, value)| (name, false, format!("{name} = ({value})")));
        let pin = |(name, _, formula): (&String, bool, String)| {
            depth::check_formula(&formula).map_err(|cause| format!("{name}: {cause}"))?;
            let predicate = rossi::parse_predicate_str(&formula)
                .map_err(|error| format!("{formula}: {}", depth::reworded(&error.to_string())))?;
            Ok(Pin { name: name.clone(), predicate })
        };
        let pins = sizes.chain(values).filter(|(name, is_set, _)| self.declares(name, *is_set)).map(pin);
        let pins = pins.collect::<Result<Vec<_>, String>>()?;
        let (mut labels, mut compiler, mut layers, mut obligations) =
            (HashMap::new(), Compiler::default(), Layers::default(), Vec::new());
        for generated in &self.obligations {
            let labels = labels.entry(&generated.component).or_insert_with(|| self.labels(&generated.component));
            let sequent =
                generated.sequent.clone().and_then(|s| Sequent::new(&s, labels, &pins, &mut compiler, &mut layers));
            if let Some(cause) = sequent.as_ref().err().filter(|cause| cause.contains("is not well typed")) {
                return Err(cause.clone());
            }
            let id = format!("{}{}/{}", self.prefix, generated.component, generated.name);
            let is_inaccurate = self.is_inaccurate(&generated.component);
            obligations.push(Stated {
                id,
                proof: generated.proof,
                has_model: AtomicBool::new(false),
                is_inaccurate,
                sequent,
            });
        }
        layers.find_donors();
        let literals = Arc::new(
            compiler.literals.iter().copied().collect::<std::collections::BTreeSet<_>>().into_iter().collect(),
        );
        let (slots, search, time_limit) = (compiler.slot_count(), search.clone(), options.time_limit);
        let counts = Arc::new(compiler.counts.iter().copied().collect());
        let premises = self.premises();
        Ok(Checker {
            obligations,
            premises,
            compiler: Mutex::new(compiler),
            slots,
            literals,
            counts,
            search,
            time_limit,
        })
    }
}

impl Checker {
    /// The obligations, component by component.
    pub fn obligations(&self) -> impl Iterator<Item = Obligation<'_>> {
        self.obligations.iter().map(|stated| Obligation { checker: self, stated })
    }

    /// An environment whose randomness depends only on the seed and on `name`.
    pub(crate) fn blank(&self, name: &str, deadline: Instant) -> Env {
        let halves = Generator::new(|c| c.below(u32::MAX as usize) as u64).samples(self.search.seed, name);
        let mut env = Env::new(self.slots, halves.take(2).fold(0, |seed, half| seed << 32 | half));
        (env.literals, env.counts, env.deadline) =
            (Arc::clone(&self.literals), Arc::clone(&self.counts), Some(deadline));
        env
    }

    pub(crate) fn has_met_a_model(&self, obligation: usize) -> bool {
        self.obligations[obligation].has_model.load(Ordering::Relaxed)
    }

    pub(crate) fn compiler(&self) -> std::sync::MutexGuard<'_, Compiler> {
        self.compiler.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Obligation<'_> {
    /// `COMPONENT/NAME` in Rodin's spelling, after the project's folder if there are several.
    pub fn id(&self) -> &str {
        &self.stated.id
    }

    /// Its goal in Event-B notation.
    pub fn goal(&self) -> String {
        self.stated.sequent.as_ref().map_or_else(|_| String::new(), |sequent| text(&sequent.stated_goal))
    }

    /// What Rodin has recorded: `proved` or `reviewed` if the stored proof applies to the obligation as it is now, and
    /// `stale proof` if it does not; `recorded as proved` or `recorded as reviewed` if there is no proof to check;
    /// `not proved`; or `no status`.
    pub fn status(&self) -> &'static str {
        proofs::in_words(self.stated.proof)
    }

    /// Looks for a counterexample. Unless the time limit ends it, the outcome depends only on the project and the seed.
    pub fn search(&self) -> Outcome {
        search::run(self.checker, self.id(), self.stated)
    }
}
