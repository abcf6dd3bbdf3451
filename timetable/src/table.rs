//! Tables as people and spreadsheets save them. Every reader of CSV goes through here.

use std::borrow::Cow;
use std::path::Path;

use csv::{ReaderBuilder, StringRecord};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use railcheck_text::files::FileError;

/// How many lines may stand above the header.
const MAX_TITLE_LINES: usize = 20;

/// A column: its name, whether a table must have it, and its other names. Of several in one header, the first in this
/// order is read.
pub type Column = (&'static str, bool, &'static [&'static str]);

/// The encoding that goes by this name, such as `windows-1250`.
pub fn encoding(label: &str) -> Result<&'static Encoding, String> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| format!("no encoding is named {label:?}; try windows-1252"))
}

/// A file with more good characters beyond ASCII than bad bytes is damaged UTF-8.
fn is_code_page(bytes: &[u8]) -> bool {
    let bad = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    bad > 0 && bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count() <= bad
}

/// The text of a file. A mark or NUL bytes tell its encoding, then `given`; what is not UTF-8 then is Windows-1252.
pub fn decode<'a>(
    path: &Path,
    bytes: &'a [u8],
    given: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Result<Cow<'a, str>, FileError> {
    let unmarked = match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if given.is_none() && Encoding::for_bom(bytes).is_none() && is_code_page(bytes) => {
            let name = path.file_name().unwrap_or_default().display();
            notes.push(format!(
                "{name} is not UTF-8, and was read as Windows-1252. If names look wrong, give --encoding."
            ));
            WINDOWS_1252
        }
        _ => given.unwrap_or(UTF_8),
    };
    let (text, used, is_damaged) = unmarked.decode(bytes);
    match text.find(if is_damaged { char::REPLACEMENT_CHARACTER } else { '\0' }) {
        Some(offset) => Err(FileError::in_row(
            path,
            1 + text[..offset].matches('\n').count() as u64,
            format!("this is not {} text", used.name()),
        )),
        None => Ok(text),
    }
}

fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&c))
}

/// After padding, the reader leaves quotation marks in the cell.
fn unquoted(cell: &str) -> &str {
    let inside = trimmed(cell).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|_| !cell.starts_with('"')).unwrap_or(trimmed(cell))
}

/// How well a cell of the header names a column, from 0 for its own name.
fn rank(cell: &str, (name, _, others): &Column) -> Option<usize> {
    let cell = trimmed(trimmed(cell).trim_matches('"')).trim_end_matches('.').to_lowercase().replace([' ', '-'], "_");
    std::iter::once(name).chain(*others).position(|known| *known == cell)
}

/// The cells of the header that name a column best.
fn places_of(header: &StringRecord, column: &Column) -> Vec<usize> {
    let Some(best) = header.iter().filter_map(|cell| rank(cell, column)).min() else { return Vec::new() };
    (0..header.len()).filter(|&place| rank(&header[place], column) == Some(best)).collect()
}

/// One row of a table.
pub struct Row<'a> {
    path: &'a Path,
    /// The line that it begins on, from 1.
    pub number: u64,
    record: &'a StringRecord,
    table: &'a Table<'a>,
}

impl Row<'_> {
    /// The cell of the column with this index among those asked for. One that is absent is empty.
    pub fn get(&self, column: usize) -> &str {
        self.table.places[column].and_then(|place| self.record.get(place)).map_or("", unquoted)
    }

    pub fn error(&self, cause: impl ToString) -> FileError {
        FileError::in_row(self.path, self.number, cause)
    }

    /// Refuses a row with more cells than the header, since nobody can tell which cell is which.
    pub fn check_length(&self) -> Result<(), FileError> {
        let columns = self.table.header.len();
        if self.record.iter().skip(columns).all(|cell| trimmed(cell).is_empty()) {
            return Ok(());
        }
        Err(self.error(format!(
            "the row has {} cells, and the header {columns}; quote a name that has a {:?} in it",
            self.record.len(),
            char::from(self.table.delimiter)
        )))
    }

    /// A fault of one cell. `cause` follows the name of its column and its value.
    pub fn error_in(&self, column: usize, cause: &str) -> FileError {
        self.error(format!("{}: {:?} {cause}", self.table.columns[column].0, self.get(column)))
    }

    /// The cell as `read` takes it, unless it is empty.
    pub fn parsed<T>(
        &self,
        column: usize,
        read: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<Option<T>, FileError> {
        let cell = Some(self.get(column)).filter(|cell| !cell.is_empty());
        cell.map(read).transpose().map_err(|cause| self.error(format!("{}: {cause}", self.table.columns[column].0)))
    }

    /// The same for a cell that must not be empty.
    pub fn required<T>(&self, column: usize, read: impl FnOnce(&str) -> Result<T, String>) -> Result<T, FileError> {
        self.parsed(column, read)?.ok_or_else(|| self.error(format!("{} is empty", self.table.columns[column].0)))
    }

    /// The cell, unless it is empty.
    pub fn optional(&self, column: usize) -> Option<String> {
        Some(self.get(column)).filter(|cell| !cell.is_empty()).map(str::to_owned)
    }
}

