//! M6: the transitions of free VSS, and the timers.

use super::Param::{self, *};
use super::Variable::*;
use super::clauses::{Invariant, action, applying, guard, subsets_of};
use super::machine::event;
use super::scope::{choose, subset};
use super::values::{Cells, Status, Timer, Timers};
use super::{Event, Machine, Scope, m2, m3, m5};
use crate::notation::{Logic, Partial, exists, for_all, implies};
use crate::{Erratum, Reading};

fn free_vss(e: &Scope) -> u16 {
    e.s.state_vss.those(Status::Free)
}

/// `∀vss · vss ∈ param ⇒ body(vss)`
fn each<B: Logic>(e: &Scope, param: Param, body: impl Fn(Cells) -> B) -> B {
    for_all(e.c.cells(&e.c.vss, e.set(param)), body)
}

/// `∀vss · vss ∈ param ⇒ vss ⊆ union(stateTTD∼[{status}])`
fn lie_in(e: &Scope, param: Param, status: Status) -> bool {
    each(e, param, |vss| vss.is_subset(e.ttd_union(e.s.state_ttd.those(status))))
}

/// `∀vss, p, q · vss ∈ … ∧ p ‥ q ∈ TTD ∧ vss ⊆ p ‥ q ⇒ (∀tr · tr ∈ connectedTrain∼[{TRUE}] ⇒ body(tr, p, q))`
fn around_each(e: &Scope, body: impl Fn(usize, i32, i32) -> Partial<bool>) -> Partial<bool> {
    each(e, VssTtdOccupied, |vss| {
        let around = e.c.ttd.iter().filter(|ttd| vss.is_subset(**ttd)).filter_map(|ttd| ttd.as_interval());
        for_all(around, |(p, q)| for_all(e.s.connected_train.iter(), |(tr, online)| implies(online, || body(tr, p, q))))
    })
}

fn all_inactive(e: &Scope) -> Timers {
    (0..e.c.trains).fold(Timers::default(), |timers, tr| timers.with(tr, Timer::Inactive))
}

fn invariants() -> Vec<Invariant> {
    vec![
        guard("inv6_1", &[], |e| subset(e.s.to_free, e.c.all_vss())).on(&[ToFree]),
        guard("inv6_2", &[], |e| subset(e.s.to_unknow, e.c.all_vss())).on(&[ToUnknow]),
        guard("inv6_3", &[], |e| subset(e.s.to_occupied, e.c.all_vss())).on(&[ToOccupied]),
        guard("inv6_4", &[], |e| subset(e.s.to_ambiguous, e.c.all_vss())).on(&[ToAmbiguous]),
        guard("inv6_5", &[], |e| e.s.mute_timer.dom() == e.c.all_trains()).on(&[MuteTimer]),
        guard("inv6_6", &[], |e| e.s.wait_integrity_timer.dom() == e.c.all_trains()).on(&[WaitIntegrityTimer]),
    ]
}

