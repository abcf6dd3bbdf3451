//! The targets that give a reader any bytes at all, and then use what it has read. Only a panic is a fault.

use std::path::Path;

use railcheck_formats::case_file::CaseFile;
use railcheck_formats::eval::{Evaluator, lines};
use railcheck_formats::itf::ItfTrace;
use railcheck_formats::report::Report;
use railcheck_formats::vectors::read_vectors;
use railcheck_model::Reading;
use railcheck_model::ertms::Development;
use railcheck_text::files::FileError;
use railcheck_theorems::obligations;
use railcheck_timetable::gtfs::{Feed, Selection, read_feed};
use railcheck_timetable::{Draft, Railway, Request, Rules, StoredTimetable, assess_trams, read_case, read_csv};

fn on_text(read: impl Fn(&Path, &str) + Send + Sync + 'static) -> crate::Harness {
    Box::new(move |input| read(Path::new("input"), &String::from_utf8_lossy(input)))
}

fn report(path: &Path, text: &str) {
    let Ok(report) = Report::parse(path, text) else { return };
    _ = (report.text(true, true), report.markdown(), report.junit(), report.html());
    assert!(report.changes_since(&report, |_| true).0.is_empty(), "a report differs from itself");
    _ = Report::merged(vec![(path.to_owned(), report)]);
}

fn eval_lines(input: &[u8]) {
    let mut evaluator = Evaluator::new(Reading::PUBLISHED);
    lines(input).flatten().for_each(|line| _ = evaluator.answer(1, line));
    _ = read_vectors(Path::new("input"), input, Reading::CORRECTED);
}

const TIMETABLE: &str = include_str!("../../examples/overtaking.csv");
const RULES: &str = "min_stop = '2m'\nseparation = { arrivals = '2m', departures = '2m', arrival_and_departure = '1m', same_line = '4m' }";

fn assess(draft: Result<Draft, FileError>, rules: &[u8]) {
    let Ok(railway) = Rules::parse(Path::new("rules"), rules).and_then(|rules| Railway::new(draft?, &rules)) else {
        return;
    };
    let mut request = Request::default();
    request.delays.extend("Y1@Nanjing=10m".parse().ok().filter(|_| rules.len().is_multiple_of(2)));
    request.reschedule = true;
    request.with_map = true;
    request.with_csv = true;
    _ = railway.report(&request).map(|found| (found.text(true), found.html("", "")));
}

/// The input is files, each after a line with `=` and its name.
fn gtfs(input: &[u8]) {
    let files = input.split(|&byte| byte == b'=').filter_map(|file| {
        let (name, content) = file.split_at(file.iter().position(|&byte| byte == b'\n')?);
        Some((std::str::from_utf8(name).ok()?, &content[1..]))
    });
    assess(read_feed(Feed::of_files(files), &Selection::default()), b" ");
}

pub fn harness(target: &str) -> Option<crate::Harness> {
    Some(match target {
        "case_file" => {
            let all = obligations(Reading::PUBLISHED);
            on_text(move |path, text| {
                _ = CaseFile::parse(path, text.to_owned()).and_then(|case| case.replay(&all));
                match read_case(path, text) {
                    Ok(StoredTimetable::Trains(railway)) => {
                        _ = railway.assess(&[], true).map(|found| found.html("", ""))
                    }
                    Ok(StoredTimetable::Trams(timetable, net)) => _ = assess_trams(&timetable, &net).html("", ""),
                    Err(_) => {}
                }
            })
        }
        "eval_lines" => Box::new(eval_lines),
        "report" => on_text(report),
        "csv" => Box::new(|input| assess(read_csv(Path::new("input"), input, None), RULES.as_bytes())),
        "rules" => Box::new(|input| assess(read_csv(Path::new("input"), TIMETABLE.as_bytes(), None), input)),
        "gtfs" => Box::new(gtfs),
        "itf" => {
            let development = Development::new(Reading::CORRECTED, None);
            on_text(move |path, text| _ = ItfTrace::parse(path, text).map(|trace| trace.fault(&development)))
        }
        _ => return None,
    })
}
