//! The defects of the tram report.

use railcheck_harness::Verdict::Undefined;
use railcheck_model::Erratum::*;

use crate::finding::{Finding, contradiction, omission};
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
            .refutes(&["net/8-not-empty/rejects-invalid", "net/well-formed/rejects-invalid", REJECTS_INVALID]),
        omission(UnnamedStop, TramReport, "§2.3, isWellformed")
            .says("A well-formed net may have a stop with the empty name.")
            .because("The note on timetable requirement 5 counts on requirements 6 and 7 to exclude empty stop names. They only tie the timetable to the net, where nothing excludes them. Such a net has no well-formed timetable.")
            .repaired("isWellformed also demands ∼isIn(\"\", n).")
            .refutes(&["timetable/stop-names-are-covered"]),
        contradiction(ConnectUnknownStop, TramReport, "§2.3, addConnection")
            .says("addConnection is undefined for an unknown stop.")
            .because("It is declared total, but calls getStop without the isIn test that getStop's comment asks for.")
            .repaired("The net is left as it is unless it has both stops.")
            .leaves_undefined(&["total/NET.addConnection"]),
        omission(SelfConnection, TramReport, "§2.3, addConnection")
            .says("addConnection connects a stop to itself, which spoils a well-formed net.")
            .because("No stop counts as connected to itself, so the connection is added. Its set of stops has one element, against requirement 4.")
            .repaired("The net is left as it is when the two names are equal.")
            .refutes(&["addConnection/keeps-requirements"]),
        omission(SecondPlan, TramReport, "§3.3, addTram")
            .says("addTram can give a tram a second plan.")
            .because("It does not ask whether the tram is new, as insertStop does for stops, so its result can break requirement 3. The report's test addTram_1 expects this result.")
            .repaired("The timetable is left as it is when the tram has a plan.")
            .refutes(&["addTram/keeps-one-plan-a-tram"]),
    ]
}

