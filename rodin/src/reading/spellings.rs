//! Rewrites the forms of the mathematical language that rossi does not parse into ones that it does.

use std::ops::Range;

use super::depth::tokens;

/// So many `⋃` and `⋂` of one formula are rewritten. Each takes a pass over the text.
const MOST_REWRITES: usize = 200;

fn is_opening(token: &str) -> bool {
    ["(", "[", "{"].contains(&token)
}

fn is_closing(token: &str) -> bool {
    [")", "]", "}"].contains(&token)
}

fn is_big_operator(token: &str) -> bool {
    ["⋃", "⋂", "UNION", "INTER"].contains(&token)
}

/// The tokens from `start` on that are outside any brackets opened there, up to and with the bracket that closes around them.
fn outer_tokens(formula: &str, start: usize) -> Vec<(usize, &str)> {
    let mut outer = Vec::new();
    let mut depth = 0;
    for (offset, token) in tokens(&formula[start..]) {
        if depth == 0 {
            outer.push((start + offset, token));
        }
        depth += i32::from(is_opening(token)) - i32::from(is_closing(token));
        if depth < 0 {
            break;
        }
    }
    outer
}

/// Where `E` and `P` are, if the text from `start` on is `E ∣ P`. The predicate reaches as far as it can.
fn implicit_form(formula: &str, start: usize) -> Option<[Range<usize>; 2]> {
    let mut outer = outer_tokens(formula, start).into_iter();
    let (bar, token) =
        outer.find(|(_, token)| ["∣", "|", "·", "."].contains(token)).filter(|(_, token)| !"·.".contains(token))?;
    // A quantifier inside the predicate has commas, or a bar, of its own.
    let mut is_declaring = false;
    let mut bars_owed = 0;
    let mut end = formula.len();
    for (offset, token) in outer {
        match token {
            "∀" | "∃" | "!" | "#" => is_declaring = true,
            _ if is_big_operator(token) || token == "λ" || token == "%" => {
                is_declaring = true;
                bars_owed += 1;
            }
            "·" | "." => is_declaring = false,
            "∣" | "|" if bars_owed > 0 => bars_owed -= 1,
            _ if is_closing(token) || token == "∣" || token == "|" || (token == "," && !is_declaring) => {
                end = offset;
                break;
            }
            _ => {}
        }
    }
    Some([start..bar, bar + token.len()..end])
}

/// `⋃E∣P` binds the free identifiers of `E`, and becomes `⋃x,y·P∣(E)`. So does `⋂E∣P`.
pub fn with_explicit_identifiers(formula: &str) -> String {
    let mut formula = formula.to_owned();
    let starts: Vec<usize> =
        tokens(&formula).filter(|(_, token)| is_big_operator(token)).map(|(at, token)| at + token.len()).collect();
    // From the last to the first, so that the inner ones come first and no earlier place moves.
    for start in starts.into_iter().take(MOST_REWRITES).rev() {
        let Some([element, guard]) = implicit_form(&formula, start) else { continue };
        let Ok(parsed) = rossi::parse_expression_str(&formula[element.clone()]) else { continue };
        let mut bound: Vec<&str> = Vec::new();
        for (_, token) in tokens(&formula[element.clone()]) {
            if parsed.free_identifiers().iter().any(|name| name == token) && !bound.contains(&token) {
                bound.push(token);
            }
        }
        if !bound.is_empty() {
            let explicit = format!(" {}·{}∣({}) ", bound.join(","), &formula[guard.clone()], &formula[element]);
            formula.replace_range(start..guard.end, &explicit);
        }
    }
    formula
}

/// In the first version of the language, `id(S)` was what `S ◁ id` is now, and likewise `prj1` and `prj2`.
pub fn with_generic_operators(formula: &str) -> String {
    let mut rewritten = String::new();
    // For each bracket that is open, the operator whose operand it began.
    let mut open: Vec<Option<&str>> = Vec::new();
    let mut waiting = None;
    for (_, token) in tokens(formula) {
        match token {
            _ if token.trim().is_empty() => rewritten += token,
            "(" if waiting.is_some() => {
                open.push(waiting.take());
                rewritten += "((";
            }
            _ => {
                rewritten.extend(waiting.take().map(|operator| format!("{operator} ")));
                if ["id", "prj1", "prj2"].contains(&token) {
                    waiting = Some(token);
                    continue;
                }
                rewritten += token;
                if is_opening(token) {
                    open.push(None);
                } else if is_closing(token) {
                    rewritten.extend(open.pop().flatten().map(|operator| format!(" ◁ {operator})")));
                }
            }
        }
    }
    rewritten + waiting.unwrap_or_default()
}
