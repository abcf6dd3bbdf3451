//! Value expressions, by the precedence of their operators.

use super::parser::{PREFIX, Parsed, Parser};
use super::tokens::Kind;
use super::tree::{Expr, ExprKind, Limitation, Post, Quantifier};
use crate::source::Span;
use crate::value::Value;

/// How tightly an infix operator binds, the loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sequence,
    Assignment,
    Implication,
    Disjunction,
    Conjunction,
    Relation,
    Sum,
    Product,
    Power,
    Typed,
}

/// The level of an operator, and the loosest one that its right operand may have.
fn levels(operator: &str) -> Option<(Level, Level)> {
    Some(match operator {
        ";" => (Level::Sequence, Level::Sequence),
        ":=" => (Level::Assignment, Level::Implication),
        "=>" => (Level::Implication, Level::Implication),
        "\\/" => (Level::Disjunction, Level::Disjunction),
        "/\\" => (Level::Conjunction, Level::Conjunction),
        "=" | "~=" | "==" | ">" | "<" | ">=" | "<=" | ">>" | "<<" | ">>=" | "<<=" | "isin" | "~isin" => {
            (Level::Relation, Level::Sum)
        }
        "+" | "-" | "\\" | "^" | "union" | "!!" => (Level::Sum, Level::Product),
        "*" | "/" | "#" | "inter" => (Level::Product, Level::Power),
        "**" => (Level::Power, Level::Typed),
        ":" => (Level::Typed, Level::Typed),
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn built(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { span: self.since(start), kind: Box::new(kind) }
    }

    pub fn post(&mut self) -> Parsed<Post> {
        let result = self.after("as", Self::binding)?;
        self.expect("post")?;
        Ok(Post { result, condition: self.statement()? })
    }

    pub fn expression(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let left = self.statement()?;
        let kind = match self.fixed() {
            "as" | "post" => {
                ExprKind::Post { subject: left, post: self.post()?, pre: self.after("pre", Self::statement)? }
            }
            _ if self.eat("is") => {
                ExprKind::Is { left, right: self.statement()?, pre: self.after("pre", Self::statement)? }
            }
            _ => return Ok(left),
        };
        Ok(self.built(start, kind))
    }

    /// An expression with no `is` or `post` outside brackets.
    pub fn statement(&mut self) -> Parsed<Expr> {
        self.infix(Level::Sequence)
    }

    fn infix(&mut self, loosest: Level) -> Parsed<Expr> {
        self.nested(|this| {
            let start = this.token().span;
            let mut left = this.prefixed()?;
            let mut previous = None;
            while let Some((level, of_right)) = levels(this.fixed()).filter(|(level, _)| *level >= loosest) {
                if previous == Some(level) && [Level::Relation, Level::Power].contains(&level) {
                    let message =
                        format!("`{}` cannot follow another operator of its kind without brackets", this.fixed());
                    return Err(this.token().mistake(message));
                }
                previous = Some(level);
                this.go_deeper()?;
                let kind = this.with_right_operand(left, of_right)?;
                left = this.built(start, kind);
            }
            Ok(left)
        })
    }

    fn with_right_operand(&mut self, left: Expr, of_right: Level) -> Parsed<ExprKind> {
        let word = self.fixed();
        let operator = self.take();
        if word == ":" {
            return Ok(ExprKind::Typed(left, self.type_expression()?));
        }
        // This level has been counted already.
        self.depth -= 1;
        let right = self.infix(of_right)?;
        self.depth += 1;
        Ok(match word {
            ";" => ExprKind::Sequence(left, right),
            ":=" => match *left.kind {
                ExprKind::Name(variable) => ExprKind::Assign(variable, right),
                _ => {
                    return Err(crate::source::Mistake {
                        span: left.span,
                        message: "only a variable can be assigned to".to_owned(),
                    });
                }
            },
            "=>" | "\\/" | "/\\" => ExprKind::Connective(word, left, right),
            _ => ExprKind::Operator(operator, vec![left, right]),
        })
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Parsed<ExprKind> {
        let typings = self.separated(",", Self::typing)?;
        self.close(":-")?;
        Ok(ExprKind::Quantified(quantifier, typings, self.expression()?))
    }

    /// `-\ (x : A, y : B) :- …` has typings in brackets, and `-\ (x, y) : A >< B :- …` has a binding in them.
    fn lambda(&mut self) -> Parsed<ExprKind> {
        let start = self.position;
        let is_single = self.binding().is_ok() && self.fixed() == ":";
        self.position = start;
        let typings =
            if !is_single && self.eat("(") { self.listed_until(")", Self::typing)? } else { vec![self.typing()?] };
        self.expect(":-")?;
        Ok(ExprKind::Lambda(typings, self.expression()?))
    }

    pub fn prefixed(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let kind = if PREFIX.contains(&self.fixed()) {
            ExprKind::Operator(self.take(), vec![self.nested(Self::prefixed)?])
        } else if self.eat("~") {
            ExprKind::Not(self.nested(Self::prefixed)?)
        } else if self.eat("all") {
            self.quantified(Quantifier::All)?
        } else if self.eat("exists") {
            let quantifier = if self.eat("!") { Quantifier::ExistsOne } else { Quantifier::Exists };
            self.quantified(quantifier)?
        } else if self.eat("always") {
            ExprKind::Always(self.expression()?)
        } else if self.eat("-\\") {
            self.lambda()?
        } else {
            let kind = self.primary()?;
            let mut applied = self.built(start, kind);
            while self.eat("(") {
                self.go_deeper()?;
                let arguments = self.listed_until(")", Self::expression)?;
                applied = self.built(start, ExprKind::Apply(applied, arguments));
            }
            return Ok(applied);
        };
        Ok(self.built(start, kind))
    }

    fn named(&mut self) -> Parsed<ExprKind> {
        let qualifiers = (0..).step_by(2).take_while(|&distance| self.fixed_ahead(distance + 1) == ".").count();
        if self.fixed_ahead(2 * qualifiers) == "initialise" {
            let mut names: Vec<_> = (0..=2 * qualifiers).map(|_| self.take()).step_by(2).collect();
            names.pop();
            return Ok(ExprKind::Initialise(names));
        }
        let path = self.path()?;
        Ok(if self.eat("`") { ExprKind::Before(path) } else { ExprKind::Name(path) })
    }

    pub fn limitation(&mut self) -> Parsed<Limitation> {
        Ok(Limitation { typings: self.separated(",", Self::typing)?, restriction: self.after(":-", Self::expression)? })
    }

    /// The elements of an enumeration of which the first has been read.
    fn enumerated<T>(
        &mut self,
        first: T,
        closing: &str,
        element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let others = self.after(",", |this| this.separated(",", element))?;
        self.close(closing)?;
        Ok(std::iter::once(first).chain(others.into_iter().flatten()).collect())
    }

    fn set(&mut self) -> Parsed<ExprKind> {
        if self.eat("}") {
            return Ok(ExprKind::Set(Vec::new()));
        }
        let first = self.expression()?;
        let kind = if self.eat("..") {
            ExprKind::RangedSet(first, self.expression()?)
        } else if self.eat("|") {
            ExprKind::SetOf(first, self.limitation()?)
        } else {
            return self.enumerated(first, "}", Self::expression).map(ExprKind::Set);
        };
        self.expect("}").map(|()| kind)
    }

    fn list(&mut self) -> Parsed<ExprKind> {
        if self.eat(".>") {
            return Ok(ExprKind::List(Vec::new()));
        }
        let first = self.expression()?;
        let kind = if self.eat("..") {
            ExprKind::RangedList(first, self.expression()?)
        } else if self.eat("|") {
            ExprKind::ListOf(first, self.traversal()?)
        } else {
            return self.enumerated(first, ".>", Self::expression).map(ExprKind::List);
        };
        self.expect(".>").map(|()| kind)
    }

    fn maplet(&mut self) -> Parsed<(Expr, Expr)> {
        let key = self.expression()?;
        self.expect("+>")?;
        Ok((key, self.expression()?))
    }

    fn map(&mut self) -> Parsed<ExprKind> {
        if self.eat("]") {
            return Ok(ExprKind::Map(Vec::new()));
        }
        let first = self.maplet()?;
        if !self.eat("|") {
            return self.enumerated(first, "]", Self::maplet).map(ExprKind::Map);
        }
        let (key, value) = first;
        let kind = ExprKind::MapOf(key, value, self.limitation()?);
        self.expect("]").map(|()| kind)
    }

    fn bracketed_expression(&mut self) -> Parsed<ExprKind> {
        let mut parts = self.listed_until(")", Self::expression)?;
        Ok(match parts.len() {
            0 => ExprKind::Literal(Value::Unit),
            1 => *parts.remove(0).kind,
            _ => ExprKind::Product(parts),
        })
    }

    fn primary(&mut self) -> Parsed<ExprKind> {
        if self.is_at_name() || self.is_at_named_operator() || self.fixed() == "initialise" {
            return self.named();
        }
        if let Kind::Literal(value) = self.token().kind.clone() {
            self.take();
            return Ok(ExprKind::Literal(value));
        }
        let word = self.fixed();
        let rule: fn(&mut Self) -> Parsed<ExprKind> = match word {
            "chaos" | "stop" | "swap" => {
                self.take();
                return Ok(ExprKind::Basic(word));
            }
            "true" => |_| Ok(ExprKind::Literal(Value::Bool(true))),
            "false" => |_| Ok(ExprKind::Literal(Value::Bool(false))),
            "skip" => |_| Ok(ExprKind::Literal(Value::Unit)),
            "(" => Self::bracketed_expression,
            "{" => Self::set,
            "<." => Self::list,
            "[" => Self::map,
            "if" => Self::conditional,
            "let" => Self::let_expression,
            "case" => Self::case,
            "local" => Self::local,
            "while" => Self::while_loop,
            "do" => Self::until_loop,
            "for" => Self::for_loop,
            "{|" => {
                return Err(self.token().mistake("`{|` begins a type; a set is written `{x | x : T :- …}`".to_owned()));
            }
            _ => return Err(self.expected("an expression")),
        };
        self.take();
        rule(self)
    }
}
