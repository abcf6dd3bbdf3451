//! Finds one random model of a layer after another, mostly on top of a model from the pool below.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::{Blank, Conjunct, Layer, Model, Undecided};
use crate::eval::Env;
use crate::solve::{Attempt, Obstacle, Plan};
use crate::syntax::Slot;
use crate::value::{NoValue, Value};

/// How many models a search keeps to vary.
const KEPT: usize = 400;
/// The fuel and the values for one attempt.
const ATTEMPT: u64 = 40_000;
const TRIES: u32 = 400;
const TRIES_A_STEP: u32 = 4;
/// A local search gets this multiple of that fuel.
const REPAIR_FACTOR: u64 = 4;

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
