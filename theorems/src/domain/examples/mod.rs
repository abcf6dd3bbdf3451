//! What the example of each finding has to be: a legal input, and one that shows the headline.

pub mod headline;
pub mod legal;

use railcheck_model::domain::{Net, Sorts};

/// The net that has every element of the sorts. A call that takes no net is judged as if it were about this one.
fn whole_net(k: &Sorts) -> Net {
    Net { units: k.units.dom(), lines: k.lines.dom(), stations: k.stations.dom() }
}
