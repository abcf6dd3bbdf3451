//! The one bridge from the values of the transliteration to those of `rodin`.
//!
//! The two evaluate independently on purpose: that is what makes their agreement evidence. All that they share is here, and
//! every name comes from the model.

use std::sync::LazyLock;

use railcheck_generators::ertms::Situation;
use railcheck_model::ertms::{Datum, Instance, MAX_TRAINS, State, Variable};
use railcheck_model::notation::shown;
use railcheck_rodin::{Term, Valuation};

/// Each carrier set at its largest.
static CARRIER_SETS: LazyLock<Vec<Vec<Datum>>> =
    LazyLock::new(|| Instance::carrier_sets(MAX_TRAINS).map(|(_, elements)| elements).to_vec());

/// All the elements of the carrier set that this one is in.
pub fn peers_of(element: &Datum) -> Option<&'static [Datum]> {
    CARRIER_SETS.iter().map(Vec::as_slice).find(|elements| elements.contains(element))
}

fn term(datum: &Datum) -> Result<Term, String> {
    let pair = |(left, right): &(Datum, Datum)| Ok(Term::Pair(Box::new((term(left)?, term(right)?))));
    Ok(match datum {
        Datum::Int(n) => Term::Int((*n).into()),
        Datum::Bool(truth) => Term::Bool(*truth),
        Datum::Element(_) => {
            // `rodin` tells elements apart by number alone, so they are numbered through all the sets.
            let number = CARRIER_SETS.iter().flatten().position(|element| element == datum);
            Term::Element(number.ok_or_else(|| format!("{} is in no carrier set", shown(datum)))? as u32)
        }
        Datum::Set(items) => Term::Set(items.iter().map(term).collect::<Result<_, _>>()?),
        Datum::Pairs(pairs) => Term::Set(pairs.iter().map(pair).collect::<Result<_, String>>()?),
    })
}

/// The carrier sets, constants, variables and parameters, and the variables of `after` with a prime.
pub fn valuation(case: &Situation, after: Option<&State>) -> Result<Valuation, String> {
    let instance = &case.instance;
    let mut valuation = Valuation::new();
    for (name, value) in instance.named_values() {
        valuation.insert(name.to_owned(), term(&value)?);
    }
    for variable in Variable::of(case.level) {
        valuation.insert(variable.name().to_owned(), term(&variable.get(instance, &case.state))?);
        if let Some(after) = after {
            valuation.insert(format!("{}'", variable.name()), term(&variable.get(instance, after))?);
        }
    }
    for parameter in &case.names {
        valuation.insert(parameter.name(), term(&parameter.get(instance, &case.parameters))?);
    }
    Ok(valuation)
}
