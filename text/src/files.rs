//! Reading and writing whole files.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use encoding_rs::{Encoding, UTF_8};

use crate::json::Fault;

/// A file that cannot be read or written, with the place in it where that is known.
#[derive(Debug, thiserror::Error)]
pub struct FileError {
    path: PathBuf,
    place: String,
    cause: String,
}

impl FileError {
    /// A fault of the file as a whole.
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), place: String::new(), cause: cause.to_string() }
    }

    /// A fault in one row of a table.
    pub fn in_row(path: &Path, row: u64, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), place: format!(", row {row}"), cause: cause.to_string() }
    }

    /// What is wrong, without the file and the place.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// A fault at one place in the file.
    pub fn at(path: &Path, fault: &Fault) -> Self {
        Self { path: path.to_owned(), place: format!(":{}:{}", fault.line, fault.column), cause: fault.to_string() }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}: {}", self.path.display(), self.place, self.cause)
    }
}

/// The bytes of a file of at most `limit_mib` MiB.
pub fn read_bytes(path: &Path, limit_mib: u64) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    let limit = limit_mib << 20;
    let read = fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    if read.map_err(|error| FileError::new(path, error))? as u64 > limit {
        return Err(FileError::new(path, format!("the file is larger than the limit of {limit_mib} MiB")));
    }
    Ok(bytes)
}

/// The text of a file of at most `limit_mib` MiB: UTF-8, or UTF-16 with a byte-order mark.
pub fn read_text(path: &Path, limit_mib: u64) -> Result<String, FileError> {
    decode_text(&read_bytes(path, limit_mib)?).map_err(|fault| FileError::at(path, &fault))
}

/// The same for the bytes of a file, such as one in an archive.
pub fn decode_text(bytes: &[u8]) -> Result<String, Fault> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    // UTF-16 without its mark passes for UTF-8, but with a NUL beside every letter.
    match text.find(if is_damaged { char::REPLACEMENT_CHARACTER } else { '\0' }) {
        Some(offset) => {
            Err(Fault::at(&text, offset, format!("this is not {} text; save the file as UTF-8", encoding.name())))
        }
        None => Ok(text.into_owned()),
    }
}

/// Makes a folder, unless it is there.
pub fn make_folder(path: &Path) -> Result<(), FileError> {
    fs::create_dir_all(path).map_err(|error| FileError::new(path, format!("cannot be made a folder: {error}")))
}

/// Writes a file so that it is either whole or as it was.
pub fn write_atomically(path: &Path, contents: &str) -> Result<(), FileError> {
    let write = || -> io::Result<()> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        // A temporary file is private by default, and this one is to become an ordinary file.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder.tempfile_in(folder)?;
        file.write_all(contents.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|error| FileError::new(path, format!("cannot be written: {error}")))
}
