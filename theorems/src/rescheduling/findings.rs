//! The defects of the rescheduling report.

use railcheck_generators::rescheduling::{Adjusted, Scenario};
use railcheck_harness::Verdict::Refuted;
use railcheck_model::Erratum::{self, *};
use railcheck_model::calls::Call;
use railcheck_model::rescheduling::Adjustment;

use super::examples::*;
use super::words::{network, stations};
use crate::finding::{self, Finding, Withdrawn, contradiction, method, omission, ours, scan};
use crate::source::Source::Report42;

const ACCEPTS_FEASIBLE: &str = "comment/TIMETABLE0.is_dyn_wf_TT/accepts-valid";
const REJECTS_INFEASIBLE: &str = "comment/TIMETABLE0.is_dyn_wf_TT/rejects-invalid";
const ACCEPTS_QUIET_LINES: &str = "comment/TIMETABLE0.no_line_conflicts/accepts-valid";
const REJECTS_LINE_CONFLICTS: &str = "comment/TIMETABLE0.no_line_conflicts/rejects-invalid";
const ACCEPTS_PROJECTIONS: &str = "comment/PROJECT0.project_by_period/post/accepts-valid";
const REJECTS_NON_PROJECTIONS: &str = "comment/PROJECT0.project_by_period/post/rejects-invalid";
const IGNORES_THE_NETWORK: &str = "dynamic-rules-ignore-the-network";
/// Until this is repaired, no line rule can be evaluated.
const LINE_RULES: &[Erratum] = &[PendingArrivalsConjunction];

pub(crate) fn findings() -> Vec<Finding> {
    [of_stations(), of_lines(), of_adjustments(), of_projections(), of_level_1()].into_iter().flatten().collect()
}

fn of_stations() -> Vec<Finding> {
    vec![
        contradiction(VisitIntervalOrder, Report42, "§5.1, is_dyn_wf_Visit")
            .says("No train may ever stop, and one may leave before it arrives.")
            .because("is_wf_Interval takes a beginning and an end, and is given the departure and then the arrival. The comment above is_dyn_wf_Visit allows a stop, and wants the arrival to have occurred if the departure has.")
            .repaired("It is given (arr(v), dep(v)).")
            .example(|call: &Call| stations::visit_is_sound(&call.constants, call.argument(1)), is_a_planned_stop)
            .refutes(&["comment/TIMETABLE0.is_dyn_wf_Visit/accepts-valid", "comment/TIMETABLE0.is_dyn_wf_Visit/rejects-invalid", ACCEPTS_FEASIBLE, REJECTS_INFEASIBLE])
            .refutes(&["no-departure-without-arrival"])
            .rules_out(&["possible/overtaking", "possible/waiting-for-a-train"]),
        contradiction(DependencyIntervalOrder, Report42, "§5.1, is_sat_Dependency")
            .says("A dependency asks the departer to leave before the arriver comes.")
            .because("The comment, and §2.1, ask the arriver to come long enough before the departer leaves. has_minimum_duration is given the departure and then the arrival, so it measures the wait backwards, and looks at the status of the wrong event.")
            .repaired("It is given (arr(v1), dep(v2)).")
            .example(|call: &Call| could_run(call.argument(4)), one_train_waits_for_another)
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
            .says("Unsafe: the track rule lets a train be due on a track where an arrived train still stands.")
            .because("The comment says that occupancies of a track do not overlap. has_minimum_duration is true of any interval whose end has occurred, so once either train has arrived, one side of the disjunction holds, whatever the times. The other train's arrival is still pending, and could be rescheduled. As printed, is_dyn_wf_TT rejects every stop (visit-interval-order), which hides this until that is repaired.")
            .repaired("The times are compared whenever either arrival is pending.")
            .example_among(
                two_stops_on_one_track,
                each_train_of_the_call_could_run,
                one_stands_while_another_is_due,
            )
            .refutes(&["comment/TIMETABLE0.no_station_conflicts/rejects-invalid", "comment/TIMETABLE0.no_track_conflicts/rejects-invalid"])
            .rarely(Refuted, &[REJECTS_INFEASIBLE]),
    ]
}

