//! `rodin`, on small models of our own.

use serde_json::{Value, json};

use crate::{folder_with, run, run_in, write_zip};

const COUNTER: &str = "machine m variables n invariants @small n ∈ 0‥1000
    events event INITIALISATION then @start n ≔ 0 end event up then @more n ≔ n + 1 end end";

pub fn result<'a>(report: &'a Value, id: &str) -> &'a Value {
    report["results"]
        .as_array()
        .unwrap()
        .iter()
        .find(|result| result["id"] == id)
        .unwrap_or_else(|| panic!("no {id} in {report}"))
}

fn theorems(axioms: &str, options: &str) -> Value {
    let folder = folder_with(&[("c.eventb", &format!("context c sets S constants k axioms @k k ∈ ℤ {axioms} end"))]);
    run_in(folder.path(), &format!("rodin c.eventb --format json {options}")).json()
}

#[test]
fn the_example_has_one_false_obligation_and_one_lost_event() {
    let done = run("rodin examples/platform.eventb --format json");
    let (report, id) = (done.json(), "signals/arrive/only_if_free/INV");
    let failing: Vec<_> =
        report["results"].as_array().unwrap().iter().filter(|r| r["verdict"] != "passed").map(|r| &r["id"]).collect();
    assert_eq!((done.status, failing), (1, vec![&json!(id)]));
    let smallest =
        json!({"TRAIN": "{TRAIN1}", "platforms": "1", "at": "∅", "green": "{1}", "train": "TRAIN1", "platform": "1"});
    assert_eq!(result(&report, id)["counterexample"], smallest);
    assert_eq!(report["warnings"], json!(["signals does not refine depart of occupation, which can no longer happen"]));
}

#[test]
fn neither_threads_nor_a_filter_change_a_result() {
    let [one, two] = ["--jobs 1", "signals/clear --jobs 2"]
        .map(|options| run(&format!("rodin examples/platform.eventb {options} --format json")).json());
    assert_eq!(result(&one, "signals/clear/only_if_free/INV"), &two["results"][0]);
}

#[test]
fn a_boundary_far_from_zero_is_found() {
    let report = run_in(folder_with(&[("m.eventb", COUNTER)]).path(), "rodin . --format json").json();
    assert_eq!(result(&report, "m/up/small/INV")["counterexample"], json!({"n": "1000"}));
}

#[test]
fn what_cannot_be_decided_is_never_refuted() {
    let report = theorems(
        "theorem @endless ∀x·x ∈ ℕ ⇒ (∃y·y ∗ y > 10 ^ 17 + x ∧ y ∗ y < 0) theorem @huge 2 ^ 64 < k − k @never k > k theorem @idle k = 1",
        "",
    );
    let verdicts = ["endless", "huge"].map(|name| &result(&report, &format!("c/{name}/THM"))["verdict"]);
    assert_eq!(verdicts, ["unknown", "unknown"]);
    let idle = result(&theorems("@never k > k theorem @idle k = 1", ""), "c/idle/THM").clone();
    assert!(idle["verdict"] == "vacuous" && idle["reason"].as_str().unwrap().contains("c/never"), "{idle}");
}

#[test]
fn a_set_is_made_large_enough_to_pass_a_bound_and_a_pass_names_its_sizes() {
    let report = theorems("theorem @some ∃x·x ∈ S theorem @few ∀s·s ⊆ S ∧ finite(s) ⇒ card(s) ≤ 12", "--engine random");
    assert_eq!(result(&report, "c/few/THM")["verdict"], "refuted");
    assert_eq!(result(&report, "c/some/THM")["reason"], "tried with card(S) ∈ 1‥13");
}

#[test]
fn a_constant_may_be_defined_as_a_set_too_large_to_list() {
    let text = "context c constants most WORD f axioms @a most = 2 ^ 31 − 1 @b WORD = 0‥most @c f = (λx·x ∈ ℤ ∣ x ∗ x)
        theorem @yes f(9) ∈ WORD theorem @no f(50000) ∈ WORD end";
    let report = run_in(folder_with(&[("c.eventb", text)]).path(), "rodin . --format json").json();
    assert_eq!(["c/yes/THM", "c/no/THM"].map(|id| &result(&report, id)["verdict"]), ["passed", "refuted"]);
}

#[test]
fn an_initialisation_with_a_witness_keeps_its_obligations() {
    let text = "machine a variables x invariants @i x ∈ ℕ events event INITIALISATION then @any x :∈ ℕ end end
        machine b refines a variables y invariants @j y ∈ ℕ
        events event INITIALISATION with @x' x' = −1 then @one y ≔ 1 end convergent event e then @up y ≔ y + 1 end end";
    let report = run_in(folder_with(&[("m.eventb", text)]).path(), "rodin . --format json").json();
    assert_eq!(result(&report, "b/INITIALISATION/any/SIM")["verdict"], "refuted");
    assert!(report["warnings"].to_string().contains("no usable variant"));
}

