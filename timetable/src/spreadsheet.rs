//! Names in cells, such that a spreadsheet keeps them as text.

/// What a spreadsheet takes to mean that the rest of a cell is text.
const MARK: char = '\'';
/// A spreadsheet rounds a number with more digits than these.
const MOST_DIGITS: usize = 11;

/// Whether a spreadsheet would run this as a formula, or rewrite it as a number, a date or a time.
fn is_at_risk(name: &str) -> bool {
    // A name that has marks of its own gets one more, so that it can be read back.
    let name = name.trim_start_matches(MARK).trim_start();
    let is_plain_number = name.bytes().all(|byte| byte.is_ascii_digit())
        && name.len() <= MOST_DIGITS
        && (name == "0" || !name.starts_with('0'));
    let looks_numeric = name.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && name.chars().all(|c| c.is_ascii_digit() || "-/.,:%+eE ".contains(c));
    name.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) || looks_numeric && !is_plain_number
}

/// The cell for a name.
pub fn as_text(name: &str) -> String {
    if is_at_risk(name) { format!("{MARK}{name}") } else { name.to_owned() }
}

/// The name in a cell that [`as_text`] may have written.
pub fn without_mark(cell: &str) -> &str {
    cell.strip_prefix(MARK).filter(|name| is_at_risk(name)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_at_risk_are_marked_and_all_are_read_back() {
        for name in ["=1+1", "@home", "-x", "007", "1E5", "3-4", "123456789012", "'=1"] {
            assert_eq!(as_text(name), format!("'{name}"));
            assert_eq!(without_mark(&as_text(name)), name);
        }
        for name in ["Y1", "12", "0", "2a", "'s-Hertogenbosch", ""] {
            assert_eq!([&as_text(name), without_mark(name)], [name, name]);
        }
    }
}
