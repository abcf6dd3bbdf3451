//! Cuts a text into tokens.

use crate::source::{Mistake, Span};
use crate::value::{Value, number};

const KEYWORDS: &str = "Bool Char Int Nat Real Text Unit abs all always any as axiom card case channel chaos class \
    devt_relation do dom elems else elsif end exists extend false for hd hide if in inds initialise int inter is isin len \
    let local object of out post pre read real rng scheme skip stop swap test_case then theory tl true type union until use \
    value variable while with write";

/// A symbol stands before those that it begins with.
const SYMBOLS: &str = r"-~m-> -~-> -m-> <<= >>= <-> |=| |^| ==> <. .> .. >< -> +> => == ~= <= >= << >> /\ \/ -\ :- := :: ** !! {| |} {= |- || ++ ( ) [ ] { } , . : ; | = < > + - * / \ ^ # ~ _ ! ? `";

/// Signs of the printed notation, each with its ASCII form.
const PRINTED: &str = r"∀ all ∃ exists • :- ∧ /\ ∨ \/ ⇒ => ≡ is ≠ ~= ≤ <= ≥ >= ∈ isin ∉ ~isin ⊂ << ⊆ <<= ∪ union ∩ inter † !! ⟨ <. ⟩ .> ↦ +> λ -\ × >< → -> ↔ <-> ∼ ~ − - ∗ *";

const LONGEST_NUMBER: usize = 1000;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Name,
    /// A keyword or a symbol.
    Fixed(&'static str),
    Literal(Value),
    /// Text that is no token, with what is wrong with it.
    Faulty(String),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// A back quote before a letter spells a Greek one, as in `` `alpha ``.
fn name_length(text: &str) -> usize {
    let goes_on =
        |&(offset, c): &(usize, char)| is_in_name(c) || c == '`' && text[offset + 1..].starts_with(char::is_alphabetic);
    text.char_indices().find(|place| !goes_on(place)).map_or(text.len(), |(offset, _)| offset)
}

fn digits(text: &str, radix: u32) -> usize {
    text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len())
}

fn numeral(text: &str) -> (Kind, usize) {
    let whole = digits(text, 10);
    let fraction = text[whole..].strip_prefix('.').map_or(0, |rest| digits(rest, 10));
    let length = if fraction > 0 { whole + 1 + fraction } else { whole };
    let value = (length <= LONGEST_NUMBER).then(|| number::parse(&text[..length])).flatten();
    let too_long = || Kind::Faulty(format!("a number has at most {LONGEST_NUMBER} digits"));
    (value.map_or_else(too_long, Kind::Literal), length)
}

/// The character that the text after a backslash stands for, and how long that is.
fn escape(text: &str) -> Option<(char, usize)> {
    const NAMED: [(char, char); 11] = [
        ('n', '\n'),
        ('r', '\r'),
        ('t', '\t'),
        ('a', '\x07'),
        ('b', '\x08'),
        ('f', '\x0c'),
        ('v', '\x0b'),
        ('?', '?'),
        ('\\', '\\'),
        ('\'', '\''),
        ('"', '"'),
    ];
    let coded = |code: &str, radix| char::from_u32(u32::from_str_radix(code, radix).ok()?);
    if let Some(rest) = text.strip_prefix('x') {
        let length = digits(rest, 16);
        return Some((coded(&rest[..length], 16)?, length + 1));
    }
    match digits(text, 8).min(3) {
        0 => NAMED.iter().find(|(letter, _)| text.starts_with(*letter)).map(|&(_, meant)| (meant, 1)),
        length => Some((coded(&text[..length], 8)?, length)),
    }
}

fn quoted(text: &str, quote: char) -> (Kind, usize) {
    let mut characters = Vec::new();
    let mut offset = 1;
    let mut fault = None;
    loop {
        let Some(c) = text[offset..].chars().next().filter(|&c| c != '\n') else {
            return (Kind::Faulty(format!("this {quote} is not closed on its line")), offset);
        };
        offset += c.len_utf8();
        match (c, (c == '\\').then(|| escape(&text[offset..])).flatten()) {
            _ if c == quote => break,
            (_, Some((meant, length))) => {
                characters.push(Value::Char(meant));
                offset += length;
            }
            ('\\', None) => fault = Some(r"a backslash in quotes must begin an escape, such as \n or \\"),
            _ => characters.push(Value::Char(c)),
        }
    }
    let kind = match (fault, &characters[..]) {
        (Some(fault), _) => Kind::Faulty(fault.to_owned()),
        _ if quote == '"' => Kind::Literal(Value::list(characters)),
        (_, [only]) => Kind::Literal(only.clone()),
        _ => Kind::Faulty("single quotes hold one character; a text has double ones".to_owned()),
    };
    (kind, offset)
}

