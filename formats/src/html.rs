//! The pages of verdicts and of findings.

use maud::{Markup, html};
use railcheck_model::{Erratum, Reading};
use railcheck_text::layout::{counted, grouped};
use railcheck_text::page::{filtered, page};
use railcheck_theorems::Basis;

use crate::pictures;
use crate::report::{Catalogue, Entry, Explanations, Judgement, Report, Standing, Tone, by_basis, label, totals};

fn class(entry: &Entry) -> &'static str {
    match entry.standing() {
        Standing::Unexpected => "bad",
        Standing::AsExpected if entry.verdict.holds() => "good",
        _ => "known",
    }
}

/// The pictures of an entry's example, the example in words, and the command that repeats it.
fn evidence(entry: &Entry, reading: Option<Reading>) -> Markup {
    let pictures = entry.example().zip(reading).map(|(case, reading)| pictures::of_case(case, reading));
    html! {
        @for picture in pictures.unwrap_or_default() { figure tabindex="0" { (picture) } }
        @if !entry.evidence().is_empty() { pre { (entry.evidence()) } }
        p { "Repeat: " code { (entry.repeat) } }
    }
}

/// A finding's example has every other defect repaired. A witness has its own repaired too.
fn reading_of(finding: &str, entry: &Entry) -> Reading {
    let erratum = Erratum::named(finding.rsplit('/').next().unwrap_or(finding)).filter(|_| entry.witness.is_none());
    erratum.into_iter().fold(Reading::CORRECTED, Reading::without)
}

fn finding(id: &str, label: &str, summary: &str, story: Markup, shown: &Entry, repair: &str) -> Markup {
    html! {
        article id=(id) {
            h3 { (id) " " span.quiet { "(" (label) ")" } }
            p { strong { (summary) } }
            (story)
            (evidence(shown, Some(reading_of(id, shown))))
            p { "Repair, with " code { "--fix " (id.rsplit('/').next().unwrap_or(id)) } ": " (repair) }
        }
    }
}

fn row(entry: &Entry) -> (String, Markup) {
    let remark = match entry.standing() {
        Standing::Unexpected => format!("unexpected, not {}", entry.expected),
        Standing::BeyondScope => format!("{} beyond this scope", entry.expected),
        Standing::AsExpected | Standing::Undecided => String::new(),
    };
    let rodin = entry.rodin.as_ref().map_or_else(String::new, |status| format!("{status} in Rodin"));
    let cells = html! {
        td.tight.(class(entry)) { (entry.verdict) }
        td { details { summary { (entry.id) } p { (entry.says) } p.quiet { (entry.source) } (evidence(entry, None)) } }
        td.number { (grouped(entry.hits)) } td.number { (grouped(entry.cases)) }
        td.tight { span.(class(entry)) { (remark) } " " span.quiet { (rodin) } }
    };
    (format!("{} {} {remark} {rodin}", entry.verdict, entry.id), cells)
}

impl Judgement<'_> {
    /// As [`Report::html`], with the changes after the conclusion if there is a baseline.
    pub fn html(&self) -> String {
        let class = |tone| match tone {
            Tone::Good => "good",
            Tone::Plain => "quiet",
            Tone::Doubtful => "known",
            Tone::Bad => "bad",
        };
        let conclusion = html! {
            @for remark in self.remarks() {
                p.conclusion.(class(remark.tone)) { (remark.sentence) }
                @if !remark.lines.is_empty() { pre { (remark.lines.join("\n")) } }
            }
            @for change in self.changes.iter().flat_map(|changes| &changes.0) {
                p { span.bad[change.needs_attention()] { (change.heading()) } ": " (change.id) " (" (change.verdicts()) ")" }
                @if let Some(entry) = change.entry.filter(|_| change.needs_attention()) { (evidence(entry, None)) }
            }
        };
        self.report.page(conclusion, &self.unexpected())
    }
}

impl Report {
    /// Totals, whatever is unexpected, a table of the obligations, and the findings.
    pub fn html(&self) -> String {
        Judgement::of(self).html()
    }

    fn page(&self, conclusion: Markup, unexpected: &[&Entry]) -> String {
        let base = if self.reading == "corrected" { Reading::CORRECTED } else { Reading::PUBLISHED };
        let reading = self.fix.iter().filter_map(|name| Erratum::named(name)).fold(base, Reading::with);
        let head =
            html! { th { "Verdict" } th { "Obligation" } th.number { "Hits" } th.number { "Cases" } th { "Remark" } };
        let body = html! {
            (conclusion)
            p.quiet { (self.heading()) }
            table { @for (name, group) in self.groups() { tr { th { (name) } td { (counted(group.len() as u64, "obligation")) } td { (totals(group)) } } } }
            @for warning in &self.warnings { p.known { "Warning: " (warning) } }
            @if !unexpected.is_empty() { h2 { "Not as expected" } }
            @for entry in unexpected {
                article {
                    h3 { (entry.id) " " span.bad { (entry.verdict) } }
                    p { (entry.says) }
                    p.quiet { (entry.source) @if let Some(status) = &entry.rodin { "; " (status) " in Rodin" } }
                    (evidence(entry, Some(reading)))
                }
            }
            h2 { "Obligations" }
            (filtered("Filter by id or verdict", head, self.results.iter().map(row).collect()))
            @if !self.findings.is_empty() { h2 { "Findings" } }
            @for open in by_basis(&self.findings) {
                (finding(&open.id, &label(&open.severity, open), &open.summary, html! { p { "“" (open.alone.says) "” is " (open.alone.verdict) "." } }, &open.alone, &open.repair))
            }
        };
        page("railcheck report", body)
    }
}

impl Explanations {
    /// A table of the findings, and each of them in full.
    pub fn html(&self) -> String {
        page("railcheck findings", self.body())
    }

    fn body(&self) -> Markup {
        let errors = self.findings.iter().filter(|finding| finding.severity == "error").count() as u64;
        let rows = self.findings.iter().map(|found| {
            let label = label(&found.severity, found);
            let cells = html! { td.tight { a href={ "#" (found.id) } { (found.id) } } td.tight { (label) } td { (found.summary) } };
            (format!("{} {label} {}", found.id, found.summary), cells)
        });
        html! {
            p.conclusion { (counted(errors, "error")) " and " (counted(self.findings.len() as u64 - errors, "gap")) "." }
            table {
                @for &basis in Basis::ALL {
                    tr { th { (basis) } td.number { (self.count(basis)) } td { (basis.meaning()) } }
                }
            }
            (filtered("Filter the findings", html! { th { "Finding" } th { "Basis" } th { "What goes wrong" } }, rows.collect()))
            @for found in &self.findings {
                @let story = html! { p { (found.why()) } p.quiet { (found.source) } p { (found.demonstration().0) } };
                @let shown = found.repaired.as_ref().unwrap_or(&found.alone);
                (finding(&found.id, &label(&found.severity, found), &found.summary, story, shown, &found.repair))
            }
        }
    }
}

impl Catalogue {
    /// The page of the findings that stand, followed by those that are withdrawn.
    pub fn html(&self) -> String {
        let body = html! {
            (self.standing.body())
            @if !self.withdrawn.is_empty() { h2 { "Withdrawn" } p { (self.note_on_withdrawn()) } }
            @for finding in &self.withdrawn { article id=(finding.id) { h3 { (finding.id) } p { (finding.reason) } } }
        };
        page("railcheck findings", body)
    }
}
