//! M2: train detection sections (TTD), virtual sub-sections (VSS), and the distances between trains.
//!
//! A train is *whole* if it is in `dom(rear)`, and *loose* if it is in `dom(front) ∖ dom(rear)`.

pub mod authority;

use super::Param::*;
use super::Variable::*;
use super::clauses::{Action, Guard, Invariant, action, applying, guard, subsets_of};
use super::machine::event;
use super::scope::subset;
use super::values::{Cells, Marking, Status, Train, members};
use super::{Event, Machine, Scope, m1};
use crate::notation::{Logic, Partial, for_all, implies};
use crate::{Erratum, Reading};

/// `∀tr1 · tr1 ∈ dom(rear) ⇒ body(tr1)`
fn all_whole(e: &Scope, body: impl Fn(Train) -> Partial<bool>) -> Partial<bool> {
    for_all(members(e.s.rear.dom()), body)
}

/// `∀tr1 · tr1 ∈ dom(front) ∖ dom(rear) ⇒ body(tr1)`
fn all_loose(e: &Scope, body: impl Fn(Train) -> Partial<bool>) -> Partial<bool> {
    for_all(members(e.s.front.dom() & !e.s.rear.dom()), body)
}

/// `∀ttd · ttd ∈ TTD ⇒ body(ttd)`
fn all_ttd<B: Logic>(e: &Scope, body: impl Fn(Cells) -> B) -> B {
    for_all(e.c.ttd.iter().copied(), body)
}

/// `∀ttd · ttd ∈ stateTTD∼[{FREE}] ∧ touched(ttd) ⇒ ttd ∈ ttds`
fn are_noted(e: &Scope, touched: impl Fn(Cells) -> Partial<bool>) -> Partial<bool> {
    let free = members(e.free_ttd()).zip(e.c.cells(&e.c.ttd, e.free_ttd()));
    for_all(free, |(index, ttd)| implies(touched(ttd)?, || Ok(e.set(Ttds) >> index & 1 == 1)))
}

fn are_free(label: &'static str) -> Guard {
    guard(label, &[Ttds], |e| subset(e.set(Ttds), e.free_ttd())).bounding(Ttds, |e| subsets_of(e.free_ttd()))
}

fn occupy(label: &'static str) -> Action {
    action!(label, StateTtd, state_ttd := |e| e.s.state_ttd.overridden(Marking::all(e.set(Ttds), Status::Occupied)))
}

fn invariants() -> Vec<Invariant> {
    fn are_occupied(e: &Scope, touched: Cells) -> Partial<bool> {
        for_all(e.c.ttd.iter().enumerate(), |(index, ttd)| {
            implies(touched.meets(*ttd), || e.s.state_ttd.is(index, Status::Occupied))
        })
    }
    vec![
        guard("inv2_1", &[], |e| {
            let ttd = e.s.state_ttd;
            ttd.is_total_on(e.c.all_ttd()) && ttd.dom() == ttd.those(Status::Occupied) | ttd.those(Status::Free)
        })
        .on(&[StateTtd]),
        guard("inv2_2", &[], |e| e.s.state_vss.is_total_on(e.c.all_vss())).on(&[StateVss]),
        applying("inv2_3", &[], |e| {
            all_loose(e, |tr| are_occupied(e, Cells::interval(e.s.front.at(tr)?, e.s.front.at(tr)?)))
        })
        .on(&[Front, Rear, StateTtd]),
        applying("inv2_4", &[], |e| all_whole(e, |tr| are_occupied(e, e.body(tr)?))).on(&[Front, Rear, StateTtd]),
        applying("inv2_5", &[], |e| {
            all_whole(e, |tr1| all_whole(e, |tr2| implies(tr1 != tr2, || Ok(!e.body(tr1)?.meets(e.body(tr2)?)))))
        })
        .on(&[Front, Rear]),
        applying("inv2_6", &[], |e| {
            all_whole(e, |tr1| {
                all_loose(e, |tr2| {
                    let front = e.s.front.at(tr2)?;
                    all_ttd(e, |ttd| {
                        implies(tr1 != tr2 && e.body(tr1)?.meets(ttd) && ttd.has(front), || {
                            Ok(front < e.s.rear.at(tr1)?)
                        })
                    })
                })
            })
        })
        .on(&[Front, Rear]),
        applying("inv2_7", &[], |e| {
            all_loose(e, |tr1| {
                all_loose(e, |tr2| {
                    all_ttd(e, |ttd| {
                        implies(tr1 != tr2 && ttd.has(e.s.front.at(tr1)?), || Ok(!ttd.has(e.s.front.at(tr2)?)))
                    })
                })
            })
        })
        .on(&[Front, Rear]),
    ]
}

