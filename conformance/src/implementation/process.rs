//! Another program that speaks the `eval` protocol, and may do so badly.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{sleep, spawn};
use std::time::{Duration, Instant};

use railcheck_formats::eval::MAX_LINE;
use railcheck_text::json::parse_object;
use serde_json::{Map, Value};

use super::children::{end_child, start_child};

/// How much of the end of its standard error is kept.
const KEPT_ERRORS: usize = 2000;
/// How long it is given to end by itself, or to say its last words.
const GRACE: Duration = Duration::from_millis(300);
/// How often a wait looks up to see whether it should end.
const POLL: Duration = Duration::from_millis(5);
/// So many characters of a bad answer are quoted.
const QUOTED: usize = 400;
/// An answer has exactly one of these.
const KEYS: [&str; 6] = ["value", "undefined", "unknown", "ok", "error", "unsupported"];

/// How to start an implementation, and how long to wait for it.
#[derive(Clone)]
pub struct Launch {
    /// The program and its arguments.
    pub command: Vec<OsString>,
    /// How long it may take for one answer, and to end.
    pub timeout: Duration,
    /// Once this is set, nothing more is waited for.
    pub interrupt: Arc<AtomicBool>,
}

impl Launch {
    pub(super) fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }
}

/// Why there is no answer.
pub enum Trouble {
    /// It has ended or closed its output, in the way described.
    Crash(String),
    /// It has broken the protocol in another way.
    Breach(String),
    /// We have stopped waiting, which is no fault of its own.
    Interrupted,
}

/// What an implementation did when its input was closed.
#[derive(PartialEq)]
pub enum Farewell {
    Ended,
    KeptRunning,
}

/// A running implementation. Threads do the writing and reading, so that nothing it does can block us.
pub struct Implementation {
    child: Child,
    questions: Option<Sender<String>>,
    answers: Receiver<Vec<u8>>,
    errors: Arc<Mutex<Vec<u8>>>,
    launch: Launch,
}

