//! Which files of a project are parsed, and what their readers have in common.

use rossi::Component;
use rossi_build::ProjectComponent;

use super::source::{ReadError, SourceFile};
use super::{camillex, depth, rodin_file, text_file};

pub const THEORY: &str = "the project uses the Theory plug-in, whose operators are unsupported";
/// A file with more formulas than this that do not parse is refused whole.
pub(super) const MOST_SYNTAX_ERRORS: usize = 100;
const PROB_EXPORT: &str = "this is a model as Rodin exports it for ProB, in Prolog, which cannot be read; \
    give the Rodin project that it was exported from";

/// A formula that does not parse, and has been left out.
pub struct SyntaxError {
    pub component: String,
    /// With the clause, its place and the cause.
    pub message: String,
}

#[derive(Default)]
pub struct Parsed {
    pub components: Vec<ProjectComponent>,
    pub errors: Vec<SyntaxError>,
    pub warnings: Vec<String>,
}

fn is_prob_export(file: &SourceFile) -> bool {
    file.text.trim_start().starts_with("package(load_event_b_project(")
}

pub fn parse(files: &[SourceFile]) -> Result<Parsed, ReadError> {
    let has_theory = files.iter().any(SourceFile::is_theory);
    let with_extension =
        |extensions: &[&str]| files.iter().filter(|file| extensions.contains(&file.extension())).collect();
    let of_rodin: Vec<&SourceFile> = with_extension(&["buc", "bum"]);
    let mut of_camillex: Vec<&SourceFile> = with_extension(&["bucx", "bumx"]);
    // CamilleX writes a Rodin file for each of its own, in which its extensions are spelled out.
    of_camillex.retain(|file| of_rodin.iter().all(|written| file.name.strip_suffix('x') != Some(&written.name)));
    // Text beside those is mostly an export.
    let mut texts: Vec<&SourceFile> = with_extension(&["eventb"]);
    texts.retain(|_| of_rodin.is_empty() && of_camillex.is_empty());

    let mut parsed = Parsed::default();
    for file in of_rodin {
        rodin_file::parse(file, has_theory, &mut parsed)?;
    }
    for file in of_camillex {
        text_file::parse(file, &camillex::as_plain_text(file)?, has_theory, &mut parsed)?;
    }
    let (exports, texts): (Vec<_>, Vec<_>) = texts.into_iter().partition(|file| is_prob_export(file));
    for export in exports {
        if texts.is_empty() {
            return Err(ReadError::new(&export.place, PROB_EXPORT));
        }
        parsed.warnings.push(format!("{} is left out, as it is an export for ProB", export.place));
    }
    for file in texts {
        text_file::parse(file, &file.text, has_theory, &mut parsed)?;
    }
    Ok(parsed)
}

/// Why a whole file is refused. In a project with a theory, its operators are the likely cause of a syntax error.
pub(super) fn cause(error: &rossi_build::Error, has_theory: bool) -> String {
    if has_theory {
        return format!("{THEORY}: {error}");
    }
    let message = depth::reworded(&error.to_string());
    // The parser's first line only repeats the place.
    match message.split_once('\n') {
        Some((first, excerpt)) if first.starts_with("parse error:") && first.contains("-->") => {
            format!("the text does not parse\n{excerpt}")
        }
        _ => message,
    }
}

#[derive(Clone, Copy)]
pub(super) enum Formula {
    Predicate,
    Expression,
    Action,
}

/// Why a formula does not parse.
pub(super) struct Fault {
    /// From 1, in the formula.
    line_and_column: Option<(usize, usize)>,
    cause: String,
    /// Whether the parser has given up at one of its limits, which is dear to repeat.
    pub is_past_a_limit: bool,
}

impl Fault {
    /// How much of the formula is quoted on either side of the fault.
    const QUOTED: usize = 40;

    pub fn offset_in(&self, formula: &str) -> usize {
        let (line, column) = self.line_and_column.unwrap_or((1, 1));
        let start: usize = formula.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
        formula[start..]
            .char_indices()
            .nth(column.saturating_sub(1))
            .map_or(formula.len(), |(offset, _)| start + offset)
    }

    pub fn in_words(&self, formula: &str) -> String {
        let (before, after) = formula.split_at(self.offset_in(formula));
        let before: String = before.chars().skip(before.chars().count().saturating_sub(Self::QUOTED)).collect();
        let after: String = after.chars().take(Self::QUOTED).collect();
        let [before, after] = [before, after].map(|part| part.split_whitespace().collect::<Vec<_>>().join(" "));
        let place = match [before.is_empty(), after.is_empty()] {
            [true, true] => return "the formula is missing".to_owned(),
            [true, false] => format!("at `{after}`"),
            [false, true] => format!("after `{before}`"),
            [false, false] => format!("between `{before}` and `{after}`"),
        };
        let is_in_a_later_line = self.line_and_column.is_some_and(|(line, _)| line > 1);
        let hint = if is_in_a_later_line { "; if this line begins a new clause, it needs an @label" } else { "" };
        format!("the formula does not parse {place}: {}{hint}", self.cause)
    }
}

impl Formula {
    pub(super) fn fault_in(self, text: &str) -> Option<Fault> {
        let error = match self {
            Self::Predicate => rossi::parse_predicate_str(text).err(),
            Self::Expression => rossi::parse_expression_str(text).err(),
            Self::Action => rossi::parse_action_str(text).err(),
        }?;
        let message = error.to_string();
        let is_past_a_limit =
            matches!(error, rossi::ParseError::NestingTooDeep { .. }) || depth::has_given_up(&message);
        // The parser's picture of the formula ends with a line that has the cause.
        let cause = message.lines().last().unwrap_or_default().trim().trim_start_matches("= ").to_owned();
        Some(Fault { line_and_column: error.position(), cause, is_past_a_limit })
    }
}

/// Rodin allows any text as the name of an event or a component, and rossi only an identifier with hyphens. So rossi's
/// parser gets another name, and the real one is put back.
#[derive(Default)]
pub(super) struct StandIns(Vec<String>);

impl StandIns {
    const PREFIX: &str = "stand_in_for_a_name_";

    /// `None` if the name will do as it is.
    pub fn name_for(&mut self, name: &str) -> Option<String> {
        let name = name.trim();
        if name.is_empty() || rossi::names::is_valid_component_name(name) {
            return None;
        }
        self.0.push(name.to_owned());
        Some(format!("{}{}", Self::PREFIX, self.0.len() - 1))
    }

    pub fn real_name<'a>(&'a self, name: &'a str) -> &'a str {
        let number = name.strip_prefix(Self::PREFIX).and_then(|number| number.parse::<usize>().ok());
        number.and_then(|number| self.0.get(number)).map_or(name, |real| real)
    }

    pub fn put_back(&self, component: &mut Component) {
        let names: Vec<&mut String> = match component {
            Component::Context(context) => context.extends.iter_mut().chain([&mut context.name]).collect(),
            Component::Machine(machine) => {
                let of_events = machine.events.iter_mut().flat_map(|event| {
                    event.refines.iter_mut().map(|refined| &mut refined.name).chain([&mut event.name])
                });
                of_events.chain(&mut machine.sees).chain(&mut machine.refines).chain([&mut machine.name]).collect()
            }
        };
        for name in names {
            *name = self.real_name(name).to_owned();
        }
    }
}
