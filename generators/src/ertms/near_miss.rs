//! Instances that just miss an axiom, and states that just miss an invariant.

use std::sync::Arc;

use railcheck_harness::{Choices, Generator};
use railcheck_model::ertms::{Cells, Development, Instance, Marking, Parameters, State, Status};

use super::{Situation, states};

fn without_parameters(level: usize, instance: Instance, state: State) -> Situation {
    Situation { level, instance, state, names: Vec::new(), parameters: Parameters::default() }
}

fn disturb_layout(c: &mut Choices, instance: &Instance) -> Option<Instance> {
    let spans = |sections: &[Cells]| sections.iter().filter_map(|cells| cells.bounds()).collect::<Vec<_>>();
    let mut way = instance.ends();
    let mut lists = [spans(instance.ttd()), spans(instance.vss())];
    let list = &mut lists[c.below(2)];
    let at = c.below(list.len());
    let by = c.pick(&[-1, 1]);
    match c.below(7) {
        0 => way.1 += by,
        1 => {
            let first = way.0;
            let last = way.1;
            way = if c.chance(50) { (first - 1, last) } else { (first, last - 1) };
            for span in lists.iter_mut().flatten() {
                *span = (if span.0 == first { way.0 } else { span.0 }, span.1.min(way.1));
            }
        }
        2 => _ = list.remove(at),
        3 => *list = vec![way],
        4 => {
            let (first, last) = list[at];
            list.splice(at..=at, [(first, first), (first + 1, last)]);
        }
        5 if at > 0 => (list[at - 1].1, list[at].0) = (list[at - 1].1 + by, list[at].0 + by),
        _ => list[at].1 += by,
    }
    Instance::new(instance.trains(), way, &lists[0], &lists[1]).ok()
}

/// Instances for M2 without a state, of which most have one end or one section changed.
pub fn near_miss_instances(development: Arc<Development>) -> Generator<Situation> {
    Generator::new(move |c| {
        let instance = states::instance(c, &development, 2, 1);
        let changed = if c.chance(70) { disturb_layout(c, &instance) } else { None };
        without_parameters(2, changed.unwrap_or(instance), State::default())
    })
}

/// Gives one section a state more or less, or another one.
fn disturb_marking(c: &mut Choices, marking: &mut Marking, sections: usize) {
    let section = 1 << c.below(sections);
    if c.chance(50) {
        *marking = marking.overridden(Marking::all(section, c.pick(&[Status::Free, Status::Unknow])));
    } else {
        marking.0[c.below(4)] ^= section;
    }
}

fn disturb_state(c: &mut Choices, level: usize, instance: &Instance, s: &mut State) {
    let (a, b) = instance.ends();
    let tr = c.below(instance.trains());
    let fronts_and_rears = s.front.iter().chain(s.rear.iter()).map(|(_, at)| at);
    let near = c.pick_any(fronts_and_rears.chain([a, b])).unwrap_or(a) + c.pick(&[0, 1, -1]);
    let changed = |c: &mut Choices, authority: Option<Cells>| {
        let (p, q) = authority.and_then(Cells::bounds).unwrap_or((near, near));
        let gapped = Cells::interval(p, q) | Cells::interval(q + 2, q + 2);
        c.pick(&[Cells::interval(p, near), Cells::interval(near, q), gapped])
    };
    match c.below([5, 8, 16, 17, 17, 17, 23][level]) {
        0 => s.front = s.front.with(tr, near),
        1 => s.rear = s.rear.with(tr, near),
        2 => s.front = s.front.without(tr),
        3 => s.connected_train = s.connected_train.without(tr),
        4 | 8 => s.rear = s.rear.without(tr),
        5 | 6 => s.ma = s.ma.with(tr, changed(c, s.ma.get(tr))),
        7 => s.ma_temp = s.ma_temp.with(tr, changed(c, s.ma_temp.get(tr))),
        9..=12 => {
            // Without its authority and with every TTD occupied, only other trains can be in its way.
            let ma = s.ma.without(tr);
            let rear = s.rear.without(tr);
            s.connected_train = s.connected_train.with(tr, true);
            s.front = s.front.with(tr, near);
            s.ma = ma;
            s.rear = if c.chance(50) { rear.with(tr, near - 1) } else { rear };
            s.state_ttd = Marking::all(s.state_ttd.dom(), Status::Occupied);
        }
        13 | 14 => disturb_marking(c, &mut s.state_ttd, instance.ttd().len()),
        15 => disturb_marking(c, &mut s.state_vss, instance.vss().len()),
        16 => disturb_marking(c, &mut s.newstate_vss_computed, instance.vss().len()),
        17 => s.mute_timer = s.mute_timer.without(tr),
        18 => s.wait_integrity_timer = s.wait_integrity_timer.without(tr),
        kind => {
            *[&mut s.to_free, &mut s.to_unknow, &mut s.to_occupied, &mut s.to_ambiguous][kind - 19] |=
                1 << instance.vss().len();
        }
    }
}

/// States of machine number `level`, of which most have one variable changed by a little.
pub fn near_miss_states(development: Arc<Development>, level: usize) -> Generator<Situation> {
    Generator::new(move |c| {
        let trains = c.pick(&[1, 2, 3, 2, 3, 4]);
        let instance = states::instance(c, &development, level, trains);
        let mut state = states::state(c, level, &instance);
        if c.chance(75) {
            disturb_state(c, level, &instance, &mut state);
        }
        without_parameters(level, instance, state)
    })
}
