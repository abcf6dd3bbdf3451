//! The steps of a proposal, in a planner's words.

use std::collections::HashSet;

use railcheck_model::rescheduling::{Adjustment, Relation, Step, TT, Visit};
use serde::Serialize;

use super::Railway;
use super::applicability::Event::{self, Arrival, Departure};
use super::railway::Key;

/// One thing that is done, or that is given.
#[derive(Debug, Serialize)]
pub(super) struct Action {
    /// `delay`, `hold`, `wait-outside`, `shorten-stop`, `track`, `order` or `give-up`.
    pub kind: &'static str,
    pub train: String,
    pub station: String,
    pub time: String,
    pub text: String,
    #[serde(skip)]
    at: u32,
}

/// Puts the difference between the required timetable and that of the railway into words.
pub(super) struct Narrator<'a> {
    pub railway: &'a Railway,
    pub required: &'a TT,
    /// The events that the delays put off, each with its time then.
    pub late: &'a [(Key, Event, u32)],
}

impl Narrator<'_> {
    fn action(&self, kind: &'static str, (station, train): Key, at: u32, text: String) -> Action {
        let railway = self.railway;
        Action { kind, train: railway.label(train), station: railway.label(station), time: railway.clock(at), text, at }
    }

    fn lateness(&self, key: Key, event: Event) -> u32 {
        let time = |tt: &TT| tt.visits.get(&key).map_or(0, |visit| event.of(visit).time);
        time(&self.railway.tt).saturating_sub(time(self.required))
    }

    /// How late the delays make an event.
    fn given(&self, key: Key, event: Event) -> u32 {
        let required = self.required.visits.get(&key).map_or(0, |visit| event.of(visit).time);
        let times = self.late.iter().filter(|late| (late.0, late.1) == (key, event)).map(|late| late.2);
        times.max().map_or(0, |time| time.saturating_sub(required))
    }

    fn late_by(&self, length: u32) -> String {
        if length == 0 { "on time".to_owned() } else { format!("{} late", self.railway.length(length)) }
    }

    fn of_visit(&self, key: Key, was: &Visit, visit: &Visit) -> Vec<Action> {
        let railway = self.railway;
        let train = railway.label(key.1);
        let station = railway.label(key.0);
        let arrives = railway.has_event(key, Arrival);
        let leaves = railway.has_event(key, Departure);
        let on_arrival = if arrives { self.lateness(key, Arrival) } else { 0 };
        let on_departure = self.lateness(key, Departure);
        let on_the_way = visit.arr_info.map_or(0, |from| self.lateness((from.station, key.1), Departure));

        let mut actions = Vec::new();
        if on_arrival > on_the_way.max(self.given(key, Arrival)) {
            let text = format!("Let {train} wait outside {station}: it arrives {}.", self.late_by(on_arrival));
            actions.push(self.action("wait-outside", key, visit.arr.time, text));
        }
        if visit.track != was.track {
            let [new, old] = [visit.track, was.track].map(|track| railway.label(track));
            let text = format!("Put {train} on track {new} at {station}, in place of {old}.");
            actions.push(self.action("track", key, visit.arr.time, text));
        }
        if leaves && on_departure > on_arrival.max(self.given(key, Departure)) {
            let text = format!("Hold {train} at {station}: it leaves {}.", self.late_by(on_departure));
            actions.push(self.action("hold", key, visit.dep.time, text));
        } else if leaves && on_departure < on_arrival {
            let stop = railway.length(visit.dep.time.saturating_sub(visit.arr.time));
            let text =
                format!("Cut the stop of {train} at {station} to {stop}: it leaves {}.", self.late_by(on_departure));
            actions.push(self.action("shorten-stop", key, visit.dep.time, text));
        }
        actions
    }

    /// The trains that now leave a station for the same next one before a train which was to go first.
    fn gone_ahead(&self, key: Key, was: &Visit, visit: &Visit) -> Vec<(Key, u32)> {
        let next = |visit: &Visit| visit.dep_info.map(|info| info.station);
        let has_gone_ahead = |(other, now): &&(Key, Visit)| {
            next(now).is_some()
                && next(now) == next(visit)
                && now.dep.time < visit.dep.time
                && self.required.visits.get(other).is_some_and(|planned| planned.dep.time > was.dep.time)
        };
        self.railway.visits_at(key.0).iter().filter(has_gone_ahead).map(|(other, now)| (*other, now.dep.time)).collect()
    }

    fn given_up(&self, step: &Step, relation: &Relation) -> Action {
        let railway = self.railway;
        let names: Vec<String> = relation.trains().iter().map(|&train| railway.label(train)).collect();
        let (what, train) = match *relation {
            Relation::Dependency { arriver, departer, .. } => {
                (format!("transfer from {} to {}", railway.label(arriver), railway.label(departer)), departer)
            }
            Relation::Connection { .. } => (format!("connection of {}", names.join(" and ")), step.train),
            Relation::Disconnection { .. } => (format!("disconnection of {}", names.join(" and ")), step.train),
        };
        let key = (step.station, train);
        let at = railway.tt.visits.get(&key).map_or(railway.midnight(), |visit| visit.dep.time);
        self.action("give-up", key, at, format!("Give up the {what} at {}.", railway.label(step.station)))
    }

    /// What the steps do, by time.
    pub fn actions(&self, steps: &[Step]) -> Vec<Action> {
        let railway = self.railway;
        let mut actions = Vec::new();
        for &(key, event, time) in self.late {
            let verb = if event == Arrival { "reach" } else { "leave" };
            let [station, train] = [key.0, key.1].map(|name| railway.label(name));
            let text = format!(
                "Given: {train} cannot {verb} {station} before then, {}.",
                self.late_by(self.given(key, event))
            );
            actions.push(self.action("delay", key, time, text));
        }
        let mut swaps = Vec::new();
        for step in steps {
            let key = step.key();
            match (&step.adjustment, self.required.visits.get(&key)) {
                (Adjustment::DeleteRelation(relation), _) => actions.push(self.given_up(step, relation)),
                (Adjustment::AmendVisit(visit), Some(was))
                    if railway.source(key).is_none_or(|source| !source.is_repeat) =>
                {
                    actions.extend(self.of_visit(key, was, visit));
                    swaps.extend(self.gone_ahead(key, was, visit).into_iter().map(|(other, at)| (at, other, key.1)));
                }
                _ => {}
            }
        }
        // Two trains that have changed places stay so, and are named only where it happens.
        swaps.sort_unstable();
        let mut named = HashSet::new();
        for (at, key, behind) in swaps.into_iter().filter(|&(_, key, behind)| named.insert((key.1, behind))) {
            let [station, ahead, behind] = [key.0, key.1, behind].map(|name| railway.label(name));
            actions.push(self.action(
                "order",
                key,
                at,
                format!("Let {ahead} leave {station} before {behind}, and not after it."),
            ));
        }
        actions.sort_by_key(|action| action.at);
        actions
    }
}
