//! A disturbance, applied through the model's own `amend_visit`.

use std::str::FromStr;

use railcheck_model::Reading;
use railcheck_model::notation::Name;
use railcheck_model::rescheduling::time::SchedTime;
use railcheck_model::rescheduling::{Rescheduling, Visit};

use super::Railway;
use super::clock::length;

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

impl Railway {
    /// The model's trains for the one that is meant, and the station.
    fn locate(&self, train: &str, station: &str) -> Result<(Vec<Name>, Name), String> {
        let (trains, at) = match &self.draft {
            Some(draft) => (
                self.trains_of(draft.trains.find("train", train)?).collect(),
                Self::station_of(draft.stations.find("station", station)?),
            ),
            None => (vec![Name::new(train)], Name::new(station)),
        };
        let first = trains.iter().position(|&own| self.tt.visits.has(&(at, own)));
        Ok((trains[first.ok_or_else(|| format!("{train} does not call at {station}"))?..].to_vec(), at))
    }

    pub(super) fn delay(&mut self, delay: &Delay) -> Result<(), String> {
        let readings = delay
            .place
            .match_indices('@')
            .map(|(at, _)| self.locate(delay.place[..at].trim(), delay.place[at + 1..].trim()));
        let (trains, start) =
            readings.reduce(Result::or).unwrap_or(Err(String::new())).map_err(|cause| format!("--delay: {cause}"))?;
        if !delay.seconds.is_multiple_of(self.unit()) {
            return Err("--delay: the times of a case file are whole minutes".to_owned());
        }
        let by = delay.seconds / self.unit();
        let later = |at: SchedTime| match at.time.checked_add(by) {
            Some(time) if at.is_pending() => Ok(SchedTime::pending(time)),
            _ => Err(format!("--delay: {} has happened already, or lies too late to be put off", delay.place)),
        };
        let mut amendments = Vec::new();
        for (index, &train) in trains.iter().enumerate() {
            let first_call = |part: &super::railway::Part| {
                Some(self.draft.as_ref()?.calls[part.trip as usize][part.calls.start].station)
            };
            let mut station =
                if index == 0 { Some(start) } else { self.part(train).and_then(first_call).map(Self::station_of) };
            // A case file may have a journey that goes round.
            while let Some(key) =
                station.map(|station| (station, train)).filter(|key| amendments.iter().all(|(done, _)| done != key))
            {
                let Some(&visit) = self.tt.visits.get(&key) else { break };
                // Where a train only arrives, it is the arrival that is late.
                let only_arrives = visit.dep_info.is_none() && visit.arr == visit.dep;
                let arr = if amendments.is_empty() && !only_arrives { visit.arr } else { later(visit.arr)? };
                amendments.push((key, Visit { arr, dep: later(visit.dep)?, ..visit }));
                station = visit.dep_info.map(|info| info.station);
            }
        }
        let scheme = Rescheduling::new(Reading::CORRECTED, &self.constants);
        for ((station, train), visit) in amendments {
            self.tt = scheme
                .amend_visit(station, train, &visit, &self.tt)
                .map_err(|undefined| format!("--delay: {undefined}"))?;
        }
        Ok(())
    }
}
