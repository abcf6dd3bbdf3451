//! Finds a model of a translation, telling the solver no more than it turns out to need.
//!
//! The solver starts with the goal alone. The inputs that it has not heard of keep the values of a known model, so a
//! hypothesis that is unconnected to the goal stays true and is never added. Each model is then tested twice:
//!
//! 1. The hypotheses that it breaks are added, the likeliest to matter first.
//! 2. Each open quantifier that it counts as true is put to a second solver, with all but its witness fixed. If that
//!    finds a counter-instance, the quantifier's instance there is added as a lemma.

use std::collections::BTreeSet;

use super::logic::{Assignment, Bit, Sat, Spent};
use super::translate::{Claim, Halt, Need, Open, Term, Translator};
use super::translation::{Fact, Translation};
use crate::syntax::{Predicate, Slots};

/// So many broken hypotheses are added at first, and then half as many more each time.
const FIRST_BATCH: usize = 4;
/// A fact whose translation took less effort than this is small.
const SMALL_FACT: u64 = 1500;
/// How often one solver is given lemmas before the search gives up.
const ROUNDS: usize = 80;
/// Evaluating this many gates is one step of effort.
const GATES_A_STEP: usize = 16;

const ONLY_IN_SCOPE: &str = "a quantifier could only be checked within the scope";
const UNSETTLED: &str = "a quantifier has too many instances that matter";

/// A model of the circuit.
pub struct Candidate {
    /// Why it may be no model of the formulas, if it may not.
    pub doubt: Option<&'static str>,
    /// The claims that it rests on.
    pub claims: Vec<usize>,
}

/// One solver, and what it has been told.
struct Query {
    sat: Sat,
    first_free: usize,
    required: Vec<Bit>,
}

impl Query {
    fn new(first_free: usize) -> Self {
        Self { sat: Sat::new(first_free), first_free, required: Vec::new() }
    }

    /// Says whether that was news.
    fn require(&mut self, translator: &Translator, bit: Bit, fixed: &Assignment) -> bool {
        let is_new = !self.required.contains(&bit);
        if is_new {
            self.sat.require(&translator.circuit, bit, fixed);
            self.required.push(bit);
        }
        is_new
    }

    fn solve(&mut self, translator: &mut Translator, values: &mut Assignment) -> Result<bool, Spent> {
        translator.effort.spend(((translator.circuit.size() - self.first_free) / GATES_A_STEP) as u64)?;
        self.sat.solve(&translator.circuit, values, &mut translator.effort)
    }
}

/// What the open quantifiers of one model have come to.
#[derive(Default)]
struct Review {
    lemmas: Vec<Bit>,
    /// Whether one of them is known to be wrong in the model.
    is_wrong: bool,
    doubt: Option<&'static str>,
}

/// Checks open quantifiers.
struct Reviewer<'a> {
    translator: &'a mut Translator,
    /// How many landmarks the formulas themselves have given.
    landmarks: usize,
}

impl Reviewer<'_> {
    /// Checks those that explain the values of the roots, as far as they were made from the gate `first` on.
    fn review(&mut self, roots: &[Bit], values: &Assignment, first: usize) -> Result<Review, Spent> {
        let mut review = Review::default();
        let mut waiting = self.translator.circuit.marks_under(roots, Some(values));
        let mut seen = BTreeSet::new();
        while let Some(number) = waiting.pop() {
            match self.translator.claims[number].clone() {
                _ if !seen.insert(number) => {}
                Claim::Untranslated(reason) => review.doubt = Some(reason),
                Claim::Open(open) if open.first_gate < first || values.of(open.is_refuted) => {}
                Claim::Open(open) => {
                    self.check(number, &open, values, &mut review)?;
                    // That check has taken the older claims within it as they are, whichever witness reads them.
                    let within = self.translator.circuit.marks_under(&[open.unmarked], None);
                    waiting.extend(within.into_iter().filter(|&inner| inner < open.first_claim));
                }
            }
        }
        Ok(review)
    }

    /// Looks for a counter-instance to a quantifier that is true in `values`.
    fn check(&mut self, number: usize, open: &Open, values: &Assignment, review: &mut Review) -> Result<(), Spent> {
        let mut other = values.clone();
        let mut query = Query::new(open.first_gate);
        query.require(self.translator, open.unmarked, values);
        for _ in 0..ROUNDS {
            if !query.solve(self.translator, &mut other)? {
                if !open.is_whole {
                    review.doubt = Some(ONLY_IN_SCOPE);
                    // The counter-instance may be a term whose value is beyond the scope.
                    self.add_lemmas(number, self.translator.likely_instances(open, self.landmarks), review)?;
                }
                return Ok(());
            }
            // The counter-instance may itself rest on quantifiers inside this one.
            let inner = self.review(&query.required, &other, open.first_gate)?;
            let news = inner.lemmas.iter().filter(|&&lemma| query.require(self.translator, lemma, values)).count();
            if news == 0 {
                let mut instances = self.translator.likely_instances(open, self.landmarks);
                instances.extend(self.translator.constant(open.witness, &mut other));
                review.is_wrong = true;
                return self.add_lemmas(number, instances, review);
            }
        }
        review.doubt = Some(UNSETTLED);
        Ok(())
    }

    fn add_lemmas(&mut self, number: usize, instances: Vec<Term>, review: &mut Review) -> Result<(), Spent> {
        for instance in instances {
            match self.translator.lemma(number, instance) {
                Ok(lemma) => review.lemmas.push(lemma),
                Err(Halt::Spent) => return Err(Spent),
                Err(Halt::Undefined | Halt::Unsupported(_)) => {}
            }
        }
        Ok(())
    }
}

