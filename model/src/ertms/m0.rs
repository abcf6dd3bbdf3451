//! M0: trains on one track.

use super::Param::*;
use super::Variable::*;
use super::clauses::{Action, Guard, action, applying, guard};
use super::machine::event;
use super::scope::{choose, subset};
use super::values::PerTrain;
use super::{Event, Machine};
use crate::Reading;
use crate::notation::{for_all, implies};

pub fn is_online(label: &'static str) -> Guard {
    guard(label, &[Tr], |e| e.is_online())
}

pub fn len_is_positive(label: &'static str) -> Guard {
    guard(label, &[Len], |e| e[Len] >= 1).bounding(Len, |_| (1, i32::MAX))
}

pub fn target_is_on_the_way(label: &'static str) -> Guard {
    applying(label, &[Tr, Len], |e| Ok(e.c.way.has(e.target()?)))
        .bounding(Len, |e| (-1, e.c.b - e.front().unwrap_or(e.c.a)))
}

/// grd4 and grd5 of a move.
pub fn rear_follows() -> [Guard; 2] {
    [
        applying("grd4", &[Tr, Len, NRear], |e| {
            implies(e.has_rear(), || Ok(e.x.n_rear == e.s.rear.with(e.tr(), e.rear()? + e[Len])))
        })
        .bounding(NRear, |e| if e.has_rear() { (1, 1) } else { (0, 3) }),
        guard("grd5", &[Tr, NRear], |e| implies(!e.has_rear(), || e.x.n_rear == e.s.rear))
            .bounding(NRear, |e| if e.has_rear() { (0, 3) } else { (0, 0) }),
    ]
}

pub fn advance() -> [Action; 2] {
    [
        action!(applying "act1", Front, front := |e| e.s.front.with(e.tr(), e.target()?)),
        action!("act2", Rear, rear := |e| e.x.n_rear),
    ]
}

pub fn initialisation() -> Event {
    event(Event::INITIALISATION).then([
        action!("act1", ConnectedTrain, connected_train := |_| PerTrain::default()),
        action!("act2", Front, front := |_| PerTrain::default()),
        action!("act3", Rear, rear := |_| PerTrain::default()),
    ])
}

pub fn machine(_: Reading, _: &Machine) -> Machine {
    let invariants = vec![
        guard("inv0_1", &[], |e| subset(e.s.connected_train.dom(), e.c.all_trains())).on(&[ConnectedTrain]),
        guard("inv0_2", &[], |e| {
            e.s.front.dom() == e.s.connected_train.dom() && for_all(e.s.front.iter(), |(_, at)| e.c.way.has(at))
        })
        .on(&[Front, ConnectedTrain]),
        guard("inv0_3", &[], |e| {
            subset(e.s.rear.dom(), e.s.connected_train.dom()) && for_all(e.s.rear.iter(), |(_, at)| e.c.way.has(at))
        })
        .on(&[Rear, ConnectedTrain]),
        applying("inv0_4", &[], |e| for_all(e.s.rear.iter(), |(tr, rear)| Ok(rear < e.s.front.at(tr)?)))
            .on(&[Rear, Front]),
    ];
    let events = vec![
        initialisation(),
        event("MoveTrainOnTrack")
            .any(&[Tr, Len, NRear])
            .when([is_online("grd1"), len_is_positive("grd2"), target_is_on_the_way("grd3")])
            .when(rear_follows())
            .then(advance()),
        event("_connectTrain")
            .any(&[Tr, Fr, Integer, Re])
            .ignoring(Re, |e| !e.integer())
            .when([
                guard("grd0", &[], |e| e.c.all_trains() & !e.s.connected_train.dom() != 0),
                guard("grd1", &[Tr], |e| !e.s.connected_train.has(e.tr())),
                guard("grd2", &[Fr], |e| e.c.way.has(e[Fr])),
                guard("grd3", &[Integer], |e| matches!(e[Integer], 0 | 1)),
                guard("grd4", &[Integer, Re], |e| implies(e.integer(), || e.c.way.has(e[Re]))),
                guard("grd5", &[Re, Fr], |e| e[Re] < e[Fr]).bounding(Re, |e| (i32::MIN, e[Fr] - 1)),
            ])
            .then([
                action!("act1", ConnectedTrain, connected_train := |e| e.s.connected_train.with(e.tr(), true)),
                action!("act2", Front, front := |e| e.s.front.with(e.tr(), e[Fr])),
                action!(applying "act3", Rear, rear := |e| choose(e.s.rear.with(e.tr(), e[Re]), e.s.rear, e.integer())),
            ]),
        event("_exitTrain").any(&[Tr]).when([is_online("grd1")]).then([
            action!("act1", Front, front := |e| e.s.front.without(e.tr())),
            action!(applying "act2", Rear, rear := |e| choose(e.s.rear.without(e.tr()), e.s.rear, e.has_rear())),
            action!("act3", ConnectedTrain, connected_train := |e| e.s.connected_train.without(e.tr())),
        ]),
        event("_toggleTrainConnexionStatus")
            .any(&[Tr, Integer, Re])
            .ignoring(Integer, |e| e.is_online())
            .ignoring(Re, |e| e.is_online() || !e.integer())
            .when([
                guard("grd0", &[], |e| e.s.connected_train.dom() != 0),
                guard("grd1", &[Tr], |e| e.s.connected_train.has(e.tr())),
                guard("grd2", &[Integer], |e| matches!(e[Integer], 0 | 1)),
                applying("grd3", &[Tr, Integer, Re], |e| implies(e.is_offline()? && e.integer(), || Ok(e.c.way.has(e[Re]) && e[Re] < e.front()?))),
            ])
            .then([
                action!(applying "act1", ConnectedTrain, connected_train := |e| {
                    choose(e.s.connected_train.with(e.tr(), false), e.s.connected_train.with(e.tr(), true), !e.is_offline()?)
                }),
                action!(applying "act2", Rear, rear := |e| {
                    choose(choose(e.s.rear.with(e.tr(), e[Re]), e.s.rear.without(e.tr()), e.integer()), e.s.rear, e.is_offline()?)
                }),
            ]),
    ];
    Machine { level: 0, invariants, theorems: Vec::new(), events }
}
