//! A run of a machine, with its values as people and other tools read them.

use crate::notation::Datum;

/// A run from the initialisation on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Trace {
    /// The machine's variables, in the order of each state.
    pub variables: Vec<String>,
    /// The first is the initialisation. There is none if that is what fails.
    pub steps: Vec<Step>,
}

/// An event, and the state that it leads to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// Its label.
    pub event: String,
    /// Each of its parameters with its value.
    pub parameters: Vec<(String, Datum)>,
    /// The value of each variable.
    pub state: Vec<Datum>,
}

impl Trace {
    /// Whether the step with this number gives the variable in this place a new value, or its first.
    pub fn changes(&self, number: usize, variable: usize) -> bool {
        number == 0 || self.steps[number].state[variable] != self.steps[number - 1].state[variable]
    }
}

impl Step {
    /// Its event, with the parameters in brackets.
    pub fn call(&self) -> String {
        let parameters: Vec<String> = self.parameters.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        if parameters.is_empty() { self.event.clone() } else { format!("{}({})", self.event, parameters.join(", ")) }
    }
}

impl std::fmt::Display for Trace {
    /// Each step, and under it the variables that it changes.
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        for (number, step) in self.steps.iter().enumerate() {
            writeln!(f, "{number}. {}", step.call())?;
            for (place, name) in self.variables.iter().enumerate().filter(|&(place, _)| self.changes(number, place)) {
                writeln!(f, "     {name} = {}", step.state[place])?;
            }
        }
        Ok(())
    }
}
