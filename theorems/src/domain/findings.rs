//! The defects of the lectures.

use railcheck_generators::domain::examples::{
    further_tracks, one_way_halts, rings, schedules_for_halts, stops_at_halts, switch_settings,
    tracks_of_a_branch_line, trains_at_halts,
};
use railcheck_harness::Verdict::{Refuted, Undefined, Unwitnessed};
use railcheck_model::Erratum::*;

use super::examples::{headline, legal};
use crate::finding::{Finding, contradiction, omission, ours, scan};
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

fn of_the_sketch() -> Vec<Finding> {
    vec![
        ours(VacuousLineEnds, Lectures, "slide 810")
            .says("The top-down axiom on the ends of a line lets a line end at no station.")
            .because(
                "It is an implication under an existential quantifier, and one station taken twice makes the antecedent \
                 false. The slide is an unfinished sketch with no comment, a conjunction may have been scanned as that \
                 implication, and slide 831 has an axiom of its own that lines connect stations. The example breaks that one, so this shows only because we read the sketch on its own.",
            )
            .repaired("The implication becomes a conjunction, and no longer waits for two lines, two stations and two units.")
            .example(legal::net_but_for_line_ends, headline::a_line_touches_no_station)
            .refutes(&["comment/line_ends_meet_stations/rejects-invalid"]),
        ours(OneStateAUnit, Lectures, "slides 810 and 814")
            .says("If the top-down axiom holds of the later units, a unit with two connectors cannot exist in two states.")
            .because(
                "The axiom ranges over the whole sorts, not over one net. Once they have two lines and two stations, no \
                 two units share two connectors. From slide 814 on the state is an observer of a unit, so the same rails \
                 in another state are a second unit with the same connectors. It is our assumption that the sorts of the \
                 sketch are those of the later slides, which declare them afresh.",
            )
            .repaired("The axiom speaks of the lines, stations and units of one net.")
            .example(legal::change_but_for_the_sketch, headline::a_unit_has_two_states)
            .refutes(&["sketch/allows-a-unit-two-states", "comment/net_parts_are_disjoint/accepts-valid"]),
    ]
}

fn of_routes() -> Vec<Finding> {
    vec![
        scan(RouteConnectors, Lectures, "slide 820")
            .says("As scanned, a route cannot run on from one unit into the next.")
            .because(
                "The axiom that paths are connected asks that two successive ones begin at the same connector, where the \
                 second should begin at the end of the first. One lost prime explains it, and the scan loses primes elsewhere.",
            )
            .repaired("c = c'' becomes c' = c''.")
            .example(legal::route_but_for_connection, headline::a_route_runs_on)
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
        ours(EndlessRoutes, Lectures, "slide 822, Us_Rts")
            .says("Us_Rts is declared to give a finite set, and a ring of units has infinitely many routes.")
            .because(
                "A route can go round any number of times, and slide 823 allows for cyclic ones. This rests on our \
                 assumption that every list which meets the route axioms is a route: the source says only that every \
                 route meets them. A ring also needs our repair route-connectors. As scanned, a route can instead \
                 alternate without end between two units that each have a path from the connector where they meet.",
            )
            .repaired(
                "Us_Rts leaves out a route that makes a step again without having reached a new unit. No other function \
                 changes. Declaring an infinite set would do as well, but could not be evaluated.",
            )
            .example_among(rings, legal::sorts, headline::the_units_are_a_ring)
            // It shows with that repair and without it, but only with it is the example a ring.
            .once_repaired(&[RouteConnectors], Refuted, &["Us_Rts/is-finite"])
            .together_with(&[RouteConnectors], Refuted, &["Us_Rts/is-finite"])
            .leaves_undefined(&["total/DOMAIN.Us_Rts"]),
    ]
}

