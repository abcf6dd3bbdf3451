//! `docs/sources.md`, from the places that the obligations cite.

use std::collections::BTreeMap;

use railcheck_model::Reading;
use railcheck_theorems::obligations;

use crate::{assert_page_is_current, root};

/// A work, and for each section: its title, its modules, and the beginnings of the places that belong to it.
const WORKS: [(&str, &str, &str); 5] = [
    (
        "Chegini and Tresontani, Course 02263 Mandatory Assignment 2",
        "tram",
        "§1 Introduction, §5 Conclusion, §6 Work repartition ||
        §2.1 and §3.1 Types | types.rs |
        §2.2 Requirements on nets | net.rs | §2.2
        §2.3 NET | net.rs | §2.3, NET.
        §3.2 Requirements on timetables | timetable/requirements.rs | §3.2
        §3.3 TIMETABLE | timetable | §3.3, TIMETABLE.
        §4 Tests | example.rs, ../../tests/tram_published.rs |",
    ),
    (
        "George, Distributed Train Rescheduling",
        "rescheduling",
        "§1 Introduction ||
        §2 Changes to previous descriptions | network1.rs, types.rs | §2
        §3 Timetables to support rescheduling | disruption.rs | §3
        §4.1 Distributing a map | dist_map.rs, tables.rs, analysis/partial.rs | §4.1, DIST_MAP
        §4.2 Distributing timetables | dist_schedule0.rs | §4.2, DIST_SCHEDULE0
        §5.1 TIME | time.rs | TIME.
        §5.1 NETWORK0 and TIMETABLE0 | network0.rs, types.rs, timetable0.rs | TIMETABLE0, §5.1
        §5.1 SCHEDULE0 | schedule0.rs | SCHEDULE0, §5.1; SCHEDULE0, §5.1; amend
        §5.1 PROJECT0 | project0.rs | PROJECT0, §5.1; PROJECT0, §5.1; project
        §5.2 UNIT, PATH, UNIT_STATES and ROUTE | unit.rs, path.rs, unit_states.rs, route.rs | UNIT, ROUTE, §5.2; is_Route, §5.2; ends, §5.2; feasible, §5.2; paths, §5.2; two, §5.2; at_most
        §5.2 NETWORK1, and level 1 as an implementation | network1.rs | NETWORK1, §5.2
        §5.2 TIMETABLE1 | timetable1.rs | TIMETABLE1, §5.2; is_stat
        §6.1 Validation of the rescheduling functions, done under SCHEDULE0 | adjustment.rs |
        §6.2 Analysis functions | analysis | §6.2
        §6.3 Delegable and distributable functions | adjustment.rs, analysis/partial.rs | §6.3
        §6.4 Concurrent system, of which the report has no formula | ../../../dispatch/src | §6.4",
    ),
    (
        "George, A Theory of Distributing Train Rescheduling",
        "rescheduling",
        "§1 to §3, whose theory is that of the report's §4.1 | dist_map.rs | §1, §2, §3
        §4 Distributing timetables | dist_schedule0.rs, analysis | §4
        §5 Conclusions, whose open work is that of the report's §6 ||",
    ),
    (
        "Bjørner, Domain Models of Railways",
        "domain",
        "Slides 807 to 811, the top-down narrative | top_down.rs | 807..811
        Slides 812 to 816, units | sorts.rs, units.rs | 812..816
        Slide 817, networks | networks.rs | 817..817
        Slides 818 to 824, routes | routes.rs, route_search.rs | 818..824, DOMAIN.Us_Rts
        Slides 825 to 832, lines and stations | lines.rs | 825..832
        Slides 833 to 835, train routes | trains.rs | 833..835
        Slides 836 to 838, managed nets | managed.rs, time.rs | 836..838
        Slides 839 to 845, traffic | traffic.rs | 839..845, DOMAIN.wf_TF, DOMAIN.continuous, DOMAIN.train_
        Slides 846 to 851, schedules and timetables | schedules.rs | 846..851, DOMAIN.TF, DOMAIN.SC, DOMAIN.new, DOMAIN.disruption
        Slides 852 to 854, marshalling yards | yards.rs | 852..854
        Slides 855 to 857, marshalling plans | marshalling.rs | 855..857, DOMAIN.wf_MD, DOMAIN.wf_state
        Slide 858, review ||",
    ),
    (
        "Tueno Fotso et al., Modeling the Hybrid ERTMS/ETCS Level 3 Standard",
        "ertms",
        "C0, C2 and C3 | contexts.rs | C
        M0 | m0.rs | M0
        M1 | m1.rs | M1
        M2 | m2 | M2
        M3 | m3.rs | M3
        M4 | m4.rs | M4
        M5 | m5.rs | M5
        M6 | m6.rs | M6",
    ),
];

const INTRODUCTION: &str = "# From the sources to the code

Each section of each source, its modules in `model/`, and the obligations that cite it, by the beginnings of their ids.
`railcheck list PREFIX` shows them one by one. A test writes this page, and fails if an obligation cites no section here.
";

fn list(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(',').map(str::trim).filter(|item| !item.is_empty())
}

/// How much of `place` the pattern accounts for. In a pattern `;` stands for a comma, and `A..B` for slides.
fn fit(pattern: &str, place: &str) -> Option<usize> {
    let fits = match (pattern.split_once(".."), place.strip_prefix("slide ")) {
        (Some((first, last)), Some(slide)) => (first..=last).contains(&slide),
        _ => place.starts_with(&pattern.replace(';', ",")),
    };
    fits.then_some(pattern.len())
}

#[test]
fn the_table_of_sources_is_current() {
    let (all, mut page, mut listed) = (obligations(Reading::PUBLISHED), INTRODUCTION.to_owned(), 0);
    for (work, folder, sections) in WORKS {
        let rows: Vec<Vec<&str>> = sections.lines().map(|row| row.split('|').map(str::trim).collect()).collect();
        let mut groups = vec![BTreeMap::<&str, u32>::new(); rows.len()];
        for obligation in all.iter().filter(|obligation| obligation.source().work == work) {
            let (id, place) = (obligation.id(), &obligation.source().place);
            let best = |row: usize| Some((list(rows[row][2]).filter_map(|pattern| fit(pattern, place)).max()?, row));
            let (_, row) = (0..rows.len()).filter_map(best).max().unwrap_or_else(|| panic!("{id} cites {place}"));
            *groups[row].entry(id.match_indices('/').nth(1).map_or(id, |(end, _)| &id[..=end])).or_default() += 1;
            listed += 1;
        }
        page += &format!("\n## {work}\n\n| Section | Modules | Obligations |\n|---|---|---|\n");
        for (row, groups) in rows.iter().zip(groups) {
            let link = |module: &str| {
                let path = format!("model/src/{folder}/{module}")
                    .replace("src/tram/../../", "")
                    .replace("model/src/rescheduling/../../../", "");
                assert!(root().join(&path).exists(), "{path}");
                format!("[{}](../{path})", module.trim_start_matches("../"))
            };
            let modules: Vec<_> = list(row[1]).map(link).collect();
            let groups: Vec<_> = groups.iter().map(|(prefix, count)| format!("`{prefix}` ({count})")).collect();
            page += &format!("| {} | {} | {} |\n", row[0], modules.join(", "), groups.join(", "));
        }
    }
    assert_eq!(listed, all.len());
    assert_page_is_current("sources.md", &page);
}
