//! The hypotheses of an obligation, each with the clause that it comes from.

use std::collections::HashMap;

use rossi::formula::Predicate;
use rossi_prove::ProverSequent;

use crate::notation::text;
use crate::proofs::Proof;
use crate::reading::depth;

#[derive(Clone)]
pub struct Label {
    /// Such as `M1/inv2`.
    pub name: String,
    /// The context or machine of an axiom or invariant. A guard has none.
    pub component: Option<String>,
    pub is_theorem: bool,
    /// What Rodin has of its proof, if it is a theorem.
    pub proof: Option<Proof>,
}

pub type Labels = HashMap<Predicate, Label>;

/// A hypothesis that the user adds, about the identifier of this name.
pub struct Pin {
    pub name: String,
    pub predicate: Predicate,
}

impl Pin {
    pub fn parse(name: &str, formula: &str) -> Result<Self, String> {
        depth::check_formula(formula).map_err(|cause| format!("{name}: {cause}"))?;
        let parsed = rossi::parse_predicate_str(formula);
        let predicate = parsed.map_err(|error| format!("{formula}: {}", depth::reworded(&error.to_string())))?;
        Ok(Self { name: name.to_owned(), predicate })
    }
}

pub struct Hypothesis<'a> {
    pub predicate: Predicate,
    pub label: Option<&'a Label>,
    /// The context or machine whose layer it goes into. Without one, it goes into the sequent's own.
    pub owner: Option<&'a str>,
}

/// The hypotheses in order, each pin before the first that mentions its identifier. The error is a pin of the wrong type.
pub fn hypotheses<'a>(
    sequent: &ProverSequent,
    labels: &'a Labels,
    pins: &[Pin],
) -> Result<Vec<Hypothesis<'a>>, String> {
    let labelled =
        |predicate: &Predicate| Hypothesis { predicate: predicate.clone(), label: labels.get(predicate), owner: None };
    let mut all: Vec<Hypothesis> = sequent.hyp_iter().map(labelled).collect();
    let is_guard = |hypothesis: &Hypothesis| hypothesis.label.is_some_and(|label| label.component.is_none());
    let first_guard = all.iter().position(is_guard).unwrap_or(all.len());
    // A well-definedness lemma may have no label, and goes with the clause after it.
    let mut owner = None;
    for hypothesis in all[..first_guard].iter_mut().rev() {
        owner = hypothesis.label.and_then(|label| label.component.as_deref()).or(owner);
        hypothesis.owner = owner;
    }
    for pin in pins.iter().filter(|pin| sequent.type_env().contains(&pin.name)) {
        let checked = pin.predicate.type_check(sequent.type_env());
        let Some(predicate) = checked.typed.filter(|_| checked.inferred.is_empty()) else {
            return Err(format!("{} is not well typed, or has an unknown name in it", text(&pin.predicate)));
        };
        let mentions_it = |hypothesis: &Hypothesis| hypothesis.predicate.free_identifiers().contains(&pin.name);
        let place = all.iter().position(mentions_it).unwrap_or(all.len());
        let owner = all.get(place).and_then(|next| next.owner);
        all.insert(place, Hypothesis { predicate, label: None, owner });
    }
    Ok(all)
}
