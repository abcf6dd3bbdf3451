//! Trains that wait for others: for their passengers, or for their vehicle.

use std::collections::BTreeMap;

use railcheck_model::notation::Set;
use railcheck_model::rescheduling::analysis::{Analyser, Analysis, Message};
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{Relation, TT, Visit};
use railcheck_text::files::FileError;
use railcheck_text::layout::counted;

use super::applicability::Event;
use super::draft::{Draft, Timing, Transfer};
use super::railway::Key;
use super::rules::Rules;
use super::{Railway, Unchecked};

/// A departure that waits for an arrival at the same station.
#[derive(Clone, Copy, Debug)]
pub struct Wait {
    pub arrival: Key,
    pub departure: Key,
    pub seconds: u32,
    /// Whether it waits for its vehicle. Unlike a transfer, that cannot be given up.
    pub is_for_vehicle: bool,
}

impl Wait {
    pub fn relation(&self) -> Relation {
        Relation::Dependency { arriver: self.arrival.1, departer: self.departure.1, interval: self.seconds }
    }
}

/// Adds the transfers of the rules to those of the file.
pub fn add_transfers(draft: &mut Draft, rules: &Rules) -> Result<(), FileError> {
    for spanned in &rules.transfers {
        let rule = spanned.get_ref();
        let located = |cause| rules.error(spanned, cause);
        let station = draft.stations.find("station", &rule.station).map_err(located)?;
        let train = |name: &String| {
            let train = draft.trains.find("train", name)?;
            let calls_there = draft.calls_at(train, station).next().is_some();
            if calls_there { Ok(train) } else { Err(format!("{name} does not call at {}", rule.station)) }
        };
        let from = train(&rule.from).map_err(located)?;
        let to = train(&rule.to).map_err(located)?;
        match draft.onward_train(station, from, to) {
            Some(to) => draft.transfers.push(Transfer { station, from, to, seconds: rule.time.0 }),
            None => draft.unchecked.push(Unchecked {
                rule: "relation-broken",
                reason: format!(
                    "{} has long left {} when {} comes, and does not run the next day",
                    rule.to, rule.station, rule.from
                ),
            }),
        }
    }
    Ok(())
}

impl Railway {
    /// `None` if the time of either train is not exact.
    fn wait_for(&self, &Transfer { station, from, to, seconds }: &Transfer) -> Option<Wait> {
        let visits_of = |trip: u32| {
            let calls = self.calls(trip).iter().enumerate();
            let stops = calls.filter(move |(_, call)| call.station == station && call.timing != Timing::Passed);
            stops.map(move |(index, _)| self.key(trip, index))
        };
        // Of several visits to the station, the first arrival and the last departure serve the passengers best.
        let arrival = visits_of(from).find(|&key| self.has_event(key, Event::Arrival)).or(visits_of(from).next())?;
        let departure =
            visits_of(to).rfind(|&key| self.has_event(key, Event::Departure)).or(visits_of(to).next_back())?;
        (self.is_exact(arrival) && self.is_exact(departure)).then_some(Wait {
            arrival,
            departure,
            seconds,
            is_for_vehicle: false,
        })
    }

    /// Works out the waits, and makes a relation of each transfer.
    pub(super) fn add_waits(&mut self) {
        let transfers =
            self.draft.iter().flat_map(|draft| &draft.transfers).filter(|transfer| transfer.from != transfer.to);
        let mut waits: Vec<Wait> = transfers.clone().filter_map(|transfer| self.wait_for(transfer)).collect();
        let inexact = (transfers.count() - waits.len()) as u64;
        if inexact > 0 {
            let reason = format!("left out, for want of exact times: {}", counted(inexact, "transfer"));
            self.unchecked.insert(self.unchecked.len() - 1, Unchecked { rule: "relation-broken", reason });
        }
        let mut relations = BTreeMap::<_, Vec<Relation>>::new();
        waits.iter().for_each(|wait| relations.entry(wait.arrival.0).or_default().push(wait.relation()));
        self.tt.relations = relations.into_iter().map(|(station, all)| (station, all.into_iter().collect())).collect();

        for &(from, to) in &self.vehicles.turns {
            let arrival = self.key(from, self.calls(from).len() - 1);
            let departure = self.key(to, 0);
            if arrival.0 == departure.0 && self.is_exact(arrival) && self.is_exact(departure) {
                waits.push(Wait { arrival, departure, seconds: 0, is_for_vehicle: true });
            }
        }
        self.waits = waits;
    }

    /// A wait is between trains that stop, even where the file gives a stop no length, as feeds often do. The model
    /// would call that passing through, so each wait is judged on its own two visits, made long enough.
    pub(super) fn broken_wait(&self, analyser: Analyser, wait: &Wait) -> Set<Message> {
        let station = wait.arrival.0;
        let relation = wait.relation();
        let is_given_up =
            !wait.is_for_vehicle && !self.tt.relations.get(&station).is_some_and(|kept| kept.has(&relation));
        let visits = self.tt.visits.get(&wait.arrival).zip(self.tt.visits.get(&wait.departure));
        let Some((&arriving, leaving)) = visits.filter(|_| !is_given_up) else { return Set::new() };
        let stay =
            |begin: u32| Visit { arr: SchedTime::pending(begin), dep: SchedTime::pending(begin + 1), ..arriving };
        let visits = [(wait.arrival, stay(arriving.arr.time + 1)), (wait.departure, stay(leaving.dep.time))];
        let alone = TT { visits: visits.into(), relations: [(station, [relation].into())].into() };
        let at_departure = |mut message: Message| {
            message.time = Some(leaving.dep.time);
            message
        };
        analyser.analyse(&[Analysis::Relations], &alone).into_iter().map(at_departure).collect()
    }
}
