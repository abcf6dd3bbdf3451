//! Running work on several threads, with progress.

use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use railcheck_harness::Workers;
use railcheck_text::layout::printable;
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
    bar: ProgressBar,
}

impl Workers for WithBar {
    fn run(&self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        self.bar.reset();
        self.bar.set_length(count as u64);
        // Some pieces take a thousand times as long as others, so they are handed out singly.
        let places = (0..count).into_par_iter().with_max_len(1);
        self.pool.install(|| {
            places.for_each(|place| {
                work(place);
                self.bar.inc(1);
            });
        });
        self.bar.finish_and_clear();
    }
}

/// As many threads as were asked for. Their bar shows only if standard error is a terminal.
pub fn workers(jobs: &Jobs) -> Result<Box<dyn Workers>, Failure> {
    Ok(workers_with_news(jobs)?.0)
}

/// The same, with a way to tell of what they find.
pub fn workers_with_news(jobs: &Jobs) -> Result<(Box<dyn Workers>, News), Failure> {
    let bar = ProgressBar::no_length().with_style(ProgressStyle::with_template("{bar:40} {pos}/{len} {elapsed}")?);
    let news = News { bar: bar.clone(), started: Instant::now(), untold: Mutex::default() };
    Ok((Box::new(WithBar { pool: thread_pool(jobs)?, bar }), news))
}

/// Lines on standard error about a run that is taking long. A short run has none, as its report comes soon enough.
pub struct News {
    bar: ProgressBar,
    started: Instant,
    untold: Mutex<Untold>,
}

#[derive(Default)]
struct Untold {
    lines: Vec<String>,
    /// How many lines of progress there have been.
    periods: u32,
}

impl News {
    const LONG: Duration = Duration::from_secs(2);
    /// Where there is no bar, as in the log of a CI, a line this often takes its place.
    const PERIOD: Duration = Duration::from_secs(10);

    /// To be called as each piece of work ends, with what there is to say of it.
    pub fn tell(&self, line: Option<String>) {
        let mut untold = self.untold.lock().unwrap_or_else(PoisonError::into_inner);
        untold.lines.extend(line);
        let elapsed = self.started.elapsed();
        if self.bar.is_hidden() && elapsed >= Self::PERIOD * (untold.periods + 1) {
            untold.periods = elapsed.div_duration_f32(Self::PERIOD) as u32;
            let all = self.bar.length().unwrap_or_default();
            untold.lines.push(format!("{} of {all} done after {}s", self.bar.position() + 1, elapsed.as_secs()));
        }
        if elapsed >= Self::LONG {
            for line in untold.lines.drain(..) {
                self.bar.suspend(|| _ = writeln!(std::io::stderr(), "{}", printable(&line)));
            }
        }
    }
}
