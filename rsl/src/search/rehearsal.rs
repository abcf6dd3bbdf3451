//! Collects cases that get far into a subject, before its obligations are searched. It gives no verdict.

use std::sync::Arc;

use railcheck_harness::{Choices, Generator, Search};

use super::draw::Drawer;
use super::trial::{Aim, Showing, Target, Trial};
use crate::eval::{Allowance, Interpreter, Trail};
use crate::program::{Meaning, Program, ValueId};
use crate::types::Type;
use crate::value::Value;

const CASES_A_ROUND: usize = 40;
/// It ends after the most rounds, after so many in which no new branch was taken, or when it has taken so many steps.
const MOST_ROUNDS: usize = 16;
const IDLE_ROUNDS: usize = 2;
const IDLE_ROUNDS_WITHOUT_HITS: usize = 6;
const MOST_STEPS: u64 = 1_000_000;
/// How many cases are kept for one obligation, and how many of the specification's own values.
const POOL: usize = 32;
const SEEDS: usize = 600;
/// Equations are solved for so many cases, each for so many of its integers and comparisons.
const SOLVED_CASES: usize = 6;
const SOLVED_INTEGERS: usize = 8;
const SOLVED_COMPARISONS: usize = 8;

type Case = Vec<Value>;

/// What the specification itself offers to a search.
pub struct Seeds {
    /// Its literals, its constants and what its tests give to functions, with their parts.
    pub values: Vec<Value>,
    /// For each function, arguments that it has been called with.
    calls: Vec<Vec<Case>>,
    /// For each constructor, how deep its plainest value is. That is `usize::MAX` if it has no finite one.
    pub heights: Vec<usize>,
}

fn heights(program: &Program) -> Vec<usize> {
    fn of_type(program: &Program, of: &Type, heights: &[usize]) -> usize {
        match program.bare(of) {
            Type::Product(factors) => factors.iter().map(|factor| of_type(program, factor, heights)).max().unwrap_or(0),
            Type::Function(arrow) => of_type(program, &arrow.to, heights),
            _ => program.constructors_of(of).iter().map(|id| heights[id.0]).min().unwrap_or(0),
        }
    }
    let mut heights = vec![usize::MAX; program.constructors.len()];
    loop {
        let height = |fields: &[(_, Type)]| {
            fields.iter().map(|(_, of)| of_type(program, of, &heights)).max().unwrap_or(0).saturating_add(1)
        };
        let next: Vec<usize> = program.constructors.iter().map(|constructor| height(&constructor.fields)).collect();
        if next == heights {
            return heights;
        }
        heights = next;
    }
}

impl Seeds {
    pub fn of(program: &Program) -> Self {
        let mut interpreter = Interpreter::new(program, 0, Allowance::BRIEF);
        let constants = program
            .values
            .iter()
            .enumerate()
            .filter(|(_, own)| matches!(own.meaning, Meaning::Constant(_)) && own.home.is_asked && !own.is_local);
        // They come first, so that the calls that are noted do not depend on which of them were known before.
        let mut wholes: Vec<Value> =
            constants.filter_map(|(id, own)| interpreter.global(ValueId(id), own.span).ok()).collect();
        interpreter.calls = Some(vec![Vec::new(); program.values.len()]);
        program.tests.iter().for_each(|test| _ = crate::test_cases::evaluate(&mut interpreter, test));
        let calls = interpreter.calls.unwrap_or_default();
        wholes.extend(calls.iter().flat_map(|of_function| of_function.first()).flatten().cloned());
        wholes.retain(|value| !value.has_function());

        let mut values = program.literals.clone();
        for whole in wholes.iter().take(SEEDS) {
            let mut parts = Vec::new();
            whole.gather(&mut parts, (2 * SEEDS / wholes.len()).max(1));
            values.extend(parts);
        }
        values.sort();
        values.dedup();
        Self { values, calls, heights: heights(program) }
    }
}

