//! Brings the files of older Rodins up to date, as Rodin does when it opens them.
//!
//! | From version (machine, context) | What has changed |
//! |---|---|
//! | 2, – | An event has parameters, which were called its variables. |
//! | 3, – | An event is `extended`, where it was `inherited` and had no clauses of its own. |
//! | 4, 2 | `id`, `prj1` and `prj2` take no operand. |
//! | 5, 3 | A theorem is an invariant or axiom with a mark, where it was an element of its own and came after all those. |
//!
//! All but the third show in the elements themselves, and are mended whatever version the file claims.

use super::tree::Element;

const MACHINE_OF_TODAYS_FORMULAS: u32 = 4;
const CONTEXT_OF_TODAYS_FORMULAS: u32 = 2;

fn is_machine(root: &Element) -> bool {
    root.kind() == "machineFile"
}

/// Whether its formulas are in the first version of the mathematical language.
pub fn has_old_formulas(root: &Element) -> bool {
    let version = root.get("version").map_or(Some(0), |version| version.trim().parse().ok());
    version.is_some_and(|version| {
        version < if is_machine(root) { MACHINE_OF_TODAYS_FORMULAS } else { CONTEXT_OF_TODAYS_FORMULAS }
    })
}

pub fn upgrade(root: &mut Element) {
    let clause = if is_machine(root) { "invariant" } else { "axiom" };
    // The sort is stable, so each kind keeps its order.
    root.children.sort_by_key(|child| child.kind() == "theorem");
    for child in &mut root.children {
        match child.kind() {
            "theorem" => {
                child.set_kind(clause);
                child.set("theorem", "true");
            }
            "event" => upgrade_event(child),
            _ => {}
        }
    }
}

fn upgrade_event(event: &mut Element) {
    for variable in event.children.iter_mut().filter(|child| child.kind() == "variable") {
        variable.set_kind("parameter");
    }
    if event.get("inherited") == Some("true") && event.get("extended").is_none() {
        event.set("extended", "true");
        event.children.clear();
        if let Some(label) = event.get("label").filter(|&label| label != "INITIALISATION") {
            let mut refines = Element::new("refinesEvent");
            refines.set("target", label);
            event.children.push(refines);
        }
    }
}
