//! Inputs that meet the types and axioms of the lectures.
//!
//! They meet them both as printed and as corrected, so that an example stands whichever the author meant. The only
//! exception is the axiom or subtype that a finding is about.

use railcheck_generators::domain::{NetChange, PlanCase, Removal};
use railcheck_model::calls::Call;
use railcheck_model::domain::{
    Domain, ManagedNet, MarshallingState, Net, Route, Schedule, Sorts, StationVisit, Traffic,
};
use railcheck_model::notation::{Partial, Set, for_all};
use railcheck_model::{Erratum, Reading};

use super::whole_net;
use crate::domain::words::{film, has_repeats};

fn in_both_readings(k: &Sorts, holds: impl Fn(&Domain) -> Partial<bool>) -> bool {
    [Reading::PUBLISHED, Reading::CORRECTED].into_iter().all(|reading| holds(&Domain::new(reading, k)) == Ok(true))
}

/// Every axiom on units, networks, lines and stations, with the two of the top-down sketch.
fn meets_every_axiom(d: &Domain, net: &Net) -> Partial<bool> {
    Ok(d.meets_axioms(net)? && d.net_parts_are_disjoint(net) && d.line_ends_meet_stations(net)?)
}

fn is_net(k: &Sorts, net: &Net) -> bool {
    in_both_readings(k, |d| meets_every_axiom(d, net))
}

fn has_only_nets(k: &Sorts, mr: &ManagedNet) -> bool {
    mr.moments().all(|t| is_net(k, mr.at(t)))
}

/// A value of `TF'`: at every moment, the trains are on routes of a net.
fn has_only_rail_states(k: &Sorts, tf: &Traffic) -> bool {
    film(tf).into_iter().all(|state| {
        is_net(k, &state.net)
            && in_both_readings(k, |d| Ok(d.wf_rs(state) && for_all(state.trns.values(), |tr| d.is_rt(tr))?))
    })
}

fn is_traffic(k: &Sorts, tf: &Traffic) -> bool {
    has_only_rail_states(k, tf) && in_both_readings(k, |d| d.wf_tf(tf))
}

/// The call's sorts make one net.
pub fn sorts(call: &Call) -> bool {
    is_net(&call.constants.sorts, &whole_net(&call.constants.sorts))
}

/// The first argument is a net.
pub fn net(call: &Call) -> bool {
    is_net(&call.constants.sorts, call.argument(0))
}

/// The net is one but for where its lines end, which slides 810 and 831 each have an axiom for.
pub fn net_but_for_line_ends(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let net: &Net = call.argument(0);
    let without_lines = Net { lines: Set::new(), ..net.clone() };
    is_net(k, &without_lines)
        && in_both_readings(k, |d| Ok(d.lines_disjoint(net)? && d.lines_and_stations_disjoint(net)?))
}

/// The sorts make one net, though only as printed where the tracks of a station are concerned.
pub fn sorts_but_for_containment(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let readings = [Reading::PUBLISHED, Reading::CORRECTED.without(Erratum::ContainmentBrackets)];
    readings.into_iter().all(|reading| meets_every_axiom(&Domain::new(reading, k), &whole_net(k)) == Ok(true))
}

/// The steps meet the four route axioms other than that they are connected.
pub fn route_but_for_connection(call: &Call) -> bool {
    let steps: &Route = call.argument(0);
    sorts(call)
        && in_both_readings(&call.constants.sorts, |d| {
            Ok(d.route_not_empty(steps)
                && d.route_changes_unit(steps)
                && d.route_paths_possible(steps)?
                && d.route_in_a_network(steps)?)
        })
}

/// The first argument is a net at every moment.
pub fn nets_over_time(call: &Call) -> bool {
    has_only_nets(&call.constants.sorts, call.argument(0))
}

/// There is a net before the change, and one after it.
pub fn change(c: &NetChange) -> bool {
    is_net(&c.sorts, &c.before) && is_net(&c.sorts, &c.after)
}

/// The same, but for the top-down axiom that parts are disjoint.
pub fn change_but_for_the_sketch(c: &NetChange) -> bool {
    in_both_readings(&c.sorts, |d| {
        for_all([&c.before, &c.after], |net| Ok(d.meets_axioms(net)? && d.line_ends_meet_stations(net)?))
    })
}

/// The net is a well-formed managed net.
pub fn removal(c: &Removal) -> bool {
    has_only_nets(&c.sorts, &c.mr) && in_both_readings(&c.sorts, |d| d.wf_mr(&c.mr))
}

/// The first argument is a rail state at every moment.
pub fn rail_states_over_time(call: &Call) -> bool {
    has_only_rail_states(&call.constants.sorts, call.argument(0))
}

/// `TF_sat_SV` is given a well-formed traffic and a well-formed visit.
pub fn traffic_and_visit(call: &Call) -> bool {
    let k = &call.constants.sorts;
    let visit: &StationVisit = call.argument(3);
    is_traffic(k, call.argument(0)) && in_both_readings(k, |d| Ok(d.wf_sv(visit)))
}

/// The possible traffics are well formed, and so are those that the schedule lists.
pub fn traffics_and_schedule(call: &Call) -> bool {
    let possible: &Set<Traffic> = call.argument(0);
    let Schedule::Listed(scheduled) = call.argument(1) else { return false };
    possible.iter().chain(scheduled).all(|tf| is_traffic(&call.constants.sorts, tf))
}

/// No axiom speaks of marshalling states, so any would do. These also have no waggon in two places.
pub fn marshalling_states(call: &Call) -> bool {
    let is_real = |state: &MarshallingState| !has_repeats(state.incoming.iter().chain(&state.outgoing).flatten());
    call.arguments.iter().all(|argument| argument.get().is_some_and(is_real))
}

/// Nor does any speak of plans. This one has no waggon twice on either side.
pub fn plan(PlanCase { plan }: &PlanCase) -> bool {
    !has_repeats(plan.incoming.iter().flatten()) && !has_repeats(plan.outgoing.iter().flatten())
}
