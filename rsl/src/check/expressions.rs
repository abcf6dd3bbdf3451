//! The readings of each kind of value expression.

use std::sync::Arc;

use super::Checker;
use super::bindings::Bound;
use super::readings::{Reading, Readings, best_first, combinations};
use super::scope::Entity;
use crate::nodes::{literal, not};
use crate::program::{Condition, Expr, Lambda, Meaning, Node, Pattern, Site};
use crate::source::Span;
use crate::syntax::tree::{self, ExprKind, Path, Post, Quantifier, Typing};
use crate::types::Type;
use crate::value::Value;

fn type_of_literal(value: &Value) -> Type {
    match value {
        Value::Bool(_) => Type::Bool,
        Value::Int(_) | Value::Large(_) => Type::Nat,
        Value::Real(_) => Type::Real,
        Value::Char(_) => Type::Char,
        Value::List(_) => Type::list(Type::Char),
        _ => Type::Unit,
    }
}

pub fn one(of: Type, expression: Expr) -> Readings {
    vec![Reading::new(of, Arc::new(expression))]
}

/// The readings of a tuple of these parts.
pub fn product(parts: &[Readings]) -> Readings {
    let reading = |parts: Vec<&Reading>| Reading {
        of: Type::product(parts.iter().map(|part| part.of.clone()).collect()),
        node: crate::nodes::tuple(parts.iter().map(|part| Arc::clone(&part.node)).collect()),
        rank: parts.iter().map(|part| part.rank).sum(),
    };
    combinations(parts).into_iter().map(reading).collect()
}

impl<'a> Checker<'a> {
    pub fn readings(&mut self, expression: &'a tree::Expr) -> Readings {
        if self.is_too_much(expression.span, 1) {
            return vec![Reading::faulty()];
        }
        crate::with_stack(|| self.readings_of_kind(&expression.kind, expression.span))
    }

    pub fn placed(&mut self, expressions: impl IntoIterator<Item = &'a tree::Expr>) -> Vec<(Readings, Span)> {
        expressions.into_iter().map(|expression| (self.readings(expression), expression.span)).collect()
    }

    pub fn each(&mut self, expressions: &'a [tree::Expr]) -> Vec<Readings> {
        expressions.iter().map(|expression| self.readings(expression)).collect()
    }

