//! What a class or a `local` declares. After a mistake, reading goes on at the next definition.

use super::parser::{INFIX, PREFIX, Parsed, Parser};
use super::tokens::Kind;
use super::tree::{
    Body, Component, Declaration, Definition, Function, Name, Pattern, PatternKind, TypeDefinition, Typing, Variant,
};

const KEYWORDS: [&str; 6] = ["type", "value", "variable", "axiom", "test_case", "object"];

impl Parser<'_> {
    /// How far the token at this position is indented, if it is the first of its line.
    fn indentation(&self, position: usize) -> Option<usize> {
        /// A longer one is not looked at.
        const WIDEST: usize = 200;
        const TAB: usize = 8;
        let before = &self.text[..self.tokens[position].span.start as usize];
        let margin: Vec<char> = before.chars().rev().take_while(|&c| c != '\n').take(WIDEST).collect();
        let advance = |column: usize, &c: &char| if c == '\t' { (column / TAB + 1) * TAB } else { column + 1 };
        margin.iter().all(|c| c.is_whitespace()).then(|| margin.iter().rev().fold(0, advance))
    }

    /// Goes to what looks like the definition after the one at `start`, since it begins a line no further right. Says
    /// whether that is of the same kind.
    fn skip_definition(&mut self, start: usize) -> bool {
        let mut line_starts = (0..=start).rev().filter_map(|position| self.indentation(position));
        let own = line_starts.next().unwrap_or(0);
        self.position = self.position.max(start + 1).min(self.tokens.len() - 1);
        while self.token().kind != Kind::End {
            let follows_comma = self.tokens[self.position - 1].kind == Kind::Fixed(",");
            let is_keyword = KEYWORDS.contains(&self.fixed());
            if (is_keyword || follows_comma && self.fixed() != "end")
                && self.indentation(self.position).is_some_and(|margin| margin <= own)
            {
                return !is_keyword;
            }
            self.position += 1;
        }
        false
    }

    fn definition(&mut self, keyword: &str, closing: &str) -> Parsed<Declaration> {
        let declaration = match keyword {
            "type" => Declaration::Type(self.identifier()?, self.type_definition()?),
            "value" => self.value_definition()?,
            "variable" => {
                let names = self.separated(",", Self::identifier)?;
                self.close(":")?;
                Declaration::Variable(names, self.type_expression()?, self.after(":=", Self::expression)?)
            }
            "axiom" => Declaration::Axiom(self.label(), self.expression()?),
            "test_case" => Declaration::Test(self.label(), self.expression()?),
            _ => Declaration::Object(self.object()?),
        };
        if self.fixed() == "," || self.fixed() == closing || KEYWORDS.contains(&self.fixed()) {
            return Ok(declaration);
        }
        Err(self.expected(&format!("`,` before another definition, or `{closing}`")))
    }

    /// It takes the closing keyword too.
    pub fn declarations(&mut self, closing: &str) -> Parsed<Vec<Declaration>> {
        let mut all = Vec::new();
        while KEYWORDS.contains(&self.fixed()) {
            let keyword = self.fixed();
            self.take();
            let mut goes_on = true;
            while goes_on {
                let start = self.position;
                match self.definition(keyword, closing) {
                    Ok(declaration) => {
                        all.push(declaration);
                        goes_on = self.eat(",");
                    }
                    // The definition that a `local` stands in is skipped as a whole.
                    Err(mistake) if closing != "end" => return Err(mistake),
                    Err(mistake) => {
                        self.mistakes.push(mistake);
                        goes_on = !KEYWORDS.contains(&self.fixed()) || self.position > start;
                        goes_on = goes_on && self.skip_definition(start);
                    }
                }
            }
        }
        if !self.eat(closing) {
            return Err(
                self.expected(&format!("`type`, `value`, `variable`, `axiom`, `test_case`, `object` or `{closing}`"))
            );
        }
        Ok(all)
    }

    /// The name in square brackets before an axiom or a test.
    pub fn label(&mut self) -> Option<Name> {
        let is_label = self.fixed() == "[" && self.ahead(1).kind == Kind::Name && self.fixed_ahead(2) == "]";
        is_label.then(|| {
            let [_, name, _] = [self.take(), self.take(), self.take()];
            name
        })
    }

    fn component(&mut self) -> Parsed<Component> {
        let has_destructor = (self.is_at_name() || self.is_operator_ahead(0)) && self.fixed_ahead(1) == ":";
        let destructor = has_destructor.then(|| self.take());
        self.position += usize::from(has_destructor);
        Ok(Component {
            destructor,
            of: self.type_expression()?,
            reconstructor: self.after("<->", Self::identifier_or_operator)?,
        })
    }

    fn variant(&mut self) -> Parsed<Variant> {
        let constructor = if self.eat("_") { None } else { Some(self.identifier_or_operator()?) };
        let components = self.after("(", |this| this.separated(",", Self::component))?;
        if components.is_some() {
            self.close(")")?;
        }
        Ok(Variant { constructor, components: components.unwrap_or_default() })
    }

    fn is_at_union(&mut self) -> bool {
        let start = self.position;
        let is_union = (self.eat("_") || self.path().is_ok()) && self.fixed() == "|";
        self.position = start;
        is_union
    }

    fn type_definition(&mut self) -> Parsed<TypeDefinition> {
        if self.eat("==") {
            return self.separated("|", Self::variant).map(TypeDefinition::Variants);
        }
        if self.eat("::") {
            let mut components = vec![self.component()?];
            while self.is_at_type() {
                components.push(self.component()?);
            }
            return Ok(TypeDefinition::Record(components));
        }
        if !self.eat("=") {
            return Ok(TypeDefinition::Sort);
        }
        if self.is_at_union() {
            let member = |this: &mut Self| if this.eat("_") { Ok(None) } else { this.path().map(Some) };
            return self.separated("|", member).map(TypeDefinition::Union);
        }
        self.type_expression().map(TypeDefinition::Abbreviation)
    }

    fn operand(&mut self) -> Parsed<Pattern> {
        let name = self.identifier()?;
        Ok(Pattern { span: name.span, kind: PatternKind::Binds(name) })
    }

    /// `f(x)(y)`, `- x` or `x + y`, as the function's name and its parameters.
    fn formal_application(&mut self) -> Parsed<(Name, Vec<Pattern>)> {
        if PREFIX.contains(&self.fixed()) {
            return Ok((self.take(), vec![self.operand()?]));
        }
        if INFIX.contains(&self.fixed_ahead(1)) {
            let left = self.operand()?;
            let operator = self.take();
            let right = self.operand()?;
            let span = left.span.to(right.span);
            return Ok((operator, vec![Pattern { span, kind: PatternKind::Product(vec![left, right]) }]));
        }
        let name = self.take();
        let mut parameters = Vec::new();
        while self.fixed() == "(" {
            parameters.push(self.binding()?);
        }
        Ok((name, parameters))
    }

    fn function(&mut self, typing: &Typing) -> Parsed<Function> {
        let start = self.token().span;
        let (name, parameters) = self.formal_application()?;
        let head = self.since(start);
        let body = match self.fixed() {
            "as" | "post" => Body::Post(self.post()?),
            _ if self.eat("is") => {
                Body::Is(self.statement()?, ["as", "post"].contains(&self.fixed()).then(|| self.post()).transpose()?)
            }
            _ => return Err(self.expected("`is`, `as` or `post`")),
        };
        let pre = self.after("pre", Self::statement)?;
        if !matches!(&typing.bindings[..], [Pattern { kind: PatternKind::Binds(declared), .. }] if declared.text == name.text)
        {
            let declared =
                self.text[typing.bindings[0].span.start as usize..typing.bindings[0].span.end as usize].to_owned();
            let message = format!("this defines {}, and the signature before it is of {declared}", name.text);
            self.mistakes.push(crate::source::Mistake { span: name.span, message });
        }
        Ok(Function { head, parameters, body, pre })
    }

    fn value_definition(&mut self) -> Parsed<Declaration> {
        let typing = self.typing()?;
        let is_applied = self.is_at_name() && (self.fixed_ahead(1) == "(" || INFIX.contains(&self.fixed_ahead(1)));
        let definition = if typing.bindings.len() > 1 {
            Definition::None
        } else if self.eat("=") {
            Definition::Equal(self.expression()?)
        } else if self.eat(":-") {
            Definition::Such(self.expression()?)
        } else if is_applied || PREFIX.contains(&self.fixed()) {
            Definition::Function(Box::new(self.function(&typing)?))
        } else {
            Definition::None
        };
        Ok(Declaration::Value(typing, definition))
    }
}