#[derive(Clone, Default)]
struct Pool {
    hits: Vec<Case>,
    /// One on which the obligation has failed.
    suspect: Option<Case>,
    /// The hits less twice the undecided cases.
    balance: i64,
}

#[derive(Clone)]
pub struct Rehearsal {
    pub target: Arc<Target>,
    seeds: Arc<Seeds>,
    /// For each aim of the target.
    pools: Vec<Pool>,
    /// Each was the first to take some branch.
    pioneers: Vec<Case>,
    trail: Trail,
    trials: u64,
    ill_formed: u64,
    steps: u64,
    /// Whether an implicit definition has left a result open.
    pub is_open: bool,
}

/// The integers in a case, each as the way to it.
fn add_integers(value: &Value, path: &mut Vec<usize>, found: &mut Vec<(Vec<usize>, i64)>) {
    if let Value::Int(n) = value {
        found.push((path.clone(), *n));
    }
    for (place, part) in value.parts().iter().enumerate().take(SOLVED_INTEGERS) {
        path.push(place);
        add_integers(part, path, found);
        path.pop();
    }
}

fn with_integer(value: &Value, path: &[usize], n: i64) -> Value {
    let Some((&place, inner)) = path.split_first() else { return Value::Int(n) };
    let mut parts = value.parts().to_vec();
    parts[place] = with_integer(&parts[place], inner, n);
    value.with_parts(parts)
}

impl Rehearsal {
    pub fn new(target: &Arc<Target>, seeds: &Arc<Seeds>, search: &Search) -> Self {
        let mut this = Self {
            target: Arc::clone(target),
            seeds: Arc::clone(seeds),
            pools: target.aims().map(|_| Pool::default()).collect(),
            pioneers: Vec::new(),
            trail: Trail::default(),
            trials: 0,
            ill_formed: 0,
            steps: 0,
            is_open: false,
        };
        if target.inputs.is_empty() {
            this.try_case(&[]);
            return this;
        }
        let called = target.subject().function.map_or(&[][..], |id| &seeds.calls[id.0]);
        called
            .iter()
            .filter(|case| case.len() == target.inputs.len() && !case.iter().any(Value::has_function))
            .for_each(|case| _ = this.try_case(case));
        let of_tests = this.pool(Aim::Whole).hits.clone();
        of_tests.iter().take(SOLVED_CASES / 2).for_each(|case| this.solve(case));

        let mut idle_rounds = 0;
        let mut solved = 0;
        for round in 0..MOST_ROUNDS {
            let so_far = this.clone();
            let cases = Generator::new(move |choices| so_far.draw_for(choices, &so_far.pioneers));
            let name = format!("{}/{} {round}", target.subject().home.module, target.subject().name);
            idle_rounds += 1;
            for case in cases.samples(search.seed ^ search.stream, &name).take(CASES_A_ROUND) {
                if this.steps > MOST_STEPS || search.is_interrupted() {
                    return this;
                }
                if this.try_case(&case) {
                    idle_rounds = 0;
                    solved += 1;
                    if solved <= SOLVED_CASES {
                        this.solve(&case);
                    }
                }
            }
            let has_all_hits = target.aims().all(|aim| this.has_hits(aim));
            if idle_rounds >= if has_all_hits { IDLE_ROUNDS } else { IDLE_ROUNDS_WITHOUT_HITS } {
                break;
            }
        }
        this
    }

    fn pool(&self, aim: Aim) -> &Pool {
        &self.pools[if let Aim::Site(place) = aim { place + 1 } else { 0 }]
    }

    fn has_hits(&self, aim: Aim) -> bool {
        !self.pool(aim).hits.is_empty()
    }

    /// Whether a search is likely to get the hits for a pass.
    pub fn is_promising(&self, aim: Aim) -> bool {
        self.pool(aim).balance > 0 || self.pool(aim).suspect.is_some()
    }

    /// Whether the types were so hard to meet that one case, such as an empty set, stands for all the hits.
    pub fn is_starved(&self) -> bool {
        self.pool(Aim::Whole).hits.len() == 1 && 2 * self.ill_formed > self.trials
    }

