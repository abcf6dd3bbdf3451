//! The functions of the schemes under the names and arrows that the source gives them. An axiom is a function of no
//! arguments, or of the network.

use super::analysis::{Analyser, Analysis};
use super::dist_map::{Distributed, dunion};
use super::tables::{AnalyseTable, FunTable, PreTable, SmallMap, fun, instance, pre_fun};
use super::time::{self, Interval, SchedTime, Time, TimeInterval};
use super::*;
use crate::calls::{Function, signatures};
use crate::notation::{Map, Name, Partial, Set, Undefined};

type DistSmallMap = Distributed<Name, Name, Name>;
type LookupTable = Map<(Name, SmallMap), Name>;
type Keys = Set<(Station, Train)>;
type Period = (Time, Time);

#[cold]
pub(crate) fn functions() -> Vec<Function> {
    [network(), timetable(), schedule(), distribution()].into_iter().flatten().collect()
}

/// An argument of the subtype `Route`.
fn typed<'r>(s: &Rescheduling, pl: &'r [Path]) -> Partial<&'r [Path]> {
    if s.in_type_route(pl) { Ok(pl) } else { Err(Undefined::ill_typed("the list of paths is not a Route")) }
}

#[cold]
fn network() -> Vec<Function> {
    signatures! { "rescheduling", |reading, constants| s = Rescheduling::new(reading, constants).with_units_in_their_sort()?;
        observer "UNIT.lUCs" (u: Unit) s.l_ucs(*u)?.clone();
        observer "UNIT.rUCs" (u: Unit) s.r_ucs(*u)?.clone();
        total "UNIT.UCs" (u: Unit) s.ucs(*u)?;
        axiom "UNIT.two_ends" () s.two_ends()?;
        axiom "UNIT.ends_disjoint" () s.ends_disjoint()?;
        axiom "UNIT.two_unit_connectors" () s.two_unit_connectors()?;
        total "UNIT.is_linear_U" (u: Unit) s.is_linear_u(*u)?;
        observer "PATH.UPs" (u: Unit) s.ups(*u)?.clone();
        axiom "PATH.paths_go_through_units" () s.paths_go_through_units()?;
        axiom "PATH.at_most_one_unit_per_path" () s.at_most_one_unit_per_path()?;
        infallible "PATH.fst" (p: Path) p.0;
        infallible "PATH.snd" (p: Path) p.1;
        partial "PATH.U_from_P" (p: Path) s.u_from_p(*p)?;
        observer "UNIT_STATES.UΩ" (u: Unit) s.u_omega(*u)?.clone();
        axiom "UNIT_STATES.feasible_states" () s.feasible_states()?;
        infallible "ROUTE.is_Route" (pl: Vec<Path>) s.is_route(pl);
        infallible "ROUTE.is_cyclic_Route" (pl: Vec<Path>) s.is_cyclic_route(pl);
        total "ROUTE.is_linear_Route" (route: Route) s.is_linear_route(typed(&s, route)?)?;
        total "ROUTE.unit_paths_from_route" (route: Route) s.unit_paths_from_route(typed(&s, route)?)?;
        total "ROUTE.unit_in_route" (u: Unit, route: Route) s.unit_in_route(*u, typed(&s, route)?)?;
        total "ROUTE.disjoint_routes" (route: Route, other: Route) s.disjoint_routes(typed(&s, route)?, typed(&s, other)?)?;
        total "ROUTE.first" (route: Route) s.first(typed(&s, route)?)?;
        total "ROUTE.last" (route: Route) s.last(typed(&s, route)?)?;
        total "ROUTE.form_a_route" (r1: Route, r2: Route, r3: Route)
            s.form_a_route(typed(&s, r1)?, typed(&s, r2)?, typed(&s, r3)?)?;
        infallible "ROUTE.rev" (pl: Vec<Path>) s.rev(pl);

        observer "NETWORK0.line_time" (ln: Line) s.line_time(*ln)?;
        observer "NETWORK0.line_capacity" (ln: Line) s.line_capacity(*ln)?;
        observer "NETWORK0.is_dual" (ln: Line) s.is_dual(*ln)?;
        observer "NETWORK1.stations" (net: Network) net.stations.clone();
        observer "NETWORK1.tracks" (st: Station) s.tracks(*st)?.clone();
        observer "NETWORK1.lines" (net: Network) net.lines.clone();
        observer "NETWORK1.track_route" (tr: Track) s.track_route(*tr)?.clone();
        observer "NETWORK1.line_route" (ln: Line) s.line_route(*ln)?.clone();
        observer "NETWORK1.line_type" (ln: Line) s.line_type(*ln)?;
        observer "NETWORK1.from_station" (ln: Line) s.from_station(*ln)?;
        observer "NETWORK1.to_station" (ln: Line) s.to_station(*ln)?;
        observer "NETWORK1.lines_in" (tr: Track) s.lines_in(*tr)?.clone();
        observer "NETWORK1.lines_out" (tr: Track) s.lines_out(*tr)?.clone();
        axiom "NETWORK1.is_dual_def" () s.is_dual_def()?;
        axiom "NETWORK1.disjoint_tracks" (net: Network) s.disjoint_tracks(net)?;
        axiom "NETWORK1.disjoint_lines" (net: Network) s.disjoint_lines(net)?;
        axiom "NETWORK1.disjoint_tracks_and_lines" (net: Network) s.disjoint_tracks_and_lines(net)?;
        axiom "NETWORK1.disjoint_tracks_and_routes" (net: Network) s.disjoint_tracks_and_routes(net)?;
        axiom "NETWORK1.disjoint_lines_and_routes" (net: Network) s.disjoint_lines_and_routes(net)?;
        axiom "NETWORK1.lines_connect_stations" (net: Network) s.lines_connect_stations(net)?;
        axiom "NETWORK1.tracks_connected_to_lines" (net: Network) s.tracks_connected_to_lines(net)?;
        infallible "NETWORK1.is_line_to" (ln: Line, st: Station) s.is_line_to(*ln, *st)?;
        infallible "NETWORK1.is_line_from" (ln: Line, st: Station) s.is_line_from(*ln, *st)?;
        infallible "NETWORK1.is_line_from_track" (ln: Line, tr: Track) s.is_line_from_track(*ln, *tr)?;
        infallible "NETWORK1.is_line_to_track" (ln: Line, tr: Track) s.is_line_to_track(*ln, *tr)?;
    }
}

