//! What the comments of the lectures talk about, worked out the way a train would. Nothing here calls a formula.
//!
//! A function gives `None` where the words do not apply, such as to a name that the sorts lack.

use std::collections::VecDeque;

use railcheck_model::domain::{
    Connector, Kind, MarshallingPlan, MarshallingState, Moment, Net, Path, RailState, Route, Sorts, StationVisit, Step,
    Traffic, Unit, Waggon,
};
use railcheck_model::notation::{Name, Set, order};

/// Every way across each of the units.
pub fn ways(k: &Sorts, units: &[Unit]) -> Option<Vec<Step>> {
    let mut ways = Vec::new();
    for &unit in units {
        for &path in k.units.get(&unit)?.states.iter().flatten() {
            if !ways.contains(&(unit, path)) {
                ways.push((unit, path));
            }
        }
    }
    Some(ways)
}

/// Each connector once for each of the units that has it, in order.
pub fn joints(k: &Sorts, units: &[Unit]) -> Option<Vec<Connector>> {
    let mut joints = Vec::new();
    for unit in units {
        joints.extend_from_slice(&k.units.get(unit)?.connectors);
    }
    order::sort(&mut joints);
    Some(joints)
}

/// The rails could be laid: no three of them meet.
pub fn can_be_laid(k: &Sorts, units: &[Unit]) -> Option<bool> {
    Some(joints(k, units)?.windows(3).all(|three| three[0] != three[2]))
}

/// The unit is of a known kind and has just two ends. It does not speak of a unit whose kind belies its connectors.
pub fn is_plain_rail(k: &Sorts, unit: Unit) -> Option<bool> {
    let unit = k.units.get(&unit)?;
    let ends_of_its_kind = match unit.kind {
        None => return Some(false),
        Some(Kind::Linear) => 2,
        Some(Kind::Junction) => 3,
        Some(Kind::Crossover) => 4,
    };
    (unit.connectors.len() == ends_of_its_kind).then_some(unit.connectors.len() == 2)
}

pub fn has_repeats<T: Ord>(items: impl IntoIterator<Item = T>) -> bool {
    let mut items: Vec<T> = items.into_iter().collect();
    order::sort(&mut items);
    items.windows(2).any(|pair| pair[0] == pair[1])
}

pub fn units_under(steps: &[Step]) -> Set<Unit> {
    steps.iter().map(|step| step.0).collect()
}

/// A train that makes these steps never has to jump.
pub fn is_gapless(steps: &[Step]) -> bool {
    let mut here = None;
    steps.iter().all(|&(_, Path(entry, exit))| here.replace(exit).is_none_or(|here| here == entry))
}

/// A train can make these steps without reversing.
pub fn is_travellable(k: &Sorts, steps: &[Step]) -> Option<bool> {
    let (units, mut left) = (units_under(steps), None);
    let ways = ways(k, &units)?;
    let goes_on = steps.iter().all(|step| ways.contains(step) && left.replace(step.0) != Some(step.0));
    Some(!steps.is_empty() && goes_on && is_gapless(steps) && can_be_laid(k, &units)?)
}

/// The ways that a train can go on to from `first`, and those themselves.
pub fn onward(ways: &[Step], mut first: Vec<Step>) -> Vec<Step> {
    let follows = |way: &Step, made: &[Step]| made.iter().any(|last| last.0 != way.0 && last.1.1 == way.1.0);
    while let Some(&next) = ways.iter().find(|way| !first.contains(way) && follows(way, &first)) {
        first.push(next);
    }
    first
}

/// The connectors that a train can get to from `starts`, on these units and without reversing.
pub fn reachable(k: &Sorts, units: &[Unit], starts: &[Connector]) -> Option<Set<Connector>> {
    let ways = ways(k, units).filter(|_| can_be_laid(k, units) == Some(true))?;
    let arrivals = onward(&ways, ways.iter().filter(|way| starts.contains(&way.1.0)).copied().collect());
    Some(arrivals.iter().map(|(_, path)| path.1).collect())
}

