//! Ctrl-C and SIGTERM. A test waits for what a process does, and never for a time.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::{command, folder_with, run_in};

fn send(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// Sends the signals to `conform` while its child and a grandchild wait. Gives what it printed, once both have ended.
fn conform_ended_by(signals: &[Signal]) -> String {
    let folder = folder_with(&[]);
    let pipe = folder.path().join("alive");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut conform = command(folder.path(), "conform --only TIME.min --timeout 1h -- sh -c");
    let conform = conform.arg("exec 3>alive; sleep 600 & echo started >&3; wait").spawn().unwrap();
    let mut alive = BufReader::new(std::fs::File::open(pipe).unwrap());
    alive.read_line(&mut String::new()).unwrap();
    signals.iter().for_each(|&signal| send(&conform, signal));
    let output = conform.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));

    // The pipe ends when the last process that has it open does.
    let (ended, wait) = std::sync::mpsc::channel();
    std::thread::spawn(move || ended.send(alive.read_to_end(&mut Vec::new())));
    assert!(wait.recv_timeout(std::time::Duration::from_secs(120)).is_ok(), "a process was left behind");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn no_child_of_conform_is_left_behind() {
    for first in [Signal::TERM, Signal::INT] {
        let printed = conform_ended_by(&[first]);
        assert!(printed.starts_with("Interrupted"), "{printed}");
    }
    // Two signals of one kind may arrive as one.
    conform_ended_by(&[Signal::INT, Signal::TERM]);
}

#[test]
fn sigterm_keeps_the_report_and_marks_it() {
    let folder = folder_with(&[]);
    let check = command(folder.path(), "check tram/net/8 --cases 1000000000000 --format json").spawn().unwrap();
    let status = format!("/proc/{}/status", check.id());
    let is_caught = || {
        let status = std::fs::read_to_string(&status).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & (1 << (Signal::TERM.as_raw() - 1)) != 0
    };
    while !is_caught() {
        std::thread::yield_now();
    }
    send(&check, Signal::TERM);
    let output = check.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &report["interrupted"]), (Some(130), &Value::Bool(true)));
    std::fs::write(folder.path().join("cut"), output.stdout).unwrap();
    run_in(folder.path(), "check tram/net/8 --baseline cut").is_refused_with(&["interrupted"]);
}
