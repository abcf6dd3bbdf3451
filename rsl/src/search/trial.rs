//! One subject on one case.

use std::collections::BTreeSet;
use std::sync::Arc;

use railcheck_harness::{Truth, Verdict};

use crate::eval::{Allowance, Eval, Fault, Interpreter, Marks, Sighting, Trail, Watch};
use crate::program::{Demand, Program, Site, Slot, Subject, TypeKind, VariableId};
use crate::source::Span;
use crate::types::Type;
use crate::value::Value;

/// What has no inputs is evaluated only once, and so may take longer.
const CLOSED: Allowance = Allowance { steps: 10 * Allowance::BRIEF.steps, depth: 10 * Allowance::BRIEF.depth };

/// Which obligation of a subject is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    Whole,
    Site(usize),
}

#[derive(Clone, Copy)]
pub enum Holder {
    Slot(Slot),
    Variable(VariableId),
}

pub struct Input {
    /// As it is written in RSL.
    pub name: String,
    /// In a stored case. No two inputs have the same.
    pub key: String,
    pub of: Type,
    pub holder: Holder,
}

/// A subject, ready to be searched. A case has a value for each of its inputs.
pub struct Target {
    pub program: Arc<Program>,
    place: usize,
    pub inputs: Vec<Input>,
    pub sites: Vec<Site>,
}

pub struct Trial {
    /// `None` if the case misses the hypotheses.
    result: Option<Eval<Value>>,
    sightings: Vec<Sighting>,
    pub differences: Vec<(Span, i64)>,
    pub marks: Marks,
    pub trail: Trail,
    pub steps: u64,
    /// Whether the case is not even of the types of the inputs.
    pub is_ill_formed: bool,
}

/// What a trial shows of one obligation.
#[derive(Clone, Copy)]
pub enum Showing<'t> {
    Missed,
    Holds,
    False,
    Broken(&'t Fault),
    Undecided(&'t Fault),
}

pub struct Judged {
    pub truth: Truth,
    pub reason: Option<String>,
    pub fault_at: Option<Span>,
}

impl Judged {
    pub fn verdict(&self) -> Verdict {
        match self.truth {
            Truth::True => Verdict::Passed,
            Truth::False => Verdict::Refuted,
            Truth::Undefined(_) => Verdict::Undefined,
            Truth::Unknown(_) => Verdict::Unknown,
            Truth::IllTyped => Verdict::Vacuous,
        }
    }
}

impl Trial {
    pub fn showing(&self, aim: Aim, demand: Demand) -> Showing<'_> {
        let sighting = if let Aim::Site(place) = aim { Some(&self.sightings[place]) } else { None };
        match (sighting, &self.result) {
            (Some(Sighting::Broken(fault)), _) => Showing::Broken(fault),
            (Some(Sighting::Held), _) => Showing::Holds,
            (_, Some(Err(fault))) if !fault.is_certain() => Showing::Undecided(fault),
            (Some(Sighting::NotReached), _) | (_, None) => Showing::Missed,
            (None, Some(Err(fault))) => Showing::Broken(fault),
            (None, Some(Ok(Value::Bool(false)))) if matches!(demand, Demand::Claim | Demand::Satisfiable) => {
                Showing::False
            }
            (None, Some(Ok(_))) => Showing::Holds,
        }
    }
}

impl Target {
    pub fn new(program: &Arc<Program>, place: usize) -> Self {
        let subject = &program.subjects[place];
        let bound =
            subject.inputs.binders.iter().map(|binder| (binder.name.clone(), &binder.of, Holder::Slot(binder.slot)));
        let variables = subject.variables.iter().map(|&id| {
            let variable = &program.variables[id.0];
            let qualifier =
                variable.home.qualifier.strip_prefix(&*subject.home.qualifier).unwrap_or(&variable.home.qualifier);
            (format!("{qualifier}{}", variable.name), &variable.of, Holder::Variable(id))
        });
        let mut inputs: Vec<Input> = Vec::new();
        for (name, of, holder) in bound.chain(variables) {
            let mut key = name.clone();
            while inputs.iter().any(|earlier| earlier.key == key) {
                key.push('\'');
            }
            inputs.push(Input { name, key, of: of.clone(), holder });
        }
        let mut sites = BTreeSet::new();
        for node in subject.inputs.conjuncts.iter().chain([&subject.goal]).filter(|_| subject.has_conditions) {
            node.add_sites(program, &mut sites);
        }
        Self { program: Arc::clone(program), place, inputs, sites: sites.into_iter().collect() }
    }

    pub fn subject(&self) -> &Subject {
        &self.program.subjects[self.place]
    }

    pub fn span(&self, aim: Aim) -> Span {
        if let Aim::Site(place) = aim { self.sites[place].span } else { self.subject().span }
    }

    /// A type of an input that has a wildcard, and so has more values than can be named.
    pub fn open_type(&self) -> Option<&str> {
        let named = self.inputs.iter().flat_map(|input| self.program.types_within(&input.of));
        let mut definitions =
            named.filter_map(|of| if let Type::Named(id) = of { Some(&self.program.types[id.0]) } else { None });
        definitions.find(|own| matches!(own.kind, TypeKind::Variants { has_wildcard: true, .. })).map(|own| &*own.name)
    }

