//! Quantifiers and comprehensions, step by step through their plans. A step with few values is written out, and any other
//! is left `open`.

use std::sync::Arc;

use super::open::{Body, Claim, Instance};
use super::terms::{Entry, Frame, Same, Term};
use super::{Done, Halt, LISTED, LISTED_IF_NEED_BE, Question, Translator};
use crate::bounded::logic::{Bit, FALSE, TRUE};
use crate::solve::{Check, Plan, Step};
use crate::syntax::{Comprehension, Universal};

/// A quantifier that is to be false needs only a witness. It is written out up to this many instances.
const INSTANCES_TO_REFUTE: u64 = 40;
/// No quantifier is written out to more gates than this.
const MOST_GATES: usize = 40_000;

/// The value that a formula is meant to have. It only chooses between translations that are all correct.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Need {
    True,
    False,
    Both,
}

impl Need {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::True => Self::False,
            Self::False => Self::True,
            Self::Both => Self::Both,
        }
    }

    fn most_instances(self) -> u64 {
        if self == Self::False { INSTANCES_TO_REFUTE } else { LISTED_IF_NEED_BE }
    }
}

/// What is to hold of each instance of a plan.
#[derive(Clone)]
enum Demand {
    Body(Arc<Universal>),
    /// That the comprehension's element is not this one. The plan is the one by key.
    Differs(Arc<Comprehension>, Term),
}

impl Demand {
    fn plan(&self) -> &Plan {
        match self {
            Self::Body(all) => &all.plan,
            Self::Differs(set, _) => &set.by_key,
        }
    }
}

/// The conjuncts that can be tested once this many steps have their terms.
fn checks_at(plan: &Plan, depth: usize) -> &[Check] {
    depth.checked_sub(1).map_or(&plan.before, |last| &plan.steps[last].checks)
}

impl Translator {
    pub(super) fn each_entry(
        &mut self,
        entries: &[Entry],
        mut test: impl FnMut(&mut Self, Term) -> Done<Bit>,
    ) -> Done<Bit> {
        self.every(entries, |this, entry| this.provided(entry.is_present, |this| test(this, entry.term)))
    }

    pub(super) fn for_all(
        &mut self,
        set: Term,
        test: impl Fn(&mut Self, Term) -> Done<Bit> + Send + Sync + 'static,
    ) -> Done<Bit> {
        match self.members(set, LISTED)? {
            Some(entries) => self.each_entry(&entries, test),
            None => self.open(set, "", Need::Both, Arc::new(move |this, element, _| test(this, element))),
        }
    }

    pub(super) fn exists(
        &mut self,
        set: Term,
        test: impl Fn(&mut Self, Term) -> Done<Bit> + Send + Sync + 'static,
    ) -> Done<Bit> {
        Ok(!self.for_all(set, move |this, element| Ok(!test(this, element)?))?)
    }

    pub(super) fn universal(&mut self, all: &Arc<Universal>, frame: &Frame, need: Need) -> Done<Bit> {
        let frame = frame.only(&all.outer);
        self.remembered(Question::Holds(Same(Arc::clone(all)), frame.clone(), need), |this| {
            this.instances_hold(&Demand::Body(Arc::clone(all)), 0, &frame, need, need.most_instances())
        })
    }

    pub(super) fn is_described(&mut self, set: &Arc<Comprehension>, frame: &Frame, element: Term) -> Done<Bit> {
        let key = if set.is_of_maplets() { self.parts(element)?.0 } else { element };
        let demand = Demand::Differs(Arc::clone(set), element);
        Ok(!self.instances_hold(&demand, 0, &frame.with(set.key, key), Need::Both, LISTED)?)
    }

    /// The steps before `depth` have their terms. The others may be written out to `room` instances.
    fn instances_hold(&mut self, demand: &Demand, depth: usize, frame: &Frame, need: Need, room: u64) -> Done<Bit> {
        let plan = demand.plan();
        let guard =
            self.every(checks_at(plan, depth), |this, check| this.predicate(&check.predicate, frame, need.opposite()))?;
        self.provided(guard, |this| {
            let Some(step) = plan.steps.get(depth) else { return this.is_met(demand, frame, need) };
            let domain = this.domain(step, frame)?;
            let Some(entries) = this.members(domain, room.min(LISTED))?.filter(|entries| entries.len() as u64 <= room)
            else {
                return this.open_step(demand, depth, frame, need, domain);
            };
            let room = (room / entries.len().max(1) as u64).max(1);
            let mut instances = Vec::new();
            for (place, entry) in entries.iter().enumerate() {
                let gates_before = this.circuit.size();
                let inner = frame.with(step.slot, entry.term);
                let holds =
                    this.provided(entry.is_present, |this| this.instances_hold(demand, depth + 1, &inner, need, room))?;
                if holds == FALSE {
                    return Ok(FALSE);
                }
                instances.push(holds);
                // The first instance pays for what they all share, and the second shows what each will cost.
                if place == 1 && (this.circuit.size() - gates_before) * (entries.len() - 2) > MOST_GATES {
                    return this.open_step(demand, depth, frame, need, domain);
                }
            }
            Ok(this.circuit.all(instances))
        })
    }

