//! Models of the hypotheses, built a component at a time so that obligations can share them.
//!
//! Each context and machine is a *layer*, with a pool of models that is filled once. A search mostly extends a model of
//! the layer below, and now and then solves one or more layers afresh, since its own hypotheses may need a rare model.

mod sampler;

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use rossi::formula::Predicate;
pub use sampler::Sampler;

use crate::clock::{Clock, Shared};
use crate::definitions::keeps_finite;
use crate::eval::Env;
use crate::notation::text;
use crate::solve::{Plan, Unknown};
use crate::syntax::{Pred, Reads, Slot, Slots};
use crate::value::Value;

const POOL_SIZE: usize = 1000;
/// After so many repeated models, a pool counts as complete.
const REPEATS: usize = 200;
/// The fuel for a pool's first model, for the others, and for a pool that can draw on another.
const FIRST_MODEL: u64 = 300_000_000;
const FURTHER_MODELS: u64 = 18_000_000;
const WITH_DONOR: u64 = 6_000_000;
/// The fuel for all of a pool, in a search that the solver will follow.
const BRIEF_POOL: u64 = 4_000_000;
/// A layer that is soon found contradictory gets no more time than a few hard attempts.
const ATTEMPTS_FOR_A_POOL: u64 = 20_000;
/// Nor does one whose hypotheses the evaluator keeps failing to decide.
const UNDECIDED_FOR_A_POOL: u64 = 100;

#[derive(Clone)]
pub struct Conjunct {
    pub predicate: Pred,
    /// The hypothesis that it is a part of.
    pub stated: Predicate,
    pub label: Option<String>,
}

impl Conjunct {
    pub fn new(predicate: Pred, stated: Predicate, label: Option<String>) -> Self {
        Self { predicate, stated, label }
    }

    pub fn slots(&self) -> Slots {
        self.predicate.slots()
    }

    /// Its hypothesis, after the label of that.
    pub fn in_words(&self) -> String {
        self.label.as_ref().map_or_else(String::new, |label| format!("{label}: ")) + &text(&self.stated)
    }
}

/// A value for each identifier of a layer and of those below it, in the order of [`Layer::slots`].
pub type Model = Vec<Value>;

/// The attempts that passed values over because a hypothesis could not be decided on them.
#[derive(Clone, Copy, Default)]
pub struct Undecided {
    pub count: u64,
    /// Why, for the last of them.
    pub reason: &'static str,
}

impl Undecided {
    pub fn add(&mut self, count: u64, reason: &'static str) {
        if count > 0 {
            self.count += count;
            self.reason = reason;
        }
    }
}

#[derive(Default)]
struct Pool {
    models: Vec<Model>,
    undecided: Undecided,
}

pub struct Layer {
    parent: Option<Arc<Layer>>,
    unknowns: Vec<Unknown>,
    given: Vec<Conjunct>,
    /// Each is filled when a search of its kind first needs it.
    brief_pool: Shared<Pool>,
    patient_pool: Shared<Pool>,
    /// A layer with these hypotheses and more, whose models are models of this one.
    donor: OnceLock<Arc<Layer>>,
}

/// The layers that obligations share, by their parent and their hypotheses.
#[derive(Default)]
pub struct Layers {
    known: HashMap<(usize, Vec<Predicate>), Arc<Layer>>,
    in_order: Vec<Arc<Layer>>,
}

impl Layers {
    pub fn share(&mut self, layer: Layer) -> Arc<Layer> {
        let key = (layer.parent_address(), layer.given.iter().map(|conjunct| conjunct.stated.clone()).collect());
        let shared = self.known.entry(key).or_insert_with(|| {
            self.in_order.push(Arc::new(layer));
            Arc::clone(&self.in_order[self.in_order.len() - 1])
        });
        Arc::clone(shared)
    }

    /// An obligation in the middle of a context sees only some of its axioms. If those are hard to meet, the models
    /// of the whole context help.
    pub fn find_donors(&self) {
        for layer in &self.in_order {
            let extends = |other: &&Arc<Layer>| {
                other.parent_address() == layer.parent_address()
                    && other.given.len() > layer.given.len()
                    && layer.given.iter().zip(&other.given).all(|(a, b)| a.stated == b.stated)
            };
            if let Some(donor) = self.in_order.iter().filter(extends).max_by_key(|other| other.given.len()) {
                _ = layer.donor.set(Arc::clone(donor));
            }
        }
    }
}

impl Layer {
    pub fn new(parent: Option<Arc<Self>>, unknowns: Vec<Unknown>, given: Vec<Conjunct>) -> Self {
        Self {
            parent,
            unknowns,
            given,
            brief_pool: Shared::default(),
            patient_pool: Shared::default(),
            donor: OnceLock::new(),
        }
    }

    /// This layer with more identifiers and conjuncts.
    pub fn extended(&self, unknowns: Vec<Unknown>, given: Vec<Conjunct>) -> Self {
        Self::new(self.parent.clone(), [self.unknowns.clone(), unknowns].concat(), [self.given.clone(), given].concat())
    }

