//! Options that several commands share.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use railcheck_harness::{Engine, Search};
use railcheck_model::{Erratum, Reading};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Base {
    /// The text as printed, defects included
    Published,
    /// The text with every erratum applied
    Corrected,
}

#[derive(Args)]
pub struct ReadingOptions {
    /// Which text of the specifications to use. Published, unless a saved case says otherwise
    #[arg(long)]
    reading: Option<Base>,

    /// Apply one erratum; may be repeated
    #[arg(long, value_name = "ERRATUM", value_delimiter = ',', value_parser = railcheck_formats::suggest::erratum)]
    pub fix: Vec<Erratum>,
}

impl ReadingOptions {
    pub fn reading(&self) -> Reading {
        self.on_top_of(Reading::PUBLISHED)
    }

    /// The reading, with `default` in place of an absent `--reading`.
    pub fn on_top_of(&self, default: Reading) -> Reading {
        let base = match self.reading {
            None => default,
            Some(Base::Published) => Reading::PUBLISHED,
            Some(Base::Corrected) => Reading::CORRECTED,
        };
        self.fix.iter().copied().fold(base, Reading::with)
    }

    pub fn name(&self) -> &'static str {
        if self.reading == Some(Base::Corrected) { "corrected" } else { "published" }
    }
}

fn engines() -> impl TypedValueParser<Value = Engine> {
    let name = |engine: &Engine| &*engine.to_string().leak();
    PossibleValuesParser::new(Engine::ALL.iter().map(name))
        .try_map(|name| Engine::ALL.iter().copied().find(|engine| engine.to_string() == name).ok_or("no such engine"))
}

/// A number with `ms`, `s`, `m` or `h` after it. Alone it means seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let units = [("", 1.0), ("s", 1.0), ("ms", 0.001), ("m", 60.0), ("min", 60.0), ("h", 3600.0)];
    let seconds =
        units.iter().find(|known| known.0 == unit).zip(number.trim().parse::<f64>().ok()).map(|(unit, n)| unit.1 * n);
    let duration = seconds.filter(|&s| s > 0.0 && s < 1e9).map(Duration::from_secs_f64);
    duration.ok_or_else(|| "expected a time such as 90s, 10m or 2h".to_owned())
}

#[derive(Args)]
pub struct Jobs {
    /// Threads to use [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Jobs {
    pub fn count(&self) -> usize {
        self.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }
}

#[derive(Args)]
pub struct SearchOptions {
    /// The same seed gives the same report
    #[arg(long, value_name = "N", default_value_t = Search::default().seed)]
    seed: u64,

    /// Cases to try for each obligation; up to twenty times as many if hits are rare [default: 2000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub cases: Option<u64>,

    /// Where the cases come from
    #[arg(long, default_value = "proptest", value_parser = engines())]
    engine: Engine,

    #[command(flatten)]
    pub jobs: Jobs,
}

impl SearchOptions {
    pub fn search(&self) -> Search {
        let mut search = Search::default();
        search.seed = self.seed;
        search.cases = self.cases.unwrap_or(search.cases);
        search.engine = self.engine;
        search
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum PlainFormat {
    #[default]
    Text,
    Json,
}
