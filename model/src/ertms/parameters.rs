//! The parameters of events and the bound variables of theorems.

use super::values::{Marking, PerTrain};

/// A parameter, under the source's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "see `name`")]
pub enum Param {
    Tr,
    Len,
    NRear,
    Fr,
    Re,
    Integer,
    P,
    Q,
    P0,
    P1,
    Q1,
    Ttds,
    Ttds1,
    Vsss,
    Vsss1,
    NewstateVss,
    NewstateVssComputed1,
    VssTtdFree,
    VssTtdOccupied,
    Vss1B,
    /// `vss` and `vss1` to `vss4`, by 0 to 4.
    Vss(u8),
    /// `vss11` to `vss44`, by their two digits.
    Part(u8, u8),
}

const SLOTS: usize = 41;

/// Values for parameters. All but three kinds are numbers: a train's index, 0 or 1, a position, or a bit set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameters {
    pub(super) numbers: [i32; SLOTS],
    pub(super) n_rear: PerTrain<i32>,
    pub(super) newstate_vss: Marking,
    pub(super) newstate_vss_computed1: Marking,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            numbers: [0; SLOTS],
            n_rear: PerTrain::default(),
            newstate_vss: Marking::default(),
            newstate_vss_computed1: Marking::default(),
        }
    }
}

impl Param {
    #[inline]
    pub(super) fn slot(self) -> usize {
        use Param::*;
        match self {
            Tr => 0,
            Len => 1,
            NRear => 2,
            Fr => 3,
            Re => 4,
            Integer => 5,
            P => 6,
            Q => 7,
            P0 => 8,
            P1 => 9,
            Q1 => 10,
            Ttds => 11,
            Ttds1 => 12,
            Vsss => 13,
            Vsss1 => 14,
            NewstateVss => 15,
            NewstateVssComputed1 => 16,
            VssTtdFree => 17,
            VssTtdOccupied => 18,
            Vss1B => 19,
            Vss(i) => 20 + usize::from(i),
            Part(i, j) => 20 + usize::from(4 * i + j),
        }
    }

    /// As the source spells it.
    pub fn name(self) -> String {
        const PLAIN: [&str; 21] = [
            "tr",
            "len",
            "n_rear",
            "fr",
            "re",
            "integer",
            "p",
            "q",
            "p0",
            "p1",
            "q1",
            "ttds",
            "ttds1",
            "vsss",
            "vsss1",
            "newstateVSS",
            "newstateVSScomputed1",
            "vssTtdFree",
            "vssTtdOccupiedwithNoTrainAndNoMA",
            "vss_1B",
            "vss",
        ];
        match self {
            Self::Vss(i @ 1..) => format!("vss{i}"),
            Self::Part(i, j) => format!("vss{i}{j}"),
            _ => PLAIN[self.slot()].to_owned(),
        }
    }
}
