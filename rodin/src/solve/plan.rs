//! The order in which identifiers get their values, and what is tested after each.
//!
//! Take the conjuncts `y = x + 1`, `x ∈ 1‥n` and `y ≠ 3`, where `n` has its value already. Guessing `y` first would fail
//! nearly always. So the plan is:
//!
//! | Step | Identifier | Source of its candidates | Checks |
//! |---|---|---|---|
//! | 0 | `x` | a member of `1‥n`, and the bounds `1 ≤ x` and `x ≤ n` that follow | `x ∈ 1‥n` |
//! | 1 | `y` | equal to `x + 1` | `y = x + 1`, `y ≠ 3` |
//!
//! It is made in two phases, from the formulas alone:
//!
//! 1. *Order.* Of the identifiers that are still open, take the most [urgent](Urgency). That depends on its sources, and a
//!    conjunct, or one of its simple [`consequences`], gives a source only once the other identifiers that the source
//!    needs are known. So the urgencies are worked out again after each step. Nothing flows back through a definition:
//!    `y ≠ 3` does not narrow `x`.
//! 2. *Attach the checks.* Each conjunct goes to the last step that it reads, which is the soonest that it can be tested.
//!
//! A source only proposes candidates, and may propose too many. It is the checks that decide, so a conjunct is checked
//! even if it has served as a source. A poor order makes a search slow or fruitless, but never wrong.
//!
//! The free identifiers of a sequent have a plan, and so have the bound ones of each quantifier in it.

use std::sync::Arc;

use super::carriers::{SuggestedSize, listed_element, suggested_size};
use super::sources::{Source, consequences, sources};
use crate::syntax::{Expression, Pred, Predicate, Reads, Relation, Slot, Slots, Type};
use crate::value::Value;

/// An identifier that is to get a value.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub slot: Slot,
    pub of: Type,
}

impl Unknown {
    /// A carrier set `S` is the one identifier whose type is `ℙ(S)` of itself.
    pub fn is_carrier(&self) -> bool {
        matches!(&self.of, Type::Pow(base) if **base == Type::Carrier(self.slot))
    }
}

/// Some steps of a plan, with one bit for each. At a dead end, a search blames such a set and jumps back to its latest.
pub type StepSet = u128;

/// The steps from this one on share the last bit. A search may then blame too many of them, which costs only time.
pub const LAST_BIT: usize = StepSet::BITS as usize - 1;

/// The set of just the step at this depth.
pub fn step_bit(depth: usize) -> StepSet {
    1 << depth.min(LAST_BIT)
}

/// A conjunct, tested as soon as its identifiers have values.
#[derive(Debug)]
pub struct Check {
    pub predicate: Pred,
    /// Its place among the conjuncts, by which a report names it.
    pub index: usize,
    /// The steps that give its identifiers their values.
    pub reads: StepSet,
}

/// Gives one identifier its value.
#[derive(Debug)]
pub struct Step {
    pub slot: Slot,
    pub of: Type,
    /// Where its candidates come from. With none, they are all the values of its type.
    pub sources: Vec<Source>,
    /// The conjuncts whose last identifier it is.
    pub checks: Vec<Check>,
    /// The earlier steps that decide which candidates it has.
    pub reads: StepSet,
    /// Present if the identifier is a carrier set, whose value is chosen by its size.
    pub carrier: Option<SuggestedSize>,
    /// For a constant that is listed as an element of a carrier set: that element, which is tried first.
    pub listed_as: Option<Value>,
}

impl Step {
    /// Whether an equation gives its value from those before it. One under a condition counts too.
    pub fn is_defined(&self) -> bool {
        self.sources.iter().any(Source::defines)
    }
}

#[derive(Debug)]
pub struct Plan {
    /// The conjuncts that read none of the steps, and are tested before the first.
    pub before: Vec<Check>,
    pub steps: Vec<Step>,
}

impl Plan {
    /// Every slot of the conjuncts that is not among the `unknowns` must have its value already.
    pub fn new(unknowns: &[Unknown], given: &[Pred]) -> Self {
        let mut plan = Self { before: Vec::new(), steps: Planner::new(unknowns, given).order(unknowns) };
        for (index, conjunct) in given.iter().enumerate() {
            plan.attach_check(index, conjunct);
        }
        plan
    }

