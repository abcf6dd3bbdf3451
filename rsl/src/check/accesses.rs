//! Which variables an expression may read and write.

use super::Checker;
use crate::program::{Expr, Node};
use crate::source::Span;
use crate::types::Access;

/// What a place in the text allows.
#[derive(Clone, Copy)]
pub enum Licence<'a> {
    /// No variable at all, as in a constant or a subtype.
    Pure,
    /// Any variable may be read. An axiom is so.
    Reading,
    /// What the type of a function says. Its precondition may only read those.
    Body(&'a [Access]),
    Precondition(&'a [Access]),
}

impl Licence<'_> {
    /// Why the access is not allowed, if it is not.
    fn objection(self, access: Access, variable: &str, owner: &str) -> Option<String> {
        let mode = if access.may_write { "write" } else { "read" };
        let allows = |own: &Access| {
            (own.may_write || !access.may_write) && (own.variable.is_none() || own.variable == access.variable)
        };
        match self {
            Self::Pure => Some(format!("this must not use a variable, and needs `{mode} {variable}`")),
            Self::Reading | Self::Precondition(_) if access.may_write => {
                Some(format!("this may only read variables, and needs `write {variable}`"))
            }
            Self::Body(allowed) | Self::Precondition(allowed) if !allowed.iter().any(allows) => {
                Some(format!("the type of {owner} does not say `{mode} {variable}`, which this needs"))
            }
            _ => None,
        }
    }
}

impl Checker<'_> {
    /// Complains of each variable that the expression may not use. Naming a function counts as calling it.
    pub fn hold_to(&mut self, licence: Licence, node: &Node, place: Span) {
        let (used, span) = match &**node {
            // These leave the variables as they were.
            Expr::Lambda(_) | Expr::Is(..) | Expr::Post { promise: None, .. } => return,
            Expr::Variable(id, span) => (vec![Access { variable: Some(*id), may_write: false }], *span),
            Expr::Assign(id, _) => (vec![Access { variable: Some(*id), may_write: true }], place),
            Expr::Call(id, _, span) | Expr::Global(id, span) => {
                (self.program.accesses(&self.program.values[id.0].of), *span)
            }
            _ => (Vec::new(), place),
        };
        for access in used {
            let variable = access.variable.map(|id| &self.program.variables[id.0]);
            let name = variable.map_or("any", |variable| &variable.name);
            if let Some(message) = licence
                .objection(access, name, &self.context.owner)
                .filter(|_| !variable.is_some_and(|own| own.is_local))
            {
                self.complain(span, message);
            }
        }
        node.children().into_iter().for_each(|child| self.hold_to(licence, child, place));
    }
}