#[cold]
fn timetable() -> Vec<Function> {
    signatures! { "rescheduling", |reading, constants| s = Rescheduling::new(reading, constants);
        infallible "TIME.is_wf_Interval" (ivl: Interval) time::is_wf_interval(*ivl);
        infallible "TIME.has_minimum_duration" (ivl: Interval, min: TimeInterval) time::has_minimum_duration(*ivl, *min);
        infallible "TIME.has_duration" (ivl: Interval, dur: TimeInterval) time::has_duration(*ivl, *dur);
        infallible "TIME.have_minimum_separation" (t1: SchedTime, t2: SchedTime, min: TimeInterval)
            time::have_minimum_separation(*t1, *t2, *min);
        infallible "TIME.have_minimum_overlap" (ivl1: Interval, ivl2: Interval, min: TimeInterval)
            time::have_minimum_overlap(*ivl1, *ivl2, *min);
        infallible "TIME.have_minimum_separation/Interval" (ivl1: Interval, ivl2: Interval, min: TimeInterval)
            time::have_minimum_separation_interval(*ivl1, *ivl2, *min);
        partial "TIME.min" (ts: Set<Time>) time::min(ts)?;
        partial "TIME.max" (ts: Set<Time>) time::max(ts)?;

        total "TIMETABLE0.is_dyn_wf_TT" (tt: TT) s.is_dyn_wf_tt(tt)?;
        infallible "TIMETABLE0.is_dyn_wf_Visit" (tn: Train, v: Visit) { _ = tn; s.is_dyn_wf_visit(v) };
        infallible "TIMETABLE0.is_a_stop" (v: Visit) s.is_a_stop(v);
        infallible "TIMETABLE0.includes_visit" (st: Station, tn: Train, vs: Visits) s.includes_visit(*st, *tn, vs);
        partial "TIMETABLE0.get_visit" (st: Station, tn: Train, vs: Visits) *s.get_visit(*st, *tn, vs)?;
        partial "TIMETABLE0.next_visit" (tn: Train, v: Visit, vs: Visits) *s.next_visit(*tn, v, vs)?;
        infallible "TIMETABLE0.is_intermediate_visit" (tn: Train, v: Visit, vs: Visits) s.is_intermediate_visit(*tn, v, vs);
        infallible "TIMETABLE0.is_first_visit" (tn: Train, v: Visit, vs: Visits) s.is_first_visit(*tn, v, vs);
        infallible "TIMETABLE0.is_last_visit" (tn: Train, v: Visit, vs: Visits) s.is_last_visit(*tn, v, vs);
        infallible "TIMETABLE0.no_station_conflicts" (vs: Visits) s.no_station_conflicts(vs);
        infallible "TIMETABLE0.movements_separated" (v1: Visit, v2: Visit) s.movements_separated(v1, v2);
        infallible "TIMETABLE0.no_track_conflicts" (v1: Visit, v2: Visit) s.no_track_conflicts(v1, v2);
        total "TIMETABLE0.no_line_conflicts" (vs: Visits) s.no_line_conflicts(vs)?;
        total "TIMETABLE0.pending_arrivals" (st: Station, tn: Train, lin: Line, dep: Time, vs: Visits)
            s.pending_arrivals(*st, *tn, *lin, *dep, vs)?;
        total "TIMETABLE0.no_opposing_occupancy" (lin: Line, st: Station, start: Time, finish: Time, vs: Visits)
            s.no_opposing_occupancy(*lin, *st, (*start).into(), (*finish).into(), vs)?;
        total "TIMETABLE0.is_sat_Connection" (st: Station, tns: TrainSet2, ivl: TimeInterval, vs: Visits)
            s.is_sat_connection(*st, tns, *ivl, vs)?;
        total "TIMETABLE0.is_sat_Disconnection" (st: Station, tns: TrainSet2, ivl: TimeInterval, vs: Visits)
            s.is_sat_disconnection(*st, tns, *ivl, vs)?;
        total "TIMETABLE0.is_sat_Dependency" (st: Station, arriver: Train, departer: Train, ivl: TimeInterval, vs: Visits)
            s.is_sat_dependency(*st, *arriver, *departer, *ivl, vs)?;
        infallible "TIMETABLE0.trains" (reln: Relation) reln.trains();

        total "TIMETABLE1.is_stat_wf_TT" (net: Network, tt: TT) s.is_stat_wf_tt(net, tt)?;
        total "TIMETABLE1.is_stat_wf_Visits" (net: Network, vs: Visits) s.is_stat_wf_visits(net, vs)?;
        total "TIMETABLE1.is_stat_wf_Visit" (net: Network, st: Station, v: Visit) s.is_stat_wf_visit(net, *st, v)?;
        total "TIMETABLE1.is_stat_wf_journey" (net: Network, j: Journey) s.is_stat_wf_journey(net, j)?;
        partial "TIMETABLE1.is_stat_wf_station_list" (net: Network, stl: Vec<Station>, j: Journey)
            s.is_stat_wf_station_list(net, stl, j)?;
        infallible "TIMETABLE1.is_stat_wf_Relations" (vs: Visits, relns: Relations) s.is_stat_wf_relations(vs, relns);
        infallible "TIMETABLE1.is_stat_wf_Relation" (vs: Visits, st: Station, reln: Relation) s.is_stat_wf_relation(vs, *st, reln);
    }
}

