//! The defects of the lectures.

use railcheck_harness::Verdict::{Refuted, Undefined, Unwitnessed};
use railcheck_model::Erratum::*;

use crate::finding::{Finding, contradiction, omission};
use crate::source::Source::Lectures;

/// These ask whether a well-formed traffic is in a timetable's set.
const ON_SCHEDULES: [&str; 7] = [
    "total/DOMAIN.TF_on_SC",
    "total/DOMAIN.TFs_on_SC",
    "total/DOMAIN.TFs_not_on_SC",
    "total/DOMAIN.disruption",
    "total/DOMAIN.new_SC",
    "total/DOMAIN.SC_sat_TT",
    "total/DOMAIN.new_TT",
];

fn of_nets() -> Vec<Finding> {
    vec![
        contradiction(VacuousLineEnds, Lectures, "slide 810")
            .says("The axiom that a line ends at two stations demands nothing.")
            .because("It is an implication under an existential quantifier, and one station taken twice makes the antecedent false.")
            .repaired("The implication becomes a conjunction, and no longer waits for two lines, two stations and two units.")
            .refutes(&["comment/line_ends_meet_stations/rejects-invalid"]),
        contradiction(RouteConnectors, Lectures, "slide 820")
            .says("Route connectivity compares the wrong connectors, so no route gets beyond two units.")
            .because("It asks that two successive paths begin at the same connector, where the second should begin at the end of the first.")
            .repaired("c = c'' becomes c' = c''.")
            .on_one_symbol()
            .refutes(&["comment/route_connected/accepts-valid", "comment/route_connected/rejects-invalid"])
            .refutes(&["comment/is_Rt/accepts-valid", "comment/is_Rt/rejects-invalid", "comment/Us_Rts", "comment/TrkLs", "comment/LTrks"])
            .refutes(&["comment/is_RoutableUs/accepts-valid", "comment/is_RoutableUs/rejects-invalid"])
            .refutes(&["comment/LS_connection/accepts-valid", "comment/LS_connection/rejects-invalid"])
            .refutes(&["comment/SLSConnection/accepts-valid"])
            .once_repaired(&[StationLineSwapped], Refuted, &["comment/SL_connection/accepts-valid"])
            .rarely(Refuted, &["comment/SLSConnection/rejects-invalid"])
            .refutes(&["comment/lines_routable/accepts-valid", "comment/lines_routable/rejects-invalid"])
            .refutes(&["comment/tracks_routable/accepts-valid", "comment/tracks_routable/rejects-invalid"])
            .refutes(&["comment/lines_connect_stations/accepts-valid"])
            .refutes(&["comment/intersecting_move/accepts-valid", "comment/wf_TF/accepts-valid"])
            .refutes(&["comment/yard_connects_all/accepts-valid", "comment/yard_routes_unique/rejects-invalid"])
            .refutes(&["comment/yard_units_pass_hump/accepts-valid", "comment/yard_one_way/rejects-invalid"])
            .rules_out(&["axioms/yards/satisfiable"])
            .together_with(&[RouteThroughAllUnits, StationLineSwapped], Unwitnessed, &["axioms/lines-and-stations/satisfiable"]),
        contradiction(RouteThroughAllUnits, Lectures, "slides 822, 827 and 828")
            .says("A station with two parallel tracks reaches no line.")
            .because("Us_Rts gives the routes that use all the units of a set. That suits a line, but without a turning loop no route runs over both of two parallel tracks.")
            .repaired("Where a route of a station is asked for, it need only stay within the station.")
            .refutes(&["comment/TrkLs", "comment/LTrks"]),
        contradiction(StationLineSwapped, Lectures, "slide 828, SL_connection")
            .says("A station counts as connected to a line that only leads into it.")
            .because("The comment speaks of a route of the line. The formula takes a route of the station that begins at the line, which is the way in.")
            .repaired("The station and the line change places, as in LS_connection.")
            .refutes(&["comment/SL_connection/rejects-invalid", "comment/SL_connection/accepts-valid"])
            .refutes(&["comment/SLSConnection/accepts-valid", "comment/lines_connect_stations/accepts-valid"]),
        contradiction(ContainmentBrackets, Lectures, "slides 830 and 831")
            .says("Lines, stations and tracks may overlap if they stray from their net or station.")
            .because("∧ binds more tightly than ⇒, so in three axioms the containment is a further antecedent. It is never demanded, and of two parts that both stray, nor is disjointness.")
            .repaired("Brackets round the inner implication.")
            .refutes(&["comment/lines_disjoint/rejects-invalid", "comment/stations_disjoint/rejects-invalid", "comment/tracks_disjoint/rejects-invalid"]),
        contradiction(SuddenNetChange, Lectures, "slide 836, wf_MR")
            .says("An open line or station can vanish from a managed net.")
            .because("Each moment is compared only with those just after it. A change that is complete at an instant, and not begun before, has no last moment of the old net to be compared from.")
            .repaired("Each moment is compared with those just before it too.")
            .refutes(&["comment/wf_MR/rejects-invalid", "comment/TF_wf_MR/rejects-invalid"]),
        omission(StateChangeIsRemoval, Lectures, "slides 814 and 837")
            .says("Setting a switch counts as removing its station, which is forbidden while the station is open.")
            .because("A unit's state is one of its observers, so in another state it is another unit, in another line or station. The set differences of slide 837 see one removed and one inserted.")
            .repaired("A line or station is exempt if one with the same connectors takes its place.")
            .refutes(&["MoN/allows-setting-a-unit"]),
        contradiction(RemovalNegation, Lectures, "slide 838")
            .says("The station-removal theorem is false for a station with no line.")
            .because("As printed it claims that a station which is removed has a line, and nothing demands one. The opposite is likelier to be meant.")
            .repaired("The conclusion is negated.")
            .on_one_symbol()
            .refutes(&["station-removal"]),
        contradiction(RemovalWithLines, Lectures, "slide 838")
            .says("The station-removal theorem is false with a negation too.")
            .because("A closed station and its closed line can go at the same moment. Another station can also take its place.")
            .repaired("The theorem speaks of the lines that stay, at a moment when no station is inserted.")
            .refutes(&["station-removal/negated"])
            .once_repaired(&[RemovalNegation], Refuted, &["station-removal"]),
    ]
}

