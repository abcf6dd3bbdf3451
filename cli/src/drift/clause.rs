//! One clause of the project against its namesake in the transliteration.

use std::sync::Arc;

use railcheck_generators::ertms::Situation;
use railcheck_harness::{Search, Truth, Verdict, obligation};
use railcheck_model::ertms::{Axiom, Development, Event, Guard, axioms};
use railcheck_rodin::Clause;

use super::cases::{Near, near, valuation};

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

impl Agreement {
    fn refuted(reason: String) -> Self {
        Self::Lacking { verdict: Verdict::Refuted, reason, notation: None }
    }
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
    fn applies(&self, c: &Situation) -> bool {
        let (all, e) = (usize::MAX, c.scope());
        let (axioms, invariants, guards) = match &self.ours {
            Ours::Axiom(index) => (*index, 0, &[][..]),
            Ours::Invariant(index) => (all, *index, &[][..]),
            Ours::Guard(event, index) => (all, all, &event.guards[..*index]),
            Ours::Action(event, _) => (all, all, &event.guards[..]),
        };
        c.level == self.level
            && self.axioms.iter().take(axioms).all(|(_, axiom)| axiom.holds(&c.instance) == Ok(true))
            && self.development.invariants(self.level).take(invariants).all(|invariant| invariant.holds(&e) == Ok(true))
            && Guard::all(guards, &e) == Ok(true)
    }

    /// How the two differ on the case, if they do.
    fn difference(&self, c: &Situation) -> Result<Option<String>, String> {
        let ours = match &self.ours {
            Ours::Axiom(index) => self.axioms[*index].1.holds(&c.instance).ok(),
            Ours::Invariant(index) => {
                self.development.invariants(self.level).nth(*index).and_then(|i| i.holds(&c.scope()).ok())
            }
            Ours::Guard(event, index) => event.guards[*index].holds(&c.scope()).ok(),
            Ours::Action(event, index) => {
                let (action, mut after) = (&event.actions[*index], c.state);
                let ours = action.apply(&c.scope(), &mut after).ok().map(|()| true);
                let value = railcheck_model::notation::shown(action.variable.get(&c.instance, &after));
                let differs = self.theirs.evaluate(&valuation(c, Some(&after)))? != ours;
                return Ok(
                    differs.then(|| format!("only the transliteration gives {} = {value}", action.variable.name()))
                );
            }
        };
        let theirs = self.theirs.evaluate(&valuation(c, None))?;
        Ok((theirs != ours)
            .then(|| format!("it is {} in the project, and {} in the transliteration", word(theirs), word(ours))))
    }
}

impl Comparison {
    pub fn run(&self, development: &Arc<Development>, search: &Search) -> Agreement {
        let (level, start) = (self.level, &development.machines[self.level].events[0]);
        let cases = match &self.ours {
            Ours::Axiom(_) => near(development, level, start, 0, Near::Constants),
            Ours::Invariant(_) => near(development, level, start, 0, Near::Variables),
            Ours::Guard(event, index) => near(development, level, event, *index, Near::Parameters),
            Ours::Action(event, _) => near(development, level, event, event.guards.len(), Near::Parameters),
        };
        let sample = cases.samples(search.seed, &self.id).next().expect("the samples have no end");
        let known = valuation(&sample, Some(&Default::default()));
        let assigned = if let Ours::Action(event, index) = &self.ours {
            Some(event.actions[*index].variable.name())
        } else {
            None
        };
        let is_foreign = |name: &&str| {
            !known.contains_key(*name) || name.strip_suffix('\'').is_some_and(|name| Some(name) != assigned)
        };
        if let Some(name) = self.theirs.identifiers().find(is_foreign) {
            return Agreement::refuted(format!("it mentions {name}, and the transliteration's does not"));
        }
        if self.theirs.is_choice {
            return Agreement::refuted("it leaves a choice, and the transliteration's does not".to_owned());
        }
        let (development, axioms) = (Arc::clone(development), axioms(development.reading, level));
        let judge =
            Arc::new(Judge { development, axioms, level, ours: self.ours.clone(), theirs: Arc::clone(&self.theirs) });
        let [hypotheses, remark] = [Arc::clone(&judge), Arc::clone(&judge)];
        let outcome = obligation(&self.id)
            .given(cases, move |c| hypotheses.applies(c))
            .showing(move |c| remark.difference(c).ok().flatten().unwrap_or_default())
            .then(move |c| judge.difference(c).map_or_else(Truth::Unknown, |difference| difference.is_none().into()))
            .search(search);
        if outcome.verdict.holds() {
            return Agreement::Found { undecided: outcome.undecided };
        }
        let notation = outcome.example.map(|example| example.text);
        Agreement::Lacking { verdict: outcome.verdict, reason: outcome.reason.unwrap_or_default(), notation }
    }
}
