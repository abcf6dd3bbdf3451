//! One clause of the project against its namesake in the transliteration.

use std::sync::Arc;

use railcheck_generators::ertms::Situation;
use railcheck_harness::{Generator, Search, Truth, Verdict, obligation};
use railcheck_model::ertms::{Action, Axiom, Development, Event, Guard, State, axioms};
use railcheck_model::notation::shown;
use railcheck_rodin::Clause;

use super::bridge::valuation;
use super::cases::{Near, near};

/// Our clause, by its place. A clause is compared where those before it hold, as it need have no value elsewhere.
#[derive(Clone)]
pub enum Ours {
    Axiom(usize),
    Invariant(usize),
    Guard(Event, usize),
    Action(Event, usize),
}

pub struct Comparison {
    pub id: String,
    pub level: usize,
    pub ours: Ours,
    pub theirs: Arc<Clause>,
}

/// How a comparison came out.
pub enum Agreement {
    /// On every case but so many, on which the project's clause could not be evaluated.
    Found { undecided: u64 },
    /// Why not, with the smallest case that shows it.
    Lacking { verdict: Verdict, reason: String, notation: Option<String> },
}

fn word(truth: Option<bool>) -> &'static str {
    truth.map_or("undefined", |truth| if truth { "true" } else { "false" })
}

struct Judge {
    development: Arc<Development>,
    axioms: Vec<Axiom>,
    level: usize,
    ours: Ours,
    theirs: Arc<Clause>,
}

impl Judge {
    /// Whether the clauses before ours hold.
    fn applies(&self, c: &Situation) -> bool {
        const ALL: usize = usize::MAX;
        let (axioms, invariants, guards) = match &self.ours {
            Ours::Axiom(index) => (*index, 0, &[][..]),
            Ours::Invariant(index) => (ALL, *index, &[][..]),
            Ours::Guard(event, index) => (ALL, ALL, &event.guards[..*index]),
            Ours::Action(event, _) => (ALL, ALL, &event.guards[..]),
        };
        let e = c.scope();
        c.level == self.level
            && self.axioms.iter().take(axioms).all(|(_, axiom)| axiom.holds(&c.instance) == Ok(true))
            && self.development.invariants(self.level).take(invariants).all(|invariant| invariant.holds(&e) == Ok(true))
            && Guard::all(guards, &e) == Ok(true)
    }

    /// How the two differ on the case, if they do. The error says why the project's clause could not be evaluated.
    fn difference(&self, c: &Situation) -> Result<Option<String>, String> {
        let ours = match &self.ours {
            Ours::Axiom(index) => self.axioms[*index].1.holds(&c.instance).ok(),
            Ours::Invariant(index) => {
                self.development.invariants(self.level).nth(*index).and_then(|i| i.holds(&c.scope()).ok())
            }
            Ours::Guard(event, index) => event.guards[*index].holds(&c.scope()).ok(),
            Ours::Action(event, index) => return self.difference_of_actions(&event.actions[*index], c),
        };
        let theirs = self.theirs.evaluate(&valuation(c, None)?)?;
        Ok((theirs != ours)
            .then(|| format!("it is {} in the project, and {} in the transliteration", word(theirs), word(ours))))
    }

    /// The project's action is a before-after predicate. It must be true of the state that ours gives.
    fn difference_of_actions(&self, action: &Action, c: &Situation) -> Result<Option<String>, String> {
        let mut after = c.state;
        let expected = action.apply(&c.scope(), &mut after).is_ok().then_some(true);
        if self.theirs.evaluate(&valuation(c, Some(&after))?)? == expected {
            return Ok(None);
        }
        let value = shown(action.variable.get(&c.instance, &after));
        Ok(Some(format!("only the transliteration gives {} = {value}", action.variable.name())))
    }
}

impl Comparison {
    fn cases(&self, development: &Arc<Development>) -> Generator<Situation> {
        let initialisation = &development.machines[self.level].events[0];
        match &self.ours {
            Ours::Axiom(_) => near(development, self.level, initialisation, 0, Near::Constants),
            Ours::Invariant(_) => near(development, self.level, initialisation, 0, Near::Variables),
            Ours::Guard(event, index) => near(development, self.level, event, *index, Near::Parameters),
            Ours::Action(event, _) => near(development, self.level, event, event.guards.len(), Near::Parameters),
        }
    }

    /// A difference that needs no search. Any case will do to tell which identifiers the transliteration has.
    fn plain_difference(&self, any_case: &Situation) -> Option<String> {
        let known = valuation(any_case, Some(&State::default())).ok()?;
        let assigned = match &self.ours {
            Ours::Action(event, index) => Some(event.actions[*index].variable.name()),
            _ => None,
        };
        let assigns_another = |name: &str| name.strip_suffix('\'').is_some_and(|variable| Some(variable) != assigned);
        if let Some(name) = self.theirs.identifiers().find(|name| !known.contains_key(*name) || assigns_another(name)) {
            return Some(format!("it mentions {name}, and the transliteration's does not"));
        }
        self.theirs.is_choice.then(|| "it leaves a choice, and the transliteration's does not".to_owned())
    }

    pub fn run(&self, development: &Arc<Development>, search: &Search) -> Agreement {
        let cases = self.cases(development);
        let any_case = cases.samples(search.seed, &self.id).next().expect("the samples have no end");
        if let Some(reason) = self.plain_difference(&any_case) {
            return Agreement::Lacking { verdict: Verdict::Refuted, reason, notation: None };
        }
        let judge = Arc::new(Judge {
            development: Arc::clone(development),
            axioms: axioms(development.reading, self.level),
            level: self.level,
            ours: self.ours.clone(),
            theirs: Arc::clone(&self.theirs),
        });
        let for_hypotheses = Arc::clone(&judge);
        let for_remark = Arc::clone(&judge);
        let outcome = obligation(&self.id)
            .given(cases, move |c| for_hypotheses.applies(c))
            .showing(move |c| for_remark.difference(c).ok().flatten().unwrap_or_default())
            .then(move |c| judge.difference(c).map_or_else(Truth::Unknown, |difference| difference.is_none().into()))
            .search(search);
        if outcome.verdict.holds() {
            return Agreement::Found { undecided: outcome.undecided };
        }
        let notation = outcome.example.map(|example| example.text);
        Agreement::Lacking { verdict: outcome.verdict, reason: outcome.reason.unwrap_or_default(), notation }
    }
}
