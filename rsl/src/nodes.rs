//! Building expressions, and looking through them.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use crate::program::{
    Binder, Condition, Domain, Expr, Infix, Meaning, Node, Pattern, Prefix, Program, Site, Slot, Traversal, VariableId,
};
use crate::source::Span;
use crate::value::{Value, number};

pub fn literal(value: Value) -> Node {
    Arc::new(Expr::Literal(value))
}

pub fn not(predicate: &Node) -> Node {
    match &**predicate {
        Expr::Not(inner) => Arc::clone(inner),
        _ => Arc::new(Expr::Not(Arc::clone(predicate))),
    }
}

/// A single part is no tuple, and none at all is `()`.
pub fn tuple(mut parts: Vec<Node>) -> Node {
    match parts.len() {
        0 => literal(Value::Unit),
        1 => parts.remove(0),
        _ => Arc::new(Expr::Tuple(parts)),
    }
}

/// In the order of their evaluation, also where they hide behind a negation.
pub fn conjuncts(predicate: &Node) -> Vec<Node> {
    match &**predicate {
        Expr::And(left, right, _) => [conjuncts(left), conjuncts(right)].concat(),
        Expr::Not(inner) => match &**inner {
            Expr::Or(left, right, _) => [conjuncts(&not(left)), conjuncts(&not(right))].concat(),
            _ => vec![Arc::clone(predicate)],
        },
        _ => vec![Arc::clone(predicate)],
    }
}

impl Domain {
    pub fn new(span: Span, binders: Vec<Binder>, conjuncts: Vec<Node>, whole: Node) -> Arc<Self> {
        Arc::new(Self { span, binders, conjuncts, whole, plan: OnceLock::new() })
    }

    pub fn empty(span: Span) -> Arc<Self> {
        Self::new(span, Vec::new(), Vec::new(), literal(Value::Unit))
    }
}

impl Traversal {
    fn children(&self) -> impl Iterator<Item = &Node> {
        std::iter::once(&self.list).chain(&self.restriction)
    }
}

impl Pattern {
    fn compared<'a>(&'a self, found: &mut Vec<&'a Node>) {
        match self {
            Self::Equals(node) => found.push(node),
            Self::Tuple(parts) | Self::Record(_, parts) => parts.iter().for_each(|part| part.compared(found)),
            Self::List(first, rest) => first.iter().chain(rest.as_deref()).for_each(|part| part.compared(found)),
            Self::Wildcard | Self::Binds(_) => {}
        }
    }
}

impl Expr {
    pub fn children(&self) -> Vec<&Node> {
        let mut all = Vec::new();
        match self {
            Self::Literal(_) | Self::Local(_) | Self::Global(..) | Self::Variable(..) | Self::Before(..) => {}
            Self::Chaos(..) | Self::Unknown(..) | Self::Initialise(_) => {}
            Self::Tuple(parts) | Self::Set(parts) | Self::List(parts) | Self::Map(parts, _) => all.extend(parts),
            Self::Construct(_, parts, _) | Self::Call(_, parts, _) => all.extend(parts),
            Self::Field(a, ..) | Self::Prefix(_, a, _) | Self::Not(a) | Self::Within(a, ..) | Self::IsOfType(a, _) => {
                all.push(a)
            }
            Self::Coerce(a, ..) | Self::Assign(_, a) | Self::Block(_, _, a) => all.push(a),
            Self::Range { low: a, high: b, .. } | Self::Apply { function: a, argument: b, .. } => all.extend([a, b]),
            Self::Index(a, b, _) | Self::Infix(_, a, b, _) | Self::Relation(_, a, b, _) | Self::Is(a, b, _) => {
                all.extend([a, b])
            }
            Self::And(a, b, _) | Self::Or(a, b, _) | Self::Sequence(a, b) | Self::While(a, b, _) => all.extend([a, b]),
            Self::Post { subject, condition, .. } => all.extend([subject, condition]),
            Self::If(condition, then, otherwise, _) => all.extend([condition, then, otherwise]),
            Self::Comprehension(element, domain, _) => all.extend(domain.conjuncts.iter().chain([element])),
            Self::Exists(domain) | Self::ExistsOne(domain) | Self::Choose { domain, .. } => {
                all.extend(&domain.conjuncts)
            }
            Self::ListOf(body, traversal) | Self::For(traversal, body) => {
                all.extend(traversal.children().chain([body]))
            }
            Self::Lambda(lambda) => all.push(&lambda.body),
            Self::Let(pattern, value, body, _) => {
                all.extend([value, body]);
                pattern.compared(&mut all);
            }
            Self::Case(subject, branches, _) => {
                all.push(subject);
                for (pattern, body) in branches {
                    pattern.compared(&mut all);
                    all.push(body);
                }
            }
        }
        all
    }

