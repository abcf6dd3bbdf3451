//! Quantifiers, comprehensions and implicit definitions, which all follow a plan.

use super::candidates::{Reach, elements_of};
use super::collections::{MOST_ELEMENTS, too_many_elements};
use super::{Cause, Eval, Fault, Interpreter, Kind, unknown};
use crate::program::{Binder, Condition, Domain, Expr, Pattern, Step};
use crate::source::Span;
use crate::value::Value;

/// A choice is made among so many of the values that fit.
const OPTIONS: usize = 32;

/// What has kept a listing from being whole.
pub(super) struct Gaps<'d> {
    span: Span,
    /// The gravest fault of an instance.
    fault: Option<Box<Fault>>,
    /// A name of which only a sample of the values was tried.
    sampled: Option<&'d Binder>,
    has_universe: bool,
}

/// Told of each instance, whose names are bound. It returns whether that is enough.
type Visit<'v, 'p> = &'v mut dyn FnMut(&mut Interpreter<'p>) -> Eval<bool>;

impl Gaps<'_> {
    pub fn new(span: Span) -> Self {
        Self { span, fault: None, sampled: None, has_universe: false }
    }

    pub fn reach(&self) -> Reach {
        if self.fault.is_some() || self.sampled.is_some() {
            Reach::Sample
        } else if self.has_universe {
            Reach::Universe
        } else {
            Reach::All
        }
    }

    /// A fault counts as false for now, as another instance may decide the whole.
    #[inline]
    fn unless_faulty(&mut self, truth: Eval<bool>) -> Eval<bool> {
        match truth {
            Err(fault) if fault.kind != Kind::Spent => {
                if self.fault.as_ref().is_none_or(|earlier| fault.kind > earlier.kind) {
                    self.fault = Some(fault);
                }
                Ok(false)
            }
            other => other,
        }
    }
}

impl<'p> Interpreter<'p> {
    /// Says whether `visit` has had enough.
    pub(super) fn follow<'d>(
        &mut self,
        mut steps: &'d [Step],
        gaps: &mut Gaps<'d>,
        visit: Visit<'_, 'p>,
    ) -> Eval<bool> {
        while let Some((Step::Test(conjunct), later)) = steps.split_first() {
            let truth = self.truth(conjunct);
            if !gaps.unless_faulty(truth)? {
                return Ok(false);
            }
            self.trail.mark(gaps.span.start + steps.len() as u32);
            steps = later;
        }
        if let Some((Step::Unpack { pattern, collection, binders, is_restricted }, later)) = steps.split_first() {
            let elements = match self.value(collection) {
                Ok(collection) => elements_of(collection),
                Err(fault) => return gaps.unless_faulty(Err(fault)),
            };
            for element in elements.iter() {
                self.spend(1, gaps.span)?;
                let fits = self.unpack(pattern, element, if *is_restricted { binders } else { &[] });
                if gaps.unless_faulty(fits)? && self.follow(later, gaps, visit)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let Some((Step::Bind { binder, sources, is_next, is_restricted }, later)) = steps.split_first() else {
            let is_enough = visit(self);
            return gaps.unless_faulty(is_enough);
        };
        let (candidates, reach) = match self.candidates(binder, sources, *is_next, gaps.span) {
            Ok(found) => found,
            Err(fault) => return gaps.unless_faulty(Err(fault)),
        };
        gaps.has_universe |= reach == Reach::Universe;
        gaps.sampled = gaps.sampled.or((reach == Reach::Sample).then_some(binder));
        for candidate in candidates.iter() {
            self.spend(1, gaps.span)?;
            let is_of_type = if *is_restricted { self.is_member(candidate, &binder.of) } else { Ok(true) };
            if gaps.unless_faulty(is_of_type)? {
                self.set_slot(binder.slot, candidate.clone());
                if self.follow(later, gaps, visit)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether the value matches, and gives each of these names a value of its type.
    fn unpack(&mut self, pattern: &Pattern, value: &Value, binders: &[Binder]) -> Eval<bool> {
        let mut fits = self.matches(pattern, value)?;
        for binder in binders {
            fits = fits && self.is_member(&self.slot(binder.slot).clone(), &binder.of)?;
        }
        Ok(fits)
    }

    /// Fails unless every instance was seen.
    fn close(&mut self, gaps: Gaps) -> Eval<()> {
        if let Some(Binder { name, of, .. }) = gaps.sampled {
            let of = self.program.type_text(of, "");
            return Err(unknown(
                format!("nothing bounds {name} : {of}, so only some of its values could be tried"),
                gaps.span,
            ));
        }
        self.marks.has_universe |= gaps.has_universe;
        gaps.fault.map_or(Ok(()), Err)
    }

    fn list(&mut self, domain: &Domain, visit: Visit<'_, 'p>) -> Eval<()> {
        let mut gaps = Gaps::new(domain.span);
        if self.follow(&self.program.plan(domain).0, &mut gaps, visit)? { Ok(()) } else { self.close(gaps) }
    }

    /// How many instances there are, or `most` if there are more.
    pub(super) fn count(&mut self, domain: &Domain, most: usize) -> Eval<usize> {
        let mut count = 0;
        self.list(domain, &mut |_| {
            count += 1;
            Ok(count == most)
        })?;
        Ok(count)
    }

    pub(super) fn comprehension(&mut self, element: &Expr, domain: &Domain) -> Eval<Vec<Value>> {
        let mut elements = Vec::new();
        self.list(domain, &mut |this| {
            elements.push(this.value(element)?);
            if elements.len() > MOST_ELEMENTS { Err(too_many_elements(domain.span)) } else { Ok(false) }
        })?;
        Ok(elements)
    }

    pub(super) fn choice(&mut self, domain: &Domain, is_definition: bool) -> Eval<Value> {
        let mut options: Vec<Vec<Value>> = Vec::new();
        let mut gaps = Gaps::new(domain.span);
        self.follow(&self.program.plan(domain).0, &mut gaps, &mut |this| {
            options.push(domain.binders.iter().map(|binder| this.slot(binder.slot).clone()).collect());
            Ok(options.len() == OPTIONS)
        })?;
        if options.is_empty() {
            self.close(gaps)?;
            return Err(self.broken(domain.span, Condition::Choice, Cause::Said("no value meets this".into())));
        }
        self.held(domain.span, Condition::Choice);
        self.marks.is_open |= is_definition && (options.len() > 1 || gaps.reach() != Reach::All);
        let chosen = options.swap_remove(self.choose(options.len()));
        domain.binders.iter().zip(chosen).for_each(|(binder, value)| self.set_slot(binder.slot, value));
        self.value(&domain.whole)
    }
}
