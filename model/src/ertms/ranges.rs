//! The finite range that a search tries for each parameter.

use std::ops::RangeInclusive;

use super::parameters::Param;
use super::scope::Scope;
use super::values::{Marking, PerTrain};

impl Param {
    /// The numbers of the values that a search tries.
    ///
    /// An integer that the guards do not tie to the track is only ever compared with positions, so one step past
    /// either end stands for all beyond it: `re` must lie below `a` when a train without a rear connects at `a`, and
    /// `p1 ‥ q1` is empty when `q1 = p1 − 1`. Every range also has values that the guards forbid, for when one is left
    /// out.
    #[inline]
    pub(super) fn range(self, e: &Scope) -> RangeInclusive<i32> {
        use Param::*;
        let c = e.c;
        match self {
            Tr => 0..=c.trains as i32 - 1,
            Len => -1..=c.b - c.a + 1,
            Integer => 0..=1,
            NRear => 0..=3,
            Fr | Re | P | Q | P0 | P1 => c.a - 1..=c.b + 1,
            Q1 => c.a - 2..=c.b + 1,
            Ttds | Ttds1 => 0..=i32::from(c.all_ttd()) + 1,
            NewstateVss | NewstateVssComputed1 => 0..=1 << (2 * c.vss.len()),
            Vsss | Vsss1 | VssTtdFree | VssTtdOccupied | Vss1B | Vss(_) | Part(..) => 0..=i32::from(c.all_vss()) + 1,
        }
    }

    /// Gives the parameter the value with this number.
    #[inline]
    pub(super) fn assign(self, slot: usize, number: i32, e: &mut Scope) {
        e.x.numbers[slot] = number;
        // The number after the last total function stands for the empty relation.
        let marking = |count: usize| {
            if number >> (2 * count) == 0 { Marking::numbered(number as u32, count) } else { Marking::default() }
        };
        match self {
            // Its guards allow only one of the first two.
            Self::NRear => {
                let (rear, tr) = (e.s.rear, e.tr());
                e.x.n_rear = match number {
                    0 => rear,
                    1 => rear.with(tr, rear.get(tr).unwrap_or(e.c.a - 1) + e[Self::Len]),
                    2 => rear.with(tr, e.c.b + 1),
                    _ => PerTrain::default(),
                };
            }
            Self::NewstateVss => e.x.newstate_vss = marking(e.c.vss.len()),
            Self::NewstateVssComputed1 => e.x.newstate_vss_computed1 = marking(e.c.vss.len()),
            _ => {}
        }
    }
}
