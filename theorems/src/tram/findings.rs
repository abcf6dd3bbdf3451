//! The defects of the tram report.

use railcheck_generators::tram::{NetCase, NetEdit, Service, TimetableEdit};
use railcheck_harness::Verdict::Undefined;
use railcheck_model::Erratum::*;
use railcheck_model::calls::Call;
use railcheck_model::tram::{Connection, Net, TimeTable};

use super::examples::*;
use super::words::{self, NET_REQUIREMENTS};
use crate::finding::{Finding, contradiction, method, omission, ours, scan};
use crate::source::Source::TramReport;

const ACCEPTS_VALID: &str = "timetable/well-formed/accepts-valid";
const REJECTS_INVALID: &str = "timetable/well-formed/rejects-invalid";

pub(crate) fn findings() -> Vec<Finding> {
    [of_nets_and_generators(), of_requirements(), of_undefined_values()].into_iter().flatten().collect()
}

fn of_nets_and_generators() -> Vec<Finding> {
    vec![
        contradiction(EmptyNet, TramReport, "§2.3, isWellformed")
            .says("The empty net is well formed.")
            .because("Requirement 8 asks for two stops and a connection. It has no formula, and isWellformed checks only the other seven.")
            .repaired("isWellformed also demands Stops(n) ≠ {} ∧ Connections(n) ≠ {}.")
            .example(|c: &NetCase| NET_REQUIREMENTS[..7].iter().all(|holds| holds(&c.net)), |c| c.net == Net::default())
            .refutes(&["net/8-not-empty/rejects-invalid", "net/well-formed/rejects-invalid", REJECTS_INVALID]),
        omission(UnnamedStop, TramReport, "§2.3, isWellformed")
            .says("A well-formed net may have a stop with the empty name.")
            .because("No requirement on nets excludes an empty name. The note on timetable requirement 5 seems to count on requirements 6 and 7 for that, though it may mean only that the names are the net's, which is all that they ensure. requirementFive does reject such a timetable, so the net is well formed and can have no well-formed timetable.")
            .repaired("isWellformed also demands ∼isIn(\"\", n).")
            .example(|c: &Service| meets_all_but(c, &[5]), |c| !words::stops_are_named(&c.net))
            .refutes(&["timetable/stop-names-are-covered"]),
        scan(ConnectUnknownStop, TramReport, "§2.3, addConnection")
            .says("addConnection is declared total, and takes hd of the empty set for an unknown stop.")
            .because("It calls getStop without the isIn test that getStop's comment recommends. With the arrow of a partial function, which getStop has, nothing would be amiss.")
            .repaired("The net is left as it is unless it has both stops.")
            .example(|call: &Call| is_sensible_edit(&edit_of(call)), connects_one_unknown_stop)
            .leaves_undefined(&["total/NET.addConnection"]),
        omission(SelfConnection, TramReport, "§2.3, addConnection")
            .says("addConnection connects a stop to itself, which spoils a well-formed net.")
            .because("No stop counts as connected to itself, so the connection is added. Its set of stops has one element, which isWellformed then rejects, as the note on requirement 4 foresees. The report does not promise that addConnection keeps a net well formed.")
            .repaired("The net is left as it is when the two names are equal.")
            .example(is_sensible_edit, |c: &NetEdit| c.id1 == c.id2)
            .refutes(&["addConnection/keeps-requirements"]),
        omission(SecondPlan, TramReport, "§3.3, addTram")
            .says("addTram can give a tram a second plan.")
            .because("Its comment speaks of a new tram, but it does not ask whether the tram is new, as insertStop does for stops. So its result can break requirement 3. The report's test addTram_1 expects this result.")
            .repaired("The timetable is left as it is when the tram has a plan.")
            .example(|c: &TimetableEdit| has_sound_plans(&c.timetable), |c| c.timetable.iter().any(|plan| plan.tram_id == c.tram))
            .refutes(&["addTram/keeps-one-plan-a-tram"]),
    ]
}

