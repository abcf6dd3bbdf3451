//! Users' timetables: reading them, holding them against the corrected rules, and saying what is wrong.
//!
//! A reader gives a [`Draft`]. With the [`Rules`], that becomes a [`Railway`] of the rescheduling model, whose analyses
//! give the messages of an [`Assessment`]. A rule for which the data has no facts is not applied, and is named as such.

mod assessment;
mod case;
mod clock;
mod delay;
mod draft;
pub mod gtfs;
mod kind;
mod lines;
mod messages;
mod page;
mod planner_csv;
mod railway;
mod rules;
mod running_map;
mod table;
mod tram;
mod wording;

pub use assessment::{Assessment, Conflict, Read, Unchecked};
pub use case::{StoredTimetable, read_case};
pub use clock::clock;
pub use delay::Delay;
pub use draft::Draft;
pub use kind::FileKind;
pub use planner_csv::read_csv;
pub use railway::Railway;
pub use rules::Rules;
pub use running_map::{Mark, RunningMap};
pub use table::encoding;
pub use tram::assess_trams;
