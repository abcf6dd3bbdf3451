//! Routes, and lists of steps that just fail to be one.

use railcheck_harness::{Choices, Generator};
use railcheck_model::domain::{Path, Route, Sorts};
use railcheck_model::notation::Name;

use super::net::{Site, rails, route};
use crate::case;
use crate::layout::Pass;

case! {
    /// Three lists of steps that mostly follow one another.
    RouteParts { first: Route, second: Route, third: Route, sorts: Sorts } from route_parts()
}

impl Site {
    /// A route that a train can travel, of up to `max` steps.
    pub fn run(&self, c: &mut Choices, max: usize) -> Route {
        route(&self.layout.walk(c, max, 0))
    }

    /// Paths that all begin at one connector, by turns in its two units: a route as the axiom is printed.
    fn fan(&self, c: &mut Choices, length: usize) -> Route {
        let passes = self.layout.passes();
        let mut fan: Vec<Pass> = vec![c.pick(&passes)];
        for _ in 1..length {
            let last = fan[fan.len() - 1];
            fan.extend(c.pick_any(passes.iter().filter(|pass| pass.from == last.from && pass.unit != last.unit)));
        }
        route(&fan)
    }

    /// A route under either reading, which may run round a loop of two spare units.
    pub fn any_route(&mut self, c: &mut Choices, max: usize) -> Route {
        match c.weighted(&[6, 3, 2]) {
            0 => self.run(c, max),
            1 => self.fan(c, max.min(4)),
            _ => {
                let [a, b, x, y] = ["ring1", "ring2", "p", "q"].map(Name::new);
                let round = [(a, Path(x, y)), (b, Path(y, x))];
                round.iter().for_each(|&(unit, path)| self.sorts.units.insert(unit, rails([path])));
                round.into_iter().cycle().take(c.between(1, max as u32) as usize).collect()
            }
        }
    }

    /// A list of steps, which more often than not breaks the route axiom named, or else any.
    pub fn steps(&mut self, c: &mut Choices, axiom: &str) -> Route {
        let axioms =
            ["route_not_empty", "route_in_a_network", "route_paths_possible", "route_connected", "route_changes_unit"];
        let mut steps = self.any_route(c, 5);
        let index = c.below(steps.len());
        let axiom = if axioms.contains(&axiom) { axiom } else { c.pick(&axioms) };
        let (unit, Path(from, to)) = steps[index];
        match axiom {
            _ if !c.chance(55) => {}
            "route_not_empty" => steps.clear(),
            "route_in_a_network" => {
                // Out of a connector, round a loop, and back to it in a third unit.
                let [out, back, far] = ["out", "back", "far"].map(Name::new);
                steps.truncate(index + 1);
                steps.extend([(out, Path(to, far)), (back, Path(far, to))]);
                steps[index + 1..].iter().for_each(|&(unit, path)| self.sorts.units.insert(unit, rails([path])));
            }
            "route_paths_possible" => steps[0].1.0 = c.pick(&[Name::new("x"), steps[0].1.1]),
            "route_connected" => steps.insert(index, self.run(c, 1)[0]),
            _ => steps.insert(index + 1, (unit, Path(to, from))),
        }
        steps
    }

    /// A route cut in three. A part that it is too short for, and now and then another, is a route of its own.
    pub fn parts(&mut self, c: &mut Choices) -> [Route; 3] {
        let mut rest = self.any_route(c, 7);
        [2, 1, 0].map(|later: usize| {
            let length = 1 + c.below(rest.len().saturating_sub(later).max(1));
            let part: Route = rest.drain(..length.min(rest.len())).collect();
            if part.is_empty() || c.chance(8) { self.run(c, 2) } else { part }
        })
    }
}

/// Routes cut in three, and some that do not fit together.
pub fn route_parts() -> Generator<RouteParts> {
    Generator::new(|c| {
        let mut site = Site::new(c);
        let [first, second, third] = site.parts(c);
        RouteParts { first, second, third, sorts: Sorts { units: site.sorts.units, ..Sorts::default() } }
    })
}

/// Routes that go over a crossover, round a loop, and over the crossover again.
pub fn figures_of_eight() -> Generator<RouteParts> {
    Generator::new(|c| {
        let mut sorts = Sorts::default();
        let crossover = Name::new("crossover");
        let mut joints = 0;
        let mut onward = || {
            joints += 1;
            Path(Name::numbered('c', joints), Name::numbered('c', joints + 1))
        };
        let mut parts: [Route; 3] = Default::default();
        for (index, part) in parts.iter_mut().enumerate() {
            part.extend((index > 0).then(|| (crossover, onward())));
            part.extend(c.list(1, 2, |_, n| (Name::numbered('u', 2 * index + n + 1), onward())));
        }
        for &(unit, _) in parts.iter().flatten() {
            sorts.units.insert(unit, rails(parts.iter().flatten().filter(|step| step.0 == unit).map(|step| step.1)));
        }
        let [first, second, third] = parts;
        RouteParts { first, second, third, sorts }
    })
}
