//! `docs/delegation.md`, from the verdicts of a search.

use railcheck_dispatch::conditions::{of_adjustment, of_analysis};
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

const CONDITIONS: &str = "
## Conditions

These are ours, under the corrected reading, and [the dispatch units](dispatch.md) act on them. Under
`rescheduling/dispatch/condition/`, one obligation shows that each suffices, and a witness that it is needed. A condition
is not the weakest: a unit that lacks it may still happen to be right.

| Adjustment | A unit can make it alone if |
|---|---|
";

fn conditions() -> String {
    let done = run("check rescheduling/dispatch/condition/ --format json");
    let report = done.json();
    let is_shown = |name: &str| {
        [("suffices", "passed"), ("is-needed", "witnessed")].iter().all(|(claim, verdict)| {
            let id = format!("rescheduling/dispatch/condition/{name}/{claim}");
            report["results"].as_array().unwrap().iter().any(|r| r["id"] == id && r["verdict"] == *verdict)
        })
    };
    let mut text = CONDITIONS.to_owned();
    for name in Adjustment::NAMES {
        assert!(is_shown(name), "{name}");
        text += &format!("| `{name}` | {} |\n", of_adjustment(name));
    }
    text += "\n| Analysis | It is distributable if |\n|---|---|\n";
    for (name, condition) in Analysis::ALL.into_iter().filter_map(|it| Some((it.name(), of_analysis(it)?))) {
        assert!(is_shown(name), "{name}");
        text += &format!("| {name} | {condition} |\n");
    }
    text + "\nThe other analyses need no condition.\n"
}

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
        assert_eq!(
            distributable == "yes",
            Analysis::ALL.into_iter().any(|it| it.name() == name && of_analysis(it).is_none())
        );
        page += &format!("| {name} | {distributable} | {disjoint} |\n");
    }
    page += "\n`following` reads the next station only to see an early arrival (the erratum `early-arrival`).\n";
    page += &conditions();
    page += "\n## Witnesses\n";
    for result in results.iter().filter(|result| result["verdict"] == "witnessed") {
        let evidence = ["notation", "reason"].map(|key| result[key].as_str().unwrap_or_default()).join("\n");
        page += &format!("\n{}\n\n{}", result["says"].as_str().unwrap().replace('_', "\\_"), fenced(&evidence));
    }
    assert_page_is_current("delegation.md", &page);
}
