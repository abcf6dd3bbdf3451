//! Values for the carrier sets and constants of a machine.
//!
//! They are a counterexample to `axioms ⊢ ⊥`, so both engines look for them and the evaluator confirms and shrinks them.
//! The smallest instance is often too small for anything to happen. So where the axioms allow it, a carrier set gets two
//! elements, a number is at least 2, and a set is not empty.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use railcheck_harness::Search;
use rossi::formula::tag::LiteralPredOp;
use rossi::formula::{Predicate, SealedTypeEnvironment, Type};
use rossi_build::sc_model::CheckedMachine;
use rossi_prove::ProverSequent;

use super::Setting;
use crate::bounded::{self, Problems, Wanted};
use crate::compile::Compiler;
use crate::counterexample::Confirmed;
use crate::definitions::Definitions;
use crate::hypotheses::{Hypothesis, Label, Pin};
use crate::notation::{Datum, text};
use crate::options::{Limits, Options};
use crate::project::Project;
use crate::sequent::{Sequent, Workshop};
use crate::setup::Setup;
use crate::syntax::{Slot, Slots};
use crate::value::Value;
use crate::verdict;

/// So many wishes are tried one by one, if they cannot all be met.
const WISHES: usize = 12;
/// The budget of the random search for the constants.
const CASES: u64 = 200;
const SIZE_FOR_WISHES: u32 = 4;
/// What stands for the name of an element in a formula. The name itself may be any text.
const ELEMENT: &str = "element_of_a_trace_";

pub struct Instance {
    pub compiler: Compiler,
    /// The constants that stay symbolic.
    pub large: Arc<Definitions>,
    pub values: Vec<(Slot, Value)>,
    /// The elements of carrier sets that have a name.
    pub element_names: Vec<(Value, String)>,
    /// Each carrier set and constant with its value, but for those that only name an element.
    pub shown: Vec<(String, Datum)>,
    /// The constants that are shown in words alone.
    pub symbolic: Vec<(String, String)>,
}

/// What the constants must meet.
#[derive(Clone)]
struct Demands {
    types: SealedTypeEnvironment,
    clauses: Vec<(Label, Predicate)>,
    /// The names that the stand-ins for elements have, by their numbers.
    elements: Vec<String>,
}

fn is_carrier(name: &str, of: &Type) -> bool {
    *of == Type::pow(Type::given(name))
}

/// Adds the names of elements in the value to those of their carrier sets.
pub(super) fn note_elements(value: &Datum, of: &Type, found: &mut BTreeMap<String, BTreeSet<String>>) {
    match (value, of) {
        (Datum::Element(name), Type::Given(carrier)) => {
            _ = found.entry(carrier.clone()).or_default().insert(name.clone())
        }
        (Datum::Pair(pair), Type::Prod(left, right)) => {
            note_elements(&pair.0, left, found);
            note_elements(&pair.1, right, found);
        }
        (Datum::Set(elements), Type::Pow(base)) => {
            elements.iter().for_each(|element| note_elements(element, base, found))
        }
        _ => {}
    }
}

impl Demands {
    fn add(&mut self, name: &str, formula: &str) -> Result<(), String> {
        let parsed = Pin::parse(name, formula)?.predicate;
        let checked = parsed.type_check(&self.types);
        let typed = checked.typed.filter(|_| checked.inferred.is_empty());
        let typed = typed
            .ok_or_else(|| format!("{name}: {} is not well typed, or has an unknown name in it", text(&parsed)))?;
        self.clauses.push((Label { name: name.to_owned(), component: None, is_theorem: false, proof: None }, typed));
        Ok(())
    }

    /// The identifier for an element: the constant of that name, or else a new one.
    fn element(&mut self, name: &str, of: &Type) -> String {
        if self.types.get(name) == Some(of) {
            return name.to_owned();
        }
        let known = |&number: &usize| {
            self.elements[number] == name && self.types.get(&format!("{ELEMENT}{number}")) == Some(of)
        };
        let number = (0..self.elements.len()).find(known).unwrap_or(self.elements.len());
        if number == self.elements.len() {
            self.elements.push(name.to_owned());
            let mut types = self.types.to_builder();
            types.insert(format!("{ELEMENT}{number}"), of.clone());
            self.types = types.into_snapshot();
        }
        format!("{ELEMENT}{number}")
    }

    fn formula_for(&mut self, value: &Datum, of: &Type) -> Option<String> {
        Some(match (value, of) {
            (Datum::Bool(_), Type::Bool) | (Datum::Int(_), Type::Int) => format!("({value})"),
            (Datum::Element(name), Type::Given(_)) => self.element(name, of),
            (Datum::Pair(pair), Type::Prod(left, right)) => {
                format!("({} ↦ {})", self.formula_for(&pair.0, left)?, self.formula_for(&pair.1, right)?)
            }
            (Datum::Set(_), Type::Pow(base)) if **base == Type::Int && value.as_range().is_some() => {
                format!("({value})")
            }
            (Datum::Set(elements), Type::Pow(base)) => {
                let elements =
                    elements.iter().map(|element| self.formula_for(element, base)).collect::<Option<Vec<_>>>()?;
                format!("{{{}}}", elements.join(", "))
            }
            _ => return None,
        })
    }