fn of_requirements() -> Vec<Finding> {
    vec![
        scan(ZeroDwell, TramReport, "§3.3, requirementOne")
            .says("A stay whose arrival equals its departure is accepted.")
            .because("The words ask for an arrival strictly before the departure. The formula rejects only an arrival after it.")
            .repaired("> becomes ≥.")
            .example_among(
                one_tram,
                |c| is_hourly_and_meets_all_but(c, &[1]),
                |c| has_stay(c, |stay| stay.arrival_time == stay.departure_time) && is_accepted_as_printed(c),
            )
            .refutes(&["timetable/01-stay-order/rejects-invalid", REJECTS_INVALID]),
        contradiction(StopCountsTrips, TramReport, "§3.3, requirementEight")
            .says("Unsafe: trams with the same times at a stop count as one.")
            .because("getWaitingTrams returns a set of trips, and a trip does not name its tram. Equal trips of different trams fall together, so an overfull stop is accepted.")
            .repaired("The waiting trams are counted plan by plan.")
            .example_among(
                || trams_on(&[OUT_AND_BACK, FROM_THE_FAR_END]),
                |c| is_hourly_and_meets_all_but(c, &[8]),
                |c| two_trams_have_an_equal_stay(c) && is_accepted_as_printed(c),
            )
            .refutes(&["timetable/08-stop-capacity/rejects-invalid", REJECTS_INVALID]),
        method(UnusedConnection, TramReport, "§3.3, requirementTen")
            .says("A connection that no tram uses is accepted.")
            .because("Requirement 10 is stated, and its formula is the constant true. The authors explain in §3.2.3 that they do not think it necessary.")
            .repaired("requirementTen demands a journey over every connection.")
            .example(|c: &Service| meets_all_but(c, &[10]), |c| has_connection(c, |_, drives| drives.is_empty()))
            .refutes(&["timetable/10-connections-used/rejects-invalid", REJECTS_INVALID]),
        method(ExactDrivingTime, TramReport, "§3.3, checkMinDrivingTime")
            .says("A journey of exactly the minimum driving time is rejected.")
            .because("Requirement 11 forbids only less than the minimum. The authors' account of their check, just under it, asks for more than the minimum, and the formula does as that says.")
            .repaired("< becomes ≤.")
            .example_among(
                one_tram,
                is_hourly_and_valid,
                |c| has_connection(c, has_a_drive_of_the_least_time) && is_rejected_only_for(c, ExactDrivingTime),
            )
            .refutes(&["timetable/11-driving-time/accepts-valid", ACCEPTS_VALID]),
        contradiction(LastDepartureSixty, TramReport, "§3.3, checkMinDrivingTime")
            .says("A plan whose last departure is not minute 60 is rejected.")
            .because("The last stay is recognised by the time 60. Any other is checked against the plan's first stay, which gives a negative driving time. Both plans of the report's main example end at 60, but none of its requirements asks for that.")
            .repaired("The last stay is recognised as in requirementNine, by getLastTripDepartureTime.")
            .example_among(
                one_tram,
                |c| has_only_round_trips(c) && meets_all_but(c, &[]),
                |c| !fills_the_hour(c) && is_rejected_only_for(c, LastDepartureSixty),
            )
            .refutes(&["timetable/11-driving-time/accepts-valid", ACCEPTS_VALID]),
        contradiction(OverlappingStays, TramReport, "§3.3, requirementEleven")
            .says("Unsafe: a tram may be at two stops at once.")
            .because("Requirement 11 asks for the minimum driving time before the next arrival. getNextTrip takes the first arrival after a departure, and so skips a stay that begins earlier. The journey to that stay is never checked. Where two stays begin together, the verdict can depend on which one hd picks.")
            .repaired("requirementEleven also rejects two stays of one plan that share a minute.")
            .example_among(
                || trams_on(&[ROUND_A_RING]),
                |c| is_hourly_and_meets_all_but(c, &[11]),
                |c| a_tram_is_at_two_stops(c) && is_accepted_as_printed(c),
            )
            .refutes(&["timetable/11-driving-time/rejects-invalid", REJECTS_INVALID, "hd/acceptance"]),
        contradiction(FullConnection, TramReport, "§3.3, checkCapacity")
            .says("A connection filled to its capacity is rejected, so capacity 1 is unusable.")
            .because("Requirement 12 forbids only more trams than the capacity, in the same words as requirement 8, whose formula allows a full stop. This one asks for fewer, though requirement 5 on nets counts a capacity of 1 as usable. The symbol is no slip of the scan: the report's test RequirementTwelve_2 expects three trams on a capacity of 3 to be rejected.")
            .repaired("< becomes ≤.")
            .example_among(
                one_tram,
                is_hourly_and_valid,
                |c| has_connection(c, |connection, _| connection.capacity == 1) && is_rejected_only_for(c, FullConnection),
            )
            .refutes(&["timetable/12-connection-capacity/accepts-valid", ACCEPTS_VALID])
            .rules_out(&["possible/every-capacity-used"]),
        contradiction(ConnectionCountsTrips, TramReport, "§3.3, checkCapacity")
            .says("Unsafe: trams that left a stop after equal stays count as one on the connection.")
            .because("getTramsOn returns a set of trips, and a trip does not name its tram, so an overfull connection is accepted. Such trams leave together, which requirement 13 forbids, but its formula misses that too (simultaneous-departures).")
            .repaired("The trams under way are counted plan by plan.")
            .example_among(
                || trams_on(&[OUT_AND_BACK; 3]),
                |c| is_hourly_and_meets_all_but(c, &[12, 13]),
                |c| two_trams_have_an_equal_stay(c) && has_connection(c, is_overfull_at_a_whole_minute) && is_accepted_as_printed(c),
            )
            .refutes(&["timetable/12-connection-capacity/rejects-invalid"]),
        ours(DepartureMinute, TramReport, "§3.3, insideGetTramsInPlan")
            .says("Trams that share a connection for only a minute are not seen together.")
            .because("Only whole minutes are looked at, and a tram is on a connection neither in the minute it leaves nor in the minute it arrives. So a journey of one minute is never counted. That is a fault only on our assumption that requirement 12 also speaks of the moments between two minutes.")
            .repaired("departureTime(head) < time becomes ≤.")
            .example_among(
                || trams_on(&[OUT_AND_BACK, THE_OTHER_WAY]),
                |c| is_hourly_and_meets_all_but(c, &[12]),
                |c| !has_connection(c, is_overfull_at_a_whole_minute),
            )
            .refutes(&["timetable/12-connection-capacity/rejects-invalid", REJECTS_INVALID]),
        scan(ExactHeadway, TramReport, "§3.3, checkHeadway")
            .says("Two departures exactly a headway apart are rejected.")
            .because("The words forbid only a shorter gap than the headway. The formula asks for a longer one.")
            .repaired("< becomes ≤.")
            .example_among(
                two_trams,
                is_hourly_and_valid,
                |c| has_connection(c, has_departures_a_headway_apart) && is_rejected_only_for(c, ExactHeadway),
            )
            .refutes(&["timetable/13-headway/accepts-valid", ACCEPTS_VALID]),
        contradiction(SentinelDeparture, TramReport, "§3.3, checkHeadway")
            .says("The value 61 for \"no later departure\" acts as one, so a late tram is rejected.")
            .because("nextDeparture returns a trip at minute 61 when it finds none, and checkHeadway measures the gap to it. Requirement 13 speaks of two trams, and here the formula rejects one tram alone.")
            .repaired("checkHeadway holds when the next departure is 61.")
            .example_among(
                one_tram,
                is_hourly_and_valid,
                |c| c.timetable.len() == 1 && has_connection(c, has_a_departure_late_in_the_hour) && is_rejected_only_for(c, SentinelDeparture),
            )
            .refutes(&["timetable/13-headway/accepts-valid", ACCEPTS_VALID]),
        contradiction(SimultaneousDepartures, TramReport, "§3.3, checkHeadway")
            .says("Unsafe: two trams may leave onto one track in the same minute.")
            .because("nextDeparture looks only for strictly later departures, so a gap of 0 is never measured. §2.2.2 calls just this physically impossible.")
            .repaired("checkHeadway also rejects another plan that leaves the same way at the same time.")
            .example_among(
                two_trams,
                |c| is_hourly_and_meets_all_but(c, &[13]),
                |c| two_trams_leave_together(c) && is_accepted_as_printed(c),
            )
            .refutes(&["timetable/13-headway/rejects-invalid", REJECTS_INVALID]),
        omission(PhantomReturn, TramReport, "§3.3, checkHeadway and selectTrip")
            .says("The end of a plan counts as a departure toward its first stop, and takes up headway.")
            .because("getNextTrip wraps round from the last stay to the first. requirementNine skips that step, and the headway check does not. That is harmless for a plan that ends where it began, as the comment on requirementNine assumes. The omission is that no requirement demands such plans, so others are allowed and then misjudged.")
            .repaired("The last stay of a plan is no departure, neither to check nor to compare with.")
            .example(|c: &Service| meets_all_but(c, &[]), |c| !has_only_round_trips(c))
            .refutes(&["timetable/13-headway/accepts-valid", ACCEPTS_VALID]),
        scan(TiedDeparturePlan, TramReport, "§3.3, smallestDT and updateBestPlan")
            .says("nextDeparture can give one tram's plan with another tram's stay.")
            .because("When two trams leave in the same minute, smallestDT takes the new stay and updateBestPlan keeps the old plan. checkHeadway ignores the plan, so no timetable is misjudged.")
            .repaired("≤ becomes < in smallestDT.")
            .example_among(
                two_trams,
                |c| is_hourly_and_meets_all_but(c, &[13]),
                two_trams_leave_together,
            )
            .refutes(&["nextDeparture/finds-each-departure"]),
    ]
}

