//! Users' timetables: reading them, holding them against the corrected rules, and saying what is wrong.
//!
//! A reader gives a [`Draft`]. With the [`Rules`], that becomes a [`Railway`] of the rescheduling model, whose analyses
//! give the messages of an [`Assessment`]. A rule for which the data has no facts is not applied, and is named as such.
//! [`Railway::report`] can also propose a timetable that mends a delay, by the search in [`reschedule`].

mod adjustments;
mod applicability;
mod assessment;
mod case;
mod clock;
mod days;
mod delay;
mod directions;
mod draft;
mod drawing;
mod export;
pub mod gtfs;
mod kind;
mod lines;
mod messages;
mod names;
mod page;
mod passes;
mod passing;
mod planner_csv;
mod printer;
mod proposal;
mod railway;
mod railway_facts;
mod report;
pub mod reschedule;
mod rules;
mod running_map;
mod spreadsheet;
mod table;
mod tracks;
mod tram;
mod transfers;
mod unchecked;
mod vehicles;
mod wording;

pub use assessment::{Assessment, Conflict, Read, Unchecked};
pub use case::{StoredTimetable, read_case};
pub use clock::clock;
pub use delay::Delay;
pub use draft::Draft;
pub use kind::FileKind;
pub use planner_csv::read_csv;
pub use railway::Railway;
pub use report::{Report, Request};
pub use rules::Rules;
pub use running_map::{Mark, RunningMap};
pub use table::encoding;
pub use tram::assess_trams;
