//! What `explore` saw.

use railcheck_text::layout::{BAD, GOOD, counted, grouped, wrapped};
use serde::Serialize;
use serde_json::Value;

/// How often one event fired.
#[derive(Clone, Debug, Serialize)]
pub struct EventCount {
    /// Its name.
    pub event: &'static str,
    /// In all.
    pub fired: u64,
    /// Those that changed the state.
    pub changed: u64,
}

/// The result of searching the reachable states of a machine.
#[derive(Clone, Debug, Serialize)]
pub struct ExplorationReport {
    /// The version of the format.
    pub format: u32,
    /// The machine.
    pub machine: String,
    /// `complete`, `incomplete`, `violation` or `deadlock`.
    pub result: &'static str,
    /// The distinct states seen, which are all of them only if it is complete.
    pub states: u64,
    /// The steps to the farthest of them.
    pub depth: u64,
    /// One entry for each event.
    pub events: Vec<EventCount>,
    /// Why it is not complete.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// A shortest trace to the violation or the deadlock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Value>,
    /// The same for readers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notation: Option<String>,
}

impl ExplorationReport {
    /// For the terminal.
    pub fn text(&self) -> String {
        let Self { machine, result, depth, .. } = self;
        let mut out = format!("{:>15} {:>15}  event\n", "fired", "changed state");
        for EventCount { event, fired, changed } in &self.events {
            let never = if *fired == 0 && self.reason.is_none() { " (never enabled)" } else { "" };
            out += &format!("{:>15} {:>15}  {event}{never}\n", grouped(*fired), grouped(*changed));
        }
        let states = counted(self.states, "state");
        out + &match (&self.reason, &self.notation) {
            (None, _) => {
                format!("\n{machine}: {GOOD}no violation and no deadlock{GOOD:#} in all {states}, to depth {depth}.\n")
            }
            (Some(reason), None) => {
                format!("\n{machine}: {BAD}incomplete{BAD:#} after {states}: {reason}. This is not a pass.\n")
            }
            (Some(reason), Some(trace)) => {
                format!("\n{machine}: {BAD}{result}{BAD:#}: {reason}. A shortest trace:\n{}", wrapped(trace, 2, 4))
            }
        }
    }
}