pub struct Search {
    pub translation: Translation,
    /// The last model, or the one that the search starts from.
    pub values: Assignment,
    query: Query,
    /// The facts that the solver has not been told.
    untold: Vec<Fact>,
    /// The identifiers of those that it has.
    connected: Slots,
    has_goal: bool,
    /// How many broken facts it is told next.
    batch: usize,
}

impl Search {
    pub fn new(translation: Translation, values: Assignment) -> Self {
        let untold = translation.facts.clone();
        Self {
            translation,
            values,
            query: Query::new(0),
            untold,
            connected: Slots::new(),
            has_goal: false,
            batch: FIRST_BATCH,
        }
    }

    /// A search without a goal, which expects to find a model near the values that it starts from.
    pub fn for_a_model(translation: Translation, values: Assignment) -> Self {
        let mut search = Self::new(translation, values);
        search.query.sat.stays_close = true;
        search
    }

    pub fn require(&mut self, fact: &Fact) {
        self.query.require(&self.translation.translator, fact.bit, &self.values);
        self.connected.extend(fact.slots.iter());
    }

    /// Requires the goal to be false.
    pub fn negate(&mut self, goal: &Predicate) -> Result<(), Spent> {
        self.translation.translator.refuted_instances.clear();
        let negated = self.translation.fact(goal, Need::False)?;
        self.require(&negated);
        self.has_goal = true;
        self.untold.extend(self.translation.echoes()?);
        Ok(())
    }

    /// A small fact costs next to nothing, and may spare the solver many cases even if no model breaks it. Among those
    /// are the facts that cut symmetric cases.
    fn tell_small_connected_facts(&mut self) {
        loop {
            let is_wanted = |fact: &mut Fact| fact.cost < SMALL_FACT && !fact.slots.is_disjoint(&self.connected);
            let wanted: Vec<Fact> = self.untold.extract_if(.., is_wanted).collect();
            if wanted.is_empty() {
                return;
            }
            wanted.iter().for_each(|fact| self.require(fact));
        }
    }

    /// Whether the circuit has a model. Its open quantifiers are not checked.
    pub fn meet_the_facts(&mut self) -> Result<bool, Spent> {
        loop {
            self.tell_small_connected_facts();
            if !self.query.solve(&mut self.translation.translator, &mut self.values)? {
                return Ok(false);
            }
            let mut broken: Vec<Fact> = self.untold.extract_if(.., |fact| !self.values.of(fact.bit)).collect();
            if broken.is_empty() {
                return Ok(true);
            }
            broken.sort_by_cached_key(|fact| (fact.slots.difference(&self.connected).count(), fact.cost));
            let batch = broken.len().min(self.batch);
            self.batch += self.batch / 2;
            self.untold.extend(broken.drain(batch..));
            broken.iter().for_each(|fact| self.require(fact));
        }
    }

    /// `None` if there is no model. Otherwise it is left in `values`.
    pub fn find(&mut self) -> Result<Option<Candidate>, Spent> {
        // Landmarks shorten a proof. In the search for a mere model they only make the circuit larger.
        let landmarks = if self.has_goal { self.translation.translator.landmark_count() } else { 0 };
        for round in 0.. {
            if !self.meet_the_facts()? {
                break;
            }
            let translator = &mut self.translation.translator;
            let roots: Vec<Bit> =
                self.query.required.iter().copied().chain(self.untold.iter().map(|fact| fact.bit)).collect();
            let claims = translator.circuit.marks_under(&roots, Some(&self.values));
            let review = Reviewer { translator, landmarks }.review(&roots, &self.values, 0)?;
            let news =
                review.lemmas.iter().filter(|&&lemma| self.query.require(translator, lemma, &self.values)).count();
            if news == 0 || round == ROUNDS {
                translator.circuit.evaluate_new(&mut self.values);
                let doubt = if review.is_wrong { Some(UNSETTLED) } else { review.doubt };
                return Ok(Some(Candidate { doubt, claims }));
            }
        }
        Ok(None)
    }
}