    fn open_step(&mut self, demand: &Demand, depth: usize, frame: &Frame, need: Need, domain: Term) -> Done<Bit> {
        let slot = demand.plan().steps[depth].slot;
        let quantifier = if let Demand::Body(all) = demand { Some(all) } else { None };
        let name = quantifier.and_then(|all| all.name_of(slot)).unwrap_or_default();
        let kept_demand = demand.clone();
        let kept_frame = frame.clone();
        let body: Body = Arc::new(move |this, term, need| {
            // Once one identifier has a witness, the others might as well.
            let room = if need == Need::False { 1 } else { LISTED };
            this.instances_hold(&kept_demand, depth + 1, &kept_frame.with(slot, term), need, room)
        });
        let holds = self.open(domain, name, need, body)?;
        if let Some(Claim::Open(open)) = self.claims.last_mut()
            && open.is_refuted == !holds
        {
            open.instance = quantifier.map(|all| (Arc::clone(all), frame.with(slot, open.witness)));
        }
        Ok(holds)
    }

    fn is_met(&mut self, demand: &Demand, frame: &Frame, need: Need) -> Done<Bit> {
        match demand {
            Demand::Body(all) => {
                let has_witness =
                    all.names.iter().any(|&(slot, _)| frame.get(slot).is_some_and(|term| !self.is_constant(term)));
                if need == Need::False && has_witness {
                    self.refuted_instances.push((Arc::clone(all), frame.clone()));
                }
                self.predicate(&all.body, frame, need)
            }
            Demand::Differs(set, other) => {
                let element = self.element(&set.element, frame)?;
                Ok(!self.is_among(element.as_slice(), *other)?)
            }
        }
    }

    /// The hypothesis at the terms that another quantifier has for its identifiers. It is just `TRUE` unless the two have
    /// the same identifiers.
    pub fn echo(&mut self, hypothesis: &Universal, (other, terms): &Instance) -> Done<Bit> {
        if hypothesis.names.len() != other.names.len() {
            return Ok(TRUE);
        }
        let mut frame = Frame::default();
        let mut typed = Vec::new();
        for step in &hypothesis.plan.steps {
            let is_same =
                |twin: &&Step| twin.of == step.of && other.name_of(twin.slot) == hypothesis.name_of(step.slot);
            let Some(term) = other.plan.steps.iter().find(is_same).and_then(|twin| terms.get(twin.slot)) else {
                return Ok(TRUE);
            };
            frame = frame.with(step.slot, term);
            typed.push((&step.of, term));
        }
        let is_typed =
            self.every(typed, |this, (of, term)| this.whole(of).and_then(|whole| this.contains(whole, term)))?;
        let guard = self.and_then(is_typed, |this| {
            this.every(hypothesis.plan.checks(), |this, check| this.predicate(&check.predicate, &frame, Need::False))
        })?;
        self.provided(guard, |this| this.predicate(&hypothesis.body, &frame, Need::True))
    }

    /// The element of each instance of the plan, if those can be listed.
    pub(super) fn gather(&mut self, set: &Comprehension, plan: &Plan, frame: &Frame) -> Done<Option<Vec<Entry>>> {
        match self.gather_from(set, plan, 0, frame, LISTED_IF_NEED_BE) {
            Err(Halt::Unsupported(_)) => Ok(None),
            other => other,
        }
    }

    fn gather_from(
        &mut self,
        set: &Comprehension,
        plan: &Plan,
        depth: usize,
        frame: &Frame,
        room: u64,
    ) -> Done<Option<Vec<Entry>>> {
        let guard =
            self.every(checks_at(plan, depth), |this, check| this.predicate(&check.predicate, frame, Need::Both))?;
        let entries = match plan.steps.get(depth) {
            _ if guard == FALSE => Some(Vec::new()),
            None => Some(self.element(&set.element, frame)?.into_iter().collect()),
            Some(step) => {
                let domain = self.domain(step, frame)?;
                let size = self.size(domain)?;
                if size > room {
                    return Ok(None);
                }
                let room = (room / size.max(1)).max(1);
                self.list_unions(domain, |this, term| {
                    this.gather_from(set, plan, depth + 1, &frame.with(step.slot, term), room)
                })?
            }
        };
        let guarded = |entry: Entry| Entry { is_present: self.circuit.and(guard, entry.is_present), ..entry };
        Ok(entries.map(|entries| entries.into_iter().map(guarded).collect()))
    }
}
