//! Distributed train rescheduling, from Chris George, *Distributed Train Rescheduling*, UNU/IIST report 42, 1995, and
//! *A Theory of Distributing Train Rescheduling*. Section numbers are the report's.
//!
//! The schemes extend one another, so their functions are all methods of [`Rescheduling`]. TIME and DIST_MAP stand
//! alone. An overload has the type that it works on as a suffix, as in `delete_train_visits`.

mod adjustment;
pub mod analysis;
pub mod disruption;
pub mod dist_map;
mod dist_schedule0;
mod network0;
mod network1;
mod path;
mod project0;
mod route;
mod schedule0;
mod signatures;
pub mod tables;
pub mod time;
mod timetable0;
mod timetable1;
mod types;
mod unit;
mod unit_states;

pub use crate::calls::Constants;
pub use adjustment::{Adjustment, Step};
pub use dist_schedule0::{DispatchUnit, DistTT};
pub use network0::{Line, Station, Track};
pub use network1::{Axiom, LineType, Network};
pub use path::Path;
pub use route::Route;
pub(crate) use signatures::functions;
pub use types::{ArrInfo, DepInfo, Journey, Relation, Relations, TT, Train, TrainSet2, Visit, Visits};
pub use unit::{Connector, Unit};

use crate::{Erratum, Reading};

/// The schemes under one reading, with values for what they leave open.
#[derive(Clone, Copy, Debug)]
pub struct Rescheduling<'a> {
    reading: Reading,
    constants: &'a Constants,
}

impl<'a> Rescheduling<'a> {
    /// The schemes of both levels. Level 0 reads only its own part of the constants.
    pub fn new(reading: Reading, constants: &'a Constants) -> Self {
        Self { reading, constants }
    }

    #[inline]
    fn fixes(&self, erratum: Erratum) -> bool {
        self.reading.fixes(erratum)
    }
}
