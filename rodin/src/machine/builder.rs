//! Compiles a machine for one instance of its constants.

use std::collections::{BTreeMap, BTreeSet};

use railcheck_text::suggest::did_you_mean;
use rossi::formula::{self as source, AssignmentKind};
use rossi_build::sc_model::{CheckedMachine, EventDecl};

use super::Setting;
use super::instance::Instance;
use super::program::{Action, Assertion, Effect, Event, INITIALISATION, MOST_VARIABLES, Machine, Named, Property};
use super::query::{Keys, Query};
use super::shortcuts::shortcuts;
use super::window::Window;
use crate::hypotheses::Pin;
use crate::notation::text;
use crate::project::Project;
use crate::solve::Unknown;
use crate::syntax::{Expr, Pred, Predicate, Reads, Slot, Slots, conjuncts, not};

struct Builder<'a> {
    instance: Instance,
    keys: Keys,
    variables: Vec<Named>,
    unchecked: Vec<(String, String)>,
    setting: &'a Setting,
    machine: &'a CheckedMachine,
}

impl Builder<'_> {
    fn compile(&mut self, name: &str, predicate: &source::Predicate) -> Result<Pred, String> {
        let written = self.instance.large.written_in_goal(&predicate.strip_ascriptions());
        self.instance.compiler.closed(&written).map_err(|cause| format!("{name}: {cause}"))
    }

    fn named(&mut self, name: &str, of: &source::Type) -> Result<Named, String> {
        let compiler = &mut self.instance.compiler;
        let of = compiler.of_type(of).map_err(|cause| format!("{name}: {cause}"))?;
        Ok(Named { name: name.to_owned(), unknown: Unknown { slot: compiler.slot(name), of } })
    }

    /// The error names an identifier that has no value in a state.
    fn property(&mut self, name: &str, typed: &source::Predicate) -> Result<Result<Property, String>, String> {
        let predicate = self.compile(name, typed)?;
        let lemma = self.compile(name, &typed.wd_lemma())?;
        let slots = predicate.slots();
        let is_known = |slot: &&Slot| self.keys.constants.contains(slot) || self.keys.variables.contains(slot);
        if let Some(&gone) = slots.iter().find(|slot| !is_known(slot)) {
            return Ok(Err(format!("{} has no variable {}", self.machine.name(), self.instance.compiler.name(gone))));
        }
        Ok(Ok(Property {
            name: name.to_owned(),
            text: text(typed),
            key: self.keys.reading(&slots),
            predicate,
            lemma,
            is_dear: false,
        }))
    }

    /// A predicate that the user has given.
    fn given(&mut self, name: &str, formula: &str) -> Result<Property, String> {
        let parsed = Pin::parse(name, formula)?.predicate;
        let checked = parsed.type_check(&self.machine.env().sealed());
        if let Some((unknown, _)) = checked.inferred.iter().next() {
            let hint = did_you_mean(unknown, self.machine.env().iter().map(|(known, _)| known));
            return Err(format!("{formula}: {} has no variable or constant {unknown}{hint}", self.machine.name()));
        }
        let typed =
            checked.typed.ok_or_else(|| format!("{formula} is not well typed, or has an unknown name in it"))?;
        self.property(name, &typed)?.map_err(|cause| format!("{formula}: {cause}"))
    }

    fn invariants(&mut self, machines: &[&CheckedMachine]) -> Result<Vec<Property>, String> {
        let mut properties = Vec::new();
        for machine in machines {
            for invariant in &machine.record.invariants {
                let name = format!("{}/{}", machine.name(), invariant.label.trim());
                match self.property(&name, &invariant.typed)? {
                    Ok(property) => {
                        let is_dear = invariant.is_theorem
                            && property.predicate.has_quantifier()
                            && !self.setting.checks_theorems;
                        properties.push(Property { is_dear, ..property });
                    }
                    Err(cause) => self.unchecked.push((name, cause)),
                }
            }
        }
        for formula in &self.setting.invariants {
            properties.push(self.given("the given invariant", formula)?);
        }
        Ok(properties)
    }

    fn place_of(&self, identifier: &source::Expression) -> Result<usize, String> {
        let name = identifier.free_identifiers().first().map_or("", String::as_str);
        self.variables.iter().position(|variable| variable.name == name).ok_or_else(|| format!("{name} is no variable"))
    }

    fn choice(&mut self, name: &str, places: &[usize], given: &[Pred]) -> Effect {
        let after = |&place: &usize| {
            let Named { name, unknown } = &self.variables[place];
            Unknown { slot: self.instance.compiler.slot(&format!("{name}'")), of: unknown.of.clone() }
        };
        let unknowns: Vec<Unknown> = places.iter().map(after).collect();
        let outputs = unknowns.iter().map(|unknown| unknown.slot).collect();
        let query = Query::new(name.to_owned(), &unknowns, given, &outputs, &mut self.keys);
        let place_of = |slot: &Slot| unknowns.iter().position(|unknown| unknown.slot == *slot).map(|at| places[at]);
        Effect::Chooses(query.outputs.iter().filter_map(place_of).collect(), Box::new(query))
    }

    fn action(&mut self, name: &str, effect: Effect, lemma: &Pred) -> Action {
        let mut reads = lemma.slots();
        if let Effect::Becomes(_, value) = &effect {
            value.add_slots(&mut reads);
        }
        Action { name: name.to_owned(), effect, lemma: Pred::clone(lemma), key: self.keys.reading(&reads) }
    }

    fn actions(&mut self, event: &EventDecl, prefix: &str) -> Result<Vec<Action>, String> {
        let mut actions = Vec::new();
        for (label, assignment) in
            event.actions.iter().filter_map(|action| Some((&action.label, action.typed.as_ref()?)))
        {
            let name = format!("{prefix}/{}", label.trim());
            let lemma = self.compile(&name, &assignment.wd_lemma())?;
            let places = assignment.assigned_identifiers().iter().map(|identifier| self.place_of(identifier));
            let places = places.collect::<Result<Vec<_>, _>>()?;
            // The before-after predicate of `x, y ≔ a, b` is `x' = a ∧ y' = b`.
            let given = conjuncts(&self.compile(&name, &assignment.ba_predicate())?);
            let values = given.iter().map(|equation| match &**equation {
                Predicate::Relation(_, _, value) => Some(Expr::clone(value)),
                _ => None,
            });
            let effects = match values.collect::<Option<Vec<Expr>>>() {
                Some(values) if matches!(assignment.kind(), AssignmentKind::BecomesEqualTo { .. }) => {
                    places.into_iter().zip(values).map(|(place, value)| Effect::Becomes(place, value)).collect()
                }
                _ => vec![self.choice(&name, &places, &given)],
            };
            actions.extend(effects.into_iter().map(|effect| self.action(&name, effect, &lemma)));
        }
        // A variable that the initialisation forgets may have any value.
        let assigned: Vec<usize> = actions.iter().flat_map(Action::targets).copied().collect();
        for place in
            (0..self.variables.len()).filter(|place| event.label == INITIALISATION && !assigned.contains(place))
        {
            let name = format!("{prefix}, which leaves {} open", self.variables[place].name);
            let effect = self.choice(&name, &[place], &[]);
            actions.push(self.action(&name, effect, &Pred::new(Predicate::Literal(true))));
        }
        Ok(actions)
    }

    /// Whether the conjuncts can be met at all.
    fn existence(&mut self, name: &str, parameters: &[Unknown], given: &[Pred]) -> Query {
        let slots: Slots = given.iter().flat_map(|conjunct| conjunct.slots()).collect();
        let read: Vec<Unknown> =
            parameters.iter().filter(|parameter| slots.contains(&parameter.slot)).cloned().collect();
        Query::new(name.to_owned(), &read, given, &Slots::new(), &mut self.keys)
    }

    fn event(&mut self, event: &EventDecl) -> Result<Event, String> {
        let prefix = format!("{}/{}", self.machine.name(), event.label.trim());
        let parameters =
            event.chain_parameters().into_iter().map(|parameter| self.named(&parameter.name, &parameter.ty));
        let parameters = parameters.collect::<Result<Vec<_>, _>>()?;
        let unknowns: Vec<Unknown> = parameters.iter().map(|parameter| parameter.unknown.clone()).collect();

        let mut given = Vec::new();
        let mut prefixes = Vec::new();
        let mut assertions = Vec::new();
        for guard in event.chain_guards() {
            let name = format!("{prefix}/{}", guard.label.trim());
            let predicate = self.compile(&name, &guard.typed)?;
            let mut claims =
                vec![(format!("{name} is not well defined"), self.compile(&name, &guard.typed.wd_lemma())?)];
            claims.extend(guard.is_theorem.then(|| (format!("the theorem {name} is false"), Pred::clone(&predicate))));
            for (failure, claim) in claims.into_iter().filter(|(_, claim)| !matches!(**claim, Predicate::Literal(true)))
            {
                let shortcuts = shortcuts(&claim, &given, &unknowns, &mut self.keys);
                let query = self.existence(&name, &unknowns, &[&given[..], &[not(claim)]].concat());
                assertions.push(Assertion { failure, query, shortcuts });
            }
            if !guard.is_theorem {
                given.extend(conjuncts(&predicate));
                let in_words = format!("{}: {}", guard.label.trim(), text(&guard.typed));
                prefixes.push((in_words, self.existence(&name, &unknowns, &given)));
            }
        }

        let actions = self.actions(event, &prefix)?;
        let mut reads: Slots = actions.iter().flat_map(Action::reads).collect();
        let mut guards = Query::new(format!("a guard of {prefix}"), &unknowns, &given, &reads, &mut self.keys);
        let queries = assertions.iter().map(|assertion| &assertion.query).chain([&guards]);
        let of_guards: Slots = queries.flat_map(|query| &query.key.reads).copied().collect();
        reads.retain(|slot| self.keys.variables.contains(slot));
        reads.extend(&of_guards);
        let key = self.keys.reading(&reads);
        let enabling = self.keys.reading(&of_guards).within(&key);
        guards.key = guards.key.within(&enabling);
        Ok(Event {
            name: event.label.trim().to_owned(),
            targets: actions.iter().flat_map(Action::targets).copied().collect(),
            enabling,
            key,
            parameters,
            guards,
            prefixes,
            assertions,
            actions,
        })
    }
}