/// From where to where a train can run over all of some plain rail. It speaks of neither switches nor rings.
pub fn runs(k: &Sorts, units: &[Unit]) -> Option<Vec<Path>> {
    let ways = ways(k, units)?;
    let is_plain = |&(unit, Path(entry, exit)): &Step| {
        entry != exit && k.units.get(&unit).is_some_and(|u| u.connectors == Set::from([entry, exit]))
    };
    (ways.iter().all(is_plain) && can_be_laid(k, units)?).then_some(())?;
    let mut runs = Vec::new();
    for &(mut unit, Path(start, mut here)) in &ways {
        let mut passed = 1;
        while let Some(&(next, Path(_, exit))) = ways.iter().find(|(next, path)| *next != unit && path.0 == here) {
            (unit, here, passed) = (next, exit, passed + 1);
            (passed <= units.len()).then_some(())?;
        }
        runs.extend((passed == units.len()).then_some(Path(start, here)));
    }
    Some(runs)
}

/// Whether a train can run the whole line, from one station and to another where they are named.
pub fn leads(k: &Sorts, from: Option<Name>, line: Name, to: Option<Name>) -> Option<bool> {
    let edge = |station: Option<Name>| match station {
        Some(station) => joints(k, &k.stations.get(&station)?.units).map(Some),
        None => Some(None),
    };
    let (from, to) = (edge(from)?, edge(to)?);
    let is_on = |edge: &Option<Vec<Connector>>, c| edge.as_ref().is_none_or(|edge| edge.contains(c));
    Some(runs(k, k.lines.get(&line)?)?.iter().any(|Path(start, end)| is_on(&from, start) && is_on(&to, end)))
}

/// The units of each of the net's lines, and of each of its stations.
pub fn parts<'a>(k: &'a Sorts, net: &Net) -> Option<[Vec<&'a Set<Unit>>; 2]> {
    let lines = net.lines.iter().map(|line| k.lines.get(line)).collect::<Option<_>>()?;
    Some([lines, net.stations.iter().map(|s| Some(&k.stations.get(s)?.units)).collect::<Option<_>>()?])
}

/// Some unit is in two lines, or in two stations.
pub fn parts_overlap(k: &Sorts) -> bool {
    has_repeats(k.lines.values().flatten()) || has_repeats(k.stations.values().flat_map(|station| &station.units))
}

/// Two of the units have more than one connector in common.
pub fn meet_twice(k: &Sorts, units: &[Unit]) -> Option<bool> {
    let mut pairs = Vec::new();
    for unit in units {
        let connectors = &k.units.get(unit)?.connectors;
        for (index, first) in connectors.iter().enumerate() {
            pairs.extend(connectors[index + 1..].iter().map(|second| [first, second]));
        }
    }
    Some(has_repeats(pairs))
}

/// The sorts have two lines, two stations and two units, without which slide 810 demands nothing.
pub fn has_two_of_each(k: &Sorts) -> bool {
    k.lines.len() >= 2 && k.stations.len() >= 2 && k.units.len() >= 2
}

/// No unit is used twice. Of parts that are apart but stray from their whole, the words say nothing.
pub fn are_apart(parts: &[&Set<Unit>], whole: &Set<Unit>) -> Option<bool> {
    let units = || parts.iter().copied().flatten();
    if has_repeats(units()) { Some(false) } else { units().all(|unit| whole.has(unit)).then_some(true) }
}

/// No lines or stations have come or gone but closed ones. It does not speak of one that takes another's place.
pub fn only_closed_ones_differ(k: &Sorts, before: &Net, after: &Net, lines: bool, stations: bool) -> Option<bool> {
    let alone = |of: &Net, other: &Net| Net {
        units: Set::new(),
        lines: of.lines.such_that(|line| lines && !other.lines.has(line)),
        stations: of.stations.such_that(|station| stations && !other.stations.has(station)),
    };
    let [gone, come] = [alone(before, after), alone(after, before)];
    (gone == Net::default() || come == Net::default()).then_some(())?;
    let units = [parts(k, &gone)?, parts(k, &come)?].into_iter().flatten().flatten().flatten();
    Some(units.map(|unit| Some(k.units.get(unit)?.state.len())).sum::<Option<usize>>()? == 0)
}

/// The states of a traffic, one after another.
pub fn film(tf: &Traffic) -> Vec<&RailState> {
    tf.moments().map(|t| tf.at(t)).collect()
}

