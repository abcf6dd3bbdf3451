//! Hump yards, and plans for them.

use railcheck_harness::{Choices, Generator};
use railcheck_model::domain::{Kind, MarshallingPlan, MarshallingState, Path, Sorts, TrainBody, Yard};
use railcheck_model::notation::{Name, Set};

use super::net::{Site, rails};
use crate::case;
use crate::layout::{Layout, connector_name, unit_name};

case! {
    /// A yard with its units.
    YardCase { yard: Yard, sorts: Sorts } from yards()
}

case! {
    /// The trains that come to a yard, and those that are to be made of them.
    PlanCase { plan: MarshallingPlan } from plans()
}

/// Reception sidings that merge, the hump, and a fan of sorting sidings. Every unit is one-way.
pub(super) fn yard(c: &mut Choices) -> (Site, Yard) {
    let mut layout = Layout::default();
    let foot = layout.connector();
    let crest = layout.connector();
    let hump = layout.piece(&[foot], &[crest], None, true);
    let mut fan = |root: usize, spreading: bool| {
        let mut ends = vec![root];
        c.list(0, 2, |c, _| {
            let trunk = [ends.swap_remove(c.below(ends.len()))];
            let branches: Vec<usize> = (0..2 - c.weighted(&[3, 1])).map(|_| layout.connector()).collect();
            ends.extend(&branches);
            if spreading {
                layout.piece(&trunk, &branches, None, true)
            } else {
                layout.piece(&branches, &trunk, None, true)
            }
        });
        ends.into_iter().map(connector_name).collect::<Set<_>>()
    };
    let incoming = fan(foot, false);
    let outgoing = fan(crest, true);
    let site = Site::of(c, layout);
    let yard = Yard { units: site.net.units.clone(), incoming, outgoing, hump: unit_name(hump) };
    (site, yard)
}

pub(super) fn break_yard_axiom(c: &mut Choices, sorts: &mut Sorts, yard: &mut Yard, axiom: &str) {
    let [spare, x, y] = ["spare", "x", "y"].map(Name::new);
    let (name, mut unit) = c.pick(sorts.units.pairs());
    let Path(from, to) = c.pick_any(unit.states.iter().flatten()).copied().unwrap_or(Path(x, y));
    let mut add = |yard: &mut Yard, paths: &[Path]| {
        sorts.units.insert(spare, rails(paths.iter().copied()));
        yard.units.insert(spare);
    };
    match axiom {
        "hump_linear" if c.chance(50) => yard.hump = name,
        "hump_linear" => sorts.units.get_mut(&yard.hump).into_iter().for_each(|hump| hump.kind = None),
        // A connector that is both needs a route to itself, so the yard becomes a loop.
        "yard_ends_disjoint" if c.chance(50) => {
            sorts.units.insert(yard.hump, rails([Path(x, x)]));
            if let Some(hump) = sorts.units.get_mut(&yard.hump) {
                hump.kind = Some(Kind::Linear);
                hump.state = Set::new();
            }
            *yard = Yard { units: [yard.hump].into(), incoming: [x].into(), outgoing: [x].into(), hump: yard.hump };
        }
        "yard_ends_disjoint" => yard.outgoing.insert(c.pick(&yard.incoming)),
        "yard_connects_all" if c.chance(50) => yard.incoming.insert(c.pick(&[x, to])),
        "yard_connects_all" => yard.outgoing.insert(c.pick(&[x, from])),
        "yard_routes_unique" => {
            let bypass = Path(c.pick(&yard.incoming), c.pick(&yard.outgoing));
            if c.chance(50) {
                add(yard, &[bypass]);
            } else {
                unit.states.insert([bypass].into());
                sorts.units.insert(name, unit);
            }
        }
        "yard_units_pass_hump" => add(yard, &[Path(c.pick(&[x, yard.outgoing[0]]), y)]),
        "yard_one_way" => {
            unit.states.insert([Path(to, from)].into());
            if c.chance(85) {
                unit.state = [Path(to, from)].into();
            }
            sorts.units.insert(name, unit);
        }
        _ => panic!("the lectures have no axiom {axiom} on yards"),
    }
}

