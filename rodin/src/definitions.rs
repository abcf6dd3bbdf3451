//! Identifiers that cannot have a finite value, or only one that is too large: `0‥2^31`, `DESK × ℕ`, a function on `ℕ`.
//!
//! The evaluator gets their definition in their place, where membership and application need no list of the elements.
//! A total function on such a set has no definition, and is given one: a finite table, and a default for all other keys.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use rossi::formula::tag::AssocPredOp;
use rossi::formula::{self as source, Expression, ExpressionKind, FormulaRewriter, Predicate, PredicateKind};

use crate::compile::Compiler;
use crate::eval::{Arrow, Env};
use crate::notation::without_types;
use crate::solve::{Source, Step};
use crate::syntax::{self, Binary, Chain, Expr, Gather, Predicate as Compiled, Reads, Relation, Unary};
use crate::value::{INFINITE, TOO_LARGE};

const FUEL: u64 = 1_000_000;
/// What the parts of a table are called, after the function's name. No identifier of a project can be spelled so.
pub const ENTRIES: &str = "#entries";
pub const DEFAULT: &str = "#default";

/// The conjuncts of a hypothesis, as they are written.
fn conjuncts(hypothesis: &Predicate) -> &[Predicate] {
    match hypothesis.kind() {
        PredicateKind::Associative { op: AssocPredOp::LAnd, children } => children,
        _ => std::slice::from_ref(hypothesis),
    }
}

/// The identifier and the other side, if the predicate relates an identifier to something in this way.
fn about_a_name(predicate: &Predicate, relation: Relation) -> Option<(&String, &Expression)> {
    let PredicateKind::Relational { op, left, right } = predicate.kind() else { return None };
    let ExpressionKind::FreeIdentifier(name) = left.kind() else { return None };
    (*op == relation).then_some((name, right))
}

/// Whether a bound identifier has infinitely many candidates, for all that its sources show.
fn is_unbounded(step: &Step) -> bool {
    let has_bound = |upper| {
        step.sources.iter().any(|source| matches!(source, Source::Bound { is_upper, .. } if *is_upper == upper))
    };
    let has_few = step.sources.iter().any(|source| match source {
        Source::Member(set, _) => !looks_infinite(set),
        Source::Equal(..) | Source::Either(_) => true,
        Source::Bound { .. } | Source::When(..) => false,
    });
    step.of.is_infinite() && !has_few && !(has_bound(true) && has_bound(false))
}

/// Whether the form of a set suggests that it is infinite, or has an infinite set in it.
fn looks_infinite(set: &Expr) -> bool {
    use syntax::Expression as Form;
    match &**set {
        Form::From(_) => true,
        Form::All(of) | Form::Builtin(_, of) => of.is_infinite(),
        Form::Unary(Unary::Pow | Unary::Pow1 | Unary::Converse | Unary::KDom, inner) => looks_infinite(inner),
        Form::Binary(Binary::SetMinus, kept, _) | Form::Binary(Binary::DomSub, _, kept) => looks_infinite(kept),
        Form::Binary(op, left, right) if matches!(op, Binary::CProd | Binary::Mapsto) || Arrow::of(*op).is_some() => {
            looks_infinite(left) || looks_infinite(right)
        }
        Form::Chain(Chain::BUnion | Chain::Ovr, parts) | Form::Listed(parts) => parts.iter().any(looks_infinite),
        Form::Chain(Chain::BInter, parts) => parts.iter().all(looks_infinite),
        Form::Gather(Gather::CSet, set) => set.plan.steps.iter().any(is_unbounded) || looks_infinite(&set.element),
        _ => false,
    }
}

/// Whether the conjunct makes the identifier finite, as far as the identifiers that it is compared with are.
pub fn keeps_finite(conjunct: &Compiled, slot: syntax::Slot) -> bool {
    let is_it = |name: &Expr| matches!(**name, syntax::Expression::Name(own) if own == slot);
    match conjunct {
        Compiled::Finite(set) => is_it(set),
        Compiled::Relation(Relation::In, name, space) if is_it(name) => match &**space {
            // The images of a function may be any integers.
            syntax::Expression::Binary(op, keys, images) if Arrow::of(*op).is_some_and(|arrow| arrow.functional) => {
                !looks_infinite(keys)
                    && (matches!(**images, syntax::Expression::From(_) | syntax::Expression::All(syntax::Type::Int))
                        || !looks_infinite(images))
            }
            _ => !looks_infinite(space),
        },
        Compiled::Relation(_, name, other) => is_it(name) && !looks_infinite(other),
        _ => false,
    }
}

