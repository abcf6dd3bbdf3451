//! Cases of the rescheduling report, made for comparison with the domain model.

use railcheck_harness::Generator;
use railcheck_model::notation::{Map, Name, Set};
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{DepInfo, Visit};

use crate::layout::train_name;
use crate::rescheduling::{Detail, NetworkCase, Scenario, feasible_scenarios, networks};

/// Networks that meet NETWORK1's axioms, and may have a line without access or a track in two stations.
pub fn loose_networks() -> Generator<NetworkCase> {
    networks().and_then(|c, NetworkCase { net, constants: mut k }| {
        let cut_off = |k: &mut railcheck_model::calls::Constants, cut: &dyn Fn(Name, Name) -> bool| {
            for ways in [&mut k.lines_in, &mut k.lines_out] {
                *ways = ways.iter().map(|(t, ways)| (*t, ways.such_that(|(_, line)| !cut(*t, *line)))).collect();
            }
        };
        match c.weighted(&[3, 1, 1]) {
            0 => {}
            1 => {
                let dangling = c.pick(&net.lines);
                cut_off(&mut k, &|_, line| line == dangling);
            }
            _ => {
                let shared = c.pick(k.track_route.pairs()).0;
                let other = c.pick(&net.stations);
                cut_off(&mut k, &|track, _| track == shared);
                k.tracks.insert(other, k.tracks.get(&other).cloned().unwrap_or_else(Set::new).with(shared));
            }
        }
        NetworkCase { net, constants: k }
    })
}

/// Timetables that lie wholly ahead, stretched so that trains rarely move in the same minute. Most demand that, and
/// allow one train on a line.
pub fn spaced_scenarios() -> Generator<Scenario> {
    feasible_scenarios(Detail::Units).and_then(|c, Scenario { mut tt, net, constants: mut k }| {
        let (staggered, separation) = [(true, 1), (false, 1), (false, 0)][c.weighted(&[6, 1, 1])];
        let delays: Map<Name, u32> = (0..4).map(|i| (train_name(i), if staggered { i as u32 } else { 0 })).collect();
        let stretch = |&((st, train), v): &((Name, Name), Visit)| {
            let at = |time: SchedTime| SchedTime::pending(4 * time.time + delays.get(&train).copied().unwrap_or(0));
            let leg = |info: DepInfo| {
                let planned = tt.visits.get(&(info.station, train)).map(|next| next.arr.time - v.dep.time);
                DepInfo { line_time: 4 * planned.unwrap_or(info.line_time), ..info }
            };
            ((st, train), Visit { arr: at(v.arr), dep: at(v.dep), dep_info: v.dep_info.map(leg), ..v })
        };
        tt.visits = tt.visits.iter().map(stretch).collect();
        tt.relations = Map::new();
        [k.min_dep_sep, k.min_arr_sep, k.min_arr_dep_sep, k.min_line_sep] = [separation; 4];
        if !c.chance(20) {
            k.line_capacity = k.line_capacity.keys().map(|&line| (line, 1)).collect();
        }
        Scenario { tt, net, constants: k }
    })
}