fn of_lines() -> Vec<Finding> {
    vec![
        scan(PendingArrivalsConjunction, Report42, "§5.1, pending_arrivals")
            .says("pending_arrivals ranges over every visit there could be, so no departure onto a line can be checked.")
            .because("Its comprehension has an implication where a conjunction is meant. With tn' = tn the antecedent is false, so every visit qualifies, including those with no dep_info to take a line time from.")
            .repaired("⇒ becomes ∧.")
            .example(|call: &Call| could_run(call.argument(4)), asks_about_a_pending_departure)
            .leaves_undefined(&[
                "total/TIMETABLE0.pending_arrivals",
                "total/TIMETABLE0.no_line_conflicts",
                "total/TIMETABLE0.is_dyn_wf_TT",
                ACCEPTS_QUIET_LINES,
                REJECTS_LINE_CONFLICTS,
                ACCEPTS_FEASIBLE,
                REJECTS_INFEASIBLE,
                IGNORES_THE_NETWORK,
            ])
            .rules_out(&["possible/overtaking"]),
        ours(EqualArrivals, Report42, "§5.1, no_line_conflicts")
            .says("Trains that are due at the same time count as one on a line.")
            .because("The comment counts trains, and the formula counts a set of arrival times. Two trains that have already left can be due together. The separations reject that if the timetable has their next visits and min_arr_sep is at least 1, so it bites where those visits are another dispatch unit's, or projected away. It shows only with our repair pending-arrivals-conjunction.")
            .repaired("The trains are counted.")
            .example(the_visits_could_run_on_open_lines, |call| has_two_runs(call, |a, b| a.arrives == b.arrives))
            .once_repaired(LINE_RULES, Refuted, &[REJECTS_LINE_CONFLICTS])
            .rarely(Refuted, &[REJECTS_INFEASIBLE]),
        ours(SameMinuteDepartures, Report42, "§5.1, pending_arrivals")
            .says("Two trains that leave in the same minute do not see each other on the line.")
            .because("Only strictly earlier departures are counted. The separations catch this if min_line_sep or min_dep_sep is positive, which is surely meant, but no axiom says so. It shows only with our repair pending-arrivals-conjunction.")
            .repaired("time(dep(v')) < dep becomes ≤.")
            .example(the_visits_could_run_on_open_lines, |call| has_two_runs(call, |a, b| a.leaves == b.leaves))
            .on_one_symbol()
            .once_repaired(LINE_RULES, Refuted, &[REJECTS_LINE_CONFLICTS])
            .rarely(Refuted, &[REJECTS_INFEASIBLE]),
        ours(ClosedLine, Report42, "§5.1, no_line_conflicts")
            .says("A train may leave onto a line of capacity 0.")
            .because("The comment asks for fewer trains on the line than its capacity, and the formula skips that test on an empty line. It matters only on our assumption that a closed line is given the capacity 0, which the type allows and the report never considers. It also needs our repair pending-arrivals-conjunction.")
            .repaired("The capacity is tested on an empty line too.")
            .example(the_visits_could_run, |call| call.constants.line_capacity.values().any(|&room| room == 0))
            .once_repaired(LINE_RULES, Refuted, &[REJECTS_LINE_CONFLICTS])
            .rarely(Refuted, &[REJECTS_INFEASIBLE]),
        ours(EarlyArrival, Report42, "§5.1, pending_arrivals")
            .says("A train that has arrived early still blocks its line.")
            .because("A train counts as on the line until its departure plus its line time, even when its arrival has been reported. no_opposing_occupancy uses the reported time. The printed rule errs on the safe side, and needs only one station's visits. It shows only with our repair pending-arrivals-conjunction.")
            .repaired("The arrival of the next visit is used where there is one.")
            .example(the_visits_could_run_on_open_lines, a_train_has_arrived_early)
            .once_repaired(LINE_RULES, Refuted, &[ACCEPTS_QUIET_LINES])
            .rarely(Refuted, &[ACCEPTS_FEASIBLE]),
        contradiction(UnseenOpposingTrain, Report42, "§5.1, no_opposing_occupancy")
            .says("Unsafe: the rule on opposing trains overlooks one whose next visit the timetable lacks.")
            .because("The comment speaks of any departure onto the line, and the formula only of intermediate visits. A journey may leave the timetable: the comment on is_stat_wf_station_list allows it, and project_by_period brings it about. The conflict escapes if the opposing train has already left, or if neither has a next visit. As printed, the one caller first evaluates pending_arrivals, whose own defect hides this until it is repaired.")
            .repaired("Without a next visit, the train arrives after its line time.")
            .example(|call: &Call| could_run(call.argument(4)), meets_a_train_without_a_next_visit)
            .refutes(&["comment/TIMETABLE0.no_opposing_occupancy/rejects-invalid"])
            .once_repaired(LINE_RULES, Refuted, &[REJECTS_LINE_CONFLICTS])
            .rarely(Refuted, &[REJECTS_INFEASIBLE]),
        ours(DynamicRulesReadLines, Report42, "§2.3")
            .says("The dynamic conditions are not quite independent of the network.")
            .because("§2.3 calls them independent of the physical network, but no_line_conflicts reads the capacity of a line and whether it is dual. §5.1 says that level 0 has these, so the remark may be meant of the layout alone. It shows only with our repair pending-arrivals-conjunction.")
            .repaired("The remark makes an exception of the capacity and direction of lines. No formula changes.")
            .example(|c: &Scenario| could_be_kept(&c.tt), has_a_crowded_line)
            .once_repaired(LINE_RULES, Refuted, &[IGNORES_THE_NETWORK]),
    ]
}