    fn readings_of_kind(&mut self, kind: &'a ExprKind, span: Span) -> Readings {
        match kind {
            ExprKind::Literal(value) => {
                if !self.context.is_in_test && !matches!(value, Value::Unit | Value::Bool(_)) {
                    self.program.literals.push(value.clone());
                }
                one(type_of_literal(value), Expr::Literal(value.clone()))
            }
            ExprKind::Name(path) => self.name(path, span),
            ExprKind::Before(path) => match self.variable(path) {
                Some(id) => one(self.program.variables[id.0].of.clone(), Expr::Before(id, span)),
                None => vec![Reading::faulty()],
            },
            ExprKind::Basic(word) => one(Type::Any, Expr::Chaos(word, span)),
            ExprKind::Product(parts) => product(&self.each(parts)),
            ExprKind::Set(elements) => {
                let elements = self.placed(elements);
                self.agreeing("element", &elements, |of, nodes| {
                    (Type::set(of), enumeration(nodes, Value::set, Expr::Set))
                })
            }
            ExprKind::List(elements) => {
                let elements = self.placed(elements);
                self.agreeing("element", &elements, |of, nodes| {
                    (Type::list(of), enumeration(nodes, Value::list, Expr::List))
                })
            }
            ExprKind::Map(maplets) => {
                let pairs: Vec<_> =
                    maplets.iter().map(|(key, image)| (self.maplet(key, image), key.span.to(image.span))).collect();
                self.agreeing("pair", &pairs, |of, nodes| {
                    (map_of_pairs(&of), enumeration(nodes, Value::map, |pairs| Expr::Map(pairs, span)))
                })
            }
            ExprKind::RangedSet(low, high) => self.range(low, high, true),
            ExprKind::RangedList(low, high) => self.range(low, high, false),
            ExprKind::SetOf(element, limitation) => self.scoped(|this| {
                let domain = this.limitation(span, limitation);
                let wrap = |own: &Reading| {
                    own.wrapped(Type::set(own.of.clone()), |node| Expr::Comprehension(node, Arc::clone(&domain), None))
                };
                this.readings(element).iter().map(wrap).collect()
            }),
            ExprKind::MapOf(key, image, limitation) => self.scoped(|this| {
                let domain = this.limitation(span, limitation);
                let wrap = |own: &Reading| {
                    own.wrapped(map_of_pairs(&own.of), |node| {
                        Expr::Comprehension(node, Arc::clone(&domain), Some(span))
                    })
                };
                this.maplet(key, image).iter().map(wrap).collect()
            }),
            ExprKind::ListOf(element, traversal) => self.scoped(|this| {
                let traversal = this.traversal(traversal);
                let wrap = |own: &Reading| {
                    own.wrapped(Type::list(own.of.clone()), |node| Expr::ListOf(node, traversal.clone()))
                };
                this.readings(element).iter().map(wrap).collect()
            }),
            ExprKind::Lambda(typings, body) => self.lambda(typings, body, span),
            ExprKind::Apply(function, arguments) => self.application(function, arguments, span),
            ExprKind::Operator(operator, operands) => {
                let operands = self.each(operands);
                self.operator(operator, &operands, span)
            }
            ExprKind::Not(inner) => vec![Reading::new(Type::Bool, not(&self.predicate(inner)))],
            ExprKind::Connective(connective, left, right) => {
                let mark = right.span.start;
                let [left, right] = [left, right].map(|operand| self.predicate(operand));
                one(
                    Type::Bool,
                    match *connective {
                        "/\\" => Expr::And(left, right, mark),
                        "\\/" => Expr::Or(left, right, mark),
                        _ => Expr::Or(not(&left), right, mark),
                    },
                )
            }
            ExprKind::Quantified(quantifier, typings, body) => {
                vec![Reading::new(Type::Bool, self.quantified(*quantifier, typings, body, span))]
            }
            ExprKind::Always(inner) => {
                let inner = self.predicate(inner);
                let has_state = self.program.variables.iter().any(|variable| !variable.is_local);
                let unknown =
                    || Arc::new(Expr::Unknown("`always` inside a formula is about every state".to_owned(), span));
                vec![Reading::new(Type::Bool, if has_state { unknown() } else { inner })]
            }
            ExprKind::Is { left, right, pre } => {
                let claim = self.equivalence(left, right, span);
                self.provided(pre.as_ref(), claim)
            }
            ExprKind::Post { subject, post, pre } => {
                let subject = self.only_reading(subject);
                let claim = self.post(subject, post);
                self.provided(pre.as_ref(), claim)
            }
            ExprKind::Typed(inner, of) => {
                let of = self.resolve(of);
                let reading = self.expect(inner, &of);
                let node = self.within(reading.node, &reading.of, &of, Site { span, condition: Condition::Subtype });
                vec![Reading::new(of, node)]
            }
            structured => self.scoped(|this| this.structured(structured, span)),
        }
    }

    /// The reading of a value, a variable or a bound name.
    pub fn entity_reading(&self, entity: &Entity, span: Span) -> Option<Reading> {
        Some(match entity {
            Entity::Bound(slot, of) => Reading::new(of.clone(), Arc::new(Expr::Local(*slot))),
            Entity::Variable(id) => {
                Reading::new(self.program.variables[id.0].of.clone(), Arc::new(Expr::Variable(*id, span)))
            }
            Entity::Value(id) => {
                let definition = &self.program.values[id.0];
                let node = match definition.meaning {
                    Meaning::Constructor(own) if self.program.constructors[own.0].fields.is_empty() => {
                        literal(Value::record(own, Vec::new()))
                    }
                    _ => Arc::new(Expr::Global(*id, span)),
                };
                Reading::new(definition.of.clone(), node)
            }
            Entity::Type(_) | Entity::Object(_) => return None,
        })
    }

    /// A name hides those further out that have its maximal type.
    pub fn visible(&self, entities: Vec<(Entity, u32)>, span: Span) -> Vec<Reading> {
        let mut readings: Vec<Reading> = Vec::new();
        for (entity, rank) in entities {
            let Some(reading) = self.entity_reading(&entity, span) else { continue };
            if !readings.iter().any(|inner| inner.rank < rank && self.program.are_alike(&inner.of, &reading.of)) {
                readings.push(Reading { rank, ..reading });
            }
        }
        readings
    }

    fn name(&mut self, path: &Path, span: Span) -> Readings {
        let is_value = |entity: &Entity| !matches!(entity, Entity::Type(_) | Entity::Object(_));
        let entities = self.look_up(path, "value", |entity| is_value(entity).then(|| entity.clone()));
        if entities.is_empty() { vec![Reading::faulty()] } else { self.visible(entities, span) }
    }

