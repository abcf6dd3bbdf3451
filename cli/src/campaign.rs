//! Searches that are spread over machines, or that go on for a time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use railcheck_formats::report::{Campaign, Entry, Notes, Shards};
use railcheck_harness::{Engine, Search, Verdict, Workers};

use crate::options::{Jobs, duration};
use crate::task::Task;
use crate::terminal::Failure;
use crate::threads::workers;

/// How often the clock of a campaign is read.
const POLL: Duration = Duration::from_millis(20);

fn shard(text: &str) -> Result<(u32, u32), String> {
    let parts = text.split_once('/').and_then(|(i, n)| Some((i.trim().parse().ok()?, n.trim().parse().ok()?)));
    parts.filter(|(i, n)| (1..=*n).contains(i)).ok_or_else(|| "expected I/N with I from 1 to N, as in 2/4".to_owned())
}

#[derive(clap::Args)]
pub struct CampaignOptions {
    /// Go on with fresh cases until this much time has passed, such as 90s, 10m or 2h
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    time: Option<Duration>,

    /// Try the cases of one of N shards, whose reports `merge` joins
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(u32, u32)>,
}

impl CampaignOptions {
    pub fn shards(&self) -> Option<Shards> {
        self.shard.map(|(number, of)| Shards { numbers: vec![number], of })
    }

    /// One entry for each task, and the notes of the run. Round `r` of shard `i` of `n` has the stream `i - 1 + r * n`,
    /// so no two have the same.
    pub fn run(&self, tasks: &[Task], search: &Search, jobs: &Jobs) -> Result<(Vec<Entry>, Notes), Failure> {
        if search.engine == Engine::Exhaustive && (self.time.is_some() || self.shard.is_some()) {
            return Err("the exhaustive engine always tries the same cases, so --time and --shard do not apply".into());
        }
        let started = Instant::now();
        let (number, of) = self.shard.unwrap_or((1, 1));
        let mut notes = Notes::default();
        let mut round = search.clone();
        round.stream = u64::from(number - 1);
        let workers = workers(jobs)?;
        let mut entries = run_round(&tasks.iter().collect::<Vec<_>>(), &round, &*workers, &mut notes);
        let Some(budget) = self.time else { return Ok((entries, notes)) };

        // The first round is always finished, since without it there would be no verdicts.
        round.interrupt = alarm(started + budget, Arc::clone(&search.interrupt));
        let mut campaign = Campaign::default();
        loop {
            campaign.rounds += 1;
            // An example settles its claim, so no more time is spent on it.
            let is_open = |&place: &usize| !matches!(entries[place].verdict, Verdict::Refuted | Verdict::Witnessed);
            let open: Vec<usize> = (0..tasks.len()).filter(is_open).collect();
            if open.is_empty() || round.is_interrupted() {
                break;
            }
            round.stream += u64::from(of);
            let open_tasks: Vec<&Task> = open.iter().map(|&place| &tasks[place]).collect();
            for (place, entry) in open.into_iter().zip(run_round(&open_tasks, &round, &*workers, &mut notes)) {
                entries[place].absorb(entry);
            }
        }
        campaign.seconds = started.elapsed().as_millis() as f64 / 1000.0;
        campaign.cases = entries.iter().map(|entry| entry.cases).sum();
        notes.campaign = Some(campaign);
        Ok((entries, notes))
    }
}

/// A flag that is set at the deadline, or as soon as `interrupt` is.
fn alarm(deadline: Instant, interrupt: Arc<AtomicBool>) -> Arc<AtomicBool> {
    let alarm = Arc::new(AtomicBool::new(false));
    let to_set = Arc::clone(&alarm);
    std::thread::spawn(move || {
        while Instant::now() < deadline && !interrupt.load(Ordering::Relaxed) {
            std::thread::sleep(POLL);
        }
        to_set.store(true, Ordering::Relaxed);
    });
    alarm
}

/// Searches each task once, and adds its undecided cases to `notes`.
fn run_round(tasks: &[&Task], search: &Search, workers: &dyn Workers, notes: &mut Notes) -> Vec<Entry> {
    let outcomes = workers.map(tasks, |task| task.run(search));
    let mut entries = Vec::new();
    for (task, outcome) in tasks.iter().zip(outcomes) {
        notes.count_undecided(task.name(), outcome.undecided);
        entries.push(task.entry(outcome, search));
    }
    entries
}