#[test]
fn a_goal_that_is_not_well_defined_fails_only_its_own_obligation() {
    let report = theorems("theorem @ratio k ÷ k = 1", "");
    assert_eq!(
        [&result(&report, "c/ratio/WD")["verdict"], &result(&report, "c/ratio/THM")["verdict"]],
        ["refuted", "passed"]
    );
}

#[test]
fn sets_and_constants_can_be_pinned() {
    let verdict = |options| {
        result(&theorems("@f finite(S) theorem @few card(S) + k < 9", options), "c/few/THM")["verdict"].clone()
    };
    assert_eq!(
        ["--set S=7 --const k=1", "--set S=8 --const k=1", "--const k=2∗4"].map(verdict),
        ["passed", "refuted", "refuted"]
    );
    run("rodin examples/platform.eventb --set TRAIN=2 --set TRAIN=3").is_refused_with(&["more than once"]);
    run("rodin examples/platform.eventb --const platforms=0").is_refused_with(&["nothing can be checked"]);
    run("rodin examples/platform.eventb --set TRAM=2").is_refused_with(&["no carrier set TRAM"]);
    run("rodin examples/platform.eventb --const platforms=TRUE").is_refused_with(&["not well typed"]);
}

#[test]
fn an_archive_may_hold_several_projects_litter_and_proof_status() {
    let status = |broken| {
        format!(
            r#"<org.eventb.core.psFile><org.eventb.core.psStatus name="up/small/INV" org.eventb.core.confidence="1000" org.eventb.core.psBroken="{broken}"/></org.eventb.core.psFile>"#
        )
    };
    let (folder, [fresh, stale]) = (folder_with(&[]), [false, true].map(status));
    let files = [
        ("a/m.eventb", COUNTER),
        ("a/m.bps", &fresh),
        ("b/m.eventb", COUNTER),
        ("b/m.bps", &stale),
        ("__MACOSX/a/._m.eventb", "\0"),
    ];
    write_zip(&folder.path().join("p.zip"), &files);
    let report = run_in(folder.path(), "rodin p.zip --format json").json();
    assert_eq!(
        [&result(&report, "a/m/up/small/INV")["rodin"], &result(&report, "b/m/up/small/INV")["rodin"]],
        ["recorded as proved", "stale proof"]
    );

    write_zip(&folder.path().join("big.zip"), &[("m.eventb", &" ".repeat(17 << 20))]);
    run_in(folder.path(), "rodin big.zip").is_refused_with(&["big.zip", "limit"]);
}

#[test]
fn errors_name_their_place_and_cause_no_false_alarm() {
    let guarded = COUNTER.replace("event up then", "event up where @room n < TRUE then");
    let done = run_in(folder_with(&[("m.eventb", &guarded)]).path(), "rodin m.eventb --format json");
    done.is_refused_with(&["m.up.room"]);
    assert_eq!(result(&done.json(), "m/up/small/INV")["verdict"], "unknown");
    run_in(folder_with(&[("m.eventb", "machine m\ninvariants @i 1 +")]).path(), "rodin m.eventb")
        .is_refused_with(&["m.eventb:2:"]);
    run_in(folder_with(&[("m.eventb", &guarded), ("t.tuf", "")]).path(), "rodin .")
        .is_refused_with(&["Theory plug-in"]);
}

#[test]
fn drift_counts_the_cases_on_which_a_clause_was_not_decided() {
    let context = "context C0 sets TRAIN constants a b WAY axioms @axiom1 {a, b} ⊆ ℕ @axiom2 a < b @axiom3 WAY = a‥b
                   @axiom4 b − a ≥ 20 ∧ (b − a = 20 ⇒ (∀x·x ∗ x ≥ 0)) end";
    let done = run_in(folder_with(&[("c.eventb", context)]).path(), "rodin c.eventb --against ertms --format json");
    assert!(done.json()["undecided_cases"]["C0/axiom4"].as_u64() > Some(0), "{}", done.out);
}

#[test]
fn drift_shows_a_clause_that_differs_with_a_case() {
    let context = "context C0 sets TRAIN constants a b WAY axioms @axiom1 {a, b} ⊆ ℕ @axiom2 a < b @axiom3 WAY = a‥b @axiom4 b − a ≥ 21 @new a = a end";
    let done = run_in(folder_with(&[("c.eventb", context)]).path(), "rodin c.eventb --against ertms --format json");
    let report = done.json();
    let of_context: Vec<_> = report["differences"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|d| d["id"].as_str().unwrap().starts_with("C0"))
        .collect();
    assert_eq!(
        of_context.iter().map(|d| [&d["id"], &d["change"]]).collect::<Vec<_>>(),
        [["C0/axiom4", "differs"], ["C0/new", "added"]]
    );
    assert!(done.status == 1 && of_context[0]["notation"].as_str().unwrap().contains("WAY = 0‥20"));
}
