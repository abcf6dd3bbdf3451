//! Ctrl-C and SIGTERM, and the child processes that must not outlive them.

use std::process::{Child, Command};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::terminal::{Failure, Status};

/// The process ids of the running children. Ending at once runs no destructor, so it has to end them itself.
static CHILDREN: Mutex<Vec<u32>> = Mutex::new(Vec::new());

fn children() -> MutexGuard<'static, Vec<u32>> {
    CHILDREN.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(leader) = i32::try_from(leader).ok().and_then(Pid::from_raw) {
        _ = kill_process_group(leader, Signal::KILL);
    }
}

/// Elsewhere a child shares the console, and gets Ctrl-C itself.
#[cfg(not(unix))]
fn kill_group(_: u32) {}

/// Starts a child in a process group of its own, so that whatever it starts can be ended with it.
pub fn start_child(command: &mut Command) -> std::io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    // The lock is taken first, so that no signal finds a child that is not yet listed.
    let mut running = children();
    command.spawn().inspect(|child| running.push(child.id()))
}

pub fn end_child(child: &mut Child) {
    kill_group(child.id());
    _ = child.kill();
    children().retain(|&other| other != child.id());
    _ = child.wait();
}

/// The first request sets `flag`, so that what is finished can be reported. The second ends the program.
fn request_stop(flag: &AtomicBool) {
    if flag.swap(true, Ordering::Relaxed) {
        // The lock is kept to the end, so that no further child is started.
        let running = children();
        running.iter().copied().for_each(kill_group);
        std::process::exit(Status::Interrupted as i32);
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