fn of_undefined_values() -> Vec<Finding> {
    vec![
        contradiction(HeadOfEmptySet, TramReport, "§3.3, getAllTrips and four others")
            .says("Five functions are declared total, and take hd of an empty timetable or plan.")
            .because("getPlanByTramId, getAllTrips, getTramsOn, nextDepartureLoop and bestDepartureOfPlan take hd of their argument, and test only what is left for the empty set. The scheme's own empty and addTram build such values. No timetable is misjudged by this: only the precondition of hd is broken, on which the translation to SML stops.")
            .repaired("Each gains a case for the empty set.")
            .example(|call: &Call| has_sound_plans(call.argument(0)), |call| call.argument::<TimeTable>(0).is_empty())
            .leaves_undefined(&[
                "total/TIMETABLE.getAllTrips",
                "total/TIMETABLE.getPlanByTramId",
                "total/TIMETABLE.getWaitingTrams",
                "total/TIMETABLE.getTramsOn",
                "total/TIMETABLE.nextDeparture",
                "total/TIMETABLE.nextDepartureLoop",
                "total/TIMETABLE.bestDepartureOfPlan",
                "total/TIMETABLE.checkHeadway",
                "total/TIMETABLE.requirementThirteen",
            ])
            .together_with(&[StopCountsTrips], Undefined, &["total/TIMETABLE.requirementEight", "timetable/08-stop-capacity/accepts-valid"])
            .together_with(
                &[ConnectionCountsTrips],
                Undefined,
                &["total/TIMETABLE.requirementTwelve", "total/TIMETABLE.checkCapacity", "timetable/12-connection-capacity/accepts-valid"],
            ),
        contradiction(MissingNextTrip, TramReport, "§3.3, getTripByATime")
            .says("getNextTrip is declared total, and takes hd of the empty set when a stay has no next one.")
            .because("Where two stays of a plan overlap, one that is not the last to end may have no arrival after it. The search then gives 61, and getTripByATime runs out of trips looking for that time. isWellformed, which is there to judge such timetables, makes that call. In RSL the quantifier round it still has a value, but the precondition of hd is broken on the way, and the translation to SML stops.")
            .repaired("getTripByATime gives mk_Trip(\"\", 61, 61) when it finds nothing.")
            .example(is_a_stay_of_its_plan, has_no_next_stay)
            .leaves_undefined(&[
                "total/TIMETABLE.getNextTrip",
                "total/TIMETABLE.getTripByATime",
                "total/TIMETABLE.isWellformed",
                "total/TIMETABLE.requirementNine",
                "total/TIMETABLE.requirementEleven",
                "total/TIMETABLE.checkMinDrivingTime",
                "total/TIMETABLE.requirementTwelve",
                "total/TIMETABLE.checkCapacity",
                "total/TIMETABLE.requirementThirteen",
                "total/TIMETABLE.checkHeadway",
                "total/TIMETABLE.getTramsOn",
                "total/TIMETABLE.getTramsInPlan",
                "total/TIMETABLE.insideGetTramsInPlan",
                "total/TIMETABLE.nextDeparture",
                "total/TIMETABLE.nextDepartureLoop",
                "total/TIMETABLE.bestDepartureOfPlan",
                "total/TIMETABLE.selectTrip",
                REJECTS_INVALID,
            ])
            .once_repaired(&[UnusedConnection], Undefined, &["total/TIMETABLE.requirementTen"]),
        scan(ShortConnection, TramReport, "§3.3, checkCapacity")
            .says("checkCapacity is declared total, and takes hd of the empty set on a connection with one stop.")
            .because("It takes two stops from the set with hd, and isWellformed checks the net only after the timetable. In RSL isWellformed is false here, as intended: only the precondition of hd is broken on the way, and the translation to SML stops. With the arrow of a partial function, checkCapacity would claim no more than that.")
            .repaired("checkCapacity is false for such a connection.")
            .example_among(
                capacity_checks_of_a_loop,
                is_valid_but_for_the_connection,
                |call| call.argument::<Connection>(0).stops.len() == 1,
            )
            .leaves_undefined(&["total/TIMETABLE.checkCapacity", "total/TIMETABLE.requirementTwelve"])
            .together_with(&[UnusedConnection], Undefined, &["total/TIMETABLE.isWellformed", REJECTS_INVALID]),
    ]
}
