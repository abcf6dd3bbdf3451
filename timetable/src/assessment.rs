//! What the analyses say of a timetable.

use std::collections::BTreeSet;

use railcheck_model::notation::{Name, Set};
use railcheck_model::rescheduling::analysis::{Breach, Message};
use railcheck_text::layout::{BAD, GOOD, KNOWN, STRONG, counted, printable, wrapped};
use serde::Serialize;

use super::wording::heading;
use super::{Delay, Railway};
use crate::running_map::{Mark, RunningMap};

/// How many messages of one rule the text shows, unless it is asked for all.
const SHOWN: usize = 20;

/// How much of the file was selected.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Read {
    /// The trains, as the file has them: before frequencies are written out or loops split.
    pub trips: u64,
    /// Their rows.
    pub calls: u64,
}

/// A rule that the data does not support, or not everywhere.
#[derive(Clone, Debug, Serialize)]
pub struct Unchecked {
    /// Its name.
    pub rule: &'static str,
    /// What is missing.
    pub reason: String,
}

/// One message, in the user's terms.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Conflict {
    /// The rule that is broken.
    pub rule: String,
    /// Where.
    pub station: Option<String>,
    /// When.
    pub time: Option<String>,
    /// Which trains.
    pub trains: Vec<String>,
    /// Their rows in the CSV file, or in `stop_times.txt`.
    pub rows: Vec<u64>,
    /// What is wrong.
    pub text: String,
}

/// What `timetable` prints.
#[derive(Debug, Default, Serialize)]
pub struct Assessment {
    /// How much was read.
    pub read: Read,
    /// What was assumed, worked out or left aside.
    pub notes: Vec<String>,
    /// The conflicts, by rule and time. After a delay, only those that it adds.
    pub messages: Vec<Conflict>,
    /// After a delay, the conflicts that it removes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub removed: Option<Vec<Conflict>>,
    /// The rules that were not applied everywhere.
    pub not_checked: Vec<Unchecked>,
    /// The timetable as a picture, if that was asked for.
    #[serde(skip)]
    pub map: Option<RunningMap>,
}

/// A conflict stays the same one when its times move.
fn identity(message: &Message) -> (String, Set<Name>, Name) {
    let place = match message.breach {
        Breach::HeadOn { line } => line,
        _ => message.station,
    };
    let is_of_first = matches!(message.breach, Breach::LineFull { .. });
    let is_ordered =
        matches!(message.breach, Breach::ArrivalDepartureSeparation { .. } | Breach::RelationBroken { .. });
    let rule = format!("{} {}", message.breach.rule(), is_ordered && message.trains.is_sorted());
    (rule, message.trains.iter().take(if is_of_first { 1 } else { usize::MAX }).copied().collect(), place)
}

impl Railway {
    fn conflict(&self, message: &Message) -> Conflict {
        Conflict {
            rule: message.breach.rule().to_owned(),
            station: Some(self.label(message.station)),
            time: message.time.map(|time| self.clock(time)),
            trains: message.trains.iter().map(|&train| self.label(train)).collect(),
            rows: message.trains.iter().filter_map(|&train| Some(self.call(message.station, train)?.0.row)).collect(),
            text: self.sentence(message),
        }
    }

    /// Runs the analyses. With delays, only what they add and remove is reported. The error is a delay that does not fit.
    pub fn assess(mut self, delays: &[Delay], with_map: bool) -> Result<Assessment, String> {
        let mut messages = self.messages();
        let mut removed = None;
        if !delays.is_empty() {
            let before: Vec<_> = messages.iter().map(|message| (identity(message), self.conflict(message))).collect();
            delays.iter().try_for_each(|delay| self.delay(delay))?;
            messages = self.messages();
            let old: BTreeSet<_> = before.iter().map(|(key, _)| key.clone()).collect();
            let new: BTreeSet<_> = messages.iter().map(identity).collect();
            let kept = messages.iter().filter(|message| old.contains(&identity(message)));
            let texts: BTreeSet<_> = before.iter().map(|(_, conflict)| &conflict.text).collect();
            let moved = kept.map(|message| self.conflict(message).text).filter(|text| !texts.contains(text));
            let notes: Vec<_> =
                moved.map(|text| format!("A conflict that was there before now reads: {text}")).collect();
            self.notes.extend(notes);
            messages.retain(|message| !old.contains(&identity(message)));
            removed =
                Some(before.into_iter().filter(|(key, _)| !new.contains(key)).map(|(_, conflict)| conflict).collect());
        }
        let conflicts: Vec<_> = messages.iter().map(|message| self.conflict(message)).collect();
        let mark = |(message, conflict): (&Message, &Conflict)| {
            Some(Mark { station: message.station, time: message.time?, text: conflict.text.clone() })
        };
        let marks = || messages.iter().zip(&conflicts).filter_map(mark).collect();
        let map =
            with_map.then(|| RunningMap::of_visits(&self.tt.visits, self.unit(), marks(), &|name| self.label(name)));
        Ok(Assessment {
            read: self.read,
            notes: self.notes,
            messages: conflicts,
            removed,
            not_checked: self.unchecked,
            map,
        })
    }
}

