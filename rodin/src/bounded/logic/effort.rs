//! How much work is still allowed.

use crate::clock::Clock;

/// The effort that was allowed is used up, or the time is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spent;

/// Work is counted in steps, so that it ends at the same point on every machine. A step is one propagation of the solver,
/// or about as much of any other work.
#[derive(Clone)]
pub struct Effort {
    pub left: u64,
    pub clock: Clock,
}

impl Effort {
    pub fn new(steps: u64, clock: &Clock) -> Self {
        Self { left: steps, clock: clock.clone() }
    }

    /// Fails if nothing is left, or the time is up.
    pub fn check(&self) -> Result<(), Spent> {
        if self.left == 0 || self.clock.must_stop() { Err(Spent) } else { Ok(()) }
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), Spent> {
        #[cfg(test)]
        crate::meter::count(steps);
        let before = self.left;
        self.left = before.saturating_sub(steps);
        // The clock is read once in some thousands of steps.
        if (before ^ self.left) >> 14 != 0 && self.clock.must_stop() {
            self.left = 0;
        }
        if self.left == 0 { Err(Spent) } else { Ok(()) }
    }
}
