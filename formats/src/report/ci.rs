//! A report for CI: JUnit XML for test tabs, and Markdown for job summaries.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use railcheck_text::layout::{counted, fenced, grouped, markdown, xml_text as xml};

use super::text::totals;
use super::{Entry, Judgement, Report, Standing, Tone, by_basis, label};

fn failure() -> TestCaseStatus {
    TestCaseStatus::non_success(NonSuccessKind::Failure)
}

impl Judgement<'_> {
    fn test_case(&self, id: &str, group: &str, entry: &Entry) -> TestCase {
        let mut status = match entry.standing() {
            _ if self.fails(id, entry) => failure(),
            Standing::AsExpected => TestCaseStatus::success(),
            _ => TestCaseStatus::skipped(),
        };
        let change = self.changes.iter().flat_map(|changes| &changes.0).find(|change| change.id == id);
        let mut message = match change {
            Some(change) => format!("{} since the baseline: {}", change.heading(), change.verdicts()),
            None => format!("{}, expected {}", entry.verdict, entry.expected),
        };
        let mut effort = entry.effort();
        if let cases @ 1.. = self.left_out(id, entry) {
            let caveat = format!(", but {} left out", counted(cases, "undecided case"));
            message += &caveat;
            effort += &caveat;
        }
        status.set_message(message).set_description(xml(&entry.account()));
        let mut case = TestCase::new(xml(id), status);
        case.set_classname(xml(group)).set_system_out(format!("{}: {effort}", entry.verdict));
        case
    }

    /// A test suite for each specification, and one for whatever concerns the whole run. Some test fails just if the
    /// run is no success.
    pub fn junit(&self) -> Result<String, quick_junit::SerializeError> {
        let mut report = quick_junit::Report::new("railcheck");
        for (name, group) in self.report.groups() {
            let mut suite = TestSuite::new(xml(name));
            let findings = self.report.findings_of(name);
            suite.add_test_cases(group.iter().map(|entry| self.test_case(&entry.id, name, entry)));
            suite.add_test_cases(findings.map(|finding| self.test_case(&finding.id, name, &finding.alone)));
            report.add_test_suite(suite);
        }
        let mut whole_run = TestSuite::new("railcheck");
        for (name, remark) in self.reservations() {
            let mut status = if remark.tone == Tone::Bad { failure() } else { TestCaseStatus::skipped() };
            status.set_message(xml(&remark.sentence)).set_description(xml(&remark.lines.join("\n")));
            whole_run.add_test_case(TestCase::new(xml(&name), status));
        }
        if !whole_run.test_cases.is_empty() {
            report.add_test_suite(whole_run);
        }
        report.to_string()
    }

    /// The conclusion, and then the changes if there is a baseline, and else as [`Report::markdown`].
    pub fn markdown(&self) -> String {
        let mut out = "# railcheck\n".to_owned();
        for remark in self.remarks() {
            let emphasis = if remark.tone == Tone::Plain { "" } else { "**" };
            out += &format!("\n{emphasis}{}{emphasis}\n", markdown(&remark.sentence));
            if !remark.lines.is_empty() {
                out += &format!("\n{}", fenced(&remark.lines.join("\n")));
            }
        }
        out + &match &self.changes {
            Some(changes) => changes.markdown_sections(),
            None => self.report.markdown_sections(&self.unexpected()),
        }
    }
}

impl Report {
    /// A test suite for each specification. A test fails if its verdict is not as expected.
    pub fn junit(&self) -> Result<String, quick_junit::SerializeError> {
        Judgement::of(self).junit()
    }

    /// Totals, whatever is unexpected in full, and the findings.
    pub fn markdown(&self) -> String {
        Judgement::of(self).markdown()
    }

    fn markdown_sections(&self, unexpected: &[&Entry]) -> String {
        let mut out = format!("\n{}.\n\n", markdown(&self.heading()));
        out += "| Of | Obligations | Hits | Verdicts |\n|---|--:|--:|---|\n";
        for (name, group) in self.groups() {
            let hits = grouped(group.iter().fold(0, |sum, entry| entry.hits.saturating_add(sum)));
            out += &format!("| {} | {} | {hits} | {} |\n", markdown(name), group.len(), totals(group));
        }
        out.extend(self.warnings.iter().map(|warning| format!("\nWarning: {}\n", markdown(warning))));
        for entry in unexpected {
            let heading = format!("{}: {}, expected {}", markdown(&entry.id), entry.verdict, entry.expected);
            out += &format!("\n## {heading}\n\n{}", fenced(&entry.account()));
        }
        if !self.findings.is_empty() {
            out += "\n## Known findings\n\n| Finding | Kind | What goes wrong |\n|---|---|---|\n";
            for finding in by_basis(&self.findings) {
                let [id, severity, summary] =
                    [&finding.id, &label(&finding.severity, finding), &finding.summary].map(|text| markdown(text));
                out += &format!("| {id} | {severity} | {summary} |\n");
            }
        }
        out
    }
}