impl Conflict {
    /// What the messages of its rule have in common.
    pub fn heading(&self) -> &str {
        heading(&self.rule)
    }

    /// Such as `rows 4, 9`.
    pub fn place_in_file(&self) -> String {
        let rows: Vec<_> = self.rows.iter().map(u64::to_string).collect();
        if rows.is_empty() {
            String::new()
        } else {
            format!("row{} {}", if rows.len() > 1 { "s" } else { "" }, rows.join(", "))
        }
    }

    fn line(&self) -> String {
        let place: Vec<&str> = self.time.iter().chain(&self.station).map(String::as_str).collect();
        let colon = if place.is_empty() { "" } else { ": " };
        let rows = Some(self.place_in_file()).filter(|rows| !rows.is_empty());
        let line = format!(
            "{}{colon}{}{}",
            place.join(" "),
            self.text,
            rows.map_or_else(String::new, |rows| format!(" ({rows})"))
        );
        wrapped(&line.replace('\n', " "), 2, 6)
    }
}

impl Unchecked {
    /// The rule in words.
    pub fn heading(&self) -> &str {
        heading(self.rule)
    }
}

impl Assessment {
    /// Such as `3 conflicts in 92 trains with 1,481 calls`.
    pub fn totals(&self) -> String {
        let count = |conflicts: &[Conflict]| {
            if conflicts.is_empty() { "no conflict".to_owned() } else { counted(conflicts.len() as u64, "conflict") }
        };
        let size = format!("{} with {}", counted(self.read.trips, "train"), counted(self.read.calls, "call"));
        let open = self.not_checked.iter().map(|rule| rule.rule).collect::<BTreeSet<_>>().len() as u64;
        let size = if open > 0 { format!("{size}; {} not fully checked", counted(open, "rule")) } else { size };
        match &self.removed {
            Some(removed) => {
                format!("The delay adds {} and removes {}, in {size}", count(&self.messages), count(removed))
            }
            None => format!("Found {} in {size}", count(&self.messages)),
        }
    }

    /// For the terminal. Unless `in_full`, a rule with many messages shows only its first.
    pub fn text(&self, in_full: bool) -> String {
        let mut out: String = self.notes.iter().map(|note| wrapped(&format!("note: {note}"), 0, 6)).collect();
        let added = if self.removed.is_some() { "Added: " } else { "" };
        for (prefix, style, conflicts) in
            [(added, BAD, &self.messages[..]), ("Removed: ", GOOD, self.removed.as_deref().unwrap_or_default())]
        {
            for group in conflicts.chunk_by(|a, b| a.heading() == b.heading()) {
                let shown = if in_full { group.len() } else { group.len().min(SHOWN) };
                out += &format!("\n{style}{prefix}{}{style:#} ({})\n", printable(group[0].heading()), group.len());
                out.extend(group[..shown].iter().map(Conflict::line));
                out.extend(
                    (shown < group.len()).then(|| format!("  and {} more; --verbose lists all\n", group.len() - shown)),
                );
            }
        }
        if !self.not_checked.is_empty() {
            out += &format!("\n{KNOWN}Not checked, or not everywhere{KNOWN:#}\n");
            out.extend(
                self.not_checked.iter().map(|rule| wrapped(&format!("{}: {}", rule.heading(), rule.reason), 2, 4)),
            );
        }
        format!("{}\n{STRONG}{}.{STRONG:#}\n", out.trim_start_matches('\n'), self.totals())
    }
}