    /// `elements` are the names that occur anywhere, for each carrier set.
    fn add_values(
        &mut self,
        values: &[(String, Datum)],
        mut elements: BTreeMap<String, BTreeSet<String>>,
    ) -> Result<(), String> {
        let mut listed = BTreeSet::new();
        for (name, value) in values {
            let of = self.types.get(name).ok_or_else(|| format!("there is no constant {name}"))?.clone();
            let formula = self.formula_for(value, &of).ok_or_else(|| format!("{name}: {value} is not of its type"))?;
            note_elements(value, &of, &mut elements);
            if is_carrier(name, &of) {
                listed.insert(name);
                let Datum::Set(own) = value else { continue };
                let parts = own.iter().filter_map(|element| self.formula_for(&Datum::Set(vec![element.clone()]), &of));
                let parts: Vec<String> = parts.collect();
                self.add(&format!("the given {name}"), &format!("partition({name}, {})", parts.join(", ")))?;
            } else {
                self.add(&format!("the given {name}"), &format!("{name} = {formula}"))?;
            }
        }
        // Different names are different elements, also of a carrier set that is not listed.
        for (carrier, names) in elements.iter().filter(|(carrier, _)| !listed.contains(carrier)) {
            let names: Vec<String> = names.iter().map(|name| self.element(name, &Type::given(carrier))).collect();
            let parts = names.iter().map(|name| format!("{{{name}}}")).collect::<Vec<_>>().join(", ");
            self.add(&format!("the elements of {carrier}"), &format!("partition({{{}}}, {parts})", names.join(", ")))?;
        }
        Ok(())
    }

    fn prepare(&self, scope: Option<Limits>) -> Result<(Setup, Sequent), String> {
        let mut search = Search::default();
        search.cases = CASES;
        let mut workshop = Workshop::default();
        workshop.problems = Some(Problems::default());
        let hypotheses = self.clauses.iter().map(|(label, typed)| Hypothesis {
            predicate: typed.strip_ascriptions(),
            label: Some(label),
            owner: None,
        });
        let goal = rossi::formula::FormulaFactory::default_factory().literal_predicate(LiteralPredOp::BFalse, None);
        let stated = ProverSequent::new(self.types.clone(), [], [], [], goal);
        let sequent = workshop.sequent(&stated, hypotheses.collect())?;
        Ok((Setup::new(workshop.compiler, search, &Options { scope, ..Options::default() }), sequent))
    }

    fn solve(&self) -> Result<Instance, String> {
        let (setup, sequent) = self.prepare(None)?;
        let searched = verdict::reach(&setup, "constants", &sequent);
        let why = searched.outcome.reason.unwrap_or_default().replace("the hypotheses have", "they have");
        let found = searched
            .counterexample
            .ok_or_else(|| format!("no values of the constants were found that meet the axioms: {why}"))?;
        Ok(self.instance(setup, &sequent, found))
    }

    /// With the solver alone, which soon gives up.
    fn solve_with(&self, wishes: &[String]) -> Option<Instance> {
        let mut demands = self.clone();
        wishes.iter().try_for_each(|wish| demands.add("a wish", wish)).ok()?;
        let (setup, sequent) = demands.prepare(Some(Limits::briefly(SIZE_FOR_WISHES))).ok()?;
        let found = bounded::decide(&setup, &sequent, &setup.clock(), Wanted::Counterexample).refutation?;
        Some(self.instance(setup, &sequent, found))
    }

    fn instance(&self, setup: Setup, sequent: &Sequent, found: Confirmed) -> Instance {
        let compiler = setup.into_compiler();
        let mut element_names = found.element_names;
        let stand_in = |slot: Slot| {
            compiler
                .name(slot)
                .strip_prefix(ELEMENT)
                .and_then(|number| self.elements.get(number.parse::<usize>().ok()?))
        };
        element_names.retain(|(_, name)| !name.starts_with(ELEMENT));
        let of_trace = found.values.iter().filter_map(|(slot, value)| Some((value.clone(), stand_in(*slot)?.clone())));
        element_names.splice(..0, of_trace);

        let names = crate::notation::Names { compiler: &compiler, elements: &element_names };
        let is_named_by_constants =
            |value: &Value| element_names.iter().any(|(element, name)| element == value && self.types.contains(name));
        let mut shown = Vec::new();
        for (slot, value) in found
            .values
            .iter()
            .filter(|(slot, _)| self.types.contains(compiler.name(*slot)) && stand_in(*slot).is_none())
        {
            let name = compiler.name(*slot);
            let datum = names.datum(value);
            let is_enumerated = self.types.get(name).is_some_and(|of| is_carrier(name, of))
                && value.elements().is_ok_and(|elements| elements.iter().all(is_named_by_constants));
            if !is_enumerated && datum != Datum::Element(name.to_owned()) {
                shown.push((name.to_owned(), datum));
            }
        }
        let mut symbolic = sequent.large.in_words();
        for (name, words) in
            symbolic.iter_mut().filter(|(name, _)| sequent.tables.iter().any(|(table, _)| table == name))
        {
            *words = found.example.json[&*name].as_str().unwrap_or_default().to_owned();
        }
        Instance { compiler, large: Arc::clone(&sequent.large), values: found.values, element_names, shown, symbolic }
    }

