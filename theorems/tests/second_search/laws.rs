//! The algebraic laws, under quickcheck's runner and shrinker, on plain `Arbitrary` values.

use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};
use railcheck_model::Reading;
use railcheck_model::ertms::Cells;
use railcheck_model::notation::{Map, Name, Set};
use railcheck_model::rescheduling::time::{SchedTime, have_minimum_overlap, have_minimum_separation_interval};
use railcheck_model::rescheduling::{Constants, Relation, Rescheduling, TT, Visit};
use railcheck_model::tram::{Connection, Net, NetScheme, Stop, TimeTable, TimetableScheme, Trip};

/// How many cases must meet the hypotheses of a law, and how many may be tried for that.
const HITS: u64 = 1000;
const TRIES: u64 = 50 * HITS;
/// The most elements of a list.
const SIZE: usize = 7;

/// How many cases were hits, or else the shrunk counterexample.
fn hits(law: impl Testable) -> Result<u64, String> {
    let mut runner = QuickCheck::new().rng(Gen::from_size_and_seed(SIZE, 1)).tests(HITS).max_tests(TRIES);
    runner.quicktest(law).map_err(|failure| format!("{failure:?}"))
}

/// `assert_holds!(law, _, _)` for a function of two arguments.
macro_rules! assert_holds {
    ($law:ident, $($argument:ty),*) => {
        assert_eq!(hits($law as fn($($argument),*) -> _), Ok(HITS), stringify!($law))
    };
}

fn given(hypothesis: bool, goal: impl FnOnce() -> bool) -> TestResult {
    if hypothesis { TestResult::from_bool(goal()) } else { TestResult::discard() }
}

/// A number below `N`. Drawn from so few, names and times meet often.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Below<const N: u32>(u32);

impl<const N: u32> Arbitrary for Below<N> {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(u32::arbitrary(source) % N)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Self))
    }
}

type Id = Below<4>;
type Minute = Below<20>;

fn name(Below(number): Id) -> Name {
    Name::numbered('N', number as usize)
}

fn set(elements: Vec<Below<12>>) -> Set<Below<12>> {
    elements.into_iter().collect()
}

#[test]
fn sets_are_a_boolean_algebra() {
    type Elements = Vec<Below<12>>;
    fn meet_distributes(a: Elements, b: Elements, c: Elements) -> bool {
        let [a, b, c] = [a, b, c].map(set);
        a.intersection(&b.union(&c)) == a.intersection(&b).union(&a.intersection(&c))
    }
    fn de_morgan(a: Elements, b: Elements, c: Elements) -> bool {
        let [a, b, c] = [a, b, c].map(set);
        a.difference(&b.union(&c)) == a.difference(&b).intersection(&a.difference(&c))
    }
    fn a_subset_is_absorbed(a: Elements, b: Elements) -> TestResult {
        let [a, b] = [a, b].map(set);
        given(!a.is_empty() && a.is_subset(&b), || a.union(&b) == b && a.intersection(&b) == a)
    }
    assert_holds!(meet_distributes, _, _, _);
    assert_holds!(de_morgan, _, _, _);
    assert_holds!(a_subset_is_absorbed, _, _);
}

#[test]
fn override_is_associative_and_commutes_on_disjoint_maps() {
    type Pairs = Vec<(Below<12>, u8)>;
    fn is_associative(a: Pairs, b: Pairs, c: Pairs) -> bool {
        let [a, b, c] = [a, b, c].map(Map::from_iter);
        a.overridden(&b).overridden(&c) == a.overridden(&b.overridden(&c))
    }
    fn commutes_if_disjoint(a: Pairs, b: Pairs) -> TestResult {
        let [a, b] = [a, b].map(Map::from_iter);
        given(a.dom().is_disjoint(&b.dom()), || a.overridden(&b) == b.overridden(&a))
    }
    fn always_commutes(a: Pairs, b: Pairs) -> bool {
        let [a, b] = [a, b].map(Map::from_iter);
        a.overridden(&b) == b.overridden(&a)
    }
    assert_holds!(is_associative, _, _, _);
    assert_holds!(commutes_if_disjoint, _, _);
    assert!(hits(always_commutes as fn(_, _) -> _).is_err());
}

#[test]
fn intervals_behave_as_intervals() {
    type Ends = (Minute, Minute);
    fn positions_intersect_at_their_ends(first: Ends, second: Ends) -> bool {
        let [(p, q), (r, s)] = [first, second].map(|(Below(from), Below(to))| (from as i32, to as i32));
        Cells::interval(p, q) & Cells::interval(r, s) == Cells::interval(p.max(r), q.min(s))
    }
    fn stays_that_overlap_are_not_apart(first: Ends, second: Ends) -> TestResult {
        let [a, b] = [first, second].map(|(Below(from), Below(to))| (SchedTime::pending(from), SchedTime::pending(to)));
        given(have_minimum_overlap(a, b, 1), || {
            have_minimum_overlap(b, a, 1) && !have_minimum_separation_interval(a, b, 0)
        })
    }
    assert_holds!(positions_intersect_at_their_ends, _, _);
    assert_holds!(stays_that_overlap_are_not_apart, _, _);
}

/// Visits as station, train and time, and dependencies as station and two trains. Nothing need fit anything else.
#[derive(Clone, Debug)]
struct AnyTimetable(Vec<(Id, Id, Minute)>, Vec<(Id, Id, Id)>);

impl Arbitrary for AnyTimetable {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(Vec::arbitrary(source), Vec::arbitrary(source))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new((self.0.clone(), self.1.clone()).shrink().map(|(visits, relations)| Self(visits, relations)))
    }
}