/// Yards whose hump is on one reception siding, before the others join it.
pub fn side_humps() -> Generator<YardCase> {
    yards().and_then(|c, YardCase { mut yard, mut sorts }| {
        let [hump, far] = ["hump", "far"].map(Name::new);
        let siding = c.pick(&yard.incoming);
        sorts.units.insert(hump, rails([Path(far, siding)]));
        yard = Yard { units: yard.units.with(hump), incoming: yard.incoming.without(&siding).with(far), hump, ..yard };
        YardCase { yard, sorts }
    })
}

/// Yards with a stray unit at the hump, where three units then meet.
pub fn crowded_yards() -> Generator<YardCase> {
    yards().and_then(|c, YardCase { mut yard, mut sorts }| {
        let [stray, far] = ["stray", "far"].map(Name::new);
        let joint = sorts.units.get(&yard.hump).map_or(far, |hump| c.pick(&hump.connectors));
        sorts.units.insert(stray, rails([c.pick(&[Path(joint, far), Path(far, joint)])]));
        yard.units.insert(stray);
        YardCase { yard, sorts }
    })
}

/// Hump yards that meet the axioms.
pub fn yards() -> Generator<YardCase> {
    Generator::new(|c| {
        let (site, yard) = yard(c);
        YardCase { yard, sorts: site.sorts }
    })
}

/// Yards that break, or nearly break, the axiom of this name in `Domain::YARD_AXIOMS`.
pub fn near_miss_yards(axiom: &'static str) -> Generator<YardCase> {
    yards().and_then(move |c, mut case| {
        break_yard_axiom(c, &mut case.sorts, &mut case.yard, axiom);
        case
    })
}

/// Puts the first waggon of one train behind another, or on a siding of its own.
fn push_over(c: &mut Choices, ms: &MarshallingState) -> MarshallingState {
    let Some(body) = c.pick_any(ms.incoming.iter().filter(|body| !body.is_empty())) else { return ms.clone() };
    let onto = c.pick_any(ms.outgoing.iter().cloned()).filter(|_| !c.chance(35)).unwrap_or_default();
    MarshallingState {
        incoming: ms.incoming.clone().without(body).with(body[1..].to_vec()),
        outgoing: ms.outgoing.clone().without(&onto).with([&onto[..], &body[..1]].concat()),
    }
}

/// Adds a waggon to one outgoing train, drops one, or lets two change places.
pub(super) fn tampered(c: &mut Choices, ms: &MarshallingState) -> MarshallingState {
    let old = c.pick_any(ms.outgoing.iter().cloned()).unwrap_or_default();
    let mut body = old.clone();
    match c.weighted(&[2, 1, 2]) {
        1 if body.len() > 1 => _ = body.remove(c.below(body.len())),
        2 if body.len() > 1 => body.rotate_left(1),
        _ => body.insert(c.below(body.len() + 1), Name::numbered('w', c.pick(&[9, 1, 2]))),
    }
    MarshallingState { outgoing: ms.outgoing.clone().without(&old).with(body), ..ms.clone() }
}

/// Up to three trains of different waggons, and what becomes of them shift by shift.
pub(super) fn shunting(c: &mut Choices) -> Vec<MarshallingState> {
    let mut waggons = (1..).map(|number| Name::numbered('w', number));
    let trains: Vec<TrainBody> = c.list(1, 3, |c, _| waggons.by_ref().take(1 + c.below(3)).collect());
    let count = trains.iter().map(Vec::len).sum::<usize>();
    let mut states = vec![MarshallingState { incoming: trains.into_iter().collect(), outgoing: Set::new() }];
    for index in 0..if c.chance(30) { 1 + c.below(count) } else { count } {
        states.push(push_over(c, &states[index]));
    }
    states
}

pub(super) fn plan(c: &mut Choices) -> MarshallingPlan {
    let states = shunting(c);
    let plan = MarshallingPlan { outgoing: states[states.len() - 1].outgoing.clone(), ..states[0].clone() };
    if c.chance(55) { tampered(c, &plan) } else { plan }
}

/// Plans that some shunting carries out, and ones that are one waggon away from such a plan.
pub fn plans() -> Generator<PlanCase> {
    Generator::new(|c| PlanCase { plan: plan(c) })
}
