//! A machine on one instance, as a system whose states can all be searched.

use std::ops::ControlFlow;

use railcheck_generators::ertms::{Step, Trace};
use railcheck_harness::explore::System;
use railcheck_model::ertms::{Development, Event, Instance, Packing, Scope, Solver, State};

use super::Property;
use super::remembered::{Change, Remembered};

/// A machine whose states take `N` words, which must be at least [`Packing::words`].
pub struct Reachable<'a, const N: usize> {
    development: &'a Development,
    level: usize,
    instance: &'a Instance,
    packing: Packing<'a>,
    events: Vec<(&'a Event, Solver)>,
    properties: &'a [&'static Property],
    remembered: Option<Remembered<N>>,
}

impl<'a, const N: usize> Reachable<'a, N> {
    /// Machine number `level`, held to its invariants and to `properties`.
    pub fn new(
        development: &'a Development,
        level: usize,
        instance: &'a Instance,
        properties: &'a [&'static Property],
    ) -> Self {
        let packing = Packing::new(instance, level);
        assert!(packing.words() <= N, "a state does not fit {N} words");
        let events = development.machines[level].events[1..]
            .iter()
            .map(|event| (event, Solver::new(event, event.guards.len())))
            .collect();
        // A property may read all of a state.
        let remembered = Remembered::new(&packing, instance, level).filter(|_| properties.is_empty());
        Self { development, level, instance, packing, events, properties, remembered }
    }

    /// Calls `visit` for each step from `state`: with the event's number, its parameters, and the packed state after it
    /// or what is wrong with it.
    #[inline]
    fn steps(&self, state: &State, mut visit: impl FnMut(usize, &Scope, Result<[u64; N], String>) -> ControlFlow<()>) {
        let mut e = Scope::new(self.instance, state);
        _ = self.events.iter().enumerate().try_for_each(|(index, (event, solver))| {
            solver.each(&mut e, &mut |e| visit(index, e, self.take(event, e)))
        });
    }

    /// The same, until a step has something wrong with it.
    #[inline]
    fn sound_steps(&self, state: &State, mut visit: impl FnMut(usize, &Scope, [u64; N])) -> Result<(), String> {
        let mut fault = Ok(());
        self.steps(state, |event, e, after| {
            fault = after.map(|after| visit(event, e, after));
            if fault.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        fault
    }

    #[inline]
    fn take(&self, event: &Event, e: &Scope) -> Result<[u64; N], String> {
        let mut after = *e.s;
        for action in &event.actions {
            action.apply(e, &mut after).map_err(|undefined| format!("{} is undefined: {undefined}", action.label))?;
        }
        if let Some(property) =
            self.properties.iter().find(|property| !(property.holds)(self.instance, event.name, e.s, &after))
        {
            return Err(format!("the property {} is broken", property.name));
        }
        self.packing
            .pack(&after)
            .ok_or_else(|| self.invariants(&after).err().unwrap_or_else(|| "a variable has left its type".into()))
    }

    #[inline]
    fn invariants(&self, state: &State) -> Result<(), String> {
        self.development
            .broken_invariant(self.level, self.instance, state)
            .map_or(Ok(()), |label| Err(format!("the invariant {label} is broken")))
    }

    /// The events along a path of states. If the fault lies in a step from its last state, that step comes last.
    pub fn trace(&self, path: &[[u64; N]]) -> Trace {
        let mut steps = Vec::new();
        for (index, &packed) in path.iter().enumerate() {
            let state = self.packing.unpack(packed);
            if self.invariants(&state).is_ok() {
                self.steps(&state, |event, e, after| {
                    if after.ok().as_ref() != path.get(index + 1) {
                        return ControlFlow::Continue(());
                    }
                    steps.push(Step::new(self.events[event].0, e.x));
                    ControlFlow::Break(())
                });
            }
        }
        Trace { level: self.level, instance: self.instance.clone(), steps }
    }
}

impl<const N: usize> System for Reachable<'_, N> {
    type State = [u64; N];

    fn initial(&self) -> [u64; N] {
        let initial = self.development.initial(self.level, self.instance).ok();
        initial
            .and_then(|state| self.packing.pack(&state))
            .expect("the initialisation gives each variable a value of its type")
    }

    fn events(&self) -> usize {
        self.events.len()
    }

    fn expand(&self, packed: &[u64; N], step: &mut impl FnMut(usize, [u64; N])) -> Result<(), String> {
        let state = self.packing.unpack(*packed);
        self.invariants(&state)?;
        let Some(remembered) = &self.remembered else {
            return self.sound_steps(&state, |event, _, after| step(event, after));
        };
        let work_out = |train, changes: &mut Vec<Change<N>>| {
            self.sound_steps(&state, |event, e, after| {
                changes.extend((e.tr() == train).then(|| Change::between(event, *packed, after)));
            })
        };
        remembered.expand(*packed, work_out, step)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::sync::atomic::AtomicBool;

    use railcheck_harness::explore::{Ending, Limits, explore};
    use railcheck_model::Reading;
    use railcheck_model::ertms::Omission;

    use super::*;

    fn small(trains: usize) -> Instance {
        Instance::new(trains, (0, 3), &[(0, 1), (2, 3)], &[(0, 1), (2, 3)]).unwrap()
    }

    /// The bounds that guards put on parameters, and the parameters that count as unread, lose no successor.
    #[test]
    fn a_naive_search_finds_the_same_successors() {
        let instance = small(2);
        for (reading, level) in [Reading::PUBLISHED, Reading::CORRECTED]
            .into_iter()
            .flat_map(|reading| (0..=6).map(move |level| (reading, level)))
        {
            let development = Development::new(reading, None);
            let quick = Reachable::<2>::new(&development, level, &instance, &[]);
            let naive = Reachable {
                events: quick.events.iter().map(|(event, solver)| (*event, solver.clone().naive())).collect(),
                remembered: None,
                ..quick
            };
            let mut state = quick.initial();
            for step in 0..40 {
                let [found, all] = [&quick, &naive].map(|system| {
                    let mut successors = BTreeSet::new();
                    system.expand(&state, &mut |event, next| _ = successors.insert((event, next))).unwrap();
                    successors
                });
                assert_eq!(found, all, "M{level}");
                let event = all.iter().nth(step * 7919 % all.len()).unwrap().0;
                state = all.iter().filter(|(other, _)| *other == event).cycle().nth(step * 31).unwrap().1;
            }
        }
    }

    /// This holds the claim of `remembered` about what the events read, in every reachable state.
    #[test]
    fn remembered_steps_are_those_that_are_worked_out() {
        let limits = Limits { states: usize::MAX, bytes: 1 << 30, interrupt: &AtomicBool::new(false) };
        for (level, trains, end) in [(0, 3, 4), (1, 2, 3), (1, 3, 2)] {
            for reading in [Reading::PUBLISHED, Reading::CORRECTED] {
                let development = Development::new(reading, None);
                let instance = Instance::new(trains, (0, end), &[], &[]).unwrap();
                let quick = Reachable::<2>::new(&development, level, &instance, &[]);
                assert!(quick.remembered.is_some());
                let plain = Reachable { remembered: None, ..Reachable::new(&development, level, &instance, &[]) };
                let seen = explore(&Compared { quick, plain }, limits, |_| {});
                assert!(seen.states > 1000 && seen.ending == Ending::Complete, "M{level}: {seen:?}");
            }
        }
    }

    struct Compared<'a> {
        quick: Reachable<'a, 2>,
        plain: Reachable<'a, 2>,
    }

    impl System for Compared<'_> {
        type State = [u64; 2];

        fn initial(&self) -> [u64; 2] {
            self.plain.initial()
        }

        fn events(&self) -> usize {
            self.plain.events()
        }

        fn expand(&self, state: &[u64; 2], step: &mut impl FnMut(usize, [u64; 2])) -> Result<(), String> {
            let [found, all] = [&self.quick, &self.plain].map(|system| {
                let mut successors = Vec::new();
                system.expand(state, &mut |event, next| successors.push((event, next))).unwrap();
                successors.sort_unstable();
                successors
            });
            all.iter().for_each(|&(event, next)| step(event, next));
            if found == all { Ok(()) } else { Err("the steps differ".to_owned()) }
        }
    }

    #[test]
    fn a_missing_guard_gives_a_shortest_trace_to_the_broken_invariant() {
        let development =
            Development::new(Reading::PUBLISHED, Some(Omission { level: 1, event: "AssignMAtoTrain", label: "grd4" }));
        let instance = Instance::new(2, (0, 3), &[], &[]).unwrap();
        let system = Reachable::<1>::new(&development, 1, &instance, &[]);
        let limits = Limits { states: usize::MAX, bytes: 1 << 30, interrupt: &AtomicBool::new(false) };
        let Ending::Violation(reason, path) = explore(&system, limits, |_| {}).ending else {
            panic!("nothing is broken")
        };
        let trace = system.trace(&path);
        assert_eq!((&*reason, trace.steps.len()), ("the invariant inv1_5 is broken", 6));
        assert_eq!(
            development.broken_invariant(1, &instance, trace.run(&development).unwrap().last().unwrap()),
            Some("inv1_5")
        );
    }
}