    fn attach_check(&mut self, index: usize, conjunct: &Pred) {
        let slots = conjunct.slots();
        let check = Check { predicate: Arc::clone(conjunct), index, reads: steps_that_bind(&self.steps, &slots) };
        match self.steps.iter_mut().rfind(|step| slots.contains(&step.slot)) {
            Some(last_read) => last_read.checks.push(check),
            None => self.before.push(check),
        }
    }

    pub fn checks(&self) -> impl Iterator<Item = &Check> {
        self.before.iter().chain(self.steps.iter().flat_map(|step| &step.checks))
    }

    /// Adds to `found` the free identifiers of a quantifier with this plan, whose body reads `of_body`.
    pub fn add_outer_slots(&self, of_body: Slots, found: &mut Slots) {
        let mut read = of_body;
        for check in self.checks() {
            check.predicate.add_slots(&mut read);
        }
        for step in &self.steps {
            step.of.add_carriers(&mut read);
        }
        let is_bound_here = |slot: &Slot| self.steps.iter().any(|step| step.slot == *slot);
        found.extend(read.into_iter().filter(|slot| !is_bound_here(slot)));
    }
}

fn steps_that_bind(steps: &[Step], slots: &Slots) -> StepSet {
    let binding = steps.iter().enumerate().filter(|(_, step)| slots.contains(&step.slot));
    binding.fold(0, |set, (depth, _)| set | step_bit(depth))
}

/// How soon an identifier gets its value, the soonest first. It is a rough guess at how few candidates it has now: nothing
/// is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    /// The types of other identifiers have no values without it.
    CarrierSet,
    /// An equation gives its one value from identifiers that are known. One under a condition counts, since such
    /// equations mostly come as the cases of one definition, unless another of its cases cannot be evaluated yet.
    Defined,
    /// It is a member of some set, lies between two bounds, or is a boolean or an element of a carrier set.
    Bounded,
    /// Its sources leave it wide open, as `x ∈ ℕ` or one bound does.
    Narrowed,
    /// It has no source.
    Free,
    /// It has a definition `x = …` that needs identifiers which are still open. Waiting for them spares a guess, so
    /// it has this rank even if it is bounded.
    DefinedLater,
}

/// A conjunct, or a consequence of the conjuncts, from which sources may be read.
struct Fact {
    predicate: Pred,
    slots: Slots,
}

/// What the facts say about one identifier at the present stage.
#[derive(Default)]
struct Offer {
    sources: Vec<Source>,
    /// The identifiers of the facts that gave them.
    reads: Slots,
}

/// The state of the first phase.
struct Planner<'a> {
    given: &'a [Pred],
    facts: Vec<Fact>,
    /// The identifiers that have values from outside, and those of the steps so far.
    known: Slots,
    /// The unknowns that stand alone on the left of an equation.
    with_definition: Slots,
}

impl<'a> Planner<'a> {
    fn new(unknowns: &[Unknown], given: &'a [Pred]) -> Self {
        // A consequence such as `x ≤ n`, of `x ∈ 1‥n`, can bound `n` once `x` is known. It is never checked.
        let predicates = given.iter().cloned().chain(consequences(given));
        let facts: Vec<Fact> = predicates.map(|predicate| Fact { slots: predicate.slots(), predicate }).collect();

        let mut known: Slots = facts.iter().flat_map(|fact| &fact.slots).copied().collect();
        let mut with_definition = Slots::new();
        for unknown in unknowns {
            known.remove(&unknown.slot);
            if given.iter().any(|conjunct| is_definition_of(conjunct, unknown.slot)) {
                with_definition.insert(unknown.slot);
            }
        }
        Self { given, facts, known, with_definition }
    }

    /// A step for each of the unknowns, as yet without checks. Of two that are equally urgent, the one that is
    /// earlier in `unknowns` goes first.
    fn order(mut self, unknowns: &[Unknown]) -> Vec<Step> {
        let mut open: Vec<&Unknown> = unknowns.iter().collect();
        let mut steps = Vec::new();
        while let Some(place) = (0..open.len()).min_by_key(|&place| self.urgency(open[place])) {
            let unknown = open.remove(place);
            steps.push(self.step(unknown, &steps));
            self.known.insert(unknown.slot);
        }
        steps
    }

