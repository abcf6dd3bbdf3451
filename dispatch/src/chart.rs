//! A run as a sequence chart: a column for each process, and time downward.

use std::fmt;

use maud::{Markup, html};
use railcheck_model::notation::shown;
use railcheck_text::page::page;
use railcheck_text::svg::{CHARACTER, CONFLICT, PALETTE, canvas, round};
use serde::Serialize;

use crate::letters::{Content, Party};
use crate::world::{Event, World, home};

/// The characters between two columns of the text.
const TEXT_COLUMN: usize = 7;
const COLUMN: f64 = 110.0;
const ROW: f64 = 20.0;
const LEFT: f64 = 40.0;
const TOP: f64 = 44.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Ask,
    Deliver,
    Lose,
    Duplicate,
    Timeout,
    Answer,
}

#[derive(Clone, Debug, Serialize)]
struct Row {
    event: Kind,
    /// The place of a process among all. Both are the same unless the row is about a letter.
    from: usize,
    to: usize,
    text: String,
    /// The row in which the letter was sent, or `None` for the start.
    #[serde(skip)]
    sent_in: Option<usize>,
    #[serde(skip)]
    colour: &'static str,
}

/// A run, to be shown as text, as a picture or as JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Chart {
    processes: Vec<String>,
    steps: Vec<Row>,
}

/// The protocol stands out from the distribution and the exchange.
fn colour(content: &Content) -> &'static str {
    match content.round() {
        Some(round) => PALETTE[(round.request - 1) % (PALETTE.len() - 1)],
        None => "#777777",
    }
}

impl Chart {
    /// The chart of all that has happened.
    pub fn of(world: &World) -> Self {
        let parties = world.parties();
        let column = |party: Party| parties.partition_point(|&other| other < party);
        let note = |event, party, text| Row {
            event,
            from: column(party),
            to: column(party),
            text,
            sent_in: None,
            colour: "#222",
        };
        let mut sent_in = vec![None; world.letters.len()];
        let mut steps = Vec::new();
        for happening in &world.history {
            let of_letter = |event, place: usize, fate: &str| {
                let letter = &world.letters[place];
                let text = format!("{}{fate}", letter.content);
                let colour = colour(&letter.content);
                Row { event, from: column(letter.from), to: column(letter.to), text, sent_in: sent_in[place], colour }
            };
            let row = match &happening.event {
                Event::Ask(request) => {
                    let text = format!("request #{}: {}", request.number, shown(&request.step));
                    note(Kind::Ask, home(&world.setting, request), text)
                }
                Event::Deliver(letter) => of_letter(Kind::Deliver, *letter, ""),
                Event::Lose(letter) => of_letter(Kind::Lose, *letter, " is lost"),
                Event::Duplicate(letter) => of_letter(Kind::Duplicate, *letter, " is duplicated"),
                // A process that waits for no reply does nothing.
                Event::Timeout(_) if happening.letters.is_empty() => continue,
                Event::Timeout(party) => note(Kind::Timeout, *party, "timeout".to_owned()),
            };
            // A copy has been under way for as long as its original.
            sent_in[happening.letters.clone()].fill(if row.event == Kind::Duplicate {
                row.sent_in
            } else {
                Some(steps.len())
            });
            let party = parties[row.to];
            steps.push(row);
            for answer in &world.ledger.answers[happening.answers.clone()] {
                let verdict = if answer.is_accepted { "accepted" } else { "refused" };
                steps.push(note(Kind::Answer, party, format!("request #{} is {verdict}", answer.request)));
            }
        }
        Self { processes: parties.iter().map(Party::to_string).collect(), steps }
    }

    fn picture(&self, title: &str) -> Markup {
        let legend = across(self.processes.len() - 1) + LEFT;
        let longest = self.steps.iter().map(|row| row.text.chars().count()).max().unwrap_or(0);
        let bottom = down(self.steps.len());
        let content = html! {
            @for (column, name) in self.processes.iter().enumerate() {
                text x=(across(column)) y=(TOP - 1.2 * ROW) text-anchor="middle" font-weight="600" { (name) }
                line x1=(across(column)) y1=(TOP - ROW) x2=(across(column)) y2=(bottom) stroke="#bbb" {}
            }
            @for (place, row) in self.steps.iter().enumerate() {
                line x1=(across(row.to)) y1=(down(place)) x2=(legend - 6.0) y2=(down(place)) stroke="#eee" {}
                (row.mark(down(place)))
                text x=(legend) y=(down(place) + 4.0) fill=(row.colour) { (row.text) }
            }
        };
        canvas(title, legend + CHARACTER * longest as f64, bottom + ROW / 2.0, content)
    }

    /// As a picture.
    pub fn svg(&self, title: &str) -> String {
        self.picture(title).into_string() + "\n"
    }

    /// As a page, with some paragraphs above it.
    pub fn html(&self, title: &str, paragraphs: &[String]) -> String {
        page(title, html! { @for paragraph in paragraphs { p { (paragraph) } } figure { (self.picture(title)) } })
    }
}

fn across(column: usize) -> f64 {
    LEFT + COLUMN * column as f64
}

fn down(row: usize) -> f64 {
    TOP + ROW * row as f64
}

impl Row {
    /// A letter is an arrow from where it was sent. One that is lost or duplicated gets only part of the way.
    fn mark(&self, y: f64) -> Markup {
        let start = across(self.from);
        let start_y = self.sent_in.map_or(TOP - ROW, down);
        let end = across(self.to);
        let midway = round(start + 0.6 * (end - start));
        let angle = round((y - start_y).atan2(end - start).to_degrees());
        html! {
            @match self.event {
                Kind::Deliver => {
                    line x1=(start) y1=(start_y) x2=(end) y2=(y) stroke=(self.colour) {}
                    path d="M0 0L-8 -3.5V3.5Z" fill=(self.colour) transform={ "translate(" (end) " " (y) ") rotate(" (angle) ")" } {}
                }
                Kind::Lose | Kind::Duplicate => {
                    line x1=(start) y1=(start_y) x2=(midway) y2=(y) stroke=(self.colour) stroke-dasharray="4 3" {}
                    text x=(midway) y=(y + 5.0) text-anchor="middle" font-size="16" fill=(CONFLICT) {
                        (if self.event == Kind::Lose { "×" } else { "2" })
                    }
                }
                Kind::Ask | Kind::Timeout | Kind::Answer => circle cx=(end) cy=(y) r="4" fill=(self.colour) {}
            }
        }
    }

    /// The same in characters, within a line that has a bar for each process.
    fn draw(&self, line: &mut [char]) {
        let start = self.from * TEXT_COLUMN;
        let end = self.to * TEXT_COLUMN;
        if start == end {
            line[start] = '*';
            return;
        }
        line[start.min(end) + 1..start.max(end)].fill('-');
        line[if start < end { end - 1 } else { end + 1 }] = match self.event {
            Kind::Lose => 'x',
            Kind::Duplicate => '2',
            _ if start < end => '>',
            _ => '<',
        };
    }
}

/// As text. A letter stands in the line in which it arrives.
impl fmt::Display for Chart {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let head: String = self.processes.iter().map(|name| format!("{name:TEXT_COLUMN$}")).collect();
        f.write_str(head.trim_end())?;
        let width = (self.processes.len() - 1) * TEXT_COLUMN + 1;
        for row in &self.steps {
            let mut line: Vec<char> = (0..width).map(|at| if at % TEXT_COLUMN == 0 { '|' } else { ' ' }).collect();
            row.draw(&mut line);
            write!(f, "\n{}  {}", String::from_iter(line), row.text)?;
        }
        Ok(())
    }
}
