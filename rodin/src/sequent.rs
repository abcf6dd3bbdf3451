//! A proof obligation, ready to be searched.
//!
//! rossi gives a goal and one flat list of hypotheses. Most of those are the axioms and invariants that every obligation
//! of the machine has. So the list is cut up again by the component that each hypothesis comes from, and each run becomes
//! a layer that the obligations share. What remains, such as an event's guards, is a last layer of the sequent's own.

use std::collections::HashMap;
use std::sync::Arc;

use rossi::formula::tag::{BinaryPredOp, QuantPredOp};
use rossi::formula::{self as source, Predicate, PredicateKind, SealedTypeEnvironment};
use rossi_prove::ProverSequent;

use crate::compile::Compiler;
use crate::layers::{Conjunct, Layer, Layers};
use crate::proofs::Proof;
use crate::solve::Unknown;
use crate::syntax::{Pred, Predicate as Compiled, Reads, Slots, conjuncts, not};
use crate::{definitions, depth};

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

impl Pin {
    pub fn parse(name: &str, formula: &str) -> Result<Self, String> {
        depth::check_formula(formula).map_err(|cause| format!("{name}: {cause}"))?;
        let parsed = rossi::parse_predicate_str(formula);
        let predicate = parsed.map_err(|error| format!("{formula}: {}", depth::reworded(&error.to_string())))?;
        Ok(Self { name: name.to_owned(), predicate })
    }
}

pub struct Hypothesis<'a> {
    predicate: Predicate,
    /// The context or machine whose layer it goes into. Without one, it goes into the sequent's own.
    owner: Option<&'a str>,
}

/// As a specifier writes it: without the types that an obligation spells out for its bound identifiers.
pub fn text(predicate: &Predicate) -> String {
    let typed = rossi::PrettyPrinter::new().print_formula_predicate(&predicate.strip_ascriptions());
    let mut pieces = typed.split('⦂');
    let first = pieces.next().unwrap_or_default();
    std::iter::once(first).chain(pieces.map(after_type)).collect()
}

/// What follows the type that `piece` begins with. The type ends at a separator that is outside its brackets.
fn after_type(piece: &str) -> &str {
    let mut depth = 0;
    for (offset, c) in piece.char_indices() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth < 0 || (depth == 0 && ",·↦∣".contains(c)) {
            return &piece[piece[..offset].trim_end().len()..];
        }
    }
    ""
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

/// The hypotheses in order, each pin before the first that mentions its identifier. The error is a pin of the wrong type.
pub fn hypotheses<'a>(
    sequent: &ProverSequent,
    labels: &'a Labels,
    pins: &[Pin],
) -> Result<Vec<Hypothesis<'a>>, String> {
    let mut all: Vec<Hypothesis> =
        sequent.hyp_iter().map(|predicate| Hypothesis { predicate: predicate.clone(), owner: None }).collect();
    let is_guard =
        |hypothesis: &Hypothesis| labels.get(&hypothesis.predicate).is_some_and(|label| label.component.is_none());
    let first_guard = all.iter().position(is_guard).unwrap_or(all.len());
    // A well-definedness lemma has no label, and goes with the clause after it.
    let mut owner = None;
    for hypothesis in all[..first_guard].iter_mut().rev() {
        owner = labels.get(&hypothesis.predicate).and_then(|label| label.component.as_deref()).or(owner);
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
        all.insert(place, Hypothesis { predicate, owner });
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
            let of = compiler.of_type(of)?;
            let mut carriers = Slots::new();
            of.add_carriers(&mut carriers);
            unknowns.extend(introduce(compiler, types, carriers, seen)?);
            unknowns.push(Unknown { slot, of });
        }
    }
    Ok(unknowns)
}

/// Makes the layers of one sequent, from the first up.
struct Builder<'a> {
    compiler: &'a mut Compiler,
    types: &'a SealedTypeEnvironment,
    labels: &'a Labels,
    /// The definitions of the identifiers that are too large to have a value.
    large: HashMap<String, source::Expression>,
    /// The identifiers of the layers so far.
    seen: Slots,
    stated_hypotheses: Vec<Predicate>,
    theorems: Vec<(Predicate, Label)>,
}

impl Builder<'_> {
    fn with_definitions(&self, predicate: &Predicate) -> Predicate {
        if self.large.is_empty() { predicate.clone() } else { predicate.substitute_free_idents(&self.large) }
    }

    /// The layer of these hypotheses. It also gives values to those of `more` that have none yet.
    fn layer(&mut self, parent: Option<Arc<Layer>>, hypotheses: &[Hypothesis], more: Slots) -> Result<Layer, String> {
        let mut given = Vec::new();
        let mut unknowns = Vec::new();
        for Hypothesis { predicate: original, .. } in hypotheses {
            let label = self.labels.get(original);
            let stated = self.with_definitions(original);
            if stated != *original && definitions::is_trivial(&stated) {
                continue;
            }
            let compiled = self.compiler.closed(&stated)?;
            if let Some(theorem) = label.filter(|label| label.is_theorem)
                && matches!(*compiled, Compiled::ForAll(_))
                && compiled.slots().is_subset(&self.seen)
            {
                self.theorems.push((stated, theorem.clone()));
                continue;
            }
            for predicate in conjuncts(&compiled) {
                unknowns.extend(introduce(self.compiler, self.types, predicate.slots(), &mut self.seen)?);
                given.push(Conjunct {
                    predicate,
                    stated: stated.clone(),
                    label: label.map(|label| label.name.clone()),
                });
            }
            self.stated_hypotheses.push(stated);
        }
        unknowns.extend(introduce(self.compiler, self.types, more, &mut self.seen)?);
        Ok(Layer::new(parent, unknowns, given))
    }
}

impl Sequent {
    /// The error is a formula that cannot be compiled.
    pub fn new(
        sequent: &ProverSequent,
        hypotheses: &[Hypothesis],
        labels: &Labels,
        compiler: &mut Compiler,
        layers: &mut Layers,
    ) -> Result<Self, String> {
        let mut builder = Builder {
            large: definitions::of_large_sets(hypotheses.iter().map(|hypothesis| &hypothesis.predicate), compiler),
            compiler,
            types: sequent.type_env(),
            labels,
            seen: Slots::new(),
            stated_hypotheses: Vec::new(),
            theorems: Vec::new(),
        };
        let stated_goal = builder.with_definitions(sequent.goal());
        let goal = builder.compiler.closed(&stated_goal)?;

        let first_own = hypotheses.iter().rposition(|hypothesis| hypothesis.owner.is_some()).map_or(0, |last| last + 1);
        let (shared, own) = hypotheses.split_at(first_own);
        let mut parent = None;
        for of_one_component in shared.chunk_by(|a, b| a.owner == b.owner) {
            parent = Some(layers.share(builder.layer(parent, of_one_component, Slots::new())?));
        }
        let last = Arc::new(builder.layer(parent, own, goal.slots())?);

        let mut witnesses = Vec::new();
        let opposite = negation(&stated_goal, builder.compiler, &mut witnesses)?;
        let of_goal = |predicate| Conjunct { predicate, stated: stated_goal.clone(), label: None };
        let negated = last.extended(witnesses, opposite.into_iter().map(of_goal).collect());
        let Builder { stated_hypotheses, theorems, .. } = builder;
        Ok(Self { last, negated, goal, stated_goal, stated_hypotheses, theorems })
    }
}
