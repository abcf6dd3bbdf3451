//! Values of any type, from the harness's choices. The first option of each choice is the simplest.

use num_traits::{One, Zero};
use railcheck_harness::Choices;

use super::rehearsal::Seeds;
use super::trial::{Holder, Target};
use crate::eval::{Allowance, Ends, Interpreter, UNIVERSE, element};
use crate::program::{Binder, ConstructorId, Domain, Program, Source, Step, SubtypeId};
use crate::types::Type;
use crate::value::{Function, Value, number};

/// How likely each bound on the length of a collection is, from 1 on.
const SIZES: [u32; 7] = [2, 4, 5, 4, 3, 2, 2];
/// How often a value is one that the case has already, so that its parts refer to each other.
const REUSE_PERCENT: u32 = 30;
/// How often it is one that the specification has.
const SEED_PERCENT: u32 = 12;
/// How often a value is drawn before one that fails its test has to do.
const ATTEMPTS: usize = 5;
/// So many parts of a case are there to be used again.
pub const REMEMBERED: usize = 200;
/// Below this depth a recursive type takes its plainest variant, and a collection is empty.
const DEEPEST: usize = 6;

/// For all the tests that go into one case. They only guide it, so they may be cut short.
const ALLOWANCE: Allowance = Allowance { steps: Allowance::BRIEF.steps / 20, depth: Allowance::BRIEF.depth / 10 };

pub struct Drawer<'a, 'c, 's> {
    pub program: &'a Program,
    pub choices: &'c mut Choices<'s>,
    interpreter: Interpreter<'a>,
    seeds: &'a Seeds,
    /// The values that the case has so far, with their parts.
    pub made: Vec<Value>,
    size: usize,
    /// Whether the parts of a collection are to differ from each other, as a well-formed one often has them.
    is_varied: bool,
    /// How many subtypes the value that is being drawn is inside.
    subtypes: usize,
}

impl<'a, 'c, 's> Drawer<'a, 'c, 's> {
    pub fn new(program: &'a Program, seeds: &'a Seeds, choices: &'c mut Choices<'s>) -> Self {
        let size = 1 + choices.weighted(&SIZES);
        Self {
            subtypes: 0,
            is_varied: choices.chance(25),
            program,
            choices,
            interpreter: Interpreter::new(program, 0, ALLOWANCE),
            seeds,
            made: Vec::new(),
            size,
        }
    }

    /// A value for each input of the target.
    pub fn case(&mut self, target: &Target) -> Vec<Value> {
        for input in &target.inputs {
            if let Holder::Variable(id) = input.holder {
                self.interpreter.variables[id.0] = Some(self.value(&input.of, 0));
            }
        }
        let outer = self.interpreter.enter(target.subject().frame, &[]);
        self.domain(&target.subject().inputs, 0);
        let value = |holder| match holder {
            Holder::Slot(slot) => self.interpreter.slot(slot).clone(),
            Holder::Variable(id) => self.interpreter.variables[id.0].clone().unwrap_or(Value::Unit),
        };
        let values = target.inputs.iter().map(|input| value(input.holder)).collect();
        self.interpreter.leave(outer);
        values
    }

    /// Gives the names values in the current frame. A name whose value fails the tests after it is drawn again.
    fn domain(&mut self, domain: &Domain, depth: usize) {
        let steps = &self.program.plan(domain).0;
        for (place, step) in steps.iter().enumerate().filter(|(_, step)| !matches!(step, Step::Test(_))) {
            let tests = || {
                steps[place + 1..].iter().map_while(|step| if let Step::Test(test) = step { Some(test) } else { None })
            };
            let made = self.made.len();
            for _ in 0..ATTEMPTS {
                self.made.truncate(made);
                self.take_step(step, domain, depth);
                // One that cannot be tested will not get better.
                if tests().all(|test| self.interpreter.truth(test).unwrap_or_else(|fault| !fault.is_certain())) {
                    break;
                }
            }
        }
    }

    fn take_step(&mut self, step: &Step, domain: &Domain, depth: usize) {
        match step {
            Step::Bind { binder, sources, .. } => {
                let value = self.for_binder(binder, sources, domain, depth);
                self.interpreter.set_slot(binder.slot, value);
            }
            Step::Unpack { pattern, collection, binders, .. } => {
                let element = self
                    .interpreter
                    .value(collection)
                    .ok()
                    .and_then(|all| self.choices.pick_any(all.members()).cloned());
                let has_matched =
                    element.is_some_and(|element| self.interpreter.matches(pattern, &element).unwrap_or(false));
                for binder in binders.iter().filter(|_| !has_matched) {
                    let value = self.value(&binder.of, depth);
                    self.interpreter.set_slot(binder.slot, value);
                }
            }
            Step::Test(_) => {}
        }
    }