fn of_lines_and_stations() -> Vec<Finding> {
    vec![
        scan(RouteThroughAllUnits, Lectures, "slides 822, 827 and 828")
            .says("In a station with two parallel tracks, TrkLs can miss the line that a track leads to.")
            .because(
                "The comment promises every line that can be reached from the track. But Us_Rts gives only the routes that \
                 use all the units of a set, and without a turning loop none runs over both tracks. An inclusion scanned as \
                 the = of Us_Rts would explain it, though is_RoutableUs would then ask for no more than one passable unit.",
            )
            .repaired("Where a route of a station is asked for, it need only stay within the station.")
            .example_among(tracks_of_a_branch_line, legal::net, headline::parallel_tracks_lead_to_a_line)
            .refutes(&["comment/TrkLs", "comment/LTrks"]),
        contradiction(StationLineSwapped, Lectures, "slide 828, SL_connection")
            .says("A one-way station does not count as connected to the line that its trains leave by.")
            .because(
                "The comment asks whether the station connects to a route of the line, and here a route of the line begins \
                 at the station. The formula looks instead for a route of the station that begins at the line, which is a \
                 way in. To speak of a route of the line, both of its observers would have to change, so no one symbol explains it.",
            )
            .repaired("The station and the line change places, as in LS_connection.")
            .example_among(one_way_halts, legal::sorts, headline::trains_only_leave_by_the_line)
            .refutes(&["comment/SL_connection/accepts-valid", "comment/SL_connection/rejects-invalid"])
            .refutes(&["comment/SLSConnection/accepts-valid", "comment/lines_connect_stations/accepts-valid"]),
        contradiction(ContainmentBrackets, Lectures, "slides 830 and 831")
            .says("Two tracks of a station may intersect, if neither lies wholly within the station.")
            .because(
                "The comment says that they do not. But ∧ binds more tightly than ⇒, so the containment, which the layout \
                 suggests was meant as a demand, is a further antecedent. The same brackets are missing in the axioms on \
                 lines and on stations, so the scan is an unlikely cause. The sketch on slide 810 has an axiom that may keep those apart, and none for tracks.",
            )
            .repaired("Brackets round the inner implication, in all three axioms.")
            .example_among(further_tracks, legal::sorts_but_for_containment, headline::two_tracks_overlap)
            .refutes(&["comment/tracks_disjoint/rejects-invalid"])
            .refutes(&["comment/lines_disjoint/rejects-invalid", "comment/stations_disjoint/rejects-invalid"]),
    ]
}

fn of_managed_nets() -> Vec<Finding> {
    vec![
        ours(SuddenNetChange, Lectures, "slide 836, wf_MR")
            .says("If time is dense, an open station can vanish from a managed net.")
            .because(
                "Each moment is compared only with those just after it. A change that is complete at an instant, and not \
                 begun before, has no last moment of the old net to be compared from. Dense time is our assumption: the \
                 source leaves T open, and with discrete time every change is seen.",
            )
            .repaired("Each moment is compared with those just before it too.")
            .example(legal::nets_over_time, headline::an_open_station_vanishes)
            .refutes(&["comment/wf_MR/rejects-invalid", "comment/TF_wf_MR/rejects-invalid"]),
        omission(StateChangeIsRemoval, Lectures, "slides 814 and 837")
            .says("Setting a switch counts as removing its station, which is forbidden while the station is open.")
            .because(
                "A unit's state is one of its observers, so in another state it is another unit, in another line or \
                 station. The set differences of slide 837 see one removed and one inserted. The source has no notion of \
                 the same unit in another state, and does not say how a switch is set.",
            )
            .repaired("A line or station is exempt if one takes its place that differs only in the states of its units.")
            .example_among(switch_settings, legal::change, headline::a_switch_is_set)
            .refutes(&["MoN/allows-setting-a-unit"]),
        scan(RemovalNegation, Lectures, "slide 838")
            .says("As scanned, the station-removal theorem fails for a closed station with no line.")
            .because(
                "It claims that a station which is removed has a line. No axiom demands one, and the one axiom on MoN lets \
                 such a station go. A lost negation would explain it.",
            )
            .repaired("The conclusion is negated.")
            .example(legal::removal, headline::a_station_without_lines_goes)
            .refutes(&["station-removal"]),
        ours(RemovalWithLines, Lectures, "slide 838")
            .says("With the negation that we guess, the station-removal theorem fails when a station goes with its line.")
            .because(
                "The axiom on MoN lets a closed station and its closed line go at the same moment, or another station take \
                 its place. This shows only after our repair removal-negation. The theorem as scanned is true of the example.",
            )
            .repaired("The theorem speaks of the lines that stay, at a moment when no station is inserted.")
            .example(legal::removal, headline::a_station_goes_with_its_line)
            .once_repaired(&[RemovalNegation], Refuted, &["station-removal"])
            .refutes(&["station-removal/negated"]),
    ]
}