impl Project {
    /// The names of its machines, in order.
    pub fn machines(&self) -> Vec<&str> {
        self.model.machines.keys().map(String::as_str).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The one of the projects that has the machine, and its name there. If several have it, the name needs the folder
    /// of one before it, as the ids of obligations do.
    pub fn with_machine<'a>(projects: &'a [Self], name: &'a str) -> Result<(&'a Self, &'a str), String> {
        let own_name = |project: &Self| name.strip_prefix(&project.prefix).unwrap_or(name);
        let having: Vec<&Self> =
            projects.iter().filter(|project| project.model.machines.contains_key(own_name(project))).collect();
        let full_names = |project: &Self| {
            project.machines().iter().map(|name| format!("{}{name}", project.prefix)).collect::<Vec<_>>()
        };
        match (&having[..], projects) {
            (&[project], _) | ([], [project]) => Ok((project, own_name(project))),
            ([], _) => Err(format!(
                "there is no machine {name}; there are {}",
                projects.iter().flat_map(full_names).collect::<Vec<_>>().join(", ")
            )),
            ([first, ..], _) => {
                Err(format!("several projects have a machine {name}; name one, as in {}{name}", first.prefix))
            }
        }
    }

    pub(super) fn checked_machine(&self, name: &str) -> Result<&CheckedMachine, String> {
        let unknown = || match (self.errors(), &self.machines()[..]) {
            ([], []) => "the project has no machine".to_owned(),
            ([], names) => format!("the project has no machine {name}; it has {}", names.join(", ")),
            (errors, _) => format!("the project has no machine {name} that can be read:\n{}", errors.join("\n")),
        };
        let machine = self.model.machines.get(name).ok_or_else(unknown)?;
        if self.is_inaccurate(name) {
            return Err(format!(
                "{name}, or a component that it builds on, has a static error:\n{}",
                self.errors().join("\n")
            ));
        }
        Ok(machine)
    }