    /// The confidence condition of this expression itself.
    fn site(&self, program: &Program) -> Option<Site> {
        let is_plainly_not_zero = |node: &Node| matches!(&**node, Self::Literal(value) if !number::is_zero(value));
        let (span, condition) = match self {
            Self::Within(_, _, site) => return Some(*site),
            Self::Call(id, _, span) if program.values[id.0].has_pre => (span, Condition::Precondition),
            Self::Apply { span, is_partial: true, .. } => (span, Condition::Precondition),
            Self::Post { promise: Some(span), .. } => (span, Condition::Postcondition),
            Self::Index(_, _, span) => (span, Condition::Application),
            Self::Prefix(Prefix::Head | Prefix::Tail, _, span) => (span, Condition::NotEmpty),
            Self::Infix(Infix::Divide | Infix::Remainder, _, divisor, span) if !is_plainly_not_zero(divisor) => {
                (span, Condition::Division)
            }
            Self::Infix(Infix::Power, _, _, span) => (span, Condition::Power),
            Self::Infix(Infix::MapUnion, _, _, span) | Self::Comprehension(_, _, Some(span)) => {
                (span, Condition::Disjoint)
            }
            Self::Map(pairs, span) if pairs.len() > 1 => (span, Condition::Disjoint),
            Self::Field(_, _, Some(span)) => (span, Condition::Destructor),
            Self::Let(_, _, _, Some(span)) => (span, Condition::Pattern),
            Self::Case(_, _, Some(span)) => (span, Condition::Cases),
            Self::Choose { domain, is_definition: false } => (&domain.span, Condition::Choice),
            _ => return None,
        };
        Some(Site { span: *span, condition })
    }

    pub fn add_sites(&self, program: &Program, found: &mut BTreeSet<Site>) {
        found.extend(self.site(program));
        if let Self::Block(_, values, _) = self {
            for id in values {
                match &program.values[id.0].meaning {
                    Meaning::Constant(body) => body.add_sites(program, found),
                    Meaning::Function { pre, body, .. } => {
                        pre.iter().chain([body]).for_each(|node| node.add_sites(program, found))
                    }
                    _ => {}
                }
            }
        }
        self.children().into_iter().for_each(|child| child.add_sites(program, found));
    }

    /// Adds the variables that it names, or that the types of the functions in it do.
    pub fn add_variables(&self, program: &Program, found: &mut Vec<VariableId>) {
        let mut used = Vec::new();
        match self {
            Self::Variable(id, _) | Self::Before(id, _) | Self::Assign(id, _) => used.push(*id),
            Self::Global(id, _) | Self::Call(id, ..) => {
                let definition = &program.values[id.0];
                let is_near = |id: &VariableId| program.variables[id.0].home.is_asked == definition.home.is_asked;
                for access in program.accesses(&definition.of) {
                    match access.variable {
                        Some(id) => used.push(id),
                        None => used.extend((0..program.variables.len()).map(VariableId).filter(is_near)),
                    }
                }
            }
            _ => {}
        }
        for id in used {
            found.extend((!program.variables[id.0].is_local && !found.contains(&id)).then_some(id));
        }
        self.children().into_iter().for_each(|child| child.add_variables(program, found));
    }

    /// Adds every slot that it may read, the bound ones too.
    pub fn add_slots(&self, program: &Program, found: &mut BTreeSet<Slot>) {
        let captures = |of| program.captures_of(of);
        match self {
            Self::Local(slot) => _ = found.insert(*slot),
            Self::Global(id, _) | Self::Call(id, ..) => found.extend(0..program.values[id.0].frame.captures),
            Self::Within(_, of, _) | Self::IsOfType(_, of) => found.extend(0..captures(of)),
            Self::Exists(domain)
            | Self::ExistsOne(domain)
            | Self::Choose { domain, .. }
            | Self::Comprehension(_, domain, _) => {
                domain.binders.iter().for_each(|binder| found.extend(0..captures(&binder.of)));
            }
            Self::Block(variables, ..) => {
                let initials = variables.iter().filter_map(|variable| program.variables[variable.0].initial.as_ref());
                initials.for_each(|(frame, _)| found.extend(0..frame.captures));
            }
            _ => {}
        }
        self.children().into_iter().for_each(|child| child.add_slots(program, found));
    }
}
