//! Which trains go the same way through a station.
//!
//! Neither a CSV file nor a feed says so: a feed's `direction_id` holds only within one route. So two trains go the same
//! way if they come from the same side of the station, or leave on the same side. Two neighbours of a station lie on one
//! side if some train calls at the one on its way between the other and the station, as a stopping train does.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::draft::{Call, Draft};

/// How many stations along a journey are looked at for a neighbour on the same side.
const LOOKOUT: usize = 40;

/// A station, and one from which or to which a train runs directly.
type Approach = (u32, u32);

#[derive(Debug, Default)]
pub struct Sides {
    /// For an approach, another neighbour on the same side. Following these ends at one that stands for the side.
    same_as: HashMap<Approach, u32>,
}

impl Sides {
    pub fn new(draft: &Draft) -> Self {
        let stations = |calls: &Vec<Call>| calls.iter().map(|call| call.station).collect::<Vec<u32>>();
        let mut routes: BTreeSet<Vec<u32>> = draft.calls.iter().map(stations).collect();
        routes.extend(routes.clone().into_iter().map(|route| route.into_iter().rev().collect()));
        let approaches: HashSet<Approach> =
            routes.iter().flat_map(|route| route.windows(2)).map(|run| (run[0], run[1])).collect();
        let through: HashSet<&[u32]> = routes.iter().flat_map(|route| route.windows(3)).collect();

        let mut sides = Self::default();
        for route in &routes {
            for (index, run) in route.windows(2).enumerate() {
                let station = run[0];
                let next = run[1];
                for &further in route[index + 2..].iter().take(LOOKOUT).take_while(|&&further| further != station) {
                    // On a ring, a train comes round to the neighbour on the other side.
                    let is_opposite = through.contains(&[further, station, next][..]);
                    if approaches.contains(&(station, further)) && !is_opposite {
                        sides.join(station, next, further);
                    }
                }
            }
        }
        sides
    }

    fn side(&self, station: u32, mut neighbour: u32) -> u32 {
        while let Some(&other) = self.same_as.get(&(station, neighbour)) {
            neighbour = other;
        }
        neighbour
    }

    fn join(&mut self, station: u32, a: u32, b: u32) {
        let a = self.side(station, a);
        let b = self.side(station, b);
        if a != b {
            self.same_as.insert((station, a.max(b)), a.min(b));
        }
    }

    /// Whether two trains go the same way. Each is given by its calls, and the place among them of the one in question.
    pub fn go_the_same_way(&self, a: (&[Call], usize), b: (&[Call], usize)) -> bool {
        let side = |(calls, index): (&[Call], usize), step: isize| {
            let neighbour = calls.get(index.checked_add_signed(step)?)?;
            Some(self.side(calls[index].station, neighbour.station))
        };
        [-1, 1].into_iter().any(|step| side(a, step).is_some() && side(a, step) == side(b, step))
    }
}