/// Throughout the visit, the train is on a track of the station of this name.
pub fn makes_the_visit(k: &Sorts, tf: &Traffic, train: Name, name: Name, visit: &StationVisit) -> Option<bool> {
    (visit.arrival <= visit.depart && visit.depart - visit.arrival < 100).then_some(())?;
    // A traffic changes only at whole times, so a look at each and just after it misses nothing.
    let stay = (visit.arrival..visit.depart).map(Moment::at).flat_map(|t| [t, t.just_after()]);
    let mut stands = true;
    for state in stay.chain([Moment::at(visit.depart)]).map(|t| tf.at(t)) {
        let stations = state.net.stations.iter().map(|s| k.stations.get(s)).collect::<Option<Vec<_>>>()?;
        let tracks = stations.iter().filter(|station| station.name == name).flat_map(|station| &station.tracks);
        let tracks = tracks.map(|track| k.tracks.get(track)).collect::<Option<Vec<_>>>()?;
        let is_on_a_track = |at: &Route| tracks.iter().any(|track| at.iter().all(|step| track.has(&step.0)));
        stands &= state.trns.get(&train).is_some_and(is_on_a_track);
    }
    Some(stands)
}

/// Each of the routes, gone on by each of the `ways` that a train can take next.
pub fn one_unit_on(routes: &[Route], ways: &[Step]) -> Vec<Route> {
    let mut longer = Vec::new();
    for route in routes {
        let Some(&(unit, Path(_, here))) = route.last() else { continue };
        for &way in ways.iter().filter(|way| way.0 != unit && way.1.0 == here) {
            longer.push(route.iter().copied().chain([way]).collect());
        }
    }
    longer
}

/// How far a train has rolled.
pub struct Roll {
    /// How many units its front has entered.
    pub entered: usize,
    /// How many its rear has left.
    pub left: usize,
}

/// Drives the train on over the rails, by less than its new length, and gives each distance that brings it to `new`.
pub fn rolls(k: &Sorts, old: &[Step], new: &[Step]) -> Option<Vec<Roll>> {
    (is_travellable(k, old)? && is_travellable(k, new)?).then_some(())?;
    let ways: Set<Step> = new.iter().copied().collect();
    let mut stretched = vec![old.to_vec()];
    let mut rolls = Vec::new();
    for entered in 0..new.len() {
        for train in &stretched {
            let mut train = VecDeque::from(train.clone());
            let mut left = 0;
            while train.len() > new.len() {
                train.pop_front();
                left += 1;
            }
            if train == new {
                rolls.push(Roll { entered, left });
            }
        }
        stretched = one_unit_on(&stretched, &ways);
    }
    Some(rolls)
}

/// One waggon, and no more, has left the front of an incoming train for the end of an outgoing one.
pub fn is_one_push(before: &MarshallingState, after: &MarshallingState) -> Option<bool> {
    let waggons = |ms: &MarshallingState| ms.incoming.iter().chain(&ms.outgoing).flatten().copied().collect::<Vec<_>>();
    (!has_repeats(waggons(before)) && !before.outgoing.has(&Vec::new())).then_some(())?;
    let (shortened, grown) = (before.incoming.difference(&after.incoming), after.outgoing.difference(&before.outgoing));
    let ([shortened], [grown]) = (&shortened[..], &grown[..]) else { return Some(false) };
    let (Some((pushed, rest)), Some((arrived, waiting))) = (shortened.split_first(), grown.split_last()) else {
        return Some(false);
    };
    let was_waiting: Set<Vec<Waggon>> = [waiting.to_vec()].into_iter().filter(|body| !body.is_empty()).collect();
    Some(
        pushed == arrived
            && after.incoming.has(&rest.to_vec())
            && after.incoming.iter().all(|body| body == rest || before.incoming.has(body))
            && before.outgoing.difference(&after.outgoing) == was_waiting,
    )
}

/// A shunter who pushes over any front waggon that is wanted next makes all the outgoing trains.
pub fn can_be_shunted(plan: &MarshallingPlan) -> Option<bool> {
    (!has_repeats(plan.incoming.iter().flatten()) && !plan.outgoing.has(&Vec::new())).then_some(())?;
    let mut waiting: Vec<&[Waggon]> = plan.incoming.iter().map(Vec::as_slice).collect();
    let mut wanted: Vec<&[Waggon]> = plan.outgoing.iter().map(Vec::as_slice).collect();
    while let Some((from, to)) = (0..waiting.len())
        .flat_map(|from| (0..wanted.len()).map(move |to| (from, to)))
        .find(|&(from, to)| !waiting[from].is_empty() && waiting[from].first() == wanted[to].first())
    {
        (waiting[from], wanted[to]) = (&waiting[from][1..], &wanted[to][1..]);
    }
    Some(wanted.iter().all(|rest| rest.is_empty()))
}
