//! Turns the text of a CamilleX `.bucx` or `.bumx` file into rossi's, line by line.
//!
//! The two differ little. In CamilleX a label ends with a colon, a list may do without its heading or have one before each
//! item, and older files have their formulas in quotes.

use super::depth::{place_in, tokens};
use super::source::{ReadError, SourceFile};

/// What CamilleX adds to Event-B.
const EXTENSIONS: [&str; 6] = ["includes", "synchronises", "record", "records", "contains", "agents"];
/// Each is the heading of one item, and with an `s` that of a list.
const ITEMS: [&str; 4] = ["axiom", "invariant", "constant", "variable"];
const EVENT_STARTS: [&str; 4] = ["event", "ordinary", "convergent", "anticipated"];

/// The label that the text after an `@` begins with, and the length that it takes there.
fn label(rest: &str) -> (String, usize) {
    let first_word = rest.split(char::is_whitespace).next().unwrap_or_default();
    let line = rest.lines().next().unwrap_or_default();
    // A later colon ends a label of several words, unless it is that of an operator such as `:∈`.
    let ends_label = |&colon: &usize| {
        let has_only_words = line[..colon].chars().all(|c| c.is_alphanumeric() || " _-.".contains(c));
        colon < first_word.len() || (has_only_words && !line[colon + 1..].starts_with(['∈', '∣', '=', '|', ':']))
    };
    match line.find(':').filter(ends_label) {
        Some(colon) => (line[..colon].trim().replace(char::is_whitespace, "_"), colon + 1),
        None => (first_word.to_owned(), first_word.len()),
    }
}

pub fn as_plain_text(file: &SourceFile) -> Result<String, ReadError> {
    let code = rossi::comments::mask_comments_chars(&file.text);
    let mut plain = String::new();
    let mut done = 0;
    let mut heading = String::new();
    let mut begins_a_line = true;
    for (offset, token) in tokens(&code) {
        let next = || code[offset + token.len()..].trim_start().chars().next().unwrap_or_default();
        // Where an operator follows, the word is an identifier of a formula.
        let is_keyword = || begins_a_line && (next().is_alphabetic() || next() == '@');
        match token {
            _ if offset < done => {}
            "@" => {
                let (label, length) = label(&code[offset + 1..]);
                plain += &format!("@{label} ");
                done = offset + 1 + length;
            }
            _ if EXTENSIONS.contains(&token)
                && is_keyword()
                && !heading.ends_with("ants")
                && heading != "variables" =>
            {
                let cause = format!(
                    "CamilleX's `{token}` is unsupported; give the Rodin files that CamilleX writes from this one"
                );
                return Err(ReadError::new(place_in(&file.place, &code, offset), cause));
            }
            _ if ITEMS.contains(&token.trim_end_matches('s')) && (token.ends_with('s') || is_keyword()) => {
                let of_list = format!("{}s", token.trim_end_matches('s'));
                plain += &if heading == of_list { " ".repeat(token.len()) } else { of_list.clone() };
                heading = of_list;
            }
            _ if token == "events" || (EVENT_STARTS.contains(&token) && heading != "events") => {
                heading = "events".to_owned();
                plain += &if token == "events" { heading.clone() } else { format!("events {token}") };
            }
            _ => plain += &token.replace('"', " "),
        }
        begins_a_line = token == "\n" || (begins_a_line && token.trim().is_empty());
    }
    Ok(plain)
}