    fn maplet(&mut self, key: &'a tree::Expr, image: &'a tree::Expr) -> Readings {
        product(&[self.readings(key), self.readings(image)])
    }

    fn range(&mut self, low: &'a tree::Expr, high: &'a tree::Expr, is_set: bool) -> Readings {
        let span = low.span.to(high.span);
        let [low, high] = [low, high].map(|end| self.expect(end, &Type::Int));
        let element = if self.program.is_within(&low.of, &Type::Nat) { Type::Nat } else { Type::Int };
        one(
            if is_set { Type::set(element) } else { Type::list(element) },
            Expr::Range { low: low.node, high: high.node, is_set, span },
        )
    }

    fn lambda(&mut self, typings: &'a [Typing], body: &'a tree::Expr, span: Span) -> Readings {
        let ((parameters, bodies), frame) = self
            .framed(self.frame.size, |this| (this.bind_typings(typings, &mut Bound::default()), this.readings(body)));
        let (mut patterns, types): (Vec<_>, Vec<_>) =
            parameters.into_iter().map(|(pattern, _, of)| (pattern, of)).unzip();
        let parameter = if patterns.len() == 1 { patterns.remove(0) } else { Pattern::Tuple(patterns) };
        let of = Type::product(types);
        let wrap = |body: &Reading| {
            let lambda = |body| {
                Expr::Lambda(Arc::new(Lambda { span, frame, parameter: parameter.clone(), of: of.clone(), body }))
            };
            body.wrapped(Type::function(of.clone(), body.of.clone(), true), lambda)
        };
        best_first(bodies.iter().map(wrap).collect())
    }

    fn quantified(&mut self, quantifier: Quantifier, typings: &'a [Typing], body: &'a tree::Expr, span: Span) -> Node {
        let restriction = |this: &mut Self| {
            let body = this.predicate(body);
            Some(if quantifier == Quantifier::All { not(&body) } else { body })
        };
        let domain = self.scoped(|this| this.domain(span, typings, restriction));
        match quantifier {
            Quantifier::All => not(&Arc::new(Expr::Exists(domain))),
            Quantifier::Exists => Arc::new(Expr::Exists(domain)),
            Quantifier::ExistsOne => Arc::new(Expr::ExistsOne(domain)),
        }
    }

    pub fn equivalence(&mut self, left: &'a tree::Expr, right: &'a tree::Expr, span: Span) -> Node {
        let sides = self.placed([left, right]);
        let readings = self.agreeing("side", &sides, |_, nodes| {
            (Type::Bool, Expr::Is(Arc::clone(&nodes[0]), Arc::clone(&nodes[1]), span))
        });
        self.choose(readings, span).node
    }

    pub fn post(&mut self, subject: Reading, post: &'a Post) -> Node {
        self.scoped(|this| {
            let result = post.result.as_ref().map_or(Pattern::Wildcard, |binding| this.pattern(binding, &subject.of));
            Arc::new(Expr::Post {
                subject: subject.node,
                result,
                condition: this.predicate(&post.condition),
                promise: None,
            })
        })
    }

    /// The claim, which is true anyway where its precondition is false.
    fn provided(&mut self, pre: Option<&'a tree::Expr>, claim: Node) -> Readings {
        match pre {
            Some(pre) => one(Type::Bool, Expr::Or(not(&self.predicate(pre)), claim, pre.span.start)),
            None => vec![Reading::new(Type::Bool, claim)],
        }
    }
}

/// One of literals, and above all an empty one, is built once and for all.
fn enumeration(
    elements: Vec<Node>,
    of_values: fn(Vec<Value>) -> Value,
    of_nodes: impl FnOnce(Vec<Node>) -> Expr,
) -> Expr {
    let literals =
        elements.iter().map(|element| if let Expr::Literal(value) = &**element { Some(value.clone()) } else { None });
    match literals.collect::<Option<Vec<Value>>>() {
        Some(values) => Expr::Literal(of_values(values)),
        None => of_nodes(elements),
    }
}

fn map_of_pairs(pair: &Type) -> Type {
    match pair {
        Type::Product(parts) => Type::map(parts[0].clone(), parts[1].clone()),
        _ => Type::map(Type::Any, Type::Any),
    }
}
