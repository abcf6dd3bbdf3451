//! Type expressions and typings.

use super::parser::{Parsed, Parser};
use super::tree::{Access, Type, TypeKind, Typing};

const LITERALS: [&str; 7] = ["Unit", "Bool", "Int", "Nat", "Real", "Text", "Char"];

impl Parser<'_> {
    pub fn is_at_type(&self) -> bool {
        self.is_at_name() || LITERALS.contains(&self.fixed()) || ["(", "{|"].contains(&self.fixed())
    }

    pub fn typing(&mut self) -> Parsed<Typing> {
        let bindings = self.separated(",", Self::binding)?;
        self.close(":")?;
        Ok(Typing { bindings, of: self.type_expression()? })
    }

    fn subtype(&mut self) -> Parsed<TypeKind> {
        let binding = self.binding()?;
        self.expect(":")?;
        let base = self.type_expression()?;
        self.expect(":-")?;
        let restriction = self.expression()?;
        self.expect("|}")?;
        Ok(TypeKind::Subtype(Box::new((binding, base, restriction))))
    }

    fn simple_type(&mut self) -> Parsed<TypeKind> {
        let word = self.fixed();
        if LITERALS.contains(&word) {
            self.take();
            Ok(TypeKind::Literal(word))
        } else if self.eat("(") {
            let inner = self.type_expression()?;
            self.expect(")")?;
            Ok(inner.kind)
        } else if self.eat("{|") {
            self.subtype()
        } else if self.is_at_name() && !(self.spelling(self.token()) == "array" && self.fixed_ahead(2) == "of") {
            self.path().map(TypeKind::Named)
        } else {
            Err(self.expected("a type"))
        }
    }

    /// Only finite sets and lists can be computed with, so the types of infinite ones are read as theirs.
    fn suffixed_type(&mut self) -> Parsed<Type> {
        let start = self.token().span;
        let mut kind = self.simple_type()?;
        while self.fixed() == "-" {
            let wrap = match self.spelling(self.ahead(1)) {
                "set" | "infset" => TypeKind::Set,
                "list" | "inflist" => TypeKind::List,
                _ => break,
            };
            self.go_deeper()?;
            kind = wrap(Box::new(Type { span: self.since(start), kind }));
            self.position += 2;
        }
        Ok(Type { span: self.since(start), kind })
    }

    fn access(&mut self, may_write: bool) -> Parsed<Vec<Access>> {
        if self.eat("{") {
            let inner = self.listed_until("}", |this| this.nested(|this| this.access(may_write)))?;
            return Ok(inner.into_iter().flatten().collect());
        }
        let qualifiers = (0..).step_by(2).take_while(|&distance| self.fixed_ahead(distance + 1) == ".").count();
        if self.fixed_ahead(2 * qualifiers) == "any" {
            self.position += 2 * qualifiers + 1;
            return Ok(vec![Access { may_write, variable: None }]);
        }
        Ok(vec![Access { may_write, variable: Some(self.path()?) }])
    }

    fn accesses(&mut self) -> Parsed<Vec<Access>> {
        let mut all = Vec::new();
        while ["read", "write"].contains(&self.fixed()) {
            let may_write = self.take().text == "write";
            all.extend(self.separated(",", |this| this.access(may_write))?.into_iter().flatten());
        }
        if self.fixed() == "in" {
            return Err(self
                .token()
                .mistake("access to a channel belongs to concurrency, which railcheck does not read".to_owned()));
        }
        Ok(all)
    }

    pub fn type_expression(&mut self) -> Parsed<Type> {
        self.nested(|this| {
            let start = this.token().span;
            let mut factors = this.separated("><", Self::suffixed_type)?;
            let left = if factors.len() == 1 {
                factors.remove(0)
            } else {
                Type { span: this.since(start), kind: TypeKind::Product(factors) }
            };
            let kind = match this.fixed() {
                "-m->" | "-~m->" => {
                    this.take();
                    TypeKind::Map(Box::new(left), Box::new(this.type_expression()?))
                }
                "->" | "-~->" => {
                    let is_total = this.take().text == "->";
                    let accesses = this.accesses()?;
                    TypeKind::Function {
                        from: Box::new(left),
                        to: Box::new(this.type_expression()?),
                        is_total,
                        accesses,
                    }
                }
                _ => return Ok(left),
            };
            Ok(Type { span: this.since(start), kind })
        })
    }
}
