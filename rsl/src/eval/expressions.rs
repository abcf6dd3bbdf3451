//! The value of each kind of expression.

use std::sync::Arc;

use super::{Cause, Eval, Fault, Interpreter, Kind, too_large, unknown};
use crate::program::{Coercion, Condition, ConstructorId, Expr, Node, Pattern, Relation, Traversal};
use crate::source::Span;
use crate::value::{Function, Value};

/// No record or function nests deeper than this, or has more parts.
const DEEPEST_VALUE: u32 = 5000;
const MOST_PARTS: u32 = 10_000_000;
/// Two integers are near each other if they differ by less than this.
const NEAR: i64 = 6;

#[inline]
pub fn field<'v>(record: &'v Value, places: &[(ConstructorId, usize)]) -> Option<&'v Value> {
    let Value::Record(record) = record else { return None };
    places.iter().find(|(own, _)| *own == record.constructor).map(|&(_, place)| &record.fields[place])
}

/// The value, unless it is too large to be handled.
pub fn limited(value: Value, span: Span) -> Eval<Value> {
    let weight = value.weight();
    if weight.depth > DEEPEST_VALUE || weight.parts > MOST_PARTS {
        return Err(too_large(&format!("{DEEPEST_VALUE} levels or {MOST_PARTS} parts in one value"), span));
    }
    Ok(value)
}

