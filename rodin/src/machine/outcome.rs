//! What a search has seen, with names and parameters in place of numbers.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use railcheck_harness::{Random, explore};

use super::fault::Fault;
use super::question::{Ending, EventCount, Explored, Graph, Question};
use super::runner::{Move, Runner};
use super::system::{Searched, Shared, State};
use super::tables::Number;
use super::trace::Trace;
use crate::value::Value;

impl Shared<'_> {
    fn values_of(&self, state: &[Number]) -> Vec<Value> {
        state.iter().map(|&number| self.values.value(number)).collect()
    }

    /// Finds the parameters of a step again. With no `event`, it is the first that leads there.
    fn move_between(&self, before: Option<&State>, event: Option<usize>, after: &State) -> Option<Move> {
        let blank = vec![0; after.len()];
        let leads_there = |&number: &usize| {
            self.with_worker(|worker| {
                let mut is_met = false;
                worker.enter(before.unwrap_or(&blank));
                _ = self.fire(worker, number, before.unwrap_or(&blank), |successor| is_met |= successor == after);
                is_met
            })
        };
        let event = event.or_else(|| self.events_from(before.map(Vec::as_slice)).find(leads_there))?;
        let after = self.values_of(after);
        let mut runner = Runner::new(self.machine, Random::new(0));
        runner.fix_choices(&self.machine.events[event], &|place| Some(after[place].clone()));
        let mut found = None;
        let before = before.map(|state| self.values_of(state)).unwrap_or_default();
        _ = runner.each_move(event, &before, &mut |taken| {
            found = (taken.after == after).then_some(taken);
            found.is_some()
        });
        found
    }

    fn trace(&self, path: &[State], last_step: Option<(usize, State)>) -> Trace {
        let along = (0..path.len())
            .map(|place| self.move_between(place.checked_sub(1).map(|last| &path[last]), None, &path[place]));
        let last = last_step.map(|(event, after)| self.move_between(path.last(), Some(event), &after));
        self.machine.trace(&along.chain(last).map_while(|taken| taken).collect::<Vec<_>>())
    }

    /// The same fault with the values of the parameters, if it is one of an event.
    fn in_detail(&self, fault: Fault, state: Option<&State>) -> Fault {
        let values = state.map(|state| self.values_of(state)).unwrap_or_default();
        let mut runner = Runner::new(self.machine, Random::new(0));
        let is_of_an_invariant = state.is_some() && runner.check(&[], &values).is_err();
        let mut again =
            self.events_from(state.map(Vec::as_slice)).take_while(|_| !is_of_an_invariant).filter_map(|number| {
                let event = &self.machine.events[number];
                let is_named = fault.in_words().contains(&format!("/{}/", event.name));
                is_named.then(|| {
                    runner
                        .check_assertions(event)
                        .and_then(|()| runner.each_move(number, &values, &mut |_| false))
                        .err()
                })?
            });
        again.find(|other| other.is_like(&fault)).unwrap_or(fault.clone())
    }

    fn ending(&self, ending: explore::Ending<State>) -> Ending {
        let path = match ending {
            explore::Ending::Complete => return Ending::Complete,
            explore::Ending::Incomplete(why) => return Ending::Incomplete(why.to_owned()),
            explore::Ending::Deadlock(path) => return Ending::Deadlock(self.trace(&path, None)),
            explore::Ending::Violation(_, path) => path,
        };
        let last = path.last().map(Vec::as_slice);
        match self.with_worker(|worker| self.expand(worker, last, |_, _| {})) {
            Err(Fault::Found) => {
                let last_step = self.with_worker(|worker| {
                    worker.enter(last.unwrap_or_default());
                    self.wanted_step(worker, last)
                });
                Ending::Found(self.trace(&path, last_step.ok().flatten()))
            }
            Err(fault @ Fault::Violation(..)) => {
                Ending::Violation(self.in_detail(fault, path.last()).in_words(), self.trace(&path, None))
            }
            Err(fault) => Ending::Incomplete(fault.in_words()),
            Ok(_) => Ending::Incomplete("a state could not be expanded a second time".to_owned()),
        }
    }

    /// The first `count` states, in the order in which a search meets them, whichever thread came first.
    fn graph(&self, count: usize) -> Graph {
        let steps = std::mem::take(&mut *self.steps.lock().unwrap_or_else(PoisonError::into_inner));
        let mut states: Vec<&State> = Vec::new();
        let mut graph = Graph::default();
        for from in std::iter::once(None).chain((0..count).map(Some)) {
            let Some(source) = from.map_or(Some(None), |place| states.get(place).copied().map(Some)) else { break };
            for (_, event, to) in steps
                .iter()
                .filter(|(before, event, _)| source.map_or(*event == 0, |source| *event > 0 && before == source))
            {
                let place = states.iter().position(|known| *known == to).unwrap_or(states.len());
                let step = (from, self.machine.events[*event].name.clone(), place);
                if place < count && !graph.steps.contains(&step) {
                    states.extend((place == states.len()).then_some(to));
                    graph.steps.push(step);
                }
            }
        }
        let line = |(variable, value): (&super::program::Named, Value)| {
            format!("{} = {}", variable.name, self.machine.datum(&value))
        };
        graph.states = states
            .iter()
            .map(|state| self.machine.variables.iter().zip(self.values_of(state)).map(line).collect())
            .collect();
        graph
    }

    /// `of_theorems` says how far the dear ones were checked, if that is not in every state.
    pub fn explored(&self, searched: Searched, of_theorems: Option<String>) -> Explored {
        let machine = self.machine;
        let count = |number: usize| {
            let event = &machine.events[number];
            let blocked_by = event.prefixes.get(self.guards_met[number].load(Relaxed)).map(|(guard, _)| guard.clone());
            EventCount { event: event.name.clone(), firings: searched.firings[number], blocked_by }
        };
        let events = (1..machine.events.len()).map(count).collect();
        let unchanged =
            machine.variables.iter().zip(&self.has_changed).filter(|(_, has_changed)| !has_changed.load(Relaxed));
        let undecided = self.remarks.undecided.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let unchecked = machine.unchecked(undecided, of_theorems);
        let cut = self.remarks.cut.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect();
        Explored {
            states: searched.states as u64,
            depth: searched.depth as u64,
            events,
            unchanged: unchanged.map(|(variable, _)| variable.name.clone()).collect(),
            cut,
            unchecked,
            graph: if matches!(self.question, Question::Graph) {
                self.graph(searched.states)
            } else {
                Graph::default()
            },
            ending: self.ending(searched.ending),
        }
    }
}
