//! Sequences of the events of M1, against a reference that keeps one plain record for each train.
//!
//! The reference is written from what the events are for, and calls no guard. The two must agree on which events are
//! enabled and on the state after each, and the invariants must hold throughout.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use proptest::option;
use proptest::prelude::*;
use proptest_state_machine::{ReferenceStateMachine, StateMachineTest};
use railcheck_model::Reading;
use railcheck_model::ertms::{Cells, Datum, Development, Guard, Instance, Omission, Param, Scope, State, Variable};

use crate::runner::{count_step, first_difference};

const LEVEL: usize = 1;
const TRAINS: usize = 2;
const WAY: RangeInclusive<i32> = 0..=20;

type Stretch = RangeInclusive<i32>;

#[derive(Clone, Debug, PartialEq)]
struct Train {
    is_online: bool,
    front: i32,
    rear: Option<i32>,
    authority: Option<Stretch>,
    proposed: Option<Stretch>,
}

impl Train {
    fn lies_in(&self, stretch: &Stretch) -> bool {
        stretch.contains(&self.front) && self.rear.is_none_or(|rear| stretch.contains(&rear))
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Event {
    Connect { front: i32, rear: Option<i32> },
    Exit,
    Toggle { rear: Option<i32> },
    Compute(Stretch),
    Assign,
    Move(i32),
}

#[derive(Clone, Debug, Default)]
struct Track {
    trains: [Option<Train>; TRAINS],
    allowed_the_last_event: bool,
}

impl Track {
    fn is_unclaimed(&self, stretch: &Stretch, but: usize) -> bool {
        let others = self.trains.iter().enumerate().filter(|&(number, _)| number != but);
        let mut claims = others.filter_map(|(_, train)| train.as_ref()?.authority.as_ref());
        claims.all(|claim| claim.end() < stretch.start() || stretch.end() < claim.start())
    }

    /// The train after the event, which is `Some(None)` if it has left. `None` if the event is not enabled.
    fn after(&self, number: usize, event: &Event) -> Option<Option<Train>> {
        let Some(mut train) = self.trains[number].clone() else {
            let &Event::Connect { front, rear } = event else { return None };
            let fits = WAY.contains(&front) && rear.is_none_or(|rear| WAY.contains(&rear) && rear < front);
            return fits.then_some(Some(Train { is_online: true, front, rear, authority: None, proposed: None }));
        };
        let is_in_authority = |at: i32| train.authority.as_ref().is_some_and(|authority| authority.contains(&at));
        let can_be_given = |stretch: &Stretch| train.lies_in(stretch) && self.is_unclaimed(stretch, number);
        match (event, train.is_online) {
            (Event::Exit, true) => return Some(None),
            (Event::Toggle { .. }, true) => train.is_online = false,
            (&Event::Toggle { rear }, false) if rear.is_none_or(|rear| rear < train.front && is_in_authority(rear)) => {
                train.is_online = true;
                train.rear = rear;
            }
            (Event::Compute(stretch), true) => {
                let is_on_the_way = WAY.contains(stretch.start()) && WAY.contains(stretch.end());
                let can_move_on = WAY.contains(&(train.front + 1));
                train.proposed =
                    Some((is_on_the_way && can_move_on && can_be_given(stretch)).then(|| stretch.clone())?);
            }
            (Event::Assign, true) => {
                let is_useful = |stretch: &Stretch| can_be_given(stretch) && train.front < *stretch.end();
                train.authority = Some(train.proposed.clone().filter(is_useful)?);
            }
            (&Event::Move(distance), true) if distance > 0 && is_in_authority(train.front + distance) => {
                train.front += distance;
                train.rear = train.rear.map(|rear| rear + distance);
            }
            _ => return None,
        }
        Some(Some(train))
    }
}

/// Events around a train with its front here. Many are just beyond what is allowed.
fn events_near(front: i32) -> impl Strategy<Value = Event> {
    let rear_behind = |front: i32| option::of(front - 3..=front);
    prop_oneof![
        3 => (-1..=21).prop_flat_map(move |front| rear_behind(front).prop_map(move |rear| Event::Connect { front, rear })),
        1 => Just(Event::Exit),
        2 => rear_behind(front).prop_map(|rear| Event::Toggle { rear }),
        6 => (-1..7, -1..12).prop_map(move |(behind, ahead)| Event::Compute(front - behind..=front + ahead)),
        5 => Just(Event::Assign),
        6 => (0..5).prop_map(Event::Move),
    ]
}

impl ReferenceStateMachine for Track {
    type State = Self;
    type Transition = (usize, Event);

    fn init_state() -> BoxedStrategy<Self> {
        Just(Self::default()).boxed()
    }

    fn transitions(track: &Self) -> BoxedStrategy<(usize, Event)> {
        let fronts = track.trains.clone().map(|train| train.map_or(10, |train| train.front));
        (0..TRAINS).prop_flat_map(move |number| (Just(number), events_near(fronts[number]))).boxed()
    }

    fn apply(mut track: Self, (number, event): &(usize, Event)) -> Self {
        let after = track.after(*number, event);
        track.allowed_the_last_event = after.is_some();
        if let Some(train) = after {
            track.trains[*number] = train;
        }
        track
    }
}

static INSTANCE: LazyLock<Instance> = LazyLock::new(|| Instance::new(TRAINS, WAY.into_inner(), &[], &[]).unwrap());

/// The event's name in Rodin, and its parameters but for the train.
fn in_event_b(number: usize, event: &Event, state: &State) -> (&'static str, Vec<(Param, Datum)>) {
    // Without a rear, `re` need only lie behind the front.
    let integrity = |rear: Option<i32>| {
        [(Param::Integer, Datum::Bool(rear.is_some())), (Param::Re, Datum::Int(rear.unwrap_or(-2)))]
    };
    // If any distance is a witness for `len`, so is the shortest.
    let one_step = (Param::Len, Datum::Int(1));
    match *event {
        Event::Connect { front, rear } => {
            ("_connectTrain", [&[(Param::Fr, Datum::Int(front))][..], &integrity(rear)].concat())
        }
        Event::Exit => ("_exitTrain", Vec::new()),
        Event::Toggle { rear } => ("_toggleTrainConnexionStatus", integrity(rear).to_vec()),
        Event::Compute(ref stretch) => (
            "ComputeTrainMA",
            vec![(Param::P, Datum::Int(*stretch.start())), (Param::Q, Datum::Int(*stretch.end())), one_step],
        ),
        Event::Assign => ("AssignMAtoTrain", vec![one_step]),
        Event::Move(distance) => {
            let mut moved = *state;
            moved.rear = state.rear.get(number).map_or(state.rear, |rear| state.rear.with(number, rear + distance));
            let n_rear = (Param::NRear, Variable::Rear.get(&INSTANCE, &moved));
            ("MoveTrainFollowingItsMA", vec![(Param::Len, Datum::Int(distance)), n_rear])
        }
    }
}

struct Machine<const LACKS_A_GUARD: bool> {
    development: Development,
    state: State,
}

impl<const LACKS_A_GUARD: bool> StateMachineTest for Machine<LACKS_A_GUARD> {
    type SystemUnderTest = Self;
    type Reference = Track;

    fn init_test(_: &Track) -> Self {
        let omission =
            LACKS_A_GUARD.then_some(Omission { level: LEVEL, event: "MoveTrainFollowingItsMA", label: "grd3" });
        let development = Development::new(Reading::PUBLISHED, omission);
        let state = development.initial(LEVEL, &INSTANCE).unwrap();
        Self { development, state }
    }

    fn apply(mut machine: Self, track: &Track, (number, event): (usize, Event)) -> Self {
        let (name, parameters) = in_event_b(number, &event, &machine.state);
        let mut scope = Scope::new(&INSTANCE, &machine.state);
        for (parameter, value) in parameters.into_iter().chain([(Param::Tr, Datum::train(number))]) {
            parameter.set(&INSTANCE, &mut scope.x, &value).unwrap();
        }
        let event = machine.development.machines[LEVEL].event(name).unwrap();
        assert_eq!(Guard::all(&event.guards, &scope), Ok(track.allowed_the_last_event));
        if track.allowed_the_last_event {
            count_step(name);
            machine.state = event.apply(&scope).unwrap();
        }
        machine
    }

    fn check_invariants(Self { development, state }: &Self, track: &Track) {
        assert_eq!(development.broken_invariant(LEVEL, &INSTANCE, state), None);
        let stretch = |cells: Cells| cells.as_interval().map(|(first, last)| first..=last).unwrap();
        let train = |number: usize| {
            Some(Train {
                is_online: state.connected_train.get(number)?,
                front: state.front.at(number).unwrap(),
                rear: state.rear.get(number),
                authority: state.ma.get(number).map(stretch),
                proposed: state.ma_temp.get(number).map(stretch),
            })
        };
        assert_eq!(std::array::from_fn::<_, TRAINS, _>(train), track.trains);
    }
}

#[test]
fn the_events_of_m1_agree_with_plain_records() {
    let development = Development::new(Reading::PUBLISHED, None);
    let events: Vec<&str> = development.machines[LEVEL].events[1..].iter().map(|event| event.name).collect();
    assert_eq!(first_difference::<Machine<false>>(&events), None);
}

#[test]
fn a_move_that_ignores_the_end_of_its_authority_is_noticed() {
    let steps = first_difference::<Machine<true>>(&[]).unwrap();
    assert!(matches!(steps.last(), Some((_, Event::Move(_)))), "{steps:?}");
}
