use std::path::PathBuf;

use railcheck_formats::case_file;
use railcheck_text::FORMAT;
use railcheck_text::files::{FileError, read_bytes, read_text, write_atomically};
use railcheck_text::layout::{printable, shell_word};
use railcheck_timetable::gtfs::{self, Date, Selection};
use railcheck_timetable::{
    Delay, FileKind, Railway, Report, Request, Rules, StoredTimetable, assess_trams, encoding, read_case, read_csv,
};

use crate::terminal::{Failure, Status, json_text, print};

/// The largest CSV file that is read.
const CSV_MIB: u64 = 256;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Html,
    /// The running map alone
    Svg,
}

fn date(text: &str) -> Result<Date, String> {
    text.parse().ok().filter(|_| text.len() <= 10).ok_or_else(|| "expected a day as YYYY-MM-DD".to_owned())
}

/// Say what conflicts in a real timetable, and propose how to mend it
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  railcheck timetable examples/overtaking.csv --rules examples/overtaking.toml --delay Y1@Nanjing=10m --reschedule"
)]
pub struct Arguments {
    /// A GTFS feed as a zip or a folder, a CSV file, or a JSON case file
    file: PathBuf,

    /// Separations, stop times, tracks, lines, transfers and weights
    #[arg(long, value_name = "FILE.toml")]
    rules: Option<PathBuf>,

    /// Let a train leave late, and show only the conflicts that this adds or removes; may be repeated
    #[arg(long, value_name = "TRAIN@STATION=10m")]
    delay: Vec<Delay>,

    /// Propose a timetable that mends what the delays cause, or without delays every conflict
    #[arg(long)]
    reschedule: bool,

    /// Write the proposed timetable
    #[arg(long, value_name = "FILE.csv", requires = "reschedule")]
    out: Option<PathBuf>,

    /// CSV: the trains run every day, so those of the night are compared with the next morning's
    #[arg(long)]
    daily: bool,

    /// GTFS: the service day [default: the first of those with the most trips]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = date)]
    date: Option<Date>,

    /// GTFS: a number, or rail, metro, tram, bus, ferry or all [default: rail,metro,tram]
    #[arg(long, value_name = "TYPE", value_delimiter = ',', value_parser = |name: &str| gtfs::route_types(name).map(|_| name.to_owned()))]
    route_type: Vec<String>,

    /// GTFS: only this route, by its id or name; may be repeated
    #[arg(long)]
    route: Vec<String>,

    /// The code page of a file that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// List every message, however many a rule has
    #[arg(long, short)]
    verbose: bool,

    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Arguments {
    /// The proposal must not take the place of what it is made from.
    fn check_out(&self) -> Result<(), FileError> {
        let Some((out, target)) = self.out.as_ref().and_then(|out| Some((out, out.canonicalize().ok()?))) else {
            return Ok(());
        };
        let is_input = |input: &PathBuf| {
            // In the folder of a feed, the files that are read end in .txt.
            let is_in_feed =
                |input: &PathBuf| target.parent() == Some(input) && target.extension().is_some_and(|end| end == "txt");
            input.canonicalize().is_ok_and(|input| input == target || is_in_feed(&input))
        };
        if self.rules.iter().chain([&self.file]).any(is_input) {
            return Err(FileError::new(out, "--out would overwrite a file that is read; give another name"));
        }
        Ok(())
    }

    fn report(&self) -> Result<Report, Failure> {
        let path = &self.file;
        let kind = FileKind::of(&self.file)?;
        let encoding = self.encoding.as_deref().map(encoding).transpose()?;
        if kind != FileKind::Gtfs && (self.date.is_some() || !self.route_type.is_empty() || !self.route.is_empty()) {
            return Err(
                FileError::new(path, "this is no GTFS feed, so --date, --route-type and --route do not apply").into()
            );
        }
        if kind == FileKind::Case && self.rules.is_some() {
            return Err(FileError::new(path, "a case file has its own constants, so --rules does not apply").into());
        }
        if kind != FileKind::Csv && self.daily {
            return Err(FileError::new(path, "this is no CSV file, so --daily does not apply").into());
        }
        self.check_out()?;
        let rules = self.rules.as_deref().map(Rules::open).transpose()?.unwrap_or_default();
        let railway = match kind {
            FileKind::Csv => {
                let mut draft = read_csv(path, &read_bytes(path, CSV_MIB)?, encoding)?;
                if self.daily {
                    draft.repeat_daily().map_err(|cause| FileError::new(path, cause))?;
                }
                Railway::new(draft, &rules)?
            }
            FileKind::Gtfs => {
                let route_types = self.route_type.iter().flat_map(|name| gtfs::route_types(name)).flatten().collect();
                Railway::new(
                    gtfs::read(
                        path,
                        &Selection { date: self.date, route_types, routes: self.route.clone(), encoding },
                    )?,
                    &rules,
                )?
            }
            FileKind::Case => match read_case(path, &read_text(path, case_file::LIMIT_MIB)?)? {
                StoredTimetable::Trains(railway) => *railway,
                StoredTimetable::Trams(timetable, net) if self.delay.is_empty() && !self.reschedule => {
                    return Ok(assess_trams(&timetable, &net).into());
                }
                StoredTimetable::Trams(..) => {
                    return Err(
                        "the tram specification has no adjustments, so --delay and --reschedule do not apply".into()
                    );
                }
            },
        };
        let mut request = Request::default();
        request.delays = self.delay.clone();
        request.reschedule = self.reschedule;
        request.with_map = matches!(self.format, Format::Html | Format::Svg);
        request.with_csv = self.out.is_some();
        Ok(railway.report(&request)?)
    }

    pub fn run(self) -> Result<Status, Failure> {
        let report = self.report()?;
        match (&self.out, report.csv()) {
            (Some(out), Some(csv)) => write_atomically(out, csv)?,
            (Some(out), None) => {
                eprintln!("There is no proposal, so {} is not written.", printable(&out.to_string_lossy()))
            }
            (None, _) => {}
        }
        print(&match self.format {
            Format::Text => report.text(self.verbose),
            Format::Json => {
                let mut document = serde_json::json!({"format": FORMAT});
                if let (Some(fields), serde_json::Value::Object(more)) =
                    (document.as_object_mut(), serde_json::to_value(&report)?)
                {
                    fields.extend(more);
                }
                json_text(&document, 2)?
            }
            Format::Html => {
                let words: Vec<_> =
                    std::env::args_os().skip(1).map(|word| shell_word(&word.to_string_lossy())).collect();
                report.html(
                    &self.file.file_name().unwrap_or(self.file.as_os_str()).to_string_lossy(),
                    &format!("railcheck {}", words.join(" ")),
                )
            }
            Format::Svg => {
                report.assessment().map.as_ref().map_or_else(String::new, |map| map.svg().into_string() + "\n")
            }
        })?;
        Ok(Status::of(report.is_clean()))
    }
}
