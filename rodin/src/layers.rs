//! Models of the hypotheses, built a component at a time so that obligations can share them.
//!
//! Each context and machine is a *layer*, with a pool of models that is filled once. A search mostly extends a model of
//! the layer below, and now and then solves one or more layers afresh, since its own hypotheses may need a rare model.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use rossi::formula::Predicate;

use crate::eval::Env;
use crate::solve::{Attempt, Plan, Unknown};
use crate::syntax::{Pred, Slot};
use crate::value::{Gap, Value};

const POOL_SIZE: usize = 1000;
/// How many models a search keeps to vary, and after how many repeated ones a pool counts as complete.
const KEPT: usize = 400;
const REPEATS: usize = 200;
/// The fuel for a pool's first model, for the others, and for a pool that can draw on another.
const FIRST_MODEL: u64 = 300_000_000;
const FURTHER_MODELS: u64 = 18_000_000;
const WITH_DONOR: u64 = 6_000_000;
/// The fuel and the values for one attempt.
const ATTEMPT: u64 = 40_000;
const TRIES: u32 = 400;

#[derive(Clone)]
pub struct Conjunct {
    pub predicate: Pred,
    /// The hypothesis that it is a part of.
    pub stated: Predicate,
    pub label: Option<String>,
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
    pool: OnceLock<Pool>,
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
        Self { parent, unknowns, given, pool: OnceLock::new(), donor: OnceLock::new() }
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

    pub fn slots(&self) -> Vec<Slot> {
        self.stack().iter().flat_map(|layer| &layer.unknowns).map(|unknown| unknown.slot).collect()
    }

    /// Each carrier set, with its place in a model.
    pub fn carriers(&self) -> Vec<(usize, Slot)> {
        let unknowns = self.stack().into_iter().flat_map(|layer| &layer.unknowns).enumerate();
        unknowns.filter(|(_, unknown)| unknown.is_carrier()).map(|(place, unknown)| (place, unknown.slot)).collect()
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

    /// It is the same whichever obligation asks first, unless the time of that one runs out.
    fn pool(&self, blank: &dyn Fn(&str) -> Env) -> &Pool {
        self.pool.get_or_init(|| {
            if self.parent.as_ref().is_some_and(|parent| parent.pool(blank).models.is_empty()) {
                return Pool::default();
            }
            let (mut sampler, mut models) = (Sampler::new(self, blank), Vec::new());
            let mut env = blank(&self.given.iter().filter_map(|conjunct| conjunct.label.clone()).collect::<String>());
            let (mut seen, mut repeats) = (HashSet::new(), 0);
            env.fuel = if self.donor.get().is_some() { WITH_DONOR } else { FIRST_MODEL };
            // A layer that is soon found contradictory gets no more time than a few hard attempts.
            while models.len() < POOL_SIZE && env.spend(1).is_ok() && repeats < REPEATS && sampler.attempts < 20_000 {
                match sampler.next(&mut env) {
                    Some(model) if seen.insert(model.clone()) => {
                        env.fuel =
                            env.fuel.min(if self.donor.get().is_some() { WITH_DONOR / 8 } else { FURTHER_MODELS });
                        models.push(model);
                    }
                    Some(_) => repeats += 1,
                    None => {}
                }
            }
            Pool { models, undecided: sampler.undecided }
        })
    }
}

/// The fullest of a few models. Nearly empty ones meet invariants most easily, so a pool has too many of them.
fn well_filled<'a>(pool: &'a [Model], env: &mut Env) -> &'a Model {
    let elements = |value: &Value| if let Value::Set(set) = value { set.len().min(3) } else { 0 };
    let rivals = (0..env.rng.usize(1..=8)).map(|_| &pool[env.rng.usize(..pool.len())]);
    rivals.max_by_key(|model| model.iter().map(elements).sum::<usize>()).unwrap_or(&pool[0])
}

/// One way to find a model: to solve the layers from some number up, on a model of those below.
struct Route<'a> {
    first: usize,
    base: Option<(Vec<Slot>, &'a [Model])>,
    plan: Option<Plan>,
    /// The carrier sets of the failed attempts that have got furthest, and how far that is.
    leads: Vec<Vec<Value>>,
    reached: usize,
    attempts: u64,
    spent: u64,
    found: u64,
}

/// Finds one model after another.
pub struct Sampler<'a> {
    layer: &'a Layer,
    slots: Vec<Slot>,
    routes: Vec<Route<'a>>,
    /// Models to vary: a donor's, and those found so far.
    known: Vec<Model>,
    pub attempts: u64,
    found: u64,
    /// How often each conjunct has stood in the way, with its gap if it was not false.
    pub blocked: BTreeMap<usize, (u64, Option<Gap>)>,
    /// Its own, and those behind the pool that it draws on.
    pub undecided: Undecided,
}

