//! `rodin` on projects that it cannot pass, cannot refute, or must not read.

use serde_json::{Value, json};

use crate::rodin::result;
use crate::unearned::assert_every_format;
use crate::{Run, folder_with, run_in};

fn rodin(text: &str, options: &str) -> Run {
    run_in(folder_with(&[("m.eventb", text)]).path(), &format!("rodin m.eventb {options}"))
}

/// The component and the labels of each contradiction.
fn contradictions(report: &Value) -> Value {
    let labels =
        |found: &Value| found["clauses"].as_array().unwrap().iter().map(|c| c["label"].clone()).collect::<Value>();
    let all = report["contradictions"].as_array().into_iter().flatten();
    all.map(|found| json!([found["component"], labels(found)])).collect()
}

#[test]
fn contradictory_axioms_fail_and_are_named_even_with_no_obligation() {
    let text = "context c constants lo hi other axioms @lo lo ∈ ℕ @other other = 3 @order lo < hi @hi hi ≤ 0 end
                context d extends c end";
    assert_eq!(contradictions(&rodin(text, "--format json").json()), json!([["c", ["c/lo", "c/order", "c/hi"]]]));
    assert_every_format(folder_with(&[("c.eventb", text)]).path(), "rodin .", 1, "c is contradictory");
}

#[test]
fn an_invariant_may_contradict_an_axiom_or_the_abstract_machine() {
    let text = "context c constants most axioms @most most ∈ 1‥4 end
        machine a sees c variables n invariants @fits n ≤ most events event INITIALISATION then @s n ≔ 0 end end
        machine b refines a sees c variables n invariants @many n > 9 events event INITIALISATION then @s n ≔ 0 end end";
    let done = rodin(text, "--format json");
    assert_eq!((done.status, contradictions(&done.json())), (1, json!([["b", ["c/most", "a/fits", "b/many"]]])));
    assert_eq!(rodin(text, "a/").status, 0);
}

#[test]
fn two_contexts_may_contradict_each_other_in_the_machine_that_sees_both() {
    let text = "context base constants k axioms @k k ∈ ℤ end context up extends base axioms @up k > 0 end
        context down extends base axioms @down k < 0 end machine m sees up down end";
    assert_eq!(contradictions(&rodin(text, "--format json").json()), json!([["m", ["down/down", "up/up"]]]));
}

#[test]
fn a_false_theorem_or_a_pinned_constant_is_no_contradiction() {
    let text = "context c constants k axioms @k k ∈ 1‥3 theorem @t k > 3 end";
    assert_eq!(contradictions(&rodin(text, "--format json").json()), json!([]));
    rodin(text, "--const k=9").is_refused_with(&["nothing can be checked"]);
}

#[test]
fn axioms_with_only_infinite_models_fail_only_if_strict() {
    let folder = folder_with(&[("c.eventb", "context c sets S axioms @endless ¬finite(S) end")]);
    assert_every_format(folder.path(), "rodin .", 0, "found no model of c, which does not show that there is none");
    assert_every_format(folder.path(), "rodin . --strict", 1, "c/endless");
}

#[test]
fn the_last_line_counts_what_was_not_decided() {
    let last_line = |text| rodin(text, "").out.lines().last().unwrap().to_owned();
    let open = "context c axioms theorem @easy 1 < 2 theorem @huge 99999999999999999999 > 0 end";
    assert_eq!(last_line(open), "1 verdict as expected. The search left 1 of 2 obligations undecided (1 unknown).");
    assert!(last_line("context c axioms theorem @t 1 < 2 end").ends_with("left 0 of 1 obligation undecided."));
    assert!(last_line("context c axioms theorem @t 2 < 1 end").ends_with("left 0 of 1 obligation undecided."));
    let folder = folder_with(&[("c.eventb", open)]);
    assert_every_format(folder.path(), "rodin .", 0, "1 of 2 obligations undecided");
    assert_every_format(folder.path(), "rodin . --strict", 1, "1 of 2 obligations undecided");
    assert_eq!(rodin("context c axioms theorem @t 1 < 2 end", "--strict").status, 0);
}

