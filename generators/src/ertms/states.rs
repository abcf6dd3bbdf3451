//! Instances that meet the axioms, and states that meet the invariants, reachable or not.

use railcheck_harness::Choices;
use railcheck_model::ertms::{Cells, Development, Instance, Marking, Order, State, Status, Timer};

/// Cuts `from..=to` into `count` stretches of two positions or more.
fn cut(c: &mut Choices, (mut from, to): (i32, i32), count: i32) -> Vec<(i32, i32)> {
    let stretch = |left: i32| {
        let longest = to - from + 1 - 2 * left;
        let length = if left == 0 {
            longest
        } else {
            2 + c.below(((longest - 1).min(2 * longest / (left + 1))).max(1) as usize) as i32
        };
        from += length;
        (from - length, from - 1)
    };
    (0..count).rev().map(stretch).collect()
}

/// A track of full size with two to four TTD and up to six VSS. Where the axioms allow it, sections may overlap.
pub(super) fn instance(c: &mut Choices, development: &Development, level: usize, trains: usize) -> Instance {
    let a = c.weighted(&[3, 1, 1]) as i32;
    let way = (a, a + 20 + c.weighted(&[3, 1, 1]) as i32);
    let build = |ttd: &[(i32, i32)], vss: &[(i32, i32)]| {
        Instance::new(trains, way, ttd, vss).expect("it lies within the limits")
    };
    if level < 2 {
        return build(&[], &[]);
    }
    let count = 2 + c.weighted(&[3, 4, 2]) as i32;
    let mut ttd = cut(c, way, count);
    let mut vss = Vec::new();
    let mut spare = 2;
    for &section in &ttd {
        let halves = spare > 0 && section.1 - section.0 >= 3 && c.chance(45);
        spare -= i32::from(halves);
        vss.extend(cut(c, section, 1 + i32::from(halves)));
    }
    let plain = build(&ttd, &vss);
    if !c.chance(20) {
        return plain;
    }
    let reach = 1 + c.below(2) as i32;
    for section in vss.iter_mut().filter(|section| section.1 == ttd[0].1 && c.chance(50)) {
        section.1 += reach;
    }
    ttd[0].1 += reach;
    let overlapping = build(&ttd, &vss);
    if development.admits(level, &overlapping) { overlapping } else { plain }
}

fn between(c: &mut Choices, low: i32, high: i32) -> i32 {
    low + c.below((high - low + 1) as usize) as i32
}

fn any_sections(c: &mut Choices, count: usize) -> u16 {
    c.below(1 << count) as u16
}

/// Half the sections are free, so that authorities can be computed over them.
fn any_marking(c: &mut Choices, count: usize) -> Marking {
    let mut marking = Marking::default();
    (0..count).for_each(|section| marking.0[[1, 0, 2, 3][c.weighted(&[3, 1, 1, 1])]] |= 1 << section);
    marking
}

/// Lines the trains up close behind one another, each with an authority that reaches as far as the next allows.
pub(super) fn state(c: &mut Choices, level: usize, instance: &Instance) -> State {
    let (a, b) = instance.ends();
    let mut s = State::default();
    let mut trains: Vec<usize> = (0..instance.trains()).collect();
    c.shuffle(&mut trains);
    let mut next = between(c, a, a + 12);
    let mut unclaimed = a;
    let mut bodies = Cells::EMPTY;

    for tr in trains {
        let absent = c.chance(22);
        let whole = c.chance(60);
        // A train without a rear may have nothing behind it in its sections.
        let blocked = |at: i32| instance.ttd().iter().any(|ttd| ttd.has(at) && bodies.meets(*ttd));
        let back = (next..).find(|&at| whole || !blocked(at)).unwrap_or(next);
        let front = back + if whole { between(c, 1, 3) } else { 0 };
        if absent || front > b {
            continue;
        }
        s.connected_train = s.connected_train.with(tr, !c.chance(30));
        s.front = s.front.with(tr, front);
        s.rear = if whole { s.rear.with(tr, back) } else { s.rear };
        bodies = bodies | Cells::interval(back, front);
        // Before M2, nothing keeps trains apart.
        next = if level < 2 && c.chance(25) { back } else { front + 1 + c.pick(&[0, 1, 0, 2, 4, 7]) };
        let around = |c: &mut Choices, least: i32| {
            (least.max(back - c.below(4) as i32), b.min(front + c.pick(&[2, 1, 0, 4, 8])))
        };
        if level >= 1 && unclaimed <= back && c.chance(70) {
            let (p, q) = around(c, unclaimed);
            s.ma = s.ma.with(tr, Cells::interval(p, q));
            unclaimed = q + 1;
        }
        if level >= 1 && c.chance(70) {
            let (p, q) = if c.chance(20) { (between(c, a, b), b) } else { around(c, a) };
            s.ma_temp = s.ma_temp.with(tr, Cells::interval(p, q));
        }
    }
    let vss = instance.vss().len();
    if level >= 2 {
        for (index, ttd) in instance.ttd().iter().enumerate() {
            s.state_ttd.0[if ttd.meets(bodies) || c.chance(25) { Status::Occupied } else { Status::Free } as usize] |=
                1 << index;
        }
        s.state_vss = any_marking(c, vss);
    }
    if level >= 3 {
        s.newstate_vss_computed = any_marking(c, vss);
    }
    if level >= 6 {
        [s.to_free, s.to_unknow, s.to_occupied, s.to_ambiguous] =
            [(); 4].map(|()| if c.chance(30) { any_sections(c, vss) & any_sections(c, vss) } else { 0 });
        for tr in 0..instance.trains() {
            s.mute_timer = s.mute_timer.with(tr, any_timer(c));
            s.wait_integrity_timer = s.wait_integrity_timer.with(tr, any_timer(c));
        }
    }
    s
}

fn any_timer(c: &mut Choices) -> Timer {
    c.pick(&Timer::NAMED).0
}

/// Where the search for each parameter starts: often at an end of its range.
pub(super) fn orders(c: &mut Choices, parameters: usize) -> Vec<Order> {
    let order = |_| match c.weighted(&[2, 2, 3, 3]) {
        kind @ (0 | 1) => Order { start: 0, downward: kind == 1 },
        kind => Order { start: c.below(256) as u8, downward: kind == 3 },
    };
    (0..parameters).map(order).collect()
}

/// Often, a search for a new train's front that starts just ahead of another train.
pub(super) fn close_ahead(c: &mut Choices, instance: &Instance, state: &State) -> Option<Order> {
    let (a, b) = instance.ends();
    let (_, front) = c.pick_any(state.front.iter()).filter(|_| c.chance(70))?;
    // The range of a position reaches one step past each end of the track.
    let start = (front + between(c, 2, 4) - a + 1) * 256 / (b - a + 3);
    Some(Order { start: u8::try_from(start).ok()?, downward: false })
}