fn of_adjustments() -> Vec<Finding> {
    vec![
        scan(DeleteLastOverwrites, Report42, "§5.1, delete_last_visit")
            .says("delete_last_visit overwrites the previous visit with the deleted one.")
            .because("It fetches the visit at st, where delete_first_visit fetches the one at st'. The previous station gets the deleted visit's track and times. One lost prime would explain it.")
            .repaired("get_visit(st, tn, vs) becomes get_visit(st', tn, vs).")
            .example(is_an_allowed_step, |c| c.step.adjustment == Adjustment::DeleteLastVisit)
            .refutes(&["delete_last_visit/effect", "deletions/keep-feasibility", "deletions/keep-fit"]),
        contradiction(AppendArrivalLine, Report42, "§5.1, append_visit")
            .says("append_visit takes the line of a nil for a terminus, and otherwise links by the wrong line.")
            .because("The previous visit is to leave on the line by which the new one arrives. The formula reads the line by which the new one departs. A terminus has none, and can_append_visit does not ask for one, so the destructor line is applied outside its domain.")
            .repaired("line(dep_info(v)) becomes line(arr_info(v)).")
            .example(is_an_allowed_step, appends_a_terminus)
            .leaves_undefined(&[
                "append_visit/defined",
                "delegation/append_visit/weakly",
                "delegation/adjustments-split",
                "total/DIST_SCHEDULE0.weakly_delegable",
                "total/DIST_SCHEDULE0.strongly_delegable",
            ])
            .refutes(&["append_visit/effect", "extensions/keep-fit"]),
        omission(SelfDependencyLost, Report42, "§5.1, delete_train")
            .says("Deleting one train, or one visit, drops other trains' long stops.")
            .because("A dependency of a train on itself asks for a long stop, as the note on is_sat_Dependency says. It names one train, and a deletion drops each relation with fewer than two other trains: everywhere if a train is deleted, and at its station if a visit is.")
            .repaired("A relation that does not name the train is kept.")
            .example(is_an_allowed_step, |c| deletes_a_train(c) && another_train_has_a_long_stop(c))
            .refutes(&["deletions/keep-other-relations"]),
        omission(RelationsLackTrain, Report42, "§5.1, DIST_SCHEDULE0.weakly_delegable")
            .says("The report's test for delegability rejects the deletion of a visit, even within one dispatch unit.")
            .because("The test asks for one R.Fun that serves every train. An R.Fun is given only the station, and what a deletion does to the relations depends on the train. The report leaves it to later work to apply the test (§6.3), and the paper's §4 calls it only a sufficient condition.")
            .repaired("rf may be chosen for each train.")
            .example(is_an_allowed_step, deletes_a_related_visit_within_one_unit)
            .refutes(&["delegation/delete_first_visit/weakly", "delegation/delete_last_visit/weakly", "delegation/adjustments-split"]),
    ]
}

