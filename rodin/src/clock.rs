//! When the search of one obligation must end, and work that several searches share without waiting past that.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, TryLockError};
use std::time::{Duration, Instant};

/// How long a search sleeps between two looks at what another is working out.
const POLL: Duration = Duration::from_millis(1);

#[derive(Clone, Default)]
pub struct Clock {
    pub deadline: Option<Instant>,
    pub interrupt: Arc<AtomicBool>,
}

impl Clock {
    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    pub fn must_stop(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) || self.is_late()
    }
}

/// A value that the first search to need it works out for all.
pub struct Shared<T> {
    value: OnceLock<T>,
    working: Mutex<()>,
}

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), working: Mutex::new(()) }
    }
}

impl<T> Shared<T> {
    pub fn peek(&self) -> Option<&T> {
        self.value.get()
    }

    /// `None` if the time runs out first. Work that it has cut short is not kept, so no search suffers from the time
    /// limit of another.
    pub fn get(&self, clock: &Clock, work_out: impl FnOnce() -> T) -> Option<&T> {
        let _turn = loop {
            if let Some(value) = self.value.get() {
                return Some(value);
            }
            match self.working.try_lock() {
                Ok(turn) => break turn,
                Err(TryLockError::Poisoned(poisoned)) => break poisoned.into_inner(),
                Err(TryLockError::WouldBlock) if clock.must_stop() => return None,
                Err(TryLockError::WouldBlock) => std::thread::sleep(POLL),
            }
        };
        if self.value.get().is_none() {
            let value = work_out();
            if !clock.must_stop() {
                _ = self.value.set(value);
            }
        }
        self.value.get()
    }
}
