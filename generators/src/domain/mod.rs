//! Nets, routes, traffics, schedules, yards and plans for Bjørner's domain model.

mod across;
mod arguments;
// Only the findings need these, so they are no part of the promised interface.
#[doc(hidden)]
pub mod examples;
mod managed;
mod near_miss;
mod net;
mod routes;
mod schedules;
mod traffic;
mod yards;

pub use across::{loose_networks, spaced_scenarios};
pub use arguments::calls;
pub use managed::{NetChange, Removal, removals, replacements, state_changes};
pub use near_miss::near_miss_nets;
pub use net::{NetCase, nets};
pub use routes::{RouteParts, figures_of_eight, route_parts};
pub use schedules::{Timetabled, timetabled};
pub use traffic::{TrafficCase, traffics};
pub use yards::{PlanCase, YardCase, crowded_yards, near_miss_yards, plans, side_humps, yards};