pub fn initialisation() -> Event {
    m1::initialisation().then([
        action!("act6", StateTtd, state_ttd := |e| Marking::all(e.c.all_ttd(), Status::Occupied)),
        action!("act7", StateVss, state_vss := |e| Marking::all(e.c.all_vss(), Status::Unknow)),
    ])
}

// The three events that place a train repeat these four conditions on its new place. `others` says whether the
// source adds `tr1 ≠ tr`.

/// A whole train on `body` touches no whole train.
fn clear_of_whole(e: &Scope, others: bool, body: impl Fn() -> Partial<Cells>) -> Partial<bool> {
    all_whole(e, |tr1| implies(!others || tr1 != e.tr(), || Ok(!e.body(tr1)?.meets(body()?))))
}

/// A whole train on `body`, from `rear`, has no loose train in its sections except behind it.
fn ahead_of_loose(e: &Scope, others: bool, body: impl Fn() -> Partial<Cells>, rear: i32) -> Partial<bool> {
    all_loose(e, |tr1| {
        let front = e.s.front.at(tr1)?;
        all_ttd(e, |ttd| {
            implies((!others || tr1 != e.tr()) && body()?.meets(ttd) && ttd.has(front), || Ok(front < rear))
        })
    })
}

/// A loose train at `front` is behind every whole train in its sections.
fn behind_whole(e: &Scope, others: bool, front: impl Fn() -> Partial<i32>) -> Partial<bool> {
    all_whole(e, |tr1| {
        all_ttd(e, |ttd| {
            implies((!others || tr1 != e.tr()) && e.body(tr1)?.meets(ttd) && ttd.has(front()?), || {
                Ok(front()? < e.s.rear.at(tr1)?)
            })
        })
    })
}

/// A loose train at `front` shares no section with another.
fn apart_from_loose(e: &Scope, others: bool, front: impl Fn() -> Partial<i32>) -> Partial<bool> {
    all_loose(e, |tr1| {
        all_ttd(e, |ttd| implies((!others || tr1 != e.tr()) && ttd.has(e.s.front.at(tr1)?), || Ok(!ttd.has(front()?))))
    })
}

fn move_train(reading: Reading, m1: &Machine) -> Event {
    fn is_whole(e: &Scope) -> bool {
        e.x.n_rear.has(e.tr())
    }
    fn is_loose(e: &Scope) -> bool {
        e.s.front.has(e.tr()) && !e.has_rear()
    }
    fn body(e: &Scope) -> Partial<Cells> {
        Ok(Cells::interval(e.x.n_rear.at(e.tr())?, e.target()?))
    }
    let way_is_clear =
        applying("grd12", &[Tr, Len], |e| Ok(!Cells::interval(e.front()?, e.target()?).meets(e.other_trains())));
    m1.extend("MoveTrainFollowingItsMA")
        .any(&[Ttds])
        .when([
            are_free("grd6"),
            applying("grd7", &[Tr, Len, NRear, Ttds], |e| {
                are_noted(e, |ttd| Ok(ttd.has(e.target()?) || is_whole(e) && body(e)?.meets(ttd)))
            }),
            applying("grd8", &[Tr, Len, NRear], |e| implies(is_whole(e), || clear_of_whole(e, true, || body(e)))),
            applying("grd9", &[Tr, Len, NRear], |e| {
                implies(is_whole(e), || ahead_of_loose(e, true, || body(e), e.x.n_rear.at(e.tr())?))
            }),
            applying("grd10", &[Tr, Len], |e| implies(is_loose(e), || behind_whole(e, true, || e.target()))),
            applying("grd11", &[Tr, Len], |e| implies(is_loose(e), || apart_from_loose(e, true, || e.target()))),
        ])
        .when(reading.fixes(Erratum::JumpOverTrain).then_some(way_is_clear))
        .then([occupy("act3")])
}

