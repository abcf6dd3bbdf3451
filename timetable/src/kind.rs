//! Which reader a file is for.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use railcheck_text::files::FileError;

/// How much of a file is looked at.
const BEGINNING: u64 = 4096;
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// The forms in which a timetable can come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// A feed, as a zip or a folder.
    Gtfs,
    /// A planner's table.
    Csv,
    /// A case file, or a bare case.
    Case,
}

impl FileKind {
    /// By what the file holds too, since its name may say anything.
    pub fn of(path: &Path) -> Result<Self, FileError> {
        let mut beginning = Vec::new();
        if path.is_file() {
            let read = File::open(path).and_then(|file| file.take(BEGINNING).read_to_end(&mut beginning));
            read.map_err(|error| FileError::new(path, error))?;
        }
        let first_visible = beginning.iter().find(|byte| byte.is_ascii_graphic());
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("xlsx" | "xls" | "ods") => Err(FileError::new(path, "a spreadsheet cannot be read; save it as CSV")),
            Some("zip") => Ok(Self::Gtfs),
            _ if path.is_dir() || beginning.starts_with(ZIP_SIGNATURE) => Ok(Self::Gtfs),
            Some("json") => Ok(Self::Case),
            _ if first_visible == Some(&b'{') => Ok(Self::Case),
            _ => Ok(Self::Csv),
        }
    }
}
