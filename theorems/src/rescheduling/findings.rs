//! The defects of the rescheduling report.

use railcheck_harness::Verdict::Refuted;
use railcheck_model::Erratum::{self, *};

use crate::finding::{Finding, contradiction, omission};
use crate::source::Source::Report42;

const ACCEPTS_FEASIBLE: &str = "comment/TIMETABLE0.is_dyn_wf_TT/accepts-valid";
const REJECTS_INFEASIBLE: &str = "comment/TIMETABLE0.is_dyn_wf_TT/rejects-invalid";
const ACCEPTS_QUIET_LINES: &str = "comment/TIMETABLE0.no_line_conflicts/accepts-valid";
const REJECTS_LINE_CONFLICTS: &str = "comment/TIMETABLE0.no_line_conflicts/rejects-invalid";
const ACCEPTS_PROJECTIONS: &str = "comment/PROJECT0.project_by_period/post/accepts-valid";
const REJECTS_NON_PROJECTIONS: &str = "comment/PROJECT0.project_by_period/post/rejects-invalid";
/// Until this is repaired, no line rule has a value.
const LINE_RULES: &[Erratum] = &[PendingArrivalsConjunction];

pub(crate) fn findings() -> Vec<Finding> {
    [of_stations(), of_lines(), of_adjustments(), of_projections(), of_level_1()].into_iter().flatten().collect()
}

fn of_stations() -> Vec<Finding> {
    vec![
        contradiction(VisitIntervalOrder, Report42, "§5.1, is_dyn_wf_Visit")
            .says("No train may ever stop, and one may leave before it arrives.")
            .because("is_wf_Interval takes a beginning and an end, and is given the departure and then the arrival.")
            .repaired("It is given (arr(v), dep(v)).")
            .refutes(&["comment/TIMETABLE0.is_dyn_wf_Visit/accepts-valid", "comment/TIMETABLE0.is_dyn_wf_Visit/rejects-invalid", ACCEPTS_FEASIBLE, REJECTS_INFEASIBLE])
            .rules_out(&["possible/overtaking", "possible/waiting-for-a-train"]),
        contradiction(DependencyIntervalOrder, Report42, "§5.1, is_sat_Dependency")
            .says("A dependency asks the departer to leave before the arriver comes.")
            .because("has_minimum_duration is given the departure and then the arrival, so it measures the wait backwards, and looks at the status of the wrong event.")
            .repaired("It is given (arr(v1), dep(v2)).")
            .refutes(&[
                "comment/TIMETABLE0.is_sat_Dependency/accepts-valid",
                "comment/TIMETABLE0.is_sat_Dependency/rejects-invalid",
                "relations/connection-gives-dependencies",
                "relations/connection-is-all-dependencies",
                ACCEPTS_FEASIBLE,
            ])
            .rarely(Refuted, &[REJECTS_INFEASIBLE])
            .rules_out(&["possible/waiting-for-a-train"]),
        contradiction(StandingTrain, Report42, "§5.1, no_track_conflicts")
            .says("Unsafe: a train may be due on a track where an arrived train still stands.")
            .because("has_minimum_duration is true of any interval whose end has occurred. So once either train has arrived, one side of the disjunction holds, whatever the times.")
            .repaired("The times are compared whenever either arrival is pending.")
            .refutes(&["comment/TIMETABLE0.no_track_conflicts/rejects-invalid", "comment/TIMETABLE0.no_station_conflicts/rejects-invalid"])
            .rarely(Refuted, &[REJECTS_INFEASIBLE]),
    ]
}