impl Interpreter<'_> {
    /// The value if it is at hand, so that it need not be copied.
    #[inline(always)]
    pub(super) fn peek<'e>(&'e self, expression: &'e Expr) -> Option<&'e Value> {
        match expression {
            Expr::Local(slot) => Some(self.slot(*slot)),
            Expr::Literal(value) => Some(value),
            Expr::Field(record, places, None) => match **record {
                Expr::Local(slot) => field(self.slot(slot), places),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline]
    pub fn value(&mut self, expression: &Expr) -> Eval<Value> {
        match self.peek(expression) {
            Some(value) => Ok(value.clone()),
            None => self.worked_out(expression),
        }
    }

    pub(super) fn values(&mut self, expressions: &[Node]) -> Eval<Vec<Value>> {
        let mut values = Vec::with_capacity(expressions.len());
        for expression in expressions {
            values.push(self.value(expression)?);
        }
        Ok(values)
    }

    /// The commonest kinds. Each that ends in another expression goes on with that, and so takes no stack.
    fn worked_out(&mut self, mut expression: &Expr) -> Eval<Value> {
        loop {
            expression = match expression {
                Expr::Local(slot) => return Ok(self.slot(*slot).clone()),
                Expr::Call(id, arguments, span) => return self.call(*id, arguments, *span),
                Expr::Prefix(prefix, operand, span) => return self.prefix(*prefix, operand, *span),
                Expr::Infix(infix, left, right, span) => return self.infix(*infix, left, right, *span),
                Expr::If(condition, then, otherwise, mark) => {
                    let is_true = self.truth(condition)?;
                    self.trail.mark(mark + u32::from(is_true));
                    if is_true { then } else { otherwise }
                }
                Expr::Let(Pattern::Binds(slot), value, body, _) => {
                    let value = self.value(value)?;
                    self.set_slot(*slot, value);
                    body
                }
                Expr::Sequence(first, second) => {
                    self.value(first)?;
                    second
                }
                Expr::Relation(..) | Expr::Not(_) | Expr::And(..) | Expr::Or(..) => {
                    return self.truth(expression).map(Value::Bool);
                }
                _ => return self.rarer(expression),
            };
        }
    }

    #[inline(never)]
    fn rarer(&mut self, expression: &Expr) -> Eval<Value> {
        Ok(match expression {
            Expr::Literal(value) => value.clone(),
            Expr::Global(id, span) => self.global(*id, *span)?,
            Expr::Variable(id, span) => self.variable(*id, *span)?,
            Expr::Before(id, span) => self.before(*id, *span)?,
            Expr::Chaos("chaos", span) => {
                return Err(Fault::new(Kind::Chaos, Cause::Said("this is chaos".into()), *span));
            }
            Expr::Chaos(word, span) => return Err(unknown(format!("`{word}` belongs to concurrency"), *span)),
            Expr::Unknown(why, span) => return Err(unknown(why.clone(), *span)),
            Expr::Tuple(parts) => Value::tuple(self.values(parts)?),
            Expr::Set(elements) => Value::set(self.values(elements)?),
            Expr::List(elements) => Value::list(self.values(elements)?),
            Expr::Map(pairs, span) => {
                let pairs = self.values(pairs)?;
                self.map_of(pairs, *span)?
            }
            Expr::Range { low, high, is_set, span } => self.range(low, high, *is_set, *span)?,
            Expr::Comprehension(element, domain, of_map) => {
                let elements = self.comprehension(element, domain)?;
                if let Some(span) = of_map { self.map_of(elements, *span)? } else { Value::set(elements) }
            }
            Expr::ListOf(element, traversal) => Value::list(self.traverse(traversal, element)?),
            Expr::Lambda(lambda) => {
                let captured = self.captured(lambda.frame);
                limited(Value::function(Function::Lambda { lambda: Arc::clone(lambda), captured }), lambda.span)?
            }
            Expr::Construct(id, fields, span) => limited(Value::record(*id, self.values(fields)?), *span)?,
            Expr::Field(record, places, span) => {
                let record = self.value(record)?;
                self.field_of(&record, places, span.unwrap_or_default(), Condition::Destructor)?
            }
            Expr::Apply { function, argument, span, .. } => {
                let function = self.value(function)?;
                let argument = self.value(argument)?;
                self.apply(&function, argument, *span)?
            }
            Expr::Index(collection, key, span) => self.index(collection, key, *span)?,
            Expr::Exists(domain) => Value::Bool(self.count(domain, 1)? == 1),
            Expr::ExistsOne(domain) => Value::Bool(self.count(domain, 2)? == 1),
            Expr::Choose { domain, is_definition } => self.choice(domain, *is_definition)?,
            Expr::Is(left, right, span) => Value::Bool(self.are_equivalent(left, right, *span)?),
            Expr::Post { subject, result, condition, promise: Some(span) } => {
                self.promised(subject, result, condition, *span)?
            }
            Expr::Post { subject, result, condition, promise: None } => {
                Value::Bool(self.post(subject, result, condition)?)
            }
            Expr::Within(inner, of, site) => {
                let value = self.value(inner)?;
                self.require(&value, of, site.span, site.condition)?;
                value
            }
            Expr::IsOfType(inner, of) => {
                let value = self.value(inner)?;
                Value::Bool(self.is_member(&value, of)?)
            }
            Expr::Coerce(inner, coercion, span) => {
                let value = self.value(inner)?;
                self.coerced(&value, coercion, *span)?
            }
            Expr::Let(pattern, value, body, span) => {
                self.first_match(value, [(pattern, body)], *span, Condition::Pattern)?
            }
            Expr::Case(subject, branches, span) => self.first_match(
                subject,
                branches.iter().map(|(pattern, body)| (pattern, body)),
                *span,
                Condition::Cases,
            )?,
            Expr::Assign(id, value) => {
                self.variables[id.0] = Some(self.value(value)?);
                Value::Unit
            }
            Expr::Initialise(variables) => {
                variables.iter().for_each(|id| self.variables[id.0] = None);
                Value::Unit
            }
            Expr::Block(variables, _, body) => self.block(variables, body)?,
            Expr::While(condition, body, span) => self.repeat(condition, body, *span)?,
            Expr::For(traversal, body) => self.traverse(traversal, body).map(|_| Value::Unit)?,
            common => self.worked_out(common)?,
        })
    }

    pub fn truth(&mut self, mut expression: &Expr) -> Eval<bool> {
        loop {
            expression = match expression {
                Expr::Relation(relation, left, right, span) => return self.relation(*relation, left, right, *span),
                Expr::Not(inner) => return Ok(!self.truth(inner)?),
                Expr::And(left, right, mark) | Expr::Or(left, right, mark) => {
                    let decisive = matches!(expression, Expr::Or(..));
                    if self.truth(left)? == decisive {
                        return Ok(decisive);
                    }
                    self.trail.mark(*mark);
                    right
                }
                _ => return Ok(matches!(self.value(expression)?, Value::Bool(true))),
            };
        }
    }

    /// Evaluates both operands, and copies neither if it is at hand.
    #[inline]
    pub(super) fn with_operands<T>(
        &mut self,
        left: &Expr,
        right: &Expr,
        work: impl FnOnce(&Value, &Value) -> T,
    ) -> Eval<T> {
        match (self.peek(left), self.peek(right)) {
            (Some(left), Some(right)) => Ok(work(left, right)),
            (None, Some(_)) => {
                let left = self.worked_out(left)?;
                Ok(work(&left, self.peek(right).unwrap_or(&Value::Unit)))
            }
            (Some(_), None) => {
                let right = self.worked_out(right)?;
                Ok(work(self.peek(left).unwrap_or(&Value::Unit), &right))
            }
            (None, None) => {
                let left = self.worked_out(left)?;
                Ok(work(&left, &self.worked_out(right)?))
            }
        }
    }

    /// The commonest ones, whose operands are at hand.
    #[inline]
    fn relation(&mut self, relation: Relation, left: &Expr, right: &Expr, span: Span) -> Eval<bool> {
        match (relation, self.peek(left), self.peek(right)) {
            (_, Some(Value::Int(a)), Some(Value::Int(b))) if self.watch.is_none() => Ok(match relation {
                Relation::Less => a < b,
                Relation::AtMost => a <= b,
                Relation::Greater => a > b,
                Relation::AtLeast => a >= b,
                _ => a == b,
            }),
            (Relation::Equal, Some(a), Some(b)) if !matches!(a, Value::Int(_)) => Ok(a == b),
            _ => self.any_relation(relation, left, right, span),
        }
    }

    #[inline(never)]
    fn any_relation(&mut self, relation: Relation, left: &Expr, right: &Expr, span: Span) -> Eval<bool> {
        // A range need not be listed for this.
        if let (Relation::In, Expr::Range { low, high, .. }) = (relation, right) {
            let element = self.value(left)?;
            return self.with_operands(low, high, |low, high| *low <= element && element <= *high);
        }
        let wants_difference = self.watch.as_ref().is_some_and(|watch| watch.most_differences > 0);
        let mut difference = None;
        let mut steps = 0;
        let truth = self.with_operands(left, right, |a, b| {
            if wants_difference && let (Value::Int(a), Value::Int(b)) = (a, b) {
                difference = a.checked_sub(*b);
            }
            let is_subset = |part: &Value, whole: &Value| {
                part.parts().iter().all(|element| whole.parts().binary_search(element).is_ok())
            };
            if !matches!(a, Value::Int(_)) || matches!(b, Value::List(_)) {
                steps = if matches!(b, Value::List(_)) { b.parts().len() } else { a.parts().len() }
                    / super::collections::ELEMENTS_A_STEP;
            }
            Some(match relation {
                Relation::EqualFunctions if a.has_function() || b.has_function() => return None,
                Relation::Equal | Relation::EqualFunctions => a == b,
                Relation::Less => a < b,
                Relation::AtMost => a <= b,
                Relation::Greater => a > b,
                Relation::AtLeast => a >= b,
                Relation::In => super::collections::has(b, a),
                Relation::Subset => is_subset(a, b),
                Relation::ProperSubset => is_subset(a, b) && a != b,
                Relation::Superset => is_subset(b, a),
                Relation::ProperSuperset => is_subset(b, a) && a != b,
            })
        })?;
        self.steps += steps as u64;
        if let (Some(difference), Some(watch)) = (difference, &mut self.watch) {
            watch.differences.extend((watch.differences.len() < watch.most_differences).then_some((span, difference)));
            // Coming nearer to the point at which a comparison turns counts as a new branch.
            self.trail.mark(
                span.start.wrapping_mul(2 * NEAR as u32 + 1).wrapping_add_signed(difference.clamp(-NEAR, NEAR) as i32),
            );
        }
        truth.ok_or_else(|| unknown("functions cannot be compared", span))
    }

    /// Binds the names of the pattern, as far as it fits.
    pub fn matches(&mut self, pattern: &Pattern, value: &Value) -> Eval<bool> {
        let (patterns, rest) = match (pattern, value) {
            (Pattern::Wildcard, _) => return Ok(true),
            (Pattern::Binds(slot), _) => {
                self.set_slot(*slot, value.clone());
                return Ok(true);
            }
            (Pattern::Equals(other), _) => return Ok(self.value(other)? == *value),
            (Pattern::Tuple(parts), _) => (parts, None),
            (Pattern::Record(id, parts), Value::Record(record)) if record.constructor == *id => (parts, None),
            (Pattern::List(first, None), Value::List(items)) if items.len() == first.len() => (first, None),
            (Pattern::List(first, Some(rest)), Value::List(items)) if items.len() >= first.len() => {
                (first, Some((rest, Value::List(first.iter().fold(items.clone(), |items, _| items.rest())))))
            }
            _ => return Ok(false),
        };
        for (pattern, part) in patterns.iter().zip(value.parts()) {
            if !self.matches(pattern, part)? {
                return Ok(false);
            }
        }
        rest.map_or(Ok(true), |(pattern, rest)| self.matches(pattern, &rest))
    }

    fn first_match<'e>(
        &mut self,
        subject: &Expr,
        branches: impl IntoIterator<Item = (&'e Pattern, &'e Node)>,
        span: Option<Span>,
        condition: Condition,
    ) -> Eval<Value> {
        let value = self.value(subject)?;
        let span = span.unwrap_or_default();
        for (place, (pattern, body)) in (0..).zip(branches) {
            if self.matches(pattern, &value)? {
                self.held(span, condition);
                self.trail.mark(span.start + place);
                return self.value(body);
            }
        }
        Err(self.broken(span, condition, Cause::About("no pattern matches", value)))
    }

    fn traverse(&mut self, traversal: &Traversal, body: &Expr) -> Eval<Vec<Value>> {
        let mut results = Vec::new();
        for element in self.value(&traversal.list)?.parts() {
            self.spend(1, traversal.span)?;
            self.matches(&traversal.pattern, element)?;
            if traversal.restriction.as_ref().map_or(Ok(true), |restriction| self.truth(restriction))? {
                results.push(self.value(body)?);
            }
        }
        Ok(results)
    }

    pub(super) fn field_of(
        &mut self,
        record: &Value,
        places: &[(ConstructorId, usize)],
        span: Span,
        condition: Condition,
    ) -> Eval<Value> {
        let Some(value) = field(record, places) else {
            return Err(self.broken(span, condition, Cause::About("there is no such field in", record.clone())));
        };
        self.held(span, condition);
        Ok(value.clone())
    }

    fn coerced(&mut self, value: &Value, coercion: &Coercion, span: Span) -> Eval<Value> {
        Ok(match coercion {
            Coercion::None => value.clone(),
            Coercion::Into(id, first) => {
                let member = self.coerced(value, first, span)?;
                self.require(&member, &self.program.constructors[id.0].fields[0].1, span, Condition::Argument)?;
                limited(Value::record(*id, vec![member]), span)?
            }
            Coercion::Parts(coercions) => Value::tuple(
                value
                    .parts()
                    .iter()
                    .zip(coercions)
                    .map(|(part, own)| self.coerced(part, own, span))
                    .collect::<Eval<_>>()?,
            ),
            Coercion::Items(of_item) => value
                .with_parts(value.parts().iter().map(|item| self.coerced(item, of_item, span)).collect::<Eval<_>>()?),
        })
    }
}
