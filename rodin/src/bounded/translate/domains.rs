//! The set that an identifier's value comes from, by the sources of its step in a plan.
//!
//! As in the random search, each source allows every value that its conjunct does, so the smallest will do.

use super::choosing::Chosen;
use super::terms::{Entry, Frame, Mapping, Node, Term};
use super::{Done, Halt, LISTED, Need, Translator};
use crate::bounded::logic::{Bit, FALSE, TRUE};
use crate::solve::{Source, Step, Undo};
use crate::syntax::{Expr, Slot, Type};

impl Translator {
    /// The value that a pattern's identifier has if arithmetic on it has given `whole`.
    fn undo_arithmetic(&mut self, whole: Term, undo: &Undo, frame: &Frame) -> Done<Option<Term>> {
        let mut operand = |operand: &Expr| self.expression(operand, frame, &mut Vec::new());
        let scaled = match undo {
            Undo::Add(other) => [(1, whole), (1, operand(other)?)],
            Undo::Subtract(other) => [(1, whole), (-1, operand(other)?)],
            Undo::SubtractFrom(other) => [(-1, whole), (1, operand(other)?)],
            Undo::Divide(factor) => {
                let factor = operand(factor)?;
                let (low, high) = self.bounds(factor)?;
                let can_be_zero = (low..=high).contains(&0);
                return if can_be_zero { Ok(None) } else { Ok(Some(self.quotient(whole, factor)?.0)) };
            }
            _ => return Ok(None),
        };
        self.sum(&scaled).map(Some)
    }

    /// The values of a pattern's identifier under which the pattern is in the set.
    fn undo(&mut self, mut set: Term, undos: &[Undo], frame: &Frame) -> Done<Option<Term>> {
        for undo in undos {
            set = match undo {
                Undo::Left => self.mapped(Mapping::Left, set)?,
                Undo::Right => self.mapped(Mapping::Right, set)?,
                Undo::AnyElement => self.flattened(set)?,
                // The ends of an empty range could be any.
                Undo::Least | Undo::Greatest => return Ok(None),
                _ => {
                    let Some(entries) = self.members(set, LISTED)? else { return Ok(None) };
                    let mut undone = Vec::new();
                    for entry in entries.iter() {
                        let Some(term) = self.undo_arithmetic(entry.term, undo, frame)? else { return Ok(None) };
                        undone.push(Entry { term, ..*entry });
                    }
                    self.list(undone)?
                }
            };
        }
        Ok(Some(set))
    }

    /// The set that a source allows, if it says anything here.
    fn allowed(&mut self, source: &Source, frame: &Frame) -> Done<Option<Term>> {
        match self.allowed_if_defined(source, frame) {
            // Its conjunct is false, then.
            Err(Halt::Undefined) => Ok(Some(self.empty())),
            Err(Halt::Unsupported(_)) => Ok(None),
            other => other,
        }
    }

    fn allowed_if_defined(&mut self, source: &Source, frame: &Frame) -> Done<Option<Term>> {
        match source {
            Source::Equal(value, undos) => {
                let value = self.expression(value, frame, &mut Vec::new())?;
                let only = self.singleton(value);
                self.undo(only, undos, frame)
            }
            Source::Member(set, undos) => {
                let set = self.expression(set, frame, &mut Vec::new())?;
                self.undo(set, undos, frame)
            }
            Source::Bound { limit, undo: undos, is_upper, margin } => {
                let limit = self.expression(limit, frame, &mut Vec::new())?;
                let mut end = self.plus(limit, i128::from(if *is_upper { -margin } else { *margin }))?;
                let mut is_upper = *is_upper;
                for undo in undos {
                    let Some(undone) = self.undo_arithmetic(end, undo, frame)? else { return Ok(None) };
                    end = undone;
                    is_upper ^= matches!(undo, Undo::SubtractFrom(_));
                }
                Ok(Some(self.term(if is_upper { Node::Range(None, Some(end)) } else { Node::Range(Some(end), None) })))
            }
            Source::Either(branches) => {
                let each = branches.iter().map(|branch| Ok(self.allowed(branch, frame)?.map(Entry::always)));
                let each = each.collect::<Done<Option<Vec<_>>>>()?;
                each.map(|parts| self.union(&parts)).transpose()
            }
            Source::When(..) => Ok(None),
        }
    }

    /// Lower is better. Of two that are beyond counting, a space of functions makes the better choices.
    fn rank(&mut self, set: Term) -> Done<(u64, bool, bool)> {
        let is_of_functions = matches!(self.node(set), Node::Arrow(arrow, ..) if arrow.functional);
        Ok((self.size(set)?, !is_of_functions, self.is_whole(set)))
    }

