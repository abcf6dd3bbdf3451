//! The files of a feed, in a folder or a zip.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use railcheck_text::files::FileError;
use railcheck_text::layout::counted;
use zip::ZipArchive;

use crate::table::{Column, Row, Table, decode, with_plain_line_ends};

/// The most that the files which are read may hold, unpacked.
const LIMIT_MIB: u64 = 1024;
const MAX_ENTRIES: usize = 10_000;
const FILES: [&str; 8] = [
    "stops.txt",
    "routes.txt",
    "trips.txt",
    "stop_times.txt",
    "calendar.txt",
    "calendar_dates.txt",
    "frequencies.txt",
    "transfers.txt",
];

enum Place {
    File(PathBuf),
    Entry(usize),
    Memory(Vec<u8>),
}

/// The files of a feed that a timetable is made from.
pub struct Feed {
    pub(super) path: PathBuf,
    archive: Option<ZipArchive<File>>,
    /// Each file with the size that it is said to have.
    files: HashMap<&'static str, (Place, u64)>,
    encoding: Option<&'static Encoding>,
    notes: Vec<String>,
    pub(super) faults: Faults,
}

/// The faulty rows that do no harm, because no selected trip uses them.
#[derive(Default)]
pub(super) struct Faults {
    /// For each file, how many, and the first.
    by_file: BTreeMap<&'static str, (u64, FileError)>,
}

impl Faults {
    pub fn add(&mut self, file: &'static str, fault: FileError) {
        self.by_file.entry(file).or_insert((0, fault)).0 += 1;
    }
}

/// The folder of an entry of a zip.
fn folder_of(name: &str) -> &str {
    name.rsplit_once(['/', '\\']).map_or("", |(folder, _)| folder)
}

fn depth(folder: &str) -> usize {
    folder.split(['/', '\\']).filter(|part| !["", "."].contains(part)).count()
}

fn known(name: &str) -> Option<&'static str> {
    let base = name.rsplit(['/', '\\']).next().filter(|_| !name.contains("__MACOSX"))?;
    FILES.into_iter().find(|file| file.eq_ignore_ascii_case(base))
}

impl Feed {
    /// A feed of these files, each with its name.
    pub fn of_files<'a>(files: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Self {
        let held =
            |(name, bytes): (&str, &[u8])| Some((known(name)?, (Place::Memory(bytes.to_vec()), bytes.len() as u64)));
        Self {
            path: "feed".into(),
            archive: None,
            files: files.into_iter().filter_map(held).collect(),
            encoding: None,
            notes: Vec::new(),
            faults: Faults::default(),
        }
    }

    pub(super) fn open(path: &Path, encoding: Option<&'static Encoding>) -> Result<Self, FileError> {
        let mut found = Vec::new();
        let mut archive = None;
        let mut notes = Vec::new();
        let unreadable = |error: std::io::Error| FileError::new(path, error);
        if path.is_dir() {
            for entry in path.read_dir().map_err(unreadable)? {
                let file = entry.map_err(unreadable)?.path();
                if let Some(name) = known(&file.file_name().unwrap_or_default().to_string_lossy()) {
                    found.push((
                        name,
                        (file.metadata().map_err(|error| FileError::new(&file, error))?.len(), Place::File(file)),
                    ));
                }
            }
        } else {
            let zip = archive.insert(
                ZipArchive::new(File::open(path).map_err(unreadable)?)
                    .map_err(|error| FileError::new(path, format!("this is no zip, or it is cut short ({error})")))?,
            );
            if zip.len() > MAX_ENTRIES {
                return Err(FileError::new(path, format!("more entries than the limit of {MAX_ENTRIES}")));
            }
            // An archive may also hold an older feed, or the feeds that it was merged from, further down.
            let is_stop_times = |name: &&str| known(name) == Some("stop_times.txt");
            let top = zip.file_names().filter(is_stop_times).map(|name| depth(folder_of(name))).min();
            let mut has_others = false;
            for index in 0..zip.len() {
                let entry = zip.by_index_raw(index).map_err(|error| FileError::new(path, error))?;
                let Some(name) = known(entry.name()) else { continue };
                if top.is_some_and(|top| depth(folder_of(entry.name())) > top) {
                    has_others = true;
                } else {
                    found.push((name, (entry.size(), Place::Entry(index))));
                }
            }
            notes.extend(has_others.then(|| "The files of a feed further down in the zip are not read.".to_owned()));
        }
        if found.iter().fold(0_u64, |sum, (_, (size, _))| sum.saturating_add(*size)) > LIMIT_MIB << 20 {
            return Err(FileError::new(
                path,
                format!("unpacked, the feed is larger than the limit of {LIMIT_MIB} MiB"),
            ));
        }
        let mut files = HashMap::new();
        for (name, (size, place)) in found {
            if files.insert(name, (place, size)).is_some() {
                return Err(FileError::new(path, format!("it has {name} twice; give one feed at a time")));
            }
        }
        Ok(Self { path: path.to_owned(), archive, files, encoding, notes, faults: Faults::default() })
    }

    /// What was assumed or passed over in reading the files.
    pub(super) fn into_notes(mut self) -> Vec<String> {
        for (file, (count, first)) in self.faults.by_file {
            let first = first.to_string();
            let place = first.strip_prefix(&*self.path.join(file).to_string_lossy()).unwrap_or(&first);
            let rows = counted(count, "faulty row");
            self.notes.push(format!("Passed over, as no selected trip uses it: {rows}. The first is {file}{place}."));
        }
        self.notes
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.files.contains_key(name)
    }

    /// Shows `visit` every row of a file. One that is not `required` may be absent or empty.
    pub(super) fn rows(
        &mut self,
        name: &str,
        required: bool,
        columns: &[Column],
        mut visit: impl FnMut(&Row, &mut Faults) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        let path = self.path.join(name);
        let mut bytes = Vec::new();
        let Some((place, size)) = self.files.get(name) else {
            return if required {
                Err(FileError::new(&self.path, format!("this is no GTFS feed: it has no {name}")))
            } else {
                Ok(())
            };
        };
        // An archive may lie about a size, so no more is read than it has said.
        let read = match (place, &mut self.archive) {
            (Place::Entry(index), Some(archive)) => archive
                .by_index(*index)
                .map_err(Into::into)
                .and_then(|entry| entry.take(size + 1).read_to_end(&mut bytes)),
            (Place::File(file), _) => File::open(file).and_then(|file| file.take(size + 1).read_to_end(&mut bytes)),
            (Place::Memory(held), _) => held.as_slice().read_to_end(&mut bytes),
            (Place::Entry(_), None) => Ok(0),
        };
        if read.map_err(|error| FileError::new(&path, error))? as u64 > *size {
            return Err(FileError::new(&path, "it is larger than its archive or folder says"));
        }
        let text = with_plain_line_ends(decode(&path, &bytes, self.encoding, &mut self.notes)?);
        if !required && text.trim().is_empty() {
            Ok(())
        } else {
            Table::new(&path, &text, columns)?.for_each_row(&mut |row| visit(row, &mut self.faults))
        }
    }
}

/// Columns that a file must have, and then ones that it may have.
pub(super) fn columns(required: &[&'static str], optional: &[&'static str]) -> Vec<Column> {
    required
        .iter()
        .map(|name| (*name, true, &[][..]))
        .chain(optional.iter().map(|name| (*name, false, &[][..])))
        .collect()
}
