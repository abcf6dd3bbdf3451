//! A state with parameters for one event: what a proof obligation ranges over.

use std::fmt;
use std::sync::{Arc, LazyLock};

use railcheck_harness::Generator;
use railcheck_model::Reading;
use railcheck_model::ertms::{Development, Event, Instance, Param, Parameters, Scope, Solver, State, Variable};
use railcheck_model::notation::shown;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::states;
use super::stored::{
    StoredInstance, datum_from_json, datum_to_json, instance_text, parameters_text, read_parameters, store_parameters,
};

/// How many values the search for parameters tries in one state.
pub(super) const EFFORT: u32 = 600;

/// An instance of one machine, a state, and some parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct Situation {
    /// The machine's number.
    pub level: usize,
    /// Its constants.
    pub instance: Instance,
    /// Its variables.
    pub state: State,
    /// The parameters that have values.
    pub names: Vec<Param>,
    /// Those values.
    pub parameters: Parameters,
}

impl Situation {
    /// What formulas are evaluated in.
    pub fn scope(&self) -> Scope<'_> {
        Scope { c: &self.instance, s: &self.state, x: self.parameters }
    }
}

/// States of machine number `level` that meet its invariants, on instances that meet its axioms, with parameters for
/// `event`. Where some can be found, they pass the first `guards` of its guards; with `None`, any number of the first.
pub fn situations(
    development: Arc<Development>,
    level: usize,
    event: Event,
    guards: Option<usize>,
) -> Generator<Situation> {
    let names = event.parameters.clone();
    let solvers = LazyLock::new(move || {
        guards.map_or(0..=event.guards.len(), |n| n..=n).map(|n| Solver::new(&event, n)).collect::<Vec<_>>()
    });
    Generator::new(move |c| {
        let trains = c.pick(&[1, 2, 3, 2, 3, 4]);
        let instance = states::instance(c, &development, level, trains);
        let state = states::state(c, level, &instance);
        let solver = &solvers[c.below(solvers.len())];
        let orders = states::orders(c, names.len());
        let parameters = solver.find(Scope::new(&instance, &state), &orders, EFFORT).unwrap_or_default();
        Situation { level, instance, state, names: names.clone(), parameters }
    })
}

railcheck_harness::arbitrary_from!(Situation, {
    static ANY: LazyLock<Vec<Generator<Situation>>> = LazyLock::new(|| {
        let development = Arc::new(Development::new(Reading::PUBLISHED, None));
        let events =
            development.machines.iter().flat_map(|machine| machine.events.iter().map(|event| (machine.level, event)));
        events
            .map(|(level, event)| situations(Arc::clone(&development), level, event.clone(), Some(event.guards.len())))
            .collect()
    });
    Generator::new(|c| ANY[c.below(ANY.len())].draw(c))
});

impl fmt::Display for Situation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&instance_text(self.level, &self.instance))?;
        for variable in Variable::of(self.level).filter(|variable| !variable.agrees(&self.state, &State::default())) {
            write!(f, "\n{} = {}", variable.name(), shown(variable.get(&self.instance, &self.state)))?;
        }
        if self.names.is_empty() {
            Ok(())
        } else {
            write!(f, "\n{}", parameters_text(&self.instance, &self.names, &self.parameters))
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    instance: StoredInstance,
    state: Map<String, Value>,
    parameters: Map<String, Value>,
}

impl From<Situation> for Stored {
    fn from(Situation { level, instance, state, names, parameters }: Situation) -> Self {
        let variable =
            |variable: Variable| (variable.name().to_owned(), datum_to_json(&variable.get(&instance, &state)));
        Self {
            instance: StoredInstance::new(level, &instance),
            state: Variable::of(level).map(variable).collect(),
            parameters: store_parameters(&instance, &names, &parameters),
        }
    }
}

impl TryFrom<Stored> for Situation {
    type Error = String;

    fn try_from(stored: Stored) -> Result<Self, String> {
        let (level, instance) = stored.instance.read()?;
        let mut state = State::default();
        if let Some(name) =
            stored.state.keys().find(|name| Variable::of(level).all(|variable| variable.name() != *name))
        {
            return Err(format!("state: M{level} has no variable {name:?}"));
        }
        for variable in Variable::of(level) {
            let value =
                stored.state.get(variable.name()).ok_or_else(|| "it is missing".to_owned()).and_then(datum_from_json);
            value
                .and_then(|value| variable.set(&instance, &mut state, &value))
                .map_err(|cause| format!("state.{}: {cause}", variable.name()))?;
        }
        let (names, parameters) = read_parameters(&instance, &stored.parameters)?;
        Ok(Self { level, instance, state, names, parameters })
    }
}
