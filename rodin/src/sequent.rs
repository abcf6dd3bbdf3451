//! A proof obligation, ready to be searched.

use std::collections::HashMap;
use std::sync::Arc;

use rossi::formula::tag::{BinaryPredOp, QuantPredOp};
use rossi::formula::{self as source, Predicate, PredicateKind, SealedTypeEnvironment};
use rossi_prove::ProverSequent;

use crate::compile::Compiler;
use crate::definitions;
use crate::layers::{Conjunct, Layer, Layers};
use crate::proofs::Proof;
use crate::solve::Unknown;
use crate::syntax::{Pred, Predicate as Compiled, Reads, Slots, conjuncts, not};

pub struct Sequent {
    /// The hypotheses. The last layer has the event's, and the identifiers that only the goal mentions.
    pub last: Arc<Layer>,
    /// The same with the negated goal for one more hypothesis, which steers a search toward a counterexample.
    pub negated: Layer,
    pub goal: Pred,
    pub stated_goal: Predicate,
    /// Those of the layers.
    pub stated_hypotheses: Vec<Predicate>,
    /// The quantified theorems among the hypotheses. They are dear to evaluate and should follow from the others, so
    /// only a counterexample is held against them.
    pub theorems: Vec<(Predicate, Label)>,
}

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

/// As a specifier writes it: without the types that an obligation spells out for its bound identifiers.
pub fn text(predicate: &Predicate) -> String {
    let typed = rossi::PrettyPrinter::new().print_formula_predicate(&predicate.strip_ascriptions());
    let after_type = |piece: &str| {
        let mut depth = 0;
        let ends = |c: char| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth < 0 || depth == 0 && ",·↦∣".contains(c)
        };
        piece.find(ends).map_or(piece.len(), |end| piece[..end].trim_end().len())
    };
    typed
        .split('⦂')
        .enumerate()
        .map(|(index, piece)| if index == 0 { piece } else { &piece[after_type(piece)..] })
        .collect()
}

/// The conjuncts of the goal's negation. Its outer bound identifiers become free, and are added to `unknowns`.
fn negation(goal: &Predicate, compiler: &mut Compiler, unknowns: &mut Vec<Unknown>) -> Result<Vec<Pred>, String> {
    match goal.kind() {
        PredicateKind::Quantified { op: QuantPredOp::Forall, decls, .. } => {
            let mut names = Vec::new();
            for declaration in decls {
                // No identifier of a project can be spelled so.
                let name = format!("#{}", unknowns.len());
                let of = declaration.ty().ok_or("a bound identifier has no type")?;
                unknowns.push(Unknown { slot: compiler.slot(&name), of: compiler.of_type(of)? });
                names.push(Some(goal.factory().free_identifier(name, None, Some(of.clone()))));
            }
            negation(&goal.instantiate(&names), compiler, unknowns)
        }
        PredicateKind::Binary { op: BinaryPredOp::LImp, left, right } => {
            Ok([conjuncts(&compiler.closed(left)?), negation(right, compiler, unknowns)?].concat())
        }
        _ => Ok(conjuncts(&not(compiler.closed(goal)?))),
    }
}

/// The hypotheses in order, each pin before the first that mentions its identifier, and each with its component.
fn hypotheses<'a>(
    sequent: &ProverSequent,
    labels: &'a Labels,
    pins: &[Pin],
) -> Result<Vec<(Predicate, Option<&'a str>)>, String> {
    let mut all: Vec<(Predicate, Option<&str>)> =
        sequent.hyp_iter().map(|hypothesis| (hypothesis.clone(), None)).collect();
    // A well-definedness lemma has no label, and goes with the clause after it.
    let is_guard =
        |(hypothesis, _): &(Predicate, _)| labels.get(hypothesis).is_some_and(|label| label.component.is_none());
    let (shared, mut component) = (all.iter().position(is_guard).unwrap_or(all.len()), None);
    for (hypothesis, owner) in all[..shared].iter_mut().rev() {
        component = labels.get(hypothesis).and_then(|label| label.component.as_deref()).or(component);
        *owner = component;
    }
    for pin in pins.iter().filter(|pin| sequent.type_env().contains(&pin.name)) {
        let checked = pin.predicate.type_check(sequent.type_env());
        let typed = checked.typed.filter(|_| checked.inferred.is_empty());
        let typed =
            typed.ok_or_else(|| format!("{} is not well typed, or has an unknown name in it", text(&pin.predicate)))?;
        let place = all
            .iter()
            .position(|(hypothesis, _)| hypothesis.free_identifiers().contains(&pin.name))
            .unwrap_or(all.len());
        all.insert(place, (typed, all.get(place).and_then(|next| next.1)));
    }
    Ok(all)
}

