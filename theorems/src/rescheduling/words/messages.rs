//! Whether a message's times, figures and order of trains are those of the timetable.

use railcheck_model::notation::{Int, Set};
use railcheck_model::rescheduling::analysis::{Breach, Message};
use railcheck_model::rescheduling::{Line, Relation, Station, Train, Visit, Visits};

/// The trains that have left the station by the line at that time or before, and have yet to reach its other end.
fn on_the_line(vs: &Visits, station: Station, line: Line, time: Int) -> Set<Train> {
    let mut trains = Set::new();
    for &((from, train), v) in vs {
        let Some(info) = v.dep_info.filter(|info| from == station && info.line == line) else { continue };
        let leaves = Int::from(v.dep.time);
        let arrives = match vs.get(&(info.station, train)) {
            Some(next) => Int::from(next.arr.time),
            None => leaves + Int::from(info.line_time),
        };
        if (leaves..arrives).contains(&time) {
            trains.insert(train);
        }
    }
    trains
}

/// `None` if the message names a train that is not at its station, or is of a kind without figures.
pub fn is_accurate(message: &Message, vs: &Visits) -> Option<bool> {
    let visits = message.trains.iter().map(|train| vs.get(&(message.station, *train))).collect::<Option<Vec<_>>>()?;
    let (arr, dep) = (|v: &Visit| Int::from(v.arr.time), |v: &Visit| Int::from(v.dep.time));
    let time = Int::from(message.time?);
    let rule_in_json = serde_json::to_value(&message.breach).ok()?["rule"].take();
    if rule_in_json != message.breach.rule() {
        return Some(false);
    }
    Some(match (&message.breach, &visits[..]) {
        (&Breach::ShortStop { gap, .. }, [v]) => arr(v) + gap == dep(v) && time == dep(v),
        (&Breach::ArrivalSeparation { gap, .. }, [v, w]) => gap >= 0 && arr(v) + gap == time && time == arr(w),
        (&(Breach::DepartureSeparation { gap, .. } | Breach::LineSeparation { gap, .. }), [v, w]) => {
            gap >= 0 && dep(v) + gap == time && time == dep(w)
        }
        (&Breach::ArrivalDepartureSeparation { gap, .. }, [v, w]) => {
            gap >= 0 && time == arr(v) && [time - gap, time + gap].contains(&dep(w))
        }
        (Breach::TrackOccupied { .. }, [v, w]) => time == arr(w) && (arr(v)..=dep(v)).contains(&time),
        (&Breach::LineFull { line, capacity }, [v, others @ ..]) => {
            let named: Set<Train> = message.trains[1..].iter().copied().collect();
            let under_way = on_the_line(vs, message.station, line, time).without(&message.trains[0]);
            time == dep(v) && others.len() >= capacity as usize && named == under_way
        }
        (&Breach::Overtaking { line }, [v, _]) => {
            time == dep(v) && on_the_line(vs, message.station, line, time).has(&message.trains[1])
        }
        (&Breach::RelationBroken { relation: Relation::Dependency { .. }, gap }, [v, w]) => arr(v) + gap == dep(w),
        (Breach::RelationBroken { .. }, [v, w]) => message.trains.is_sorted() && time == dep(v).min(dep(w)),
        _ => return None,
    })
}

/// Of two trains that are yet to meet head on, and will keep their line times, only the one that leaves later is told.
pub fn blames_the_later_train(message: &Message, vs: &Visits) -> Option<bool> {
    let (Breach::HeadOn { line }, &[train, other]) = (&message.breach, &message.trains[..]) else { return None };
    let own = vs.get(&(message.station, train))?;
    let theirs = vs.get(&(own.dep_info?.station, other))?;
    let heads_here = theirs.dep_info.is_some_and(|info| (info.station, info.line) == (message.station, *line));
    (heads_here && theirs.dep.is_pending() && super::lines::trains_ran_to_time(vs))
        .then_some(own.dep.time >= theirs.dep.time)
}
