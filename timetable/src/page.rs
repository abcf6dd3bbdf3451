//! The page of a timetable.

use maud::html;
use railcheck_text::page::{filtered, page};

use crate::{Assessment, Conflict};

/// A browser copes with no more rows than these.
const MAX_ROWS: usize = 20_000;

impl Assessment {
    /// Totals, the running map, the conflicts, and what was not checked. `command` repeats it.
    pub fn html(&self, title: &str, command: &str) -> String {
        let added = if self.removed.is_some() { "Added: " } else { "" };
        let all = self
            .messages
            .iter()
            .map(|conflict| (added, conflict))
            .chain(self.removed.iter().flatten().map(|conflict| ("Removed: ", conflict)));
        let row = |(change, conflict): (&str, &Conflict)| {
            let [time, station] = [&conflict.time, &conflict.station].map(|part| part.as_deref().unwrap_or_default());
            let cells = html! {
                td.tight { (change) (conflict.heading()) } td.tight { (time) } td { (station) } td { (conflict.text) }
                td.quiet.tight { (conflict.place_in_file()) }
            };
            (format!("{change}{} {time} {station} {}", conflict.heading(), conflict.text), cells)
        };
        let count = all.clone().count();
        let rows = all.take(MAX_ROWS).map(row).collect();
        let body = html! {
            p.conclusion.(if self.messages.is_empty() { "good" } else { "bad" }) { (self.totals()) "." }
            @for note in &self.notes { p.quiet { (note) } }
            @if let Some(map) = &self.map { h2 { "Running map" } figure tabindex="0" { (map.svg()) } }
            @if count > 0 {
                h2 { "Conflicts" }
                (filtered("Filter by rule, train or station", html! { th { "Rule" } th { "Time" } th { "Station" } th { "Message" } th { "In the file" } }, rows))
                @if count > MAX_ROWS { p { "These are the first " (MAX_ROWS) " of " (count) ". The JSON has all." } }
            }
            @if !self.not_checked.is_empty() {
                h2 { "Not checked, or not everywhere" }
                ul { @for rule in &self.not_checked { li { (rule.heading()) ": " (rule.reason) } } }
            }
            pre { (command) }
        };
        page(title, body)
    }
}
