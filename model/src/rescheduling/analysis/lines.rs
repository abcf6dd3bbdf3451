//! The rules between stations.

use super::super::time::SchedTime;
use super::super::{Line, Rescheduling, Station, Train, Visits};
use super::overlaps::{for_each_group, overlapping, overlaps_of_each};
use super::{Analyser, Breach, Message, Outlet};
use crate::Reading;
use crate::notation::{Int, minus, plus};

/// One train on one line.
struct Run {
    train: Train,
    line: Line,
    from: Station,
    to: Station,
    leaves: SchedTime,
    /// Its departure plus its line time.
    due: Int,
    /// The arrival of its next visit, or `due` if there is none.
    arrives: Int,
}

impl Run {
    fn start(&self) -> Int {
        self.leaves.time.into()
    }
}

fn runs(vs: &Visits) -> Vec<Run> {
    let runs = vs.iter().filter_map(|&((from, train), v)| {
        let info = v.dep_info?;
        let due = plus(v.dep.time, info.line_time);
        let arrives = vs.get(&(info.station, train)).map_or(due, |next| next.arr.time.into());
        Some(Run { train, line: info.line, from, to: info.station, leaves: v.dep, due, arrives })
    });
    runs.collect()
}

impl Analyser<'_> {
    pub(super) fn following(&self, vs: &Visits, out: &mut Outlet) {
        for_each_group(
            runs(vs),
            |run| (run.line, run.from),
            |runs| {
                let (line, from) = (runs[0].line, runs[0].from);
                let leaving = || runs.iter().filter(|run| run.leaves.is_pending());
                let spans = |end: fn(&Run) -> Int| runs.iter().map(move |run| ((run.start(), end(run)), run));

                // Those that have left by a departure and arrive after it, and no sooner than the train that leaves.
                let behind = leaving().map(|run| ((run.due.max(run.start() + 1), run.start()), run));
                overlapping(behind, spans(|run| run.arrives), out, |run, ahead| {
                    (run.train != ahead.train).then(|| {
                        Message::new(from, run.leaves.time, [run.train, ahead.train], Breach::Overtaking { line })
                    })
                });

                let Some(&capacity) = self.constants.line_capacity.get(&line) else { return };
                // Counting first keeps a roomy line from costing a pair for every two trains on it.
                let under_way = || runs.iter().filter(|run| run.arrives > run.start());
                let [mut starts, mut ends] =
                    [Run::start, |run: &Run| run.arrives].map(|at| under_way().map(at).collect::<Vec<_>>());
                starts.sort_unstable();
                ends.sort_unstable();
                let others = |run: &Run| {
                    let count = |times: &[Int]| times.partition_point(|&time| time <= run.start());
                    count(&starts) - count(&ends) - usize::from(run.arrives > run.start())
                };
                let blocked = leaving().filter(|run| others(run) >= capacity as usize);
                let moments = blocked.map(|run| ((run.start() + 1, run.start()), run));
                overlaps_of_each(moments, spans(|run| run.arrives), out, |run, on_the_line, out| {
                    let mut trains = vec![run.train];
                    trains.extend(on_the_line.map(|ahead| ahead.train).filter(|&train| train != run.train));
                    out.push(Message::new(from, run.leaves.time, trains, Breach::LineFull { line, capacity }));
                });
            },
        );
    }

    pub(super) fn opposing(&self, vs: &Visits, out: &mut Outlet) {
        let scheme = Rescheduling::new(Reading::CORRECTED, self.constants);
        let dual: Vec<Run> = runs(vs).into_iter().filter(|run| scheme.is_dual(run.line) == Ok(true)).collect();
        // Each run stands at the end that it leaves, to be met, and if it is pending at the end that it heads for.
        let heading = dual.iter().filter(|run| run.leaves.is_pending()).map(|run| (run.to, true, run));
        let ends = dual.iter().map(|run| (run.from, false, run)).chain(heading).collect();
        for_each_group(
            ends,
            |(end, _, run)| (run.line, *end),
            |at_end| {
                let side = |inbound| at_end.iter().filter(move |entry| entry.1 == inbound).map(|entry| entry.2);
                let inbound = side(true).map(|run| ((run.start(), run.due), run));
                let outbound = side(false).map(|run| ((run.start(), run.arrives), run));
                overlapping(inbound, outbound, out, |run, other| {
                    // Two pending trains that each meet the other make one message, for the one that leaves later.
                    let mutual = other.leaves.is_pending()
                        && other.to == run.from
                        && run.start() <= other.due
                        && other.start() <= run.arrives;
                    let is_earlier = (run.start(), run.from, run.train) < (other.start(), other.from, other.train);
                    let breach = Breach::HeadOn { line: run.line };
                    (!(mutual && is_earlier))
                        .then(|| Message::new(run.from, run.leaves.time, [run.train, other.train], breach))
                });
            },
        );
    }

    pub(super) fn running_times(&self, vs: &Visits, out: &mut Outlet) {
        for &((st, tn), v) in vs {
            let Some((info, next)) = v.dep_info.and_then(|info| Some((info, vs.get(&(info.station, tn))?))) else {
                continue;
            };
            let gap = minus(next.arr.time, v.dep.time);
            if next.arr.is_pending() && gap != Int::from(info.line_time) {
                out.push(Message::new(
                    st,
                    v.dep.time,
                    [tn],
                    Breach::RunningTime { next: info.station, gap, line_time: info.line_time },
                ));
            }
        }
    }
}
