//! The values that a bound name is given: those of its sources, all those of its type, or else a sample.

use std::sync::Arc;

use super::domains::Gaps;
use super::{Eval, Interpreter, Kind};
use crate::program::{Binder, Program, Projection, Source, TypeId, TypeKind};
use crate::source::Span;
use crate::types::Type;
use crate::value::{Items, Value, number};

/// How many elements a sort is taken to have.
pub const UNIVERSE: usize = 5;
/// The most values of a type, or subsets of a set, that are listed.
const MOST_LISTED: usize = 5000;
const LONGEST_RANGE: u64 = 1_000_000;
/// The size of a sample, and of one for a part of a value.
const SAMPLE: usize = 100;
const SAMPLE_OF_A_PART: usize = 4;
/// Values of a recursive type are built this deep.
const DEEPEST: usize = 4;

/// How much of what matters some candidates are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    All,
    /// All, if each sort has only its small universe.
    Universe,
    Sample,
}

type Listed = (Vec<Value>, Reach);

/// The least and the greatest integer that are allowed, as far as there are any.
#[derive(Clone, Copy, Default)]
pub struct Ends {
    pub low: Option<i64>,
    pub high: Option<i64>,
}

impl Ends {
    fn listed(self) -> Option<Vec<Value>> {
        let (low, high) = self.low.zip(self.high)?;
        (high < low || high.abs_diff(low) < LONGEST_RANGE).then(|| (low..=high).map(Value::Int).collect())
    }
}

/// One of the elements that a sort is taken to have.
pub fn element(program: &Program, sort: TypeId, index: usize) -> Value {
    Value::Element(sort, Arc::new(format!("{}_{}", program.types[sort.0].name, index + 1)))
}

fn add_projected(value: &Value, path: &[Projection], found: &mut Vec<Value>) {
    match (path.split_first(), value) {
        (None, _) => found.push(value.clone()),
        (Some((Projection::Field(id, _), _)), Value::Record(record)) if record.constructor != *id => {}
        (Some((Projection::Part(place) | Projection::Field(_, place), inner)), _) => {
            add_projected(&value.parts()[*place], inner, found)
        }
        (Some((Projection::AnyElement, inner)), _) => {
            value.parts().iter().for_each(|part| add_projected(part, inner, found))
        }
    }
}

fn subsets(elements: &[Value]) -> Option<Vec<Value>> {
    let count = 1_usize.checked_shl(elements.len().try_into().ok()?).filter(|&count| count <= MOST_LISTED)?;
    let subset = |bits: usize| {
        Value::set(
            (0..elements.len()).filter(|place| bits >> place & 1 == 1).map(|place| elements[place].clone()).collect(),
        )
    };
    Some((0..count).map(subset).collect())
}

/// Each way to take one value of each list, or the first so many.
fn rows(columns: &[Vec<Value>], most: usize) -> Vec<Vec<Value>> {
    columns.iter().fold(vec![Vec::new()], |rows, column| {
        rows.iter()
            .flat_map(|row| column.iter().map(move |value| [&row[..], std::slice::from_ref(value)].concat()))
            .take(most)
            .collect()
    })
}

fn in_order(mut values: Vec<Value>) -> Vec<Value> {
    values.sort();
    values.dedup();
    values
}

/// What `isin` is true of, each once.
pub fn elements_of(collection: Value) -> Items {
    match collection {
        Value::Set(elements) => elements,
        other => in_order(other.members().cloned().collect()).into(),
    }
}

impl Program {
    /// Whether the value is one of the maximal type. A function is taken for none.
    pub fn has_shape(&self, value: &Value, of: &Type) -> bool {
        match (self.bare(of), value) {
            (Type::Unit, Value::Unit)
            | (Type::Bool, Value::Bool(_))
            | (Type::Real, Value::Real(_))
            | (Type::Char, Value::Char(_)) => true,
            (Type::Int | Type::Nat, Value::Int(_) | Value::Large(_)) => true,
            (Type::Named(id), Value::Element(sort, _)) => id == sort,
            (Type::Named(id), Value::Record(record)) => self.constructors[record.constructor.0].of == *id,
            (Type::Product(factors), Value::Tuple(parts)) => {
                factors.len() == parts.len()
                    && parts.iter().zip(factors.iter()).all(|(part, of)| self.has_shape(part, of))
            }
            (Type::Set(element), Value::Set(items)) | (Type::List(element), Value::List(items)) => {
                items.iter().all(|item| self.has_shape(item, element))
            }
            (Type::Map(key, image), Value::Map(pairs)) => {
                pairs.iter().all(|pair| self.has_shape(pair.key(), key) && self.has_shape(pair.image(), image))
            }
            _ => false,
        }
    }
}

