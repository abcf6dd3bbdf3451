//! The page of a timetable.

use maud::{Markup, html};
use railcheck_text::page::{filtered, page};

use crate::Conflict;
use crate::printer::{Printer, in_groups, repeats};
use crate::proposal::Proposal;

/// A browser copes with no more rows than these.
const MAX_ROWS: usize = 20_000;

/// A conflict with its repeats, and the text that a filter looks at.
fn row(change: &str, group: &[&Conflict]) -> (String, Markup) {
    let conflict = group[0];
    let [time, station] = [&conflict.time, &conflict.station].map(|part| part.as_deref().unwrap_or_default());
    let cells = html! {
        td.tight { (change) (conflict.heading()) } td.tight { (time) } td { (station) }
        td {
            (conflict.text)
            @if let Some(more) = repeats(group) {
                details { summary { (more) } @for repeat in &group[1..] { (repeat.text) " " span.quiet { (repeat.place_in_file()) } br; } }
            }
        }
        td.quiet.tight { (conflict.place_in_file()) }
    };
    let texts: Vec<&str> = group.iter().map(|conflict| &*conflict.text).collect();
    (format!("{change}{} {time} {station} {}", conflict.heading(), texts.join(" ")), cells)
}

fn proposal(proposal: &Proposal) -> Markup {
    html! {
        h2 { "Proposal" }
        p { (proposal.verdict()) }
        @if !proposal.adjustments.is_empty() {
            table {
                tr { th { "Time" } th { "Adjustment" } }
                @for action in proposal.adjustments.iter().take(MAX_ROWS) { tr { td.tight { (action.time) } td { (action.text) } } }
            }
        }
    }
}

impl Printer<'_> {
    pub(crate) fn html(&self, title: &str, command: &str) -> String {
        let assessment = self.assessment;
        let mut rows = Vec::new();
        let mut room = MAX_ROWS;
        for (change, _, conflicts) in self.lists() {
            let shown = &conflicts[..conflicts.len().min(room)];
            room -= shown.len();
            rows.extend(in_groups(shown).iter().map(|group| row(change, group)));
        }
        let count: usize = self.lists().iter().map(|(_, _, conflicts)| conflicts.len()).sum();
        let is_good = assessment.messages.is_empty() && !self.has_checked_little();
        let body = html! {
            p.conclusion.good[is_good].bad[!assessment.messages.is_empty()] { (self.totals()) "." }
            @for note in &assessment.notes { p.quiet { (note) } }
            @if let Some(found) = self.proposal { (proposal(found)) }
            @if let Some(map) = self.map_before { h2 { "Running map before" } figure tabindex="0" { (map.svg()) } }
            @if let Some(map) = &assessment.map {
                h2 { "Running map" @if self.map_before.is_some() { " after" } }
                figure tabindex="0" { (map.svg()) }
            }
            @if count > 0 {
                h2 { "Conflicts" }
                (filtered("Filter by rule, train or station", html! { th { "Rule" } th { "Time" } th { "Station" } th { "Message" } th { "In the file" } }, rows))
                @if count > MAX_ROWS { p { "These are the first " (MAX_ROWS) " of " (count) ". The JSON has the others." } }
            }
            @if !assessment.not_checked.is_empty() {
                h2 { "Not checked, or not everywhere" }
                ul { @for rule in &assessment.not_checked { li { (rule.heading()) ": " (rule.reason) } } }
            }
            pre { (command) }
        };
        page(title, body)
    }
}
