//! M1: a train moves only within its movement authority.

use super::Param::*;
use super::Variable::*;
use super::clauses::{Action, Guard, action, applying, guard};
use super::m0::{self, is_online, len_is_positive, target_is_on_the_way};
use super::machine::{Theorem, event};
use super::scope::{choose, subset};
use super::values::{Cells, PerTrain};
use super::{Event, Machine, Scope};
use crate::notation::{Partial, for_all, implies};
use crate::{Erratum, Reading};

pub fn is_stretch(label: &'static str) -> Guard {
    guard(label, &[P, Q], |e| e.pq().is_subset(e.c.way) && e[P] <= e[Q])
        .bounding(P, |e| (e.c.a, e.c.b))
        .bounding(Q, |e| (e[P], e.c.b))
}

pub fn covers_front(label: &'static str) -> Guard {
    applying(label, &[Tr, P, Q], |e| Ok(e.pq().has(e.front()?)))
        .bounding(P, |e| (i32::MIN, e.front().unwrap_or(e.c.b)))
        .bounding(Q, |e| (e.front().unwrap_or(e.c.a), i32::MAX))
}

pub fn covers_rear(label: &'static str) -> Guard {
    applying(label, &[Tr, P, Q], |e| e.rear_is_in(|| Ok(e.pq())))
        .bounding(P, |e| (i32::MIN, e.rear().unwrap_or(i32::MAX)))
}

pub fn is_unclaimed(label: &'static str) -> Guard {
    guard(label, &[Tr, P, Q], |e| !e.pq().meets(e.claimed_by_others()))
}

fn target_is_covered(label: &'static str) -> Guard {
    applying(label, &[Tr, Len, P, Q], |e| Ok(e.pq().has(e.target()?)))
}

/// The last guard of `ComputeTrainMA`, which its refinements repeat.
pub fn has_room_to_move(label: &'static str, reading: Reading) -> Guard {
    if reading.fixes(Erratum::UselessAuthority) { target_is_covered(label) } else { target_is_on_the_way(label) }
}

pub fn propose() -> Action {
    action!("act1", MaTemp, ma_temp := |e| e.s.ma_temp.with(e.tr(), e.pq()))
}

pub fn initialisation() -> Event {
    m0::initialisation().refining(Event::INITIALISATION).then([
        action!("act4", Ma, ma := |_| PerTrain::default()),
        action!("act5", MaTemp, ma_temp := |_| PerTrain::default()),
    ])
}

fn ma(e: &Scope) -> Partial<Cells> {
    e.s.ma.at(e.tr())
}

fn ma_temp(e: &Scope) -> Partial<Cells> {
    e.s.ma_temp.at(e.tr())
}

/// `f ∈ dom(connectedTrain) ⇸ ℙ(WAY)`
fn is_for_trains(e: &Scope, f: &PerTrain<Cells>) -> bool {
    subset(f.dom(), e.s.connected_train.dom()) && for_all(f.iter(), |(_, cells)| cells.is_subset(e.c.way))
}

/// `∀tr · tr ∈ dom(f) ⇒ (∃p, q · p ‥ q ⊆ WAY ∧ p ≤ q ∧ f(tr) = p ‥ q)`
fn are_stretches(e: &Scope, f: &PerTrain<Cells>) -> Partial<bool> {
    for_all(f.iter(), |(tr, _)| Ok(f.at(tr)?.as_interval().is_some() && f.at(tr)?.is_subset(e.c.way)))
}

fn assignable() -> [Guard; 6] {
    [
        guard("grd1", &[Tr], |e| e.is_online() && e.s.ma_temp.has(e.tr())),
        applying("grd2", &[Tr], |e| Ok(ma_temp(e)?.has(e.front()?))),
        applying("grd3", &[Tr], |e| e.rear_is_in(|| ma_temp(e))),
        applying("grd4", &[Tr], |e| Ok(!ma_temp(e)?.meets(e.claimed_by_others()))),
        len_is_positive("grd5"),
        applying("grd6", &[Tr, Len], |e| Ok(ma_temp(e)?.has(e.target()?))),
    ]
}

fn movable() -> [Guard; 3] {
    [
        guard("grd1", &[Tr], |e| e.is_online() && e.s.ma.has(e.tr())),
        len_is_positive("grd2"),
        applying("grd3", &[Tr, Len], |e| Ok(ma(e)?.has(e.target()?))).bounding(Len, |e| {
            (-1, ma(e).ok().and_then(Cells::bounds).map_or(-2, |(_, end)| end - e.front().unwrap_or(e.c.a)))
        }),
    ]
}