fn connect_train(reading: Reading, m1: &Machine) -> Event {
    fn body(e: &Scope) -> Partial<Cells> {
        Ok(Cells::interval(e[Re], e[Fr]))
    }
    let outside_authorities = guard("grd12", &[Tr, Fr, Integer, Re], |e| {
        !Cells::interval(if e.integer() { e[Re] } else { e[Fr] }, e[Fr]).meets(e.claimed_by_others())
    });
    m1.extend("_connectTrain")
        .any(&[Ttds])
        .when([
            are_free("grd6"),
            guard("grd7", &[Fr, Integer, Re, Ttds], |e| {
                are_noted(e, |ttd| Ok(ttd.has(e[Fr]) || e.integer() && body(e)?.meets(ttd))) == Ok(true)
            }),
            applying("grd8", &[Fr, Integer, Re], |e| implies(e.integer(), || clear_of_whole(e, false, || body(e)))),
            applying("grd9", &[Fr, Integer, Re], |e| {
                implies(e.integer(), || ahead_of_loose(e, false, || body(e), e[Re]))
            }),
            applying("grd10", &[Fr, Integer], |e| implies(!e.integer(), || behind_whole(e, false, || Ok(e[Fr])))),
            applying("grd11", &[Fr, Integer], |e| implies(!e.integer(), || apart_from_loose(e, false, || Ok(e[Fr])))),
        ])
        .when(reading.fixes(Erratum::ConnectInAuthority).then_some(outside_authorities))
        .then([occupy("act4")])
}

fn toggle_connexion(m1: &Machine) -> Event {
    fn body(e: &Scope) -> Partial<Cells> {
        Ok(Cells::interval(e[Re], e.front()?))
    }
    m1.extend("_toggleTrainConnexionStatus")
        .any(&[Ttds])
        .when([
            are_free("grd5"),
            applying("grd6", &[Tr, Integer, Re, Ttds], |e| {
                are_noted(e, |ttd| Ok(e.is_offline()? && e.integer() && body(e)?.meets(ttd)))
            }),
            applying("grd7", &[Tr, Integer, Re], |e| {
                implies(e.is_offline()? && e.integer(), || clear_of_whole(e, true, || body(e)))
            }),
            applying("grd8", &[Tr, Integer, Re], |e| {
                implies(e.is_offline()? && e.integer(), || ahead_of_loose(e, true, || body(e), e[Re]))
            }),
            applying("grd9", &[Tr, Integer], |e| {
                implies(e.is_offline()? && !e.integer(), || behind_whole(e, true, || e.front()))
            }),
            // The source adds the contrapositive of this implication.
            applying("grd10", &[Tr, Integer], |e| {
                implies(e.is_offline()? && !e.integer(), || apart_from_loose(e, true, || e.front()))
            }),
        ])
        .then([occupy("act3")])
}

/// Not in the source: the detection reports that occupied sections without a train are free.
fn free_ttd() -> Event {
    event("_freeTTD")
        .any(&[Ttds])
        .when([
            guard("grd1", &[Ttds], |e| e.set(Ttds) != 0 && subset(e.set(Ttds), e.s.state_ttd.those(Status::Occupied))),
            guard("grd2", &[Ttds], |e| for_all(0..e.c.trains, |tr| !e.known_extent(tr).meets(e.ttd_union(e.set(Ttds))))),
        ])
        .then([action!("act1", StateTtd, state_ttd := |e| e.s.state_ttd.overridden(Marking::all(e.set(Ttds), Status::Free)))])
}

/// The events that every later machine extends. The last two exist only under their errata.
pub const CARRIED_OVER: [&str; 6] = [
    "_connectTrain",
    "_toggleTrainConnexionStatus",
    "MoveTrainFollowingItsMA",
    "_exitTrain",
    "AssignMAtoTrain",
    "_freeTTD",
];

pub fn machine(reading: Reading, m1: &Machine) -> Machine {
    let mut events = vec![
        initialisation(),
        authority::compute::<false>(event("ComputeTrainMAFollowingTTDStates").refining("ComputeTrainMA"), reading),
        authority::compute::<true>(
            event("ComputeTrainMAFollowingVSSStates").refining("ComputeTrainMA").when([authority::is_marking("grd0")]),
            reading,
        ),
        move_train(reading, m1),
        connect_train(reading, m1),
        toggle_connexion(m1),
        m1.extend("_exitTrain"),
    ];
    events.extend(reading.fixes(Erratum::AssignMaKept).then(|| m1.extend("AssignMAtoTrain")));
    events.extend(reading.fixes(Erratum::TtdNeverFreed).then(free_ttd));
    Machine { level: 2, invariants: invariants(), theorems: authority::theorems(), events }
}
