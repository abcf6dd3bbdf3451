//! Finding the files of Rodin projects in a folder or an archive.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use railcheck_text::files::decode_text;

const MAX_ENTRIES: usize = 20_000;
const MAX_FILE_MIB: u64 = 16;
const MAX_TOTAL_MIB: u64 = 128;
/// Files of proofs are far larger than the model, and have a limit of their own.
const MAX_PROOFS_MIB: u64 = 256;
/// How far below the given folder a project may lie.
const MAX_DEPTH: usize = 3;

const COMPONENTS: [&str; 5] = ["buc", "bum", "bucx", "bumx", "eventb"];
const THEORIES: [&str; 4] = ["tuf", "tcf", "dtf", "tul"];

/// A project that cannot be read: the file, with the place in it if that is known, and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct ReadError {
    place: String,
    cause: String,
}

impl ReadError {
    pub(crate) fn new(place: impl ToString, cause: impl ToString) -> Self {
        Self { place: place.to_string(), cause: cause.to_string() }
    }
}

pub struct SourceFile {
    /// Where it is, for messages.
    pub place: String,
    pub name: String,
    pub text: String,
    /// Why a file of proofs has been left without its text.
    pub unread: Option<String>,
}

impl SourceFile {
    pub fn extension(&self) -> &str {
        extension(&self.name)
    }

    pub fn is_theory(&self) -> bool {
        THEORIES.contains(&self.extension())
    }
}

fn extension(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(_, extension)| extension)
}

/// Windows does not mind the case of an extension.
fn with_lower_case_extension(name: &str) -> String {
    name.rsplit_once('.').map_or(name.to_owned(), |(stem, extension)| format!("{stem}.{}", extension.to_lowercase()))
}

/// The files of each project, under the path of its folder.
#[derive(Default)]
struct Found {
    projects: BTreeMap<String, Vec<SourceFile>>,
    entries: usize,
    bytes: u64,
    bytes_of_proofs: u64,
}

impl Found {
    fn count(&mut self, whole: &Path, entries: usize) -> Result<(), ReadError> {
        self.entries += entries;
        let refusal = || ReadError::new(whole.display(), format!("more entries than the limit of {MAX_ENTRIES}"));
        if self.entries > MAX_ENTRIES { Err(refusal()) } else { Ok(()) }
    }

    fn is_wanted(name: &str) -> bool {
        let name = &with_lower_case_extension(name);
        !name.starts_with("._") && [&COMPONENTS[..], &THEORIES, &["bps", "bpr"]].concat().contains(&extension(name))
    }

