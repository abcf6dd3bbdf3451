//! Models of the hypotheses, built a component at a time so that obligations can share them.
//!
//! Each context and machine is a *layer*, with a pool of models that is filled once. A search mostly extends a model of
//! the layer below, and now and then solves one or more layers afresh, since its own hypotheses may need a rare model.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use rossi::formula::Predicate;

use crate::clock::{Clock, Shared};
use crate::definitions::keeps_finite;
use crate::eval::Env;
use crate::notation::text;
use crate::solve::{Attempt, Obstacle, Plan, Unknown};
use crate::syntax::{Pred, Reads, Slot, Slots};
use crate::value::{NoValue, Value};

const POOL_SIZE: usize = 1000;
/// How many models a search keeps to vary, and after how many repeated ones a pool counts as complete.
const KEPT: usize = 400;
const REPEATS: usize = 200;
/// The fuel for a pool's first model, for the others, and for a pool that can draw on another.
const FIRST_MODEL: u64 = 300_000_000;
const FURTHER_MODELS: u64 = 18_000_000;
const WITH_DONOR: u64 = 6_000_000;
/// The fuel for all of a pool, in a search that the solver will follow.
const BRIEF_POOL: u64 = 4_000_000;
/// The fuel and the values for one attempt.
const ATTEMPT: u64 = 40_000;
const TRIES: u32 = 400;
const TRIES_A_STEP: u32 = 4;
/// A local search gets this multiple of that fuel.
const REPAIR_FACTOR: u64 = 4;
/// A layer that is soon found contradictory gets no more time than a few hard attempts.
const ATTEMPTS_FOR_A_POOL: u64 = 20_000;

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

/// The fullest of a few models. Nearly empty ones meet invariants most easily, so a pool has too many of them.
fn well_filled<'a>(pool: &'a [Model], env: &mut Env) -> &'a Model {
    const MOST_RIVALS: usize = 8;
    /// More elements than this make a set no fuller.
    const FULL: usize = 3;
    let elements = |value: &Value| value.elements().map_or(0, |set| set.len().min(FULL));
    let rivals = (0..=env.random.index(MOST_RIVALS)).map(|_| &pool[env.random.index(pool.len())]);
    rivals.max_by_key(|model| model.iter().map(elements).sum::<usize>()).unwrap_or(&pool[0])
}

fn bind_model(env: &mut Env, slots: &[Slot], model: &Model) {
    slots.iter().zip(model).for_each(|(slot, value)| env.bind(*slot, value.clone()));
}

/// One way to find a model: to solve the layers from some number up, on a model of those below.
#[derive(Default)]
struct Route<'a> {
    first: usize,
    /// The identifiers of the layers below, and their pool. Both are empty for the route that solves all layers.
    base_slots: Vec<Slot>,
    base_models: &'a [Model],
    /// It is made when the route is first taken.
    plan: OnceCell<Plan>,
    /// The carrier sets of the failed local searches that have got furthest, and how far that is.
    leads: Vec<Vec<Value>>,
    reached: usize,
    attempts: u64,
    spent: u64,
    found: u64,
}

impl Route<'_> {
    /// Most attempts are cut short, as a lucky start is cheaper than a long search. Every fourth turn gets twice the
    /// fuel, every sixteenth four times, and so on.
    fn fuel_for_next_attempt(&self, repairs: bool) -> u64 {
        const MOST_DOUBLINGS: u32 = 6;
        let turn = self.attempts / 3 + 1;
        let doublings = (turn.trailing_zeros() / 2).min(MOST_DOUBLINGS);
        (if repairs { REPAIR_FACTOR * ATTEMPT } else { ATTEMPT }) << doublings
    }

    /// What a lead is worth is its sizes for the carrier sets, under which the first conjuncts can be met.
    fn note_lead(&mut self, lead: Vec<Value>, reached: usize) {
        if reached >= self.reached {
            self.leads.retain(|other| reached == self.reached && *other != lead);
            self.leads.push(lead);
            self.reached = reached;
        }
    }
}

/// How one conjunct has stood in the way.
#[derive(Clone, Copy, Default)]
struct Blocking {
    count: u64,
    undecided: Option<NoValue>,
}

/// Finds one model after another.
pub struct Sampler<'a> {
    layer: &'a Layer,
    slots: Vec<Slot>,
    /// The shortest comes first.
    routes: Vec<Route<'a>>,
    /// Models to vary: a donor's, and those found so far.
    known: Vec<Model>,
    pub attempts: u64,
    found: u64,
    /// By the places of the conjuncts in [`Layer::conjuncts`].
    blocked: BTreeMap<usize, Blocking>,
    /// Its own, and those behind the pool that it draws on.
    pub undecided: Undecided,
}

impl<'a> Sampler<'a> {
    pub fn new(layer: &'a Layer, blank: Blank) -> Self {
        let known = layer.donated_models(blank).unwrap_or_default();
        let mut routes = Vec::new();
        for (number, base) in layer.stack().into_iter().enumerate().rev().skip(1) {
            let base_models = &base.pool(blank).models;
            if !base_models.is_empty() {
                routes.push(Route { first: number + 1, base_slots: base.slots(), base_models, ..Route::default() });
            }
        }
        routes.push(Route::default());
        let undecided = layer.parent.as_ref().map(|parent| parent.pool(blank).undecided).unwrap_or_default();
        Self { layer, slots: layer.slots(), routes, known, attempts: 0, found: 0, blocked: BTreeMap::new(), undecided }
    }

