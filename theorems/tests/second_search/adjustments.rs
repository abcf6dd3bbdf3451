//! Sequences of SCHEDULE0's adjustments, against a reference that keeps each train as a plain list of stops.
//!
//! The specification has no such lists: each visit names the stations before and after it, and every adjustment must keep
//! those names right. The two must agree on which steps are allowed, and on the timetable after each.

use std::collections::{BTreeMap, BTreeSet};

use proptest::option;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use railcheck_model::Reading;
use railcheck_model::notation::Name;
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{
    Adjustment, ArrInfo, Constants, DepInfo, Relation, Rescheduling, Station, Step, TT, Train, Visit, Visits,
};

use crate::runner::{count_step, first_difference};

const RUNNING_TIME: u32 = 7;

fn names(letter: char, count: usize) -> Vec<Name> {
    (0..count).map(|number| Name::numbered(letter, number)).collect()
}

#[derive(Clone, Copy, Debug)]
struct Stop {
    station: Station,
    arrival: SchedTime,
    departure: SchedTime,
}

impl Stop {
    /// The visit of a train that comes from one station and goes on to another.
    fn visit(self, from: Option<Station>, to: Option<Station>) -> Visit {
        let line = |from: Station, to: Station| Name::new(&format!("{from}{to}"));
        Visit {
            track: Name::new("1"),
            arr: self.arrival,
            dep: self.departure,
            arr_info: from.map(|station| ArrInfo { station, line: line(station, self.station) }),
            dep_info: to.map(|station| DepInfo { station, line: line(self.station, station), line_time: RUNNING_TIME }),
        }
    }

    fn of(station: Station, visit: &Visit) -> Self {
        Self { station, arrival: visit.arr, departure: visit.dep }
    }
}

fn neighbours(stops: &[Stop], place: usize) -> (Option<Station>, Option<Station>) {
    (stops[..place].last().map(|stop| stop.station), stops.get(place + 1).map(|stop| stop.station))
}

fn visits(stops: &[Stop]) -> impl Iterator<Item = (Station, Visit)> {
    stops.iter().enumerate().map(|(place, stop)| {
        let (from, to) = neighbours(stops, place);
        (stop.station, stop.visit(from, to))
    })
}

#[derive(Clone, Debug, Default)]
struct Lists {
    trains: BTreeMap<Train, Vec<Stop>>,
    relations: BTreeSet<(Station, Relation)>,
    allowed_the_last_step: bool,
}

impl Lists {
    /// Returns whether the step is allowed. If not, nothing changes.
    fn take(&mut self, Step { adjustment, station, train }: &Step) -> bool {
        let stops = self.trains.entry(*train).or_default();
        let place = stops.iter().position(|stop| stop.station == *station);
        let first = stops.first().map(|stop| stop.station);
        let last = stops.last().map(|stop| stop.station);
        let from = |visit: &Visit| visit.arr_info.map(|info| info.station);
        let to = |visit: &Visit| visit.dep_info.map(|info| info.station);
        match (adjustment, place) {
            (Adjustment::AddTrain(journey), _) => {
                // These journeys call at their stations in alphabetical order.
                *stops = journey.iter().map(|(station, visit)| Stop::of(*station, visit)).collect();
            }
            (Adjustment::DeleteTrain, _) => {
                stops.clear();
                self.relations.retain(|(_, relation)| !relation.trains().has(train));
            }
            (Adjustment::DeleteFirstVisit, Some(0)) if stops.len() > 1 => self.drop_stop(*train, 0),
            (Adjustment::DeleteLastVisit, Some(place @ 1..)) if place + 1 == stops.len() => {
                self.drop_stop(*train, place)
            }
            (Adjustment::PrependVisit(visit), None) if to(visit) == first => stops.insert(0, Stop::of(*station, visit)),
            (Adjustment::AppendVisit(visit, _), None) if from(visit) == last => stops.push(Stop::of(*station, visit)),
            (Adjustment::AmendVisit(visit), Some(place)) if (from(visit), to(visit)) == neighbours(stops, place) => {
                stops[place] = Stop::of(*station, visit);
            }
            (Adjustment::AddRelation(relation), _) => _ = self.relations.insert((*station, relation.clone())),
            (Adjustment::DeleteRelation(relation), _) => _ = self.relations.remove(&(*station, relation.clone())),
            (Adjustment::ReportArrival(time), Some(place)) => stops[place].arrival = SchedTime::occurred(*time),
            (Adjustment::ReportDeparture(time), Some(place)) => stops[place].departure = SchedTime::occurred(*time),
            (Adjustment::ReportPassage(time), Some(place)) => {
                stops[place].arrival = SchedTime::occurred(*time);
                stops[place].departure = SchedTime::occurred(*time);
            }
            _ => return false,
        }
        true
    }

    fn drop_stop(&mut self, train: Train, place: usize) {
        let gone = self.trains.get_mut(&train).unwrap().remove(place).station;
        self.relations.retain(|(station, relation)| !(*station == gone && relation.trains().has(&train)));
    }
}