type Substitution = HashMap<String, Expression>;

/// The identifiers of a sequent that are too large.
pub struct Definitions {
    /// Each with its definition, in which no other of them occurs.
    large: Substitution,
    /// All the sets that an equation defines.
    defined: BTreeSet<String>,
    /// What the hypotheses have become, which are mostly those of the sequent before.
    written: Mutex<HashMap<Predicate, Option<Predicate>>>,
}

impl Definitions {
    /// Each identifier with its definition, in the order of their names.
    pub fn in_words(&self) -> Vec<(String, String)> {
        let printer = rossi::PrettyPrinter::new();
        let written = |(name, value): (&String, &Expression)| {
            (name.clone(), without_types(&printer.print_formula_expression(value)))
        };
        self.large.iter().map(written).collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub fn written_in_goal(&self, goal: &Predicate) -> Predicate {
        if self.large.is_empty() { goal.clone() } else { goal.substitute_free_idents(&self.large) }
    }

    /// The hypothesis with the definitions written in. A definition itself then says nothing, and is left out.
    pub fn written_in(&self, hypothesis: &Predicate) -> Option<Predicate> {
        if !hypothesis.free_identifiers().iter().any(|name| self.large.contains_key(name)) {
            return Some(hypothesis.clone());
        }
        let mut known = self.written.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(hypothesis.clone()).or_insert_with(|| without_trivia(&self.written_in_goal(hypothesis))).clone()
    }
}

fn without_trivia(hypothesis: &Predicate) -> Option<Predicate> {
    let says_something = |conjunct: &&Predicate| !matches!(conjunct.kind(), PredicateKind::Relational { op: Relation::Equal, left, right } if left == right);
    let mut rest: Vec<Predicate> = conjuncts(hypothesis).iter().filter(says_something).cloned().collect();
    if rest.len() > 1 {
        Some(hypothesis.factory().associative_predicate(AssocPredOp::LAnd, rest, None))
    } else {
        rest.pop()
    }
}

/// Finds the identifiers that are too large. It remembers what it has found for earlier sequents.
#[derive(Default)]
pub struct Finder {
    verdicts: HashMap<Expression, bool>,
    by_equations: HashMap<Vec<Predicate>, Arc<Definitions>>,
}

impl Finder {
    fn is_large(&mut self, set: &Expression, compiler: &mut Compiler) -> bool {
        if !matches!(set.ty(), Some(source::Type::Pow(_))) {
            return false;
        }
        *self.verdicts.entry(set.clone()).or_insert_with(|| {
            let itself = set.factory().relational_predicate(Relation::Equal, set.clone(), set.clone(), None);
            let compiled = compiler.closed(&itself);
            let Ok(Compiled::Relation(_, set, _)) = compiled.as_deref() else { return false };
            if !set.slots().is_empty() {
                return looks_infinite(set);
            }
            let value = Env::unseeded(compiler.slot_count()).within(FUEL, |env| env.value(set));
            matches!(value, Err(INFINITE | TOO_LARGE))
        })
    }

    /// Those that an equation among the hypotheses defines.
    pub fn definitions(&mut self, hypotheses: &[&Predicate], compiler: &mut Compiler) -> Arc<Definitions> {
        let all = hypotheses.iter().flat_map(|hypothesis| conjuncts(hypothesis));
        let equations: Vec<Predicate> =
            all.filter(|conjunct| about_a_name(conjunct, Relation::Equal).is_some()).cloned().collect();
        if !self.by_equations.contains_key(&equations) {
            let large = self.large_among(&equations, compiler);
            let names = equations.iter().filter_map(|equation| about_a_name(equation, Relation::Equal));
            let is_set = |value: &Expression| matches!(value.ty(), Some(source::Type::Pow(_)));
            let defined = names.filter(|(_, value)| is_set(value)).map(|(name, _)| name.clone()).collect();
            let same = self.by_equations.values().find(|earlier| earlier.large == large && earlier.defined == defined);
            let found =
                same.cloned().unwrap_or_else(|| Arc::new(Definitions { large, defined, written: Mutex::default() }));
            self.by_equations.insert(equations.clone(), found);
        }
        Arc::clone(&self.by_equations[&equations])
    }