pub struct Table<'a> {
    path: &'a Path,
    columns: &'a [Column],
    /// From the header on.
    text: &'a str,
    /// How many lines stand above the header.
    pub title_lines: u64,
    delimiter: u8,
    header: StringRecord,
    places: Vec<Option<usize>>,
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
}

/// Line ends of any system, as `\n`.
pub fn with_plain_line_ends(text: Cow<str>) -> Cow<str> {
    if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    }
}

impl<'a> Table<'a> {
    /// Finds the header, and with it the delimiter. `text` has plain line ends.
    pub fn new(path: &'a Path, text: &'a str, columns: &'a [Column]) -> Result<Self, FileError> {
        let mut start = 0;
        let mut nearest = (columns.iter().filter(|column| column.1).map(|column| column.0).collect::<Vec<_>>(), 1);
        for (title_lines, line) in (0..).zip(text.split_inclusive('\n').take(MAX_TITLE_LINES + 1)) {
            for delimiter in *b",;\t|" {
                let header = reader(line, delimiter).records().next().and_then(Result::ok).unwrap_or_default();
                let places: Vec<_> = columns.iter().map(|column| places_of(&header, column).first().copied()).collect();
                let missing: Vec<_> = columns
                    .iter()
                    .zip(&places)
                    .filter(|(column, place)| column.1 && place.is_none())
                    .map(|(column, _)| column.0)
                    .collect();
                if missing.is_empty() {
                    if let Some(twice) = columns.iter().find(|column| places_of(&header, column).len() > 1) {
                        return Err(FileError::in_row(
                            path,
                            title_lines + 1,
                            format!("two columns give the {}", twice.0),
                        ));
                    }
                    return Ok(Self { path, columns, text: &text[start..], title_lines, delimiter, header, places });
                }
                if missing.len() < nearest.0.len() {
                    nearest = (missing, title_lines + 1);
                }
            }
            start += line.len();
        }
        Err(FileError::in_row(path, nearest.1, format!("the header has no column {}", nearest.0.join(", "))))
    }

    /// The names in the header that were not asked for.
    pub fn other_columns(&self) -> Vec<&str> {
        let others = self.header.iter().enumerate().filter(|(place, _)| !self.places.contains(&Some(*place)));
        others.map(|(_, name)| trimmed(name)).filter(|name| !name.is_empty()).collect()
    }

    /// Shows `visit` every row but the blank ones, and repeats of the header. It calls [`Row::check_length`] on those
    /// that it uses.
    pub fn for_each_row(&self, visit: &mut dyn FnMut(&Row) -> Result<(), FileError>) -> Result<(), FileError> {
        let mut reader = reader(self.text, self.delimiter);
        let mut record = StringRecord::new();
        let mut counted = 0;
        let mut line = self.title_lines + 1;
        while reader.read_record(&mut record).map_err(|error| FileError::new(self.path, error))? {
            // The reader's position is before any blank lines that it has skipped.
            let position = record.position().map_or(0, |position| position.byte() as usize);
            let start = position + self.text[position..].bytes().take_while(|&byte| byte == b'\n').count();
            line += self.text[counted..start].matches('\n').count() as u64;
            counted = start;
            let row = Row { path: self.path, number: line, record: &record, table: self };
            if record.iter().all(|cell| trimmed(cell).is_empty()) || record == self.header {
                continue;
            }
            let raw = &self.text[start..reader.position().byte() as usize];
            let is_row = |line: &str| line.matches(char::from(self.delimiter)).count() + 1 >= self.header.len().max(3);
            let swallows_rows = || record.iter().flat_map(|cell| cell.lines().skip(1)).any(is_row);
            if raw.trim_end().contains('\n') && (raw.matches('"').count() % 2 == 1 || swallows_rows()) {
                return Err(row.error("a quotation mark is not closed in its row"));
            }
            visit(&row)?;
        }
        Ok(())
    }
}

/// Programs that keep a column with gaps as fractions write `3.0` for 3.
pub fn whole_number(cell: &str) -> Result<u32, String> {
    let whole = cell.split_once('.').filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
    whole.map_or(cell, |(whole, _)| whole).parse().map_err(|_| format!("{cell:?} is no whole number"))
}