fn of_projections() -> Vec<Finding> {
    vec![
        omission(LateVisitDropped, Report42, "§5.1, project_by_period")
            .says("A train that is reported late can vanish from the period's projection.")
            .because("The paper requires in §2.3 that an arrival can be recorded after the planned departure. Such a visit overlaps no period, however long, so the dispatcher loses the very visit that needs attention.")
            .repaired("The visit spans the time between its two events, in either order.")
            .example(the_whole_could_be_kept, drops_a_late_visit)
            .refutes(&[REJECTS_NON_PROJECTIONS]),
        method(DanglingRelation, Report42, "§5.1, project_by_period")
            .says("The postcondition lets a projection keep a relation and none of its visits.")
            .because("The comment demands the visits of every included relation, and the formula only of one that already has a visit in the result. A second comment says that the implementation is assumed to give the smallest result, and that has no such relation.")
            .repaired("The visits of every included relation are demanded.")
            .example(the_whole_could_be_kept, keeps_a_relation_without_its_visits)
            .refutes(&[REJECTS_NON_PROJECTIONS]),
        ours(RelationClosure, Report42, "§5.1, project_by_period")
            .says("A projection must follow whole chains of relations, far beyond its period.")
            .because("The comment demands the relations of visits that overlap the period. The formula demands those of every visit in the result, and each of these brings in more visits. They differ only on our assumption that the comment lists all that is demanded.")
            .repaired("Only a visit that overlaps the period brings in its relations.")
            .example_among(
                chains_of_dependencies,
                the_whole_could_be_kept,
                stops_short_of_a_chain,
            )
            .refutes(&[ACCEPTS_PROJECTIONS]),
    ]
}

fn of_level_1() -> Vec<Finding> {
    vec![
        omission(TrainWithoutVisits, Report42, "§5.2, is_stat_wf_Visits")
            .says("A timetable is ill formed unless every train there is has a visit, so delete_train always spoils one.")
            .because("The quantifier ranges over the whole sort Train, and an empty journey has no well-formed list of stations. The comments say the same, and the report does not promise that delete_train keeps a timetable well formed. In the example, the train that is deleted is the only one there is.")
            .repaired("A train without visits is skipped.")
            .example(|c: &Adjusted| could_be_kept(&c.tt) && network::fits(&c.constants, &c.net, &c.tt) == Some(true), deletes_a_train)
            .refutes(&[
                "delete_train/keeps-is_stat_wf_TT",
                "comment/TIMETABLE1.is_stat_wf_Visits/accepts-valid",
                "comment/TIMETABLE1.is_stat_wf_TT/accepts-valid",
            ]),
        omission(DualLineLoop, Report42, "§5.2, is_stat_wf_Visit")
            .says("On a dual line, a train may arrive from the very station that it arrives at.")
            .because("is_line_from and is_line_to are true of both ends of a dual line, and nothing asks for the other end.")
            .repaired("The stations before and after differ from the station of the visit.")
            .example(uses_lines_of_the_network, arrives_from_its_own_station)
            .refutes(&[
                "comment/TIMETABLE1.is_stat_wf_Visit/rejects-invalid", "comment/TIMETABLE1.is_stat_wf_station_list/rejects-invalid", "comment/TIMETABLE1.is_stat_wf_journey/rejects-invalid",
                "comment/TIMETABLE1.is_stat_wf_Visits/rejects-invalid",
                "comment/TIMETABLE1.is_stat_wf_TT/rejects-invalid",
            ]),
        scan(RouteBrackets, Report42, "§5.2, is_Route")
            .says("A list of paths that no unit has is a route, connected or not.")
            .because("The brackets put the demand for a possible path inside the antecedent of the demand for connection. An impossible path then satisfies both, and functions that are total on routes break the precondition of U_from_P. One misplaced bracket would explain it.")
            .repaired("The two demands are bracketed apart.")
            .example(has_legal_units, has_a_gap)
            .refutes(&["comment/ROUTE.is_Route/rejects-invalid"])
            .rarely(Refuted, &["comment/ROUTE.form_a_route/rejects-invalid"])
            .leaves_undefined(&["total/ROUTE.is_linear_Route", "total/ROUTE.unit_paths_from_route", "total/ROUTE.unit_in_route", "total/ROUTE.disjoint_routes"]),
        contradiction(JoinedRouteCycle, Report42, "§5.2, form_a_route")
            .says("form_a_route accepts three routes that together go round in a circle, which is no route.")
            .because("The comment asks that they can be connected into a route, and is_Route forbids a cycle. The formula tests the two joints, and never the joined list.")
            .repaired("The joined list must be a route too.")
            .example_among(
                three_stretches_of_rail,
                has_legal_units,
                goes_round,
            )
            .refutes(&["comment/ROUTE.form_a_route/rejects-invalid"]),
    ]
}

pub(crate) fn withdrawn() -> Vec<Withdrawn> {
    vec![finding::withdrawn(
        ReportsDeclaredTotal,
        Report42,
        "report_departure and report_passage have the arrow of a total function and also a precondition. RSL allows that, and leaves them unspecified outside it, so they do nothing wrong. The erratum makes them leave the timetable as it is there.",
        &["total/SCHEDULE0.report_departure", "total/SCHEDULE0.report_passage"],
    )]
}
