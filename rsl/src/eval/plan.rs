//! How the values of some bound names are listed, where their types have infinitely many.
//!
//! In `exists s : Stop :- s isin stops /\ big(s)`, only the elements of `stops` matter. Such a conjunct is a [`Source`] of
//! candidates. A plan tests the conjuncts in the order of the text, and binds each name when the next conjunct needs it.
//! A source may propose too many values, since the conjuncts decide. It never leaves out one that makes them all true.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::nodes::{conjuncts, not};
use crate::program::{
    Binder, Domain, Expr, Infix, Meaning, Node, Pattern, Plan, Prefix, Program, Projection, Relation, Slot, Source,
    Step,
};
use crate::types::Type;

/// A source is looked for inside so many functions and quantifiers.
const DEEPEST: usize = 3;

/// The search for the sources of one name.
#[derive(Clone, Copy)]
struct Seeker<'a> {
    program: &'a Program,
    slot: Slot,
    /// The slots that have no value yet, its own among them.
    open: &'a BTreeSet<Slot>,
    depth: usize,
}

fn is_closed(program: &Program, node: &Node, open: &BTreeSet<Slot>) -> bool {
    let mut slots = BTreeSet::new();
    node.add_slots(program, &mut slots);
    slots.is_disjoint(open)
}

impl Seeker<'_> {
    fn is_known(self, node: &Node) -> bool {
        is_closed(self.program, node, self.open)
    }

    /// The way from the value of `pattern` to that of the name in it.
    fn path(self, pattern: &Expr) -> Option<Vec<Projection>> {
        let through = |parts: &[Node], step: &dyn Fn(usize) -> Projection| {
            parts.iter().enumerate().find_map(|(place, part)| Some([vec![step(place)], self.path(part)?].concat()))
        };
        match pattern {
            Expr::Local(slot) => (*slot == self.slot).then(Vec::new),
            Expr::Within(inner, ..) => self.path(inner),
            Expr::Tuple(parts) => through(parts, &Projection::Part),
            Expr::Construct(id, fields, _) => through(fields, &|place| Projection::Field(*id, place)),
            Expr::Set(elements) | Expr::List(elements) => through(elements, &|_| Projection::AnyElement),
            _ => None,
        }
    }

    fn is_itself(self, node: &Node) -> bool {
        self.path(node).is_some_and(|path| path.is_empty())
    }

    /// From `small + margin <= large`.
    fn bounds(self, small: &Node, large: &Node, margin: i64) -> Vec<Source> {
        let upper = (self.is_itself(small) && self.is_known(large)).then(|| Source::AtMost(Arc::clone(large), -margin));
        let lower = (self.is_itself(large) && self.is_known(small)).then(|| Source::AtLeast(Arc::clone(small), margin));
        upper.into_iter().chain(lower).collect()
    }

    fn of_subset(self, part: &Node, whole: &Node) -> Vec<Source> {
        let whole = Arc::clone(whole);
        match self.path(part).filter(|_| self.is_known(&whole)).as_deref() {
            Some([]) => vec![Source::Subset(whole)],
            Some([Projection::AnyElement, inner @ ..]) => vec![Source::Member(whole, inner.to_vec())],
            _ => Vec::new(),
        }
    }

    fn is_linear(self, node: &Node) -> bool {
        match &**node {
            Expr::Local(slot) if *slot == self.slot => true,
            Expr::Prefix(Prefix::Negate, inner, _) => self.is_linear(inner),
            Expr::Infix(Infix::Add | Infix::Subtract, a, b, _) => self.is_linear(a) && self.is_linear(b),
            Expr::Infix(Infix::Multiply, a, b, _) => {
                self.is_known(a) && self.is_linear(b) || self.is_known(b) && self.is_linear(a)
            }
            _ => self.is_known(node),
        }
    }

    /// From `2 * x + 1 = n`.
    fn root(self, a: &Node, b: &Node) -> Option<Source> {
        let has_arithmetic =
            [a, b].iter().any(|side| matches!(***side, Expr::Infix(..) | Expr::Prefix(..)) && !self.is_known(side));
        (has_arithmetic && self.is_linear(a) && self.is_linear(b))
            .then(|| Source::Root(self.slot, Arc::clone(a), Arc::clone(b)))
    }

    fn of_relation(self, relation: Relation, a: &Node, b: &Node) -> Vec<Source> {
        let toward = |pattern: &Node, other: &Node| self.path(pattern).filter(|_| self.is_known(other));
        match relation {
            Relation::In => match &**b {
                // The ends of a range bound a name even where the range is too long to list.
                Expr::Range { low, high, .. } if self.is_itself(a) => {
                    [self.bounds(low, a, 0), self.bounds(a, high, 0)].into_iter().flatten().collect()
                }
                _ => toward(a, b).map(|path| Source::Member(Arc::clone(b), path)).into_iter().collect(),
            },
            Relation::Equal => [(a, b), (b, a)]
                .into_iter()
                .filter_map(|(x, y)| Some(Source::Equal(Arc::clone(y), toward(x, y)?)))
                .chain(self.root(a, b))
                .collect(),
            Relation::Less => self.bounds(a, b, 1),
            Relation::AtMost => self.bounds(a, b, 0),
            Relation::Greater => self.bounds(b, a, 1),
            Relation::AtLeast => self.bounds(b, a, 0),
            Relation::Subset | Relation::ProperSubset => self.of_subset(a, b),
            Relation::Superset | Relation::ProperSuperset => self.of_subset(b, a),
            Relation::EqualFunctions => Vec::new(),
        }
    }

    fn of_all(self, conjuncts: &[Node]) -> Vec<Source> {
        conjuncts.iter().flat_map(|conjunct| self.of(conjunct)).collect()
    }

    fn of_either(self, a: &Node, b: &Node) -> Vec<Source> {
        let branches = vec![self.of_all(&conjuncts(a)), self.of_all(&conjuncts(b))];
        if branches.iter().any(Vec::is_empty) { Vec::new() } else { vec![Source::Either(branches)] }
    }

    /// From `exists y :- y isin s /\ x = f(y)`.
    fn of_existence(self, inner: &Domain) -> Option<Source> {
        let (listing, others): (Vec<Node>, Vec<Node>) =
            inner.conjuncts.iter().cloned().partition(|conjunct| self.is_known(conjunct));
        let sources = Self { depth: self.depth.checked_sub(1)?, ..self }.of_all(&others);
        (!sources.is_empty())
            .then(|| Source::Through(self.program.plan_of(&inner.binders, &listing, self.depth - 1), sources))
    }

    /// From `is_in(x, net)`, by what the body of `is_in` says of its parameter.
    fn of_call(self, call: &Expr) -> Option<Source> {
        let Expr::Call(id, arguments, _) = call else { return None };
        let definition = &self.program.values[id.0];
        let Meaning::Function { body, .. } = &definition.meaning else { return None };
        let slot = arguments.iter().position(|argument| self.is_itself(argument)).filter(|_| !definition.is_local)?;
        let known: Vec<Option<Node>> =
            arguments.iter().map(|argument| self.is_known(argument).then(|| Arc::clone(argument))).collect();
        let open = (0..known.len()).filter(|&place| known[place].is_none()).collect();
        let sources =
            Self { slot, depth: self.depth.checked_sub(1)?, ..self }.with_open(&open).of_all(&conjuncts(body));
        (!sources.is_empty()).then(|| Source::Inside(*id, known, sources))
    }

    fn with_open<'b>(self, open: &'b BTreeSet<Slot>) -> Seeker<'b>
    where
        Self: 'b,
    {
        Seeker { program: self.program, slot: self.slot, open, depth: self.depth }
    }

    fn of(self, conjunct: &Node) -> Vec<Source> {
        match &**conjunct {
            Expr::Relation(relation, a, b, _) => self.of_relation(*relation, a, b),
            Expr::Or(a, b, _) => self.of_either(a, b),
            Expr::Exists(inner) => self.of_existence(inner).into_iter().collect(),
            Expr::Not(inner) => match &**inner {
                Expr::And(a, b, _) => self.of_either(&not(a), &not(b)),
                Expr::Relation(Relation::Less, a, b, _) | Expr::Relation(Relation::Greater, b, a, _) => {
                    self.bounds(b, a, 0)
                }
                Expr::Relation(Relation::AtMost, a, b, _) | Expr::Relation(Relation::AtLeast, b, a, _) => {
                    self.bounds(b, a, 1)
                }
                _ => Vec::new(),
            },
            other => self.of_call(other).into_iter().collect(),
        }
    }
}

