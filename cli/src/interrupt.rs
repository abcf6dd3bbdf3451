//! Ctrl-C and SIGTERM.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use railcheck_conformance::implementation::kill_all_and_exit;

use crate::terminal::{Failure, Status};

/// The first request sets `flag`, so that what is finished can be reported. The second ends the program.
fn request_stop(flag: &AtomicBool) {
    if flag.swap(true, Ordering::Relaxed) {
        kill_all_and_exit(Status::Interrupted as i32);
    }
}

/// ctrlc could catch SIGTERM too, but only together with SIGHUP, and that would end a run under `nohup`.
#[cfg(unix)]
fn catch_termination(flag: Arc<AtomicBool>) -> std::io::Result<()> {
    use std::time::{Duration, Instant};
    /// `timeout` signals the process and then its group, which is one request and must not cost the report.
    const ECHO: Duration = Duration::from_secs(1);
    let mut signals = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])?;
    std::thread::spawn(move || {
        let mut first: Option<Instant> = None;
        for _ in signals.forever() {
            if first.is_none_or(|first| first.elapsed() > ECHO) {
                first = Some(Instant::now());
                request_stop(&flag);
            }
        }
    });
    Ok(())
}

/// Lets Ctrl-C and SIGTERM set `flag`.
pub fn catch_interrupt(flag: &Arc<AtomicBool>) -> Result<(), Failure> {
    #[cfg(unix)]
    catch_termination(Arc::clone(flag))?;
    let flag = Arc::clone(flag);
    Ok(ctrlc::set_handler(move || request_stop(&flag))?)
}

pub fn is_interrupted(flag: &AtomicBool) -> bool {
    flag.load(Ordering::Relaxed)
}

/// `status`, unless a signal cut the work short.
pub fn unless_interrupted(flag: &AtomicBool, status: Status) -> Status {
    if is_interrupted(flag) { Status::Interrupted } else { status }
}