pub fn excerpt(text: &str) -> String {
    text.char_indices().nth(QUOTED).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

fn read_answer(line: &str) -> Result<Map<String, Value>, String> {
    let mut fields: Map<String, Value> = parse_object(line, MAX_LINE).map_err(|fault| fault.to_string())?;
    match fields.get("unsupported") {
        None | Some(Value::Bool(true)) => {}
        Some(Value::Bool(false)) => _ = fields.remove("unsupported"),
        Some(_) => return Err("unsupported is true or false".to_owned()),
    }
    match KEYS.iter().filter(|key| fields.contains_key(**key)).count() {
        1 => Ok(fields),
        _ => Err(format!("expected one of the keys {}, where unsupported counts only if true", KEYS.join(", "))),
    }
}

/// Passes on each line, until the output ends or nobody listens. A line is cut just past the limit.
fn forward_lines(output: impl Read, lines: &SyncSender<Vec<u8>>) {
    let mut output = BufReader::new(output);
    loop {
        let mut line = Vec::new();
        let read = (&mut output).take(MAX_LINE as u64 + 1).read_until(b'\n', &mut line);
        if !matches!(read, Ok(1..)) || lines.send(line).is_err() {
            return;
        }
    }
}

/// Reads all of `errors`, so that the writer never blocks, and keeps its end.
fn keep_the_end(mut errors: impl Read, kept: &Mutex<Vec<u8>>) {
    let mut block = [0; 8192];
    while let Ok(length @ 1..) = errors.read(&mut block) {
        let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend_from_slice(&block[..length]);
        let surplus = kept.len().saturating_sub(KEPT_ERRORS);
        kept.drain(..surplus);
    }
}

impl Implementation {
    /// Starts the program directly, with no shell.
    pub fn start(launch: &Launch) -> Result<Self, String> {
        let (program, arguments) = launch.command.split_first().ok_or("name a command after --")?;
        let mut command = Command::new(program);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child =
            start_child(&mut command).map_err(|error| format!("cannot start {}: {error}", program.display()))?;
        let no_stream = "the command has no standard streams";

        let mut input = child.stdin.take().ok_or(no_stream)?;
        let (questions, to_write) = channel::<String>();
        spawn(move || to_write.iter().try_for_each(|line| input.write_all(line.as_bytes())));

        let output = child.stdout.take().ok_or(no_stream)?;
        // With room for one line only, a program that prints without end fills no memory.
        let (lines, answers) = sync_channel(1);
        spawn(move || forward_lines(output, &lines));

        let error_output = child.stderr.take().ok_or(no_stream)?;
        let errors = Arc::new(Mutex::new(Vec::new()));
        let kept = Arc::clone(&errors);
        spawn(move || keep_the_end(error_output, &kept));

        Ok(Self { child, questions: Some(questions), answers, errors, launch: launch.clone() })
    }

    fn unasked(line: &[u8]) -> Trouble {
        let line = excerpt(String::from_utf8_lossy(line).trim_end());
        Trouble::Breach(format!("it printed a line that answers no call: {line}"))
    }

    fn next_line(&mut self) -> Result<Vec<u8>, Trouble> {
        let started = Instant::now();
        let timeout = self.launch.timeout;
        loop {
            match self.answers.recv_timeout(POLL) {
                Ok(line) => return Ok(line),
                // The signal may have reached it too, so that its end says nothing about it.
                Err(_) if self.launch.is_interrupted() => return Err(Trouble::Interrupted),
                Err(RecvTimeoutError::Timeout) if started.elapsed() < timeout => {}
                Err(cause) => {
                    // A process that it has started may keep the output open after its own end.
                    return Err(match self.ending() {
                        Some(status) => Trouble::Crash(format!("it ended ({status}) without an answer")),
                        None if cause == RecvTimeoutError::Disconnected => {
                            Trouble::Crash("it closed its output without an answer".to_owned())
                        }
                        None => Trouble::Breach(format!(
                            "it gave no answer within {timeout:?}; does it flush after each line?"
                        )),
                    });
                }
            }
        }
    }

    /// Its answer to one line, or what it did in place of answering. An answer has `unsupported` only if that is true.
    pub fn ask(&mut self, line: &Value) -> Result<Map<String, Value>, Trouble> {
        if let Ok(line) = self.answers.try_recv() {
            return Err(Self::unasked(&line));
        }
        // If it has stopped reading, the missing answer says more than a failed write.
        _ = self.questions.as_ref().map(|questions| questions.send(format!("{line}\n")));
        let answer = self.next_line()?;
        if answer.len() > MAX_LINE {
            return Err(Trouble::Breach(format!("it printed a line of over {MAX_LINE} bytes")));
        }
        let answer = String::from_utf8_lossy(&answer);
        read_answer(&answer)
            .map_err(|cause| Trouble::Breach(format!("it printed no answer ({cause}): {}", excerpt(answer.trim_end()))))
    }

    fn ending(&mut self) -> Option<ExitStatus> {
        let started = Instant::now();
        while matches!(self.child.try_wait(), Ok(None)) && started.elapsed() < GRACE {
            sleep(Duration::from_millis(1));
        }
        self.child.try_wait().ok().flatten()
    }

    /// Closes its input and gives it as long to end as to answer. It must say no more, and not end with an error.
    pub fn finish(&mut self) -> Result<Farewell, Trouble> {
        self.questions = None;
        let started = Instant::now();
        let status = loop {
            if let Ok(line) = self.answers.try_recv() {
                return Err(Self::unasked(&line));
            }
            match self.child.try_wait() {
                _ if self.launch.is_interrupted() => return Err(Trouble::Interrupted),
                Ok(Some(status)) => break status,
                _ if started.elapsed() > self.launch.timeout.max(GRACE) => return Ok(Farewell::KeptRunning),
                _ => sleep(POLL),
            }
        };
        match self.answers.recv_timeout(GRACE) {
            Ok(line) => Err(Self::unasked(&line)),
            Err(_) if status.success() => Ok(Farewell::Ended),
            Err(_) => Err(Trouble::Crash(format!("it ended ({status}) after its last answer"))),
        }
    }

    /// The end of its standard error.
    pub fn last_words(&self) -> String {
        sleep(Duration::from_millis(50));
        String::from_utf8_lossy(&self.errors.lock().unwrap_or_else(PoisonError::into_inner)).trim_end().to_owned()
    }
}

impl Drop for Implementation {
    fn drop(&mut self) {
        end_child(&mut self.child);
    }
}
