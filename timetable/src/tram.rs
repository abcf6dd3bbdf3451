//! A tram timetable against the corrected requirements.

use railcheck_model::Reading;
use railcheck_model::notation::Partial;
use railcheck_model::tram::{Net, TimeTable, TimetableScheme};

use super::{Assessment, Conflict, Read, Unchecked};
use crate::running_map::RunningMap;

type Requirement = fn(&TimetableScheme, &TimeTable, &Net) -> Partial<bool>;

/// Each with what is wrong if it fails, and the last requirement that it takes for granted.
const REQUIREMENTS: [(Requirement, &str, usize); 13] = [
    (|s, t, _| Ok(s.requirement_one(t)), "a tram does not arrive before it leaves", 0),
    (|s, t, _| Ok(s.requirement_two(t)), "a time lies past the hour", 0),
    (|s, t, _| Ok(s.requirement_three(t)), "a tram has two plans", 0),
    (|s, t, _| Ok(s.requirement_four(t)), "a plan has fewer than two stops", 0),
    (|s, t, _| Ok(s.requirement_five(t)), "a tram or a stop has no name", 0),
    (|s, t, n| Ok(s.requirement_six(t, n)), "a tram waits at a stop that the net lacks", 0),
    (|s, t, n| Ok(s.requirement_seven(t, n)), "no tram serves one of the stops", 0),
    (|s, t, n| s.requirement_eight(t, n), "a stop has more trams than it can hold", 6),
    (|s, t, n| s.requirement_nine(t, n), "a tram drives between stops that are not connected", 6),
    (|s, t, n| s.requirement_ten(t, n), "no tram uses one of the connections", 6),
    (|s, t, n| s.requirement_eleven(t, n), "a tram is faster than the least driving time", 9),
    (|s, t, n| s.requirement_twelve(t, n), "a connection has more trams than it can hold", 9),
    (|s, t, n| s.requirement_thirteen(t, n), "two trams leave closer together than the headway", 9),
];

/// One message for each requirement that fails, with as few trams as are enough to break it.
pub fn assess_trams(timetable: &TimeTable, net: &Net) -> Assessment {
    let scheme = TimetableScheme::new(Reading::CORRECTED);
    let calls = timetable.iter().map(|plan| plan.trips.len() as u64).sum();
    let read = Read { trips: timetable.len() as u64, calls };
    let map = Some(RunningMap::of_plans(timetable));
    let mut assessment = Assessment { read, map, ..Assessment::default() };
    let mut broken = Vec::new();
    let net_rules = [
        (scheme.net.unicity_net_stops(net), "two stops have one name"),
        (scheme.net.validate_stops(net), "a stop has no name or no capacity"),
        (scheme.net.unicity_net_connections(net), "two connections join the same stops"),
        (scheme.net.connection_stops(net), "a connection does not have two stops"),
        (scheme.net.validate_connections(net), "a connection has a capacity, driving time or headway of 0"),
        (scheme.net.usage_stops(net), "a stop has no connection"),
        (scheme.net.usage_connections(net), "a connection has a stop that the net lacks"),
    ];
    let is_net_sound = scheme.net.is_wellformed(net);
    let mut faults: Vec<_> = net_rules.into_iter().filter(|rule| !rule.0).map(|rule| rule.1).collect();
    faults.extend((faults.is_empty() && !is_net_sound).then_some("it is empty"));
    let of_net = |fault| Conflict {
        rule: "tram-net".to_owned(),
        text: format!("The net is not well formed: {fault}."),
        ..Conflict::default()
    };
    assessment.messages.extend(faults.into_iter().map(of_net));
    for (number, (holds, fault, assumes)) in (1..).zip(REQUIREMENTS) {
        if assumes > 0
            && (!is_net_sound || broken.iter().any(|&earlier| earlier <= assumes && earlier != 7 && earlier != 8))
        {
            let reason = format!("requirement {number} takes for granted one that is broken");
            assessment.not_checked.push(Unchecked { rule: "tram-timetable", reason });
        } else if holds(&scheme, timetable, net) != Ok(true) {
            let fewer = |kept: TimeTable, plan| {
                Some(kept.clone().without(plan)).filter(|rest| holds(&scheme, rest, net) == Ok(false)).unwrap_or(kept)
            };
            let trains: Vec<_> =
                timetable.iter().fold(timetable.clone(), fewer).iter().map(|plan| plan.tram_id.to_string()).collect();
            let culprits = if trains.is_empty() { String::new() } else { format!(" ({})", trains.join(", ")) };
            let text = format!("Requirement {number}: {fault}{culprits}.");
            assessment.messages.push(Conflict {
                rule: "tram-timetable".to_owned(),
                trains,
                text,
                ..Conflict::default()
            });
            broken.push(number);
        }
    }
    assessment
}
