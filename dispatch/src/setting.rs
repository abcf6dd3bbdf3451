//! What every process knows from the start, and what never changes.

use railcheck_model::Reading;
use railcheck_model::notation::{Map, Set};
use railcheck_model::rescheduling::analysis::Analyser;
use railcheck_model::rescheduling::{Constants, DispatchUnit, Network, Rescheduling, Station, TT, Train};

/// A part of the design that can be left out, to show that it is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Safeguard {
    /// Without it, a unit makes every adjustment alone.
    Protocol,
    /// Without them, a unit tells a coordinator its visits and goes on changing them.
    Locks,
    /// Without it, a letter that comes twice is acted on twice.
    DuplicateDetection,
    /// Without it, a unit keeps the copies that the centre first gave it.
    Exchange,
}

impl Safeguard {
    /// All four.
    pub const ALL: [Self; 4] = [Self::Protocol, Self::Locks, Self::DuplicateDetection, Self::Exchange];

    /// Its name in ids and options.
    pub fn name(self) -> &'static str {
        match self {
            Self::Protocol => "protocol",
            Self::Locks => "locks",
            Self::DuplicateDetection => "duplicate-detection",
            Self::Exchange => "exchange",
        }
    }
}

/// A railway, its first timetable, and the design of its dispatch system.
#[derive(Clone, Copy, Debug)]
pub struct Setting<'a> {
    /// The timetable that the centre distributes.
    pub tt: &'a TT,
    /// The network.
    pub net: &'a Network,
    /// The rules, and `du_of`.
    pub constants: &'a Constants,
    /// Names that the centre gives to units in advance, so that each can add a train without asking.
    pub spare_names: &'a Map<Train, DispatchUnit>,
    /// What the design lacks, if it is a simpler one.
    pub without: Option<Safeguard>,
}

impl<'a> Setting<'a> {
    pub(crate) fn scheme(&self) -> Rescheduling<'a> {
        Rescheduling::new(Reading::CORRECTED, self.constants)
    }

    pub(crate) fn analyser(&self) -> Analyser<'a> {
        Analyser { constants: self.constants, net: self.net }
    }

    pub(crate) fn has(&self, safeguard: Safeguard) -> bool {
        self.without != Some(safeguard)
    }

    /// `None` for a station outside the railway, for which a train may leave.
    pub(crate) fn unit_of(&self, station: Station) -> Option<DispatchUnit> {
        self.constants.du_of.get(&station).copied()
    }

    pub(crate) fn units(&self) -> Set<DispatchUnit> {
        self.constants.du_of.values().copied().collect()
    }
}