/// The identifiers among `slots` that are new, with the carrier sets of their types.
pub fn introduce(
    compiler: &mut Compiler,
    types: &SealedTypeEnvironment,
    slots: Slots,
    seen: &mut Slots,
) -> Result<Vec<Unknown>, String> {
    let mut unknowns = Vec::new();
    for slot in slots {
        if seen.insert(slot) {
            let of: &source::Type = types.get(compiler.name(slot)).ok_or("an identifier has no type")?;
            let (of, mut carriers) = (compiler.of_type(of)?, Slots::new());
            of.add_carriers(&mut carriers);
            unknowns.extend(introduce(compiler, types, carriers, seen)?);
            unknowns.push(Unknown { slot, of });
        }
    }
    Ok(unknowns)
}

impl Sequent {
    pub fn new(
        sequent: &ProverSequent,
        labels: &Labels,
        pins: &[Pin],
        compiler: &mut Compiler,
        layers: &mut Layers,
    ) -> Result<Self, String> {
        let (all, types) = (hypotheses(sequent, labels, pins)?, sequent.type_env());
        let large = definitions::of_large_sets(all.iter().map(|(hypothesis, _)| hypothesis), compiler);
        let written_in = |predicate: &Predicate| {
            if large.is_empty() { predicate.clone() } else { predicate.substitute_free_idents(&large) }
        };
        let stated_goal = written_in(sequent.goal());
        let goal = compiler.closed(&stated_goal)?;
        let (mut parent, mut seen, mut stated_hypotheses, mut theorems) = (None, Slots::new(), Vec::new(), Vec::new());
        let mut build = |group: &[(Predicate, Option<&str>)], more: Option<Slots>| {
            let (mut given, mut unknowns) = (Vec::new(), Vec::new());
            for (hypothesis, _) in group {
                let (label, original, hypothesis) = (labels.get(hypothesis), hypothesis, &written_in(hypothesis));
                if hypothesis != original && definitions::is_trivial(hypothesis) {
                    continue;
                }
                let compiled = compiler.closed(hypothesis)?;
                if let Some(label) = label.filter(|label| label.is_theorem && matches!(*compiled, Compiled::ForAll(_)))
                    && compiled.slots().is_subset(&seen)
                {
                    theorems.push((hypothesis.clone(), label.clone()));
                    continue;
                }
                stated_hypotheses.push(hypothesis.clone());
                let label = label.map(|label| label.name.clone());
                for predicate in conjuncts(&compiled) {
                    unknowns.extend(introduce(compiler, types, predicate.slots(), &mut seen)?);
                    given.push(Conjunct { predicate, stated: hypothesis.clone(), label: label.clone() });
                }
            }
            let is_shared = more.is_none();
            unknowns.extend(introduce(compiler, types, more.unwrap_or_default(), &mut seen)?);
            let layer = Layer::new(parent.take(), unknowns, given);
            Ok::<_, String>(Arc::clone(parent.insert(if is_shared { layers.share(layer) } else { Arc::new(layer) })))
        };
        let (shared, own) = all.split_at(all.iter().rposition(|(_, owner)| owner.is_some()).map_or(0, |last| last + 1));
        for group in shared.chunk_by(|a, b| a.1 == b.1) {
            build(group, None)?;
        }
        let last = build(own, Some(goal.slots()))?;
        let mut witnesses = Vec::new();
        let opposite = negation(&stated_goal, compiler, &mut witnesses)?.into_iter();
        let stated = |predicate| Conjunct { predicate, stated: stated_goal.clone(), label: None };
        let negated = last.extended(witnesses, opposite.map(stated).collect());
        Ok(Self { last, negated, goal, stated_goal, stated_hypotheses, theorems })
    }
}
