//! Enumeration of a generator's choices, for the exhaustive engine.
//!
//! The records that a generator can make form a tree, which is walked like an odometer: raise the last choice that can
//! be raised, drop those after it, and let the generator fill the rest with zeros. Most trees are too large for that, so
//! the walk can be limited to a *size*, which is the sum of a case's choices.

use crate::case::BoxedCase;
use crate::choices::Record;
use crate::generator::Generator;

/// Is shown each case with its record, and says whether to go on.
type Visit<'a> = &'a mut dyn FnMut(BoxedCase, &Record) -> bool;

const ANY_SIZE: u64 = u64::MAX;

/// Visits every case, until `visit` returns false.
pub(crate) fn whole(generator: &Generator<BoxedCase>, visit: Visit) {
    Walk::up_to(ANY_SIZE).run(generator, visit);
}

/// Visits the cases up to the largest size that fits in `budget`, and describes what was covered.
pub(crate) fn simplest(generator: &Generator<BoxedCase>, budget: u64, visit: Visit) -> String {
    // Counting first costs generation only, and keeps a half-finished size out of the verdict.
    let mut walk = Walk::up_to(largest_size_within(generator, budget));
    walk.run(generator, visit);
    if walk.has_left_some_out {
        format!("every generated case whose choices add up to at most {}", walk.max_size)
    } else {
        "every case that the generator can build".to_owned()
    }
}

/// Whether there are at most `budget` cases up to this size.
fn fits(generator: &Generator<BoxedCase>, max_size: u64, budget: u64) -> bool {
    let mut seen = 0;
    Walk::up_to(max_size).run(generator, &mut |_, _| {
        seen += 1;
        seen <= budget
    })
}

fn largest_size_within(generator: &Generator<BoxedCase>, budget: u64) -> u64 {
    if fits(generator, ANY_SIZE, budget) {
        return ANY_SIZE;
    }
    // The number of cases explodes with the size, so the strides grow by only a quarter.
    let mut fitting = 0;
    let mut next = 1;
    while fits(generator, next, budget) {
        fitting = next;
        next += 1 + next / 4;
    }
    (fitting + 1..next).take_while(|&size| fits(generator, size, budget)).last().unwrap_or(fitting)
}

struct Walk {
    max_size: u64,
    has_left_some_out: bool,
}

impl Walk {
    fn up_to(max_size: u64) -> Self {
        Self { max_size, has_left_some_out: false }
    }

    /// Returns whether it came to the end.
    fn run(&mut self, generator: &Generator<BoxedCase>, visit: Visit) -> bool {
        let mut prefix = Vec::new();
        let mut record = Record::default();
        loop {
            let case = generator.replay(&prefix, &mut record);
            if !visit(case, &record) {
                return false;
            }
            prefix.clone_from(&record.values);
            if !self.step(&mut prefix, &record.bounds) {
                return true;
            }
        }
    }

    /// Raises the last choice that can be raised, and drops those after it. Returns false if there is none.
    fn step(&mut self, choices: &mut Vec<u32>, bounds: &[u32]) -> bool {
        let mut size: u64 = choices.iter().copied().map(u64::from).sum();
        while let Some(last) = choices.pop() {
            let has_next_option = last + 1 < bounds[choices.len()];
            if has_next_option && size < self.max_size {
                choices.push(last + 1);
                return true;
            }
            self.has_left_some_out |= has_next_option;
            size -= u64::from(last);
        }
        false
    }
}
