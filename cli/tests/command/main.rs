//! The `railcheck` command, as users run it.

mod campaigns;
mod check;
mod conform;
mod delegation;
mod dispatch;
#[cfg(unix)]
mod docs;
mod ertms;
mod eval;
mod findings;
mod first_steps;
mod gtfs;
mod machine_traces;
mod machines;
mod pages;
mod replay;
mod reschedule;
mod rodin;
mod rodin_doubts;
mod rodin_reading;
mod rodin_solver;
mod rsl;
#[cfg(target_os = "linux")]
mod signals;
mod snapshots;
mod sources;
mod timetable;
mod timetable_feeds;
mod timetable_sheets;
mod traces;
mod unearned;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }

    /// Asserts exit status 2, and a message that has all of `parts`.
    #[track_caller]
    fn is_refused_with(&self, parts: &[&str]) {
        assert_eq!(self.status, 2, "{}{}", self.out, self.err);
        assert!(parts.iter().all(|part| self.err.contains(part)), "{}", self.err);
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The command with these arguments, which are separated by spaces.
fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_railcheck"));
    command.current_dir(folder).args(arguments.split_whitespace()).env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run_with(folder: &Path, arguments: &str, input: &[u8]) -> Run {
    finish(command(folder, arguments), input)
}

fn finish(mut command: Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
    let writer = std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    // A command that reads nothing may close the pipe first.
    _ = writer.join().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// A fresh folder with these files in it.
fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

fn write_zip(path: &Path, files: &[(&str, &str)]) {
    let mut zip = zip::ZipWriter::new(std::fs::File::create(path).unwrap());
    for (name, text) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
}

fn run_in(folder: &Path, arguments: &str) -> Run {
    run_with(folder, arguments, b"")
}

fn run(arguments: &str) -> Run {
    run_in(&root(), arguments)
}

/// Holds a page of the docs against the text that the code gives for it. `UPDATE_DOCS=1` rewrites the page.
#[track_caller]
fn assert_page_is_current(name: &str, text: &str) {
    let path = root().join("docs").join(name);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == text,
        "docs/{name} is out of date: run the tests with UPDATE_DOCS=1"
    );
}
