//! Modules and class expressions.

use super::parser::{Parsed, Parser};
use super::tokens::Kind;
use super::tree::{Argument, Assertion, Class, ClassKind, Item, Module, ModuleKind, Name, Object, Renaming};
use crate::source::Mistake;

const MODULES: [&str; 4] = ["scheme", "object", "theory", "devt_relation"];

/// The one module of a file, or what is wrong with it.
pub fn parse(file: u32, text: &str) -> Result<Module, Vec<Mistake>> {
    let mut parser = Parser::new(file, text);
    let module = parser.module();
    let mut mistakes = parser.mistakes;
    match module {
        Ok(module) if mistakes.is_empty() => return Ok(module),
        // Having skipped to the end of the file, it is bound to miss an `end`.
        Err(last) if mistakes.is_empty() || last.span.start < last.span.end => mistakes.push(last),
        _ => {}
    }
    Err(mistakes)
}

impl Parser<'_> {
    /// The name of a file, perhaps after those of folders. It is all that stands together without a space.
    fn context_file(&mut self) -> Parsed<Name> {
        let is_part = |this: &Self| this.is_at_name() || ["/", "..", ".", "-", "_"].contains(&this.fixed());
        if !is_part(self) {
            return Err(
                self.expected("`scheme`, `object`, `theory` or `devt_relation`, or the name of a module before it")
            );
        }
        let mut name = self.take();
        while self.token().span.start == name.span.end && self.fixed() != "," && self.token().kind != Kind::End {
            let part = self.take();
            name = Name { text: name.text + &part.text, span: name.span.to(part.span) };
        }
        Ok(name)
    }

    fn module(&mut self) -> Parsed<Module> {
        let context =
            if MODULES.contains(&self.fixed()) { Vec::new() } else { self.separated(",", Self::context_file)? };
        let keyword = self.fixed();
        if !MODULES.contains(&keyword) {
            return Err(self.expected("`,`, `scheme`, `object`, `theory` or `devt_relation`"));
        }
        self.take();
        let (name, kind) = match keyword {
            "object" => {
                let Object { name, class } = self.object()?;
                (name, ModuleKind::Object(class))
            }
            "scheme" => (self.identifier()?, self.scheme()?),
            "theory" => (self.identifier()?, self.theory()?),
            _ => (self.identifier()?, self.relation()?),
        };
        if self.token().kind != Kind::End {
            return Err(self.expected("the end of the file, which holds one module"));
        }
        Ok(Module { context, name, kind })
    }

    fn scheme(&mut self) -> Parsed<ModuleKind> {
        let parameters = self.after("(", |this| this.listed_until(")", Self::object))?;
        self.expect("=")?;
        Ok(ModuleKind::Scheme(parameters.unwrap_or_default(), self.class()?))
    }

    fn theory(&mut self) -> Parsed<ModuleKind> {
        self.expect(":")?;
        let mut claims = Vec::new();
        while self.eat("axiom") {
            claims.extend(self.separated(",", |this| Ok((this.label(), this.assertion()?)))?);
        }
        self.close("end")?;
        Ok(ModuleKind::Theory(claims))
    }

    fn relation(&mut self) -> Parsed<ModuleKind> {
        self.expect("(")?;
        self.renaming()?;
        self.expect(")")?;
        self.expect(":")?;
        Ok(ModuleKind::Theory(vec![(None, self.assertion()?)]))
    }

    fn assertion(&mut self) -> Parsed<Assertion> {
        if self.eat("in") {
            let class = self.class()?;
            self.expect("|-")?;
            return Ok(Assertion::Within(class, Box::new(self.nested(Self::assertion)?)));
        }
        // After `in CLASS |-`, a relation needs no second turnstile.
        let has_turnstile = self.eat("|-");
        let start = self.position;
        let mistakes = self.mistakes.len();
        match self.class().and_then(|new| self.expect("{=").map(|()| new)) {
            Ok(new) => Ok(Assertion::Implements { new, old: self.class()? }),
            Err(mistake) if has_turnstile => Err(mistake),
            Err(_) => {
                self.position = start;
                self.mistakes.truncate(mistakes);
                self.expression().map(Assertion::Holds)
            }
        }
    }

    pub fn object(&mut self) -> Parsed<Object> {
        let name = self.identifier()?;
        if self.fixed() == "[" {
            return Err(self.token().mistake("railcheck does not read an array of objects".to_owned()));
        }
        self.expect(":")?;
        Ok(Object { name, class: self.class()? })
    }

    fn item(&mut self) -> Parsed<Item> {
        Ok(Item { name: self.identifier_or_operator()?, of: self.after(":", Self::type_expression)? })
    }

    fn renaming(&mut self) -> Parsed<Renaming> {
        let new = self.item()?;
        self.expect("for")?;
        Ok(Renaming { new, old: self.item()? })
    }

    fn argument(&mut self) -> Parsed<Argument> {
        let object = self.path()?;
        let fitting = self.after("{", |this| this.listed_until("}", Self::renaming))?;
        Ok(Argument { object, fitting: fitting.unwrap_or_default() })
    }

    fn class_after_in(&mut self) -> Parsed<Box<Class>> {
        self.close("in")?;
        self.class().map(Box::new)
    }

    fn class_kind(&mut self) -> Parsed<ClassKind> {
        Ok(if self.eat("class") {
            let declarations = self.declarations("end")?;
            ClassKind::Basic(declarations)
        } else if self.eat("extend") {
            let first = Box::new(self.class()?);
            self.expect("with")?;
            ClassKind::Extend(first, Box::new(self.class()?))
        } else if self.eat("hide") {
            ClassKind::Hide(self.separated(",", Self::item)?, self.class_after_in()?)
        } else if self.eat("use") {
            ClassKind::Use(self.separated(",", Self::renaming)?, self.class_after_in()?)
        } else if self.eat("with") {
            ClassKind::With(self.separated(",", Self::path)?, self.class_after_in()?)
        } else if self.is_at_name() {
            let scheme = self.take();
            let arguments = self.after("(", |this| this.listed_until(")", Self::argument))?;
            ClassKind::Instance(scheme, arguments.unwrap_or_default())
        } else {
            return Err(self.expected("`class`, `extend`, `hide`, `use`, `with` or the name of a scheme"));
        })
    }

    fn class(&mut self) -> Parsed<Class> {
        let start = self.token().span;
        let kind = self.nested(Self::class_kind)?;
        Ok(Class { span: self.since(start), kind })
    }
}