    fn for_binder(&mut self, binder: &Binder, sources: &[Source], domain: &Domain, depth: usize) -> Value {
        let mut ends = Ends::default();
        match self.interpreter.listed_by(sources, &binder.of, &mut ends, domain.span) {
            Ok(Some((values, _))) if !values.is_empty() => self.choices.pick(&values),
            _ if sources.is_empty()
                || !self.program.are_alike(&binder.of, &Type::Int)
                || self.program.is_subtype(&binder.of) =>
            {
                self.value(&binder.of, depth)
            }
            _ => self.between(ends),
        }
    }

    /// An integer near one of the ends, or anywhere between them.
    fn between(&mut self, ends: Ends) -> Value {
        let Value::Int(free) = self.value(&Type::Int, 0) else {
            return Value::Int(ends.low.or(ends.high).unwrap_or(0));
        };
        let low = ends.low.unwrap_or(i64::MIN);
        let high = ends.high.unwrap_or(i64::MAX).max(low);
        let inside = match (ends.low, ends.high) {
            _ if (low..=high).contains(&free) => free,
            (Some(_), Some(_)) => {
                low.saturating_add(self.choices.below(high.abs_diff(low).min(1 << 30) as usize + 1) as i64)
            }
            (Some(_), None) => low.saturating_add(self.choices.below(self.size + 1) as i64),
            _ => high.saturating_sub(self.choices.below(self.size + 1) as i64),
        };
        Value::Int(inside)
    }

    fn among(&mut self, pool: &[Value], of: &Type) -> Option<Value> {
        self.choices.pick_any(pool.iter().filter(|value| self.program.has_shape(value, of))).cloned()
    }

    /// It has the maximal type, and is mostly in the subtype too.
    pub fn value(&mut self, of: &Type, depth: usize) -> Value {
        let made = std::mem::take(&mut self.made);
        let known = match self.choices.weighted(&[100 - REUSE_PERCENT - SEED_PERCENT, REUSE_PERCENT, SEED_PERCENT]) {
            1 => self.among(&made, of),
            2 => self.among(&self.seeds.values, of),
            _ => None,
        };
        self.made = made;
        // An empty collection has the shape of every other, and would come up far too often.
        let is_empty = |value: &Value| matches!(value, Value::Set(items) | Value::List(items) | Value::Map(items) if items.is_empty());
        if let Some(value) =
            known.filter(|value| !is_empty(value) && matches!(self.interpreter.is_member(value, of), Ok(true)))
        {
            value.gather(&mut self.made, REMEMBERED);
            return value;
        }
        let value = crate::with_stack(|| self.fresh(of, depth));
        if self.made.len() < REMEMBERED {
            self.made.push(value.clone());
        }
        value
    }

    fn integer(&mut self, may_be_negative: bool) -> Value {
        let literals =
            self.seeds.values.iter().filter_map(|value| if let Value::Int(n) = value { Some(*n) } else { None });
        let magnitude = match self.choices.weighted(&[12, 4, 4, 1]) {
            0 => self.choices.below(self.size + 2) as i64,
            1 => self.choices.below(25) as i64,
            2 => self
                .choices
                .pick_any(literals)
                .unwrap_or(0)
                .saturating_add(self.choices.pick(&[0, 1, -1]))
                .saturating_abs(),
            _ => self.choices.below(300) as i64,
        };
        Value::Int(if may_be_negative && self.choices.chance(25) { -magnitude } else { magnitude })
    }

    fn several(&mut self, depth: usize, mut item: impl FnMut(&mut Self) -> Value) -> Vec<Value> {
        let most = match depth {
            0 => self.size,
            1 | 2 => self.size.min(4),
            DEEPEST.. => 0,
            _ => self.size.min(2),
        };
        let mut items = Vec::new();
        // Each item has its own choice for "one more", so that the shrinker can cut one out.
        while items.len() < most && self.choices.weighted(&[1, 1 + 2 * (most - items.len()) as u32]) == 1 {
            let mut next = item(self);
            let repeats = |next: &Value| {
                items.iter().any(|old: &Value| old == next || old.parts().iter().zip(next.parts()).any(|(a, b)| a == b))
            };
            for _ in 0..if self.is_varied && depth == 0 { 2 * ATTEMPTS } else { 0 } {
                if repeats(&next) {
                    next = item(self);
                }
            }
            items.push(next);
        }
        items
    }

    pub fn pair(&mut self, key: &Type, image: &Type, depth: usize) -> Value {
        Value::pair(self.value(key, depth), self.value(image, depth))
    }

    fn record(&mut self, constructors: &[ConstructorId], depth: usize) -> Value {
        let mut ordered = constructors.to_vec();
        ordered.sort_by_key(|id| self.seeds.heights[id.0]);
        let lowest = self.seeds.heights[ordered[0].0];
        ordered.retain(|id| depth < DEEPEST.min(self.size) || self.seeds.heights[id.0] == lowest);
        // A type that needs a value of its own to build one has none that is finite.
        if lowest == usize::MAX {
            return Value::Unit;
        }
        ordered.retain(|id| self.seeds.heights[id.0] < usize::MAX);
        let id = self.choices.pick(&ordered);
        let fields = &self.program.constructors[id.0].fields;
        let depth = depth + usize::from(constructors.len() > 1);
        Value::record(id, fields.iter().map(|(_, of)| self.value(of, depth)).collect())
    }

