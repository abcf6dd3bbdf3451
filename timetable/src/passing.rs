//! The stations that a train passes without a row, as far as the lines of the rules show them.

use std::collections::{BTreeMap, HashMap, HashSet};

use railcheck_text::files::FileError;
use railcheck_text::layout::counted;

use super::draft::{Call, Draft, MAX_CALLS, Timing, estimate_times};
use super::lines::{Ends, Lines, ends_of};
use super::rules::Rules;

/// The stations that the lines of the rules join to each station.
type Neighbours = BTreeMap<u32, Vec<u32>>;

/// The stations between two, on the way over the fewest lines. `None` if there is no way, or two equally short.
fn only_way(neighbours: &Neighbours, from: u32, to: u32) -> Option<Vec<u32>> {
    // For each station reached, the one before it, unless there are several.
    let mut before: HashMap<u32, Option<u32>> = HashMap::from([(from, None)]);
    let mut frontier = vec![from];
    while !frontier.is_empty() && !before.contains_key(&to) {
        let mut reached: HashMap<u32, Option<u32>> = HashMap::new();
        for station in frontier {
            for next in neighbours.get(&station)?.iter().filter(|next| !before.contains_key(next)) {
                reached.entry(*next).and_modify(|first| *first = None).or_insert(Some(station));
            }
        }
        frontier = reached.keys().copied().collect();
        before.extend(reached);
    }
    let mut way = Vec::new();
    let mut station = (*before.get(&to)?)?;
    while station != from {
        way.push(station);
        station = before[&station]?;
    }
    way.reverse();
    Some(way)
}

/// Finds the way of each run.
struct Router {
    neighbours: Neighbours,
    /// The names under which the timetable has each line of the rules.
    names: HashMap<Ends, HashSet<u32>>,
    ways: HashMap<(u32, u32), Vec<u32>>,
}

impl Router {
    fn passed(&mut self, from: &Call, to: &Call) -> &[u32] {
        if !self.neighbours.contains_key(&from.station) || from.station == to.station {
            return &[];
        }
        let search = || only_way(&self.neighbours, from.station, to.station).unwrap_or_default();
        let way = self.ways.entry((from.station, to.station)).or_insert_with(search);
        // A train that names its line is not on one that the timetable knows by other names only.
        let names = way.first().and_then(|&first| self.names.get(&ends_of(from.station, first)));
        let is_elsewhere = from.line.zip(names).is_some_and(|(line, names)| !names.contains(&line));
        if is_elsewhere { &[] } else { way }
    }
}

impl Draft {
    /// Gives a train a call at each station that lies between two of its own on the lines of the rules.
    pub(super) fn add_passed_stations(&mut self, lines: &Lines, rules: &Rules) -> Result<(), FileError> {
        let mut router = Router { neighbours: Neighbours::new(), names: HashMap::new(), ways: HashMap::new() };
        for (a, b) in lines.joined_stations() {
            router.neighbours.entry(a).or_default().push(b);
            router.neighbours.entry(b).or_default().push(a);
        }
        let Some(first_rule) = rules.lines.first().filter(|_| !router.neighbours.is_empty()) else { return Ok(()) };
        for run in self.calls.iter().flat_map(|calls| calls.windows(2)) {
            if let Some(line) = run[0].line {
                router.names.entry(ends_of(run[0].station, run[1].station)).or_default().insert(line);
            }
        }
        let mut total = self.calls.iter().map(Vec::len).sum::<usize>();
        let mut passing = Vec::new();
        for (train, calls) in self.calls.iter_mut().enumerate() {
            let mut all = Vec::from_iter(calls.first().copied());
            for run in calls.windows(2) {
                let passed = |&station: &u32| Call { station, track: None, timing: Timing::Passed, ..run[0] };
                all.extend(router.passed(&run[0], &run[1]).iter().map(passed));
                all.push(run[1]);
                if total + all.len() > MAX_CALLS + calls.len() {
                    let cause = format!(
                        "with the stations that trains pass, there are more calls than the limit of {MAX_CALLS}"
                    );
                    return Err(rules.error(first_rule, cause));
                }
            }
            if all.len() > calls.len() {
                total += all.len() - calls.len();
                estimate_times(&mut all, |_| None);
                *calls = all;
                passing.push(train);
            }
        }
        if let Some(&first) = passing.first() {
            self.notes.push(format!(
                "Taken to pass stations on the lines of the rules, where they have no row: {}, such as {}.",
                counted(passing.len() as u64, "train"),
                self.trains.names[first]
            ));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_way_is_taken_only_if_no_other_is_as_short() {
        // A ring of six stations.
        let ring: Neighbours = (0..6).map(|station| (station, vec![(station + 1) % 6, (station + 5) % 6])).collect();
        assert_eq!(
            [1, 2, 3, 4, 9].map(|to| only_way(&ring, 0, to)),
            [Some(vec![]), Some(vec![1]), None, Some(vec![5]), None]
        );
    }
}
