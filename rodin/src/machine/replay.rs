//! Holds a trace from any tool against a machine.
//!
//! A trace may leave out events, parameters and variables. So replay keeps every state that fits the trace so far.

use std::collections::{BTreeMap, BTreeSet};

use railcheck_harness::Random;
use railcheck_text::suggest::did_you_mean;
use rossi::formula::Type as Declared;
use rossi_build::sc_model::CheckedMachine;

use super::Setting;
use super::fault::Fault;
use super::instance::note_elements;
use super::program::{Event, Machine};
use super::runner::{Move, Runner};
use super::trace::Trace;
use crate::notation::Datum;
use crate::project::Project;
use crate::syntax::{Slot, Type};
use crate::value::Value;

/// The most states that may fit a trace at one step.
const MOST_CANDIDATES: usize = 10_000;

/// One state of a trace, as a file has it.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// The event that has led to it, if that is known. The first state is the initialisation's whatever this says.
    pub event: Option<String>,
    /// Some parameters of that event.
    pub parameters: Vec<(String, Datum)>,
    /// Some variables and constants.
    pub fields: Vec<(String, Datum)>,
}

/// What has come of a trace.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replayed {
    /// A run of the machine that fits it, as far as there is one.
    pub trace: Trace,
    /// Why it is no run of the machine, or breaks an invariant.
    pub fault: Option<String>,
    /// Why that could not be told.
    pub doubt: Option<String>,
    /// For each variable, how many of the states have a value for it.
    pub coverage: Vec<(String, usize)>,
    /// The invariants and theorems that were not checked, or not in every state.
    pub unchecked: Vec<String>,
}

/// A record with the machine's values.
struct Wanted {
    event: Option<usize>,
    parameters: Vec<(String, Datum)>,
    state: Vec<Option<Value>>,
}

fn declared_type<'m>(machine: &'m CheckedMachine, record: &Record, parameter: &str) -> Option<&'m Declared> {
    let events = machine
        .record
        .events
        .iter()
        .filter(|event| record.event.as_ref().is_none_or(|label| event.label.trim() == label));
    events
        .flat_map(|event| event.chain_parameters())
        .find(|declared| declared.name == parameter)
        .map(|declared| &declared.ty)
}

