//! Runs of a machine from its first state, and random walks that make them.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, LazyLock};

use railcheck_harness::{Choices, Generator};
use railcheck_model::Reading;
use railcheck_model::ertms::{Development, Event, Instance, Param, Parameters, Scope, Solver, State};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::situation::EFFORT;
use super::states;
use super::stored::{StoredInstance, instance_text, parameters_text, read_parameters, store_parameters};

/// One event with its parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// The event's name.
    pub event: Cow<'static, str>,
    /// The parameters that have values.
    pub names: Vec<Param>,
    /// Those values.
    pub parameters: Parameters,
}

impl Step {
    /// The event with values for all its parameters.
    pub fn new(event: &Event, parameters: Parameters) -> Self {
        Self { event: event.name.into(), names: event.parameters.clone(), parameters }
    }
}

/// Events of one machine, to be taken in order after its initialisation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct Trace {
    /// The machine's number.
    pub level: usize,
    /// Its constants.
    pub instance: Instance,
    /// The events.
    pub steps: Vec<Step>,
}

/// Why a trace is no run of its machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blocked {
    /// The step that cannot be taken, from 1.
    pub step: usize,
    /// The first guard that fails, or whatever else is in the way.
    pub cause: String,
}

impl Trace {
    /// The first state and the state after each step.
    pub fn run(&self, development: &Development) -> Result<Vec<State>, Blocked> {
        let c = &self.instance;
        let machine = &development.machines[self.level];
        let first = development.initial(self.level, c);
        let mut states = Vec::with_capacity(1 + self.steps.len());
        states.push(first.map_err(|undefined| Blocked { step: 0, cause: undefined.to_string() })?);
        for (number, step) in (1..).zip(&self.steps) {
            let take = || {
                let event = machine.event(&step.event).filter(|event| event.name != Event::INITIALISATION);
                let event = event.ok_or_else(|| format!("{} has no such event", machine.name()))?;
                if let Some(missing) = event.parameters.iter().find(|param| !step.names.contains(param)) {
                    return Err(format!("the parameter {} has no value", missing.name()));
                }
                let e = Scope { c, s: &states[number - 1], x: step.parameters };
                match event
                    .guards
                    .iter()
                    .map(|guard| (guard.label, guard.holds(&e)))
                    .find(|(_, value)| *value != Ok(true))
                {
                    Some((label, value)) => {
                        Err(format!("the guard {label} is {}", if value.is_ok() { "false" } else { "undefined" }))
                    }
                    None => event.apply(&e).map_err(|undefined| undefined.to_string()),
                }
            };
            states.push(take().map_err(|cause| Blocked { step: number, cause })?);
        }
        Ok(states)
    }
}

/// What a walk favours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    /// Several trains. Each walk leaves out some of the events that undo others, so that it gets further, and
    /// many follow the routine of a dispatcher.
    Swarm,
    /// Events that have not fired yet. It ends when all have.
    Cover,
    /// One train that stays on the track and in contact.
    Journey,
}

/// The beginnings of the names of the events that get a train going, with room for another to come in between.
const ROUTINES: [[&str; 7]; 2] = [
    ["_connect", "_free", "ComputeVSS", "ComputeTrainMA", "_connect", "Assign", "Move"],
    ["_connect", "_free", "ComputeVSS", "ComputeTrainMA", "Assign", "_connect", "Move"],
];

/// The shape of random walks.
#[derive(Clone, Debug)]
pub struct Walk {
    /// The machine's number.
    pub level: usize,
    /// How many events are tried. Those that are not enabled add no step.
    pub attempts: usize,
    /// What it favours.
    pub bias: Bias,
    /// The constants, or any of full size.
    pub instance: Option<Instance>,
}

