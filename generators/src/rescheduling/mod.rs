//! Networks, timetables, adjustments and tabulated functions for the rescheduling schemes.

mod arguments;
mod dispatching;
mod disturbances;
mod near_miss;
mod network;
mod projection;
mod steps;
mod tables;
mod timetable;

pub use arguments::calls;
pub use dispatching::{Dispatching, dispatchings, distributable_scenarios};
pub use disturbances::{Disturbed, disturbed, disturbed_near_misses, small_disturbed};
pub use near_miss::{Aim, dispatched_scenarios, near_miss_scenarios, scenarios};
pub use network::{Detail, NetworkCase, near_miss_networks, networks, networks_around};
pub use projection::{PeriodCase, StationsCase, period_cases, stations_cases};
pub use steps::{Adjusted, Rescheduled, adjusted, rescheduled};
pub use tables::{Commuting, TablePair, Tables, commuting, table_pairs, tables};
pub use timetable::{Scenario, feasible_scenarios};
