//! Traces in which every event fires that can.

use railcheck_harness::explore::Limits;

use super::program::Machine;
use super::question::{Ending, Question};
use super::trace::Trace;
use super::walks::Walks;

/// Where the states are too many to search, so many random walks look for the events that are left.
const WALKS: u64 = 200;

/// Some traces, and what they lack.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cover {
    /// They break no invariant, but perhaps in the last step of one.
    pub traces: Vec<Trace>,
    /// The events that are in none of them.
    pub unfired: Vec<String>,
    /// Why those may be able to fire all the same. Without a reason, every reachable state was searched for them.
    pub doubt: Option<String>,
}

fn has(trace: &Trace, event: &str) -> bool {
    trace.steps.iter().any(|step| step.event == event)
}

impl Cover {
    fn add(&mut self, trace: Trace) {
        self.unfired.retain(|event| !has(&trace, event));
        self.traces.retain(|earlier| earlier.steps.iter().any(|step| !has(&trace, &step.event)));
        self.traces.push(trace);
    }
}

impl Machine {
    /// Shortest traces to one event after another. Random walks make up the `cases` traces that `walks` asks for.
    pub fn cover(&self, limits: Limits, walks: Walks) -> Cover {
        let mut cover =
            Cover { traces: Vec::new(), unfired: self.events().into_iter().map(str::to_owned).collect(), doubt: None };
        let mut is_searched = false;
        while !cover.unfired.is_empty() {
            let explored = self.explore(&Question::Fires(cover.unfired.clone()), limits, &|_| {});
            match explored.ending {
                Ending::Found(trace) if cover.unfired.iter().any(|event| has(&trace, event)) => cover.add(trace),
                ending => {
                    is_searched = matches!(ending, Ending::Complete);
                    let (low, high) = self.integers();
                    cover.doubt = match ending {
                        Ending::Complete => (!explored.cut.is_empty())
                            .then(|| format!("unbounded parameters were given only {low}..{high}")),
                        Ending::Incomplete(why) => Some(format!(
                            "the search ended after {} states, as {why}, and {WALKS} random walks followed",
                            explored.states
                        )),
                        _ => Some("the search did not end".to_owned()),
                    };
                    break;
                }
            }
        }
        // A walk that goes wrong is a run of the machine up to there.
        let walk = |number: u64| {
            let mut walk = self.walk(walks, number);
            walk.moves
                .truncate(walk.moves.len().saturating_sub(usize::from(walk.fault.is_some() && walk.moves.len() > 1)));
            self.trace(&walk.moves)
        };
        for number in 0..if is_searched { 0 } else { WALKS } {
            if cover.unfired.is_empty() {
                break;
            }
            let mut trace = walk(number);
            let firsts =
                cover.unfired.iter().filter_map(|event| trace.steps.iter().position(|step| step.event == *event));
            if let Some(last) = firsts.max() {
                trace.steps.truncate(last + 1);
                cover.add(trace);
            }
        }
        let more = (cover.traces.len() as u64..walks.search.cases).map(|number| walk(WALKS + number));
        cover.traces.extend(more.filter(|trace| !trace.steps.is_empty()).collect::<Vec<_>>());
        cover
    }
}
