use std::path::{Path, PathBuf};

use railcheck_conformance::rsl::Drift;
use railcheck_formats::case_file;
use railcheck_formats::report::{Entry, Notes, Report, Run};
use railcheck_formats::rsl::listing;
use railcheck_harness::{Engine, Search, Verdict};
use railcheck_rsl::{Checked, Obligation, Specification};
use railcheck_text::files::{FileError, make_folder, write_atomically};
use railcheck_text::layout::{counted, shell_word};

use crate::interrupt::{catch_interrupt, is_interrupted, unless_interrupted};
use crate::misdirected::refuse_unless_for;
use crate::options::{ReadingOptions, SearchOptions};
use crate::reporting::{ReportOptions, Reporter};
use crate::rsl_options::{self, CASES};
use crate::selection::select;
use crate::terminal::{Failure, Status, json_text, note, print};
use crate::threads::{workers, workers_with_news};

/// Check an RSL specification, run its tests, and search it for counterexamples
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  railcheck rsl examples/DEPOT.rsl",
    mut_arg("cases", |cases| cases.help(format!("Cases to try for each obligation; up to twenty times as many if hits are rare [default: {CASES}]"))),
    mut_arg("reading", |reading| reading.requires("against").help("With --against: which reading of the built-in specification to compare with")),
    mut_arg("fix", |fix| fix.requires("against"))
)]
pub struct Arguments {
    /// A scheme, an object, a theory or a development relation. The modules of its context list are read too
    file: PathBuf,

    /// Check only the obligations whose ids start with one of these, and run no test
    #[arg(value_name = "ID-PREFIX")]
    prefixes: Vec<String>,

    /// Run the tests, and search nothing
    #[arg(long, conflicts_with_all = ["prefixes", "save", "baseline", "against"])]
    tests_only: bool,

    #[command(flatten)]
    search: SearchOptions,

    /// Write each counterexample to a case file in this folder
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,

    /// Compare the functions with those of the built-in transliteration, and search no obligation
    #[arg(long, value_parser = ["tram"], conflicts_with_all = ["prefixes", "save", "baseline"])]
    against: Option<String>,

    #[command(flatten)]
    reading: ReadingOptions,

    #[command(flatten)]
    report: ReportOptions,
}

impl Arguments {
    fn entry(&self, obligation: &Obligation, checked: Checked, search: &Search) -> Entry {
        let file = self.file.display().to_string();
        let mut command =
            format!("railcheck rsl {} {} --seed {}", shell_word(&file), shell_word(obligation.id()), search.seed);
        if search.cases != CASES {
            command += &format!(" --cases {}", search.cases);
        }
        if search.engine != Search::default().engine {
            command += &format!(" --engine {}", search.engine);
        }
        let expected = if search.engine == Engine::Exhaustive { Verdict::Exhausted } else { Verdict::Passed };
        Entry {
            id: obligation.id().to_owned(),
            says: obligation.says().to_owned(),
            source: checked.place.to_string(),
            ..Entry::unnamed(checked.outcome, expected, command)
        }
    }

    fn results(
        &self,
        specification: &Specification,
        search: &Search,
        notes: &mut Notes,
    ) -> Result<Vec<Entry>, Failure> {
        let searcher = specification.searcher(search);
        let selected =
            select("obligation", searcher.obligations().collect(), &self.prefixes, Obligation::id, |_, _| false)?;
        self.save.as_deref().map(make_folder).transpose()?;
        catch_interrupt(&search.interrupt)?;
        let (workers, news) = workers_with_news(&self.search.jobs)?;
        let all = workers.map(&selected, |obligation| {
            let checked = obligation.check();
            news.tell(
                checked.outcome.example.is_some().then(|| format!("{}: {}", checked.outcome.verdict, obligation.id())),
            );
            checked
        });
        let mut results = Vec::new();
        for (obligation, checked) in selected.iter().zip(all) {
            notes.count_undecided(obligation.id(), checked.outcome.undecided);
            notes.places.insert(obligation.id().to_owned(), (checked.place.file.clone(), checked.place.line));
            results.push(self.entry(obligation, checked, search));
        }
        notes.interrupted = is_interrupted(&search.interrupt);
        Ok(results)
    }

    fn save(&self, folder: &Path, results: &[Entry]) -> Result<(), FileError> {
        let mut count = 0;
        for entry in results {
            if let Some((case, notation)) = entry.example().zip(entry.notation.as_ref()) {
                let text = case_file::write_of_rsl(&entry.id, &self.file, entry.verdict, case, notation);
                write_atomically(&folder.join(case_file::file_stem(&entry.id) + ".json"), &text)?;
                count += 1;
            }
        }
        note(format!("saved {} in {}", counted(count, "case file"), folder.display()));
        Ok(())
    }

    fn print_drift(&self, against: &str, search: &Search) -> Result<Status, Failure> {
        let is_json = self.report.is_json()?;
        let caller = rsl_options::open(&self.file)?.caller();
        let drift = Drift::of(&caller, against, self.reading.reading(), search, &*workers(&self.search.jobs)?);
        print(&if is_json { json_text(&drift, 3)? } else { drift.text() })?;
        Ok(Status::of(drift.is_none(self.report.strict)))
    }

    fn print(
        &self,
        reporter: &Reporter,
        search: &Search,
        results: Vec<Entry>,
        notes: Notes,
    ) -> Result<Status, Failure> {
        let report = Report { reading: String::new(), ..Report::new(search, results) };
        reporter.print(&Run::new(report, notes), &self.prefixes)
    }

    pub fn run(self) -> Result<Status, Failure> {
        refuse_unless_for("rsl", &self.file)?;
        let mut search = self.search.search();
        search.cases = self.search.cases.unwrap_or(CASES);
        if let Some(against) = &self.against {
            return self.print_drift(against, &search);
        }
        let reporter = self.report.reporter()?;
        let mut notes = Notes::default();
        notes.tests = Some(Vec::new());
        notes.errors = Some(Vec::new());
        notes.has_only_tests = self.tests_only;
        let specification = match Specification::open(&self.file)? {
            Ok(specification) => specification,
            Err(errors) => {
                errors.iter().for_each(|error| note(format!("{error}\n")));
                notes.errors = Some(errors.iter().map(serde_json::to_value).collect::<Result<_, _>>()?);
                notes.has_only_tests = true;
                return self.print(&reporter, &search, Vec::new(), notes).map(|_| Status::BadInput);
            }
        };
        if self.prefixes.is_empty() {
            let tests: Vec<_> = specification.run_tests().into_iter().map(Into::into).collect();
            if self.report.is_text() {
                print(&(listing(&tests) + if tests.is_empty() { "" } else { "\n" }))?;
            }
            notes.tests = Some(tests);
        }
        let results = if self.tests_only { Vec::new() } else { self.results(&specification, &search, &mut notes)? };
        // A folder that cannot be written must not cost the report.
        let saved = self.save.as_deref().map_or(Ok(()), |folder| self.save(folder, &results));
        let status = self.print(&reporter, &search, results, notes)?;
        saved?;
        Ok(unless_interrupted(&search.interrupt, status))
    }
}
