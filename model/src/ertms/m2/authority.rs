//! The two events of M2 that compute an authority from sections, and the theorems about them.
//!
//! `ttds` or `vsss` are free sections from `p1` to `q1`. `ttds1` or `vsss1` are those that the train may be on, from
//! `p0` up to `p1`.

use std::sync::LazyLock;

use crate::ertms::Param::{self, *};
use crate::ertms::clauses::{Guard, action, applying, exactly, guard, subsets_of};
use crate::ertms::m0::{is_online, len_is_positive, target_is_on_the_way};
use crate::ertms::m1::{covers_front, covers_rear, has_room_to_move, is_stretch, is_unclaimed, propose};
use crate::ertms::machine::{Theorem, event};
use crate::ertms::scope::subset;
use crate::ertms::{Cells, Event, Scope, Solver, Status};
use crate::notation::{for_all, implies};
use crate::{Erratum, Reading};

/// The guards of the two events differ only in the kind of section, which is `VSS` or not.
fn ahead<const VSS: bool>() -> Param {
    if VSS { Vsss } else { Ttds }
}

fn under<const VSS: bool>() -> Param {
    if VSS { Vsss1 } else { Ttds1 }
}

fn sections<'a, const VSS: bool>(e: &Scope<'a>) -> &'a [Cells] {
    if VSS { &e.c.vss } else { &e.c.ttd }
}

fn union<const VSS: bool>(e: &Scope, param: Param) -> Cells {
    Cells::union(e.c.cells(sections::<VSS>(e), e.set(param)))
}

fn free<const VSS: bool>(e: &Scope) -> u16 {
    if VSS { e.x.newstate_vss.those(Status::Free) } else { e.free_ttd() }
}

/// grd1 to grd13.
fn common_guards<const VSS: bool>() -> Vec<Guard> {
    let (ahead, under) = (ahead::<VSS>(), under::<VSS>());
    let reads_free: &[Param] = if VSS { &[Vsss, NewstateVss] } else { &[Ttds] };
    vec![
        is_online("grd1"),
        guard("grd2", reads_free, |e| subset(e.set(self::ahead::<VSS>()), free::<VSS>(e)))
            .bounding(ahead, |e| subsets_of(free::<VSS>(e))),
        guard("grd3", &[ahead, P1, Q1], |e| union::<VSS>(e, self::ahead::<VSS>()) == Cells::interval(e[P1], e[Q1]))
            .bounding(P1, |e| {
                union::<VSS>(e, self::ahead::<VSS>()).bounds().map_or((i32::MIN, i32::MAX), |(first, _)| exactly(first))
            })
            // Nothing else reads q1, so one empty interval stands for all.
            .bounding(Q1, |e| {
                exactly(union::<VSS>(e, self::ahead::<VSS>()).bounds().map_or(e[P1] - 1, |(_, last)| last))
            }),
        applying("grd4", &[Tr, P1], |e| Ok(e[P1] >= e.front()?))
            .bounding(P1, |e| (e.front().unwrap_or(e.c.a), i32::MAX)),
        guard("grd5", &[under], |e| usize::from(e.set(self::under::<VSS>())) >> sections::<VSS>(e).len() == 0),
        guard("grd6", &[under, P0, P1], |e| union::<VSS>(e, self::under::<VSS>()) == Cells::interval(e[P0], e[P1] - 1))
            .bounding(P0, |e| {
                let bounds = union::<VSS>(e, self::under::<VSS>()).bounds();
                bounds
                    .map_or((e[P1], i32::MAX), |(first, last)| if last == e[P1] - 1 { exactly(first) } else { (1, 0) })
            }),
        applying("grd7", &[Tr, P0], |e| implies(e.has_rear(), || Ok(e.rear()? >= e[P0]))),
        applying("grd8", &[Tr, P0], |e| implies(!e.has_rear(), || Ok(e.front()? >= e[P0]))),
        guard("grd9", &[P, Q, ahead, under], |e| {
            e.pq().is_subset(union::<VSS>(e, self::ahead::<VSS>()) | union::<VSS>(e, self::under::<VSS>()))
        }),
        is_unclaimed("grd10"),
        covers_front("grd11"),
        covers_rear("grd12"),
        len_is_positive("grd13"),
    ]
}

