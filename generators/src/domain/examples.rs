//! Small railways in which to look for the example of a finding.
//!
//! An example has to meet the axioms as printed, and few nets do, since no printed route gets beyond two units. A row
//! of halts does, and so does one that ends in a terminus. Trains here are one unit long for the same reason.

use railcheck_harness::{Choices, Generator};
use railcheck_model::calls::{Call, Constants, Value, named};
use railcheck_model::domain::{Kind, Path, Positions, RailState, Route, Schedule, Sorts, StationVisit, Traffic};
use railcheck_model::notation::{Name, Set};

use super::managed::NetChange;
use super::near_miss::misdirect;
use super::net::{Site, rails, route};
use super::traffic::LAST_TIME;
use crate::layout::{Layout, Pass, connector_name, track_name, train_name, unit_name};

fn call(name: &str, arguments: Vec<Value>, sorts: Sorts) -> Call {
    let function = named(name).next().unwrap_or_else(|| panic!("the lectures have no function {name}"));
    let mut constants = Constants::default();
    constants.sorts = sorts;
    Call { function, arguments, constants }
}

/// A row of halts whose last station is a switch with two parallel tracks behind it.
fn branch_line(c: &mut Choices) -> Site {
    let mut layout = Layout::halts(c);
    let terminus = layout.tracks.len() - 1;
    // The last halt gains a branch, which makes it the switch.
    let switch = layout.pieces.len() - 1;
    let branch = layout.connector();
    layout.pieces[switch].right.push(branch);

    let mut tracks = Vec::new();
    for from in layout.pieces[switch].right.clone() {
        let to = layout.connector();
        let unit = layout.piece(&[from], &[to], Some(terminus), false);
        tracks.push(smallvec::smallvec![Pass { unit, from, to }]);
    }
    layout.tracks[terminus] = tracks;
    Site::of(c, layout)
}

/// Calls of `TrkLs` for a track of a branch line.
pub fn tracks_of_a_branch_line() -> Generator<Call> {
    Generator::new(|c| {
        let Site { net, sorts, .. } = branch_line(c);
        let (station, observers) = c.pick(sorts.stations.pairs());
        let track = c.pick(&observers.tracks);
        call("DOMAIN.TrkLs", vec![Value::argument(net), Value::argument(station), Value::argument(track)], sorts)
    })
}

/// Branch lines on which a path of the switch is set, and then one that may be another.
pub fn switch_settings() -> Generator<NetChange> {
    Generator::new(|c| {
        let mut site = branch_line(c);
        let mut switches = site.sorts.units.iter().filter(|(_, unit)| unit.kind == Some(Kind::Junction));
        let (name, mut switch) = switches.next().cloned().expect("a branch line has a switch");
        let paths: Set<Path> = switch.states.iter().flatten().copied().collect();
        switch.states = paths.iter().map(|&path| Set::from([path])).collect();

        switch.state = c.pick(&switch.states);
        site.sorts.units.insert(name, switch.clone());
        let before = site.net.clone();
        switch.state = c.pick(&switch.states);
        let after = site.with_other_unit(&before, name, switch);
        NetChange { before, after, sorts: site.sorts }
    })
}

/// Calls of `SL_connection` in a row of halts of which one is one-way.
pub fn one_way_halts() -> Generator<Call> {
    Generator::new(|c| {
        let Site { net, mut sorts, .. } = Site::halts(c);
        let (station, observers) = c.pick(sorts.stations.pairs());
        misdirect(c, &mut sorts, &observers.units);
        call("DOMAIN.SL_connection", vec![Value::argument(station), Value::argument(c.pick(&net.lines))], sorts)
    })
}

