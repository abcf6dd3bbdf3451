//! The slips of a new user get a message that leads on.

use crate::{Run, folder_with, run_in};

fn machine(guards: &str, action: &str) -> String {
    format!(
        "machine m\nvariables n\ninvariants @t n : NAT\nevents\nevent INITIALISATION then @i n := 0 end\n\
         event e any a b where\n{guards}\nthen\n@x {action}\nend\nend\n"
    )
}

fn run_on(file: &str, text: &str, line: &str) -> Run {
    run_in(folder_with(&[(file, text)]).path(), line)
}

#[test]
fn a_file_for_another_command_gets_that_command() {
    for (file, line, hint) in [
        ("m.eventb", "check m.eventb", "try: railcheck rodin m.eventb"),
        ("S.RSL", "check S.RSL", "try: railcheck rsl S.RSL"),
        ("S.rsl", "rodin S.rsl", "try: railcheck rsl S.rsl"),
        ("m.bum", "rsl m.bum", "try: railcheck rodin m.bum"),
        ("m.eventb", "explore m.eventb", "MACHINE --project m.eventb"),
    ] {
        let done = run_on(file, "", line);
        assert!(done.status == 2 && done.err.contains(hint), "{line}: {}", done.err);
    }
}

#[test]
fn an_error_in_an_event_b_text_has_its_line() {
    for (text, said) in [
        (machine("@g a : NAT & b : NAT", "n := TRUE"), "ill-typed (line 9)"),
        (machine("@g a : NAT & b : NAT\n@h c > 0", "n := a"), "(line 8)"),
        (machine("@g a : NAT\nb : NAT", "n := a"), "it needs an @label"),
        (machine("@g a : NAT", "n := a").replace("a b", "a, b"), "m.eventb:6:14: the text does not parse\n"),
    ] {
        let done = run_on("m.eventb", &text, "rodin m.eventb");
        assert!(done.status == 2 && done.err.contains(said), "{said}: {}", done.err);
    }
}

#[test]
fn tests_that_give_false_are_counted() {
    let text = "scheme S = class axiom 1 < 2 test_case [a] 1 = 2, [b] 1 = 1 end";
    for line in ["rsl S.rsl", "rsl S.rsl --tests-only"] {
        let done = run_on("S.rsl", text, line);
        assert!(done.status == 0 && done.out.contains("1 test gave false."), "{}", done.out);
    }
}

#[test]
fn a_summary_names_the_rarer_scopes_too() {
    let theorems: String = (0..8).map(|n| format!("@t{n} theorem k + {n} > 0\n")).collect();
    let text =
        format!("context c sets S constants k s axioms @a k : 1..5 @b s <: S\n{theorems}@u theorem s \\ s = {{}} end");
    let out = run_on("c.eventb", &text, "rodin c.eventb").out;
    assert!(out.contains("9 exhausted") && out.contains("card(S) ≤"), "{out}");
}
