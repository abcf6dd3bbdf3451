//! Evaluates expressions.
//!
//! An expression has no value if it breaks a precondition. That is a fact about the evaluation: RSL itself mostly says that
//! such a value is left open. Connectives are read from left to right, and in a quantifier an instance that decides it wins
//! over one without a value. Where RSL leaves a choice, as in `hd` of a set, the interpreter's *chooser* makes it.

mod calls;
mod candidates;
mod collections;
mod domains;
mod expressions;
mod fault;
mod memory;
mod numbers;
mod plan;
mod state;

use std::borrow::Cow;

pub use candidates::{Ends, UNIVERSE, element};
pub use fault::{Cause, Eval, Fault, Kind};

use crate::program::{Condition, Frame, Program, Site, ValueId};
use crate::source::Span;
use crate::value::Value;

/// How many ways of choosing there are. The first takes the least option, and the second the greatest.
pub const CHOOSERS: usize = 8;

/// How much one evaluation may do.
#[derive(Clone, Copy)]
pub struct Allowance {
    /// Calls, rounds of loops, candidates, and elements that are copied.
    pub steps: u64,
    /// Calls inside each other.
    pub depth: usize,
}

impl Allowance {
    /// For a test, a constant, or a call that the user makes.
    pub const AMPLE: Self = Self { steps: 50_000_000, depth: 100_000 };
    /// For one case of a search.
    pub const BRIEF: Self = Self { steps: 300_000, depth: 1000 };
}

/// What a value rests on, besides the text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Marks {
    /// The chooser had several options.
    pub has_chosen: bool,
    /// An implicit definition allows, or may allow, other results.
    pub is_open: bool,
    /// An irrational number was rounded.
    pub is_rounded: bool,
    /// A sort was taken to have only the elements of its small universe.
    pub has_universe: bool,
}

impl Marks {
    pub fn add(&mut self, other: Self) {
        self.has_chosen |= other.has_chosen;
        self.is_open |= other.is_open;
        self.is_rounded |= other.is_rounded;
        self.has_universe |= other.has_universe;
    }

    /// Why the value may not be the one that the specification has, whatever is chosen.
    pub fn doubt(self) -> Option<&'static str> {
        [
            (self.is_open, "an implicit definition may allow other results than the one that was tried"),
            (self.is_rounded, "an irrational number was rounded"),
            (self.has_universe, "a sort may have other elements than the few that were tried"),
        ]
        .into_iter()
        .find_map(|(applies, why)| applies.then_some(why))
    }
}

/// What has become of one confidence condition in an evaluation.
#[derive(Clone, Default)]
pub enum Sighting {
    #[default]
    NotReached,
    Held,
    Broken(Box<Fault>),
}

/// One bit for each branch that an evaluation has taken. Different branches may share one.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Trail([u64; 32]);

impl Trail {
    #[inline]
    pub fn mark(&mut self, branch: u32) {
        self.0[(branch / u64::BITS) as usize % self.0.len()] |= 1 << (branch % u64::BITS);
    }

    /// Says whether `other` had a branch that this lacked.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let before = *self;
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own |= other);
        *self != before
    }
}

/// What a search wants to learn from an evaluation.
#[derive(Default)]
pub struct Watch<'p> {
    /// In order.
    pub sites: &'p [Site],
    pub sightings: Vec<Sighting>,
    /// The first comparisons of integers, each with its left side less its right.
    pub differences: Vec<(Span, i64)>,
    pub most_differences: usize,
}

/// What a slot has.
#[derive(Clone)]
enum Held {
    Empty,
    Own(Value),
    /// The value at this place further down the stack. Passing an argument on then copies nothing.
    Lent(usize),
}

impl Held {
    #[inline(always)]
    fn value<'s>(&'s self, stack: &'s [Self]) -> &'s Value {
        match self {
            Self::Own(value) => value,
            Self::Lent(place) => match &stack[*place] {
                Self::Own(value) => value,
                _ => &Value::Unit,
            },
            Self::Empty => &Value::Unit,
        }
    }
}

pub struct Interpreter<'p> {
    pub program: &'p Program,
    /// The frames, of which the current one begins at `base`.
    stack: Vec<Held>,
    base: usize,
    /// One that is `None` has its initial value, if there is any.
    pub variables: Vec<Option<Value>>,
    /// The variables as they were before the subject of a postcondition.
    before: Option<Vec<Option<Value>>>,
    allowance: Allowance,
    pub steps: u64,
    depth: usize,
    chooser: usize,
    pub marks: Marks,
    pub trail: Trail,
    pub watch: Option<Watch<'p>>,
    /// Values for constants that the text does not define.
    pub given: &'p [(ValueId, Value)],
    /// The constants whose values are being worked out.
    begun: Vec<ValueId>,
    memory: memory::Memory,
    /// Whether the watch has been put aside. A call that is made meanwhile must be made again when it is back.
    is_unwatched: bool,
    /// If it is there, the arguments of the first calls of each function are added to it.
    pub calls: Option<Vec<Vec<Vec<Value>>>>,
}

