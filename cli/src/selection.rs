//! Choosing obligations and findings by the beginning of their ids.

use railcheck_harness::Obligation;
use railcheck_model::calls::{Function, functions, named};
use railcheck_text::suggest::nearest;
use railcheck_theorems::{Finding, Withdrawn, findings, withdrawn};

use crate::terminal::Failure;

/// The items that any of `prefixes` selects, or all if there are none. A prefix that selects nothing is an error, which
/// suggests one of `ids` or a part of one.
pub fn select<T>(
    noun: &str,
    items: Vec<T>,
    prefixes: &[String],
    id: impl Fn(&T) -> &str,
    also_selects: impl Fn(&str, &T) -> bool,
) -> Result<Vec<T>, Failure> {
    select_suggesting(&[], noun, items, prefixes, id, also_selects)
}

/// As [`select`], and one of `findings` may be suggested too, if its id or its name is near.
fn select_suggesting<T>(
    findings: &[Finding],
    noun: &str,
    items: Vec<T>,
    prefixes: &[String],
    id: impl Fn(&T) -> &str,
    also_selects: impl Fn(&str, &T) -> bool,
) -> Result<Vec<T>, Failure> {
    let selects = |prefix: &String, item: &T| id(item).starts_with(prefix) || also_selects(prefix, item);
    if let Some(idle) = prefixes.iter().find(|prefix| !items.iter().any(|item| selects(prefix, item))) {
        let parts = items.iter().map(&id).flat_map(|id| id.match_indices('/').map(|(at, _)| &id[..=at]).chain([id]));
        let of_findings = findings.iter().flat_map(|finding| [&*finding.id, finding.erratum.name()]);
        let hint = nearest(idle, parts.chain(of_findings)).map_or_else(String::new, |name| {
            let finding = findings.iter().find(|finding| finding.erratum.name() == name);
            format!("; did you mean {}?", finding.map_or(name, |finding| &finding.id))
        });
        return Err(format!("no {noun} has an id that starts with {idle:?}{hint}").into());
    }
    Ok(items
        .into_iter()
        .filter(|item| prefixes.is_empty() || prefixes.iter().any(|prefix| selects(prefix, item)))
        .collect())
}

/// The id or name of a finding also selects the obligations that show it.
pub fn obligations(all: Vec<Obligation>, prefixes: &[String]) -> Result<Vec<Obligation>, Failure> {
    select_suggesting(findings(), "obligation", all, prefixes, Obligation::id, |prefix, obligation| {
        let named = findings().iter().filter(|finding| finding.id == prefix || finding.erratum.name() == prefix);
        let once = withdrawn().iter().filter(|finding| finding.id == prefix || finding.erratum.name() == prefix);
        let shown_by = named.flat_map(|finding| &finding.effects).map(|effect| &effect.obligation);
        shown_by.chain(once.flat_map(|finding| &finding.obligations)).any(|id| id == obligation.id())
    })
}

/// The findings that stand, and those that are withdrawn. The name of its erratum also selects a finding.
pub fn of_findings(prefixes: &[String]) -> Result<(Vec<&'static Finding>, Vec<&'static Withdrawn>), Failure> {
    let standing = findings().iter().map(|finding| (&finding.id, finding.erratum));
    let all = standing.chain(withdrawn().iter().map(|finding| (&finding.id, finding.erratum))).collect();
    let selected = select_suggesting(
        findings(),
        "finding",
        all,
        prefixes,
        |(id, _)| id,
        |prefix, (_, erratum)| erratum.name() == prefix,
    )?;
    let is_selected = |wanted: &String| selected.iter().any(|(id, _)| *id == wanted);
    Ok((
        findings().iter().filter(|finding| is_selected(&finding.id)).collect(),
        withdrawn().iter().filter(|finding| is_selected(&finding.id)).collect(),
    ))
}

/// The name of a specification selects all its functions, and the whole name of a function only its overloads.
pub fn of_functions(names: &[String]) -> Result<Vec<&'static Function>, Failure> {
    if names.iter().any(|name| name.trim_end_matches('/') == "ertms") {
        return Err("the ERTMS development has events and no functions; `railcheck traces` gives tests for it".into());
    }
    let is_whole = |name: &str| named(name).next().is_some();
    let is_meant = |name: &str, function: &&Function| {
        function.specification == name.trim_end_matches('/') || named(name).any(|own| std::ptr::eq(own, *function))
    };
    let mut selected = select("function", functions().iter().collect(), names, |function| function.name, is_meant)?;
    let is_wanted = |name: &String, f: &&Function| is_meant(name, f) || !is_whole(name) && f.name.starts_with(name);
    selected.retain(|function| names.is_empty() || names.iter().any(|name| is_wanted(name, function)));
    Ok(selected)
}