fn on_free_sections() -> [Event; 4] {
    [
        event("ComputeStatesOfVSSinFreeStateWhenTTDisFree")
            .any(&[VssTtdFree])
            .when([
                guard("grd1", &[VssTtdFree], |e| subset(e.set(VssTtdFree), free_vss(e)))
                    .bounding(VssTtdFree, |e| subsets_of(free_vss(e))),
                guard("grd2", &[VssTtdFree], |e| lie_in(e, VssTtdFree, Status::Free)),
            ])
            .then([action!("act1", ToFree, to_free := |e| e.s.to_free | e.set(VssTtdFree))]),
        event("ComputeStatesOfVSSinFreeStateWhenTTDisOccupiedandNoTrainisLocatedandNoMAisIssued")
            .any(&[VssTtdOccupied])
            .when([
                guard("grd1", &[VssTtdOccupied], |e| subset(e.set(VssTtdOccupied), free_vss(e)))
                    .bounding(VssTtdOccupied, |e| subsets_of(free_vss(e))),
                guard("grd2", &[VssTtdOccupied], |e| lie_in(e, VssTtdOccupied, Status::Occupied)),
                applying("grd3", &[VssTtdOccupied], |e| {
                    around_each(e, |tr, p, q| {
                        implies(e.s.rear.has(tr), || Ok(e.s.front.at(tr)? < p || e.s.rear.at(tr)? > q))
                    })
                }),
                applying("grd4", &[VssTtdOccupied], |e| {
                    around_each(e, |tr, p, q| {
                        implies(!e.s.rear.has(tr), || Ok(e.s.front.at(tr)? < p || e.s.front.at(tr)? > q))
                    })
                }),
                guard("grd5", &[VssTtdOccupied], |e| {
                    let claimed = Cells::union(e.s.ma.iter().map(|(_, cells)| cells));
                    each(e, VssTtdOccupied, |vss| {
                        for_all(&e.c.ttd, |&ttd| implies(vss.is_subset(ttd), || !claimed.meets(ttd)))
                    })
                }),
            ])
            .then([action!("act1", ToUnknow, to_unknow := |e| e.s.to_unknow | e.set(VssTtdOccupied))]),
        event("ComputeStatesOfVSSinFreeStateFollowing_1B")
            .any(&[Vss1B])
            .when([
                guard("grd1", &[Vss1B], |e| subset(e.set(Vss1B), free_vss(e)))
                    .bounding(Vss1B, |e| subsets_of(free_vss(e))),
                guard("grd2", &[Vss1B], |e| lie_in(e, Vss1B, Status::Occupied)),
                applying("grd3", &[Vss1B], |e| {
                    each(e, Vss1B, |vss| {
                        exists(e.s.ma.iter(), |(tr, ma)| {
                            Ok(vss.is_subset(ma) && e.s.mute_timer.at(tr)? == Timer::Expired)
                        })
                    })
                }),
                applying("grd4", &[Vss1B], |e| {
                    each(e, Vss1B, |vss| {
                        for_all(e.s.ma.iter(), |(tr, ma)| {
                            implies(vss.is_subset(ma) && e.s.mute_timer.at(tr)? == Timer::Expired, || {
                                for_all(vss.as_interval(), |(p, _)| Ok(p >= e.s.front.at(tr)?))
                            })
                        })
                    })
                }),
            ])
            .then([action!("act1", ToUnknow, to_unknow := |e| e.s.to_unknow | e.set(Vss1B))]),
        m5::for_state::<4>("FullComputeStatesOfVSSinFreeState")
            .refining("ComputeStatesOfVSSinFreeState")
            .when([
                guard("grd3", &[Vss(2)], |e| subset(e.s.to_free, e.set(Vss(2)))),
                guard("grd4", &[Vss(4)], |e| subset(e.s.to_unknow, e.set(Vss(4)))),
                m5::is_recoloured("grd5"),
            ])
            .then([m3::record()]),
    ]
}

pub fn machine(reading: Reading, m5: &Machine) -> Machine {
    let initialisation = m3::initialisation().then([
        action!("act10", ToFree, to_free := |_| 0),
        action!("act11", ToUnknow, to_unknow := |_| 0),
        action!("act12", ToOccupied, to_occupied := |_| 0),
        action!("act13", ToAmbiguous, to_ambiguous := |_| 0),
        action!("act14", MuteTimer, mute_timer := |e| all_inactive(e)),
        action!("act15", WaitIntegrityTimer, wait_integrity_timer := |e| all_inactive(e)),
    ]);
    let stop_integrity_timer = action!("act7", WaitIntegrityTimer, wait_integrity_timer := |e| e.s.wait_integrity_timer.with(e.tr(), Timer::Inactive));
    let with_timers = [
        m5.extend("_connectTrain").then([
            action!("act5", MuteTimer, mute_timer := |e| e.s.mute_timer.with(e.tr(), Timer::Started)),
            action!(applying "act6", WaitIntegrityTimer, wait_integrity_timer := |e| {
                choose(e.s.wait_integrity_timer.with(e.tr(), Timer::Started), e.s.wait_integrity_timer, e.integer())
            }),
        ]),
        m5.extend("_toggleTrainConnexionStatus").then([action!(applying "act4", MuteTimer, mute_timer := |e| {
            choose(e.s.mute_timer, e.s.mute_timer.with(e.tr(), Timer::Started), !e.is_offline()?)
        })]),
        m5.extend("MoveTrainFollowingItsMA")
            .then([action!("act4", MuteTimer, mute_timer := |e| e.s.mute_timer.with(e.tr(), Timer::Started))]),
        event("expireMuteTimer")
            .any(&[Tr])
            .when([
                guard("grd0", &[], |e| e.s.connected_train.dom() != 0),
                guard("grd1", &[Tr], |e| e.s.connected_train.has(e.tr())),
                applying("grd2", &[Tr], |e| Ok(e.s.mute_timer.at(e.tr())? == Timer::Started)),
            ])
            .then([action!("act0", MuteTimer, mute_timer := |e| e.s.mute_timer.with(e.tr(), Timer::Expired))]),
        m5.extend("_exitTrain")
            .then([action!("act6", MuteTimer, mute_timer := |e| e.s.mute_timer.with(e.tr(), Timer::Inactive))])
            .then(reading.fixes(Erratum::TimerOutlivesTrain).then_some(stop_integrity_timer)),
    ];
    let kept =
        [m5.keep(&m2::CARRIED_OVER[4..]), m3::computing_authorities(reading, m5), m5::computing_states(reading, m5)]
            .concat();
    let events = [initialisation].into_iter().chain(on_free_sections()).chain(with_timers).chain(kept).collect();
    Machine { level: 6, invariants: invariants(), theorems: Vec::new(), events }
}