impl<'p> Interpreter<'p> {
    pub fn new(program: &'p Program, chooser: usize, allowance: Allowance) -> Self {
        Self {
            program,
            stack: Vec::new(),
            base: 0,
            variables: vec![None; program.variables.len()],
            before: None,
            allowance,
            steps: 0,
            depth: 0,
            chooser,
            marks: Marks::default(),
            trail: Trail::default(),
            watch: None,
            given: &[],
            begun: Vec::new(),
            memory: memory::Memory::default(),
            is_unwatched: false,
            calls: None,
        }
    }

    #[inline(always)]
    pub fn slot(&self, slot: usize) -> &Value {
        self.stack[self.base + slot].value(&self.stack)
    }

    #[inline]
    pub fn set_slot(&mut self, slot: usize, value: Value) {
        self.stack[self.base + slot] = Held::Own(value);
    }

    fn slots(&self) -> impl Iterator<Item = &Value> {
        self.stack[self.base..].iter().map(|held| held.value(&self.stack))
    }

    /// Forgets the steps, the marks and the calls so far. The variables stay.
    pub fn start_afresh(&mut self) {
        self.steps = 0;
        self.marks = Marks::default();
        self.memory = memory::Memory::default();
    }

    /// The first slots of the current frame.
    fn captured(&self, frame: Frame) -> Vec<Value> {
        self.slots().take(frame.captures).cloned().collect()
    }

    /// Makes a new frame the current one, which begins with these values. It gives what [`leave`](Self::leave) needs.
    pub fn enter(&mut self, frame: Frame, first: &[Value]) -> usize {
        let base = self.stack.len();
        self.stack.extend(first.iter().cloned().map(Held::Own));
        self.stack.resize(base + frame.size, Held::Empty);
        std::mem::replace(&mut self.base, base)
    }

    pub fn leave(&mut self, outer: usize) {
        self.stack.truncate(self.base);
        self.base = outer;
    }

    pub fn in_frame<T>(&mut self, frame: Frame, first: &[Value], work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.enter(frame, first);
        let result = crate::with_stack(|| work(self));
        self.leave(outer);
        result
    }

    /// For what the text does not evaluate at this point, and whose conditions therefore need not hold.
    pub fn unwatched<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let watch = self.watch.take();
        let was_unwatched = self.is_unwatched;
        self.is_unwatched |= watch.is_some();
        let result = work(self);
        self.is_unwatched = was_unwatched;
        self.watch = watch;
        result
    }

    #[inline]
    fn spend(&mut self, steps: usize, span: Span) -> Eval<()> {
        self.steps += steps as u64;
        if self.steps > self.allowance.steps {
            return Err(Fault::new(Kind::Spent, Cause::Steps(self.allowance.steps), span));
        }
        Ok(())
    }

    /// The place of one of so many options, of which there must be some. It depends on nothing else, so that `hd` is a function.
    fn choose(&mut self, options: usize) -> usize {
        self.marks.has_chosen |= options > 1;
        match self.chooser {
            0 => 0,
            1 => options - 1,
            other => railcheck_harness::Random::new((other * 1_000_003 + options) as u64).index(options),
        }
    }

    fn sighting(&mut self, span: Span, condition: Condition) -> Option<&mut Sighting> {
        let watch = self.watch.as_mut()?;
        Some(&mut watch.sightings[watch.sites.binary_search(&Site { span, condition }).ok()?])
    }

    /// Notes that the condition is met here.
    #[inline]
    fn held(&mut self, span: Span, condition: Condition) {
        if self.watch.is_some()
            && let Some(sighting @ Sighting::NotReached) = self.sighting(span, condition)
        {
            *sighting = Sighting::Held;
        }
    }

    /// Notes that it is not.
    #[cold]
    fn broken(&mut self, span: Span, condition: Condition, cause: Cause) -> Box<Fault> {
        let fault = Fault::new(Kind::Undefined, cause, span);
        if let Some(sighting @ (Sighting::NotReached | Sighting::Held)) = self.sighting(span, condition) {
            *sighting = Sighting::Broken(fault.clone());
        }
        fault
    }
}

#[cold]
fn unknown(why: impl Into<Cow<'static, str>>, span: Span) -> Box<Fault> {
    Fault::new(Kind::Unknown, Cause::Said(why.into()), span)
}

#[cold]
fn too_large(what: &str, span: Span) -> Box<Fault> {
    Fault::new(Kind::Spent, Cause::Said(format!("this passes the limit of {what}").into()), span)
}
