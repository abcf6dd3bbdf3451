//! The repairs that can be applied to the published texts.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

macro_rules! errata {
    ($($variant:ident $name:literal,)*) => {
        /// A named, minimal repair, switched on at the place where the text differs. The finding of the same name
        /// says what is wrong and what the repair does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Erratum {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Erratum {
            /// Every erratum.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that `--fix` takes.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

errata! {
    EmptyNet "empty-net",
    UnnamedStop "unnamed-stop",
    ConnectUnknownStop "connect-unknown-stop",
    SelfConnection "self-connection",
    SecondPlan "second-plan",
    ZeroDwell "zero-dwell",
    StopCountsTrips "stop-counts-trips",
    UnusedConnection "unused-connection",
    ExactDrivingTime "exact-driving-time",
    LastDepartureSixty "last-departure-sixty",
    OverlappingStays "overlapping-stays",
    FullConnection "full-connection",
    ConnectionCountsTrips "connection-counts-trips",
    DepartureMinute "departure-minute",
    ExactHeadway "exact-headway",
    SentinelDeparture "sentinel-departure",
    SimultaneousDepartures "simultaneous-departures",
    PhantomReturn "phantom-return",
    TiedDeparturePlan "tied-departure-plan",
    HeadOfEmptySet "head-of-empty-set",
    MissingNextTrip "missing-next-trip",
    ShortConnection "short-connection",

    VisitIntervalOrder "visit-interval-order",
    DependencyIntervalOrder "dependency-interval-order",
    StandingTrain "standing-train",
    PendingArrivalsConjunction "pending-arrivals-conjunction",
    EqualArrivals "equal-arrivals",
    SameMinuteDepartures "same-minute-departures",
    ClosedLine "closed-line",
    EarlyArrival "early-arrival",
    UnseenOpposingTrain "unseen-opposing-train",
    DeleteLastOverwrites "delete-last-overwrites",
    AppendArrivalLine "append-arrival-line",
    SelfDependencyLost "self-dependency-lost",
    ReportsDeclaredTotal "reports-declared-total",
    RelationsLackTrain "relations-lack-train",
    LateVisitDropped "late-visit-dropped",
    DanglingRelation "dangling-relation",
    RelationClosure "relation-closure",
    TrainWithoutVisits "train-without-visits",
    DualLineLoop "dual-line-loop",
    RouteBrackets "route-brackets",
    JoinedRouteCycle "joined-route-cycle",

    VacuousLineEnds "vacuous-line-ends",
    RouteConnectors "route-connectors",
    RouteThroughAllUnits "route-through-all-units",
    StationLineSwapped "station-line-swapped",
    ContainmentBrackets "containment-brackets",
    SuddenNetChange "sudden-net-change",
    StateChangeIsRemoval "state-change-is-removal",
    RemovalNegation "removal-negation",
    RemovalWithLines "removal-with-lines",
    TrainCannotStand "train-cannot-stand",
    SuddenTrainJump "sudden-train-jump",
    AbsentTrain "absent-train",
    NewScheduleSome "new-schedule-some",
    EmptyTrainBody "empty-train-body",
    WaggonsFromNowhere "waggons-from-nowhere",
    EveryPlanFeasible "every-plan-feasible",

    AssignMaKept "assign-ma-kept",
    ComputeMaKept "compute-ma-kept",
    VssEventsKept "vss-events-kept",
    TtdNeverFreed "ttd-never-freed",
    OverlappingSections "overlapping-sections",
    AuthorityOverOccupied "authority-over-occupied",
    AuthorityOverTrain "authority-over-train",
    JumpOverTrain "jump-over-train",
    ConnectInAuthority "connect-in-authority",
    UselessAuthority "useless-authority",
    TimerOutlivesTrain "timer-outlives-train",

    // A new erratum goes last, so that the others keep their numbers.
    DynamicRulesReadLines "dynamic-rules-read-lines",
    OneStateAUnit "one-state-a-unit",
    EndlessRoutes "endless-routes",
}

impl Erratum {
    /// The erratum of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|erratum| erratum.name() == name)
    }
}

impl fmt::Display for Erratum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for Erratum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Erratum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| de::Error::custom(format!("no erratum is named {name:?}")))
    }
}

/// The set of errata that are applied. The default is [`Reading::PUBLISHED`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reading(u128);

impl Reading {
    /// The texts as printed, defects included.
    pub const PUBLISHED: Self = Self(0);
    /// The texts with every erratum applied.
    pub const CORRECTED: Self = Self((1 << Erratum::ALL.len()) - 1);

    /// Whether `erratum` is applied.
    #[inline]
    pub fn fixes(self, erratum: Erratum) -> bool {
        self.0 & (1 << erratum as u32) != 0
    }

    /// This reading with `erratum` applied too.
    #[must_use]
    pub fn with(self, erratum: Erratum) -> Self {
        Self(self.0 | 1 << erratum as u32)
    }

    /// This reading with the printed text in place of `erratum`.
    #[must_use]
    pub fn without(self, erratum: Erratum) -> Self {
        Self(self.0 & !(1 << erratum as u32))
    }

    /// The errata that are applied.
    pub fn errata(self) -> impl Iterator<Item = Erratum> {
        Erratum::ALL.iter().copied().filter(move |&erratum| self.fixes(erratum))
    }
}

impl FromIterator<Erratum> for Reading {
    fn from_iter<I: IntoIterator<Item = Erratum>>(errata: I) -> Self {
        errata.into_iter().fold(Self::PUBLISHED, Self::with)
    }
}
