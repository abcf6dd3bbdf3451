//! Reads a `.buc` or `.bum` file.

use rossi_build::ProjectComponent;

use super::parsing::{Formula, MOST_SYNTAX_ERRORS, Parsed, StandIns, SyntaxError, cause};
use super::source::{ReadError, SourceFile};
use super::tree::Element;
use super::{depth, older, spellings};

/// The attribute of an element that has its formula, and what that is.
fn formula_of(element: &Element) -> Option<(&'static str, Formula)> {
    match element.kind() {
        "axiom" | "invariant" | "guard" | "witness" => Some(("predicate", Formula::Predicate)),
        "variant" => Some(("expression", Formula::Expression)),
        "action" => Some(("assignment", Formula::Action)),
        _ => None,
    }
}

/// Puts the formulas and names of an element, and of those inside it, as rossi needs them.
fn respell(element: &mut Element, has_old_formulas: bool, stand_ins: &mut StandIns) {
    if let Some((attribute, _)) = formula_of(element)
        && let Some(formula) = element.get(attribute)
    {
        let formula = if has_old_formulas { spellings::with_generic_operators(formula) } else { formula.to_owned() };
        element.set(attribute, &spellings::with_explicit_identifiers(&formula));
    }
    let attribute = if element.kind() == "event" { "label" } else { "target" };
    if let Some(stand_in) = element.get(attribute).and_then(|name| stand_ins.name_for(name)) {
        element.set(attribute, &stand_in);
    }
    element.children.iter_mut().for_each(|child| respell(child, has_old_formulas, stand_ins));
}

/// Takes out the clauses that do not parse, and gives a message for each. `path` leads to the element, as in `m.event`.
/// `None` if the file is not worth reading on.
fn take_out_faults(element: &mut Element, path: &str, stand_ins: &StandIns, messages: &mut Vec<String>) -> Option<()> {
    for mut child in std::mem::take(&mut element.children) {
        let path = format!("{path}.{}", stand_ins.real_name(child.get("label").unwrap_or(child.kind()).trim()));
        let written = formula_of(&child).and_then(|(attribute, formula)| Some((child.get(attribute)?, formula)));
        match written
            .filter(|(text, _)| !text.is_empty())
            .and_then(|(text, formula)| Some((text, formula.fault_in(text)?)))
        {
            Some((_, fault)) if fault.is_past_a_limit || messages.len() == MOST_SYNTAX_ERRORS => return None,
            Some((text, fault)) => messages.push(format!("{path}: {}", fault.in_words(text))),
            None => {
                take_out_faults(&mut child, &path, stand_ins, messages)?;
                element.children.push(child);
            }
        }
    }
    Some(())
}

pub fn parse(file: &SourceFile, has_theory: bool, parsed: &mut Parsed) -> Result<(), ReadError> {
    depth::check_xml(&file.place, &file.text)?;
    // A position would be one inside some attribute, and not in the file.
    let refusal = |error: rossi_build::Error| ReadError::new(&file.place, cause(&error, has_theory));
    let Some(mut root) = Element::parse(&file.text) else {
        parsed.components.push(ProjectComponent::from_xml(&file.name, &file.text).map_err(refusal)?);
        return Ok(());
    };
    older::upgrade(&mut root);
    let mut stand_ins = StandIns::default();
    let has_old_formulas = older::has_old_formulas(&root);
    respell(&mut root, has_old_formulas, &mut stand_ins);

    let from_tree = |root: &Element| {
        let mut xml = String::new();
        root.write(&mut xml);
        ProjectComponent::from_xml(&file.name, &xml)
    };
    let name = file.name.rsplit_once('.').map_or(&*file.name, |(stem, _)| stem);
    let mut messages = Vec::new();
    let mut component = from_tree(&root)
        .or_else(|error| {
            take_out_faults(&mut root, name, &stand_ins, &mut messages).map_or(Err(error), |()| from_tree(&root))
        })
        .map_err(refusal)?;
    stand_ins.put_back(&mut component.component);
    parsed.components.push(component);
    parsed.errors.extend(messages.into_iter().map(|message| SyntaxError { component: name.to_owned(), message }));
    Ok(())
}