#[cold]
fn schedule() -> Vec<Function> {
    signatures! { "rescheduling", |reading, constants| s = Rescheduling::new(reading, constants);
        total "SCHEDULE0.delete_train" (tn: Train, tt: TT) s.delete_train(*tn, tt)?;
        infallible "SCHEDULE0.delete_train/Visits" (tn: Train, vs: Visits) s.delete_train_visits(*tn, vs);
        total "SCHEDULE0.delete_train/Relations" (tn: Train, relns: Relations) s.delete_train_relations(*tn, relns)?;
        total "SCHEDULE0.delete_train/Relation-set" (tn: Train, relns: Set<Relation>) s.delete_train_relation_set(*tn, relns)?;
        partial "SCHEDULE0.delete_train/Relation" (tn: Train, reln: Relation) s.delete_train_relation(*tn, reln)?;
        partial "SCHEDULE0.can_delete_train" (tn: Train, reln: Relation) s.can_delete_train(*tn, reln);
        infallible "SCHEDULE0.add_train" (tn: Train, j: Journey, tt: TT) s.add_train(*tn, j, tt);
        partial "SCHEDULE0.delete_first_visit" (st: Station, tn: Train, tt: TT) s.delete_first_visit(*st, *tn, tt)?;
        partial "SCHEDULE0.delete_first_visit/Visits" (st: Station, tn: Train, vs: Visits) s.delete_first_visit_visits(*st, *tn, vs)?;
        infallible "SCHEDULE0.can_delete_first_visit" (st: Station, tn: Train, vs: Visits) s.can_delete_first_visit(*st, *tn, vs);
        partial "SCHEDULE0.delete_last_visit" (st: Station, tn: Train, tt: TT) s.delete_last_visit(*st, *tn, tt)?;
        partial "SCHEDULE0.delete_last_visit/Visits" (st: Station, tn: Train, vs: Visits) s.delete_last_visit_visits(*st, *tn, vs)?;
        infallible "SCHEDULE0.can_delete_last_visit" (st: Station, tn: Train, vs: Visits) s.can_delete_last_visit(*st, *tn, vs);
        total "SCHEDULE0.delete_visit" (st: Station, tn: Train, relns: Relations) s.delete_visit(*st, *tn, relns)?;
        partial "SCHEDULE0.prepend_visit" (st: Station, tn: Train, v: Visit, tt: TT) s.prepend_visit(*st, *tn, v, tt)?;
        partial "SCHEDULE0.prepend_visit/Visits" (st: Station, tn: Train, v: Visit, vs: Visits) s.prepend_visit_visits(*st, *tn, v, vs)?;
        infallible "SCHEDULE0.can_prepend_visit" (st: Station, tn: Train, v: Visit, vs: Visits) s.can_prepend_visit(*st, *tn, v, vs);
        partial "SCHEDULE0.append_visit" (st: Station, tn: Train, v: Visit, t: Time, tt: TT) s.append_visit(*st, *tn, v, *t, tt)?;
        partial "SCHEDULE0.append_visit/Visits" (st: Station, tn: Train, v: Visit, t: Time, vs: Visits)
            s.append_visit_visits(*st, *tn, v, *t, vs)?;
        infallible "SCHEDULE0.can_append_visit" (st: Station, tn: Train, v: Visit, vs: Visits) s.can_append_visit(*st, *tn, v, vs);
        partial "SCHEDULE0.amend_visit" (st: Station, tn: Train, v: Visit, tt: TT) s.amend_visit(*st, *tn, v, tt)?;
        partial "SCHEDULE0.amend_visit/Visits" (st: Station, tn: Train, v: Visit, vs: Visits) s.amend_visit_visits(*st, *tn, v, vs)?;
        infallible "SCHEDULE0.can_amend_visit" (st: Station, tn: Train, v: Visit, vs: Visits) s.can_amend_visit(*st, *tn, v, vs);
        infallible "SCHEDULE0.add_relation" (st: Station, reln: Relation, tt: TT) s.add_relation(*st, reln, tt);
        infallible "SCHEDULE0.add_relation/Relations" (st: Station, reln: Relation, relns: Relations)
            s.add_relation_relations(*st, reln, relns);
        infallible "SCHEDULE0.delete_relation" (st: Station, reln: Relation, tt: TT) s.delete_relation(*st, reln, tt);
        infallible "SCHEDULE0.delete_relation/Relations" (st: Station, reln: Relation, relns: Relations)
            s.delete_relation_relations(*st, reln, relns);
        partial "SCHEDULE0.report_arrival" (st: Station, tn: Train, t: Time, tt: TT) s.report_arrival(*st, *tn, *t, tt)?;
        partial "SCHEDULE0.report_arrival/Visits" (st: Station, tn: Train, t: Time, vs: Visits) s.report_arrival_visits(*st, *tn, *t, vs)?;
        total "SCHEDULE0.report_departure" (st: Station, tn: Train, t: Time, tt: TT) s.report_departure(*st, *tn, *t, tt)?;
        partial "SCHEDULE0.report_departure/Visits" (st: Station, tn: Train, t: Time, vs: Visits)
            s.report_departure_visits(*st, *tn, *t, vs)?;
        total "SCHEDULE0.report_passage" (st: Station, tn: Train, t: Time, tt: TT) s.report_passage(*st, *tn, *t, tt)?;
        partial "SCHEDULE0.report_passage/Visits" (st: Station, tn: Train, t: Time, vs: Visits) s.report_passage_visits(*st, *tn, *t, vs)?;

        infallible "PROJECT0.project_by_stations" (sts: Set<Station>, tt: TT) s.project_by_stations(sts, tt);
        infallible "PROJECT0.project_by_stations/Visits" (sts: Set<Station>, vs: Visits) s.project_by_stations_visits(sts, vs);
        infallible "PROJECT0.project_by_stations/Relations" (sts: Set<Station>, relns: Relations)
            s.project_by_stations_relations(sts, relns);
        infallible "PROJECT0.project_by_period" (period: Period, tt: TT) s.project_by_period(*period, tt);
        infallible "PROJECT0.project_by_period/post" (period: Period, tt: TT, result: TT) s.project_by_period_post(*period, tt, result);
    }
}