    /// It holds every value under which the conjuncts of the step's sources are true.
    pub(super) fn domain(&mut self, step: &Step, frame: &Frame) -> Done<Term> {
        let whole = self.whole(&step.of)?;
        let mut smallest = whole;
        let mut lows = Vec::new();
        let mut highs = Vec::new();
        for source in &step.sources {
            let Some(set) = self.allowed(source, frame)? else { continue };
            match self.node(set).clone() {
                Node::List(entries) if entries.len() <= 1 => return Ok(set),
                Node::Range(low, high) => {
                    lows.extend(low);
                    highs.extend(high);
                }
                // A carrier set has constants for elements, which are better than as many other terms.
                _ if matches!(self.node(smallest), Node::Carrier(_)) && self.size(set)? >= self.size(smallest)? => {}
                _ if self.rank(set)? < self.rank(smallest)? => smallest = set,
                _ => {}
            }
        }
        if step.of == Type::Int {
            let low = lows.into_iter().max_by_key(|&low| self.bounds(low).ok());
            let high = highs.into_iter().min_by_key(|&high| self.bounds(high).ok().map(|(_, greatest)| greatest));
            let range = self.term(Node::Range(low, high));
            smallest = self.inter(smallest, range)?;
        }
        self.by_cases(step, frame, smallest)
    }

    /// Conjuncts such as `c ⇒ x = a` and `¬c ⇒ x = b` may leave fewer values than the others do.
    fn by_cases(&mut self, step: &Step, frame: &Frame, otherwise: Term) -> Done<Term> {
        let mut parts = Vec::new();
        let mut is_no_case = TRUE;
        for source in step.sources.iter().filter(|source| source.defines()) {
            let Source::When(condition, source) = source else { continue };
            let Some(term) = self.allowed(source, frame)? else { continue };
            let is_present = self.predicate(condition, frame, Need::Both)?;
            parts.push(Entry { term, is_present });
            is_no_case = self.circuit.and(is_no_case, !is_present);
        }
        if is_no_case == FALSE { self.union(&parts) } else { Ok(otherwise) }
    }

    pub(super) fn identifier(&self, slot: Slot) -> Done<Term> {
        self.identifiers.get(&slot).copied().ok_or(Halt::Unsupported("an identifier has no value"))
    }

    pub fn is_declared(&self, slot: Slot) -> bool {
        self.identifiers.contains_key(&slot)
    }

    /// Makes a carrier set whose size is one of these.
    pub fn declare_carrier(&mut self, slot: Slot, least: u32, most: u32) -> Done<()> {
        let last = self.free_integer(i128::from(least) - 1, i128::from(most) - 1)?;
        let carrier = self.term(Node::Carrier(last));
        self.identifiers.insert(slot, carrier);
        Ok(())
    }

    /// Makes a constant the element with this number of its carrier set.
    pub fn declare_element(&mut self, slot: Slot, number: usize) {
        let element = self.number(number as i128);
        self.identifiers.insert(slot, element);
    }

    /// Gives a free identifier its term, and returns the condition that this is one of the values that it can have.
    ///
    /// The elements of a carrier set are interchangeable unless constants enumerate it. In that case `named` are the
    /// identifiers that have been given one so far. Then this one is among their values, or else the first other element.
    pub fn declare(&mut self, step: &Step, name: &str, named: Option<&mut Vec<Term>>) -> Done<Bit> {
        let mut domain = self.domain(step, &Frame::default())?;
        if let Some([only]) = self.as_list(domain).as_deref() {
            self.identifiers.insert(step.slot, only.term);
            return Ok(TRUE);
        }
        if let Some(named) = &named {
            let latest = self.number(named.len() as i128);
            let early = self.term(Node::Range(None, Some(latest)));
            domain = self.inter(domain, early)?;
        }
        let whole = self.whole(&step.of)?;
        let term = match self.choose(domain, Chosen::named(name)) {
            Ok(Some(term)) => term,
            // The hypotheses have no model, but the identifier needs a term all the same.
            Ok(None) | Err(Halt::Unsupported(_)) => self.choose(whole, Chosen::named(name))?.ok_or(Halt::Undefined)?,
            Err(halt) => return Err(halt),
        };
        self.identifiers.insert(step.slot, term);
        self.note_landmark(term);
        let mut conditions = vec![self.contains(whole, term)?];
        if let Some(named) = named {
            let previous = self.plus(term, -1)?;
            let skips_one = self.every(named.iter(), |this, &earlier| Ok(!this.is_at_most(previous, earlier)?))?;
            conditions.push(self.provided(skips_one, |this| Ok(!this.is_at_least(term, 1)?))?);
            named.push(term);
        }
        Ok(self.circuit.all(conditions))
    }
}
