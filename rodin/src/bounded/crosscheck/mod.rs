//! Holds the translation against the evaluator. A wrong translation would give a false `exhausted`, and nothing else
//! would notice.
//!
//! A case is a few identifiers with few values each, a hypothesis and a goal. The evaluator goes through all the values.
//! The solver is then asked whether the goal can be true, and whether it can be false. It must not deny a model that the
//! evaluator has met, and must not be sure of one that the evaluator rejects.
//!
//! Some identifiers are pinned to one value. The translator is not let to see that, and gives them terms for a wider type.

mod formulas;
#[cfg(test)]
mod tests;

use formulas::{Dice, Sort, Writer};
use rossi::formula::{self as source, SealedTypeEnvironment, TypeEnvironmentBuilder};

use super::logic::{Assignment, Effort};
use super::problem::Part;
use super::refine::Search;
use super::scope::Scope;
use super::translate::{Claim, Need};
use super::translation::Translation;
use crate::clock::Clock;
use crate::compile::Compiler;
use crate::eval::Env;
use crate::layers::Conjunct;
use crate::notation::Names;
use crate::sequent::introduce;
use crate::syntax::{Pred, Predicate, Slot, Slots, conjuncts};
use crate::value::{NoValue, Value};

const FUEL: u64 = 2_000_000;
const EFFORT: u64 = 1_000_000;
/// The most combinations of values that are gone through, for one size of `S`.
const COMBINATIONS: usize = 150;
const LARGEST_CARRIER: u32 = 3;

/// An identifier that a case may have.
struct Identifier {
    name: &'static str,
    sort: Sort,
    /// Its values.
    few: &'static str,
    /// Sets that have those values and more, and lead to other representations.
    wider: &'static [&'static str],
}

fn identifiers() -> Vec<Identifier> {
    use Sort::{Bool, Colour, Int, Thing};
    let one = |name, sort, few, wider| Identifier { name, sort, few, wider };
    vec![
        one("n", Int, "−3‥4", &["ℤ", "−500‥500"]),
        one("m", Int, "0‥3", &["ℕ", "ℤ"]),
        one("b", Bool, "BOOL", &["BOOL"]),
        one("c", Colour, "C", &["C"]),
        one("y", Thing, "S", &[]),
        one("z", Thing, "S", &[]),
        one("u", Thing.set(), "ℙ(S)", &[]),
        one("g", Thing.to(Int).set(), "S → 0‥1", &[]),
        one("h", Thing.to(Thing).set(), "S ⤔ S", &[]),
        one("s", Int.set(), "ℙ(0‥3)", &["ℙ(ℕ)", "ℙ(0‥400)"]),
        one("t", Int.set(), "ℙ({−1, 1, 2})", &["ℙ(ℤ)", "ℙ(−400‥400)"]),
        one("f", Int.to(Int).set(), "0‥2 ⇸ 0‥1", &["ℕ ⇸ ℕ", "0‥400 ⇸ 0‥2"]),
        one("r", Int.to(Int).set(), "0‥1 ↔ 1‥2", &["0‥3 ↔ 0‥3", "0‥400 ↔ ℤ"]),
        one("w", Int.set().set(), "ℙ(ℙ(0‥1))", &["ℙ(ℙ(0‥20))", "ℙ(ℙ(0‥400))"]),
        one("k", Int.to(Int.set()).set(), "0‥1 ⇸ ℙ(0‥1)", &["ℕ ⇸ ℙ(ℕ)", "ℤ ↔ ℙ(0‥3)"]),
    ]
}

/// What a case that has shown no fault was worth.
#[derive(Debug, Default)]
pub struct Comparison {
    /// The hypothesis and the goal.
    pub formulas: String,
    /// How many of the solver's two answers the evaluator could check.
    pub answers_checked: u32,
    /// Whether one of those rested on an open quantifier.
    pub had_open_quantifier: bool,
}

struct Case {
    compiler: Compiler,
    types: SealedTypeEnvironment,
    /// Each identifier, with the predicate that gives it its few values.
    ranges: Vec<(Slot, Pred)>,
    given: Vec<Conjunct>,
    /// That the hypothesis and the goal are well defined.
    lemmas: Vec<Pred>,
    text: String,
}

impl Case {
    fn new() -> Self {
        let mut types = TypeEnvironmentBuilder::new();
        types.add_given_set("S");
        types.add_given_set("C");
        let mut case = Self {
            compiler: Compiler::default(),
            types: types.into_snapshot(),
            ranges: Vec::new(),
            given: Vec::new(),
            lemmas: Vec::new(),
            text: String::new(),
        };
        case.assume(&format!("partition(C, {{red}}, {{green}}) ∧ card(S) ≤ {LARGEST_CARRIER}"));
        case
    }

