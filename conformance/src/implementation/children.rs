//! The child processes, which must not outlive the program.

use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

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

/// Ends every implementation that is running, and then this program, with the given status.
pub fn kill_all_and_exit(status: i32) -> ! {
    // The lock is kept to the end, so that no further child is started.
    let running = children();
    running.iter().copied().for_each(kill_group);
    std::process::exit(status)
}