    fn large_among(&mut self, equations: &[Predicate], compiler: &mut Compiler) -> Substitution {
        // Constants with a small closed definition are written in too, but only to tell the size of the others.
        let mut known = Substitution::new();
        let mut large = Substitution::new();
        for (name, value) in equations.iter().filter_map(|equation| about_a_name(equation, Relation::Equal)) {
            let definition = value.substitute_free_idents(&known);
            if known.contains_key(name) || definition.free_identifiers().contains(name) {
                continue;
            }
            let is_large = self.is_large(&definition, compiler);
            if is_large {
                let new = Substitution::from([(name.clone(), definition.clone())]);
                let earlier = known.values_mut().chain(large.values_mut());
                earlier.for_each(|earlier| *earlier = earlier.substitute_free_idents(&new));
                large.extend(new);
            }
            if is_large || definition.free_identifiers().is_empty() {
                known.insert(name.clone(), definition);
            }
        }
        large
    }

    /// If the hypothesis makes an identifier without a definition a total function on a large set: the hypotheses that make it a table.
    pub fn tables(&mut self, hypothesis: &Predicate, large: &Definitions, compiler: &mut Compiler) -> Vec<Table> {
        let mut tables = Vec::new();
        for (name, space) in conjuncts(hypothesis).iter().filter_map(|conjunct| about_a_name(conjunct, Relation::In)) {
            if let ExpressionKind::Binary { op: Binary::TFun, left: keys, right: images } = space.kind()
                && !large.defined.contains(name)
                && self.is_large(&keys.substitute_free_idents(&large.large), compiler)
            {
                tables.extend(Table::new(name, keys, images));
            }
        }
        tables
    }
}

/// A total function as `(keys × {default}) <+ entries`.
pub struct Table {
    pub name: String,
    /// Its domain, in words.
    pub keys: String,
    /// The two new identifiers, with their types.
    pub identifiers: [(String, source::Type); 2],
    pub hypotheses: [Predicate; 3],
}

impl Table {
    fn new(name: &str, keys: &Expression, images: &Expression) -> Option<Self> {
        let (source::Type::Pow(of_key), source::Type::Pow(of_image)) = (keys.ty()?, images.ty()?) else { return None };
        let of_function = source::Type::pow(source::Type::Prod(of_key.clone(), of_image.clone()));
        let identifiers =
            [(format!("{name}{ENTRIES}"), of_function.clone()), (format!("{name}{DEFAULT}"), (**of_image).clone())];

        let make = keys.factory();
        let function = make.free_identifier(name, None, Some(of_function));
        let [entries, default] = identifiers.clone().map(|(name, of)| make.free_identifier(name, None, Some(of)));
        let partial = make.binary_expression(Binary::PFun, keys.clone(), images.clone(), None);
        let only_default = make.set_extension(vec![default.clone()], None);
        let constant = make.binary_expression(Binary::CProd, keys.clone(), only_default, None);
        let table = make.associative_expression(Chain::Ovr, vec![constant, entries.clone()], None);
        let hypotheses = [
            make.relational_predicate(Relation::In, default, images.clone(), None),
            make.relational_predicate(Relation::In, entries, partial, None),
            make.relational_predicate(Relation::Equal, function, table, None),
        ];
        let keys = rossi::PrettyPrinter::new().print_formula_expression(keys);
        Some(Self { name: name.to_owned(), keys, identifiers, hypotheses })
    }
}

/// Puts the name of a function back in the place of its table, for a reader.
pub struct TablesByName;

impl FormulaRewriter for TablesByName {
    fn rewrite_expression(&mut self, expression: &Expression) -> Expression {
        if let ExpressionKind::Associative { op: Chain::Ovr, children } = expression.kind()
            && let [_, entries] = &children[..]
            && let ExpressionKind::FreeIdentifier(name) = entries.kind()
            && let Some(function) = name.strip_suffix(ENTRIES)
        {
            return expression.factory().free_identifier(function, None, expression.ty().cloned());
        }
        expression.clone()
    }
}

/// The conjuncts of a hypothesis that define a large identifier.
pub fn among<'a>(hypothesis: &'a Predicate, large: &'a Definitions) -> impl Iterator<Item = Predicate> + 'a {
    conjuncts(hypothesis).iter().filter(|conjunct| large.written_in(conjunct).is_none()).cloned()
}