    /// Whether a layer below has no known model, after a search far longer than this one will be.
    pub fn is_hopeless(&self) -> bool {
        self.routes.len() < self.layer.stack().len()
    }

    /// The conjunct that has stood in the way most often, and why it was not decided if that was ever the cause.
    pub fn worst_obstacle(&self) -> Option<(&'a Conjunct, Option<NoValue>)> {
        let (&place, blocking) = self.blocked.iter().max_by_key(|(_, blocking)| blocking.count)?;
        Some((self.layer.conjuncts()[place], blocking.undecided))
    }

    /// The route that is furthest behind its share of the fuel. The shortest has most, and success adds to it.
    fn choose(&self) -> usize {
        const SHARES: [u64; 2] = [16, 4];
        const FOR_SUCCESS: u64 = 3;
        let lag = |&index: &usize| {
            let route = &self.routes[index];
            let share = SHARES.get(index).unwrap_or(&1) * if route.found > 0 { FOR_SUCCESS } else { 1 };
            route.spent / share
        };
        (0..self.routes.len()).min_by_key(lag).unwrap_or(0)
    }

    /// Binds a model of the layers below the route, and gives the values that the first steps are to try first.
    fn start(&self, route: &Route, plan: &Plan, are_rare: bool, env: &mut Env) -> Vec<Value> {
        env.identifiers.clone_from(&self.slots);
        let mut kept = Vec::new();
        // Where models are rare, one is more easily had by varying the end of another.
        if are_rare && !self.known.is_empty() && env.random.below(3) > 0 {
            let model = &self.known[env.random.index(self.known.len())];
            bind_model(env, &self.slots, model);
            let beginning = &plan.steps[..env.random.index(plan.steps.len() + 1)];
            kept = beginning.iter().map(|step| env.get(step.slot).clone()).collect();
        } else if !route.base_models.is_empty() {
            let model = well_filled(route.base_models, env);
            bind_model(env, &route.base_slots, model);
        }
        if kept.is_empty() && !route.leads.is_empty() && env.random.below(5) < 3 {
            kept.clone_from(&route.leads[env.random.index(route.leads.len())]);
        }
        kept
    }

    /// Makes one attempt. If it succeeds, the model is also bound in `env`.
    pub fn next(&mut self, env: &mut Env) -> Option<Model> {
        let fuel_before = env.fuel;
        let index = self.choose();
        let route = &self.routes[index];
        let plan = route.plan.get_or_init(|| self.layer.plan(route.first));
        let are_rare = self.found * 4 <= self.attempts;
        // Where backtracking finds few models, two attempts in three are local searches.
        let repairs = are_rare && !route.attempts.is_multiple_of(3);
        let limit = route.fuel_for_next_attempt(repairs);

        let kept = self.start(route, plan, are_rare, env);
        let mut attempt = Attempt::new(&kept, TRIES + TRIES_A_STEP * plan.steps.len() as u32);
        let solve = if repairs { Env::solve_by_repair } else { Env::solve };
        let is_solved = env.spend(self.slots.len()).is_ok() && env.within(limit, |env| solve(env, plan, &mut attempt));

        if repairs && !is_solved {
            let carriers = plan.steps.iter().take(attempt.reached).take_while(|step| step.carrier.is_some());
            let lead = carriers.map(|step| env.get(step.slot).clone()).collect();
            self.routes[index].note_lead(lead, attempt.reached);
        }
        let route = &mut self.routes[index];
        route.attempts += 1;
        route.spent += 1 + (fuel_before - env.fuel);
        route.found += u64::from(is_solved);
        self.attempts += 1;
        self.found += u64::from(is_solved);
        if let Some(reason) = attempt.undecided {
            self.undecided.add(1, reason);
        }
        if !is_solved {
            // An attempt that was cut short says nothing against the conjunct at which its fuel ran out.
            let was_short = limit <= REPAIR_FACTOR * ATTEMPT;
            let obstacle = attempt.obstacle.filter(|met| !(was_short && met.no_value == Some(NoValue::Spent)))?;
            self.note_obstacle(self.routes[index].first, obstacle);
            return None;
        }
        let model: Model = self.slots.iter().map(|&slot| env.get(slot).clone()).collect();
        if self.known.len() < KEPT {
            self.known.push(model.clone());
        }
        Some(model)
    }

    /// The obstacle was met in a plan for the layers from number `first` up.
    fn note_obstacle(&mut self, first: usize, obstacle: Obstacle) {
        let conjuncts_below: usize = self.layer.stack()[..first].iter().map(|layer| layer.given.len()).sum();
        let blocking = self.blocked.entry(conjuncts_below + obstacle.conjunct).or_default();
        blocking.count += 1;
        let undecided = obstacle.no_value.filter(|why| !matches!(why, NoValue::Undefined(_)));
        blocking.undecided = undecided.or(blocking.undecided);
    }
}