impl<'a> Sampler<'a> {
    /// `blank` gives a fresh environment, seeded by a name.
    pub fn new(layer: &'a Layer, blank: &dyn Fn(&str) -> Env) -> Self {
        let (stack, slots) = (layer.stack(), layer.slots());
        let route = |first: usize| {
            let base = first.checked_sub(1).map(|below| (stack[below].slots(), &stack[below].pool(blank).models[..]));
            base.as_ref().is_none_or(|base| !base.1.is_empty()).then_some(Route {
                first,
                base,
                plan: None,
                leads: Vec::new(),
                reached: 0,
                attempts: 0,
                spent: 0,
                found: 0,
            })
        };
        let mut known = Vec::new();
        if let Some(donor) = layer.donor.get() {
            let places: Option<Vec<_>> =
                slots.iter().map(|slot| donor.slots().iter().position(|own| own == slot)).collect();
            for places in places.iter() {
                known.extend(
                    donor
                        .pool(blank)
                        .models
                        .iter()
                        .map(|model| places.iter().map(|&place| model[place].clone()).collect()),
                );
            }
        }
        let routes = (0..stack.len()).rev().filter_map(route).collect();
        let undecided = layer.parent.as_ref().map(|parent| parent.pool(blank).undecided).unwrap_or_default();
        Self { layer, slots, routes, known, attempts: 0, found: 0, blocked: BTreeMap::new(), undecided }
    }

    /// Whether a layer below has no known model, after a search far longer than this one will be.
    pub fn is_hopeless(&self) -> bool {
        self.routes.len() < self.layer.stack().len()
    }

    /// The route that is furthest behind its share of the fuel. The shortest has most, and success adds to it.
    fn choose(&self) -> usize {
        let share = |index: usize| [16, 4].get(index).unwrap_or(&1) * if self.routes[index].found > 0 { 3 } else { 1 };
        (0..self.routes.len()).min_by_key(|&index| self.routes[index].spent / share(index)).unwrap_or(0)
    }

    /// Makes one attempt. If it succeeds, the model is also bound in `env`.
    pub fn next(&mut self, env: &mut Env) -> Option<Model> {
        let (index, fuel) = (self.choose(), env.fuel);
        let route = &mut self.routes[index];
        let plan = route.plan.get_or_insert_with(|| self.layer.plan(route.first));
        env.identifiers.clone_from(&self.slots);
        let mut kept = Vec::new();
        // Where models are rare, one is more easily had by varying the end of another.
        let is_rare = self.found * 4 <= self.attempts;
        if is_rare && !self.known.is_empty() && env.rng.u32(..3) > 0 {
            let model = &self.known[env.rng.usize(..self.known.len())];
            self.slots.iter().zip(model).for_each(|(slot, value)| env.bind(*slot, value.clone()));
            kept = plan.steps[..env.rng.usize(..=plan.steps.len())]
                .iter()
                .map(|step| env.get(step.slot).clone())
                .collect();
        } else if let Some((slots, pool)) = &route.base {
            let model = well_filled(pool, env);
            slots.iter().zip(model).for_each(|(slot, value)| env.bind(*slot, value.clone()));
        }
        // What a lead is worth is its sizes for the carrier sets, under which the first conjuncts can be met.
        if kept.is_empty() && !route.leads.is_empty() && env.rng.u32(..5) < 3 {
            kept.clone_from(&route.leads[env.rng.usize(..route.leads.len())]);
        }
        // Most attempts are cut short, as a lucky start is cheaper than a long search, and a few get more.
        let (repairs, turn) = (is_rare && !route.attempts.is_multiple_of(3), route.attempts / 3 + 1);
        let limit = (if repairs { 4 * ATTEMPT } else { ATTEMPT }) << (turn.trailing_zeros() / 2).min(6);
        route.attempts += 1;
        let mut attempt = Attempt::new(&kept, TRIES + 4 * plan.steps.len() as u32);
        let is_solved = env.spend(self.slots.len()).is_ok()
            && env.within(limit, |env| {
                if repairs { env.solve_by_repair(plan, &mut attempt) } else { env.solve(plan, &mut attempt) }
            });
        (route.spent, self.attempts) = (route.spent + 1 + (fuel - env.fuel), self.attempts + 1);
        if let Some(reason) = attempt.undecided {
            self.undecided.add(1, reason);
        }
        if !is_solved {
            if repairs && attempt.reached >= route.reached {
                let carriers = plan.steps.iter().take(attempt.reached).take_while(|step| step.carrier.is_some());
                let lead: Vec<_> = carriers.map(|step| env.get(step.slot).clone()).collect();
                route.leads.retain(|other| attempt.reached == route.reached && *other != lead);
                route.leads.push(lead);
                route.reached = attempt.reached;
            }
            let below: usize = self.layer.stack()[..route.first].iter().map(|layer| layer.given.len()).sum();
            if let Some((_, conjunct, gap)) =
                attempt.blocked.filter(|blocked| blocked.2 != Some(Gap::Spent) || limit > 4 * ATTEMPT)
            {
                let tally = self.blocked.entry(below + conjunct).or_default();
                *tally = (tally.0 + 1, gap.filter(|gap| !matches!(gap, Gap::Undefined(_))).or(tally.1));
            }
            return None;
        }
        (route.found, self.found) = (route.found + 1, self.found + 1);
        let model: Model = self.slots.iter().map(|&slot| env.get(slot).clone()).collect();
        if self.known.len() < KEPT {
            self.known.push(model.clone());
        }
        Some(model)
    }
}
