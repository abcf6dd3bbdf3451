//! The functions of the lectures, under the names that the source gives them. Names in lower case are our axioms'.

use super::{
    Domain, Journey, Kind, Line, ManagedNet, MarshallingPlan, MarshallingState, Moment, Net, Positions, RailState,
    Route, Schedule, ScheduleDescription, Station, StationVisit, TimetableDescription, Track, Traffic, Train, Unit,
    Yard,
};
use crate::calls::{Function, signatures};
use crate::notation::{Name as StationName, Set};

#[cold]
pub(crate) fn functions() -> Vec<Function> {
    signatures! { "domain", |reading, constants| d = Domain::new(reading, &constants.sorts);
        observer "DOMAIN.obs_EndUs" (us: Set<Unit>) d.obs_end_us(us)?;
        axiom "DOMAIN.parts_are_disjoint" () d.parts_are_disjoint();
        axiom "DOMAIN.net_parts_are_disjoint" (n: Net) d.net_parts_are_disjoint(n);
        axiom "DOMAIN.line_ends_meet_stations" (n: Net) d.line_ends_meet_stations(n)?;

        observer "DOMAIN.obs_U_Cs" (u: Unit) d.unit(*u)?.connectors.clone();
        observer "DOMAIN.is_Linear_U" (u: Unit) d.is(Kind::Linear, *u)?;
        observer "DOMAIN.is_Junction_U" (u: Unit) d.is(Kind::Junction, *u)?;
        observer "DOMAIN.is_Crossover_U" (u: Unit) d.is(Kind::Crossover, *u)?;
        observer "DOMAIN.obs_U_Σ" (u: Unit) d.unit(*u)?.state.clone();
        observer "DOMAIN.obs_U_Ω" (u: Unit) d.unit(*u)?.states.clone();
        infallible "DOMAIN.U_Ps" (u: Unit) d.u_ps(*u)?;
        infallible "DOMAIN.Us_Cs" (us: Set<Unit>) d.us_cs(us)?;
        axiom "DOMAIN.linear_connectors" () d.linear_connectors();
        axiom "DOMAIN.junction_connectors" () d.junction_connectors();
        axiom "DOMAIN.crossover_connectors" () d.crossover_connectors();
        axiom "DOMAIN.state_is_possible" () d.state_is_possible();
        axiom "DOMAIN.paths_within_unit" () d.paths_within_unit();
        axiom "DOMAIN.linear_paths" () d.linear_paths();
        axiom "DOMAIN.junction_paths" () d.junction_paths();
        axiom "DOMAIN.crossover_paths" () d.crossover_paths();
        axiom "DOMAIN.connector_joins_two" (n: Net) d.connector_joins_two(&n.units)?;

        infallible "DOMAIN.Rt_Ul" (r: Route) d.rt_ul(r);
        infallible "DOMAIN.Rt_Pl" (r: Route) d.rt_pl(r);
        axiom "DOMAIN.is_Rt" (steps: Route) d.is_rt(steps)?;
        axiom "DOMAIN.route_not_empty" (steps: Route) d.route_not_empty(steps);
        axiom "DOMAIN.route_in_a_network" (steps: Route) d.route_in_a_network(steps)?;
        axiom "DOMAIN.route_paths_possible" (steps: Route) d.route_paths_possible(steps)?;
        axiom "DOMAIN.route_connected" (steps: Route) d.route_connected(steps);
        axiom "DOMAIN.route_changes_unit" (steps: Route) d.route_changes_unit(steps);
        infallible "DOMAIN.is_OpenRt" (r: Route) d.is_open_rt(r)?;
        total "DOMAIN.Us_Rts" (us: Set<Unit>) d.us_rts(us)?;
        infallible "DOMAIN.is_RoutableUs" (us: Set<Unit>) d.is_routable_us(us)?;
        infallible "DOMAIN.Rt_Us" (r: Route) d.rt_us(r);
        infallible "DOMAIN.is_Cyclic_Rt" (r: Route) d.is_cyclic_rt(r);
        infallible "DOMAIN.Rt_firstC" (r: Route) d.rt_first_c(r)?;
        infallible "DOMAIN.Rt_lastC" (r: Route) d.rt_last_c(r)?;
        infallible "DOMAIN.Rt_firstU" (r: Route) d.rt_first_u(r)?;
        infallible "DOMAIN.Rt_lastU" (r: Route) d.rt_last_u(r)?;
        infallible "DOMAIN.Rt_Disj" (r: Route, r2: Route) d.rt_disj(r, r2);

        observer "DOMAIN.obs_L_Us" (l: Line) d.obs_l_us(*l)?.clone();
        observer "DOMAIN.obs_S_Us" (s: Station) d.obs_s_us(*s)?.clone();
        observer "DOMAIN.obs_S_Trks" (s: Station) d.station(*s)?.tracks.clone();
        observer "DOMAIN.obs_Trk_Us" (t: Track) d.obs_trk_us(*t)?.clone();
        partial "DOMAIN.TrkLs" (n: Net, s: Station, t: Track) d.trk_ls(n, *s, *t)?;
        partial "DOMAIN.LTrks" (n: Net, l: Line, s: Station) d.l_trks(n, *l, *s)?;
        infallible "DOMAIN.LS_connection" (l: Line, s: Station) d.ls_connection(*l, *s)?;
        infallible "DOMAIN.SL_connection" (s: Station, l: Line) d.sl_connection(*s, *l)?;
        infallible "DOMAIN.SLSConnection" (s: Station, l: Line, s2: Station) d.sls_connection(*s, *l, *s2)?;
        infallible "DOMAIN.N_L_Us" (n: Net) d.n_l_us(n)?;
        infallible "DOMAIN.N_S_Us" (n: Net) d.n_s_us(n)?;
        infallible "DOMAIN.N_L_Us/union" (n: Net) d.n_l_us_union(n)?;
        infallible "DOMAIN.N_S_Us/union" (n: Net) d.n_s_us_union(n)?;
        axiom "DOMAIN.lines_routable" () d.lines_routable()?;
        axiom "DOMAIN.lines_linear" () d.lines_linear()?;
        axiom "DOMAIN.tracks_routable" () d.tracks_routable()?;
        axiom "DOMAIN.tracks_linear" () d.tracks_linear()?;
        axiom "DOMAIN.lines_disjoint" (n: Net) d.lines_disjoint(n)?;
        axiom "DOMAIN.stations_disjoint" (n: Net) d.stations_disjoint(n)?;
        axiom "DOMAIN.lines_and_stations_disjoint" (n: Net) d.lines_and_stations_disjoint(n)?;
        axiom "DOMAIN.lines_connect_stations" (n: Net) d.lines_connect_stations(n)?;
        axiom "DOMAIN.tracks_disjoint" () d.tracks_disjoint()?;
        axiom "DOMAIN.stations_share_no_connector" (n: Net) d.stations_share_no_connector(n)?;
        observer "DOMAIN.obs_S_Sn" (s: Station) d.station(*s)?.name;
        axiom "DOMAIN.station_names_differ" (n: Net) d.station_names_differ(n)?;

        partial "DOMAIN.AddTR" (tr: Route, tr2: Route) d.add_tr(tr, tr2)?;
        partial "DOMAIN.RemTR" (whole: Route, tr: Route) d.rem_tr(whole, tr)?;
        infallible "DOMAIN.connectableTR" (tr: Route, tr2: Route) d.connectable_tr(tr, tr2)?;
        infallible "DOMAIN.prefixTR" (tr: Route, whole: Route) d.prefix_tr(tr, whole)?;
        infallible "DOMAIN.suffixTR" (tr2: Route, whole: Route) d.suffix_tr(tr2, whole)?;
        infallible "DOMAIN.TR_at_S" (r: Route, s: Station) d.tr_at_s(r, *s)?;
        infallible "DOMAIN.TR_at_Trk" (r: Route, trk: Track) d.tr_at_trk(r, *trk)?;
        infallible "DOMAIN.TR_at_StaTrk" (r: Route, s: Station) d.tr_at_sta_trk(r, *s)?;

        infallible "DOMAIN.wf_MR" (mr: ManagedNet) d.wf_mr(mr)?;
        infallible "DOMAIN.MoN" (before: Net, after: Net) d.mon(before, after)?;
        infallible "DOMAIN.rem_ins_S_closed" (before: Net, after: Net) d.rem_ins_s_closed(before, after)?;
        infallible "DOMAIN.rem_ins_L_closed" (before: Net, after: Net) d.rem_ins_l_closed(before, after)?;
        infallible "DOMAIN.closed_Us" (us: Set<Unit>) d.closed_us(us)?;
        infallible "DOMAIN.S_removed" (mr: ManagedNet, t: Moment, s: Station) d.s_removed(mr, *t, *s);
        axiom "DOMAIN.station_removal" (mr: ManagedNet, t: Moment, s: Station) d.station_removal(mr, *t, *s)?;

        total "DOMAIN.wf_TF" (tf: Traffic) d.wf_tf(tf)?;
        infallible "DOMAIN.wf_RS" (rs: RailState) d.wf_rs(rs);
        total "DOMAIN.continuous_movement" (tf: Traffic) d.continuous_movement(tf)?;
        infallible "DOMAIN.train_removed" (tf: Traffic, tn: Train, t: Moment) d.train_removed(tf, *tn, *t);
        total "DOMAIN.train_wf_move" (tf: Traffic, tn: Train, t: Moment) d.train_wf_move(tf, *tn, *t)?;
        infallible "DOMAIN.intersecting_move" (old: Route, new: Route) d.intersecting_move(old, new)?;
        infallible "DOMAIN.TF_Tns" (tf: Traffic, t: Moment) d.tf_tns(tf, *t);
        partial "DOMAIN.TF_TR" (tf: Traffic, tn: Train, t: Moment) d.tf_tr(tf, *tn, *t)?.clone();
        infallible "DOMAIN.TP_onrails" (n: Net, tp: Positions) d.tp_onrails(n, tp);
        infallible "DOMAIN.TF_openroutes" (tf: Traffic) d.tf_openroutes(tf)?;
        infallible "DOMAIN.TF_on_S_or_L" (tf: Traffic) d.tf_on_s_or_l(tf)?;
        infallible "DOMAIN.TP_openroutes" (tp: Positions) d.tp_openroutes(tp)?;
        infallible "DOMAIN.TP_on_S_or_L" (n: Net, tp: Positions) d.tp_on_s_or_l(n, tp)?;
        infallible "DOMAIN.TF_disj_TR" (tf: Traffic) d.tf_disj_tr(tf);
        infallible "DOMAIN.TF_trdisj" (tf: Traffic) d.tf_trdisj(tf);
        infallible "DOMAIN.TP_disj" (tp: Positions) d.tp_disj(tp);
        infallible "DOMAIN.TP_trdisj" (tp: Positions) d.tp_trdisj(tp);
        infallible "DOMAIN.TF_wf_MR" (tf: Traffic) d.tf_wf_mr(tf)?;

        infallible "DOMAIN.SCdesc_SC" (scd: ScheduleDescription) Schedule::Described(scd.clone());
        infallible "DOMAIN.TF_sat_SCdesc" (tf: Traffic, scd: ScheduleDescription) d.tf_sat_scdesc(tf, scd);
        total "DOMAIN.SC_sat_TT" (sc: Schedule, tt: Schedule) d.sc_sat_tt(sc, tt)?;
        infallible "DOMAIN.wf_SV" (sv: StationVisit) d.wf_sv(sv);
        infallible "DOMAIN.wf_J" (j: Journey) d.wf_j(j);
        infallible "DOMAIN.disj_SV" (sv: StationVisit, sv2: StationVisit) d.disj_sv(sv, sv2);
        infallible "DOMAIN.TTdesc_TT" (tt: TimetableDescription) Schedule::Timetabled(tt.clone());
        total "DOMAIN.TF_sat_TTdesc" (tf: Traffic, tt: TimetableDescription) d.tf_sat_ttdesc(tf, tt)?;
        total "DOMAIN.TF_sat_SV" (tf: Traffic, tn: Train, sn: StationName, sv: StationVisit)
            d.tf_sat_sv(tf, *tn, *sn, sv)?;
        total "DOMAIN.TF_on_SC" (tf: Traffic, sc: Schedule) d.tf_on_sc(tf, sc)?;
        total "DOMAIN.TFs_on_SC" (tfs: Set<Traffic>, sc: Schedule) d.tfs_on_sc(tfs, sc)?;
        total "DOMAIN.TFs_not_on_SC" (tfs: Set<Traffic>, sc: Schedule) d.tfs_not_on_sc(tfs, sc)?;
        total "DOMAIN.disruption" (tfs: Set<Traffic>, sc: Schedule) d.disruption(tfs, sc)?;
        total "DOMAIN.new_SC" (tfs: Set<Traffic>, sc: Schedule) d.new_sc(tfs, sc)?;
        total "DOMAIN.new_TT" (tt: Schedule, sc: Schedule) d.new_tt(tt, sc)?;

        infallible "DOMAIN.is_MY_inout_Rt" (r: Route, my: Yard) d.is_my_inout_rt(r, my)?;
        axiom "DOMAIN.hump_linear" (my: Yard) d.hump_linear(my)?;
        axiom "DOMAIN.yard_ends_disjoint" (my: Yard) d.yard_ends_disjoint(my);
        axiom "DOMAIN.yard_connects_all" (my: Yard) d.yard_connects_all(my)?;
        axiom "DOMAIN.yard_routes_unique" (my: Yard) d.yard_routes_unique(my)?;
        axiom "DOMAIN.yard_units_pass_hump" (my: Yard) d.yard_units_pass_hump(my)?;
        axiom "DOMAIN.yard_one_way" (my: Yard) d.yard_one_way(my)?;
        total "DOMAIN.wf_MD" (md: Vec<MarshallingState>) d.wf_md(md)?;
        total "DOMAIN.wf_state_shift" (ms: MarshallingState, ms2: MarshallingState) d.wf_state_shift(ms, ms2)?;
        infallible "DOMAIN.feasible_MP" (mp: MarshallingPlan) d.feasible_mp(mp)?;
        infallible "DOMAIN.feasible_MP_wrt_MY" (mp: MarshallingPlan, my: Yard) d.feasible_mp_wrt_my(mp, my)?;
    }
}