/// The goal model's proof obligations. They restate the events' guards, with one variable replaced by its next value.
fn theorems() -> Vec<Theorem> {
    let computed = |name| {
        event(name).any(&[Tr, P, Q, Len]).when([
            is_online(""),
            is_stretch(""),
            covers_front(""),
            covers_rear(""),
            is_unclaimed(""),
            len_is_positive(""),
        ])
    };
    vec![
        computed("sysml_kaos_po_G1-Guard=>G-Guard").when([target_is_on_the_way("")]).implies([
            is_online(""),
            len_is_positive(""),
            target_is_on_the_way(""),
        ]),
        computed("sysml_kaos_po_G1-Post=>G2-Guard").when([target_is_covered("")]).implies([applying("", &[], |e| {
            let after = super::State { ma_temp: e.s.ma_temp.without(e.tr()).with(e.tr(), e.pq()), ..*e.s };
            Guard::all(&assignable(), &Scope { s: &after, ..*e })
        })]),
        event("sysml_kaos_po_G2-Post=>G3-Guard").any(&[Tr, Len]).when(assignable()).implies([applying("", &[], |e| {
            let after = super::State { ma: e.s.ma.without(e.tr()).with(e.tr(), ma_temp(e)?), ..*e.s };
            Guard::all(&movable(), &Scope { s: &after, ..*e })
        })]),
        // Both sides of each equation are the same in the source.
        event("sysml_kaos_po_G3-Post=>G-Post").any(&[Tr, Len]).when(movable()).implies([applying("", &[], |e| {
            let rears = || -> Partial<_> { Ok((e.s.rear.with(e.tr(), e.rear()? + e[Len]), e.s.rear)) };
            Ok(e.target()? == e.target()? && implies(e.has_rear(), || Ok(rears()? == rears()?))?)
        })]),
    ]
}

pub fn machine(reading: Reading, m0: &Machine) -> Machine {
    let invariants = vec![
        guard("inv1_1", &[], |e| is_for_trains(e, &e.s.ma)).on(&[Ma, ConnectedTrain]),
        applying("inv1_2", &[], |e| are_stretches(e, &e.s.ma)).on(&[Ma]),
        applying("inv1_3", &[], |e| for_all(e.s.ma.iter(), |(tr, cells)| Ok(cells.has(e.s.front.at(tr)?))))
            .on(&[Ma, Front]),
        applying("inv1_4", &[], |e| {
            for_all(e.s.ma.iter(), |(tr, cells)| implies(e.s.rear.has(tr), || Ok(cells.has(e.s.rear.at(tr)?))))
        })
        .on(&[Ma, Rear]),
        applying("inv1_5", &[], |e| {
            for_all(e.s.ma.iter(), |(tr1, _)| {
                for_all(e.s.ma.iter(), |(tr2, _)| implies(tr1 != tr2, || Ok(!e.s.ma.at(tr1)?.meets(e.s.ma.at(tr2)?))))
            })
        })
        .on(&[Ma]),
        guard("inv1_6", &[], |e| is_for_trains(e, &e.s.ma_temp)).on(&[MaTemp, ConnectedTrain]),
        applying("inv1_7", &[], |e| are_stretches(e, &e.s.ma_temp)).on(&[MaTemp]),
    ];
    let events = vec![
        initialisation(),
        event("ComputeTrainMA")
            .any(&[Tr, P, Q])
            .witnessed_by(&[Len])
            .when([is_online("grd1"), is_stretch("grd2"), covers_front("grd3"), covers_rear("grd4"), is_unclaimed("grd5")])
            .when([len_is_positive("grd6"), has_room_to_move("grd7", reading)])
            .then([propose()]),
        event("AssignMAtoTrain")
            .any(&[Tr])
            .witnessed_by(&[Len])
            .when(assignable())
            .then([action!(applying "act1", Ma, ma := |e| e.s.ma.with(e.tr(), ma_temp(e)?))]),
        event("MoveTrainFollowingItsMA").refining("MoveTrainOnTrack").any(&[Tr, Len, NRear]).when(movable()).when(m0::rear_follows()).then(m0::advance()),
        m0.extend("_connectTrain"),
        m0.extend("_toggleTrainConnexionStatus").when([applying("grd4", &[Tr, Integer, Re], |e| {
            implies(e.is_offline()? && e.integer(), || Ok(e.s.ma.has(e.tr()) && ma(e)?.has(e[Re])))
        })]),
        m0.extend("_exitTrain").then([
            action!(applying "act4", Ma, ma := |e| choose(e.s.ma.without(e.tr()), e.s.ma, e.s.ma.has(e.tr()))),
            action!(applying "act5", MaTemp, ma_temp := |e| choose(e.s.ma_temp.without(e.tr()), e.s.ma_temp, e.s.ma_temp.has(e.tr()))),
        ]),
    ];
    Machine { level: 1, invariants, theorems: theorems(), events }
}