    fn of_subtype(&mut self, id: SubtypeId, depth: usize) -> Value {
        let subtype = &self.program.subtypes[id.0];
        if subtype.frame.captures > 0 {
            return self.value(&subtype.base, depth);
        }
        let outer = self.interpreter.enter(subtype.frame, &[]);
        self.subtypes += 1;
        self.domain(&subtype.members, depth);
        self.subtypes -= 1;
        let value = self.interpreter.value(&subtype.members.whole).unwrap_or(Value::Unit);
        self.interpreter.leave(outer);
        if self.interpreter.is_member(&value, &Type::Subtype(id)).unwrap_or(true) {
            return value;
        }
        // The specification's own values may be the only members within reach.
        let seeds = self.seeds.values.iter().filter(|seed| self.program.has_shape(seed, &subtype.base));
        let members: Vec<&Value> = seeds
            .filter(|seed| matches!(self.interpreter.is_member(seed, &Type::Subtype(id)), Ok(true)))
            .take(REMEMBERED / 10)
            .collect();
        self.choices.pick_any(members).cloned().unwrap_or(value)
    }

    /// A subtype often fixes the length of a list, or the characters of a text, by a literal.
    fn list_by_literals(&mut self, element: &Type, depth: usize) -> Value {
        const LONGEST: i64 = 32;
        let literals = &self.program.literals;
        let lengths =
            literals.iter().filter_map(|value| if let Value::Int(n @ 0..=LONGEST) = value { Some(*n) } else { None });
        let length = self.choices.pick_any(lengths).filter(|_| depth < DEEPEST / 2).unwrap_or(0);
        let alphabet =
            self.choices.pick_any(literals.iter().filter(|text| *element == Type::Char && !text.parts().is_empty()));
        let mut item = || {
            alphabet
                .and_then(|text| self.choices.pick_any(text.parts()).cloned())
                .unwrap_or_else(|| self.value(element, depth + 2))
        };
        Value::list((0..length).map(|_| item()).collect())
    }

    pub fn fresh(&mut self, of: &Type, depth: usize) -> Value {
        let program = self.program;
        match of {
            Type::Any | Type::Unit => Value::Unit,
            Type::Bool => Value::Bool(self.choices.chance(50)),
            Type::Int | Type::Nat => self.integer(*of == Type::Int),
            // A fraction of two literals is where a linear formula turns.
            Type::Real if self.choices.chance(25) => {
                let literals = || {
                    program
                        .literals
                        .iter()
                        .filter_map(|value| if let Value::Real(x) = value { Some(&**x) } else { None })
                };
                let [above, below] = [(); 2].map(|()| {
                    self.choices.pick_any(literals().filter(|x| !x.is_zero())).cloned().unwrap_or_else(One::one)
                });
                number::real(if self.choices.chance(25) { -above } else { above } / below)
            }
            Type::Real => {
                let whole = number::large(&self.integer(true));
                number::real(num_rational::BigRational::new(whole, self.choices.pick(&[1, 1, 2, 10]).into()))
            }
            Type::Char => Value::Char(self.choices.pick(&['a', 'b', 'c', 'A', '0', ' '])),
            Type::Subtype(id) => self.of_subtype(*id, depth),
            Type::Named(id) => match (program.unfolded(of), program.constructors_of(of)) {
                (Some(meant), _) => self.fresh(meant, depth),
                (None, []) => element(program, *id, self.choices.below(UNIVERSE.min(self.size + 1))),
                (None, constructors) => self.record(constructors, depth),
            },
            Type::Product(factors) => Value::tuple(factors.iter().map(|of| self.value(of, depth)).collect()),
            Type::List(element) if self.subtypes > 0 && self.choices.chance(40) => {
                self.list_by_literals(element, depth)
            }
            // A text is mostly a name.
            Type::List(element) if **element == Type::Char && !self.choices.chance(10) => {
                Value::text(["a", "b", "c", "d", "e", "f", "g", "h"][self.choices.below(self.size + 1)])
            }
            Type::List(element) => Value::list(self.several(depth, |this| this.value(element, depth + 1))),
            Type::Set(element) => Value::set(self.several(depth, |this| this.value(element, depth + 1))),
            Type::Map(key, image) => Value::map(self.several(depth, |this| this.pair(key, image, depth + 1))),
            Type::Function(arrow) => {
                let table = Value::map(self.several(depth, |this| this.pair(&arrow.from, &arrow.to, depth + 1)));
                Value::function(Function::Table {
                    table: table.parts().to_vec().into(),
                    otherwise: self.value(&arrow.to, depth + 1),
                })
            }
        }
    }
}
