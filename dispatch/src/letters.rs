//! What the processes are told, and what they say.

use std::fmt;
use std::sync::Arc;

use railcheck_model::notation::{Map, Set};
use railcheck_model::rescheduling::{DispatchUnit, Step, TT, Train, Visits};

/// A process. Locks are taken in this order, so that no two coordinators wait for each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Party {
    Centre,
    Unit(DispatchUnit),
}

impl fmt::Display for Party {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Centre => f.write_str("centre"),
            Self::Unit(name) => write!(f, "{name}"),
        }
    }
}

/// The units that have, or have had, a train or its name. It only grows. A unit may not yet know all of it, but two units
/// between which the train has spread know of each other, so asking around finds everyone.
pub type Roster = Set<DispatchUnit>;
pub type Rosters = Map<Train, Roster>;

/// What a dispatcher asks of the unit of the step's station.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Request {
    pub number: usize,
    pub step: Step,
}

/// What the dispatcher is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Answer {
    pub request: usize,
    pub is_accepted: bool,
}

/// One attempt of a coordinator to lock the units that a request concerns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Round {
    pub coordinator: DispatchUnit,
    /// Each coordinator counts its rounds, and ends one before it begins the next.
    pub number: u32,
    pub request: usize,
    pub train: Train,
}

/// What some units know of one train.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Share {
    pub visits: Visits,
    pub roster: Roster,
}

/// An accepted step, with what a unit needs to make its side of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Commit {
    pub step: Step,
    /// The train's visits before the step, in all the units concerned.
    pub visits: Visits,
    /// Its roster after the step.
    pub roster: Roster,
}

/// All that one unit needs to know of another's part, for its analyses.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct View {
    /// The visits at the boundary between the two.
    pub visits: Visits,
    /// The other visits of the trains that both have, without times or tracks.
    pub outlines: Visits,
    /// The rosters of those trains.
    pub rosters: Rosters,
}

/// What a unit starts with.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Briefing {
    pub part: TT,
    pub rosters: Rosters,
    /// What each neighbour would tell it.
    pub views: Map<DispatchUnit, Arc<View>>,
}

/// The contents of a letter. They come in pairs: the first of each is sent again until the second comes back.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Content {
    Part(Arc<Briefing>),
    Ready,
    Lock(Round),
    Grant(Round, Arc<Share>),
    /// Without a commit, it only releases the lock.
    Decision(Round, Option<Arc<Commit>>),
    Done(Round),
    /// A view with its version, which replaces all earlier ones.
    News(u32, Arc<View>),
    Noted(u32),
}

impl Content {
    /// The round, if this is a letter of the protocol.
    pub fn round(&self) -> Option<Round> {
        match self {
            Self::Lock(round) | Self::Grant(round, _) | Self::Decision(round, _) | Self::Done(round) => Some(*round),
            Self::Part(_) | Self::Ready | Self::News(..) | Self::Noted(_) => None,
        }
    }

    pub fn is_reply(&self) -> bool {
        matches!(self, Self::Ready | Self::Grant(..) | Self::Done(_) | Self::Noted(_))
    }
}

/// A letter of the protocol shows the number of its request, and news shows its version.
impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Part(_) => write!(f, "part"),
            Self::Ready => write!(f, "ready"),
            Self::Lock(round) => write!(f, "lock #{}", round.request),
            Self::Grant(round, _) => write!(f, "grant #{}", round.request),
            Self::Decision(round, Some(_)) => write!(f, "commit #{}", round.request),
            Self::Decision(round, None) => write!(f, "release #{}", round.request),
            Self::Done(round) => write!(f, "done #{}", round.request),
            Self::News(version, _) => write!(f, "news v{version}"),
            Self::Noted(version) => write!(f, "noted v{version}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Letter {
    pub from: Party,
    pub to: Party,
    pub content: Content,
}

/// What can happen to a process.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Input {
    Request(Request),
    Letter(Letter),
    /// It has waited long enough for its replies.
    Timeout,
}

/// What a process says to one input.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reaction {
    pub letters: Vec<Letter>,
    pub answers: Vec<Answer>,
}

impl Reaction {
    pub fn send(&mut self, from: Party, to: Party, content: Content) {
        self.letters.push(Letter { from, to, content });
    }
}
