//! Which texts are refused, where, and in what words.

use super::file;
use crate::{Error, Specification};

fn errors_of(text: &str) -> Vec<Error> {
    let starts_a_module = ["scheme ", "theory ", "class "].iter().any(|word| text.starts_with(word));
    let is_whole = starts_a_module || text.contains("scheme ");
    let whole = if is_whole { text.to_owned() } else { format!("scheme S = class {text} end") };
    let whole = whole.replace('⏎', "\n");
    let modules: Vec<(&str, &str)> = whole.split(" ;; ").map(|module| ("S.rsl", module)).collect();
    Specification::of_texts(&modules).err().unwrap_or_default()
}

#[test]
fn each_text_has_the_error_beside_it() {
    let mut wrong = Vec::new();
    let mut ledger = Vec::new();
    for line in file("errors.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (text, expected) = line.rsplit_once(" -- ").unwrap();
        let errors = errors_of(text);
        let first = errors.first().map_or("fine", |error| &error.message);
        wrong.extend((!first.contains(expected)).then(|| format!("{line}\n    {first}")));
        ledger.push(text.to_owned());
        for error in &errors {
            let Error { place, message, .. } = error;
            let marks = error.to_string().lines().last().unwrap_or_default().matches('^').count();
            ledger.push(format!("  {}:{}+{marks} {message}", place.line, place.column));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    insta::assert_snapshot!("errors", ledger.join("\n"));
}

#[test]
fn the_limits_of_the_parser_are_exact() {
    // The class and the expression itself take two of the 500 levels.
    for (before, part, after, closing, most) in [
        ("test_case ", "(", "1", ")", 498),
        ("test_case 1", " + 1", "", "", 498),
        ("test_case ", "abs ", "1", "", 498),
        ("value a : Int", "-set", "", "", 498),
        ("test_case ", "1", "", "", 1000),
        ("test_case 0.", "1", "", "", 998),
    ] {
        let text = |times: usize| format!("{before}{}{after}{}", part.repeat(times), closing.repeat(times));
        assert!(errors_of(&text(most)).is_empty(), "{part}");
        assert_eq!(errors_of(&text(most + 1)).len(), 1, "{part}");
    }
    let many_lets = format!("test_case {{{}1}}", "let a = 1, b = 2 in a + b end, ".repeat(600));
    assert!(errors_of(&many_lets).is_empty());
}

#[test]
fn schemes_that_multiply_are_refused_once() {
    let doubling = (1..=20).map(|n| format!("scheme S{n} = class object A : S{0}, B : S{0} end", n - 1));
    let modules: Vec<String> = std::iter::once("scheme S0 = class end".to_owned()).chain(doubling).collect();
    assert!(errors_of(&modules[..11].join(" ;; ")).is_empty());
    let errors = errors_of(&modules.join(" ;; "));
    assert!(matches!(&errors[..], [only] if only.message.contains("limit of 3000000 phrases")), "{errors:?}");
}
