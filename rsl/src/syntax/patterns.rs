//! Bindings and patterns.

use super::parser::{Parsed, Parser};
use super::tokens::Kind;
use super::tree::{Expr, ExprKind, Path, Pattern, PatternKind};

impl Parser<'_> {
    fn spanned(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<PatternKind>) -> Parsed<Pattern> {
        let start = self.token().span;
        let kind = self.nested(rule)?;
        Ok(Pattern { span: self.since(start), kind })
    }

    /// What stands in brackets. One pattern alone is no product.
    fn bracketed(&mut self, part: fn(&mut Self) -> Parsed<Pattern>) -> Parsed<PatternKind> {
        let mut parts = self.listed_until(")", part)?;
        Ok(if parts.len() == 1 { parts.remove(0).kind } else { PatternKind::Product(parts) })
    }

    pub fn binding(&mut self) -> Parsed<Pattern> {
        self.spanned(|this| {
            if this.eat("(") {
                this.bracketed(Self::binding)
            } else {
                this.identifier_or_operator().map(PatternKind::Binds)
            }
        })
    }

    fn equal_to(&self, path: Path) -> PatternKind {
        let span = self.since(path.objects.first().unwrap_or(&path.name).span);
        PatternKind::Equals(Box::new(Expr { span, kind: Box::new(ExprKind::Name(path)) }))
    }

    /// A name alone binds a value if it `is_inner`. At the top of a case it stands for the value that it has.
    fn pattern_kind(&mut self, is_inner: bool) -> Parsed<PatternKind> {
        let is_literal = |distance| matches!(self.ahead(distance).kind, Kind::Literal(_));
        if is_literal(0) || self.fixed() == "-" && is_literal(1) || ["true", "false"].contains(&self.fixed()) {
            return Ok(PatternKind::Equals(Box::new(self.prefixed()?)));
        }
        if self.eat("_") {
            return Ok(PatternKind::Wildcard);
        }
        if self.eat("(") {
            return self.bracketed(Self::inner_pattern);
        }
        if self.eat("<.") {
            let first = self.listed_until(".>", Self::inner_pattern)?;
            return Ok(PatternKind::List(first, self.after("^", Self::inner_pattern)?.map(Box::new)));
        }
        if self.eat("=") {
            let path = self.path()?;
            return Ok(self.equal_to(path));
        }
        if !self.is_at_name() {
            return Err(self.expected("a pattern"));
        }
        let path = self.path()?;
        Ok(match self.after("(", |this| this.listed_until(")", Self::inner_pattern))? {
            Some(parts) => PatternKind::Record(path, parts),
            None if is_inner && path.objects.is_empty() => PatternKind::Binds(path.name),
            None => self.equal_to(path),
        })
    }

    pub fn inner_pattern(&mut self) -> Parsed<Pattern> {
        self.spanned(|this| this.pattern_kind(true))
    }

    pub fn case_pattern(&mut self) -> Parsed<Pattern> {
        self.spanned(|this| this.pattern_kind(false))
    }
}