    fn parent_address(&self) -> usize {
        self.parent.as_ref().map_or(0, |parent| Arc::as_ptr(parent) as usize)
    }

    /// From the first layer up to this one.
    fn stack(&self) -> Vec<&Self> {
        let mut stack: Vec<_> = std::iter::successors(Some(self), |layer| layer.parent.as_deref()).collect();
        stack.reverse();
        stack
    }

    pub fn unknowns(&self) -> impl Iterator<Item = &Unknown> {
        self.stack().into_iter().flat_map(|layer| &layer.unknowns)
    }

    pub fn slots(&self) -> Vec<Slot> {
        self.unknowns().map(|unknown| unknown.slot).collect()
    }

    /// Each carrier set, with its place in a model.
    pub fn carriers(&self) -> Vec<(usize, Slot)> {
        let unknowns = self.unknowns().enumerate();
        unknowns.filter(|(_, unknown)| unknown.is_carrier()).map(|(place, unknown)| (place, unknown.slot)).collect()
    }

    /// Whether the hypotheses might allow an identifier an infinite set, for all that their form shows.
    pub fn may_have_infinite_value(&self) -> bool {
        let conjuncts = self.conjuncts();
        let is_kept_finite = |slot: Slot| conjuncts.iter().any(|conjunct| keeps_finite(&conjunct.predicate, slot));
        self.unknowns().any(|unknown| unknown.of.has_infinite_sets() && !is_kept_finite(unknown.slot))
    }

    pub fn conjuncts(&self) -> Vec<&Conjunct> {
        self.stack().iter().flat_map(|layer| &layer.given).collect()
    }

    /// For the layers from number `first` up.
    pub fn plan(&self, first: usize) -> Plan {
        let layers = &self.stack()[first..];
        let unknowns: Vec<_> = layers.iter().flat_map(|layer| layer.unknowns.clone()).collect();
        let given = layers.iter().flat_map(|layer| &layer.given).map(|conjunct| &conjunct.predicate);
        Plan::new(&unknowns, &given.cloned().collect::<Vec<_>>())
    }

    /// It is the same whichever obligation asks first. One whose time has run out gets an empty pool.
    fn pool(&self, blank: Blank) -> &Pool {
        static EMPTY: Pool = Pool { models: Vec::new(), undecided: Undecided { count: 0, reason: "" } };
        let pool = if blank.is_patient { &self.patient_pool } else { &self.brief_pool };
        pool.get(blank.clock, || self.fill_pool(blank)).unwrap_or(&EMPTY)
    }

    fn fill_pool(&self, blank: Blank) -> Pool {
        if self.parent.as_ref().is_some_and(|parent| parent.pool(blank).models.is_empty()) {
            return Pool::default();
        }
        let has_donor = self.donor.get().is_some();
        let mut sampler = Sampler::new(self, blank);
        // The labels name its random stream.
        let mut env = (blank.env)(&self.given.iter().filter_map(|conjunct| conjunct.label.clone()).collect::<String>());
        let further_models = if blank.is_patient { FURTHER_MODELS } else { BRIEF_POOL };
        env.fuel = match [has_donor, blank.is_patient] {
            [true, true] => WITH_DONOR,
            [true, false] => BRIEF_POOL / 8,
            [false, true] => FIRST_MODEL,
            [false, false] => BRIEF_POOL,
        };
        let mut models = Vec::new();
        let mut seen = HashSet::new();
        let mut repeats = 0;
        while models.len() < POOL_SIZE
            && env.spend(1).is_ok()
            && repeats < REPEATS
            && sampler.attempts < ATTEMPTS_FOR_A_POOL
            && !(models.is_empty() && sampler.undecided.count > UNDECIDED_FOR_A_POOL)
        {
            let Some(model) = sampler.next(&mut env) else { continue };
            if seen.insert(model.clone()) {
                env.fuel = env.fuel.min(if has_donor { WITH_DONOR / 8 } else { further_models });
                models.push(model);
            } else {
                repeats += 1;
            }
        }
        Pool { models, undecided: sampler.undecided }
    }

    /// The models of its donor, cut down to its own identifiers.
    fn donated_models(&self, blank: Blank) -> Option<Vec<Model>> {
        let donor = self.donor.get()?;
        let of_donor = donor.slots();
        let place_of = |slot: &Slot| of_donor.iter().position(|other| other == slot);
        let places: Vec<usize> = self.slots().iter().map(place_of).collect::<Option<_>>()?;
        let cut_down = |model: &Model| places.iter().map(|&place| model[place].clone()).collect();
        Some(donor.pool(blank).models.iter().map(cut_down).collect())
    }
}

/// What pools are filled with.
#[derive(Clone, Copy)]
pub struct Blank<'a> {
    /// Gives a fresh environment, seeded by a name.
    pub env: &'a dyn Fn(&str) -> Env,
    pub clock: &'a Clock,
    /// Whether a layer whose models are rare is worth a long search.
    pub is_patient: bool,
}
