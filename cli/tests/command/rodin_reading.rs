//! The forms in which people have their Event-B.

use serde_json::Value;

use crate::rodin::result;
use crate::{Run, folder_with, run_in};

fn check(files: &[(&str, &str)]) -> Run {
    run_in(folder_with(files).path(), "rodin . --format json")
}

fn verdicts<const N: usize>(report: &Value, ids: [&str; N]) -> [String; N] {
    ids.map(|id| result(report, id)["verdict"].as_str().unwrap().to_owned())
}

/// One of Rodin's files. A `§` stands for the prefix of its names.
fn xml(kind: &str, version: u32, body: &str) -> String {
    format!("<?xml version=\"1.0\"?>\n<§{kind}File version=\"{version}\">{body}</§{kind}File>")
        .replace('§', "org.eventb.core.")
}

#[test]
fn a_union_or_intersection_may_leave_its_identifiers_implicit() {
    let text = "context c constants z axioms @z z = 2 // ⋃ a ∣ b
        theorem @two (⋃ {a, b} ∣ a ∈ 1‥z ∧ b = a + 5) = {1, 2, 6, 7}
        theorem @nested {⋂ k‥9 ∣ k ∈ (⋃ {j} ∣ j ∈ 1‥4), ∅} = {4‥9, ∅}
        theorem @inner 1‥3 = UNION {x} | x : 1..3 & (!y,w.y : 1..x & w = y => w > 0)
        theorem @wrong 4 ∈ (⋃ {y} ∣ y ∈ 1‥3) end";
    let report = check(&[("c.eventb", text)]).json();
    assert_eq!(
        verdicts(&report, ["c/two/THM", "c/nested/THM", "c/inner/THM", "c/wrong/THM"]),
        ["passed", "passed", "passed", "refuted"]
    );
    let in_xml = xml("context", 3, r#"<§axiom name="a" §label="t" §predicate="2‥3 = ⋂n‥3∣n∈{1,2}" §theorem="true"/>"#);
    assert_eq!(verdicts(&check(&[("c.buc", &in_xml)]).json(), ["c/t/THM"]), ["passed"]);
}

#[test]
fn an_event_may_be_called_anything() {
    let event = |label: &str, more: &str| {
        format!(
            r#"<§variable name="v" §identifier="n"/><§event name="i" §label="INITIALISATION"><§action name="a" §label="a" §assignment="n ≔ 0"/></§event>
            <§event name="e" §label="{label}">{more}<§action name="a" §label="a" §assignment="n ≔ n − 1"/></§event>"#
        )
    };
    let first =
        xml("machine", 5, &(event("go−back (slow)", "") + r#"<§invariant name="i" §label="i" §predicate="n ∈ ℤ"/>"#));
    let refines = r#"<§refinesEvent name="r" §target="go−back (slow)"/>"#;
    let more = r#"<§refinesMachine name="r" §target="a 1"/><§invariant name="i" §label="j" §predicate="n ≥ 0"/>"#;
    let second = xml("machine", 5, &(event("1st−step", refines) + more));
    let done = check(&[("a 1.bum", &first), ("b.bum", &second)]);
    assert_eq!(
        (done.status, verdicts(&done.json(), ["b/1st−step/j/INV"])),
        (1, ["refuted".to_owned()]),
        "{}",
        done.err
    );

    let text = "machine m variables n invariants @a−b n ∈ ℕ events event INITIALISATION then @a n ≔ 0 end event go−back then @a n ≔ n−1 end end";
    assert_eq!(verdicts(&check(&[("m.eventb", text)]).json(), ["m/go−back/a−b/INV"]), ["refuted"]);
}

#[test]
fn the_files_of_an_older_rodin_lose_nothing() {
    // The theorem comes first in the file, and needs the axiom.
    let context = r#"<§theorem name="t" §label="t" §predicate="id(1‥k) = {1 ↦ 1} ∧ prj1({1 ↦ 2}) = {(1 ↦ 2) ↦ 1}"/>
        <§constant name="k" §identifier="k"/><§axiom name="a" §label="a" §predicate="k = 1"/>"#;
    let first = r#"<§variable name="v" §identifier="n"/><§invariant name="i" §label="i" §predicate="n ∈ ℕ"/>
        <§theorem name="t" §label="t" §predicate="n &lt; 9"/>
        <§event name="i" §label="INITIALISATION" §inherited="false"><§action name="a" §label="a" §assignment="n ≔ 0"/></§event>
        <§event name="e" §label="add" §inherited="false"><§variable name="p" §identifier="p"/>
        <§guard name="g" §label="g" §predicate="p ∈ ℕ"/><§action name="a" §label="a" §assignment="n ≔ n + p"/></§event>"#;
    let second = r#"<§refinesMachine name="r" §target="a"/><§variable name="v" §identifier="n"/>
        <§invariant name="i" §label="small" §predicate="n ≤ 3"/>
        <§event name="i" §label="INITIALISATION" §inherited="true"/><§event name="e" §label="add" §inherited="true"/>"#;
    let done = check(&[
        ("c.buc", &xml("context", 1, context)),
        ("a.bum", &xml("machine", 1, first)),
        ("b.bum", &xml("machine", 2, second)),
    ]);
    let ids = ["c/t/THM", "a/t/THM", "a/add/i/INV", "b/INITIALISATION/small/INV", "b/add/small/INV"];
    assert_eq!(verdicts(&done.json(), ids), ["passed", "refuted", "passed", "passed", "refuted"], "{}", done.err);
    assert_eq!(done.status, 1, "{}", done.err);
}

#[test]
fn camillex_is_read_unless_it_has_written_its_rodin_file() {
    let context = "context c\nconstants top\naxiom @top: top ∈ ℕ1 // at least one\naxiom @small:top<9\nend";
    let machine = "machine m sees c\nvariables n\ninvariants\n  @in range: n ∈ 0‥top\n  theorem @nat:\n    \"n ∈ ℕ\"
        event INITIALISATION\n  begin @a: n :∈ {0}\n end\n event up\n when @g: n ≤ top\n then @a: n ≔ n + 1\n end\nend";
    let done = check(&[("c.bucx", context), ("m.BUMX", machine)]);
    let ids = ["m/nat/THM", "m/INITIALISATION/in_range/INV", "m/up/in_range/INV"];
    assert_eq!(verdicts(&done.json(), ids), ["passed", "passed", "refuted"], "{}", done.err);

    let including = "machine m\nincludes other as o\nend";
    check(&[("m.bumx", including)]).is_refused_with(&["m.bumx:2:1", "`includes` is unsupported"]);
    assert_eq!(check(&[("m.bumx", including), ("m.bum", &xml("machine", 5, ""))]).status, 0);
}

#[test]
fn a_formula_that_does_not_parse_costs_only_itself() {
    let text =
        "context c constants k axioms\n  @k k ∈ ℕ\n  @typo k < < 3\n  theorem @yes k ≥ 0\n  theorem @no k > 0\nend
        machine m variables n invariants @n n ∈ ℕ events event INITIALISATION then @a n ≔ 0 end
        event e where @only n >\n then @a n ≔ n + 1 end end";
    let done = check(&[("c.eventb", text)]);
    done.is_refused_with(&["c.typo: c.eventb:3:13", "between `k <` and `< 3`", "m.e.only"]);
    // The axiom that was lost might have made the second theorem true.
    assert_eq!(verdicts(&done.json(), ["c/yes/THM", "c/no/THM", "m/e/n/INV"]), ["passed", "unknown", "passed"]);

    let body = r#"<§axiom name="a" §label="typo" §predicate="1 + = 2"/><§axiom name="t" §label="t" §predicate="1 &lt; 2" §theorem="true"/>"#;
    let done = check(&[("c.buc", &xml("context", 3, body))]);
    done.is_refused_with(&["c.typo", "does not parse"]);
    assert_eq!(verdicts(&done.json(), ["c/t/THM"]), ["passed"]);
}

#[test]
fn a_static_error_is_printed_once() {
    let folder = folder_with(&[("c.eventb", "context c axioms @bad 1 < TRUE theorem @t 1 < 2 end")]);
    let done = run_in(folder.path(), "rodin c.eventb");
    assert_eq!((done.out + &done.err).matches("c.bad").count(), 1);
}

#[test]
fn an_export_for_prob_is_called_that() {
    let export = "package(load_event_b_project([event_b_model(none,m,[])],[],[],_Error)).\n";
    check(&[("m_mch.eventb", export)]).is_refused_with(&["m_mch.eventb", "for ProB"]);
    let done = check(&[("m_mch.eventb", export), ("c.eventb", "context c axioms theorem @t 1 < 2 end")]);
    assert!(done.status == 0 && done.json()["warnings"].to_string().contains("for ProB"), "{}", done.out);
}
