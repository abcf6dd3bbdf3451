//! The expressions that begin with a keyword, which has been read, and close with `end`.

use super::parser::{Parsed, Parser};
use super::tree::{Expr, ExprKind, LetDefinition, Limitation, Traversal};

impl Parser<'_> {
    /// An expression, and then this keyword.
    fn expression_until(&mut self, keyword: &str) -> Parsed<Expr> {
        let expression = self.expression()?;
        self.expect(keyword).map(|()| expression)
    }

    pub fn conditional(&mut self) -> Parsed<ExprKind> {
        let condition = self.expression_until("then")?;
        let then = self.expression()?;
        let start = self.token().span;
        let otherwise = if self.eat("elsif") {
            let rest = self.nested(Self::conditional)?;
            Some(self.built(start, rest))
        } else if self.eat("else") {
            Some(self.expression_until("end")?)
        } else if self.eat("end") {
            None
        } else {
            return Err(self.expected("`elsif`, `else` or `end`"));
        };
        Ok(ExprKind::If(condition, then, otherwise))
    }

    fn let_definition(&mut self) -> Parsed<LetDefinition> {
        let start = self.position;
        let pattern = self.inner_pattern()?;
        if self.eat("=") {
            return Ok(LetDefinition::Explicit(pattern, self.expression()?));
        }
        if ![":", ","].contains(&self.fixed()) {
            return Err(self.expected("`=` or `:`"));
        }
        self.position = start;
        let typings = vec![self.typing()?];
        Ok(LetDefinition::Implicit(Limitation { typings, restriction: self.after(":-", Self::expression)? }))
    }

    pub fn let_expression(&mut self) -> Parsed<ExprKind> {
        // Each definition holds those after it.
        let definitions = self.separated(",", |this| this.go_deeper().and_then(|()| this.let_definition()))?;
        self.close("in")?;
        let body = self.expression_until("end")?;
        self.depth -= definitions.len();
        Ok(ExprKind::Let(definitions, body))
    }

    pub fn case(&mut self) -> Parsed<ExprKind> {
        let subject = self.expression_until("of")?;
        let branches = self.separated(",", |this| {
            let pattern = this.case_pattern()?;
            this.expect("->")?;
            Ok((pattern, this.expression()?))
        })?;
        self.close("end")?;
        Ok(ExprKind::Case(subject, branches))
    }

    pub fn local(&mut self) -> Parsed<ExprKind> {
        Ok(ExprKind::Local(self.declarations("in")?, self.expression_until("end")?))
    }

    pub fn while_loop(&mut self) -> Parsed<ExprKind> {
        Ok(ExprKind::While(self.expression_until("do")?, self.expression_until("end")?))
    }

    pub fn until_loop(&mut self) -> Parsed<ExprKind> {
        Ok(ExprKind::Until(self.expression_until("until")?, self.expression_until("end")?))
    }

    pub fn traversal(&mut self) -> Parsed<Traversal> {
        let binding = self.binding()?;
        self.expect("in")?;
        Ok(Traversal { binding, list: self.expression()?, restriction: self.after(":-", Self::expression)? })
    }

    pub fn for_loop(&mut self) -> Parsed<ExprKind> {
        let traversal = self.traversal()?;
        self.expect("do")?;
        Ok(ExprKind::For(traversal, self.expression_until("end")?))
    }
}