fn of_lines() -> Vec<Finding> {
    vec![
        contradiction(PendingArrivalsConjunction, Report42, "§5.1, pending_arrivals")
            .says("pending_arrivals is always undefined, so no pending departure can be checked.")
            .because("Its comprehension has an implication where a conjunction is meant. With tn' = tn the antecedent is false, so every visit qualifies, including those with no dep_info to take a line time from.")
            .repaired("⇒ becomes ∧.")
            .on_one_symbol()
            .leaves_undefined(&[
                "total/TIMETABLE0.pending_arrivals",
                "total/TIMETABLE0.no_line_conflicts",
                "total/TIMETABLE0.is_dyn_wf_TT",
                ACCEPTS_QUIET_LINES,
                REJECTS_LINE_CONFLICTS,
                ACCEPTS_FEASIBLE,
                REJECTS_INFEASIBLE,
            ])
            .rules_out(&["possible/overtaking"]),
        contradiction(EqualArrivals, Report42, "§5.1, no_line_conflicts")
            .says("Unsafe: trains that are due at the same time count as one on a line.")
            .because("The comment counts trains, and the formula counts a set of arrival times. Two trains that have already left can be due together.")
            .repaired("The trains are counted.")
            .once_repaired(LINE_RULES, Refuted, &[REJECTS_LINE_CONFLICTS]).rarely(Refuted, &[REJECTS_INFEASIBLE]),
        omission(SameMinuteDepartures, Report42, "§5.1, pending_arrivals")
            .says("Two trains that leave in the same minute do not see each other on the line.")
            .because("Only strictly earlier departures are counted. The separations catch this if min_line_sep or min_dep_sep is positive, but no axiom says so.")
            .repaired("time(dep(v')) < dep becomes ≤.")
            .on_one_symbol()
            .once_repaired(LINE_RULES, Refuted, &[REJECTS_LINE_CONFLICTS]).rarely(Refuted, &[REJECTS_INFEASIBLE]),
        contradiction(ClosedLine, Report42, "§5.1, no_line_conflicts")
            .says("Unsafe: a train may leave onto a line of capacity 0.")
            .because("The comment asks for fewer trains on the line than its capacity. The formula skips that test on an empty line, along with the one that needs a maximum.")
            .repaired("The capacity is tested on an empty line too.")
            .once_repaired(LINE_RULES, Refuted, &[REJECTS_LINE_CONFLICTS]).rarely(Refuted, &[REJECTS_INFEASIBLE]),
        omission(EarlyArrival, Report42, "§5.1, pending_arrivals")
            .says("A train that has arrived early still blocks its line.")
            .because("A train counts as on the line until its departure plus its line time, even when its arrival has been reported. no_opposing_occupancy uses the reported time. The printed rule has the merit of needing only one station's visits.")
            .repaired("The arrival of the next visit is used where there is one.")
            .once_repaired(LINE_RULES, Refuted, &[ACCEPTS_QUIET_LINES]).rarely(Refuted, &[ACCEPTS_FEASIBLE]),
        contradiction(UnseenOpposingTrain, Report42, "§5.1, no_opposing_occupancy")
            .says("Unsafe: an opposing train is overlooked if the timetable lacks its next visit.")
            .because("The comment speaks of any departure onto the line, and the formula only of intermediate visits. Journeys may leave a timetable, as they do in a projection.")
            .repaired("Without a next visit, the train arrives after its line time.")
            .refutes(&["comment/TIMETABLE0.no_opposing_occupancy/rejects-invalid"])
            .once_repaired(LINE_RULES, Refuted, &[REJECTS_LINE_CONFLICTS]).rarely(Refuted, &[REJECTS_INFEASIBLE]),
    ]
}

fn of_adjustments() -> Vec<Finding> {
    vec![
        contradiction(DeleteLastOverwrites, Report42, "§5.1, delete_last_visit")
            .says("delete_last_visit overwrites the previous visit with the deleted one.")
            .because("It fetches the visit at st, where delete_first_visit fetches the one at st'. The previous station gets the deleted visit's track and times.")
            .repaired("get_visit(st, tn, vs) becomes get_visit(st', tn, vs).")
            .on_one_symbol()
            .refutes(&["delete_last_visit/effect", "deletions/keep-feasibility", "deletions/keep-fit", "implements/SCHEDULE1"]),
        contradiction(AppendArrivalLine, Report42, "§5.1, append_visit")
            .says("append_visit is undefined for a terminus, and otherwise links by the wrong line.")
            .because("The previous visit is to leave on the line by which the new one arrives. The formula reads the line by which it departs, and a terminus has none.")
            .repaired("line(dep_info(v)) becomes line(arr_info(v)).")
            .leaves_undefined(&[
                "append_visit/defined",
                "delegation/append_visit/weakly",
                "delegation/adjustments-split",
                "implements/DIST_SCHEDULE1",
                "implements/SCHEDULE1",
                "total/DIST_SCHEDULE0.weakly_delegable",
                "total/DIST_SCHEDULE0.strongly_delegable",
            ])
            .refutes(&["append_visit/effect", "extensions/keep-fit"]).rarely(Refuted, &["implements/SCHEDULE1"]),
        contradiction(SelfDependencyLost, Report42, "§5.1, delete_train")
            .says("Deleting one train, or one visit, drops other trains' long stops.")
            .because("A dependency of a train on itself asks for a long stop, as the note on is_sat_Dependency says. It names one train, and every deletion drops each relation with fewer than two other trains.")
            .repaired("A relation that does not name the train is kept.")
            .refutes(&["deletions/keep-other-relations", "implements/SCHEDULE1"]),
        contradiction(ReportsDeclaredTotal, Report42, "§5.1, report_departure and report_passage")
            .says("Two reports are declared total, and are undefined for an unknown visit.")
            .because("On timetables they have the arrow of a total function, where report_arrival has that of a partial one, and yet the same precondition.")
            .repaired("Without the visit, they leave the timetable as it is. Making the arrows partial would do as well.")
            .on_one_symbol()
            .leaves_undefined(&["total/SCHEDULE0.report_departure", "total/SCHEDULE0.report_passage"]),
        contradiction(RelationsLackTrain, Report42, "§5.1, DIST_SCHEDULE0.weakly_delegable")
            .says("By the report's own test no visit can be deleted locally.")
            .because("The paper says in §4 that every adjustment splits into a function of the visits and one of the relations. The second is an R.Fun, which gets only a station, and what a deletion does to the relations depends on the train.")
            .repaired("rf may be chosen for each train.")
            .refutes(&["delegation/adjustments-split"]),
    ]
}

