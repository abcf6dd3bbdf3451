//! Timetables that just miss one requirement.

use railcheck_harness::{Choices, Generator};
use railcheck_model::notation::Name;
use railcheck_model::tram::{Connection, Net, Plan, Stop, Trip};

use super::net::{break_net, replace_stop};
use super::service::{Draft, Service, Stay, unconstrained};
use super::{STOP_NAMES, foreign_stop, tram_name};

/// Changes the runs, for the requirements that are broken by scheduling. The net is fitted afterwards, so that the
/// other requirements go on holding.
fn reschedule(c: &mut Choices, draft: &mut Draft, requirement: usize) {
    let tram = c.below(draft.runs.len());
    let stops = draft.shape.stops;
    let run = &mut draft.runs[tram];
    let any = c.below(run.len());
    let last = run.len() - 1;
    match requirement {
        1 => run[any].from = run[any].to + u32::from(any == 0 && c.chance(50)),
        2 => run[last].to = 61,
        4 => {
            let stub = run[any..any + c.below(2)].to_vec();
            draft.runs.push(stub);
        }
        6 => {
            let stay = run[last];
            draft.runs.push(vec![Stay { from: 0, to: 1, ..stay }, Stay { stop: STOP_NAMES.len() - 1, from: 3, to: 4 }]);
        }
        9 => {
            let apart = |&(i, j): &(usize, usize)| !draft.shape.links.contains(&(i, j));
            // No stop is connected to itself, so there is always such a pair.
            let (i, j) =
                c.pick_any((0..stops).flat_map(|j| (0..=j).map(move |i| (i, j))).filter(apart)).unwrap_or((0, 0));
            draft.runs.push(vec![Stay { stop: i, from: 0, to: 1 }, Stay { stop: j, from: 3, to: 60 }]);
        }
        // A second tram a moment behind the first, so that there is something to exceed a limit with.
        8 | 12 | 13 => {
            let early = c.between(0, 1);
            let late = c.between(0, 2);
            let behind = |stay: &Stay| Stay { from: stay.from + late, to: stay.to + late, ..*stay };
            let mut twin: Vec<Stay> = run[..2].iter().map(behind).collect();
            twin[0].from = twin[0].from.saturating_sub(early);
            twin[1].to = if run[last].to == 60 { 60 } else { twin[1].to.min(60) };
            let twin = if c.chance(30) { draft.runs[tram].clone() } else { twin };
            draft.runs.extend(vec![twin; 1 + usize::from(c.chance(25))]);
            draft.tighten();
        }
        _ => {}
    }
}

/// Puts a tram in two places at once: it arrives before it has left, or has a second stay during another.
fn overlap(c: &mut Choices, draft: &mut Draft) -> Service {
    let tram = c.below(draft.runs.len());
    let at = 1 + c.below(draft.runs[tram].len() - 1);
    if c.chance(35) {
        draft.runs[tram][at].from = draft.runs[tram][at - 1].to - c.between(0, 1);
        return draft.finish(c);
    }
    // The extra stay stands alone while the net is fitted, so that it has room at its stop and makes no journey.
    let double = Stay { stop: c.below(draft.shape.stops), ..draft.runs[tram][at] };
    draft.runs.push(vec![double]);
    let net = draft.net(c);
    draft.runs.pop();
    draft.runs[tram].push(double);
    Service { timetable: draft.timetable(), net }
}

/// Changes one of the connections that `tighten` can change.
fn tighten_connection(c: &mut Choices, net: &mut Net, tighten: impl Fn(&Connection) -> Option<Connection>) {
    if let Some((old, new)) = c.pick_any(net.connections.iter().filter_map(|k| Some((k.clone(), tighten(k)?)))) {
        net.connections = std::mem::take(&mut net.connections).without(&old).with(new);
    }
}