impl Interpreter<'_> {
    /// `None` if it does not list the values after all. A bound narrows the `ends`.
    fn of_source(&mut self, source: &Source, of: &Type, ends: &mut Ends, span: Span) -> Eval<Option<Listed>> {
        let mut found = Vec::new();
        let mut reach = Reach::All;
        let mut add = |listed: Option<Listed>| {
            listed.map(|(values, own)| (found.extend(values), reach = reach.max(own))).is_some()
        };
        let is_listed = match source {
            Source::Member(collection, path) => {
                let mut values = Vec::new();
                self.value(collection)?.members().for_each(|member| add_projected(member, path, &mut values));
                add(Some((values, Reach::All)))
            }
            Source::Equal(other, path) => {
                let mut values = Vec::new();
                add_projected(&self.value(other)?, path, &mut values);
                add(Some((values, Reach::All)))
            }
            Source::Root(slot, left, right) => {
                add(self.roots(*slot, of, [left, right])?.map(|values| (values, Reach::All)))
            }
            Source::Subset(whole) => add(subsets(self.value(whole)?.parts()).map(|values| (values, Reach::All))),
            Source::AtLeast(limit, margin) | Source::AtMost(limit, margin) => {
                let end = if let Value::Int(limit) = self.value(limit)? { limit.checked_add(*margin) } else { None };
                match source {
                    Source::AtLeast(..) => ends.low = ends.low.max(end),
                    _ => ends.high = ends.high.into_iter().chain(end).min(),
                }
                false
            }
            Source::Either(branches) => branches.iter().try_fold(true, |all, branch| {
                Eval::Ok(all && add(self.of_sources(branch, of, &mut { *ends }, span)?))
            })?,
            Source::Through(plan, sources) => {
                let mut gaps = Gaps::new(span);
                let has_failed = self.follow(&plan.0, &mut gaps, &mut |this| {
                    Ok(!add(this.of_sources(sources, of, &mut { *ends }, span)?))
                })?;
                !has_failed && gaps.reach() != Reach::Sample && add(Some((Vec::new(), gaps.reach())))
            }
            Source::Inside(id, arguments, sources) => {
                let known =
                    arguments.iter().map(|argument| argument.as_ref().map_or(Ok(Value::Unit), |node| self.value(node)));
                let known = known.collect::<Eval<Vec<_>>>()?;
                add(self.in_frame(self.program.values[id.0].frame, &known, |this| {
                    this.of_sources(sources, of, ends, span)
                })?)
            }
        };
        self.spend(found.len(), span)?;
        Ok(is_listed.then(|| (in_order(found), reach)))
    }

    /// The values of the first source that lists them. One that has no value here is passed over, as the conjuncts before
    /// it may be what guards it.
    pub fn listed_by(&mut self, sources: &[Source], of: &Type, ends: &mut Ends, span: Span) -> Eval<Option<Listed>> {
        if *self.program.bare(of) == Type::Nat {
            ends.low = ends.low.max(Some(0));
        }
        for source in sources {
            match self.unwatched(|this| this.of_source(source, of, ends, span)) {
                Ok(Some(listed)) => return Ok(Some(listed)),
                Err(fault) if fault.kind == Kind::Spent => return Err(fault),
                Ok(None) | Err(_) => {}
            }
        }
        Ok(None)
    }

    /// The same, or else the integers between the bounds.
    fn of_sources(&mut self, sources: &[Source], of: &Type, ends: &mut Ends, span: Span) -> Eval<Option<Listed>> {
        if let Some(listed) = self.listed_by(sources, of, ends, span)? {
            return Ok(Some(listed));
        }
        let between = ends.listed().filter(|_| self.program.are_alike(of, &Type::Int));
        self.spend(between.as_ref().map_or(0, Vec::len), span)?;
        Ok(between.map(|values| (values, Reach::All)))
    }

    pub(super) fn candidates(
        &mut self,
        binder: &Binder,
        sources: &[Source],
        is_next: bool,
        span: Span,
    ) -> Eval<(Items, Reach)> {
        if is_next && let [Source::Member(collection, _)] = sources {
            return Ok((elements_of(self.value(collection)?), Reach::All));
        }
        let mut ends = Ends::default();
        let listed = match self.of_sources(sources, &binder.of, &mut ends, span)? {
            None => self.unwatched(|this| this.all_of(&binder.of, DEEPEST, span))?,
            listed => listed,
        };
        let (values, reach) = match listed {
            Some(listed) => listed,
            None => (self.unwatched(|this| this.sample(&binder.of, ends, span))?, Reach::Sample),
        };
        Ok((values.into(), reach))
    }

    /// The values in the current frame and the variables, with their parts, that have this maximal type.
    fn at_hand(&self, of: &Type) -> Vec<Value> {
        /// So many are looked at.
        const MOST: usize = 400;
        let mut found = Vec::new();
        self.slots().chain(self.variables.iter().flatten()).for_each(|value| value.gather(&mut found, MOST));
        found.retain(|value| self.program.has_shape(value, of));
        in_order(found)
    }

    fn all_rows<'t>(
        &mut self,
        types: impl Iterator<Item = &'t Type>,
        depth: usize,
        span: Span,
    ) -> Eval<Option<(Vec<Vec<Value>>, Reach)>> {
        let mut columns = Vec::new();
        let mut reach = Reach::All;
        for of in types {
            let Some((values, own)) = self.all_of(of, depth, span)? else { return Ok(None) };
            columns.push(values);
            reach = reach.max(own);
        }
        let count = columns.iter().try_fold(1_usize, |count, column| count.checked_mul(column.len()));
        Ok(count.filter(|&count| count <= MOST_LISTED).map(|count| (rows(&columns, count), reach)))
    }

    /// Every value of the type, if they are few.
    pub fn all_of(&mut self, of: &Type, depth: usize, span: Span) -> Eval<Option<Listed>> {
        let program = self.program;
        let listed = match of {
            Type::Unit => Some((vec![Value::Unit], Reach::All)),
            Type::Bool => Some((vec![Value::Bool(false), Value::Bool(true)], Reach::All)),
            Type::Named(id) => match &program.types[id.0].kind {
                TypeKind::Abbreviation(meant) => self.all_of(meant, depth, span)?,
                TypeKind::Sort => {
                    let universe = (0..UNIVERSE).map(|index| element(program, *id, index));
                    Some((in_order(universe.chain(self.at_hand(of)).collect()), Reach::Universe))
                }
                TypeKind::Variants { constructors, has_wildcard: false, .. } if depth > 0 => {
                    let mut all: Listed = (Vec::new(), Reach::All);
                    for &id in constructors {
                        let fields = program.constructors[id.0].fields.iter().map(|(_, of)| of);
                        let Some((rows, reach)) = self.all_rows(fields, depth - 1, span)? else { return Ok(None) };
                        all.0.extend(rows.into_iter().map(|fields| Value::record(id, fields)));
                        all.1 = all.1.max(reach);
                    }
                    Some(all)
                }
                TypeKind::Variants { .. } => None,
            },
            Type::Product(factors) => self
                .all_rows(factors.iter(), depth, span)?
                .map(|(rows, reach)| (rows.into_iter().map(Value::tuple).collect(), reach)),
            Type::Set(element) => {
                self.all_of(element, depth, span)?.and_then(|(elements, reach)| Some((subsets(&elements)?, reach)))
            }
            Type::Map(key, image) => {
                self.all_rows([&**key, &**image].into_iter(), depth, span)?.and_then(|(rows, reach)| {
                    let pairs: Vec<Value> = rows.into_iter().map(Value::tuple).collect();
                    Some((
                        in_order(subsets(&pairs)?.iter().map(|set| Value::map(set.parts().to_vec())).collect()),
                        reach,
                    ))
                })
            }
            Type::Subtype(_) => Some(self.members(of, span)?).filter(|(_, reach)| *reach != Reach::Sample),
            _ => None,
        };
        self.spend(listed.as_ref().map_or(1, |(values, _)| values.len()), span)?;
        Ok(listed)
    }

    /// As many of a subtype's values as can be found.
    fn members(&mut self, of: &Type, span: Span) -> Eval<Listed> {
        let Some(Type::Subtype(id)) = self.program.layers(of).find(|layer| matches!(layer, Type::Subtype(_))) else {
            return Ok((Vec::new(), Reach::Sample));
        };
        let subtype = &self.program.subtypes[id.0];
        let mut values = Vec::new();
        let mut gaps = Gaps::new(span);
        self.deeper(span, |this| {
            this.in_frame(subtype.frame, &this.captured(subtype.frame), |this| {
                this.follow(&this.program.plan(&subtype.members).0, &mut gaps, &mut |this| {
                    this.value(&subtype.members.whole).map(|value| values.push(value)).map(|()| false)
                })
            })
        })?;
        Ok((values, gaps.reach()))
    }

    /// Small values, those of the text, and those at hand, which are the likeliest to decide a quantifier.
    fn sample(&mut self, of: &Type, ends: Ends, span: Span) -> Eval<Vec<Value>> {
        let mut values = self.some_of(of, SAMPLE, DEEPEST);
        if self.program.is_subtype(of) {
            values.extend(self.members(of, span)?.0);
        }
        let steps = 0..SAMPLE as i64;
        values.extend(steps.clone().filter_map(|step| ends.low?.checked_add(step)).map(Value::Int));
        values.extend(steps.filter_map(|step| ends.high?.checked_sub(step)).map(Value::Int));
        values.retain(|value| self.program.has_shape(value, of));
        self.spend(values.len(), span)?;
        Ok(in_order(values))
    }

    /// They have the maximal type. The fields of a record are of their own types, since nothing tests those later.
    fn some_of(&mut self, of: &Type, most: usize, depth: usize) -> Vec<Value> {
        let program = self.program;
        let mut values = self.at_hand(of);
        let literals = program.literals.iter().filter(|value| program.has_shape(value, of));
        values.extend(literals.take(most / 2).cloned());
        values.truncate(most);
        self.steps += SAMPLE_OF_A_PART as u64;
        let Some(depth) = depth.checked_sub(1) else { return values };
        let mut part = |of: &Type| {
            let mut parts = self.some_of(of, SAMPLE_OF_A_PART, depth);
            parts.retain(|part| matches!(self.is_member(part, of), Ok(true)));
            parts.truncate(2 * SAMPLE_OF_A_PART);
            parts
        };
        let built: Vec<Value> = match program.bare(of) {
            Type::Int | Type::Nat => {
                let neighbours =
                    values.iter().flat_map(|value| [-1, 1].map(|step| number::integer(number::large(value) + step)));
                (0..most as i64 / 2).flat_map(|n| [n, -n - 1]).map(Value::Int).chain(neighbours).collect()
            }
            Type::Real => ["0.0", "1.0", "-1.0", "0.5", "2.0"].into_iter().filter_map(number::parse).collect(),
            Type::Char => "abA0 ".chars().map(Value::Char).collect(),
            Type::Unit => vec![Value::Unit],
            Type::Bool => vec![Value::Bool(false), Value::Bool(true)],
            Type::Product(factors) => {
                rows(&factors.iter().map(part).collect::<Vec<_>>(), most).into_iter().map(Value::tuple).collect()
            }
            Type::Set(element) => subsets(&in_order(part(element))).unwrap_or_default(),
            Type::List(element) => {
                let elements = part(element);
                (0..=3).flat_map(|length| rows(&vec![elements.clone(); length], most)).map(Value::list).collect()
            }
            Type::Map(key, image) => {
                let singles = rows(&[part(key), part(image)], most).into_iter().map(|pair| vec![Value::tuple(pair)]);
                std::iter::once(Vec::new()).chain(singles).map(Value::map).collect()
            }
            Type::Named(id) if program.constructors_of(of).is_empty() => {
                (0..UNIVERSE).map(|index| element(program, *id, index)).collect()
            }
            _ => {
                let mut records = |id: &crate::program::ConstructorId| {
                    let columns: Vec<_> = program.constructors[id.0].fields.iter().map(|(_, of)| part(of)).collect();
                    rows(&columns, most).into_iter().map(|fields| Value::record(*id, fields)).collect::<Vec<_>>()
                };
                program.constructors_of(of).iter().flat_map(&mut records).collect()
            }
        };
        values.extend(built.into_iter().take(2 * most));
        values
    }
}