impl Machine {
    fn value(&self, datum: &Datum, of: &Type) -> Option<Value> {
        Some(match (datum, of) {
            (Datum::Bool(truth), Type::Bool) => Value::Bool(*truth),
            (Datum::Int(n), Type::Int) => Value::Int(*n),
            (Datum::Element(name), Type::Carrier(carrier)) => {
                let value_of =
                    |slot: Slot| self.instance.values.iter().find(|(own, _)| *own == slot).map(|(_, value)| value);
                let by_name = value_of(*carrier)?.elements().ok()?.iter().find(|element| self.datum(element) == *datum);
                let constants =
                    self.instance.values.iter().filter(|(slot, _)| self.instance.compiler.name(*slot) == name);
                let by_constant = constants
                    .map(|(_, value)| value)
                    .find(|value| matches!(value, Value::Element(own, _) if own == carrier));
                by_name.or(by_constant)?.clone()
            }
            (Datum::Pair(pair), Type::Product(left, right)) => {
                Value::pair(self.value(&pair.0, left)?, self.value(&pair.1, right)?)
            }
            (Datum::Set(elements), Type::Pow(base)) => {
                Value::set(elements.iter().map(|element| self.value(element, base)).collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }

    /// What is wrong with the last state of one of its traces, if anything is.
    pub fn breach(&self, trace: &Trace) -> Option<String> {
        let last = trace.steps.last()?.state.iter().zip(&self.variables);
        let state =
            last.map(|(datum, variable)| self.value(datum, &variable.unknown.of)).collect::<Option<Vec<_>>>()?;
        Runner::new(self, Random::new(0)).check(&[], &state).err().map(|fault| fault.in_words())
    }

    fn wanted(&self, number: usize, record: &Record) -> Result<Wanted, String> {
        let mut state = vec![None; self.variables.len()];
        for (name, datum) in &record.fields {
            let Some(place) = self.variables.iter().position(|variable| variable.name == *name) else { continue };
            let value = self.value(datum, &self.variables[place].unknown.of);
            state[place] = Some(value.ok_or_else(|| format!("{name}: {datum} is not of its type"))?);
        }
        let event = match &record.event {
            _ if number == 0 => Some(0),
            Some(label) => {
                let unknown = || format!("{} has no event {label}{}", self.name, did_you_mean(label, self.events()));
                Some(1 + self.events().iter().position(|own| own == label).ok_or_else(unknown)?)
            }
            None => None,
        };
        let parameters = if number == 0 { Vec::new() } else { record.parameters.clone() };
        for (name, datum) in &parameters {
            let events = event.map_or(&self.events[..], |event| std::slice::from_ref(&self.events[event]));
            let known = || events.iter().flat_map(|event| &event.parameters);
            if !known().any(|own| own.name == *name) {
                return Err(format!(
                    "the event has no parameter {name}{}",
                    did_you_mean(name, known().map(|own| &*own.name))
                ));
            }
            if !known().any(|own| own.name == *name && self.value(datum, &own.unknown.of).is_some()) {
                return Err(format!("{name}: {datum} is not of its type"));
            }
        }
        Ok(Wanted { event, parameters, state })
    }
}

impl Runner<'_> {
    /// Says whether the event has all those parameters.
    fn fix_parameters(&mut self, event: &Event, wanted: &Wanted) -> bool {
        let fixed = wanted.parameters.iter().map(|(name, datum)| {
            let parameter = &event.parameters.iter().find(|own| own.name == *name)?.unknown;
            Some((parameter.slot, self.machine.value(datum, &parameter.of)?))
        });
        fixed.collect::<Option<_>>().map(|fixed| self.fixed = fixed).is_some()
    }

    /// The moves from the state that fit, one for each successor.
    fn fitting_moves(&mut self, state: &[Value], wanted: &Wanted) -> Result<Vec<Move>, Fault> {
        let is_whole = wanted.state.iter().all(Option::is_some);
        let mut found: BTreeMap<Vec<Value>, Move> = BTreeMap::new();
        for number in wanted.event.map_or(1..self.machine.events.len(), |event| event..event + 1) {
            let event = &self.machine.events[number];
            if !self.fix_parameters(event, wanted) {
                continue;
            }
            self.enter(state);
            if wanted.event.is_some() {
                self.check_assertions(event)?;
            }
            self.fix_choices(event, &|place| wanted.state[place].clone());
            let is_enough = self.each_move(number, state, &mut |taken| {
                if taken
                    .after
                    .iter()
                    .zip(&wanted.state)
                    .all(|(value, wanted)| wanted.as_ref().is_none_or(|wanted| wanted == value))
                {
                    found.entry(taken.after.clone()).or_insert(taken);
                }
                found.len() > if is_whole { 0 } else { MOST_CANDIDATES }
            })?;
            if is_enough {
                break;
            }
        }
        Ok(found.into_values().collect())
    }

    /// Why no move from the state fits.
    fn misfit(&mut self, state: &[Value], wanted: &Wanted) -> String {
        let Some(number) = wanted.event else { return "no event leads to the state that the trace has".to_owned() };
        let event = &self.machine.events[number];
        self.fix_parameters(event, wanted);
        self.enter(state);
        if let Some((guard, _)) = event.prefixes.iter().find(|(_, prefix)| self.can_be_met(prefix) == Ok(false)) {
            return format!("a guard is false, {guard}");
        }
        // The outcome that agrees on most variables shows the difference best.
        let differences = |after: &[Value]| {
            (0..after.len())
                .filter(|&place| wanted.state[place].as_ref().is_some_and(|value| *value != after[place]))
                .collect::<Vec<_>>()
        };
        let mut nearest: Option<Vec<Value>> = None;
        let mut outcomes = BTreeSet::new();
        _ = self.each_move(number, state, &mut |taken| {
            if nearest.as_ref().is_none_or(|best| differences(&taken.after).len() < differences(best).len()) {
                nearest = Some(taken.after.clone());
            }
            outcomes.insert(taken.after);
            outcomes.len() > MOST_CANDIDATES
        });
        let Some((after, place)) = nearest.and_then(|after| differences(&after).first().map(|&place| (after, place)))
        else {
            return "it has no outcome".to_owned();
        };
        let name = &self.machine.variables[place].name;
        let ours = self.machine.datum(&after[place]);
        let theirs =
            wanted.state[place].as_ref().map(|value| self.machine.datum(value).to_string()).unwrap_or_default();
        if outcomes.len() == 1 {
            return format!("{name} becomes {ours}, and the trace has {theirs}");
        }
        format!("no outcome fits the trace, which has {name} = {theirs}; the nearest has {ours}")
    }

    /// The runs that fit one more step. If there is none, `runs` is left with the one that got furthest.
    fn advance(&mut self, runs: &mut Vec<Vec<Move>>, wanted: &Wanted) -> Result<(), Fault> {
        let state_of = |run: &Vec<Move>| run.last().map(|last| last.after.clone()).unwrap_or_default();
        self.was_cut = false;
        let mut longer: BTreeMap<Vec<Value>, Vec<Move>> = BTreeMap::new();
        let mut broken = None;
        let is_only_run = runs.len() == 1;
        for run in runs.iter_mut() {
            let state = state_of(run);
            let moves = self.fitting_moves(&state, wanted)?;
            let is_only_move = is_only_run && moves.len() == 1;
            for taken in moves {
                let checked = self.check(&state, &taken.after);
                let after = taken.after.clone();
                // The one run of a whole trace is not copied at each step.
                let mut next = if is_only_move { std::mem::take(run) } else { run.clone() };
                next.push(taken);
                match checked {
                    Ok(()) => _ = longer.entry(after).or_insert(next),
                    Err(fault) => _ = broken.get_or_insert((next, fault)),
                }
            }
            if longer.len() > MOST_CANDIDATES {
                return Err(Fault::Incomplete(format!(
                    "more states fit the trace than the limit of {MOST_CANDIDATES}"
                )));
            }
        }
        if !longer.is_empty() {
            *runs = longer.into_values().collect();
            return Ok(());
        }
        if let Some((run, fault)) = broken {
            *runs = vec![run];
            return Err(fault);
        }
        let was_cut = self.was_cut;
        let misfit = self.misfit(&state_of(&runs[0]), wanted);
        let (low, high) = self.machine.integers();
        let within = || {
            Fault::Incomplete(format!(
                "{misfit}, but a parameter that the trace leaves out was tried only in {low}..{high}"
            ))
        };
        Err(if was_cut { within() } else { Fault::violation(misfit) })
    }
}

impl Project {
    /// Sets the machine up with the constants that the trace has, and follows it. The error is a trace that cannot be
    /// understood, with the number of its state.
    pub fn replay(&self, name: &str, setting: &Setting, records: &[Record]) -> Result<Replayed, String> {
        let checked = self.checked_machine(name)?;
        let is_variable =
            |name: &str| checked.record.variables.iter().any(|variable| variable.is_concrete && variable.name == name);
        let is_constant = |name: &str| {
            checked.record.variables.iter().all(|variable| variable.name != name) && checked.env().contains(name)
        };
        let mut setting = setting.clone();
        setting.checks_theorems = true;
        let mut elements = BTreeMap::new();
        for (number, record) in records.iter().enumerate() {
            for (field, datum) in &record.fields {
                let of = checked.env().get(field).filter(|_| is_variable(field) || is_constant(field));
                let hint =
                    || did_you_mean(field, checked.env().iter().map(|(known, _)| known).filter(|known| known != field));
                let of = of.ok_or_else(|| {
                    format!("states[{number}]: {name} has no variable or constant named {field:?}{}", hint())
                })?;
                note_elements(datum, of, &mut elements);
                match setting.values.iter().find(|(constant, _)| constant == field) {
                    Some((_, first)) if first != datum => {
                        return Err(format!("states[{number}].{field}: a constant keeps its first value"));
                    }
                    None if is_constant(field) => setting.values.push((field.clone(), datum.clone())),
                    _ => {}
                }
            }
            for (parameter, datum) in &record.parameters {
                declared_type(checked, record, parameter)
                    .into_iter()
                    .for_each(|of| note_elements(datum, of, &mut elements));
            }
        }
        let machine = self.machine_with_elements(name, &setting, elements)?;
        let wanted = records.iter().enumerate().map(|(number, record)| {
            machine.wanted(number, record).map_err(|cause| format!("states[{number}]: {cause}"))
        });
        let wanted = wanted.collect::<Result<Vec<_>, _>>()?;

        let mut runner = Runner::new(&machine, Random::new(0));
        let mut runs = vec![Vec::new()];
        let failure = wanted.iter().enumerate().find_map(|(number, step)| {
            let fault = runner.advance(&mut runs, step).err()?;
            let event = step.event.map_or_else(String::new, |event| format!(", {}", machine.events[event].name));
            Some((matches!(fault, Fault::Incomplete(_)), format!("step {number}{event}: {}", fault.in_words())))
        });
        let values = |place: usize| wanted.iter().filter(|step| step.state[place].is_some()).count();
        Ok(Replayed {
            trace: machine.trace(&runs[0]),
            unchecked: machine.unchecked.iter().chain(&runner.undecided).map(|(name, _)| name.clone()).collect(),
            fault: failure.clone().filter(|(is_doubt, _)| !is_doubt).map(|(_, words)| words),
            doubt: failure.filter(|(is_doubt, _)| *is_doubt).map(|(_, words)| words),
            coverage: machine
                .variables
                .iter()
                .enumerate()
                .map(|(place, variable)| (variable.name.clone(), values(place)))
                .collect(),
        })
    }
}