#[test]
fn a_static_error_or_an_empty_project_is_not_green() {
    let faulty = folder_with(&[("c.eventb", "context c axioms theorem @t 1 < 2 theorem @u 1 < TRUE end")]);
    assert_every_format(faulty.path(), "rodin .", 2, "1 static error");
    assert_every_format(folder_with(&[("c.eventb", "context c end")]).path(), "rodin .", 0, "no obligation to check");
}

#[test]
fn an_action_that_is_not_always_feasible_never_passes() {
    let feasibility = |action: &str| {
        let text = format!(
            "machine m variables n invariants @i n ∈ ℕ
             events event INITIALISATION then @s n ≔ 0 end event e then @a n :∣ {action} end end"
        );
        result(&rodin(&text, "--format json").json(), "m/e/a/FIS").clone()
    };
    assert_eq!(feasibility("3 ∗ n' = n")["counterexample"], json!({"n": "1"}));
    assert_eq!(feasibility("n' ∗ 2 = 4 ∗ n")["verdict"], "passed");
    // False, as there is no root of 2, and beyond the search only there.
    assert_eq!(feasibility("n ≠ 2 ∨ n' ∗ n' = n")["verdict"], "unknown");
}

#[test]
fn an_undecided_hypothesis_is_counted_and_hides_no_false_goal() {
    let claim =
        |goal| format!("context c constants k axioms @k k ∈ 0‥9 @squares k > 4 ⇒ (∀x·x ∗ x ≥ 0) theorem @t {goal} end");
    assert_eq!(result(&rodin(&claim("k ≤ 4"), "--format json").json(), "c/t/THM")["verdict"], "unknown");
    let folder = folder_with(&[("c.eventb", &claim("k ≤ 9"))]);
    assert_every_format(folder.path(), "rodin . --engine random", 0, "undecided cases");
    assert_every_format(folder.path(), "rodin . --engine random --strict", 1, "c/t/THM");
}

const ROW: &str = r#"<org.eventb.core.psFile><org.eventb.core.psStatus name="t/THM" org.eventb.core.confidence="1000"/></org.eventb.core.psFile>"#;

/// A proof of `k > 0` from `k > 5`.
const PROOF: &str = r#"<org.eventb.core.prFile version="1">
    <org.eventb.core.prProof name="t/THM" org.eventb.core.confidence="1000" org.eventb.core.prFresh="" org.eventb.core.prGoal="p0" org.eventb.core.prHyps="p1">
    <org.eventb.core.prIdent name="k" org.eventb.core.type="ℤ"/>
    <org.eventb.core.prPred name="p0" org.eventb.core.predicate="k&gt;0"/>
    <org.eventb.core.prPred name="p1" org.eventb.core.predicate="k&gt;5"/>
    </org.eventb.core.prProof></org.eventb.core.prFile>"#;

#[test]
fn a_stored_proof_is_held_against_the_obligation_as_it_is_now() {
    let status = |axiom: &str, goal: &str, proof: &str| {
        let text = format!("context c constants k axioms @a {axiom} theorem @t {goal} end");
        let folder = folder_with(&[("c.eventb", &text), ("c.bps", ROW), ("c.bpr", proof)]);
        let report = run_in(folder.path(), "rodin . --format json").json();
        assert_eq!(report["warnings"].to_string().contains("c.bpr"), !proof.ends_with("prFile>"));
        result(&report, "c/t/THM")["rodin"].clone()
    };
    assert_eq!(status("k > 5", "k > 0", PROOF), "proved");
    assert_eq!(status("k > 5", "k > 9", PROOF), "stale proof");
    assert_eq!(status("k > −5", "k > 0", PROOF), "stale proof");
    assert_eq!(status("k > 5", "k > 0", &PROOF.replace("1000", "500")), "reviewed");
    assert_eq!(status("k > 5", "k > 0", &PROOF.replace("t/THM", "u/THM")), "recorded as proved");
    assert_eq!(status("k > 5", "k > 0", &PROOF[..90]), "recorded as proved");
}

