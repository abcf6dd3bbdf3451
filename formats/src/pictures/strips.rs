//! An ERTMS trace, as one strip of track for each step.

use maud::{Markup, html};
use railcheck_generators::ertms::{Situation, Trace};
use railcheck_model::Reading;
use railcheck_model::ertms::{Cells, Development, Instance, Marking, State};
use railcheck_text::svg::{PALETTE, canvas, round};
use serde::Deserialize;
use serde_json::Value;

const MAX_STEPS: usize = 60;
const LEFT: f64 = 56.0;
const TRACK: f64 = 700.0;
/// The height of a train's lane, and of a row of sections.
const LANE: f64 = 20.0;

fn section_colour(state: &str) -> &'static str {
    match state {
        "FREE" => "#cdeccf",
        "OCCUPIED" => "#f6c6c0",
        "AMBIGUOUS" => "#ffe9a8",
        _ => "#e2e2e2",
    }
}

struct Strip<'a> {
    instance: &'a Instance,
    level: usize,
}

impl Strip<'_> {
    fn x(&self, position: i32) -> f64 {
        let (a, b) = self.instance.ends();
        round(LEFT + TRACK * f64::from(position - a) / f64::from((b - a + 1).max(1)))
    }

    /// The left edge and the width of the positions from `low` to `high`.
    fn span(&self, (low, high): (i32, i32)) -> (f64, f64) {
        (self.x(low), round(self.x(high + 1) - self.x(low)).max(0.0))
    }

    fn height(&self) -> f64 {
        34.0 + LANE * (self.instance.trains() + if self.level < 2 { 0 } else { 2 }) as f64
    }

    fn sections(&self, name: &str, list: &[Cells], marking: Marking, y: f64) -> Markup {
        // Sections that overlap would hide each other, so each then has a band of its own, too thin for a label.
        let overlap = (0..list.len()).any(|i| list[..i].iter().any(|earlier| earlier.meets(list[i])));
        let bands = if overlap { list.len() } else { 1 };
        let height = round((LANE - 3.0) / bands as f64);
        html! {
            text x="8" y=(y + 13.0) font-size="11" { (name) }
            @for (index, bounds) in list.iter().enumerate().filter_map(|(index, cells)| Some((index, cells.bounds()?))) {
                @let state = (0..4).find(|&state| marking.0[state] >> index & 1 == 1).map_or("", |state| Marking::NAMES[state]);
                @let (x, width) = self.span(bounds);
                @let top = round(y + height * (index % bands) as f64);
                rect x=(x) y=(top) width=(width) height=(height) fill=(section_colour(state)) fill-opacity="0.85" stroke="#666" {}
                @if !overlap { text x=(x + width / 2.0) y=(y + 12.0) text-anchor="middle" font-size="10" { (state.to_lowercase()) } }
            }
        }
    }

    fn draw(&self, caption: &str, state: &State, top: f64) -> Markup {
        let trains = self.instance.trains();
        let bounds = |cells: Option<Cells>| cells.and_then(|cells| cells.bounds());
        html! {
            text x="8" y=(top + 14.0) font-weight="600" { (caption) }
            @for (train, colour) in PALETTE.iter().enumerate().take(trains) {
                @let y = top + 22.0 + LANE * train as f64;
                text x="8" y=(y + 13.0) font-size="11" fill=(colour) { "T" (train + 1) }
                line x1=(LEFT) x2=(LEFT + TRACK) y1=(y + 8.0) y2=(y + 8.0) stroke="#ccc" {}
                @if let Some((x, width)) = bounds(state.ma.get(train)).map(|ends| self.span(ends)) {
                    rect x=(x) y=(y) width=(width) height="16" fill=(colour) fill-opacity="0.25" {}
                }
                @if let Some((x, width)) = bounds(state.ma_temp.get(train)).map(|ends| self.span(ends)) {
                    rect x=(x) y=(y) width=(width) height="16" fill="none" stroke=(colour) stroke-dasharray="4 3" {}
                }
                @if let Some(front) = state.front.get(train) {
                    @let (x, width) = self.span((state.rear.get(train).unwrap_or(front), front));
                    path d={ "M" (x + 1.0) " " (y + 3.0) "h" (width - 8.0) "l6 5l-6 5h" (8.0 - width) "Z" } fill=(colour) {}
                }
            }
            @if self.level >= 2 {
                (self.sections("TTD", self.instance.ttd(), state.state_ttd, top + 24.0 + LANE * trains as f64))
                (self.sections("VSS", self.instance.vss(), state.state_vss, top + 24.0 + LANE * (trains + 1) as f64))
            }
        }
    }

    fn all(&self, steps: &[(String, State)]) -> Markup {
        let (a, b) = self.instance.ends();
        let shown = &steps[..steps.len().min(MAX_STEPS)];
        let bottom = 22.0 + self.height() * shown.len() as f64;
        let content = html! {
            @for position in (a..=b).step_by(if b - a > 30 { 2 } else { 1 }) {
                text x=((self.x(position) + self.x(position + 1)) / 2.0) y="14" text-anchor="middle" font-size="10" fill="#555" { (position) }
            }
            @for (index, (caption, state)) in shown.iter().enumerate() { (self.draw(caption, state, 22.0 + self.height() * index as f64)) }
            text x="8" y=(bottom + 12.0) fill="#555" {
                "Solid: a train. Shaded: its authority. Dashed: the one computed for it."
                @if shown.len() < steps.len() { " The last " (steps.len() - shown.len()) " steps are not drawn." }
            }
        };
        canvas("The track, step by step", LEFT + TRACK + 16.0, bottom + 24.0, content)
    }
}

/// A trace, or the one state of a proof obligation's case.
pub fn of_case(case: &Value, reading: Reading) -> Option<Markup> {
    case.get("instance")?;
    if let Ok(Situation { level, instance, state, .. }) = Situation::deserialize(case) {
        return Some(Strip { instance: &instance, level }.all(&[(format!("A state of M{level}"), state)]));
    }
    let trace = Trace::deserialize(case).ok()?;
    let states = trace.run(&Development::new(reading, None)).ok()?;
    let captions = (1..).zip(&trace.steps).map(|(number, step)| format!("{number}. {}", step.event));
    let steps: Vec<_> = ["At first".to_owned()].into_iter().chain(captions).zip(states).collect();
    Some(Strip { instance: &trace.instance, level: trace.level }.all(&steps))
}
