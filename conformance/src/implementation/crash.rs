//! Shrinking a call that crashes an implementation. Each crash costs a new start.

use railcheck_harness::shrink::shrink_case;

use super::dialogue::Dialogue;
use super::oracle::Oracle;
use super::process::{Implementation, Launch, Trouble};

/// After so many starts, the smallest call so far is reported.
const MAX_STARTS: u32 = 1000;
/// The same after so many calls on which it misbehaves in another way, as each may take the whole timeout.
const MAX_BREACHES: u32 = 3;

/// A call that crashes an implementation which has just been started.
pub struct Crash<C> {
    pub call: C,
    pub cause: String,
    /// It is kept for its last words.
    pub implementation: Implementation,
}

struct Trials<'a, O: Oracle> {
    launch: Launch,
    oracle: &'a O,
    /// An implementation that has survived its calls so far.
    survivor: Option<Dialogue>,
    starts: u32,
    breaches: u32,
    /// The shrinker goes on from each crash, so the last is the smallest.
    last: Option<Crash<O::Call>>,
}

impl<O: Oracle> Trials<'_, O> {
    fn crashes(&mut self, call: &O::Call) -> bool {
        if self.starts == MAX_STARTS || self.breaches == MAX_BREACHES || self.launch.is_interrupted() {
            return false;
        }
        let is_fresh = self.survivor.is_none();
        self.starts += u32::from(is_fresh);
        let Some(mut dialogue) = self.survivor.take().or_else(|| Dialogue::start(&self.launch).ok()) else {
            return false;
        };
        match dialogue.call(self.oracle, call) {
            Ok(_) => self.survivor = Some(dialogue),
            Err(Trouble::Crash(cause)) if is_fresh => {
                self.last = Some(Crash { call: call.clone(), cause, implementation: dialogue.implementation });
                return true;
            }
            // The calls before may be to blame, and the report is to show one that is enough by itself.
            Err(Trouble::Crash(_)) => return self.crashes(call),
            Err(Trouble::Breach(_)) => self.breaches += 1,
            Err(Trouble::Interrupted) => {}
        }
        false
    }
}

/// The smallest call within reach that crashes the implementation. `None` if `call` does not do so by itself.
pub fn shrink<O: Oracle>(launch: &Launch, oracle: &O, call: &O::Call) -> Option<Crash<O::Call>> {
    // A call on which the specification has a value must not shrink to one that an implementation need not expect.
    let has_value = |call: &O::Call| oracle.expected(call).map(|result| result.is_some());
    let had_value = has_value(call);
    let is_alike = |other: &O::Call| oracle.function(other) == oracle.function(call) && has_value(other) == had_value;

    let mut trials = Trials { launch: launch.clone(), oracle, survivor: None, starts: 0, breaches: 0, last: None };
    if trials.crashes(call) {
        shrink_case(call, |smaller| is_alike(smaller) && trials.crashes(smaller));
    }
    trials.last
}
