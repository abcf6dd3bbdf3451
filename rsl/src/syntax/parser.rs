//! A place among the tokens, and the small steps that every rule takes.

use super::tokens::{Kind, Token, tokens};
use super::tree::{Name, Path};
use crate::source::{Mistake, Span};

/// How deep phrases may nest. Each operator of a chain such as `a + b + c` counts as a level.
pub const DEEPEST: usize = 500;

pub const INFIX: [&str; 24] = [
    "=", "~=", "==", ">", "<", ">=", "<=", ">>", "<<", ">>=", "<<=", "isin", "~isin", "+", "-", "\\", "^", "union",
    "!!", "*", "/", "#", "inter", "**",
];
pub const PREFIX: [&str; 13] =
    ["abs", "int", "real", "card", "len", "inds", "elems", "hd", "tl", "dom", "rng", "-", "+"];

pub type Parsed<T> = Result<T, Mistake>;

pub struct Parser<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    pub position: usize,
    pub depth: usize,
    /// Those that it has gone on after.
    pub mistakes: Vec<Mistake>,
}

/// What a token begins, if that is a part of RSL that is not read.
fn foreign_construct(token: &str) -> Option<&'static str> {
    Some(match token {
        "channel" => "a channel belongs to concurrency, which",
        "||" => "parallel composition belongs to concurrency, which",
        "++" => "interlock belongs to concurrency, which",
        "|=|" => "external choice belongs to concurrency, which",
        "|^|" => "internal choice belongs to concurrency, which",
        "?" => "input from a channel belongs to concurrency, which",
        "!" => "output to a channel belongs to concurrency, which",
        "out" => "access to a channel belongs to concurrency, which",
        "transition_system" => "a transition system belongs to RSL*, which",
        "ltl_assertion" => "an LTL assertion belongs to RSL*, which",
        "==>" => "a guarded command belongs to RSL*, which",
        "array" => "an array belongs to RSL*, which",
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub fn new(file: u32, text: &'a str) -> Self {
        Self { text, tokens: tokens(file, text), position: 0, depth: 0, mistakes: Vec::new() }
    }

    pub fn ahead(&self, distance: usize) -> &Token {
        &self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub fn token(&self) -> &Token {
        self.ahead(0)
    }

    pub fn spelling(&self, token: &Token) -> &'a str {
        &self.text[token.span.start as usize..token.span.end as usize]
    }

    /// The keyword or symbol so far ahead, or else the empty string.
    pub fn fixed_ahead(&self, distance: usize) -> &'static str {
        if let Kind::Fixed(word) = self.ahead(distance).kind { word } else { "" }
    }

    pub fn fixed(&self) -> &'static str {
        self.fixed_ahead(0)
    }

    pub fn is_at_name(&self) -> bool {
        self.token().kind == Kind::Name
    }

    /// Moves on, and gives what it has passed as a name.
    pub fn take(&mut self) -> Name {
        let name = Name { text: self.spelling(self.token()).to_owned(), span: self.token().span };
        self.position += usize::from(self.token().kind != Kind::End);
        name
    }

    /// From `start` to the last token that has been passed.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let is_there = self.fixed() == word;
        self.position += usize::from(is_there);
        is_there
    }

    /// The mistake of not having what is `wanted` here.
    pub fn expected(&self, wanted: &str) -> Mistake {
        let token = self.token();
        let spelling = self.spelling(token);
        token.mistake(match (&token.kind, foreign_construct(spelling)) {
            (Kind::Faulty(cause), _) => cause.clone(),
            (_, Some(construct)) => format!("{construct} railcheck does not read"),
            (Kind::End, _) => format!("expected {wanted}, and the file ends"),
            _ => format!("expected {wanted}, and found `{spelling:.60}`"),
        })
    }

    pub fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// The end of a list, which could also have gone on.
    pub fn close(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`,` or `{word}`"))) }
    }

    pub fn identifier(&mut self) -> Parsed<Name> {
        if self.is_at_name() { Ok(self.take()) } else { Err(self.expected("a name")) }
    }

    pub fn is_operator_ahead(&self, distance: usize) -> bool {
        INFIX.contains(&self.fixed_ahead(distance)) || PREFIX.contains(&self.fixed_ahead(distance))
    }

    pub fn identifier_or_operator(&mut self) -> Parsed<Name> {
        if self.is_operator_ahead(0) { Ok(self.take()) } else { self.identifier() }
    }

    /// Whether an operator in brackets follows, as in `(+)`.
    pub fn is_at_named_operator(&self) -> bool {
        self.fixed() == "(" && self.is_operator_ahead(1) && self.fixed_ahead(2) == ")"
    }

    pub fn path(&mut self) -> Parsed<Path> {
        let mut objects = Vec::new();
        while self.is_at_name() && self.fixed_ahead(1) == "." {
            objects.push(self.take());
            self.take();
        }
        if !self.is_at_named_operator() {
            return Ok(Path { objects, name: self.identifier()? });
        }
        self.take();
        let name = self.take();
        self.take();
        Ok(Path { objects, name })
    }

    /// One or more, with this between them.
    pub fn separated<T>(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// None or more with commas between them, and then the closing bracket.
    pub fn listed_until<T>(&mut self, closing: &str, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let items = if self.fixed() == closing { Vec::new() } else { self.separated(",", item)? };
        self.close(closing)?;
        Ok(items)
    }

    pub fn after<T>(&mut self, word: &str, item: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.eat(word).then(|| item(self)).transpose()
    }

    pub fn go_deeper(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.token().mistake(format!("this is nested deeper than the limit of {DEEPEST} levels")));
        }
        Ok(())
    }

    /// Applies a rule that may lead back to itself.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let parsed = self.go_deeper().and_then(|()| crate::with_stack(|| rule(self)));
        self.depth = depth;
        parsed
    }
}
