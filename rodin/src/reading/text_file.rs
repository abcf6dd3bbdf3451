//! Reads Event-B as text.

use std::ops::Range;

use rossi::comments::lexical_spans;
use rossi_build::ProjectComponent;

use super::depth::{self, place_in, tokens};
use super::parsing::{Formula, MOST_SYNTAX_ERRORS, Parsed, StandIns, SyntaxError, cause};
use super::source::{ReadError, SourceFile};
use super::spellings;

/// The words that begin a list of predicates or of actions, and the others that end a formula.
const BEFORE_PREDICATES: [&str; 7] = ["axioms", "invariants", "theorems", "where", "when", "with", "witness"];
const BEFORE_ACTIONS: [&str; 2] = ["then", "begin"];
const BEFORE_NAMES: [&str; 6] = ["context", "machine", "event", "refines", "extends", "sees"];
const OTHER_KEYWORDS: [&str; 11] = [
    "variant",
    "theorem",
    "end",
    "events",
    "sets",
    "constants",
    "variables",
    "any",
    "convergent",
    "anticipated",
    "ordinary",
];

/// The run of characters up to the next space.
fn word_at(code: &str, offset: usize) -> &str {
    code[offset..].split(char::is_whitespace).next().unwrap_or_default()
}

/// The keywords and labels, each with its offset.
fn landmarks(code: &str) -> Vec<(usize, &str)> {
    let mut found: Vec<(usize, &str)> = Vec::new();
    for (offset, token) in tokens(code) {
        let is_inside_a_label = found.last().is_some_and(|(start, label)| offset < start + label.len());
        let keywords = [&BEFORE_PREDICATES[..], &BEFORE_ACTIONS, &BEFORE_NAMES, &OTHER_KEYWORDS];
        let keyword = keywords.into_iter().flatten().find(|keyword| keyword.eq_ignore_ascii_case(token));
        match keyword {
            _ if is_inside_a_label => {}
            Some(keyword) => found.push((offset, keyword)),
            None if token == "@" => found.push((offset, word_at(code, offset))),
            None => {}
        }
    }
    found
}

/// A labelled formula of the text.
struct Clause {
    component: String,
    /// Such as `m.event.label`.
    path: String,
    kind: Formula,
    /// With its label, and the word `theorem`.
    whole: Range<usize>,
    formula: Range<usize>,
    /// The keyword that its list begins with.
    heading: Range<usize>,
}

fn clauses(code: &str) -> Vec<Clause> {
    let landmarks = landmarks(code);
    let start_of = |place: usize| landmarks.get(place).map_or(code.len(), |&(offset, _)| offset);
    let is_theorem = |place: usize| landmarks.get(place).is_some_and(|&(_, word)| word == "theorem");
    let mut clauses = Vec::new();
    let mut component = "";
    let mut event = String::new();
    let mut kind = Formula::Predicate;
    let mut heading = 0..0;
    for (place, &(offset, word)) in landmarks.iter().enumerate() {
        let mut after = offset + word.len();
        let name = || code[after..].split_whitespace().next().unwrap_or_default();
        match word {
            "context" | "machine" => component = name(),
            "event" => event = format!(".{}", name()),
            "end" => event.clear(),
            _ if word == "variant" || BEFORE_ACTIONS.contains(&word) || BEFORE_PREDICATES.contains(&word) => {
                let of_list = if BEFORE_ACTIONS.contains(&word) { Formula::Action } else { Formula::Predicate };
                kind = if word == "variant" { Formula::Expression } else { of_list };
                heading = offset..after;
            }
            _ if word.starts_with('@') => {
                // The word `theorem` may stand on either side of the label.
                let mut next = place + 1;
                if is_theorem(next) && code[after..start_of(next)].trim().is_empty() {
                    after = start_of(next) + "theorem".len();
                    next += 1;
                }
                let follows_theorem = place > 0
                    && is_theorem(place - 1)
                    && code[start_of(place - 1)..offset].trim().len() == "theorem".len();
                clauses.push(Clause {
                    component: component.to_owned(),
                    path: format!("{component}{event}.{}", &word[1..]),
                    kind,
                    whole: if follows_theorem { start_of(place - 1) } else { offset }..start_of(next),
                    formula: after..start_of(next),
                    heading: heading.clone(),
                });
            }
            _ => {}
        }
    }
    clauses
}