impl Walk {
    fn take(&self, c: &mut Choices, development: &Development, solvers: &[Solver]) -> Trace {
        let Self { level, attempts, bias, .. } = *self;
        let instance = self.instance.clone().unwrap_or_else(|| {
            let trains = if bias == Bias::Swarm { c.pick(&[2, 2, 3]) } else { 1 };
            states::instance(c, development, level, trains)
        });
        let events = &development.machines[level].events;
        let undoes = |index: &usize| ["_exitTrain", "_toggleTrainConnexionStatus"].contains(&events[*index].name);
        let muted = |c: &mut Choices, index: &usize| {
            undoes(index) && (bias == Bias::Journey || bias == Bias::Swarm && c.chance(50))
        };
        let allowed: Vec<usize> = (1..events.len()).filter(|index| !muted(c, index)).collect();
        let mut state = development.initial(level, &instance).unwrap_or_default();
        let mut steps = Vec::with_capacity(attempts);
        let mut unfired = allowed.clone();
        let has_routine = bias == Bias::Swarm && c.chance(60);
        let mut routine = c.pick(&ROUTINES).into_iter().cycle();
        // One in so many attempts is the last, so most walks are long and the simplest is empty.
        for _ in 0..attempts {
            if c.weighted(&[1, 4 * attempts as u32]) == 0 || bias == Bias::Cover && unfired.is_empty() {
                break;
            }
            let picked = match bias {
                Bias::Cover if c.chance(60) => c.pick_any(&unfired),
                Bias::Swarm if has_routine && c.chance(85) => {
                    let due = routine.next().unwrap_or_default();
                    c.pick_any(allowed.iter().filter(|&&index| events[index].name.starts_with(due)))
                }
                _ => c.pick_any(&allowed),
            };
            let Some(&index) = picked else { continue };
            let event = &events[index];
            let mut e = Scope::new(&instance, &state);
            let mut orders = states::orders(c, event.parameters.len());
            if let Some(place) = event.parameters.iter().position(|&param| param == Param::Fr) {
                orders[place] = states::close_ahead(c, &instance, &state).unwrap_or(orders[place]);
            }
            let Some(parameters) = solvers[index].find(e, &orders, EFFORT) else { continue };
            e.x = parameters;
            let Ok(after) = event.apply(&e) else { continue };
            state = after;
            steps.push(Step::new(event, parameters));
            unfired.retain(|&other| other != index);
        }
        Trace { level, instance, steps }
    }
}

/// Random runs.
pub fn walks(development: Arc<Development>, walk: Walk) -> Generator<Trace> {
    let machines = Arc::clone(&development);
    let level = walk.level;
    let solvers = LazyLock::new(move || {
        machines.machines[level].events.iter().map(|event| Solver::new(event, event.guards.len())).collect::<Vec<_>>()
    });
    Generator::new(move |c| walk.take(c, &development, &solvers))
}

railcheck_harness::arbitrary_from!(Trace, {
    static ANY: LazyLock<Vec<Generator<Trace>>> = LazyLock::new(|| {
        let development = Arc::new(Development::new(Reading::PUBLISHED, None));
        (0..=6)
            .map(|level| {
                walks(Arc::clone(&development), Walk { level, attempts: 40, bias: Bias::Swarm, instance: None })
            })
            .collect()
    });
    Generator::new(|c| ANY[c.below(ANY.len())].draw(c))
});

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&instance_text(self.level, &self.instance))?;
        let mut steps = (1..).zip(&self.steps);
        steps.try_for_each(|(number, step)| {
            write!(
                f,
                "\n{number}. {}({})",
                step.event.escape_debug(),
                parameters_text(&self.instance, &step.names, &step.parameters)
            )
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    instance: StoredInstance,
    steps: Vec<StoredStep>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStep {
    event: Cow<'static, str>,
    parameters: Map<String, Value>,
}

impl From<Trace> for Stored {
    fn from(Trace { level, instance, steps }: Trace) -> Self {
        let step = |step: Step| StoredStep {
            parameters: store_parameters(&instance, &step.names, &step.parameters),
            event: step.event,
        };
        Self { instance: StoredInstance::new(level, &instance), steps: steps.into_iter().map(step).collect() }
    }
}

impl TryFrom<Stored> for Trace {
    type Error = String;

    fn try_from(stored: Stored) -> Result<Self, String> {
        let (level, instance) = stored.instance.read()?;
        let step = |(index, step): (usize, StoredStep)| {
            let (names, parameters) =
                read_parameters(&instance, &step.parameters).map_err(|cause| format!("steps[{index}]: {cause}"))?;
            Ok(Step { event: step.event, names, parameters })
        };
        Ok(Self {
            level,
            steps: stored.steps.into_iter().enumerate().map(step).collect::<Result<_, String>>()?,
            instance,
        })
    }
}