fn near_miss(c: &mut Choices, requirement: usize) -> Service {
    let mut draft = Draft::new(c);
    if requirement == 11 {
        if c.chance(50) {
            return overlap(c, &mut draft);
        }
        draft.tighten();
    }
    reschedule(c, &mut draft, requirement);
    let Service { mut timetable, mut net } = draft.finish(c);
    let plan = c.pick(&timetable);
    match requirement {
        3 => {
            let namesake = timetable.iter().find(|other| **other != plan).cloned().unwrap_or_default();
            timetable = timetable.without(&namesake).with(Plan::new(plan.tram_id, namesake.trips));
        }
        5 if c.chance(50) => return unnamed_stop(Service { timetable, net }),
        5 => timetable = timetable.without(&plan).with(Plan::new(Name::EMPTY, plan.trips)),
        7 if c.chance(30) => timetable = Default::default(),
        7 | 10 => {
            let near = c.pick(&net.stops);
            let far = Stop::new(foreign_stop(), 1);
            net = Net::new(net.stops.with(far), net.connections.with(Connection::new(1, 1, 1, [near, far])));
            if requirement == 10 {
                // The new stop is served from a second new one, so that only the link to it is idle.
                let beyond = Stop::new("Y", 1);
                net = Net::new(net.stops.with(beyond), net.connections.with(Connection::new(2, 1, 1, [far, beyond])));
                let stays =
                    [Trip::new(far.stop_id, 0, 1), Trip::new(beyond.stop_id, 3, 4), Trip::new(far.stop_id, 6, 60)];
                timetable.insert(Plan::new(tram_name(draft.runs.len()), stays));
            }
        }
        8 => {
            if let Some(&stop) = c.pick_any(net.stops.iter().filter(|stop| stop.stop_capacity > 1)) {
                net = replace_stop(&net, stop, Stop { stop_capacity: stop.stop_capacity - 1, ..stop });
            }
        }
        11 => tighten_connection(c, &mut net, |k| Some(Connection { driving_time: k.driving_time + 1, ..k.clone() })),
        12 => tighten_connection(c, &mut net, |k| {
            (k.capacity > 1).then(|| Connection { capacity: k.capacity - 1, ..k.clone() })
        }),
        13 if c.chance(70) => {
            tighten_connection(c, &mut net, |k| Some(Connection { headway: k.headway + 1, ..k.clone() }))
        }
        1..=13 => {}
        _ => panic!("timetables have no requirement {requirement}"),
    }
    Service { timetable, net }
}

/// Gives the first stop the empty name, in the net and in the timetable.
fn unnamed_stop(Service { timetable, net }: Service) -> Service {
    let stop = net.stops[0];
    let rename =
        |&trip: &Trip| if trip.station_id == stop.stop_id { Trip { station_id: Name::EMPTY, ..trip } } else { trip };
    let timetable = timetable.iter().map(|p| Plan { trips: p.trips.iter().map(rename).collect(), ..*p }).collect();
    Service { timetable, net: replace_stop(&net, stop, Stop { stop_id: Name::EMPTY, ..stop }) }
}

pub(super) fn mixed(c: &mut Choices, requirement: Option<usize>) -> Service {
    match (c.weighted(&[7, 9, 2, 1, 1]), requirement) {
        (0, _) => Draft::new(c).finish(c),
        (1, Some(requirement)) => near_miss(c, requirement),
        (1 | 2, _) => {
            let requirement = 1 + c.weighted(&[1, 1, 1, 1, 1, 1, 1, 3, 1, 1, 3, 3, 3]);
            near_miss(c, requirement)
        }
        (3, _) => {
            let Service { timetable, net } = Draft::new(c).finish(c);
            let requirement = 1 + c.weighted(&[1, 1, 1, 3, 1, 1, 1, 1]);
            let net = break_net(c, &net, requirement);
            Service { timetable: if net.stops.is_empty() { Default::default() } else { timetable }, net }
        }
        _ => unconstrained(c),
    }
}

/// Timetables that miss `requirement`, from 1 to 13, by the smallest margin, or sit exactly on its limit.
pub fn near_miss_services(requirement: usize) -> Generator<Service> {
    Generator::new(move |c| near_miss(c, requirement))
}

/// Timetables that put one tram in two places at once.
pub fn overlapping_services() -> Generator<Service> {
    Generator::new(|c| {
        let mut draft = Draft::in_style(c, 70);
        overlap(c, &mut draft)
    })
}

/// Well-formed timetables, near misses of every requirement, ill-formed nets and unconstrained values.
pub fn services() -> Generator<Service> {
    Generator::new(|c| mixed(c, None))
}

/// As [`services`], with most near misses aimed at `requirement`.
pub fn services_around(requirement: usize) -> Generator<Service> {
    Generator::new(move |c| mixed(c, Some(requirement)))
}
