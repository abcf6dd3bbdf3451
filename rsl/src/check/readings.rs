//! The ways in which an expression can be read, and the choice among them.

use std::sync::Arc;

use super::Checker;
use super::types::LARGEST_TYPE;
use crate::nodes::literal;
use crate::program::{Coercion, Expr, Node, Site, TypeId};
use crate::source::Span;
use crate::syntax::tree;
use crate::types::Type;
use crate::value::Value;

/// Only so many of the best readings of a compound expression are kept.
const MOST_READINGS: usize = 64;
/// A union of unions is followed this deep.
const DEEPEST_UNION: usize = 6;

#[derive(Clone)]
pub struct Reading {
    pub of: Type,
    pub node: Node,
    /// How many inner names it passes over, and how many coercions it needs. The least wins.
    pub rank: u32,
}

/// There is at least one.
pub type Readings = Vec<Reading>;

impl Reading {
    pub fn new(of: Type, node: Node) -> Self {
        Self { of, node, rank: 0 }
    }

    /// Of an expression that has an error.
    pub fn faulty() -> Self {
        Self::new(Type::Any, literal(Value::Unit))
    }

    /// Of an expression that is built around this one.
    pub fn wrapped(&self, of: Type, wrap: impl FnOnce(Node) -> Expr) -> Self {
        Self { of, node: Arc::new(wrap(Arc::clone(&self.node))), rank: self.rank }
    }
}

pub fn best_first(mut readings: Readings) -> Readings {
    readings.sort_by_key(|reading| reading.rank);
    readings.truncate(MOST_READINGS);
    readings
}

/// Each way to take one reading of each part, as far as those are among the best.
pub fn combinations(parts: &[Readings]) -> Vec<Vec<&Reading>> {
    let mut all: Vec<Vec<&Reading>> = vec![Vec::new()];
    for part in parts {
        if let [only] = &part[..] {
            all.iter_mut().for_each(|earlier| earlier.push(only));
            continue;
        }
        all = all
            .iter()
            .flat_map(|earlier| part.iter().map(move |reading| [&earlier[..], &[reading]].concat()))
            .collect();
        all.sort_by_key(|combination| combination.iter().map(|reading| reading.rank).sum::<u32>());
        all.truncate(MOST_READINGS);
    }
    all
}

/// Some expressions, read so that they have one type.
pub struct Agreement {
    pub of: Type,
    pub nodes: Vec<Node>,
    pub rank: u32,
}

impl<'a> Checker<'a> {
    fn coercion_within(&self, from: &Type, to: &Type, unions: usize) -> Option<Coercion> {
        if self.program.are_alike(from, to) {
            return Some(Coercion::None);
        }
        let inner = |from, to| self.coercion_within(from, to, unions);
        match (self.program.bare(from), self.program.bare(to)) {
            (Type::Product(from), Type::Product(to)) if from.len() == to.len() => {
                from.iter().zip(to.iter()).map(|(from, to)| inner(from, to)).collect::<Option<_>>().map(Coercion::Parts)
            }
            (Type::Set(from), Type::Set(to)) | (Type::List(from), Type::List(to)) => {
                Some(Coercion::Items(Box::new(inner(from, to)?)))
            }
            (Type::Map(key, image), Type::Map(to_key, to_image)) => {
                Some(Coercion::Items(Box::new(Coercion::Parts(vec![inner(key, to_key)?, inner(image, to_image)?]))))
            }
            _ => self.program.injections_into(to).iter().find_map(|&id| {
                let (_, member) = &self.program.constructors[id.0].fields[0];
                Some(Coercion::Into(id, Box::new(self.coercion_within(from, member, unions.checked_sub(1)?)?)))
            }),
        }
    }

    /// How a value of the one type can stand for one of the other.
    pub fn coercion(&self, from: &Type, to: &Type) -> Option<Coercion> {
        self.coercion_within(from, to, DEEPEST_UNION)
    }

    pub fn fit(&self, reading: &Reading, wanted: &Type, span: Span) -> Option<Reading> {
        Some(match self.coercion(&reading.of, wanted)? {
            Coercion::None => reading.clone(),
            coercion => {
                let coerced = reading.wrapped(self.program.maximal(wanted), |node| Expr::Coerce(node, coercion, span));
                Reading { rank: reading.rank + 1, ..coerced }
            }
        })
    }

    /// The best of those that fit.
    pub fn fitting(&self, readings: &[Reading], wanted: &Type, span: Span) -> Option<Reading> {
        readings.iter().filter_map(|reading| self.fit(reading, wanted, span)).min_by_key(|reading| reading.rank)
    }

    /// The types of the readings, for a message.
    pub fn types_of(&self, readings: &[Reading]) -> String {
        let mut types: Vec<String> =
            readings.iter().filter(|own| own.rank <= readings[0].rank + 1).map(|own| self.shown(&own.of)).collect();
        types.dedup();
        types.join(" or ")
    }

    pub fn fail(&mut self, span: Span, message: String) -> Readings {
        self.complain(span, message);
        vec![Reading::faulty()]
    }

