//! From the files of a project to its components, which are parsed but not yet typed.

use rossi_build::ProjectComponent;

use crate::depth;
use crate::source::{ReadError, SourceFile};

pub const THEORY: &str = "the project uses the Theory plug-in, whose operators are unsupported";

/// Rodin's own files are the project where there are any, as text beside them is mostly an export.
pub fn components(files: &[SourceFile]) -> Result<Vec<ProjectComponent>, ReadError> {
    let has_theory = files.iter().any(SourceFile::is_theory);
    let of_rodin: Vec<&SourceFile> = files.iter().filter(|file| ["buc", "bum"].contains(&file.extension())).collect();
    if !of_rodin.is_empty() {
        return of_rodin.into_iter().map(|file| parse_xml(file, has_theory)).collect();
    }
    let mut components = Vec::new();
    for file in files.iter().filter(|file| file.extension() == "eventb") {
        components.extend(parse_text(file, has_theory)?);
    }
    Ok(components)
}

fn parse_xml(file: &SourceFile, has_theory: bool) -> Result<ProjectComponent, ReadError> {
    depth::check_xml(&file.place, &file.text)?;
    // A position would be one inside some attribute, and not in the file.
    ProjectComponent::from_xml(&file.name, &file.text)
        .map_err(|error| ReadError::new(&file.place, cause(&error, has_theory)))
}

fn parse_text(file: &SourceFile, has_theory: bool) -> Result<Vec<ProjectComponent>, ReadError> {
    depth::check_text(&file.place, &file.text)?;
    let mut components = ProjectComponent::from_eventb(&file.name, &file.text)
        .map_err(|error| ReadError::new(place_of(&error, file), cause(&error, has_theory)))?;
    for parsed in &mut components {
        // rossi names a component's obligations after its file, and a text may hold several components.
        parsed.filename = rossi::component_filename(&parsed.component);
        recover_initialisation(&mut parsed.component);
    }
    Ok(components)
}

fn place_of(error: &rossi_build::Error, file: &SourceFile) -> String {
    if let rossi_build::Error::Parse(error) = error
        && let Some((line, column)) = error.position()
    {
        return format!("{}:{line}:{column}", file.place);
    }
    file.place.clone()
}

/// In a project with a theory, its operators are the likely cause of a syntax error.
fn cause(error: &rossi_build::Error, has_theory: bool) -> String {
    if has_theory { format!("{THEORY}: {error}") } else { depth::reworded(&error.to_string()) }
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
