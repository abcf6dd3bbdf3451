//! Hypotheses as bits of one circuit.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::logic::{Bit, Effort, Spent, TRUE};
use super::problem::Part;
use super::scope::{Limited, Scope};
use super::translate::{Done, Halt, Need, Term, Translator};
use crate::definitions::ENTRIES;
use crate::solve::{Step, SuggestedSize, enumeration};
use crate::syntax::{Pred, Predicate, Reads, Slot, Slots, Type, Universal};

/// The effort for one formula. Past it, that formula is left untranslated and the others go on.
const ONE_FORMULA: u64 = 3_000_000;
/// At so many instances of a goal are the hypotheses instantiated too.
const MOST_ECHOED: usize = 20;

/// A bit that must be true.
#[derive(Clone)]
pub struct Fact {
    pub bit: Bit,
    /// The identifiers that it is about.
    pub slots: Arc<Slots>,
    /// The effort that its translation took.
    pub cost: u64,
}

#[derive(Clone)]
pub struct Translation {
    pub translator: Translator,
    pub facts: Vec<Fact>,
    /// The hypotheses that are a `∀`.
    universals: Vec<(Arc<Universal>, Arc<Slots>)>,
    /// For each carrier set whose elements are interchangeable, the identifiers that have been given one.
    named: BTreeMap<Slot, Vec<Term>>,
}

impl Translation {
    pub fn new(scope: Scope, effort: Effort) -> Self {
        Self {
            translator: Translator::new(scope, effort),
            facts: Vec::new(),
            universals: Vec::new(),
            named: BTreeMap::new(),
        }
    }

    /// Gives the identifiers of the part their terms, and adds its hypotheses to the facts.
    pub fn add(&mut self, part: &Part) -> Done<()> {
        let given = part.predicates();
        for step in &part.plan().steps {
            let name = &part.names[&step.slot];
            match step.carrier {
                Some(suggested) => self.declare_carrier(step.slot, name, suggested, &given)?,
                // It is one of the constants that enumerate a carrier set.
                None if self.translator.is_declared(step.slot) => {}
                None => self.declare(step, name)?,
            }
        }
        for predicate in &given {
            let fact = self.fact(predicate, Need::True)?;
            if let Predicate::ForAll(all) = &**predicate {
                self.universals.push((Arc::clone(all), Arc::clone(&fact.slots)));
            }
            self.facts.extend((fact.bit != TRUE).then_some(fact));
        }
        Ok(())
    }

    fn declare_carrier(&mut self, slot: Slot, name: &str, suggested: SuggestedSize, given: &[Pred]) -> Done<()> {
        if let Some(constants) = enumeration(given, slot) {
            constants
                .iter()
                .enumerate()
                .for_each(|(number, &constant)| self.translator.declare_element(constant, number));
            return self.translator.declare_carrier(slot, constants.len() as u32, constants.len() as u32);
        }
        self.named.insert(slot, Vec::new());
        if suggested.is_exact && suggested.size > 0 {
            return self.translator.declare_carrier(slot, suggested.size, suggested.size);
        }
        let (most, is_all) = crate::solve::room_needed(given, slot, self.translator.scope.elements_of(name));
        if !is_all {
            self.translator.cuts.sizes.insert(Limited::Carrier(name.to_owned()), most);
        }
        self.translator.declare_carrier(slot, 1, most)
    }

    fn declare(&mut self, step: &Step, name: &str) -> Done<()> {
        self.translator.cuts.tables.extend(name.strip_suffix(ENTRIES).map(str::to_owned));
        let named = if let Type::Carrier(carrier) = step.of { self.named.get_mut(&carrier) } else { None };
        let bit = self.translator.declare(step, name, named)?;
        if bit != TRUE {
            self.facts.push(Fact { bit, slots: Arc::new(Slots::from([step.slot])), cost: 0 });
        }
        Ok(())
    }

    /// The instances of the hypotheses at the witnesses of the goal, where both call their bound identifiers the same.
    ///
    /// They follow from the hypotheses. But a goal mostly is an invariant after an event, and is proved from that invariant
    /// at the same values. With this, the solver need not go through those values one by one.
    pub fn echoes(&mut self) -> Result<Vec<Fact>, Spent> {
        let mut facts = Vec::new();
        for instance in std::mem::take(&mut self.translator.refuted_instances).iter().take(MOST_ECHOED) {
            for (hypothesis, slots) in &self.universals {
                match self.translator.echo(hypothesis, instance) {
                    Ok(TRUE) | Err(Halt::Undefined | Halt::Unsupported(_)) => {}
                    Ok(bit) => facts.push(Fact { bit, slots: Arc::clone(slots), cost: 0 }),
                    Err(Halt::Spent) => return Err(Spent),
                }
            }
        }
        Ok(facts)
    }

    /// That the predicate is true, or false if that is what is needed.
    pub fn fact(&mut self, predicate: &Predicate, need: Need) -> Result<Fact, Spent> {
        let before = self.translator.effort.left;
        let bit = match self.translator.within(ONE_FORMULA, |translator| translator.closed(predicate, need)) {
            Ok(bit) => bit,
            Err(Halt::Spent | Halt::Undefined | Halt::Unsupported(_)) => {
                self.translator.effort.check()?;
                self.translator.untranslated("a formula is too large to translate")
            }
        };
        let cost = before - self.translator.effort.left;
        Ok(Fact { bit: bit.negated_if(need == Need::False), slots: Arc::new(predicate.slots()), cost })
    }
}
