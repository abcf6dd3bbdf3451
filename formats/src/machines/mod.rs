//! What the runs of a project's own machine have shown: as text, JSON, a page, a graph, or traces for other tools.

mod dot;
mod itf;
mod page;
mod report;

pub use dot::{MOST_NODES, dot};
pub use itf::{ProjectTrace, write_trace};
pub use report::{Report, reachability, setup_in_words};
