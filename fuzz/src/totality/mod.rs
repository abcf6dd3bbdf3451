//! The targets that call every function of a specification on raw values.
//!
//! The obligations of totality draw their arguments from the project's generators, which build plausible railways. Here
//! the arguments are `#[derive(Arbitrary)]` types with the JSON shape of the model's, and nothing in them need fit anything
//! else. A panic is a fault under either reading. Under the corrected one, so is a broken precondition inside a function
//! that its source declares total.

mod basic;
mod domain;
mod rescheduling;
mod tram;

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use railcheck_harness::Malformed;
use railcheck_model::Reading;
use railcheck_model::calls::{Call, Function, functions};
use railcheck_model::notation::Cause;
use railcheck_model::rescheduling::Rescheduling;
use railcheck_theorems::obligations;

/// Builds the JSON of one value from a fuzzer's bytes.
type Draw = fn(&mut Unstructured) -> Option<String>;

struct Totality {
    functions: Vec<&'static Function>,
    constants: Draw,
    /// The way to draw a value of a type, given as the model spells it.
    draw_of: fn(&str) -> Draw,
    /// The functions that apply their own arguments. It is for their caller to give ones that can be applied.
    exempt: BTreeSet<String>,
}

impl Totality {
    fn new(specification: &str) -> Option<Self> {
        let (constants, draw_of): (Draw, fn(&str) -> Draw) = match specification {
            "tram" => (|_| Some("{}".to_owned()), tram::draw_of),
            "rescheduling" => (basic::json::<rescheduling::Constants>, rescheduling::draw_of),
            "domain" => (basic::json::<domain::Constants>, domain::draw_of),
            _ => return None,
        };
        // For each of those, an obligation shows how it can be led outside a domain.
        let prefix = format!("{specification}/possible/undefined/");
        let all = obligations(Reading::CORRECTED);
        let exempt = all.iter().filter_map(|claim| claim.id().strip_prefix(&prefix)).map(str::to_owned).collect();
        let functions = functions().iter().filter(|function| function.specification == specification).collect();
        Some(Self { functions, constants, draw_of, exempt })
    }

    /// `None` if a value is outside its subtype, such as a path from a connector to itself.
    fn call(&self, bytes: &mut Unstructured) -> Option<Call> {
        let function = *bytes.choose(&self.functions).ok()?;
        let mut arguments = Vec::new();
        for parameter in &function.parameters {
            let json = (self.draw_of)(parameter.sort)(bytes)?;
            arguments.push((parameter.read)(&json).ok()?);
        }
        let constants = Malformed::parse(&(self.constants)(bytes)?).ok()?;
        Some(Call { function, arguments, constants })
    }

    /// Panics on a fault. Gives the function if the call was a hit: its arguments were of their types.
    fn try_bytes(&self, bytes: &[u8]) -> Option<&'static Function> {
        let call = self.call(&mut Unstructured::new(bytes))?;
        _ = call.result(Reading::PUBLISHED);
        let must_have_a_value =
            call.function.total && !self.exempt.contains(call.function.name) && !has_faulty_routes(&call);
        match call.result(Reading::CORRECTED) {
            Err(undefined) if undefined.cause() == Cause::IllTyped => None,
            Err(undefined) if undefined.cause() == Cause::Specification && must_have_a_value => {
                panic!("a function that is declared total has no value: {undefined}\n{call}")
            }
            _ => Some(call.function),
        }
    }
}

/// A function is total only in the models of its scheme, and raw constants are seldom one. So that most functions are held
/// on all constants, only what routes rely on is asked for: the axiom that gives each path of a route a unit, and that
/// the routes among the constants are of their type.
fn has_faulty_routes(call: &Call) -> bool {
    let constants = &call.constants;
    let scheme = Rescheduling::new(Reading::CORRECTED, constants);
    let paths_have_units = || scheme.feasible_states() == Ok(true);
    let accesses = constants.lines_in.values().chain(constants.lines_out.values()).flatten();
    let of_tracks_and_lines = constants.track_route.values().chain(constants.line_route.values());
    let mut routes = of_tracks_and_lines.chain(accesses.map(|(route, _)| route));
    match call.function.name.split_once('.') {
        Some(("ROUTE", _)) => !paths_have_units(),
        Some(("NETWORK1", _)) => !paths_have_units() || !routes.all(|route| scheme.in_type_route(route)),
        _ => false,
    }
}

pub fn harness(target: &str) -> Option<crate::Harness> {
    let totality = Totality::new(target.strip_prefix("total_")?)?;
    Some(Box::new(move |input| _ = totality.try_bytes(input)))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use railcheck_harness::Random;

    use super::*;

    const INPUTS_A_FUNCTION: usize = 400;
    const LONGEST_INPUT: usize = 1500;

    /// Without a fuzzer's guidance, bytes that are mostly odd give lists that are long enough.
    fn any_input(random: &mut Random) -> Vec<u8> {
        let percent_odd = 50 + random.below(35);
        (0..random.index(LONGEST_INPUT))
            .map(|_| random.bits() as u8 & !1 | u8::from(random.chance(percent_odd)))
            .collect()
    }

    #[test]
    fn every_function_is_reached_and_none_is_at_fault() {
        for specification in ["tram", "rescheduling", "domain"] {
            let mut totality = Totality::new(specification).unwrap();
            let mut random = Random::new(1);
            let mut hits = BTreeMap::new();
            for function in totality.functions.clone() {
                totality.functions = vec![function];
                let inputs = (0..INPUTS_A_FUNCTION).map(|_| any_input(&mut random));
                hits.insert(function.name, inputs.filter_map(|input| totality.try_bytes(&input)).count());
            }
            hits.retain(|_, count| *count == 0);
            assert!(hits.is_empty(), "starved: {hits:?}");
        }
    }
}