fn is_new(label: &'static str) -> Guard {
    applying(label, &[Tr, P, Q], |e| Ok(!e.s.ma_temp.has(e.tr()) || e.s.ma_temp.at(e.tr())? != e.pq()))
}

pub fn is_marking(label: &'static str) -> Guard {
    guard(label, &[NewstateVss], |e| e.x.newstate_vss.is_total_on(e.c.all_vss()))
}

fn with_parameters<const VSS: bool>(event: Event) -> Event {
    let effective: &[Param] = if VSS { &[Tr, P, Q, NewstateVss] } else { &[Tr, P, Q] };
    event.any(effective).witnessed_by(&[Len, ahead::<VSS>(), P1, Q1, under::<VSS>(), P0])
}

/// Adds the parameters, grd1 to grd15 and the actions.
pub fn compute<const VSS: bool>(event: Event, reading: Reading) -> Event {
    let on_own_sections = guard("grd16", &[Tr, under::<VSS>()], |e| {
        for_all(e.c.cells(sections::<VSS>(e), e.set(under::<VSS>())), |section| section.meets(e.known_extent(e.tr())))
    });
    let clear_of_trains = guard("grd17", &[Tr, P, Q], |e| !e.pq().meets(e.other_trains()));
    with_parameters::<VSS>(event)
        .when(common_guards::<VSS>())
        .when([has_room_to_move("grd14", reading), is_new("grd15")])
        .when(reading.fixes(Erratum::AuthorityOverOccupied).then_some(on_own_sections))
        .when(reading.fixes(Erratum::AuthorityOverTrain).then_some(clear_of_trains))
        .then([propose()])
        .then(VSS.then_some(action!("act2", StateVss, state_vss := |e| e.x.newstate_vss)))
}

/// The event's guards as printed, but for the last.
fn restated<const VSS: bool>(event: Event) -> Event {
    event.when(VSS.then(|| is_marking(""))).when(common_guards::<VSS>()).when([target_is_on_the_way("")])
}

/// `¬(∃ sections · the guards of the event for them)`, with `({tr} ⩤ MAtemp) ∪ {tr ↦ p ‥ q}` in place of `MAtemp`.
fn disables<const VSS: bool>() -> Guard {
    fn inner<const VSS: bool>() -> Solver {
        let is_new_afterwards = applying("", &[], |e| {
            let ma_temp = e.s.ma_temp.without(e.tr()).with(e.tr(), e.pq());
            Ok(!ma_temp.has(e.tr()) || ma_temp.at(e.tr())? != e.pq())
        });
        let bound: &[Param] = if VSS { &[NewstateVss, Vsss, Vsss1] } else { &[Ttds, Ttds1] };
        let inner = restated::<VSS>(event("").any(bound)).when([is_new_afterwards]);
        Solver::new(&inner, inner.guards.len())
    }
    static INNER: LazyLock<[Solver; 2]> = LazyLock::new(|| [inner::<false>(), inner::<true>()]);
    applying("", &[], |e| Ok(!INNER[usize::from(VSS)].is_solvable(*e)))
}

pub fn theorems() -> Vec<Theorem> {
    let by_ttd = |name| restated::<false>(with_parameters::<false>(event(name))).when([is_new("")]);
    let by_vss = |name| restated::<true>(with_parameters::<true>(event(name))).when([is_new("")]);
    let abstract_guards = || {
        [
            is_online(""),
            is_stretch(""),
            covers_front(""),
            covers_rear(""),
            is_unclaimed(""),
            len_is_positive(""),
            target_is_on_the_way(""),
        ]
    };
    // Both sides are the same in the source.
    let same_authority = || [guard("", &[], |e| e.pq() == Cells::interval(e[P], e[Q]))];
    vec![
        by_ttd("sysml_kaos_po_G1-Guard=>G-Guard").implies(abstract_guards()),
        by_vss("sysml_kaos_po_G2-Guard=>G-Guard").implies(abstract_guards()),
        by_ttd("sysml_kaos_po_G1-Post=>G-Post").implies(same_authority()),
        by_vss("sysml_kaos_po_G2-Post=>G-Post").implies(same_authority()),
        by_ttd("sysml_kaos_po_G1-Post=>not(G2-Guard)").implies([disables::<true>()]),
        by_vss("sysml_kaos_po_G2-Post=>not(G1-Guard)").implies([disables::<false>()]),
    ]
}
