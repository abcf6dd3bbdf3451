//! That the short notation of an example hides nothing that matters.

use railcheck_generators::tram::nets;
use railcheck_harness::{Obligation, obligation};
use railcheck_model::notation::shown;
use railcheck_model::tram::{Connection, Net, Stop};

use crate::source::Source::TramReport;

/// The same net, but each connection takes its ends to hold one tram more.
fn with_larger_ends(net: &Net) -> Net {
    let larger = |stop: &Stop| Stop { stop_capacity: stop.stop_capacity + 1, ..*stop };
    let changed =
        |connection: &Connection| Connection { stops: connection.stops.iter().map(larger).collect(), ..*connection };
    Net { stops: net.stops.clone(), connections: net.connections.iter().map(changed).collect() }
}

pub fn tells_ends_apart() -> Obligation {
    obligation("tram/notation-tells-ends-apart")
        .sanity()
        .source(TramReport, "§3.3")
        .says("Two nets that differ only in the capacities of the ends of their connections are written differently.")
        .given(nets(), |c| with_larger_ends(&c.net) != c.net)
        .then(|c| shown(&with_larger_ends(&c.net)).to_string() != shown(&c.net).to_string())
}
