//! A file that is given to the wrong command.

use std::path::Path;

use railcheck_text::layout::shell_word;

/// The command that reads a file with this extension.
fn reader_of(path: &Path) -> Option<&'static str> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "eventb" | "bum" | "buc" | "bumx" | "bucx" => Some("rodin"),
        "rsl" => Some("rsl"),
        "csv" => Some("timetable"),
        _ => None,
    }
}

/// Refuses a file that another command than this one reads, and names that command.
pub fn refuse_unless_for(command: &str, path: &Path) -> Result<(), String> {
    let Some(reader) = reader_of(path).filter(|&reader| reader != command && !path.is_dir()) else { return Ok(()) };
    let file = path.display().to_string();
    Err(format!("{file} is no input of `{command}`; try: railcheck {reader} {}", shell_word(&file)))
}