/// Comments nest. It is `None` if this one never ends.
fn comment_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut offset = 0;
    while offset < text.len() {
        match text.as_bytes().get(offset..offset + 2)? {
            b"/*" => depth += 1,
            b"*/" => depth -= 1,
            _ => {
                offset += 1;
                continue;
            }
        }
        offset += 2;
        if depth == 0 {
            return Some(offset);
        }
    }
    None
}

fn stray(c: char) -> Kind {
    let signs: Vec<&str> = PRINTED.split(' ').collect();
    Kind::Faulty(match signs.chunks(2).find(|pair| pair[0].starts_with(c)) {
        Some(pair) => format!("RSL files are in ASCII notation, in which {c} is written {}", pair[1]),
        None => format!("{c:?} cannot stand outside a comment or a text"),
    })
}

/// The token that the text begins with, or `None` for space or a comment; and its length.
fn first_token(text: &str, first: char, keywords: &[&'static str], symbols: &[&'static str]) -> (Option<Kind>, usize) {
    let (kind, length) = match first {
        _ if first.is_whitespace() || first == '\u{feff}' || first == '\x1a' => return (None, first.len_utf8()),
        '-' if text.starts_with("--") => return (None, text.find('\n').unwrap_or(text.len())),
        '/' if text.starts_with("/*") => match comment_length(text) {
            Some(length) => return (None, length),
            None => (Kind::Faulty("this comment has no end".to_owned()), text.len()),
        },
        '"' | '\'' => quoted(text, first),
        '0'..='9' => numeral(text),
        '~' if text[1..].starts_with("isin") && name_length(&text[1..]) == "isin".len() => {
            (Kind::Fixed("~isin"), "~isin".len())
        }
        _ if first != 'λ' && (first.is_alphabetic() || first == '`') && name_length(text) > 0 => {
            let word = &text[..name_length(text)];
            (
                keywords.iter().find(|&&keyword| keyword == word).map_or(Kind::Name, |keyword| Kind::Fixed(keyword)),
                word.len(),
            )
        }
        _ => match symbols.iter().find(|&symbol| text.starts_with(symbol)) {
            Some(symbol) => (Kind::Fixed(symbol), symbol.len()),
            None => (stray(first), first.len_utf8()),
        },
    };
    (Some(kind), length)
}

/// The last one is [`Kind::End`], and lies straight after the one before it.
pub fn tokens(file: u32, text: &str) -> Vec<Token> {
    let keywords: Vec<&str> = KEYWORDS.split_whitespace().collect();
    let symbols: Vec<&str> = SYMBOLS.split_whitespace().collect();
    let mut all: Vec<Token> = Vec::new();
    let mut offset = 0;
    while let Some(first) = text[offset..].chars().next() {
        let (kind, length) = first_token(&text[offset..], first, &keywords, &symbols);
        all.extend(
            kind.map(|kind| Token { kind, span: Span { file, start: offset as u32, end: (offset + length) as u32 } }),
        );
        offset += length;
    }
    let end = all.last().map_or(0, |last| last.span.end);
    all.push(Token { kind: Kind::End, span: Span { file, start: end, end } });
    all
}

impl Token {
    pub fn mistake(&self, message: String) -> Mistake {
        Mistake { span: self.span, message }
    }
}

/// The phrase without its comments and line breaks.
pub fn on_one_line(phrase: &str) -> String {
    let mut line = String::new();
    let mut end = 0;
    for Token { span, .. } in tokens(0, phrase) {
        if span.start > end && !line.is_empty() {
            line.push(' ');
        }
        line += &phrase[span.start as usize..span.end as usize];
        end = span.end;
    }
    line
}
