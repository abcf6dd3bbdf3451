//! Refusing a formula that is too deep, before anything recurses on it.
//!
//! rossi limits brackets and prefix operators. But `a − b − c − …` is a tree as deep as the chain is long, and typing,
//! printing or even dropping it could overflow the stack. So the text is measured before it is parsed.

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};

use quick_xml::events::Event;
use rossi::comments::lexical_spans;

use super::source::ReadError;

/// The most operators that may be applied one on top of another.
const MAX_DEPTH: usize = 10_000;
/// A chain of these has types or well-definedness conditions that grow with the square of its length, so each counts
/// for several.
const COSTLY: [&str; 12] = ["↦", "|->", ",,", "×", "**", "⊗", "><", "∥", "||", "÷", "/", "mod"];
const COSTLY_WEIGHT: usize = 10;

/// The steps that the parser may take on any text, and the further ones for each byte of it.
const PARSER_STEPS: usize = 20_000_000;
const PARSER_STEPS_A_BYTE: usize = 1000;
const GIVEN_UP: &str = "call limit reached";

fn refusal() -> String {
    format!(
        "the formula chains more operators than the limit of {MAX_DEPTH}, where ↦, ×, ⊗, ∥, ÷ and mod count {COSTLY_WEIGHT} each; \
         split it, or group it with brackets"
    )
}

/// What has been read inside one pair of brackets. Its tree is no deeper than the sum of the fields.
#[derive(Default)]
struct Level {
    connectives: usize,
    /// The other operators since the last connective or comma, and the depth of the deepest bracket among them.
    operators: usize,
    inner: usize,
    /// The depth of the deepest operand before that.
    earlier: usize,
}

impl Level {
    fn end_operand(&mut self) {
        self.earlier = self.earlier.max(self.operators + self.inner);
        self.operators = 0;
        self.inner = 0;
    }

    fn depth(&self) -> usize {
        self.connectives + self.earlier.max(self.operators + self.inner)
    }
}

/// The token that `text` begins with: a word, an operator that is spelled in ASCII, or one character.
fn first_token(text: &str) -> &str {
    let is_word = |c: char| (c.is_alphanumeric() && c != 'λ') || "_'".contains(c);
    let is_symbol = |c: char| c.is_ascii_punctuation() && !"()[]{},~&@_'".contains(c);
    let end = match text.chars().next() {
        // This is a way to type `↦`.
        _ if text.starts_with(",,") => Some(2),
        Some(first) if is_word(first) => text.find(|c| !is_word(c)),
        Some(first) if is_symbol(first) => text.find(|c| !is_symbol(c)),
        first => first.map(char::len_utf8),
    };
    &text[..end.unwrap_or(text.len())]
}

/// All of the text as tokens, each with its offset. A space is one too.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let first = (0, first_token(text));
    let next =
        |&(offset, token): &(usize, &str)| Some((offset + token.len(), first_token(&text[offset + token.len()..])));
    std::iter::successors(Some(first), next).take_while(|(_, token)| !token.is_empty())
}

/// The offset at which a formula of `text` gets too deep. A label begins a new formula.
fn too_deep_at(text: &str) -> Option<usize> {
    let code = lexical_spans(text).mask_comments(text);
    let mut outer: Vec<Level> = Vec::new();
    let mut level = Level::default();
    let mut offset = 0;
    while offset < code.len() {
        let rest = &code[offset..];
        let mut token = first_token(rest);
        match token {
            "@" => {
                token = rest.split([' ', '\t', '\r', '\n']).next().unwrap_or(rest);
                outer.clear();
                level = Level::default();
            }
            "(" | "[" | "{" => {
                // It may apply what stands before it, as in `f(1)(2)(3)`.
                level.operators += 1;
                outer.push(std::mem::take(&mut level));
            }
            ")" | "]" | "}" => {
                let depth = level.depth();
                level = outer.pop().unwrap_or_default();
                level.inner = level.inner.max(depth);
            }
            "," => level.end_operand(),
            "∧" | "&" | "∨" | "or" | "⇒" | "=>" | "⇔" | "<=>" => {
                level.end_operand();
                level.connectives += 1;
            }
            _ if COSTLY.contains(&token.trim_end_matches('-')) => level.operators += COSTLY_WEIGHT,
            "circ" | "oftype" => level.operators += 1,
            _ if token.starts_with(|c: char| c.is_alphanumeric() || c.is_whitespace() || "_'∅".contains(c)) => {}
            _ => level.operators += 1,
        }
        if level.depth() > MAX_DEPTH || outer.len() > MAX_DEPTH {
            return Some(offset);
        }
        offset += token.len();
    }
    None
}

/// The parser backtracks, so a mistake inside 40 brackets would keep it busy for years. Its limit is one for the whole
/// process, and so is only ever raised: another thread may be about to parse a longer text.
fn allow_parsing(text: &str) {
    static LONGEST: Mutex<usize> = Mutex::new(0);
    let mut longest = LONGEST.lock().unwrap_or_else(PoisonError::into_inner);
    *longest = text.len().max(*longest);
    pest::set_call_limit(NonZeroUsize::new(longest.saturating_mul(PARSER_STEPS_A_BYTE).saturating_add(PARSER_STEPS)));
}

/// Whether the message is the parser's for having taken all its steps.
pub(super) fn has_given_up(message: &str) -> bool {
    message.contains(GIVEN_UP)
}

/// A message of the parser in a specifier's terms.
pub fn reworded(message: &str) -> String {
    let given_up = "brackets are nested past the limit of what can be parsed; look for a mistake inside them";
    message.replace("Pest parsing error: ", "").replace(GIVEN_UP, given_up)
}

/// Checks one formula. The error is the cause.
pub fn check_formula(formula: &str) -> Result<(), String> {
    allow_parsing(formula);
    too_deep_at(formula).map_or(Ok(()), |_| Err(refusal()))
}

pub(super) fn place_in(file: &str, text: &str, offset: usize) -> String {
    let before = String::from_utf8_lossy(&text.as_bytes()[..offset.min(text.len())]);
    let line = before.split('\n').count();
    let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
    format!("{file}:{line}:{column}")
}

/// Checks the text of an `.eventb` file.
pub fn check_text(file: &str, text: &str) -> Result<(), ReadError> {
    allow_parsing(text);
    too_deep_at(text).map_or(Ok(()), |offset| Err(ReadError::new(place_in(file, text, offset), refusal())))
}

/// Checks the formulas in one of Rodin's files. XML that is malformed is left for its reader to refuse.
pub fn check_xml(file: &str, xml: &str) -> Result<(), ReadError> {
    let mut reader = quick_xml::Reader::from_str(xml);
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    loop {
        let start = reader.buffer_position() as usize;
        let element = match reader.read_event() {
            Ok(Event::Start(element) | Event::Empty(element)) => element,
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => continue,
        };
        for attribute in element.attributes().with_checks(false).flatten() {
            let kinds = ["predicate", "expression", "assignment", "type"];
            let is_formula = kinds.iter().any(|kind| attribute.key.as_ref().ends_with(kind.as_bytes()));
            if is_formula {
                let raw = String::from_utf8_lossy(&attribute.value);
                let formula = quick_xml::escape::unescape(&raw).unwrap_or_else(|_| raw.clone());
                check_formula(&formula).map_err(|cause| ReadError::new(place_in(file, xml, start), cause))?;
            }
        }
    }
}
