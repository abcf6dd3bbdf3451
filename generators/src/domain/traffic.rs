//! Trains that move over a net.

use railcheck_harness::{Choices, Generator};
use railcheck_model::domain::{ManagedNet, Moment, Net, RailState, Route, Sorts, Traffic};

use super::net::{Site, route};
use crate::case;
use crate::layout::train_name;

/// Things happen at the times from 0 to this, or just after them.
pub(super) const LAST_TIME: u32 = 2;

case! {
    /// A traffic with the sorts that its names belong to.
    TrafficCase { tf: Traffic, sorts: Sorts } from traffics()
}

impl Site {
    /// Where one train is before time 0, at it, after it, and so on. `faults` in 100 of its moves are jumps.
    fn movement(&mut self, c: &mut Choices, faults: u32) -> Vec<Option<Route>> {
        let run = if c.chance(40) {
            self.any_route(c, 6)
        } else {
            let tracks = &self.layout.tracks[c.below(self.layout.tracks.len())];
            let start = tracks[c.below(tracks.len())][0];
            route(&self.layout.walk_from(c, start, 6, 0))
        };
        let mut rear = 0_usize;
        let mut front = if c.chance(30) { 1 + c.below(run.len()) } else { 1 };
        let mut is_there = !c.chance(15);
        let position = |piece| {
            match if piece == 0 { 0 } else { c.weighted(&[10, 5, 1]) } {
                0 => {}
                1 if c.chance(faults) => match c.weighted(&[3, 1, 1]) {
                    0 => {
                        rear = c.pick(&[front, rear.saturating_sub(1), 0]).min(run.len() - 1);
                        front = rear + 1;
                    }
                    // One end jumps and the other stays, so that the train stretches or shrinks.
                    1 => front = run.len(),
                    _ => rear = front - 1,
                },
                1 => {
                    rear = (rear + c.below(2)).min(front - 1);
                    front = (front + 1 - c.below(2)).min(run.len());
                }
                _ => is_there = !is_there,
            }
            is_there.then(|| run[rear..front].to_vec())
        };
        (0..2 * LAST_TIME + 3).map(position).collect()
    }

    /// One to three trains. `faults` in 100 of their moves are jumps, and as many traffics have a net that changes.
    pub fn traffic(&mut self, c: &mut Choices, faults: u32) -> Traffic {
        let nets = if c.chance(faults) { self.history(c) } else { ManagedNet::new(self.net.clone(), []) };
        let trains = c.list(1, 3, |c, _| self.movement(c, faults));
        let state = |piece: u32, net: &Net| {
            let positions = trains.iter().enumerate();
            let there = positions.filter_map(|(i, train)| Some((train_name(i), train[piece as usize].clone()?)));
            RailState { net: net.clone(), trns: there.collect() }
        };
        let change = |t| {
            let now = Moment::at(t);
            (t, state(2 * t + 1, nets.at(now)), state(2 * t + 2, nets.at(now.just_after())))
        };
        Traffic::new(state(0, nets.at(Moment::at(0).just_before())), (0..=LAST_TIME).map(change))
    }
}

/// Traffics in which trains stand, move, come and go, and sometimes jump.
pub fn traffics() -> Generator<TrafficCase> {
    Generator::new(|c| {
        let mut site = Site::new(c);
        let faults = c.pick(&[0, 60]);
        TrafficCase { tf: site.traffic(c, faults), sorts: site.sorts }
    })
}
