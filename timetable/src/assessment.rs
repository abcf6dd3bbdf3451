//! What the analyses say of a timetable.

use serde::Serialize;

use super::printer::Printer;
use super::running_map::RunningMap;
use super::wording::heading;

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
}

impl Unchecked {
    /// The rule in words.
    pub fn heading(&self) -> &str {
        heading(self.rule)
    }
}

impl Assessment {
    fn alone(&self) -> Printer<'_> {
        Printer { assessment: self, omitted: &[], proposal: None, map_before: None }
    }

    /// Such as `Found 3 conflicts in 92 trains with 1,481 calls`.
    pub fn totals(&self) -> String {
        self.alone().totals()
    }

    /// For the terminal. Unless `in_full`, repeats are grouped, and a rule with many messages shows only its first.
    pub fn text(&self, in_full: bool) -> String {
        self.alone().text(in_full)
    }

    /// Totals, the running map, the conflicts, and what was not checked. `command` repeats it.
    pub fn html(&self, title: &str, command: &str) -> String {
        self.alone().html(title, command)
    }
}