    /// New identifiers get the types that the formula gives them.
    fn read(&mut self, text: &str) -> (source::Predicate, Pred) {
        let parsed = rossi::parse_predicate_str(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let checked = parsed.type_check(&self.types);
        let mut types = self.types.to_builder();
        checked.inferred.iter().for_each(|(name, of)| types.insert(name, of.clone()));
        self.types = types.into_snapshot();
        let typed = checked.typed.unwrap_or_else(|| panic!("{text} is ill typed"));
        let compiled = self.compiler.closed(&typed).expect("it has no operator of a theory");
        (typed, compiled)
    }

    fn read_with_lemma(&mut self, text: &str) -> Pred {
        let (typed, compiled) = self.read(text);
        self.lemmas.push(self.compiler.lemma(&typed).expect("a lemma has no operator of a theory"));
        compiled
    }

    fn assume(&mut self, text: &str) {
        self.text += &format!("{text}\n");
        let (typed, compiled) = self.read(text);
        self.given
            .extend(conjuncts(&compiled).into_iter().map(|conjunct| Conjunct::new(conjunct, typed.clone(), None)));
    }

    fn env(&mut self, size: u32) -> Env {
        let [things, colours, red, green] = ["S", "C", "red", "green"].map(|name| self.compiler.slot(name));
        let mut env = Env::unseeded(self.compiler.slot_count());
        env.bind(things, Value::carrier(things, size));
        env.bind(colours, Value::carrier(colours, 2));
        env.bind(red, Value::Element(colours, 0));
        env.bind(green, Value::Element(colours, 1));
        env
    }

    fn values(range: &Predicate, env: &mut Env) -> Vec<Value> {
        let Predicate::Relation(_, _, set) = range else { unreachable!("a range is a membership") };
        env.set(set).expect("the values are few").to_vec()
    }

    /// Says how many values it has.
    fn declare(&mut self, identifier: &Identifier, is_pinned: bool, dice: &mut Dice) -> usize {
        let Identifier { name, few, wider, .. } = *identifier;
        let (_, mut range) = self.read(&format!("{name} ∈ {few}"));
        let mut values = Self::values(&range, &mut self.env(LARGEST_CARRIER));
        if is_pinned {
            values = vec![dice.pick(&values)];
            let env = self.env(1);
            let colours = ["red", "green"].map(|name| (env.get(self.compiler.slot(name)).clone(), name.to_owned()));
            let value = Names { compiler: &self.compiler, elements: &colours }.show(&values[0]);
            self.assume(&format!("{name} ∈ {} ∧ ({name} = {value} ⇔ ⊤)", dice.pick(wider)));
            range = self.read(&format!("{name} ∈ {{{value}}}")).1;
        } else {
            self.assume(&format!("{name} ∈ {few}"));
        }
        self.ranges.push((self.compiler.slot(name), range));
        values.len()
    }

    /// The value of the goal, if the evaluator is sure that the values in `env` are a model. It is an error if it is unsure.
    fn evaluate(&self, goal: &Predicate, env: &mut Env) -> Result<Option<bool>, NoValue> {
        for formula in self.lemmas.iter().chain(self.given.iter().map(|conjunct| &conjunct.predicate)) {
            match env.holds(formula) {
                Ok(true) => {}
                Ok(false) | Err(NoValue::Undefined(_)) => return Ok(None),
                Err(why) => return Err(why),
            }
        }
        env.holds(goal).map(Some)
    }

    /// Notes each value that the goal has, over the identifiers from this one on. `None` stands for not knowing.
    fn enumerate(&self, first: usize, goal: &Predicate, env: &mut Env, met: &mut Vec<Option<bool>>) {
        let Some((slot, range)) = self.ranges.get(first) else {
            return met.extend(
                env.within(FUEL / 20, |env| self.evaluate(goal, env)).map_or(Some(None), |value| value.map(Some)),
            );
        };
        let fuel = std::mem::replace(&mut env.fuel, FUEL);
        let values = Self::values(range, env);
        env.fuel = fuel;
        for value in values {
            env.bind(*slot, value);
            self.enumerate(first + 1, goal, env, met);
        }
    }

    fn compare(&mut self, goal: &Pred) -> Result<Comparison, String> {
        let mut met = Vec::new();
        for size in 1..=LARGEST_CARRIER {
            let mut env = self.env(size);
            env.fuel = FUEL;
            self.enumerate(0, goal, &mut env, &mut met);
        }
        let slots = self.given.iter().flat_map(Conjunct::slots).collect();
        let unknowns = introduce(&mut self.compiler, &self.types, slots, &mut Slots::new())?;
        let part = Part::new(unknowns, self.given.clone(), &self.compiler);
        let mut comparison = Comparison { formulas: self.text.clone(), ..Comparison::default() };
        let mut translation =
            Translation::new(Scope::new(LARGEST_CARRIER + 1, 7), Effort::new(EFFORT, &Clock::default()));
        if translation.add(&part).is_ok() {
            for wanted in [false, true] {
                let search = Search::new(translation.clone(), Assignment::default());
                self.ask(search, &part, goal, wanted, &met, &mut comparison)
                    .map_err(|fault| format!("{fault}:\n{}", self.text))?;
            }
        }
        Ok(comparison)
    }

    fn ask(
        &mut self,
        mut search: Search,
        part: &Part,
        goal: &Pred,
        wanted: bool,
        met: &[Option<bool>],
        comparison: &mut Comparison,
    ) -> Result<(), String> {
        let opposite = Predicate::Not(Pred::clone(goal));
        let found = self
            .lemmas
            .iter()
            .try_for_each(|lemma| search.translation.fact(lemma, Need::True).map(|fact| search.require(&fact)));
        let Ok(found) =
            found.and_then(|()| search.negate(if wanted { &opposite } else { goal })).and_then(|()| search.find())
        else {
            return Ok(());
        };
        let translator = &mut search.translation.translator;
        let is_checked = match found {
            // A witness that is beyond the scope is rightly missed.
            None if translator.claims.iter().any(|claim| matches!(claim, Claim::Open(open) if !open.is_whole)) => false,
            None if met.contains(&Some(wanted)) => {
                return Err(format!("the solver denies that the goal can be {wanted}"));
            }
            None => !met.contains(&None),
            Some(candidate) if candidate.doubt.is_some() => false,
            Some(_) => {
                let mut env = self.env(1);
                env.fuel = FUEL;
                translator.effort.left = EFFORT;
                let mut values = part.unknowns.iter().map(|unknown| {
                    Some((unknown.slot, translator.value_of(unknown.slot, &unknown.of, &mut search.values)?))
                });
                let is_read = values.all(|bound| bound.map(|(slot, value)| env.bind(slot, value)).is_some());
                match is_read.then(|| self.evaluate(goal, &mut env)) {
                    Some(Ok(value)) if value != Some(wanted) => {
                        return Err(format!("the solver's model in which the goal is {wanted} is none"));
                    }
                    answer => answer.is_some_and(|answer| answer.is_ok()),
                }
            }
        };
        comparison.answers_checked += u32::from(is_checked);
        comparison.had_open_quantifier |= is_checked && !translator.claims.is_empty();
        Ok(())
    }
}

/// Makes a case from any bytes, and compares. The error is a disagreement, with the case.
pub fn run(bytes: &[u8]) -> Result<Comparison, String> {
    let mut dice = Dice(bytes);
    let mut case = Case::new();
    let mut names = vec![("x".to_owned(), Sort::Thing)];
    let mut combinations =
        case.declare(&Identifier { name: "x", sort: Sort::Thing, few: "S", wider: &[] }, false, &mut dice);
    let mut candidates = identifiers();
    for _ in 0..=dice.below(6) {
        let identifier = candidates.swap_remove(dice.below(candidates.len()));
        let can_be_pinned = !identifier.wider.is_empty();
        let has_room = combinations * 4 <= COMBINATIONS;
        if can_be_pinned || has_room {
            let is_pinned = can_be_pinned && (!has_room || dice.below(3) == 0);
            combinations *= case.declare(&identifier, is_pinned, &mut dice);
            names.push((identifier.name.to_owned(), identifier.sort));
        }
    }
    let depth = 1 + dice.below(3) as u32;
    let has_hypothesis = dice.below(3) == 1;
    let mut writer = Writer { dice: &mut dice, names };
    if has_hypothesis {
        let hypothesis = writer.predicate(depth - 1);
        case.read_with_lemma(&hypothesis);
        case.assume(&hypothesis);
    }
    let goal = writer.predicate(depth);
    case.text += &format!("⊢ {goal}");
    let goal = case.read_with_lemma(&goal);
    case.compare(&goal)
}