    /// What would make the instance less trivial.
    fn wishes(&self, instance: &Instance, setting: &Setting) -> Vec<String> {
        let is_given = |name: &String| {
            setting.sets.iter().any(|(set, _)| set == name)
                || setting.constants.iter().any(|(constant, _)| constant == name)
        };
        let wish = |(name, value): &(String, Datum)| match value {
            _ if is_given(name) => None,
            Datum::Set(elements) if self.types.get(name).is_some_and(|of| is_carrier(name, of)) => {
                (elements.len() == 1).then(|| format!("card({name}) > 1"))
            }
            Datum::Set(elements) if elements.is_empty() => Some(format!("{name} ≠ ∅")),
            Datum::Int(0 | 1) => Some(format!("{name} > 1")),
            _ => None,
        };
        instance.shown.iter().filter_map(wish).collect()
    }
}

impl Project {
    fn demands(&self, machine: &CheckedMachine, setting: &Setting) -> Result<Demands, String> {
        let visible = self.visible_from(machine.name());
        let mut contexts: Vec<_> =
            self.model.contexts.values().filter(|context| visible.contains(context.name())).collect();
        contexts.sort_by_key(|context| (context.ancestors().len(), context.name()));
        let mut types = rossi::formula::TypeEnvironmentBuilder::new();
        let mut clauses = Vec::new();
        for context in &contexts {
            context.env().iter().for_each(|(name, of)| types.insert(name, of.clone()));
            for axiom in context.record.axioms.iter().filter(|axiom| !axiom.is_theorem) {
                let name = format!("{}/{}", context.name(), axiom.label.trim());
                let label = Label { name, component: Some(context.name().to_owned()), is_theorem: false, proof: None };
                clauses.push((label, axiom.typed.clone()));
            }
        }
        let is_unknown = |skipped: &&String| clauses.iter().all(|(label, _)| label.name != **skipped);
        if let Some(skipped) = setting.skipped_axioms.iter().find(is_unknown) {
            let hint = railcheck_text::suggest::did_you_mean(skipped, clauses.iter().map(|(label, _)| &*label.name));
            return Err(format!("{} sees no axiom {skipped}{hint}", machine.name()));
        }
        clauses.retain(|(label, _)| !setting.skipped_axioms.contains(&label.name));

        let mut demands = Demands { types: types.into_snapshot(), clauses, elements: Vec::new() };
        let sizes = setting.sets.iter().map(|(name, size)| (name, true, format!("card({name}) = {size}")));
        let values = setting.constants.iter().map(|(name, value)| (name, false, format!("{name} = ({value})")));
        for (name, is_set, formula) in sizes.chain(values) {
            if demands.types.get(name).is_none_or(|of| is_carrier(name, of) != is_set) {
                return Err(format!(
                    "{} sees no {} {name}",
                    machine.name(),
                    if is_set { "carrier set" } else { "constant" }
                ));
            }
            demands.add(&format!("the given {name}"), &formula)?;
        }
        Ok(demands)
    }

    /// `elements` are names that elements of the carrier sets must be there for.
    pub(super) fn instance(
        &self,
        machine: &CheckedMachine,
        setting: &Setting,
        elements: BTreeMap<String, BTreeSet<String>>,
    ) -> Result<Instance, String> {
        let is_from_elsewhere = !(setting.values.is_empty() && elements.is_empty());
        let mut demands = self.demands(machine, setting)?;
        demands.add_values(&setting.values, elements)?;
        // A name that no axiom mentions needs a value too.
        let mentioned: BTreeSet<&String> =
            demands.clauses.iter().flat_map(|(_, clause)| clause.free_identifiers()).collect();
        let names = demands.types.iter().map(|(name, _)| name.to_owned());
        let unmentioned: BTreeSet<String> = names.filter(|name| !mentioned.contains(name)).collect();
        unmentioned.iter().try_for_each(|name| demands.add(name, &format!("{name} ∈ {{{name}}}")))?;

        let mut instance = demands.solve()?;
        let wishes = if is_from_elsewhere { Vec::new() } else { demands.wishes(&instance, setting) };
        if let Some(better) = (!wishes.is_empty()).then(|| demands.solve_with(&wishes)).flatten() {
            return Ok(better);
        }
        let mut granted = Vec::new();
        for wish in wishes.iter().take(if wishes.len() > 1 { WISHES } else { 0 }) {
            granted.push(wish.clone());
            match demands.solve_with(&granted) {
                Some(better) => instance = better,
                None => _ = granted.pop(),
            }
        }
        Ok(instance)
    }
}

impl Instance {
    pub fn slots(&self) -> Slots {
        self.values.iter().map(|&(slot, _)| slot).collect()
    }
}
