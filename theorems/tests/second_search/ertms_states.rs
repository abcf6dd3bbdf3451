//! States of the ERTMS machines. Each train is put anywhere, without regard to the others, and the hypotheses of an
//! obligation sort out the states that break an invariant.

use std::sync::Arc;

use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use railcheck_generators::ertms::Situation;
use railcheck_model::Reading;
use railcheck_model::ertms::{
    Cells, Development, Event, Instance, Marking, Order, Scope, Solver, State, Status, Timer,
};
use serde_json::Value;

use crate::runner::as_json;

/// How many values the solver may try for the parameters of one case.
const EFFORT: u32 = 3000;

/// The track begins at `start`, and has the TTD one after another. Each is given as the lengths of its VSS.
#[derive(Clone, Debug)]
struct Layout {
    start: i32,
    ttd: Vec<Vec<i32>>,
}

fn layout() -> impl Strategy<Value = Layout> {
    let is_long_enough = |layout: &Layout| layout.ttd.iter().flatten().sum::<i32>() > 20;
    let layouts = (0..5, vec(vec(2..9, 1..3), 2..4)).prop_map(|(start, ttd)| Layout { start, ttd });
    layouts.prop_filter("axiom4 of C0 demands a longer track", is_long_enough)
}

impl Layout {
    fn instance(&self, level: usize, trains: usize) -> Instance {
        let mut ttd = Vec::new();
        let mut vss = Vec::new();
        let mut next = self.start;
        for lengths in &self.ttd {
            let first = next;
            for length in lengths {
                vss.push((next, next + length - 1));
                next += length;
            }
            ttd.push((first, next - 1));
        }
        let way = (self.start, next - 1);
        if level < 2 { Instance::new(trains, way, &[], &[]) } else { Instance::new(trains, way, &ttd, &vss) }.unwrap()
    }
}

/// How far something reaches behind a train and ahead of it.
type Margins = (i32, i32);

#[derive(Clone, Debug)]
struct Train {
    is_on_the_track: bool,
    is_online: bool,
    front: Index,
    length: Option<i32>,
    authority: Option<Margins>,
    proposed: Option<Margins>,
    timers: [Timer; 2],
}

fn train() -> impl Strategy<Value = Train> {
    let margins = || option::weighted(0.75, (0..4, 0..10));
    let timers = proptest::array::uniform2(select(vec![Timer::Inactive, Timer::Started, Timer::Expired]));
    let parts = (weighted(0.75), weighted(0.7), any::<Index>(), option::of(1..4), margins(), margins(), timers);
    parts.prop_map(|(is_on_the_track, is_online, front, length, authority, proposed, timers)| Train {
        is_on_the_track,
        is_online,
        front,
        length,
        authority,
        proposed,
        timers,
    })
}

/// Puts the train into the state, and gives the positions that it covers.
fn place(train: &Train, tr: usize, level: usize, instance: &Instance, s: &mut State) -> Cells {
    let (a, b) = instance.ends();
    if level >= 6 {
        s.mute_timer = s.mute_timer.with(tr, train.timers[0]);
        s.wait_integrity_timer = s.wait_integrity_timer.with(tr, train.timers[1]);
    }
    if !train.is_on_the_track {
        return Cells::EMPTY;
    }
    let front = a + train.front.index((b - a + 1) as usize) as i32;
    let rear = train.length.map(|length| front - length).filter(|&rear| rear >= a);
    let back = rear.unwrap_or(front);
    let around = |(behind, ahead): Margins| Cells::interval(a.max(back - behind), b.min(front + ahead));
    s.connected_train = s.connected_train.with(tr, train.is_online);
    s.front = s.front.with(tr, front);
    s.rear = rear.map_or(s.rear, |rear| s.rear.with(tr, rear));
    if level >= 1 {
        s.ma = train.authority.map_or(s.ma, |margins| s.ma.with(tr, around(margins)));
        s.ma_temp = train.proposed.map_or(s.ma_temp, |margins| s.ma_temp.with(tr, around(margins)));
    }
    Cells::interval(back, front)
}

/// What the trackside believes, as numbers that are cut down to the sections of an instance.
#[derive(Clone, Debug)]
struct Trackside {
    also_occupied: u16,
    markings: [u32; 2],
    changing: [u16; 4],
}

fn trackside() -> impl Strategy<Value = Trackside> {
    const ALL_FREE: u32 = 0x5555_5555;
    let some_sections = || prop_oneof![Just(0), any::<u16>()];
    let markings = proptest::array::uniform2(prop_oneof![Just(ALL_FREE), any::<u32>()]);
    (some_sections(), markings, proptest::array::uniform4(some_sections()))
        .prop_map(|(also_occupied, markings, changing)| Trackside { also_occupied, markings, changing })
}

fn state(level: usize, instance: &Instance, trains: &[Train], trackside: &Trackside) -> State {
    let mut s = State::default();
    let covered = Cells::union(trains.iter().enumerate().map(|(tr, train)| place(train, tr, level, instance, &mut s)));
    for (number, ttd) in instance.ttd().iter().enumerate() {
        let is_occupied = ttd.meets(covered) || trackside.also_occupied >> number & 1 == 1;
        s.state_ttd.0[if is_occupied { Status::Occupied } else { Status::Free } as usize] |= 1 << number;
    }
    let vss = instance.vss().len();
    s.state_vss = Marking::numbered(trackside.markings[0], vss);
    if level >= 3 {
        s.newstate_vss_computed = Marking::numbered(trackside.markings[1], vss);
    }
    if level >= 6 {
        [s.to_free, s.to_unknow, s.to_occupied, s.to_ambiguous] = trackside.changing.map(|set| set & ((1 << vss) - 1));
    }
    s
}

/// The event or theorem whose parameters an obligation has, and how many of its guards the obligation assumes.
fn assumed<'a>(development: &'a Development, level: usize, name: &[&str]) -> (&'a Event, usize) {
    let machine = &development.machines[level];
    let mut antecedents = machine.theorems.iter().map(|theorem| &theorem.antecedent);
    let named = machine.event(name[1]).or_else(|| antecedents.find(|antecedent| antecedent.name == name[1]));
    let event = named.unwrap_or(&machine.events[0]);
    // A guard must be well defined where those before it hold.
    let guard_in_question = event.guards.iter().position(|guard| name[2..] == [guard.label, "WD"]);
    (event, guard_in_question.unwrap_or(event.guards.len()))
}

/// Cases for the proof obligation with this name, such as `["M2", "_exitTrain", "inv2_3", "INV"]`.
pub fn situations(reading: Reading, name: &[&str]) -> BoxedStrategy<Value> {
    // Only C2 has obligations, and M2 is the first machine to see it.
    let level: usize = name[0][1..].parse().unwrap();
    let development = Development::new(reading, None);
    let (event, guards) = assumed(&development, level, name);
    let solver = Arc::new(Solver::new(event, guards));
    let names = event.parameters.clone();
    let order =
        (prop_oneof![Just(0), any::<u8>()], any::<bool>()).prop_map(|(start, downward)| Order { start, downward });
    let parts = (layout(), vec(train(), 1..4), trackside(), vec(order, names.len()));
    let cases = parts.prop_filter_map("no parameters meet the guards", move |(layout, trains, trackside, orders)| {
        let instance = layout.instance(level, trains.len());
        let state = state(level, &instance, &trains, &trackside);
        let parameters = solver.find(Scope::new(&instance, &state), &orders, EFFORT)?;
        Some(as_json(Situation { level, instance, state, names: names.clone(), parameters }))
    });
    cases.boxed()
}