fn of_requirements() -> Vec<Finding> {
    vec![
        contradiction(ZeroDwell, TramReport, "§3.3, requirementOne")
            .says("A stay whose arrival equals its departure is accepted.")
            .because("The words ask for an arrival strictly before the departure. The formula rejects only an arrival after it.")
            .repaired("> becomes ≥.")
            .on_one_symbol()
            .refutes(&["timetable/01-stay-order/rejects-invalid", REJECTS_INVALID]),
        contradiction(StopCountsTrips, TramReport, "§3.3, requirementEight")
            .says("Unsafe: trams with the same times at a stop count as one.")
            .because("getWaitingTrams returns a set of trips, and a trip does not name its tram. Equal trips of different trams fall together, so an overfull stop is accepted.")
            .repaired("The waiting trams are counted plan by plan.")
            .refutes(&["timetable/08-stop-capacity/rejects-invalid", REJECTS_INVALID]),
        omission(UnusedConnection, TramReport, "§3.3, requirementTen")
            .says("A connection that no tram uses is accepted.")
            .because("Requirement 10 is stated, and its formula is the constant true. The authors say that they left it out on purpose.")
            .repaired("requirementTen demands a journey over every connection.")
            .refutes(&["timetable/10-connections-used/rejects-invalid", REJECTS_INVALID]),
        contradiction(ExactDrivingTime, TramReport, "§3.3, checkMinDrivingTime")
            .says("A journey of exactly the minimum driving time is rejected.")
            .because("The requirement forbids only less than the minimum, though the remark under it speaks of a bigger difference. The formula asks for more.")
            .repaired("< becomes ≤.")
            .on_one_symbol()
            .refutes(&["timetable/11-driving-time/accepts-valid", ACCEPTS_VALID]),
        contradiction(LastDepartureSixty, TramReport, "§3.3, checkMinDrivingTime")
            .says("A plan whose last departure is not minute 60 is rejected.")
            .because("The last stay is recognised by the time 60. Any other is checked against the plan's first stay, which gives a negative driving time.")
            .repaired("The last stay is recognised as in requirementNine, by getLastTripDepartureTime.")
            .refutes(&["timetable/11-driving-time/accepts-valid", ACCEPTS_VALID]),
        contradiction(OverlappingStays, TramReport, "§3.3, requirementEleven")
            .says("Unsafe: a tram may be at two stops at once.")
            .because("getNextTrip takes the first arrival after a departure, and so skips a stay that begins earlier. The journey to that stay is never checked. Where two stays begin together, the verdict depends on which one hd picks.")
            .repaired("requirementEleven also rejects two stays of one plan that share a minute.")
            .refutes(&["timetable/11-driving-time/rejects-invalid", REJECTS_INVALID, "hd/acceptance"]),
        contradiction(FullConnection, TramReport, "§3.3, checkCapacity")
            .says("A connection filled to its capacity is rejected, so capacity 1 is unusable.")
            .because("The words forbid only more trams than the capacity, as the formula for stops does. This one asks for fewer. The report's test RequirementTwelve_2 sides with the formula: it expects three trams on a capacity of 3 to be rejected.")
            .repaired("< becomes ≤.")
            .refutes(&["timetable/12-connection-capacity/accepts-valid", ACCEPTS_VALID])
            .rules_out(&["possible/every-capacity-used"]),
        contradiction(ConnectionCountsTrips, TramReport, "§3.3, checkCapacity")
            .says("Unsafe: trams that left a stop after equal stays count as one on the connection.")
            .because("getTramsOn returns a set of trips, and a trip does not name its tram, so an overfull connection is accepted.")
            .repaired("The trams under way are counted plan by plan.")
            .refutes(&["timetable/12-connection-capacity/rejects-invalid"]),
        contradiction(DepartureMinute, TramReport, "§3.3, insideGetTramsInPlan")
            .says("Unsafe: trams that share a connection for only a minute are not seen together.")
            .because("Only whole minutes are looked at, and a tram is on a connection neither in the minute it leaves nor in the minute it arrives. A journey of one minute is never counted at all.")
            .repaired("departureTime(head) < time becomes ≤.")
            .on_one_symbol()
            .refutes(&["timetable/12-connection-capacity/rejects-invalid", REJECTS_INVALID]),
        contradiction(ExactHeadway, TramReport, "§3.3, checkHeadway")
            .says("Two departures exactly a headway apart are rejected.")
            .because("The words forbid only a shorter gap than the headway. The formula asks for a longer one.")
            .repaired("< becomes ≤.")
            .on_one_symbol()
            .refutes(&["timetable/13-headway/accepts-valid", ACCEPTS_VALID]),
        contradiction(SentinelDeparture, TramReport, "§3.3, checkHeadway")
            .says("The value 61 for \"no later departure\" acts as one, so a late tram is rejected.")
            .because("nextDeparture returns a trip at minute 61 when it finds none, and checkHeadway measures the gap to it.")
            .repaired("checkHeadway holds when the next departure is 61.")
            .refutes(&["timetable/13-headway/accepts-valid", ACCEPTS_VALID]),
        contradiction(SimultaneousDepartures, TramReport, "§3.3, checkHeadway")
            .says("Unsafe: two trams may leave onto one track in the same minute.")
            .because("nextDeparture looks only for strictly later departures, so a gap of 0 is never measured. §2.2.2 calls just this physically impossible.")
            .repaired("checkHeadway also rejects another plan that leaves the same way at the same time.")
            .refutes(&["timetable/13-headway/rejects-invalid", REJECTS_INVALID]),
        contradiction(PhantomReturn, TramReport, "§3.3, checkHeadway and selectTrip")
            .says("The end of a plan counts as a departure toward its first stop, and takes up headway.")
            .because("getNextTrip wraps round from the last stay to the first. requirementNine skips that step, and the headway check does not. That is harmless for a plan that ends where it began, as a comment assumes, but nothing demands it.")
            .repaired("The last stay of a plan is no departure, neither to check nor to compare with.")
            .refutes(&["timetable/13-headway/accepts-valid", ACCEPTS_VALID]),
        contradiction(TiedDeparturePlan, TramReport, "§3.3, smallestDT and updateBestPlan")
            .says("nextDeparture can give one tram's plan with another tram's stay.")
            .because("When two trams leave in the same minute, smallestDT takes the new stay and updateBestPlan keeps the old plan. checkHeadway ignores the plan, so no timetable is misjudged.")
            .repaired("≤ becomes < in smallestDT.")
            .on_one_symbol()
            .refutes(&["nextDeparture/finds-each-departure"]),
    ]
}

fn of_undefined_values() -> Vec<Finding> {
    vec![
        contradiction(HeadOfEmptySet, TramReport, "§3.3, getAllTrips and four others")
            .says("Five total functions are undefined on an empty timetable or plan.")
            .because("getPlanByTramId, getAllTrips, getTramsOn, nextDepartureLoop and bestDepartureOfPlan take hd before they test for the empty set. The scheme's own empty and addTram build such values.")
            .repaired("Each gains a case for the empty set.")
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
            .says("isWellformed is undefined, not false, when a stay has no next one.")
            .because("A stay that is not the last to end may have no arrival after it. The search then gives 61, and getTripByATime, declared total, runs out of trips looking for that time.")
            .repaired("getTripByATime gives mk_Trip(\"\", 61, 61) when it finds nothing.")
            .leaves_undefined(&[
                "total/TIMETABLE.isWellformed",
                "total/TIMETABLE.getTripByATime",
                "total/TIMETABLE.getNextTrip",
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
                "total/TIMETABLE.selectTrip", REJECTS_INVALID, ]).once_repaired(&[UnusedConnection], Undefined, &["total/TIMETABLE.requirementTen"]),
        contradiction(ShortConnection, TramReport, "§3.3, checkCapacity")
            .says("The capacity check is undefined on a connection with fewer than two stops.")
            .because("checkCapacity takes two stops from the set with hd. isWellformed checks the net, which would reject such a connection, only after the timetable.")
            .repaired("checkCapacity is false for such a connection.")
            .leaves_undefined(&["total/TIMETABLE.checkCapacity", "total/TIMETABLE.requirementTwelve"])
            .together_with(&[UnusedConnection], Undefined, &["total/TIMETABLE.isWellformed", REJECTS_INVALID]),
    ]
}