    pub fn aims(&self) -> impl Iterator<Item = Aim> + use<> {
        std::iter::once(Aim::Whole).chain((0..self.sites.len()).map(Aim::Site))
    }

    /// Does `work` in the subject's frame, where the inputs have these values.
    fn with_inputs<'p, T>(
        &self,
        interpreter: &mut Interpreter<'p>,
        values: &[Value],
        work: impl FnOnce(&mut Interpreter<'p>) -> T,
    ) -> T {
        interpreter.in_frame(self.subject().frame, &[], |interpreter| {
            for (input, value) in self.inputs.iter().zip(values) {
                match input.holder {
                    Holder::Slot(slot) => interpreter.set_slot(slot, value.clone()),
                    Holder::Variable(id) => interpreter.variables[id.0] = Some(value.clone()),
                }
            }
            work(interpreter)
        })
    }

    /// The inputs as the bindings of the text put them together.
    pub fn whole(&self, values: &[Value]) -> Value {
        let mut interpreter = Interpreter::new(&self.program, 0, Allowance::BRIEF);
        self.with_inputs(&mut interpreter, values, |this| this.value(&self.subject().inputs.whole))
            .unwrap_or(Value::Unit)
    }

    fn is_well_formed(&self, interpreter: &mut Interpreter, values: &[Value]) -> Eval<bool> {
        for (input, value) in self.inputs.iter().zip(values) {
            if !interpreter.unwatched(|this| this.is_well_formed(value, &input.of))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn meets_hypotheses(&self, interpreter: &mut Interpreter) -> Eval<bool> {
        for (place, conjunct) in (0..).zip(&self.subject().inputs.conjuncts) {
            if !interpreter.truth(conjunct)? {
                return Ok(false);
            }
            interpreter.trail.mark(place);
        }
        Ok(true)
    }

    pub fn trial(&self, values: &[Value], chooser: usize, most_differences: usize) -> Trial {
        let mut interpreter =
            Interpreter::new(&self.program, chooser, if values.is_empty() { CLOSED } else { Allowance::BRIEF });
        let sightings = vec![Sighting::NotReached; self.sites.len()];
        interpreter.watch = Some(Watch { sites: &self.sites, sightings, differences: Vec::new(), most_differences });
        let is_well_formed = self.with_inputs(&mut interpreter, values, |this| self.is_well_formed(this, values));
        let is_ill_formed = matches!(is_well_formed, Ok(false));
        let is_hit = |this: &mut Interpreter| Ok::<_, Box<Fault>>(is_well_formed? && self.meets_hypotheses(this)?);
        let result = self.with_inputs(&mut interpreter, values, |this| match is_hit(this) {
            Ok(true) => Some(this.value(&self.subject().goal)),
            Err(fault) if !fault.is_certain() => Some(Err(fault)),
            Ok(false) | Err(_) => None,
        });
        #[cfg(test)]
        crate::meter::count(interpreter.steps);
        let Watch { sightings, differences, .. } = interpreter.watch.unwrap_or_default();
        Trial {
            result,
            is_ill_formed,
            sightings,
            differences,
            marks: interpreter.marks,
            trail: interpreter.trail,
            steps: interpreter.steps,
        }
    }

    fn judge_trial(&self, trial: &Trial, aim: Aim) -> Judged {
        let plain = |truth| Judged { truth, reason: None, fault_at: None };
        let unknown = |why: String| Judged { reason: Some(why.clone()), ..plain(Truth::Unknown(why)) };
        match (trial.showing(aim, self.subject().demand), trial.marks.doubt()) {
            (Showing::Missed, _) => plain(Truth::IllTyped),
            (Showing::Holds, _) => plain(Truth::True),
            (Showing::Undecided(fault), _) => unknown(fault.in_brief(&self.program)),
            (_, Some(doubt)) => unknown(format!("a case fails, but {doubt}")),
            (Showing::False, None) => plain(Truth::False),
            (Showing::Broken(fault), None) => {
                let words = fault.in_words(&self.program);
                let truth = if aim == Aim::Whole { Truth::Undefined(words.clone()) } else { Truth::False };
                Judged { truth, reason: Some(words), fault_at: Some(fault.span) }
            }
        }
    }

    /// Where a choice is open, a claim must hold for the greatest option as well as for the least.
    pub fn judge(&self, values: &[Value], aim: Aim) -> Judged {
        let first = self.trial(values, 0, 0);
        let least = self.judge_trial(&first, aim);
        let fails = |judged: &Judged| matches!(judged.truth, Truth::False | Truth::Undefined(_));
        let is_claim = aim == Aim::Whole && self.subject().demand == Demand::Claim;
        if !first.marks.has_chosen || !(is_claim || fails(&least)) {
            return least;
        }
        let greatest = self.judge_trial(&self.trial(values, 1, 0), aim);
        let (mut failing, option) = match (fails(&least), fails(&greatest)) {
            (true, false) => (least, "least"),
            (false, true) => (greatest, "greatest"),
            _ => return least,
        };
        let remark = format!(
            "This depends on an open choice, such as `hd` of a set: it fails where the {option} option is taken."
        );
        failing.reason = Some(failing.reason.map_or_else(String::new, |reason| reason + "\n") + &remark);
        failing
    }
}