impl AnyTimetable {
    fn tt(&self, scheme: &Rescheduling) -> TT {
        let Self(visits, dependencies) = self;
        let mut tt = TT::default();
        for &(station, train, Below(time)) in visits {
            let at = SchedTime::pending(time);
            let visit = Visit { track: Name::EMPTY, arr: at, dep: at, arr_info: None, dep_info: None };
            tt.visits.insert((name(station), name(train)), visit);
        }
        for &(station, arriver, departer) in dependencies {
            let relation = Relation::Dependency { arriver: name(arriver), departer: name(departer), interval: 1 };
            tt = scheme.add_relation(name(station), &relation, &tt);
        }
        tt
    }
}

#[test]
fn projections_and_deletions_compose() {
    fn projections_intersect(timetable: AnyTimetable, some: Vec<Id>, others: Vec<Id>) -> bool {
        let constants = Constants::default();
        let s = Rescheduling::new(Reading::PUBLISHED, &constants);
        let tt = timetable.tt(&s);
        let [some, others] = [some, others].map(|stations| stations.into_iter().map(name).collect::<Set<_>>());
        s.project_by_stations(&some, &s.project_by_stations(&others, &tt))
            == s.project_by_stations(&some.intersection(&others), &tt)
    }
    fn deletions_commute_and_repeat(timetable: AnyTimetable, one: Id, other: Id) -> bool {
        let constants = Constants::default();
        let s = Rescheduling::new(Reading::PUBLISHED, &constants);
        let delete = |trains: &[Id]| {
            trains.iter().fold(timetable.tt(&s), |tt, &train| s.delete_train(name(train), &tt).unwrap())
        };
        delete(&[one, other]) == delete(&[other, one, one])
    }
    fn merge_inverts_distribute(timetable: AnyTimetable, units: (Id, Id, Id, Id)) -> bool {
        let mut constants = Constants::default();
        constants.du_of =
            (0..).zip(<[Id; 4]>::from(units)).map(|(station, unit)| (name(Below(station)), name(unit))).collect();
        let s = Rescheduling::new(Reading::PUBLISHED, &constants);
        let tt = timetable.tt(&s);
        s.distribute(&tt).and_then(|parts| s.merge(&parts)) == Ok(tt)
    }
    assert_holds!(projections_intersect, _, _, _);
    assert_holds!(deletions_commute_and_repeat, _, _, _);
    assert_holds!(merge_inverts_distribute, _, _);
}

/// Stops with their capacities, and pairs of them. Two stops may have one name.
#[derive(Clone, Debug)]
struct AnyNet(Vec<(Id, Id)>, Vec<(Below<8>, Below<8>)>);

impl Arbitrary for AnyNet {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(Vec::arbitrary(source), Vec::arbitrary(source))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new((self.0.clone(), self.1.clone()).shrink().map(|(stops, links)| Self(stops, links)))
    }
}

impl AnyNet {
    fn net(&self) -> Net {
        let Self(stops, links) = self;
        let stops: Vec<Stop> = stops.iter().map(|&(id, Below(capacity))| Stop::new(name(id), capacity)).collect();
        let stop = |Below(place): Below<8>| stops.get(place as usize).copied();
        let connections = links.iter().filter_map(|&(a, b)| Some(Connection::new(1, 1, 1, [stop(a)?, stop(b)?])));
        Net { connections: connections.collect(), stops: stops.iter().copied().collect() }
    }
}

#[test]
fn what_is_put_into_a_tram_net_or_timetable_is_there_afterwards() {
    fn a_stop_is_inserted_once(net: AnyNet, id: Id, capacity: u32) -> bool {
        let scheme = NetScheme::new(Reading::PUBLISHED);
        let once = scheme.insert_stop(name(id), capacity, &net.net());
        scheme.is_in(name(id), &once) && scheme.insert_stop(name(id), 1, &once) == once
    }
    fn a_connection_has_no_direction(net: AnyNet, one: Id, other: Id) -> TestResult {
        let scheme = NetScheme::new(Reading::PUBLISHED);
        let net = net.net();
        let [a, b] = [one, other].map(name);
        given(a != b && scheme.is_in(a, &net) && scheme.is_in(b, &net), || {
            let joined = scheme.add_connection(a, b, 2, 3, 4, &net).unwrap();
            scheme.are_directly_connected(b, a, &joined) && scheme.add_connection(b, a, 2, 3, 4, &net) == Ok(joined)
        })
    }
    fn stays_are_added_in_any_order(stays: Vec<(Id, Id, Minute)>) -> TestResult {
        let scheme = TimetableScheme::new(Reading::PUBLISHED);
        let add = |tt: TimeTable, &(tram, stop, Below(time)): &(Id, Id, Minute)| {
            scheme.add_stop(name(tram), name(stop), time, time + 1, &tt).unwrap()
        };
        let forwards = stays.iter().fold(TimeTable::new(), add);
        let is_there = |&(tram, stop, Below(time)): &(Id, Id, Minute)| {
            scheme.get_plan_by_tram_id(name(tram), &forwards).unwrap().trips.has(&Trip::new(name(stop), time, time + 1))
        };
        given(stays.len() > 1, || {
            forwards == stays.iter().rev().fold(TimeTable::new(), add) && stays.iter().all(is_there)
        })
    }
    assert_holds!(a_stop_is_inserted_once, _, _, _);
    assert_holds!(a_connection_has_no_direction, _, _, _);
    assert_holds!(stays_are_added_in_any_order, _);
}
