//! A disturbance, applied through the model's own `amend_visit`.

use std::collections::HashSet;
use std::str::FromStr;

use railcheck_model::Reading;
use railcheck_model::notation::{Name, Partial};
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{Adjustment, DepInfo, Rescheduling, Station, Step, TT, Train, Visit};

use super::Railway;
use super::applicability::Event;
use super::clock::length;
use super::draft::Timing;
use super::names::{STATION, named};
use super::railway::{Key, Part};

/// A train leaves a station late, and stays as late for the rest of its journey.
#[derive(Clone, Debug)]
pub struct Delay {
    /// `TRAIN@STATION`, where either name may have an `@` in it.
    place: String,
    seconds: u32,
}

impl FromStr for Delay {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (place, time) =
            text.rsplit_once('=').filter(|(place, _)| place.contains('@')).ok_or("expected TRAIN@STATION=10m")?;
        Ok(Self { place: place.to_owned(), seconds: length(time)? })
    }
}

/// The event that a delay puts off, and the model's trains that follow from there on.
pub(super) struct Located {
    pub key: Key,
    pub event: Event,
    pub trains: Vec<Train>,
    /// In the model's unit of time.
    by: u32,
    place: String,
}

impl Railway {
    /// The model's trains for the one that is meant, and the station.
    fn find(&self, train: &str, station: &str) -> Result<(Vec<Train>, Station), String> {
        let (trains, at) = match &self.draft {
            Some(draft) => (
                self.trains_of(draft.trains.find("train", train)?).collect(),
                named(STATION, draft.stations.find("station", station)?),
            ),
            None => (vec![Name::new(train)], Name::new(station)),
        };
        let first =
            trains.iter().position(|&own| self.tt.visits.has(&(at, own)) && self.timing((at, own)) != Timing::Passed);
        Ok((trains[first.ok_or_else(|| format!("{train} does not call at {station}"))?..].to_vec(), at))
    }

    pub(super) fn locate(&self, delay: &Delay) -> Result<Located, String> {
        let readings = delay
            .place
            .match_indices('@')
            .map(|(at, _)| self.find(delay.place[..at].trim(), delay.place[at + 1..].trim()));
        let (trains, station) =
            readings.reduce(Result::or).unwrap_or(Err(String::new())).map_err(|cause| format!("--delay: {cause}"))?;
        if !delay.seconds.is_multiple_of(self.unit()) {
            return Err("--delay: the times of a case file are whole minutes".to_owned());
        }
        let key = (station, trains[0]);
        // Where a train only arrives, it is the arrival that is late.
        let only_arrives = trains.len() == 1
            && self.tt.visits.get(&key).is_some_and(|visit| visit.dep_info.is_none() && visit.arr == visit.dep);
        let event = if only_arrives { Event::Arrival } else { Event::Departure };
        Ok(Located { key, event, trains, by: delay.seconds / self.unit(), place: delay.place.clone() })
    }

    /// The visits of the delayed train, from the place of the delay on.
    fn visits_after(&self, delay: &Located) -> Vec<(Key, Visit)> {
        let mut visits = Vec::new();
        let mut seen = HashSet::new();
        for (index, &train) in delay.trains.iter().enumerate() {
            let first_station = |part: &Part| named(STATION, self.calls(part.trip)[part.calls.start].station);
            let mut station = if index == 0 { Some(delay.key.0) } else { self.part(train).map(first_station) };
            // A case file may have a journey that goes round.
            while let Some(key) = station.map(|station| (station, train)).filter(|key| seen.insert(*key)) {
                let Some(&visit) = self.tt.visits.get(&key) else { break };
                visits.push((key, visit));
                station = visit.dep_info.map(|info| info.station);
            }
        }
        visits
    }

    pub(super) fn delay(&mut self, delay: &Located) -> Result<(), String> {
        let later = |at: SchedTime| match at.time.checked_add(delay.by) {
            Some(time) if at.is_pending() => Ok(SchedTime::pending(time)),
            _ => Err(format!("--delay: {} has happened already, or lies too late to be put off", delay.place)),
        };
        let mut amendments = Vec::new();
        for (key, visit) in self.visits_after(delay) {
            let keeps_arrival = key == delay.key && delay.event == Event::Departure;
            let arr = if keeps_arrival { visit.arr } else { later(visit.arr)? };
            amendments.push((key, Visit { arr, dep: later(visit.dep)?, ..visit }));
        }
        // A train that only arrives late has taken longer over the line before.
        let came_from = self.tt.visits.get(&delay.key).and_then(|visit| visit.arr_info);
        if let Some(key) = came_from.filter(|_| delay.event == Event::Arrival).map(|from| (from.station, delay.key.1)) {
            let slower = |info: DepInfo| DepInfo { line_time: info.line_time.saturating_add(delay.by), ..info };
            let before = self.tt.visits.get(&key).map(|visit| Visit { dep_info: visit.dep_info.map(slower), ..*visit });
            amendments.extend(before.map(|visit| (key, visit)));
        }
        for ((station, train), visit) in amendments {
            let step = Step { adjustment: Adjustment::AmendVisit(visit), station, train };
            self.adjust(&step).map_err(|undefined| format!("--delay: {undefined}"))?;
        }
        Ok(())
    }

    /// Applies `amend_visit`, a report or a change of a relation. These are strongly delegable, so the model's function
    /// is given only the visit and the station that it concerns. It would copy a whole timetable for each step.
    pub(super) fn adjust(&mut self, step: &Step) -> Partial<()> {
        let mut part = TT::default();
        if let Some(visit) = self.tt.visits.get(&step.key()) {
            part.visits.insert(step.key(), *visit);
        }
        if let Some(relations) = self.tt.relations.get(&step.station) {
            part.relations.insert(step.station, relations.clone());
        }
        let adjusted =
            Rescheduling::new(Reading::CORRECTED, &self.constants).adjust(&step.adjustment, step.key(), &part)?;
        adjusted.visits.into_iter().for_each(|(key, visit)| self.tt.visits.insert(key, visit));
        adjusted.relations.into_iter().for_each(|(station, relations)| self.tt.relations.insert(station, relations));
        Ok(())
    }
}