    /// Finds values for the constants, and compiles the machine. The error is for the user.
    pub fn machine(&self, name: &str, setting: &Setting) -> Result<Machine, String> {
        self.machine_with_elements(name, setting, BTreeMap::new())
    }

    pub(super) fn machine_with_elements(
        &self,
        name: &str,
        setting: &Setting,
        elements: BTreeMap<String, BTreeSet<String>>,
    ) -> Result<Machine, String> {
        let machine = self.checked_machine(name)?;
        let instance = self.instance(machine, setting, elements)?;
        let literals_of_axioms = instance.compiler.literals.len();
        let keys = Keys { count: 0, constants: instance.slots(), variables: Slots::new() };
        let mut builder = Builder { instance, keys, variables: Vec::new(), unchecked: Vec::new(), setting, machine };
        for variable in machine.record.variables.iter().filter(|variable| variable.is_concrete) {
            let named = builder.named(&variable.name, &variable.ty)?;
            builder.keys.variables.insert(named.unknown.slot);
            builder.variables.push(named);
        }
        if builder.variables.len() > MOST_VARIABLES {
            return Err(format!("{name} has more variables than the limit of {MOST_VARIABLES}"));
        }

        let mut machines: Vec<_> =
            std::iter::successors(Some(machine), |machine| self.model.refined_machine(machine)).collect();
        machines.reverse();
        let invariants = builder.invariants(&machines)?;
        let target = setting.target.as_ref().map(|formula| builder.given("the state to reach", formula)).transpose()?;
        let mut declared: Vec<_> = machine.record.events.iter().collect();
        declared.sort_by_key(|event| event.label != INITIALISATION);
        if declared.first().is_none_or(|first| first.label != INITIALISATION) {
            return Err(format!("{name} has no {INITIALISATION}"));
        }
        let events = declared.into_iter().map(|event| builder.event(event)).collect::<Result<_, _>>()?;

        let Builder { instance, keys, variables, unchecked, .. } = builder;
        let around = || Window::around(&instance.compiler.literals[literals_of_axioms..], &instance.values).ends();
        Ok(Machine {
            name: name.to_owned(),
            window: setting.integers.unwrap_or_else(around),
            tables: keys.count,
            allows_deadlock: setting.allows_deadlock,
            instance,
            variables,
            invariants,
            target,
            events,
            unchecked,
        })
    }
}