    /// The best one. It is a mistake if another is as good.
    pub fn choose(&mut self, readings: Readings, span: Span) -> Reading {
        let mut readings = best_first(readings);
        // A part with an error fits every overload.
        let is_sound = self.mistakes.len() == self.earlier_mistakes;
        if is_sound && readings.get(1).is_some_and(|second| second.rank == readings[0].rank) {
            let types = self.types_of(&readings);
            self.complain(
                span,
                format!("this can be read in several ways, as {types}; say which with `EXPRESSION : TYPE`"),
            );
        }
        readings.swap_remove(0)
    }

    pub fn only_reading(&mut self, expression: &'a tree::Expr) -> Reading {
        let readings = self.readings(expression);
        self.choose(readings, expression.span)
    }

    pub fn expect(&mut self, expression: &'a tree::Expr, wanted: &Type) -> Reading {
        let readings = self.readings(expression);
        let mut fitting: Readings =
            readings.iter().filter_map(|reading| self.fit(reading, wanted, expression.span)).collect();
        if fitting.is_empty() {
            fitting = self.fail(
                expression.span,
                format!("expected {}, and found {}", self.shown(wanted), self.types_of(&readings)),
            );
        }
        self.choose(fitting, expression.span)
    }

    pub fn predicate(&mut self, expression: &'a tree::Expr) -> Node {
        self.expect(expression, &Type::Bool).node
    }

    /// The node, with a test of each part that could be outside the wanted type.
    pub fn within(&self, node: Node, of: &Type, wanted: &Type, site: Site) -> Node {
        if self.program.is_within(of, wanted) {
            return node;
        }
        if let (Expr::Tuple(parts), Type::Product(own), Type::Product(factors)) =
            (&*node, of, self.program.bare(wanted))
            && !self.program.is_subtype(wanted)
        {
            let part = |place: usize| self.within(Arc::clone(&parts[place]), &own[place], &factors[place], site);
            return Arc::new(Expr::Tuple((0..parts.len()).map(part).collect()));
        }
        Arc::new(Expr::Within(node, wanted.clone(), site))
    }

    fn agreement_on(&self, candidate: &Type, parts: &[Readings], span: Span) -> Option<Agreement> {
        let mut agreement = Agreement { of: Type::Any, nodes: Vec::new(), rank: 0 };
        for part in parts {
            let reading = self.fitting(part, candidate, span)?;
            agreement.of = self.program.join(&agreement.of, &reading.of)?;
            agreement.rank += reading.rank;
            agreement.nodes.push(reading.node);
        }
        Some(agreement)
    }

    /// The types that all the parts can have together. There may be none.
    pub fn agreements(&self, parts: &[Readings], span: Span) -> Vec<Agreement> {
        let mut candidates = vec![Type::Any];
        for part in parts {
            let mut next: Vec<Type> = Vec::new();
            for (candidate, of) in
                candidates.iter().flat_map(|candidate| part.iter().map(move |reading| (candidate, &reading.of)))
            {
                let wider = || {
                    [(of, candidate), (candidate, of)].into_iter().find(|(from, to)| self.coercion(from, to).is_some())
                };
                let common = self.program.join(candidate, of).or_else(|| wider().map(|(_, to)| to.clone()));
                let is_new = |common: &Type| {
                    !next.iter().any(|known| self.program.maximal(known) == self.program.maximal(common))
                };
                next.extend(common.filter(is_new));
            }
            candidates = next;
        }
        // Members of one union may meet with no value of the union among them.
        if candidates.is_empty() {
            let named = (0..self.program.types.len()).map(|id| Type::Named(TypeId(id)));
            candidates.extend(
                named.filter(|of| self.program.unfolded(of).is_none() && !self.program.injections_into(of).is_empty()),
            );
        }
        candidates.iter().filter_map(|candidate| self.agreement_on(candidate, parts, span)).collect()
    }

    /// The readings of something whose parts must have one type. `what` names them.
    pub fn agreeing(
        &mut self,
        what: &str,
        parts: &[(Readings, Span)],
        build: impl Fn(Type, Vec<Node>) -> (Type, Expr),
    ) -> Readings {
        let readings: Vec<Readings> = parts.iter().map(|(readings, _)| readings.clone()).collect();
        let span = parts.first().map(|(_, span)| *span).unwrap_or_default();
        let reading = |Agreement { of, nodes, rank }| {
            let (of, expression) = build(of, nodes);
            Reading { of, node: Arc::new(expression), rank }
        };
        let found: Readings = self.agreements(&readings, span).into_iter().map(reading).collect();
        if !found.is_empty() {
            return best_first(found);
        }
        let counts: Vec<usize> = (1..parts.len()).collect();
        let odd = counts.partition_point(|&count| !self.agreements(&readings[..count], span).is_empty());
        let earlier =
            self.agreements(&readings[..odd], span).first().map_or(Type::Any, |agreement| agreement.of.clone());
        let message = format!(
            "this {what} has the type {}, and those before it have {}",
            self.types_of(&readings[odd]),
            self.shown(&earlier)
        );
        self.fail(parts[odd].1, message)
    }

    /// Types can double with each `let`.
    pub fn limited(&mut self, reading: Reading, span: Span) -> Reading {
        if self.program.is_small(&reading.of, LARGEST_TYPE) {
            return reading;
        }
        self.complain(span, format!("the type of this has more parts than the limit of {LARGEST_TYPE}"));
        Reading::faulty()
    }
}