    fn read_proofs(&mut self, content: impl Read) -> Result<String, String> {
        let room = (MAX_PROOFS_MIB << 20).saturating_sub(self.bytes_of_proofs);
        let mut bytes = Vec::new();
        content.take(room + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
        self.bytes_of_proofs += bytes.len() as u64;
        if bytes.len() as u64 > room {
            return Err(format!("past the limit of {MAX_PROOFS_MIB} MiB for all proofs"));
        }
        decode_text(&bytes).map_err(|fault| fault.cause)
    }

    fn add(&mut self, folder: &str, name: &str, place: String, content: impl Read) -> Result<(), ReadError> {
        let name = &with_lower_case_extension(name);
        let mut file = SourceFile { place, name: name.to_owned(), text: String::new(), unread: None };
        if extension(name) == "bpr" {
            match self.read_proofs(content) {
                Ok(text) => file.text = text,
                Err(cause) => file.unread = Some(cause),
            }
        } else {
            file.text = self.read_text(name, &file.place, content)?;
        }
        self.projects.entry(folder.to_owned()).or_default().push(file);
        Ok(())
    }

    fn read_text(&mut self, name: &str, place: &str, content: impl Read) -> Result<String, ReadError> {
        let mut bytes = Vec::new();
        if !THEORIES.contains(&extension(name)) {
            content
                .take((MAX_FILE_MIB << 20) + 1)
                .read_to_end(&mut bytes)
                .map_err(|error| ReadError::new(place, error))?;
        }
        self.bytes += bytes.len() as u64;
        if bytes.len() as u64 > MAX_FILE_MIB << 20 || self.bytes > MAX_TOTAL_MIB << 20 {
            return Err(ReadError::new(
                place,
                format!("past the limit of {MAX_FILE_MIB} MiB a file, or {MAX_TOTAL_MIB} MiB in all"),
            ));
        }
        let text = decode_text(&bytes)
            .map_err(|fault| ReadError::new(format!("{place}:{}:{}", fault.line, fault.column), fault.cause))?;
        // A text with no line feed at all may end its lines with carriage returns.
        Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
    }

    fn add_file(&mut self, folder: &str, name: &str, path: &Path) -> Result<(), ReadError> {
        self.add(
            folder,
            name,
            path.display().to_string(),
            File::open(path).map_err(|error| ReadError::new(path.display(), error))?,
        )
    }

    fn add_folder(&mut self, path: &Path, folder: &str, depth: usize) -> Result<(), ReadError> {
        let entries =
            fs::read_dir(path).and_then(|entries| entries.take(MAX_ENTRIES + 1).collect::<Result<Vec<_>, _>>());
        let entries = entries.map_err(|error| ReadError::new(path.display(), error))?;
        self.count(path, entries.len())?;
        for entry in entries {
            let name = entry.file_name().to_string_lossy().into_owned();
            let path = entry.path();
            if path.is_dir() && depth < MAX_DEPTH && !name.starts_with('.') && name != "__MACOSX" {
                self.add_folder(&path, format!("{folder}/{name}").trim_start_matches('/'), depth + 1)?;
            } else if path.is_file() && Self::is_wanted(&name) {
                self.add_file(folder, &name, &path)?;
            }
        }
        Ok(())
    }

    fn add_archive(&mut self, path: &Path) -> Result<(), ReadError> {
        let file = File::open(path).map_err(|error| ReadError::new(path.display(), error))?;
        let unreadable =
            |error| ReadError::new(path.display(), format!("expected a folder, a zip or an .eventb file ({error})"));
        let mut archive = zip::ZipArchive::new(file).map_err(unreadable)?;
        self.count(path, archive.len())?;
        for index in 0..archive.len() {
            let whole = archive.name_for_index(index).unwrap_or_default().replace('\\', "/");
            let (folder, name) = whole.rsplit_once('/').unwrap_or(("", &whole));
            let place = format!("{}: {whole}", path.display());
            if Self::is_wanted(name) && !folder.split('/').any(|part| part == "__MACOSX") {
                let entry = archive.by_index(index).map_err(|error| ReadError::new(&place, error))?;
                self.add(folder, name, place, entry)?;
            }
        }
        Ok(())
    }
}

/// The files of each project at `path`, under its folder. A file of Rodin or CamilleX stands for its folder.
pub fn read(path: &Path) -> Result<Vec<(String, Vec<SourceFile>)>, ReadError> {
    let mut found = Found::default();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    match &*extension(&name).to_lowercase() {
        _ if path.is_dir() => found.add_folder(path, "", 0)?,
        "eventb" | "txt" => found.add_file("", &Path::new(&*name).with_extension("eventb").to_string_lossy(), path)?,
        "buc" | "bum" | "bucx" | "bumx" if path.is_file() => {
            found.add_folder(&path.with_file_name("."), "", MAX_DEPTH)?
        }
        _ => found.add_archive(path)?,
    }
    found.projects.values_mut().for_each(|files| files.sort_by(|a, b| a.name.cmp(&b.name)));
    found.projects.retain(|_, files| files.iter().any(|file| COMPONENTS.contains(&file.extension())));
    if found.projects.is_empty() {
        return Err(ReadError::new(path.display(), "there is no .buc, .bum, .bucx, .bumx or .eventb file in it"));
    }
    Ok(found.projects.into_iter().collect())
}
