//! `docs/delegation.md`, from the verdicts of a search.

use railcheck_formats::layout::fenced;
use railcheck_model::rescheduling::Adjustment;
use railcheck_model::rescheduling::analysis::{Analysis, Reach};

use crate::{assert_page_is_current, run};

const INTRODUCTION: &str = "# Delegation and distribution

The rescheduling report asks in §6.3 which adjustments one dispatch unit can make alone, and which analyses it can run
alone. A test writes this page from the verdicts of
`railcheck check rescheduling/delegation/ rescheduling/analysis/ --reading corrected`. Each \"yes\" passed its search,
and each \"no\" has a witness below. As printed, the report's test also rejects both deletions of a visit: see the
finding `relations-lack-train`.

## Adjustments

A *weakly* delegable adjustment that may be made locally gives the global result. A *strongly* delegable one may also
be made locally whenever it may be made globally. The other columns are an adequate partial analysis: what to run again
at the adjusted station, on the adjusted train, and on the whole timetable.

| Adjustment | Weakly | Strongly | At the station | On the train | Everywhere |
|---|---|---|---|---|---|
";

#[test]
fn the_page_on_delegation_is_current() {
    let done = run("check rescheduling/delegation/ rescheduling/analysis/ --reading corrected --format json");
    assert_eq!(done.status, 0);
    let report = done.json();
    let results = report["results"].as_array().unwrap();
    let holds =
        |id: String| results.iter().any(|r| r["id"] == format!("rescheduling/{id}") && r["verdict"] == "passed");
    let word = |yes| if yes { "yes" } else { "no" };

    let mut page = INTRODUCTION.to_owned();
    for name in Adjustment::NAMES {
        assert!(holds(format!("analysis/partial/{name}")));
        let strongly = holds(format!("delegation/{name}/strongly"));
        let weakly = strongly || holds(format!("delegation/{name}/weakly"));
        let again = [Reach::Station, Reach::Train, Reach::Everywhere].map(|reach| {
            Analysis::ALL
                .into_iter()
                .filter(|a| a.reach(name) == reach)
                .map(Analysis::name)
                .collect::<Vec<_>>()
                .join(", ")
        });
        page += &format!("| `{name}` | {} | {} | {} |\n", word(weakly), word(strongly), again.join(" | "));
    }
    page += "\n## Analyses\n\n| Analysis | Distributable | Disjoint |\n|---|---|---|\n";
    for name in Analysis::ALL.map(Analysis::name) {
        let [distributable, disjoint] =
            ["distributable", "disjoint"].map(|p| word(holds(format!("analysis/{name}/{p}"))));
        page += &format!("| {name} | {distributable} | {disjoint} |\n");
    }
    page += "\n`following` reads the next station only to see an early arrival (the erratum `early-arrival`).\n\n## Witnesses\n";
    for result in results.iter().filter(|result| result["verdict"] == "witnessed") {
        let evidence = ["notation", "reason"].map(|key| result[key].as_str().unwrap_or_default()).join("\n");
        page += &format!("\n{}\n\n{}", result["says"].as_str().unwrap().replace('_', "\\_"), fenced(&evidence));
    }
    assert_page_is_current("delegation.md", &page);
}