/// The text with the names and formulas as rossi needs them. Each line stays on its line.
fn respelled(code: &str, stand_ins: &mut StandIns) -> String {
    let mut changes: Vec<(Range<usize>, String)> = Vec::new();
    let landmarks = landmarks(code);
    for (place, &(offset, word)) in landmarks.iter().enumerate() {
        let stretch = offset + word.len()..landmarks.get(place + 1).map_or(code.len(), |&(next, _)| next);
        let mut text = code[stretch.clone()].to_owned();
        if BEFORE_NAMES.contains(&word) {
            let pieces = code[stretch.clone()].split_inclusive(char::is_whitespace);
            let mut stand_in = |piece: &str| Some(piece.replace(piece.trim(), &stand_ins.name_for(piece)?));
            text = pieces
                .map(|piece| piece.contains('−').then(|| stand_in(piece)).flatten().unwrap_or(piece.to_owned()))
                .collect();
        } else {
            let formula = text.trim_end();
            text = spellings::with_explicit_identifiers(formula) + &text[formula.len()..];
        }
        changes.push((stretch, text));
    }
    let mut respelled = String::new();
    let mut done = 0;
    for (stretch, text) in changes {
        respelled.extend([&code[done..stretch.start], &text]);
        done = stretch.end;
    }
    respelled + &code[done..]
}

/// The text without the clauses that do not parse, and an error for each. `None` if it is not worth reading on.
fn without_faults(file: &SourceFile, code: &str, stand_ins: &StandIns) -> Option<(String, Vec<SyntaxError>)> {
    let clauses = clauses(code);
    let mut rest = code.to_owned();
    let mut errors = Vec::new();
    let mut blank = |stretch: &Range<usize>| {
        let spaces: String = code[stretch.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        rest.replace_range(stretch.clone(), &spaces);
    };
    for list in clauses.chunk_by(|a, b| a.heading == b.heading) {
        let errors_before = errors.len();
        for clause in list {
            let formula = code[clause.formula.clone()].trim();
            let Some(fault) = clause.kind.fault_in(formula) else { continue };
            if fault.is_past_a_limit || errors.len() == MOST_SYNTAX_ERRORS {
                return None;
            }
            let start = clause.formula.end - code[clause.formula.clone()].trim_start().len();
            let place = place_in(&file.name, code, start + fault.offset_in(formula));
            let path: Vec<&str> = clause.path.split('.').map(|name| stand_ins.real_name(name)).collect();
            let message = format!("{}: {place}: {}", path.join("."), fault.in_words(formula));
            errors.push(SyntaxError { component: stand_ins.real_name(&clause.component).to_owned(), message });
            blank(&clause.whole);
        }
        // A list may not be empty.
        if errors.len() - errors_before == list.len() {
            blank(&list[0].heading);
        }
    }
    Some((rest, errors))
}

fn place_of(error: &rossi_build::Error, file: &SourceFile) -> String {
    if let rossi_build::Error::Parse(error) = error
        && let Some((line, column)) = error.position()
    {
        return format!("{}:{line}:{column}", file.place);
    }
    file.place.clone()
}

/// `text` is that of the file, or a translation of it line by line.
pub fn parse(file: &SourceFile, text: &str, has_theory: bool, parsed: &mut Parsed) -> Result<(), ReadError> {
    depth::check_text(&file.place, text)?;
    let read = |text: &str| ProjectComponent::from_eventb(&file.name, text);
    let mut stand_ins = StandIns::default();
    let mut errors = Vec::new();
    let components = read(text).or_else(|error| {
        if depth::has_given_up(&error.to_string()) {
            return Err(error);
        }
        let code = respelled(&lexical_spans(text).mask_comments_chars(text), &mut stand_ins);
        read(&code).or_else(|error| {
            let Some((rest, found)) = without_faults(file, &code, &stand_ins) else { return Err(error) };
            errors = found;
            // If more than formulas is wrong, the first fault of the text is the one to tell.
            read(&rest).map_err(|_| error)
        })
    });
    for mut component in
        components.map_err(|error| ReadError::new(place_of(&error, file), cause(&error, has_theory)))?
    {
        stand_ins.put_back(&mut component.component);
        // rossi names a component's obligations after its file, and a text may hold several components.
        component.filename = rossi::component_filename(&component.component);
        recover_initialisation(&mut component.component);
        parsed.components.push(component);
    }
    parsed.errors.extend(errors);
    Ok(())
}

/// rossi reads the text of an initialisation that has a witness as an ordinary event, and would omit its obligations.
fn recover_initialisation(component: &mut rossi::Component) {
    let rossi::Component::Machine(machine) = component else { return };
    let is_one =
        |event: &rossi::Event| event.name == "INITIALISATION" && event.parameters.is_empty() && event.guards.is_empty();
    if let Some(place) = machine.events.iter().position(is_one).filter(|_| machine.initialisation.is_none()) {
        let rossi::Event { actions, comment, extended, with, witnesses, span, name_span, .. } =
            machine.events.remove(place);
        machine.initialisation =
            Some(rossi::InitialisationEvent { actions, comment, extended, with, witnesses, span, name_span });
    }
}