fn of_projections() -> Vec<Finding> {
    vec![
        omission(LateVisitDropped, Report42, "§5.1, project_by_period")
            .says("A train that is reported late can vanish from the period's projection.")
            .because("The paper requires in §2.3 that an arrival can be recorded after the planned departure. Such a visit overlaps no period, however long, so the dispatcher loses the very visit that needs attention.")
            .repaired("The visit spans the time between its two events, in either order.")
            .refutes(&[REJECTS_NON_PROJECTIONS]),
        contradiction(DanglingRelation, Report42, "§5.1, project_by_period")
            .says("A projection may keep a relation and none of its visits.")
            .because("The comment demands the visits of every included relation. The formula demands them only of a relation that already has one of its visits in the result.")
            .repaired("The visits of every included relation are demanded.")
            .refutes(&[REJECTS_NON_PROJECTIONS]),
        omission(RelationClosure, Report42, "§5.1, project_by_period")
            .says("A projection must follow whole chains of relations, far beyond its period.")
            .because("The comment demands the relations of visits that overlap the period. The formula demands those of every visit in the result, and each of these brings in more visits.")
            .repaired("Only a visit that overlaps the period brings in its relations.")
            .refutes(&[ACCEPTS_PROJECTIONS]),
    ]
}

fn of_level_1() -> Vec<Finding> {
    vec![
        contradiction(TrainWithoutVisits, Report42, "§5.2, is_stat_wf_Visits")
            .says("A train without visits is ill formed, and so is every result of delete_train.")
            .because("The quantifier ranges over the whole sort Train, and an empty journey has no well-formed list of stations.")
            .repaired("A train without visits is skipped.")
            .refutes(&[
                "delete_train/keeps-is_stat_wf_TT",
                "comment/TIMETABLE1.is_stat_wf_Visits/accepts-valid",
                "comment/TIMETABLE1.is_stat_wf_TT/accepts-valid",
                "implements/SCHEDULE1",
            ]),
        omission(DualLineLoop, Report42, "§5.2, is_stat_wf_Visit")
            .says("On a dual line, a train may arrive from the very station that it arrives at.")
            .because("is_line_from and is_line_to are true of both ends of a dual line, and nothing asks for the other end.")
            .repaired("The stations before and after differ from the station of the visit.")
            .refutes(&[
                "comment/TIMETABLE1.is_stat_wf_Visit/rejects-invalid", "comment/TIMETABLE1.is_stat_wf_station_list/rejects-invalid", "comment/TIMETABLE1.is_stat_wf_journey/rejects-invalid",
                "comment/TIMETABLE1.is_stat_wf_Visits/rejects-invalid",
                "comment/TIMETABLE1.is_stat_wf_TT/rejects-invalid",
            ]),
        contradiction(RouteBrackets, Report42, "§5.2, is_Route")
            .says("A list of paths that no unit has is a route, connected or not.")
            .because("The brackets put the demand for a possible path inside the antecedent of the demand for connection. An impossible path then satisfies both, and functions that are total on routes lose their values.")
            .repaired("The two demands are bracketed apart.")
            .on_one_symbol()
            .refutes(&["comment/ROUTE.is_Route/rejects-invalid"]).rarely(Refuted, &["comment/ROUTE.form_a_route/rejects-invalid"])
            .leaves_undefined(&["total/ROUTE.is_linear_Route", "total/ROUTE.unit_paths_from_route", "total/ROUTE.unit_in_route", "total/ROUTE.disjoint_routes"]),
        contradiction(JoinedRouteCycle, Report42, "§5.2, form_a_route")
            .says("Three routes form a route even if together they double back or go round.")
            .because("The comment asks that they can be connected into a route, and a route has no cycle. The formula looks only at the two joints.")
            .repaired("The joined list must be a route too.")
            .refutes(&["comment/ROUTE.form_a_route/rejects-invalid"]),
    ]
}

pub(crate) fn withdrawn() -> Vec<crate::Withdrawn> {
    Vec::new()
}