    fn offer(&self, unknown: &Unknown) -> Offer {
        let mut offer = Offer::default();
        for fact in self.facts.iter().filter(|fact| fact.slots.contains(&unknown.slot)) {
            let found = sources(&fact.predicate, unknown.slot, &self.known);
            if !found.is_empty() {
                offer.sources.extend(found);
                offer.reads.extend(&fact.slots);
            }
        }
        offer
    }

    /// Whether the identifier is defined only under conditions, and another case needs identifiers that are still open.
    fn lacks_a_case(&self, unknown: &Unknown, at_hand: &[Source]) -> bool {
        let is_case = |source: &&Source| source.defines() && matches!(source, Source::When(..));
        if at_hand.iter().any(|source| source.defines() && !is_case(&source)) {
            return false;
        }
        let eventual = self.facts.iter().filter(|fact| fact.slots.contains(&unknown.slot)).flat_map(|fact| {
            let others = fact.slots.iter().copied().filter(|&slot| slot != unknown.slot).collect();
            sources(&fact.predicate, unknown.slot, &others)
        });
        eventual.filter(|source| is_case(&source)).count() > at_hand.iter().filter(is_case).count()
    }

    fn urgency(&self, unknown: &Unknown) -> Urgency {
        if unknown.is_carrier() {
            return Urgency::CarrierSet;
        }
        let sources = self.offer(unknown).sources;
        if sources.iter().any(Source::defines) {
            if self.lacks_a_case(unknown, &sources) { Urgency::DefinedLater } else { Urgency::Defined }
        } else if self.with_definition.contains(&unknown.slot) {
            Urgency::DefinedLater
        } else if are_bounding(&sources) || matches!(unknown.of, Type::Bool | Type::Carrier(_)) {
            Urgency::Bounded
        } else if sources.is_empty() {
            Urgency::Free
        } else {
            Urgency::Narrowed
        }
    }

    fn step(&self, unknown: &Unknown, earlier: &[Step]) -> Step {
        let Offer { sources, mut reads } = self.offer(unknown);
        // Even without a source, its candidates depend on the carrier sets in its type.
        unknown.of.add_carriers(&mut reads);
        let listed_as = match unknown.of {
            Type::Carrier(set) => listed_element(self.given, set, unknown.slot),
            _ => None,
        };
        Step {
            slot: unknown.slot,
            of: unknown.of.clone(),
            sources,
            checks: Vec::new(),
            reads: steps_that_bind(earlier, &reads),
            carrier: unknown.is_carrier().then(|| suggested_size(self.given, unknown.slot)),
            listed_as,
        }
    }
}

/// Whether the conjunct is `slot = value`. An equation of two names defines neither, since either could come first.
/// `value = slot` gives a source as well, but does not make the identifier wait: authors write what they define on the left.
fn is_definition_of(conjunct: &Predicate, slot: Slot) -> bool {
    let Predicate::Relation(Relation::Equal, name, value) = conjunct else { return false };
    matches!(**name, Expression::Name(own) if own == slot)
        && !matches!(**value, Expression::Name(_))
        && !value.slots().contains(&slot)
}

/// Whether the sources name a set to choose from, or a bound on either side.
fn are_bounding(sources: &[Source]) -> bool {
    let mut has_upper_bound = false;
    let mut has_lower_bound = false;
    for source in sources {
        match source {
            // `ℕ`, `ℕ1` and `ℤ` leave as much to guess as no set at all.
            Source::Member(set, _) if matches!(**set, Expression::From(_) | Expression::All(Type::Int)) => {}
            Source::Member(..) | Source::Equal(..) | Source::Either(_) => return true,
            Source::Bound { is_upper: true, .. } => has_upper_bound = true,
            Source::Bound { is_upper: false, .. } => has_lower_bound = true,
            // Its condition may turn out false.
            Source::When(..) => {}
        }
    }
    has_upper_bound && has_lower_bound
}