#[cold]
fn distribution() -> Vec<Function> {
    let generic = signatures! { "rescheduling", |_, constants| x = instance(constants)?;
        observer "DIST_MAP.p_of" (d: Name) *x.p_of(d)?;
        infallible "DIST_MAP.distribute" (m: SmallMap) { m.keys().try_for_each(|d| x.p_of(d).map(drop))?; x.distribute(m) };
        infallible "DIST_MAP.merge" (dm: DistSmallMap) x.merge(dm);
        infallible "DIST_MAP.partition" (p: Name) x.partition(p);
        partial "DIST_MAP.delegate" (f: FunTable, d: Name, dm: DistSmallMap) x.delegate(&fun(f), d, dm)?;
        total "DIST_MAP.delegate/Pre_Fun" (pre_f: PreTable, d: Name, dm: DistSmallMap) x.delegate_pre(&pre_fun(pre_f), d, dm)?;
        infallible "DIST_MAP.is_delegable_lookup" (f: LookupTable) x.is_delegable_lookup(|d, m| f.get(&(*d, m.clone())).copied())?;
        total "DIST_MAP.weakly_delegable" (f: FunTable, pre_f: PreTable) x.weakly_delegable(&fun(f), &pre_fun(pre_f))?;
        total "DIST_MAP.strongly_delegable" (f: FunTable, pre_f: PreTable) x.strongly_delegable(&fun(f), &pre_fun(pre_f))?;
        total "DIST_MAP.weakly_delegable1" (f: FunTable, pre_f: PreTable) x.weakly_delegable1(&fun(f), &pre_fun(pre_f))?;
        infallible "DIST_MAP.analyse_distributable" (analyse: AnalyseTable) x.analyse_distributable(&analyse.function());
        infallible "DIST_MAP.analyse_disjoint" (analyse: AnalyseTable) x.analyse_disjoint(&analyse.function());
        infallible "DIST_MAP.dunion" (mss: Set<Set<Name>>) dunion(mss.clone());
        total "DIST_MAP.is_adequate_partial_analysis" (analyse: AnalyseTable, f: FunTable, pre_f: PreTable, part: AnalyseTable)
            x.is_adequate_partial_analysis(&analyse.function(), &fun(f), &pre_fun(pre_f), &part.function())?;
    };
    let of_timetables = signatures! { "rescheduling", |reading, constants| s = Rescheduling::new(reading, constants);
        observer "DIST_SCHEDULE0.du_of" (st: Station) s.du_of(*st)?;
        infallible "DIST_SCHEDULE0.V.distribute" (vs: Visits)
            s.v(&[], &[TT { visits: vs.clone(), ..TT::default() }])?.distribute(vs);
        infallible "DIST_SCHEDULE0.V.merge" (dm: Map<DispatchUnit, Visits>)
            s.merge(&dm.iter().map(|(du, vs)| (*du, TT { visits: vs.clone(), ..TT::default() })).collect())?.visits;
        infallible "DIST_SCHEDULE0.V.partition" (du: DispatchUnit) s.v(&[], &[])?.partition(du);
        infallible "DIST_SCHEDULE0.R.distribute" (relns: Relations) s.r(&relns.dom(), &[])?.distribute(relns);
        infallible "DIST_SCHEDULE0.R.merge" (dm: Map<DispatchUnit, Relations>) s.r(&[], &[])?.merge(dm);
        infallible "DIST_SCHEDULE0.R.partition" (du: DispatchUnit) s.r(&[], &[])?.partition(du);
        total "DIST_SCHEDULE0.weakly_delegable" (f: Adjustment, keys: Keys, tts: Set<TT>) s.weakly_delegable(f, keys, tts)?;
        total "DIST_SCHEDULE0.strongly_delegable" (f: Adjustment, keys: Keys, tts: Set<TT>) s.strongly_delegable(f, keys, tts)?;
        infallible "DIST_SCHEDULE0.analyse_distributable" (analyse: Analysis, net: Network, tts: Set<TT>)
            s.analyse_distributable(&|tt| Analyser { constants, net }.analyse(&[*analyse], tt), tts)?;
        infallible "DIST_SCHEDULE0.analyse_disjoint" (analyse: Analysis, net: Network, tts: Set<TT>)
            s.analyse_disjoint(&|tt| Analyser { constants, net }.analyse(&[*analyse], tt), tts)?;
        infallible "ANALYSIS.analyse" (analyses: Set<Analysis>, net: Network, tt: TT) Analyser { constants, net }.analyse(analyses, tt);
    };
    generic.into_iter().chain(of_timetables).collect()
}