    pub fn steps_a_case(&self) -> u64 {
        self.steps / self.trials.max(1)
    }

    fn run(&mut self, case: &[Value]) -> Trial {
        let trial = self.target.trial(case, 0, SOLVED_COMPARISONS);
        self.trials += 1;
        self.ill_formed += u64::from(trial.is_ill_formed);
        self.steps += trial.steps;
        trial
    }

    /// Says whether the case has taken a new branch, or is the first.
    fn try_case(&mut self, case: &[Value]) -> bool {
        let trial = self.run(case);
        let is_new = self.trail.absorb(&trial.trail) || self.trials == 1;
        self.is_open |= trial.marks.is_open;
        for (aim, pool) in self.target.aims().zip(&mut self.pools) {
            match trial.showing(aim, self.target.subject().demand) {
                Showing::Missed => continue,
                Showing::Undecided(_) => {
                    pool.balance -= 2;
                    continue;
                }
                Showing::False | Showing::Broken(_) if trial.marks.doubt().is_none() => {
                    _ = pool.suspect.get_or_insert(case.to_vec())
                }
                _ => {}
            }
            pool.balance += 1;
            if !pool.hits.iter().any(|hit| hit == case) {
                // The first half of a pool stays, and the later cases, which are often richer, take turns in the second.
                match pool.hits.len() {
                    POOL.. => pool.hits[POOL / 2 + self.trials as usize % (POOL / 2)] = case.to_vec(),
                    _ => pool.hits.push(case.to_vec()),
                }
            }
        }
        self.pioneers.extend(is_new.then(|| case.to_vec()));
        is_new
    }

    /// Tries the values at which a comparison turns, if its two sides are linear in one integer of the case. Raising that by
    /// one shows the slope.
    fn solve(&mut self, case: &[Value]) {
        let whole = Value::tuple(case.to_vec());
        let before = self.run(case).differences;
        let mut integers = Vec::new();
        add_integers(&whole, &mut Vec::new(), &mut integers);
        for (path, n) in integers.into_iter().take(SOLVED_INTEGERS) {
            if self.steps > MOST_STEPS {
                return;
            }
            let after = self.run(with_integer(&whole, &path, n.saturating_add(1)).parts()).differences;
            let same = before.iter().zip(&after).take_while(|((a, _), (b, _))| a == b);
            let roots = same.filter_map(|((_, a), (_, b))| n.checked_sub(a.checked_div(b.checked_sub(*a)?)?));
            let mut near: Vec<i64> =
                roots.flat_map(|root| [root, root.saturating_sub(1), root.saturating_add(1)]).collect();
            // A division and an index turn there.
            near.push(0);
            near.sort_unstable();
            near.dedup();
            for value in near {
                if self.steps <= MOST_STEPS {
                    self.try_case(with_integer(&whole, &path, value).parts());
                }
            }
        }
    }

    /// A new case, or a change to one of these.
    fn draw_for(&self, choices: &mut Choices, pool: &[Case]) -> Case {
        let old = (!pool.is_empty() && choices.chance(55)).then(|| &pool[choices.below(pool.len())]);
        let mut drawer = Drawer::new(&self.target.program, &self.seeds, choices);
        match old {
            Some(old) => drawer.mutated_case(&self.target, old),
            None => drawer.case(&self.target),
        }
    }

    pub fn draw(&self, choices: &mut Choices, aim: Aim) -> Case {
        // What breaks a condition breaks the whole, so the whole also tries the cases of each condition.
        let pool = if aim == Aim::Whole && choices.chance(40) {
            &self.pools[choices.below(self.pools.len())]
        } else {
            self.pool(aim)
        };
        match &pool.suspect {
            Some(suspect) if choices.chance(30) => suspect.clone(),
            _ if pool.hits.is_empty() || choices.chance(20) => self.draw_for(choices, &self.pioneers),
            _ => self.draw_for(choices, &pool.hits),
        }
    }
}
