//! Fitting text to a terminal.

use anstyle::{AnsiColor, Style};

const WIDTH: usize = 118;

/// For headings and ids.
pub const STRONG: Style = Style::new().bold();
/// For what is as it should be.
pub const GOOD: Style = AnsiColor::Green.on_default();
/// For a known defect.
pub const KNOWN: Style = AnsiColor::Yellow.on_default();
/// For what needs attention.
pub const BAD: Style = AnsiColor::Red.on_default().bold();

/// `text` with its control characters spelled out, so that a user's text cannot command the terminal.
pub fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    text.chars().for_each(|c| if c.is_control() && c != '\n' { out.extend(c.escape_default()) } else { out.push(c) });
    out
}

/// As [`printable`], and without the two other characters that XML cannot hold however they are escaped.
pub fn xml_text(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// `n` with a comma between thousands.
pub fn grouped(n: u64) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", grouped(n / 1000), n % 1000) }
}

/// `n` and a noun in the right number.
pub fn counted(n: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(n), if n == 1 { "" } else { "s" })
}

/// `word` as one argument of a POSIX shell command.
pub fn shell_word(word: &str) -> String {
    let plain = !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "/._-,".contains(c));
    if plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// `text` with every line indented, and long ones broken at the space that lies inside the fewest brackets.
pub fn wrapped(text: &str, indent: usize, hanging: usize) -> String {
    let mut out = String::new();
    for line in printable(text).lines() {
        let mut rest = line;
        let mut margin = indent;
        while let Some(space) = break_point(rest, WIDTH - margin) {
            out += &format!("{:margin$}{}\n", "", &rest[..space]);
            rest = &rest[space + 1..];
            margin = indent + hanging;
        }
        out += &format!("{:margin$}{rest}\n", "");
    }
    out
}

fn break_point(line: &str, room: usize) -> Option<usize> {
    line.chars().nth(room)?;
    let mut depth = 0;
    let mut previous = ' ';
    let mut best = None;
    for (column, (offset, c)) in line.char_indices().enumerate().take(room + 1) {
        depth += i32::from("([{⟨".contains(c)) - i32::from(")]}⟩".contains(c));
        // Inside brackets, a break belongs after a comma.
        let cost = 2 * depth + i32::from(depth != 0 && previous != ',') * 100;
        if c == ' ' && column > room / 3 && best.is_none_or(|(least, _)| cost <= least) {
            best = Some((cost, offset));
        }
        previous = c;
    }
    best.map(|(_, offset)| offset)
}

/// `text` as Markdown that shows it literally, on one line.
pub fn markdown(text: &str) -> String {
    let escape = |c: char| if r"\`*_[]<>|&#~$".contains(c) { format!("\\{c}") } else { c.to_string() };
    printable(text).replace('\n', " ").chars().map(escape).collect()
}

/// `text` as a Markdown code block that no text can close.
pub fn fenced(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}text\n{}{fence}\n", wrapped(text, 0, 4))
}