/// Calls of `tracks_disjoint` where the first halt has two more tracks, on rails that need not be the station's.
pub fn further_tracks() -> Generator<Call> {
    Generator::new(|c| {
        let Site { net, mut sorts, .. } = Site::halts(c);
        let [x, y, z] = ["x", "y", "z"].map(Name::new);
        let [near, far] = ["near", "far"].map(Name::new);
        sorts.units.insert(near, rails([Path(x, y), Path(y, x)]));
        sorts.units.insert(far, rails([Path(y, z), Path(z, y)]));

        let tracks = Set::from([track_name(0, 1), track_name(0, 2)]);
        for &track in &tracks {
            sorts.tracks.insert(track, c.pick(&[[near].into(), [far].into(), [near, far].into()]));
        }
        if let Some(station) = sorts.stations.get_mut(&net.stations[0]) {
            station.tracks = station.tracks.union(&tracks);
            station.units = station.units.union(&c.subset([near, far], 30).into_iter().collect());
        }
        call("DOMAIN.tracks_disjoint", Vec::new(), sorts)
    })
}

/// Calls of `Us_Rts` for one-way plain rail, which may close into a ring.
pub fn rings() -> Generator<Call> {
    Generator::new(|c| {
        let length = 2 + c.below(4);
        let connectors = if c.chance(50) { length } else { length + 1 };
        let unit = |index| rails([Path(connector_name(index), connector_name((index + 1) % connectors))]);
        let units = (0..length).map(|index| (unit_name(index), unit(index))).collect();
        let sorts = Sorts { units, ..Sorts::default() };
        call("DOMAIN.Us_Rts", vec![Value::argument(sorts.units.dom())], sorts)
    })
}

impl Site {
    /// The state with a train on the track of one of the halts, or with no train.
    fn state_of_halts(&self, c: &mut Choices) -> RailState {
        let mut trns = Positions::new();
        if c.chance(70) {
            let track: Route = route(&c.pick(&self.layout.tracks)[0]);
            trns.insert(train_name(0), track);
        }
        RailState { net: self.net.clone(), trns }
    }

    /// A traffic that changes at most once, at an instant.
    fn lasting_traffic(&self, c: &mut Choices) -> Traffic {
        let first = self.state_of_halts(c);
        let then = self.state_of_halts(c);
        Traffic::new(first, [(c.between(0, LAST_TIME), then.clone(), then)])
    }

    /// A traffic whose train is there for one instant at most. As printed, no train can stay on plain rail.
    fn fleeting_traffic(&self, c: &mut Choices) -> Traffic {
        let empty = RailState { net: self.net.clone(), trns: Positions::new() };
        Traffic::new(empty.clone(), [(c.between(0, LAST_TIME), self.state_of_halts(c), empty)])
    }
}

/// Calls of `wf_TF` for a train that stands at a halt, and may then be at another.
pub fn trains_at_halts() -> Generator<Call> {
    Generator::new(|c| {
        let site = Site::halts(c);
        call("DOMAIN.wf_TF", vec![Value::argument(site.lasting_traffic(c))], site.sorts)
    })
}

/// Calls of `TF_sat_SV` for a stop at a halt, in a traffic that is well formed as printed.
pub fn stops_at_halts() -> Generator<Call> {
    Generator::new(|c| {
        let site = Site::halts(c);
        let traffic = site.fleeting_traffic(c);
        let station = c.pick(&site.net.stations);
        let arrival = c.between(0, LAST_TIME);
        let visit = StationVisit { arrival, depart: arrival + c.between(0, 2) };
        let arguments = vec![
            Value::argument(traffic),
            Value::argument(train_name(0)),
            Value::argument(station),
            Value::argument(visit),
        ];
        call("DOMAIN.TF_sat_SV", arguments, site.sorts)
    })
}

/// Calls of `new_SC` for traffics that are well formed as printed, and a schedule of some of them.
pub fn schedules_for_halts() -> Generator<Call> {
    Generator::new(|c| {
        let site = Site::halts(c);
        let possible: Set<Traffic> = c.list(1, 3, |c, _| site.fleeting_traffic(c)).into_iter().collect();
        let schedule = Schedule::Listed(c.subset(possible.iter().cloned(), 50).into_iter().collect());
        call("DOMAIN.new_SC", vec![Value::argument(possible), Value::argument(schedule)], site.sorts)
    })
}
