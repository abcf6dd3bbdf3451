//! Each step of reading, on texts whose right result is plain.

use super::source::SourceFile;
use super::tree::Element;
use super::{camillex, depth, older, parse, spellings};

fn file(name: &str, text: &str) -> SourceFile {
    SourceFile { place: name.to_owned(), name: name.to_owned(), text: text.to_owned(), unread: None }
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
fn implicit_identifiers_are_written_out() {
    for (implicit, explicit) in [
        ("⋃{x}∣x ∈ s", "⋃x·x ∈ s∣({x})"),
        ("UNION {x} | x : s", "UNION x·x : s∣({x})"),
        ("(⋂ x‥y ∣ x ↦ y ∈ r) ∪ t", "(⋂x,y·x ↦ y ∈ r∣(x‥y)) ∪ t"),
        ("{⋃{y, x, y}∣x = y, t}", "{⋃y,x·x = y∣({y, x, y}), t}"),
        ("f[⋃{x}∣∃a, b·x = a + b]", "f[⋃x·∃a, b·x = a + b∣({x})]"),
        ("{⋃{x}∣∀a·x < a, t}", "{⋃x·∀a·x < a∣({x}), t}"),
        ("⋃{x}∣x ∈ ⋃{y}∣y ∈ s", "⋃x·x ∈ ⋃y·y ∈ s∣({y})∣({x})"),
        ("⋃{x}∣x ∈ λy·y ∈ s∣y", "⋃x·x ∈ λy·y ∈ s∣y∣({x})"),
        ("UNION {x} | x : % y . y : s | y", "UNION x·x : % y . y : s | y∣({x})"),
        ("{z·z ∈ ⋃{x}∣x ∈ s∣z}", "{z·z ∈ ⋃x·x ∈ s∣({x})∣z}"),
        ("{z . z : UNION {x} | x : s | z}", "{z . z : UNION x·x : s∣({x})| z}"),
        ("⋃{y·y < x∣y}∣x ∈ s", "⋃x·x ∈ s∣({y·y < x∣y})"),
        ("⋃x·x ∈ s∣{x}", "⋃x·x ∈ s∣{x}"),
        ("⋃{1}∣⊤", "⋃{1}∣⊤"),
        ("(⋃{x}) ∣ x", "(⋃{x}) ∣ x"),
    ] {
        assert_eq!(without_spaces(&spellings::with_explicit_identifiers(implicit)), without_spaces(explicit));
    }
}

#[test]
fn the_old_generic_operators_lose_their_operand() {
    for (old, new) in [
        ("id(S)", "((S) ◁ id)"),
        ("prj1 (f(x)[s]) ∪ prj2({a})", " ((f(x)[s]) ◁ prj1) ∪ (({a}) ◁ prj2)"),
        ("id ∪ (r ; id)", " id ∪ (r ; id )"),
        ("grid(S) ∩ id", "grid(S) ∩ id"),
    ] {
        assert_eq!(spellings::with_generic_operators(old), new);
    }
}

#[test]
fn camillex_becomes_plain_text_line_by_line() {
    for (theirs, ours) in [
        ("axiom @a1: \"x > 0\"\naxiom @a2: x < 9", "axioms @a1 x > 0\n@a2 x < 9"),
        (
            "variable x\nvariable y\ninvariant @at most-one_2.: x ≤ y",
            "variables x\ny\ninvariants @at_most-one_2. x ≤ y",
        ),
        (
            "event e then @act x :∈ S\n@b y :∣ ⊤\n@c z := 1 end",
            "events event e then @act x :∈ S\n@b y :∣ ⊤\n@c z := 1 end",
        ),
        ("events\nconvergent event e end\nevent f end", "events\nconvergent event e end\nevent f end"),
        ("@a x + 1 : S\n@b/c: ⊤", "@a x + 1 : S\n@b/c ⊤"),
        ("constants\nrecord\nagents\nvariables\ncontains x", "constants\nrecord\nagents\nvariables\ncontains x"),
        ("axioms @a:\nconstant > record ∨\nrecord = constant", "axioms @a\nconstant > record ∨\nrecord = constant"),
        ("sets S constant k // axiom @x:", "sets S constant k"),
    ] {
        let words =
            |text: &str| text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
        let plain: Vec<String> = words(&camillex::as_plain_text(&file("m.bumx", theirs)).unwrap());
        assert_eq!(plain, words(ours) as Vec<String>);
    }
    let refusal = camillex::as_plain_text(&file("m.bumx", "machine m\n  includes other")).unwrap_err().to_string();
    assert!(refusal.starts_with("m.bumx:2:3: CamilleX's `includes` is unsupported"), "{refusal}");
}

#[test]
fn the_limit_on_depth_is_exact() {
    // Each has a part that may be repeated just so often.
    for (before, part, after, most) in [
        ("a", " − a", "", 10_000),
        ("a", " circ a", "", 10_000),
        ("a", " ↦ a", "", 1000),
        ("a", ",,a", "", 1000),
        ("a", "|->-a", "", 1000),
        ("a", " mod a_1'", "", 1000),
        ("∅", " <+ ∅", "", 10_000),
        ("f", "(1)", "", 10_000),
        ("a = b + c", " ∧ a = b", "", 9998),
        ("a = b", " or a = b", " + c + d", 9997),
        ("(a + b + c) + (a + b)", " + a", "", 9995),
        ("{a + b + c, a", " + a", "}", 9999),
        ("a + b @label-with+signs a", " + a", "", 10_000),
        ("a /* + + + */", " + a", "", 10_000),
    ] {
        let fits = |times: usize| depth::check_formula(&format!("{before}{}{after}", part.repeat(times))).is_ok();
        assert!(fits(most) && !fits(most + 1), "{before}{part}{after}");
    }
}

#[test]
fn a_formula_that_is_too_deep_is_placed() {
    let deep = format!("a{}", "↦a".repeat(1001));
    let refusal = depth::check_text("t", &format!("é\n {deep}")).unwrap_err().to_string();
    assert!(refusal.starts_with("t:2:2003: the formula chains more operators than the limit of 10000"), "{refusal}");
    let xml = |attribute: &str| depth::check_xml("x", &format!("<a>\n <b {attribute}=\"{deep}\"/></a>"));
    assert!(xml("core.predicate").unwrap_err().to_string().starts_with("x:2:2:"));
    assert!(xml("core.comment").is_ok());
}

/// The messages for the clauses that do not parse.
fn faults(name: &str, text: &str) -> Vec<String> {
    let parsed = parse(&[file(name, text)]).unwrap_or_else(|error| panic!("{error}"));
    parsed.errors.into_iter().map(|error| format!("{} | {}", error.component, error.message)).collect()
}

#[test]
fn each_clause_that_does_not_parse_is_named_and_placed() {
    let long = "1 + ".repeat(20);
    let text = format!(
        "context k−1 constants a\naxioms\n@good a = 1\ntheorem @early a = = 1\n@late theorem a >\n@end.x ) = 1\n\
         @two a = 1\n  a = 2\n@none\n@long {long} = {long} 1\nend\n\
         machine m sees k−1 variables x invariants @i x ∈ ℕ variant @v x +\nevents\n\
         event go−on where @g x < then @a x ≔ 1 @b x = 2 end\nevent e with @w = then @a x ≔ end\nend"
    );
    let found = faults("t.eventb", &text);
    let paths: Vec<&str> = found.iter().map(|fault| fault.split(": ").next().unwrap()).collect();
    let of_context = ["early", "late", "end.x", "two", "none", "long"].map(|label| format!("k−1 | k−1.{label}"));
    let of_machine = ["v", "go−on.g", "go−on.b", "e.w", "e.a"].map(|path| format!("m | m.{path}"));
    assert_eq!(paths, [&of_context[..], &of_machine].concat());
    insta::assert_snapshot!("faults", found.join("\n"));
}

#[test]
fn only_an_event_that_is_called_so_becomes_the_initialisation() {
    let has_one = |event: &str| {
        let text = format!("machine m variables x events event {event} with @y' y' = x' then @a x ≔ 1 end end");
        let parsed = parse(&[file("m.eventb", &text)]).unwrap();
        matches!(&parsed.components[0].component, rossi::Component::Machine(own) if own.initialisation.is_some())
    };
    assert_eq!(["INITIALISATION", "start", "INITIALISATION where @g x = 1"].map(has_one), [true, false, false]);
}

#[test]
fn only_a_name_that_is_no_identifier_gets_a_stand_in() {
    let mut stand_ins = super::parsing::StandIns::default();
    assert_eq!([" ", "plain-name"].map(|name| stand_ins.name_for(name)), [None, None]);
    let [first, second] = ["a b", " 1 "].map(|name| stand_ins.name_for(name).unwrap());
    assert_eq!([&*first, &second, "other"].map(|name| stand_ins.real_name(name)), ["a b", "1", "other"]);
}

#[test]
fn a_file_is_refused_past_a_hundred_such_clauses() {
    let text = |count| format!("context k axioms @good ⊤ {} end", "@bad = ".repeat(count));
    let clause = "<org.eventb.core.axiom name=\"a\" org.eventb.core.label=\"bad\" org.eventb.core.predicate=\"=\"/>";
    let xml = |count| {
        format!("<org.eventb.core.contextFile version=\"3\">{}</org.eventb.core.contextFile>", clause.repeat(count))
    };
    assert_eq!((faults("k.eventb", &text(100)).len(), faults("k.buc", &xml(100)).len()), (100, 100));
    assert!(parse(&[file("k.eventb", &text(101))]).is_err() && parse(&[file("k.buc", &xml(101))]).is_err());
}

#[test]
fn an_older_file_is_brought_up_to_date() {
    let upgraded = |xml: &str| {
        let mut root = Element::parse(xml).unwrap();
        older::upgrade(&mut root);
        let mut written = String::new();
        root.write(&mut written);
        written.replace("org.eventb.core.", "").replace('"', "'")
    };
    assert_eq!(
        upgraded("<contextFile><theorem label='t&lt;&#10;'/><axiom label='a'/></contextFile>"),
        "<contextFile><axiom label='a'/><axiom label='t&lt;&#10;' theorem='true'/></contextFile>"
    );
    assert_eq!(
        upgraded("<machineFile><theorem/><event label='e' inherited='true'><guard/></event></machineFile>"),
        "<machineFile><event label='e' inherited='true' extended='true'><refinesEvent target='e'/></event>\
         <invariant theorem='true'/></machineFile>"
    );
    assert_eq!(
        upgraded("<machineFile><event inherited='true' extended='false'><variable/><guard/></event></machineFile>"),
        "<machineFile><event inherited='true' extended='false'><parameter/><guard/></event></machineFile>"
    );
    let is_old = |xml: &str| older::has_old_formulas(&Element::parse(xml).unwrap());
    let roots = ["<machineFile version='3'/>", "<contextFile version='1'/>", "<contextFile/>"];
    assert_eq!(roots.map(is_old), [true; 3]);
    assert_eq!(["<machineFile version='4'/>", "<contextFile version='2'/>"].map(is_old), [false; 2]);
}

#[test]
fn projects_are_found_three_folders_down_and_not_among_litter() {
    let root = tempfile::tempdir().unwrap();
    for path in
        ["a/b/c/k.BUC", "a/b/c/d/k.buc", "a/k.eventb", "a/._k.eventb", "a/k.bak", ".git/k.buc", "__MACOSX/k.buc"]
    {
        let path = root.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, "one\rtwo").unwrap();
    }
    let found = |path: &str| {
        let projects = super::read(&root.path().join(path)).unwrap();
        let files = projects.iter().flat_map(|(folder, files)| files.iter().map(move |file| (folder, file)));
        files.map(|(folder, file)| format!("{folder}/{} {}", file.name, file.text)).collect::<Vec<_>>()
    };
    assert_eq!(found(""), ["a/k.eventb one\ntwo", "a/b/c/k.buc one\ntwo"]);
    assert_eq!(found("a/b/c/k.BUC"), ["/k.buc one\ntwo"]);
    assert!(super::read(&root.path().join("a/b/c/missing.buc")).is_err());
}

#[test]
fn a_file_may_have_sixteen_mebibytes_and_no_more() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("k.eventb");
    for (bytes, is_read) in [(16 << 20, true), ((16 << 20) + 1, false)] {
        std::fs::write(&path, " ".repeat(bytes)).unwrap();
        assert_eq!(super::read(&path).is_ok(), is_read);
    }
}