fn of_traffic() -> Vec<Finding> {
    vec![
        ours(TrainCannotStand, Lectures, "slide 841, intersecting_move")
            .says("A train that stands still on plain rail does not count as moving properly.")
            .because(
                "A route is never empty, so a move must give up a unit and gain one. train_wf_move demands that even \
                 between a moment and itself, which only a route that repeats itself can meet. The slides have no comment \
                 here, and leave standing out. That the whole traffic is then ill formed takes our reading of slide 840, \
                 whose scan is damaged.",
            )
            .repaired("tr1 and tr3 may be empty.")
            .example_among(trains_at_halts, legal::rail_states_over_time, headline::a_train_stands_at_a_station)
            .refutes(&["comment/wf_TF/accepts-valid", "comment/intersecting_move/accepts-valid"])
            .rules_out(&["possible/a-train-moves-on", "possible/a-timetable-is-kept"])
            .rules_out(&["possible/front-moves-alone", "possible/rear-moves-alone"]),
        ours(SuddenTrainJump, Lectures, "slides 840 and 841, continuous_movement")
            .says("If time is dense and trains can stand, one can jump from station to station.")
            .because(
                "Each position is compared only with those just after it, so a jump that is complete at an instant is \
                 never seen. Nor is tr3 bounded, so with route-connectors repaired too a train can cover the whole way for an instant. Dense time is our \
                 assumption, and the jump shows only after our repair train-cannot-stand.",
            )
            .repaired(
                "Each position must also follow on from those just before it. In one instant the front enters one unit at \
                 most, and the rear leaves one at most.",
            )
            .example_among(trains_at_halts, legal::rail_states_over_time, headline::a_train_jumps_between_stations)
            .once_repaired(&[TrainCannotStand], Refuted, &["comment/wf_TF/rejects-invalid"]),
        contradiction(AbsentTrain, Lectures, "slide 849, TF_sat_SV")
            .says("TF_sat_SV applies TF_TR outside its precondition when the timetabled train is not running.")
            .because(
                "TF_TR, which the scan spells TR_TR here, demands that the train is in the traffic at that time, and \
                 nothing tests that first. In RSL the formula still has a value. But the route of a missing train is \
                 unspecified, so the text does not settle that the visit is missed.",
            )
            .repaired("The train must be in TF_Tns.")
            .example_among(stops_at_halts, legal::traffic_and_visit, headline::the_train_does_not_run)
            .leaves_undefined(&["total/DOMAIN.TF_sat_SV", "total/DOMAIN.TF_sat_TTdesc", "comment/TF_sat_SV/rejects-invalid"])
            .once_repaired(&[TrainCannotStand], Undefined, &ON_SCHEDULES[..1])
            .rarely(Undefined, &ON_SCHEDULES),
        omission(NewScheduleSome, Lectures, "slide 851, new_SC")
            .says("A new schedule is accepted when only some of the possible traffics keep it.")
            .because(
                "A disruption is that none keeps it, and new_SC is only the negation of that. The comment wants traffic to \
                 adhere to the new schedule, and may mean no more than that it can.",
            )
            .repaired("new_SC is TFs_on_SC.")
            .example_among(schedules_for_halts, legal::traffics_and_schedule, headline::only_some_traffics_are_on_schedule)
            .refutes(&["comment/new_SC/rejects-invalid"]),
    ]
}

fn of_marshalling() -> Vec<Finding> {
    vec![
        ours(EmptyTrainBody, Lectures, "slide 856, wf_state_shift")
            .says("Where wf_state_shift is false as intended, it takes hd and tl of the empty train body on the way.")
            .because(
                "tb ranges over the empty body too, and no guard leaves it out. In RSL a quantified expression always has \
                 a value, and this one is false. Only an evaluation that tries each tb, as ours does, stops there.",
            )
            .repaired("tb is not empty.")
            .example(legal::marshalling_states, headline::a_wrong_shift_follows_an_emptied_train)
            .leaves_undefined(&["total/DOMAIN.wf_state_shift", "total/DOMAIN.wf_MD", "comment/wf_state_shift/rejects-invalid"]),
        omission(WaggonsFromNowhere, Lectures, "slide 856, wf_state_shift")
            .says("A shift can bring in a waggon that was in no train.")
            .because(
                "Neither tb nor tb' has to be a train of the state, and taking an absent element from a set does nothing. \
                 So one shift makes any outgoing train. The slide has no comment that promises otherwise.",
            )
            .repaired("tb is an incoming train, and tb' an outgoing one or empty.")
            .example(legal::marshalling_states, headline::a_waggon_appears)
            .refutes(&["comment/wf_state_shift/rejects-invalid"])
            .once_repaired(&[EveryPlanFeasible], Refuted, &["comment/feasible_MP/rejects-invalid", "comment/feasible_MP_wrt_MY/rejects-invalid"]),
        omission(EveryPlanFeasible, Lectures, "slide 857, feasible_MP")
            .says("Every marshalling plan is feasible, even one that sends out a waggon that never came in.")
            .because(
                "Nothing says that the outgoing side starts empty. The description of one state, which has both the plan's \
                 incoming and its outgoing trains, needs no shift at all. Only the function's name suggests more.",
            )
            .repaired(
                "The first state has no outgoing train. A shift can still make one from nothing, until \
                 waggons-from-nowhere is applied too.",
            )
            .example(legal::plan, headline::the_plan_needs_a_waggon_that_never_comes)
            .refutes(&["feasible_MP/needs-shunting"])
            .refutes(&["comment/feasible_MP/rejects-invalid", "comment/feasible_MP_wrt_MY/rejects-invalid"]),
    ]
}

pub(crate) fn findings() -> Vec<Finding> {
    [of_the_sketch(), of_routes(), of_lines_and_stations(), of_managed_nets(), of_traffic(), of_marshalling()].concat()
}
