//! Axioms, and the claims of theories.

use std::sync::Arc;

use super::Checker;
use super::accesses::Licence;
use super::bindings::Bound;
use crate::nodes::{conjuncts, literal};
use crate::program::{Demand, Domain, Node, Subject};
use crate::source::Span;
use crate::syntax::tree::{Assertion, Expr, ExprKind, Name, Quantifier};
use crate::value::Value;

impl<'a> Checker<'a> {
    /// Takes the outer `all`s for inputs, and the antecedents for hypotheses. Gives what is then left, and its text.
    fn goal(&mut self, claim: &'a Expr, inputs: &mut Bound) -> (Node, Span) {
        match &*claim.kind {
            ExprKind::Always(inner) => self.goal(inner, inputs),
            ExprKind::Quantified(Quantifier::All, typings, inner) => {
                self.bind_typings(typings, inputs);
                self.goal(inner, inputs)
            }
            ExprKind::Connective("=>", antecedent, consequent) => {
                inputs.guards.extend(conjuncts(&self.predicate(antecedent)));
                self.goal(consequent, inputs)
            }
            ExprKind::Is { left, right, pre: Some(pre) } => {
                inputs.guards.extend(conjuncts(&self.predicate(pre)));
                (self.equivalence(left, right, claim.span), claim.span)
            }
            ExprKind::Post { subject, post, pre: Some(pre) } => {
                inputs.guards.extend(conjuncts(&self.predicate(pre)));
                let subject = self.only_reading(subject);
                (self.post(subject, post), claim.span)
            }
            _ => (self.predicate(claim), claim.span),
        }
    }

    /// With a `relation`, it is an axiom of the class that is implemented, and is claimed there.
    pub fn axiom(&mut self, claim: &'a Expr, relation: Option<Span>) {
        // Each `all` in a conjunction needs inputs of its own.
        if let ExprKind::Connective("/\\", left, right) = &*claim.kind
            && matches!(*left.kind, ExprKind::Quantified(Quantifier::All, ..))
        {
            return [left, right].into_iter().for_each(|part| self.scoped(|this| this.axiom(part, relation)));
        }
        let mut bound = Bound::default();
        let (goal, phrase) = self.goal(claim, &mut bound);
        bound.guards.iter().chain([&goal]).for_each(|node| self.hold_to(Licence::Reading, node, claim.span));
        let inputs = Domain::new(claim.span, bound.binders, bound.guards, literal(Value::Unit));
        let subject = self.claim(relation.unwrap_or(claim.span), inputs, goal, self.phrase(claim.span));
        self.add_subject(Subject { phrase: self.phrase(phrase), has_conditions: relation.is_none(), ..subject });
    }

    /// It is about every state.
    pub fn claim(&self, span: Span, inputs: Arc<Domain>, goal: Node, says: String) -> Subject {
        Subject { has_conditions: false, says, ..self.subject(span, inputs, goal, Demand::Claim) }
    }

    pub fn theory(&mut self, claims: &'a [(Option<Name>, Assertion)]) {
        self.context.runs_tests = false;
        for (place, (label, assertion)) in claims.iter().enumerate() {
            self.set_owner(label.as_ref(), place + 1);
            self.scoped(|this| this.assertion(assertion, label.as_ref()));
            self.do_jobs();
        }
    }

    fn assertion(&mut self, assertion: &'a Assertion, label: Option<&'a Name>) {
        let mut defined_by = |class| {
            self.scoped(|this| {
                this.context.home.is_asked = false;
                this.class(class)
            })
        };
        match assertion {
            Assertion::Holds(claim) => self.later(move |this| this.axiom(claim, None)),
            Assertion::Within(class, inner) => {
                let names = defined_by(class);
                self.enter(names);
                self.assertion(inner, label);
            }
            Assertion::Implements { new, old } => {
                let names = defined_by(new);
                // Its own errors show only if it is read as it stands.
                defined_by(old);
                self.later(move |this| this.relation(new, old, names, label));
            }
        }
    }
}