fn stop_at(station: Station) -> impl Strategy<Value = Stop> {
    (0..60_u32, 0..5_u32).prop_map(move |(time, dwell)| Stop {
        station,
        arrival: SchedTime::pending(time),
        departure: SchedTime::pending(time + dwell),
    })
}

/// Adjustments at this station, whether or not they are allowed there.
fn adjustments_at(station: Station) -> impl Strategy<Value = Adjustment> {
    let stations = || select(names('S', 4));
    let route = subsequence(names('S', 4), 2..=3);
    let journey = route.prop_flat_map(|route| route.into_iter().map(stop_at).collect::<Vec<_>>());
    let relation = || {
        let pair = subsequence(names('T', 2), 2).prop_shuffle();
        pair.prop_map(|pair| Relation::Dependency { arriver: pair[0], departer: pair[1], interval: 2 })
    };
    prop_oneof![
        6 => journey.prop_map(|stops| Adjustment::AddTrain(visits(&stops).collect())),
        1 => Just(Adjustment::DeleteTrain),
        4 => Just(Adjustment::DeleteFirstVisit),
        4 => Just(Adjustment::DeleteLastVisit),
        8 => (stop_at(station), stations()).prop_map(|(stop, to)| Adjustment::PrependVisit(stop.visit(None, Some(to)))),
        8 => (stop_at(station), stations())
            .prop_map(|(stop, from)| Adjustment::AppendVisit(stop.visit(Some(from), None), RUNNING_TIME)),
        20 => (stop_at(station), option::of(stations()), option::of(stations()))
            .prop_map(|(stop, from, to)| Adjustment::AmendVisit(stop.visit(from, to))),
        2 => relation().prop_map(Adjustment::AddRelation),
        2 => relation().prop_map(Adjustment::DeleteRelation),
        3 => (0..60_u32).prop_map(Adjustment::ReportArrival),
        3 => (0..60_u32).prop_map(Adjustment::ReportDeparture),
        3 => (0..60_u32).prop_map(Adjustment::ReportPassage),
    ]
}

impl ReferenceStateMachine for Lists {
    type State = Self;
    type Transition = Step;

    fn init_state() -> BoxedStrategy<Self> {
        Just(Self::default()).boxed()
    }

    fn transitions(_: &Self) -> BoxedStrategy<Step> {
        let steps = (select(names('S', 4)), select(names('T', 2))).prop_flat_map(|(station, train)| {
            adjustments_at(station).prop_map(move |adjustment| Step { adjustment, station, train })
        });
        steps.boxed()
    }

    /// `add_train` on a train that is there would merge two journeys, which no list can hold.
    fn preconditions(state: &Self, step: &Step) -> bool {
        !matches!(step.adjustment, Adjustment::AddTrain(_)) || state.trains.get(&step.train).is_none_or(Vec::is_empty)
    }

    fn apply(mut state: Self, step: &Step) -> Self {
        state.allowed_the_last_step = state.take(step);
        state
    }
}

struct Schedule<const IS_CORRECTED: bool>;

impl<const IS_CORRECTED: bool> StateMachineTest for Schedule<IS_CORRECTED> {
    type SystemUnderTest = TT;
    type Reference = Lists;

    fn init_test(_: &Lists) -> TT {
        TT::default()
    }

    fn apply(tt: TT, lists: &Lists, step: Step) -> TT {
        let constants = Constants::default();
        let scheme = Rescheduling::new(if IS_CORRECTED { Reading::CORRECTED } else { Reading::PUBLISHED }, &constants);
        let is_allowed = scheme.can_adjust(&step.adjustment, step.key(), &tt.visits);
        assert_eq!(is_allowed, lists.allowed_the_last_step);
        if !is_allowed {
            return tt;
        }
        count_step(step.adjustment.name());
        scheme.adjust(&step.adjustment, step.key(), &tt).unwrap()
    }

    fn check_invariants(tt: &TT, lists: &Lists) {
        let of_train =
            |(&train, stops)| visits(Vec::as_slice(stops)).map(move |(station, visit)| ((station, train), visit));
        assert_eq!(tt.visits, lists.trains.iter().flat_map(of_train).collect::<Visits>());
        let relations = tt.relations.iter().flat_map(|(station, here)| here.iter().map(|one| (*station, one.clone())));
        assert_eq!(relations.collect::<BTreeSet<_>>(), lists.relations);
    }
}

#[test]
fn the_corrected_adjustments_agree_with_lists_of_stops() {
    assert_eq!(first_difference::<Schedule<true>>(&Adjustment::NAMES), None);
}

/// These two are the findings `delete-last-overwrites` and `append-arrival-line`.
#[test]
fn the_published_ones_differ_at_the_end_of_a_journey() {
    let steps = first_difference::<Schedule<false>>(&[]).unwrap();
    let names: Vec<&str> = steps.iter().map(|step| step.adjustment.name()).collect();
    assert!(matches!(names[..], ["add_train", "delete_last_visit" | "append_visit"]), "{steps:?}");
}
