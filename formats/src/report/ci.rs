//! A report for CI: JUnit XML for test tabs, and Markdown for job summaries.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::text::totals;
use super::{Entry, Report, Standing, by_basis, label};
use crate::layout::{counted, fenced, grouped, markdown, xml_text as xml};

fn test_case(name: &str, group: &str, entry: &Entry) -> TestCase {
    let mut status = match entry.standing() {
        Standing::AsExpected => TestCaseStatus::success(),
        Standing::BeyondScope | Standing::Undecided => TestCaseStatus::skipped(),
        Standing::Unexpected => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    status
        .set_message(format!("{}, expected {}", entry.verdict, entry.expected))
        .set_description(xml(&entry.account()));
    let mut case = TestCase::new(xml(name), status);
    case.set_classname(xml(group)).set_system_out(format!("{}: {}", entry.verdict, entry.effort()));
    case
}

impl Report {
    /// A test suite for each specification. A test fails if its verdict is not as expected.
    pub fn junit(&self) -> Result<String, quick_junit::SerializeError> {
        let mut report = quick_junit::Report::new("railcheck");
        for (name, group) in self.groups() {
            let mut suite = TestSuite::new(xml(name));
            suite.add_test_cases(group.iter().map(|entry| test_case(&entry.id, name, entry)));
            suite.add_test_cases(self.findings_of(name).map(|finding| test_case(&finding.id, name, &finding.alone)));
            report.add_test_suite(suite);
        }
        report.to_string()
    }

    /// Totals, whatever is unexpected in full, and the findings.
    pub fn markdown(&self) -> String {
        let unexpected: Vec<_> = self.entries().filter(|entry| entry.standing() == Standing::Unexpected).collect();
        let conclusion = match unexpected.len() as u64 {
            0 => "No verdict is unexpected".to_owned(),
            n => format!("{} not as expected", counted(n, "verdict")),
        };
        let mut out = format!("# railcheck\n\n**{conclusion}.** {}.\n\n", markdown(&self.heading()));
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
