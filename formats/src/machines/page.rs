//! A page with a trace as a table of steps.

use maud::{Markup, html};
use railcheck_rodin::machine::Trace;
use railcheck_text::layout::grouped;
use railcheck_text::page::page;

use super::report::{Report, setup_in_words};

fn table(trace: &Trace) -> Markup {
    html! {
        h2 { "The trace" }
        p.quiet { "A value that its step has changed is marked." }
        figure { table.steps {
            thead { tr { th { "Step" } th { "Event" } @for name in &trace.variables { th { (name) } } } }
            tbody { @for (number, step) in trace.steps.iter().enumerate() { tr {
                td.number { (number) }
                td {
                    strong { (step.event) }
                    @for (name, value) in &step.parameters { br; (name) " = " (value) }
                }
                @for (place, value) in step.state.iter().enumerate() {
                    @if trace.changes(number, place) { td { mark { (value) } } } @else { td.quiet { (value) } }
                }
            } } }
        } }
    }
}

impl Report<'_> {
    /// One self-contained page.
    pub fn html(&self) -> String {
        let body = html! {
            p.conclusion.(if self.is_success { "good" } else { "bad" }) { (self.conclusion()) }
            @for line in setup_in_words(self.machine, self.setting) { p { (line) } }
            @for remark in self.warnings.iter().chain(&self.reservations) { p.known { (remark) } }
            @if let Some(trace) = self.trace() { (table(trace)) }
            @if let Some(explored) = self.explored() {
                h2 { "Events" }
                table {
                    thead { tr { th { "Event" } th.number { "Fired" } th.number { "Changed the state" } } }
                    tbody { @for count in &explored.events { tr {
                        td { (count.event) }
                        td.number { (grouped(count.firings.fired)) }
                        td.number { (grouped(count.firings.changed)) }
                    } } }
                }
            }
        };
        page(&format!("The machine {}", self.machine.name()), body)
    }
}