/// How soon a name is bound, the soonest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    /// The next conjunct lists its values.
    Next,
    Listed,
    Bounded,
    /// It has no source, and will get none from the names that are still open.
    Free,
    Waiting,
}

fn is_bound(source: &Source) -> bool {
    matches!(source, Source::AtLeast(..) | Source::AtMost(..))
}

impl Program {
    pub fn plan<'d>(&self, domain: &'d Domain) -> &'d Plan {
        domain.plan.get_or_init(|| self.plan_of(&domain.binders, &domain.conjuncts, DEEPEST))
    }

    /// The step that would bind this name now.
    fn offer(&self, binder: &Binder, open: &BTreeSet<Slot>, conjuncts: &[Node], depth: usize) -> (Urgency, Step) {
        let seeker = Seeker { program: self, slot: binder.slot, open, depth };
        let is_integer = self.are_alike(&binder.of, &Type::Int);
        let usable = |mut sources: Vec<Source>| {
            sources.retain(|source| is_integer || !is_bound(source));
            sources
        };
        let mut sources = usable(conjuncts.first().map(|next| seeker.of(next)).unwrap_or_default());
        let is_plain = |next: &Node| matches!(&**next, Expr::Relation(Relation::In, element, _, _) if matches!(**element, Expr::Local(_)));
        let is_next = matches!(&sources[..], [Source::Member(..)]) && is_plain(&conjuncts[0]);
        if !is_next {
            sources = usable(seeker.of_all(conjuncts));
        }
        let only_itself = BTreeSet::from([binder.slot]);
        let urgency = if is_next {
            Urgency::Next
        } else if !sources.iter().all(is_bound) {
            Urgency::Listed
        } else if seeker.with_open(&only_itself).of_all(conjuncts).iter().any(|source| !is_bound(source)) {
            Urgency::Waiting
        } else if sources.is_empty() {
            Urgency::Free
        } else {
            Urgency::Bounded
        };
        (urgency, Step::Bind { binder: binder.clone(), sources, is_next, is_restricted: self.is_restricted(binder) })
    }

    fn is_restricted(&self, binder: &Binder) -> bool {
        !self.is_within(&self.maximal(&binder.of), &binder.of)
    }

    /// The expression as a pattern that binds its open names, which are then open no longer.
    fn as_pattern(&self, node: &Node, open: &mut BTreeSet<Slot>) -> Option<Pattern> {
        let mut each =
            |parts: &[Node]| parts.iter().map(|part| self.as_pattern(part, open)).collect::<Option<Vec<_>>>();
        match &**node {
            Expr::Tuple(parts) => each(parts).map(Pattern::Tuple),
            Expr::Construct(id, fields, _) => each(fields).map(|fields| Pattern::Record(*id, fields)),
            Expr::Local(slot) if open.remove(slot) => Some(Pattern::Binds(*slot)),
            Expr::Local(_) | Expr::Literal(_) => Some(Pattern::Equals(Arc::clone(node))),
            _ => None,
        }
    }

    fn unpacking(&self, conjunct: &Node, binders: &[Binder], open: &mut BTreeSet<Slot>) -> Option<Step> {
        let Expr::Relation(Relation::In, element, collection, _) = &**conjunct else { return None };
        let mut still_open = open.clone();
        let pattern = self.as_pattern(element, &mut still_open)?;
        if matches!(pattern, Pattern::Binds(_)) || !is_closed(self, collection, open) {
            return None;
        }
        let is_bound_now = |binder: &&Binder| open.contains(&binder.slot) && !still_open.contains(&binder.slot);
        let binders: Vec<Binder> = binders.iter().filter(is_bound_now).cloned().collect();
        *open = still_open;
        let is_restricted = binders.iter().any(|binder| self.is_restricted(binder));
        Some(Step::Unpack { pattern, collection: Arc::clone(collection), binders, is_restricted })
    }

    fn plan_of(&self, binders: &[Binder], mut conjuncts: &[Node], depth: usize) -> Plan {
        let mut open: BTreeSet<Slot> = binders.iter().map(|binder| binder.slot).collect();
        let mut steps = Vec::new();
        loop {
            while let Some(next) = conjuncts.first().filter(|next| is_closed(self, next, &open)) {
                steps.push(Step::Test(Arc::clone(next)));
                conjuncts = &conjuncts[1..];
            }
            if let Some(step) = conjuncts.first().and_then(|next| self.unpacking(next, binders, &mut open)) {
                steps.push(step);
                conjuncts = &conjuncts[1..];
                continue;
            }
            let offers = binders
                .iter()
                .filter(|binder| open.contains(&binder.slot))
                .map(|binder| self.offer(binder, &open, conjuncts, depth));
            let Some((urgency, step)) = offers.min_by(|(a, _), (b, _)| a.cmp(b)) else { return Plan(steps) };
            if let Step::Bind { binder, .. } = &step {
                open.remove(&binder.slot);
            }
            conjuncts = &conjuncts[usize::from(urgency == Urgency::Next)..];
            steps.push(step);
        }
    }
}