#[test]
fn a_row_alone_does_not_make_a_theorem_true() {
    // The theorem is false for one pair, which sampling does not meet. So it is assumed, and not called true.
    let text = "context c constants k axioms @k k ∈ ℕ theorem @t ∀x, y·x ∗ x − 61 ∗ y ∗ y = 1 ⇒ y = 0
                theorem @after k = 0 end";
    let report = run_in(folder_with(&[("c.eventb", text), ("c.bps", ROW)]).path(), "rodin . --format json").json();
    let reason = result(&report, "c/after/THM")["reason"].as_str().unwrap();
    assert!(reason.ends_with("assumed, and not evaluated in full: c/t") && !reason.contains("proofs"), "{reason}");
}

#[test]
fn a_formula_that_is_too_deep_is_refused_with_its_place() {
    let links =
        [" − 1", "-1", " ÷ 1", " mod 1", " ↦ 1", ",,1", " ∖ {1}", "∼", "(1)", "[1]", " = 1 ∧ 1", " = 1 => 1", "(", "¬"];
    for link in links {
        let formula = format!("1{} = 1", link.repeat(100_000));
        rodin(&format!("context c\naxioms\n@t {formula} end"), "").is_refused_with(&["m.eventb:3:", "limit"]);
        let escaped = formula.replace('−', "&#8722;").replace('>', "&gt;");
        let xml = format!(
            r#"<org.eventb.core.contextFile version="3">
               <org.eventb.core.axiom name="a" org.eventb.core.label="t" org.eventb.core.predicate="{escaped}"/>
               </org.eventb.core.contextFile>"#
        );
        run_in(folder_with(&[("c.buc", &xml)]).path(), "rodin .").is_refused_with(&["c.buc:2:", "limit"]);
    }
    let stacked =
        format!("context c axioms @t {}1{} = 1 end", "(".repeat(200), format!("{})", " − 1".repeat(500)).repeat(200));
    rodin(&stacked, "").is_refused_with(&["m.eventb:1:", "limit"]);
    let unclosed = format!("context c axioms @t {}1 end", "{".repeat(60));
    rodin(&unclosed, "").is_refused_with(&["m.eventb:1:", "limit"]);
    let pin = format!("--const k=0{}", "-1".repeat(30_000));
    rodin("context c constants k axioms @k k ∈ ℤ end", &pin).is_refused_with(&["k: ", "limit"]);
}

#[test]
fn a_formula_may_be_long_if_it_is_not_deep() {
    let table: Vec<String> = (0..12_000).map(|n| format!("{n} ↦ 1")).collect();
    let rule = "-+".repeat(20_000);
    let chain = " − 1".repeat(2000);
    let text = format!(
        "context c axioms // {rule}\ntheorem @t 7 ↦ 1 ∈ {{{}}} theorem @u 2000{chain} = 0 end",
        table.join(", ")
    );
    let done = rodin(&text, "--cases 1 --strict");
    assert_eq!(done.status, 0, "{}", done.err);
}

#[test]
fn a_variable_that_is_never_initialised_gets_a_warning() {
    let machine = |start: &str| {
        format!(
            "machine m variables a b invariants @a a ∈ ℕ @b b ∈ ℤ events event INITIALISATION then {start} end
             event step then @a a ≔ a + 1 @b b ≔ b + a end end"
        )
    };
    let warnings = |start| rodin(&machine(start), "--format json").json()["warnings"].to_string();
    let forgotten = warnings("@a a ≔ 0");
    assert!(forgotten.contains("`b`") && forgotten.contains("INITIALISATION"), "{forgotten}");
    assert!(!warnings("@a a ≔ 0 @b b ≔ 0").contains("INITIALISATION"));
}
