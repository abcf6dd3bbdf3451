//! Which trains are one: trips that one vehicle works in turn, and portions that run coupled.

use std::collections::{HashMap, HashSet};

use railcheck_text::files::FileError;

use super::clock::DAY;
use super::draft::{Call, Draft};
use super::rules::{CoupledRule, Rules};

/// Portions that run as one train.
#[derive(Debug)]
pub struct Coupling {
    pub trains: Vec<u32>,
    /// Where they are together, in the order of their journey.
    pub stations: Vec<u32>,
}

#[derive(Debug, Default)]
pub struct Vehicles {
    /// Each pair is a train and one that its vehicle goes on as, after it has arrived.
    pub turns: Vec<(u32, u32)>,
    pub couplings: Vec<Coupling>,
    /// The couplings of each train that has some, by their place.
    couplings_of: HashMap<u32, Vec<usize>>,
    /// For a train, and the station where it begins or ends, the trains that it is linked with there.
    linked: HashMap<(u32, u32), HashSet<u32>>,
}

fn coupling(draft: &Draft, rule: &CoupledRule) -> Result<Coupling, String> {
    let trains: Vec<u32> = rule.trains.iter().map(|name| draft.trains.find("train", name)).collect::<Result<_, _>>()?;
    if trains.iter().collect::<HashSet<_>>().len() < 2 {
        return Err("a coupling needs two `trains` or more".to_owned());
    }
    let is_shared = |station: &u32| {
        trains.iter().all(|&train| draft.calls[train as usize].iter().any(|call| call.station == *station))
    };
    let mut stations: Vec<u32> =
        draft.calls[trains[0] as usize].iter().map(|call| call.station).filter(is_shared).collect();
    let place = |name: &String| {
        let station = draft.stations.find("station", name)?;
        stations
            .iter()
            .position(|&shared| shared == station)
            .ok_or_else(|| format!("not all these trains call at {name}"))
    };
    match rule.between.as_deref() {
        Some([a, b]) => {
            let a = place(a)?;
            let b = place(b)?;
            stations = stations[a.min(b)..=a.max(b)].to_vec();
        }
        Some(_) => return Err("`between` needs two stations".to_owned()),
        None if stations.is_empty() => return Err("these trains have no station in common".to_owned()),
        None => {}
    }
    Ok(Coupling { trains, stations })
}

/// Whether the first journey is over when the second begins.
fn is_over_before(first: &[Call], second: &[Call]) -> bool {
    first.last().zip(second.first()).is_some_and(|(end, start)| end.arrival <= start.departure)
}

impl Vehicles {
    pub fn new(draft: &Draft, rules: &Rules) -> Result<Self, FileError> {
        let mut vehicles = Self::default();
        for (place, spanned) in rules.coupled.iter().enumerate() {
            let coupling = coupling(draft, spanned.get_ref()).map_err(|cause| rules.error(spanned, cause))?;
            coupling.trains.iter().for_each(|&train| vehicles.couplings_of.entry(train).or_default().push(place));
            vehicles.couplings.push(coupling);
        }
        let calls = |train: u32| &draft.calls[train as usize][..];
        for &(from, to) in &draft.links {
            let Some((end, start)) = calls(from).last().zip(calls(to).first()) else { continue };
            // Of the runs of two trips on several days, only those are linked that are near in time.
            if end.arrival.abs_diff(start.departure) < DAY / 2 {
                vehicles.linked.entry((from, end.station)).or_default().insert(to);
                vehicles.linked.entry((to, start.station)).or_default().insert(from);
                vehicles.turns.push((from, to));
            }
        }
        let block = |train: u32| Some((draft.workings[train as usize].block?, draft.workings[train as usize].day));
        let mut in_blocks: Vec<u32> = (0..draft.calls.len() as u32).filter(|&train| block(train).is_some()).collect();
        in_blocks.sort_by_key(|&train| (block(train), calls(train).first().map(|call| call.departure)));
        let in_turn = in_blocks.windows(2).map(|pair| (pair[0], pair[1]));
        vehicles.turns.extend(in_turn.filter(|&(from, to)| block(from) == block(to)));
        vehicles.turns.retain(|&(from, to)| from != to && is_over_before(calls(from), calls(to)));
        vehicles.turns.sort_unstable();
        vehicles.turns.dedup();
        Ok(vehicles)
    }

    /// Whether two trains are coupled at a station.
    pub fn are_coupled(&self, draft: &Draft, [a, b]: [u32; 2], station: u32) -> bool {
        let [a, b] = [a, b].map(|train| draft.workings[train as usize]);
        let has_both = |&place: &usize| {
            self.couplings[place].trains.contains(&b.original) && self.couplings[place].stations.contains(&station)
        };
        !self.couplings.is_empty()
            && a.day == b.day
            && self.couplings_of.get(&a.original).is_some_and(|places| places.iter().any(has_both))
    }

    /// Whether two trains are one vehicle at a station, or parts of one.
    pub fn are_one(&self, draft: &Draft, [a, b]: [u32; 2], station: u32) -> bool {
        let block = |train: u32| draft.workings[train as usize].block;
        let calls = |train: u32| &draft.calls[train as usize][..];
        // A block whose trips overlap in time is not one vehicle, whatever the feed says.
        let are_of_one_block = block(a).is_some()
            && block(a) == block(b)
            && (is_over_before(calls(a), calls(b)) || is_over_before(calls(b), calls(a)));
        // Two portions that join or split are each linked with the train that they make.
        let are_linked = || {
            let links = self.linked.get(&(a, station)).zip(self.linked.get(&(b, station)));
            links.is_some_and(|(of_a, of_b)| of_a.contains(&b) || !of_a.is_disjoint(of_b))
        };
        are_of_one_block || !self.linked.is_empty() && are_linked() || self.are_coupled(draft, [a, b], station)
    }
}
