//! Nets.

use railcheck_harness::{Choices, Generator};
use railcheck_model::notation::{Name, Set};
use railcheck_model::tram::{Connection, Net, Stop};

use super::{foreign_stop, stop_name};
use crate::case;

case! {
    /// A net, which need not be well formed.
    NetCase { net: Net } from nets()
}

/// A connected graph on the stops `0..stops`. A link has its lower end first.
pub(super) struct Shape {
    pub stops: usize,
    pub links: Vec<(usize, usize)>,
}

/// A line, a star, a ring or a mesh. Most are small, so that trams meet.
pub(super) fn shape(c: &mut Choices) -> Shape {
    let stops = 2 + c.weighted(&[4, 5, 3, 2, 1]);
    let line = (1..stops).map(|i| (i - 1, i));
    let links = match c.below(if stops > 2 { 4 } else { 1 }) {
        0 => line.collect(),
        1 => (1..stops).map(|i| (0, i)).collect(),
        2 => line.chain([(0, stops - 1)]).collect(),
        _ => line.chain(c.subset((2..stops).flat_map(|j| (0..j - 1).map(move |i| (i, j))), 35)).collect(),
    };
    Shape { stops, links }
}

fn well_formed(c: &mut Choices) -> Net {
    let shape = shape(c);
    let stops: Vec<Stop> = (0..shape.stops).map(|i| Stop::new(stop_name(i), c.between(1, 3))).collect();
    let connection = |&(i, j): &(usize, usize)| {
        Connection::new(c.between(1, 3), c.between(1, 9), c.between(1, 4), [stops[i], stops[j]])
    };
    Net { connections: shape.links.iter().map(connection).collect(), stops: stops.into_iter().collect() }
}

/// The net with `new` for `old` everywhere.
pub(super) fn replace_stop(net: &Net, old: Stop, new: Stop) -> Net {
    let replace = |stops: &Set<Stop>| stops.iter().map(|&stop| if stop == old { new } else { stop }).collect();
    let connections = net.connections.iter().map(|k| Connection { stops: replace(&k.stops), ..*k }).collect();
    Net { stops: replace(&net.stops), connections }
}

/// Breaks one requirement of a well-formed net, and no other.
pub(super) fn break_net(c: &mut Choices, net: &Net, requirement: usize) -> Net {
    let stop = c.pick(&net.stops);
    let connection = c.pick(&net.connections);
    let stranger = Stop::new(foreign_stop(), 1);
    let Net { stops, connections } = net.clone();
    let spur = |to: Stop| Connection::new(1, 1, 1, [stop, to]);
    match requirement {
        1 => {
            let namesake = Stop::new(c.pick(&net.stops).stop_id, 4 + stop.stop_capacity);
            Net::new(stops.with(namesake), connections.with(spur(namesake)))
        }
        2 => replace_stop(net, stop, Stop::new(stop.stop_id, 0)),
        3 => Net::new(stops, connections.with(Connection { headway: connection.headway + 1, ..connection })),
        4 => match c.below(3) {
            0 => Net::new(stops, connections.with(spur(stop))),
            1 => Net::new(stops, connections.with(Connection::new(1, 1, 1, []))),
            _ => Net::new(
                stops.with(stranger),
                connections.with(Connection::new(1, 1, 1, connection.stops.with(stranger))),
            ),
        },
        5 => {
            let mut zeroed = connection.clone();
            *[&mut zeroed.capacity, &mut zeroed.driving_time, &mut zeroed.headway][c.below(3)] = 0;
            Net::new(stops, connections.without(&connection).with(zeroed))
        }
        6 => Net::new(stops.with(stranger), connections),
        7 => Net::new(stops, connections.with(spur(stranger))),
        8 => Net::default(),
        _ => panic!("nets have no requirement {requirement}"),
    }
}

/// A name from a few, so that names collide, and sometimes the empty one.
pub(super) fn any_stop_name(c: &mut Choices) -> Name {
    if c.chance(6) { Name::EMPTY } else { stop_name(c.below(4)) }
}

pub(super) fn any_stop(c: &mut Choices) -> Stop {
    Stop::new(any_stop_name(c), c.between(0, 2))
}

pub(super) fn any_connection(c: &mut Choices, known: &[Stop]) -> Connection {
    let ends = c.list(0, 3, |c, _| if known.is_empty() || c.chance(15) { any_stop(c) } else { c.pick(known) });
    Connection::new(c.between(0, 3), c.between(0, 3), c.between(0, 3), ends.into_iter().collect::<Set<_>>())
}

pub(super) fn unconstrained(c: &mut Choices) -> Net {
    let stops = c.list(0, 4, |c, _| any_stop(c));
    let connections = c.list(0, 3, |c, _| any_connection(c, &stops));
    Net { stops: stops.into_iter().collect(), connections: connections.into_iter().collect() }
}

pub(super) fn mixed(c: &mut Choices, requirement: Option<usize>) -> Net {
    let kind = c.weighted(&[8, 7, 2, 1, 2]);
    if kind == 4 {
        return unconstrained(c);
    }
    let net = well_formed(c);
    match (kind, requirement) {
        (0, _) => net,
        (1, Some(requirement)) => break_net(c, &net, requirement),
        (1 | 2, _) => {
            let requirement = 1 + c.below(8);
            break_net(c, &net, requirement)
        }
        _ => replace_stop(&net, net.stops[0], Stop { stop_id: Name::EMPTY, ..net.stops[0] }),
    }
}

const SMALL_SCOPE: &str = "every net over the stops A(cap 0), A(cap 1), B(cap 1) and \"\"(cap 1) with up to two \
                           connections, whose figures are 1 but for at most one 0";

fn small(c: &mut Choices) -> Net {
    let pool = [Stop::new("A", 1), Stop::new("B", 1), Stop::new("A", 0), Stop::new("", 1)];
    let stops = |c: &mut Choices| c.subset(pool, 50).into_iter().collect::<Set<_>>();
    let connections = c.list(0, 2, |c, _| {
        let [capacity, driving_time, headway] = c.pick(&[[1, 1, 1], [0, 1, 1], [1, 0, 1], [1, 1, 0]]);
        Connection::new(capacity, driving_time, headway, stops(c))
    });
    Net { stops: stops(c), connections: connections.into_iter().collect() }
}

/// Lines, stars, rings and meshes of two to six stops that meet all eight requirements.
pub fn well_formed_nets() -> Generator<NetCase> {
    Generator::new(|c| NetCase { net: well_formed(c) })
}

/// Nets that break `requirement`, from 1 to 8, and no other.
pub fn near_miss_nets(requirement: usize) -> Generator<NetCase> {
    well_formed_nets().and_then(move |c, case| NetCase { net: break_net(c, &case.net, requirement) })
}

/// Any small value of the type.
pub fn unconstrained_nets() -> Generator<NetCase> {
    Generator::new(|c| NetCase { net: unconstrained(c) })
}

/// Well-formed nets, near misses and unconstrained nets.
pub fn nets() -> Generator<NetCase> {
    Generator::new(|c| NetCase { net: mixed(c, None) }).within(SMALL_SCOPE, |c| NetCase { net: small(c) })
}

/// As [`nets`], with most near misses aimed at `requirement`.
pub fn nets_around(requirement: usize) -> Generator<NetCase> {
    Generator::new(move |c| NetCase { net: mixed(c, Some(requirement)) })
        .within(SMALL_SCOPE, |c| NetCase { net: small(c) })
}
