//! Whether a message's times, figures and order of trains are those of the timetable.

use railcheck_model::notation::Int;
use railcheck_model::rescheduling::analysis::{Breach, Message};
use railcheck_model::rescheduling::{Relation, Visit, Visits};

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
        (&Breach::LineFull { capacity, .. }, [v, others @ ..]) => time == dep(v) && others.len() >= capacity as usize,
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
