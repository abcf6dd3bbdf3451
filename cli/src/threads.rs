//! Running work on several threads, with progress.

use indicatif::{ProgressBar, ProgressStyle};
use railcheck_harness::Workers;
use rayon::prelude::*;

use crate::options::Jobs;
use crate::terminal::Failure;

/// The formulas recurse on sets, as their sources do.
pub const STACK_BYTES: usize = 64 << 20;

pub fn thread_pool(jobs: &Jobs) -> Result<rayon::ThreadPool, Failure> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(jobs.count()).stack_size(STACK_BYTES).build()?)
}

struct WithBar {
    pool: rayon::ThreadPool,
    style: ProgressStyle,
}

impl Workers for WithBar {
    fn run(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        let bar = ProgressBar::new(count as u64).with_style(self.style.clone());
        // Some pieces take a thousand times as long as others, so they are handed out singly.
        let places = (0..count).into_par_iter().with_max_len(1);
        self.pool.install(|| {
            places.for_each(|place| {
                work(place);
                bar.inc(1);
            });
        });
        bar.finish_and_clear();
    }
}

/// As many threads as were asked for. Their bar shows only if standard error is a terminal.
pub fn workers(jobs: &Jobs) -> Result<Box<dyn Workers>, Failure> {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {elapsed}")?;
    Ok(Box::new(WithBar { pool: thread_pool(jobs)?, style }))
}
