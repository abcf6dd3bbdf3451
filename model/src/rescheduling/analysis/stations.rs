//! The rules within one station.

use super::super::time::{SchedTime, TimeInterval};
use super::super::{Station, Train, Visit, Visits};
use super::overlaps::{for_each_group, overlapping};
use super::{Analyser, Breach, Message, Outlet};
use crate::notation::{Int, minus};

type Entry = ((Station, Train), Visit);
type Event = (SchedTime, Train);

/// Reports what `found` gives for the events of different trains that are less than `least` apart, the first of them
/// pending.
fn too_close(
    pending: &[Event],
    others: &[Event],
    least: TimeInterval,
    out: &mut Outlet,
    found: impl Fn(Event, Event) -> Option<Message>,
) {
    let reach = Int::from(least) - 1;
    let around =
        |event: &Event, reach: Int| ((Int::from(event.0.time) - reach, Int::from(event.0.time) + reach), *event);
    let queries = pending.iter().filter(|(at, _)| least > 0 && at.is_pending()).map(|event| around(event, reach));
    let items = others.iter().map(|event| around(event, 0));
    overlapping(queries, items, out, |a, b| if a.1 == b.1 { None } else { found(*a, *b) });
}

fn gap(a: Event, b: Event) -> Int {
    minus(a.0.time, b.0.time).abs()
}

/// Reports like events, the earlier train first.
fn separate(st: Station, events: &[Event], least: TimeInterval, breach: impl Fn(Int) -> Breach, out: &mut Outlet) {
    too_close(events, events, least, out, |a, b| {
        let is_later = (a.0.time, a.1) > (b.0.time, b.1);
        let (first, second) = if is_later { (b, a) } else { (a, b) };
        // Two pending events each find the other, and the later one reports.
        (is_later || !b.0.is_pending()).then(|| Message::new(st, second.0.time, [first.1, second.1], breach(gap(a, b))))
    });
}

impl Analyser<'_> {
    pub(super) fn visit_times(&self, vs: &Visits, out: &mut Outlet) {
        let least = self.constants.min_stop_time;
        for &((st, tn), v) in vs {
            let gap = minus(v.dep.time, v.arr.time);
            if gap < 0 || v.arr.is_pending() && !v.dep.is_pending() {
                out.push(Message::new(st, v.dep.time, [tn], Breach::LeavesBeforeArriving));
            } else if v.dep.is_pending() && (1..least.into()).contains(&gap) {
                out.push(Message::new(st, v.dep.time, [tn], Breach::ShortStop { gap, least }));
            }
        }
    }

    pub(super) fn separation(&self, vs: &Visits, out: &mut Outlet) {
        let c = self.constants;
        for here in vs.pairs().chunk_by(|a, b| a.0.0 == b.0.0).filter(|here| here.len() > 1) {
            let st = here[0].0.0;
            let (arrivals, departures): (Vec<Event>, Vec<Event>) =
                here.iter().map(|&((_, tn), v)| ((v.arr, tn), (v.dep, tn))).unzip();
            separate(st, &arrivals, c.min_arr_sep, |gap| Breach::ArrivalSeparation { gap, least: c.min_arr_sep }, out);
            separate(
                st,
                &departures,
                c.min_dep_sep,
                |gap| Breach::DepartureSeparation { gap, least: c.min_dep_sep },
                out,
            );

            let least = c.min_arr_dep_sep;
            let mixed = |arr: Event, dep: Event| {
                let breach = Breach::ArrivalDepartureSeparation { gap: gap(arr, dep), least };
                Message::new(st, arr.0.time, [arr.1, dep.1], breach)
            };
            too_close(&arrivals, &departures, least, out, |arr, dep| Some(mixed(arr, dep)));
            too_close(&departures, &arrivals, least, out, |dep, arr| (!arr.0.is_pending()).then(|| mixed(arr, dep)));

            let leaving = here.iter().filter_map(|&((_, tn), v)| Some((v.dep_info?.line, (v.dep, tn)))).collect();
            for_each_group(
                leaving,
                |(line, _)| *line,
                |onto| {
                    let (line, least, events) = (onto[0].0, c.min_line_sep, onto.iter().map(|(_, event)| *event));
                    separate(
                        st,
                        &events.collect::<Vec<_>>(),
                        least,
                        |gap| Breach::LineSeparation { line, gap, least },
                        out,
                    );
                },
            );
        }
    }

    pub(super) fn tracks(&self, vs: &Visits, out: &mut Outlet) {
        for_each_group(
            vs.iter().collect(),
            |((st, _), v): &&Entry| (*st, v.track),
            |on_track| {
                let stays = on_track.iter().map(|&entry| ((entry.1.arr.time.into(), entry.1.dep.time.into()), entry));
                let due = stays.clone().filter(|(_, (_, v))| on_track.len() > 1 && v.arr.is_pending());
                overlapping(due, stays, out, |a, b| {
                    let is_later = (a.1.arr.time, a.0) > (b.1.arr.time, b.0);
                    let (first, second) = if is_later { (b, a) } else { (a, b) };
                    let &&((st, tn), v) = second;
                    // Two trains that are due each find the other, and the later one reports.
                    (is_later || !b.1.arr.is_pending()).then(|| {
                        Message::new(st, v.arr.time, [first.0.1, tn], Breach::TrackOccupied { track: v.track })
                    })
                });
            },
        );
    }
}
