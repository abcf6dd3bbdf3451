//! Spreading work over threads, without knowing whose threads they are or how progress is shown.

use std::sync::{Mutex, PoisonError};

/// Threads that do numbered pieces of work.
pub trait Workers {
    /// Calls `work` once with each number below `count`, in any order, and returns when all are done.
    fn run(&self, count: usize, work: &(dyn Fn(usize) + Sync));
}

impl dyn Workers + '_ {
    /// Does `work` on every item, and keeps their order.
    pub fn map<T: Sync, R: Send>(&self, items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
        let results: Vec<Mutex<Option<R>>> = items.iter().map(|_| Mutex::new(None)).collect();
        self.run(items.len(), &|place| {
            let result = work(&items[place]);
            *results[place].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        });
        let taken = results.into_iter().map(|result| result.into_inner().unwrap_or_else(PoisonError::into_inner));
        taken.map(|result| result.expect("every piece of work has been done")).collect()
    }
}
