//! Standard output, standard error and the exit status.

use std::fmt::Display;
use std::io::{self, Write};

use railcheck_text::layout::{BAD, printable};
use serde::Serialize;

/// How the command ends. Of two statuses, the greater wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    AsExpected = 0,
    Unexpected = 1,
    BadInput = 2,
    /// What shells report for a program ended by Ctrl-C. SIGTERM gives the same.
    Interrupted = 130,
}

impl Status {
    pub fn of(as_expected: bool) -> Self {
        if as_expected { Self::AsExpected } else { Self::Unexpected }
    }
}

/// Bad usage or unreadable input.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Writes to standard output, in colour if that is a terminal and `NO_COLOR` is unset. Returns whether anyone is still
/// reading: a closed pipe is no error.
pub fn print(text: &str) -> Result<bool, Failure> {
    let mut out = anstream::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(format!("cannot write to standard output: {error}").into()),
    }
}

/// JSON text that passes [`print`] unchanged. serde_json leaves DEL as it is, and stripping colours would drop it.
pub fn json_text(document: &impl Serialize, levels: usize) -> Result<String, Failure> {
    Ok(railcheck_text::json::outline(&serde_json::to_value(document)?, levels).replace('\x7f', "\\u007f"))
}

/// Writes a line to standard error. There is nowhere to report it if that fails.
pub fn note(message: impl Display) {
    _ = writeln!(anstream::stderr(), "{}", printable(&message.to_string()));
}

pub fn complain(failure: &dyn Display) {
    _ = writeln!(anstream::stderr(), "{BAD}error:{BAD:#} {}", printable(&failure.to_string()));
}