fn of_traffic() -> Vec<Finding> {
    vec![
        contradiction(TrainCannotStand, Lectures, "slide 841, intersecting_move")
            .says("A train that stands still is ill formed, and so is almost every traffic.")
            .because("A route is never empty, so a move must give up a unit and gain one. train_wf_move demands that even between a moment and itself, which only a train on a loop can do.")
            .repaired("tr1 and tr3 may be empty.")
            .refutes(&["comment/intersecting_move/accepts-valid", "comment/wf_TF/accepts-valid"])
            .rules_out(&["possible/a-train-moves-on", "possible/a-timetable-is-kept"])
            .rules_out(&["possible/front-moves-alone", "possible/rear-moves-alone"]),
        contradiction(SuddenTrainJump, Lectures, "slide 840, continuous_movement")
            .says("Once trains can stand, one can jump to any place in the net.")
            .because("Each position is compared only with those just after it, so a jump that is complete at an instant is never seen.")
            .repaired("Each position must also follow on from those just before it.")
            .once_repaired(&[TrainCannotStand], Refuted, &["comment/wf_TF/rejects-invalid"]),
        contradiction(AbsentTrain, Lectures, "slide 849, TF_sat_SV")
            .says("Whether a traffic keeps a timetable is undefined, not false, when a train is missing.")
            .because("TF_TR is applied without its precondition.")
            .repaired("The train must be in TF_Tns.")
            .leaves_undefined(&["total/DOMAIN.TF_sat_SV", "total/DOMAIN.TF_sat_TTdesc", "comment/TF_sat_SV/rejects-invalid"])
            .once_repaired(&[TrainCannotStand], Undefined, &ON_SCHEDULES[..1])
            .rarely(Undefined, &ON_SCHEDULES),
        omission(NewScheduleSome, Lectures, "slide 851, new_SC")
            .says("A new schedule is accepted when only some of the possible traffics keep it.")
            .because("A disruption is that none keeps it, and new_SC is only the negation of that.")
            .repaired("new_SC is TFs_on_SC.")
            .refutes(&["comment/new_SC/rejects-invalid"]),
    ]
}

fn of_marshalling() -> Vec<Finding> {
    vec![
        contradiction(EmptyTrainBody, Lectures, "slide 856, wf_state_shift")
            .says("A wrong shift is undefined, not false.")
            .because("tb ranges over the empty train body too, which has no hd and no tl.")
            .repaired("tb is not empty.")
            .leaves_undefined(&["total/DOMAIN.wf_state_shift", "total/DOMAIN.wf_MD", "comment/wf_state_shift/rejects-invalid"]),
        contradiction(WaggonsFromNowhere, Lectures, "slide 856, wf_state_shift")
            .says("Waggons appear from nowhere.")
            .because("Neither tb nor tb' has to be a train of the state, and taking an absent element from a set does nothing. So one shift makes any outgoing train.")
            .repaired("tb is an incoming train, and tb' an outgoing one or empty.")
            .refutes(&["comment/wf_state_shift/rejects-invalid"])
            .once_repaired(&[EveryPlanFeasible], Refuted, &["comment/feasible_MP/rejects-invalid", "comment/feasible_MP_wrt_MY/rejects-invalid"]),
        contradiction(EveryPlanFeasible, Lectures, "slide 857, feasible_MP")
            .says("Every marshalling plan is feasible.")
            .because("Nothing says that the outgoing side starts empty. The description of one state, which has both the plan's incoming and its outgoing trains, needs no shift at all.")
            .repaired("The description has a first state, and that has no outgoing train.")
            .refutes(&["comment/feasible_MP/rejects-invalid", "comment/feasible_MP_wrt_MY/rejects-invalid"]),
    ]
}

pub(crate) fn findings() -> Vec<Finding> {
    [of_nets(), of_traffic(), of_marshalling()].concat()
}

pub(crate) fn withdrawn() -> Vec<crate::Withdrawn> {
    Vec::new()
}
