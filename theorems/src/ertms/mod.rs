//! The ERTMS development: its proof obligations, what they do not say, and how much each clause matters to them.

mod examples;
mod exploration;
mod findings;
mod meaning;
mod proof;
mod properties;
mod reachable;
mod remembered;
mod solving;
mod storage;
mod strength;
mod validation;
mod words;

use std::sync::Arc;

pub use exploration::{Conclusion, Explored, Exploring};
pub(crate) use findings::findings;
pub use properties::{PROPERTIES, Property};
use railcheck_harness::Obligation;
use railcheck_model::Reading;
use railcheck_model::ertms::Development;
pub use reachable::Reachable;
pub use strength::{Mutant, assess};
pub use validation::simulation;

pub(crate) fn obligations(reading: Reading) -> Vec<Obligation> {
    let development = Arc::new(Development::new(reading, None));
    let mut all = proof::obligations(&development);
    all.extend(validation::obligations(&development));
    all.extend(meaning::obligations(&development));
    all.extend(storage::obligations(&development));
    all.extend(solving::obligations(&development));
    all
}
